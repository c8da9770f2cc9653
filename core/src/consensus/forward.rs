//! An automaton as a [`Prefix`]: a stack of sparse forward vectors, one for each symbol read.

use core::ops::Range;

use super::Options;
use super::outlook::Outlook;
use super::room::Spare;
use super::search::{Paths, Prefix};
use crate::base::arena::Arena;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::model::Model;

/// The steps charged for an arc, whose arithmetic is on wide numbers.
const STEPS_AN_ARC: usize = 4;

/// The memory of a [`Forward`].
pub(super) struct Vectors<'a> {
    outlook: Outlook<'a>,
    /// The vectors' entries, end to end. An entry is kept only if its state can finish.
    weights: &'a mut [Wide],
    states: &'a mut [u32],
    /// Where each vector ends.
    ends: &'a mut [u32],
    /// By state. All 0 between calls.
    sums: &'a mut [Wide],
    touched: &'a mut [u32],
}

impl<'a> Vectors<'a> {
    /// `width` is the most states that a vector can hold.
    pub(super) fn new(
        arena: &mut Arena<'a>,
        states: usize,
        width: usize,
        options: &Options,
        spare: Spare,
    ) -> Self {
        let usual = options.usual_length().saturating_mul(width.min(64));
        let least = usual.saturating_add(width.saturating_mul(2));
        let entries = spare.items(least, Spare::MACHINE, size_of::<Wide>() + 8);
        Vectors {
            outlook: Outlook::new(arena, states, options),
            weights: arena.take_dirty(entries),
            states: arena.take_dirty(entries),
            ends: arena.take_dirty(entries),
            sums: arena.take(states),
            touched: arena.take_dirty(states),
        }
    }
}

pub(super) struct Forward<'m, 'a> {
    model: &'m Model<'m>,
    paths: Paths,
    vectors: Vectors<'a>,
    length: usize,
}

impl<'m, 'a> Forward<'m, 'a> {
    pub(super) fn new(model: &'m Model<'m>, mut vectors: Vectors<'a>, paths: Paths) -> Self {
        let mut end = 0;
        for (state, &weight) in model.initial.iter().enumerate().filter(|(_, w)| **w > 0.0) {
            (vectors.states[end], vectors.weights[end]) = (state as u32, weight.into());
            end += 1;
        }
        vectors.ends[0] = end as u32;
        vectors.outlook.fill(model, paths);
        Forward {
            model,
            paths,
            vectors,
            length: 0,
        }
    }

    /// The places of the last vector's entries.
    fn entries(&self) -> Range<usize> {
        let ends = &self.vectors.ends;
        let start = self.length.checked_sub(1).map_or(0, |before| ends[before]);
        start as usize..ends[self.length] as usize
    }
}

impl Prefix for Forward<'_, '_> {
    fn length(&self) -> usize {
        self.length
    }

    fn truncate(&mut self, length: usize) {
        self.length = length;
    }

    fn sum_paths(&mut self) {
        (self.paths, self.length) = (Paths::Sum, 0);
        if !self.model.is_deterministic() {
            self.vectors.outlook.fill(self.model, Paths::Sum);
        }
    }

    fn push(&mut self, symbol: u8, budget: &mut Budget) -> bool {
        let entries = self.entries();
        let Vectors {
            outlook,
            weights,
            states,
            ends,
            sums,
            touched,
        } = &mut self.vectors;
        let (mut count, mut visits) = (0, 4 + entries.len());
        for entry in entries.clone() {
            for (target, weight) in self.model.arcs_on(states[entry] as usize, symbol) {
                if sums[target].is_zero() {
                    touched[count] = target as u32;
                    count += 1;
                }
                sums[target] = self.paths.join(sums[target], weights[entry] * weight);
                visits += 1;
            }
        }
        budget.spend(visits * STEPS_AN_ARC);

        let (ahead, mut end) = (outlook.row(self.length + 1), entries.end);
        for &state in &touched[..count] {
            let weight = core::mem::replace(&mut sums[state as usize], Wide::ZERO);
            if !ahead[state as usize].is_zero() {
                if end < weights.len() {
                    (states[end], weights[end]) = (state, weight);
                }
                end += 1;
            }
        }
        let fits = end <= weights.len() && end <= u32::MAX as usize;
        if fits {
            self.length += 1;
            ends[self.length] = end as u32;
        }
        fits
    }

    fn probability(&self) -> Wide {
        self.entries().fold(Wide::ZERO, |total, entry| {
            let stop = self.model.finals[self.vectors.states[entry] as usize];
            self.paths.join(total, self.vectors.weights[entry] * stop)
        })
    }

    fn bound_children(&mut self, bounds: &mut [Wide], budget: &mut Budget) {
        let (model, ahead) = (self.model, self.vectors.outlook.row(self.length + 1));
        bounds.fill(Wide::ZERO);
        for entry in self.entries() {
            let arcs = model.arc_range(self.vectors.states[entry] as usize);
            budget.spend((arcs.len() + 1) * STEPS_AN_ARC);
            for arc in arcs {
                let onward = ahead[model.targets[arc] as usize] * model.weights[arc];
                let bound = &mut bounds[usize::from(model.symbols[arc])];
                *bound = self
                    .paths
                    .join(*bound, self.vectors.weights[entry] * onward);
            }
        }
    }
}
