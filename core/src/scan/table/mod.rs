//! The table engine: an Aho-Corasick automaton over the prefixes that can still match.
//!
//! A row stands for the longest suffix of the text that is such a prefix, and has a cell for each
//! symbol, then one for bytes outside the alphabet. Matches hang on cells, not rows, so a string
//! that nothing extends needs no row. Images store these arrays as they are: **the layout is
//! permanent**.
//!
//! - `cells[c]` is the first cell of the next row, shifted left by [`TALLY_BITS`], over the number
//!   of matches that end here, or [`IRREGULAR`].
//! - `outputs[c]` is the first of the cell's [`Record`]s. An index past the records ends a list.
//!
//! On 32-bit targets, checking and scanning a full table do no floating-point arithmetic and cannot
//! panic, so firmware that uses nothing else links neither.

#[cfg(target_pointer_width = "64")]
mod lanes;
#[cfg(target_pointer_width = "64")]
mod lists;
mod record;
mod traced;

use core::num::NonZeroU32;
use core::ops::ControlFlow;

pub(super) use record::{Kind, NO_RECORD, Record};
pub(super) use traced::Traced;

use super::{Header, Match, Parts};
use crate::base::error::{Error, Result, Status};
use crate::model::Model;

pub(super) const TALLY_BITS: u32 = 6;
/// The mask of a tally, and the tally of a cell with an open record or too many matches to count.
pub(super) const IRREGULAR: u32 = (1 << TALLY_BITS) - 1;
pub(super) const MAX_CELLS: usize = 1 << (32 - TALLY_BITS);
/// The symbols at the start of a feed that go one at a time, so that a caller who pauses at each
/// match does not pay for a block of lanes each time.
pub(super) const LEAD_IN: usize = 128;
/// The most symbols that [`Table::trace`] takes at once.
pub(super) const BLOCK: usize = 3968;
/// The most that it takes when the trace is on the stack, which no call may use 16 KB of.
pub(super) const STACK_BLOCK: usize = BLOCK / 2;

pub(super) const DAMAGED: Error =
    Error::new(Status::InvalidImage, c"the scan table is inconsistent");

/// A full table: all that a scan needs, at one look-up a symbol and with no floating point.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    /// Each is below the width.
    classes: &'a [u8; 256],
    /// Each leads to a whole row of cells that exist.
    cells: &'a [u32],
    outputs: &'a [u32],
    /// Each has a greater key than the next in its list.
    records: &'a [[u32; 4]],
    header: Header,
    /// Whether no cell is [`IRREGULAR`].
    regular: bool,
    /// The fingerprint of its model, where that is known.
    source: Option<NonZeroU32>,
}

/// The place of one scan in its text. The default is the start.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    /// The symbols consumed.
    pub(super) position: u64,
    /// The first cell of the current row.
    pub(super) row: u32,
    /// 0, or what the engine needs to find the matches that a pause left undelivered. The symbol
    /// that ends them has then been read, but does not yet count as consumed.
    pub(super) pending: u32,
}

impl Cursor {
    /// The number of symbols consumed.
    pub fn position(&self) -> u64 {
        self.position
    }
}

fn source_of(model: &Model<'_>) -> NonZeroU32 {
    NonZeroU32::new(model.fingerprint().0).unwrap_or(NonZeroU32::MAX)
}

impl<'a> Table<'a> {
    /// A full table from parts that are not trusted. Linear time, and integers only.
    pub(crate) fn from_parts(parts: &Parts<'a>) -> Result<Self> {
        if parts.header.is_partial() {
            let cause = c"the scan table is partial, and needs its model";
            return Err(Error::new(Status::Unsupported, cause));
        }
        Self::checked(parts).ok_or(DAMAGED)
    }

