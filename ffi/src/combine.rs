//! C API: combine.
