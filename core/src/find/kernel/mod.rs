//! The recurrences in plain `f32`, for several stretches of text side by side.
//!
//! Skips chain the columns of a row, so the lanes are stretches of text and not columns. A pattern
//! is run a *segment* of columns at a time over all the steps, from one track of odds to another.
//! Flanks that patterns share are therefore run once.

mod head;
mod lanes;
mod recurrence;
mod single;

use core::ops::Range;

use super::exact::Stretch;
use super::odds::power;
use super::set::{AUTOMATON, CHAIN, PLAN7, PatternSet};
use super::view::{Column, View};
use crate::base::arena::{Arena, CACHE_LINE};
use crate::base::simd::Level;
use head::Limits;
use lanes::{FEW, Lanes, Single, TABLE};
use recurrence::{BLIND, HEAD, Node, Pass};

/// The most lanes: three vectors. AVX2 has no registers for a fourth, and two would wait for their sums.
pub(super) const LANES: usize = if cfg!(target_pointer_width = "64") {
    24
} else {
    1
};

/// No cell falls below this, so that it times a usual weight is still a normal number. Denormal
/// ones are slow, and the caller's floating-point mode is not ours to change.
pub(super) const FLOOR_BITS: i32 = -100;
pub(super) const FLOOR: f32 = power(FLOOR_BITS);

/// How much text the kernel has room for.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// 1 or [`LANES`].
    pub(super) lanes: usize,
    pub(super) steps: usize,
}

impl Extent {
    /// A value for each lane before the first step and after each.
    pub(super) fn take_track<'m>(self, arena: &mut Arena<'m>) -> &'m mut [f32] {
        self.take_rows(arena, self.steps + 1)
    }

    fn take_rows<'m>(self, arena: &mut Arena<'m>, rows: usize) -> &'m mut [f32] {
        match LANES > 1 && self.lanes > 1 {
            true => arena.take_aligned(rows * LANES, CACHE_LINE),
            false => arena.take_dirty(rows),
        }
    }
}

/// Where the odds of a segment come from and go.
pub(super) struct Tracks<'t> {
    pub(super) input: &'t [f32],
    /// It gains the odds that leave the last column.
    pub(super) output: &'t mut [f32],
}

/// What a search for local matches adds to a pass.
pub(super) struct Local<'t> {
    /// The odds of a start at each column.
    pub(super) entry: f32,
    /// The track that gains the odds that leave any column.
    pub(super) exits: &'t mut [f32],
}

fn floor_of(local: &Option<Local<'_>>) -> f32 {
    local.as_ref().map_or(FLOOR, |local| local.entry.max(FLOOR))
}

/// Text laid out in lanes, and the memory to run columns over it.
pub(super) struct Kernel<'m> {
    level: Level,
    /// 1 or `LANES`.
    lanes: usize,
    steps: usize,
    has_trusts: bool,
    /// Whether every symbol that has been put is below [`FEW`].
    are_few: bool,
    symbols: &'m mut [u8],
    trusts: &'m mut [f32],
    program: &'m mut [f32],
    record: usize,
    row: &'m mut [f32],
}

impl<'m> Kernel<'m> {
    pub(super) fn new(
        arena: &mut Arena<'m>,
        set: &PatternSet<'_>,
        extent: Extent,
        portable: bool,
    ) -> Self {
        let columns =
            set.most(|entry| entry.columns as usize * usize::from(entry.kind != AUTOMATON));
        // A profile HMM has three rows.
        let cells = columns.max(
            set.most(|entry| 3 * (entry.columns as usize + 1) * usize::from(entry.kind == PLAN7)),
        );
        let record = HEAD + TABLE.max(set.symbols() + 1);
        Kernel {
            level: Level::choose(portable),
            lanes: 1,
            steps: 0,
            has_trusts: false,
            are_few: false,
            symbols: arena.take_dirty(extent.steps * extent.lanes),
            trusts: extent.take_rows(arena, extent.steps),
            program: arena.take_dirty((columns + 1) * record),
            record,
            // One lane keeps a track here.
            row: extent.take_rows(arena, cells.max(extent.steps / extent.lanes + 1)),
        }
    }

    /// Starts a text that has the first symbol in every place, which keeps to the quickest look-up.
    pub(super) fn begin(&mut self, lanes: usize, steps: usize, has_trusts: bool) {
        debug_assert!(lanes == 1 || lanes == LANES);
        (self.lanes, self.steps, self.has_trusts) = (lanes, steps, has_trusts);
        self.symbols[..steps * lanes].fill(0);
        self.are_few = LANES > 1;
        if has_trusts {
            self.trusts[..steps * lanes].fill(1.0);
        }
    }