    /// Establishes the invariants of the fields. A forged table can then give wrong matches, but
    /// no bad read or endless list.
    pub(super) fn checked(parts: &Parts<'a>) -> Option<Self> {
        let header = &parts.header;
        let last_row = parts.cells.len().checked_sub(header.width as usize)?;
        let mut valid = header.is_known() && parts.outputs.len() == parts.cells.len();
        let mut regular = true;
        for &class in parts.classes {
            valid &= u32::from(class) < header.width;
        }
        for &entry in parts.cells {
            valid &= (entry >> TALLY_BITS) as usize <= last_row;
            regular &= entry & IRREGULAR != IRREGULAR;
        }
        for record in parts.records.iter().copied().map(Record) {
            let next = parts.records.get(record.next() as usize);
            valid &= next.is_none_or(|&next| Record(next).key() < record.key());
            valid &= (1..=header.window).contains(&record.length());
            valid &= header.is_partial() || record.kind().is_match();
        }
        valid.then_some(Table {
            classes: parts.classes.try_into().ok()?,
            cells: parts.cells,
            outputs: parts.outputs,
            records: parts.records,
            header: *header,
            regular,
            source: None,
        })
    }

    /// Records that the table is one of `model`.
    pub(super) fn set_source(&mut self, model: &Model<'_>) {
        self.source = Some(source_of(model));
    }

    /// Whether the table is known not to be one of `model`.
    pub(crate) fn is_of_another(&self, model: &Model<'_>) -> bool {
        self.source.is_some_and(|source| source != source_of(model))
    }

    /// A length that no match exceeds.
    pub fn window(&self) -> usize {
        self.header.window as usize
    }

    /// The bytes in the table.
    pub fn bytes(&self) -> usize {
        self.parts().bytes()
    }

