//! The mass of a model's strings, and the mean and variance of their length, by sparse solves.

use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::solver::Solver;
use crate::base::wide::Wide;
use crate::model::Model;

pub(super) struct Moments<'a> {
    solver: Solver<'a>,
    /// By state: the mean length of the rest of a string that finishes.
    means: &'a mut [f64],
    sums: &'a mut [Wide],
}

/// `initial . values`.
pub(super) fn from_start(model: &Model<'_>, values: &[Wide]) -> Wide {
    let terms = values.iter().zip(model.initial);
    terms.fold(Wide::ZERO, |sum, (&value, &weight)| sum + value * weight)
}

fn ratio(part: Wide, whole: Wide) -> f64 {
    if whole.is_zero() {
        0.0
    } else {
        (part / whole).over_power_of_two(0)
    }
}

impl<'a> Moments<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'_>) -> Self {
        Moments {
            solver: Solver::new(arena, model.states(), model.arc_count()),
            means: arena.take_dirty(model.states()),
            sums: arena.take_dirty(model.states()),
        }
    }

    /// Turns `masses` from the final weights into the mass that can finish from each state, unless
    /// they are `known`. Gives the mean and the variance, over the strings that finish.
    pub(super) fn solve(
        mut self,
        model: &Model<'_>,
        masses: &mut [Wide],
        known: bool,
    ) -> Result<(f64, f64)> {
        if !known {
            self.solver.solve_wide(model.matrix(), masses)?;
        }
        let mass = from_start(model, masses);
        let over_arcs = |state: usize, factor: &dyn Fn(usize) -> f64| {
            model.arcs(state).fold(Wide::ZERO, |sum, arc| {
                sum + masses[arc.target] * arc.weight * factor(arc.target)
            })
        };

        for (state, sum) in self.sums.iter_mut().enumerate() {
            *sum = over_arcs(state, &|_| 1.0);
        }
        self.solver.solve_wide(model.matrix(), self.sums)?;
        let mean = ratio(from_start(model, self.sums), mass);
        for (state, mean) in self.means.iter_mut().enumerate() {
            *mean = ratio(self.sums[state], masses[state]);
        }

        // The law of total variance adds squares, where `E[n^2] - mean^2` would cancel.
        let (means, square) = (&*self.means, |gap: f64| gap * gap);
        for (state, sum) in self.sums.iter_mut().enumerate() {
            let stopping = Wide::from(model.finals[state]) * square(means[state]);
            *sum =
                stopping + over_arcs(state, &|target| square(1.0 + means[target] - means[state]));
        }
        self.solver.solve_wide(model.matrix(), self.sums)?;
        for (state, sum) in self.sums.iter_mut().enumerate() {
            *sum += masses[state] * square(means[state] - mean);
        }
        Ok((mean, ratio(from_start(model, self.sums), mass)))
    }
}
