//! A bound on the best allowed way to finish, from each state and position.
//!
//! The best-completion bound, with rows of their own for the positions where a
//! length limit bites. It is exact for deterministic models, and for single paths. Unlike the
//! scanner's bound it never underflows, since the best string may be far below 1e-308.

use super::Options;
use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::number::Paths;
use crate::base::wide::Wide;
use crate::bounds::completion;
use crate::model::Model;

/// Arc visits allowed for iterating on cycles, before a looser bound is accepted.
const WORK: usize = 1 << 27;
/// The most entries spent on the approach to a maximum length.
const MOST_CLOSING_ENTRIES: usize = 1 << 21;
/// In `order`: the last state of its component.
const LAST: u32 = 1 << 31;

#[inline]
fn larger(a: Wide, b: Wide) -> Wide {
    Paths::Best.join(a, b)
}

/// The bound on the strings from `state` that have a symbol, given the bounds `after` it.
fn onward(model: &Model<'_>, paths: Paths, state: usize, after: &[Wide]) -> Wide {
    completion::after_one_symbol(model, paths, state, |target| after[target])
}

pub(super) struct CompletionBounds<'a> {
    states: usize,
    min_length: usize,
    max_length: usize,
    /// With no length limit.
    free: &'a mut [Wide],
    /// By position, below the minimum length.
    opening: &'a mut [Wide],
    /// By the number of symbols still allowed, while that is small.
    closing: &'a mut [Wide],
    /// The reachable states by component, each component after those it leads to.
    order: &'a mut [u32],
    reachable: usize,
    components: Components<'a>,
}

impl<'a> CompletionBounds<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, options: &Options) -> Self {
        let goal = options.goal();
        // A best path with no minimum length repeats no state, so more rows would add little.
        let useful = states
            .saturating_add(1)
            .min(MOST_CLOSING_ENTRIES / states.max(1));
        let span = goal.max_length.saturating_sub(goal.min_length);
        let closing = options.max_length.map_or(0, |_| span.min(useful) + 1);
        CompletionBounds {
            states,
            min_length: goal.min_length,
            max_length: goal.max_length,
            free: arena.take_dirty(states),
            opening: arena.take_dirty(goal.min_length.saturating_mul(states)),
            closing: arena.take_dirty(closing.saturating_mul(states)),
            order: arena.take_dirty(states),
            reachable: 0,
            components: Components::new(arena, states),
        }
    }

    /// A number shared by the lengths that are allowed the same endings.
    pub(super) fn class(&self, length: usize) -> usize {
        if self.max_length == usize::MAX {
            length.min(self.min_length)
        } else {
            length
        }
    }

    /// The bounds once `length` symbols have been read, which must be allowed.
    #[inline]
    pub(super) fn row(&self, length: usize) -> &[Wide] {
        let (table, row) = match length < self.min_length {
            true => (&*self.opening, length),
            false => (&*self.closing, self.max_length - length),
        };
        let start = row.saturating_mul(self.states);
        table
            .get(start..start.saturating_add(self.states))
            .unwrap_or(self.free)
    }

    pub(super) fn fill(&mut self, model: &Model<'_>, paths: Paths) {
        let states = self.states;
        if self.closing.len() / states <= self.max_length - self.min_length {
            self.fill_free(model, paths);
        }
        for start in (0..self.closing.len()).step_by(states) {
            let (before, row) = self.closing.split_at_mut(start);
            for (state, bound) in row[..states].iter_mut().enumerate() {
                *bound = model.finals[state].into();
                if let Some(after) = start.checked_sub(states) {
                    *bound = larger(*bound, onward(model, paths, state, &before[after..]));
                }
            }
        }
        for length in (0..self.min_length).rev() {
            for state in 0..states {
                self.opening[length * states + state] =
                    onward(model, paths, state, self.row(length + 1));
            }
        }
    }

    fn fill_free(&mut self, model: &Model<'_>, paths: Paths) {
        if model.is_endless() {
            return self.free.fill(Wide::ONE);
        }
        self.order_states(model);
        self.free.fill(Wide::ZERO);
        let sweeps = (WORK / (model.arc_count() + 1)).clamp(64, 10_000);
        for members in self.order[..self.reachable].split_inclusive(|&m| m & LAST != 0) {
            let members = members.iter().map(|&member| (member & !LAST) as usize);
            let sweep = |bounds: &mut [Wide], _| {
                members.clone().fold(false, |moved, state| {
                    let bound = larger(
                        model.finals[state].into(),
                        onward(model, paths, state, bounds),
                    );
                    moved | (core::mem::replace(&mut bounds[state], bound) != bound)
                })
            };
            let raise =
                |bounds: &mut [Wide]| members.clone().for_each(|state| bounds[state] = Wide::ONE);
            completion::converge(self.free, sweeps, sweep, raise);
        }
    }

    /// A second call changes nothing, as no component is visited twice.
    fn order_states(&mut self, model: &Model<'_>) {
        let edges = |state: usize| &model.targets[model.arc_range(state)];
        for root in (0..self.states).filter(|&state| model.initial[state] > 0.0) {
            let Ok(()) =
                self.components
                    .search::<core::convert::Infallible>(root, edges, |members| {
                        for &member in members.iter().rev() {
                            self.order[self.reachable] = member;
                            self.reachable += 1;
                        }
                        self.order[self.reachable - 1] |= LAST;
                        Ok(())
                    });
        }
    }
}
