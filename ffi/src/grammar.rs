//! C API: grammar.
