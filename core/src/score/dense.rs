//! Forward steps as matrix products, for models with most of their possible arcs.
//!
//! A hidden Markov model's matrices are all one transition matrix times a diagonal of emissions.
//! That is detected, because one matrix stays in the first-level cache where one a symbol would not.

use super::matrix::{LANES, entry, multiply};
use crate::base::arena::{Arena, CACHE_LINE};
use crate::base::simd::Level;
use crate::model::{Alphabet, Model};

/// A sparse step costs about this many dense entries an arc.
const ENTRIES_AN_ARC: usize = 12;
/// 32 MB of matrices. Larger ones leave the cache, and lose to the sparse step.
const MOST_ENTRIES: usize = 1 << 22;
/// Matrices of this many entries in all fit in any first-level cache.
const CACHED_ENTRIES: usize = 2048;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    MatrixASymbol,
    EmitThenMove,
    MoveThenEmit,
}

pub(super) struct Dense<'a> {
    /// One more than the highest state that an arc enters.
    states: usize,
    /// `states`, padded.
    side: usize,
    form: Form,
    level: Level,
    /// One a symbol, and then their sum, each laid out by [`entry`].
    matrices: &'a mut [f64],
    /// One row a symbol.
    emissions: &'a mut [f64],
    vectors: &'a mut [f64],
}

/// `count` zeros that start on a cache line.
fn take_lines<'a>(arena: &mut Arena<'a>, count: usize) -> &'a mut [f64] {
    let values = arena.take_aligned(count, CACHE_LINE);
    values.fill(0.0);
    values
}

impl<'a> Dense<'a> {
    /// Microcontrollers have no vectors to gain from, and do not link this module.
    pub(super) const AVAILABLE: bool = cfg!(target_pointer_width = "64");

    /// Takes the memory, unless sparse steps are faster on this model.
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'_>) -> Option<Self> {
        if !Self::AVAILABLE || model.is_deterministic() {
            return None;
        }
        let states = *model.targets.iter().max()? as usize + 1;
        let (side, symbols) = (states.next_multiple_of(LANES), model.alphabet.count());
        let entries = side * side * symbols;
        (entries <= MOST_ENTRIES.min(model.arc_count() * ENTRIES_AN_ARC)).then(|| Dense {
            states,
            side,
            form: Form::MatrixASymbol,
            level: Level::PORTABLE,
            matrices: take_lines(arena, entries + side * side),
            emissions: take_lines(arena, symbols * side),
            vectors: take_lines(arena, 2 * side),
        })
    }

    /// The most memory that [`Dense::new`] takes for so many states and symbols.
    pub(super) fn reserve(arena: &mut Arena<'a>, states: usize, symbols: usize) {
        let side = states.next_multiple_of(LANES);
        for count in [
            (side * side * symbols).min(MOST_ENTRIES) + side * side,
            symbols * side,
            2 * side,
        ] {
            arena.take_aligned::<f64>(count, CACHE_LINE);
        }
    }

    pub(super) fn fill(mut self, model: &Model<'_>) -> Self {
        let (side, symbols) = (self.side, model.alphabet.count());
        for state in 0..self.states {
            for arc in model.arcs(state) {
                for matrix in [usize::from(arc.symbol), symbols] {
                    self.matrices[matrix * side * side + entry(side, state, arc.target)] +=
                        arc.weight;
                }
            }
        }
        if symbols * side * side > CACHED_ENTRIES {
            let mut forms = [Form::MoveThenEmit, Form::EmitThenMove].into_iter();
            self.form = forms
                .find(|&form| self.factor(form))
                .unwrap_or(Form::MatrixASymbol);
        }
        self.level = Level::detect();
        self
    }

    /// Finds the emissions that `form` implies, and says whether they give back every weight.
    fn factor(&mut self, form: Form) -> bool {
        let side = self.side;
        let (each, sum) = self.matrices.split_at(self.matrices.len() - side * side);
        let rows = each
            .chunks(side * side)
            .zip(self.emissions.chunks_mut(side));
        rows.into_iter().all(|(matrix, emissions)| {
            emissions.iter_mut().enumerate().all(|(state, emission)| {
                let line = (0..side).map(|other| match form {
                    Form::EmitThenMove => entry(side, state, other),
                    _ => entry(side, other, state),
                });
                let mut line = line.filter(|&entry| sum[entry] > 0.0).peekable();
                *emission = line.peek().map_or(0.0, |&entry| matrix[entry] / sum[entry]);
                // A few roundings apart at most; subnormal weights have too few digits to tell.
                line.all(|entry| {
                    !matrix[entry].is_subnormal()
                        && (sum[entry] * *emission - matrix[entry]).abs() <= 4e-15 * matrix[entry]
                })
            })
        })
    }

    /// Whether all of `vector`'s weight is on states that the matrices hold.
    pub(super) fn covers(&self, vector: &[f64]) -> bool {
        vector[self.states..].iter().all(|&value| value == 0.0)
    }

    pub(super) fn feed(&mut self, alphabet: &Alphabet<'_>, run: &[u8], vector: &mut [f64]) {
        let (level, vector) = (self.level, &mut vector[..self.states]);
        // With the side a constant, the smallest matrices' loops unroll completely.
        match self.side {
            LANES => level.run(
                #[inline(always)]
                || self.steps(LANES, alphabet, run, vector),
            ),
            side => level.run(
                #[inline(always)]
                || self.steps(side, alphabet, run, vector),
            ),
        }
    }

    #[inline(always)]
    fn steps(&mut self, side: usize, alphabet: &Alphabet<'_>, run: &[u8], vector: &mut [f64]) {
        let (mut from, mut to) = self.vectors[..2 * side].split_at_mut(side);
        from.fill(0.0);
        from[..vector.len()].copy_from_slice(vector);
        for (step, &code) in run.iter().enumerate() {
            let Some(symbol) = alphabet.symbol(code).map(usize::from) else {
                return vector.fill(0.0);
            };
            let emissions = &self.emissions[symbol * side..][..side];
            let matrix = if self.form == Form::MatrixASymbol {
                symbol
            } else {
                alphabet.count()
            };
            if self.form == Form::EmitThenMove {
                scale(from, emissions);
            }
            multiply(
                &from[..side],
                &self.matrices[matrix * side * side..][..side * side],
                &mut to[..side],
                step % 2 == 1,
            );
            if self.form == Form::MoveThenEmit {
                scale(to, emissions);
            }
            core::mem::swap(&mut from, &mut to);
        }
        vector.copy_from_slice(&from[..vector.len()]);
    }
}

#[inline(always)]
fn scale(vector: &mut [f64], factors: &[f64]) {
    let factors = factors.as_chunks::<LANES>().0;
    for (values, factors) in vector.as_chunks_mut::<LANES>().0.iter_mut().zip(factors) {
        *values = core::array::from_fn(|lane| values[lane] * factors[lane]);
    }
}
