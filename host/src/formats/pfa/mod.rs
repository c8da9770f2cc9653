//! The core's own text form.

mod census;

use std::fmt;
use std::io::{self, Write};

use kmps_core::Model;
use kmps_core::model::pfa;

use super::build::Job;
use crate::failure::Result;
use crate::memory::allocate;

pub(super) fn read<'m>(job: &Job<'_, 'm>) -> Result<Model<'m>> {
    census::check_size(job.file)?;
    let text = job.file.bytes();
    let explain = |error| job.file.explain(error);
    let mut options = pfa::Options::default();
    options.normalize = job.reader.normalize;
    // The size that always suffices is quadratic if there are epsilon arcs; this usually does.
    let usual = text.len().saturating_mul(8).max(1 << 16);
    let mut size = pfa::size(text).map_err(explain)?.min(usual);
    // It is generous too, so where address space is short, less is worth trying.
    while size > text.len() && allocate(size).is_err() {
        size -= size / 8 + 1;
    }
    let built = job
        .store
        .build(size, |memory| pfa::parse(text, &options, memory));
    built
        .map_err(|failure| failure.at(&job.file.name))?
        .map_err(explain)
}

struct Text<'t, 'm>(&'t Model<'m>);

impl fmt::Display for Text<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        pfa::write(self.0, formatter)
    }
}

pub(super) fn write(model: &Model<'_>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{}", Text(model))
}
