//! The odds of a group's chains around a site, twelve at a time in `f64` vectors. It gives what
//! [`Exact`](crate::find::exact::Exact) would, many times sooner.

use core::array::from_fn;
use core::ops::Range;
use core::slice::ChunksExact;

use fearless_simd::{SimdBase, SimdFloat, f64x2, f64x4};

use crate::base::arena::Arena;
use crate::base::simd::{Level, Vector};
use crate::base::wide::power_of_two;
use crate::find::exact::{BestStart, Stretch};
use crate::find::odds::Odds;
use crate::find::reads::Observed;
use crate::find::set::{CHAIN, Entry, Flanks, Partial, PatternSet};
use crate::find::view::{Column, View};

/// Three vectors, which hide the wait for a column's skip term. Kits come in dozens, too.
pub(super) const WIDTH: usize = 12;
type Values = [f64; WIDTH];
type Vectors = [f64x4<Vector>; WIDTH / 4];

/// With odds up to this, the floor that keeps cells normal adds nothing that shows.
const MOST_BITS: f32 = 700.0;
const FLOOR_BITS: i64 = -850;
/// A column's record has its skip and insert weights, and then its table.
const LINKS: usize = 2;

/// Some patterns of one group, on one strand.
pub(super) struct Members {
    pub(super) patterns: Range<usize>,
    pub(super) flanks: Flanks,
    pub(super) is_reverse: bool,
}

pub(super) struct Kit<'m> {
    level: Level,
    /// The records of the columns between the flanks, a lane a pattern; and those of both flanks.
    middle: &'m mut [Values],
    flanks: &'m mut [f64],
    row: &'m mut [Values],
    /// The row of the first flank, which is the same for all.
    shared: &'m mut [f64],
}

fn fits(set: &PatternSet<'_>, entry: &Entry) -> bool {
    set.partial() == Partial::None && entry.kind == CHAIN && entry.ceiling_bits <= MOST_BITS
}

fn write_record(to: &mut [f64], column: Column<'_>) {
    (to[0], to[1]) = (column.skip.into(), column.insert.into());
    for (to, &weight) in to[LINKS..].iter_mut().zip(column.table) {
        *to = weight.into();
    }
}

/// The weight of what was `observed`, in a column's record.
#[inline(always)]
fn weigh(column: &[f64], observed: Observed) -> f64 {
    let (own, trust) = (
        column[LINKS + usize::from(observed.symbol)],
        f64::from(observed.trust),
    );
    match trust < 1.0 {
        true => trust * own + (1.0 - trust) * column[column.len() - 1],
        false => own,
    }
}

/// Takes one chain's `row` past a symbol. `cells` is the cell before its first, before this step
/// and after. Gives the same of its last.
#[inline(always)]
fn step(
    simd: Vector,
    records: ChunksExact<'_, f64>,
    row: &mut [f64],
    observed: Observed,
    cells: (f64, f64),
) -> (f64, f64) {
    // One lane of a vector, since `core` has no fused product of plain floats.
    let splat = |value: f64| f64x2::splat(simd, value);
    let (mut before, mut last) = (splat(cells.0), splat(cells.1));
    for (column, cell) in records.zip(row) {
        let read = before.mul_add(
            splat(weigh(column, observed)),
            splat(power_of_two(FLOOR_BITS)),
        );
        before = splat(*cell);
        last = last.mul_add(splat(column[0]), before.mul_add(splat(column[1]), read));
        *cell = last[0];
    }
    (before[0], last[0])
}

#[inline(always)]
fn load(simd: Vector, values: &Values) -> Vectors {
    from_fn(
        #[inline(always)]
        |k| f64x4::from_slice(simd, &values[4 * k..][..4]),
    )
}

/// What passes from each column to the next: its cell before this step, and after.
struct Carry {
    simd: Vector,
    before: Vectors,
    last: Vectors,
}

impl Carry {
    #[inline(always)]
    fn advance(&mut self, cell: &mut Values, weight: Vectors, skip: Vectors, insert: Vectors) {
        let (old, floor) = (
            load(self.simd, cell),
            f64x4::splat(self.simd, power_of_two(FLOOR_BITS)),
        );
        for k in 0..WIDTH / 4 {
            let stays = old[k].mul_add(insert[k], self.before[k].mul_add(weight[k], floor));
            self.last[k] = self.last[k].mul_add(skip[k], stays);
            self.last[k].store_slice(&mut cell[4 * k..][..4]);
        }
        self.before = old;
    }
}

impl<'m> Kit<'m> {
    pub(super) fn new(arena: &mut Arena<'m>, set: &PatternSet<'_>, portable: bool) -> Self {
        let fitting = set.entries.iter().filter(|entry| fits(set, entry));
        let columns = fitting
            .map(|entry| entry.columns as usize)
            .max()
            .unwrap_or(0);
        let weights = columns * (LINKS + set.symbols() + 1);
        Kit {
            level: Level::choose(portable),
            middle: arena.take_aligned(weights, size_of::<[f64; 4]>()),
            flanks: arena.take_dirty(weights),
            row: arena.take_aligned(columns, size_of::<[f64; 4]>()),
            shared: arena.take_dirty(columns),
        }
    }

    /// The token for [`Kit::each_end`], if it can take these patterns.
    pub(super) fn suits(&self, set: &PatternSet<'_>, patterns: Range<usize>) -> Option<Vector> {
        self.level
            .vector()
            .filter(|_| set.entries[patterns].iter().all(|entry| fits(set, entry)))
    }

