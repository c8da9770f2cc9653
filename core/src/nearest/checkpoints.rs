//! Which layers of a table are kept, when memory does not hold them all.
//!
//! Layers are made from the input's end and read from its start. A stack keeps some, and the rest
//! are made again: twice over with √(2 × length) slots, and about log(length) times with the minimum.

use super::query::Shape;
use crate::base::arena::{ALIGN, Arena};
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;

/// Past this, making layers twice is quicker than fetching them from memory.
const ROOMY_TABLE: usize = 32 << 20;

/// Makes the layer of a position, from the next position's in one slot, into another slot. At the
/// input's end the first slot holds rubbish. Returns the steps taken.
pub(super) type Fill<'f> = dyn FnMut(usize, usize, usize) -> usize + 'f;

pub(super) struct Checkpoints<'a> {
    /// Of the first `depth` slots, in falling order. The last slot is a spare, for the layers
    /// between two checkpoints.
    positions: &'a mut [usize],
    depth: usize,
}

pub(super) fn least_slots(shape: &Shape) -> usize {
    (shape.length | 1).ilog2() as usize + 3
}

/// How many layers of `size` bytes a table gets, with `spare` bytes over its minimum.
pub(super) fn slots(shape: &Shape, size: usize, spare: usize) -> usize {
    let (least, size) = (least_slots(shape), size.saturating_add(2 * ALIGN));
    let two_passes = 4 << ((shape.length | 1).ilog2() / 2);
    let useful = shape
        .length
        .saturating_add(2)
        .min((ROOMY_TABLE / size).max(two_passes));
    useful.min(least + spare / 4 * 3 / size).max(least)
}

/// The slots `from` and `to`, each of `size` items.
#[inline]
pub(super) fn pair<T>(items: &mut [T], size: usize, from: usize, to: usize) -> (&[T], &mut [T]) {
    let (low, high) = items.split_at_mut(from.max(to) * size);
    let (low, high) = (&mut low[from.min(to) * size..][..size], &mut high[..size]);
    if from < to { (low, high) } else { (high, low) }
}

impl<'a> Checkpoints<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, slots: usize) -> Self {
        Checkpoints {
            positions: arena.take_dirty(slots),
            depth: 0,
        }
    }

    /// The slot that holds the layer of `position`.
    #[inline]
    pub(super) fn seek(
        &mut self,
        (position, length): (usize, usize),
        budget: &mut Budget,
        fill: &mut Fill<'_>,
    ) -> Attempt<usize> {
        let mut slot = length - position;
        if self.positions[..self.depth].get(slot) != Some(&position) {
            slot = self.make(position, length, budget, fill)?;
        }
        budget.check().map(|()| slot)
    }

    fn make(
        &mut self,
        position: usize,
        length: usize,
        budget: &mut Budget,
        fill: &mut Fill<'_>,
    ) -> Attempt<usize> {
        let spare = self.positions.len() - 1;
        if self.depth == 0 {
            budget.spend(fill(length, spare, 0));
            (self.positions[0], self.depth) = (length, 1);
        }
        // Invariant: the free slots are more than log2 of the gap, so halving always gets there.
        while self.positions[self.depth - 1]
            .checked_sub(position)
            .is_none_or(|gap| gap.unbounded_shr((spare - self.depth).min(64) as u32) > 0)
        {
            self.depth -= 1;
        }
        loop {
            let mut from = self.depth - 1;
            let start = self.positions[from];
            let (gap, free) = (start - position, spare - self.depth);
            debug_assert!(gap.unbounded_shr(free.min(64) as u32) == 0);
            let stride = match gap {
                0 => return Ok(from),
                _ if gap <= free => 1,
                _ if free <= gap.ilog2() as usize + 2 => gap.div_ceil(2),
                _ => gap.div_ceil(free / 2),
            };
            for to_go in (0..stride).rev() {
                budget.check()?;
                let to = if to_go % 2 == 0 { self.depth } else { spare };
                budget.spend(fill(start - stride + to_go, from, to));
                from = to;
            }
            self.positions[self.depth] = start - stride;
            self.depth += 1;
        }
    }
}
