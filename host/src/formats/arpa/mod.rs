//! ARPA n-gram models, as deterministic automata.
//!
//! A state is a context that can change a probability: one that starts a longer n-gram or has a
//! back-off weight. Each state gets an arc for every token, so back-off is worked out here, once,
//! and only where an n-gram is absent. `<s>` gives the initial state and `</s>` the final weights.

mod contexts;
mod parse;

use kmps_core::Model;
use kmps_core::model::{MAX_NAME_BYTES, MAX_SYMBOLS, Plan};
use log::warn;

use super::build::Job;
use super::symbols::{SymbolKind, SymbolText};
use super::tiny::too_small;
use crate::failure::Result;
use crate::input::{UNKNOWN_CHARACTER, UNKNOWN_TOKEN, is_nucleotide};
use crate::model_file::quote;
use contexts::Contexts;
pub(super) use parse::{irstlm_advice, is_heading};

/// How far from 1 a state's sum may be because the file's logs are rounded to four decimals.
pub(super) const ROUNDING: f64 = 5e-4;

/// Sums below this are accepted as they are, so scores stay those of the file.
const ACCEPTED_SUM: f64 = 1.0 + 9e-7;

/// SRILM writes this for the log of 0, and four such back-off weights in a row pass below an `f64`.
const LOG_OF_ZERO: f64 = -99.0;

/// States go unnamed if their names would take more than this.
const MAX_ALL_NAMES: usize = 1 << 28;

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    let mut contexts = parse::parse(job.file)?;
    contexts.complete();
    let vocabulary = &contexts.vocabulary;
    let kind = job.reader.spelling.unwrap_or(SymbolKind::Tokens);
    let mut emitted: Vec<_> = vocabulary.emitted().collect();
    let is_unknown = |&word: &usize| vocabulary.words[word] == UNKNOWN_TOKEN.as_bytes();
    // In DNA, `N` keeps probability 0, and every symbol must have a complement.
    let is_base = |word: &usize| matches!(vocabulary.words[*word], &[byte] if is_nucleotide(byte));
    let has_base = |base: &u8| {
        vocabulary
            .words
            .iter()
            .any(|word| word.eq_ignore_ascii_case(&[*base]))
    };
    let is_dna = kind == SymbolKind::Characters
        && b"ACG".iter().all(has_base)
        && emitted.iter().all(|word| is_base(word) || is_unknown(word));
    if is_dna || emitted.len() > MAX_SYMBOLS {
        emitted.retain(|word| !is_unknown(word));
    }
    let name = |word: &usize| match kind {
        SymbolKind::Characters if is_unknown(word) => UNKNOWN_CHARACTER.as_bytes(),
        _ => vocabulary.words[*word],
    };
    let names: Vec<_> = emitted.iter().map(name).collect();
    let symbols = SymbolText::new(job.file, &names, kind)?;

    let states = contexts.count();
    let mut plan = Plan::new(symbols.symbols(), states, states * emitted.len());
    plan.endless = vocabulary.end.is_none();
    plan.name_bytes = name_bytes(&contexts).unwrap_or(0);
    let named = plan.name_bytes > 0;
    let mut has_zeros = false;
    let model = job.build(plan, &|state| contexts.name(state), |builder, explain| {
        builder.initial(contexts.start(), 1.0).map_err(explain)?;
        let mut weights = Vec::new();
        for state in 0..states {
            if named {
                builder.name(contexts.name(state)).map_err(explain)?;
            }
            weights.clear();
            for &word in emitted.iter().chain(&vocabulary.end) {
                let log = contexts.log(state, word);
                let weight = log.exp();
                weights.push(weight);
                if job.reader.accepts(weight, || log) {
                    continue;
                } else if contexts.least_log != LOG_OF_ZERO {
                    let [word, context] =
                        [vocabulary.words[word], &contexts.name(state)].map(quote);
                    let what = format!("the probability of {word} after {context}");
                    return Err(job.file.fault(too_small(what)));
                }
                has_zeros = true;
            }
            let sum: f64 = weights.iter().sum();
            let scale = if (ACCEPTED_SUM..1.0 + ROUNDING).contains(&sum) {
                sum
            } else {
                1.0
            };
            for (symbol, weight) in weights.iter().map(|weight| weight / scale).enumerate() {
                let added = match emitted.get(symbol) {
                    Some(&word) => {
                        builder.arc(state, symbol as u8, contexts.next(state, word), weight)
                    }
                    None => builder.stop(state, weight),
                };
                added.map_err(explain)?;
            }
        }
        Ok(())
    })?;
    if has_zeros {
        let cause = "probabilities that come from several weights of -99 are 0, as in SRILM";
        warn!("{}: {cause}", job.file.name);
    }
    Ok(model)
}

/// `None` if the names are too long to keep.
fn name_bytes(contexts: &Contexts<'_>) -> Option<usize> {
    (0..contexts.count()).try_fold(0, |total, state| {
        let length = contexts.name(state).len();
        Some(total + length).filter(|&total| length <= MAX_NAME_BYTES && total <= MAX_ALL_NAMES)
    })
}
