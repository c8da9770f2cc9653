//! A hash set that numbers its keys in the order they came, for states that are built on demand.

use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, Shortage, require_room};

const EMPTY: u32 = u32::MAX;

/// Keys are `width` numbers each. Invariant: fewer than half of the slots in use are full. Slots
/// come into use as keys arrive, so a large set costs only what it holds.
pub(super) struct KeySet<'a> {
    width: usize,
    keys: &'a mut [u32],
    slots: &'a mut [u32],
    slots_in_use: usize,
    len: usize,
}

impl<'a> KeySet<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, width: usize, capacity: usize) -> Self {
        KeySet {
            width,
            keys: arena.take_dirty(capacity.saturating_mul(width)),
            slots: arena.take_dirty(capacity.saturating_add(1).saturating_mul(2)),
            slots_in_use: 0,
            len: 0,
        }
    }

    /// The largest set that fits in what is left of `arena`, up to `most` keys.
    pub(super) fn filling(arena: &mut Arena<'a>, width: usize, most: usize) -> Self {
        let numbers = (arena.remaining() / size_of::<u32>()).saturating_sub(2);
        Self::new(arena, width, most.min(numbers / (width + 2)))
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn key(&self, number: usize) -> &[u32] {
        &self.keys[number * self.width..][..self.width]
    }

    pub(super) fn into_keys(self) -> &'a [u32] {
        &self.keys[..self.len * self.width]
    }

    /// The number of `key`, which is added if it is new.
    pub(super) fn number(&mut self, key: &[u32]) -> Attempt<usize> {
        if 2 * self.len >= self.slots_in_use {
            self.grow()?;
        }
        debug_assert!(
            self.len < self.slots_in_use,
            "a probe ends at an empty slot"
        );
        let slot = self.slot_of(key);
        if self.slots[slot] == EMPTY {
            let place = self.len * self.width..(self.len + 1) * self.width;
            self.keys
                .get_mut(place)
                .ok_or(Shortage::Memory)?
                .copy_from_slice(key);
            self.slots[slot] = self.len as u32;
            self.len += 1;
        }
        Ok(self.slots[slot] as usize)
    }

    fn grow(&mut self) -> Attempt {
        self.slots_in_use = (4 * self.len).max(64).min(self.slots.len());
        self.slots[..self.slots_in_use].fill(EMPTY);
        for number in 0..self.len {
            self.slots[self.slot_of(self.key(number))] = number as u32;
        }
        require_room(self.slots_in_use > 0)
    }

    /// The slot that holds `key`, or the empty one where it belongs.
    fn slot_of(&self, key: &[u32]) -> usize {
        let mix = |hash: u64, &part: &u32| {
            (hash.rotate_left(26) ^ u64::from(part)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let hash = key.iter().fold(1, mix) >> 32;
        let mut slot = ((hash * self.slots_in_use as u64) >> 32) as usize;
        while self.slots[slot] != EMPTY && self.key(self.slots[slot] as usize).iter().ne(key) {
            slot = if slot + 1 == self.slots_in_use {
                0
            } else {
                slot + 1
            };
        }
        slot
    }
}
