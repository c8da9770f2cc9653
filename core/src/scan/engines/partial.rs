//! Scanning with a partial table: the table follows short prefixes, and the model the rest.
//!
//! When the text reaches an open string, a *candidate* takes over from that string's seed, and is
//! stepped with each symbol until its bound falls below the threshold. With only the root row this
//! is the direct engine of a deterministic model, whose candidates are one state each.

use core::ops::ControlFlow;

use super::retrace::Retrace;
use super::{Found, Recent};
use crate::base::arena::Arena;
use crate::model::Model;
use crate::scan::table::{BLOCK, IRREGULAR, LEAD_IN, Record, TALLY_BITS};
use crate::scan::walker::{Entries, Vector, Walker};
use crate::scan::{Strand, Table};

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Partial<'a> {
    pub(in crate::scan) table: Table<'a>,
    pub(in crate::scan) seeds: Vector<'a>,
    pub(in crate::scan) walker: Walker<'a>,
}

pub(in crate::scan) struct State<'m> {
    /// One number: how many candidates are live.
    live: &'m mut [u32],
    /// Length, size of vector and slot. The live ones come first; all slots are distinct.
    candidates: &'m mut [[u32; 3]],
    slots: Entries<'m>,
    slot_size: usize,
    retrace: Retrace<'m>,
}

impl<'m> State<'m> {
    pub(in crate::scan) fn new(
        arena: &mut Arena<'m>,
        model: &Model<'_>,
        window: usize,
        both_strands: bool,
    ) -> Self {
        State {
            live: arena.take_dirty(1),
            candidates: arena.take_dirty(window),
            slots: Entries::new(arena, window.saturating_mul(Walker::width(model))),
            slot_size: Walker::width(model),
            retrace: Retrace::new(arena, model, both_strands),
        }
    }

    pub(in crate::scan) fn init(&mut self, model: &Model<'_>) {
        for (candidate, slot) in self.candidates.iter_mut().zip(0..) {
            *candidate = [0, 0, slot];
        }
        self.retrace.init(model);
    }

    pub(in crate::scan) fn reset(&mut self) {
        self.live[0] = 0;
    }

    /// Steps every live candidate.
    #[inline]
    fn advance(&mut self, walker: &Walker<'_>, byte: u8, found: &mut Found<'_, '_>) {
        let live = core::mem::take(&mut self.live[0]) as usize;
        let Some(symbol) = walker.model.alphabet.symbol(byte) else {
            return;
        };
        let (mut kept, least, window) = (0, walker.least_onward(), self.candidates.len());
        for index in 0..live {
            let [length, mut size, slot] = self.candidates[index].map(|n| n as usize);
            let mut vector = self.slots.from(slot * self.slot_size);
            let sums = &mut self.retrace.sums;
            let probability = walker.extend(&mut vector, &mut size, symbol, least, sums);
            if probability >= walker.floor {
                found.add(length + 1, Strand::Forward, probability);
            }
            self.candidates[index] = self.candidates[kept];
            self.candidates[kept] = [length + 1, size, slot].map(|n| n as u32);
            kept += usize::from(size > 0 && length + 1 < window);
        }
        self.live[0] = kept as u32;
    }

    /// Starts a candidate for the open string that has just ended in `byte`.
    fn spawn(
        &mut self,
        walker: &Walker<'_>,
        seed: Vector<'_>,
        length: u32,
        byte: u8,
    ) -> Option<()> {
        let symbol = walker.model.alphabet.symbol(byte)?;
        let has_future = (length as usize) < self.candidates.len();
        let candidate = self.candidates.get_mut(self.live[0] as usize)?;
        let mut vector = self.slots.from(candidate[2] as usize * self.slot_size);
        let size = walker.step(seed, symbol, &mut self.retrace.sums, &mut vector);
        (candidate[0], candidate[1]) = (length, size as u32);
        self.live[0] += u32::from(size > 0 && has_future);
        Some(())
    }
}

