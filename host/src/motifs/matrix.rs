//! What the readers produce, and the pieces of reading that they share.

use kmps_core::model::MAX_NAME_BYTES;
use kmps_core::motif::{MAX_COLUMNS, MAX_MOTIFS};

/// Probabilities are taken to come from this many sites unless the file says, as in the MEME Suite.
pub(super) const USUAL_SITES: f64 = 20.0;

/// One motif of a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub id: String,
    pub name: String,
    /// Where it starts, from 1.
    pub line: usize,
    /// One position after another, each with a count for every letter.
    pub counts: Vec<f64>,
}

/// A file's motifs: at least one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Library {
    pub letters: Vec<u8>,
    /// The frequency of each letter, or empty if the file gives none.
    pub background: Vec<f64>,
    pub matrices: Vec<Matrix>,
    /// A guess that had to be made.
    pub warning: Option<Fault>,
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
            counts: Vec::new(),
        });
        Ok(())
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

pub(super) fn number(line: usize, word: &str) -> Result<f64> {
    let problem = match word.parse::<f64>() {
        Ok(value) if (0.0..f64::INFINITY).contains(&value) => return Ok(value),
        Ok(value) if value < 0.0 => "is negative; give counts or probabilities, not log-odds",
        Err(_) if word.contains(',') => {
            "has a comma; write decimals with a point, and blanks between numbers"
        }
        _ => "is not a count or a probability",
    };
    let shown: String = word.chars().take(40).collect();
    Err(fault(line, format!("`{shown}` {problem}")))
}

pub(super) fn numbers<'t>(line: usize, words: impl Iterator<Item = &'t str>) -> Result<Vec<f64>> {
    let numbers = words.take(MAX_COLUMNS + 1).map(|word| number(line, word));
    let numbers = numbers.collect::<Result<Vec<_>>>()?;
    check_columns(line, numbers.len()).map(|()| numbers)
}

pub(super) fn check_columns(line: usize, columns: usize) -> Result<()> {
    if columns > MAX_COLUMNS {
        return Err(fault(line, "a motif has at most 4,096 columns"));
    }
    Ok(())
}

/// Whether `position` is probabilities, allowing for rounding to two places.
pub(super) fn sums_to_one(position: &[f64]) -> bool {
    (position.iter().sum::<f64>() - 1.0).abs() <= 0.0051 * position.len() as f64
}
