//! The `kmps` tool: arguments, commands and output. File formats are in `kmps-host`.

mod args;
mod batch;
mod commands;
mod memory;
mod output;
mod parallel;
mod report;

use std::process::ExitCode;

use clap::Parser;
use kmps_host::failure::Failure;

use report::Outcome;

fn main() -> ExitCode {
    report::show_log();
    let ended = match commands::Cli::try_parse() {
        Ok(cli) => cli.command.run(&cli.common),
        Err(error) => Err(args::usage_failure(error)),
    };
    ExitCode::from(match ended {
        Ok(Outcome::Done) | Err(Failure::Quiet) => 0,
        Ok(Outcome::Inexact) => 3,
        Err(failure) => {
            report::say(&failure);
            if matches!(failure, Failure::Usage(_)) {
                2
            } else {
                1
            }
        }
    })
}
