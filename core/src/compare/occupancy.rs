//! How much time a Markov chain spends in each state.
//!
//! A chain that never stops ends up in one of its closed classes, and its share of time in a state
//! is that state's visits between two returns to any one state of the class, the *root*. Cutting
//! the arcs that leave the roots makes both questions ordinary linear systems, whatever the period.

use core::convert::Infallible;

use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::error::Result;
use crate::base::solver::{Solver, Sparse};
use crate::combine::graph::{Graph, Shape};
use crate::model::NO_STATE;

/// Steps taken to find busy states for roots. A rare root would make its system ill-conditioned.
const WARM_UP_STEPS: usize = 32;

pub(super) struct Occupancy<'a> {
    solver: Solver<'a>,
    transposed: &'a mut [u8],
    visits: &'a mut [f64],
    components: Components<'a>,
    /// The root of each state's closed class, or `NO_STATE`.
    roots: &'a mut [u32],
    /// At a root: the probability of ending up in its class, and the mean time between returns.
    arrivals: &'a mut [f64],
    periods: &'a mut [f64],
    cut_weights: &'a mut [f64],
}

impl<'a> Occupancy<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, Shape { states, arcs }: Shape) -> Self {
        Occupancy {
            solver: Solver::new(arena, states, arcs),
            transposed: arena
                .take_dirty(Arena::measure(|arena| Sparse::reserve(arena, states, arcs))),
            visits: arena.take(states),
            components: Components::new(arena, states),
            roots: arena.take_dirty(states),
            arrivals: arena.take_dirty(states),
            periods: arena.take(states),
            cut_weights: arena.take_dirty(arcs),
        }
    }

    /// For a graph in which every state can stop.
    pub(super) fn expected_visits(mut self, graph: &Graph<'_>) -> Result<&'a [f64]> {
        self.visits.copy_from_slice(graph.initial);
        let incoming = graph.matrix.transposed(&mut Arena::new(self.transposed))?;
        self.solver.solve(incoming, self.visits)?;
        Ok(self.visits)
    }

    /// For a graph in which each state's arcs sum to 1, up to rounding.
    pub(super) fn long_run_shares(mut self, graph: &Graph<'_>) -> Result<&'a [f64]> {
        self.warm_up(graph);
        let classes = self.choose_roots(graph);
        self.visits.fill(0.0);
        for state in 0..graph.states() {
            let sum: f64 = graph.arcs(state).map(|arc| arc.2).sum();
            for (arc, (_, target, weight)) in graph.row(state).zip(graph.arcs(state)) {
                self.cut_weights[arc] = weight / sum;
                if self.roots[state] == state as u32 {
                    self.visits[target] += core::mem::take(&mut self.cut_weights[arc]);
                }
            }
        }
        let cut = Sparse {
            weights: self.cut_weights,
            ..graph.matrix
        };
        let incoming = cut.transposed(&mut Arena::new(self.transposed))?;
        self.solver.solve(incoming, self.visits)?;
        if classes == 1 {
            self.arrivals.fill(1.0);
        } else {
            self.arrivals.copy_from_slice(graph.initial);
            self.solver.solve(incoming, self.arrivals)?;
        }

        for (&root, visits) in self.roots.iter().zip(&*self.visits) {
            if let Some(period) = self.periods.get_mut(root as usize) {
                *period += visits;
            }
        }
        for (&root, visits) in self.roots.iter().zip(&mut *self.visits) {
            let root = root as usize;
            *visits *= self
                .periods
                .get(root)
                .map_or(0.0, |period| self.arrivals[root] / period);
        }
        Ok(self.visits)
    }

    /// Leaves a rough guess at the shares in `visits`. Half of the weight stays put at each step,
    /// so that periods do not matter.
    fn warm_up(&mut self, graph: &Graph<'_>) {
        self.visits.fill(1.0);
        for _ in 0..WARM_UP_STEPS {
            self.arrivals.copy_from_slice(self.visits);
            for (state, before) in self.arrivals.iter().enumerate() {
                for (_, target, weight) in graph.arcs(state) {
                    self.visits[target] += before * weight;
                }
            }
        }
    }

    /// Returns the number of closed classes.
    fn choose_roots(&mut self, graph: &Graph<'_>) -> usize {
        let mut classes = 0;
        self.roots.fill(NO_STATE);
        let mut visit = |members: &[u32]| {
            let busier = |a: u32, b: u32| self.visits[b as usize] > self.visits[a as usize];
            let root = members
                .iter()
                .fold(members[0], |a, &b| if busier(a, b) { b } else { a });
            members.iter().for_each(|&m| self.roots[m as usize] = root);
            let mut targets = members.iter().flat_map(|&m| graph.targets(m as usize));
            if targets.all(|&target| self.roots[target as usize] == root) {
                classes += 1;
            } else {
                members
                    .iter()
                    .for_each(|&m| self.roots[m as usize] = NO_STATE);
            }
            Ok::<(), Infallible>(())
        };
        for start in graph.starts() {
            let Ok(()) = self
                .components
                .search(start, |s| graph.targets(s), &mut visit);
        }
        classes
    }
}
