//! What to learn, and the defaults and limits that follow from it.

use crate::base::error::{Error, Result, Status};
use crate::model::{MAX_ARCS, MAX_STATES, Symbols};

/// A model of this size still loads and scans quickly.
const DEFAULT_TREE_STATES: usize = 10_000;
/// Deep enough that the limit on states nearly always binds first.
const DEFAULT_TREE_ORDER: usize = 32;
/// A chain grows as a power of its order; this one stays small even for text.
const DEFAULT_CHAIN_ORDER: usize = 3;
/// Baum-Welch's time grows with the square of the states. These take seconds.
const DEFAULT_EM_STATES: usize = 64;
const DEFAULT_BEST_STATES: usize = 128;
/// Few enough hidden states to read.
const DEFAULT_HMM_STATES: usize = 8;
/// Merging finds its own size; its time grows with the square of this if the data have no small one.
const DEFAULT_MERGE_STATES: usize = 256;
/// Held-out data nearly always stop the full iterations before this.
const DEFAULT_ITERATIONS: usize = 20;
/// The most effort, at which a large model takes hours.
const MAX_EFFORT: f64 = 1000.0;
/// The longest context that may be asked for.
const MAX_ORDER: usize = 255;

/// The family of the model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A prediction suffix tree: contexts of any length, kept where they improve prediction.
    #[default]
    SuffixTree,
    /// A Markov chain: every context in the sample, up to the order.
    Ngram,
    /// The prefix-tree automaton: each record has the probability of its share of the sample.
    PrefixTree,
    /// A general automaton, by Baum-Welch from random weights. Smaller ones are tried too.
    Em,
    /// A hidden Markov model, by Baum-Welch from random weights: see [`Hmm`](super::Hmm).
    Hmm,
    /// A deterministic automaton, by merging the states of the prefix tree.
    Merge,
    /// A suffix tree, or one of the three kinds above: whichever predicts held-out data best.
    Best,
}

impl Kind {
    /// Whether its states are contexts or prefixes, whose probabilities are simply counted.
    pub(super) fn is_counted(self) -> bool {
        matches!(self, Kind::SuffixTree | Kind::Ngram | Kind::PrefixTree)
    }
}

/// How to learn. The default is a suffix tree of at most 10,000 states, with stop probabilities.
///
/// A suffix tree keeps the contexts that gain most likelihood for the states they cost, of those
/// whose gain is more than chance would give. Setting `min_ratio` or `min_probability` replaces
/// that test of chance by the thresholds of Learn-PSA (Ron, Singer and Tishby).
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'s> {
    /// The family of the model.
    pub kind: Kind,
    /// The alphabet. By default it is the characters of the sample (its bytes, if it is not
    /// UTF-8), or just the four bases if the sample is DNA or RNA.
    pub symbols: Option<Symbols<'s>>,
    /// Whether an inferred alphabet is the sample's words, between blanks.
    pub tokens: bool,
    /// Whether to ignore where records start and stop, and make an endless model.
    pub endless: bool,
    /// The longest context, at most 255. Default 32 for a suffix tree and 3 for a chain.
    pub order: Option<usize>,
    /// The most states. A chain or prefix tree fails past it, and by default has only the limits of
    /// any model. The others fit themselves to it: by default 10,000 for a suffix tree, 64 for `Em`,
    /// 256 for `Merge` and 128 for `Best`. For `Hmm` it counts the hidden states, by default 8.
    pub max_states: usize,
    /// The least share of the sample's positions that a suffix tree's context must precede.
    /// Default none; 0.0001 with the thresholds of Learn-PSA.
    pub min_frequency: f64,
    /// Learn-PSA: only a symbol with at least this probability after a context can justify it.
    pub min_probability: f64,
    /// Learn-PSA: a context is kept if it makes some symbol more than this many times as likely
    /// as its suffix does. At least 1; default 1.05.
    pub min_ratio: f64,
    /// A floor `g`, which turns each observed frequency `f` into `f (1 - outcomes g) + g`.
    /// By default each context is interpolated with its suffix instead, and a prefix tree is
    /// not smoothed.
    pub smoothing: f64,
    /// Decides the random starts of Baum-Welch, and which records are held out.
    pub seed: u64,
    /// Baum-Welch: the most full iterations, after the stepwise ones. Default 20.
    pub iterations: usize,
    /// Baum-Welch: a factor on the time spent in search of a good start, up to 1,000. Default 1.
    pub effort: f64,
}

