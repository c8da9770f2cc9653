//! The most probable single path.
//!
//! Pointers back are kept for one segment of the text at a time. The vector at the start of each
//! segment is saved, and the segment is run again when the path reaches it, so memory grows as the
//! square root of the length for twice the time.

use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::wide::Wide;
use crate::model::Model;

struct Lattice<'a> {
    /// Symbols in a segment.
    segment: usize,
    saved: &'a mut [Wide],
    /// For each symbol of the segment and each state, the state before it on the best path.
    sources: &'a mut [u32],
    best: &'a mut [Wide],
    spare: &'a mut [Wide],
}

impl<'a> Lattice<'a> {
    fn new(arena: &mut Arena<'a>, model: &Model<'_>, length: usize) -> Self {
        let states = if model.is_deterministic() {
            0
        } else {
            model.states()
        };
        let segment = (2 * length.isqrt() + 2).max(64).min(length).max(1);
        // There are at most a quarter as many segments, and this never falls as the length grows.
        let segments = segment / 4 + 1;
        Lattice {
            segment,
            saved: arena.take_dirty(segments.saturating_mul(states)),
            sources: arena.take_dirty(segment.saturating_mul(states)),
            best: arena.take(states),
            spare: arena.take(states),
        }
    }

    /// Takes `best` through one segment.
    fn run(&mut self, model: &Model<'_>, segment: &[u8]) {
        for (&code, sources) in segment.iter().zip(self.sources.chunks_mut(model.states())) {
            self.spare.fill(Wide::ZERO);
            let symbol = model.alphabet.symbol(code);
            for (state, &reached) in self.best.iter().enumerate() {
                let Some(symbol) = symbol.filter(|_| !reached.is_zero()) else {
                    continue;
                };
                for (target, weight) in model.arcs_on(state, symbol) {
                    if reached * weight > self.spare[target] {
                        (self.spare[target], sources[target]) = (reached * weight, state as u32);
                    }
                }
            }
            core::mem::swap(&mut self.best, &mut self.spare);
        }
    }

    fn search(&mut self, model: &Model<'_>, text: &[u8], path: &mut [u32]) -> Wide {
        let states = model.states();
        self.best
            .iter_mut()
            .zip(model.initial)
            .for_each(|(best, &weight)| *best = weight.into());
        for (index, segment) in text.chunks(self.segment).enumerate() {
            self.saved[index * states..][..states].copy_from_slice(self.best);
            self.run(model, segment);
        }
        let endings = (0..states).map(|state| (state, self.best[state] * model.finals[state]));
        let (mut state, weight) =
            endings.fold((0, Wide::ZERO), |a, b| if b.1 > a.1 { b } else { a });
        if weight.is_zero() || path.is_empty() {
            return weight;
        }
        path[text.len()] = state as u32;
        for (undone, (index, segment)) in text.chunks(self.segment).enumerate().rev().enumerate() {
            if undone > 0 {
                self.best
                    .copy_from_slice(&self.saved[index * states..][..states]);
                self.run(model, segment);
            }
            for step in (0..segment.len()).rev() {
                state = self.sources[step * states + state] as usize;
                path[index * self.segment + step] = state as u32;
            }
        }
        weight
    }
}

/// The weight of a deterministic model's one path.
fn only_path(model: &Model<'_>, text: &[u8], path: &mut [u32]) -> Option<Wide> {
    let mut state = model.start as usize;
    let mut total = Wide::from(model.initial[state]);
    let mut places = path.iter_mut();
    for &code in text {
        places
            .next()
            .into_iter()
            .for_each(|place| *place = state as u32);
        let weight;
        (state, weight) = model.arcs_on(state, model.alphabet.symbol(code)?).next()?;
        total = total * weight;
    }
    places
        .next()
        .into_iter()
        .for_each(|place| *place = state as u32);
    Some(total * model.finals[state])
}

/// The scratch that [`viterbi`] needs for texts up to this length.
pub fn viterbi_size(model: &Model<'_>, length: usize) -> usize {
    Arena::measure(|arena| Lattice::new(arena, model, length))
}

/// The log probability of the best single path that emits `text`, in the model without its epsilon
/// arcs. It takes about twice the time of a pass over `text` and the states.
///
/// Unless `path` is empty, it gets the path's `text.len() + 1` states; they mean nothing when the
/// result is `-inf`. Of equal paths, the one that ends in lower-numbered states wins.
pub fn viterbi(
    model: &Model<'_>,
    text: &[u8],
    scratch: &mut [u8],
    path: &mut [u32],
) -> Result<f64> {
    if (1..=text.len()).contains(&path.len()) {
        return Err(Error::short_output(text.len() + 1));
    }
    let mut arena = Arena::new(scratch);
    let mut lattice = Lattice::new(&mut arena, model, text.len());
    arena.check()?;
    let weight = match model.is_deterministic() {
        true => only_path(model, text, path).unwrap_or(Wide::ZERO),
        false => lattice.search(model, text, path),
    };
    Ok(weight.ln())
}
