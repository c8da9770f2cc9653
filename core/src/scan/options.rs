//! What to look for, and what may be spent on it.

use crate::base::error::{Error, Result, Status};
use crate::model::Alphabet;

/// How a pattern finds its matches. All engines find the same ones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The fastest that the model and the memory allow.
    #[default]
    Auto,
    /// No table: the least memory, and nothing to build.
    Direct,
    /// A table, full or partial, which an image can store.
    Table,
}

/// The options of [`Pattern::compile`](super::Pattern::compile).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The least probability of a match: above 0 and at most 1. An exact tie matches.
    pub threshold: f64,
    /// The fewest symbols in a match. A match is never empty.
    pub min_length: usize,
    /// The most symbols in a match. Needed when the threshold alone does not bound it.
    pub max_length: Option<usize>,
    /// Whether to match the reverse complement too.
    pub both_strands: bool,
    /// Whether to report only the most probable match at each end. A deterministic model then
    /// needs no bound on length, on one strand and with no minimum length.
    pub ends: bool,
    /// The engine.
    pub engine: Engine,
    /// The most bytes in the finished table; 0 for as many as the memory holds.
    pub table_bytes: usize,
    /// Roughly how many symbols will be scanned, so that no more table is built than they repay;
    /// 0 for very many.
    pub expected_symbols: u64,
}

impl Options {
    /// The defaults, with a threshold.
    pub fn new(threshold: f64) -> Self {
        Options {
            threshold,
            ..Options::default()
        }
    }

    /// Fails if the options make no sense, alone or with `alphabet`. It needs no memory.
    pub fn check(&self, alphabet: &Alphabet<'_>) -> Result<()> {
        if !(self.threshold > 0.0 && self.threshold <= 1.0) {
            let error = Error::argument(c"the threshold must be above 0 and at most 1");
            return Err(error.with_value(self.threshold));
        }
        if self
            .max_length
            .is_some_and(|most| most < self.min_length.max(1))
        {
            let cause = c"the maximum length must be at least 1, and at least the minimum length";
            return Err(Error::argument(cause));
        }
        let other = |symbol| alphabet.complement(symbol);
        let paired = |symbol| other(symbol).and_then(other) == Some(symbol);
        if self.both_strands && !(0..alphabet.count() as u8).all(paired) {
            let cause = c"both strands need a nucleotide alphabet, with each symbol's complement";
            return Err(Error::new(Status::Unsupported, cause));
        }
        Ok(())
    }
}
