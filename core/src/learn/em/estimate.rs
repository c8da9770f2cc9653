//! Trained counts, and the sparse automaton that they stand for.
//!
//! Arcs whose counts have faded are left out, and so are the states that nothing then reaches.
//! No string is impossible: every state can stop, and has an arc for every symbol.

use core::fmt::Write;

use super::counts::{Counts, Shape, place_of_largest};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::learn::hmm::START_NAME;
use crate::model::{Builder, NO_STATE, Plan};

/// The count of an event that was never seen. It is small because many such events cannot happen.
const UNSEEN: f64 = 0.02;
/// No name of an HMM's state is longer.
const NAME_BYTES: usize = 8;

pub(in crate::learn) struct Estimate<'a> {
    pub(super) counts: Counts<'a>,
    /// Each state's number in the model, or `NO_STATE`.
    numbers: &'a mut [u32],
    /// For each matrix, the state that is entered most: where an unseen event leads.
    fallbacks: &'a mut [u32],
    sums: &'a mut [f32],
    states: usize,
}

impl<'a> Estimate<'a> {
    /// Room for any shape with no more states than `largest`, nor more than `cells`.
    pub(in crate::learn) fn new(arena: &mut Arena<'a>, largest: Shape, cells: usize) -> Self {
        Estimate {
            counts: Counts::new(arena, largest, cells),
            numbers: arena.take_dirty(largest.states),
            fallbacks: arena.take_dirty(largest.symbols),
            sums: arena.take_dirty(largest.states),
            states: 0,
        }
    }

    pub(in crate::learn) fn shape(&self) -> Shape {
        self.counts.shape
    }

    /// Decides which states the model has, once the counts are final.
    pub(super) fn settle(&mut self) {
        let (shape, cells) = (self.counts.shape, &mut *self.counts.cells);
        let busiest = place_of_largest(&cells[shape.totals()][..shape.targets()]);
        if shape.is_hmm {
            cells[shape.starts()].fill(0.0);
            cells[shape.starts()][shape.targets()] = 1.0;
        } else if cells[shape.starts()].iter().all(|&count| count == 0.0) {
            cells[shape.starts()][busiest] = 1.0;
        }
        for symbol in 0..shape.matrices() {
            let sums = &mut self.sums[..shape.targets()];
            sums.fill(0.0);
            sums[busiest] = f32::MIN_POSITIVE;
            for state in 0..shape.states {
                let row = &cells[shape.row(symbol, state)];
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, count)| *sum += count);
            }
            self.fallbacks[symbol] = place_of_largest(sums) as u32;
        }
        self.number_reachable_states();
    }

    fn number_reachable_states(&mut self) {
        const REACHED: u32 = 0;
        const FOLLOWED: u32 = 1;
        let shape = self.counts.shape;
        let numbers = core::mem::take(&mut self.numbers);
        for (mark, &count) in numbers.iter_mut().zip(&self.counts.cells[shape.starts()]) {
            *mark = if count > 0.0 { REACHED } else { NO_STATE };
        }
        while let Some(state) = numbers[..shape.states]
            .iter()
            .position(|&mark| mark == REACHED)
        {
            numbers[state] = FOLLOWED;
            for (target, _) in (0..shape.matrices()).flat_map(|symbol| self.row(symbol, state)) {
                if numbers[target] == NO_STATE {
                    numbers[target] = REACHED;
                }
            }
        }
        self.states = 0;
        for mark in numbers[..shape.states]
            .iter_mut()
            .filter(|mark| **mark == FOLLOWED)
        {
            *mark = self.states as u32;
            self.states += 1;
        }
        self.numbers = numbers;
    }

    /// The targets and counts of a row, which has at least one.
    fn row(&self, symbol: usize, state: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let row = &self.counts.cells[self.counts.shape.row(symbol, state)];
        let seen = row.iter().enumerate().filter(|(_, count)| **count > 0.0);
        let fallback = self.fallbacks[if self.counts.shape.is_hmm { 0 } else { symbol }];
        let unseen = seen
            .clone()
            .next()
            .is_none()
            .then_some((fallback as usize, UNSEEN));
        seen.map(|(target, &count)| (target, f64::from(count).max(UNSEEN)))
            .chain(unseen)
    }

    /// The states of the model, as the counts number them.
    fn kept(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.counts.shape.states).filter(|&state| self.numbers[state] != NO_STATE)
    }

    pub(in crate::learn) fn plan(&self, plan: &mut Plan<'_>) {
        let shape = self.counts.shape;
        let arcs = |state| (0..shape.symbols).map(move |symbol| self.row(symbol, state).count());
        plan.states = self.states;
        plan.arcs = self.kept().flat_map(arcs).sum();
        plan.name_bytes = if shape.is_hmm {
            self.states * NAME_BYTES
        } else {
            0
        };
        plan.endless = shape.endless;
        plan.normalize = true;
    }

    pub(in crate::learn) fn write(&self, builder: &mut Builder<'_>) -> Result<()> {
        let (shape, cells) = (self.counts.shape, &*self.counts.cells);
        let emission =
            |symbol, state: usize| f64::from(cells[shape.emissions(symbol)][state]) + UNSEEN;
        for (number, state) in self.kept().enumerate() {
            builder.initial(number, cells[shape.starts()][state].into())?;
            if !shape.endless {
                builder.stop(number, f64::from(cells[shape.stops()][state]).max(UNSEEN))?;
            }
            if !shape.is_hmm {
                for symbol in 0..shape.symbols {
                    for (target, count) in self.row(symbol, state) {
                        builder.arc(number, symbol as u8, self.numbers[target] as usize, count)?;
                    }
                }
                continue;
            }
            let mut name = heapless::String::<NAME_BYTES>::new();
            // Both names fit.
            let _ = match state < shape.targets() {
                true => write!(name, "{number}"),
                false => name.write_str(START_NAME),
            };
            builder.name(name.bytes())?;
            for (target, count) in self.row(0, state) {
                let emitted: f64 = (0..shape.symbols)
                    .map(|symbol| emission(symbol, target))
                    .sum();
                for symbol in 0..shape.symbols {
                    let weight = count * (emission(symbol, target) / emitted);
                    builder.arc(number, symbol as u8, self.numbers[target] as usize, weight)?;
                }
            }
        }
        Ok(())
    }
}
