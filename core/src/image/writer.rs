//! Writing images.

use super::container::{Draft, TABLE_FRAMING};
use super::{little_endian, model, table};
use crate::base::error::{Error, Result, Status};
use crate::model::Model;
use crate::scan::{Parts, Pattern, Table};

/// What an image is to hold.
#[derive(Clone, Copy, Debug)]
pub struct Writer<'a> {
    model: Model<'a>,
    table: Option<Parts<'a>>,
}

impl<'a> Writer<'a> {
    /// An image of `model` alone.
    pub fn new(model: &Model<'a>) -> Self {
        Writer {
            model: *model,
            table: None,
        }
    }

    /// An image of `model` and of `pattern`, which must have been compiled from it with
    /// [`Engine::Table`](crate::scan::Engine::Table).
    pub fn with_pattern(model: &Model<'a>, pattern: &Pattern<'a>) -> Result<Self> {
        let cause = c"the pattern has no table; compile it with the table engine";
        let (table, parts) = (pattern.any_table().zip(pattern.parts()))
            .ok_or(Error::new(Status::Unsupported, cause))?;
        Self::with_parts(model, table, parts)
    }

    /// The same, from the full table of such a pattern. A table from
    /// [`Image::table`](super::Image::table) does not know its model, so only its shape is checked.
    pub fn with_table(model: &Model<'a>, table: &Table<'a>) -> Result<Self> {
        Self::with_parts(model, table, table.parts())
    }

    fn with_parts(model: &Model<'a>, table: &Table<'a>, parts: Parts<'a>) -> Result<Self> {
        if table.is_of_another(model) || Pattern::from_parts(*model, &parts).is_err() {
            return Err(Error::argument(c"the pattern is of another model"));
        }
        Ok(Writer {
            model: *model,
            table: Some(parts),
        })
    }

    /// The [`table_bytes`](crate::scan::Options::table_bytes) that keep an image of `model` within
    /// `size` bytes. A table always has its first row, so a tiny allowance may still be passed.
    pub fn table_allowance(model: &Model<'_>, size: usize) -> usize {
        let fixed = Writer::new(model).size() + TABLE_FRAMING;
        size.saturating_sub(fixed).max(1)
    }

    fn with_sections<T>(&self, action: impl FnOnce(&Draft<'_>) -> T) -> T {
        let kind = model::kind(&self.model);
        let mut sections = Draft::default();
        model::store(&self.model, &kind, &mut sections);
        if let Some(parts) = &self.table {
            table::store(parts, &mut sections);
        }
        action(&sections)
    }

    /// The number of bytes that [`Writer::write`] writes.
    pub fn size(&self) -> usize {
        self.with_sections(|sections| sections.size())
    }

    /// Writes the image to the start of `output`, at any alignment, and returns its size. Takes
    /// linear time. The same contents always give the same bytes.
    pub fn write(&self, output: &mut [u8]) -> Result<usize> {
        little_endian()?;
        self.with_sections(|sections| {
            if !sections.fit() {
                let cause = c"each part of an image must be under 4 GB";
                return Err(Error::new(Status::Limit, cause));
            }
            let size = sections.size();
            sections.write(output.get_mut(..size).ok_or(Error::short_output(size))?);
            Ok(size)
        })
    }
}
