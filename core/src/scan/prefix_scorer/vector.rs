//! Sparse forward vectors. An entry of weight 0 changes no result.

use crate::base::arena::Arena;

/// Room for the entries of sparse vectors: states, rising within a vector, and their weights.
pub(in crate::scan) struct Entries<'a> {
    pub(in crate::scan) states: &'a mut [u32],
    pub(in crate::scan) weights: &'a mut [f64],
}

/// The forward weights of one prefix.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::scan) struct Vector<'a> {
    pub(in crate::scan) states: &'a [u32],
    pub(in crate::scan) weights: &'a [f64],
}

impl<'a> Entries<'a> {
    pub(in crate::scan) fn new(arena: &mut Arena<'a>, count: usize) -> Self {
        Entries {
            states: arena.take_dirty(count),
            weights: arena.take_dirty(count),
        }
    }

    #[inline]
    pub(in crate::scan) fn vector(&self, start: usize, size: usize) -> Vector<'_> {
        Vector {
            states: &self.states[start..start + size],
            weights: &self.weights[start..start + size],
        }
    }

    /// The room from `start` on.
    #[inline]
    pub(in crate::scan) fn from(&mut self, start: usize) -> Entries<'_> {
        Entries {
            states: &mut self.states[start..],
            weights: &mut self.weights[start..],
        }
    }
}

impl<'a> Vector<'a> {
    #[inline]
    pub(in crate::scan) fn part(self, start: usize, size: usize) -> Self {
        Vector {
            states: &self.states[start..start + size],
            weights: &self.weights[start..start + size],
        }
    }

    #[inline]
    pub(super) fn iter(self) -> impl Iterator<Item = (usize, f64)> + 'a {
        let states = self.states.iter().map(|&state| state as usize);
        states.zip(self.weights.iter().copied())
    }
}
