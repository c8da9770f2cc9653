//! The recurrences of a chain and of a profile HMM, over some of the lanes of a [`Pass`].
//!
//! `N` vectors go together, which hides the wait for each column's skip term. `ROW` is the number
//! of lanes in the pass, and `first` the first that these vectors take. With `LOCAL`, the odds of
//! leaving at any column are added up too. With `BLEND`, symbols are weighed by their trust.

use core::array::from_fn;

use super::lanes::Lanes;

/// The floats at the head of each column of a program, before its table.
pub(super) const HEAD: usize = 8;
/// In that head: the weight of odds of 1. A chain's skip and insert weights, or the seven
/// transitions of a profile HMM, come first.
pub(super) const BLIND: usize = 7;

/// Some columns, to be run over all the steps of a text. A *track* has a value for each lane before
/// the first step and after each.
pub(super) struct Pass<'p> {
    /// For each column, a head and a table, which together are `record` floats.
    pub(super) program: &'p [f32],
    pub(super) record: usize,
    /// By step, then by lane.
    pub(super) symbols: &'p [u8],
    pub(super) trusts: &'p [f32],
    /// Added to every cell at every step. It is the weight of a local start, or else only keeps
    /// values from going denormal.
    pub(super) floor: f32,
    /// The track of the odds that enter the first column.
    pub(super) input: &'p [f32],
    /// The track that gains the odds that leave the last column.
    pub(super) output: &'p mut [f32],
    /// The track that gains the odds that leave any column.
    pub(super) exits: &'p mut [f32],
    pub(super) row: &'p mut [f32],
}

#[inline(always)]
fn load<L: Lanes, const N: usize>(lanes: L, from: &[f32]) -> [L::Values; N] {
    let (from, mut all) = (&from[..N * L::WIDTH], [lanes.splat(0.0); N]);
    for (k, values) in all.iter_mut().enumerate() {
        *values = lanes.load(&from[k * L::WIDTH..]);
    }
    all
}

#[inline(always)]
fn add_to<L: Lanes, const N: usize>(lanes: L, values: [L::Values; N], to: &mut [f32]) {
    for (values, to) in values.into_iter().zip(to.chunks_exact_mut(L::WIDTH)) {
        lanes.store(lanes.add(lanes.load(to), values), to);
    }
}

/// What the lanes read at one step.
struct Step<L: Lanes, const N: usize> {
    symbols: [L::Symbols; N],
    trusts: [L::Values; N],
    doubts: [L::Values; N],
}

impl<L: Lanes, const N: usize> Step<L, N> {
    #[inline(always)]
    fn at<const BLEND: bool>(lanes: L, pass: &Pass<'_>, place: usize) -> Self {
        let one = lanes.splat(1.0);
        let trusts = if BLEND {
            load(lanes, &pass.trusts[place..])
        } else {
            [one; N]
        };
        let symbols = &pass.symbols[place..][..N * L::WIDTH];
        Step {
            symbols: from_fn(
                #[inline(always)]
                |k| lanes.symbols(&symbols[k * L::WIDTH..]),
            ),
            doubts: from_fn(
                #[inline(always)]
                |k| lanes.mul_add(trusts[k], lanes.splat(-1.0), one),
            ),
            trusts,
        }
    }

    #[inline(always)]
    fn weight<const BLEND: bool>(
        &self,
        lanes: L,
        head: &[f32],
        table: &[f32],
        k: usize,
    ) -> L::Values {
        let weight = lanes.pick(table, self.symbols[k]);
        match BLEND {
            true => {
                let blind =
                    lanes.mul_add(self.doubts[k], lanes.splat(head[BLIND]), lanes.splat(0.0));
                lanes.mul_add(self.trusts[k], weight, blind)
            }
            false => weight,
        }
    }
}

/// `new[j] = old[j - 1] * match(j, x) + old[j] * insert(j) + new[j - 1] * skip(j)`.
#[inline(always)]
pub(super) fn chain<
    L: Lanes,
    const N: usize,
    const ROW: usize,
    const LOCAL: bool,
    const BLEND: bool,
