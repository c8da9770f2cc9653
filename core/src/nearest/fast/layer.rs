//! One position's bounds, from the next position's.
//!
//! The recurrence is the plain table's. Numbers of edits left lie side by side in lanes, so one
//! pass over the arcs serves eight of them.
//!
//! Values are `f32` under one exponent a lane. Invariant: each is at least the true value, and is
//! 0 only if that is. Weights are rounded up by enough to cover the sums, and whatever would
//! underflow is raised to a floor instead.

use core::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, u32x8};

use super::lanes::{self, LANES, Lanes, floor, max, power};
use super::weights::{Arc, LEAST_FACTOR, Weights};
use crate::base::simd::Level;
use crate::nearest::query::Query;

/// The exponent that a lane's greatest value is given; it may then fall by `DRIFT`.
const TOP: i64 = 120;
/// Binary places. More would rescale less often, and leave less range for the trailing states.
const DRIFT: i64 = 48;
/// The floor. A value times two factors is still normal.
const LEAST: f32 = power(-20);

/// A layer being made.
pub(super) struct Layer<'l> {
    /// For each group of lanes, a row a state, and then a row with the scale of each lane's
    /// lower neighbour over its own.
    pub(super) values: &'l mut [Lanes],
    pub(super) exponents: &'l mut [i64],
    /// For each state, what the last group's last lane gives to the next group's first.
    pub(super) carries: &'l mut [f32],
    /// One a symbol, and one for a byte that is none.
    pub(super) sums: &'l mut [Lanes],
    pub(super) clipped: &'l mut bool,
}

/// Gives each lane the value of the one with an edit fewer, in its own scale.
#[inline(always)]
fn spend_edit<S: Simd>(values: f32x8<S>, first: f32, scales: f32x8<S>) -> f32x8<S> {
    values.shift_elements_right::<1>(first) * scales
}

#[inline(always)]
fn raise_to_floor<S: Simd>(values: f32x8<S>) -> f32x8<S> {
    values.simd_gt(0.0).select(values.max(LEAST), values)
}

/// The best sum over one symbol's arcs. `note` sees the sums grow.
#[inline(always)]
fn best_symbol<S: Simd, const DETERMINISTIC: bool>(
    simd: S,
    arcs: impl Iterator<Item = Arc>,
    after: &[Lanes],
    mut note: impl FnMut(usize, f32x8<S>),
) -> f32x8<S> {
    let (mut best, mut sum) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
    for arc in arcs {
        let term = f32x8::load_array_ref(simd, &after[arc.target]) * arc.weight;
        sum = match DETERMINISTIC {
            true => term,
            false => f32x8::from_bits(sum.to_bits() & u32x8::splat(simd, arc.mask)) + term,
        };
        note(arc.symbol, sum);
        // A partial sum is never above its whole.
        best = best.max(sum);
    }
    best
}

/// The vector instructions that every processor of this kind has, unless the target turns them off.
pub(super) fn baseline() -> Option<impl Simd> {
    #[cfg(target_arch = "x86_64")]
    return fearless_simd::Level::baseline().as_sse2();
    #[cfg(target_arch = "aarch64")]
    return fearless_simd::Level::baseline().as_neon();
}

/// Fills `layer` for `position`, from the values and exponents of the layer after it, if there is
/// one. Returns the steps taken. There must be a [`baseline`].
#[inline]
pub(super) fn fill(
    level: Level,
    query: &Query<'_>,
    weights: &Weights<'_>,
    position: usize,
    next: (&[Lanes], &[i64]),
    layer: Layer<'_>,
) -> usize {
    let job = Job {
        query,
        weights,
        position,
        next,
        layer,
    };
    match level.vector() {
        Some(simd) => job.run(simd),
        None => baseline().map_or(0, |simd| job.run(simd)),
    }
}

struct Job<'j, 'l> {
    query: &'j Query<'j>,
    weights: &'j Weights<'j>,
    position: usize,
    next: (&'j [Lanes], &'j [i64]),
    layer: Layer<'l>,
}

