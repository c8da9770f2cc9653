//! The vector filter, for up to four symbols: one byte shuffle scores two columns at 32 places.
//!
//! Text is first rewritten as *pairs*: a symbol and the one before it make a number below 16, which
//! is what a shuffle can look up. A filter is a few *steps*, each a table of penalties for two
//! adjacent columns. They are added with saturation, and 255 means past the slack. A filter takes a
//! motif's most telling pairs, and only as many as save more in verifying than they cost.
//!
//! Pairs are made from a byte's low four bits, so a byte outside the alphabet passes for some
//! symbol. That can only add candidates, which verifying rejects.

use bytemuck::Zeroable;
use fearless_simd::prelude::*;
use fearless_simd::{u8x16, u8x32};

use super::limits::SPARE;
use super::strand_matrix::Penalties;
use crate::base::simd::Vector;

/// The bytes in a vector.
const WIDTH: usize = 32;
/// The vectors summed together: half the registers of AVX2.
const SUMS: usize = 8;
/// The places filtered together.
const GROUP: usize = WIDTH * SUMS;
const _: () = assert!(GROUP <= SPARE);
/// 32 columns are watched at most: by then nearly every place has failed.
const MOST_STEPS: usize = 16;
/// The slack, in a byte's units.
const SLACK: f64 = 254.0;
/// What verifying a candidate costs, in steps over one place. Measured.
const CANDIDATE_COST: f32 = 3000.0;

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Step {
    penalties: [u8; 16],
    /// How many columns follow the pair.
    after: u32,
}

/// The steps for one motif on one strand.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Filter {
    length: u32,
    steps: [Step; MOST_STEPS],
}

/// The symbol for each value of a byte's low four bits, if they are enough to tell.
pub(super) fn nibbles(map: &[u8; 256], symbols: usize) -> Option<[u8; 16]> {
    let mut table = [None; 16];
    for (byte, &symbol) in map.iter().enumerate() {
        if usize::from(symbol) < symbols && *table[byte % 16].get_or_insert(symbol) != symbol {
            return None;
        }
    }
    (symbols <= 4).then(|| table.map(Option::unwrap_or_default))
}

impl Filter {
    /// The cheaper of the two ways to cut the motif into pairs.
    pub(super) fn new(penalties: &Penalties<'_>) -> Filter {
        let [mut even, mut odd] = [0, 1].map(|first| Filter::ranked(penalties, first));
        let symbols = penalties.matrix.symbols;
        if even.shorten(symbols) < odd.shorten(symbols) {
            even
        } else {
            odd
        }
    }

    /// The pairs that end at `first`, `first + 2` and so on, the most telling first.
    fn ranked(penalties: &Penalties<'_>, first: usize) -> Filter {
        let columns = penalties.matrix.columns();
        let column = |place: usize| {
            let mut column = [0.0; 4];
            if place < columns {
                (column.iter_mut().zip(penalties.at(place))).for_each(|(to, from)| *to = from);
            }
            column
        };
        let mut filter = Filter::zeroed();
        let mut powers = [-1; MOST_STEPS];
        for place in (first..=columns).step_by(2) {
            let (mut left, mut right) = (column(place.wrapping_sub(1)), column(place));
            if place == columns {
                // A last column on its own is the second of a pair, so as not to read past the window.
                (left, right) = (right, left);
            }
            let step = Step {
                penalties: core::array::from_fn(|i| ((left[i / 4] + right[i % 4]) * SLACK) as u8),
                after: (columns - 1).saturating_sub(place) as u32,
            };
            let power = step.penalties.iter().map(|&p| i32::from(p)).sum();
            if let Some(rank) = powers.iter().position(|&other| other < power) {
                powers.copy_within(rank..MOST_STEPS - 1, rank + 1);
                filter.steps.copy_within(rank..MOST_STEPS - 1, rank + 1);
                (powers[rank], filter.steps[rank]) = (power, step);
                filter.length = (filter.length + 1).min(MOST_STEPS as u32);
            }
        }
        filter
    }

