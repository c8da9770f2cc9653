//! The correct module.
