//! Turning the trie into an automaton: each cell inherits from that of its longest proper suffix.

use super::trie::Trie;
use crate::scan::table::{IRREGULAR, NO_RECORD, TALLY_BITS};

impl Trie<'_> {
    /// Gives every cell its final entry and list, and returns the length of the longest string.
    /// With `best_only`, a list keeps just its most probable match.
    pub(super) fn link(&mut self, best_only: bool) -> u32 {
        let (mut number, mut last) = (0, 0);
        loop {
            let fallback = self.rows[number].fallback as usize;
            for symbol in 0..self.width - 1 {
                // Breadth first, so the suffix's row is already final.
                let (entry, list) = match number {
                    0 => (0, NO_RECORD),
                    _ => (
                        self.cells[fallback + symbol],
                        self.outputs[fallback + symbol],
                    ),
                };
                let cell = number * self.width + symbol;
                let mut target = entry >> TALLY_BITS;
                if let child @ 1.. = self.cells[cell] as usize {
                    self.rows[child].fallback = target;
                    (self.rows[last].queued, last) = (child as u32, child);
                    target = (child * self.width) as u32;
                }
                let tally = if best_only {
                    self.keep_best(cell, list)
                } else {
                    self.append(cell, list) + (entry & IRREGULAR)
                };
                self.cells[cell] = target << TALLY_BITS | tally.min(IRREGULAR);
            }
            if number == last {
                return self.rows[number].depth + 1;
            }
            number = self.rows[number].queued as usize;
        }
    }

    /// Puts `list` after the cell's own records, and gives their tally.
    fn append(&mut self, cell: usize, list: u32) -> u32 {
        let (mut index, mut tally) = (self.outputs[cell], 0);
        if index == NO_RECORD {
            self.outputs[cell] = list;
        }
        while index != NO_RECORD {
            let record = self.record(index);
            tally += if record.kind().is_match() {
                1
            } else {
                IRREGULAR
            };
            if record.next() == NO_RECORD {
                self.set_next(index, list);
            }
            index = record.next();
        }
        tally
    }

    /// Keeps the first of the best among the cell's own records and `list`, and gives the tally.
    fn keep_best(&mut self, cell: usize, list: u32) -> u32 {
        self.append(cell, list);
        let (mut best, mut index) = (self.outputs[cell], self.outputs[cell]);
        while index != NO_RECORD {
            let record = self.record(index);
            if record.value() > self.record(best).value() {
                best = index;
            }
            self.set_next(index, NO_RECORD);
            index = record.next();
        }
        self.outputs[cell] = best;
        u32::from(best != NO_RECORD)
    }
}
