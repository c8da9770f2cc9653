//! Grammars, whose text the core parses.

use kmps_core::grammar::{Grammar, ParseOptions};

use super::build::Job;
use crate::failure::Result;
use crate::model_file::ModelFile;
use log::warn;

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Grammar<'m>> {
    let (text, mut options) = (job.file.bytes(), ParseOptions::default());
    options.normalize = job.reader.normalize;
    let parsed = match Grammar::size(text) {
        Ok(size) => Grammar::parse(text, &options, job.store.keep(size)?),
        Err(error) => Err(error),
    };
    parsed.map_err(|error| job.file.explain(error))
}

pub(super) fn warn_if_inconsistent(file: &ModelFile, grammar: &Grammar<'_>) {
    if !grammar.is_consistent() {
        warn!(
            "{}: the grammar is inconsistent: its strings have total probability {:.6e}, \
             since derivations can go on for ever or rules sum to less than 1",
            file.name,
            grammar.log_mass().exp()
        );
    }
}
