//! The table of bounds in its plain form: the least code and memory, and no limit on range.
//!
//! For each position, number of edits left and state, it holds the best completion if every state
//! could choose its own edits. That is exact for a deterministic model, and too high otherwise.
//! Values are keys, rounded up.

use super::checkpoints::{self, Checkpoints};
use super::query::{Query, Shape};
use super::upper_bound::{UpperBound, wanted_symbols};
use super::vector::Entry;
use crate::base::arena::Arena;
use crate::base::number::Paths;
use crate::base::ordered::{self, IMPOSSIBLE, Key};
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;
use crate::base::wide::Wide;
use crate::bounds::completion;
use crate::model::Model;

/// The steps that an arc counts for: its arithmetic is that much slower here.
pub(super) const ARC_STEPS: usize = 8;

/// The memory of a [`Table`].
pub(super) struct Layers<'a> {
    /// By slot, edits left and state. With swaps, a layer has a second half, for prefixes that owe
    /// the input's last symbol in place of its next.
    keys: &'a mut [Key],
    checkpoints: Checkpoints<'a>,
}

impl<'a> Layers<'a> {
    /// The keys in a layer.
    fn size(shape: &Shape) -> usize {
        (shape.levels()).saturating_mul(shape.states << u8::from(shape.swaps))
    }

    /// Takes the minimum, and a share of `spare` bytes more.
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, spare: usize) -> Self {
        let size = Self::size(shape);
        let slots = checkpoints::slots(shape, size.saturating_mul(size_of::<Key>()), spare);
        Layers {
            keys: arena.take_dirty(slots.saturating_mul(size)),
            checkpoints: Checkpoints::new(arena, slots),
        }
    }
}

pub(super) struct Table<'a> {
    query: &'a Query<'a>,
    layers: Layers<'a>,
    current: usize,
}

/// The bound from `state` for strings that start with `symbol`, given the bounds after it.
fn through(model: &Model<'_>, state: usize, symbol: u8, after: &[Key]) -> Wide {
    let mut sum = Wide::ZERO;
    for (target, weight) in model.arcs_on(state, symbol) {
        sum += ordered::least(after[target]) * weight;
    }
    sum
}

pub(super) fn round_up(value: Wide) -> Key {
    ordered::key(value) + Key::from(!value.is_zero())
}

/// The same for any symbol.
pub(super) fn through_any(model: &Model<'_>, state: usize, after: &[Key]) -> Key {
    let after = |target: usize| ordered::least(after[target]);
    round_up(completion::after_one_symbol(
        model,
        Paths::Sum,
        state,
        after,
    ))
}

fn fill(query: &Query<'_>, position: usize, next: &[Key], layer: &mut [Key]) -> usize {
    let (model, shape) = (query.model, &query.shape);
    let half = shape.levels() * shape.states;
    let (swapped, owed) = (query.swapped(position), position.checked_sub(1));
    let owed = owed.and_then(|before| query.swapped(before));
    for cell in 0..half {
        let state = cell % shape.states;
        // Where the rows start for as many edits left, and for one fewer.
        let same = cell - state;
        let fewer = same.checked_sub(if shape.is_free() { 0 } else { shape.states });
        let mut best = IMPOSSIBLE;
        if position == shape.length {
            best = round_up(model.finals[state].into());
        } else if let Some(kept) = query.symbol(position) {
            best = round_up(through(model, state, kept, &next[same..]));
        }
        if let Some(fewer) = fewer {
            if position < shape.length {
                let deleted = if shape.indels {
                    next[fewer + state]
                } else {
                    IMPOSSIBLE
                };
                best = best
                    .max(deleted)
                    .max(through_any(model, state, &next[fewer..]));
            }
            if shape.indels {
                best = best.max(through_any(model, state, &layer[fewer..]));
            }
            if let Some((first, _)) = swapped {
                let owing = &next[half + fewer..];
                best = best.max(round_up(through(model, state, first, owing)));
            }
        }
        if let Some((_, second)) = owed {
            layer[half + cell] = round_up(through(model, state, second, &next[same..]));
        }
        layer[cell] = best;
    }
    let arcs = (model.arc_count() << u8::from(shape.indels)) + shape.states;
    (ARC_STEPS * arcs).saturating_mul(shape.levels())
}

impl<'a> Table<'a> {
    pub(super) fn new(query: &'a Query<'a>, layers: Layers<'a>) -> Self {
        Table {
            query,
            layers,
            current: 0,
        }
    }

    fn row(&self, left: usize) -> &[Key] {
        let (levels, states) = (self.query.shape.levels(), self.query.shape.states);
        let layer = self.current * Layers::size(&self.query.shape);
        &self.layers.keys[layer + left.min(levels - 1) * states..]
    }
}

impl UpperBound for Table<'_> {
    fn seek(&mut self, position: usize, budget: &mut Budget) -> Attempt {
        let (query, Layers { keys, checkpoints }) = (self.query, &mut self.layers);
        let mut fill = |position, from, to| {
            let (next, layer) = checkpoints::pair(keys, Layers::size(&query.shape), from, to);
            fill(query, position, next, layer)
        };
        self.current = checkpoints.seek((position, query.shape.length), budget, &mut fill)?;
        Ok(())
    }

    fn bound(&self, vector: &[Entry], left: usize) -> Key {
        let (row, mut sum) = (self.row(left), Wide::ZERO);
        for entry in vector {
            sum += entry.weight * ordered::least(row[entry.state()]);
        }
        ordered::key(sum)
    }

    fn bound_children(
        &mut self,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize {
        let (model, row, mut steps) = (self.query.model, self.row(left), 0);
        for symbol in wanted_symbols(only, keys) {
            let mut sum = Wide::ZERO;
            for entry in vector {
                sum += entry.weight * through(model, entry.state(), symbol as u8, row);
                steps += 1 + model.cell_range(entry.state(), symbol as u8).len();
            }
            keys[symbol] = ordered::key(sum);
        }
        ARC_STEPS * steps
    }

    fn bound_swap(&self, vector: &[Entry], left: usize, first: u8) -> Key {
        let (model, shape) = (self.query.model, &self.query.shape);
        let (owing, mut sum) = (&self.row(left)[shape.levels() * shape.states..], Wide::ZERO);
        for entry in vector {
            sum += entry.weight * through(model, entry.state(), first, owing);
        }
        ordered::key(sum)
    }

    fn is_alive(&self, state: usize, left: usize) -> bool {
        self.row(left)[state] != IMPOSSIBLE
    }
}
