//! The sparse forward step that the searches share: arcs are added up by target, and only the
//! targets reached are read back.
//!
//! The hot loops of `score` and `scan` keep their own. They hold plain numbers in arrays half this
//! size, and know beforehand that nothing underflows.

use crate::base::arena::Arena;
use crate::base::number::{Number, Paths};
use crate::base::wide::Wide;

/// A sum for each state. Invariant: all are 0 between steps, as each one added to is taken.
///
/// A step uses one kind of [`Number`] throughout. The caller lists the states reached, in the order
/// that its own results depend on.
pub(crate) struct Accumulator<'a> {
    sums: &'a mut [Wide],
}

impl<'a> Accumulator<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Accumulator {
            sums: arena.take(states),
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.sums.len()
    }

    /// Carries `weight` along `arcs`, which are targets and weights. Tells `reach` of each target,
    /// and whether it is new in this step. Gives the number of arcs.
    #[inline(always)]
    pub(crate) fn spread<N: Number>(
        &mut self,
        weight: N,
        arcs: impl Iterator<Item = (usize, f64)>,
        paths: Paths,
        mut reach: impl FnMut(usize, bool),
    ) -> usize {
        let mut count = 0;
        for (target, arc_weight) in arcs {
            let sum = N::cell(&mut self.sums[target]);
            reach(target, *sum == N::zeroed());
            *sum = paths.join(*sum, weight * N::from(arc_weight));
            count += 1;
        }
        count
    }

    /// Removes the sum of `state`. Plain numbers were in units of `2^exponent`.
    #[inline(always)]
    pub(crate) fn take<N: Number>(&mut self, state: usize, exponent: i64) -> Wide {
        let mut sum = core::mem::replace(&mut self.sums[state], Wide::ZERO);
        N::widen(&mut sum, exponent);
        sum
    }

    /// Checks the invariant, in a debug build and for a model small enough to afford it.
    #[inline(always)]
    pub(crate) fn debug_assert_clear(&self) {
        debug_assert!(self.sums.len() > 16 || self.sums.iter().all(|sum| sum.is_zero()));
    }
}
