//! C API: image.
