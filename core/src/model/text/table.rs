//! Numbers for the names in a text, in the order they are added. Names stay in the text.
//!
//! On a large model the cost is in cache misses. So a slot holds a short name itself, and only as
//! many slots are in use as the names so far need.

use super::escape::unescape;
use super::lexer::Line;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::model::limits::{MAX_NAME_BYTES, MAX_STATES, NAME_TOO_LONG, TOO_MANY_STATES};

/// A name of up to this many bytes is its own key.
const SHORT: usize = 7;
/// In a key's last byte, in place of a length: the rest is a hash.
const HASHED: u64 = 0xFF << 56;
/// The slots in use at first, so that a small model clears few.
const FIRST_SLOTS: usize = 64;
/// 2^64 over the golden ratio, which spreads similar keys.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

fn key_of(word: &[u8]) -> u64 {
    let (mut key, mut length) = (0u64, 0);
    for byte in unescape(word) {
        key = match length {
            ..SHORT => key | u64::from(byte) << (8 * length),
            _ => key.wrapping_mul(MIXER).rotate_left(29) ^ u64::from(byte),
        };
        length += 1;
    }
    match length {
        ..=SHORT => key | (length as u64) << 56,
        _ => key | HASHED,
    }
}

fn halves(key: u64) -> [u32; 2] {
    [key as u32, (key >> 32) as u32]
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Slot {
    /// 0, or a name's number plus 1.
    entry: u32,
    /// In halves, which leave no padding.
    key: [u32; 2],
}

pub(crate) struct NameTable<'t, 'a> {
    text: &'t [u8],
    /// Open addressing.
    slots: &'a mut [Slot],
    /// How many slots are in use, from the first. At least a third of those stay 0.
    active: usize,
    /// Where each name first appears.
    starts: &'a mut [u32],
    count: usize,
    bytes: usize,
}

impl<'t, 'a> NameTable<'t, 'a> {
    /// Room for `most` names, or for the most states that a model can have.
    pub(crate) fn new(arena: &mut Arena<'a>, text: &'t [u8], most: usize) -> Self {
        let most = most.min(MAX_STATES);
        let mut table = NameTable {
            text,
            slots: arena.take_dirty(most + most / 2 + 1),
            active: 0,
            starts: arena.take_dirty(most),
            count: 0,
            bytes: 0,
        };
        table.spread(FIRST_SLOTS);
        table
    }

    /// Puts the names into so many slots, or into all there are.
    fn spread(&mut self, slots: usize) {
        self.active = slots.min(self.slots.len());
        bytemuck::fill_zeroes(&mut self.slots[..self.active]);
        for number in 0..self.count {
            if let Err((slot, key)) = self.probe(self.word(number)) {
                self.slots[slot] = Slot {
                    entry: number as u32 + 1,
                    key,
                };
            }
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

    /// The name's number, or else the empty slot where it would go, and its key.
    fn probe(&self, word: &[u8]) -> core::result::Result<usize, (usize, [u32; 2])> {
        let key = key_of(word);
        let mixed = key.wrapping_mul(MIXER);
        let hash = (mixed ^ (mixed >> 32)).wrapping_mul(MIXER) >> 32;
        let mut slot = ((hash * self.active as u64) >> 32) as usize;
        while let Slot {
            entry: entry @ 1..,
            key: known,
        } = self.slots[slot]
        {
            let number = entry as usize - 1;
            let is_same = || key < HASHED || unescape(self.word(number)).eq(unescape(word));
            if known == halves(key) && is_same() {
                return Ok(number);
            }
            slot = if slot + 1 == self.active { 0 } else { slot + 1 };
        }
        Err((slot, halves(key)))
    }

    pub(crate) fn find(&self, word: &[u8]) -> Option<usize> {
        self.probe(word).ok()
    }

    /// The number of `word`, a whole word of `line`; a new one if it has none.
    pub(crate) fn add(&mut self, line: &Line<'_>, word: &'t [u8]) -> Result<usize> {
        self.probe(word).or_else(|(slot, key)| {
            if word.len() > MAX_NAME_BYTES && unescape(word).nth(MAX_NAME_BYTES).is_some() {
                return Err(NAME_TOO_LONG.at_line(line.number));
            }
            let start = self
                .starts
                .get_mut(self.count)
                .ok_or(TOO_MANY_STATES.at_line(line.number))?;
            *start = (word.as_ptr().addr() - self.text.as_ptr().addr()) as u32;
            (self.count, self.bytes) = (self.count + 1, self.bytes + word.len());
            self.slots[slot] = Slot {
                entry: self.count as u32,
                key,
            };
            if 3 * self.count > 2 * self.active && self.active < self.slots.len() {
                self.spread(4 * self.count);
            }
            Ok(self.count - 1)
        })
    }
}
