//! Weighted automata whose weights need not be probabilities: the form that constructions work in.

use core::convert::Infallible;
use core::ops::Range;

use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::solver::Sparse;
use crate::model::{MAX_ARCS, MAX_STATES, Model, NO_STATE};

/// Rounds a weight that underflowed up to the least `f64`, so that its strings stay possible.
pub(crate) fn keep_positive(weight: f64) -> f64 {
    weight.max(f64::from_bits(1))
}

/// The size of a graph, or a bound on it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub(crate) states: usize,
    pub(crate) arcs: usize,
}

impl Shape {
    pub(crate) fn of(model: &Model<'_>) -> Self {
        Shape {
            states: model.states(),
            arcs: model.arc_count(),
        }
    }

    /// The most that a model can have of a shape this large.
    pub(crate) fn within_limits(self) -> Self {
        Shape {
            states: self.states.min(MAX_STATES),
            arcs: self.arcs.min(MAX_ARCS),
        }
    }
}

/// A string's weight is the sum over its paths, as in a model. Arcs have positive weights.
#[derive(Clone, Copy)]
pub(crate) struct Graph<'a> {
    pub(crate) initial: &'a [f64],
    pub(crate) finals: &'a [f64],
    /// One an entry of `matrix`.
    pub(crate) symbols: &'a [u8],
    pub(crate) matrix: Sparse<'a>,
}

impl<'a> Graph<'a> {
    pub(crate) fn of(model: &Model<'a>) -> Self {
        Graph {
            initial: model.initial,
            finals: model.finals,
            symbols: model.symbols,
            matrix: model.matrix(),
        }
    }

    pub(crate) fn states(&self) -> usize {
        self.initial.len()
    }

    pub(crate) fn starts(&self) -> impl Iterator<Item = usize> + use<'a> {
        let initial = self.initial;
        (0..initial.len()).filter(move |&state| initial[state] > 0.0)
    }

    pub(crate) fn row(&self, state: usize) -> Range<usize> {
        self.matrix.first[state] as usize..self.matrix.first[state + 1] as usize
    }

    pub(crate) fn targets(&self, state: usize) -> &'a [u32] {
        &self.matrix.columns[self.row(state)]
    }

    /// The symbol, target and weight of each arc that leaves `state`.
    pub(crate) fn arcs(&self, state: usize) -> impl Iterator<Item = (u8, usize, f64)> + use<'a> {
        let (symbols, matrix) = (self.symbols, self.matrix);
        let arcs = self.row(state);
        arcs.map(move |arc| {
            (
                symbols[arc],
                matrix.columns[arc] as usize,
                matrix.weights[arc],
            )
        })
    }
}

/// What a state must be able to do to be worth keeping.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Stop,
    RunForever,
}

/// Finds the states that can be reached and can reach a goal.
pub(crate) struct Trimmer<'a> {
    components: Components<'a>,
    numbers: &'a mut [u32],
}

impl<'a> Trimmer<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Trimmer {
            components: Components::new(arena, states),
            numbers: arena.take_dirty(states),
        }
    }

    /// Numbers those states in order, and gives the rest `NO_STATE`.
    pub(crate) fn run(mut self, graph: &Graph<'_>, goal: Goal) -> &'a mut [u32] {
        let numbers = self.numbers;
        numbers.fill(NO_STATE);
        let mut visit = |members: &[u32]| {
            let useful = members.iter().any(|&member| {
                let targets = graph.targets(member as usize);
                let at_goal = match goal {
                    Goal::Stop => graph.finals[member as usize] > 0.0,
                    Goal::RunForever => members.len() > 1 || targets.contains(&member),
                };
                at_goal || targets.iter().any(|&t| numbers[t as usize] != NO_STATE)
            });
            if useful {
                members.iter().for_each(|&m| numbers[m as usize] = 0);
            }
            Ok::<(), Infallible>(())
        };
        for root in graph.starts() {
            let Ok(()) = self
                .components
                .search(root, |s| graph.targets(s), &mut visit);
        }
        let kept = numbers.iter_mut().filter(|number| **number != NO_STATE);
        kept.zip(0..).for_each(|(number, next)| *number = next);
        numbers
    }
}
