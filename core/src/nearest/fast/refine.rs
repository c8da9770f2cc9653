//! Making bundles, forward and backward in turn.
//!
//! A cell's candidates are its neighbours' vectors, one move on. Those that cannot reach the floor
//! with any vector of the opposite direction are discarded, and the rest are merged down to a
//! fixed number. Merging is what loosens a bound; the tighter one direction is, the more the other
//! discards and the less it merges, so each pass feeds the next.

use core::array::from_fn;

use super::bundle::{Bundle, Bundles, TOP};
use super::cluster::CandidateVectors;
use super::lanes::{self, LANES, Lanes, add, dots, floor, greatest, max, power, take_rows, times};
use super::weights::Weights;
use crate::base::arena::Arena;
use crate::base::ordered::{self, Key};
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;
use crate::base::wide::power_of_two;
use crate::nearest::query::{Query, Shape};

/// Which symbols a move emits.
#[derive(Clone, Copy)]
enum Emits {
    Only(u8),
    AllBut(Option<u8>),
    Nothing,
}

/// The scratch of one pass.
pub(super) struct Refiner<'a> {
    candidates: CandidateVectors<'a>,
    /// One group of candidates for each symbol: a row a state.
    moved: &'a mut [Lanes],
    /// The componentwise maximum of the opposite bundle, with states along the lanes.
    envelope: &'a mut [Lanes],
    /// Vectors a cell: a multiple of `LANES`.
    size: usize,
    steps: usize,
}

/// What a pass works from.
pub(super) struct Pass<'p> {
    pub(super) query: &'p Query<'p>,
    pub(super) weights: Weights<'p>,
    pub(super) forward: bool,
    pub(super) opposite: Option<&'p Bundles<'p>>,
    pub(super) floor: Key,
}

impl Pass<'_> {
    /// The moves into a cell, in the direction of the pass.
    #[inline(always)]
    fn sources<'b>(
        &self,
        made: &'b Bundles<'_>,
        (position, spent): (usize, usize),
    ) -> [Option<(Bundle<'b>, Emits)>; 4] {
        let (query, shape) = (self.query, &self.query.shape);
        let before = |at: usize, last| match self.forward {
            true => at.checked_sub(1),
            false => (at < last).then_some(at + 1),
        };
        let neighbor = before(position, shape.length);
        let edited = if made.levels == 1 {
            Some(0)
        } else {
            before(spent, shape.edits)
        };
        let kept = neighbor.and_then(|other| query.symbol(other.min(position)));
        let indel = edited.filter(|_| shape.indels);
        let source = |position: Option<usize>, spent: Option<usize>, emits: Option<Emits>| {
            Some((made.get(position?, spent?), emits?)).filter(|(from, _)| !from.rows.is_empty())
        };
        [
            source(neighbor, Some(spent), kept.map(Emits::Only)),
            source(neighbor, edited, Some(Emits::AllBut(kept))),
            source(neighbor, indel, Some(Emits::Nothing)),
            source(
                Some(position),
                indel,
                Some(Emits::AllBut(query.symbol(position))),
            ),
        ]
    }
}

