//! An automaton as a [`Prefix`]: a stack of sparse forward vectors, one for each symbol read.

use core::ops::Range;

use super::Options;
use super::completions::CompletionBounds;
use super::dominance::DominanceCache;
use super::memory::Spare;
use super::search::Prefix;
use crate::base::arena::Arena;
use crate::base::number::{Number, Paths};
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::forward::Accumulator;
use crate::model::Model;

/// The memory of a [`Forward`].
pub(super) struct Vectors<'a> {
    completions: CompletionBounds<'a>,
    dominance: DominanceCache<'a>,
    /// The vectors' entries, end to end. An entry is kept only if its state can finish.
    weights: &'a mut [Wide],
    states: &'a mut [u32],
    /// Where each vector ends.
    ends: &'a mut [u32],
    sums: Accumulator<'a>,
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
        let entries = spare.items(least, Spare::MACHINE / 2, size_of::<Wide>() + 8);
        Vectors {
            completions: CompletionBounds::new(arena, states, options),
            dominance: DominanceCache::new(arena, states, spare.items(0, Spare::MACHINE / 2, 16)),
            weights: arena.take_dirty(entries),
            states: arena.take_dirty(entries),
            ends: arena.take_dirty(entries),
            sums: Accumulator::new(arena, states),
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
        vectors.completions.fill(model, paths);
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

    /// An exponent under which the last vector and the arcs can be multiplied as plain numbers.
    fn common_exponent(&self) -> Option<i64> {
        let weights = &self.vectors.weights[self.entries()];
        let exponent = weights.first()?.exponent();
        let plain = f64::holds(self.model.least_weight.into(), 0)
            && weights.iter().all(|&weight| f64::holds(weight, exponent));
        plain.then_some(exponent)
    }

    /// Appends as much as fits of the vector after `symbol`, and gives where all of it would end.
    fn step<N: Number>(&mut self, symbol: u8, exponent: i64, budget: &mut Budget) -> usize {
        let entries = self.entries();
        let mut end = entries.end;
        let Vectors {
            completions,
            weights,
            states,
            sums,
            touched,
            ..
        } = &mut self.vectors;
        let (mut count, mut visits) = (0, 4 + 4 * entries.len());
        for entry in entries {
            let weight = N::narrow(weights[entry], exponent);
            let arcs = self.model.arcs_on(states[entry] as usize, symbol);
            visits += sums.spread(weight, arcs, self.paths, |target, is_new| {
                if is_new {
                    touched[count] = target as u32;
                    count += 1;
                }
            });
        }
        budget.spend(visits * N::STEPS);
        let ahead = completions.row(self.length + 1);
        for &state in &touched[..count] {
            let weight = sums.take::<N>(state as usize, exponent);
            if !ahead[state as usize].is_zero() {
                if end < weights.len() {
                    (states[end], weights[end]) = (state, weight);
                }
                end += 1;
            }
        }
        sums.debug_assert_clear();
        end
    }

    /// Fills `bounds`, unless the bounds span more than `N` holds.
    fn look_ahead<N: Number>(
        &self,
        exponent: i64,
        bounds: &mut [Wide],
        budget: &mut Budget,
    ) -> Option<()> {
        let (model, ahead) = (self.model, self.vectors.completions.row(self.length + 1));
        let mut ahead_exponent = None;
        bounds.fill(Wide::ZERO);
        for entry in self.entries() {
            let weight = N::narrow(self.vectors.weights[entry], exponent);
            let arcs = model.arc_range(self.vectors.states[entry] as usize);
            budget.spend((arcs.len() + 4) * N::STEPS);
            for arc in arcs {
                let after = ahead[model.targets[arc] as usize];
                if !after.is_zero() {
                    let scale = *ahead_exponent.get_or_insert(after.exponent());
                    N::holds(after, scale).then_some(())?;
                    let bound = N::cell(&mut bounds[usize::from(model.symbols[arc])]);
                    *bound = self.paths.join(
                        *bound,
                        weight * (N::narrow(after, scale) * N::from(model.weights[arc])),
                    );
                }
            }
        }
        let exponent = exponent + ahead_exponent.unwrap_or(0);
        bounds
            .iter_mut()
            .for_each(|bound| N::widen(bound, exponent));
        Some(())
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
            self.vectors.completions.fill(self.model, Paths::Sum);
            self.vectors.dominance.start();
        }
    }

    fn push(&mut self, symbol: u8, budget: &mut Budget) -> bool {
        let end = match self.common_exponent() {
            Some(exponent) => self.step::<f64>(symbol, exponent, budget),
            None => self.step::<Wide>(symbol, 0, budget),
        };
        let fits = end <= self.vectors.weights.len() && end <= u32::MAX as usize;
        if fits {
            self.length += 1;
            self.vectors.ends[self.length] = end as u32;
        }
        fits
    }

    fn is_dominated(&mut self, last: u8, top: usize, budget: &mut Budget) -> bool {
        let (entries, class) = (self.entries(), self.vectors.completions.class(self.length));
        let vector = (
            &self.vectors.states[entries.clone()],
            &self.vectors.weights[entries],
        );
        self.vectors
            .dominance
            .dominates(class, last, vector, top, budget)
    }

    fn probability(&self) -> Wide {
        self.entries().fold(Wide::ZERO, |total, entry| {
            let stop = self.model.finals[self.vectors.states[entry] as usize];
            self.paths.join(total, self.vectors.weights[entry] * stop)
        })
    }

    fn bound_children(&mut self, bounds: &mut [Wide], budget: &mut Budget) {
        let plain = self
            .common_exponent()
            .and_then(|exponent| self.look_ahead::<f64>(exponent, bounds, budget));
        plain.or_else(|| self.look_ahead::<Wide>(0, bounds, budget));
    }
}
