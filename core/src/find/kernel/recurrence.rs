//! The recurrences of a chain and of a profile HMM, over the lanes of a [`Pass`].
//!
//! `N` vectors go together, which hides the wait for each column's skip term. With `LOCAL`, the odds
//! of leaving at any column are added up too. With `BLEND`, symbols are weighed by their trust.

use core::array::from_fn;

use super::lanes::{FEW, Lanes, TABLE};

/// The floats at the head of each column of a program, before its table.
pub(super) const HEAD: usize = 8;
/// In that head: the weight of odds of 1. A chain's skip and insert weights, or the fields of a
/// [`Node`], come first.
pub(super) const BLIND: usize = 7;

/// A column of a profile HMM. Each of its states is scaled so that the match state reaches it, and
/// the next match state, with weight 1, which saves three products in eight.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Node {
    pub(super) insert_match: f32,
    pub(super) insert_insert: f32,
    pub(super) delete_match: f32,
    pub(super) delete_delete: f32,
}

/// Some columns, to be run over all the steps of a text. A *track* has a value for each lane before
/// the first step and after each.
pub(super) struct Pass<'p> {
    /// For each column, a head and a table, which together are `record` floats.
    pub(super) program: &'p [f32],
    pub(super) record: usize,
    /// By step, then by lane.
    pub(super) symbols: &'p [u8],
    pub(super) trusts: &'p [f32],
    /// Whether every symbol is below [`FEW`].
    pub(super) are_few: bool,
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

#[inline(always)]
fn are_few(symbols: &[u8]) -> bool {
    usize::from(symbols.iter().fold(0, |all, symbol| all | symbol)) < FEW
}

/// What the lanes read at one step.
struct Step<L: Lanes, const N: usize, const BLEND: bool> {
    lanes: L,
    symbols: [L::Symbols; N],
    trusts: [L::Values; N],
    /// Whether every symbol is below [`FEW`].
    are_few: bool,
}

impl<L: Lanes, const N: usize, const BLEND: bool> Step<L, N, BLEND> {
    #[inline(always)]
    fn at(lanes: L, pass: &Pass<'_>, place: usize) -> Self {
        let symbols = &pass.symbols[place..][..N * L::WIDTH];
        Step {
            lanes,
            symbols: from_fn(
                #[inline(always)]
                |k| lanes.symbols(&symbols[k * L::WIDTH..]),
            ),
            trusts: if BLEND {
                load(lanes, &pass.trusts[place..])
            } else {
                [lanes.splat(1.0); N]
            },
            are_few: N > 1 && (pass.are_few || are_few(symbols)),
        }
    }

    /// The weight of a `column` in vector `k`.
    #[inline(always)]
    fn weight<const ARE_FEW: bool>(&self, column: &[f32], k: usize) -> L::Values {
        let (lanes, table) = (self.lanes, &column[HEAD..]);
        let weight = match ARE_FEW {
            true => lanes.pick_of_few(table, self.symbols[k]),
            false => lanes.pick(table, self.symbols[k]),
        };
        if !BLEND {
            return weight;
        }
        // Two sums of terms that are not negative, since a difference could lose a small weight.
        let doubt = lanes.mul_add(self.trusts[k], lanes.splat(-1.0), lanes.splat(1.0));
        lanes.mul_add(
            self.trusts[k],
            weight,
            lanes.mul_add(doubt, lanes.splat(column[BLIND]), lanes.splat(0.0)),
        )
    }
}

/// `new[j] = old[j - 1] * match(j, x) + old[j] * insert(j) + new[j - 1] * skip(j)`.
#[inline(always)]
pub(super) fn chain<L: Lanes, const N: usize, const LOCAL: bool, const BLEND: bool>(
    lanes: L,
    pass: &mut Pass<'_>,
) {
    let (floor, width) = (lanes.splat(pass.floor), N * L::WIDTH);
    let mut last: [L::Values; N] = load(lanes, pass.input);
    for (column, cells) in pass
        .program
        .chunks_exact(pass.record)
        .zip(pass.row.chunks_exact_mut(width))
    {
        for (last, cell) in last.iter_mut().zip(cells.chunks_exact_mut(L::WIDTH)) {
            *last = lanes.mul_add(*last, lanes.splat(column[0]), floor);
            lanes.store(*last, cell);
        }
    }
    add_to(lanes, last, pass.output);
    let columns = pass.program.len() / pass.record;
    for place in (0..pass.symbols.len() / width).map(|step| step * width) {
        let step = Step::<L, N, BLEND>::at(lanes, pass, place);
        match step.are_few {
            true => chain_step::<L, N, LOCAL, BLEND, true>(pass, &step, place, columns),
            false => chain_step::<L, N, LOCAL, BLEND, false>(pass, &step, place, columns),
        }
    }
}

#[inline(always)]
fn chain_step<
    L: Lanes,
    const N: usize,
    const LOCAL: bool,
    const BLEND: bool,
    const ARE_FEW: bool,
