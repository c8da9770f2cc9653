//! What the readers produce, and the pieces of reading that they share.

use std::cmp::Ordering;

use kmps_core::model::MAX_NAME_BYTES;
use kmps_core::motif::{MAX_COLUMNS, MAX_MOTIFS};

use super::letters::Letters;
use crate::model_file::{quote, rounded};

/// Probabilities are taken to come from this many sites unless the file says, as in the MEME Suite.
pub(super) const USUAL_SITES: f64 = 20.0;

/// Numbers that sum to 1 within this are probabilities, however carelessly rounded.
pub(super) const ROUGHLY_ONE: f64 = 0.1;

/// What settles a table that can be read in two ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Hint {
    /// The rows are A, C, G and T
    LetterRows,
    /// Each row is a position
    PositionRows,
    /// A first row or column that counts up is numbering
    Numbered,
    /// It is data
    Unnumbered,
    /// The numbers are counts
    Counts,
    /// They are probabilities, and each position is scaled to sum to 1
    Probabilities,
}

/// One motif of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub id: String,
    pub name: String,
    /// Where it starts, from 1.
    pub line: usize,
    /// One position after another, each with a count for every letter.
    pub counts: Vec<f64>,
    /// Whether it came as log-odds, which hold a pseudocount already.
    pub is_smoothed: bool,
    /// Why it cannot be used with a pseudocount: the size of its counts is not known.
    pub doubt: Option<Fault>,
}

/// A file's motifs: at least one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    pub alphabet: Letters,
    /// The frequency of each letter, or empty if the file gives none.
    pub background: Vec<f64>,
    pub matrices: Vec<Matrix>,
    /// The first few things that were left out or mended.
    pub warnings: Vec<Fault>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

pub(super) type Result<T> = std::result::Result<T, Fault>;

pub(super) fn fault(line: usize, cause: impl Into<String>) -> Fault {
    let cause = cause.into();
    Fault { line, cause }
}

impl Library {
    /// Starts a motif from the words of its heading. One with no heading is known by its number.
    pub(super) fn start(&mut self, line: usize, id: Option<&str>, name: &str) -> Result<()> {
        if self.matrices.len() == MAX_MOTIFS {
            return Err(fault(line, "a file has at most 1,048,576 motifs"));
        }
        if id.map_or(0, str::len).max(name.len()) > MAX_NAME_BYTES {
            return Err(fault(line, "a name has at most 4,096 bytes"));
        }
        self.matrices.push(Matrix {
            id: id.map_or_else(|| (self.matrices.len() + 1).to_string(), String::from),
            name: name.into(),
            line,
            ..Matrix::default()
        });
        Ok(())
    }

    pub(super) fn warn(&mut self, warning: Fault) {
        /// A collection may have the same flaw in thousands of motifs.
        const MOST_WARNINGS: usize = 5;
        match self.warnings.len().cmp(&MOST_WARNINGS) {
            Ordering::Less => self.warnings.push(warning),
            Ordering::Equal => self.warnings.push(fault(
                warning.line,
                "more warnings follow, and are not shown",
            )),
            Ordering::Greater => {}
        }
    }
}

/// The lines that hold something other than a comment, trimmed, with their numbers.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let lines = (1..).zip(text.lines().map(str::trim));
    lines.filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// Whether `word` is meant as a number, even a badly written one.
pub(super) fn is_numeric(word: &str) -> bool {
    let digits = word.trim_start_matches(['-', '+', '.']);
    word.len() - digits.len() <= 2 && digits.starts_with(|c: char| c.is_ascii_digit())
}

/// A word of the file, for a message.
pub(super) fn shown(word: &str) -> String {
    quote(word.as_bytes())
}

/// A number of either sign; a log-odds score may be `-inf`.
pub(super) fn real(line: usize, word: &str) -> Result<f64> {
    let problem = match word.parse::<f64>() {
        Ok(value) if value < f64::INFINITY => return Ok(value),
        Err(_) if word.contains(',') => {
            "has a comma; write decimals with a point, and thousands with no separator"
        }
        _ => "is not a count or a probability",
    };
    Err(fault(line, format!("{} {problem}", shown(word))))
}

pub(super) fn negative(line: usize, word: &str) -> Fault {
    let cause = "is negative; give counts, probabilities, or log-odds against a uniform background";
    fault(line, format!("{} {cause}", shown(word)))
}

/// A number that is 0 or more.
pub(super) fn number(line: usize, word: &str) -> Result<f64> {
    let value = Some(real(line, word)?).filter(|&value| value >= 0.0);
    value.ok_or_else(|| fault(line, format!("{} is negative", shown(word))))
}

pub(super) fn check_columns(line: usize, columns: usize) -> Result<()> {
    if columns > MAX_COLUMNS {
        return Err(fault(line, "a motif has at most 4,096 columns"));
    }
    Ok(())
}

/// Whether `position` sums to 1, within `tolerance`.
pub(super) fn is_within(position: &[f64], tolerance: f64) -> bool {
    (position.iter().sum::<f64>() - 1.0).abs() <= tolerance + 1e-9
}

/// Whether it does so, allowing for rounding to two places.
pub(super) fn is_rounding(position: &[f64]) -> bool {
    is_within(position, 0.0051 * position.len() as f64)
}

/// The sum of `position`, for a message.
pub(super) fn sum(position: &[f64]) -> String {
    rounded(position.iter().sum(), 6)
}
