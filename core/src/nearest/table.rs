//! The layers of bounds, as many as memory holds.
//!
//! Layers are made from the input's end and read from its start. When they do not all fit, a stack
//! keeps some as checkpoints and the rest are made again: twice over with √(2 × length) layers,
//! and about log(length) times with the minimum.

use super::guide::{Guide, Key, scaled_key};
use super::layer::{self, LANES, Lanes, Weights};
use super::query::{Query, Shape};
use super::vector::{Entry, PLAIN_RANGE, at_least, top_exponent};
use crate::base::arena::{ALIGN, Arena};
use crate::base::proof::Budget;
use crate::base::simd::Level;
use crate::base::wide::power_of_two;

/// `count` rows on their own boundary, so that none straddles a cache line.
pub(super) fn take_rows<'a>(arena: &mut Arena<'a>, count: usize) -> &'a mut [Lanes] {
    let slack = size_of::<Lanes>().saturating_sub(ALIGN) / 4;
    let values = arena.take_dirty::<f32>(count.saturating_mul(LANES).saturating_add(slack));
    let skip = values.as_ptr().addr().wrapping_neg() % size_of::<Lanes>() / 4;
    values.get_mut(skip..).unwrap_or_default().as_chunks_mut().0
}

pub(super) struct Table<'a> {
    /// By slot. The last slot is a spare, for the layers between two checkpoints.
    values: &'a mut [Lanes],
    exponents: &'a mut [i64],
    /// Of the first `depth` slots, in falling order.
    positions: &'a mut [usize],
    carries: &'a mut [f32],
    weights: Weights<'a>,
    level: Level,
    groups: usize,
    /// In a group.
    rows: usize,
    /// The greatest lane in use.
    last_lane: usize,
    depth: usize,
    current: usize,
}

impl<'a> Table<'a> {
    pub(super) fn least_slots(shape: &Shape) -> usize {
        (shape.length | 1).ilog2() as usize + 3
    }

    /// The bytes that each further slot takes, at most.
    pub(super) fn slot_size(shape: &Shape) -> usize {
        let group = (shape.states + 1) * size_of::<Lanes>() + LANES * size_of::<i64>();
        layer::groups(shape)
            .saturating_mul(group)
            .saturating_add(3 * ALIGN)
    }

    pub(super) fn new(
        arena: &mut Arena<'a>,
        shape: &Shape,
        slots: usize,
        weights: Weights<'a>,
        level: Level,
    ) -> Self {
        let (groups, rows) = (layer::groups(shape), shape.states + 1);
        let all_groups = slots.saturating_mul(groups);
        Table {
            values: take_rows(arena, all_groups.saturating_mul(rows)),
            exponents: arena.take_dirty(all_groups.saturating_mul(LANES)),
            positions: arena.take_dirty(slots),
            carries: arena.take(shape.states),
            weights,
            level,
            groups,
            rows,
            last_lane: if shape.is_free() { 0 } else { shape.edits },
            depth: 0,
            current: 0,
        }
    }

    /// Fills slot `to` for `position`, from the next position's layer in slot `from`.
    #[inline(never)]
    fn fill(&mut self, query: &Query<'_>, position: usize, from: usize, to: usize) -> usize {
        let (size, lanes) = (self.groups * self.rows, self.groups * LANES);
        let (low, high) = self.values.split_at_mut(from.max(to) * size);
        let (next, layer) = match from < to {
            true => (&low[from * size..], high),
            false => (&*high, &mut low[to * size..]),
        };
        (self.exponents).copy_within(from * lanes..(from + 1) * lanes, to * lanes);
        let exponents = &mut self.exponents[to * lanes..][..lanes];
        let (weights, carries) = (&self.weights, &mut *self.carries);
        self.level.run(
            #[inline(always)]
            || layer::fill(query, weights, position, next, layer, exponents, carries),
        )
    }

    /// The current layer's rows for this many edits left, the lane in them, and its exponent.
    #[inline]
    fn column(&self, left: usize) -> (&[Lanes], usize, i64) {
        let lane = left.min(self.last_lane);
        let group = self.current * self.groups + lane / LANES;
        let exponent = self.exponents[group * LANES + lane % LANES];
        (&self.values[group * self.rows..], lane % LANES, exponent)
    }
}

impl Guide for Table<'_> {
    fn seek(&mut self, query: &Query<'_>, position: usize, budget: &mut Budget) -> bool {
        let (length, spare) = (query.shape.length, self.positions.len() - 1);
        self.current = length - position;
        if self.positions[..self.depth].get(self.current) == Some(&position) {
            return !budget.is_spent();
        }
        if self.depth == 0 {
            budget.spend(self.fill(query, length, spare, 0));
            (self.positions[0], self.depth) = (length, 1);
        }
        // Invariant: the free slots are more than log2 of the gap, so halving always gets there.
        while self.positions[self.depth - 1]
            .checked_sub(position)
            .is_none_or(|gap| gap.unbounded_shr((spare - self.depth).min(64) as u32) > 0)
        {
            self.depth -= 1;
        }
        loop {
            self.current = self.depth - 1;
            let start = self.positions[self.current];
            let (gap, free) = (start - position, spare - self.depth);
            let stride = match gap {
                0 => return !budget.is_spent(),
                _ if gap <= free => 1,
                _ if free <= gap.ilog2() as usize + 2 => gap.div_ceil(2),
                _ => gap.div_ceil(free / 2),
            };
            let mut from = self.current;
            for to_go in (0..stride).rev() {
                if budget.is_spent() {
                    return false;
                }
                let to = if to_go % 2 == 0 { self.depth } else { spare };
                budget.spend(self.fill(query, start - stride + to_go, from, to));
                from = to;
            }
            self.positions[self.depth] = start - stride;
            self.depth += 1;
        }
    }

    fn bound(&self, vector: &[Entry], left: usize) -> Key {
        let (values, lane, exponent) = self.column(left);
        let (top, mut sum) = (top_exponent(vector), 0.0);
        for entry in vector {
            sum += at_least(entry, top, PLAIN_RANGE) * f64::from(values[entry.state()][lane]);
        }
        scaled_key(sum, top + exponent)
    }

    fn screen(
        &self,
        query: &Query<'_>,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize {
        let (values, lane, exponent) = self.column(left);
        let (model, top) = (query.model, top_exponent(vector));
        let wanted = only.map_or(0..keys.len(), |only| only.into()..usize::from(only) + 1);
        let mut steps = wanted.len();
        let sums: &mut [f64] = bytemuck::cast_slice_mut(keys);
        sums[wanted.clone()].fill(0.0);
        for entry in vector {
            let scaled = at_least(entry, top, PLAIN_RANGE);
            let arcs = match only {
                Some(symbol) => model.cell_range(entry.state(), symbol),
                None => model.arc_range(entry.state()),
            };
            steps += 2 + arcs.len();
            let ends = model.symbols[arcs.clone()].iter();
            let ends = ends.zip(&model.targets[arcs.clone()]);
            for ((&symbol, &target), &weight) in ends.zip(&model.weights[arcs]) {
                // Adding the floor is cheaper than comparing with it.
                let weight = weight + power_of_two(-PLAIN_RANGE);
                let value = f64::from(values[target as usize][lane]);
                sums[usize::from(symbol)] += scaled * weight * value;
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
