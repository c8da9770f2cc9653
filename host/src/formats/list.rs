//! Word lists: a string a line, with an optional count.

use kmps_core::Model;
use kmps_core::model::list;

use super::SymbolKind;
use super::build::Job;
use crate::failure::Result;
use crate::model_file::{Line, ModelFile, real};

/// Whether the file starts with lines of one word, each perhaps with a number. A matrix of one
/// position has four such lines, and a list has more.
pub(super) fn resembles(file: &ModelFile) -> bool {
    const LINES: std::ops::RangeInclusive<usize> = 5..=30;
    let is_entry = |line: Line<'_>| {
        let mut words = line.words();
        let is_word = |word: &[u8]| {
            let is_table_row = word.split(|byte| b",;".contains(byte)).count() > 2;
            real(word).is_none() && !word.starts_with(b">") && !is_table_row
        };
        words.next().is_some_and(is_word)
            && words.next().is_none_or(|count| real(count).is_some())
            && words.next().is_none()
    };
    let mut opening = file.lines().take(*LINES.end());
    LINES.contains(&opening.clone().count()) && opening.all(is_entry)
}

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    if job.reader.spelling == Some(SymbolKind::Tokens) {
        let cause = "the symbols of a list are characters, so --spelling tokens does not apply";
        return Err(job.file.fault(cause));
    }
    let text = job.file.bytes();
    let explain = |error| job.file.explain(error);
    let memory = job.store.keep(list::size(text).map_err(explain)?);
    list::parse(text, memory.map_err(|failure| failure.at(&job.file.name))?).map_err(explain)
}
