//! The rows of a MEME matrix, of probabilities or of log-odds, and the settings above them.

use std::iter::Peekable;

use super::is_gap;
use crate::motifs::matrix::{
    Fault, ROUGHLY_ONE, Result, USUAL_SITES, check_columns, fault, is_numeric, is_rounding,
    is_within, number, real, shown, sum,
};
use kmps_core::model::MAX_SYMBOLS;

/// The alphabets that a file need not state.
const STANDARD: [&[u8]; 2] = [b"ACGT", b"ACDEFGHIKLMNPQRSTVWY"];

/// MEME writes a log-odds score in hundredths of a bit.
const SCORE_SCALE: f64 = 100.0;

/// What a matrix's numbers are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Probabilities,
    LogOdds,
}

pub(super) struct Rows {
    /// Each row's line, and its number for each letter.
    rows: Vec<(usize, Vec<f64>)>,
    sites: f64,
}

/// The number after `key=` among a matrix's settings.
fn setting(line: usize, settings: &str, key: &str) -> Result<Option<f64>> {
    let mut words = settings.split(is_gap).filter(|word| !word.is_empty());
    if !words.any(|word| word.eq_ignore_ascii_case(key)) {
        return Ok(None);
    }
    let word = words.next().filter(|word| is_numeric(word));
    let cause = || format!("`{key}=` needs a number, 0 or more; give it one, or leave it out");
    let value = word.and_then(|word| number(line, word).ok());
    value.map(Some).ok_or_else(|| fault(line, cause()))
}

impl Rows {
    /// Reads the rows below `line`. Empty `letters` become those that the first row's length implies.
    pub(super) fn read<'t>(
        kind: Kind,
        line: usize,
        settings: &str,
        letters: &mut Vec<u8>,
        lines: &mut Peekable<impl Iterator<Item = (usize, &'t str)>>,
    ) -> Result<Rows> {
        let sites = setting(line, settings, "nsites")?.filter(|&sites| sites > 0.0);
        let read = if kind == Kind::LogOdds { real } else { number };
        // A row whose first number is damaged is still a row.
        let is_row = |row: &str| {
            let mut others = row.split_whitespace().skip(1);
            is_numeric(row) || (others.clone().count() > 2 && others.all(is_numeric))
        };
        let mut rows = Vec::new();
        while let Some((place, row)) = lines.next_if(|(_, row)| is_row(row)) {
            let words = row.split_whitespace().take(MAX_SYMBOLS + 1);
            let cells = words
                .map(|word| read(place, word))
                .collect::<Result<Vec<_>>>()?;
            if letters.is_empty() {
                let standard = STANDARD.iter().find(|letters| letters.len() == cells.len());
                let cause = "the alphabet is not DNA or protein; add an ALPHABET= line";
                *letters = standard.ok_or_else(|| fault(place, cause))?.to_vec();
            }
            if cells.len() != letters.len() {
                let cause = format!("{} numbers, for {} letters", cells.len(), letters.len());
                return Err(fault(place, cause));
            }
            rows.push((place, cells));
            check_columns(place, rows.len())?;
        }
        for (key, found, what) in [
            ("w", rows.len(), "rows"),
            ("alength", letters.len(), "letters"),
        ] {
            if let Some(stated) = setting(line, settings, key)?.filter(|&n| n != found as f64) {
                let cause = format!("{key}= {stated}, but the matrix has {found} {what}");
                return Err(fault(line, cause));
            }
        }
        // With no width stated, only an empty line shows where a matrix ends.
        let steps = rows.windows(2).map(|two| (two[1].0, two[1].0 - two[0].0));
        let spacing = steps.clone().map(|(_, step)| step).min();
        if let Some((place, _)) = steps.clone().find(|&(_, step)| Some(step) > spacing)
            && setting(line, settings, "w")?.is_none()
        {
            let cause = "after the gap above, this row may go on with the matrix or start another; \
                give the matrix its `w=`, or the other its MOTIF line";
            return Err(fault(place, cause));
        }
        if rows.is_empty() {
            let next = lines
                .peek()
                .map_or("the end of the file".into(), |(_, text)| shown(text));
            return Err(fault(
                line,
                format!("expected the matrix's rows, and found {next}"),
            ));
        }
        let sites = sites.unwrap_or(USUAL_SITES);
        Ok(Rows { rows, sites })
    }

    /// The counts that the probabilities stand for, and a warning if a row is further from 1 than
    /// rounding explains.
    pub(super) fn of_probabilities(&self) -> Result<(Vec<f64>, Option<Fault>)> {
        let (mut counts, mut warning) = (Vec::new(), None);
        for (line, row) in &self.rows {
            if !is_rounding(row) {
                let cause = format!("the row sums to {}", sum(row));
                if !is_within(row, ROUGHLY_ONE) {
                    return Err(fault(*line, cause + "; a letter-probability row sums to 1"));
                }
                warning.get_or_insert(fault(*line, cause + ", and is scaled to 1"));
            }
            self.scale(*line, row, &mut counts)?;
        }
        Ok((counts, warning))
    }

    /// The same for scores against `background`, which is empty if uniform.
    pub(super) fn of_log_odds(&self, background: &[f64]) -> Result<(Vec<f64>, Option<Fault>)> {
        let shares = |row: &[f64], scale: f64| -> Vec<f64> {
            let share = |letter| {
                background
                    .get(letter)
                    .copied()
                    .unwrap_or(1.0 / row.len() as f64)
            };
            (row.iter().enumerate())
                .map(|(letter, score)| share(letter) * (score / scale).exp2())
                .collect()
        };
        let misfit = |scale| {
            (self.rows.iter()).find(|(_, row)| !is_within(&shares(row, scale), ROUGHLY_ONE))
        };
        // Some programs write plain bits, and only then can the scores fit as bits.
        let scale = if misfit(1.0).is_none() {
            1.0
        } else {
            SCORE_SCALE
        };
        let warning = misfit(scale).map(|(line, row)| {
            let total = sum(&shares(row, scale));
            let cause = format!("against the file's background these log-odds come to probabilities that sum to {total}");
            fault(*line, cause + ", which are scaled to 1")
        });
        let mut counts = Vec::new();
        for (line, row) in &self.rows {
            self.scale(*line, &shares(row, scale), &mut counts)?;
        }
        Ok((counts, warning))
    }

    /// Adds `shares` to `counts`, scaled to sum to the number of sites.
    fn scale(&self, line: usize, shares: &[f64], counts: &mut Vec<f64>) -> Result<()> {
        let total: f64 = shares.iter().sum();
        if !total.is_normal() {
            return Err(fault(
                line,
                format!("the row's probabilities sum to {total}"),
            ));
        }
        counts.extend(shares.iter().map(|share| share / total * self.sites));
        Ok(())
    }
}
