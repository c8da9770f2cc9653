//! Upper bounds as the searches see them.

use core::ops::Range;

use super::vector::Entry;
use crate::base::proof::Budget;
use crate::base::wide::Wide;

/// A probability cut to its exponent and 20 bits: an integer that keeps their order. A string
/// is ruled out only when its bound's key is strictly below another's, so the cut loses nothing.
pub(super) type Key = i64;

/// The key of 0.
pub(super) const IMPOSSIBLE: Key = i64::MIN;

const KEY_BITS: u32 = 20;

/// The key of `value * 2^exponent`, for a `value` that is 0 or normal.
#[inline]
pub(super) fn scaled_key(value: f64, exponent: i64) -> Key {
    match (value.to_bits() >> (52 - KEY_BITS)) as i64 {
        0 => IMPOSSIBLE,
        bits => bits + ((exponent - 1023) << KEY_BITS),
    }
}

#[inline]
pub(super) fn key(value: Wide) -> Key {
    scaled_key(value.over_power_of_two(value.exponent()), value.exponent())
}

/// The least number that has this key. The keys just above `IMPOSSIBLE` give 0 too.
#[inline]
pub(super) fn least(key: Key) -> Wide {
    if key < IMPOSSIBLE / 2 {
        return Wide::ZERO;
    }
    let fraction = (key as u64 & ((1 << KEY_BITS) - 1)) << (52 - KEY_BITS);
    Wide::scaled(f64::from_bits(1f64.to_bits() | fraction), key >> KEY_BITS)
}

/// The places in `keys` that [`Guide::screen`] sets.
#[inline]
pub(super) fn wanted(only: Option<u8>, keys: &[Key]) -> Range<usize> {
    only.map_or(0..keys.len(), |only| only.into()..usize::from(only) + 1)
}

/// Bounds on the best string that starts with a given prefix. A prefix is its forward vector,
/// the position it has reached in the input, and the edits it has `left`.
pub(super) trait Guide {
    /// Moves to a position, to which the other calls then refer. False if the budget ends first.
    fn seek(&mut self, position: usize, budget: &mut Budget) -> bool;

    fn bound(&self, vector: &[Entry], left: usize) -> Key;

    /// Sets `keys[symbol]` to the bound after one more symbol: for each, or for `only` that one.
    /// Returns the steps taken.
    fn screen(
        &mut self,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize;

    /// False only if no completion at all leaves `state`.
    fn is_alive(&self, state: usize, left: usize) -> bool;
}
