//! Two models side by side, and forward vectors over the states of both.
//!
//! Vectors are sparse, so a deterministic model costs one entry, and their weights are [`Wide`],
//! so a probability is 0 only when it truly is.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::number::Paths;
use crate::base::proof::Budget;
use crate::base::shortage::{Attempt, require_room};
use crate::base::wide::Wide;
use crate::combine::symbol_map::SymbolMap;
use crate::forward::Accumulator;
use crate::model::Model;

/// The second model's states are numbered after the first's. Symbols are the first's.
pub(super) struct Joint<'m> {
    pub(super) models: [&'m Model<'m>; 2],
    pub(super) map: SymbolMap,
}

impl<'m> Joint<'m> {
    pub(super) fn new(first: &'m Model<'m>, second: &'m Model<'m>) -> Result<Self> {
        Ok(Joint {
            models: [first, second],
            map: SymbolMap::new(&first.alphabet, &second.alphabet)?,
        })
    }

    pub(super) fn states(&self) -> usize {
        self.models[0].states() + self.models[1].states()
    }

    pub(super) fn symbols(&self) -> Range<u8> {
        0..self.models[0].alphabet.count() as u8
    }

    pub(super) fn is_deterministic(&self) -> bool {
        self.models.iter().all(|model| model.is_deterministic())
    }

    /// The joint number of state 0 of one side.
    pub(super) fn offset(&self, side: usize) -> usize {
        side * self.models[0].states()
    }

    /// The side that a state is on, and its number there.
    pub(super) fn split(&self, state: usize) -> (usize, usize) {
        let side = usize::from(state >= self.models[0].states());
        (side, state - self.offset(side))
    }

    pub(super) fn stop(&self, state: usize) -> f64 {
        let (side, state) = self.split(state);
        self.models[side].finals[state]
    }

    pub(super) fn arcs_on(&self, state: usize, symbol: u8) -> impl Iterator<Item = (usize, f64)> {
        let (side, state) = self.split(state);
        let symbol = if side == 0 {
            symbol
        } else {
            self.map.get(symbol)
        };
        let offset = self.offset(side);
        let arcs = self.models[side].arcs_on(state, symbol);
        arcs.map(move |(target, weight)| (offset + target, weight))
    }
}

/// A forward vector: a range of the entries of [`Vectors`].
pub(super) type Vector = Range<usize>;

/// Room for forward vectors, laid end to end by the caller.
pub(super) struct Vectors<'a> {
    sums: Accumulator<'a>,
    states: &'a mut [u32],
    weights: &'a mut [Wide],
}

impl<'a> Vectors<'a> {
    /// The bytes that each entry takes.
    pub(super) const ENTRY_SIZE: usize = size_of::<u32>() + size_of::<Wide>();

    /// `entries` must be at least `states`.
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, entries: usize) -> Self {
        Vectors {
            sums: Accumulator::new(arena, states),
            states: arena.take_dirty(entries),
            weights: arena.take_dirty(entries),
        }
    }

    /// Writes the initial vector at the very start.
    pub(super) fn start(&mut self, joint: &Joint<'_>, budget: &mut Budget) -> Vector {
        let mut end = 0;
        let initial = joint.models.iter().flat_map(|model| model.initial);
        for (state, &weight) in initial.enumerate().filter(|(_, weight)| **weight > 0.0) {
            (self.states[end], self.weights[end]) = (state as u32, weight.into());
            end += 1;
        }
        budget.spend(end);
        0..end
    }

    /// Writes the vector that `symbol` makes of `from`, starting at entry `at`, clear of `from`.
    /// There must be room there for an entry for every state.
    pub(super) fn step(
        &mut self,
        joint: &Joint<'_>,
        from: Vector,
        symbol: u8,
        at: usize,
        budget: &mut Budget,
    ) -> Attempt<Vector> {
        require_room(self.states.len() - at >= self.sums.states())?;
        let (mut end, mut steps) = (at, 1 + from.len());
        for entry in from {
            let arcs = joint.arcs_on(self.states[entry] as usize, symbol);
            steps += (self.sums).spread(self.weights[entry], arcs, Paths::Sum, |target, is_new| {
                if is_new {
                    self.states[end] = target as u32;
                    end += 1;
                }
            });
        }
        for entry in at..end {
            self.weights[entry] = self.sums.take::<Wide>(self.states[entry] as usize, 0);
        }
        self.sums.debug_assert_clear();
        budget.spend(steps);
        Ok(at..end)
    }

    pub(super) fn entries(&self, vector: Vector) -> impl Iterator<Item = (usize, Wide)> + Clone {
        vector.map(|entry| (self.states[entry] as usize, self.weights[entry]))
    }

    /// For each model, the sum of its entries, each times the `value` of its state.
    pub(super) fn dot(
        &self,
        joint: &Joint<'_>,
        vector: Vector,
        value: impl Fn(usize) -> Wide,
    ) -> [Wide; 2] {
        let mut sums = [Wide::ZERO; 2];
        for (state, weight) in self.entries(vector) {
            sums[joint.split(state).0] += weight * value(state);
        }
        sums
    }

    /// Each model's probability of the string that led to `vector`.
    pub(super) fn probabilities(&self, joint: &Joint<'_>, vector: Vector) -> [Wide; 2] {
        self.dot(joint, vector, |state| joint.stop(state).into())
    }
}

/// `ln(first / second)`: 0 when both are 0, and infinite when one is.
pub(super) fn log_ratio([first, second]: [Wide; 2]) -> f64 {
    match (first.is_zero(), second.is_zero()) {
        (true, true) => 0.0,
        (false, true) => f64::INFINITY,
        _ => (first / second).ln(),
    }
}
