//! One pattern on one strand, read in either direction, and its recurrence in [`Odds`].
//!
//! Reversing a pattern only transposes its weights, so one recurrence serves the reverse strand and
//! the passes that go backward through the text. A *row* holds the odds of each state.

use core::ops::Range;

use super::odds::Odds;
use super::reads::Observed;
use super::set::{Arc, CHAIN, Entry, Flanks, Gap, Link, PLAN7, Partial, PatternSet, floats};

/// With [`Partial::Ends`], the chance that a match is cut at its start, and again at its end. A
/// whole match pays 0.39 bits for that.
pub(super) const CUT_CHANCE: f32 = 0.125;

/// The weights of the ways into or out of a pattern at one place in a text.
#[derive(Clone, Copy)]
pub(super) struct Ways {
    /// Through the pattern's own start or end.
    pub(super) whole: f32,
    /// Through each column.
    pub(super) cut: f32,
}

/// A chain's column, as it is met in the direction of travel.
pub(super) struct Column<'a> {
    pub(super) table: &'a [f32],
    pub(super) skip: f32,
    /// The weight of an insertion after it.
    pub(super) insert: f32,
}

#[derive(Clone)]
pub(super) struct View<'a> {
    pub(super) set: &'a PatternSet<'a>,
    pub(super) entry: &'a Entry,
    structure: &'a [u32],
    tables: &'a [f32],
    is_complement: bool,
    is_reversed: bool,
    /// The columns of a chain that take any symbol with odds of 1.
    pub(super) blind: Range<usize>,
}

impl<'a> View<'a> {
    pub(super) fn new(set: &'a PatternSet<'a>, pattern: usize, is_reverse_strand: bool) -> Self {
        let entry = &set.entries[pattern];
        let (structure, tables) = entry.words(set.header);
        let (structure, rest) = set.words[entry.first_word as usize..].split_at(structure);
        let one_strand = tables / set.header.strands as usize;
        View {
            set,
            entry,
            structure,
            tables: floats(&rest[usize::from(is_reverse_strand) * one_strand..][..one_strand]),
            is_complement: is_reverse_strand,
            is_reversed: is_reverse_strand,
            blind: 0..0,
        }
    }

    /// The same pattern, for a pass through the text from right to left.
    pub(super) fn backward(&self) -> Self {
        View {
            is_reversed: !self.is_reversed,
            ..self.clone()
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.entry.columns as usize
    }

    /// The first flank that is met, the columns between, and the second flank.
    pub(super) fn segments(&self, flanks: Flanks) -> [Range<usize>; 3] {
        let (first, last) = match self.is_reversed {
            true => (flanks.last as usize, self.columns() - flanks.first as usize),
            false => (flanks.first as usize, self.columns() - flanks.last as usize),
        };
        [0..first, first..last, last..self.columns()]
    }

    /// `is_edge` says that the place is the read's start or end.
    pub(super) fn ways(&self, is_edge: bool) -> Ways {
        let (whole, cut) = match self.set.partial() {
            Partial::None => (1.0, 0.0),
            Partial::Ends => (1.0 - CUT_CHANCE, if is_edge { self.entry.cut } else { 0.0 }),
            Partial::Anywhere => (0.0, self.entry.cut),
        };
        Ways { whole, cut }
    }

    #[inline(always)]
    fn stored(&self, column: usize) -> usize {
        if self.is_reversed {
            self.columns() - 1 - column
        } else {
            column
        }
    }

    #[inline(always)]
    pub(super) fn table(&self, column: usize) -> &'a [f32] {
        let stride = self.set.symbols() + 1;
        &self.tables[self.stored(column) * stride..][..stride]
    }

