//! One module a command. Each has its `Args`, and a `run` that ties input, core and output together.

pub(crate) mod classify;
pub(crate) mod combine;
pub(crate) mod compare;
pub(crate) mod compile;
pub(crate) mod consensus;
pub(crate) mod convert;
pub(crate) mod correct;
pub(crate) mod info;
pub(crate) mod learn;
pub(crate) mod manual;
pub(crate) mod nearest;
pub(crate) mod sample;
pub(crate) mod scan;
pub(crate) mod score;
pub(crate) mod score_grammar;
pub(crate) mod translate;

use crate::args::Common;
use crate::failure::{Outcome, Result};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Give the probability of each record
    Score(score::Args),
    /// Find every substring of probability at least P
    Scan(scan::Args),
    /// Find the most probable string within K edits of each record
    Nearest(nearest::Args),
    /// Find the most probable strings of a model
    Consensus(consensus::Args),
    /// Draw strings from a model
    Sample(sample::Args),
    /// Describe a model
    Info(info::Args),
    /// Write a model, and its scan table, as an image for firmware
    Compile(compile::Args),
    /// Write a model in another format, normalised or minimised
    Convert(convert::Args),
    /// Learn a model from sequences
    Learn(learn::Args),
    /// Repair noisy records
    Correct(correct::Args),
    /// Choose the best of several models for each record
    Classify(classify::Args),
    /// Measure how two models differ
    Compare(compare::Args),
    /// Mix, multiply or restrict models
    Combine(combine::Args),
    /// Find the most probable translation of each record
    Translate(translate::Args),
    /// Write the man pages and shell completions
    #[command(hide = true)]
    Manual(manual::Args),
}

impl Command {
    pub(crate) fn run(&self, common: &Common) -> Result<Outcome> {
        match self {
            Command::Score(args) => score::run(args, common),
            Command::Scan(args) => scan::run(args, common),
            Command::Nearest(args) => nearest::run(args, common),
            Command::Consensus(args) => consensus::run(args, common),
            Command::Sample(args) => sample::run(args, common),
            Command::Info(args) => info::run(args, common),
            Command::Compile(args) => compile::run(args, common),
            Command::Convert(args) => convert::run(args, common),
            Command::Learn(args) => learn::run(args, common),
            Command::Correct(args) => correct::run(args, common),
            Command::Classify(args) => classify::run(args, common),
            Command::Compare(args) => compare::run(args, common),
            Command::Combine(args) => combine::run(args, common),
            Command::Translate(args) => translate::run(args, common),
            Command::Manual(args) => manual::run(args, common),
        }
    }
}
