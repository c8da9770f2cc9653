//! The buffers that the tool hands to the core.

use bumpalo::Bump;

use crate::args::Common;
use crate::failure::{Failure, Result};

/// Zeroed bytes from the system. Pages cost nothing until they are touched.
pub fn allocate(size: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(size).map_err(|()| out_of_memory(size))
}

fn out_of_memory(size: usize) -> Failure {
    Failure::data(format!("out of memory: {size} bytes are needed"))
}

impl Common {
    /// A buffer for fixed-size work, if `--memory` allows it.
    pub fn arena(&self, size: usize) -> Result<Vec<u8>> {
        match self.memory {
            Some(cap) if size > cap => Err(Failure::data(format!(
                "this needs {size} bytes, and --memory allows {cap}; raise --memory"
            ))),
            _ => allocate(size),
        }
    }

    /// A buffer for work that gains from more: all that `--memory` allows, or else `usual`, and
    /// never under `least`.
    pub fn roomy_arena(&self, least: usize, usual: usize) -> Result<Vec<u8>> {
        let wanted = self.memory.unwrap_or(usual);
        // A cap above what the system will give is still only a cap.
        self.arena(wanted.max(least))
            .or_else(|_| self.arena(wanted.min(usual).max(least)))
    }
}

/// Holds models, which last as long as the command. `--memory` does not apply to them.
#[derive(Default)]
pub struct Store(Bump);

impl Store {
    /// Zeroed bytes, aligned for an image.
    #[allow(clippy::mut_from_ref)]
    pub fn keep(&self, size: usize) -> Result<&mut [u8]> {
        /// From this size on, filling the pages would cost more than never freeing them.
        const LARGE: usize = 8 << 20;
        let words = size.div_ceil(8);
        let words: &mut [u64] = if size < LARGE {
            let words = self.0.try_alloc_slice_fill_copy(words, 0);
            words.map_err(|_| out_of_memory(size))?
        } else {
            let words = bytemuck::try_zeroed_vec(words);
            words.map_err(|()| out_of_memory(size))?.leak()
        };
        Ok(&mut bytemuck::cast_slice_mut(words)[..size])
    }

    /// Runs `build` in `first` bytes, and again in more for as long as it asks for more. A size
    /// that always suffices can be far above the need, so each try at most triples the last.
    pub fn build<'s, T>(
        &'s self,
        first: usize,
        mut build: impl FnMut(&'s mut [u8]) -> kmps_core::Result<T>,
    ) -> Result<kmps_core::Result<T>> {
        let mut size = first.max(4096);
        loop {
            match build(self.keep(size)?) {
                Err(error) if error.needed() > Some(size) => {
                    size = size.saturating_mul(3).min(error.needed().unwrap_or(size));
                }
                built => return Ok(built),
            }
        }
    }
}
