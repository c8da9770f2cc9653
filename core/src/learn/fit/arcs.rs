//! The passes for any automaton, along the arcs of the states that a record reaches.
//!
//! The weights are one array: each state's arcs and then its stop, and last the initial weights.

use core::ops::Range;

use super::pass::{LEAST_SHARE, Lattice, Rows};
use crate::base::arena::Arena;
use crate::base::wide::Wide;
use crate::model::Model;

/// The weights of `state`.
pub(super) fn row(model: &Model<'_>, state: usize) -> Range<usize> {
    let arcs = model.arc_range(state);
    arcs.start + state..arcs.end + state + 1
}

pub(super) fn initial(model: &Model<'_>) -> Range<usize> {
    let first = model.arc_count() + model.states();
    first..first + model.states()
}

pub(super) fn load(model: &Model<'_>, values: &mut [f64]) {
    for state in 0..model.states() {
        let weights = model.weights[model.arc_range(state)].iter().copied();
        let weights = weights.chain([model.final_weight(state)]);
        values[row(model, state)]
            .iter_mut()
            .zip(weights)
            .for_each(|(to, weight)| *to = weight);
    }
    values[initial(model)].copy_from_slice(model.initial);
}

#[derive(Clone, Copy)]
pub(super) struct ArcWeights<'w> {
    pub(super) model: &'w Model<'w>,
    pub(super) values: &'w [f64],
}

impl ArcWeights<'_> {
    /// The targets of the arcs from `state` on `symbol`, and the places of their weights.
    #[inline(always)]
    fn cell(&self, state: usize, symbol: u8) -> (&[u32], Range<usize>) {
        let arcs = self.model.cell_range(state, symbol);
        (
            &self.model.targets[arcs.clone()],
            arcs.start + state..arcs.end + state,
        )
    }

    fn stop(&self, state: usize) -> f64 {
        match self.model.endless {
            true => 1.0,
            false => self.values[row(self.model, state).end - 1],
        }
    }
}

pub(super) struct ArcLattice<'a> {
    segment: usize,
    /// The most states in a row.
    width: usize,
    /// For each row, the states reached and their shares of the forward vector.
    states: &'a mut [u32],
    shares: &'a mut [f64],
    lengths: &'a mut [u32],
    /// The inverse of the factor taken out of each row.
    scales: &'a mut [f64],
    /// By state, and all 0 between steps.
    sums: &'a mut [f64],
    /// The backward vector: by state, and all 0 between records.
    worth: &'a mut [f64],
}

impl<'a> ArcLattice<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'_>, longest: usize) -> Self {
        let width = if model.is_deterministic() {
            1
        } else {
            model.states()
        };
        let rows = Rows::new(longest, width);
        ArcLattice {
            segment: rows.segment,
            width,
            states: arena.take_dirty(rows.count.saturating_mul(width)),
            shares: arena.take_dirty(rows.count.saturating_mul(width)),
            lengths: arena.take_dirty(rows.count),
            scales: arena.take_dirty(rows.count),
            sums: arena.take(model.states()),
            worth: arena.take(model.states()),
        }
    }

    #[inline(always)]
    fn places(&self, row: usize) -> Range<usize> {
        row * self.width..row * self.width + self.lengths[row] as usize
    }

    /// Fills the row after `row`, and gives its sum before scaling.
    #[inline(always)]
    fn step(&mut self, weights: &ArcWeights<'_>, row: usize, symbol: u8) -> f64 {
        let first = (row + 1) * self.width;
        let mut end = first;
        for place in self.places(row) {
            let (targets, cell) = weights.cell(self.states[place] as usize, symbol);
            for (&target, weight) in targets.iter().zip(&weights.values[cell]) {
                let (sum, term) = (&mut self.sums[target as usize], self.shares[place] * weight);
                if *sum == 0.0 && term > 0.0 {
                    self.states[end] = target;
                    end += 1;
                }
                *sum += term;
            }
        }
        let total: f64 = self.states[first..end]
            .iter()
            .map(|&s| self.sums[s as usize])
            .sum();
        let (scale, mut kept) = (1.0 / total, first);
        for place in first..end {
            let state = self.states[place];
            let share = core::mem::take(&mut self.sums[state as usize]) * scale;
            (self.states[kept], self.shares[kept]) = (state, share);
            kept += usize::from(share >= LEAST_SHARE);
        }
        (self.lengths[row + 1], self.scales[row + 1]) = ((kept - first) as u32, scale);
        total
    }
}

