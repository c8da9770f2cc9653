//! Bounds that stand in for a pattern's first columns, where only a bound on its odds is wanted.
//!
//! Where the odds that enter are constant, no text gives a column more than its best symbol would
//! at every step. The columns that gain little that way are left out, and their ceiling enters the next.

use super::recurrence::{BLIND, HEAD, node_of};

/// What leaving out the first columns of a program comes to.
#[derive(Clone, Copy, Default)]
pub(super) struct Head {
    /// The floats of the program that are passed over.
    pub(super) length: usize,
    /// The most that local matches can gain by ending in those columns.
    pub(super) exits: f32,
}

/// The constant odds that enter, what is added to each cell, and the most that may enter the first
/// column that is kept.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) input: f32,
    pub(super) floor: f32,
    pub(super) most: f32,
}

fn best(column: &[f32], symbols: usize) -> f32 {
    let table = &column[HEAD..][..=symbols];
    table.iter().copied().fold(0.0, f32::max)
}

/// The steady value of a state that gains `gain` at each step, and keeps a share `kept`.
pub(super) fn steady(gain: f32, kept: f32) -> f32 {
    match kept < 1.0 {
        true => gain / (1.0 - kept),
        false => f32::INFINITY,
    }
}

/// Scales the first column of a chain that is kept, so that it can take the same input.
pub(super) fn of_chain(program: &mut [f32], record: usize, symbols: usize, limits: Limits) -> Head {
    let (mut head, mut odds) = (Head::default(), limits.input);
    while head.length + record < program.len() {
        let column = &program[head.length..];
        let (skip, insert) = (column[0], column[1]);
        let next = steady(odds * (best(column, symbols) + skip) + limits.floor, insert);
        if next > limits.most || next.is_nan() {
            break;
        }
        (odds, head.length, head.exits) = (next, head.length + record, head.exits + next);
    }
    let (kept, gain) = (&mut program[head.length..], odds / limits.input);
    kept[0] *= gain;
    for weight in &mut kept[BLIND..=HEAD + symbols] {
        *weight *= gain;
    }
    head
}

/// Makes the last column of a profile HMM that is left out its begin state.
pub(super) fn of_plan7(program: &mut [f32], record: usize, symbols: usize, limits: Limits) -> Head {
    let (mut head, exit) = (Head::default(), program[2]);
    let [mut entered, mut deleted] = [program[0], program[1]].map(|weight| weight * limits.input);
    while head.length + 2 * record < program.len() {
        let column = &program[head.length + record..];
        let (node, matched) = (
            node_of(column),
            entered * best(column, symbols) + limits.floor,
        );
        let inserted = steady(matched, node.insert_insert);
        let next = matched + inserted * node.insert_match + deleted * node.delete_match;
        if next > limits.most || next.is_nan() {
            break;
        }
        (entered, deleted) = (next, deleted * node.delete_delete + matched);
        (head.length, head.exits) = (head.length + record, head.exits + matched * exit);
    }
    program[head.length..][..3].copy_from_slice(&[
        entered / limits.input,
        deleted / limits.input,
        exit,
    ]);
    head
}
