//! The engines that need more than a full table: a file or a folder each.
//!
//! Each engine keeps its state in the stream's memory, which it lays out afresh at every feed. Each has a
//! `run` that reads a chunk and, on a pause, breaks with the number of symbols read.

pub(super) mod containing;
pub(super) mod direct;
pub(super) mod ends;
pub(super) mod motif;
pub(super) mod partial;
pub(super) mod shared;
