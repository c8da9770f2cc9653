//! Images, with a scan table that is cut to fit a budget of flash.

use kmps_core::Model;
use kmps_core::image::Writer;
use kmps_core::scan::{Engine, Options, Pattern};
use log::warn;

use crate::failure::{Failure, Result};
use crate::memory::{Store, allocate};

/// The most bytes in a table when there is no budget.
const USUAL_TABLE_BYTES: usize = 64 << 20;

/// A pattern with as much of its table as fits in an image of `budget` bytes.
pub fn image_pattern<'m>(
    model: &Model<'m>,
    mut options: Options,
    budget: Option<usize>,
    store: &'m Store,
) -> Result<Pattern<'m>> {
    options.engine = Engine::Table;
    let allowance = |budget| Writer::table_allowance(model, budget);
    options.table_bytes = budget.map_or(USUAL_TABLE_BYTES, allowance);
    // Building takes several times the finished table, and untouched pages cost nothing.
    let spare = (options.table_bytes.saturating_mul(8)).clamp(64 << 20, 2000 << 20);
    let size = Pattern::size(model, &options).saturating_add(spare);
    let compiled = Pattern::compile(model, &options, store.keep(size)?);
    // A budget too small for any table gets the least one, whose size `check_image` then reports.
    match compiled.as_ref().err().and_then(kmps_core::Error::value) {
        Some(least) if least > options.table_bytes as f64 => {
            options.table_bytes = least as usize;
            Ok(Pattern::compile(model, &options, store.keep(size)?)?)
        }
        _ => Ok(compiled?),
    }
}

/// Refuses an image over `budget`. A partial table is refused if `needs_full`, and else warned of.
pub fn check_image(
    image: &Writer<'_>,
    pattern: Option<&Pattern<'_>>,
    budget: Option<usize>,
    needs_full: bool,
) -> Result<()> {
    check_flash(image.size(), budget)?;
    if pattern.is_some_and(|pattern| !pattern.is_full()) {
        let way_out = "raise --memory or -p, or lower --max-length";
        if needs_full {
            let cause = format!("the whole table does not fit; {way_out}");
            return Err(Failure::data(cause));
        }
        warn!(
            "only part of the table fits, so scans are slower and need floating point; {way_out}"
        );
    }
    Ok(())
}

/// Fails if an image of `size` bytes is over its `budget`.
pub fn check_flash(size: usize, budget: Option<usize>) -> Result<()> {
    match budget.filter(|&budget| size > budget) {
        Some(budget) => Err(Failure::data(format!(
            "the image needs at least {size} bytes, and --memory allows {budget}; raise --memory"
        ))),
        None => Ok(()),
    }
}

/// The image of the model that messages call `name`.
pub fn image_bytes(image: &Writer<'_>, name: &str) -> Result<Vec<u8>> {
    let mut bytes = allocate(image.size())?;
    (image.write(&mut bytes)).map_err(|error| Failure::from(error).at(name))?;
    Ok(bytes)
}