impl Lattice for ArcLattice<'_> {
    type Weights<'w> = ArcWeights<'w>;

    fn segment(&self) -> usize {
        self.segment
    }

    fn copy_row(&mut self, from: usize, to: usize) {
        let places = self.places(from);
        self.states.copy_within(places.clone(), to * self.width);
        self.shares.copy_within(places, to * self.width);
        self.lengths[to] = self.lengths[from];
    }

    fn begin<'c>(&mut self, weights: &ArcWeights<'_>, codes: &'c [u8]) -> &'c [u8] {
        let (model, mut count) = (weights.model, 0);
        let candidates = match model.is_deterministic() {
            true => model.start as usize..model.start as usize + 1,
            false => 0..model.states(),
        };
        for state in candidates {
            let weight = weights.values[initial(model).start + state];
            if weight >= LEAST_SHARE {
                (self.states[count], self.shares[count]) = (state as u32, weight);
                count += 1;
            }
        }
        self.lengths[0] = count as u32;
        codes
    }

    fn forward(&mut self, weights: &ArcWeights<'_>, codes: &[u8]) -> Wide {
        let mut factor = Wide::ONE;
        for (row, &code) in codes.iter().enumerate() {
            let symbol = weights.model.alphabet.symbol(code);
            match symbol.map(|symbol| self.step(weights, row, symbol)) {
                Some(total) if total >= f64::MIN_POSITIVE => factor = factor * total,
                _ => return Wide::ZERO,
            }
        }
        factor
    }

    fn ending(&self, weights: &ArcWeights<'_>, row: usize) -> f64 {
        let ending = |place: usize| self.shares[place] * weights.stop(self.states[place] as usize);
        self.places(row).map(ending).sum()
    }

    fn turn(&mut self, weights: &ArcWeights<'_>, last: usize, ending: f64, counts: &mut [f64]) {
        for place in self.places(last) {
            let state = self.states[place] as usize;
            self.worth[state] = weights.stop(state) / ending;
            if !weights.model.endless {
                counts[row(weights.model, state).end - 1] += self.shares[place] * self.worth[state];
            }
        }
    }

    fn backward(&mut self, weights: &ArcWeights<'_>, codes: &[u8], counts: &mut [f64]) {
        for (row, &code) in codes.iter().enumerate().rev() {
            let symbol = weights.model.alphabet.symbol(code).unwrap_or(0);
            let scale = self.scales[row + 1];
            for place in self.places(row) {
                let (state, share) = (self.states[place] as usize, self.shares[place]);
                let (targets, cell) = weights.cell(state, symbol);
                let arcs = targets.iter().zip(&weights.values[cell.clone()]);
                let mut sum = 0.0;
                for ((&target, weight), count) in arcs.zip(&mut counts[cell]) {
                    let term = weight * scale * self.worth[target as usize];
                    sum += term;
                    *count += share * term;
                }
                self.sums[state] = sum;
            }
            for place in self.places(row + 1) {
                self.worth[self.states[place] as usize] = 0.0;
            }
            core::mem::swap(&mut self.worth, &mut self.sums);
        }
    }

    fn finish(&mut self, weights: &ArcWeights<'_>, _: &[u8], counts: &mut [f64]) {
        for place in self.places(0) {
            let state = self.states[place] as usize;
            let worth = core::mem::take(&mut self.worth[state]);
            counts[initial(weights.model).start + state] += self.shares[place] * worth;
        }
    }
}
