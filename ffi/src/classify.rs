//! C API: classify.
