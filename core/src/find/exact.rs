//! The odds of each end, and the start that contributes most, for any pattern at any range.

use core::ops::Range;

use super::odds::Odds;
use super::reads::{Observed, Text};
use super::set::{Entry, PatternSet};
use super::view::View;
use crate::base::arena::Arena;

/// A read, or a part of one. An *end* is a number of its symbols, from 1 to its length.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'t> {
    pub(super) text: Text<'t>,
    /// Whether it is read as its reverse complement.
    pub(super) is_flipped: bool,
    pub(super) starts_read: bool,
    pub(super) ends_read: bool,
}

impl<'t> Stretch<'t> {
    /// The first `window` symbols of `read`, or of its reverse complement. A full window is never
    /// taken for the read's end, since a channel that has one cannot know what follows.
    pub(super) fn window(read: Text<'t>, window: usize, is_flipped: bool) -> Self {
        let length = read.len().min(window);
        let start = if is_flipped { read.len() - length } else { 0 };
        Stretch {
            text: read.part(start..start + length),
            is_flipped,
            starts_read: true,
            ends_read: length < window,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub(super) fn observe(&self, set: &PatternSet<'_>, place: usize) -> Observed {
        let place = if self.is_flipped {
            self.len() - 1 - place
        } else {
            place
        };
        set.observe(self.text, place, self.is_flipped)
    }

    fn is_first(&self, start: usize) -> bool {
        start == 0 && self.starts_read
    }

    fn is_last(&self, end: usize) -> bool {
        end == self.len() && self.ends_read
    }
}

/// The rows of the exact passes.
pub(super) struct Exact<'m> {
    row: &'m mut [Odds],
    /// The row of a match that has read nothing.
    fresh: &'m mut [Odds],
    backward: &'m mut [Odds],
}

impl<'m> Exact<'m> {
    pub(super) fn new(arena: &mut Arena<'m>, set: &PatternSet<'_>) -> Self {
        Self::with_cells(arena, set.most(Entry::cells))
    }

    pub(super) fn with_cells(arena: &mut Arena<'m>, cells: usize) -> Self {
        let [row, fresh, backward] = [(); 3].map(|()| arena.take_dirty(cells));
        Exact {
            row,
            fresh,
            backward,
        }
    }

    /// Gives `visit` each of `ends` with its odds. Odds under `negligible` may be too high.
    pub(super) fn each_end(
        &mut self,
        view: &View<'_>,
        stretch: &Stretch<'_>,
        ends: Range<usize>,
        negligible: Odds,
        visit: &mut dyn FnMut(usize, Odds),
    ) {
        let (cells, first) = (
            view.entry.cells(),
            ends.start.saturating_sub(view.entry.reach as usize),
        );
        let (row, fresh) = (&mut self.row[..cells], &mut self.fresh[..cells]);
        bytemuck::fill_zeroes(row);
        for end in first + 1..ends.end {
            if end <= first + 2 {
                view.open(fresh, view.ways(stretch.is_first(end - 1)));
            }
            row.iter_mut()
                .zip(&*fresh)
                .for_each(|(cell, &start)| *cell += start);
            let mut odds = view.step(
                row,
                stretch.observe(view.set, end - 1),
                view.ways(stretch.is_last(end)),
            );
            if end < ends.start {
                continue;
            }
            // The row cannot forget a start, so it is only a bound where lengths are capped.
            if view.entry.is_capped != 0
                && end - first > view.entry.reach as usize
                && odds.key() >= negligible.key()
            {
                odds = Odds::ZERO;
                each_start(view, stretch, end, self.backward, &mut |_, part| {
                    odds += part;
                    true
                });
            }
            visit(end, odds);
        }
    }

    /// The start that contributes most to the `total` odds of `end`; of equals, the last.
    pub(super) fn best_start(
        &mut self,
        view: &View<'_>,
        stretch: &Stretch<'_>,
        end: usize,
        total: Odds,
    ) -> usize {
        let mut best = BestStart::new(end, total);
        each_start(view, stretch, end, self.backward, &mut |start, part| {
            best.offer(start, part)
        });
        best.start
    }
}

/// The start that contributes most to an end's odds, of those offered so far from the right.
pub(super) struct BestStart {
    pub(super) start: usize,
    odds: Odds,
    seen: Odds,
    total_key: i64,
}

impl BestStart {
    pub(super) fn new(end: usize, total: Odds) -> Self {
        /// Covers the rounding of the total.
        const MARGIN: f32 = 1.001;
        BestStart {
            start: end - 1,
            odds: Odds::ZERO,
            seen: Odds::ZERO,
            total_key: (total * MARGIN).key(),
        }
    }

    /// Says whether what is left of the total could still beat the best.
    pub(super) fn offer(&mut self, start: usize, part: Odds) -> bool {
        if part.key() > self.odds.key() {
            (self.odds, self.start) = (part, start);
        }
        self.seen += part;
        (self.seen + self.odds).key() <= self.total_key
    }
}

/// Gives `visit` each start within reach of `end`, from the right, with its odds, while it says to go on.
fn each_start(
    view: &View<'_>,
    stretch: &Stretch<'_>,
    end: usize,
    row: &mut [Odds],
    visit: &mut dyn FnMut(usize, Odds) -> bool,
) {
    let (view, row) = (view.backward(), &mut row[..view.entry.cells()]);
    view.open(row, view.ways(stretch.is_last(end)));
    for start in (end.saturating_sub(view.entry.reach as usize)..end).rev() {
        let odds = view.step(
            row,
            stretch.observe(view.set, start),
            view.ways(stretch.is_first(start)),
        );
        if !visit(start, odds) {
            return;
        }
    }
}
