//! C API: nearest.
