//! Covering many vectors with a few, each the componentwise maximum of a cluster.
//!
//! The first centre is the heaviest vector, and each next one is the vector that would cost most to
//! merge. The cost is the rise in the fourth power of the centre's weight. It must be convex: what
//! is merged into a heavy vector raises the bound for good, while a light cluster is soon dominated.

use core::array::from_fn;
use core::hint::select_unpredictable;

use super::lanes::{LANES, Lanes, add, max, take_rows, total};
use crate::base::arena::Arena;

/// Vectors whose states lie along the lanes, padded with zeros.
pub(super) struct CandidateVectors<'a> {
    vectors: &'a mut [Lanes],
    /// Rows in a vector.
    rows: usize,
    count: usize,
    /// The centres, then the vectors not yet covered.
    order: &'a mut [u32],
    /// By vector: its weight, its cheapest centre, and the cost of merging with that.
    weights: &'a mut [f32],
    centers: &'a mut [u32],
    costs: &'a mut [f32],
}

/// The weighted sum of what `vector` has above `center`.
#[inline(always)]
fn excess(vector: &[Lanes], center: &[Lanes], weights: &[Lanes]) -> f32 {
    let mut sum = [0.0; LANES];
    for ((vector, center), weights) in vector.iter().zip(center).zip(weights) {
        let above = max(from_fn(|l| vector[l] - center[l]), [0.0; LANES]);
        sum = add(sum, from_fn(|l| above[l] * weights[l]));
    }
    total(sum)
}

impl<'a> CandidateVectors<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, capacity: usize) -> Self {
        let rows = states.div_ceil(LANES);
        CandidateVectors {
            vectors: take_rows(arena, capacity.saturating_mul(rows)),
            rows,
            count: 0,
            order: arena.take_dirty(capacity),
            centers: arena.take_dirty(capacity),
            weights: arena.take_dirty(capacity),
            costs: arena.take_dirty(capacity),
        }
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
    }

    /// Where the next vector is written. It joins only by [`CandidateVectors::admit`].
    #[inline(always)]
    pub(super) fn vacancy(&mut self) -> &mut [Lanes] {
        &mut self.vectors[self.count * self.rows..][..self.rows]
    }

    #[inline(always)]
    pub(super) fn admit(&mut self, weight: f32) {
        self.order[self.count] = self.count as u32;
        (self.weights[self.count], self.costs[self.count]) = (weight, weight);
        self.count += 1;
    }

    #[inline(always)]
    fn vector(&self, index: u32) -> &[Lanes] {
        &self.vectors[index as usize * self.rows..][..self.rows]
    }

    /// The vectors left by [`CandidateVectors::cover`].
    #[inline(always)]
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[Lanes]> {
        self.order[..self.count].iter().map(|&i| self.vector(i))
    }

    /// Leaves at most `most` vectors, one of which is at least each of the others wherever
    /// `weights` is positive. No positive product may underflow. Returns the steps taken.
    #[inline(always)]
    pub(super) fn cover(&mut self, most: usize, weights: &[Lanes]) -> usize {
        let (mut chosen, mut steps, mut unit) = (0, 0, 1.0);
        while chosen < most.min(self.count) {
            let mut dearest = (0.0, chosen);
            for (place, &index) in self.order[..self.count].iter().enumerate().skip(chosen) {
                if self.costs[index as usize] > dearest.0 {
                    dearest = (self.costs[index as usize], place);
                }
            }
            self.order.swap(chosen, dearest.1);
            let center = self.order[chosen];
            let weight = self.weights[center as usize];
            unit = if chosen == 0 { 1.0 / weight } else { unit };
            chosen += 1;
            steps += (self.count - chosen) * (self.rows + 4);
            let center_rows = &self.vectors[center as usize * self.rows..][..self.rows];
            for place in (chosen..self.count).rev() {
                let index = self.order[place] as usize;
                let vector = &self.vectors[index * self.rows..][..self.rows];
                let excess = excess(vector, center_rows, weights);
                if excess == 0.0 {
                    self.count -= 1;
                    self.order[place] = self.order[self.count];
                    continue;
                }
                // The floor keeps the cost clear of subnormal numbers, which are slow.
                let middle = ((weight + 0.5 * excess) * unit).max(1e-9);
                let cost = excess * middle * (middle * middle);
                let cheaper = chosen == 1 || cost < self.costs[index];
                self.costs[index] = select_unpredictable(cheaper, cost, self.costs[index]);
                self.centers[index] = select_unpredictable(cheaper, center, self.centers[index]);
            }
        }
        for &index in &self.order[chosen..self.count] {
            let [from, to] = [index, self.centers[index as usize]].map(|i| i as usize * self.rows);
            for row in 0..self.rows {
                self.vectors[to + row] = max(self.vectors[to + row], self.vectors[from + row]);
            }
        }
        self.count = chosen;
        steps
    }
}
