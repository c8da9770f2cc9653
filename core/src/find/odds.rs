//! Odds of any size. A long match passes the range of any float, while the columns behind it must
//! still count new starts, so each value has an exponent of its own.
//!
//! Unlike [`Wide`](crate::base::wide::Wide), the exponent moves in large units. Neighbours then
//! nearly always share it, and a sum is one addition. The mantissa is `f32` on 32-bit targets.

use core::ops::{Add, AddAssign, Mul};

#[cfg(target_pointer_width = "64")]
mod width {
    pub(super) type Mantissa = f64;
    pub(super) type Units = i64;
    /// The bits in a unit. A mantissa times a weight, a unit lower, is still a normal number.
    pub(super) const UNIT_BITS: i32 = 512;
    /// The range has room for one product, so settling each finished sum is enough.
    pub(super) const SETTLES_PRODUCTS: bool = false;

    pub(super) const fn power(exponent: i32) -> f64 {
        f64::from_bits(((exponent + 1023) as u64) << 52)
    }
}

#[cfg(not(target_pointer_width = "64"))]
mod width {
    pub(super) type Mantissa = f32;
    pub(super) type Units = i32;
    pub(super) const UNIT_BITS: i32 = 40;
    pub(super) const SETTLES_PRODUCTS: bool = true;

    pub(super) const fn power(exponent: i32) -> f32 {
        super::power(exponent)
    }
}

use width::{Mantissa, SETTLES_PRODUCTS, UNIT_BITS, Units};

const UNIT: Mantissa = width::power(UNIT_BITS);
const LOW: Mantissa = width::power(-UNIT_BITS / 2);
const HIGH: Mantissa = width::power(UNIT_BITS / 2);

/// A weight is 0, or within this factor of 1.
pub(super) const WEIGHT_RANGE: f32 = 1e30;

/// `2^exponent`, for an exponent from -126 to 127.
pub(super) const fn power(exponent: i32) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

/// `mantissa * UNIT^units`. Once settled, the mantissa is 0 or from `LOW` up to `HIGH`.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Odds {
    mantissa: Mantissa,
    units: Units,
}

impl Odds {
    pub(super) const ZERO: Odds = Odds {
        mantissa: 0.0,
        units: 0,
    };
    pub(super) const ONE: Odds = Odds {
        mantissa: 1.0,
        units: 0,
    };

    #[cfg(target_pointer_width = "64")]
    #[inline]
    pub(super) fn from_f64(mantissa: f64) -> Self {
        Odds { mantissa, units: 0 }.settled()
    }

    /// `2^exponent`.
    pub(super) fn power(exponent: i32) -> Self {
        let units = exponent.div_euclid(UNIT_BITS) as Units;
        let mantissa = width::power(exponent.rem_euclid(UNIT_BITS));
        Odds { mantissa, units }.settled()
    }

    pub(super) fn from_bits(bits: f32) -> Self {
        let whole = bits as i32;
        (Odds::power(whole) * libm::exp2f(bits - whole as f32)).settled()
    }

    #[inline]
    pub(super) fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(super) fn settled(self) -> Self {
        // As integers, the range takes one comparison.
        let bits = self.mantissa.to_bits();
        match bits.wrapping_sub(LOW.to_bits()) < HIGH.to_bits() - LOW.to_bits() || bits == 0 {
            true => self,
            false => self.rescaled(),
        }
    }

    #[cold]
    fn rescaled(mut self) -> Self {
        // Only the weights of a forged image can give an infinite or a negative value.
        if !(self.mantissa > 0.0 && self.mantissa <= Mantissa::MAX) {
            return Odds::ZERO;
        }
        while self.mantissa < LOW {
            (self.mantissa, self.units) = (self.mantissa * UNIT, self.units.wrapping_sub(1));
        }
        while self.mantissa >= HIGH {
            (self.mantissa, self.units) =
                (self.mantissa * (1.0 / UNIT), self.units.wrapping_add(1));
        }
        self
    }

    /// The difference, or 0 if `other` is the larger.
    pub(super) fn minus(self, other: Odds) -> Odds {
        let mantissa = -other.mantissa;
        (self + Odds { mantissa, ..other }).settled()
    }

