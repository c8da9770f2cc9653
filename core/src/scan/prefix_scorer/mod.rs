//! The one way in which a string's probability is worked out, and a hopeless prefix is dropped.
//!
//! Every sum runs over states in rising order, whatever the kernel and whichever caches exist. All
//! engines therefore give the same bits, and agree about a string at the very edge of the threshold.
//!
//! Initial and final weights are each lifted by [`SCALE`]. Whatever underflows after that is too
//! small to matter beside the least threshold an `f64` can hold.

mod dense;
mod vector;

use core::ops::Range;

use dense::Dense;
pub(super) use dense::{Small, TILE};
pub(super) use vector::{Entries, Vector};

use super::Options;
use crate::base::arena::Arena;
use crate::base::proof::with_tie_margin;
use crate::base::wide::Wide;
use crate::bounds::tight::BOUND_MARGIN;
use crate::model::{Alphabet, Model};

/// Weights and bounds are each lifted by this many binary places, which keeps the least threshold
/// clear of underflow. Their product stays far from overflow.
const SCALE_BITS: i64 = 256;
/// 2 to the power of `SCALE_BITS`.
pub(super) const SCALE: f64 = f64::from_bits((1023 + SCALE_BITS as u64) << 52);

/// The log of a probability that has been lifted twice.
pub(super) fn log_of(scaled: f64) -> f64 {
    Wide::scaled(scaled, -2 * SCALE_BITS).ln()
}

/// Writes each symbol's complement; a symbol that has none stands for itself.
pub(super) fn fill_complements(alphabet: &Alphabet<'_>, complements: &mut [u8]) {
    for (complement, symbol) in complements.iter_mut().zip(0..=u8::MAX) {
        *complement = alphabet.complement(symbol).unwrap_or(symbol);
    }
}

/// Where a step adds up its arcs. All zero between steps.
pub(super) struct Sums<'a> {
    sums: &'a mut [f64],
    touched: &'a mut [u32],
}

impl<'a> Sums<'a> {
    /// Dirty until [`Sums::clear`].
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'_>) -> Self {
        let states = if model.is_deterministic() {
            0
        } else {
            model.states()
        };
        Sums {
            sums: arena.take_dirty(states.next_multiple_of(TILE)),
            touched: arena.take_dirty(states.div_ceil(32)),
        }
    }

    pub(super) fn clear(&mut self) {
        self.sums.fill(0.0);
        self.touched.fill(0);
    }
}

/// What one more symbol makes of a prefix. Both are lifted twice.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct StepResult {
    /// The probability of the string that ends here.
    pub(super) probability: f64,
    /// A bound on every longer string.
    pub(super) onward: f64,
}

impl StepResult {
    /// This, plus `weight` times `other`.
    #[inline(always)]
    fn plus(self, weight: f64, other: StepResult) -> StepResult {
        StepResult {
            probability: self.probability + weight * other.probability,
            onward: self.onward + weight * other.onward,
        }
    }
}

/// A model with its threshold and bounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct PrefixScorer<'a> {
    pub(super) model: Model<'a>,
    /// For each state, a bound on the non-empty strings from it, lifted once.
    pub(super) onward: &'a [f64],
    /// The least probability that matches, lifted twice.
    pub(super) floor: f64,
    /// Empty, or [`PrefixScorer::cell_result`] by symbol and state.
    step_results: &'a [StepResult],
    dense: Option<Dense<'a>>,
}

impl<'a> PrefixScorer<'a> {
    pub(super) fn new(model: &Model<'a>, onward: &'a [f64], options: &Options) -> Self {
        PrefixScorer {
            model: *model,
            onward,
            floor: with_tie_margin(options.threshold * SCALE * SCALE),
            step_results: &[],
            dense: None,
        }
    }

    /// The most entries in a vector.
    pub(super) fn width(model: &Model<'_>) -> usize {
        if model.is_deterministic() {
            1
        } else {
            model.states()
        }
    }

    /// The `spare` with which [`PrefixScorer::add_caches`] adds all that pay, and leaves `rest`.
    pub(super) fn spare_for_caches(model: &Model<'_>, rest: usize) -> usize {
        if model.is_deterministic() {
            return rest;
        }
        let cells = model.states() * model.alphabet.count();
        let (results, dense) = (
            cells.saturating_mul(size_of::<StepResult>()),
            Dense::size(model),
        );
        let together = results.saturating_add(dense).saturating_add(rest);
        together.max(results.max(dense).saturating_mul(4))
    }

