//! Eight `f32` values at a time, written so that the compiler makes each function one instruction.

use core::array::from_fn;

use crate::base::arena::Arena;

/// The `f32` values in an AVX2 vector.
pub(super) const LANES: usize = 8;

pub(super) type Lanes = [f32; LANES];

/// `count` rows on their own boundary, so that none straddles a cache line.
pub(super) fn take_rows<'a>(arena: &mut Arena<'a>, count: usize) -> &'a mut [Lanes] {
    arena.take_aligned(count, size_of::<Lanes>())
}

/// `2^exponent`, for an exponent from -126 to 127.
#[inline(always)]
pub(super) const fn power(exponent: i64) -> f32 {
    f32::from_bits(((exponent + 127) as u32) << 23)
}

/// `floor(log2(value))` of a positive normal number; -127 for 0.
#[inline(always)]
pub(super) fn exponent(value: f32) -> i64 {
    i64::from(value.to_bits() >> 23) - 127
}

#[inline(always)]
pub(super) fn add(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| a[lane] + b[lane])
}

#[inline(always)]
pub(super) fn times(values: Lanes, factor: f32) -> Lanes {
    from_fn(|lane| values[lane] * factor)
}

#[inline(always)]
pub(super) fn max(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|lane| if a[lane] > b[lane] { a[lane] } else { b[lane] })
}

/// Raises positive values to at least `least`.
#[inline(always)]
pub(super) fn floor(values: Lanes, least: f32) -> Lanes {
    max(
        values,
        from_fn(|l| if values[l] > 0.0 { least } else { 0.0 }),
    )
}

#[inline(always)]
pub(super) fn total(values: Lanes) -> f32 {
    // Otherwise the compiler narrows the loop that made the values to suit this sum.
    let values = core::hint::black_box(values);
    let half: [f32; 4] = from_fn(|lane| values[lane] + values[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}

/// Of values that are not negative, whose bits are in the same order as they are.
#[inline(always)]
pub(super) fn greatest(values: Lanes) -> f32 {
    f32::from_bits(
        values
            .iter()
            .fold(0, |most, value| value.to_bits().max(most)),
    )
}

/// For each lane of `rows`, its dot product with `factors`.
#[inline(always)]
pub(super) fn dots(rows: &[Lanes], factors: &[f32]) -> Lanes {
    // Four sums hide the latency of adding.
    let mut sums = [[0.0; LANES]; 4];
    let (fours, rest) = rows.as_chunks::<4>();
    for (rows, factors) in fours.iter().zip(factors.as_chunks::<4>().0) {
        sums = from_fn(|n| add(sums[n], times(rows[n], factors[n])));
    }
    for (&row, &factor) in rest.iter().zip(&factors[4 * fours.len()..]) {
        sums[0] = add(sums[0], times(row, factor));
    }
    add(add(sums[0], sums[1]), add(sums[2], sums[3]))
}