    pub(super) fn times(self, other: Odds) -> Odds {
        let (a, b) = (self.settled(), other.settled());
        let units = a.units.wrapping_add(b.units);
        Odds {
            mantissa: a.mantissa * b.mantissa,
            units,
        }
        .settled()
    }

    /// An integer in the order of the odds, which keeps 12 bits of them: far finer than scores are
    /// promised, and far coarser than their rounding, so that equal scores tie however they were
    /// summed.
    #[inline]
    #[allow(clippy::unnecessary_cast, reason = "the types depend on the target")]
    pub(super) fn key(self) -> i64 {
        const KEPT: u32 = 12;
        const FRACTION: u32 = Mantissa::MANTISSA_DIGITS - 1;
        let Odds { mantissa, units } = self.settled();
        if mantissa == 0.0 {
            return i64::MIN;
        }
        // Rounding to the nearest keeps round numbers away from the steps between keys.
        let leading = ((mantissa.to_bits() >> (FRACTION - KEPT - 1)) + 1) >> 1;
        (units as i64)
            .wrapping_mul((UNIT_BITS as i64) << KEPT)
            .wrapping_add(leading as i64)
    }

    /// The base-2 log; `-inf` for 0.
    pub(super) fn bits(self) -> f32 {
        let Odds { mantissa, units } = self.settled();
        #[cfg(target_pointer_width = "64")]
        return (libm::log2(mantissa) + units as f64 * f64::from(UNIT_BITS)) as f32;
        #[cfg(not(target_pointer_width = "64"))]
        return libm::log2f(mantissa) + units as f32 * UNIT_BITS as f32;
    }

    /// Its share of a `total` that includes it.
    #[allow(
        clippy::unnecessary_cast,
        reason = "the mantissa's type depends on the target"
    )]
    pub(super) fn share_of(self, total: Odds) -> f32 {
        let (part, total) = (self.settled(), total.settled());
        let share = match total.units.wrapping_sub(part.units) {
            _ if part.is_zero() || total.is_zero() => 0.0,
            ..0 => 1.0,
            0 => part.mantissa / total.mantissa,
            1 => part.mantissa * (1.0 / UNIT) / total.mantissa,
            _ => 0.0,
        };
        if share < 1.0 { share as f32 } else { 1.0 }
    }

    #[inline(never)]
    fn add_apart(self, other: Odds) -> Odds {
        let (high, low) = match () {
            () if self.is_zero() => return other,
            () if other.is_zero() => return self,
            () if self.units > other.units => (self, other),
            () => (other, self),
        };
        match high.units.wrapping_sub(low.units) {
            1 => Odds {
                mantissa: high.mantissa + low.mantissa * (1.0 / UNIT),
                ..high
            },
            _ => high,
        }
    }
}

impl Add for Odds {
    type Output = Odds;

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn add(self, other: Odds) -> Odds {
        match self.units == other.units {
            true => Odds {
                mantissa: self.mantissa + other.mantissa,
                ..self
            },
            false => self.add_apart(other),
        }
    }
}

impl AddAssign for Odds {
    #[inline(always)]
    fn add_assign(&mut self, other: Odds) {
        *self = (*self + other).settled();
    }
}

impl Mul<f32> for Odds {
    type Output = Odds;

    /// A product may be added to, and must be settled before it is multiplied again.
    #[inline(always)]
    fn mul(self, weight: f32) -> Odds {
        let mantissa = self.mantissa * weight as Mantissa;
        let product = Odds { mantissa, ..self };
        if SETTLES_PRODUCTS {
            product.settled()
        } else {
            product
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_order_hold_across_units() {
        for exponent in (-3000..3000).step_by(7) {
            let (low, high) = (Odds::power(exponent), Odds::power(exponent + 2));
            assert_eq!(low.bits(), exponent as f32);
            assert!(low.key() < high.key() && Odds::ZERO.key() < low.key());
            assert_eq!((low + high).key(), (low * 5.0).key());
            assert_eq!(high.minus(low).key(), (low * 3.0).key());
            assert!(low.minus(high).is_zero());
            assert_eq!(low.share_of(high), 0.25);
            assert_eq!(low.times(high).bits(), 2.0 * exponent as f32 + 2.0);
        }
    }
}
