//! The hidden Markov model that an automaton stands for.
//!
//! In such an automaton, state `r` means that hidden state `r` has just emitted, and one more state
//! only starts. An arc's weight is a move's probability times that of its target's emission.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::Model;

/// The name of the start in the HMMs that are learned, or read from files.
pub(super) const START_NAME: &str = "start";
/// The matrix of moves is dense, so this many states take 134 MB.
const MOST_HIDDEN: usize = 4096;
/// How far an arc may be from its move times its emission, relatively. Text keeps more digits.
const TOLERANCE: f64 = 1e-9;

/// Where each of an HMM's probabilities is, in one array.
#[derive(Clone, Copy)]
pub(super) struct HmmLayout {
    pub(super) hidden: usize,
    pub(super) symbols: usize,
    /// The model's state that only starts.
    start: usize,
}

impl HmmLayout {
    pub(super) fn of(model: &Model<'_>) -> Result<Self> {
        let start = model
            .initial
            .iter()
            .position(|&weight| weight > 0.0)
            .unwrap_or(0);
        let others = model.initial[start + 1..]
            .iter()
            .any(|&weight| weight > 0.0);
        if others || model.states() == 1 || model.targets.contains(&(start as u32)) {
            let cause = c"the model is not an HMM, which has one initial state that no arc enters";
            return Err(Error::new(Status::Unsupported, cause));
        }
        if model.states() > MOST_HIDDEN + 1 {
            let cause = c"an HMM is taken apart only up to 4,096 hidden states";
            return Err(Error::new(Status::Limit, cause));
        }
        Ok(HmmLayout {
            hidden: model.states() - 1,
            symbols: model.alphabet.count(),
            start,
        })
    }

    /// The hidden state that a state of the model is; `hidden` for the start.
    pub(super) fn row_of(&self, state: usize) -> usize {
        match state == self.start {
            true => self.hidden,
            false => state - usize::from(state > self.start),
        }
    }

    /// The moves from `row` to each hidden state, then its stop.
    pub(super) fn moves(&self, row: usize) -> Range<usize> {
        row * (self.hidden + 1)..(row + 1) * (self.hidden + 1)
    }

    pub(super) fn stop(&self, row: usize) -> usize {
        self.moves(row).end - 1
    }

    pub(super) fn emissions(&self, hidden: usize) -> Range<usize> {
        let first = self.moves(self.hidden).end + hidden * self.symbols;
        first..first + self.symbols
    }

    pub(super) fn len(&self) -> usize {
        self.emissions(self.hidden).start
    }

    /// The weight that `values` give to an arc of the model.
    pub(super) fn weight(&self, values: &[f64], from: usize, symbol: u8, to: usize) -> f64 {
        let (from, to) = (self.row_of(from), self.row_of(to));
        values[self.moves(from)][to] * values[self.emissions(to)][usize::from(symbol)]
    }

    /// Fills `values`, unless the model's weights are not such products.
    pub(super) fn factor(&self, model: &Model<'_>, values: &mut [f64]) -> Result<()> {
        values.fill(0.0);
        for state in 0..model.states() {
            let row = self.row_of(state);
            values[self.stop(row)] = model.final_weight(state);
            for arc in model.arcs(state) {
                let target = self.row_of(arc.target);
                values[self.moves(row)][target] += arc.weight;
                values[self.emissions(target)][usize::from(arc.symbol)] += arc.weight;
            }
        }
        for hidden in 0..self.hidden {
            let emissions = &mut values[self.emissions(hidden)];
            // What a state that nothing enters would emit is lost, and does not matter.
            if emissions.iter().all(|&weight| weight == 0.0) {
                emissions.fill(1.0);
            }
            let sum: f64 = emissions.iter().sum();
            emissions.iter_mut().for_each(|weight| *weight /= sum);
        }
        for state in 0..model.states() {
            let is_product = |arc: crate::model::Arc| {
                let product = self.weight(values, state, arc.symbol, arc.target);
                (product - arc.weight).abs() <= TOLERANCE * arc.weight + f64::MIN_POSITIVE
            };
            if !model.arcs(state).all(is_product) {
                let cause =
                    c"the model is not an HMM: what its arcs emit depends on where they come from";
                return Err(Error::new(Status::Unsupported, cause).at_state(state));
            }
        }
        Ok(())
    }
}

/// An automaton taken apart into an HMM's probabilities. The hidden states are the model's, in
/// order, without the one that only starts.
pub struct Hmm<'a> {
    layout: HmmLayout,
    values: &'a [f64],
}

impl<'a> Hmm<'a> {
    /// The memory that [`Hmm::new`] needs.
    pub fn size(model: &Model<'_>) -> Result<usize> {
        let layout = HmmLayout::of(model)?;
        Ok(Arena::measure(|arena| {
            arena.take_dirty::<f64>(layout.len())
        }))
    }

    /// Fails as [`Status::Unsupported`] if `model` is not an HMM.
    pub fn new(model: &Model<'_>, memory: &'a mut [u8]) -> Result<Self> {
        let layout = HmmLayout::of(model)?;
        let mut arena = Arena::new(memory);
        let values = arena.take_dirty(layout.len());
        arena.check()?;
        layout.factor(model, values)?;
        Ok(Hmm { layout, values })
    }

    /// Whether `model` has the form in which HMMs are learned and read: its last state is named
    /// `start`, and is the one initial state. [`Hmm::new`] may still find that it is none.
    pub fn is_claimed_by(model: &Model<'_>) -> bool {
        let last = model.states() - 1;
        let primes = model
            .state_name(last)
            .and_then(|n| n.strip_prefix(START_NAME.as_bytes()));
        primes.is_some_and(|primes| primes.iter().all(|&byte| byte == b'\''))
            && HmmLayout::of(model).is_ok_and(|layout| layout.start == last)
    }

    /// The model's number for each hidden state.
    pub fn states(&self) -> impl Iterator<Item = usize> + '_ {
        (0..=self.layout.hidden).filter(|&state| state != self.layout.start)
    }

    /// The probability that each hidden state emits first.
    pub fn start(&self) -> &'a [f64] {
        &self.values[self.layout.moves(self.layout.hidden)][..self.layout.hidden]
    }

    /// For each hidden state, the probability of moving to each. What is left of 1 is its stop.
    pub fn transitions(&self) -> impl Iterator<Item = &'a [f64]> + '_ {
        let hidden = self.layout.hidden;
        (0..hidden).map(move |row| &self.values[self.layout.moves(row)][..hidden])
    }

    /// For each hidden state, the probability of emitting each symbol.
    pub fn emissions(&self) -> impl Iterator<Item = &'a [f64]> + '_ {
        (0..self.layout.hidden).map(|hidden| &self.values[self.layout.emissions(hidden)])
    }
}
