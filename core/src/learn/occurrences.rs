//! The places of a sample, kept sorted so that those which follow one context are a range.
//!
//! Each entry packs a place, the event there, and several of the events before its context. A large
//! sample does not fit the processor's caches, and this way it is read only every few levels.

use core::ops::Range;

use super::sample::Events;
use crate::base::arena::Arena;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Group {
    /// Where its next entry goes.
    next: u32,
    end: u32,
}

pub(super) struct Occurrences<'a> {
    /// From the top: the place, `cached` earlier events with the nearest last, and the outcome.
    entries: &'a mut [u64],
    /// The bits of one event.
    bits: usize,
    cached: usize,
    /// Used while sorting.
    groups: &'a mut [Group],
}

impl<'a> Occurrences<'a> {
    /// For at most `events` events, each below `kinds`.
    pub(super) fn new(arena: &mut Arena<'a>, events: usize, kinds: usize) -> Self {
        let bits_below = |bound: usize| (bound - 1).ilog2() as usize + 1;
        Occurrences {
            entries: arena.take_dirty(events),
            bits: bits_below(kinds),
            cached: (64 - bits_below(events)) / bits_below(kinds) - 1,
            groups: arena.take_dirty(kinds),
        }
    }

    fn place_shift(&self) -> usize {
        (self.cached + 1) * self.bits
    }

    /// Where an entry has the event before its context of this length.
    fn before_shift(&self, length: usize) -> usize {
        (length % self.cached + 1) * self.bits
    }

    /// Lists every place that is predicted, and gives their number.
    pub(super) fn list(&mut self, events: &Events<'_>) -> usize {
        let (shift, mut count) = (self.place_shift(), 0);
        for (place, &event) in events.all.iter().enumerate().skip(1) {
            self.entries[count] = (place as u64) << shift | u64::from(event);
            count += usize::from(event != events.gap());
        }
        count
    }

    pub(super) fn place(&self, index: usize) -> u32 {
        (self.entries[index] >> self.place_shift()) as u32
    }

    /// For each occurrence of a context of `length` events: the event before it and the one after.
    pub(super) fn neighbours(
        &mut self,
        events: &Events<'_>,
        range: Range<usize>,
        length: usize,
    ) -> impl Iterator<Item = [u16; 2]> + '_ {
        let (bits, mask, place_shift) = (self.bits, (1 << self.bits) - 1, self.place_shift());
        let shift = self.before_shift(length);
        let entries = &mut self.entries[range];
        if length.is_multiple_of(self.cached) {
            for entry in entries.iter_mut() {
                let place = *entry >> place_shift;
                let end = place as usize - length;
                let earlier = events.all[end.saturating_sub(self.cached)..end].iter();
                let earlier = earlier.fold(0, |packed, &event| packed << bits | u64::from(event));
                *entry = place << place_shift | earlier << bits | *entry & mask;
            }
        }
        let unpack = move |entry: &u64| [(entry >> shift & mask) as u16, (entry & mask) as u16];
        entries.iter().map(unpack)
    }

    /// Sorts the range that `neighbours` last gave, from `start`, by the event before. `sizes` has
    /// the number of entries for each event.
    pub(super) fn sort(&mut self, start: usize, length: usize, sizes: impl Iterator<Item = u32>) {
        let (shift, mask) = (self.before_shift(length), (1 << self.bits) - 1);
        let mut end = start as u32;
        for (group, size) in self.groups.iter_mut().zip(sizes) {
            *group = Group {
                next: end,
                end: end + size,
            };
            end += size;
        }
        // Each swap puts one entry where it belongs. What it brings back waits for the next round,
        // so that no swap has to wait for the one before.
        let mut left = end as usize - start;
        while left > 0 {
            for group in 0..self.groups.len() {
                let (from, to) = (
                    self.groups[group].next as usize,
                    self.groups[group].end as usize,
                );
                for index in from..to {
                    let Group { next, .. } =
                        &mut self.groups[(self.entries[index] >> shift & mask) as usize];
                    self.entries.swap(index, *next as usize);
                    *next += 1;
                }
                left -= to - from;
            }
        }
    }
}
