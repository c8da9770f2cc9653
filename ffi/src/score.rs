//! C API: score.
