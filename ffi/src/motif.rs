//! C API: motif.
