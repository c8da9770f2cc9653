//! Images: a model, and perhaps its scan table, as bytes that are used in place.
//!
//! An image is checked once, when it is opened, and then cannot cause a bad read, even if its
//! checksum was forged. It is little-endian, and the same on 32-bit and 64-bit targets.
//!
//! ```
//! use kmps_core::image::Image;
//! use kmps_core::model::{Builder, Plan, Symbols};
//!
//! let plan = Plan::new(Symbols::Bytes(b"a"), 1, 1);
//! let mut memory = vec![0; plan.size()];
//! let mut builder = Builder::new(&plan, &mut memory)?;
//! builder.initial(0, 1.0)?;
//! builder.arc(0, 0, 0, 0.5)?;
//! builder.stop(0, 0.5)?;
//! let model = builder.finish()?;
//!
//! #[repr(align(8))]
//! struct Flash([u8; 1024]);
//! let mut flash = Flash([0xFF; 1024]);
//! Image::new(&model).write(&mut flash.0)?;
//! assert_eq!(Image::open(&flash.0)?.model(), model);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod alphabet;
mod container;
mod model;
mod table;

use core::ffi::CStr;

use crate::base::error::{Error, Result, Status};
use crate::model::Model;
use crate::scan::{Parts, Pattern, Table};
use container::Sections;

/// The version of the format that is written. Every release reads all earlier versions.
pub const FORMAT_VERSION: u32 = 1;

/// An image is opened at an address that is a multiple of this.
pub const ALIGNMENT: usize = 8;

const UNKNOWN_VERSION: &CStr = c"the image needs a newer kmps; or compile it again";

/// Whether `bytes` start as an image does. Checks nothing else.
pub fn is_image(bytes: &[u8]) -> bool {
    bytes.first_chunk() == Some(&container::MAGIC)
}

/// The contents of an image: one that was opened, or one to be written.
#[derive(Clone, Copy, Debug)]
pub struct Image<'a> {
    model: Model<'a>,
    /// Not yet checked, so that a program that never scans links no code for it.
    table: Option<Parts<'a>>,
}

impl<'a> Image<'a> {
    /// An image of `model` alone.
    pub fn new(model: &Model<'a>) -> Self {
        Image {
            model: *model,
            table: None,
        }
    }

    /// An image of `model` and of `pattern`, which must have been compiled from it with
    /// [`Engine::Table`](crate::scan::Engine::Table).
    pub fn with_pattern(model: &Model<'a>, pattern: &Pattern<'a>) -> Result<Self> {
        let cause = c"the pattern has no table; compile it with the table engine";
        let parts = pattern
            .parts()
            .ok_or(Error::new(Status::Unsupported, cause))?;
        Self::with_parts(model, parts)
    }

    /// The same, from the full table of such a pattern.
    pub fn with_table(model: &Model<'a>, table: &Table<'a>) -> Result<Self> {
        Self::with_parts(model, table.parts())
    }

    fn with_parts(model: &Model<'a>, parts: Parts<'a>) -> Result<Self> {
        Pattern::from_parts(*model, &parts)
            .or(Err(Error::argument(c"the pattern is of another model")))?;
        Ok(Image {
            model: *model,
            table: Some(parts),
        })
    }

    /// The [`table_bytes`](crate::scan::Options::table_bytes) that keep an image of `model` within
    /// `size` bytes. A table always has its first row, so a tiny allowance may still be passed.
    pub fn table_allowance(model: &Model<'_>, size: usize) -> usize {
        let fixed = Image::new(model).size() + container::TABLE_FRAMING;
        size.saturating_sub(fixed).max(1)
    }

    /// Checks the image at the start of `bytes`, and its model, in time linear in its size, with no working
    /// memory and no floating point. Bytes after its end are ignored.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        little_endian()?;
        if is_image(bytes) && !bytes.as_ptr().addr().is_multiple_of(ALIGNMENT) {
            return Err(Error::argument(c"an image must be aligned to 8 bytes"));
        }
        let mut sections = Sections::default();
        sections.read(bytes).map_err(invalid)?;
        let model = model::load(&sections).map_err(invalid)?;
        let table = table::load(&sections).map_err(invalid)?;
        Ok(Image { model, table })
    }

    /// The model.
    pub fn model(&self) -> Model<'a> {
        self.model
    }

    /// Checks the scan table, full or partial, and gives its pattern; `None` if there is no table.
    /// Takes linear time and no working memory.
    pub fn pattern(&self) -> Result<Option<Pattern<'a>>> {
        let pattern = |parts| Pattern::from_parts(self.model, parts);
        self.table.as_ref().map(pattern).transpose()
    }

    /// The same for a full table only, with no floating point and no other engine linked. A
    /// partial table gives [`Status::Unsupported`].
    pub fn table(&self) -> Result<Option<Table<'a>>> {
        self.table.as_ref().map(Table::from_parts).transpose()
    }

    fn with_sections<T>(&self, action: impl FnOnce(&Sections<'_>) -> T) -> T {
        let kind = model::kind(&self.model);
        let mut sections = Sections::default();
        model::store(&self.model, &kind, &mut sections);
        if let Some(parts) = &self.table {
            table::store(parts, &mut sections);
        }
        action(&sections)
    }

    /// The number of bytes that [`Image::write`] writes.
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
            // Better to fail here than on the device.
            model::load(sections).map_err(|cause| Error::new(Status::InvalidModel, cause))?;
            let size = sections.size();
            sections.write(output.get_mut(..size).ok_or(Error::too_small(size))?);
            Ok(size)
        })
    }
}

fn invalid(cause: &'static CStr) -> Error {
    Error::new(Status::InvalidImage, cause)
}

fn little_endian() -> Result<()> {
    let cause = c"images need a little-endian processor";
    cfg!(target_endian = "little")
        .then_some(())
        .ok_or(Error::new(Status::Unsupported, cause))
}
