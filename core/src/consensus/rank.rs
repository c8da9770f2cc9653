//! Probabilities rounded for comparison, so that rounding noise does not separate equal strings.

use crate::base::wide::Wide;

/// A binary exponent and the leading bits of the mantissa: ordered as the probabilities are.
pub(super) type Rank = [i64; 2];

/// The rank of probability 0.
pub(super) const NONE: Rank = [i64::MIN, 0];
/// Above `NONE`, and below the rank of every positive probability.
pub(super) const LEAST: Rank = [i64::MIN, 1];

/// The low bits of a mantissa that are dropped. One rank spans at most 6e-11, relative.
const NOISE_BITS: u32 = 18;
/// Shifts the steps between ranks away from round numbers, where ties are common.
const OFFSET: u64 = 0x2_5A3B;
const FRACTION_BITS: u32 = 52;

#[inline]
pub(super) fn of(probability: Wide) -> Rank {
    if probability.is_zero() {
        return NONE;
    }
    let mantissa = probability.over_power_of_two(probability.exponent());
    let shifted = mantissa.to_bits() - 1f64.to_bits() + OFFSET;
    let carry = (shifted >> FRACTION_BITS) as i64;
    let fraction = (shifted & ((1 << FRACTION_BITS) - 1)) >> NOISE_BITS;
    [probability.exponent() + carry, fraction as i64]
}

/// A log probability that none of this rank exceeds.
pub(super) fn log_ceiling(rank: Rank) -> f64 {
    let [exponent, fraction] = rank;
    if rank <= LEAST {
        return f64::NEG_INFINITY;
    }
    let mantissa = f64::from_bits(1f64.to_bits() + ((fraction as u64 + 1) << NOISE_BITS));
    Wide::scaled(mantissa, exponent).ln()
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
