//! The probability that noise turns a string into the input, summed over all alignments.

use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::wide::Wide;
use crate::correct;
use crate::nearest::query::{Query, Shape};

/// The noise between an original and the input. It is that of [`correct`], with swaps and qualities.
///
/// Before each original symbol, and after the last, uniformly random symbols are inserted for as
/// long as a coin says so. The symbol is then swapped with the next, if there is one; or else
/// deleted; or else observed, perhaps as another. A byte outside the alphabet could be any symbol.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Noise<'n> {
    /// The probability that a symbol is observed as another, each other being as likely.
    pub error_rate: f64,
    /// In place of `error_rate`: at `original * symbols + observed`, the probability of that
    /// observation. Symbols are in the alphabet's order, and each row sums to at most 1.
    pub confusion: Option<&'n [f64]>,
    /// The probability of inserting a symbol at each chance, at most 0.5.
    pub insertion_rate: f64,
    /// The probability that a symbol is deleted, at most 0.5.
    pub deletion_rate: f64,
    /// The probability that a symbol is swapped with the next, at most 0.5.
    pub swap_rate: f64,
    /// In place of `error_rate` and `confusion`: a Phred score, with no offset, for each code of the
    /// input. A score `q` gives it the error rate `10^(-q/10)`, or that of a guess if that is less.
    pub qualities: Option<&'n [u8]>,
}

impl Noise<'_> {
    pub(super) fn check(&self, shape: &Shape) -> Result<()> {
        let mut channel = correct::Options::default();
        (channel.error_rate, channel.confusion) = (self.error_rate, self.confusion);
        (channel.insertion_rate, channel.deletion_rate) = (self.insertion_rate, self.deletion_rate);
        channel.check(shape.symbols)?;
        if !(0.0..=0.5).contains(&self.swap_rate) {
            let error = Error::argument(c"the swap rate must be from 0 to 0.5");
            return Err(error.with_value(self.swap_rate));
        }
        if self.qualities.is_some_and(|all| all.len() != shape.length) {
            return Err(Error::argument(
                c"there must be one quality for each symbol",
            ));
        }
        Ok(())
    }
}

pub(super) struct Likelihood<'a> {
    noise: Noise<'a>,
    /// For each code of the input.
    error_rates: &'a mut [f64],
    /// After the last three prefixes of an original, the newest first: the probability of having
    /// observed each number of codes, with any insertions before the next symbol.
    rows: [&'a mut [Wide]; 3],
}

impl<'a> Likelihood<'a> {
    pub(super) fn new<'m: 'a>(arena: &mut Arena<'m>, shape: &Shape) -> Self {
        Likelihood {
            noise: Noise::default(),
            error_rates: arena.take_dirty(shape.length),
            rows: [(); 3].map(|()| arena.take(shape.length.saturating_add(1))),
        }
    }

    pub(super) fn prepare(&mut self, noise: &Noise<'a>, shape: &Shape) {
        self.noise = *noise;
        let guess = 1.0 - 1.0 / shape.symbols as f64;
        for (position, rate) in self.error_rates.iter_mut().enumerate() {
            *rate = match noise.qualities {
                Some(scores) => libm::exp10(-f64::from(scores[position]) / 10.0).min(guess),
                // A lone symbol has no other to become.
                None if shape.symbols == 1 => 0.0,
                None => noise.error_rate,
            };
        }
    }

    /// The probability that `original`, once observed, is the input's code at `position`.
    fn observed(&self, query: &Query<'_>, position: usize, original: u8) -> f64 {
        let (symbols, rate) = (query.shape.symbols, self.error_rates[position]);
        let confusion = self
            .noise
            .confusion
            .filter(|_| self.noise.qualities.is_none());
        match (query.symbol(position), confusion) {
            (None, _) => 1.0,
            (Some(seen), Some(matrix)) => {
                matrix[usize::from(original) * symbols + usize::from(seen)]
            }
            (Some(seen), None) if seen == original => 1.0 - rate,
            (Some(_), None) => rate / (symbols - 1) as f64,
        }
    }

    /// The likelihood of `original`, which is made of symbols, and the steps taken.
    pub(super) fn of(&mut self, query: &Query<'_>, original: &[u8]) -> (Wide, usize) {
        let (noise, length) = (self.noise, query.shape.length);
        // With no insertions or deletions, only the diagonal counts.
        let stays_level = noise.insertion_rate == 0.0 && noise.deletion_rate == 0.0;
        if stays_level && original.len() != length {
            return (Wide::ZERO, 1);
        }
        let finished = 1.0 - noise.insertion_rate;
        let mut steps = 0;
        for read in 0..=original.len() {
            self.rows.rotate_right(1);
            let unswapped = match read < original.len() {
                true => finished * (1.0 - noise.swap_rate),
                false => finished,
            };
            let counts = if stays_level { read..=read } else { 0..=length };
            for count in counts {
                let mut sum = Wide::from(f64::from(u8::from(read == 0 && count == 0)));
                if read > 0 {
                    sum += self.rows[1][count] * (unswapped * noise.deletion_rate);
                }
                if count > 0 {
                    let choices = query.symbol(count - 1).map_or(1, |_| query.shape.symbols);
                    sum += self.rows[0][count - 1] * (noise.insertion_rate / choices as f64);
                }
                if read > 0 && count > 0 {
                    let seen = self.observed(query, count - 1, original[read - 1]);
                    sum +=
                        self.rows[1][count - 1] * (unswapped * (1.0 - noise.deletion_rate)) * seen;
                }
                if read > 1 && count > 1 && noise.swap_rate > 0.0 {
                    sum += self.rows[2][count - 2]
                        * (finished * noise.swap_rate)
                        * self.observed(query, count - 2, original[read - 1])
                        * self.observed(query, count - 1, original[read - 2]);
                }
                self.rows[0][count] = sum;
                steps += 16;
            }
        }
        (self.rows[0][length] * finished, steps)
    }
}
