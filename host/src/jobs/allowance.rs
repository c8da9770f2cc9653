//! Working buffers under a cap. It does not apply to the models that are loaded.

use crate::failure::{Failure, Result};
use crate::memory::{allocate, retry_with_more};

/// The first arena tried for a product. Pages that are not touched cost nothing.
pub(super) const USUAL_ARENA: usize = 256 << 20;

/// The most bytes in one working buffer, if there is a limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Allowance(pub Option<usize>);

impl Allowance {
    /// A buffer for fixed-size work, if the cap allows it.
    pub fn arena(self, size: usize) -> Result<Vec<u8>> {
        match self.0 {
            Some(cap) if size > cap => Err(Failure::data(format!(
                "this needs {size} bytes, and --memory allows {cap}; raise --memory"
            ))),
            _ => allocate(size),
        }
    }

    /// A buffer for work that gains from more: all that the cap allows, or else `usual`, and never
    /// under `least`.
    pub fn roomy_arena(self, least: usize, usual: usize) -> Result<Vec<u8>> {
        let wanted = self.0.unwrap_or(usual);
        // A cap above what the system will give is still only a cap.
        self.arena(wanted.max(least))
            .or_else(|_| self.arena(wanted.min(usual).max(least)))
    }

    /// For products, whose size is not known until they are built: calls `attempt` with growing
    /// sizes. `sufficient` is a size that always works, and may be far above the need.
    pub fn in_growing_arena<T>(
        self,
        sufficient: usize,
        attempt: impl FnMut(usize) -> Result<kmps_core::Result<T>>,
    ) -> Result<kmps_core::Result<T>> {
        let cap = self.0.unwrap_or(usize::MAX);
        retry_with_more(sufficient.min(USUAL_ARENA), cap, attempt)
    }

    /// `buffer`, made anew if it is shorter than `size`.
    pub fn grow(self, buffer: &mut Vec<u8>, size: usize) -> Result<&mut [u8]> {
        if buffer.len() < size {
            *buffer = self.arena(size)?;
        }
        Ok(buffer)
    }
}
