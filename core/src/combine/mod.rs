//! The combine module.
