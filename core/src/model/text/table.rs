//! Numbers for the names in a text, in the order they are added. Names stay in the text.

use super::escape::unescape;
use super::lexer::Line;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::model::limits::{MAX_NAME_BYTES, MAX_STATES, NAME_TOO_LONG, TOO_MANY_STATES};

pub(crate) struct NameTable<'t, 'a> {
    text: &'t [u8],
    /// Open addressing: 0, or a name's number plus 1. At least a third stay 0.
    slots: &'a mut [u32],
    /// Where each name first appears.
    starts: &'a mut [u32],
    count: usize,
    bytes: usize,
}

impl<'t, 'a> NameTable<'t, 'a> {
    /// Room for `most` names, or for the most states that a model can have.
    pub(crate) fn new(arena: &mut Arena<'a>, text: &'t [u8], most: usize) -> Self {
        let most = most.min(MAX_STATES);
        NameTable {
            text,
            slots: arena.take(most + most / 2 + 1),
            starts: arena.take_dirty(most),
            count: 0,
            bytes: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.count
    }

    /// At least the length of all names together, without their escapes.
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The word that first gave this name, with its escapes.
    pub(crate) fn word(&self, number: usize) -> &'t [u8] {
        let rest = &self.text[self.starts[number] as usize..];
        let end = rest
            .iter()
            .position(|&b| b.is_ascii_whitespace() || b == b'#');
        &rest[..end.unwrap_or(rest.len())]
    }

    /// The name's number, or else the empty slot where it would go.
    fn probe(&self, word: &[u8]) -> core::result::Result<usize, usize> {
        let mix = |hash: u32, byte: u8| {
            (hash ^ u32::from(byte))
                .wrapping_mul(0x9E37_79B1)
                .rotate_left(13)
        };
        let hash = unescape(word).fold(1, mix).wrapping_mul(0x85EB_CA6B);
        let mut slot = ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize;
        while let Some(number) = (self.slots[slot] as usize).checked_sub(1) {
            let known = self.word(number);
            if known == word || unescape(known).eq(unescape(word)) {
                return Ok(number);
            }
            slot = if slot + 1 == self.slots.len() {
                0
            } else {
                slot + 1
            };
        }
        Err(slot)
    }

    pub(crate) fn find(&self, word: &[u8]) -> Option<usize> {
        self.probe(word).ok()
    }

    /// The number of `word`, a whole word of `line`; a new one if it has none.
    pub(crate) fn add(&mut self, line: &Line<'_>, word: &'t [u8]) -> Result<usize> {
        self.probe(word).or_else(|slot| {
            if word.len() > MAX_NAME_BYTES && unescape(word).nth(MAX_NAME_BYTES).is_some() {
                return Err(NAME_TOO_LONG.at_line(line.number));
            }
            let start = self
                .starts
                .get_mut(self.count)
                .ok_or(TOO_MANY_STATES.at_line(line.number))?;
            *start = (word.as_ptr().addr() - self.text.as_ptr().addr()) as u32;
            (self.count, self.bytes) = (self.count + 1, self.bytes + word.len());
            self.slots[slot] = self.count as u32;
            Ok(self.count - 1)
        })
    }
}