    /// Writes the records, and gives the number of columns between the flanks. A shorter chain is
    /// made up with columns that are always skipped.
    fn write_records(&mut self, set: &PatternSet<'_>, members: &Members) -> usize {
        let entries = set.entries[members.patterns.clone()].iter();
        let longest = entries
            .map(|entry| entry.columns as usize - members.flanks.total())
            .max()
            .unwrap_or(0);
        let record = LINKS + set.symbols() + 1;
        for column in self.middle.chunks_exact_mut(record).take(longest) {
            column.fill([0.0; WIDTH]);
            column[0] = [1.0; WIDTH];
        }
        for (lane, member) in members.patterns.clone().enumerate() {
            let view = View::new(set, member, members.is_reverse);
            let [first, own, second] = view.segments(members.flanks);
            for (to, index) in self.middle.chunks_exact_mut(record).zip(own) {
                let Column {
                    table,
                    skip,
                    insert,
                } = view.column(index);
                (to[0][lane], to[1][lane]) = (skip.into(), insert.into());
                to[LINKS..]
                    .iter_mut()
                    .zip(table)
                    .for_each(|(to, &weight)| to[lane] = weight.into());
            }
            for (to, index) in self
                .flanks
                .chunks_exact_mut(record)
                .zip(first.chain(second))
                .filter(|_| lane == 0)
            {
                write_record(to, view.column(index));
            }
        }
        longest
    }

    /// What [`Exact::best_start`](crate::find::exact::Exact::best_start) gives, if the pattern is
    /// one that a kit can take.
    pub(super) fn best_start(
        &mut self,
        view: &View<'_>,
        stretch: &Stretch<'_>,
        end: usize,
        total: Odds,
    ) -> Option<usize> {
        let (set, view) = (view.set, view.backward());
        let simd = self.level.vector().filter(|_| fits(set, view.entry))?;
        let (record, row) = (
            LINKS + set.symbols() + 1,
            &mut self.shared[..view.columns()],
        );
        for (to, index) in self.flanks.chunks_exact_mut(record).zip(0..row.len()) {
            write_record(to, view.column(index));
        }
        let (records, mut best) = (self.flanks.chunks_exact(record), BestStart::new(end, total));
        row.fill(0.0);
        self.level.run(
            #[inline(always)]
            || {
                step(simd, records.clone(), row, set.unknown(), (0.0, 1.0));
                for start in (end.saturating_sub(view.entry.reach as usize)..end).rev() {
                    let (observed, opens) = (stretch.observe(set, start), start + 1 == end);
                    let entering = (f64::from(u8::from(opens)), 0.0);
                    let (_, odds) = step(simd, records.clone(), row, observed, entering);
                    if !best.offer(start, Odds::from_f64(odds)) {
                        break;
                    }
                }
            },
        );
        Some(best.start)
    }

    /// Gives `visit` each of `members`, which are at most [`WIDTH`], at each of `ends` with its odds.
    pub(super) fn each_end(
        &mut self,
        simd: Vector,
        set: &PatternSet<'_>,
        members: &Members,
        stretch: &Stretch<'_>,
        ends: Range<usize>,
        mut visit: impl FnMut(usize, usize, Odds),
    ) {
        let (longest, record) = (self.write_records(set, members), LINKS + set.symbols() + 1);
        let [first, _, second] =
            View::new(set, members.patterns.start, members.is_reverse).segments(members.flanks);
        let reach = set.entries[members.patterns.clone()]
            .iter()
            .map(|entry| entry.reach as usize)
            .max();
        let start = ends.start.saturating_sub(reach.unwrap_or(0));
        let (leading, trailing) = self.flanks.split_at(first.len() * record);
        let (shared, (own, after)) = (
            &mut self.shared[first],
            self.row[..longest + second.len()].split_at_mut(longest),
        );
        shared.fill(0.0);
        own.fill([0.0; WIDTH]);
        after.fill([0.0; WIDTH]);
        let mut empty = [0.0; WIDTH];
        // The first round reads nothing, and leaves the row of a match that has just started.
        for end in start..ends.end {
            let observed = if end > start {
                stretch.observe(set, end - 1)
            } else {
                set.unknown()
            };
            let (seen, blind, trust) = (
                LINKS + usize::from(observed.symbol),
                record - 1,
                f64::from(observed.trust),
            );
            self.level.run(
                #[inline(always)]
                || {
                    let entering = (f64::from(u8::from(end > start)), 1.0);
                    let (before, last) = step(
                        simd,
                        leading.chunks_exact(record),
                        shared,
                        observed,
                        entering,
                    );
                    let all = |value: f64| [f64x4::splat(simd, value); WIDTH / 4];
                    let mut carry = Carry {
                        simd,
                        before: all(before),
                        last: all(last),
                    };
                    for (column, cell) in self.middle.chunks_exact(record).zip(&mut *own) {
                        let mut weight = load(simd, &column[seen]);
                        if trust < 1.0 {
                            let blind = load(simd, &column[blind]);
                            weight = from_fn(
                                #[inline(always)]
                                |k| weight[k] * trust + blind[k] * (1.0 - trust),
                            );
                        }
                        carry.advance(cell, weight, load(simd, &column[0]), load(simd, &column[1]));
                    }
                    for (column, cell) in trailing.chunks_exact(record).zip(&mut *after) {
                        carry.advance(
                            cell,
                            all(weigh(column, observed)),
                            all(column[0]),
                            all(column[1]),
                        );
                    }
                },
            );
            let leaving = after.last().or(own.last()).unwrap_or(&empty);
            if end == start {
                empty = *leaving;
            } else if end >= ends.start {
                for (lane, member) in members.patterns.clone().enumerate() {
                    visit(member, end, Odds::from_f64(leaving[lane] - empty[lane]));
                }
            }
        }
    }
}
