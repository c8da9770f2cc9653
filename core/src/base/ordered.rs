//! Probabilities as integers in the same order, cut to as many bits as a comparison should see.

use super::wide::{FRACTION_BITS, Wide};

/// A probability cut to its exponent and 20 bits: an integer that keeps their order. A string
/// is ruled out only when its bound's key is strictly below another's, so the cut loses nothing.
pub(crate) type Key = i64;

/// The key of 0.
pub(crate) const IMPOSSIBLE: Key = i64::MIN;

/// Keys are 1e-6 apart, relative, and leave 43 bits for the exponent.
const KEY_BITS: u32 = 20;

/// The key of `value * 2^exponent`, for a `value` that is 0 or normal.
#[inline]
pub(crate) fn scaled_key(value: f64, exponent: i64) -> Key {
    match (value.to_bits() >> (FRACTION_BITS - KEY_BITS)) as i64 {
        0 => IMPOSSIBLE,
        bits => bits + ((exponent - 1023) << KEY_BITS),
    }
}

#[inline]
pub(crate) fn key(value: Wide) -> Key {
    scaled_key(value.over_power_of_two(value.exponent()), value.exponent())
}

/// The least number that has this key. The keys just above `IMPOSSIBLE` give 0 too.
#[inline]
pub(crate) fn least(key: Key) -> Wide {
    if key < IMPOSSIBLE / 2 {
        return Wide::ZERO;
    }
    let fraction = (key as u64 & ((1 << KEY_BITS) - 1)) << (FRACTION_BITS - KEY_BITS);
    Wide::scaled(f64::from_bits(1f64.to_bits() | fraction), key >> KEY_BITS)
}

/// A binary exponent and the leading bits of a mantissa's fraction, over the whole range of [`Wide`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Rounded {
    pub(crate) exponent: i64,
    pub(crate) fraction: i64,
}

impl Rounded {
    /// Adds `offset` to the fraction of `value`, which is not 0, and then keeps `bits` bits of it.
    #[inline]
    pub(crate) fn new(value: Wide, bits: u32, offset: u64) -> Self {
        let mantissa = value.over_power_of_two(value.exponent());
        let raised = mantissa.to_bits() - 1f64.to_bits() + offset;
        Rounded {
            exponent: value.exponent() + (raised >> FRACTION_BITS) as i64,
            fraction: ((raised & ((1 << FRACTION_BITS) - 1)) >> (FRACTION_BITS - bits)) as i64,
        }
    }

    /// A number above all those that round to this with so many `bits`.
    pub(crate) fn ceiling(self, bits: u32) -> Wide {
        let fraction = (self.fraction as u64 + 1) << (FRACTION_BITS - bits);
        Wide::scaled(f64::from_bits(1f64.to_bits() + fraction), self.exponent)
    }
}
