//! What the readers share: running the core's builder, and reporting on its model by name.

use kmps_core::model::{Builder, Plan};
use kmps_core::{Error, Model};

use super::ModelReader;
use crate::failure::{Failure, Result};
use crate::memory::Store;
use crate::model_file::{ModelFile, quote, rounded};
use log::warn;

pub(super) const TOO_MANY_STATES: &str = "a model has at most 16,777,216 states";
pub(super) const TOO_MANY_ARCS: &str = "a model has at most 33,554,432 arcs";

/// How far from 1 a sum may be and still count as 1, as in the core.
pub(super) const TOLERANCE: f64 = 1e-6;

/// A file to be read.
pub(super) struct Job<'j, 'm> {
    pub(super) reader: &'j ModelReader,
    pub(super) file: &'j ModelFile,
    pub(super) store: &'m Store,
}

impl<'m> Job<'_, 'm> {
    /// The model whose weights `fill` adds. It is given a way to explain the builder's errors, in
    /// which `name` names the states, and runs again if removing epsilon arcs needs more memory.
    pub(super) fn build(
        &self,
        mut plan: Plan<'_>,
        name: &dyn Fn(usize) -> Vec<u8>,
        mut fill: impl FnMut(&mut Builder<'m>, &dyn Fn(Error) -> Failure) -> Result<()>,
    ) -> Result<Model<'m>> {
        let explain = |error: Error| {
            let state = error.state().filter(|&state| state < plan.states);
            self.file
                .explain_at(error, state.map(|state| quote(&name(state))))
        };
        plan.check().map_err(explain)?;
        plan.normalize = self.reader.normalize;
        let first = plan.size().min(plan.least_size().saturating_mul(3));
        let built = self.store.build(first, |memory| {
            let mut builder = Builder::new(&plan, memory)?;
            match fill(&mut builder, &explain) {
                Ok(()) => builder.finish().map(Ok),
                Err(failure) => Ok(Err(failure)),
            }
        });
        built
            .map_err(|failure| failure.at(&self.file.name))?
            .map_err(explain)?
    }
}

/// Names the distribution that falls shortest. A file whose numbers are rounded may fall short by
/// `rounding` with no warning. `way_out` is what makes a short distribution whole, if anything does.
pub(super) fn warn_of_lost_mass(
    file: &ModelFile,
    model: &Model<'_>,
    rounding: f64,
    way_out: Option<&str>,
) {
    if !model.loses_mass() {
        return;
    }
    let initial: f64 = (0..model.states()).map(|s| model.initial_weight(s)).sum();
    let sum = |s| model.arcs(s).map(|arc| arc.weight).sum::<f64>() + model.final_weight(s);
    let sums = reachable(model).into_iter().map(|s| (Some(s), sum(s)));
    let shorter = |a: (_, f64), b: (_, f64)| if b.1 < a.1 { b } else { a };
    let (state, least) = sums.fold((None, initial), shorter);
    let name = |s: usize| quote(model.state_name(s).unwrap_or(s.to_string().as_bytes()));
    let place = state.map(|state| format!("the weights of state {}", name(state)));
    let place = place.as_deref().unwrap_or("the initial weights");
    let cause = if least >= 1.0 - TOLERANCE {
        "some states can never stop".to_owned()
    } else if least >= 1.0 - rounding {
        return;
    } else if least == 0.0 {
        format!("{place} are all 0, so no string leaves it or ends there")
    } else {
        let way_out = way_out.map(|way_out| format!("; {way_out}"));
        let (sum, way_out) = (rounded(least, 9), way_out.unwrap_or_default());
        format!("{place} sum to {sum}{way_out}")
    };
    warn!("{}: the model loses mass: {cause}", file.name);
}

/// The states that some prefix reaches, in order.
fn reachable(model: &Model<'_>) -> Vec<usize> {
    let states = 0..model.states();
    let mut seen: Vec<_> = states
        .clone()
        .map(|s| model.initial_weight(s) > 0.0)
        .collect();
    let mut waiting: Vec<_> = states.clone().filter(|&state| seen[state]).collect();
    while let Some(state) = waiting.pop() {
        let targets = model.arcs(state).map(|arc| arc.target);
        waiting.extend(targets.filter(|&to| !std::mem::replace(&mut seen[to], true)));
    }
    states.filter(|&state| seen[state]).collect()
}
