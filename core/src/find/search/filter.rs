//! Finds the ends that may reach the threshold, and loses none.
//!
//! A block of text is cut into a piece for each lane, and each piece is led in by the text before
//! it. Every shortcut only raises the odds: the patterns of a group are summed, cells have a floor,
//! reads run into each other, and an overflow counts as a hit.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::find::exact::{Exact, Stretch};
use crate::find::kernel::{Extent, Kernel, Local, Tracks};
use crate::find::odds::{Odds, power};
use crate::find::reads::Text;
use crate::find::set::{AUTOMATON, Partial, PatternSet};
use crate::find::view::View;

/// Odds of 1, in the tracks. That leaves 187 bits above, and 40 down to the floor.
const ONE_BITS: i32 = -60;
/// How far under the threshold an end is still looked at, which covers the rounding of `f32`.
const MARGIN_BITS: f32 = 0.02;

pub(super) struct Filter<'m> {
    kernel: Kernel<'m>,
    tracks: [&'m mut [f32]; 2],
    exits: &'m mut [f32],
    /// For each end of the block, a bit for each strand on which it may reach the threshold.
    pub(super) flags: &'m mut [u8],
    lanes: usize,
    lead: usize,
}

impl<'m> Filter<'m> {
    /// A block has an end for each step and lane of `piece`.
    pub(super) fn new(
        arena: &mut Arena<'m>,
        set: &PatternSet<'_>,
        piece: Extent,
        portable: bool,
    ) -> Self {
        let lead = set.most(|entry| entry.reach as usize * usize::from(entry.kind != AUTOMATON));
        let extent = Extent {
            steps: lead + piece.steps,
            ..piece
        };
        let exits = if set.partial() == Partial::Anywhere {
            extent
        } else {
            Extent { steps: 0, ..piece }
        };
        Filter {
            kernel: Kernel::new(arena, set, extent, portable),
            tracks: [(); 2].map(|()| extent.take_track(arena)),
            exits: exits.take_track(arena),
            flags: arena.take_dirty(piece.steps * piece.lanes),
            lanes: piece.lanes,
            lead,
        }
    }

    /// Sets the flags of `ends`, which are ends in `text`.
    pub(super) fn run(
        &mut self,
        set: &PatternSet<'_>,
        text: Text<'_>,
        ends: Range<usize>,
        bits: f32,
        exact: &mut Exact<'_>,
    ) {
        self.flags[..ends.len()].fill(0);
        let (piece, bits) = (ends.len().div_ceil(self.lanes), bits - MARGIN_BITS);
        self.lay_out(set, text, ends.start - 1, piece);
        let mut first = 0;
        while let Some(entry) = set.entries.get(first) {
            let members = first..first + entry.group as usize;
            for strand in 0..set.header.strands {
                let view = View::new(set, first, strand == 1);
                if entry.kind == AUTOMATON {
                    let stretch = Stretch {
                        text,
                        is_flipped: false,
                        starts_read: false,
                        ends_read: false,
                    };
                    let least = Odds::from_bits(bits);
                    exact.each_end(&view, &stretch, ends.clone(), least, &mut |end, odds| {
                        self.flags[end - ends.start] |=
                            u8::from(odds.key() >= least.key()) << strand;
                    });
                } else {
                    let length = (self.lead + piece + 1) * self.lanes;
                    let least = self.run_group(&view, members.clone(), strand == 1, length, bits);
                    self.flag(set.partial(), least, piece, ends.len(), 1 << strand);
                }
            }
            first = members.end;
        }
    }

    /// Gives each lane its `piece` of the text from `start` on, after its lead.
    fn lay_out(&mut self, set: &PatternSet<'_>, text: Text<'_>, start: usize, piece: usize) {
        let steps = self.lead + piece;
        self.kernel.begin(self.lanes, steps, text.scores.is_some());
        for lane in 0..self.lanes {
            for step in 0..steps {
                // Beyond the text any symbol will do, and the nearest keeps to the quickest look-up.
                let place = (start + lane * piece + step)
                    .saturating_sub(self.lead)
                    .min(text.len() - 1);
                self.kernel.set(step, lane, set.observe(text, place, false));
            }
        }
    }

    /// Leaves the sum of a group's odds in the second track, or in `exits` if matches are local.
    /// Gives the value there that stands for `bits`.
    fn run_group(
        &mut self,
        leader: &View<'_>,
        members: Range<usize>,
        is_reverse: bool,
        length: usize,
        bits: f32,
    ) -> f32 {
        let (set, one) = (leader.set, power(ONE_BITS));
        let is_local = set.partial() == Partial::Anywhere;
        let cut = members
            .clone()
            .map(|member| set.entries[member].cut)
            .fold(0.0, f32::max);
        let [mut input, mut output] = self.tracks.each_mut().map(|track| &mut track[..length]);
        let exits = self.exits.get_mut(..length).unwrap_or_default();
        input.fill(if is_local { one * cut } else { one });
        if is_local {
            exits.fill(0.0);
        }
        let mut swaps = 0;
        for segment in 0..3 {
            if leader.segments(leader.entry.flanks)[segment].is_empty() {
                continue;
            }
            output.fill(0.0);
            for member in members
                .clone()
                .take(if segment == 1 { usize::MAX } else { 1 })
            {
                let view = View::new(set, member, is_reverse);
                let columns = view.segments(leader.entry.flanks)[segment].clone();
                let local = is_local.then_some(Local {
                    entry: one * cut,
                    exits: &mut *exits,
                });
                self.kernel
                    .run(&view, columns, Tracks { input, output }, local);
            }
            (input, output, swaps) = (output, input, swaps + 1);
        }
        if swaps % 2 == 0 {
            self.tracks.swap(0, 1);
        }
        // The ways out of a local match are left out of its track.
        let least = libm::exp2f(bits + ONE_BITS as f32) / if is_local { cut } else { 1.0 };
        least.min(f32::MAX)
    }

    fn flag(&mut self, partial: Partial, least: f32, piece: usize, ends: usize, bit: u8) {
        let track = if partial == Partial::Anywhere {
            &*self.exits
        } else {
            &*self.tracks[1]
        };
        let rows = track[(self.lead + 1) * self.lanes..].chunks_exact(self.lanes);
        // An overflow gives infinity, and that times a weight of 0 is not a number.
        let passes = |odds: f32| odds >= least || odds.is_nan();
        for (step, row) in rows.take(piece).enumerate() {
            if row.iter().fold(false, |any, &odds| any | passes(odds)) {
                for (end, &odds) in (step..ends).step_by(piece).zip(row) {
                    self.flags[end] |= bit * u8::from(passes(odds));
                }
            }
        }
    }
}
