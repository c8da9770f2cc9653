//! The columns that chains share at their starts and ends, and what follows from them.

use super::reach::gains;
use crate::find::kernel::FLOOR_BITS;
use crate::find::set::{CHAIN, Flanks, Header, Partial, PatternSet};
use crate::find::view::View;

/// Patterns share fewer columns than this by chance, and that is not worth splitting a group for.
const LEAST_SHARED: usize = 6;
/// The greatest value that a kit's tracks are scaled to, which leaves room for rounding.
const TOP_BITS: f32 = 124.0;
/// The floor under one cell may move a kit's odds by this much, absolutely or relatively.
const TOLERANCE_BITS: f32 = -24.0;
/// A column of a protein gains about 4 bits.
const MOST_COLUMN_SCALE: i32 = 4;

const ALL: Flanks = Flanks {
    first: u32::MAX,
    last: u32::MAX,
};

/// What is left of `flanks` once the chain `other` must share them with `leader`.
fn shared(set: &PatternSet<'_>, leader: usize, other: usize, flanks: Flanks) -> Flanks {
    let (a, b) = (View::new(set, leader, false), View::new(set, other, false));
    // The reverse strand's tables follow from these.
    let is_same = |i: usize, j: usize| a.links()[i] == b.links()[j] && a.table(i) == b.table(j);
    let most = a.columns().min(b.columns()) - 1;
    let first = (0..most.min(flanks.first as usize))
        .take_while(|&i| is_same(i, i))
        .count();
    let from_end = (1..=(most - first).min(flanks.last as usize))
        .take_while(|i| is_same(a.columns() - i, b.columns() - i));
    Flanks {
        first: first as u32,
        last: from_end.count() as u32,
    }
}

/// The size and flanks of the group that starts at `leader`: the chains that follow it, for as
/// long as each adds to the columns saved.
pub(super) fn group(set: &PatternSet<'_>, leader: usize) -> (usize, Flanks) {
    let is_chain = |pattern: usize| {
        set.entries
            .get(pattern)
            .is_some_and(|entry| entry.kind == CHAIN)
    };
    let saved = |size: usize, flanks: Flanks| {
        if size > 1 && flanks.total() >= LEAST_SHARED {
            (size - 1) * flanks.total()
        } else {
            0
        }
    };
    let (mut size, mut flanks) = (1, ALL);
    while is_chain(leader) && is_chain(leader + size) {
        let next = leader + size;
        let narrower = shared(set, leader, next, flanks);
        // A chain that shares nothing with this group may start a kit of its own.
        let leads = is_chain(next + 1)
            && saved(2, narrower) == 0
            && saved(2, shared(set, next, next + 1, ALL)) > 2 * LEAST_SHARED;
        if leads || saved(size + 1, narrower) < saved(size, flanks) {
            break;
        }
        (size, flanks) = (size + 1, narrower);
    }
    (size, if size > 1 { flanks } else { Flanks::default() })
}

/// The header, with what the whole set shares and how its odds fit in `f32`.
pub(super) fn kit(set: &PatternSet<'_>) -> Header {
    let mut header = *set.header;
    if set.entries.iter().any(|entry| entry.kind != CHAIN) {
        return header;
    }
    if set.count() > 1 {
        header.flanks = (1..set.count()).fold(ALL, |flanks, other| shared(set, 0, other, flanks));
    }
    if set.partial() != Partial::None {
        return header;
    }
    let views = || (0..set.count()).map(|pattern| View::new(set, pattern, false));
    let second_flank = View::new(set, 0, false).backward();
    let last = header.flanks.last as usize;
    let ceiling = set
        .entries
        .iter()
        .map(|entry| entry.ceiling_bits)
        .fold(0.0, f32::max);
    // Taking out of each column about what it gains keeps the floor as far down in the first
    // columns as in the last.
    for column_scale in 0..=MOST_COLUMN_SCALE {
        let taken = |index: usize| column_scale as f32 * (index + 1) as f32;
        let scale = |view: &View<'_>, columns: usize| {
            let scaled = gains(view, 0..columns).zip(0..);
            let highest = scaled.fold(0.0, |most, (bits, index)| (bits - taken(index)).max(most));
            (TOP_BITS - highest) as i32 - 1
        };
        let forward = views().map(|view| scale(&view, view.columns() - last));
        let (forward, backward) = (forward.min().unwrap_or(0), scale(&second_flank, last));
        // The floor adds to each cell. That is harmless where the cell is far larger from skips
        // alone, or where no way on from it can make the floor count.
        let is_harmless = |view: &View<'_>, columns: usize, scale: i32| {
            let mut skipped = 0.0;
            gains(view, 0..columns).enumerate().all(|(index, gained)| {
                let floor = (FLOOR_BITS - scale) as f32 + taken(index);
                skipped += libm::log2f(view.column(index).skip);
                floor - skipped <= TOLERANCE_BITS || floor + ceiling - gained <= TOLERANCE_BITS
            })
        };
        if forward.min(backward) > FLOOR_BITS
            && is_harmless(&second_flank, last, backward)
            && views().all(|view| is_harmless(&view, view.columns() - last, forward))
        {
            (header.forward_scale, header.backward_scale) = (forward, backward);
            (header.is_plain, header.column_scale) = (1, column_scale);
            break;
        }
    }
    header
}