    /// Keeps the number of steps that is cheapest on uniform text, and returns that cost.
    fn shorten(&mut self, symbols: usize) -> f32 {
        // The share of places that have each sum below 255.
        let mut shares = [0.0; 255];
        shares[0] = 1.0;
        let weight = 1.0 / (symbols * symbols) as f32;
        let mut best = (f32::INFINITY, 0);
        for (step, length) in self.steps().iter().zip(1..) {
            if length as f32 >= best.0 {
                break;
            }
            let before = core::mem::replace(&mut shares, [0.0; 255]);
            for pair in (0..16).filter(|pair| pair / 4 < symbols && pair % 4 < symbols) {
                let shifted = &mut shares[step.penalties[pair].into()..];
                (shifted.iter_mut().zip(&before)).for_each(|(to, from)| *to += from * weight);
            }
            let cost = length as f32 + CANDIDATE_COST * shares.iter().sum::<f32>();
            if cost < best.0 {
                best = (cost, length);
            }
        }
        self.length = best.1;
        best.0
    }

    #[inline(always)]
    fn steps(&self) -> &[Step] {
        &self.steps[..self.length as usize]
    }

    /// Calls `candidate` with the place of the last byte of each window that may match and ends in
    /// `from..to`. `from` is at least the motif's length less 1.
    #[inline(always)]
    pub(super) fn run(
        &self,
        simd: Vector,
        pairs: &[u8],
        from: usize,
        to: usize,
        mut candidate: impl FnMut(usize),
    ) {
        let full = u8x32::splat(simd, u8::MAX);
        for group in (from..to).step_by(GROUP) {
            let mut sums = [u8x32::splat(simd, 0); SUMS];
            for step in self.steps() {
                let table = u8x32::block_splat(u8x16::load_array(simd, step.penalties));
                let pairs = &pairs[group - step.after as usize..][..GROUP];
                for (index, sum) in sums.iter_mut().enumerate() {
                    let pairs = u8x32::from_slice(simd, &pairs[index * WIDTH..][..WIDTH]);
                    *sum = sum.saturating_add(table.swizzle_dyn_within_blocks(pairs));
                }
            }
            let mut least = sums[0];
            for sum in &sums[1..] {
                least = least.min(*sum);
            }
            if least.simd_eq(full).all_true() {
                continue;
            }
            let mut words = [0; GROUP / 64];
            let mut occupied = 0_u32;
            for (index, word) in words.iter_mut().enumerate() {
                let low = sums[2 * index].simd_eq(full).to_bitmask();
                let high = sums[2 * index + 1].simd_eq(full).to_bitmask();
                *word = !(low | high << WIDTH);
                occupied |= u32::from(*word != 0) << index;
            }
            // One loop over all the words: a branch for each would be mispredicted as often as not.
            while occupied != 0 {
                let index = occupied.trailing_zeros() as usize % words.len();
                let place = group + 64 * index + words[index].trailing_zeros() as usize;
                if place >= to {
                    return;
                }
                words[index] &= words[index] - 1;
                occupied ^= u32::from(words[index] == 0) << index;
                candidate(place);
            }
        }
    }
}

/// Writes the pair that ends at each place of `text` from 1 to `to`, and a few more.
#[inline(always)]
pub(super) fn write_pairs(
    simd: Vector,
    nibbles: [u8; 16],
    text: &[u8],
    to: usize,
    pairs: &mut [u8],
) {
    let second = u8x32::block_splat(u8x16::load_array(simd, nibbles));
    let first = second << 2;
    let low_bits = u8x32::splat(simd, 15);
    let length = to.next_multiple_of(WIDTH);
    let before = text[..length].chunks_exact(WIDTH);
    let here = text[1..=length].chunks_exact(WIDTH);
    let pairs = pairs[1..=length].chunks_exact_mut(WIDTH);
    for ((before, here), pairs) in before.zip(here).zip(pairs) {
        let before = first.swizzle_dyn_within_blocks(u8x32::from_slice(simd, before) & low_bits);
        let here = second.swizzle_dyn_within_blocks(u8x32::from_slice(simd, here) & low_bits);
        (before | here).store_slice(pairs);
    }
}
