//! The probability of each state at each position, given the whole text.
//!
//! Backward vectors are kept for one segment at a time. The one after each segment is saved, and the
//! segment is run again when the forward pass reaches it, so memory grows as the square root of the
//! length. Vectors are wide numbers; a step whose values are close enough is taken in plain `f64`.

use core::ops::{AddAssign, ControlFlow, Mul};

use super::backward::log_from_start;
use super::walk::Walk;
use super::{TOP_EXPONENT, safe_steps};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;
use crate::model::Model;

/// Told a position, a state and its probability. It may stop the work.
type Visitor<'v> = &'v mut dyn FnMut(usize, usize, f64) -> ControlFlow<()>;

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

/// Room for a step in plain numbers.
struct Stepper<'a> {
    from: &'a mut [f64],
    to: &'a mut [f64],
}

impl Stepper<'_> {
    fn step(
        &mut self,
        model: &Model<'_>,
        way: Direction,
        code: u8,
        from: &[Wide],
        to: &mut [Wide],
    ) {
        let exponents = from
            .iter()
            .filter(|value| !value.is_zero())
            .map(|value| value.exponent());
        let (least, most) = exponents.fold((i64::MAX, i64::MIN), |(a, b), e| (a.min(e), b.max(e)));
        let Some(symbol) = model.alphabet.symbol(code).filter(|_| least <= most) else {
            return to.fill(Wide::ZERO);
        };
        if safe_steps(model, most - least) == 0 {
            return product(model, way, symbol, from, to);
        }
        let scale = most - TOP_EXPONENT;
        for (plain, wide) in self.from.iter_mut().zip(from) {
            *plain = wide.over_power_of_two(scale);
        }
        product(model, way, symbol, self.from, self.to);
        for (wide, &plain) in to.iter_mut().zip(&*self.to) {
            *wide = Wide::scaled(plain, scale);
        }
    }
}

fn product<T>(model: &Model<'_>, way: Direction, symbol: u8, from: &[T], to: &mut [T])
where
    T: bytemuck::Pod + PartialEq + AddAssign + Mul<f64, Output = T>,
{
    to.fill(T::zeroed());
    for state in 0..model.states() {
        let arcs = model.arcs_on(state, symbol);
        if way == Direction::Backward {
            let mut sum = T::zeroed();
            arcs.for_each(|(target, weight)| sum += from[target] * weight);
            to[state] = sum;
        } else if from[state] != T::zeroed() {
            arcs.for_each(|(target, weight)| to[target] += from[state] * weight);
        }
    }
}

struct Lattice<'a> {
    /// Symbols in a segment.
    segment: usize,
    /// The backward vector after each segment.
    saved: &'a mut [Wide],
    /// The backward vector before each symbol of one segment, and after its last.
    rows: &'a mut [Wide],
    forward: &'a mut [Wide],
    spare: &'a mut [Wide],
    stepper: Stepper<'a>,
}

impl<'a> Lattice<'a> {
    fn new(arena: &mut Arena<'a>, model: &Model<'_>, length: usize) -> Self {
        /// Texts this short are never run twice.
        const SHORT: usize = 64;
        let states = if model.is_deterministic() {
            0
        } else {
            model.states()
        };
        let segment = (length.isqrt() + 1).max(SHORT).min(length).max(1);
        Lattice {
            segment,
            // There are never more segments than symbols in one.
            saved: arena.take_dirty(segment.saturating_mul(states)),
            rows: arena.take_dirty((segment + 1).saturating_mul(states)),
            forward: arena.take_dirty(states),
            spare: arena.take_dirty(states),
            stepper: Stepper {
                from: arena.take_dirty(states),
                to: arena.take_dirty(states),
            },
        }
    }

