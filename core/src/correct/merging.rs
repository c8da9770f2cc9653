//! How far apart two paths can drift before they meet, in a model that forgets its past.
//!
//! Two states are in one class of round `r` if any `r` symbols take them to the same state. If some
//! round has one class, then any two paths that emit the same symbols are in one class of each earlier
//! round in turn. Whatever depends only on that class is the same for both, so each weight is
//! measured from its class's mean, and what is left is small.

use super::prospects::Logs;
use crate::base::arena::Arena;
use crate::model::Model;

/// Paths that take more symbols to meet drift too far for a bound to help.
const MOST_ROUNDS: usize = 24;

/// The partition of one round.
struct Classes<'a> {
    of_state: &'a mut [u32],
    previous: &'a mut [u32],
    /// A hash table of one more than the first state of each class, or 0.
    slots: &'a mut [u32],
    count: usize,
}

impl Classes<'_> {
    /// Moves to the next round, and says whether it has fewer classes.
    fn coarsen(&mut self, model: &Model<'_>) -> bool {
        core::mem::swap(&mut self.of_state, &mut self.previous);
        let before = core::mem::take(&mut self.count);
        let previous = &*self.previous;
        let successors =
            |state| (model.targets[model.arc_range(state)].iter()).map(|&t| previous[t as usize]);
        self.slots.fill(0);
        for state in 0..model.states() {
            let mix =
                |hash: u32, class: u32| (hash.rotate_left(13) ^ class).wrapping_mul(0x9E37_79B9);
            let hash = u64::from(successors(state).fold(0, mix));
            let mut slot = ((hash * self.slots.len() as u64) >> 32) as usize;
            self.of_state[state] = loop {
                let Some(first) = (self.slots[slot] as usize).checked_sub(1) else {
                    self.slots[slot] = state as u32 + 1;
                    self.count += 1;
                    break self.count as u32 - 1;
                };
                if successors(first).eq(successors(state)) {
                    break self.of_state[first];
                }
                slot = (slot + 1) % self.slots.len();
            };
        }
        self.count < before
    }
}

/// The logs of one event's probabilities in a class, leaving out those of 0.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Mean {
    sum: f64,
    count: f64,
}

/// Sets the `least` and the `most` that a path from each state can gain before it has met any other.
/// False if the model lacks an arc, or does not forget. `scratch` has 50 bytes a state.
pub(super) fn bound(
    logs: Logs<'_>,
    least: &mut [f64],
    most: &mut [f64],
    mut scratch: Arena<'_>,
) -> bool {
    let model = logs.model;
    let (states, symbols) = (model.states(), model.alphabet.count());
    let mut classes = Classes {
        of_state: scratch.take_dirty(states),
        previous: scratch.take_dirty(states),
        slots: scratch.take_dirty(2 * states),
        count: states,
    };
    let [least_after, most_after] = [(); 2].map(|()| scratch.take_dirty::<f64>(states));
    let means = scratch.take_dirty::<Mean>(states);
    if !model.is_complete() || scratch.check().is_err() {
        return false;
    }
    (classes.of_state.iter_mut().zip(0..)).for_each(|(class, state)| *class = state);
    least.fill(0.0);
    most.fill(0.0);
    for _ in 0..MOST_ROUNDS {
        if !classes.coarsen(model) {
            break;
        }
        least_after.copy_from_slice(least);
        most_after.copy_from_slice(most);
        least.fill(f64::INFINITY);
        most.fill(f64::NEG_INFINITY);
        // The last event is to stop.
        for event in 0..=symbols {
            let arc = |state: usize| (event < symbols).then_some(state * symbols + event);
            let weight = |state| arc(state).map_or(logs.finals[state], |arc| logs.weights[arc]);
            bytemuck::fill_zeroes(&mut means[..classes.count]);
            for state in (0..states).filter(|&state| weight(state).is_finite()) {
                let mean = &mut means[classes.of_state[state] as usize];
                (mean.sum, mean.count) = (mean.sum + weight(state), mean.count + 1.0);
            }
            for state in 0..states {
                let mean = means[classes.of_state[state] as usize];
                if mean.count > 0.0 {
                    let gain = weight(state) - mean.sum / mean.count;
                    let then = |after: &[f64]| {
                        arc(state).map_or(0.0, |arc| after[model.targets[arc] as usize])
                    };
                    least[state] = least[state].min(gain + then(least_after));
                    most[state] = most[state].max(gain + then(most_after));
                }
            }
        }
        if classes.count == 1 {
            return true;
        }
    }
    false
}
