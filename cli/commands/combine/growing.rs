//! Arenas for products, whose size is not known until they are built.

use crate::args::Common;
use crate::failure::Result;

/// The first arena tried. Pages that are not touched cost nothing.
pub const USUAL_ARENA: usize = 256 << 20;

/// Calls `attempt` with larger and larger sizes, until it stops asking for more or `--memory` is
/// reached. `sufficient` is a size that always works, and may be far above the need.
pub fn in_growing_arena<T>(
    common: &Common,
    sufficient: usize,
    mut attempt: impl FnMut(usize) -> Result<kmps_core::Result<T>>,
) -> Result<kmps_core::Result<T>> {
    let cap = common.memory.unwrap_or(usize::MAX);
    let mut size = sufficient.min(USUAL_ARENA).min(cap);
    loop {
        let result = attempt(size)?;
        match result.as_ref().err().and_then(kmps_core::Error::needed) {
            Some(needed) if size < needed.min(cap) => {
                size = needed.min(cap).min(size.max(4096).saturating_mul(4))
            }
            _ => return Ok(result),
        }
    }
}
