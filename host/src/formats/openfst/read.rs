//! Building the model: with the file's own weights if each state's are probabilities, and otherwise
//! with pushed ones.

use kmps_core::Model;
use log::warn;

use super::WeightKind;
use super::acceptor::{Acceptor, Weight};
use super::push::Potentials;
use crate::failure::{Failure, Result};
use crate::formats::build::{Job, TOLERANCE};
use crate::model_file::{quote, rounded};

/// How far from 1 the sum over all strings may be, and count as 1. OpenFst's weights are 32-bit
/// floats, and their errors add up along a path.
const TOTAL_ROUNDING: f64 = 1e-4;

/// Scaling a state whose weights sum to within this of 1 only undoes rounding.
const STATE_ROUNDING: f64 = 1e-2;

pub(in crate::formats) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    let mut acceptor = Acceptor::new(job)?;
    let (stops, options) = (acceptor.stops()?, &job.reader.openfst);
    let mut sums = Sums::default();
    let as_written = build(&acceptor, &stops, None, &mut sums);
    let most = sums.extreme(f64::max).1;
    let are_probabilities = match job.reader.normalize {
        true => most <= 1.0 + STATE_ROUNDING,
        false => most <= 1.0 + TOLERANCE || as_written.is_ok(),
    };
    let is_usable = are_probabilities && !options.remove_total_weight;
    if is_usable || sums.are_endless {
        if as_written.as_ref().is_ok_and(Model::loses_mass)
            && let Some(advice) = other_weights(&mut acceptor)
        {
            warn!("{}: {advice}", job.file.name);
        }
        return as_written;
    }

    let potentials = Potentials::of(&acceptor, &stops)?;
    let log_total = potentials.as_ref().map_or(f64::INFINITY, |p| p.log_total);
    let is_one = log_total.abs() <= TOTAL_ROUNDING;
    match potentials {
        _ if log_total == f64::NEG_INFINITY && !job.reader.normalize => {
            Err(job.file.fault("no path leads to a final state"))
        }
        Some(mut potentials)
            if is_one || (log_total.is_finite() && options.remove_total_weight) =>
        {
            potentials.removes_total =
                log_total > 0.0 || job.reader.normalize || options.remove_total_weight;
            build(&acceptor, &stops, Some(&potentials), &mut sums)
        }
        _ if job.reader.normalize => {
            if log_total.is_finite() {
                warn!(
                    "{}: --normalize scales each state's weights, which may change the ratios \
                     between strings; --remove-total-weight keeps them",
                    job.file.name
                );
            }
            as_written
        }
        Some(potentials) if log_total < 0.0 => {
            build(&acceptor, &stops, Some(&potentials), &mut sums)
        }
        _ => Err(excess(&mut acceptor, &sums, log_total)),
    }
}

/// The sum of each state's weights, and last that of the initial ones.
#[derive(Default)]
struct Sums {
    sums: Vec<f64>,
    are_endless: bool,
}

impl Sums {
    fn new(stops: &[f64], are_endless: bool) -> Self {
        let stop = |log: &f64| if are_endless { 0.0 } else { log.exp() };
        let sums = stops.iter().map(stop).chain([0.0]).collect();
        Sums { sums, are_endless }
    }

    fn add(&mut self, from: Option<usize>, log: f64) {
        let place = from.unwrap_or(self.sums.len() - 1);
        self.sums[place] += log.exp();
    }

    /// The sum that `pick` prefers to all others, and its state; `None` for the initial weights.
    fn extreme(&self, pick: fn(f64, f64) -> f64) -> (Option<usize>, f64) {
        let sum = self.sums.iter().copied().reduce(pick).unwrap_or(1.0);
        let place = self.sums.iter().position(|&other| other == sum);
        (place.filter(|place| place + 1 < self.sums.len()), sum)
    }
}

