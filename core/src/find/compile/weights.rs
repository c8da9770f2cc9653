//! From what a pattern is made of to its words.

use crate::base::error::{Error, Result, Status};
use crate::find::odds::WEIGHT_RANGE;
use crate::find::pattern::{BASES, EQUAL, Rates, Source, Transitions, bases_of, read_as};
use crate::find::set::{AUTOMATON, Arc, CHAIN, Entry, Gap, Link, MAX_COLUMNS, PLAN7};
use crate::model::Model;
use crate::motif;

/// How far above 1 the probabilities of a profile HMM may sum. HMMER writes five decimals of a log.
const ROUNDING: f64 = 1e-4;

fn invalid(cause: &'static core::ffi::CStr) -> Error {
    Error::new(Status::InvalidModel, cause)
}

/// The set's alphabet, as the patterns' words need it.
pub(super) struct Letters<'l> {
    pub(super) map: &'l [u8; 256],
    pub(super) background: &'l [f32],
    pub(super) complements: &'l [u32],
}

impl Letters<'_> {
    /// The set's symbol for a pattern's `code`.
    pub(super) fn symbol(&self, code: u8) -> Result<usize> {
        let symbol = usize::from(self.map[usize::from(code)]);
        (symbol < self.background.len())
            .then_some(symbol)
            .ok_or(MISMATCH)
    }
}

pub(super) const MISMATCH: Error = Error::new(
    Status::AlphabetMismatch,
    c"the pattern has other symbols than the first",
);

/// The kind and counts of a pattern, after the checks that need no memory.
pub(super) fn outline(source: &Source<'_>) -> Result<Entry> {
    let (kind, columns, arcs) = match *source {
        Source::Sequence {
            bases,
            rates: Rates::ByColumn(all),
            ..
        } if all.len() != bases.len() => {
            return Err(Error::argument(c"a profile needs rates for each column"));
        }
        Source::Sequence {
            bases, substitutes, ..
        } if ![0, bases.len()].contains(&substitutes.len()) => {
            return Err(Error::argument(
                c"substitutes must be given for each column",
            ));
        }
        Source::Sequence { bases, .. } => (CHAIN, bases.len(), 0),
        Source::Hmm {
            letters,
            emissions,
            nodes,
        } => {
            let columns = nodes.len().saturating_sub(1);
            if emissions.len() != columns.saturating_mul(letters.len()) {
                return Err(Error::argument(
                    c"a profile HMM needs emissions for each node but the first",
                ));
            }
            (PLAN7, columns, 0)
        }
        Source::Model(model) if model.is_endless() => {
            return Err(Error::new(
                Status::Unsupported,
                c"a model that never stops cannot be a pattern",
            ));
        }
        Source::Model(model) => match motif::columns(model) {
            Some(columns) => (CHAIN, columns, 0),
            None => (AUTOMATON, model.states(), model.arc_count()),
        },
    };
    match columns {
        0 => Err(invalid(c"the pattern is empty")),
        1..=MAX_COLUMNS => Ok(Entry {
            kind,
            columns: columns as u32,
            arcs: arcs as u32,
            length: columns as u32,
            group: 1,
            ..Entry::default()
        }),
        _ => Err(Error::new(
            Status::Limit,
            c"a pattern has at most 16,384 columns or states",
        )),
    }
}

/// A weight too small to keep its precision through a product counts as 0.
fn narrow(weight: f64) -> f32 {
    if weight >= f64::from(1.0 / WEIGHT_RANGE) {
        weight as f32
    } else {
        0.0
    }
}

