//! Steps by dense matrices and vector instructions, for models with arcs enough to repay them.
//!
//! Each target's sum still runs over the sources in rising order, so the bits are those of a
//! sparse step.

use super::{Entries, Outlook, Vector};
use crate::base::arena::Arena;
use crate::base::simd::Level;
use crate::model::Model;

/// The columns that are summed together, in registers.
pub(in crate::scan) const STRIP: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Dense<'a> {
    /// By symbol, strip and source state.
    rows: &'a [[f64; STRIP]],
    states: usize,
    level: Level,
}

impl<'a> Dense<'a> {
    /// The matrices, if they pay and fit in `bytes`.
    pub(super) fn new(model: &Model<'_>, arena: &mut Arena<'a>, bytes: usize) -> Option<Self> {
        let (states, strips) = (model.states(), model.states().div_ceil(STRIP));
        let count = (states * model.alphabet.count()).saturating_mul(strips);
        // A row of a strip costs far less than finding a state's arcs and following one.
        let pays = cfg!(target_pointer_width = "64") && count <= 6 * model.arc_count();
        if !pays || count >= bytes / size_of::<[f64; STRIP]>() {
            return None;
        }
        // A load that straddles two cache lines costs double.
        let weights = arena.take::<f64>(count * STRIP + 7);
        let skip = weights.as_ptr().addr().wrapping_neg() % 64 / 8;
        let rows = weights[skip..].as_chunks_mut::<STRIP>().0;
        for state in 0..states {
            for arc in model.arcs(state) {
                let strip = usize::from(arc.symbol) * strips + arc.target / STRIP;
                rows[strip * states + state][arc.target % STRIP] = arc.weight;
            }
        }
        Some(Dense {
            rows,
            states,
            level: Level::detect(),
        })
    }

    /// Whether a whole vector fits in registers.
    pub(super) fn is_small(&self) -> bool {
        self.states <= 2 * STRIP
    }

    /// `N` strips of the step by `symbol`, from strip `first`. `also` sees each entry too.
    #[inline(always)]
    fn strips<const N: usize>(
        &self,
        from: impl Iterator<Item = (usize, f64)>,
        symbol: u8,
        first: usize,
        mut also: impl FnMut(usize, f64),
    ) -> [[f64; STRIP]; N] {
        let first = usize::from(symbol) * self.states.div_ceil(STRIP) + first;
        let rows: [_; N] = core::array::from_fn(|strip| {
            &self.rows[(first + strip) * self.states..][..self.states]
        });
        let mut sums = [[0.0; STRIP]; N];
        for (state, weight) in from {
            for strip in 0..N {
                for (sum, arc_weight) in sums[strip].iter_mut().zip(&rows[strip][state]) {
                    *sum += weight * arc_weight;
                }
            }
            also(state, weight);
        }
        sums
    }

    /// Overwrites `sums`, a whole number of strips, with a step.
    pub(super) fn spread(&self, from: Vector<'_>, symbol: u8, sums: &mut [f64]) {
        self.level.run(
            #[inline(always)]
            || {
                let (pairs, rest) = sums.as_chunks_mut::<STRIP>().0.as_chunks_mut::<2>();
                for (number, pair) in pairs.iter_mut().enumerate() {
                    *pair = self.strips(from.iter(), symbol, 2 * number, |_, _| ());
                }
                if let [last] = rest {
                    [*last] = self.strips(from.iter(), symbol, 2 * pairs.len(), |_, _| ());
                }
            },
        );
    }

    /// For a small model: steps the `size` entries of `vector` in place, leaving one for every state.
    /// Gives their product with `outlooks` before the step.
    #[inline]
    pub(super) fn extend(
        &self,
        vector: &mut Entries<'_>,
        size: usize,
        symbol: u8,
        outlooks: &[[f64; 2]],
    ) -> [f64; 2] {
        self.level.run(
            #[inline(always)]
            || match self.states <= STRIP {
                true => self.extend_by::<1>(vector, size, symbol, outlooks),
                false => self.extend_by::<2>(vector, size, symbol, outlooks),
            },
        )
    }

    #[inline(always)]
    fn extend_by<const N: usize>(
        &self,
        vector: &mut Entries<'_>,
        size: usize,
        symbol: u8,
        outlooks: &[[f64; 2]],
    ) -> [f64; 2] {
        let (outlooks, mut outlook) = (&outlooks[..self.states], [0.0; 2]);
        let sums = self.strips::<N>(vector.vector(0, size).iter(), symbol, 0, |state, weight| {
            outlook = [0, 1].map(|part| outlook[part] + weight * outlooks[state][part]);
        });
        vector.weights[..self.states].copy_from_slice(&sums.as_flattened()[..self.states]);
        if size < self.states {
            vector.states[..self.states]
                .iter_mut()
                .zip(0..)
                .for_each(|(entry, state)| *entry = state);
        }
        outlook
    }
}

/// The steps of a small model, on whole vectors of `N` strips. Call them inside [`Level::run`].
#[derive(Clone, Copy)]
pub(in crate::scan) struct Small<'s> {
    pub(super) dense: &'s Dense<'s>,
    pub(super) outlooks: &'s [[f64; 2]],
}

impl Small<'_> {
    /// 1 or 2.
    pub(in crate::scan) fn strips(&self) -> usize {
        self.dense.states.div_ceil(STRIP)
    }

    #[inline(always)]
    pub(in crate::scan) fn step_from<const N: usize>(
        &self,
        seed: Vector<'_>,
        symbol: u8,
    ) -> [[f64; STRIP]; N] {
        self.dense.strips(seed.iter(), symbol, 0, |_, _| ())
    }

    #[inline(always)]
    pub(in crate::scan) fn step<const N: usize>(&self, vector: &mut [[f64; STRIP]; N], symbol: u8) {
        let weights = vector.as_flattened()[..self.dense.states].iter().copied();
        *vector = self.dense.strips(weights.enumerate(), symbol, 0, |_, _| ());
    }

    #[inline(always)]
    pub(in crate::scan) fn look<const N: usize>(
        &self,
        vector: &[[f64; STRIP]; N],
        symbol: u8,
    ) -> Outlook {
        let states = self.dense.states;
        let cells = &self.outlooks[usize::from(symbol) * states..][..states];
        let terms = vector.as_flattened().iter().zip(cells);
        let [probability, onward] = terms.fold([0.0; 2], |sums, (weight, cell)| {
            [0, 1].map(|part| sums[part] + weight * cell[part])
        });
        Outlook {
            probability,
            onward,
        }
    }
}
