//! C API: correct.
