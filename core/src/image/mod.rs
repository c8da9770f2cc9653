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

use core::ffi::CStr;

use crate::base::error::{Error, Result, Status};
use crate::model::Model;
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
}

impl<'a> Image<'a> {
    /// An image of `model` alone.
    pub fn new(model: &Model<'a>) -> Self {
        Image { model: *model }
    }

    /// Checks the image at the start of `bytes`, in time linear in its size, with no working
    /// memory and no floating point. Bytes after its end are ignored.
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        little_endian()?;
        if is_image(bytes) && !bytes.as_ptr().addr().is_multiple_of(ALIGNMENT) {
            return Err(Error::argument(c"an image must be aligned to 8 bytes"));
        }
        let mut sections = Sections::default();
        sections.read(bytes).map_err(invalid)?;
        let model = model::load(&sections).map_err(invalid)?;
        Ok(Image { model })
    }

    /// The model.
    pub fn model(&self) -> Model<'a> {
        self.model
    }

    fn with_sections<T>(&self, action: impl FnOnce(&Sections<'_>) -> T) -> T {
        let kind = model::kind(&self.model);
        let mut sections = Sections::default();
        model::store(&self.model, &kind, &mut sections);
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
