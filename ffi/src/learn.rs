//! C API: learn.
