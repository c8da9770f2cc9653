//! Grammars, whose text the core parses.

use kmps_core::Status;
use kmps_core::grammar::{Grammar, ParseOptions};
use kmps_core::model::Spelling;
use log::warn;

use super::SymbolKind;
use super::build::Job;
use crate::failure::Result;
use crate::model_file::{ModelFile, quote, rounded};

/// NLTK accepts rules that sum to less than this above 1.
const NLTK_EXCESS: f64 = 0.01;

/// Probabilities that are rounded to six digits may lose this much in all, with no warning.
const ROUNDING: f64 = 1e-4;

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Grammar<'m>> {
    let (file, mut options) = (job.file, ParseOptions::default());
    options.normalize = job.reader.normalize;
    options.tokens = job.reader.spelling == Some(SymbolKind::Tokens);
    let text = file.bytes();
    let size = Grammar::size(text).map_err(|error| file.explain(error))?;
    let mut parsed = Grammar::parse(text, &options, job.store.keep(size)?);
    if let Err(error) = parsed
        && error.status() == Status::InvalidModel
        && let Some(sum) = error
            .value()
            .filter(|sum| (1.0..1.0 + NLTK_EXCESS).contains(sum))
        && file.lines().any(|line| line.text.ends_with(b"]"))
    {
        options.excess = NLTK_EXCESS;
        parsed = Grammar::parse(text, &options, job.store.keep(size)?);
        let head = error.word().and_then(|word| text.get(word));
        if let Some(head) = head.filter(|_| parsed.is_ok()) {
            let (head, sum) = (quote(head), rounded(sum, 9));
            warn!(
                "{}: the rules of {head} sum to {sum}; all such sums are scaled to 1",
                file.name
            );
        }
    }
    let grammar = parsed.map_err(|error| file.explain(error))?;
    let has_tokens = grammar.alphabet().spelling() == Spelling::Tokens;
    if job.reader.spelling.is_some() && has_tokens != options.tokens {
        let cause = "--spelling does not apply: the grammar's own text settles its terminals";
        warn!("{}: {cause}", file.name);
    }
    Ok(grammar)
}

pub(super) fn warn_if_inconsistent(file: &ModelFile, grammar: &Grammar<'_>) {
    let mass = grammar.log_mass().exp();
    if mass < 1.0 - ROUNDING {
        warn!(
            "{}: the grammar is inconsistent: its strings have total probability {mass:.6e}, \
             since derivations can go on for ever or rules sum to less than 1",
            file.name,
        );
    }
}