impl Job<'_, '_> {
    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) -> usize {
        simd.vectorize(
            #[inline(always)]
            || match self.query.model.is_deterministic() {
                true => self.fill::<S, true>(simd),
                false => self.fill::<S, false>(simd),
            },
        )
    }

    #[inline(always)]
    fn fill<S: Simd, const DETERMINISTIC: bool>(&mut self, simd: S) -> usize {
        let (model, shape) = (self.query.model, &self.query.shape);
        let (mut passes, mut drifted, rows) = (0, self.position == 0, shape.states + 1);
        for group in 0..self.layer.exponents.len() / LANES {
            let (mut scales, mut exponents) = ([1.0; LANES], [-TOP; LANES]);
            if self.position < shape.length {
                scales = self.next.0[group * rows + shape.states];
                exponents = self.next.1.as_chunks().0[group];
            }
            self.layer.values[group * rows + shape.states] = scales;
            self.layer.exponents.as_chunks_mut().0[group] = exponents;
            let scales = f32x8::load_array(simd, scales);
            let mut most = match self.position < shape.length {
                true => self.consume::<S, DETERMINISTIC>(group, scales),
                false => self.stop(group, simd),
            };
            passes += 1;
            if shape.indels {
                passes += self.insert::<S, DETERMINISTIC>(group, scales, &mut most);
            }
            let low = most.simd_gt(0.0) & most.simd_lt(power(TOP - DRIFT));
            drifted |= (low | most.simd_gt(power(TOP + 2))).any_true();
        }
        if drifted {
            rescale(&mut self.layer, rows);
        }
        passes * (model.arc_count() + 2 * shape.states + 8)
    }

    /// At the input's end. Returns each lane's greatest value.
    #[inline(always)]
    fn stop<S: Simd>(&mut self, group: usize, simd: S) -> f32x8<S> {
        let (finals, mut most) = (self.query.model.finals, 0.0f32);
        for (state, &weight) in finals.iter().enumerate() {
            let carry = core::mem::take(&mut self.layer.carries[state]);
            let mut value = [self.weights.round_up(weight) * power(TOP); LANES];
            value[0] = value[0].max(if group == 0 { 0.0 } else { carry });
            self.layer.values[group * (finals.len() + 1) + state] = value;
            most = most.max(value[0]);
        }
        f32x8::splat(simd, most)
    }

    /// Keeps, replaces or deletes the input's symbol. Returns each lane's greatest value.
    #[inline(always)]
    fn consume<S: Simd, const DETERMINISTIC: bool>(
        &mut self,
        group: usize,
        scales: f32x8<S>,
    ) -> f32x8<S> {
        let (simd, model, shape) = (scales.simd, self.query.model, self.query.shape);
        let rows = group * (shape.states + 1)..group * (shape.states + 1) + shape.states;
        let (next, values) = (&self.next.0[rows.clone()], &mut self.layer.values[rows]);
        let kept = self
            .query
            .symbol(self.position)
            .map_or(shape.symbols, usize::from);
        let (sums, mut most) = (&mut *self.layer.sums, f32x8::splat(simd, 0.0));
        let states = values.iter_mut().zip(next).zip(&mut *self.layer.carries);
        for (((value, deleted), carry), arcs) in states.zip(self.weights.by_state(model)) {
            // Storing every sum is cheaper than testing each arc for the input's symbol.
            sums[kept] = [0.0; LANES];
            let note = |symbol: usize, sum: f32x8<S>| sum.store_array(&mut sums[symbol]);
            let mut edited = best_symbol::<S, DETERMINISTIC>(simd, arcs, next, note);
            let mut keeping = f32x8::load_array_ref(simd, &sums[kept]);
            if shape.indels {
                edited = edited.max(f32x8::load_array_ref(simd, deleted));
            } else if shape.is_free() {
                keeping = edited;
            }
            let first = if group == 0 { 0.0 } else { *carry };
            *carry = edited[LANES - 1];
            let best = raise_to_floor(keeping.max(spend_edit(edited, first, scales)));
            best.store_array(value);
            most = most.max(best);
        }
        most
    }

    /// Insertions stay in the layer. Each pass settles at least one more lane, and the last lane's
    /// insertions are for the next group. Returns the number of passes.
    #[inline(always)]
    fn insert<S: Simd, const DETERMINISTIC: bool>(
        &mut self,
        group: usize,
        scales: f32x8<S>,
        most: &mut f32x8<S>,
    ) -> usize {
        let (simd, model, shape) = (scales.simd, self.query.model, &self.query.shape);
        let values = &mut self.layer.values[group * (shape.states + 1)..][..shape.states];
        let unsettled = (shape.edits - group * LANES).min(LANES);
        let in_use = f32x8::from_fn(simd, |lane| lane as f32).simd_le(unsettled as f32);
        for pass in 0..unsettled {
            let mut rise = f32x8::splat(simd, 0.0);
            let states = self
                .layer
                .carries
                .iter_mut()
                .zip(self.weights.by_state(model));
            for (state, (carry, arcs)) in states.enumerate() {
                let inserted = best_symbol::<S, DETERMINISTIC>(simd, arcs, values, |_, _| ());
                if unsettled == LANES {
                    *carry = carry.max(inserted[LANES - 1]);
                }
                let best = raise_to_floor(spend_edit(inserted, 0.0, scales));
                let before = f32x8::load_array_ref(simd, &values[state]);
                before.max(best).store_array(&mut values[state]);
                (rise, *most) = (rise.max(best - before), most.max(best));
            }
            if !(rise.simd_gt(0.0) & in_use).any_true() {
                return pass + 1;
            }
        }
        unsettled
    }
}

/// Brings each lane's greatest value back to `2^TOP`, keeping the exponents in rising order.
#[inline(always)]
fn rescale(layer: &mut Layer<'_>, rows: usize) {
    let mut below = i64::MIN / 2;
    for (group, exponents) in layer.exponents.chunks_exact_mut(LANES).enumerate() {
        let (values, scales) = layer.values[group * rows..][..rows].split_at_mut(rows - 1);
        let most = values.iter().fold([0.0; LANES], |most, &v| max(most, v));
        let mut factors = [1.0; LANES];
        for (lane, exponent) in exponents.iter_mut().enumerate() {
            let lowered = below.max(*exponent - (TOP - lanes::exponent(most[lane])).min(127));
            factors[lane] = power((*exponent - lowered).max(LEAST_FACTOR));
            scales[0][lane] = power((below - lowered).max(LEAST_FACTOR));
            (*exponent, below) = (lowered, lowered);
        }
        for value in values {
            // What has been raised to the floor stays within one drift of it.
            let is_low = |v: f32| (v > 0.0) & (v <= LEAST * power(DRIFT));
            *layer.clipped |= value.iter().fold(false, |any, &v| any | is_low(v));
            *value = floor(from_fn(|lane| value[lane] * factors[lane]), LEAST);
        }
    }
}
