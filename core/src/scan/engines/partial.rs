//! Scanning with a partial table: the table follows short prefixes, and the model the rest.
//!
//! When the text reaches an open string, a *candidate* takes over from that string's seed, and is
//! stepped with each symbol until its bound falls below the threshold. With only the root row this
//! is the direct engine of a deterministic model, whose candidates are one state each.

use core::hint::{black_box, select_unpredictable};
use core::ops::{ControlFlow, Range};

use super::candidates::Candidates;
use super::{Found, Recent};
use crate::scan::table::{BLOCK, IRREGULAR, LEAD_IN, Lists, NO_RECORD, Traced};
use crate::scan::walker::{Vector, Walker};
use crate::scan::{Strand, Table};

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Partial<'a> {
    pub(in crate::scan) table: Table<'a>,
    pub(in crate::scan) seeds: Vector<'a>,
    pub(in crate::scan) walker: Walker<'a>,
}

/// The shortest stretch with no open string that is worth delivering through [`Lists`].
const LONG_RUN: usize = 24;
/// Positions whose records are fetched together, in a table of at least `COLD_TABLE` bytes.
const FETCHED: usize = 64;
const COLD_TABLE: usize = 128 << 10;

/// One feed.
struct Run<'r, 'm, 'f> {
    engine: &'r Partial<'r>,
    candidates: &'r mut Candidates<'m>,
    row: &'r mut u32,
    recent: &'r Recent<'r, 'r>,
    found: &'r mut Found<'m, 'f>,
}

impl Partial<'_> {
    pub(in crate::scan) fn run<'m>(
        &self,
        candidates: &mut Candidates<'m>,
        row: &mut u32,
        recent: &Recent<'_, '_>,
        found: &mut Found<'m, '_>,
    ) -> ControlFlow<usize> {
        let length = recent.text.len();
        let mut run = Run {
            engine: self,
            candidates,
            row,
            recent,
            found,
        };
        if cfg!(target_pointer_width = "64") && length > 4 * LEAD_IN {
            run.range(0..LEAD_IN, &mut [0; 16], None)?;
            return run.in_blocks(LEAD_IN..length);
        }
        run.range(0..length, &mut [0; 16], None)
    }

    /// Loads the first records and seeds of a stretch, so that their cache misses overlap.
    fn fetch(&self, traced: Traced<'_>) {
        let mut indexes = [NO_RECORD; FETCHED];
        for (index, place) in indexes.iter_mut().zip(0..traced.entries.len()) {
            *index = traced.output(&self.table, place);
        }
        let mut seeds = [(0, 1); FETCHED];
        for _ in 0..4 {
            for (index, seed) in indexes.iter_mut().zip(&mut seeds) {
                if let Some(record) = self.table.record(*index) {
                    *index = record.next();
                    *seed = select_unpredictable(record.kind().is_match(), *seed, record.seed());
                }
            }
        }
        black_box(&indexes);
        let mut bits = 0;
        for (start, size) in seeds {
            for entry in [start, start + size / 2, start + size - 1] {
                bits ^= self
                    .seeds
                    .states
                    .get(entry)
                    .map_or(0, |&state| state.into());
                bits ^= self
                    .seeds
                    .weights
                    .get(entry)
                    .map_or(0, |weight| weight.to_bits());
            }
        }
        black_box(bits);
    }
}