    /// Fills `rows` for the segment with this number, from its saved vector.
    fn run_back(&mut self, model: &Model<'_>, number: usize, codes: &[u8]) {
        let states = model.states();
        self.rows[codes.len() * states..][..states]
            .copy_from_slice(&self.saved[number * states..][..states]);
        for (row, &code) in codes.iter().enumerate().rev() {
            let (to, from) = self.rows[row * states..][..2 * states].split_at_mut(states);
            self.stepper
                .step(model, Direction::Backward, code, from, to);
        }
    }

    /// Leaves the first segment in `rows`, and gives the log probability of `text`.
    fn save_all(&mut self, model: &Model<'_>, text: &[u8]) -> f64 {
        let states = model.states();
        for (value, &stop) in self.rows.iter_mut().zip(model.finals) {
            *value = stop.into();
        }
        for (number, codes) in text.chunks(self.segment).enumerate().rev() {
            self.saved[number * states..][..states].copy_from_slice(&self.rows[..states]);
            self.run_back(model, number, codes);
        }
        log_from_start(model, &self.rows[..states])
    }

    fn report(&self, position: usize, row: usize, visit: Visitor<'_>) -> ControlFlow<()> {
        let backward = &self.rows[row * self.forward.len()..];
        let products = || self.forward.iter().zip(backward).map(|(&a, &b)| a * b);
        let total = products().fold(Wide::ZERO, |sum, term| sum + term);
        for (state, product) in products().enumerate().filter(|(_, term)| !term.is_zero()) {
            let probability = (product / total).over_power_of_two(0);
            if probability > 0.0 {
                visit(position, state, probability)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn report_all(
        &mut self,
        model: &Model<'_>,
        text: &[u8],
        visit: Visitor<'_>,
    ) -> ControlFlow<()> {
        for (value, &weight) in self.forward.iter_mut().zip(model.initial) {
            *value = weight.into();
        }
        self.report(0, 0, visit)?;
        for (number, codes) in text.chunks(self.segment).enumerate() {
            if number > 0 {
                self.run_back(model, number, codes);
            }
            for (row, &code) in (1..).zip(codes) {
                self.stepper
                    .step(model, Direction::Forward, code, self.forward, self.spare);
                core::mem::swap(&mut self.forward, &mut self.spare);
                self.report(number * self.segment + row, row, visit)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The scratch that [`posterior`] needs for texts of up to `length` symbols.
pub fn posterior_size(model: &Model<'_>, length: usize) -> usize {
    Arena::measure(|arena| Lattice::new(arena, model, length))
}

/// The log probability of `text`. Unless that is negative infinity, `visit` is given each position
/// from 0 to the length, each state that the model may be in after so many symbols, and the
/// probability that it is, in that order. It takes about three times the length times the model.
pub fn posterior(
    model: &Model<'_>,
    text: &[u8],
    scratch: &mut [u8],
    mut visit: impl FnMut(usize, usize, f64) -> ControlFlow<()>,
) -> Result<f64> {
    let mut arena = Arena::new(scratch);
    let mut lattice = Lattice::new(&mut arena, model, text.len());
    arena.check()?;
    if model.is_deterministic() {
        return Ok(follow_only_path(model, text, &mut visit));
    }
    let logp = lattice.save_all(model, text);
    if logp > f64::NEG_INFINITY {
        let _ = lattice.report_all(model, text, &mut visit);
    }
    Ok(logp)
}

fn follow_only_path(model: &Model<'_>, text: &[u8], visit: Visitor<'_>) -> f64 {
    let mut walk = Walk::start(model);
    walk.feed(model, text);
    if walk.weight.is_zero() || model.finals[walk.state] == 0.0 {
        return f64::NEG_INFINITY;
    }
    let logp = (walk.weight * model.finals[walk.state]).ln();
    let mut walk = Walk::start(model);
    for position in 0..=text.len() {
        if visit(position, walk.state, 1.0).is_break() {
            break;
        }
        walk.feed(model, &text[position..text.len().min(position + 1)]);
    }
    logp
}
