//! A lattice as a [`Prefix`]: a stack of sparse forward vectors, one for each symbol written.
//!
//! A vector includes every state that silent arcs lead on to. They only lead to the next layer, so
//! one pass over the layers in order follows them all.

use core::ops::Range;

use super::SILENT;
use super::completions::CompletionBounds;
use super::lattice::Lattice;
use crate::base::arena::Arena;
use crate::base::number::Paths;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::combine::mass::Masses;
use crate::consensus::{Prefix, Spare};
use crate::model::NO_STATE;

/// The steps charged for an arc, whose arithmetic is on wide numbers.
const STEPS_AN_ARC: usize = 4;

/// The vector being made. Invariant: it is empty between calls.
struct Pending<'a> {
    /// By state.
    weights: &'a mut [Wide],
    /// Linked lists of the states that have a weight, one a layer.
    first: &'a mut [u32],
    next: &'a mut [u32],
    /// The layers whose lists may not be empty.
    layers: Range<usize>,
}

/// The memory of a [`Forward`].
pub(super) struct Vectors<'a> {
    pending: Pending<'a>,
    /// The vectors' entries, end to end, and where each vector ends.
    weights: &'a mut [Wide],
    states: &'a mut [u32],
    ends: &'a mut [u32],
}

impl<'a> Vectors<'a> {
    /// `entries` is the least room, and is at least `states`.
    pub(super) fn new(
        arena: &mut Arena<'a>,
        states: usize,
        layers: usize,
        entries: usize,
        spare: Spare,
    ) -> Self {
        let entries = spare.items(entries, Spare::MACHINE, size_of::<Wide>() + 8);
        Vectors {
            pending: Pending {
                weights: arena.take(states),
                first: arena.take_dirty(layers),
                next: arena.take_dirty(states),
                layers: 0..0,
            },
            weights: arena.take_dirty(entries),
            states: arena.take_dirty(entries),
            ends: arena.take_dirty(entries),
        }
    }
}

/// Weights come out divided by the lattice's total, which must not be 0.
pub(super) struct Forward<'a> {
    lattice: &'a Lattice<'a>,
    masses: Masses<'a>,
    paths: Paths,
    /// No vector holds a state whose bound is 0.
    completions: CompletionBounds<'a>,
    vectors: Vectors<'a>,
    length: usize,
}

impl<'a> Forward<'a> {
    /// Starts out weighing best paths.
    pub(super) fn new(
        lattice: &'a Lattice<'a>,
        masses: Masses<'a>,
        completions: CompletionBounds<'a>,
        vectors: Vectors<'a>,
    ) -> Self {
        vectors.pending.first.fill(NO_STATE);
        let mut forward = Forward {
            lattice,
            masses,
            paths: Paths::Best,
            completions,
            vectors,
            length: 0,
        };
        forward.start();
        forward
    }

    fn start(&mut self) {
        debug_assert!(self.vectors.pending.layers.is_empty());
        self.completions
            .fill(self.lattice, self.masses.of_state, self.paths);
        for state in self.lattice.graph.starts() {
            self.add(
                state,
                Wide::from(self.lattice.graph.initial[state]) / self.masses.total,
            );
        }
        self.vectors.ends[0] = self.close(0, &mut Budget::new(0)) as u32;
    }

    fn add(&mut self, state: usize, weight: Wide) {
        if self.completions.bounds[state].is_zero() {
            return;
        }
        let Pending {
            weights,
            first,
            next,
            layers,
        } = &mut self.vectors.pending;
        if weights[state].is_zero() {
            let layer = self.lattice.position(state);
            next[state] = core::mem::replace(&mut first[layer], state as u32);
            *layers = match Range::is_empty(layers) {
                true => layer..layer + 1,
                false => layers.start.min(layer)..layers.end.max(layer + 1),
            };
        }
        weights[state] = self.paths.join(weights[state], weight);
    }

    /// Follows silent arcs from the pending vector, and moves it to the entries from `end` on.
    /// Returns where it ends, which is past the room if it does not fit.
    fn close(&mut self, mut end: usize, budget: &mut Budget) -> usize {
        while let Some(layer) = self.vectors.pending.layers.next() {
            let mut link = core::mem::replace(&mut self.vectors.pending.first[layer], NO_STATE);
            while link != NO_STATE {
                let state = link as usize;
                let weight =
                    core::mem::replace(&mut self.vectors.pending.weights[state], Wide::ZERO);
                if end < self.vectors.weights.len() {
                    (self.vectors.states[end], self.vectors.weights[end]) = (link, weight);
                }
                self.follow(state, weight, SILENT, budget);
                (link, end) = (self.vectors.pending.next[state], end + 1);
            }
        }
        end
    }

    fn follow(&mut self, state: usize, before: Wide, symbol: u8, budget: &mut Budget) {
        let graph = &self.lattice.graph;
        budget.spend(STEPS_AN_ARC + graph.row(state).len());
        for (_, target, weight) in graph.arcs(state).filter(|arc| arc.0 == symbol) {
            self.add(target, before * weight);
        }
    }

    /// The places of the last vector's entries.
    fn entries(&self) -> Range<usize> {
        let ends = &self.vectors.ends[..=self.length];
        ends.iter().rev().nth(1).map_or(0, |&end| end as usize)..ends[self.length] as usize
    }

    fn entry(&self, place: usize) -> (usize, Wide) {
        (
            self.vectors.states[place] as usize,
            self.vectors.weights[place],
        )
    }
}

impl Prefix for Forward<'_> {
    fn length(&self) -> usize {
        self.length
    }

    fn truncate(&mut self, length: usize) {
        self.length = length;
    }

    fn sum_paths(&mut self) {
        (self.paths, self.length) = (Paths::Sum, 0);
        self.start();
    }

    fn push(&mut self, symbol: u8, budget: &mut Budget) -> bool {
        for place in self.entries() {
            let (state, weight) = self.entry(place);
            self.follow(state, weight, symbol, budget);
        }
        let end = self.close(self.entries().end, budget);
        let Some(end) = u32::try_from(end)
            .ok()
            .filter(|_| end <= self.vectors.weights.len())
        else {
            return false;
        };
        self.length += 1;
        self.vectors.ends[self.length] = end;
        true
    }

    fn probability(&self) -> Wide {
        let entries = self.entries().map(|place| self.entry(place));
        entries
            .map(|(state, weight)| weight * self.lattice.graph.finals[state])
            .fold(Wide::ZERO, |a, b| self.paths.join(a, b))
    }

    fn bound_children(&mut self, bounds: &mut [Wide], budget: &mut Budget) {
        bounds.fill(Wide::ZERO);
        for (state, before) in self.entries().map(|place| self.entry(place)) {
            budget.spend((self.lattice.graph.row(state).len() + 1) * STEPS_AN_ARC);
            for (symbol, target, weight) in self.lattice.graph.arcs(state) {
                if let Some(bound) = bounds.get_mut(usize::from(symbol)) {
                    *bound = self
                        .paths
                        .join(*bound, before * self.completions.bounds[target] * weight);
                }
            }
        }
    }
}
