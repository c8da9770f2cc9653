//! A list of byte strings, stored end to end.

use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, Shortage};

/// Invariant: `ends` never decreases, and no end is past `text`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names<'a> {
    pub(crate) ends: &'a [u32],
    pub(crate) text: &'a [u8],
}

impl<'a> Names<'a> {
    pub(crate) fn get(&self, index: usize) -> Option<&'a [u8]> {
        let end = *self.ends.get(index)?;
        let start = *self.ends.get(index.wrapping_sub(1)).unwrap_or(&0);
        self.text.get(start as usize..end as usize)
    }
}

/// [`Names`] under construction.
pub(crate) struct NameList<'a> {
    ends: &'a mut [u32],
    text: &'a mut [u8],
    count: usize,
    used: usize,
}

impl<'a> NameList<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, names: usize, bytes: usize) -> Self {
        NameList {
            ends: arena.take_dirty(names),
            text: arena.take_dirty(bytes),
            count: 0,
            used: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// The list is unchanged if there is no room.
    pub(crate) fn push(&mut self, name: impl IntoIterator<Item = u8>) -> Attempt {
        let mut used = self.used;
        for byte in name {
            *self.text.get_mut(used).ok_or(Shortage::Memory)? = byte;
            used += 1;
        }
        *self.ends.get_mut(self.count).ok_or(Shortage::Memory)? =
            u32::try_from(used).or(Err(Shortage::Memory))?;
        debug_assert!(self.used <= used && used <= self.text.len());
        (self.count, self.used) = (self.count + 1, used);
        Ok(())
    }

    /// Takes back the last name.
    pub(crate) fn pop(&mut self) {
        self.count = self.count.saturating_sub(1);
        self.used = self.ends[..self.count]
            .last()
            .map_or(0, |&end| end as usize);
    }

    pub(crate) fn finish(self) -> Names<'a> {
        Names {
            ends: &self.ends[..self.count],
            text: &self.text[..self.used],
        }
    }
}