    /// Puts `stretch` in a lane, from the step `first` on.
    pub(super) fn put(
        &mut self,
        set: &PatternSet<'_>,
        stretch: &Stretch<'_>,
        lane: usize,
        first: usize,
    ) {
        let (start, lanes, mut seen) = (first * self.lanes + lane, self.lanes, 0);
        if LANES > 1 && !self.has_trusts && !stretch.is_flipped {
            let symbols = self.symbols.iter_mut().skip(start).step_by(lanes);
            for (symbol, &code) in symbols.zip(stretch.text.codes) {
                *symbol = set.map[usize::from(code)];
                seen |= *symbol;
            }
        } else {
            for place in 0..stretch.len() {
                let (observed, at) = (stretch.observe(set, place), start + place * lanes);
                self.symbols[at] = observed.symbol;
                seen |= observed.symbol;
                if self.has_trusts {
                    self.trusts[at] = observed.trust;
                }
            }
        }
        self.are_few &= LANES > 1 && usize::from(seen) < FEW;
    }

    /// Turns the text round, for a backward pass.
    pub(super) fn reverse(&mut self) {
        fn reverse<T>(all: &mut [T], lanes: usize) {
            match lanes {
                1 => all.reverse(),
                _ => all.as_chunks_mut::<LANES>().0.reverse(),
            }
        }
        reverse(&mut self.symbols[..self.steps * self.lanes], self.lanes);
        if self.has_trusts {
            reverse(&mut self.trusts[..self.steps * self.lanes], self.lanes);
        }
    }

    /// Copies what the recurrence needs of a chain's columns, in the order they are met, so that each
    /// also multiplies the odds by `scale`. Gives its length.
    fn write_chain(&mut self, view: &View<'_>, columns: Range<usize>, scale: f32) -> usize {
        for (record, index) in self
            .program
            .chunks_exact_mut(self.record)
            .zip(columns.clone())
        {
            let Column {
                table,
                skip,
                insert,
            } = view.column(index);
            let blind = table[table.len() - 1];
            (record[0], record[1], record[BLIND]) = (skip * scale, insert, blind * scale);
            let is_blind = view.blind.contains(&index);
            for (to, &weight) in record[HEAD..].iter_mut().zip(table) {
                *to = scale * if is_blind { blind } else { weight };
            }
        }
        columns.len() * self.record
    }

    /// The same for a profile HMM, with its states scaled as [`Node`] says. Gives its greatest
    /// emission too.
    fn write_plan7(&mut self, view: &View<'_>) -> (usize, f32) {
        /// A weight that is divided by is raised to this. That only raises the odds.
        const LEAST: f32 = 1.0 / 4096.0;
        let (begin, program) = self.program.split_at_mut(self.record);
        (begin[0], begin[1], begin[2]) = (view.gap(0).mm, view.gap(0).md, 1.0);
        let (mut delete_scale, mut greatest) = (1.0, 0.0_f32);
        for (record, index) in program.chunks_exact_mut(self.record).zip(0..view.columns()) {
            let (gap, table) = (view.gap(index + 1), view.table(index));
            let scale = gap.mm.max(LEAST);
            let next_scale = gap.md.max(LEAST) / scale;
            let node = Node {
                insert_match: gap.im * gap.mi / scale,
                insert_insert: gap.ii,
                delete_match: gap.dm * delete_scale,
                delete_delete: gap.dd * delete_scale / next_scale,
            };
            begin[2] = begin[2].max(1.0 / scale);
            record[..4].copy_from_slice(&bytemuck::cast::<_, [f32; 4]>(node));
            record[BLIND] = table[table.len() - 1] * scale;
            for (to, &weight) in record[HEAD..].iter_mut().zip(table) {
                (*to, greatest) = (weight * scale, greatest.max(weight * scale));
            }
            delete_scale = next_scale;
        }
        ((view.columns() + 1) * self.record, greatest)
    }

    fn pass<'p>(&'p mut self, program: Range<usize>, tracks: Tracks<'p>) -> Pass<'p> {
        Pass {
            program: &self.program[program],
            record: self.record,
            symbols: &self.symbols[..self.steps * self.lanes],
            are_few: self.are_few,
            trusts: self.trusts,
            floor: FLOOR,
            input: tracks.input,
            output: tracks.output,
            exits: &mut [],
            row: self.row,
        }
    }

    /// Runs some columns of a kit's chain, scaled as the set's header says.
    pub(super) fn run_chain(&mut self, view: &View<'_>, columns: Range<usize>, tracks: Tracks<'_>) {
        let is_odd = columns.len() % 2 == 1;
        let scale = power(-view.set.header.column_scale);
        let (choice, mut length) = (self.choice(), self.write_chain(view, columns, scale));
        if LANES > 1 && self.lanes > 1 {
            return choice.run::<false, false>(&mut self.pass(0..length, tracks));
        }
        if is_odd {
            // A column that is always skipped changes nothing.
            self.program[length..][..self.record].fill(0.0);
            self.program[length] = 1.0;
            length += self.record;
        }
        single::chain(&mut self.pass(0..length, tracks), choice.has_trusts);
    }

