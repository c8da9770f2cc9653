//! The nearest module.
