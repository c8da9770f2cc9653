//! Searching a large model through the few states that an input can reach.
//!
//! A pass from the start lists the *cells*: the pairs of a position and a state that some prefix
//! reaches within the edits. Prefixes that meet share a cell, so a chain, which forgets an edit after
//! its order, has few at each position however long the input. A deterministic model then gets a
//! table over those cells alone. Any other is cut down to the states in them, and searched as usual.

mod cells;
mod excerpt;
mod table;

use cells::Cells;
use table::Table;

use super::query::Query;
use super::search::Search;
use crate::base::arena::Arena;
use crate::base::ordered::Key;
use crate::base::shortage::{Attempt, require_room};
use crate::model::Model;

/// With fewer states, a table over all of them takes no longer than finding those within reach.
pub(super) const LARGE_MODEL: usize = 1024;

/// A cell costs about as much as this many of a whole table, which is filled in order and in lanes.
const CELL_COST: usize = 16;

/// The initial states of a model that has few, so that no search need look for them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Starts {
    states: [u32; 8],
    /// 0 if they are not known.
    count: usize,
}

impl Starts {
    pub(super) fn of(model: &Model<'_>) -> Self {
        let mut starts = Starts::default();
        for state in Starts::default().iter(model) {
            let Some(place) = starts.states.get_mut(starts.count) else {
                return Starts::default();
            };
            *place = state as u32;
            starts.count += 1;
        }
        starts
    }

    fn iter<'s>(&'s self, model: &'s Model<'_>) -> impl Iterator<Item = usize> + 's {
        let suspects = match model.start as usize {
            _ if self.count > 0 => 0..0,
            start if model.is_deterministic() => start..start + 1,
            _ => 0..model.states(),
        };
        let known = self.states[..self.count].iter().map(|&s| s as usize);
        known.chain(suspects.filter(|&state| model.initial[state] > 0.0))
    }
}

/// Searches to the end, unless the model is small, or too much of it is within reach to pay or to
/// fit. `search_whole` searches a model that has been cut down. Sweeps and the descent need `reserve` bytes.
pub(super) fn search(
    search: &mut Search<'_, '_>,
    starts: &Starts,
    (mut arena, reserve): (Arena<'_>, usize),
    search_whole: impl FnOnce(&mut Search<'_, '_>, Arena<'_>) -> Attempt,
) -> Attempt {
    let query = search.query;
    let (model, shape) = (query.model, &query.shape);
    if shape.states < LARGE_MODEL || shape.is_free() {
        return Ok(());
    }
    // Three quarters of the memory, and the rest for sweeps.
    let each = Cells::BYTES_EACH + shape.levels().saturating_mul(size_of::<Key>());
    let fitting = arena.remaining() / 4 * 3 / each;
    let paying = (shape.states / CELL_COST).saturating_mul(shape.length + 1);
    let mut arena = arena.scope();
    let mut cells = Cells::new(&mut arena, shape, fitting.min(paying.max(LARGE_MODEL)))?;
    cells.explore(query, starts.iter(model), &mut search.budget)?;

    if !model.is_deterministic() {
        let excerpt = excerpt::of(model, &cells, &mut arena)?;
        let mut query = Query {
            model: &excerpt,
            ..*query
        };
        (query.shape.states, query.shape.span) = (excerpt.states(), excerpt.states());
        return search.delegate(&query, |search| search_whole(search, arena));
    }
    let mut table = Table::new(query, &cells, &mut arena, &mut search.budget)?;
    require_room(reserve <= arena.remaining())?;
    // Rounding adds at most a key at each symbol.
    search.begin(&mut table, &mut arena, shape.longest())?;
    search.finish(&mut table, &mut arena)
}
