//! The buffers that a host hands to the core.

use typed_arena::Arena;

use crate::failure::{Failure, Result};

/// No smaller buffer is worth a try.
const PAGE: usize = 4096;

/// Zeroed bytes from the system. Pages cost nothing until they are touched.
pub fn allocate(size: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(size).map_err(|()| out_of_memory(size))
}

fn out_of_memory(size: usize) -> Failure {
    Failure::data(format!("out of memory: {size} bytes are needed"))
}

/// Calls `attempt` with the size `first`, and with larger ones for as long as it asks for more and
/// `cap` allows. A size that always suffices can be far above the need, so each try at most
/// triples the last. The outer error is the host's, and the inner one the core's last word.
pub fn retry_with_more<T>(
    first: usize,
    cap: usize,
    mut attempt: impl FnMut(usize) -> Result<kmps_core::Result<T>>,
) -> Result<kmps_core::Result<T>> {
    let mut size = first.min(cap);
    loop {
        let result = attempt(size)?;
        match result.as_ref().err().and_then(kmps_core::Error::needed) {
            Some(needed) if size < needed.min(cap) => {
                size = needed.min(cap).min(size.max(PAGE).saturating_mul(3));
            }
            _ => return Ok(result),
        }
    }
}

/// Holds models, which last as long as it does.
#[derive(Default)]
pub struct Store(Arena<Vec<u64>>);

impl Store {
    /// Zeroed bytes, aligned for an image. Pages cost nothing until they are touched.
    #[allow(clippy::mut_from_ref)]
    pub fn keep(&self, size: usize) -> Result<&mut [u8]> {
        let words = bytemuck::try_zeroed_vec(size.div_ceil(8));
        let words = self.0.alloc(words.map_err(|()| out_of_memory(size))?);
        Ok(&mut bytemuck::cast_slice_mut(words)[..size])
    }

    /// Runs `build` in `first` bytes, and again in more for as long as it asks for more.
    pub fn build<'s, T>(
        &'s self,
        first: usize,
        mut build: impl FnMut(&'s mut [u8]) -> kmps_core::Result<T>,
    ) -> Result<kmps_core::Result<T>> {
        retry_with_more(first.max(PAGE), usize::MAX, |size| {
            Ok(build(self.keep(size)?))
        })
    }
}
