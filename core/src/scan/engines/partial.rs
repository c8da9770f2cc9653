//! Scanning with a partial table: the table follows short prefixes, and the model the rest.
//!
//! When the text reaches an open string, a *candidate* takes over from that string's seed, and is
//! stepped with each symbol until its bound falls below the threshold. With only the root row this
//! is the direct engine of a deterministic model, whose candidates are one state each.
//!
//! Short chunks go a position at a time. On 64-bit targets, long ones go in [`Batch`]es.

use core::ops::{ControlFlow, Range};

use super::batch::{Batch, Job, Lengths};
use super::candidates::Candidates;
use super::unsorted::STRIP;
use super::walks::BEHIND;
use super::{Found, Recent};
use crate::scan::table::{BLOCK, IRREGULAR, LEAD_IN, Traced};
use crate::scan::walker::{Vector, Walker};
use crate::scan::{Strand, Table};

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Partial<'a> {
    pub(in crate::scan) table: Table<'a>,
    pub(in crate::scan) seeds: Vector<'a>,
    pub(in crate::scan) walker: Walker<'a>,
}

const _: () = assert!(BEHIND <= LEAD_IN);
/// The fewest places that are tried as a batch.
const LEAST_STRIP: usize = 16;

/// How the next strip is taken.
struct Pace {
    width: usize,
    /// The places that go one at a time if it does not fit. It doubles while strips keep failing.
    detour: usize,
}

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
            run.singly(0..LEAD_IN)?;
            return run.in_blocks(LEAD_IN..length);
        }
        run.singly(0..length)
    }
}

impl Run<'_, '_, '_> {
    fn singly(&mut self, range: Range<usize>) -> ControlFlow<usize> {
        self.trace(range, &mut [0; 16], &mut |run, traced| {
            run.by_position(traced)
        })
    }

    // Apart, so that only long chunks pay for the block on the stack.
    #[inline(never)]
    fn in_blocks(&mut self, range: Range<usize>) -> ControlFlow<usize> {
        let mut batch = Batch::EMPTY;
        let mut pace = Pace {
            width: STRIP / 4,
            detour: LEAST_STRIP,
        };
        self.trace(
            range,
            &mut [0; BLOCK],
            &mut |run, traced| match run.found.wants_all() {
                true => run.by_strip(traced, &mut batch, &mut pace),
                false => run.by_position(traced),
            },
        )
    }

    /// Follows the table over `range`, and gives `act` a block of entries at a time.
    #[inline(always)]
    fn trace(
        &mut self,
        mut range: Range<usize>,
        entries: &mut [u32],
        act: &mut impl FnMut(&mut Self, Traced<'_>) -> ControlFlow<usize>,
    ) -> ControlFlow<usize> {
        while !range.is_empty() {
            let (position, text) = (
                self.recent.position(range.start),
                &self.recent.text[range.clone()],
            );
            let traced = self.engine.table.trace(*self.row, position, text, entries);
            let flow = act(self, traced);
            let read = flow.break_value().unwrap_or(traced.entries.len());
            (*self.row, range.start) = (traced.row_after(read), range.start + read);
            flow.map_break(|_| range.start)?;
        }
        ControlFlow::Continue(())
    }

    /// Between strips the candidates are known only by their lengths.
    fn by_strip(
        &mut self,
        block: Traced<'_>,
        batch: &mut Batch,
        pace: &mut Pace,
    ) -> ControlFlow<usize> {
        let first = (block.position - self.recent.base) as usize;
        let (mut place, mut live, mut is_stored) = (0, self.candidates.lengths(), true);
        while place < block.entries.len() {
            let strip = block.part(place, pace.width);
            let job = Job {
                engine: self.engine,
                traced: strip,
                text: &self.recent.text[first + place - BEHIND..][..BEHIND + strip.entries.len()],
                window: self.candidates.window(),
                min_length: self.found.min_length,
                is_tally: self.found.is_tally(),
            };
            let retrace = &mut self.candidates.retrace;
            let after = live.and_then(|before| batch.gather(&job, before, retrace));
            let flow = after.map(|_| self.found.take_batch(&mut batch.matches, strip.position));
            let detour = match flow {
                Some(ControlFlow::Continue(())) => {
                    (place, live, is_stored) = (place + strip.entries.len(), after, false);
                    pace.width = (pace.width * 60 / batch.load.max(30)).clamp(LEAST_STRIP, STRIP);
                    pace.detour = LEAST_STRIP;
                    continue;
                }
                // Going over the strip again, silently, leaves the stream as it was at the pause.
                Some(ControlFlow::Break(delivered)) => {
                    self.found.repeats = delivered;
                    strip
                }
                None => {
                    pace.width = LEAST_STRIP.max(pace.width / 2);
                    pace.detour = BLOCK.min(2 * pace.detour);
                    block.part(place, pace.detour)
                }
            };
            self.store(live.filter(|_| !is_stored), first + place);
            self.by_position(detour).map_break(|read| place + read)?;
            place += detour.entries.len();
            // Only a forged table makes the two ways differ.
            if core::mem::take(&mut self.found.repeats) > 0 {
                return ControlFlow::Break(place);
            }
            (live, is_stored) = (self.candidates.lengths(), true);
        }
        self.store(live.filter(|_| !is_stored), first + place);
        ControlFlow::Continue(())
    }

    /// Makes candidates of the suffixes of these `lengths` that end at `end` in the chunk.
    fn store(&mut self, lengths: Option<Lengths>, end: usize) {
        if let Some(lengths) = lengths {
            let text = &self.recent.text[..end];
            self.candidates.restore(&self.engine.walker, lengths, text);
        }
    }

    fn by_position(&mut self, traced: Traced<'_>) -> ControlFlow<usize> {
        // Entries with a tally below this need no look at their records.
        let plain = if self.found.is_tally() { IRREGULAR } else { 1 };
        for (place, entry) in traced.entries.iter().enumerate() {
            if !self.candidates.is_empty() {
                self.candidates
                    .advance(&self.engine.walker, traced.text[place], self.found);
            }
            let end = traced.position + place as u64 + 1;
            match entry & IRREGULAR {
                tally if tally < plain => self.found.count += u64::from(tally),
                ..IRREGULAR if self.found.top == 0 && self.found.wants_all() => {
                    let first = traced.output(&self.engine.table, place);
                    self.emit_list(first, end).map_break(|()| place + 1)?;
                }
                _ => self.apply_list(traced.output(&self.engine.table, place), end),
            }
            self.found.flush(end).map_break(|()| place + 1)?;
        }
        ControlFlow::Continue(())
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