/// Also fills `sums`, with the weights as they are written.
fn build<'m>(
    acceptor: &Acceptor<'_, 'm>,
    stops: &[f64],
    potentials: Option<&Potentials>,
    sums: &mut Sums,
) -> Result<Model<'m>> {
    let Acceptor { job, ids, .. } = acceptor;
    let plan = acceptor.plan(stops);
    job.build(plan, &|state| ids.name(state), |builder, explain| {
        *sums = Sums::new(stops, plan.endless);
        ids.add_names(builder).map_err(explain)?;
        for arc in acceptor.arcs() {
            let arc = arc?;
            sums.add(arc.from, arc.weight.log);
            let log = potentials.map_or(arc.weight.log, |potentials| potentials.arc(&arc));
            let weight = Weight { log, ..arc.weight }.probability(job.reader)?;
            let added = match (arc.from, arc.symbol) {
                (None, _) => builder.initial(arc.to, weight),
                (Some(from), Some(symbol)) => builder.arc(from, symbol, arc.to, weight),
                (Some(from), None) => builder.epsilon(from, arc.to, weight),
            };
            added.map_err(explain)?;
        }
        for (state, &log) in stops.iter().enumerate().filter(|_| !plan.endless) {
            let log = potentials.map_or(log, |potentials| potentials.stop(state, log));
            let weight = acceptor.stop_probability(state, log)?;
            builder.stop(state, weight).map_err(explain)?;
        }
        Ok(())
    })
}

/// If the weights, which are no distributions as costs, are so when read in another way, says which.
fn other_weights(acceptor: &mut Acceptor<'_, '_>) -> Option<&'static str> {
    const READINGS: [(WeightKind, &str); 2] = [
        (
            WeightKind::Probabilities,
            "weights are read as negative logs, but these sum to 1 as probabilities; \
             use --weights-as probabilities or --weights-as costs",
        ),
        (
            WeightKind::Scores,
            "weights are read as negative logs, but these sum to 1 as logs; \
             use --weights-as scores or --weights-as costs",
        ),
    ];
    let mut sum_to_one = |kind| {
        let usual = std::mem::replace(&mut acceptor.weights, kind);
        let sums = acceptor.stops().and_then(|stops| {
            let mut sums = Sums::new(&stops, false);
            for arc in acceptor.arcs() {
                arc.map(|arc| sums.add(arc.from, arc.weight.log))?;
            }
            Ok(sums)
        });
        acceptor.weights = usual;
        let is_one = |sums: &Sums, pick| (sums.extreme(pick).1 - 1.0).abs() <= STATE_ROUNDING;
        acceptor.job.reader.openfst.weights.is_none()
            && sums.is_ok_and(|sums| is_one(&sums, f64::min) && is_one(&sums, f64::max))
    };
    let reading = READINGS.into_iter().find(|&(kind, _)| sum_to_one(kind));
    reading.map(|(_, advice)| advice)
}

/// The failure of a file whose strings sum to more than 1.
fn excess(acceptor: &mut Acceptor<'_, '_>, sums: &Sums, log_total: f64) -> Failure {
    if let Some(advice) = other_weights(acceptor) {
        return acceptor.job.file.fault(advice);
    }
    let (state, sum) = sums.extreme(f64::max);
    if log_total == f64::INFINITY && sum <= 1.0 + TOLERANCE {
        return acceptor
            .job
            .file
            .fault("the sum over all strings is infinite");
    }
    let name = |state| quote(&acceptor.ids.name(state));
    let place = match state {
        Some(state) => format!("state {}: its arcs and final weight", name(state)),
        None => "the initial weights".to_owned(),
    };
    let strings = match log_total {
        f64::INFINITY => "the sum over all strings is infinite".to_owned(),
        _ => format!(
            "the strings sum to {}, and --remove-total-weight divides each by that, \
             which keeps their ratios",
            rounded(log_total.exp(), 9)
        ),
    };
    acceptor.job.file.fault(format!(
        "{place} sum to more than 1 ({}); --normalize scales each state's weights; {strings}",
        rounded(sum, 9)
    ))
}
