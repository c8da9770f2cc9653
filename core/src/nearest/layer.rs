//! One position's bounds, from the next position's.
//!
//! A layer holds, for each state and number of edits left, the best completion if every state
//! could choose its own edits. That is exact for a deterministic model, and too high otherwise.
//! Numbers of edits lie side by side in lanes, so one pass over the arcs serves a whole group.
//!
//! Values are `f32` under one exponent a lane. Invariant: each is at least the true value, and is
//! 0 only if that is. Weights are rounded up by enough to cover the sums, and whatever would
//! underflow is raised to a floor instead.

use core::array::from_fn;

use super::query::{Query, Shape};
use crate::base::wide::power_of_two;
use crate::model::Model;

/// One vector register's worth, where there are any.
pub(super) const LANES: usize = if cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) {
    8
} else {
    1
};

pub(super) type Lanes = [f32; LANES];

/// The exponent that a lane's greatest value is given; it may then fall by `DRIFT`.
const TOP: i64 = 120;
const DRIFT: i64 = 32;
/// The least exponents of a value and of a factor: a value times two factors is still normal.
const LEAST_VALUE: i64 = -20;
const LEAST_FACTOR: i64 = -50;

/// `2^exponent`, for an exponent from -126 to 127.
#[inline(always)]
pub(super) const fn power(exponent: i64) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

#[inline(always)]
pub(super) fn max(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| if a[lane] > b[lane] { a[lane] } else { b[lane] })
}

/// Raises positive values to at least `least`.
#[inline(always)]
pub(super) fn floor(values: Lanes, least: f32) -> Lanes {
    max(values, values.map(|v| if v > 0.0 { least } else { 0.0 }))
}

/// `values`, if `wanted`, else zeros; with no branch to mispredict.
#[inline(always)]
fn only_if(wanted: bool, values: Lanes) -> Lanes {
    let mask = u32::from(wanted).wrapping_neg();
    values.map(|value| f32::from_bits(value.to_bits() & mask))
}

/// Gives each lane the value of the one with an edit fewer, in its own scale.
#[inline(always)]
fn spend_edit(values: Lanes, first: f32, scales: Lanes) -> Lanes {
    let moved: Lanes = from_fn(|lane| if lane == 0 { first } else { values[lane - 1] });
    from_fn(|lane| moved[lane] * scales[lane])
}

/// A model's weights as `f32`, rounded up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights<'a> {
    /// One an arc; or empty, and each is converted when it is used.
    pub(super) rounded: &'a [f32],
    /// Covers the rounding of a weight, of its product and of the longest sum.
    inflation: f64,
}

impl<'a> Weights<'a> {
    /// Stands in for real ones when memory is measured.
    pub(super) const NONE: Self = Weights {
        rounded: &[],
        inflation: 1.0,
    };

    /// `rounded` has a place for each arc, or none.
    pub(super) fn new(model: &Model<'_>, rounded: &'a mut [f32]) -> Self {
        let mut terms = 1;
        if !model.is_deterministic() {
            let row = |state| model.symbols[model.arc_range(state)].chunk_by(|a, b| a == b);
            for state in 0..model.states() {
                terms = row(state).fold(terms, |most, cell| most.max(cell.len() as u32));
            }
        }
        let error = (f64::from(terms) + 1.25) * power_of_two(-24);
        let mut weights = Weights {
            rounded: &[],
            inflation: 1.0 + error + error * error,
        };
        for (rounded, &weight) in rounded.iter_mut().zip(model.weights) {
            *rounded = weights.round_up(weight);
        }
        weights.rounded = rounded;
        weights
    }

    /// For a positive weight.
    #[inline(always)]
    pub(super) fn round_up(&self, weight: f64) -> f32 {
        ((weight * self.inflation) as f32).max(power(LEAST_FACTOR))
    }

    /// The best sum over one symbol's arcs from `state`, and the sum over `kept`'s.
    #[inline(always)]
    fn fold(&self, model: &Model<'_>, state: usize, kept: u8, next: &[Lanes]) -> (Lanes, Lanes) {
        let range = model.arc_range(state);
        let arcs = model.symbols[range.clone()].iter();
        let arcs = arcs.zip(&model.targets[range.clone()]);
        let rounded = self.rounded.get(range.clone()).unwrap_or_default();
        let (mut best, mut keeping, mut sum) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        let mut last = kept;
        for (index, (&symbol, &target)) in arcs.enumerate() {
            let weight = match rounded.get(index) {
                Some(&weight) => weight,
                None => self.round_up(model.weights[range.start + index]),
            };
            let term = next[target as usize].map(|value| value * weight);
            if model.is_deterministic() {
                sum = term;
            } else {
                let earlier = only_if(symbol == last, sum);
                (sum, last) = (from_fn(|lane| earlier[lane] + term[lane]), symbol);
            }
            // A partial sum is never above its whole.
            best = max(best, sum);
            keeping = max(keeping, only_if(symbol == kept, sum));
        }
        (best, keeping)
    }
}

