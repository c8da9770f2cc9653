//! Non-negative numbers with a 64-bit exponent: as accurate as `f64`, and they never underflow.

use core::cmp::Ordering;
use core::ops::{Add, AddAssign, Div, Mul};

pub(super) const FRACTION_BITS: u32 = 52;
const BIAS: i64 = 1023;

/// `mantissa * 2^exponent`, with the mantissa in `[1, 2)`. All-zero bits are 0.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Wide {
    mantissa: f64,
    exponent: i64,
}

/// `2^exponent`, for an exponent from -1022 to 1023.
#[inline]
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + BIAS) as u64) << FRACTION_BITS)
}

/// `floor(log2(value))` of a positive normal number; -1023 for 0 and subnormals.
#[inline]
pub(crate) fn exponent_of(value: f64) -> i64 {
    (value.to_bits() >> FRACTION_BITS) as i64 - BIAS
}

impl Wide {
    pub(crate) const ZERO: Wide = Wide {
        mantissa: 0.0,
        exponent: 0,
    };
    pub(crate) const ONE: Wide = Wide {
        mantissa: 1.0,
        exponent: 0,
    };

    /// `value * 2^exponent`, for a finite `value` that is not negative.
    #[inline]
    pub(crate) fn scaled(mut value: f64, mut exponent: i64) -> Wide {
        if value < f64::MIN_POSITIVE {
            if value == 0.0 {
                return Wide::ZERO;
            }
            value *= power_of_two(64);
            exponent -= 64;
        }
        let fraction = value.to_bits() & ((1 << FRACTION_BITS) - 1);
        Wide {
            mantissa: f64::from_bits(fraction | 1f64.to_bits()),
            exponent: exponent + exponent_of(value),
        }
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    /// `floor(log2(self))`; 0 for 0.
    #[inline]
    pub(crate) fn exponent(self) -> i64 {
        self.exponent
    }

    /// `self / 2^exponent` as an `f64`, which may underflow or overflow.
    #[inline]
    pub(crate) fn over_power_of_two(self, exponent: i64) -> f64 {
        match self.exponent - exponent {
            shift @ -1022..=1023 => self.mantissa * power_of_two(shift),
            shift => libm::scalbn(self.mantissa, shift.clamp(-2000, 2000) as i32),
        }
    }

    /// The natural log; `-inf` for 0.
    pub(crate) fn ln(self) -> f64 {
        // Just below 1, the two terms would cancel.
        if self.exponent.abs() < 1000 {
            return libm::log(self.over_power_of_two(0));
        }
        libm::log(self.mantissa) + self.exponent as f64 * core::f64::consts::LN_2
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(value: f64) -> Wide {
        Wide::scaled(value, 0)
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let (large, small) = if self < other {
            (other, self)
        } else {
            (self, other)
        };
        let gap = large.exponent - small.exponent;
        if small.is_zero() || gap > 64 {
            return large;
        }
        let sum = large.mantissa + small.mantissa * power_of_two(-gap);
        Wide::scaled(sum, large.exponent)
    }
}

impl AddAssign for Wide {
    #[inline]
    fn add_assign(&mut self, other: Wide) {
        *self = *self + other;
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        Wide::scaled(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }
}

impl Mul<f64> for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, weight: f64) -> Wide {
        self * Wide::from(weight)
    }
}

impl Div for Wide {
    type Output = Wide;

    /// The divisor must not be 0.
    #[inline]
    fn div(self, other: Wide) -> Wide {
        Wide::scaled(
            self.mantissa / other.mantissa,
            self.exponent - other.exponent,
        )
    }
}

impl PartialOrd for Wide {
    #[inline]
    fn partial_cmp(&self, other: &Wide) -> Option<Ordering> {
        if self.is_zero() || other.is_zero() || self.exponent == other.exponent {
            self.mantissa.partial_cmp(&other.mantissa)
        } else {
            self.exponent.partial_cmp(&other.exponent)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_matches_f64_in_its_range() {
        let values = [0.0, 1e-150, 0.1, 0.5, 0.999_999_999_999, 1.0, 3.5, 1e100];
        for a in values {
            for b in values {
                let (x, y) = (Wide::from(a), Wide::from(b));
                assert_eq!((x + y).over_power_of_two(0), a + b);
                assert_eq!((x * y).over_power_of_two(0), a * b);
                assert_eq!(x.partial_cmp(&y), a.partial_cmp(&b));
            }
            assert_eq!(Wide::from(a).ln(), libm::log(a));
        }
    }

    #[test]
    fn products_go_below_the_range_of_f64() {
        let tiny = Wide::from(5e-324) * 1e-300;
        let expected = libm::log(5e-324) + libm::log(1e-300);
        assert!((tiny.ln() - expected).abs() < 1e-12);
        assert_eq!((tiny + tiny) / tiny, Wide::from(2.0));
        assert!(Wide::ZERO < tiny && tiny < Wide::ONE);
    }
}
