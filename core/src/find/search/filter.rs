//! Finds the ends that may reach the threshold, and loses none.
//!
//! A block of text is cut into a piece for each lane, and each piece is led in by the text before
//! it. Every shortcut only raises the odds: the patterns of a group are summed, cells have a floor,
//! reads run into each other, and an overflow counts as a hit.
//!
//! A threshold is usually far above what chance gives. Some of that room is spent on speed: the
//! first columns of each pattern give way to a bound, as if they always matched.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::find::exact::{Exact, Stretch};
use crate::find::kernel::{Extent, Kernel, Local, Tracks};
use crate::find::odds::{Odds, power};
use crate::find::reads::Text;
use crate::find::set::{AUTOMATON, CHAIN, Partial, PatternSet};
use crate::find::view::View;

/// Odds of 1, in the tracks. That leaves 187 bits above, and 40 down to the floor.
const ONE_BITS: i32 = -60;
/// How far under the threshold an end is still looked at, which covers the rounding of `f32`.
const MARGIN_BITS: f32 = 0.02;
/// A chance hit sends the exact pass over a match's reach. That goes unnoticed if it reads one symbol
/// of the text in `2^8` where it has vectors, and one in `2^10` where it has not.
const KIT_COST_BITS: f32 = 8.0;
const EXACT_COST_BITS: f32 = 10.0;
/// Markov's inequality overstates chance hits. On random text it does so by about this many bits,
/// and by one more for each [`BITS_A_SLACK`] that a perfect match has over the threshold.
const LEAST_SLACK_BITS: f32 = 4.0;
const BITS_A_SLACK: f32 = 8.0;
const MOST_SLACK_BITS: f32 = 20.0;
/// A ceiling takes no more than this of the room above [`ONE_BITS`].
const MOST_GAIN_BITS: f32 = 100.0;
/// If hits that were no sites cost the exact pass more than one symbol in so many, the text is not
/// like the background, and the bounds are tightened by [`CAUTION_BITS`].
const SYMBOLS_A_VAIN_ONE: usize = 16;
const CAUTION_BITS: f32 = 3.0;

pub(super) struct Filter<'m> {
    kernel: Kernel<'m>,
    tracks: [&'m mut [f32]; 2],
    exits: &'m mut [f32],
    /// For each end of the block, a bit for each strand on which it may reach the threshold.
    pub(super) flags: &'m mut [u8],
    lanes: usize,
    lead: usize,
    /// The bits that are kept back from the bounds.
    caution: f32,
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
            caution: 0.0,
        }
    }

    /// Learns that the exact pass read `vain` symbols for nothing, in a block of so many `ends`.
    pub(super) fn review(&mut self, vain: usize, ends: usize) {
        if vain > ends / SYMBOLS_A_VAIN_ONE {
            self.caution += CAUTION_BITS;
        }
    }

    /// The factor by which bounds may raise a group's odds, with chance hits still too rare to
    /// cost much. It decides the speed, and never the result.
    fn allowed_gain(&self, leader: &View<'_>, bits: f32) -> f32 {
        let (set, entry) = (leader.set, leader.entry);
        let slack = match set.partial() {
            // Short matches count too, and each pays for its way in and its way out.
            Partial::Anywhere => -2.0 * libm::log2f(entry.cut) - 2.0,
            _ => LEAST_SLACK_BITS + (entry.best_bits - bits) / BITS_A_SLACK,
        };
        let read = set.count() as f32 * (entry.reach + entry.length) as f32;
        let cost = match (set.partial(), entry.kind) {
            (Partial::None, CHAIN) => KIT_COST_BITS,
            _ => EXACT_COST_BITS,
        };
        let room = bits - libm::log2f(read) - cost + slack.min(MOST_SLACK_BITS);
        libm::exp2f(room.min(MOST_GAIN_BITS) - self.caution)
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
        // Beyond the text any symbol will do.
        for lane in 0..self.lanes {
            let own = start + lane * piece;
            let places = own.saturating_sub(self.lead).min(text.len())..text.len().min(own + piece);
            let stretch = Stretch::window(text.part(places), steps, false);
            self.kernel
                .put(set, &stretch, lane, self.lead.saturating_sub(own));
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
        let (gain, flanks) = (self.allowed_gain(leader, bits), leader.entry.flanks);
        let views = members.map(|member| View::new(set, member, is_reverse));
        let [mut input, mut output] = self.tracks.each_mut().map(|track| &mut track[..length]);
        let exits = self.exits.get_mut(..length).unwrap_or_default();
        let entry = if is_local { one * cut } else { one };
        input.fill(entry);
        exits.fill(0.0);
        let [first, _, second] = leader.segments(flanks);
        // The columns that have been run, and what local matches may have gained in those left out.
        let (mut passed, mut unseen, mut swaps) = (0, 0.0_f32, 1);
        if !first.is_empty() {
            output.fill(0.0);
            let shortest = views.clone().map(|view| view.segments(flanks)[1].end).min();
            passed = self.kernel.run_envelope(
                views.clone(),
                first.end..shortest.unwrap_or(1) - 1,
                gain,
                Tracks { input, output },
                is_local.then_some(Local { entry, exits }),
            );
            (input, output, swaps) = (output, input, swaps + 1);
        }
        output.fill(0.0);
        for view in views {
            unseen = unseen.max(self.kernel.run(
                &view,
                passed..view.segments(flanks)[1].end,
                if first.is_empty() { gain } else { 0.0 },
                Tracks { input, output },
                is_local.then_some(Local { entry, exits }),
            ));
        }
        if !second.is_empty() {
            (input, output, swaps) = (output, input, swaps + 1);
            output.fill(0.0);
            let local = is_local.then_some(Local { entry, exits });
            self.kernel
                .run(leader, second, 0.0, Tracks { input, output }, local);
        }
        if swaps % 2 == 0 {
            self.tracks.swap(0, 1);
        }
        let least = libm::exp2f(bits + ONE_BITS as f32);
        // The ways out of a local match are left out of its track.
        if is_local {
            (least / cut).min(f32::MAX) - unseen
        } else {
            least.min(f32::MAX)
        }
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
