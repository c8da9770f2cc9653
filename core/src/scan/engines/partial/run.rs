//! One feed of a partial table: which stretches go in batches, and which a position at a time.
//!
//! A batch changes nothing in the stream until all its matches are delivered, and keeps no state
//! for the places inside its strip. So when the callback pauses inside a strip, the strip is
//! *replayed* from its start by position, with the matches already delivered passed over. The replay
//! stops at the last of those, and leaves the stream just as a pause by position would have.

use core::ops::{ControlFlow, Range};

use super::batch::Batch;
use super::candidates::Candidates;
use super::table::{Job, Lengths, Partial};
use super::unsorted::STRIP;
use super::walks::BEHIND;
use crate::scan::engines::shared::{Delivery, Recent};
use crate::scan::table::{BLOCK, IRREGULAR, LEAD_IN, STACK_BLOCK, Traced};
use crate::scan::{Stop, Strand};

const _: () = assert!(BEHIND <= LEAD_IN);
/// The fewest places that are tried as a batch.
const LEAST_STRIP: usize = 16;

/// What batches work in: too much for the stack. It keeps nothing from one feed to the next.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(in crate::scan) struct Workspace {
    batch: Batch,
    entries: [u32; BLOCK],
}

/// How the next strip is taken.
struct Pace {
    width: usize,
    /// The places that go one at a time if it does not fit. It doubles while strips keep failing.
    detour: usize,
}

impl Pace {
    /// The share of a batch's room to aim for, in hundredths, which leaves a margin for chance.
    const AIM: usize = 60;

    /// Scales the width toward the aim, by at most 2. `load` is in hundredths.
    fn after_success(&mut self, load: usize) {
        self.width = (self.width * Self::AIM / load.max(Self::AIM / 2)).clamp(LEAST_STRIP, STRIP);
        self.detour = LEAST_STRIP;
    }

    fn after_overflow(&mut self) {
        self.width = LEAST_STRIP.max(self.width / 2);
        self.detour = BLOCK.min(2 * self.detour);
    }
}

/// One feed.
struct Run<'r, 'm, 'f> {
    engine: &'r Partial<'r>,
    candidates: &'r mut Candidates<'m>,
    row: &'r mut u32,
    recent: &'r Recent<'r, 'r>,
    found: &'r mut Delivery<'m, 'f>,
}

impl Partial<'_> {
    pub(in crate::scan) fn run<'m>(
        &self,
        candidates: &mut Candidates<'m>,
        workspace: Option<&mut Workspace>,
        row: &mut u32,
        recent: &Recent<'_, '_>,
        found: &mut Delivery<'m, '_>,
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
            return match workspace.filter(|_| run.found.wants_all()) {
                Some(workspace) => run.in_batches(LEAD_IN..length, workspace),
                None => run.in_blocks(LEAD_IN..length),
            };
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
        self.trace(range, &mut [0; STACK_BLOCK], &mut |run, traced| {
            run.by_position(traced)
        })
    }

    #[inline(never)]
    fn in_batches(&mut self, range: Range<usize>, workspace: &mut Workspace) -> ControlFlow<usize> {
        let Workspace { batch, entries } = workspace;
        let mut pace = Pace {
            width: STRIP / 4,
            detour: LEAST_STRIP,
        };
        self.trace(range, entries, &mut |run, traced| {
            run.by_strip(traced, batch, &mut pace)
        })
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
            let flow = after.map(|_| batch.matches.hand_over(strip.position, self.found));
            // What must go by position.
            let detour = match flow {
                Ok(ControlFlow::Continue(())) => {
                    (place, live, is_stored) = (place + strip.entries.len(), after, false);
                    pace.after_success(batch.load as usize);
                    continue;
                }
                Ok(ControlFlow::Break(_)) if self.found.stop == Stop::Abandon => {
                    return ControlFlow::Break(place);
                }
                // The callback paused: replay the strip, as the module's header says.
                Ok(ControlFlow::Break(delivered)) => {
                    self.found.repeats = delivered;
                    strip
                }
                Err(_) => {
                    pace.after_overflow();
                    block.part(place, pace.detour)
                }
            };
            self.store(live.ok().filter(|_| !is_stored), first + place);
            self.by_position(detour).map_break(|read| place + read)?;
            place += detour.entries.len();
            // Only a forged table makes the two ways differ.
            if core::mem::take(&mut self.found.repeats) > 0 {
                return ControlFlow::Break(place);
            }
            (live, is_stored) = (self.candidates.lengths(), true);
        }
        self.store(live.ok().filter(|_| !is_stored), first + place);
        ControlFlow::Continue(())
    }

    /// Makes candidates of the suffixes of these `lengths` that end at `end` in the chunk.
    fn store(&mut self, lengths: Option<Lengths>, end: usize) {
        if let Some(lengths) = lengths {
            let text = &self.recent.text[..end];
            self.candidates.restore(&self.engine.scorer, lengths, text);
        }
    }

    fn by_position(&mut self, traced: Traced<'_>) -> ControlFlow<usize> {
        // Entries with a tally below this need no look at their records.
        let plain = if self.found.is_tally() { IRREGULAR } else { 1 };
        for (place, entry) in traced.entries.iter().enumerate() {
            if !self.candidates.is_empty() {
                self.candidates
                    .advance(&self.engine.scorer, traced.text[place], self.found);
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
            self.found.emit(record.to_match(end)).map_break(|()| {
                if self.found.stop == Stop::Pause {
                    self.apply_list(index, end);
                }
            })?;
        }
        ControlFlow::Continue(())
    }

    /// Acts on the records, from `index` on, of the strings that end at `end`.
    #[inline]
    fn apply_list(&mut self, mut index: u32, end: u64) {
        let Partial {
            table,
            seeds,
            scorer,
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
                    scorer,
                    seeds.part(start, size),
                    record.length(),
                    self.recent.byte(end - 1),
                );
            } else {
                self.candidates.retrace.resume(seeds.part(start, size));
                self.candidates.retrace.add_reverse(
                    scorer,
                    self.recent,
                    end,
                    (length - 1, length),
                    self.found,
                );
            }
        }
    }
}
