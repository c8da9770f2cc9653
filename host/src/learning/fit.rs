//! Re-estimating a model's weights.

use kmps_core::learn::{self, FitOptions, Hmm, Iteration};
use kmps_core::score::Scorer;
use kmps_core::{Error, Model, Status};
use log::warn;

use super::{Data, Resources};
use crate::failure::{Failure, Result};
use crate::memory::{Store, allocate};

/// A model with new weights.
#[derive(Debug)]
#[non_exhaustive]
pub struct Fit<'s> {
    /// It has the old model's states and arcs.
    pub model: Model<'s>,
    /// The scores that each iteration began with.
    pub history: Vec<Iteration>,
    /// The states that no record passes through, which keep their weights.
    pub unvisited: Vec<usize>,
}

/// Whether `model` was learned or read as an HMM, so that [`FitOptions::hmm`] suits it.
pub fn is_hmm(model: &Model<'_>) -> bool {
    let size = Hmm::is_claimed_by(model).then(|| Hmm::size(model).ok());
    let memory = size.flatten().and_then(|size| allocate(size).ok());
    memory.is_some_and(|mut memory| Hmm::new(model, &mut memory).is_ok())
}

/// Fits `model` to `data`, which are its codes. Warns of states that are never visited.
pub fn fit<'s>(
    model: &Model<'_>,
    data: &Data,
    options: &FitOptions,
    resources: &Resources,
    store: &'s Store,
    progress: &mut dyn FnMut(&Iteration),
) -> Result<Fit<'s>> {
    let explain = |error| explain(error, model, data);
    let sample = data.sample()?;
    let size = learn::fit_size(model, &sample, options).map_err(explain)?;
    let (mut scratch, mut history) = (resources.scratch(size)?, Vec::new());
    let mut note = |iteration: &Iteration| {
        history.push(*iteration);
        progress(iteration);
    };
    let pool = resources.pool();
    let fitted = learn::fit_on_threads(model, &sample, options, &mut scratch, &pool, &mut note);
    let fitted = fitted.map_err(explain)?;
    let states = 0..model.states();
    let unvisited: Vec<_> = states
        .filter(|&state| fitted.visits()[state] == 0.0)
        .collect();
    warn_of_unvisited(model, &unvisited);
    Ok(Fit {
        model: fitted.model(store.keep(fitted.model_size())?)?,
        history,
        unvisited,
    })
}

fn explain(error: Error, model: &Model<'_>, data: &Data) -> Failure {
    match (error.status(), error.value()) {
        (Status::InvalidData, Some(record)) => {
            let cause = why_impossible(model, data.record(record as usize));
            let way_out = "fitting adds no arcs, so leave the record out or extend the model";
            let failure = Failure::data(format!("the model rules it out: {cause}; {way_out}"));
            data.blame(failure.at(data.place(record as usize)))
        }
        (Status::InvalidData, None) => data.blame(error),
        _ => error.into(),
    }
}

fn why_impossible(model: &Model<'_>, codes: &[u8]) -> String {
    let alphabet = model.alphabet();
    if let Some(place) = codes
        .iter()
        .position(|&code| alphabet.symbol(code).is_none())
    {
        return format!("symbol {} is not in the alphabet", place + 1);
    }
    let mut memory = vec![0; Scorer::size(model)];
    let Ok(mut scorer) = Scorer::new(model, &mut memory) else {
        return "its probability is 0".to_owned();
    };
    if scorer.score(codes).is_finite() {
        return "its only paths trail others by more than a factor of 1e250".to_owned();
    }
    let mut has_path = |length: usize| {
        scorer.score(&codes[..length]);
        (0..model.states()).any(|state| scorer.log_forward(state).is_finite())
    };
    // The longest prefix with a path is at least `low`, and below `high`.
    let (mut low, mut high) = (0, codes.len() + 1);
    while high - low > 1 {
        let middle = low.midpoint(high);
        *(if has_path(middle) {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    match low == codes.len() {
        true => "no path stops at its end".to_owned(),
        false => format!("no path emits symbol {}", low + 1),
    }
}

fn warn_of_unvisited(model: &Model<'_>, states: &[usize]) {
    /// More names would bury the message.
    const NAMED: usize = 5;
    let name = |&state: &usize| match model.state_name(state) {
        Some(name) => String::from_utf8_lossy(name).into_owned(),
        None => state.to_string(),
    };
    let names = states
        .iter()
        .take(NAMED)
        .map(name)
        .collect::<Vec<_>>()
        .join(", ");
    match states.len() {
        0 => {}
        1 => warn!("state {names} is never visited, and keeps its weights"),
        2..=NAMED => warn!("states {names} are never visited, and keep their weights"),
        count => warn!("{count} states are never visited, and keep their weights: {names}, ..."),
    }
}
