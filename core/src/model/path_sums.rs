//! Sums over the paths of a weighted graph that is not yet a model, for readers that push weights.

use core::f64::consts::LN_2;

use super::{MAX_ARCS, MAX_STATES};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::solver::{Solver, Sparse};
use crate::base::wide::Wide;

/// No finite log may be further from 0, so that exponents cannot overflow.
pub const MAX_LOG: f64 = 1e6;

/// Arcs in order of their source. A state's weights may sum to anything.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'g> {
    /// Where each state's arcs start, and then the number of arcs.
    pub first_arc: &'g [u32],
    /// The state that each arc enters.
    pub targets: &'g [u32],
    /// Finite, and 0 or more.
    pub weights: &'g [f64],
}

impl Graph<'_> {
    fn states(&self) -> usize {
        self.first_arc.len().saturating_sub(1)
    }

    fn layout<'a>(&self, arena: &mut Arena<'a>) -> (Solver<'a>, &'a mut [Wide]) {
        let solver = Solver::new(arena, self.states(), self.targets.len());
        (solver, arena.take_dirty(self.states()))
    }

    fn is_valid(&self) -> bool {
        let (states, arcs) = (self.states(), self.targets.len());
        states <= MAX_STATES + 1
            && arcs <= MAX_ARCS
            && self.first_arc.is_sorted()
            && self.first_arc.last() == Some(&(arcs as u32))
            && self.weights.len() == arcs
            && self.targets.iter().all(|&to| (to as usize) < states)
            && (self.weights.iter()).all(|weight| (0.0..f64::INFINITY).contains(weight))
    }

    /// The memory that [`Graph::sum_paths`] needs.
    pub fn size(&self) -> usize {
        Arena::measure(|arena| self.layout(arena))
    }

    /// Replaces the log of each state's final weight by the log of the sum over all paths from that
    /// state to a stop. `NoConvergence` if a sum is infinite.
    pub fn sum_paths(&self, logs: &mut [f64], memory: &mut [u8]) -> Result<()> {
        let is_log = |&log: &f64| log.abs() <= MAX_LOG || log == f64::NEG_INFINITY;
        if !self.is_valid() || logs.len() != self.states() || !logs.iter().all(is_log) {
            return Err(Error::argument(
                c"the arcs or final weights are out of range",
            ));
        }
        let mut arena = Arena::new(memory);
        let (mut solver, sums) = self.layout(&mut arena);
        arena.check()?;
        for (sum, &log) in sums.iter_mut().zip(&*logs) {
            let exponent = libm::trunc(log.max(-MAX_LOG) / LN_2);
            *sum = Wide::scaled(libm::exp(log - exponent * LN_2), exponent as i64);
        }
        let matrix = Sparse {
            first: self.first_arc,
            columns: self.targets,
            weights: self.weights,
        };
        solver.solve_wide(matrix, sums)?;
        for (log, sum) in logs.iter_mut().zip(&*sums) {
            *log = sum.ln();
        }
        Ok(())
    }
}
