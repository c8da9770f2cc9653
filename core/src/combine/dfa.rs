//! Deterministic finite automata without weights: regular languages to restrict a model to.

use crate::base::arena::Arena;
use crate::base::error::{Error, Status};
use crate::model::alphabet::AlphabetSpace;
use crate::model::{Alphabet, MAX_ARCS, MAX_STATES, NO_STATE, Symbols};

pub(super) const TOO_LARGE: Error = Error::new(
    Status::Limit,
    c"a DFA has at most 16,777,216 states, and 33,554,432 states times symbols",
);

/// The most states in a DFA over `symbols` symbols.
pub(super) fn most_states(symbols: usize) -> usize {
    MAX_STATES.min(MAX_ARCS / symbols.max(1))
}

/// An immutable set of strings, which any number of threads may share.
#[derive(Clone, Copy, Debug)]
pub struct Dfa<'a> {
    alphabet: Alphabet<'a>,
    /// The target of `state * symbols + symbol`, or `NO_STATE`.
    next: &'a [u32],
    /// 1 for a state that accepts.
    accepting: &'a [u8],
    pub(super) start: u32,
}

impl<'a> Dfa<'a> {
    /// The DFA's symbols.
    pub fn alphabet(&self) -> &Alphabet<'a> {
        &self.alphabet
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.accepting.len()
    }

    /// Whether the string of `codes` is in the language. One look-up a symbol.
    pub fn accepts(&self, codes: &[u8]) -> bool {
        let step = |state, &code| self.step(state, self.alphabet.symbol(code)?);
        let end = codes.iter().try_fold(self.start, step);
        end.is_some_and(|state| self.is_accepting(state))
    }

    pub(super) fn step(&self, state: u32, symbol: u8) -> Option<u32> {
        let next = self.next[state as usize * self.alphabet.count() + usize::from(symbol)];
        (next != NO_STATE).then_some(next)
    }

    pub(super) fn is_accepting(&self, state: u32) -> bool {
        self.accepting[state as usize] == 1
    }
}

/// The tables of a [`Dfa`] being built.
pub(super) struct Tables<'a> {
    /// Dirty at first.
    pub(super) next: &'a mut [u32],
    pub(super) accepting: &'a mut [u8],
}

impl<'a> Tables<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, symbols: usize) -> Self {
        Tables {
            next: arena.take_dirty(states.saturating_mul(symbols)),
            accepting: arena.take(states),
        }
    }

    /// The tables, after room for a copy of `alphabet`.
    pub(super) fn with_alphabet(
        arena: &mut Arena<'a>,
        alphabet: &Alphabet<'_>,
        states: usize,
    ) -> (AlphabetSpace<'a>, Self) {
        let copy = AlphabetSpace::new(arena, &Symbols::Of(alphabet));
        (copy, Tables::new(arena, states, alphabet.count()))
    }

    pub(super) fn finish(self, alphabet: Alphabet<'a>, start: u32) -> Dfa<'a> {
        Dfa {
            alphabet,
            next: self.next,
            accepting: self.accepting,
            start,
        }
    }
}