    pub(super) fn links(&self) -> &'a [Link] {
        floats(self.structure)
    }

    #[inline(always)]
    pub(super) fn column(&self, column: usize) -> Column<'a> {
        let link = self.links()[self.stored(column)];
        let insert = if self.is_reversed {
            link.insert_before
        } else {
            link.insert_after
        };
        Column {
            table: self.table(column),
            skip: link.skip,
            insert,
        }
    }

    /// The transitions of a profile HMM after so many columns.
    #[inline(always)]
    pub(super) fn gap(&self, passed: usize) -> Gap {
        let gaps: &[Gap] = floats(self.structure);
        if !self.is_reversed {
            return gaps[passed];
        }
        let gap = gaps[self.columns() - passed];
        Gap {
            mi: gap.im,
            im: gap.mi,
            md: gap.dm,
            dm: gap.md,
            ..gap
        }
    }

    /// An automaton's weights of starting and of stopping, and its arcs.
    fn automaton(&self) -> (&'a [f32], &'a [f32], &'a [Arc]) {
        let (ends, arcs) = self.structure.split_at(2 * self.columns());
        let (initial, finals) = floats(ends).split_at(self.columns());
        match self.is_reversed {
            true => (finals, initial, floats(arcs)),
            false => (initial, finals, floats(arcs)),
        }
    }

    /// Sets `row` to the odds of a match that starts here and has read nothing.
    pub(super) fn open(&self, row: &mut [Odds], ways: Ways) {
        let (whole, cut, columns) = (Odds::ONE * ways.whole, Odds::ONE * ways.cut, self.columns());
        let cut_at = |passed: usize| if passed < columns { cut } else { Odds::ZERO };
        bytemuck::fill_zeroes(row);
        match self.entry.kind {
            CHAIN => {
                let mut arriving = whole;
                for (passed, cell) in row[..=columns].iter_mut().enumerate() {
                    *cell = (arriving + cut_at(passed)).settled();
                    arriving = *cell * self.column(passed.min(columns - 1)).skip;
                }
            }
            PLAN7 => {
                let (mut matched, mut deleted) = (whole, Odds::ZERO);
                for passed in 0..=columns {
                    let gap = self.gap(passed);
                    row[2 * passed] =
                        (matched * gap.mm + deleted * gap.dm + cut_at(passed)).settled();
                    (matched, deleted) =
                        (Odds::ZERO, (matched * gap.md + deleted * gap.dd).settled());
                }
            }
            _ => {
                for (cell, &weight) in row.iter_mut().zip(self.automaton().0) {
                    *cell = (whole * weight).settled();
                }
            }
        }
    }

    /// Takes `row` past one symbol, and gives the odds of leaving by `ways` after it.
    pub(super) fn step(&self, row: &mut [Odds], observed: Observed, ways: Ways) -> Odds {
        match self.entry.kind {
            CHAIN | PLAN7 => self.step_profile(row, ways, |table| observed.weigh(table)),
            _ => self.step_automaton(row, observed),
        }
    }

    /// [`View::step`] for a chain or a profile HMM, with any way to `weigh` a column's table.
    #[inline]
    pub(super) fn step_profile(
        &self,
        row: &mut [Odds],
        ways: Ways,
        weigh: impl Fn(&[f32]) -> f32,
    ) -> Odds {
        let mut before = core::mem::replace(&mut row[0], Odds::ZERO);
        let (mut last, mut any) = (Odds::ZERO, Odds::ZERO);
        if self.entry.kind == CHAIN {
            let (columns, stride, links) = (self.columns(), self.set.symbols() + 1, self.links());
            let (is_blind, wants_any) = (!self.blind.is_empty(), ways.cut > 0.0);
            let (mut stored, step) = if self.is_reversed {
                (columns - 1, -1)
            } else {
                (0, 1)
            };
            for (index, cell) in row[1..=columns].iter_mut().enumerate() {
                let (link, table) = (&links[stored], &self.tables[stored * stride..][..stride]);
                let weight = match is_blind && self.blind.contains(&index) {
                    true => table[stride - 1],
                    false => weigh(table),
                };
                let insert = if self.is_reversed {
                    link.insert_before
                } else {
                    link.insert_after
                };
                last = (before * weight + *cell * insert + last * link.skip).settled();
                before = core::mem::replace(cell, last);
                if wants_any {
                    any += last;
                }
                stored = stored.wrapping_add_signed(step);
            }
        } else {
            // A column's two cells are what will enter the next match state, and its insert state.
            let mut deleted = Odds::ZERO;
            let cells = row[2..2 * self.columns() + 2].as_chunks_mut().0;
            for (index, [onward, inserted]) in cells.iter_mut().enumerate() {
                let (matched, gap) = (
                    (before * weigh(self.table(index))).settled(),
                    self.gap(index + 1),
                );
                last = (matched * gap.mm + *inserted * gap.im + deleted * gap.dm).settled();
                before = core::mem::replace(onward, last);
                *inserted = (matched * gap.mi + *inserted * gap.ii).settled();
                deleted = (matched * gap.md + deleted * gap.dd).settled();
                any += matched;
            }
        }
        (last * ways.whole + any * ways.cut).settled()
    }

    fn step_automaton(&self, row: &mut [Odds], observed: Observed) -> Odds {
        let (_, finals, arcs) = self.automaton();
        let (now, next) = row[..2 * finals.len()].split_at_mut(finals.len());
        let seen = usize::from(observed.symbol);
        let (symbol, own, other) = match self.set.background().get(seen) {
            Some(frequency) => {
                let symbol = if self.is_complement {
                    self.set.complements()[seen]
                } else {
                    seen as u32
                };
                (
                    symbol,
                    observed.trust / frequency + (1.0 - observed.trust),
                    1.0 - observed.trust,
                )
            }
            None => (0, 1.0, 1.0),
        };
        for arc in arcs {
            let odds = if arc.symbol == symbol { own } else { other };
            let (from, to) = if self.is_reversed {
                (arc.to, arc.from)
            } else {
                (arc.from, arc.to)
            };
            if odds > 0.0 {
                next[to as usize] += now[from as usize] * (arc.weight * odds);
            }
        }
        let mut leaving = Odds::ZERO;
        for ((now, next), &weight) in now.iter_mut().zip(next).zip(finals) {
            *now = core::mem::replace(next, Odds::ZERO);
            leaving += *now * weight;
        }
        leaving
    }
}
