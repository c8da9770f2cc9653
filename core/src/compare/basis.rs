//! Tzeng's algorithm for any two models, by sparse Gaussian elimination.
//!
//! What is left of an entry after elimination is judged against the terms that went into that
//! entry, not against the whole vector. A state that is reached with very little weight therefore
//! still counts as a new direction.

use super::joint::{Joint, Vectors};
use super::tzeng::{Strings, Tolerance, Verdict};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::proof::Budget;
use crate::base::shortage::{Attempt, Shortage};
use crate::base::wide::Wide;

/// A remainder below this fraction of its terms is rounding error.
const NOISE: f64 = 1e-11;

/// What is left of one entry of the vector being reduced, and the size of its terms.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Remainder {
    left: f64,
    terms: f64,
}

/// Invariant: a row's first entry is its pivot, which is 1, and is 0 in every later row.
struct Echelon<'a> {
    /// Where each row starts, and then where the last one ends.
    first: &'a mut [usize],
    rank: usize,
    states: &'a mut [u32],
    values: &'a mut [f64],
    /// By state.
    remainder: &'a mut [Remainder],
}

impl Echelon<'_> {
    const ENTRY_SIZE: usize = size_of::<u32>() + size_of::<f64>();

    /// Adds `vector` if the rows do not span it, and says whether it did. `None` if out of room.
    fn add(
        &mut self,
        vector: impl Iterator<Item = (usize, Wide)> + Clone,
        budget: &mut Budget,
    ) -> Attempt<bool> {
        let Some(scale) = vector.clone().map(|(_, weight)| weight.exponent()).max() else {
            return Ok(false);
        };
        bytemuck::fill_zeroes(self.remainder);
        for (state, weight) in vector {
            let left = weight.over_power_of_two(scale).max(f64::MIN_POSITIVE);
            self.remainder[state] = Remainder { left, terms: left };
        }
        for bounds in self.first[..=self.rank].windows(2) {
            let (states, values) = (
                &self.states[bounds[0]..bounds[1]],
                &self.values[bounds[0]..],
            );
            let factor = self.remainder[states[0] as usize].left;
            if factor != 0.0 {
                for (&state, value) in states.iter().zip(values) {
                    let Remainder { left, terms } = &mut self.remainder[state as usize];
                    *left -= factor * value;
                    *terms += (factor * value).abs();
                }
                budget.spend(states.len());
            }
        }
        budget.spend(self.remainder.len() + self.rank);

        let (start, mut end) = (self.first[self.rank], self.first[self.rank]);
        for (state, &Remainder { left, terms }) in self.remainder.iter().enumerate() {
            if left.abs() > NOISE * terms {
                *self.states.get_mut(end).ok_or(Shortage::Memory)? = state as u32;
                self.values[end] = left;
                if left.abs() > self.values[start].abs() {
                    self.states.swap(start, end);
                    self.values.swap(start, end);
                }
                end += 1;
            }
        }
        if end > start {
            let pivot = self.values[start];
            self.values[start..end]
                .iter_mut()
                .for_each(|value| *value /= pivot);
            debug_assert!(self.values[start] == 1.0);
            self.rank += 1;
            self.first[self.rank] = end;
        }
        Ok(end > start)
    }
}

struct Space<'a> {
    strings: Strings<'a>,
    /// Where each basis string's vector starts, and then where the last one ends.
    first_entry: &'a mut [usize],
    vectors: Vectors<'a>,
    echelon: Echelon<'a>,
}

/// `entries` is the room for vectors and rows, beyond that for one vector.
fn layout<'a>(arena: &mut Arena<'a>, states: usize, entries: usize) -> Space<'a> {
    Space {
        strings: Strings::new(arena, states),
        first_entry: arena.take(states + 1),
        vectors: Vectors::new(arena, states, entries.saturating_add(states)),
        echelon: Echelon {
            first: arena.take(states + 1),
            rank: 0,
            states: arena.take_dirty(entries),
            values: arena.take_dirty(entries),
            remainder: arena.take_dirty(states),
        },
    }
}

/// Even, so that no slice of them needs padding.
fn most_entries(states: usize) -> usize {
    states.saturating_mul(states + 1)
}

pub(super) fn size(joint: &Joint<'_>) -> usize {
    Arena::measure(|arena| layout(arena, joint.states(), most_entries(joint.states())))
}

/// Gives the verdict, and scratch that reaches it, at most one vector above the least. A witness is a shortest one.
pub(super) fn run(
    joint: &Joint<'_>,
    tolerance: Tolerance,
    mut budget: Budget,
    witness: &mut [u8],
    scratch: &mut [u8],
) -> Result<(Verdict, usize)> {
    let states = joint.states();
    let spare = scratch
        .len()
        .saturating_sub(Arena::measure(|arena| layout(arena, states, 0)));
    let entries = spare / (2 * (Vectors::ENTRY_SIZE + Echelon::ENTRY_SIZE)) * 2;
    let mut arena = Arena::new(scratch);
    let mut space = layout(&mut arena, states, entries.min(most_entries(states)));
    let too_small = Error::too_small(size(joint));
    arena.check().or(Err(too_small))?;

    let mut tested = 0;
    let verdict = loop {
        let Some(string) = space.strings.candidate(tested, joint) else {
            break Verdict::Equal;
        };
        if budget.is_spent() {
            break Verdict::Undecided;
        }
        let vector = match string {
            None => space.vectors.start(joint, &mut budget),
            Some((parent, symbol)) => {
                let from = space.first_entry[parent]..space.first_entry[parent + 1];
                let at = space.first_entry[space.strings.count()];
                space
                    .vectors
                    .step(joint, from, symbol, at, &mut budget)
                    .or(Err(too_small))?
            }
        };
        let probabilities = space.vectors.probabilities(joint, vector.clone());
        if tolerance.tells_apart(probabilities, space.strings.length(string)) {
            let length = space.strings.spell(string, witness);
            break Verdict::Differ { length };
        }
        let entries = space.vectors.entries(vector.clone());
        if space.echelon.rank < states
            && space.echelon.add(entries, &mut budget).or(Err(too_small))?
        {
            space.strings.push(string);
            space.first_entry[space.strings.count()] = vector.end;
        }
        tested += 1;
    };
    let in_vectors = space.first_entry[space.strings.count()];
    let used = in_vectors.max(space.echelon.first[space.echelon.rank]);
    let least = Arena::measure(|arena| layout(arena, states, used.next_multiple_of(2)));
    Ok((verdict, least))
}
