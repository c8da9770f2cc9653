//! A deterministic automaton by state merging, in the red-blue order.
//!
//! The prefix tree's root is the first state (*red*). Again and again, the most visited node that
//! an arc of a state leads to (*blue*) is compared with each state. It is merged into the one with
//! the best [`evidence`] of having the same future, or, if none will do, becomes a state itself.

mod evidence;
mod hypothesis;

use super::corpus::{Dimensions, Pieces};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::model::{Builder, Plan};
use evidence::{Pair, Verdict};
use hypothesis::{Hypothesis, Node, Place, States};

/// A node with fewer visits has too little evidence to become a state.
const LEAST_VISITS: u32 = 4;
/// Where records' starts do not matter, the tree is made of strings this long. The root then
/// stands for an unknown past, and has enough visits for the first comparisons.
const WINDOW: usize = 32;
/// The count that a state's unseen events share, besides one for each event that it saw once.
const UNSEEN: f64 = 0.1;

/// The memory that only [`Merged::learn`] needs.
pub(super) struct Scratch<'a> {
    nodes: &'a mut [Node],
    queue: &'a mut [Pair],
}

impl<'a> Scratch<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, size: &Dimensions) -> Self {
        Scratch {
            nodes: arena.take_dirty(size.length + 1),
            queue: arena.take_dirty(evidence::MOST_PAIRS),
        }
    }
}

pub(super) struct Merged<'a> {
    states: States<'a>,
    /// Each symbol's share of all events, then that of stopping.
    shares: &'a mut [f64],
    /// For each symbol, the state that it enters most: where it leads if it was not seen.
    fallbacks: &'a mut [u32],
    endless: bool,
}

impl<'a> Merged<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, size: &Dimensions, most_states: usize) -> Self {
        Merged {
            states: States::new(arena, most_states.min(size.length + 1), size.symbols),
            shares: arena.take_dirty(size.symbols + 1),
            fallbacks: arena.take_dirty(size.symbols),
            endless: size.endless,
        }
    }

    pub(super) fn learn(
        &mut self,
        pieces: Pieces<'_>,
        scratch: Scratch<'_>,
        progress: &mut dyn FnMut(f64),
    ) {
        let mut hypothesis = Hypothesis::new(&mut self.states, scratch.nodes);
        let inner = pieces.iter().filter(|piece| !piece.starts).count();
        let ignore_starts = self.endless || 2 * inner > pieces.len();
        for piece in pieces.iter() {
            if ignore_starts {
                let windows = piece.symbols.len().div_ceil(WINDOW);
                for (number, window) in (1..).zip(piece.symbols.chunks(WINDOW)) {
                    hypothesis.insert(window, piece.stops && number == windows);
                }
            } else if piece.starts {
                hypothesis.insert(piece.symbols, piece.stops);
            }
        }
        hypothesis.promote_root();

        let mut decided = 0;
        while let Some(blue) = hypothesis.most_visited_blue() {
            let states = &hypothesis.states;
            let may_promote = states.len() < states.capacity() && blue.visits >= LEAST_VISITS;
            decided += 1;
            progress(f64::from(decided) / (states.capacity() * states.symbols()) as f64);
            let mut best: Option<(usize, f64)> = None;
            for state in 0..states.len() {
                let pair = Pair::new(Place::state(state), blue.node);
                if let Verdict::Alike(evidence) =
                    evidence::compare(&hypothesis, pair, may_promote, scratch.queue)
                    && best.is_none_or(|(_, most)| evidence > most)
                {
                    best = Some((state, evidence));
                }
            }
            match best {
                Some((state, _)) => hypothesis.merge(&blue, state),
                None => hypothesis.promote(&blue),
            }
        }
        self.survey();
    }

    /// Finds `shares` and `fallbacks`.
    fn survey(&mut self) {
        let states = &mut self.states;
        for (outcome, share) in self.shares.iter_mut().enumerate() {
            let counts = (0..states.len()).map(|state| f64::from(states.counts(state)[outcome]));
            *share = counts.sum::<f64>() + 1.0;
        }
        if self.endless {
            self.shares[states.symbols()] = 0.0;
        }
        let total: f64 = self.shares.iter().sum();
        self.shares.iter_mut().for_each(|share| *share /= total);
        for (symbol, fallback) in self.fallbacks.iter_mut().enumerate() {
            *fallback = states.most_entered(symbol) as u32;
        }
    }

    pub(super) fn plan(&self, plan: &mut Plan<'_>) {
        plan.states = self.states.len();
        plan.arcs = plan.states * self.states.symbols();
        plan.endless = self.endless;
        plan.normalize = true;
    }

    /// Smooths as Good and Turing would: the events seen once say how much to keep for the unseen.
    pub(super) fn write(&self, builder: &mut Builder<'_>) -> Result<()> {
        let symbols = self.states.symbols();
        builder.initial(0, 1.0)?;
        for state in 0..self.states.len() {
            let counts = self.states.counts(state);
            let spare = UNSEEN + counts.iter().filter(|&&count| count == 1).count() as f64;
            let weight = |outcome: usize| f64::from(counts[outcome]) + spare * self.shares[outcome];
            for symbol in 0..symbols {
                let target = self.states.target(state, symbol);
                let target = target.unwrap_or(self.fallbacks[symbol] as usize);
                builder.arc(state, symbol as u8, target, weight(symbol))?;
            }
            builder.stop(state, weight(symbols))?;
        }
        Ok(())
    }
}