impl Run<'_, '_, '_> {
    // Apart, so that only long chunks pay for the block on the stack.
    #[inline(never)]
    fn in_blocks(&mut self, range: Range<usize>) -> ControlFlow<usize> {
        let mut lists = Lists::EMPTY;
        self.range(range, &mut [0; BLOCK], Some(&mut lists))
    }

    fn range(
        &mut self,
        mut range: Range<usize>,
        entries: &mut [u32],
        mut lists: Option<&mut Lists>,
    ) -> ControlFlow<usize> {
        while !range.is_empty() {
            let (position, text) = (
                self.recent.position(range.start),
                &self.recent.text[range.clone()],
            );
            let traced = self.engine.table.trace(*self.row, position, text, entries);
            let flow = self.block(traced, lists.as_deref_mut());
            let read = flow.break_value().unwrap_or(traced.entries.len());
            (*self.row, range.start) = (traced.row_after(read), range.start + read);
            flow.map_break(|_| range.start)?;
        }
        ControlFlow::Continue(())
    }

    fn block(&mut self, traced: Traced<'_>, lists: Option<&mut Lists>) -> ControlFlow<usize> {
        let mut lists =
            lists.filter(|_| cfg!(target_pointer_width = "64") && self.found.takes_all());
        let is_cold = cfg!(target_pointer_width = "64") && self.engine.table.bytes() >= COLD_TABLE;
        // Entries with a tally below this need no look at their records.
        let plain = if self.found.is_tally() { IRREGULAR } else { 1 };
        // Fetching pays only deep in a stretch that goes one position at a time.
        let (mut place, mut fetch_at, mut short_until) = (0, LONG_RUN, 0);
        while place < traced.entries.len() {
            if self.candidates.is_empty() && place >= short_until {
                let limit = if lists.is_some() { IRREGULAR } else { plain };
                let (length, tally) = traced.run_below(place, limit);
                short_until = place + length + 1;
                if limit == plain || tally == 0 {
                    (place, self.found.count) =
                        (place + length, self.found.count + u64::from(tally));
                } else if let Some(lists) = lists.as_deref_mut().filter(|_| length >= LONG_RUN) {
                    self.deliver(lists, traced.part(place, length))
                        .map_break(|read| place + read)?;
                    place += length;
                }
                if length >= LONG_RUN {
                    fetch_at = place + LONG_RUN;
                }
                continue;
            }
            if is_cold && place >= fetch_at {
                self.engine.fetch(traced.part(place, FETCHED));
                fetch_at = place + FETCHED;
            }
            self.candidates
                .advance(&self.engine.walker, traced.text[place], self.found);
            let end = traced.position + place as u64 + 1;
            match traced.entries[place] & IRREGULAR {
                tally if tally < plain => self.found.count += u64::from(tally),
                ..IRREGULAR if self.found.top == 0 && self.found.takes_all() => {
                    let first = traced.output(&self.engine.table, place);
                    self.emit_list(first, end).map_break(|()| place + 1)?;
                }
                _ => self.apply_list(traced.output(&self.engine.table, place), end),
            }
            place += 1;
            self.found.flush(end).map_break(|()| place)?;
        }
        ControlFlow::Continue(())
    }

    /// Delivers a stretch that has no open string and no live candidate.
    fn deliver(&mut self, lists: &mut Lists, traced: Traced<'_>) -> ControlFlow<usize> {
        let flow = match &mut self.found.on_match {
            Some(on_match) => lists.deliver(&self.engine.table, traced, *on_match),
            None => ControlFlow::Continue(()),
        };
        flow.map_break(|(read, next)| {
            self.apply_list(next, traced.position + read as u64);
            read
        })
    }

    /// Delivers a list of matches, which is in order already when no others share its end.
    #[inline]
    fn emit_list(&mut self, mut index: u32, end: u64) -> ControlFlow<()> {
        while let Some(record) = self.engine.table.record(index) {
            index = record.next();
            self.found
                .emit(record.to_match(end))
                .map_break(|()| self.apply_list(index, end))?;
        }
        ControlFlow::Continue(())
    }

    /// Acts on the records, from `index` on, of the strings that end at `end`.
    #[inline]
    fn apply_list(&mut self, mut index: u32, end: u64) {
        let Partial {
            table,
            seeds,
            walker,
        } = self.engine;
        while let Some(record) = table.record(index) {
            index = record.next();
            let (length, strand) = (record.length() as usize, record.kind().strand());
            if record.kind().is_match() {
                self.found.add_log(length, strand, record.value());
                continue;
            }
            let (start, size) = record.seed();
            if strand == Strand::Forward {
                self.candidates.spawn(
                    walker,
                    seeds.part(start, size),
                    record.length(),
                    self.recent.byte(end - 1),
                );
            } else {
                self.candidates.retrace.resume(seeds.part(start, size));
                self.candidates.retrace.add_reverse(
                    walker,
                    self.recent,
                    end,
                    [length - 1, length],
                    self.found,
                );
            }
        }
    }
}
