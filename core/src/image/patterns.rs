//! Images of pattern sets. One has a single section, whose layout `find` owns and checks.

use super::container::{self, Sections};
use super::{check_address, little_endian};
use crate::base::error::{Error, Result, Status};
use crate::find::PatternSet;

/// Not optional, so a loader of models refuses it.
const TAG: u32 = 64;

/// Whether `bytes` start as the image of a [`PatternSet`] does. Checks nothing else.
pub fn holds_patterns(bytes: &[u8]) -> bool {
    super::is_image(bytes) && container::first_tag(bytes) == Some(TAG)
}

impl<'a> PatternSet<'a> {
    /// The set in an image, used in place. Checks it in linear time, with no working memory.
    pub fn load(image: &'a [u8]) -> Result<Self> {
        check_address(image)?;
        let mut sections =
            Sections::unwrap(image).map_err(|cause| Error::new(Status::InvalidImage, cause))?;
        match sections.take() {
            Some((TAG, contents)) => PatternSet::open(contents),
            _ => Err(Error::new(
                Status::Unsupported,
                c"the image holds no patterns; compile with --patterns",
            )),
        }
    }

    /// The number of bytes that [`PatternSet::write_image`] writes.
    pub fn image_size(&self) -> usize {
        container::size([(TAG, self.bytes())].into_iter())
    }

    /// Writes an image to the start of `output`, at any alignment, and returns its size.
    pub fn write_image(&self, output: &mut [u8]) -> Result<usize> {
        little_endian()?;
        let size = self.image_size();
        container::write(
            [(TAG, self.bytes())].into_iter(),
            output.get_mut(..size).ok_or(Error::short_output(size))?,
        );
        Ok(size)
    }
}
