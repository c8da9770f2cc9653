//! Running other tools, to compare their numbers with ours.

#![allow(dead_code, reason = "each test uses a part")]

use std::path::Path;
use std::process::Command;

use quickcheck::{Arbitrary, Gen};

use crate::support::{ROOT, Run, skipped};

/// A command for a script of this folder, in the Python that `KMPS_PYTHON` names; or `None`, with a
/// notice, if that lacks `module`.
pub fn script(name: &str, module: &str) -> Option<Command> {
    let python = std::env::var_os("KMPS_PYTHON").unwrap_or("python3".into());
    let probe = format!("import importlib.util as u; exit(u.find_spec('{module}') is None)");
    let found = Command::new(&python).args(["-c", &probe]).output();
    if !found.is_ok_and(|output| output.status.success()) {
        skipped(&format!("the Python named by KMPS_PYTHON has no {module}"));
        return None;
    }
    let mut command = Command::new(python);
    command.arg(Path::new(ROOT).join("tests/peers").join(name));
    Some(command)
}

/// Whether `program` is installed. Gives a notice if not.
pub fn installed(program: &str) -> bool {
    let found = Command::new("sh")
        .args(["-c", "command -v \"$0\"", program])
        .output();
    let found = found.is_ok_and(|output| output.status.success());
    if !found {
        skipped(&format!("{program} is not installed"));
    }
    found
}

/// Runs a line of shell in `folder`.
pub fn shell(folder: &Path, line: &str, input: impl AsRef<[u8]>) -> Run {
    Run::of(
        Command::new("sh").args(["-ec", line]).current_dir(folder),
        input,
    )
}

/// The logs that `kmps score`, or a script that prints as it does, gave.
#[track_caller]
pub fn logs(run: Run) -> Vec<f64> {
    run.rows()
        .iter()
        .map(|row| row[1].parse().unwrap())
        .collect()
}

/// Equal to `tolerance`, relative above 1 and absolute below.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (line, (&found, &expected)) in (1..).zip(found.iter().zip(expected)) {
        let close = (found - expected).abs() <= tolerance * expected.abs().max(1.0);
        let agree = found == expected || (close && expected.is_finite());
        assert!(agree, "string {line}: found {found}, expected {expected}");
    }
}

/// Seeded numbers for making cases.
pub struct Random(Gen);

impl Random {
    pub fn new(seed: u64) -> Self {
        Random(Gen::from_size_and_seed(100, seed))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        // The generator favours extremes, which the remainder by a prime spreads out.
        u32::arbitrary(&mut self.0) as usize % 1_000_003 % limit
    }

    /// `count` weights that sum to 1. With `gaps`, about a quarter are 0.
    pub fn distribution(&mut self, count: usize, gaps: bool) -> Vec<f64> {
        let kept = self.below(count);
        let weight = |place| match gaps && place != kept && self.below(4) == 0 {
            true => 0.0,
            false => 1.0 + self.below(1000) as f64,
        };
        let weights: Vec<_> = (0..count).map(weight).collect();
        let sum: f64 = weights.iter().sum();
        weights.iter().map(|weight| weight / sum).collect()
    }

    /// `count` strings of symbols below `symbols`, with lengths in `lengths`.
    pub fn strings(
        &mut self,
        count: usize,
        symbols: usize,
        lengths: std::ops::Range<usize>,
    ) -> Vec<Vec<usize>> {
        let string = |_| {
            let length = lengths.start + self.below(lengths.len());
            (0..length).map(|_| self.below(symbols)).collect()
        };
        (0..count).map(string).collect()
    }
}

/// A line for each string, with its symbols as `name` spells them.
pub fn lines(strings: &[Vec<usize>], name: impl Fn(usize) -> String) -> String {
    let line = |string: &Vec<usize>| {
        string
            .iter()
            .map(|&s| name(s))
            .collect::<Vec<_>>()
            .join(" ")
            + "\n"
    };
    strings.iter().map(line).collect()
}
