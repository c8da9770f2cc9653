//! What is asked: the caller's options, and the checked form that the engines share.

use crate::base::error::{Error, Result};
use crate::base::proof::with_tie_margin;
use crate::base::wide::Wide;
use crate::model::{Model, SUM_TOLERANCE};

/// How edits are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Substitutions only.
    #[default]
    Hamming,
    /// Substitutions, insertions and deletions.
    Levenshtein,
    /// Those, and swaps of two neighbours, which are not edited again: optimal string alignment.
    Osa,
}

/// The order of the strings found. [`posterior`](super::posterior()) has a third.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// The most probable first.
    #[default]
    Probability,
    /// The fewest edits first, and then the most probable.
    Distance,
}

/// What to search for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The most edits, k. A byte outside the alphabet always takes one.
    pub edits: usize,
    /// How edits are counted.
    pub metric: Metric,
    /// The order of the strings.
    pub rank: Rank,
    /// The most strings to return. 0 means 1.
    pub top: usize,
    /// The least probability of a string returned, from 0 to 1. Strings of probability 0 never are.
    pub threshold: f64,
    /// The most steps to take, each about one arc visited. 0 means 2e10.
    pub budget: u64,
    /// Avoids vector instructions that are chosen at run time. The results are the same.
    #[doc(hidden)]
    pub portable: bool,
}

/// The numbers that decide a search's memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) states: usize,
    pub(crate) symbols: usize,
    /// The most states that one prefix can reach.
    pub(crate) span: usize,
    /// Of the input.
    pub(crate) length: usize,
    /// No more than can be used.
    pub(crate) edits: usize,
    /// At least 1, and no more than the neighbourhood could hold.
    pub(crate) top: usize,
    /// Whether insertions and deletions are allowed.
    pub(crate) indels: bool,
    /// Whether swaps are.
    pub(crate) swaps: bool,
    /// Whether fewer edits outrank a greater probability.
    pub(crate) by_distance: bool,
}

impl Shape {
    pub(crate) fn new(model: &Model<'_>, length: usize, options: &Options) -> Self {
        let indels = options.metric != Metric::Hamming;
        let (states, symbols) = (model.states(), model.alphabet.count());
        let edits = options.edits.min(if indels { usize::MAX } else { length });
        Shape {
            states,
            symbols,
            span: if model.is_deterministic() { 1 } else { states },
            length,
            edits,
            top: options.top.clamp(1, most_strings(length, symbols, edits)),
            indels,
            swaps: options.metric == Metric::Osa,
            by_distance: options.rank == Rank::Distance,
        }
    }

    /// No more strings than this are within reach.
    pub(super) fn most_strings(&self) -> usize {
        most_strings(self.length, self.symbols, self.edits)
    }

    /// The length of the longest string within reach.
    pub(crate) fn longest(&self) -> usize {
        let inserted = if self.indels { self.edits } else { 0 };
        self.length.saturating_add(inserted)
    }

    /// Whether every symbol may be replaced, so that edits need no counting.
    pub(super) fn is_free(&self) -> bool {
        !self.indels && !self.by_distance && self.edits == self.length
    }

    /// The numbers of edits left that need bounds of their own.
    pub(super) fn levels(&self) -> usize {
        match self.is_free() {
            true => 1,
            false => self.edits.saturating_add(1),
        }
    }

    /// A log probability that no string within reach passes, found with no search.
    pub(super) fn trivial_bound(&self) -> f64 {
        (self.longest() as f64 + 2.0) * SUM_TOLERANCE
    }
}

/// At each place, each symbol may be inserted, and each other substituted; or the input's own may be
/// kept, deleted or swapped. Inserting the input's own symbol adds no string.
#[inline(never)]
fn most_strings(length: usize, symbols: usize, edits: usize) -> usize {
    let single_edits = length.saturating_add(1).saturating_mul(2 * symbols + 1);
    single_edits.saturating_pow(edits.min(64) as u32)
}

/// One search's model, input and checked options.
#[derive(Clone, Copy)]
pub(crate) struct Query<'q> {
    pub(crate) model: &'q Model<'q>,
    /// Codes.
    pub(crate) text: &'q [u8],
    pub(crate) shape: Shape,
    /// With the margin for ties taken off.
    pub(crate) threshold: Wide,
}

impl<'q> Query<'q> {
    pub(crate) fn new(model: &'q Model<'q>, text: &'q [u8], options: &Options) -> Result<Self> {
        if !(0.0..=1.0).contains(&options.threshold) {
            let error = Error::argument(c"the threshold must be a probability from 0 to 1");
            return Err(error.with_value(options.threshold));
        }
        Ok(Query {
            model,
            text,
            shape: Shape::new(model, text.len(), options),
            threshold: Wide::from(with_tie_margin(options.threshold)),
        })
    }

    /// The input's symbol; none at its end, or for a byte outside the alphabet.
    #[inline]
    pub(super) fn symbol(&self, position: usize) -> Option<u8> {
        self.model.alphabet.symbol(*self.text.get(position)?)
    }

    /// What the input's symbols at `position` and after it become, if they may be swapped and differ.
    #[inline]
    pub(super) fn swapped(&self, position: usize) -> Option<(u8, u8)> {
        let second = self.shape.swaps.then(|| self.symbol(position))??;
        let first = self.symbol(position + 1).filter(|&first| first != second)?;
        Some((first, second))
    }

    /// The same query with fewer edits.
    pub(super) fn within(&self, edits: usize) -> Self {
        let mut nearer = *self;
        nearer.shape.edits = edits;
        nearer
    }
}
