//! The best of several models for a record: the one that gives it the highest probability.
//!
//! ```
//! use kmps_core::classify::{Options, classify, classify_size};
//! use kmps_core::model::pfa;
//!
//! let parse = |text: &[u8]| {
//!     pfa::parse(text, &pfa::Options::default(), vec![0; pfa::size(text)?].leak())
//! };
//! let fair = parse(b"alphabet h t\nendless\ninitial s 1\narc s h s 1/2\narc s t s 1/2")?;
//! let bent = parse(b"alphabet h t\nendless\ninitial s 1\narc s h s 3/4\narc s t s 1/4")?;
//! let mut memory = vec![0; classify_size([&fair, &bent])];
//! let readings = [&fair, &bent].map(|model| (model, &b"hhht"[..]));
//! let verdict = classify(readings, &Options::default(), &mut memory)?;
//! assert_eq!(verdict.best, Some(1));
//! assert!((verdict.log_ratio.exp() - 27.0 / 16.0).abs() < 1e-12);
//! # Ok::<(), kmps_core::Error>(())
//! ```

use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::Model;
use crate::score::Scorer;

/// How to score.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Cuts the record at each symbol that some model lacks, such as `N`, and scores the pieces as
    /// records of their own. By default such a symbol rules that model out.
    pub skip_unknown: bool,
}

/// Which model won, and by how much.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The place of the best model; the first of those that tie. `None` if every model rules the
    /// record out, or all of it is skipped.
    pub best: Option<usize>,
    /// The natural log of the record's probability under it; `-inf` if there is none.
    pub log_probability: f64,
    /// How far that is above the runner-up's: `inf` if no other model is possible, 0 if none is.
    pub log_ratio: f64,
}

/// A total for each model, and memory for one scorer at a time.
fn layout<'a, 'm>(
    arena: &mut Arena<'a>,
    models: impl Iterator<Item = &'m Model<'m>>,
) -> (&'a mut [f64], &'a mut [u8]) {
    let (count, most) = models.fold((0, 0), |(count, most), model| {
        (count + 1, Scorer::fast_size(model).max(most))
    });
    (arena.take(count), arena.take_dirty(most))
}

/// The memory that [`classify`] needs with these models.
pub fn classify_size<'m>(models: impl IntoIterator<Item = &'m Model<'m>>) -> usize {
    Arena::measure(|arena| layout(arena, models.into_iter()))
}

/// Scores one record under two or more models, at the cost of [`Scorer`] for each.
///
/// Each reading is a model and the record in that model's codes. For alphabets of bytes they are all
/// the same slice. To skip unknown symbols, they must have the same length.
pub fn classify<'m>(
    readings: impl IntoIterator<Item = (&'m Model<'m>, &'m [u8]), IntoIter: Clone>,
    options: &Options,
    memory: &mut [u8],
) -> Result<Verdict> {
    let readings = readings.into_iter();
    let mut arena = Arena::new(memory);
    let (totals, scratch) = layout(&mut arena, readings.clone().map(|(model, _)| model));
    arena.check()?;
    if totals.len() < 2 {
        return Err(Error::argument(c"classifying needs at least two models"));
    }
    if !options.skip_unknown {
        for (total, (model, codes)) in totals.iter_mut().zip(readings) {
            *total = score(model, codes, scratch)?;
        }
        return Ok(verdict(totals));
    }

    let mut lengths = readings.clone().map(|(_, codes)| codes.len());
    let length = lengths.next().unwrap_or(0);
    if lengths.any(|other| other != length) {
        let cause = c"the models do not divide the record into the same symbols";
        return Err(Error::new(Status::AlphabetMismatch, cause));
    }
    let is_known = |at: usize| {
        let mut readings = readings.clone();
        readings.all(|(model, codes)| model.alphabet.symbol(codes[at]).is_some())
    };
    let (mut end, mut scored) = (0, false);
    while let Some(start) = (end..length).find(|&at| is_known(at)) {
        end = (start..length).find(|&at| !is_known(at)).unwrap_or(length);
        for (total, (model, codes)) in totals.iter_mut().zip(readings.clone()) {
            *total += score(model, &codes[start..end], scratch)?;
        }
        scored = true;
    }
    Ok(verdict(if scored { totals } else { &[] }))
}

fn score(model: &Model<'_>, codes: &[u8], scratch: &mut [u8]) -> Result<f64> {
    /// Filling dense matrices costs about as much as reading each symbol this many times.
    const PAYBACK: usize = 8;
    let size = match codes.len() < PAYBACK * model.alphabet.count() {
        true => Scorer::size(model),
        false => scratch.len(),
    };
    Ok(Scorer::new(model, &mut scratch[..size])?.score(codes))
}

fn verdict(totals: &[f64]) -> Verdict {
    let (mut best, mut first, mut second) = (None, f64::NEG_INFINITY, f64::NEG_INFINITY);
    for (place, &total) in totals.iter().enumerate() {
        second = second.max(total.min(first));
        if total > first {
            (best, first) = (Some(place), total);
        }
    }
    Verdict {
        best,
        log_probability: first,
        log_ratio: best.map_or(0.0, |_| first - second),
    }
}
