//! The suffixes of the text that have left a partial table and may still match.
//!
//! Each has a different length, below the window, and a slot for its forward vector.

use super::Found;
use super::batch::Lengths;
use super::retrace::Retrace;
use crate::base::arena::Arena;
use crate::model::Model;
use crate::scan::Strand;
use crate::scan::walker::{Entries, Vector, Walker};

pub(in crate::scan) struct Candidates<'m> {
    /// One number: how many candidates are live.
    live: &'m mut [u32],
    /// Length, size of vector and slot. The live ones come first; all slots are distinct.
    candidates: &'m mut [[u32; 3]],
    slots: Entries<'m>,
    slot_size: usize,
    pub(super) retrace: Retrace<'m>,
}

impl<'m> Candidates<'m> {
    pub(in crate::scan) fn new(
        arena: &mut Arena<'m>,
        model: &Model<'_>,
        window: usize,
        both_strands: bool,
    ) -> Self {
        Candidates {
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

    pub(super) fn is_empty(&self) -> bool {
        self.live[0] == 0
    }

    pub(super) fn window(&self) -> usize {
        self.candidates.len()
    }

    /// The lengths of the live candidates, unless one is too long to have a bit.
    pub(super) fn lengths(&self) -> Option<Lengths> {
        let mut live = self.candidates[..self.live[0] as usize].iter();
        live.try_fold(0, |all, &[length, ..]| {
            Some(all | Lengths::checked_shl(1, length)?)
        })
    }

    /// Replaces the candidates by the suffixes of `text` of these `lengths`, each below the window.
    pub(super) fn restore(&mut self, walker: &Walker<'_>, lengths: Lengths, text: &[u8]) {
        let (mut live, sums) = (0, &mut self.retrace.sums);
        for length in (1..Lengths::BITS).filter(|length| lengths >> length & 1 != 0) {
            let candidate = &mut self.candidates[live];
            let mut vector = self.slots.from(candidate[2] as usize * self.slot_size);
            let mut size = walker.start(&mut vector);
            for &byte in &text[text.len() - length as usize..] {
                if let Some(symbol) = walker.model.alphabet.symbol(byte).filter(|_| size > 0) {
                    walker.extend(&mut vector, &mut size, symbol, walker.least_onward(), sums);
                }
            }
            (candidate[0], candidate[1]) = (length, size as u32);
            live += usize::from(size > 0);
        }
        self.live[0] = live as u32;
    }

    /// Steps every live candidate.
    #[inline]
    pub(super) fn advance(&mut self, walker: &Walker<'_>, byte: u8, found: &mut Found<'_, '_>) {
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
    pub(super) fn spawn(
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
