//! Shares out the memory beyond a search's minimum among the pools that grow.

use crate::base::error::{Error, Result};

/// One sixteenth of the spare memory, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spare(usize);

impl Spare {
    /// Sixteenths for the strings found: half for their records, half for their text.
    pub(super) const STRINGS: usize = 4;
    /// Sixteenths for the prefix in hand.
    pub(super) const PATH: usize = 1;
    /// Sixteenths for the prefixes that wait, best first.
    pub(super) const HEAP: usize = 3;
    /// Sixteenths for the tree that spells them.
    pub(super) const TREE: usize = 1;
    /// Sixteenths for the prefixes that wait when the heap is full.
    pub(super) const STACK: usize = 1;
    /// Sixteenths for the automaton's vectors or the grammar's chart.
    pub(crate) const MACHINE: usize = 6;

    /// Makes each pool grow by whole words, so that sharing adds no padding between slices.
    const GRAIN: usize = 240;
    /// Keeps the number of items in any pool within 32 bits.
    const MOST: usize = 1 << 29;

    /// Fails if `memory` is shorter than `least`.
    pub(crate) fn beyond(least: usize, memory: &[u8]) -> Result<Self> {
        let spare = memory
            .len()
            .checked_sub(least)
            .ok_or(Error::too_small(least))?;
        Ok(Spare(
            (spare / 16).min(Self::MOST) / Self::GRAIN * Self::GRAIN,
        ))
    }

    /// `least` items, and as many more of `item_bytes` as fit in `shares` sixteenths.
    pub(crate) fn items(self, least: usize, shares: usize, item_bytes: usize) -> usize {
        least.saturating_add(self.0 / item_bytes * shares)
    }
}