>(
    lanes: L,
    pass: &mut Pass<'_>,
    first: usize,
) {
    let (floor, width) = (lanes.splat(pass.floor), N * L::WIDTH);
    let columns = pass.program.chunks_exact(pass.record);
    let mut last: [L::Values; N] = load(lanes, &pass.input[first..]);
    for (column, cells) in columns.clone().zip(pass.row.chunks_exact_mut(width)) {
        for (last, cell) in last.iter_mut().zip(cells.chunks_exact_mut(L::WIDTH)) {
            *last = lanes.mul_add(*last, lanes.splat(column[0]), floor);
            lanes.store(*last, cell);
        }
    }
    add_to(lanes, last, &mut pass.output[first..]);

    for place in (first..pass.symbols.len()).step_by(ROW) {
        let step = Step::<L, N>::at::<BLEND>(lanes, pass, place);
        let mut before: [L::Values; N] = load(lanes, &pass.input[place..]);
        let mut last: [L::Values; N] = load(lanes, &pass.input[place + ROW..]);
        let mut any = [lanes.splat(0.0); N];
        for (column, cells) in columns.clone().zip(pass.row.chunks_exact_mut(width)) {
            let (head, table) = column.split_at(HEAD);
            let (skip, insert) = (lanes.splat(head[0]), lanes.splat(head[1]));
            for k in 0..N {
                let cell = &mut cells[k * L::WIDTH..];
                let old = lanes.load(cell);
                let read = lanes.mul_add(
                    before[k],
                    step.weight::<BLEND>(lanes, head, table, k),
                    floor,
                );
                last[k] = lanes.mul_add(last[k], skip, lanes.mul_add(old, insert, read));
                before[k] = old;
                lanes.store(last[k], cell);
                if LOCAL {
                    any[k] = lanes.add(any[k], last[k]);
                }
            }
        }
        add_to(lanes, last, &mut pass.output[place + ROW..]);
        if LOCAL {
            add_to(lanes, any, &mut pass.exits[place + ROW..]);
        }
    }
}

/// A whole profile HMM, whose input is constant. The program's first record has only the
/// transitions from the begin state. A column's two cells are what will enter the next match
/// state, and its insert state.
#[inline(always)]
pub(super) fn plan7<
    L: Lanes,
    const N: usize,
    const ROW: usize,
    const LOCAL: bool,
    const BLEND: bool,
>(
    lanes: L,
    pass: &mut Pass<'_>,
    first: usize,
) {
    let (floor, zero, width) = (lanes.splat(pass.floor), lanes.splat(0.0), N * L::WIDTH);
    let (begin, program) = pass.program.split_at(pass.record);
    let entered = lanes.splat(pass.input[0] * begin[0] + pass.floor);
    let skipped = lanes.splat(pass.input[0] * begin[2]);
    let columns = program.chunks_exact(pass.record);
    let mut deleted = pass.input[0] * begin[2];
    for (column, cells) in columns.clone().zip(pass.row.chunks_exact_mut(2 * width)) {
        cells[..width].fill(deleted * column[5] + pass.floor);
        cells[width..].fill(0.0);
        deleted = deleted * column[6] + pass.floor;
    }

    for place in (first..pass.symbols.len()).step_by(ROW) {
        let step = Step::<L, N>::at::<BLEND>(lanes, pass, place);
        let (mut before, mut deleted) = ([entered; N], [skipped; N]);
        let (mut last, mut any) = ([zero; N], [zero; N]);
        for (column, cells) in columns.clone().zip(pass.row.chunks_exact_mut(2 * width)) {
            let (head, table) = column.split_at(HEAD);
            let [mm, mi, md, im, ii, dm, dd] = from_fn(
                #[inline(always)]
                |k| lanes.splat(head[k]),
            );
            let (onwards, inserts) = cells.split_at_mut(width);
            for k in 0..N {
                let (onward, insert) = (&mut onwards[k * L::WIDTH..], &mut inserts[k * L::WIDTH..]);
                let matched = lanes.mul_add(
                    before[k],
                    step.weight::<BLEND>(lanes, head, table, k),
                    floor,
                );
                let inserted = lanes.load(insert);
                let unread = lanes.mul_add(deleted[k], dm, lanes.mul_add(inserted, im, floor));
                before[k] = lanes.load(onward);
                last[k] = lanes.mul_add(matched, mm, unread);
                lanes.store(last[k], onward);
                lanes.store(
                    lanes.mul_add(matched, mi, lanes.mul_add(inserted, ii, zero)),
                    insert,
                );
                deleted[k] = lanes.mul_add(deleted[k], dd, lanes.mul_add(matched, md, zero));
                if LOCAL {
                    any[k] = lanes.add(any[k], matched);
                }
            }
        }
        match LOCAL {
            true => add_to(lanes, any, &mut pass.exits[place + ROW..]),
            false => add_to(lanes, last, &mut pass.output[place + ROW..]),
        }
    }
}
