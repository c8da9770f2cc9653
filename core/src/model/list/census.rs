//! A first pass over a list, which checks every line and needs no memory.

use super::MAX_STRING_BYTES;
use super::lines::{self, Layout};
use crate::base::error::{Error, Result, Status};
use crate::model::MAX_SYMBOLS;

/// What the lines with a count above 0 hold.
pub(super) struct Census {
    pub(super) strings: usize,
    /// In all of them, or rather their bytes, which are no fewer.
    pub(super) symbols: usize,
    /// The same for the longest.
    pub(super) longest: usize,
    /// Each character that occurs, in order.
    pub(super) characters: heapless::String<{ 4 * MAX_SYMBOLS }>,
    /// For each byte that occurs, its place among them, from 1.
    ranks: [u8; 256],
    /// Of a rank.
    bits: u32,
}

impl Census {
    pub(super) fn take(text: &[u8], layout: Layout) -> Result<Self> {
        let mut census = Census {
            strings: 0,
            symbols: 0,
            longest: 0,
            characters: heapless::String::new(),
            ranks: [0; 256],
            bits: 0,
        };
        let mut characters = heapless::Vec::<char, MAX_SYMBOLS>::new();
        for line in lines::all(text) {
            let (string, count) = line.split(layout)?;
            if string.len() > MAX_STRING_BYTES {
                let error =
                    Error::new(Status::Limit, c"a string of a list has at most 4,096 bytes");
                return Err(line.blame(string, error));
            } else if count == 0.0 {
                continue;
            }
            census.strings += 1;
            census.symbols += string.len();
            census.longest = census.longest.max(string.len());
            let is_known = |byte: &u8| byte.is_ascii() && census.ranks[usize::from(*byte)] != 0;
            if string.iter().all(is_known) {
                continue;
            }
            let cause = c"the line is not UTF-8; convert the file with iconv";
            let string = str::from_utf8(string).map_err(|_| line.fault(string, cause))?;
            string
                .bytes()
                .for_each(|byte| census.ranks[usize::from(byte)] = 1);
            for character in string.chars() {
                if let Err(place) = characters.binary_search(&character) {
                    let error = Error::new(
                        Status::Limit,
                        c"a list has at most 255 different characters",
                    );
                    let inserted = characters.insert(place, character);
                    inserted.map_err(|_| line.blame(string.as_bytes(), error))?;
                }
            }
        }
        if characters.is_empty() {
            let cause = c"the list is empty: no line has a character and a count above 0";
            return Err(Error::new(Status::InvalidModel, cause).at_line(1));
        }
        census.characters = characters.iter().collect();
        // UTF-8 leaves 13 bytes unused, so a rank fits.
        let mut count = 0;
        for rank in census.ranks.iter_mut().filter(|rank| **rank != 0) {
            count += 1;
            *rank = count;
        }
        census.bits = count.ilog2() + 1;
        Ok(census)
    }

    /// A number that never falls as strings rise.
    pub(super) fn key(&self, string: &[u8]) -> u64 {
        let places = (0..u64::BITS / self.bits).rev();
        string.iter().zip(places).fold(0, |key, (&byte, place)| {
            key | u64::from(self.ranks[usize::from(byte)]) << (place * self.bits)
        })
    }
}
