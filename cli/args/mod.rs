//! The command line: options that every command takes, and parsers for shared kinds of value.

mod input;
mod model;
mod noise;
mod patterns;

use std::num::NonZeroUsize;

use clap::Args;
use clap::error::ErrorKind;

use kmps_host::failure::Failure;

pub use input::{InputArgs, QualityArgs};
pub use model::ModelArgs;
pub use noise::NoiseArgs;
pub use patterns::{CallArgs, PatternArgs, ThresholdArgs};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Print the column names first
    #[arg(long, global = true)]
    pub header: bool,
    /// Print JSON Lines
    #[arg(long, global = true)]
    pub json: bool,
    /// Cap each working arena, in bytes or with K, M or G
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub memory: Option<usize>,
    /// Cap the steps of each search
    #[arg(long, global = true, value_name = "STEPS", value_parser = steps)]
    pub budget: Option<u64>,
    /// Use this many workers; the output is the same [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

impl Common {
    pub fn threads(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        self.threads.map_or_else(cores, usize::from)
    }

    /// The budget as the core takes it, with 0 for the default.
    pub fn budget(&self) -> u64 {
        self.budget.unwrap_or(0)
    }
}

/// Prints help and versions, and turns any other complaint into one line.
pub(crate) fn usage_failure(error: clap::Error) -> Failure {
    if !error.use_stderr() {
        return error
            .print()
            .map_or_else(Failure::output, |()| Failure::Quiet);
    }
    let text = error.render().to_string();
    if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        error.print().ok();
        return Failure::usage("a command is needed");
    }
    let paragraphs = text.trim_start_matches("error: ").split("\n\n");
    let kept =
        paragraphs.take_while(|part| !part.starts_with("Usage:") && !part.starts_with("For more"));
    let kept: Vec<String> = kept
        .map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    Failure::usage(kept.join("; "))
}

/// A threshold: a probability above 0, as a decimal or a fraction.
pub fn probability(text: &str) -> Result<f64, String> {
    let number = |part: &str| part.trim().parse::<f64>().ok();
    let value = match text.split_once('/') {
        Some((above, below)) => number(above).zip(number(below)).map(|(a, b)| a / b),
        None => number(text),
    };
    value
        .filter(|&p| p > 0.0 && p <= 1.0)
        .ok_or_else(|| "expected a probability above 0 and at most 1, such as 1e-5 or 1/8".into())
}

/// Bytes, where K, M and G are powers of 1024.
pub fn size(text: &str) -> Result<usize, String> {
    let upper = text.trim().to_ascii_uppercase();
    let digits = upper.trim_end_matches(['K', 'M', 'G', 'I', 'B']);
    let shift = match &upper[digits.len()..] {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let bytes = digits.trim().parse::<f64>().ok().zip(shift);
    bytes
        .map(|(number, shift)| number * f64::from(1 << shift))
        .filter(|bytes| (1.0..isize::MAX as f64).contains(bytes))
        .map(|bytes| bytes as usize)
        .ok_or_else(|| "expected a size such as 4096, 64K, 16M or 1G".into())
}

fn steps(text: &str) -> Result<u64, String> {
    let scientific = || {
        text.parse::<f64>()
            .ok()
            .filter(|n| n.fract() == 0.0)
            .map(|n| n as u64)
    };
    text.parse()
        .ok()
        .or_else(scientific)
        .filter(|&steps| steps > 0)
        .ok_or_else(|| "expected a whole number of steps, 1 or more, such as 1e9".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_parse_or_are_refused() {
        assert_eq!(size("64k"), Ok(65_536));
        assert_eq!(size("1.5MiB"), Ok(1_572_864));
        assert_eq!(probability("1/8"), Ok(0.125));
        assert_eq!(steps("1e3"), Ok(1000));
        for bad in ["", "0", "-1", "nan", "inf", "1,5", "1KK"] {
            assert!(
                size(bad).is_err() && probability(bad).is_err() && steps(bad).is_err(),
                "{bad}"
            );
        }
    }
}
