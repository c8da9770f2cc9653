//! Tzeng's algorithm for two deterministic models, in nearly linear time.
//!
//! A forward vector is then one state of each model, and it is new to the basis when those states
//! are not yet joined in a union-find structure. That leaves the ratio of their weights to check.
//! Each state has an *ending*: its shortest way to stop, and the first in alphabet order. States
//! with the same strings have the same ending, so its two probabilities test the ratio, and where
//! that test fails, the earlier ending completes a witness.

use super::joint::Joint;
use super::tzeng::{Strings, Tolerance, Verdict};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::solver::Sparse;
use crate::base::wide::Wide;
use crate::model::NO_STATE;

/// The length of the ending of a state that cannot stop.
const NEVER: u32 = u32::MAX;

struct Endings<'a> {
    lengths: &'a mut [u32],
    first_symbols: &'a mut [u8],
    /// 0 for a state that cannot stop.
    weights: &'a mut [Wide],
    queue: &'a mut [u32],
}

impl Endings<'_> {
    /// Breadth first, backwards from the states of one side that can stop at once.
    fn find(&mut self, joint: &Joint<'_>, side: usize, mut arena: Arena<'_>) -> Result<()> {
        let (model, offset) = (joint.models[side], joint.offset(side));
        let incoming = model.matrix().transposed(&mut arena)?;
        let (mut head, mut tail) = (0, 0);
        for (state, &stop) in (offset..).zip(model.finals) {
            (self.lengths[state], self.weights[state]) = (NEVER, stop.into());
            if stop > 0.0 {
                (self.lengths[state], self.queue[tail]) = (0, state as u32);
                tail += 1;
            }
        }
        while head < tail {
            let state = self.queue[head] as usize;
            let length = self.lengths[state];
            if length > 0 {
                self.choose_first_symbol(joint, state);
            }
            let arcs = incoming.first[state - offset]..incoming.first[state - offset + 1];
            for source in arcs.map(|arc| offset + incoming.columns[arc as usize] as usize) {
                if self.lengths[source] == NEVER {
                    (self.lengths[source], self.queue[tail]) = (length + 1, source as u32);
                    tail += 1;
                }
            }
            head += 1;
        }
        Ok(())
    }

    fn choose_first_symbol(&mut self, joint: &Joint<'_>, state: usize) {
        for symbol in joint.symbols() {
            if let Some((target, weight)) = joint.arcs_on(state, symbol).next()
                && self.lengths[target] < self.lengths[state]
            {
                self.first_symbols[state] = symbol;
                self.weights[state] = self.weights[target] * weight;
                return;
            }
        }
    }

    fn length(&self, state: u32) -> u32 {
        *self.lengths.get(state as usize).unwrap_or(&NEVER)
    }

    /// The symbols of a state's ending.
    fn symbols(&self, joint: &Joint<'_>, mut state: usize) -> impl Iterator<Item = u8> {
        core::iter::from_fn(move || {
            let symbol = (self.lengths[state] > 0).then_some(self.first_symbols[state])?;
            state = joint.arcs_on(state, symbol).next()?.0;
            Some(symbol)
        })
    }

    /// Of two states, one of which can stop, the one whose ending comes first.
    fn earlier(&self, joint: &Joint<'_>, [first, second]: [u32; 2]) -> usize {
        let symbols = |state: u32| self.symbols(joint, state as usize);
        let by_length = self.length(first).cmp(&self.length(second));
        let order = by_length.then_with(|| symbols(first).cmp(symbols(second)));
        (if order.is_le() { first } else { second }) as usize
    }
}

struct Space<'a> {
    endings: Endings<'a>,
    strings: Strings<'a>,
    /// The two states that each basis string reaches, and their weights.
    reached: &'a mut [[u32; 2]],
    weights: &'a mut [[Wide; 2]],
    /// The union-find forest.
    parents: &'a mut [u32],
}

fn layout<'a>(arena: &mut Arena<'a>, states: usize) -> Space<'a> {
    Space {
        endings: Endings {
            lengths: arena.take_dirty(states),
            first_symbols: arena.take_dirty(states),
            weights: arena.take_dirty(states),
            queue: arena.take_dirty(states),
        },
        strings: Strings::new(arena, states),
        reached: arena.take_dirty(states),
        weights: arena.take_dirty(states),
        parents: arena.take_dirty(states),
    }
}

pub(super) fn size(joint: &Joint<'_>) -> usize {
    let [first, second] = joint.models;
    Arena::measure(|arena| {
        layout(arena, joint.states());
        let states = first.states().max(second.states());
        Sparse::reserve(arena, states, first.arc_count().max(second.arc_count()));
    })
}

fn root(parents: &mut [u32], mut state: u32) -> u32 {
    while parents[state as usize] != state {
        parents[state as usize] = parents[parents[state as usize] as usize];
        state = parents[state as usize];
    }
    state
}

pub(super) fn run(
    joint: &Joint<'_>,
    tolerance: Tolerance,
    witness: &mut [u8],
    scratch: &mut [u8],
) -> Result<Verdict> {
    let mut arena = Arena::new(scratch);
    let mut space = layout(&mut arena, joint.states());
    arena.check()?;
    space.endings.find(joint, 0, arena.scope())?;
    space.endings.find(joint, 1, arena.scope())?;
    space
        .parents
        .iter_mut()
        .zip(0..)
        .for_each(|(parent, state)| *parent = state);
    let endings = &space.endings;

    let mut tested = 0;
    while let Some(string) = space.strings.candidate(tested, joint) {
        tested += 1;
        let advance = |side: usize| match string {
            None => {
                let start = joint.models[side].start as usize;
                (
                    joint.offset(side) + start,
                    joint.models[side].initial[start].into(),
                )
            }
            Some((parent, symbol)) => {
                let arc = joint
                    .arcs_on(space.reached[parent][side] as usize, symbol)
                    .next();
                let (target, weight) = arc.unwrap_or((NO_STATE as usize, 0.0));
                (target, space.weights[parent][side] * weight)
            }
        };
        let vector = [advance(0), advance(1)];
        let states = vector.map(|(state, _)| state as u32);
        let [first, second] = states.map(|state| endings.length(state));
        if first.min(second) == NEVER {
            continue;
        }
        let length = space.strings.length(string) + first.min(second) as usize;
        let ended = || vector.map(|(state, weight)| weight * endings.weights[state]);
        if first != second || tolerance.tells_apart(ended(), length) {
            let stem = space.strings.spell(string, witness);
            let ending = endings.symbols(joint, endings.earlier(joint, states));
            witness[stem..]
                .iter_mut()
                .zip(ending)
                .for_each(|(place, symbol)| *place = symbol);
            return Ok(Verdict::Differ { length });
        }
        let [first, second] = states.map(|state| root(space.parents, state));
        if first != second {
            space.parents[second as usize] = first;
            space.reached[space.strings.count()] = states;
            space.weights[space.strings.count()] = vector.map(|(_, weight)| weight);
            space.strings.push(string);
        }
    }
    Ok(Verdict::Equal)
}
