//! Facts about a model that are worked out once, when it is built.

use super::{Model, NO_STATE, SUM_TOLERANCE};
use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::error::Result;

pub(super) struct Survey<'a> {
    components: Components<'a>,
    /// 1 for a state already found able to stop.
    can_stop: &'a mut [u8],
}

impl<'a> Survey<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Survey {
            components: Components::new(arena, states),
            can_stop: arena.take(states),
        }
    }

    fn loses_mass(mut self, model: &Model<'_>) -> bool {
        let falls_short =
            |weights: &[f64], stop: f64| weights.iter().sum::<f64>() + stop < 1.0 - SUM_TOLERANCE;
        let edges = |state: usize| &model.targets[model.arc_range(state)];
        let mut visit = |members: &[u32]| {
            let mut stops = false;
            for state in members.iter().map(|&m| m as usize) {
                if falls_short(
                    &model.weights[model.arc_range(state)],
                    model.final_weight(state),
                ) {
                    return Err(());
                }
                stops |= model.finals[state] > 0.0;
                stops |= edges(state).iter().any(|&t| self.can_stop[t as usize] == 1);
            }
            members.iter().for_each(|&m| self.can_stop[m as usize] = 1);
            stops.then_some(()).ok_or(())
        };
        let mut starts = (0..model.states()).filter(|&state| model.initial[state] > 0.0);
        falls_short(model.initial, 0.0)
            || starts.any(|root| self.components.search(root, edges, &mut visit).is_err())
    }
}

/// Sets `start`, `loses_mass` and `least_weight`.
pub(super) fn run(model: &mut Model<'_>, mut arena: Arena<'_>) -> Result<()> {
    let survey = Survey::new(&mut arena, model.states());
    arena.check()?;
    model.loses_mass = survey.loses_mass(model);
    model.least_weight = model.weights.iter().copied().fold(1.0, f64::min);

    let mut starts = (0..model.states()).filter(|&state| model.initial[state] > 0.0);
    let one_arc_a_cell = |state| model.symbols[model.arc_range(state)].is_sorted_by(|a, b| a < b);
    model.start = match (starts.next(), starts.next()) {
        (Some(start), None) if (0..model.states()).all(one_arc_a_cell) => start as u32,
        _ => NO_STATE,
    };
    Ok(())
}
