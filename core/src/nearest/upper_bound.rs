//! Upper bounds as the searches see them.

use core::ops::Range;

use super::vector::Entry;
use crate::base::ordered::Key;
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;

/// The places in `keys` that [`UpperBound::bound_children`] sets.
#[inline]
pub(super) fn wanted_symbols(only: Option<u8>, keys: &[Key]) -> Range<usize> {
    only.map_or(0..keys.len(), |only| only.into()..usize::from(only) + 1)
}

/// Bounds on the best string that starts with a given prefix. A prefix is its forward vector,
/// the position it has reached in the input, and the edits it has `left`.
pub(super) trait UpperBound {
    /// Moves to a position, to which the other calls then refer.
    fn seek(&mut self, position: usize, budget: &mut Budget) -> Attempt;

    fn bound(&self, vector: &[Entry], left: usize) -> Key;

    /// Sets `keys[symbol]` to the bound after one more symbol: for each, or for `only` that one.
    /// Returns the steps taken.
    fn bound_children(
        &mut self,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize;

    /// The bound after the two symbols of a swap, of which the input's at this position is the
    /// `first`. The table in lanes serves no metric that has swaps.
    fn bound_swap(&self, _vector: &[Entry], _left: usize, _first: u8) -> Key {
        Key::MAX / 2
    }

    /// False only if no completion at all leaves `state`.
    fn is_alive(&self, state: usize, left: usize) -> bool;
}