impl Options<'_> {
    /// The checks that need no alphabet.
    pub(super) fn check(&self) -> Result<()> {
        let require = |holds: bool, cause, value| match holds {
            true => Ok(()),
            false => Err(Error::argument(cause).with_value(value)),
        };
        let cause = c"a frequency, probability or smoothing floor must be from 0 to 1";
        for share in [self.min_frequency, self.min_probability, self.smoothing] {
            require((0.0..=1.0).contains(&share), cause, share)?;
        }
        let ratio = self.min_ratio;
        let cause = c"the least ratio must be a finite number, 1 or more";
        let holds = ratio == 0.0 || (1.0..f64::INFINITY).contains(&ratio);
        require(holds, cause, ratio)?;
        let cause = c"the order is at most 255";
        require(self.order() <= MAX_ORDER, cause, self.order() as f64)?;
        if self.kind != Kind::SuffixTree && (self.has_thresholds() || self.min_frequency > 0.0) {
            return Err(Error::argument(c"thresholds apply to suffix trees only"));
        }
        let cause = c"the effort must be from 0 to 1,000";
        require(
            (0.0..=MAX_EFFORT).contains(&self.effort),
            cause,
            self.effort,
        )?;
        if !self.kind.is_counted() && (self.order.is_some() || self.smoothing > 0.0) {
            let cause = c"an order and a smoothing floor apply only to suffix trees, chains and prefix trees";
            return Err(Error::argument(cause));
        }
        let is_trained = matches!(self.kind, Kind::Em | Kind::Hmm | Kind::Best);
        if !is_trained && (self.iterations > 0 || self.effort > 0.0) {
            return Err(Error::argument(
                c"iterations and effort apply to Baum-Welch only",
            ));
        }
        if self.kind == Kind::PrefixTree && (self.endless || self.order.is_some()) {
            return Err(Error::argument(
                c"a prefix tree holds whole records, so it has no order and cannot be endless",
            ));
        }
        Ok(())
    }

    pub(super) fn check_smoothing(&self, symbols: usize) -> Result<()> {
        let outcomes = symbols + usize::from(!self.endless);
        if self.smoothing * outcomes as f64 <= 1.0 {
            return Ok(());
        }
        let cause = c"the smoothing floors of the symbols and of stopping sum to more than 1";
        Err(Error::argument(cause).with_value(self.smoothing * outcomes as f64))
    }

    pub(super) fn has_thresholds(&self) -> bool {
        self.min_ratio > 0.0 || self.min_probability > 0.0
    }

    pub(super) fn iterations(&self) -> usize {
        if self.iterations == 0 {
            DEFAULT_ITERATIONS
        } else {
            self.iterations
        }
    }

    pub(super) fn effort(&self) -> f64 {
        if self.effort == 0.0 { 1.0 } else { self.effort }
    }

    /// The states allowed to a kind that is not counted.
    pub(super) fn most_states(&self) -> usize {
        match (self.max_states, self.kind) {
            (0, Kind::Em) => DEFAULT_EM_STATES,
            (0, Kind::Hmm) => DEFAULT_HMM_STATES,
            (0, Kind::Merge) => DEFAULT_MERGE_STATES,
            (0, _) => DEFAULT_BEST_STATES,
            (given, _) => given,
        }
    }

    pub(super) fn order(&self) -> usize {
        self.order.unwrap_or(match self.kind {
            Kind::SuffixTree => DEFAULT_TREE_ORDER,
            _ => DEFAULT_CHAIN_ORDER,
        })
    }

    /// The most states that any model may have, given how many arcs each state of this kind has.
    fn state_limit(&self, symbols: usize) -> usize {
        match self.kind == Kind::PrefixTree && self.smoothing == 0.0 {
            true => MAX_STATES,
            false => MAX_STATES.min(MAX_ARCS / symbols),
        }
    }

    /// The states to make room for: what is allowed, or what `events` could give if that is less.
    pub(super) fn capacity(&self, events: usize, symbols: usize) -> usize {
        let allowed = match (self.max_states, self.kind) {
            (0, Kind::SuffixTree) => DEFAULT_TREE_STATES,
            (0, _) => usize::MAX,
            (given, _) => given,
        };
        let mut possible = events;
        if self.kind != Kind::PrefixTree {
            // The root; then, of each length, the strings of symbols and those that start a record.
            let mut strings = 1usize;
            possible = 1;
            for _ in 0..self.order() {
                let contexts = strings.saturating_mul(symbols + 1);
                possible = possible.saturating_add(contexts.min(events));
                strings = strings.saturating_mul(symbols);
            }
        }
        possible.min(allowed).min(self.state_limit(symbols))
    }

    /// The error of a chain or prefix tree that outgrew its capacity.
    pub(super) fn too_many_states(&self, symbols: usize) -> Error {
        let cause = if (1..self.state_limit(symbols)).contains(&self.max_states) {
            c"the model needs more states than allowed; allow more, or learn a suffix tree"
        } else {
            c"the model would pass the limit of states or arcs; learn a suffix tree"
        };
        Error::new(Status::Limit, cause)
    }
}
