//! The noise between an original and what was observed, as log probabilities.
//!
//! Before each original symbol, and after the last, uniformly random symbols are inserted for as
//! long as a coin says so. The original symbol is then deleted, or else observed, perhaps as another.

use libm::{log, log1p};

use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::model::SUM_TOLERANCE;

pub(super) const WRONG_SHAPE: Error =
    Error::argument(c"the confusion matrix needs a row and a column for each symbol");

/// The noise, and how hard to search. The default is no noise at all, which only fills in symbols
/// that are outside the alphabet.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'c> {
    /// The probability that a symbol is observed as another, each other being as likely.
    pub error_rate: f64,
    /// In place of `error_rate`: at `original * symbols + observed`, the probability of that
    /// observation. Symbols are in the alphabet's order, and each row sums to at most 1.
    pub confusion: Option<&'c [f64]>,
    /// The probability of inserting a symbol at each chance, at most 0.5.
    pub insertion_rate: f64,
    /// The probability that a symbol is deleted, at most 0.5.
    pub deletion_rate: f64,
    /// Drops the paths whose natural log probability trails the best one's by more than this.
    /// Faster, and no longer exact. 0 keeps every path.
    pub beam: f64,
}

impl Options<'_> {
    pub(crate) fn check(&self, symbols: usize) -> Result<()> {
        let within = |value: f64, most: f64, cause| match (0.0..=most).contains(&value) {
            true => Ok(()),
            false => Err(Error::argument(cause).with_value(value)),
        };
        within(self.error_rate, 1.0, c"the error rate must be from 0 to 1")?;
        let cause = c"insertion and deletion rates must be from 0 to 0.5";
        within(self.insertion_rate, 0.5, cause)?;
        within(self.deletion_rate, 0.5, cause)?;
        within(self.beam, f64::INFINITY, c"the beam must be 0 or more")?;
        let Some(matrix) = self.confusion else {
            return Ok(());
        };
        let cause = c"give an error rate or a confusion matrix, not both";
        within(self.error_rate, 0.0, cause)?;
        if matrix.len() != symbols * symbols {
            return Err(WRONG_SHAPE);
        }
        let cause = c"each row of the confusion matrix must be probabilities that sum to at most 1";
        for row in matrix.chunks(symbols) {
            let mut values = row.iter().copied().chain([row.iter().sum()]);
            values.try_for_each(|value| within(value, 1.0 + SUM_TOLERANCE, cause))?;
        }
        Ok(())
    }
}

pub(super) struct Channel<'a> {
    symbols: usize,
    /// Empty without a matrix. A row for each *observed* symbol.
    confusion: &'a mut [f64],
    kept: f64,
    changed: f64,
    /// That an original symbol is reached, and observed as anything.
    passed: f64,
    /// That an original symbol is reached, and deleted. Below `ln 0.5`, so deletions cannot cycle.
    pub(super) deleted: f64,
    /// That some symbol is inserted.
    any_inserted: f64,
    /// That one given symbol is.
    pub(super) inserted: f64,
    /// That insertions end.
    pub(super) finished: f64,
}

impl<'a> Channel<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, symbols: usize, options: &Options<'_>) -> Self {
        let matrix = options.confusion.unwrap_or_default();
        let confusion = arena.take_dirty::<f64>(matrix.len());
        let finished = log1p(-options.insertion_rate);
        let passed = finished + log1p(-options.deletion_rate);
        if confusion.len() == symbols * symbols {
            for (cell, entry) in confusion.iter_mut().enumerate() {
                *entry = passed + log(matrix[cell % symbols * symbols + cell / symbols]);
            }
        }
        // A lone symbol has no other to become.
        let error_rate = if symbols > 1 { options.error_rate } else { 0.0 };
        let any_inserted = log(options.insertion_rate);
        Channel {
            symbols,
            confusion,
            kept: passed + log1p(-error_rate),
            changed: passed + log(error_rate) - log((symbols - 1).max(1) as f64),
            passed,
            deleted: finished + log(options.deletion_rate),
            any_inserted,
            inserted: any_inserted - log(symbols as f64),
            finished,
        }
    }

    /// Sets the log probability of observing `symbol` in place of each original symbol, and returns
    /// that of its being inserted. What is outside the alphabet was not seen, and could be anything.
    pub(super) fn observe(&self, symbol: Option<u8>, by_original: &mut [f64]) -> f64 {
        let by_original = &mut by_original[..self.symbols];
        let Some(symbol) = symbol.map(usize::from) else {
            by_original.fill(self.passed);
            return self.any_inserted;
        };
        match self.confusion.chunks(self.symbols).nth(symbol) {
            Some(row) => by_original.copy_from_slice(row),
            None => {
                by_original.fill(self.changed);
                by_original[symbol] = self.kept;
            }
        }
        self.inserted
    }
}
