//! What the parts of the engine read: the table with its model, and one strip of text under it.

use crate::scan::Table;
use crate::scan::prefix_scorer::{PrefixScorer, Vector};
use crate::scan::table::Traced;

#[derive(Clone, Copy, Debug)]
pub(in crate::scan) struct Partial<'a> {
    pub(in crate::scan) table: Table<'a>,
    pub(in crate::scan) seeds: Vector<'a>,
    pub(in crate::scan) scorer: PrefixScorer<'a>,
}

/// A bit for the length of each suffix that has left the table and may still match.
pub(super) type Lengths = u64;

/// What is asked of a strip.
pub(super) struct Job<'j> {
    pub(super) engine: &'j Partial<'j>,
    pub(super) traced: Traced<'j>,
    /// The strip's text, after the `BEHIND` bytes before it.
    pub(super) text: &'j [u8],
    pub(super) window: usize,
    pub(super) min_length: usize,
    /// Whether matches are only counted.
    pub(super) is_tally: bool,
}
