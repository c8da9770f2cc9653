//! Several bounding vectors for each position and number of edits spent.
//!
//! One backward vector lets every hidden state choose its own edits, and on a dense model that is
//! too generous by a large factor for each edit. A bundle keeps the vectors of different
//! completions apart. Invariant: for each alignment of a string that reaches the floor, each cell
//! that it passes through has a vector at least as great as the alignment's own.

use super::lanes::{LANES, Lanes, add, dots, greatest, max, take_rows, times};
use super::weights::Weights;
use crate::base::arena::Arena;
use crate::base::ordered::{self, IMPOSSIBLE, Key};
use crate::base::proof::Budget;
use crate::base::shortage::{Attempt, Shortage};
use crate::base::simd::Level;
use crate::base::wide::{Wide, power_of_two};
use crate::nearest::query::{Query, Shape};
use crate::nearest::upper_bound::{UpperBound, wanted_symbols};
use crate::nearest::vector::{Entry, at_least, top_exponent};

/// The entries of a forward vector are raised to at least its greatest over `2^RANGE`.
const RANGE: i64 = 60;

/// The vectors of one cell, times `2^exponent`. Values are 0, or from 1 to about `2^TOP`.
#[derive(Clone, Copy)]
pub(super) struct Bundle<'a> {
    /// A row a state, for each group of vectors. Unused lanes are 0.
    pub(super) rows: &'a [Lanes],
    pub(super) exponent: i64,
}

/// The exponent that a bundle's greatest value is given. The product of two stays within `f32`.
pub(super) const TOP: i64 = 48;

/// Where a bundle's rows are, and their exponent.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Cell {
    first: u64,
    count: u64,
    exponent: i64,
}

/// A bundle for each cell, packed in the order they were made.
pub(super) struct Bundles<'a> {
    rows: &'a mut [Lanes],
    used: usize,
    cells: &'a mut [Cell],
    /// Cells a position.
    pub(super) levels: usize,
    /// With one cell a position, edits are not counted: each multiplies a vector by this instead,
    /// and the bound is divided by it for every edit allowed. Otherwise it is 1.
    pub(super) discount: f32,
}

impl<'a> Bundles<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, rows: usize) -> Self {
        let levels = shape.levels();
        Bundles {
            rows: take_rows(arena, rows),
            used: 0,
            cells: arena.take_dirty((shape.length + 1).saturating_mul(levels)),
            levels,
            discount: 1.0,
        }
    }

    pub(super) fn reset(&mut self, levels: usize, discount: f32) {
        (self.used, self.levels, self.discount) = (0, levels, discount);
    }

    /// What makes up for the discount on this many edits.
    pub(super) fn refund(&self, edits: usize) -> Wide {
        let (mut refund, mut square) = (Wide::ONE, Wide::from(1.0 / f64::from(self.discount)));
        for bit in 0..usize::BITS - edits.leading_zeros() {
            if edits >> bit & 1 == 1 {
                refund = refund * square;
            }
            square = square * square;
        }
        refund
    }

    /// In rows.
    pub(super) fn used(&self) -> usize {
        self.used
    }

    #[inline(always)]
    pub(super) fn get(&self, position: usize, spent: usize) -> Bundle<'_> {
        let Cell {
            first,
            count,
            exponent,
        } = self.cells[position * self.levels + spent.min(self.levels - 1)];
        let rows = &self.rows[first as usize..][..count as usize];
        Bundle { rows, exponent }
    }

    /// Gives a cell `count` rows of zeros, if there is room.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        (position, spent): (usize, usize),
        count: usize,
        exponent: i64,
    ) -> Attempt<&mut [Lanes]> {
        let rows = self.rows[self.used..]
            .get_mut(..count)
            .ok_or(Shortage::Memory)?;
        rows.fill([0.0; LANES]);
        self.cells[position * self.levels + spent] = Cell {
            first: self.used as u64,
            count: count as u64,
            exponent,
        };
        self.used += count;
        Ok(rows)
    }
}

/// Backward bundles as a bound, for strings that reach the floor that they were made with.
pub(super) struct BundleBound<'g> {
    bundles: &'g Bundles<'g>,
    query: &'g Query<'g>,
    weights: Weights<'g>,
    level: Level,
    moved: &'g mut [f32],
    position: usize,
}

impl<'g> BundleBound<'g> {
    /// `moved` has a place for each symbol and state.
    pub(super) fn new(
        bundles: &'g Bundles<'g>,
        query: &'g Query<'g>,
        weights: Weights<'g>,
        level: Level,
        moved: &'g mut [f32],
    ) -> Self {
        BundleBound {
            bundles,
            query,
            weights,
            level,
            moved,
            position: 0,
        }
    }

    /// The rows for a vector with this many edits left, its top exponent, and the scale of their
    /// products.
    fn rows(&self, vector: &[Entry], left: usize) -> (&'g [Lanes], i64, Wide) {
        let bundle = self
            .bundles
            .get(self.position, self.query.shape.edits - left);
        let top = top_exponent(vector);
        let scale = Wide::scaled(1.0, top + bundle.exponent) * self.bundles.refund(left);
        (bundle.rows, top, scale)
    }
}

/// The key of the greatest lane, allowing for the rounding of a sum of `terms` products.
#[inline(always)]
fn key_of_sum(sums: Lanes, terms: usize, scale: Wide) -> Key {
    let inflation = 1.0 + (terms + 4) as f64 * power_of_two(-23);
    ordered::key(scale * (f64::from(greatest(sums)) * inflation))
}

impl UpperBound for BundleBound<'_> {
    fn seek(&mut self, position: usize, budget: &mut Budget) -> Attempt {
        self.position = position;
        budget.check()
    }

    fn bound(&self, vector: &[Entry], left: usize) -> Key {
        let (bundle, top, scale) = self.rows(vector, left);
        let key = |rows: &[Lanes]| {
            let term = |e: &Entry| times(rows[e.state()], at_least(e, top, RANGE) as f32);
            let sums = vector.iter().map(term).fold([0.0; LANES], add);
            key_of_sum(sums, vector.len(), scale)
        };
        let groups = bundle.chunks_exact(self.query.shape.states);
        groups.map(key).fold(IMPOSSIBLE, Key::max)
    }

    fn bound_children(
        &mut self,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize {
        let (bundle, top, scale) = self.rows(vector, left);
        let (model, weights, moved) = (self.query.model, self.weights, &mut *self.moved);
        let (wanted, states) = (wanted_symbols(only, keys), model.states());
        moved[wanted.start * states..wanted.end * states].fill(0.0);
        let mut steps = wanted.len() * (8 + bundle.len() / 2);
        self.level.run(
            #[inline(always)]
            || {
                for entry in vector.iter().filter(|_| !bundle.is_empty()) {
                    let scaled = at_least(entry, top, RANGE) as f32;
                    let arcs = weights.leaving(model, entry.state(), only);
                    steps += 2 + arcs.len();
                    for arc in arcs {
                        moved[arc.symbol * states + arc.target] += scaled * arc.weight;
                    }
                }
                for symbol in wanted {
                    let mut sums = [0.0; LANES];
                    for rows in bundle.chunks_exact(states) {
                        sums = max(sums, dots(rows, &moved[symbol * states..][..states]));
                    }
                    keys[symbol] = key_of_sum(sums, 2 * states, scale);
                }
                steps
            },
        )
    }

    /// A bundle's zeros may be completions under the floor, whose weight still counts.
    fn is_alive(&self, _: usize, _: usize) -> bool {
        true
    }
}