>(
    pass: &mut Pass<'_>,
    step: &Step<L, N, BLEND>,
    place: usize,
    columns: usize,
) {
    let (lanes, width, record) = (step.lanes, N * L::WIDTH, pass.record.max(HEAD + TABLE));
    let (floor, mut any) = (lanes.splat(pass.floor), [lanes.splat(0.0); N]);
    let mut before: [L::Values; N] = load(lanes, &pass.input[place..]);
    let mut last: [L::Values; N] = load(lanes, &pass.input[place + width..]);
    let (mut program, mut row) = (pass.program, &mut pass.row[..columns * width]);
    while let Some((cells, later)) = row.split_at_mut_checked(width)
        && let Some((column, rest)) = program.split_at_checked(record)
    {
        let (skip, insert) = (lanes.splat(column[0]), lanes.splat(column[1]));
        // All before the first store, after which the compiler would read the table again.
        let mut read = before;
        for k in 0..N {
            read[k] = lanes.mul_add(before[k], step.weight::<ARE_FEW>(column, k), floor);
        }
        for k in 0..N {
            let cell = &mut cells[k * L::WIDTH..];
            before[k] = lanes.load(cell);
            last[k] = lanes.mul_add(last[k], skip, lanes.mul_add(before[k], insert, read[k]));
            lanes.store(last[k], cell);
            if LOCAL {
                any[k] = lanes.add(any[k], last[k]);
            }
        }
        (program, row) = (rest, later);
    }
    add_to(lanes, last, &mut pass.output[place + width..]);
    if LOCAL {
        add_to(lanes, any, &mut pass.exits[place + width..]);
    }
}

/// A whole profile HMM, whose input is constant. The program's first record has only the weights
/// from the begin state to the first match and delete states, and the most that undoes the scale of
/// a match state.
#[inline(always)]
pub(super) fn plan7<L: Lanes, const N: usize, const LOCAL: bool, const BLEND: bool>(
    lanes: L,
    pass: &mut Pass<'_>,
) {
    let width = N * L::WIDTH;
    let (begin, program) = pass.program.split_at(pass.record);
    let [entered, skipped] = [begin[0], begin[1]].map(|weight| pass.input[0] * weight);
    let length = pass.program.len() / pass.record * width;
    let (old, rest) = core::mem::take(&mut pass.row).split_at_mut(length);
    let (new, inserts) = rest[..2 * length].split_at_mut(length);
    old[..width].fill(entered);
    new[..width].fill(entered);
    inserts.fill(0.0);
    let mut deleted = skipped;
    for (column, cells) in program
        .chunks_exact(pass.record)
        .zip(old[width..].chunks_exact_mut(width))
    {
        let node = node_of(column);
        cells.fill(deleted * node.delete_match);
        deleted = deleted * node.delete_delete + pass.floor;
    }
    pass.program = program;
    let mut rows = Rows { old, new, inserts };
    for place in (0..pass.symbols.len() / width).map(|step| step * width) {
        let step = Step::<L, N, BLEND>::at(lanes, pass, place);
        let mut leaving = match step.are_few {
            true => plan7_step::<L, N, LOCAL, BLEND, true>(pass, &step, skipped, &mut rows),
            false => plan7_step::<L, N, LOCAL, BLEND, false>(pass, &step, skipped, &mut rows),
        };
        core::mem::swap(&mut rows.old, &mut rows.new);
        if LOCAL {
            for odds in &mut leaving {
                *odds = lanes.mul_add(*odds, lanes.splat(begin[2]), lanes.splat(0.0));
            }
            add_to(lanes, leaving, &mut pass.exits[place + width..]);
        } else {
            leaving = load(lanes, &rows.old[length - width..]);
            add_to(lanes, leaving, &mut pass.output[place + width..]);
        }
    }
}

/// For each column of a profile HMM: what enters its match state at this step and at the next, and
/// its insert state. Updating in place would take three more registers than AVX2 has.
struct Rows<'r> {
    old: &'r mut [f32],
    new: &'r mut [f32],
    inserts: &'r mut [f32],
}

#[inline(always)]
pub(super) fn node_of(column: &[f32]) -> Node {
    bytemuck::cast([column[0], column[1], column[2], column[3]])
}

/// With `LOCAL`, gives the sum of the match states.
#[inline(always)]
fn plan7_step<
    L: Lanes,
    const N: usize,
    const LOCAL: bool,
    const BLEND: bool,
    const ARE_FEW: bool,
>(
    pass: &Pass<'_>,
    step: &Step<L, N, BLEND>,
    skipped: f32,
    rows: &mut Rows<'_>,
) -> [L::Values; N] {
    let (lanes, width, record) = (step.lanes, N * L::WIDTH, pass.record.max(HEAD + TABLE));
    let (mut deleted, mut any) = ([lanes.splat(skipped); N], [lanes.splat(0.0); N]);
    let (floor, mut program) = (lanes.splat(pass.floor), pass.program);
    let cells = (rows.old.chunks_exact(width))
        .zip(rows.new[width..].chunks_exact_mut(width))
        .zip(rows.inserts.chunks_exact_mut(width));
    for ((entering, onward), inserts) in cells {
        let Some((column, rest)) = program.split_at_checked(record) else {
            break;
        };
        let node = node_of(column);
        for k in 0..N {
            let (at, weight) = (k * L::WIDTH, step.weight::<ARE_FEW>(column, k));
            let matched = lanes.mul_add(lanes.load(&entering[at..]), weight, floor);
            if LOCAL {
                any[k] = lanes.add(any[k], matched);
            }
            let inserted = lanes.load(&inserts[at..]);
            let read = lanes.mul_add(inserted, lanes.splat(node.insert_match), matched);
            lanes.store(
                lanes.mul_add(inserted, lanes.splat(node.insert_insert), matched),
                &mut inserts[at..],
            );
            lanes.store(
                lanes.mul_add(deleted[k], lanes.splat(node.delete_match), read),
                &mut onward[at..],
            );
            deleted[k] = lanes.mul_add(deleted[k], lanes.splat(node.delete_delete), matched);
        }
        program = rest;
    }
    any
}
