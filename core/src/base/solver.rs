//! Solves `x = b + A x` for a sparse non-negative `A`.
#![allow(unused)]
use super::arena::Arena;
use super::error::Result;

/// A square matrix by rows. A row's columns may repeat and come in any order.
#[derive(Clone, Copy)]
pub(crate) struct Sparse<'a> {
    /// Where each row starts, and then where the last one ends.
    pub(crate) first: &'a [u32],
    pub(crate) columns: &'a [u32],
    /// Not negative.
    pub(crate) weights: &'a [f64],
}

impl<'a> Sparse<'a> {
    /// The transpose, for `x = b + x A`. Takes `rows + 1` and `entries` u32s, and `entries` f64s.
    pub(crate) fn transposed<'b>(&self, arena: &mut Arena<'b>) -> Result<Sparse<'b>> {
        todo!()
    }

    /// Takes from `arena` what [`Sparse::transposed`] would, for size queries.
    pub(crate) fn reserve(arena: &mut Arena<'_>, rows: usize, entries: usize) {
        todo!()
    }
}

/// Working memory for systems up to a size.
pub(crate) struct Solver<'a>(&'a mut [u8]);

impl<'a> Solver<'a> {
    /// Only takes memory, so it serves in size queries.
    pub(crate) fn new(arena: &mut Arena<'a>, rows: usize, entries: usize) -> Self {
        todo!()
    }

    /// Replaces `b`, which is not negative, by the least solution `b + A b + A A b + ...`, each
    /// entry to about 1e-12 relative. Rows that reach no positive `b` get exactly 0, so closed
    /// loops are no fault. `NoConvergence` when the sum is infinite or accuracy is not reached.
    pub(crate) fn solve(&mut self, matrix: Sparse<'_>, b: &mut [f64]) -> Result<()> {
        todo!()
    }
}
