//! C API: consensus.
