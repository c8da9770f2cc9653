//! The table of bounds for a deterministic model, over the cells within reach alone.

use super::cells::{CELL_STEPS, Cells};
use crate::base::arena::Arena;
use crate::base::ordered::{self, IMPOSSIBLE, Key};
use crate::base::proof::Budget;
use crate::base::shortage::{Attempt, require_room};
use crate::base::wide::Wide;
use crate::nearest::query::Query;
use crate::nearest::table::round_up;
use crate::nearest::upper_bound::{UpperBound, wanted_symbols};
use crate::nearest::vector::Entry;

pub(super) struct Table<'a> {
    query: &'a Query<'a>,
    cells: &'a Cells<'a>,
    /// By cell and edits left. Those are set which a prefix in the cell can have left.
    keys: &'a mut [Key],
    levels: usize,
    position: usize,
}

impl<'a> Table<'a> {
    /// Fills the table, from the input's end.
    pub(super) fn new<'m: 'a>(
        query: &'a Query<'a>,
        cells: &'a Cells<'a>,
        arena: &mut Arena<'m>,
        budget: &mut Budget,
    ) -> Attempt<Self> {
        let (all, levels) = (cells.all(), query.shape.levels());
        let table = Table {
            query,
            cells,
            keys: arena.take_dirty(all.len().saturating_mul(levels)),
            levels,
            position: 0,
        };
        require_room(arena.check().is_ok())?;
        for position in (0..=query.shape.length).rev() {
            for left in 0..levels {
                let mut filled = 0;
                for cell in cells.at(position) {
                    if all[cell].spent as usize + left < levels {
                        let best = table.best_move(position, all[cell].state as usize, left);
                        table.keys[cell * levels + left] = best;
                        filled += 1;
                    }
                }
                budget.spend(CELL_STEPS * filled);
                budget.check()?;
                if filled == 0 {
                    break;
                }
            }
        }
        Ok(table)
    }

    #[inline]
    fn key(&self, position: usize, state: usize, left: usize) -> Key {
        let cell = self.cells.find(position, state);
        cell.map_or(IMPOSSIBLE, |cell| self.keys[cell * self.levels + left])
    }

    /// The bound for strings that start with `arc`, and are then at `position`.
    #[inline]
    fn through(&self, arc: usize, position: usize, left: usize) -> Wide {
        let model = self.query.model;
        ordered::least(self.key(position, model.targets[arc] as usize, left)) * model.weights[arc]
    }

    /// The same for the arc, if any, that leaves `state` on `symbol`.
    #[inline]
    fn on_symbol(&self, state: usize, symbol: u8, position: usize, left: usize) -> Wide {
        let arc = self.query.model.cell_range(state, symbol).next();
        arc.map_or(Wide::ZERO, |arc| self.through(arc, position, left))
    }

    /// The same for the swap, if any, of the input's symbol at `position` and the next.
    fn on_swap(&self, state: usize, position: usize, left: usize) -> Wide {
        let swap = self.query.swapped(position).and_then(|(first, second)| {
            let (middle, weight) = self.query.model.arcs_on(state, first).next()?;
            Some(self.on_symbol(middle, second, position + 2, left) * weight)
        });
        swap.unwrap_or(Wide::ZERO)
    }

    fn best_move(&self, position: usize, state: usize, left: usize) -> Key {
        let (model, shape) = (self.query.model, &self.query.shape);
        let at_end = position == shape.length;
        let mut best = match self.query.symbol(position) {
            Some(kept) => round_up(self.on_symbol(state, kept, position + 1, left)),
            None if at_end => round_up(model.finals[state].into()),
            None => IMPOSSIBLE,
        };
        let Some(fewer) = left.checked_sub(1) else {
            return best;
        };
        for arc in model.arc_range(state) {
            if !at_end {
                best = best.max(round_up(self.through(arc, position + 1, fewer)));
            }
            if shape.indels {
                best = best.max(round_up(self.through(arc, position, fewer)));
            }
        }
        if shape.indels && !at_end {
            best = best.max(self.key(position + 1, state, fewer));
        }
        best.max(round_up(self.on_swap(state, position, fewer)))
    }
}

/// The key of a vector of at most one entry, given the bound from its state.
fn key_of(vector: &[Entry], bound: impl FnOnce(usize) -> Wide) -> Key {
    (vector.first()).map_or(IMPOSSIBLE, |entry| {
        ordered::key(entry.weight * bound(entry.state()))
    })
}

impl UpperBound for Table<'_> {
    fn seek(&mut self, position: usize, budget: &mut Budget) -> Attempt {
        self.position = position;
        budget.check()
    }

    fn bound(&self, vector: &[Entry], left: usize) -> Key {
        key_of(vector, |state| {
            ordered::least(self.key(self.position, state, left))
        })
    }

    fn bound_children(
        &mut self,
        vector: &[Entry],
        left: usize,
        only: Option<u8>,
        keys: &mut [Key],
    ) -> usize {
        let (model, wanted) = (self.query.model, wanted_symbols(only, keys));
        keys[wanted].fill(IMPOSSIBLE);
        let arcs = match (vector.first(), only) {
            (None, _) => 0..0,
            (Some(entry), Some(symbol)) => model.cell_range(entry.state(), symbol),
            (Some(entry), None) => model.arc_range(entry.state()),
        };
        for arc in arcs.clone() {
            let key = key_of(vector, |_| self.through(arc, self.position, left));
            keys[usize::from(model.symbols[arc])] = key;
        }
        CELL_STEPS * arcs.len()
    }

    fn bound_swap(&self, vector: &[Entry], left: usize, _: u8) -> Key {
        key_of(vector, |state| self.on_swap(state, self.position - 1, left))
    }

    fn is_alive(&self, state: usize, left: usize) -> bool {
        self.key(self.position, state, left) != IMPOSSIBLE
    }
}