impl Partial<'_> {
    pub(in crate::scan) fn run(
        &self,
        state: &mut State<'_>,
        row: &mut u32,
        recent: &Recent<'_, '_>,
        found: &mut Found<'_, '_>,
    ) -> ControlFlow<usize> {
        let wide = cfg!(target_pointer_width = "64") && recent.text.len() > 4 * LEAD_IN;
        let lead_in = if wide { LEAD_IN } else { recent.text.len() };
        self.run_range(state, row, recent, found, 0..lead_in, &mut [0; 16])?;
        if wide {
            return self.run_in_blocks(state, row, recent, found);
        }
        ControlFlow::Continue(())
    }

    // Apart, so that only long chunks pay for the block on the stack.
    #[inline(never)]
    fn run_in_blocks(
        &self,
        state: &mut State<'_>,
        row: &mut u32,
        recent: &Recent<'_, '_>,
        found: &mut Found<'_, '_>,
    ) -> ControlFlow<usize> {
        self.run_range(
            state,
            row,
            recent,
            found,
            LEAD_IN..recent.text.len(),
            &mut [0; BLOCK],
        )
    }

    fn run_range(
        &self,
        state: &mut State<'_>,
        row: &mut u32,
        recent: &Recent<'_, '_>,
        found: &mut Found<'_, '_>,
        range: core::ops::Range<usize>,
        entries: &mut [u32],
    ) -> ControlFlow<usize> {
        // Entries with a tally below this need no look at their records.
        let plain = if found.is_tally() { IRREGULAR } else { 1 };
        let mut read = range.start;
        while read < range.end {
            let text = &recent.text[read..range.end];
            let entries = self.table.trace(*row, text, entries);
            let mut index = 0;
            while index < entries.len() {
                if state.live[0] == 0 {
                    let tallies = entries[index..].iter().map(|entry| entry & IRREGULAR);
                    let skipped = tallies.take_while(|&tally| tally < plain);
                    let (length, sum) = skipped.fold((0, 0), |(n, sum), t| (n + 1, sum + t));
                    (index, found.count) = (index + length, found.count + u64::from(sum));
                    if index == entries.len() {
                        break;
                    }
                }
                let (entry, byte, end) = (
                    entries[index],
                    text[index],
                    recent.position(read + index + 1),
                );
                state.advance(&self.walker, byte, found);
                if entry & IRREGULAR < plain {
                    found.count += u64::from(entry & IRREGULAR);
                } else {
                    let before = entries
                        .get(index.wrapping_sub(1))
                        .map_or(*row, |e| e >> TALLY_BITS);
                    let mut next = self.table.output(before, byte);
                    while let Some(record) = self.table.record(next) {
                        self.apply(record, state, recent, end, found);
                        next = record.next();
                    }
                }
                index += 1;
                if found.flush(end).is_break() {
                    *row = entry >> TALLY_BITS;
                    return ControlFlow::Break(read + index);
                }
            }
            (*row, read) = (entries[index - 1] >> TALLY_BITS, read + index);
        }
        ControlFlow::Continue(())
    }

    /// Acts on the record of a string that ends at `end`.
    #[inline]
    fn apply(
        &self,
        record: Record,
        state: &mut State<'_>,
        recent: &Recent<'_, '_>,
        end: u64,
        found: &mut Found<'_, '_>,
    ) {
        let (length, strand) = (record.length() as usize, record.kind().strand());
        if record.kind().is_match() {
            return found.add_log(length, strand, record.value());
        }
        let (start, size) = record.seed();
        let seed = self.seeds.part(start, size);
        if strand == Strand::Forward {
            state.spawn(&self.walker, seed, record.length(), recent.byte(end - 1));
        } else {
            state.retrace.resume(seed);
            state
                .retrace
                .add_reverse(&self.walker, recent, end, [length - 1, length], found);
        }
    }
}
