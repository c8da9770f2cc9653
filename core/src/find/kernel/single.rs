//! A chain over one text, for microcontrollers and for a read that comes alone.
//!
//! With one lane it is cheaper to run two columns at a time over all the steps: their weights stay
//! in registers, and each cell is read and written once.

use super::recurrence::{BLIND, HEAD, Pass};

/// The recurrence of [`super::recurrence::chain`]. The program has an even number of columns.
pub(super) fn chain(pass: &mut Pass<'_>, has_trusts: bool) {
    let (steps, record) = (pass.symbols.len(), pass.record);
    let track = &mut pass.row[..steps + 1];
    track.copy_from_slice(&pass.input[..steps + 1]);
    let run = if has_trusts {
        pair::<true>
    } else {
        pair::<false>
    };
    for columns in pass.program.chunks_exact(2 * record) {
        run(
            track,
            pass.symbols,
            pass.trusts,
            columns.split_at(record),
            pass.floor,
        );
    }
    for (output, odds) in pass.output.iter_mut().zip(track) {
        *output += *odds;
    }
}

/// Takes a `track` through two columns.
#[inline(never)]
fn pair<const BLEND: bool>(
    track: &mut [f32],
    symbols: &[u8],
    trusts: &[f32],
    (first, second): (&[f32], &[f32]),
    floor: f32,
) {
    let (table, next_table) = (&first[HEAD..], &second[HEAD..]);
    // With these known, the loop checks only the symbol.
    assert!(track.len() == symbols.len() + 1 && table.len() == next_table.len());
    let (skip, insert, next_skip, next_insert) = (first[0], first[1], second[0], second[1]);
    // At the latest step: the odds before the two columns, between them, and after them.
    let mut before = track[0];
    let mut between = before * skip + floor;
    let mut after = between * next_skip + floor;
    track[0] = after;
    if symbols.is_empty() {
        return;
    }
    // The test is at the foot, where a build for size would not move it.
    let mut step = 0;
    loop {
        let symbol = usize::from(symbols[step]);
        let (mut weight, mut next_weight) = (table[symbol], next_table[symbol]);
        if BLEND {
            let trust = trusts[step];
            weight = trust * weight + (1.0 - trust) * first[BLIND];
            next_weight = trust * next_weight + (1.0 - trust) * second[BLIND];
        }
        let (read, next_read) = (before * weight + floor, between * next_weight + floor);
        before = track[step + 1];
        between = before * skip + (between * insert + read);
        after = between * next_skip + (after * next_insert + next_read);
        track[step + 1] = after;
        step += 1;
        if step >= symbols.len() {
            return;
        }
    }
}
