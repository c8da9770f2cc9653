//! What only the whole file, or the user, can decide: which reading of a table is meant, and
//! whether its numbers are counts, probabilities or log-odds. What nothing decides is refused.

use super::shape::{ALIKE, Reading, Rows, Shape, Style, sums_alike};
use crate::motifs::matrix::{
    Hint, Library, Matrix, ROUGHLY_ONE, Result, USUAL_SITES, fault, is_within, sum,
};

/// How nearly positions sum alike: to the last digit, rounded to two places, or roughly. The first
/// that some reading meets decides.
const TOLERANCES: [f64; 3] = [0.002, 0.03, ALIKE];

/// How far from 1 the probabilities behind log-odds may sum, if those have two decimals.
const LOG_ODDS_ROUNDING: f64 = 0.015;

/// Fills the counts of `library`, which has a matrix for each shape.
pub(super) fn settle(library: &mut Library, mut shapes: Vec<Shape>, hints: &[Hint]) -> Result<()> {
    for (shape, matrix) in shapes.iter_mut().zip(&mut library.matrices) {
        // Positions may be numbered from below 0.
        if let Some(negative) = shape.negative.take()
            && !narrow(shape, |reading| reading.counts.iter().all(|&n| n >= 0.0))
        {
            shape.readings.retain_mut(undo_log_odds);
            shape.readings.first().ok_or(negative)?;
            matrix.is_smoothed = true;
        }
        narrow(shape, |reading| reading.fits(hints));
    }
    let mut sure = Vec::new();
    for shape in &shapes {
        if let [only] = &shape.readings[..]
            && !sure.contains(&(shape.style, only.rows))
        {
            sure.push((shape.style, only.rows));
        }
    }
    for (place, shape) in shapes.iter_mut().enumerate() {
        let line = library.matrices[place].line;
        let mut others = sure.iter().filter(|(style, _)| *style == shape.style);
        let usual = others.next().filter(|_| others.next().is_none());
        let reading = choose(library, line, shape, usual.map(|(_, rows)| *rows))?;
        let is_plausible =
            sums_alike(&reading.counts, TOLERANCES[1]) || hints.contains(&Hint::Counts);
        if let Some(doubt) = shape.grouped.take().filter(|_| !is_plausible) {
            return Err(doubt);
        }
        library.matrices[place].counts = reading.counts;
    }
    scale(&mut library.matrices, &shapes, hints)
}

/// Turns log-odds against a uniform background into probabilities, if in base e, 2 or 10 they sum to 1.
fn undo_log_odds(reading: &mut Reading) -> bool {
    [std::f64::consts::E, 2.0, 10.0].iter().any(|base| {
        let shares = reading.counts.iter().map(|&score| base.powf(score) / 4.0);
        let shares: Vec<f64> = shares.collect();
        let fits = shares.chunks(4).all(|p| is_within(p, LOG_ODDS_ROUNDING));
        if fits {
            reading.counts = shares;
        }
        fits
    })
}

impl Reading {
    fn fits(&self, hints: &[Hint]) -> bool {
        hints.iter().all(|hint| match hint {
            Hint::LetterRows => self.rows == Rows::Letters,
            Hint::PositionRows => self.rows == Rows::Positions,
            Hint::Numbered => self.dropped > 0,
            Hint::Unnumbered => self.dropped == 0,
            Hint::Counts | Hint::Probabilities => true,
        })
    }

    /// The reading and the flag that asks for it, as far as it differs from `other`.
    fn describe(&self, other: &Reading) -> String {
        let (rows, mut flag) = match self.rows {
            Rows::Letters => ("a row for each letter", "letter-rows".to_owned()),
            Rows::Positions => ("a row for each position", "position-rows".to_owned()),
        };
        let numbering = match (self.dropped, other.dropped) {
            (0, 0) => "",
            (0, _) => {
                flag += ",unnumbered";
                ", all of it data"
            }
            _ => {
                flag += ",numbered";
                ", its first row or column being numbering"
            }
        };
        format!("{rows}{numbering} (--matrix {flag})")
    }
}

/// Keeps the readings that pass `test`, if any does.
fn narrow(shape: &mut Shape, test: impl Fn(&Reading) -> bool) -> bool {
    let any = shape.readings.iter().any(&test);
    shape.readings.retain(|reading| !any || test(reading));
    any
}

