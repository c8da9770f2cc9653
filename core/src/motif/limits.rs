//! What the filters and the buffers that they read must agree on.

/// Whether the target can have a vector filter.
pub(super) const HOST: bool = cfg!(any(target_arch = "x86_64", target_arch = "aarch64"));
/// What the vector filter may read past a block's end.
pub(super) const SPARE: usize = if HOST { 256 } else { 0 };
