//! Probabilistic finite automata: storage, building, the `.pfa` text form, and word lists.
//!
//! A [`Model`] is a set of read-only slices in the caller's memory. It is validated once, when it
//! is built or loaded, and has no epsilon arcs.

pub(crate) mod alphabet;
mod arc_list;
mod builder;
mod custom;
mod epsilon;
mod fingerprint;
pub(crate) mod index;
pub(crate) mod limits;
pub mod list;
pub(crate) mod mass;
pub(crate) mod names;
// For the readers of `kmps-host`. It is not an API, and may change in any release.
#[doc(hidden)]
pub mod path_sums;
pub mod pfa;
mod survey;
pub(crate) mod text;

use core::ops::Range;

pub use alphabet::{Alphabet, Spelling, Symbols};
pub use builder::{Builder, Plan};
pub use custom::CustomAlphabet;
pub use limits::{MAX_ARCS, MAX_NAME_BYTES, MAX_STATES, MAX_SYMBOLS};

use crate::base::solver::Sparse;
use names::Names;

/// No state: in `next`, no arc; in `start`, a model that is not deterministic.
pub(crate) const NO_STATE: u32 = u32::MAX;

/// How far a sum of weights may be from 1 and still count as 1.
pub(crate) const SUM_TOLERANCE: f64 = 1e-6;

/// An immutable automaton, which any number of threads may share. States are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model<'a> {
    pub(crate) alphabet: Alphabet<'a>,
    /// One weight a state. There is at least one state.
    pub(crate) initial: &'a [f64],
    /// One weight a state. All 1 in an endless model, so that `forward . finals` is the
    /// probability of a string in both kinds.
    pub(crate) finals: &'a [f64],
    /// Where each state's arcs start, then the number of arcs. Arcs are sorted by state, symbol
    /// and target, with no repeats, and their weights are positive. A state's weights, with its
    /// final weight, sum to at most `1 + SUM_TOLERANCE`.
    pub(crate) first_arc: &'a [u32],
    pub(crate) symbols: &'a [u8],
    pub(crate) targets: &'a [u32],
    pub(crate) weights: &'a [f64],
    /// Where the arcs of `state * symbols + symbol` start, then the number of arcs. Empty when
    /// that would waste memory, and when the model is complete.
    pub(crate) cells: &'a [u32],
    /// For a deterministic model with `cells`: the target of each cell, or `NO_STATE`.
    pub(crate) next: &'a [u32],
    /// Empty, or one a state.
    pub(crate) state_names: Names<'a>,
    /// The one initial state of a deterministic model, else `NO_STATE`.
    pub(crate) start: u32,
    pub(crate) endless: bool,
    pub(crate) loses_mass: bool,
    /// Whether it was built from a list, so that its strings are few enough to go through. This only
    /// chooses engines.
    pub(crate) is_word_list: bool,
    /// The least weight of any arc; 1 if there are none.
    pub(crate) least_weight: f64,
}

/// An arc leaving some state.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Arc {
    /// The symbol emitted, as its place in the alphabet.
    pub symbol: u8,
    /// The state entered.
    pub target: usize,
    /// The probability of taking the arc.
    pub weight: f64,
}

impl<'a> Model<'a> {
    /// The model's symbols.
    #[inline]
    pub fn alphabet(&self) -> &Alphabet<'a> {
        &self.alphabet
    }

    /// The number of states.
    #[inline]
    pub fn states(&self) -> usize {
        self.initial.len()
    }

    /// The number of arcs, after epsilon removal.
    #[inline]
    pub fn arc_count(&self) -> usize {
        self.targets.len()
    }

    /// Whether there is one initial state, and at most one arc for each state and symbol.
    #[inline]
    pub fn is_deterministic(&self) -> bool {
        self.start != NO_STATE
    }

    /// Whether the model never stops. Its probability of a string is that of emitting it first.
    #[inline]
    pub fn is_endless(&self) -> bool {
        self.endless
    }

    /// Whether the initial weights, or those of a state that can be reached, sum to less than
    /// `1 - 1e-6`; or, unless the model is endless, such a state can never stop.
    pub fn loses_mass(&self) -> bool {
        self.loses_mass
    }

    /// The probability of starting in `state`; 0 if there is no such state.
    pub fn initial_weight(&self, state: usize) -> f64 {
        self.initial.get(state).copied().unwrap_or(0.0)
    }

    /// The probability of stopping in `state`; 0 if the model is endless or there is no such state.
    pub fn final_weight(&self, state: usize) -> f64 {
        let weight = self.finals.get(state).filter(|_| !self.endless);
        weight.copied().unwrap_or(0.0)
    }

    /// The name of `state`, if states have names.
    pub fn state_name(&self, state: usize) -> Option<&'a [u8]> {
        self.state_names.get(state)
    }

    /// The same model with no names for its states, which makes its image smaller.
    #[must_use]
    pub fn without_state_names(&self) -> Self {
        Model {
            state_names: Names::default(),
            ..*self
        }
    }

    /// The arcs that leave `state`, by symbol and then target.
    pub fn arcs(&self, state: usize) -> impl Iterator<Item = Arc> + '_ {
        let range = if state < self.states() {
            self.arc_range(state)
        } else {
            0..0
        };
        range.map(|arc| Arc {
            symbol: self.symbols[arc],
            target: self.targets[arc] as usize,
            weight: self.weights[arc],
        })
    }

    /// The places, in `symbols`, `targets` and `weights`, of the arcs that leave `state`.
    #[inline]
    pub(crate) fn arc_range(&self, state: usize) -> Range<usize> {
        self.first_arc[state] as usize..self.first_arc[state + 1] as usize
    }

    /// Whether the model is deterministic with an arc in every cell, so that arc and cell numbers agree.
    #[inline]
    pub(crate) fn is_complete(&self) -> bool {
        self.is_deterministic() && self.arc_count() == self.states() * self.alphabet.count()
    }

    /// The places of the arcs that leave `state` on `symbol`, which must be in the alphabet.
    #[inline]
    pub(crate) fn cell_range(&self, state: usize, symbol: u8) -> Range<usize> {
        let cell = state * self.alphabet.count() + usize::from(symbol);
        if let Some(&[start, end]) = self.cells.get(cell..cell + 2) {
            return start as usize..end as usize;
        }
        if self.is_complete() {
            return cell..cell + 1;
        }
        let row = self.arc_range(state);
        let symbols = &self.symbols[row.clone()];
        row.start + symbols.partition_point(|&s| s < symbol)
            ..row.start + symbols.partition_point(|&s| s <= symbol)
    }

    /// The target and weight of each arc that leaves `state` on `symbol`.
    #[inline]
    pub(crate) fn arcs_on(
        &self,
        state: usize,
        symbol: u8,
    ) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let range = self.cell_range(state, symbol);
        let targets = self.targets[range.clone()].iter().map(|&t| t as usize);
        targets.zip(self.weights[range].iter().copied())
    }

    /// The sum of all symbols' transition matrices.
    pub(crate) fn matrix(&self) -> Sparse<'a> {
        Sparse {
            first: self.first_arc,
            columns: self.targets,
            weights: self.weights,
        }
    }
}
