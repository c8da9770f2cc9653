//! Text to codes and back, for every kind of handle that has an alphabet.

use core::ffi::c_char;

use kmps_core::model::{Alphabet, Spelling};
use kmps_core::{Error, Result};

use crate::boundary::{Region, bytes, disjoint, output, region, slice};

/// The arguments that all the `_encode` and `_decode` calls share.
pub(crate) struct Conversion {
    pub(crate) input: *const c_char,
    pub(crate) length: usize,
    pub(crate) output: *mut c_char,
    pub(crate) capacity: usize,
    pub(crate) written: *mut usize,
}

impl Conversion {
    /// `owner` is the memory of the handle that `alphabet` is in.
    pub(crate) unsafe fn encode(&self, alphabet: &Alphabet<'_>, owner: Region) -> Result<()> {
        // SAFETY: the header's contract on pointers.
        unsafe {
            self.write(
                alphabet.encode(bytes(self.input, self.length)?),
                owner,
                false,
            )
        }
    }

    pub(crate) unsafe fn decode(&self, alphabet: &Alphabet<'_>, owner: Region) -> Result<()> {
        let grows = alphabet.spelling() != Spelling::Bytes;
        // SAFETY: the header's contract on pointers.
        unsafe {
            self.write(
                alphabet.decode(bytes(self.input, self.length)?),
                owner,
                grows,
            )
        }
    }

    /// Unless the text `grows`, it may be converted in place: a byte is then written only over one
    /// that has been read.
    unsafe fn write(
        &self,
        converted: impl Iterator<Item = u8>,
        owner: Region,
        grows: bool,
    ) -> Result<()> {
        let stays_behind = !grows && self.output.addr() <= self.input.addr();
        let at_risk = region(self.input, if stays_behind { 0 } else { self.length });
        disjoint(&[region(self.output, self.capacity)], &[owner, at_risk])?;
        // SAFETY: the header's contract on pointers. `slice` checks the output, which is then
        // written through its pointer, because no `&mut` may cover the input.
        unsafe {
            slice(self.output, self.capacity)?;
            let (written, mut count) = (output(self.written)?, 0);
            for byte in converted {
                if count < self.capacity {
                    self.output.cast::<u8>().add(count).write(byte);
                }
                count += 1;
            }
            if count > self.capacity {
                return Err(Error::short_output(count));
            }
            written.write(count);
        }
        Ok(())
    }
}
