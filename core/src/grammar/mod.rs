//! Probabilistic context-free grammars: string and prefix probabilities, best parses, sampling and
//! the most probable string. Left recursion, unit rules and empty rules are all allowed.
//!
//! A line of text is `HEAD -> SYMBOLS PROBABILITY`, with further right sides after `|`. Words that
//! head a rule are nonterminals, and the first of them is the start. What NLTK's `PCFG` reads or
//! prints is read too.
//!
//! ```
//! use kmps_core::grammar::{self, Grammar};
//!
//! let text = b"S -> S S 0.4 | a 0.6";
//! let mut memory = vec![0; Grammar::size(text)?];
//! let grammar = Grammar::parse(text, &Default::default(), &mut memory)?;
//! assert!(grammar.is_consistent());
//!
//! let mut scratch = vec![0; grammar::score_size(&grammar, 3)];
//! let scores = grammar::score(&grammar, b"aaa", &Default::default(), &mut scratch)?;
//! let two_trees = 2.0 * 0.4f64.powi(2) * 0.6f64.powi(3);
//! assert!((scores.log_probability - two_trees.ln()).abs() < 1e-12);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod chart;
mod closure;
mod fixpoint;
mod rules;
mod sampler;
mod score;
mod search;
mod tables;
mod text;

pub use sampler::Sampler;
pub use score::{Node, ScoreOptions, Scores, best_parse, score, score_size};
pub use search::{consensus, consensus_recommended_size, consensus_size};
pub use text::is_grammar;

use crate::base::error::Result;
use crate::model::names::Names;
use crate::model::{Alphabet, SUM_TOLERANCE};
use rules::{Groups, Rules};
use tables::Tables;
use text::Outline;

/// The most nonterminals in a grammar.
pub const MAX_NONTERMINALS: usize = 1024;
/// The most symbols in all of a grammar's rules, each rule's head included.
pub const MAX_SIZE: usize = 1 << 20;

/// Options for [`Grammar::parse`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ParseOptions {
    /// Scale each nonterminal's rules to sum to 1.
    pub normalize: bool,
    /// Take the terminals for tokens even if each is one character, as a `tokens` line would.
    pub tokens: bool,
    /// How far above 1 a nonterminal's rules may sum, and be scaled to 1. It is at least 1e-5, for
    /// probabilities that are rounded to six digits.
    pub excess: f64,
}

/// An immutable grammar, which any number of threads may share. Nonterminals are numbered from 0,
/// in the order in which they first head a rule.
#[derive(Clone, Copy, Debug)]
pub struct Grammar<'a> {
    alphabet: Alphabet<'a>,
    names: Names<'a>,
    start: usize,
    rules: Rules<'a>,
    /// By symbol: the slots before it where all that went before can be empty.
    starts: Groups<'a>,
    sum: Tables<'a>,
    best: Tables<'a>,
}

impl<'a> Grammar<'a> {
    /// Memory that always suffices for [`Grammar::parse`]: about 130 bytes for each symbol in the
    /// rules, and 72 for each pair of nonterminals.
    pub fn size(text: &[u8]) -> Result<usize> {
        Outline::of(text).map(|outline| outline.size())
    }

    /// Builds the grammar that `text` describes. The text is not kept. An error gives its line
    /// and word. Time is at worst cubic in the nonterminals, when all are left corners of all.
    pub fn parse(text: &[u8], options: &ParseOptions, memory: &'a mut [u8]) -> Result<Self> {
        Outline::of(text)?.parse(options, memory)
    }

    /// The terminals.
    pub fn alphabet(&self) -> &Alphabet<'a> {
        &self.alphabet
    }

    /// The number of nonterminals.
    #[inline]
    pub fn nonterminals(&self) -> usize {
        self.rules.shape.nonterminals
    }

    /// The name of a nonterminal.
    pub fn name(&self, nonterminal: usize) -> Option<&'a [u8]> {
        self.names.get(nonterminal)
    }

    /// The nonterminal that derivations start from.
    pub fn start(&self) -> usize {
        self.start
    }

    /// The number of rules with a probability above 0.
    pub fn rule_count(&self) -> usize {
        self.rules.shape.rules
    }

    /// The log of the total probability of all strings.
    pub fn log_mass(&self) -> f64 {
        self.sum.whole[self.start].ln()
    }

    /// Whether that total is at least `1 - 1e-6`. It is less when derivations can go on for ever,
    /// or when a nonterminal's rules sum to less than 1.
    pub fn is_consistent(&self) -> bool {
        self.sum.whole[self.start].over_power_of_two(0) >= 1.0 - SUM_TOLERANCE
    }
}
