//! Scanning with a partial table: the table follows short prefixes, and the model the rest.
//!
//! When the text reaches an open string, a *candidate* takes over from that string's seed, and is
//! stepped with each symbol until its bound falls below the threshold. With only the root row this
//! is the direct engine of a deterministic model, whose candidates are one state each.
//!
//! Short chunks go a position at a time. On 64-bit targets, long ones go in batches, if the
//! stream has the memory for a [`Workspace`].

mod batch;
mod candidates;
mod run;
mod table;
mod unsorted;
mod walks;

pub(in crate::scan) use candidates::Candidates;
pub(in crate::scan) use run::Workspace;
pub(in crate::scan) use table::Partial;
