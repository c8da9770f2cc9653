//! The table of bounds, in layers of `f32` lanes.

use super::lanes::{LANES, Lanes, take_rows};
use super::layer::{self, Layer};
use super::weights::Weights;
use crate::base::arena::Arena;
use crate::base::ordered::{Key, scaled_key};
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;
use crate::base::simd::Level;
use crate::nearest::checkpoints::{self, Checkpoints};
use crate::nearest::query::{Query, Shape};
use crate::nearest::upper_bound::{UpperBound, wanted_symbols};
use crate::nearest::vector::{Entry, PLAIN_RANGE, at_least, top_exponent};

/// The memory of a [`Table`].
pub(super) struct Layers<'a> {
    /// By slot.
    values: &'a mut [Lanes],
    exponents: &'a mut [i64],
    checkpoints: Checkpoints<'a>,
    carries: &'a mut [f32],
    sums: &'a mut [Lanes],
    groups: usize,
    /// In a group.
    rows: usize,
}

impl<'a> Layers<'a> {
    /// Takes the minimum, and a share of `spare` bytes more.
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, spare: usize) -> Self {
        let (groups, rows) = (shape.levels().div_ceil(LANES), shape.states + 1);
        let size = groups.saturating_mul(rows * size_of::<Lanes>() + LANES * size_of::<i64>());
        let slots = checkpoints::slots(shape, size, spare);
        let all_groups = slots.saturating_mul(groups);
        Layers {
            values: take_rows(arena, all_groups.saturating_mul(rows)),
            exponents: arena.take_dirty(all_groups.saturating_mul(LANES)),
            checkpoints: Checkpoints::new(arena, slots),
            carries: arena.take(shape.states),
            sums: take_rows(arena, shape.symbols + 1),
            groups,
            rows,
        }
    }
}

pub(super) struct Table<'a> {
    query: &'a Query<'a>,
    weights: &'a Weights<'a>,
    level: Level,
    layers: Layers<'a>,
    last_lane: usize,
    current: usize,
    /// Whether some value may have been raised to the floor, which loosens it without limit.
    pub(super) clipped: bool,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        query: &'a Query<'a>,
        weights: &'a Weights<'a>,
        level: Level,
        layers: Layers<'a>,
    ) -> Self {
        Table {
            query,
            weights,
            level,
            layers,
            last_lane: query.shape.levels() - 1,
            current: 0,
            clipped: weights.clipped,
        }
    }

    /// The current layer's rows for this many edits left, the lane in them, and its exponent.
    #[inline]
    fn column(&self, left: usize) -> (&[Lanes], usize, i64) {
        let (layers, lane) = (&self.layers, left.min(self.last_lane));
        let group = self.current * layers.groups + lane / LANES;
        let exponent = layers.exponents[group * LANES + lane % LANES];
        (
            &layers.values[group * layers.rows..],
            lane % LANES,
            exponent,
        )
    }
}

impl UpperBound for Table<'_> {
    fn seek(&mut self, position: usize, budget: &mut Budget) -> Attempt {
        let (query, weights, layers) = (self.query, self.weights, &mut self.layers);
        let (size, lanes) = (layers.groups * layers.rows, layers.groups * LANES);
        let mut fill = |position, from, to| {
            let (next, values) = checkpoints::pair(layers.values, size, from, to);
            let (next_exponents, exponents) = checkpoints::pair(layers.exponents, lanes, from, to);
            let layer = Layer {
                values,
                exponents,
                carries: layers.carries,
                sums: layers.sums,
                clipped: &mut self.clipped,
            };
            layer::fill(
                self.level,
                query,
                weights,
                position,
                (next, next_exponents),
                layer,
            )
        };
        self.current =
            (layers.checkpoints).seek((position, query.shape.length), budget, &mut fill)?;
        Ok(())
    }

    fn bound(&self, vector: &[Entry], left: usize) -> Key {
        let (values, lane, exponent) = self.column(left);
        let (top, mut sum) = (top_exponent(vector), 0.0);
        for entry in vector {
            sum += at_least(entry, top, PLAIN_RANGE) * f64::from(values[entry.state()][lane]);
        }
        scaled_key(sum, top + exponent)
    }

    fn bound_children(
        &mut self,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize {
        let (values, lane, exponent) = self.column(left);
        let (model, top) = (self.query.model, top_exponent(vector));
        let wanted = wanted_symbols(only, keys);
        let mut steps = wanted.len();
        let sums: &mut [f64] = bytemuck::cast_slice_mut(keys);
        sums[wanted.clone()].fill(0.0);
        for entry in vector {
            let scaled = at_least(entry, top, PLAIN_RANGE);
            let arcs = self.weights.leaving(model, entry.state(), only);
            steps += 2 + arcs.len();
            for arc in arcs {
                let value = f64::from(values[arc.target][lane]);
                sums[arc.symbol] += scaled * f64::from(arc.weight) * value;
            }
        }
        for key in &mut keys[wanted] {
            *key = scaled_key(f64::from_bits(*key as u64), top + exponent);
        }
        steps
    }

    fn is_alive(&self, state: usize, left: usize) -> bool {
        let (values, lane, _) = self.column(left);
        values[state][lane] > 0.0
    }
}
