//! The mass of a state, which is the total weight of the strings that it can finish with, and
//! weight pushing.
//!
//! Masses solve `m = finals + A m`. Along a chain of a thousand states they leave the range of
//! `f64`, so they are [`Wide`] numbers.

use super::graph::{Graph, Shape, keep_positive};
use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::error::{Error, Result, Status};
use crate::base::solver::{Solver, Sparse};
use crate::base::wide::Wide;

/// The failure that is certain to mean an infinite mass.
pub(crate) const INFINITE: Error = Error::new(
    Status::NoConvergence,
    c"the sum over all strings is infinite: a loop has probability 1",
);

#[derive(Clone, Copy)]
pub(crate) struct Masses<'a> {
    pub(crate) of_state: &'a [Wide],
    /// The weight of all strings together.
    pub(crate) total: Wide,
}

/// The working memory for finding [`Masses`].
pub(crate) struct Weigher<'a> {
    masses: &'a mut [Wide],
    solver: Solver<'a>,
    components: Components<'a>,
    /// 1 for the members of the component being examined.
    inside: &'a mut [u8],
}

impl<'a> Weigher<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, Shape { states, arcs }: Shape) -> Self {
        Weigher {
            masses: arena.take_dirty(states),
            solver: Solver::new(arena, states, arcs),
            components: Components::new(arena, states),
            inside: arena.take(states),
        }
    }

    pub(crate) fn run(mut self, graph: &Graph<'_>) -> Result<Masses<'a>> {
        for (mass, &stop) in self.masses.iter_mut().zip(graph.finals) {
            *mass = stop.into();
        }
        self.refuse_certain_loops(graph)?;
        self.solver.solve_wide(graph.matrix, self.masses)?;
        let shares = graph
            .starts()
            .map(|state| self.masses[state] * graph.initial[state]);
        Ok(Masses {
            total: shares.fold(Wide::ZERO, |sum, share| sum + share),
            of_state: self.masses,
        })
    }

    /// Fails if some component keeps all of its weight, and can also stop. The solver cannot tell
    /// that from a system too hard for it, and rounding may hide it from the solver altogether.
    fn refuse_certain_loops(&mut self, graph: &Graph<'_>) -> Result<()> {
        let mut visit = |members: &[u32]| {
            let states = || members.iter().map(|&member| member as usize);
            states().for_each(|state| self.inside[state] = 1);
            let keeps_all = states().all(|state| {
                let staying = graph.arcs(state).filter(|arc| self.inside[arc.1] == 1);
                staying.map(|arc| arc.2).sum::<f64>() >= 1.0 - 2.0 * f64::EPSILON
            });
            states().for_each(|state| self.inside[state] = 0);
            match keeps_all && states().any(|state| graph.finals[state] > 0.0) {
                true => Err(INFINITE),
                false => Ok(()),
            }
        };
        let mut roots = graph.starts();
        roots.try_for_each(|root| {
            self.components
                .search(root, |s| graph.targets(s), &mut visit)
        })
    }
}

/// The memory for a graph's weights after pushing.
pub(crate) struct Pusher<'a> {
    initial: &'a mut [f64],
    finals: &'a mut [f64],
    weights: &'a mut [f64],
}

impl<'a> Pusher<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, shape: Shape) -> Self {
        Pusher {
            initial: arena.take_dirty(shape.states),
            finals: arena.take_dirty(shape.states),
            weights: arena.take_dirty(shape.arcs),
        }
    }

    /// Moves weight towards the start until each state's sums to 1, and divides every string's
    /// weight by `divisor`. Weights at states with no mass mean nothing afterwards: trim those.
    pub(crate) fn run(self, graph: &Graph<'a>, masses: &[Wide], divisor: Wide) -> Graph<'a> {
        let share = |part: Wide, whole: Wide| match part.is_zero() || whole.is_zero() {
            true => 0.0,
            false => keep_positive((part / whole).over_power_of_two(0)),
        };
        for (state, &mass) in masses.iter().enumerate() {
            self.initial[state] = share(mass * graph.initial[state], divisor);
            self.finals[state] = share(graph.finals[state].into(), mass);
            for (arc, (_, target, weight)) in graph.row(state).zip(graph.arcs(state)) {
                self.weights[arc] = share(masses[target] * weight, mass);
            }
        }
        Graph {
            initial: self.initial,
            finals: self.finals,
            symbols: graph.symbols,
            matrix: Sparse {
                weights: self.weights,
                ..graph.matrix
            },
        }
    }
}
