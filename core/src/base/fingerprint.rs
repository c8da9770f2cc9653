//! Telling two things apart by 32 bits.

use bytemuck::Pod;

/// A hash that catches a mix-up: different contents agree about once in four billion. It is no
/// defence against forgery, and is never stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fingerprint(pub u32);

impl Fingerprint {
    /// Takes in one word. Every step can be undone, so a change to a single word always shows.
    #[must_use]
    #[inline]
    pub fn word(self, word: u32) -> Self {
        /// 2^32 over the golden ratio: odd, with its bits well spread.
        const SPREAD: u32 = 0x9E37_79B9;
        let mixed = (self.0 ^ word).wrapping_add(1).wrapping_mul(SPREAD);
        Fingerprint(mixed ^ mixed >> 15)
    }

    /// Takes in an array of numbers, and its length.
    #[must_use]
    #[inline]
    pub fn array<T: Pod>(self, items: &[T]) -> Self {
        self.bytes(bytemuck::cast_slice(items))
    }

    #[inline(never)]
    fn bytes(self, bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let mut print = self.word(bytes.len() as u32);
        for &word in words {
            print = print.word(u32::from_le_bytes(word));
        }
        print.word(
            rest.iter()
                .fold(0, |word, &byte| word << 8 | u32::from(byte)),
        )
    }
}
