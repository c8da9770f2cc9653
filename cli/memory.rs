//! Working buffers under `--memory`. It does not apply to the models that a command loads.

use kmps_host::failure::{Failure, Result};
use kmps_host::memory::{allocate, retry_with_more};

use crate::args::Common;

/// The first arena tried for a product. Pages that are not touched cost nothing.
pub const USUAL_ARENA: usize = 256 << 20;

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

    /// For products, whose size is not known until they are built: calls `attempt` with growing
    /// sizes. `sufficient` is a size that always works, and may be far above the need.
    pub fn in_growing_arena<T>(
        &self,
        sufficient: usize,
        attempt: impl FnMut(usize) -> Result<kmps_core::Result<T>>,
    ) -> Result<kmps_core::Result<T>> {
        let cap = self.memory.unwrap_or(usize::MAX);
        retry_with_more(sufficient.min(USUAL_ARENA), cap, attempt)
    }
}