impl<'a> Refiner<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, size: usize) -> Self {
        Refiner {
            candidates: CandidateVectors::new(
                arena,
                shape.states,
                size * (2 * shape.symbols + 2) + LANES,
            ),
            moved: take_rows(arena, shape.states.saturating_mul(shape.symbols)),
            envelope: take_rows(arena, shape.states.div_ceil(LANES)),
            size,
            steps: 0,
        }
    }

    /// Fills `made`.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        pass: &Pass<'_>,
        made: &mut Bundles<'_>,
        budget: &mut Budget,
    ) -> Attempt {
        let (length, levels) = (pass.query.shape.length, made.levels);
        for position in 0..=length {
            for spent in 0..levels {
                let cell = match pass.forward {
                    true => (position, spent),
                    false => (length - position, levels - 1 - spent),
                };
                // A string starts with no edits spent, and may end with any number.
                let is_first = position == 0 && (spent == 0 || !pass.forward);
                self.fill(pass, made, cell, is_first)?;
                budget.spend(core::mem::replace(&mut self.steps, 16));
                budget.check()?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn fill(
        &mut self,
        pass: &Pass<'_>,
        made: &mut Bundles<'_>,
        cell: (usize, usize),
        is_first: bool,
    ) -> Attempt {
        let (model, states) = (pass.query.model, pass.query.shape.states);
        let opposite = pass.opposite.map(|bundles| bundles.get(cell.0, cell.1));
        if opposite.is_some_and(|bundle| bundle.rows.is_empty()) {
            return made.add(cell, 0, 0).map(drop);
        }
        self.set_envelope(opposite, states);
        let sources = pass.sources(made, cell);
        let exponents = sources.iter().flatten().map(|(from, _)| from.exponent);
        let exponent = exponents.chain(is_first.then_some(-TOP)).max().unwrap_or(0);
        // The least dot product with an opposite vector that can reach the floor.
        let needed = opposite
            .zip(pass.opposite)
            .map_or(0.0, |(opposite, bundles)| {
                let edits = pass.query.shape.edits;
                let theirs = if pass.forward || made.levels == 1 {
                    edits - cell.1
                } else {
                    cell.1
                };
                let floor = ordered::least(pass.floor) / bundles.refund(theirs);
                let slack = 1.0 - (states + 4) as f64 * power_of_two(-22);
                let floor = floor.over_power_of_two(exponent + opposite.exponent);
                (floor * slack) as f32
            });
        let sieve = (opposite, needed.max(1.0));

        self.candidates.clear();
        if is_first {
            let ends = if pass.forward {
                model.initial
            } else {
                model.finals
            };
            for (row, &weight) in self.moved.iter_mut().zip(ends) {
                *row = [0.0; LANES];
                row[0] = pass.weights.round_up(weight);
            }
            self.sift(0, states, power((-exponent).max(-50)), sieve);
        }
        // Going forward, a sum may have a term for every state, not only for a cell's arcs.
        let terms = if pass.forward { states + 2 } else { 2 };
        let inflation = 1.0 + terms as f32 * power(-23);
        for (from, emits) in sources.into_iter().flatten() {
            let discount = if let Emits::Only(_) = emits {
                1.0
            } else {
                made.discount
            };
            let factor = inflation * discount * power((from.exponent - exponent).max(-50));
            let factor = factor.max(power(-50));
            for rows in from.rows.chunks_exact(states) {
                match emits {
                    Emits::Nothing => {
                        self.moved[..states].copy_from_slice(rows);
                        self.sift(0, states, factor, sieve);
                    }
                    Emits::Only(symbol) => {
                        self.step(pass, rows, Some(symbol));
                        self.sift(symbol.into(), states, factor, sieve);
                    }
                    Emits::AllBut(kept) => {
                        self.step(pass, rows, None);
                        for symbol in 0..pass.query.shape.symbols {
                            if kept != Some(symbol as u8) {
                                self.sift(symbol, states, factor, sieve);
                            }
                        }
                    }
                }
            }
        }
        self.steps += self.candidates.cover(self.size, self.envelope);
        self.store(made, cell, states, exponent)
    }

    #[inline(always)]
    fn set_envelope(&mut self, opposite: Option<Bundle<'_>>, states: usize) {
        self.envelope.fill([0.0; LANES]);
        let envelope = &mut self.envelope.as_flattened_mut()[..states];
        let Some(opposite) = opposite else {
            return envelope.fill(1.0);
        };
        for rows in opposite.rows.chunks_exact(states) {
            for (most, &row) in envelope.iter_mut().zip(rows) {
                *most = most.max(greatest(row));
            }
        }
        self.steps += 2 * opposite.rows.len();
    }

    /// Moves a group of vectors along each symbol's arcs, or `only` one's.
    #[inline(always)]
    fn step(&mut self, pass: &Pass<'_>, rows: &[Lanes], only: Option<u8>) {
        let (model, states) = (pass.query.model, rows.len());
        match only {
            Some(symbol) => self.moved[usize::from(symbol) * states..][..states].fill([0.0; LANES]),
            None => self.moved.fill([0.0; LANES]),
        }
        for (state, &row) in rows.iter().enumerate() {
            let arcs = pass.weights.leaving(model, state, only);
            self.steps += 2 + arcs.len();
            if !pass.forward {
                let mut sum: Lanes = [0.0; LANES];
                for arc in arcs {
                    let earlier = from_fn(|lane| f32::from_bits(sum[lane].to_bits() & arc.mask));
                    sum = add(earlier, times(rows[arc.target], arc.weight));
                    self.moved[arc.symbol * states + state] = sum;
                }
            } else if greatest(row) > 0.0 {
                for arc in arcs {
                    let sum = &mut self.moved[arc.symbol * states + arc.target];
                    *sum = add(*sum, times(row, arc.weight));
                }
            }
        }
    }

    /// Adds to the candidates those of a symbol's candidates, times `factor`, whose dot product with
    /// some `opposite` vector is at least `needed`.
    #[inline(always)]
    fn sift(
        &mut self,
        symbol: usize,
        states: usize,
        factor: f32,
        (opposite, needed): (Option<Bundle<'_>>, f32),
    ) {
        let moved = &mut self.moved[symbol * states..][..states];
        for row in &mut *moved {
            *row = floor(times(*row, factor), 1.0);
        }
        let weights = dots(moved, self.envelope.as_flattened());
        self.steps += 2 * states;
        for lane in (0..LANES).filter(|&lane| weights[lane] >= needed) {
            let vacancy = self.candidates.vacancy();
            vacancy[vacancy.len() - 1] = [0.0; LANES];
            let vector = vacancy.as_flattened_mut();
            for (value, row) in vector.iter_mut().zip(&*moved) {
                *value = row[lane];
            }
            self.steps += states;
            let mut reaches = opposite.is_none();
            for rows in opposite.map_or(&[][..], |o| o.rows).chunks_exact(states) {
                self.steps += states / 2;
                if greatest(dots(rows, vector)) >= needed {
                    reaches = true;
                    break;
                }
            }
            if reaches {
                self.candidates.admit(weights[lane]);
            }
        }
    }

    /// Makes the candidates a cell's bundle, with its greatest value near `2^TOP`.
    #[inline(always)]
    fn store(
        &mut self,
        made: &mut Bundles<'_>,
        cell: (usize, usize),
        states: usize,
        exponent: i64,
    ) -> Attempt {
        let mut most = [0.0; LANES];
        for vector in self.candidates.iter() {
            most = vector.iter().fold(most, |most, &row| max(most, row));
        }
        let shift = TOP - lanes::exponent(greatest(most)).max(0);
        let count = self.candidates.iter().len();
        let rows = made.add(cell, count.div_ceil(LANES) * states, exponent - shift)?;
        for (index, vector) in self.candidates.iter().enumerate() {
            let group = &mut rows[index / LANES * states..][..states];
            for (row, &value) in group.iter_mut().zip(vector.as_flattened()) {
                row[index % LANES] = value;
            }
        }
        for row in rows {
            *row = floor(times(*row, power(shift)), 1.0);
        }
        self.steps += count * states;
        Ok(())
    }
}
