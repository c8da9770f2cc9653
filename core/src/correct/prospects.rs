//! What a path can still gain from each state of a large model, so that the search may drop most
//! paths and stay exact.

use super::merging;
use crate::base::arena::Arena;
use crate::model::Model;

/// With fewer states, keeping every path costs too little to save.
const LARGE_MODEL: usize = 1024;

/// Covers the rounding of scores, so that a path which ties is never dropped.
pub(super) const MARGIN: f64 = 1e-3;

/// A model's weights, as logs.
#[derive(Clone, Copy)]
pub(super) struct Logs<'l> {
    pub(super) model: &'l Model<'l>,
    pub(super) weights: &'l [f64],
    pub(super) finals: &'l [f64],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Nothing is known, and every path is kept.
    Unknown,
    /// The model has no cycle, as a word list has none. `most` is the score of the best ending, so
    /// a path goes if it cannot reach the score that the search aims for.
    Ending,
    /// Paths that emit the same few symbols meet, as in a Markov chain. On the way, a path gains from
    /// `least` to `most` over an amount that is the same for all. So a path goes if at best it would
    /// trail another that merely copied its moves.
    Merging,
}

pub(super) struct Prospects<'a> {
    pub(super) kind: Kind,
    /// By state. Both are empty for a small model.
    pub(super) most: &'a mut [f64],
    pub(super) least: &'a mut [f64],
}

impl<'a> Prospects<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        let count = Self::bytes(states) / (2 * size_of::<f64>());
        Prospects {
            kind: Kind::Unknown,
            most: arena.take_dirty(count),
            least: arena.take_dirty(count),
        }
    }

    /// What [`Prospects::new`] takes.
    pub(super) fn bytes(states: usize) -> usize {
        if states < LARGE_MODEL {
            0
        } else {
            states * 2 * size_of::<f64>()
        }
    }

    /// Finds out which kind the model is, in time linear in its size.
    pub(super) fn survey(&mut self, logs: Logs<'_>, scratch: Arena<'_>) {
        let states = 0..logs.model.states();
        self.kind = if self.most.is_empty() {
            Kind::Unknown
        } else if self.find_endings(logs, states.clone()) || self.find_endings(logs, states.rev()) {
            Kind::Ending
        } else if merging::bound(logs, self.least, self.most, scratch) {
            Kind::Merging
        } else {
            Kind::Unknown
        };
    }

    /// Sets `most` to the best endings, if every arc leads to a state that is earlier in `order`.
    fn find_endings(&mut self, logs: Logs<'_>, order: impl Iterator<Item = usize>) -> bool {
        self.most.fill(f64::NAN);
        for state in order {
            let mut best = logs.finals[state];
            for arc in logs.model.arc_range(state) {
                let after = self.most[logs.model.targets[arc] as usize];
                if after.is_nan() {
                    return false;
                }
                best = best.max(logs.weights[arc] + after);
            }
            self.most[state] = best;
        }
        true
    }
}
