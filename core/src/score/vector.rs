//! The forward algorithm on any model: a weight for each state that some path has reached.
//!
//! Between calls the weights are [`Wide`]. For as many symbols as provably cannot underflow, they
//! are plain `f64` with one shared exponent; when they are too far apart for that, they stay wide.

use core::mem::swap;
use core::ops::{AddAssign, Mul};

use super::dense::Dense;
use super::{TOP_EXPONENT, safe_steps};
use crate::base::arena::Arena;
use crate::base::wide::Wide;
use crate::model::Model;

/// Symbols taken in wide numbers before looking again at whether `f64` will do.
const WIDE_RUN: usize = 16;

/// A vector, and the one being made from it. Outside a step, the second is all zero.
type Pair<'a, T> = [&'a mut [T]; 2];

pub(super) struct Vector<'a> {
    wide: Pair<'a, Wide>,
    /// All zero between runs.
    plain: Pair<'a, f64>,
    /// The first `live` entries are the states whose weight is not 0.
    states: Pair<'a, u32>,
    live: usize,
    /// The first `start_count` are the states that a string starts in, once they are known to fit.
    starts: [u32; 4],
    start_count: u8,
    pub(super) dense: Option<Dense<'a>>,
}

impl<'a> Vector<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Vector {
            wide: [arena.take(states), arena.take(states)],
            plain: [arena.take(states), arena.take(states)],
            states: [arena.take(states + 1), arena.take(states + 1)],
            live: 0,
            starts: [0; 4],
            start_count: 0,
            dense: None,
        }
    }

    /// `weight` is the same each time. With few initial states, only the first call reads them all.
    pub(super) fn start(&mut self, weight: impl Fn(usize) -> Wide) {
        // Firmware is spared the code: its models are small.
        if cfg!(target_os = "none") {
            return self.start_anew(weight);
        } else if self.start_count == 0 {
            self.start_anew(weight);
            if let Some(starts) = self.starts.get_mut(..self.live) {
                starts.copy_from_slice(&self.states[0][..self.live]);
                self.start_count = self.live as u8;
            }
            return;
        }
        for &state in &self.states[0][..self.live] {
            self.wide[0][state as usize] = Wide::ZERO;
        }
        self.live = self.start_count.into();
        for (place, &state) in self.states[0].iter_mut().zip(&self.starts[..self.live]) {
            (*place, self.wide[0][state as usize]) = (state, weight(state as usize));
        }
    }

    fn start_anew(&mut self, weight: impl Fn(usize) -> Wide) {
        self.live = 0;
        for (state, value) in self.wide[0].iter_mut().enumerate() {
            *value = weight(state);
            self.states[0][self.live] = state as u32;
            self.live += usize::from(!value.is_zero());
        }
    }

    /// Each state reached, with its weight.
    pub(super) fn entries(&self) -> impl Iterator<Item = (usize, Wide)> + '_ {
        let states = self.states[0][..self.live].iter();
        states.map(|&state| (state as usize, self.wide[0][state as usize]))
    }

    pub(super) fn weight(&self, state: usize) -> Wide {
        *self.wide[0].get(state).unwrap_or(&Wide::ZERO)
    }

    pub(super) fn feed(&mut self, model: &Model<'_>, mut text: &[u8]) {
        while !text.is_empty() && self.live > 0 {
            let exponents = self.entries().map(|(_, weight)| weight.exponent());
            let (least, most) =
                exponents.fold((i64::MAX, i64::MIN), |(a, b), e| (a.min(e), b.max(e)));
            let safe = safe_steps(model, most - least);
            let run;
            (run, text) = text.split_at(text.len().min(if safe == 0 { WIDE_RUN } else { safe }));
            if safe == 0 {
                self.live = advance(model, run, &mut self.wide, &mut self.states, self.live);
            } else {
                self.feed_plain(model, run, most - TOP_EXPONENT);
            }
        }
    }

    fn feed_plain(&mut self, model: &Model<'_>, mut run: &[u8], scale: i64) {
        for state in self.states[0][..self.live]
            .iter()
            .map(|&state| state as usize)
        {
            debug_assert!(self.plain[0][state] == 0.0 && self.wide[1][state].is_zero());
            self.plain[0][state] = self.wide[0][state].over_power_of_two(scale);
            self.wide[0][state] = Wide::ZERO;
        }
        if Dense::AVAILABLE
            && let Some(dense) = &mut self.dense
        {
            // The matrices leave out states that only start, so those take a sparse step first.
            if !dense.covers(self.plain[0]) {
                advance(
                    model,
                    &run[..1],
                    &mut self.plain,
                    &mut self.states,
                    self.live,
                );
                run = &run[1..];
            }
            dense.feed(&model.alphabet, run, self.plain[0]);
            self.live = 0;
            for (state, &value) in self.plain[0].iter().enumerate() {
                self.states[0][self.live] = state as u32;
                self.live += usize::from(value != 0.0);
            }
        } else {
            self.live = advance(model, run, &mut self.plain, &mut self.states, self.live);
        }
        for state in self.states[0][..self.live]
            .iter()
            .map(|&state| state as usize)
        {
            self.wide[0][state] = Wide::scaled(self.plain[0][state], scale);
            self.plain[0][state] = 0.0;
        }
    }
}

/// Takes `run` along the arcs of live states only. Gives the number live afterwards.
fn advance<T>(
    model: &Model<'_>,
    run: &[u8],
    values: &mut Pair<'_, T>,
    states: &mut Pair<'_, u32>,
    mut live: usize,
) -> usize
where
    T: bytemuck::Pod + PartialEq + AddAssign + Mul<f64, Output = T>,
{
    let ([from, to], [left, entered]) = (values, states);
    for &code in run {
        let symbol = model.alphabet.symbol(code);
        let mut count = 0;
        for state in left[..live].iter().map(|&state| state as usize) {
            let value = core::mem::replace(&mut from[state], T::zeroed());
            let Some(symbol) = symbol else { continue };
            for (target, weight) in model.arcs_on(state, symbol) {
                // Written every time and kept only if new, which saves a branch.
                entered[count] = target as u32;
                count += usize::from(to[target] == T::zeroed());
                to[target] += value * weight;
            }
        }
        swap(from, to);
        swap(left, entered);
        live = count;
    }
    live
}