/// Fills the `structure` and `tables` of a pattern, which are zero.
pub(super) fn write(
    source: &Source<'_>,
    entry: &Entry,
    letters: &Letters<'_>,
    structure: &mut [u32],
    tables: &mut [f32],
) -> Result<()> {
    let (columns, stride) = (entry.columns as usize, letters.background.len() + 1);
    // Adds the probability that `column` is read as the symbol of `code`.
    let mut emit = |column: usize, code: u8, probability: f64| {
        let own = letters.symbol(code)?;
        for (strand, tables) in tables.chunks_exact_mut(columns * stride).enumerate() {
            let seen = if strand == 1 {
                letters.complements[own] as usize
            } else {
                own
            };
            tables[column * stride + seen] =
                narrow(probability / f64::from(letters.background[seen]));
            tables[column * stride + stride - 1] += narrow(probability);
        }
        Ok::<(), Error>(())
    };
    match *source {
        Source::Sequence {
            bases,
            rates,
            substitutes,
        } => {
            for (column, (link, &code)) in bytemuck::cast_slice_mut::<_, Link>(structure)
                .iter_mut()
                .zip(bases)
                .enumerate()
            {
                let at_column = |error: Error| error.with_value(column as f64 + 1.0);
                let errors = rates.get(column);
                errors.check().map_err(|error| {
                    if matches!(rates, Rates::Same(_)) {
                        error
                    } else {
                        at_column(error)
                    }
                })?;
                let insertion = |at: usize| {
                    if (1..columns).contains(&at) {
                        rates.get(at).insertion
                    } else {
                        0.0
                    }
                };
                *link = Link {
                    skip: narrow(errors.deletion),
                    insert_before: narrow(insertion(column)),
                    insert_after: narrow(insertion(column + 1)),
                };
                let (bases, read) = (
                    bases_of(code).map_err(at_column)?,
                    1.0 - errors.deletion - insertion(column),
                );
                let substitutes = substitutes.get(column).unwrap_or(&EQUAL);
                if !substitutes
                    .iter()
                    .all(|weight| (1e-100..1e100).contains(weight))
                {
                    return Err(at_column(Error::argument(
                        c"the weights of substitutes must be above 0",
                    )));
                }
                for (base, &letter) in BASES.iter().enumerate() {
                    let (right, wrong) = read_as(bases, errors.substitution, substitutes, base);
                    emit(column, letter, read * (right + wrong))?;
                }
            }
        }
        Source::Hmm {
            letters,
            emissions,
            nodes,
        } => {
            for (column, row) in emissions.chunks_exact(letters.len()).enumerate() {
                check_distribution(row, column + 1)?;
                letters
                    .iter()
                    .zip(row)
                    .try_for_each(|(&letter, &probability)| emit(column, letter, probability))?;
            }
            for (passed, (gap, node)) in bytemuck::cast_slice_mut::<_, Gap>(structure)
                .iter_mut()
                .zip(nodes)
                .enumerate()
            {
                *gap = gap_of(node, passed, columns)?;
            }
        }
        Source::Model(model) if entry.kind == CHAIN => {
            let mut state = model.start as usize;
            for column in 0..columns {
                let next = model.arcs(state).next().map_or(state, |arc| arc.target);
                let first = if column == 0 {
                    model.initial[state]
                } else {
                    1.0
                };
                let last = if column + 1 == columns {
                    model.finals[next]
                } else {
                    1.0
                };
                for arc in model.arcs(state) {
                    emit(
                        column,
                        model.alphabet.code(arc.symbol),
                        first * arc.weight * last,
                    )?;
                }
                state = next;
            }
        }
        Source::Model(model) => write_automaton(model, letters, structure)?,
    }
    Ok(())
}

fn check_distribution(probabilities: &[f64], node: usize) -> Result<()> {
    match probabilities.iter().all(|&p| p >= 0.0)
        && probabilities.iter().sum::<f64>() <= 1.0 + ROUNDING
    {
        true => Ok(()),
        false => Err(invalid(
            c"the probabilities of a node must be 0 or more, and sum to at most 1",
        )
        .with_value(node as f64)),
    }
}

fn gap_of(node: &Transitions, passed: usize, columns: usize) -> Result<Gap> {
    let all: [f64; 7] = bytemuck::cast(*node);
    [&all[..3], &all[3..5], &all[5..]]
        .iter()
        .try_for_each(|state| check_distribution(state, passed))?;
    let mut gap: Gap = bytemuck::cast(all.map(narrow));
    if passed == 0 || passed == columns {
        (gap.mi, gap.im, gap.ii, gap.dd) = (0.0, 0.0, 0.0, 0.0);
        // There is no delete state before the first column, or after the last.
        *(if passed == 0 {
            &mut gap.dm
        } else {
            &mut gap.md
        }) = 0.0;
    }
    Ok(gap)
}

fn write_automaton(model: &Model<'_>, letters: &Letters<'_>, structure: &mut [u32]) -> Result<()> {
    let (ends, arcs) = structure.split_at_mut(2 * model.states());
    for (word, &weight) in ends
        .iter_mut()
        .zip(model.initial.iter().chain(model.finals))
    {
        *word = narrow(weight).to_bits();
    }
    let all =
        (0..model.states()).flat_map(|from| model.arcs(from).map(move |arc| (from as u32, arc)));
    for (to, (from, arc)) in bytemuck::cast_slice_mut::<_, Arc>(arcs).iter_mut().zip(all) {
        let symbol = letters.symbol(model.alphabet.code(arc.symbol))? as u32;
        *to = Arc {
            from,
            to: arc.target as u32,
            symbol,
            weight: narrow(arc.weight),
        };
    }
    Ok(())
}
