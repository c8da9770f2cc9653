//! Strings as lists of edits to the input, so that a prefix costs its edits and not its length.

use core::cmp::Ordering;

use super::query::Query;

/// One step of an alignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    /// Copies the input's symbol. It is free, and is never in a list of edits.
    Keep,
    Substitute,
    /// Goes before the input's symbol.
    Insert,
    Delete,
    /// Puts the input's next symbol before this one.
    Swap,
}

/// An action and its symbol in the low 16 bits, under a position in the input or a node's number.
pub(super) type Edit = u64;

#[inline]
pub(super) fn pack(place: usize, action: Action, symbol: u8) -> Edit {
    (place as u64) << 16 | (action as u64) << 8 | u64::from(symbol)
}

#[inline]
pub(super) fn unpack(edit: Edit) -> (usize, Action, u8) {
    let action = match edit >> 8 & 7 {
        0 => Action::Keep,
        1 => Action::Substitute,
        2 => Action::Insert,
        3 => Action::Delete,
        _ => Action::Swap,
    };
    ((edit >> 16) as usize, action, edit as u8)
}

/// The symbols of the input up to `end`, with `edits` applied in order.
pub(super) struct Edited<'e> {
    query: &'e Query<'e>,
    edits: &'e [Edit],
    position: usize,
    end: usize,
    /// Whether the second symbol of a swap comes next.
    is_mid_swap: bool,
}

impl<'e> Edited<'e> {
    pub(super) fn new(query: &'e Query<'e>, edits: &'e [Edit], end: usize) -> Self {
        Edited {
            query,
            edits,
            position: 0,
            end,
            is_mid_swap: false,
        }
    }

    fn next_edited_position(&self) -> usize {
        self.edits.first().map_or(self.end, |&edit| unpack(edit).0)
    }

    /// Alphabet order, and the number of symbols read. Stretches that both copy are skipped.
    pub(super) fn compare(mut self, mut other: Self) -> (Ordering, usize) {
        let mut read = 0;
        loop {
            if self.position == other.position && !self.is_mid_swap && !other.is_mid_swap {
                self.position = self.next_edited_position();
                self.position = self.position.min(other.next_edited_position());
                other.position = self.position;
            }
            read += 1;
            let (ours, theirs) = (self.next(), other.next());
            if ours != theirs || ours.is_none() {
                return (ours.cmp(&theirs), read);
            }
        }
    }
}

impl Iterator for Edited<'_> {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        while self.position == self.next_edited_position() {
            let (_, action, symbol) = unpack(*self.edits.split_off_first()?);
            self.position += usize::from(action != Action::Insert);
            if action != Action::Delete {
                self.is_mid_swap = action == Action::Swap;
                return Some(symbol);
            }
        }
        let source = self.position - usize::from(core::mem::take(&mut self.is_mid_swap));
        self.position += 1;
        self.query.symbol(source)
    }
}

/// The distance from the input to `symbols`, which must be within the query's edits. With
/// insertions and deletions, `reach` has `2 * edits + 3` places, and the time is O(length × distance).
pub(super) fn distance(query: &Query<'_>, symbols: &[u8], reach: &mut [isize]) -> usize {
    let same = |position: usize, place: usize| {
        let symbol = query.symbol(position);
        symbol.is_some() && symbol == symbols.get(place).copied()
    };
    if !query.shape.indels {
        return (0..symbols.len()).filter(|&at| !same(at, at)).count();
    }
    // How far into the input each diagonal (place minus position) gets with `edits` edits.
    const UNREACHED: isize = isize::MIN / 2;
    let (length, middle) = (query.text.len() as isize, query.shape.edits + 1);
    for edits in 0..middle {
        reach[middle] = if edits == 0 { -1 } else { reach[middle] };
        reach[middle - edits - 1] = UNREACHED;
        reach[middle + edits + 1] = UNREACHED;
        let mut below = UNREACHED;
        for index in middle - edits..=middle + edits {
            let diagonal = index as isize - middle as isize;
            let (stuck, place) = (reach[index], reach[index] + diagonal);
            let is_swapped = query.shape.swaps
                && same(stuck as usize, (place + 1) as usize)
                && same((stuck + 1) as usize, place as usize);
            let along = stuck + isize::from(is_swapped);
            let mut position = below.max(along.max(reach[index + 1]) + 1);
            while same(position as usize, (position + diagonal) as usize) {
                position += 1;
            }
            if position >= length && length + diagonal == symbols.len() as isize {
                return edits;
            }
            below = core::mem::replace(&mut reach[index], position);
        }
    }
    query.shape.edits
}
