//! The entries that a stretch of text meets in a table, kept so that its lists can be read later.

use super::{TALLY_BITS, Table};

/// A stretch of text with its trace.
#[derive(Clone, Copy)]
pub(in crate::scan) struct Traced<'t> {
    /// The row and position before the stretch.
    pub(in crate::scan) row: u32,
    pub(in crate::scan) position: u64,
    pub(in crate::scan) text: &'t [u8],
    pub(in crate::scan) entries: &'t [u32],
}

impl Traced<'_> {
    /// The row after `count` symbols.
    #[inline(always)]
    pub(in crate::scan) fn row_after(&self, count: usize) -> u32 {
        self.entries
            .get(count.wrapping_sub(1))
            .map_or(self.row, |entry| entry >> TALLY_BITS)
    }

    /// The `count` symbols from `start`, or as many as there are.
    #[inline(always)]
    pub(in crate::scan) fn part(&self, start: usize, count: usize) -> Self {
        let end = self.entries.len().min(start + count);
        Traced {
            row: self.row_after(start),
            position: self.position + start as u64,
            text: &self.text[start..end],
            entries: &self.entries[start..end],
        }
    }

    /// The first record of the symbol at `place`.
    #[inline(always)]
    pub(in crate::scan) fn output(&self, table: &Table<'_>, place: usize) -> u32 {
        table.output(self.row_after(place), self.text[place])
    }
}
