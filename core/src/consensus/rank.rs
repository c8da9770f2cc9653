//! Probabilities rounded for comparison, so that rounding noise does not separate equal strings.

use crate::base::ordered::Rounded;
use crate::base::wide::Wide;

pub(super) type Rank = Rounded;

/// The rank of probability 0.
pub(super) const NONE: Rank = Rank {
    exponent: i64::MIN,
    fraction: 0,
};
/// Above `NONE`, and below the rank of every positive probability.
pub(super) const LEAST: Rank = Rank {
    fraction: 1,
    ..NONE
};

/// Above the rank of every probability.
pub(super) const ABOVE_ALL: Rank = Rank {
    exponent: i64::MAX,
    fraction: 0,
};

/// The bits of a fraction that are kept. One rank spans at most 6e-11, relative.
const BITS: u32 = 34;
/// Shifts the steps between ranks away from round numbers, where ties are common.
const OFFSET: u64 = 0x2_5A3B;

#[inline]
pub(super) fn of(probability: Wide) -> Rank {
    match probability.is_zero() {
        true => NONE,
        false => Rank::new(probability, BITS, OFFSET),
    }
}

/// A log probability that none of this rank exceeds.
pub(super) fn log_ceiling(rank: Rank) -> f64 {
    match rank <= LEAST {
        true => f64::NEG_INFINITY,
        false => rank.ceiling(BITS).ln(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_around_round_numbers_does_not_change_a_rank() {
        for value in [1.0, 0.5, 0.375, 0.1, 1.0 / 3.0, 1e-300] {
            let rank = of(value.into());
            assert_eq!(of((value * (1.0 - 1e-14)).into()), rank);
            assert_eq!(of((value * (1.0 + 1e-14)).into()), rank);
            assert!(of((value * (1.0 + 1e-10)).into()) > rank);
            assert!((0.0..1e-10).contains(&(log_ceiling(rank) - libm::log(value))));
        }
    }
}
