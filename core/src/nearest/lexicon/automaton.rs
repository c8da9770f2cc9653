//! The input's edit automaton, in bits (Wu and Manber, with Hyyrö's swaps).
//!
//! Bit `j` of row `e` says that a prefix is within `e` edits of all but the input's last `j` symbols.

use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, Shortage};
use crate::nearest::query::Query;

/// The most symbols in a string within reach: each length needs a bit.
pub(super) const LONGEST: usize = u64::BITS as usize - 1;

pub(super) struct Input<'a> {
    /// For each symbol, bit `j` says that it is the `j`-th of the input from the end.
    pub(super) places: &'a [u64; 256],
    length: usize,
}

impl<'a> Input<'a> {
    pub(super) fn new(query: &Query<'_>, arena: &mut Arena<'a>) -> Attempt<Self> {
        let places = arena.take_dirty::<u64>(256).first_chunk_mut::<256>();
        let (places, length) = (places.ok_or(Shortage::Memory)?, query.shape.length);
        places[..query.shape.symbols].fill(0);
        for position in 0..length {
            if let Some(symbol) = query.symbol(position) {
                places[usize::from(symbol)] |= 1 << (length - position);
            }
        }
        Ok(Input { places, length })
    }
}

/// A row for each number of edits from 0. With swaps, a row follows for each number from 1, of the
/// places where a swap that makes it up has begun.
pub(super) struct Automaton<const EDITS: usize, const WORDS: usize, const INDELS: bool>;

impl<const EDITS: usize, const WORDS: usize, const INDELS: bool> Automaton<EDITS, WORDS, INDELS> {
    /// The rows of the empty prefix.
    pub(super) fn start(input: &Input<'_>) -> [u64; WORDS] {
        let mut rows = [0; WORDS];
        rows[0] = 1 << input.length;
        for edits in 1..=EDITS {
            rows[edits] = rows[edits - 1] | rows[edits - 1] >> u8::from(INDELS);
        }
        rows
    }

    /// The rows after a symbol that the input has at `places`.
    #[inline(always)]
    pub(super) fn step(rows: &[u64; WORDS], places: u64) -> [u64; WORDS] {
        let mut next = [0; WORDS];
        next[0] = (rows[0] & places) >> 1;
        for edits in 1..=EDITS {
            let fewer = rows[edits - 1];
            next[edits] = (rows[edits] & places | fewer) >> 1;
            if INDELS {
                next[edits] |= fewer | next[edits - 1] >> 1;
            }
            if let Some(begun) = rows.get(EDITS + edits) {
                next[edits] |= (begun & places) >> 2;
                next[EDITS + edits] = fewer & places << 1;
            }
        }
        next
    }

    /// The lengths that an ending could have. The rows count deletions already.
    #[inline(always)]
    pub(super) fn lengths(rows: &[u64; WORDS]) -> u64 {
        let insertions = if INDELS { EDITS } else { 0 };
        (0..=insertions).fold(0, |all, count| all | rows[EDITS - count] << count)
    }
}
