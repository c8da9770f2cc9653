//! Forward vectors: sparse, sorted by state, with an exponent for each entry so that none underflows.
//!
//! Every engine steps them here, adding in one order, so a string has the same probability to the
//! last bit however it was reached.

use super::query::Shape;
use crate::base::arena::Arena;
use crate::base::number::Paths;
use crate::base::wide::{Wide, power_of_two};
use crate::forward::Accumulator;
use crate::model::Model;

/// The probability of a prefix and of being in a state after it. It is never 0.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    pub(super) weight: Wide,
    state: u64,
}

impl Entry {
    #[inline]
    pub(super) fn state(&self) -> usize {
        self.state as usize
    }
}

/// Two factors of at least `2^-PLAIN_RANGE` have a product that `f64` holds in full.
pub(super) const PLAIN_RANGE: i64 = 480;

/// The greatest exponent in a vector; 0 if it is empty.
#[inline]
pub(super) fn top_exponent(vector: &[Entry]) -> i64 {
    let exponents = vector.iter().map(|entry| entry.weight.exponent());
    exponents.max().unwrap_or(0)
}

/// The entry over `2^top`, raised to `2^-range` if it is smaller.
#[inline]
pub(super) fn at_least(entry: &Entry, top: i64, range: i64) -> f64 {
    let top = top.min(entry.weight.exponent() + range);
    entry.weight.over_power_of_two(top)
}

/// Two numbers in the ratio of the entries' weights, unless that is beyond 2 either way.
#[inline]
pub(super) fn side_by_side(a: &Entry, b: &Entry) -> (f64, f64) {
    let top = a.weight.exponent().max(b.weight.exponent());
    (at_least(a, top, 2), at_least(b, top, 2))
}

/// The probability of stopping after the prefix.
pub(super) fn probability(model: &Model<'_>, vector: &[Entry]) -> Wide {
    let add = |sum, entry: &Entry| sum + entry.weight * model.finals[entry.state()];
    vector.iter().fold(Wide::ZERO, add)
}

/// Numbered slots of one vector each.
pub(super) struct Vectors<'a> {
    entries: &'a mut [Entry],
    lengths: &'a mut [u32],
    span: usize,
    /// Empty for a deterministic model.
    sums: Accumulator<'a>,
    /// A bit for each sum in use.
    touched: &'a mut [u32],
}

impl<'a> Vectors<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, slots: usize) -> Self {
        let sums = if shape.span > 1 { shape.states } else { 0 };
        Vectors {
            entries: arena.take_dirty(slots.saturating_mul(shape.span)),
            lengths: arena.take_dirty(slots),
            span: shape.span,
            sums: Accumulator::new(arena, sums),
            touched: arena.take(sums.div_ceil(32)),
        }
    }

    #[inline]
    pub(super) fn get(&self, slot: usize) -> &[Entry] {
        &self.entries[slot * self.span..][..self.lengths[slot] as usize]
    }

    #[inline]
    fn push(&mut self, slot: usize, state: usize, weight: Wide) {
        let state = state as u64;
        self.entries[slot * self.span + self.lengths[slot] as usize] = Entry { weight, state };
        self.lengths[slot] += 1;
    }

    /// Makes `slot` the vector of the empty prefix.
    pub(super) fn start(&mut self, model: &Model<'_>, slot: usize) {
        self.lengths[slot] = 0;
        let first = if model.is_deterministic() {
            model.start as usize
        } else {
            0
        };
        for (state, &weight) in model.initial.iter().enumerate().skip(first).take(self.span) {
            if weight > 0.0 {
                self.push(slot, state, weight.into());
            }
        }
    }

    /// Keeps the entries of `slot` whose states pass.
    #[inline]
    pub(super) fn retain(&mut self, slot: usize, passes: impl Fn(usize) -> bool) {
        let start = slot * self.span;
        for index in 0..core::mem::take(&mut self.lengths[slot]) as usize {
            let entry = self.entries[start + index];
            if passes(entry.state()) {
                self.push(slot, entry.state(), entry.weight);
            }
        }
    }

    /// Makes `to` the vector of `from` after `symbol`, or a copy if there is none. The slots may be
    /// the same. Returns the steps taken.
    #[inline]
    pub(super) fn step(
        &mut self,
        model: &Model<'_>,
        from: usize,
        symbol: Option<u8>,
        to: usize,
    ) -> usize {
        match (symbol, self.get(from)) {
            (Some(symbol), &[entry]) => {
                self.lengths[to] = 0;
                for (target, weight) in model.arcs_on(entry.state(), symbol) {
                    self.push(to, target, entry.weight * weight);
                }
            }
            (Some(symbol), [_, ..]) => return self.step_many(model, from, symbol, to),
            (_, vector) => {
                let source = from * self.span..from * self.span + vector.len();
                self.entries.copy_within(source, to * self.span);
                self.lengths[to] = self.lengths[from];
            }
        }
        4 + self.lengths[to] as usize
    }

    fn step_many(&mut self, model: &Model<'_>, from: usize, symbol: u8, to: usize) -> usize {
        let vector = &self.entries[from * self.span..][..self.lengths[from] as usize];
        let top = top_exponent(vector);
        // Where nothing can underflow, plain sums give the same bits sooner.
        let plain = model.least_weight >= power_of_two(-PLAIN_RANGE)
            && (vector.iter()).all(|entry| entry.weight.exponent() >= top - PLAIN_RANGE);
        let mut steps = self.touched.len();
        for entry in vector {
            let arcs = model.arcs_on(entry.state(), symbol);
            let mark = |target: usize, _| self.touched[target / 32] |= 1 << (target % 32);
            let count = match plain {
                true => {
                    (self.sums).spread(at_least(entry, top, PLAIN_RANGE), arcs, Paths::Sum, mark)
                }
                false => self.sums.spread(entry.weight, arcs, Paths::Sum, mark),
            };
            steps += 4 + 2 * count;
        }
        self.lengths[to] = 0;
        for word in 0..self.touched.len() {
            let mut bits = core::mem::take(&mut self.touched[word]);
            while bits != 0 {
                let state = 32 * word + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                let sum = match plain {
                    true => self.sums.take::<f64>(state, top),
                    false => self.sums.take::<Wide>(state, top),
                };
                self.push(to, state, sum);
            }
        }
        self.sums.debug_assert_clear();
        steps
    }
}
