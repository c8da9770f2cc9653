//! How much probability is still to come from each state.

use super::Model;
use crate::base::error::Result;
use crate::base::solver::Solver;
use crate::base::wide::Wide;

/// For each state, the probability of ever stopping once there: below 1 where mass is lost. In an
/// endless model it is 1, since there a string's probability is already that of a prefix.
pub(crate) fn stop_masses(
    model: &Model<'_>,
    solver: &mut Solver<'_>,
    masses: &mut [Wide],
) -> Result<()> {
    for (mass, &stop) in masses.iter_mut().zip(model.finals) {
        *mass = stop.into();
    }
    if model.endless {
        return Ok(());
    }
    solver.solve_wide(model.matrix(), masses)
}
