//! From the ends that passed the filter to sites: exact odds, rivals, confidence and starts.

use core::ops::{ControlFlow, Range};

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::kit::{self, Kit};
use super::{Finder, Site};
use crate::base::arena::Arena;
use crate::find::exact::{Exact, Stretch};
use crate::find::odds::Odds;
use crate::find::set::{Entry, PatternSet};
use crate::find::view::View;
use crate::scan::Strand;

/// The fewest ends that are judged together. Each such span is led in by a pattern's whole reach.
const LEAST_SPAN: usize = 64;
/// Odds this far under the threshold cannot move a confidence.
const NEGLIGIBLE_BITS: f32 = 24.0;

/// Every pattern's odds on one strand, at some ends.
struct Scores<'m> {
    /// By pattern, then by end.
    odds: &'m mut [Odds],
    /// By end: the greatest key of any pattern.
    best: &'m mut [i64],
    ends: Range<usize>,
}

impl Scores<'_> {
    fn get(&self, pattern: usize, end: usize) -> Odds {
        self.odds[pattern * self.best.len() + end - self.ends.start]
    }

    #[inline]
    fn set(&mut self, pattern: usize, end: usize, odds: Odds) {
        let place = end - self.ends.start;
        self.odds[pattern * self.best.len() + place] = odds;
        self.best[place] = self.best[place].max(odds.key());
    }

    /// The ends that it has within `radius` of `end`.
    fn around(&self, end: usize, radius: usize) -> Range<usize> {
        end.saturating_sub(radius).max(self.ends.start)..self.ends.end.min(end + radius + 1)
    }

    /// Whether one of `rivals` scores higher near `end`. Of equals, the first end and pattern win.
    fn is_beaten(
        &self,
        set: &PatternSet<'_>,
        pattern: usize,
        end: usize,
        rivals: Range<usize>,
    ) -> bool {
        let (key, near) = (
            self.get(pattern, end).key(),
            self.around(end, set.entries[pattern].radius()),
        );
        // A neighbour nearly always settles it.
        let nearest_first = (end..near.end)
            .take(2)
            .chain((near.start..end).rev())
            .chain(end + 2..near.end);
        let mut contested = nearest_first.filter(|other| self.best[other - self.ends.start] >= key);
        contested.any(|other| {
            rivals.clone().any(|rival| {
                let theirs = self.get(rival, other).key();
                let is_ahead = theirs > key || theirs == key && (other, rival) < (end, pattern);
                is_ahead && end.abs_diff(other) <= set.entries[rival].radius()
            })
        })
    }

    fn confidence(&self, set: &PatternSet<'_>, pattern: usize, end: usize) -> f32 {
        let near = self.around(end, set.entries[pattern].radius());
        let sum = |pattern: usize| {
            near.clone()
                .fold(Odds::ZERO, |sum, end| sum + self.get(pattern, end))
        };
        sum(pattern).share_of((0..set.count()).fold(Odds::ZERO, |total, other| total + sum(other)))
    }
}

pub(super) struct Judge<'m> {
    pub(super) exact: Exact<'m>,
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    kit: Kit<'m>,
    scores: [Scores<'m>; 2],
    span: usize,
    radius: usize,
    /// The symbols that it has read around hits that did not reach the threshold.
    pub(super) vain: usize,
}

impl<'m> Judge<'m> {
    pub(super) fn new(arena: &mut Arena<'m>, finder: &Finder<'_>) -> Self {
        let set = &finder.set;
        let (span, radius) = (
            LEAST_SPAN.max(set.most(|entry| entry.reach as usize)),
            set.most(Entry::radius),
        );
        Judge {
            exact: Exact::new(arena, set),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            kit: Kit::new(arena, set, finder.options.portable),
            scores: [0, 1].map(|strand| {
                let ends = if strand < set.header.strands {
                    span + 2 * radius
                } else {
                    0
                };
                Scores {
                    odds: arena.take_dirty(ends.saturating_mul(set.count())),
                    best: arena.take_dirty(ends),
                    ends: 0..0,
                }
            }),
            span,
            radius,
            vain: 0,
        }
    }

