//! The odds of a group's chains around a site, twelve at a time in `f64`. It gives what
//! [`Exact`](crate::find::exact::Exact) would, many times sooner.

use core::array::from_fn;
use core::ops::Range;

use crate::base::arena::Arena;
use crate::base::simd::Level;
use crate::base::wide::power_of_two;
use crate::find::exact::Stretch;
use crate::find::odds::Odds;
use crate::find::set::{CHAIN, Flanks, Partial, PatternSet};
use crate::find::view::{Column, View};

/// Three vectors, which hide the wait for a column's skip term. Kits come in dozens, too.
pub(super) const WIDTH: usize = 12;
type Values = [f64; WIDTH];

/// With odds up to this, the floor that keeps cells normal adds nothing that shows.
const MOST_BITS: f32 = 700.0;
const FLOOR_BITS: i64 = -850;

pub(super) struct Kit<'m> {
    level: Level,
    /// For each column between the flanks: its skip and insert weights, then its table.
    middle: &'m mut [Values],
    row: &'m mut [Values],
    /// The row of the first flank, which is the same for all.
    shared: &'m mut [f64],
}

impl<'m> Kit<'m> {
    pub(super) fn new(arena: &mut Arena<'m>, set: &PatternSet<'_>, portable: bool) -> Self {
        let suited = (0..set.count()).filter(|&pattern| Self::suits(set, pattern..pattern + 1));
        let columns = suited
            .map(|pattern| {
                set.length(pattern)
                    .max(set.entries[pattern].columns as usize)
            })
            .max()
            .unwrap_or(0);
        Kit {
            level: Level::choose(portable),
            middle: arena.take_aligned(columns * (set.symbols() + 3), 32),
            row: arena.take_aligned(columns, 32),
            shared: arena.take_dirty(columns),
        }
    }

    pub(super) fn suits(set: &PatternSet<'_>, members: Range<usize>) -> bool {
        let mut entries = set.entries[members].iter();
        set.partial() == Partial::None
            && entries.all(|entry| entry.kind == CHAIN && entry.ceiling_bits <= MOST_BITS)
    }

    /// Interleaves the columns between the flanks, and gives their number. A shorter chain is made
    /// up with columns that are always skipped.
    fn interleave(
        &mut self,
        set: &PatternSet<'_>,
        members: Range<usize>,
        flanks: Flanks,
        is_reverse: bool,
    ) -> usize {
        let entries = set.entries[members.clone()].iter();
        let longest = entries
            .map(|entry| entry.columns as usize - flanks.total())
            .max()
            .unwrap_or(0);
        let record = set.symbols() + 3;
        for column in self.middle.chunks_exact_mut(record).take(longest) {
            column.fill([0.0; WIDTH]);
            column[0] = [1.0; WIDTH];
        }
        for (lane, member) in members.enumerate() {
            let view = View::new(set, member, is_reverse);
            let [_, own, _] = view.segments(flanks);
            for (to, index) in self.middle.chunks_exact_mut(record).zip(own) {
                let Column {
                    table,
                    skip,
                    insert,
                } = view.column(index);
                for (to, &weight) in to.iter_mut().zip([skip, insert].iter().chain(table)) {
                    to[lane] = weight.into();
                }
            }
        }
        longest
    }

    /// Gives `visit` each of `members`, which are at most [`WIDTH`], at each of `ends` with its odds.
    #[allow(clippy::too_many_arguments, reason = "it has one caller")]
    pub(super) fn each_end(
        &mut self,
        set: &PatternSet<'_>,
        members: Range<usize>,
        flanks: Flanks,
        is_reverse: bool,
        stretch: &Stretch<'_>,
        ends: Range<usize>,
        mut visit: impl FnMut(usize, usize, Odds),
    ) {
        let longest = self.interleave(set, members.clone(), flanks, is_reverse);
        let view = View::new(set, members.start, is_reverse);
        let [first, _, second] = view.segments(flanks);
        let reach = set.entries[members.clone()]
            .iter()
            .map(|entry| entry.reach as usize)
            .max();
        let start = ends.start.saturating_sub(reach.unwrap_or(0));
        let (floor, record) = (power_of_two(FLOOR_BITS), set.symbols() + 3);
        let (shared, middle) = (&mut self.shared[first], &self.middle[..longest * record]);
        let (own, after) = self.row[..longest + second.len()].split_at_mut(longest);
        shared.fill(0.0);
        own.fill([0.0; WIDTH]);
        after.fill([0.0; WIDTH]);
        self.level.run(
            #[inline(always)]
            || {
                let mut empty = [0.0; WIDTH];
                // The first round reads nothing, and leaves the row of a match that has just started.
                for end in start..ends.end {
                    let observed = if end > start {
                        stretch.observe(set, end - 1)
                    } else {
                        set.unknown()
                    };
                    let (mut before, mut last) = (f64::from(u8::from(end > start)), 1.0);
                    for (index, cell) in shared.iter_mut().enumerate() {
                        let Column {
                            table,
                            skip,
                            insert,
                        } = view.column(index);
                        let read = before * f64::from(observed.weigh(table)) + floor;
                        last = read + *cell * f64::from(insert) + last * f64::from(skip);
                        before = core::mem::replace(cell, last);
                    }
                    let (mut before, mut last) = ([before; WIDTH], [last; WIDTH]);
                    let mut advance = |cell: &mut Values,
                                       weight: Values,
                                       skip: Values,
                                       insert: Values| {
                        last = from_fn(|k| {
                            before[k] * weight[k] + floor + cell[k] * insert[k] + last[k] * skip[k]
                        });
                        before = core::mem::replace(cell, last);
                    };
                    let trust = f64::from(observed.trust);
                    for (column, cell) in middle.chunks_exact(record).zip(&mut *own) {
                        let (mut weight, blind) = (
                            column[2 + usize::from(observed.symbol)],
                            &column[record - 1],
                        );
                        if trust < 1.0 {
                            weight = from_fn(|k| trust * weight[k] + (1.0 - trust) * blind[k]);
                        }
                        advance(cell, weight, column[0], column[1]);
                    }
                    for (index, cell) in second.clone().zip(&mut *after) {
                        let Column {
                            table,
                            skip,
                            insert,
                        } = view.column(index);
                        let all = |weight: f32| [f64::from(weight); WIDTH];
                        advance(cell, all(observed.weigh(table)), all(skip), all(insert));
                    }
                    if end == start {
                        empty = last;
                    } else if end >= ends.start {
                        for (lane, member) in members.clone().enumerate() {
                            visit(member, end, Odds::from_f64(last[lane] - empty[lane]));
                        }
                    }
                }
            },
        );
    }
}