/// The groups of lanes that a layer needs.
pub(super) fn groups(shape: &Shape) -> usize {
    match shape.is_free() {
        true => 1,
        false => (shape.edits / LANES).saturating_add(1),
    }
}

/// Fills `layer` for `position`. It holds, for each group, a row a state and then a row of the
/// scales between lanes. `next` is the layer after it, unless `position` is the input's end.
/// `exponents` go in as `next`'s. `carries` has a place a state. Returns the steps taken.
#[inline(always)]
pub(super) fn fill(
    query: &Query<'_>,
    weights: &Weights<'_>,
    position: usize,
    next: &[Lanes],
    layer: &mut [Lanes],
    exponents: &mut [i64],
    carries: &mut [f32],
) -> usize {
    let (model, shape) = (query.model, &query.shape);
    let (at_end, free) = (position == shape.length, shape.is_free());
    let kept = query.symbol(position).unwrap_or(u8::MAX);
    let (mut passes, mut drifted) = (0, false);
    if at_end {
        exponents.fill(-TOP);
    }
    let rows = shape.states + 1;
    for group in 0..groups(shape) {
        let (values, scales) = layer[group * rows..][..rows].split_at_mut(shape.states);
        let next = &next[group * rows..][..rows];
        scales[0] = if at_end {
            [1.0; LANES]
        } else {
            next[shape.states]
        };
        let scales = scales[0];
        let mut greatest = [0.0; LANES];
        for (state, (value, carry)) in values.iter_mut().zip(&mut *carries).enumerate() {
            let (mut edited, mut keeping);
            if at_end {
                let stop = model.finals[state];
                edited = [0.0; LANES];
                keeping = only_if(stop > 0.0, [weights.round_up(stop) * power(TOP); LANES]);
            } else {
                (edited, keeping) = weights.fold(model, state, kept, next);
                if shape.indels {
                    edited = max(edited, next[state]);
                } else if free {
                    keeping = edited;
                }
            }
            let first = if group == 0 { 0.0 } else { *carry };
            *carry = edited[LANES - 1];
            let best = max(keeping, spend_edit(edited, first, scales));
            *value = floor(best, power(LEAST_VALUE));
            greatest = max(greatest, *value);
        }
        passes += 1;
        // Insertions stay in the layer. Each pass settles at least one more lane, and the last
        // lane's insertions are for the next group.
        let unsettled = (shape.edits - group * LANES).min(LANES);
        for _ in 0..if shape.indels { unsettled } else { 0 } {
            let mut rise = [0.0; LANES];
            for state in (0..shape.states).rev() {
                let (inserted, _) = weights.fold(model, state, kept, values);
                carries[state] = carries[state].max(inserted[LANES - 1]);
                let best = floor(spend_edit(inserted, 0.0, scales), power(LEAST_VALUE));
                rise = max(rise, from_fn(|lane| best[lane] - values[state][lane]));
                values[state] = max(values[state], best);
                greatest = max(greatest, best);
            }
            passes += 1;
            if rise.iter().take(unsettled + 1).all(|&rise| rise == 0.0) {
                break;
            }
        }
        let out_of_range = |v: f32| (v > 0.0) & (v < power(TOP - DRIFT)) | (v > power(TOP + 2));
        drifted |= greatest.iter().fold(false, |any, &v| any | out_of_range(v));
    }
    if drifted {
        rescale(layer, rows, exponents);
    }
    passes * (model.arc_count() + 2 * shape.states + 8)
}

/// Brings each lane's greatest value back to `2^TOP`, keeping the exponents in rising order.
#[inline(always)]
fn rescale(layer: &mut [Lanes], rows: usize, exponents: &mut [i64]) {
    let mut below = i64::MIN / 2;
    for (group, exponents) in exponents.chunks_exact_mut(LANES).enumerate() {
        let (values, scales) = layer[group * rows..][..rows].split_at_mut(rows - 1);
        let greatest = values.iter().fold([0.0; LANES], |most, &v| max(most, v));
        let mut factors = [1.0; LANES];
        for (lane, exponent) in exponents.iter_mut().enumerate() {
            let room = TOP + 127 - i64::from(greatest[lane].to_bits() >> 23);
            let lowered = below.max(*exponent - room.min(127));
            factors[lane] = power((*exponent - lowered).max(LEAST_FACTOR));
            scales[0][lane] = power((below - lowered).max(LEAST_FACTOR));
            (*exponent, below) = (lowered, lowered);
        }
        for value in values {
            *value = floor(from_fn(|l| value[l] * factors[l]), power(LEAST_VALUE));
        }
    }
}
