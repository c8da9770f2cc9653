//! The engines that need more than a full table, and what they share.
//!
//! Each engine keeps its state in the stream's memory, which it lays out afresh at every feed. Each has a
//! `run` that reads a chunk and, on a pause, breaks with the number of symbols read.

pub(super) mod backtrack;
mod batch;
pub(super) mod best;
mod candidates;
pub(super) mod chain;
pub(super) mod ends;
mod found;
pub(super) mod partial;
mod recent;
mod retrace;
mod unsorted;
mod walks;

pub(super) use candidates::Candidates;
pub(super) use found::{Found, OnMatch};
pub(super) use recent::Recent;
