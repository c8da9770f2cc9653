//! `kmps fit`, for a model: Baum-Welch from its weights.

use std::path::Path;

use clap::ValueEnum;
use kmps_core::Model;
use kmps_host::failure::Result;
use kmps_host::formats::{self, OutputFormat};
use kmps_host::learning::{self, FitOptions, Iteration};
use kmps_host::memory::Store;

use super::learn::{is_json, read_all, resources};
use crate::args::{Common, InputArgs};
use crate::output;
use crate::report::{Outcome, say};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// Each arc has a weight of its own
    Em,
    /// An arc is a move times an emission
    Hmm,
}

#[derive(clap::Args, Default, PartialEq)]
#[group(id = "fit-model")]
#[command(next_help_heading = "For a model")]
pub struct Args {
    /// Which weights are free [default: hmm if the model was learned or read as one]
    #[arg(long, value_enum, ignore_case = true)]
    kind: Option<Kind>,
    /// The most iterations [default: 100]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    iterations: Option<u32>,
    /// Stop when an iteration gains less than this, in nats a symbol [default: 1e-6]
    #[arg(long, value_name = "NATS")]
    tolerance: Option<f64>,
    /// Count each state's first weights as this many observations [default: 0]
    #[arg(long, value_name = "COUNT")]
    prior: Option<f64>,
    /// Hold out every Nth record, and stop when those no longer gain
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..))]
    hold_out: Option<u32>,
    /// The format to write [default: hmm for an HMM and a FILE.json, else pfa]
    #[arg(long, value_enum, ignore_case = true, value_name = "FORMAT")]
    to: Option<OutputFormat>,
    /// Print the log probability that each iteration starts from, on standard error
    #[arg(long)]
    trace: bool,
}

impl Args {
    pub fn is_given(&self) -> bool {
        *self != Args::default()
    }

    fn options(&self, model: &Model<'_>) -> FitOptions {
        let mut options = FitOptions::default();
        options.hmm = self
            .kind
            .map_or_else(|| learning::is_hmm(model), |kind| kind == Kind::Hmm);
        options.iterations = self.iterations.map_or(options.iterations, |n| n as usize);
        options.tolerance = self.tolerance.unwrap_or(options.tolerance);
        options.prior = self.prior.unwrap_or(options.prior);
        options.hold_out_every = self.hold_out.unwrap_or(0) as usize;
        options
    }

    fn trace(&self, iteration: &Iteration) {
        let (number, logp) = (iteration.number + 1, iteration.log_probability);
        match self.hold_out {
            Some(_) => say(format!(
                "iteration {number}: logp {logp}, held out {}",
                iteration.held_out
            )),
            None => say(format!("iteration {number}: logp {logp}")),
        }
    }
}

pub fn run(
    model: Model<'_>,
    args: &Args,
    input: &InputArgs,
    output: Option<&Path>,
    common: &Common,
) -> Result<Outcome> {
    let options = args.options(&model);
    let mut records = input.open(Some(model.alphabet()))?;
    records.leave_out_negatives();
    let (data, store) = (read_all(records, input)?, Store::default());

    let progress = output::progress("iterations", Some(options.iterations as u64));
    let mut show = |iteration: &Iteration| {
        progress.inc(1);
        if args.trace {
            progress.suspend(|| args.trace(iteration));
        }
    };
    let fit = learning::fit(
        &model,
        &data,
        &options,
        &resources(common),
        &store,
        &mut show,
    );
    drop(progress);

    let is_hmmlearns = options.hmm && model.is_endless() && is_json(output);
    let usual = if is_hmmlearns {
        OutputFormat::Hmm
    } else {
        OutputFormat::Pfa
    };
    formats::save(&fit?.model, args.to.unwrap_or(usual), output)?;
    Ok(Outcome::Done)
}
