//! The two kinds of arithmetic on weights. Plain `f64` under a common exponent is several times
//! faster than [`Wide`], and while nothing underflows the two round alike, to the last bit.

use core::ops::{Add, Mul};

use bytemuck::Pod;

use super::wide::Wide;

/// A product of three numbers within this many binary places of 1 is a normal `f64`.
const PLAIN_SPAN: i64 = 300;

pub(crate) trait Number:
    Pod + PartialOrd + From<f64> + Add<Output = Self> + Mul<Output = Self>
{
    /// The steps charged for a product and a sum.
    const STEPS: usize;

    /// Whether `value / 2^exponent`, which is not 0, is safe as one of three factors.
    fn holds(value: Wide, exponent: i64) -> bool;
    /// `value`, in the units that `exponent` sets for this kind.
    fn narrow(value: Wide, exponent: i64) -> Self;
    /// Uses the memory of a zero [`Wide`] for a sum.
    fn cell(place: &mut Wide) -> &mut Self;
    /// Turns that sum back into a [`Wide`].
    fn widen(place: &mut Wide, exponent: i64);
}

impl Number for f64 {
    /// A load, a product, a sum and a store.
    const STEPS: usize = 4;

    #[inline]
    fn holds(value: Wide, exponent: i64) -> bool {
        (value.exponent() - exponent).abs() <= PLAIN_SPAN
    }

    #[inline]
    fn narrow(value: Wide, exponent: i64) -> f64 {
        value.over_power_of_two(exponent)
    }

    #[inline]
    fn cell(place: &mut Wide) -> &mut f64 {
        &mut bytemuck::cast_mut::<Wide, [f64; 2]>(place)[0]
    }

    #[inline]
    fn widen(place: &mut Wide, exponent: i64) {
        *place = Wide::scaled(*f64::cell(place), exponent);
    }
}

impl Number for Wide {
    /// Normalising each result makes it about four times the plain cost.
    const STEPS: usize = 16;

    #[inline]
    fn holds(_: Wide, _: i64) -> bool {
        true
    }

    #[inline]
    fn narrow(value: Wide, _: i64) -> Wide {
        value
    }

    #[inline]
    fn cell(place: &mut Wide) -> &mut Wide {
        place
    }

    #[inline]
    fn widen(_: &mut Wide, _: i64) {}
}

/// How the paths of one string make its weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paths {
    Sum,
    Best,
}

impl Paths {
    #[inline]
    pub(crate) fn join<N: Number>(self, a: N, b: N) -> N {
        match self {
            Paths::Sum => a + b,
            Paths::Best if a < b => b,
            Paths::Best => a,
        }
    }
}
