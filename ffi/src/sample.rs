//! C API: sample.
