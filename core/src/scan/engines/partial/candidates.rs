//! The suffixes of the text that have left a partial table and may still match.
//!
//! Each has a different length, below the window, and a slot for its forward vector.

use super::table::Lengths;
use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, Shortage};
use crate::model::Model;
use crate::scan::Strand;
use crate::scan::engines::shared::Delivery;
use crate::scan::engines::shared::Retrace;
use crate::scan::prefix_scorer::{Entries, PrefixScorer, Vector};

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Candidate {
    length: u32,
    /// The entries in its vector.
    size: u32,
    slot: u32,
}

pub(in crate::scan) struct Candidates<'m> {
    /// One number: how many candidates are live.
    live: &'m mut [u32],
    /// The live ones come first; all slots are distinct.
    candidates: &'m mut [Candidate],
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
            slots: Entries::new(arena, window.saturating_mul(PrefixScorer::width(model))),
            slot_size: PrefixScorer::width(model),
            retrace: Retrace::new(arena, model, both_strands),
        }
    }

    pub(in crate::scan) fn init(&mut self, model: &Model<'_>) {
        for (candidate, slot) in self.candidates.iter_mut().zip(0..) {
            *candidate = Candidate {
                length: 0,
                size: 0,
                slot,
            };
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
    pub(super) fn lengths(&self) -> Attempt<Lengths> {
        let mut live = self.candidates[..self.live[0] as usize].iter();
        live.try_fold(0, |all, &Candidate { length, .. }| {
            Ok(all | Lengths::checked_shl(1, length).ok_or(Shortage::Memory)?)
        })
    }

    /// Replaces the candidates by the suffixes of `text` of these `lengths`, each below the window.
    pub(super) fn restore(&mut self, scorer: &PrefixScorer<'_>, lengths: Lengths, text: &[u8]) {
        let (mut live, sums) = (0, &mut self.retrace.sums);
        for length in (1..Lengths::BITS).filter(|length| lengths >> length & 1 != 0) {
            let candidate = &mut self.candidates[live];
            let mut vector = self.slots.from(candidate.slot as usize * self.slot_size);
            let mut size = scorer.start(&mut vector);
            for &byte in &text[text.len() - length as usize..] {
                if let Some(symbol) = scorer.model.alphabet.symbol(byte).filter(|_| size > 0) {
                    scorer.extend(&mut vector, &mut size, symbol, scorer.least_onward(), sums);
                }
            }
            (candidate.length, candidate.size) = (length, size as u32);
            live += usize::from(size > 0);
        }
        self.live[0] = live as u32;
    }

    /// Steps every live candidate.
    #[inline]
    pub(super) fn advance(
        &mut self,
        scorer: &PrefixScorer<'_>,
        byte: u8,
        found: &mut Delivery<'_, '_>,
    ) {
        let live = core::mem::take(&mut self.live[0]) as usize;
        let Some(symbol) = scorer.model.alphabet.symbol(byte) else {
            return;
        };
        let (mut kept, least, window) = (0, scorer.least_onward(), self.candidates.len());
        for index in 0..live {
            let Candidate { length, size, slot } = self.candidates[index];
            let (length, mut size) = (length as usize, size as usize);
            let mut vector = self.slots.from(slot as usize * self.slot_size);
            let sums = &mut self.retrace.sums;
            let probability = scorer.extend(&mut vector, &mut size, symbol, least, sums);
            if probability >= scorer.floor {
                found.add(length + 1, Strand::Forward, probability);
            }
            self.candidates[index] = self.candidates[kept];
            self.candidates[kept] = Candidate {
                length: length as u32 + 1,
                size: size as u32,
                slot,
            };
            kept += usize::from(size > 0 && length + 1 < window);
        }
        self.live[0] = kept as u32;
    }

    /// Starts a candidate for the open string that has just ended in `byte`.
    pub(super) fn spawn(
        &mut self,
        scorer: &PrefixScorer<'_>,
        seed: Vector<'_>,
        length: u32,
        byte: u8,
    ) -> Option<()> {
        let symbol = scorer.model.alphabet.symbol(byte)?;
        let has_future = (length as usize) < self.candidates.len();
        let candidate = self.candidates.get_mut(self.live[0] as usize)?;
        let mut vector = self.slots.from(candidate.slot as usize * self.slot_size);
        let size = scorer.step(seed, symbol, &mut self.retrace.sums, &mut vector);
        (candidate.length, candidate.size) = (length, size as u32);
        self.live[0] += u32::from(size > 0 && has_future);
        Some(())
    }
}
