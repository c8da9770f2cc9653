//! One motif on one strand: its exact score, and the byte penalties from which filters are made.
//!
//! A symbol's *penalty* is how far it scores below the best of its column. A window matches when
//! its penalties sum to at most the *slack*: the best score less the threshold. Penalties are
//! rounded down, so any of a match's rounded penalties still sum to at most the slack.

/// A motif on one strand, as a set stores it.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct StrandMatrix {
    /// The least sum of a match's scores. Finite.
    pub(super) least: f64,
    /// The model's initial and final weights.
    pub(super) ends: [f64; 2],
    /// Where its columns start in the set's scores and weights.
    pub(super) first_cell: u64,
    pub(super) motif: u32,
    pub(super) columns: u16,
    /// 1 on the minus strand.
    pub(super) reverse: u16,
}

/// A strand with its numbers. Each column has a cell for each symbol, then one for any other byte.
#[derive(Clone, Copy)]
pub(super) struct Matrix<'a> {
    pub(super) strand: &'a StrandMatrix,
    pub(super) symbols: usize,
    /// Logs of probabilities, or of odds.
    pub(super) scores: &'a [f64],
    pub(super) weights: &'a [f64],
    /// The symbol of each byte, on this strand's strand.
    pub(super) map: &'a [u8; 256],
    /// A byte for each symbol, on the plus strand.
    pub(super) codes: &'a [u8],
}

impl Matrix<'_> {
    pub(super) fn columns(&self) -> usize {
        self.strand.columns.into()
    }

    /// Folds over the cells that `window` picks, in the motif's order on either strand.
    #[inline(always)]
    fn fold(&self, window: &[u8], first: f64, step: impl Fn(f64, usize) -> f64) -> f64 {
        let step = |(total, column): (f64, usize), byte: &u8| {
            let cell = column + usize::from(self.map[usize::from(*byte)]);
            (step(total, cell), column + self.symbols + 1)
        };
        if self.strand.reverse == 0 {
            window.iter().fold((first, 0), step).0
        } else {
            window.iter().rfold((first, 0), step).0
        }
    }

    #[inline]
    pub(super) fn matches(&self, window: &[u8]) -> bool {
        self.fold(window, 0.0, |sum, cell| sum + self.scores[cell]) >= self.strand.least
    }

    /// Multiplies in the order of the other scan engines, so as to give the same bits.
    pub(super) fn log_probability(&self, window: &[u8]) -> f64 {
        let [initial, last] = self.strand.ends;
        let product = last * self.fold(window, initial, |all, cell| all * self.weights[cell]);
        if product.is_normal() {
            return libm::log(product);
        }
        let add = |sum, cell| sum + libm::log(self.weights[cell]);
        self.fold(window, libm::log(initial) + libm::log(last), add)
    }

    /// The score of `symbol` at `place` in a window of the text.
    fn score(&self, place: usize, symbol: usize) -> f64 {
        let column = match self.strand.reverse {
            0 => place,
            _ => self.columns() - 1 - place,
        };
        let symbol = self.map[usize::from(self.codes[symbol])];
        self.scores[column * (self.symbols + 1) + usize::from(symbol)]
    }

    fn best(&self, place: usize) -> f64 {
        let scores = (0..self.symbols).map(|symbol| self.score(place, symbol));
        scores.fold(f64::NEG_INFINITY, f64::max)
    }
}

/// A matrix's penalties, as fractions of its slack.
pub(super) struct Penalties<'a> {
    pub(super) matrix: Matrix<'a>,
    /// Below 0 if nothing can match.
    slack: f64,
}

impl<'a> Penalties<'a> {
    pub(super) fn new(matrix: Matrix<'a>) -> Self {
        let best: f64 = (0..matrix.columns()).map(|place| matrix.best(place)).sum();
        // Far above the rounding error of a sum of 4,096 logs of at most 1,500 each.
        let margin = 1e-5;
        let slack = best - matrix.strand.least + margin;
        Penalties { matrix, slack }
    }

    /// The penalty of each symbol at `place`, on a scale where the slack is 1. May be infinite.
    pub(super) fn at(&self, place: usize) -> impl Iterator<Item = f64> {
        let best = self.matrix.best(place);
        (0..self.matrix.symbols).map(move |symbol| {
            if self.slack > 0.0 {
                (best - self.matrix.score(place, symbol)) / self.slack
            } else {
                f64::INFINITY
            }
        })
    }

    /// How well `place` tells matches from random text: its mean penalty, none counting above 1.
    pub(super) fn power(&self, place: usize) -> f64 {
        let sum: f64 = self.at(place).map(|penalty| penalty.min(1.0)).sum();
        sum / self.matrix.symbols as f64
    }
}
