//! How well a model predicts a sample, from the scores of its strings.

use core::f64::consts::LN_2;

/// Running totals over a sample. One impossible string makes every average infinite, and an
/// average over nothing is NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Perplexity {
    /// The strings added.
    pub strings: u64,
    /// Their lengths, summed.
    pub symbols: u64,
    /// How many had probability 0.
    pub impossible: u64,
    /// Their log probabilities, summed.
    pub log_probability: f64,
}

impl Perplexity {
    /// Counts one string.
    pub fn add(&mut self, log_probability: f64, length: u64) {
        self.strings = self.strings.saturating_add(1);
        self.symbols = self.symbols.saturating_add(length);
        self.impossible = self
            .impossible
            .saturating_add((log_probability == f64::NEG_INFINITY).into());
        self.log_probability += log_probability;
    }

    fn bits_per(&self, count: u64) -> f64 {
        match count {
            0 => f64::NAN,
            _ => -self.log_probability / LN_2 / count as f64,
        }
    }

    /// The cross-entropy of a string, in bits.
    pub fn bits_per_string(&self) -> f64 {
        self.bits_per(self.strings)
    }

    /// The cross-entropy of a symbol, in bits. The end of a string is not counted as a symbol.
    pub fn bits_per_symbol(&self) -> f64 {
        self.bits_per(self.symbols)
    }

    /// 2 to the power of [`Perplexity::bits_per_symbol`].
    pub fn per_symbol(&self) -> f64 {
        libm::exp(self.bits_per_symbol() * LN_2)
    }

    /// The same with each string's end counted as a symbol, as n-gram toolkits do.
    pub fn per_symbol_with_ends(&self) -> f64 {
        libm::exp(self.bits_per(self.symbols.saturating_add(self.strings)) * LN_2)
    }
}
