//! The seeded generator. Its sequence is part of the API: a seed gives the same strings for ever.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::base::wide::power_of_two;

/// xoshiro256++, seeded by SplitMix64.
#[derive(Clone, Debug)]
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Random(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Uniform in `[0, 1)`, with 53 bits.
    #[inline]
    pub(crate) fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 * power_of_two(-53)
    }

    /// A place in `sums`, the running sums of some probabilities; `sums.len()` for what they
    /// leave of 1.
    #[inline]
    pub(crate) fn choose(&mut self, sums: &[f64]) -> usize {
        let point = self.unit();
        sums.partition_point(|&sum| sum <= point)
    }
}

/// Turns `weights` into running sums for [`Random::choose`], scaled so that with `rest` they make
/// 1. When `rest` is 0 the last positive weight ends on exactly 1, so `rest` is never chosen.
pub(crate) fn accumulate(weights: &mut [f64], rest: f64) {
    let mut sum = 0.0;
    for weight in weights.iter_mut() {
        sum += *weight;
        *weight = sum;
    }
    if sum > 0.0 {
        weights.iter_mut().for_each(|weight| *weight /= sum + rest);
    }
}