/// The reading whose positions sum alike, or else the one whose rows are as `usual` in the file.
fn choose(
    library: &mut Library,
    line: usize,
    shape: &mut Shape,
    usual: Option<Rows>,
) -> Result<Reading> {
    let ambiguous = |one: &Reading, other: &Reading| {
        let (one, other) = (one.describe(other), other.describe(one));
        let cause = format!("the table can be read with {one}, or with {other}");
        fault(
            line,
            format!("{cause}; give one, or label it with A, C, G and T"),
        )
    };
    let mut all = std::mem::take(&mut shape.readings);
    let mut left: Vec<usize> = (0..all.len()).collect();
    let alike = TOLERANCES.iter().find_map(|&tolerance| {
        let alike = left
            .iter()
            .filter(|&&r| sums_alike(&all[r].counts, tolerance));
        Some(alike.copied().collect::<Vec<_>>()).filter(|alike| !alike.is_empty())
    });
    if let Some(alike) = alike {
        // Numbers that sum like the rest are counts.
        let is_least = |&r: &usize| {
            let mut peers = alike
                .iter()
                .filter(|&&other| all[other].rows == all[r].rows);
            peers.all(|&other| all[other].dropped >= all[r].dropped)
        };
        left = alike.iter().copied().filter(is_least).collect();
    }
    if let Some(conventional) = all.iter().position(|reading| Some(reading.rows) == usual) {
        let first = left[0];
        left.retain(|&r| Some(all[r].rows) == usual);
        if left.is_empty() {
            left = vec![conventional, first];
        }
    }
    let chosen = &all[left[0]];
    if let Some(&other) = left.iter().find(|&&r| all[r].counts != chosen.counts) {
        return Err(ambiguous(chosen, &all[other]));
    }
    let is_leaner = |other: &Reading| {
        other.rows == chosen.rows
            && other.dropped > chosen.dropped
            && sums_alike(&other.counts, ALIKE)
    };
    if all.iter().any(is_leaner) && chosen.counts[0] <= 1.0 {
        let cause = "the first row or column counts up but sums like the rest, so it is taken \
            for counts; --matrix numbered takes it for numbering";
        library.warn(fault(line, cause));
    }
    let is_fuller = |other: &Reading| other.rows == chosen.rows && other.dropped < chosen.dropped;
    if all.iter().any(is_fuller) {
        let cause = "the first row or column counts up and sums unlike the rest, so it is taken \
            for numbering; --matrix unnumbered takes it for counts";
        library.warn(fault(line, cause));
    }
    Ok(all.swap_remove(left[0]))
}

/// What a matrix's own numbers say that they are.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Counts,
    Probabilities,
    /// Each position is a 1 and three zeros, as one site and certainty both are.
    ZeroOrOne,
    /// They look like probabilities, but this position does not sum to 1.
    Astray(usize),
}

impl Numbers {
    fn of(counts: &[f64]) -> Numbers {
        let is_whole = counts.iter().all(|count| count.fract() == 0.0);
        let mut fits = counts.chunks(4).map(|p| is_within(p, ROUGHLY_ONE));
        let most_fit = 2 * fits.clone().filter(|&fits| fits).count() >= counts.len() / 4;
        match fits.position(|fits| !fits) {
            None if is_whole => Numbers::ZeroOrOne,
            None => Numbers::Probabilities,
            Some(place) if !is_whole && (most_fit || counts.iter().all(|&n| n <= 1.0)) => {
                Numbers::Astray(place)
            }
            Some(_) => Numbers::Counts,
        }
    }
}

/// Turns probabilities into the counts that they stand for.
fn scale(matrices: &mut [Matrix], shapes: &[Shape], hints: &[Hint]) -> Result<()> {
    let kinds: Vec<Numbers> = matrices.iter().map(|m| Numbers::of(&m.counts)).collect();
    let has_counts = kinds.contains(&Numbers::Counts);
    let has_probabilities = kinds.contains(&Numbers::Probabilities);
    for ((matrix, shape), kind) in matrices.iter_mut().zip(shapes).zip(kinds) {
        let is_stated = hints.contains(&Hint::Probabilities);
        let are_probabilities = match kind {
            _ if matrix.is_smoothed || is_stated => true,
            _ if hints.contains(&Hint::Counts) => false,
            Numbers::Counts => false,
            Numbers::Probabilities => true,
            Numbers::ZeroOrOne if has_counts != has_probabilities => has_probabilities,
            Numbers::ZeroOrOne if shape.has_decimals => true,
            Numbers::ZeroOrOne if shape.style == Style::Bracketed => false,
            Numbers::ZeroOrOne => {
                let cause = "zeros and ones can be the counts of one site (--matrix counts) \
                    or probabilities (--matrix probabilities), which the pseudocount changes less";
                matrix.doubt = Some(fault(matrix.line, cause));
                false
            }
            Numbers::Astray(place) => {
                let (position, total) = (place + 1, sum(&matrix.counts[4 * place..][..4]));
                let cause = format!(
                    "these look like probabilities, but position {position} sums to {total}; correct it, \
                    or give --matrix probabilities to scale it to 1, or --matrix counts"
                );
                return Err(fault(matrix.line, cause));
            }
        };
        for position in matrix.counts.chunks_mut(4).filter(|_| are_probabilities) {
            let total: f64 = position.iter().sum();
            let is_scaled = (is_stated || matrix.is_smoothed) && total > 0.0;
            let factor = USUAL_SITES / if is_scaled { total } else { 1.0 };
            position.iter_mut().for_each(|count| *count *= factor);
        }
    }
    Ok(())
}
