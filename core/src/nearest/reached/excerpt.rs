//! A model cut down to the states that an input can reach.
//!
//! Every path of a string within reach stays among those states. They keep their order, so that sums
//! do too, and each such string has the same probability to the last bit.

use super::cells::Cells;
use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, require_room};
use crate::model::Model;

pub(super) fn of<'e, 'm: 'e>(
    model: &Model<'e>,
    cells: &Cells<'_>,
    arena: &mut Arena<'m>,
) -> Attempt<Model<'e>> {
    let kept = arena.take_dirty::<u32>(cells.all().len());
    require_room(arena.check().is_ok())?;
    for (state, cell) in kept.iter_mut().zip(cells.all()) {
        *state = cell.state;
    }
    kept.sort_unstable();
    let mut states = 0;
    for place in 0..kept.len() {
        if kept[..states].last() != Some(&kept[place]) {
            kept[states] = kept[place];
            states += 1;
        }
    }
    let kept = &kept[..states];
    let old_states = kept.iter().map(|&state| state as usize);
    let most_arcs = old_states.clone().map(|s| model.arc_range(s).len()).sum();

    let (initial, finals) = (arena.take_dirty(states), arena.take_dirty(states));
    let first_arc = arena.take::<u32>(states + 1);
    let (symbols, targets) = (arena.take_dirty(most_arcs), arena.take_dirty(most_arcs));
    let weights = arena.take_dirty(most_arcs);
    require_room(arena.check().is_ok())?;
    let mut arcs = 0;
    for (state, old) in old_states.enumerate() {
        (initial[state], finals[state]) = (model.initial[old], model.finals[old]);
        for arc in model.arc_range(old) {
            if let Ok(target) = kept.binary_search(&model.targets[arc]) {
                (symbols[arcs], targets[arcs]) = (model.symbols[arc], target as u32);
                weights[arcs] = model.weights[arc];
                arcs += 1;
            }
        }
        first_arc[state + 1] = arcs as u32;
    }
    Ok(Model {
        initial,
        finals,
        first_arc,
        symbols: &symbols[..arcs],
        targets: &targets[..arcs],
        weights: &weights[..arcs],
        cells: &[],
        next: &[],
        loses_mass: true,
        ..model.without_state_names()
    })
}
