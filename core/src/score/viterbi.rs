//! The most probable single path.
//!
//! Pointers back are kept for one segment of the text at a time. The vector at the start of each
//! segment is saved, and the segment is run again when the path reaches it, so memory grows as the
//! square root of the length for twice the time. A step visits only the states that are reached.

use core::mem::{replace, swap, take};

use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::wide::Wide;
use crate::model::Model;

/// The weight of the best path to each state, and a list of the states that have one.
struct Frontier<'a> {
    weights: &'a mut [Wide],
    reached: &'a mut [u32],
    count: usize,
}

impl<'a> Frontier<'a> {
    fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Frontier {
            weights: arena.take(states),
            reached: arena.take_dirty(states),
            count: 0,
        }
    }

    fn load(&mut self, weights: impl Iterator<Item = Wide>) {
        self.count = 0;
        for ((own, weight), state) in self.weights.iter_mut().zip(weights).zip(0..) {
            *own = weight;
            if !weight.is_zero() {
                (self.reached[self.count], self.count) = (state, self.count + 1);
            }
        }
    }
}

struct Lattice<'a> {
    /// Symbols in a segment.
    segment: usize,
    /// The weights before each segment but the first.
    saved: &'a mut [Wide],
    /// For each symbol of the segment and each state, the state before it on the best path.
    sources: &'a mut [u32],
    best: Frontier<'a>,
    /// Empty between steps.
    spare: Frontier<'a>,
}

impl<'a> Lattice<'a> {
    fn new(arena: &mut Arena<'a>, model: &Model<'_>, length: usize) -> Self {
        let states = if model.is_deterministic() {
            0
        } else {
            model.states()
        };
        let segment = (2 * length.isqrt() + 2).max(64).min(length).max(1);
        // At most a quarter as many segments follow the first, and this never falls as the length grows.
        let later = segment / 4;
        Lattice {
            segment,
            saved: arena.take_dirty(later.saturating_mul(states)),
            sources: arena.take_dirty(segment.saturating_mul(states)),
            best: Frontier::new(arena, states),
            spare: Frontier::new(arena, states),
        }
    }

    /// Takes `best` through one segment.
    fn run(&mut self, model: &Model<'_>, segment: &[u8]) {
        let Lattice { best, spare, .. } = self;
        for (&code, sources) in segment.iter().zip(self.sources.chunks_mut(model.states())) {
            let symbol = model.alphabet.symbol(code);
            for &state in &best.reached[..take(&mut best.count)] {
                let reached = replace(&mut best.weights[state as usize], Wide::ZERO);
                let Some(symbol) = symbol else {
                    continue;
                };
                for (target, weight) in model.arcs_on(state as usize, symbol) {
                    let (weight, rival) = (reached * weight, spare.weights[target]);
                    if weight < rival || weight.is_zero() {
                        continue;
                    }
                    if rival.is_zero() {
                        (spare.reached[spare.count], spare.count) =
                            (target as u32, spare.count + 1);
                    }
                    if weight > rival || state < sources[target] {
                        (spare.weights[target], sources[target]) = (weight, state);
                    }
                }
            }
            swap(best, spare);
        }
    }

    /// Sets `best` to what it was before the segment `index`.
    fn rewind(&mut self, model: &Model<'_>, index: usize) {
        match index.checked_sub(1) {
            None => self
                .best
                .load(model.initial.iter().map(|&weight| weight.into())),
            Some(place) => self
                .best
                .load(self.saved[place * model.states()..].iter().copied()),
        }
    }

    fn search(&mut self, model: &Model<'_>, text: &[u8], path: &mut [u32]) -> Wide {
        let states = model.states();
        self.rewind(model, 0);
        for (index, segment) in text.chunks(self.segment).enumerate() {
            if index > 0 {
                self.saved[(index - 1) * states..][..states].copy_from_slice(self.best.weights);
            }
            self.run(model, segment);
        }
        let (mut state, mut weight) = (0, Wide::ZERO);
        for last in self.best.reached[..self.best.count]
            .iter()
            .map(|&last| last as usize)
        {
            let ending = self.best.weights[last] * model.finals[last];
            if ending > weight || ending >= weight && last < state {
                (state, weight) = (last, ending);
            }
        }
        if weight.is_zero() || path.is_empty() {
            return weight;
        }
        path[text.len()] = state as u32;
        for (undone, (index, segment)) in text.chunks(self.segment).enumerate().rev().enumerate() {
            if undone > 0 {
                self.rewind(model, index);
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
/// arcs. It makes about two passes over `text` and the states that it reaches, and clears a
/// vector of all the states for each segment.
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
