//! Images: a model, and perhaps its scan table, as bytes that are used in place.
//!
//! An image is checked once, when it is opened, and then cannot cause a bad read, even if its
//! checksum was forged. It is little-endian, and the same on 32-bit and 64-bit targets.
//!
//! ```
//! use kmps_core::image::{Image, Writer};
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
//! Writer::new(&model).write(&mut flash.0)?;
//! assert_eq!(Image::open(&flash.0)?.model(), model);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod alphabet;
mod container;
mod model;
mod patterns;
mod table;
mod writer;

pub use patterns::holds_patterns;
pub use writer::Writer;

use crate::base::error::{Error, Result, Status};
use crate::model::Model;
use crate::scan::{Pattern, Table};
use container::{Checked, INCONSISTENT, Sections, Tag};

/// The version of the format that is written. Every release reads all earlier versions.
pub const FORMAT_VERSION: u32 = 1;

/// An image is opened at an address that is a multiple of this.
pub const ALIGNMENT: usize = 8;

/// Whether `bytes` start as an image does. Checks nothing else.
pub fn is_image(bytes: &[u8]) -> bool {
    bytes.first_chunk() == Some(&container::MAGIC)
}

/// An image that has been opened.
#[derive(Clone, Copy, Debug)]
pub struct Image<'a> {
    sections: Sections<'a>,
    map: &'a [u8; 256],
    /// What checking the model worked out.
    start: u32,
    least_weight: f64,
}

impl<'a> Image<'a> {
    /// Checks the image at the start of `bytes`, and its model, in time linear in its size, with no
    /// working memory and no floating point. Bytes after its end are ignored.
    ///
    /// The table is checked when it is asked for, so a program that never scans links no code for it.
    #[inline(never)]
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        check_address(bytes)?;
        Self::check(bytes).map_err(|cause| Error::new(Status::InvalidImage, cause))
    }

    fn check(bytes: &'a [u8]) -> Checked<Self> {
        let sections = Sections::read(bytes)?;
        let map = sections.bytes(Tag::Map).try_into().or(Err(INCONSISTENT))?;
        let mut model = model::view(sections, map);
        if !model::settle(&mut model) {
            return Err(INCONSISTENT);
        }
        Ok(Image {
            sections,
            map,
            start: model.start,
            least_weight: model.least_weight,
        })
    }

    /// The model, in constant time.
    pub fn model(&self) -> Model<'a> {
        let mut model = model::view(self.sections, self.map);
        (model.start, model.least_weight) = (self.start, self.least_weight);
        // Not in `view`, which a program that only scans links too.
        model.is_word_list = !self.sections.bytes(Tag::WordList).is_empty();
        model
    }

    /// Checks the scan table, full or partial, and gives its pattern; `None` if there is no table.
    /// Takes linear time and no working memory.
    pub fn pattern(&self) -> Result<Option<Pattern<'a>>> {
        let pattern = |parts| Pattern::from_parts(self.model(), parts);
        table::view(self.sections).as_ref().map(pattern).transpose()
    }

    /// The same for a full table only, with no floating point and no other engine linked. A
    /// partial table gives [`Status::Unsupported`].
    pub fn table(&self) -> Result<Option<Table<'a>>> {
        table::view(self.sections)
            .as_ref()
            .map(Table::from_parts)
            .transpose()
    }
}

#[inline(always)]
fn check_address(bytes: &[u8]) -> Result<()> {
    little_endian()?;
    if !bytes.is_empty() && !bytes.as_ptr().addr().is_multiple_of(ALIGNMENT) {
        return Err(Error::new(
            Status::Misaligned,
            c"the image is not aligned to 8",
        ));
    }
    Ok(())
}

fn little_endian() -> Result<()> {
    let cause = c"images need a little-endian processor";
    cfg!(target_endian = "little")
        .then_some(())
        .ok_or(Error::new(Status::Unsupported, cause))
}
