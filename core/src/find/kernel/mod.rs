//! The recurrences in plain `f32`, for several stretches of text side by side.
//!
//! Skips chain the columns of a row, so the lanes are stretches of text and not columns. A pattern
//! is run a *segment* of columns at a time over all the steps, from one track of odds to another.
//! Flanks that patterns share are therefore run once.

mod lanes;
mod recurrence;

use core::ops::Range;

use super::odds::power;
use super::reads::Observed;
use super::set::{AUTOMATON, CHAIN, Gap, PatternSet};
use super::view::View;
use crate::base::arena::{Arena, CACHE_LINE};
use crate::base::simd::Level;
use lanes::{Lanes, Single, TABLE};
use recurrence::{BLIND, HEAD, Pass};

/// The most lanes: four vectors, which is as many as AVX2 has registers for.
pub(super) const LANES: usize = if cfg!(target_pointer_width = "64") {
    32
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

/// Text laid out in lanes, and the memory to run columns over it.
pub(super) struct Kernel<'m> {
    level: Level,
    /// 1 or `LANES`.
    lanes: usize,
    steps: usize,
    has_trusts: bool,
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
        let record = HEAD + TABLE.max(set.symbols() + 1);
        Kernel {
            level: Level::choose(portable),
            lanes: 1,
            steps: 0,
            has_trusts: false,
            symbols: arena.take_dirty(extent.steps * extent.lanes),
            trusts: extent.take_rows(arena, extent.steps),
            program: arena.take_dirty((columns + 1) * record),
            record,
            row: extent.take_rows(arena, 2 * columns),
        }
    }

    /// Starts a text, all of whose places must then be set.
    pub(super) fn begin(&mut self, lanes: usize, steps: usize, has_trusts: bool) {
        debug_assert!(lanes == 1 || lanes == LANES);
        (self.lanes, self.steps, self.has_trusts) = (lanes, steps, has_trusts);
    }

    #[inline(always)]
    pub(super) fn set(&mut self, step: usize, lane: usize, observed: Observed) {
        self.symbols[step * self.lanes + lane] = observed.symbol;
        if self.has_trusts {
            self.trusts[step * self.lanes + lane] = observed.trust;
        }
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

    /// Copies what the recurrence needs of these columns, in the order they are met. Gives its length.
    fn write_program(&mut self, view: &View<'_>, columns: Range<usize>) -> usize {
        let mut records = self.program.chunks_exact_mut(self.record);
        let write_gap = |record: &mut [f32], gap: Gap| {
            record[..BLIND].copy_from_slice(&bytemuck::cast::<_, [f32; 7]>(gap))
        };
        let is_chain = view.entry.kind == CHAIN;
        if !is_chain && let Some(begin) = records.next() {
            write_gap(begin, view.gap(0));
        }
        for (record, index) in records.zip(columns.clone()) {
            let table = view.table(index);
            record[BLIND] = table[table.len() - 1];
            match view.blind.contains(&index) {
                true => record[HEAD..].fill(table[table.len() - 1]),
                false => record[HEAD..][..table.len()].copy_from_slice(table),
            }
            match is_chain {
                true => {
                    (record[0], record[1]) = (view.column(index).skip, view.column(index).insert)
                }
                false => write_gap(record, view.gap(index + 1)),
            }
        }
        (columns.len() + usize::from(!is_chain)) * self.record
    }

    fn pass<'p>(
        &'p mut self,
        view: &View<'_>,
        columns: Range<usize>,
        tracks: Tracks<'p>,
    ) -> Pass<'p> {
        let length = self.write_program(view, columns);
        Pass {
            program: &self.program[..length],
            record: self.record,
            symbols: &self.symbols[..self.steps * self.lanes],
            trusts: self.trusts,
            floor: FLOOR,
            input: tracks.input,
            output: tracks.output,
            exits: &mut [],
            row: self.row,
        }
    }

    /// Runs some columns of a chain, for matches that are not local.
    pub(super) fn run_chain(&mut self, view: &View<'_>, columns: Range<usize>, tracks: Tracks<'_>) {
        let choice = self.choice();
        choice.run::<false, false>(&mut self.pass(view, columns, tracks));
    }

    /// Runs some columns of a chain, or all those of a profile HMM.
    pub(super) fn run(
        &mut self,
        view: &View<'_>,
        columns: Range<usize>,
        tracks: Tracks<'_>,
        local: Option<Local<'_>>,
    ) {
        let (choice, is_local) = (self.choice(), local.is_some());
        let mut pass = self.pass(view, columns, tracks);
        if let Some(Local { entry, exits }) = local {
            (pass.floor, pass.exits) = (entry.max(FLOOR), exits);
        }
        match (view.entry.kind == CHAIN, is_local) {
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
    fn run<const PLAN7: bool, const LOCAL: bool>(self, pass: &mut Pass<'_>) {
        match self.has_trusts {
            true => self.run_as::<PLAN7, LOCAL, true>(pass),
            false => self.run_as::<PLAN7, LOCAL, false>(pass),
        }
    }

    #[inline(never)]
    fn run_as<const PLAN7: bool, const LOCAL: bool, const BLEND: bool>(self, pass: &mut Pass<'_>) {
        #[cfg(target_pointer_width = "64")]
        if self.lanes > 1 {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            if let Some(vector) = self.level.vector().filter(|_| pass.record == HEAD + TABLE) {
                return self.level.run(
                    #[inline(always)]
                    || in_lanes::<_, PLAN7, LOCAL, BLEND>(vector, pass),
                );
            }
            return in_lanes::<_, PLAN7, LOCAL, BLEND>(lanes::Portable, pass);
        }
        match PLAN7 {
            true => recurrence::plan7::<_, 1, 1, LOCAL, BLEND>(Single, pass, 0),
            false => recurrence::chain::<_, 1, 1, LOCAL, BLEND>(Single, pass, 0),
        }
    }
}

/// Four vectors go together where the registers allow it, and otherwise two.
#[cfg_attr(not(target_pointer_width = "64"), allow(dead_code))]
#[inline(always)]
fn in_lanes<L: Lanes, const PLAN7: bool, const LOCAL: bool, const BLEND: bool>(
    lanes: L,
    pass: &mut Pass<'_>,
) {
    if !(PLAN7 || LOCAL || BLEND) {
        return recurrence::chain::<L, 4, LANES, LOCAL, BLEND>(lanes, pass, 0);
    }
    for first in [0, LANES / 2] {
        match PLAN7 {
            true => recurrence::plan7::<L, 2, LANES, LOCAL, BLEND>(lanes, pass, first),
            false => recurrence::chain::<L, 2, LANES, LOCAL, BLEND>(lanes, pass, first),
        }
    }
}
