//! The look-up tables that find a state's arcs on a symbol without a search.

use super::{Model, NO_STATE};
use crate::base::arena::Arena;
use crate::base::error::Result;

/// The most cells worth indexing: the index stays within a small multiple of the arcs.
fn cell_allowance(arcs: usize) -> usize {
    arcs.saturating_mul(6).saturating_add(256)
}

/// Takes the most that [`add`] can for a model of at most this size.
pub(super) fn reserve(arena: &mut Arena<'_>, states: usize, symbols: usize, arcs: usize) {
    let cells = states.saturating_mul(symbols).min(cell_allowance(arcs));
    arena.take_dirty::<u32>(cells.saturating_add(1));
    arena.take_dirty::<u32>(cells);
}

/// Sets `model.cells` and `model.next`, where they pay.
pub(super) fn add<'a>(model: &mut Model<'a>, arena: &mut Arena<'a>) -> Result<()> {
    let symbols = model.alphabet.count();
    let count = model.states() * symbols;
    if model.is_complete() || count > cell_allowance(model.arc_count()) {
        return Ok(());
    }
    let cells = arena.take_dirty::<u32>(count + 1);
    let next = arena.take_dirty::<u32>(if model.is_deterministic() { count } else { 0 });
    arena.check()?;
    for (cell, start) in cells[..count].iter_mut().enumerate() {
        let arcs = model.cell_range(cell / symbols, (cell % symbols) as u8);
        *start = arcs.start as u32;
        if let Some(next) = next.get_mut(cell) {
            *next = *model.targets[arcs].first().unwrap_or(&NO_STATE);
        }
    }
    cells[count] = model.arc_count() as u32;
    (model.cells, model.next) = (cells, next);
    Ok(())
}
