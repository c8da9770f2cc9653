//! The modules of the `kmps` tool: arguments, file formats and output.
//!
//! They form a library only so that benchmarks and fuzzers can link them. It is not an API, and
//! may change in any release: use `kmps-core`.

#![doc(hidden)]
#![allow(missing_docs)]

pub mod args;
mod batch;
mod commands;
pub mod failure;
pub mod formats;
pub mod input;
pub mod memory;
pub mod motifs;
mod output;
mod parallel;

use std::process::ExitCode;

use clap::Parser;

use failure::{Failure, Outcome};

/// Runs the command line, and gives its exit status.
pub fn run() -> ExitCode {
    let ended = match args::Cli::try_parse() {
        Ok(cli) => cli.command.run(&cli.common),
        Err(error) => Err(args::usage_failure(error)),
    };
    ExitCode::from(match ended {
        Ok(Outcome::Done) | Err(Failure::Quiet) => 0,
        Ok(Outcome::Inexact) => 3,
        Err(failure) => {
            failure::say(&failure);
            if matches!(failure, Failure::Usage(_)) {
                2
            } else {
                1
            }
        }
    })
}
