//! The motif module.
