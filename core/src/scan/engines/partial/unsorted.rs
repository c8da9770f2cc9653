//! The matches of a strip: gathered in any order, and sorted with no comparison.
//!
//! A match's *key* orders those that share an end, and is a bit in that place's word. Its rank is
//! then the matches of earlier places, plus the bits above its own.

use core::ops::ControlFlow;

use crate::base::shortage::{Attempt, require_room};
use crate::base::simd::Level;
use crate::scan::engines::shared::Delivery;
use crate::scan::prefix_scorer::log_of;
use crate::scan::{Match, Stop, Strand};

/// The most places in a strip. A power of two, as are the next two, so that indices wrap by a mask.
pub(super) const STRIP: usize = 256;
/// The keys of one place: a bit each in one word.
pub(super) const KEYS: usize = 64;
/// The most matches in a strip: four a place. A denser strip is narrowed.
const MATCHES: usize = 1024;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Unsorted {
    values: [f64; MATCHES],
    /// The place times `KEYS`, plus the key.
    tags: [u16; MATCHES],
    /// Past `MATCHES`, the arrays have wrapped round and are of no use.
    count: usize,
    places: usize,
    /// Matches that were counted and not kept.
    pub(super) tally: u64,
    /// 1 if a key is twice the length, plus 1 on the forward strand; 0 if it is the length.
    shift: u32,
    padding: u32,
    keys: [u64; STRIP],
    firsts: [u16; STRIP],
    order: [u16; MATCHES],
}

/// Adds matches, with their count in a register.
pub(super) struct Writer<'w> {
    to: &'w mut Unsorted,
    count: usize,
    shift: u32,
}

impl Writer<'_> {
    /// Has no branch. Unless `keep`, the other arguments may be anything.
    #[inline(always)]
    pub(super) fn add_if(
        &mut self,
        keep: bool,
        (place, strand): (usize, Strand),
        length: usize,
        value: f64,
    ) {
        let key =
            length << self.shift | usize::from(strand == Strand::Forward) & self.shift as usize;
        self.to.values[self.count % MATCHES] = value;
        self.to.tags[self.count % MATCHES] = (place.wrapping_mul(KEYS) | key) as u16;
        self.count += usize::from(keep);
    }
}

impl Drop for Writer<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.to.count = self.count;
    }
}

impl Unsorted {
    pub(super) fn begin(&mut self, places: usize, both_strands: bool) {
        (self.count, self.tally) = (0, 0);
        (self.places, self.shift) = (places, both_strands.into());
    }

    /// The longest string that has a key.
    pub(super) fn longest(&self) -> usize {
        (KEYS - 1) >> self.shift
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The hundredths of the room that are taken, unless it has overflowed.
    pub(super) fn load(&self) -> Attempt<usize> {
        require_room(self.count < MATCHES)?;
        Ok(100 * self.count / MATCHES)
    }

    #[inline(always)]
    pub(super) fn writer(&mut self) -> Writer<'_> {
        Writer {
            count: self.count,
            shift: self.shift,
            to: self,
        }
    }

    /// The values from `first` on are lifted probabilities, and become logs like the rest.
    pub(super) fn take_logs(&mut self, first: usize) {
        for value in &mut self.values[first..self.count] {
            *value = log_of(*value);
        }
    }

    /// Fills `order`, and gives its length.
    #[inline(always)]
    fn sort(&mut self) -> usize {
        let split = |tag: u16| (usize::from(tag) / KEYS % STRIP, usize::from(tag) % KEYS);
        self.keys[..self.places].fill(0);
        for (place, key) in self.tags[..self.count].iter().copied().map(split) {
            self.keys[place] |= 1 << key;
        }
        let mut total = 0;
        for (first, keys) in self.firsts.iter_mut().zip(&self.keys[..self.places]) {
            *first = total;
            total += keys.count_ones() as u16;
        }
        for (&tag, index) in self.tags[..self.count].iter().zip(0..) {
            let (place, key) = split(tag);
            let above = (self.keys[place] >> key >> 1).count_ones() as usize;
            self.order[(usize::from(self.firsts[place]) + above) % MATCHES] = index;
        }
        total.into()
    }

    /// Delivers or counts the matches of the strip at `position`. A pause gives the number delivered.
    pub(super) fn hand_over(
        &mut self,
        position: u64,
        to: &mut Delivery<'_, '_>,
    ) -> ControlFlow<usize> {
        match &mut to.on_match {
            Some(on_match) => return self.deliver(position, *on_match, &mut to.stop),
            None => to.count += self.tally + self.count as u64,
        }
        ControlFlow::Continue(())
    }

    fn deliver(
        &mut self,
        position: u64,
        on_match: &mut dyn FnMut(Match) -> ControlFlow<Stop>,
        stop: &mut Stop,
    ) -> ControlFlow<usize> {
        if self.count == 0 {
            return ControlFlow::Continue(());
        }
        // The vector level is the one with an instruction that counts bits.
        let total = Level::detect().run(
            #[inline(always)]
            || self.sort(),
        );
        for (&index, delivered) in self.order[..total].iter().zip(1..) {
            let index = usize::from(index) % MATCHES;
            let tag = u64::from(self.tags[index]);
            let (end, key) = (position + tag / KEYS as u64 + 1, tag % KEYS as u64);
            let is_reverse = !key & u64::from(self.shift) != 0;
            on_match(Match {
                start: end.saturating_sub(key >> self.shift),
                end,
                log_probability: self.values[index],
                strand: if is_reverse {
                    Strand::Reverse
                } else {
                    Strand::Forward
                },
            })
            .map_break(|why| {
                *stop = why;
                delivered
            })?;
        }
        ControlFlow::Continue(())
    }
}