    /// Spends up to half of `spare` bytes on making steps faster.
    pub(super) fn add_caches(&mut self, arena: &mut Arena<'a>, spare: usize) {
        let (states, symbols) = (self.model.states(), self.model.alphabet.count());
        let cells = states * symbols;
        if self.model.is_deterministic() || cells > spare / 4 / size_of::<StepResult>() {
            return;
        }
        let step_results = arena.take_dirty::<StepResult>(cells);
        for (cell, step_result) in step_results.iter_mut().enumerate() {
            *step_result = self.cell_result(cell % states, (cell / states) as u8);
        }
        self.step_results = step_results;

        self.dense = Dense::new(&self.model, arena, spare / 4);
    }

    #[inline(always)]
    fn dense(&self) -> Option<&Dense<'a>> {
        self.dense
            .as_ref()
            .filter(|_| cfg!(target_pointer_width = "64"))
    }

    /// The least bound that may still lead to a match.
    #[inline]
    pub(super) fn least_onward(&self) -> f64 {
        self.floor * BOUND_MARGIN
    }

    /// Writes the vector of the empty prefix, and gives its size.
    pub(super) fn start(&self, to: &mut Entries<'_>) -> usize {
        let states = match self.model.start as usize {
            start if self.model.is_deterministic() => start..start + 1,
            _ => 0..self.model.states(),
        };
        let mut size = 0;
        for state in states.filter(|&state| self.model.initial[state] > 0.0) {
            (to.states[size], to.weights[size]) = (state as u32, self.model.initial[state] * SCALE);
            size += 1;
        }
        size
    }

    /// One step of a deterministic model: the state, weight and result reached.
    #[inline]
    pub(super) fn follow(
        &self,
        state: u32,
        weight: f64,
        symbol: u8,
    ) -> Option<(u32, f64, StepResult)> {
        let (target, arc_weight) = self.model.arcs_on(state as usize, symbol).next()?;
        let weight = weight * arc_weight;
        Some((target as u32, weight, self.outlook_at(target, weight)))
    }

    /// [`PrefixScorer::follow`] with no branch on whether the arc exists; if not, the weight is 0.
    #[inline(always)]
    pub(super) fn follow_blindly(
        &self,
        state: u32,
        weight: f64,
        symbol: u8,
    ) -> (u32, f64, StepResult) {
        let arcs = self.model.cell_range(state as usize, symbol);
        let arc = arcs.start.min(self.model.arc_count().wrapping_sub(1));
        let target = *self.model.targets.get(arc).unwrap_or(&0);
        let mask = u64::from(arcs.start < arcs.end).wrapping_neg();
        let arc_weight = self.model.weights.get(arc).unwrap_or(&0.0).to_bits() & mask;
        let weight = weight * f64::from_bits(arc_weight);
        (target, weight, self.outlook_at(target as usize, weight))
    }

    #[inline(always)]
    fn outlook_at(&self, state: usize, weight: f64) -> StepResult {
        StepResult {
            probability: weight * (self.model.finals[state] * SCALE),
            onward: weight * self.onward[state],
        }
    }

    /// The result of weight 1 in `state`.
    fn cell_result(&self, state: usize, symbol: u8) -> StepResult {
        let arcs = self.model.arcs_on(state, symbol);
        arcs.fold(StepResult::default(), |sum, (target, weight)| {
            let probability = self.model.finals[target] * SCALE;
            sum.plus(
                weight,
                StepResult {
                    probability,
                    onward: self.onward[target],
                },
            )
        })
    }

    /// The result after `symbol`. With the cache it costs two dot products, so that most prefixes
    /// end without the price of a step.
    #[inline]
    pub(super) fn look(&self, from: Vector<'_>, symbol: u8) -> StepResult {
        if self.model.is_deterministic() {
            let step = from
                .iter()
                .find_map(|(s, w)| self.follow(s as u32, w, symbol));
            return step.map_or(StepResult::default(), |(.., step_result)| step_result);
        }
        let cached = self
            .step_results
            .get(usize::from(symbol) * self.model.states()..);
        let cached = cached.unwrap_or_default();
        let mut step_result = StepResult::default();
        for (state, weight) in from.iter() {
            let cell = match cached.get(state) {
                Some(&cell) => cell,
                None => self.cell_result(state, symbol),
            };
            step_result = step_result.plus(weight, cell);
        }
        step_result
    }

    /// Writes the vector that `symbol` leads to, and gives its size. `to` has room for any vector.
    #[inline]
    pub(super) fn step(
        &self,
        from: Vector<'_>,
        symbol: u8,
        sums: &mut Sums<'_>,
        to: &mut Entries<'_>,
    ) -> usize {
        if !self.model.is_deterministic() {
            let touched = self.spread(from, symbol, sums);
            return self.gather(sums, touched, to);
        }
        let step = from
            .iter()
            .find_map(|(s, w)| self.follow(s as u32, w, symbol));
        step.map_or(0, |(state, weight, _)| {
            (to.states[0], to.weights[0]) = (state, weight);
            1
        })
    }

    /// Moves the vector of `size` entries at the front of `vector` on by `symbol`, and gives the
    /// probability of the string so far. `size` becomes 0 if no longer one can reach `least`.
    #[inline]
    pub(super) fn extend(
        &self,
        vector: &mut Entries<'_>,
        size: &mut usize,
        symbol: u8,
        least: f64,
        sums: &mut Sums<'_>,
    ) -> f64 {
        if self.model.is_deterministic() {
            let step = self.follow(vector.states[0], vector.weights[0], symbol);
            let (state, weight, step_result) = step.unwrap_or_default();
            (vector.states[0], vector.weights[0]) = (state, weight);
            *size = usize::from(step_result.onward >= least);
            return step_result.probability;
        }
        if let Some(dense) = self.dense().filter(|dense| dense.is_small()) {
            let step_results = &self.step_results[usize::from(symbol) * self.model.states()..];
            let StepResult {
                probability,
                onward,
            } = dense.extend(vector, *size, symbol, step_results);
            *size = if onward >= least {
                self.model.states()
            } else {
                0
            };
            return probability;
        }
        let from = vector.vector(0, core::mem::take(size));
        let step_result = self.look(from, symbol);
        if step_result.onward >= least {
            let touched = self.spread(from, symbol, sums);
            *size = self.gather(sums, touched, vector);
        }
        step_result.probability
    }

    /// The steps of a model whose whole vector fits in registers.
    pub(super) fn small(&self) -> Option<Small<'_>> {
        Some(Small {
            dense: self.dense().filter(|dense| dense.is_small())?,
            step_results: self.step_results,
        })
    }

    /// Adds a step into `sums`. Gives the words of `touched` that are used.
    fn spread(&self, from: Vector<'_>, symbol: u8, sums: &mut Sums<'_>) -> Range<usize> {
        if let Some(dense) = self.dense() {
            dense.spread(from, symbol, sums.sums);
            return 0..0;
        }
        let (mut first, mut end) = (sums.touched.len(), 0);
        for (state, weight) in from.iter() {
            for (target, arc_weight) in self.model.arcs_on(state, symbol) {
                sums.sums[target] += weight * arc_weight;
                sums.touched[target / 32] |= 1 << (target % 32);
                (first, end) = (first.min(target / 32), end.max(target / 32 + 1));
            }
        }
        first..end
    }

    /// Moves `sums` into `to`, and gives the number of entries.
    fn gather(&self, sums: &mut Sums<'_>, words: Range<usize>, to: &mut Entries<'_>) -> usize {
        let mut size = 0;
        if self.dense().is_some() {
            // The dense kernel overwrites its sums, so they need no clearing.
            for (state, &sum) in (0..).zip(&sums.sums[..self.model.states()]) {
                (to.states[size], to.weights[size]) = (state, sum);
                size += usize::from(sum > 0.0);
            }
        }
        for word in words {
            let mut bits = core::mem::take(&mut sums.touched[word]);
            while bits != 0 {
                let state = word * 32 + bits.trailing_zeros() as usize;
                to.states[size] = state as u32;
                to.weights[size] = core::mem::take(&mut sums.sums[state]);
                (size, bits) = (size + 1, bits & (bits - 1));
            }
        }
        size
    }
}
