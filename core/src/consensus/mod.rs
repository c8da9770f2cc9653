//! The consensus module.
