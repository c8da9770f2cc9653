//! One module a command. Each has its `Args`, and a `run` that ties input, core and output together.

mod classify;
mod combine;
mod compare;
mod compile;
mod consensus;
mod convert;
mod correct;
mod demux;
mod find;
mod fit;
mod fit_model;
mod info;
mod learn;
mod manual;
mod nearest;
mod pipeline;
mod sample;
mod scan;
mod score;
mod translate;

use clap::{CommandFactory, Parser};

use crate::args::Common;
use crate::report::Outcome;
use kmps_host::failure::Result;

/// Score, scan and repair strings with probabilistic finite automata.
#[derive(Parser)]
#[command(name = "kmps", version)]
#[command(
    after_help = "Exit status: 0 done, 1 bad data or I/O, 2 bad usage, 3 some result is not exact."
)]
pub struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Give the probability of each record
    Score(score::Args),
    /// Find every substring of probability at least P
    Scan(scan::Args),
    /// Find noisy patterns, such as adapters, primers and profiles, in reads
    Find(find::Args),
    /// Sort reads by their barcodes
    Demux(demux::Args),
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
    /// Learn the error rates of patterns, or the weights of a model, from data
    Fit(fit::Args),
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
            Command::Find(args) => find::run(args, common),
            Command::Demux(args) => demux::run(args, common),
            Command::Fit(args) => fit::run(args, common),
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
            Command::Manual(args) => manual::run(args, Cli::command()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }
}