    /// Reports the sites among the ends from `first` on, which have these `flags`, in order.
    pub(super) fn run(
        &mut self,
        finder: &Finder<'_>,
        stretch: &Stretch<'_>,
        (mut first, mut flags): (usize, &[u8]),
        on_site: &mut dyn FnMut(Site) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Some(skipped) = first_flagged(flags) {
            let span;
            (span, flags) = flags[skipped..].split_at(self.span.min(flags.len() - skipped));
            first += skipped;
            for strand in 0..2 {
                let is_flagged = |flags: &u8| flags >> strand & 1 != 0;
                if let Some((low, high)) = span
                    .iter()
                    .position(is_flagged)
                    .zip(span.iter().rposition(is_flagged))
                {
                    let start = (first + low).saturating_sub(self.radius).max(1);
                    self.score(
                        finder,
                        stretch,
                        strand,
                        start..stretch.len().min(first + high + self.radius) + 1,
                    );
                }
            }
            for (end, flags) in (first..).zip(span) {
                for strand in (0..2).filter(|strand| flags >> strand & 1 != 0) {
                    self.report(finder, stretch, strand, end, on_site)?;
                }
            }
            first += span.len();
        }
        ControlFlow::Continue(())
    }

    fn score(
        &mut self,
        finder: &Finder<'_>,
        stretch: &Stretch<'_>,
        strand: usize,
        ends: Range<usize>,
    ) {
        let (set, scores) = (&finder.set, &mut self.scores[strand]);
        scores.ends = ends.clone();
        scores.best[..ends.len()].fill(i64::MIN);
        let negligible = Odds::from_bits(finder.bits - NEGLIGIBLE_BITS);
        let mut first = 0;
        while let Some(entry) = set.entries.get(first) {
            let members = first..first + entry.group as usize;
            first = members.end;
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            if let Some(simd) = self.kit.suits(set, members.clone()) {
                for start in members.clone().step_by(kit::WIDTH) {
                    let patterns = start..members.end.min(start + kit::WIDTH);
                    let some = kit::Members {
                        patterns,
                        flanks: entry.flanks,
                        is_reverse: strand == 1,
                    };
                    let keep = |pattern, end, odds| scores.set(pattern, end, odds);
                    self.kit
                        .each_end(simd, set, &some, stretch, ends.clone(), keep);
                }
                continue;
            }
            for pattern in members {
                let (view, keep) = (View::new(set, pattern, strand == 1), &mut |end, odds| {
                    scores.set(pattern, end, odds)
                });
                self.exact
                    .each_end(&view, stretch, ends.clone(), negligible, keep);
            }
        }
        let best = &scores.best[..ends.len()];
        if best.iter().all(|&key| key < finder.least_key) {
            self.vain += finder.behind + ends.len();
        }
    }

    fn best_start(
        &mut self,
        view: &View<'_>,
        stretch: &Stretch<'_>,
        end: usize,
        odds: Odds,
    ) -> usize {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(start) = self.kit.best_start(view, stretch, end, odds) {
            return start;
        }
        self.exact.best_start(view, stretch, end, odds)
    }

    fn report(
        &mut self,
        finder: &Finder<'_>,
        stretch: &Stretch<'_>,
        strand: usize,
        end: usize,
        on_site: &mut dyn FnMut(Site) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (set, scores, least) = (&finder.set, &self.scores[strand], finder.least_key);
        if scores.best[end - scores.ends.start] < least {
            return ControlFlow::Continue(());
        }
        for pattern in 0..set.count() {
            let scores = &self.scores[strand];
            let odds = scores.get(pattern, end);
            let rivals = if finder.options.each {
                pattern..pattern + 1
            } else {
                0..set.count()
            };
            if odds.key() < least || scores.is_beaten(set, pattern, end, rivals) {
                continue;
            }
            let view = View::new(set, pattern, strand == 1);
            let confidence = scores.confidence(set, pattern, end);
            let start = self.best_start(&view, stretch, end, odds);
            on_site(Site {
                read: 0,
                start: start as u64,
                end: end as u64,
                pattern,
                bits: odds.bits(),
                strand: if strand == 1 {
                    Strand::Reverse
                } else {
                    Strand::Forward
                },
                confidence,
            })?;
        }
        ControlFlow::Continue(())
    }
}

/// Nearly all flags are 0, so they are passed over in blocks that the compiler vectorises.
fn first_flagged(flags: &[u8]) -> Option<usize> {
    const BLOCK: usize = 64;
    let block = flags
        .chunks(BLOCK)
        .position(|block| block.iter().fold(0, |any, flags| any | flags) != 0)?;
    Some(
        block * BLOCK
            + flags[block * BLOCK..]
                .iter()
                .position(|&flags| flags != 0)?,
    )
}
