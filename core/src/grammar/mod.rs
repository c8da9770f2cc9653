//! The grammar module.
