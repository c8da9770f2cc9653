//! Word lists: a string a line, with an optional count.

use kmps_core::Model;
use kmps_core::model::list;

use super::SymbolKind;
use super::build::Job;
use crate::failure::Result;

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
