//! Several stretches of a text followed together, so that their look-ups overlap in time.
//!
//! A row depends only on the last `depth` symbols. A lane that starts that far before its stretch,
//! from the root, is therefore in the right row when the stretch begins.

#![allow(
    unsafe_code,
    reason = "an unchecked look-up in a table that was validated"
)]

use core::ops::ControlFlow;

use super::lists::Lists;
use super::{BLOCK, Cursor, STACK_BLOCK, TALLY_BITS, Table};
use crate::scan::Match;

/// Enough look-ups in flight to hide a load, and few enough for the registers.
const LANES: usize = 8;
/// Symbols in a lane. Not a power of two, or the lanes would compete for the same cache sets.
const LONG: usize = BLOCK / LANES;
/// The same for a block on the stack.
const MEDIUM: usize = STACK_BLOCK / LANES;
/// The stretch of a lane in a chunk too short for a whole block.
const SHORT: usize = 64;

/// The current row of each lane. Each has a whole row of cells after it.
struct Lanes<'t> {
    table: &'t Table<'t>,
    rows: [usize; LANES],
}

impl<'t> Lanes<'t> {
    /// Lanes at the start of each `stride` symbols of `text`, which itself starts in `row`.
    #[inline(always)]
    fn new(table: &'t Table<'t>, row: u32, text: &[u8], stride: usize) -> Option<Self> {
        let lead = stride.checked_sub(table.header.depth as usize)?;
        if row as usize + table.header.width as usize > table.cells.len() {
            return None;
        }
        let mut lanes = Lanes {
            table,
            rows: [0; LANES],
        };
        let text = text.get(..LANES * stride)?;
        for index in lead..stride {
            for lane in 1..LANES {
                lanes.step(lane, *text.get((lane - 1) * stride + index)?);
            }
        }
        lanes.rows[0] = row as usize;
        Some(lanes)
    }

    #[inline(always)]
    fn step(&mut self, lane: usize, byte: u8) -> usize {
        let cell = self.rows[lane] + usize::from(self.table.classes[usize::from(byte)]);
        // SAFETY: a class is below the width. A row is 0, or was checked by `new`, or comes from
        // an entry; `Table::checked` has made sure that all those have `width` cells after them.
        let entry = unsafe { *self.table.cells.get_unchecked(cell) } as usize;
        self.rows[lane] = entry >> TALLY_BITS;
        entry
    }
}

/// Whether [`feed`] applies, and its lanes would take some of `length` symbols.
#[inline]
pub(super) fn pay(table: &Table<'_>, length: usize) -> bool {
    let stride = if length >= STACK_BLOCK { MEDIUM } else { SHORT };
    table.regular && length >= LANES * SHORT && table.header.depth as usize <= stride
}

#[inline(always)]
fn trace_block<const STRIDE: usize>(
    table: &Table<'_>,
    row: u32,
    text: &[u8],
    entries: &mut [u32],
) -> Option<usize> {
    let (text, entries) = (
        text.get(..LANES * STRIDE)?,
        entries.get_mut(..LANES * STRIDE)?,
    );
    let mut lanes = Lanes::new(table, row, text, STRIDE)?;
    for index in 0..STRIDE {
        for lane in 0..LANES {
            entries[lane * STRIDE + index] = lanes.step(lane, text[lane * STRIDE + index]) as u32;
        }
    }
    Some(LANES * STRIDE)
}

/// [`Table::trace`], if there is room and text enough. Gives the number of symbols taken.
pub(super) fn trace(
    table: &Table<'_>,
    row: u32,
    text: &[u8],
    entries: &mut [u32],
) -> Option<usize> {
    trace_block::<LONG>(table, row, text, entries)
        .or_else(|| trace_block::<MEDIUM>(table, row, text, entries))
        .or_else(|| trace_block::<SHORT>(table, row, text, entries))
}

#[inline(always)]
fn count_blocks<const STRIDE: usize>(table: &Table<'_>, row: &mut u32, text: &mut &[u8]) -> u64 {
    let mut count = 0;
    while let Some((block, rest)) = text.split_at_checked(LANES * STRIDE)
        && let Some(mut lanes) = Lanes::new(table, *row, block, STRIDE)
    {
        // An entry is its row, shifted, plus its tally. Two sums take fewer instructions than masking.
        let (mut entries, mut rows) = (0, 0);
        for index in 0..STRIDE {
            for lane in 0..LANES {
                entries += lanes.step(lane, block[lane * STRIDE + index]);
                rows += lanes.rows[lane];
            }
        }
        count += (entries - (rows << TALLY_BITS)) as u64;
        (*row, *text) = (lanes.rows[LANES - 1] as u32, rest);
    }
    count
}

/// Counts the matches in as much of `text` as fills lanes, and consumes that. The table is regular.
pub(super) fn count(table: &Table<'_>, row: &mut u32, text: &mut &[u8]) -> u64 {
    count_blocks::<{ 8 * LONG }>(table, row, text)
        + count_blocks::<LONG>(table, row, text)
        + count_blocks::<SHORT>(table, row, text)
}

/// [`feed`], in a frame of its own.
#[inline(never)]
pub(super) fn feed_apart(
    table: &Table<'_>,
    cursor: &mut Cursor,
    text: &[u8],
    on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
) -> ControlFlow<()> {
    feed(table, cursor, text, on_match)
}

/// Feeds `text` a block at a time: first the lanes, then that block's matches in order.
// Inlined, so that the receiver's state can stay in registers.
#[inline(always)]
pub(super) fn feed(
    table: &Table<'_>,
    cursor: &mut Cursor,
    mut text: &[u8],
    on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (mut entries, mut lists) = ([0; STACK_BLOCK], Lists::EMPTY);
    while !text.is_empty() {
        let traced = table.trace(cursor.row, cursor.position, text, &mut entries);
        if let ControlFlow::Break((read, next)) = lists.deliver(table, traced, on_match) {
            *cursor = table.paused(next, traced.position + read as u64, traced.row_after(read));
            return ControlFlow::Break(());
        }
        let read = traced.entries.len();
        (cursor.position, cursor.row) = (traced.position + read as u64, traced.row_after(read));
        text = &text[read..];
    }
    ControlFlow::Continue(())
}
