//! C API: bounds.
