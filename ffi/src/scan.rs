//! C API: scan.
