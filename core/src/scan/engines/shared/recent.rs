//! A chunk, and the window of text that came before it.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::model::Alphabet;

pub(in crate::scan) struct Recent<'m, 't> {
    /// The byte at each position before `base`, modulo the length, which is a power of two.
    ring: &'m mut [u8],
    /// The chunk.
    pub(in crate::scan) text: &'t [u8],
    /// The position of the chunk's first byte.
    pub(in crate::scan) base: u64,
    pub(in crate::scan) window: usize,
}

impl<'m> Recent<'m, '_> {
    pub(in crate::scan) fn new(arena: &mut Arena<'m>, window: usize) -> Self {
        Recent {
            ring: arena.take_dirty(window.next_power_of_two()),
            text: &[],
            base: 0,
            window,
        }
    }

    /// The position after `read` bytes of the chunk.
    #[inline]
    pub(in crate::scan) fn position(&self, read: usize) -> u64 {
        self.base + read as u64
    }

    /// The byte at `position`: in the chunk, or at most a window before it.
    #[inline]
    pub(in crate::scan) fn byte(&self, position: u64) -> u8 {
        match position.checked_sub(self.base) {
            Some(offset) => self.text[offset as usize],
            None => self.ring[position as usize & (self.ring.len() - 1)],
        }
    }

    /// The positions that a match ending at `end` may cover.
    #[inline]
    pub(in crate::scan) fn before(&self, end: u64) -> Range<u64> {
        end.saturating_sub(self.window as u64)..end
    }

    /// The symbols at `positions`, up to the first byte outside the alphabet.
    #[inline]
    pub(in crate::scan) fn symbols(
        &self,
        alphabet: &Alphabet<'_>,
        positions: impl Iterator<Item = u64>,
    ) -> impl Iterator<Item = u8> {
        positions.map_while(|position| alphabet.symbol(self.byte(position)))
    }

    /// Keeps the end of the chunk's first `consumed` bytes for the next feed.
    pub(in crate::scan) fn keep(&mut self, consumed: usize) {
        for offset in consumed.saturating_sub(self.window)..consumed {
            let slot = self.position(offset) as usize & (self.ring.len() - 1);
            self.ring[slot] = self.text[offset];
        }
    }

    /// Consumes the chunk's first byte.
    pub(in crate::scan) fn skip_one(&mut self) {
        self.keep(1);
        (self.text, self.base) = (&self.text[1..], self.base + 1);
    }
}
