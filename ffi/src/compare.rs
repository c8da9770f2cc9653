//! C API: compare.