    /// Runs some columns of a chain, or all those of a profile HMM.
    ///
    /// With a `gain` above 0 the input must be constant, and the first columns give way to their
    /// ceiling while that is at most `gain` times the input. It then gives the most that local
    /// matches could have gained by ending in them.
    pub(super) fn run(
        &mut self,
        view: &View<'_>,
        columns: Range<usize>,
        gain: f32,
        tracks: Tracks<'_>,
        local: Option<Local<'_>>,
    ) -> f32 {
        let is_chain = view.entry.kind == CHAIN;
        // A local start enters a profile HMM before an emission, and the floor is added after it.
        let (length, emission) = match is_chain {
            true => (self.write_chain(view, columns, 1.0), 1.0),
            false => self.write_plan7(view),
        };
        let local = local.map(|Local { entry, exits }| Local {
            entry: entry * emission,
            exits,
        });
        let limits = Limits {
            input: tracks.input[0],
            floor: floor_of(&local),
            most: tracks.input[0] * gain,
        };
        let (program, symbols) = (&mut self.program[..length], view.set.symbols());
        let head = match (gain > 0.0, is_chain) {
            (false, _) => head::Head::default(),
            (true, true) => head::of_chain(program, self.record, symbols, limits),
            (true, false) => head::of_plan7(program, self.record, symbols, limits),
        };
        self.run_program(head.length..length, is_chain, tracks, local);
        head.exits
    }

    /// Runs the first columns of several chains as one, which has the greatest weights of any.
    /// It takes all that they share, and then as many of `own` as raise the mean odds of background
    /// text by at most `gain`. Gives the number of columns that it took.
    pub(super) fn run_envelope<'v>(
        &mut self,
        members: impl Iterator<Item = View<'v>>,
        own: Range<usize>,
        gain: f32,
        tracks: Tracks<'_>,
        local: Option<Local<'_>>,
    ) -> usize {
        let (record, mut background) = (self.record, &[][..]);
        let program = &mut self.program[..own.end * record];
        program.fill(0.0);
        for view in members {
            background = view.set.background();
            for (index, to) in program.chunks_exact_mut(record).enumerate() {
                let column = view.column(index);
                (to[0], to[1]) = (to[0].max(column.skip), to[1].max(column.insert));
                for (to, &weight) in to[HEAD..].iter_mut().zip(column.table) {
                    *to = to.max(weight);
                }
                to[BLIND] = to[HEAD + background.len()];
            }
        }
        let mut raised = 1.0;
        let is_within = |column: &&[f32]| {
            let weights = column[HEAD..].iter().zip(background);
            let mean: f32 = weights.map(|(weight, share)| weight * share).sum();
            raised *= head::steady(mean + column[0], column[1]);
            raised <= gain
        };
        let columns = program.chunks_exact(record).skip(own.start);
        let taken = own.start + columns.take_while(is_within).count();
        self.run_program(0..taken * record, true, tracks, local);
        taken
    }

    fn run_program(
        &mut self,
        program: Range<usize>,
        is_chain: bool,
        tracks: Tracks<'_>,
        local: Option<Local<'_>>,
    ) {
        let (choice, is_local) = (self.choice(), local.is_some());
        let mut pass = self.pass(program, tracks);
        pass.floor = floor_of(&local);
        pass.exits = local.map_or(&mut [], |local| local.exits);
        match (is_chain, is_local) {
            (true, false) => choice.run::<false, false>(&mut pass),
            (true, true) => choice.run::<false, true>(&mut pass),
            (false, false) => choice.run::<true, false>(&mut pass),
            (false, true) => choice.run::<true, true>(&mut pass),
        }
    }

    fn choice(&self) -> Choice {
        Choice {
            level: self.level,
            lanes: self.lanes,
            has_trusts: self.has_trusts,
        }
    }
}

/// What decides among the copies of a recurrence at run time.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_pointer_width = "64"), allow(dead_code))]
struct Choice {
    level: Level,
    lanes: usize,
    has_trusts: bool,
}

impl Choice {
    fn run<const IS_PLAN7: bool, const LOCAL: bool>(self, pass: &mut Pass<'_>) {
        match self.has_trusts {
            true => self.run_as::<IS_PLAN7, LOCAL, true>(pass),
            false => self.run_as::<IS_PLAN7, LOCAL, false>(pass),
        }
    }

    #[inline(never)]
    fn run_as<const IS_PLAN7: bool, const LOCAL: bool, const BLEND: bool>(
        self,
        pass: &mut Pass<'_>,
    ) {
        #[cfg(target_pointer_width = "64")]
        if self.lanes > 1 {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            if let Some(vector) = self.level.vector().filter(|_| pass.record == HEAD + TABLE) {
                return self.level.run(
                    #[inline(always)]
                    || recur::<_, { LANES / 8 }, IS_PLAN7, LOCAL, BLEND>(vector, pass),
                );
            }
            return recur::<_, { LANES / 8 }, IS_PLAN7, LOCAL, BLEND>(lanes::Portable, pass);
        }
        recur::<_, 1, IS_PLAN7, LOCAL, BLEND>(Single, pass);
    }
}

#[inline(always)]
fn recur<L: Lanes, const N: usize, const IS_PLAN7: bool, const LOCAL: bool, const BLEND: bool>(
    lanes: L,
    pass: &mut Pass<'_>,
) {
    match IS_PLAN7 {
        true => recurrence::plan7::<L, N, LOCAL, BLEND>(lanes, pass),
        false => recurrence::chain::<L, N, LOCAL, BLEND>(lanes, pass),
    }
}
