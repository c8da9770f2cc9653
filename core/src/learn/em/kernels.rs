//! Loops over padded rows, written as lanes so that they vectorise with the same bits everywhere.

use super::counts::LANES;

/// The sum of `(weight + prior) * factor`.
#[inline(always)]
pub(super) fn dot(weights: &[f32], prior: f32, factors: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    let blocks = weights.as_chunks::<LANES>().0.iter();
    for (weights, factors) in blocks.zip(factors.as_chunks::<LANES>().0) {
        sums = core::array::from_fn(|lane| sums[lane] + (weights[lane] + prior) * factors[lane]);
    }
    add_lanes(sums)
}

#[inline(always)]
pub(super) fn add_lanes(lanes: [f32; LANES]) -> f32 {
    let half: [f32; 8] = core::array::from_fn(|lane| lanes[lane] + lanes[lane + 8]);
    // Seeing through to the last additions, the compiler would scatter the caller's lanes to suit them.
    let half = core::hint::black_box(half);
    let quarter: [f32; 4] = core::array::from_fn(|lane| half[lane] + half[lane + 4]);
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

/// A bit for each of at most 64 `values` that is above `bar` times its uniform.
#[inline(always)]
pub(super) fn above(values: &[f32], uniforms: &[f32], bar: f32) -> u64 {
    let blocks = values.as_chunks::<LANES>().0.iter();
    let mut bits = 0;
    for (block, (values, uniforms)) in blocks.zip(uniforms.as_chunks::<LANES>().0).enumerate() {
        let mut mask = 0u32;
        for lane in 0..LANES {
            mask |= u32::from(values[lane] > bar * uniforms[lane]) << lane;
        }
        bits |= u64::from(mask) << (block * LANES);
    }
    bits
}