    /// The table as flat arrays.
    pub(crate) fn parts(&self) -> Parts<'a> {
        Parts {
            header: self.header,
            classes: self.classes,
            cells: self.cells,
            outputs: self.outputs,
            records: self.records,
            ..Parts::default()
        }
    }

    #[inline(always)]
    fn cell(&self, row: u32, byte: u8) -> usize {
        row.wrapping_add(self.classes[usize::from(byte)].into()) as usize
    }

    #[inline(always)]
    fn entry(&self, cell: usize) -> u32 {
        self.cells.get(cell).copied().unwrap_or(0)
    }

    /// The first record of the cell that `byte` selects in `row`.
    #[inline(always)]
    fn output(&self, row: u32, byte: u8) -> u32 {
        *self.outputs.get(self.cell(row, byte)).unwrap_or(&NO_RECORD)
    }

    #[inline(always)]
    pub(super) fn record(&self, index: u32) -> Option<Record> {
        self.records.get(index as usize).copied().map(Record)
    }

    #[inline(always)]
    pub(super) fn has_record(&self, index: u32) -> bool {
        (index as usize) < self.records.len()
    }

    /// Follows as much of `text` as `entries` holds or suits the lanes, from `row` at `position`.
    pub(super) fn trace<'t>(
        &self,
        row: u32,
        position: u64,
        text: &'t [u8],
        entries: &'t mut [u32],
    ) -> Traced<'t> {
        let traced = |entries| Traced {
            row,
            position,
            text,
            entries,
        };
        #[cfg(target_pointer_width = "64")]
        if let Some(length) = lanes::trace(self, row, text, entries) {
            return traced(&entries[..length]);
        }
        let mut row = row;
        for (entry, &byte) in entries.iter_mut().zip(text) {
            *entry = self.entry(self.cell(row, byte));
            row = *entry >> TALLY_BITS;
        }
        traced(entries.get(..text.len()).unwrap_or(entries))
    }

    /// Scans `text`, as [`Stream::feed`](super::Stream::feed) does.
    #[inline]
    pub fn feed(
        &self,
        cursor: &mut Cursor,
        text: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> usize {
        let before = cursor.position;
        let _paused = self.feed_until_pause::<false>(cursor, text, &mut on_match);
        cursor.position.wrapping_sub(before) as usize
    }

    /// The same, with the 12 KB that long chunks need in a frame of their own, for the C interface.
    #[doc(hidden)]
    #[inline]
    pub fn feed_apart(
        &self,
        cursor: &mut Cursor,
        text: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> usize {
        let before = cursor.position;
        let _paused = self.feed_until_pause::<true>(cursor, text, &mut on_match);
        cursor.position.wrapping_sub(before) as usize
    }

    #[inline(always)]
    fn feed_until_pause<const APART: bool>(
        &self,
        cursor: &mut Cursor,
        mut text: &[u8],
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if cursor.pending != 0 && text.split_off_first().is_some() {
            let (index, end) = (cursor.pending - 1, cursor.position.wrapping_add(1));
            self.deliver(index, end, cursor.row, cursor, on_match)?;
            (cursor.position, cursor.pending) = (end, 0);
        }
        #[cfg(target_pointer_width = "64")]
        if lanes::pay(self, text.len().saturating_sub(LEAD_IN)) {
            let lead_in = text.split_off(..LEAD_IN).unwrap_or_default();
            self.feed_singly(cursor, lead_in, on_match)?;
            return match APART {
                true => lanes::feed_apart(self, cursor, text, on_match),
                false => lanes::feed(self, cursor, text, on_match),
            };
        }
        self.feed_singly(cursor, text, on_match)
    }

    #[cfg_attr(target_pointer_width = "64", inline(always))]
    fn feed_singly(
        &self,
        cursor: &mut Cursor,
        text: &[u8],
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let last = cursor.position.wrapping_add(text.len() as u64);
        let (mut row, mut rest) = (cursor.row, text);
        while let Some(cell) = self.next_match(&mut row, &mut rest) {
            let index = *self.outputs.get(cell).unwrap_or(&NO_RECORD);
            self.deliver(
                index,
                last.wrapping_sub(rest.len() as u64),
                row,
                cursor,
                on_match,
            )?;
        }
        (cursor.position, cursor.row) = (last, row);
        ControlFlow::Continue(())
    }

    /// Consumes `text` up to and with the next symbol that ends a match, and gives its cell.
    // On a microcontroller, a function of its own keeps the whole loop in registers.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn next_match(&self, row: &mut u32, text: &mut &[u8]) -> Option<usize> {
        let (mut bytes, mut current, mut found) = (text.iter(), *row, None);
        for &byte in &mut bytes {
            let cell = self.cell(current, byte);
            let &entry = self.cells.get(cell)?;
            current = entry >> TALLY_BITS;
            if entry & IRREGULAR != 0 {
                found = Some(cell);
                break;
            }
        }
        (*row, *text) = (current, bytes.as_slice());
        found
    }

    /// Delivers the list from `index`. Only a pause changes `cursor`: it then stands at `end` and `row`.
    #[cfg_attr(target_pointer_width = "64", inline(always))]
    #[cfg_attr(not(target_pointer_width = "64"), inline(never))]
    fn deliver(
        &self,
        mut index: u32,
        end: u64,
        row: u32,
        cursor: &mut Cursor,
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(record) = self.record(index) {
            index = record.next();
            if on_match(record.to_match(end)).is_break() {
                *cursor = self.paused(index, end, row);
                return ControlFlow::Break(());
            }
        }
        ControlFlow::Continue(())
    }

    /// The cursor after a pause at `end`, with the list from `index` still to come.
    fn paused(&self, index: u32, end: u64, row: u32) -> Cursor {
        let more = self.record(index).is_some();
        Cursor {
            position: end.wrapping_sub(more.into()),
            row,
            pending: if more { index.wrapping_add(1) } else { 0 },
        }
    }

    /// Consumes all of `text`, and counts the matches that a feed would deliver.
    pub fn count(&self, cursor: &mut Cursor, text: &[u8]) -> u64 {
        let (mut count, mut rest) = (0u64, text);
        let length = |first| {
            let records = core::iter::successors(self.record(first), |r| self.record(r.next()));
            records.fold(0u64, |length, _| length.wrapping_add(1))
        };
        if cursor.pending != 0 && rest.split_off_first().is_some() {
            count = length(core::mem::take(&mut cursor.pending).wrapping_sub(1));
        }
        let mut row = cursor.row;
        #[cfg(target_pointer_width = "64")]
        if self.regular {
            count = count.wrapping_add(lanes::count(self, &mut row, &mut rest));
        }
        for &byte in rest {
            let entry = self.entry(self.cell(row, byte));
            count = count.wrapping_add(match entry & IRREGULAR {
                tally if self.regular || tally != IRREGULAR => tally.into(),
                _ => length(self.output(row, byte)),
            });
            row = entry >> TALLY_BITS;
        }
        (cursor.position, cursor.row) = (cursor.position.wrapping_add(text.len() as u64), row);
        count
    }
}
