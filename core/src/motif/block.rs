//! Scanning text a block at a time, and putting each block's matches in order.
//!
//! A block is copied behind the bytes that came before it, so no filter has an edge to mind. Blocks
//! start small, because a pause wastes the rest of one, and grow while their matches fit the list.

use core::ops::ControlFlow;

use super::limits::{HOST, SPARE};
use super::set::MotifSet;
use crate::base::arena::Arena;

/// One group of the vector filter.
const FIRST_BLOCK: usize = 256;
/// Small enough that a block and its pairs stay in the first-level cache.
const LARGEST_BLOCK: usize = if HOST { 8192 } else { FIRST_BLOCK };
/// A match of one motif.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit<'t> {
    /// The place of its first byte, from 0.
    pub start: u64,
    /// The place after its last byte.
    pub end: u64,
    /// The motif's log probability of the string, whatever the thresholds measure.
    pub log_probability: f64,
    /// Whether it is the reverse complement of `text` that matches.
    pub reverse: bool,
    /// The motif's place in the set, from 0.
    pub motif: usize,
    /// The bytes from `start` to `end`, even if they came in several chunks.
    pub text: &'t [u8],
}

/// A match waiting for its turn.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct PendingHit {
    /// The place of its last byte in the high half, and its strand in the low.
    order: u64,
    log_probability: f64,
}

impl PendingHit {
    fn last(&self) -> usize {
        (self.order >> 32) as usize
    }

    fn rank(&self) -> usize {
        self.order as u32 as usize
    }
}

/// How far a scan has come.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub(super) position: u64,
    /// After a pause, the strands whose matches ending with the next byte have been reported.
    reported: usize,
}

/// The scratch of one call.
pub(super) struct Buffers<'s> {
    /// The last `longest()` bytes consumed, a block, then `SPARE` bytes.
    pub(super) text: &'s mut [u8],
    /// As long as `text`, where there is a vector filter.
    pub(super) pairs: &'s mut [u8],
    /// At least one for each strand.
    pub(super) found: &'s mut [PendingHit],
}

impl<'s> Buffers<'s> {
    pub(super) fn new(arena: &mut Arena<'s>, longest: usize, strands: usize) -> Self {
        let length = longest + LARGEST_BLOCK + SPARE;
        Buffers {
            text: arena.take_dirty(length),
            pairs: arena.take_dirty(if HOST { length } else { 0 }),
            found: arena.take_dirty(strands + LARGEST_BLOCK / 16),
        }
    }

    /// Reports the matches that end in `chunk`, until asked to pause. Returns the bytes consumed.
    pub(super) fn scan(
        &mut self,
        set: &MotifSet<'_>,
        cursor: &mut Cursor,
        chunk: &[u8],
        on_hit: &mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> usize {
        let from = set.longest();
        let largest = self.text.len() - from - SPARE;
        let (mut rest, mut block) = (chunk, FIRST_BLOCK.min(largest));
        while !rest.is_empty() {
            // Genomes have runs of millions of `N`, which could be candidates at every place.
            let foreign = rest.iter().take_while(|&&b| set.is_foreign(b)).count();
            if foreign > 0 {
                self.text[from - 1] = rest[0];
                cursor.advance(foreign);
                rest = &rest[foreign..];
                continue;
            }
            let length = block.min(rest.len());
            self.text[from..from + length].copy_from_slice(&rest[..length]);
            let count = self.search(set, cursor, length);
            if count > self.found.len() {
                block = (length / count.div_ceil(self.found.len())).max(1);
                continue;
            }
            if count <= self.found.len() / 4 {
                block = largest.min(2 * block);
            }
            let pause = self.report(set, cursor.position, count, on_hit);
            let (consumed, reported) = pause.unwrap_or((length, 0));
            self.text.copy_within(consumed..consumed + from, 0);
            cursor.advance(consumed);
            cursor.reported = reported;
            rest = &rest[consumed..];
            if pause.is_some() {
                break;
            }
        }
        chunk.len() - rest.len()
    }

    /// Lists the block's matches, as far as they fit, and counts them all.
    fn search(&mut self, set: &MotifSet<'_>, cursor: &Cursor, length: usize) -> usize {
        let (from, mut count) = (set.longest(), 0_usize);
        let mut add = |last: usize, rank: usize, log_probability| {
            let end = cursor.position + (last + 1 - from) as u64;
            if end >= set.strands[rank].columns.into() && (last > from || rank >= cursor.reported) {
                if let Some(slot) = self.found.get_mut(count) {
                    let order = (last as u64) << 32 | rank as u64;
                    *slot = PendingHit {
                        order,
                        log_probability,
                    };
                }
                count += 1;
            }
        };
        set.search(self.text, from, from + length, self.pairs, &mut add);
        count
    }

    /// On a pause, returns the bytes of the block that are finished with, and the next strand to report.
    fn report(
        &mut self,
        set: &MotifSet<'_>,
        position: u64,
        count: usize,
        on_hit: &mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> Option<(usize, usize)> {
        let list = &mut self.found[..count];
        list.sort_unstable_by_key(|found| found.order);
        for (index, found) in list.iter().enumerate() {
            let strand = &set.strands[found.rank()];
            let through = found.last() + 1 - set.longest();
            let end = position + through as u64;
            let hit = Hit {
                start: end - u64::from(strand.columns),
                end,
                log_probability: found.log_probability,
                reverse: strand.reverse != 0,
                motif: strand.motif as usize,
                text: &self.text[found.last() + 1 - usize::from(strand.columns)..=found.last()],
            };
            if on_hit(&hit).is_break() {
                return Some(match list.get(index + 1) {
                    Some(next) if next.last() == found.last() => (through - 1, next.rank()),
                    _ => (through, 0),
                });
            }
        }
        None
    }
}

impl Cursor {
    fn advance(&mut self, bytes: usize) {
        self.position += bytes as u64;
        self.reported = 0;
    }
}
