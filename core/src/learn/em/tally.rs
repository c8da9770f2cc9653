//! Where a backward pass reads its weights and adds its counts.

use super::counts::{Counts, LANES};

/// The weights that a backward pass reads, and the counts that it adds to.
pub(super) trait Tally {
    fn weights(&self) -> &[f32];
    fn counts(&mut self) -> &mut [f32];
    /// Adds `scale * (weight + prior) * factor` to each count of the row that starts at `first`.
    fn add_row(&mut self, first: usize, prior: f32, factors: &[f32], scale: f32);
}

/// Stepwise: the counts are the weights.
impl Tally for Counts<'_> {
    #[inline(always)]
    fn weights(&self) -> &[f32] {
        self.cells
    }

    #[inline(always)]
    fn counts(&mut self) -> &mut [f32] {
        self.cells
    }

    #[inline(always)]
    fn add_row(&mut self, first: usize, prior: f32, factors: &[f32], scale: f32) {
        let row = self.cells[first..].as_chunks_mut::<LANES>().0;
        for (counts, factors) in row.iter_mut().zip(factors.as_chunks::<LANES>().0) {
            *counts =
                core::array::from_fn(|i| counts[i] + scale * (counts[i] + prior) * factors[i]);
        }
    }
}

/// A full iteration: the weights stay while the counts are gathered.
pub(super) struct Apart<'t> {
    pub(super) weights: &'t [f32],
    pub(super) counts: &'t mut [f32],
}

impl Tally for Apart<'_> {
    #[inline(always)]
    fn weights(&self) -> &[f32] {
        self.weights
    }

    #[inline(always)]
    fn counts(&mut self) -> &mut [f32] {
        self.counts
    }

    #[inline(always)]
    fn add_row(&mut self, first: usize, prior: f32, factors: &[f32], scale: f32) {
        let row = self.counts[first..].as_chunks_mut::<LANES>().0.iter_mut();
        let row = row.zip(self.weights[first..].as_chunks::<LANES>().0);
        for ((counts, weights), factors) in row.zip(factors.as_chunks::<LANES>().0) {
            *counts =
                core::array::from_fn(|i| counts[i] + scale * (weights[i] + prior) * factors[i]);
        }
    }
}
