//! Scanning: compiled patterns, and the streams that share them.
//!
//! A full table is scanned by a direct call. Every other engine is reached only through a driver
//! that the pattern's constructor stores, so firmware that makes no such pattern links none of them.

pub mod pattern;
pub mod stream;

pub(crate) use pattern::{Contents, kmps_pattern, place_pattern};
