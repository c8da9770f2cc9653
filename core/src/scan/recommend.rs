//! The memory with which a pattern scans at full speed, estimated before it is compiled.

use super::build::{self, estimate};
use super::pattern::bound;
use super::prefix_scorer::PrefixScorer;
use super::{Engine, Options, Pattern};
use crate::base::arena::Arena;
use crate::model::Model;
use crate::motif;

/// Stack for the bounds of a model of up to about 170 states, which give a close estimate.
const STACK_BYTES: usize = 8 << 10;
/// A larger table misses the cache so often that a partial one is about as fast.
const MOST_TABLE_BYTES: usize = 64 << 20;
/// The estimate of the rows may be low by this factor.
const MARGIN: f64 = 2.0;
/// The rows with both strands, over those with one. Reverse complements share fewer prefixes.
const BOTH_STRANDS: f64 = 4.0;
/// The most that the motif engine takes.
const MOTIF_BYTES: usize = 22 << 10;

/// The rows of the whole trie for one strand, and their greatest depth.
struct Extent {
    rows: f64,
    depth: usize,
}

/// `None` if the model is too large, or its matches have no bound.
#[inline(never)]
fn extent_from_bounds(model: &Model<'_>, options: &Options) -> Option<Extent> {
    let mut memory = [0; STACK_BYTES];
    if Pattern::size(model, options) > STACK_BYTES {
        return None;
    }
    let mut arena = Arena::new(&mut memory);
    let onward = arena.take_dirty(model.states());
    let window = bound(model, options, onward, arena.scope()).ok()?;
    let scorer = PrefixScorer::new(model, onward, options);
    Some(Extent {
        rows: MARGIN * estimate::rows_closely(&scorer, window, arena.take_rest()),
        depth: window as usize,
    })
}

fn table_size(model: &Model<'_>, options: &Options) -> usize {
    let extent = extent_from_bounds(model, options).unwrap_or_else(|| Extent {
        rows: estimate::rows_by_mass(model, options),
        depth: 0,
    });
    let rows = extent.rows
        * if options.both_strands {
            BOTH_STRANDS
        } else {
            1.0
        };
    let size = build::size_for(model, options, rows as usize, extent.depth);
    size.min(MOST_TABLE_BYTES)
}

impl Pattern<'_> {
    /// The memory to give [`Pattern::compile`] for full speed. It is an estimate of what the whole
    /// table takes, with a margin, and at most 64 MB beyond what the model's size calls for.
    /// [`Options::expected_symbols`] and [`Options::table_bytes`] lower it. Only the part that is
    /// used is touched.
    ///
    /// Takes about as long as compiling with the least memory, and 8 KB of stack.
    pub fn recommended_size(model: &Model<'_>, options: &Options) -> usize {
        let least = Self::size(model, options);
        if options.check(&model.alphabet).is_err() {
            return least;
        }
        let mut table = match options.engine {
            Engine::Direct => 0,
            _ => table_size(model, options),
        };
        if options.engine == Engine::Auto && motif::columns(model).is_some() {
            table = table.max(MOTIF_BYTES);
        }
        least.saturating_add(PrefixScorer::spare_for_caches(model, table))
    }

    /// The memory with which [`Pattern::compile_containing`] gives its fastest search.
    pub fn containing_recommended_size(model: &Model<'_>, length: usize) -> usize {
        Self::containing_size(model, length)
            .saturating_add(PrefixScorer::spare_for_caches(model, 0))
    }
}
