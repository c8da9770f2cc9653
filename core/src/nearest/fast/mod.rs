//! Bounds in `f32` lanes, for processors with vector registers. They only ever save time: the
//! plain table proves the same answers, and takes over when their range or the memory falls short.

mod bundle;
mod cluster;
mod lanes;
mod layer;
mod refine;
mod table;
mod tighten;
mod weights;

use table::{Layers, Table};
use tighten::Tightener;
pub(super) use weights::Weights;

use super::search::Search;
use super::table as plain;
use super::upper_bound::UpperBound;
use crate::base::arena::Arena;
use crate::base::ordered::{self};
use crate::base::shortage::Attempt;
use crate::base::simd::Level;

/// A dot product of two bundles' vectors must not overflow, nor a bundle's sums lose much.
const MOST_BUNDLE_STATES: usize = 1 << 14;

/// Searches until the answer is proved, or it is better left to the plain table. Sweeps and the
/// descent need `reserve` bytes.
pub(super) fn search(
    search: &mut Search<'_, '_>,
    prepared: Option<Weights<'_>>,
    level: Level,
    (mut arena, reserve): (Arena<'_>, usize),
) -> Attempt {
    let (query, shape) = (search.query, &search.query.shape);
    if shape.swaps {
        return Ok(());
    }
    let weights = prepared.or_else(|| Weights::new(query.model, &mut arena));
    let Some(weights) = weights.filter(|_| layer::baseline().is_some()) else {
        return Ok(());
    };
    let least = Arena::measure(|arena| Layers::new(arena, shape, 0)).saturating_add(reserve);
    let Some(spare) = arena.remaining().checked_sub(least) else {
        return Ok(());
    };
    let mut arena = arena.scope();
    let mut table = Table::new(
        query,
        &weights,
        level,
        Layers::new(&mut arena, shape, spare),
    );
    // Rounding adds at most half a key at each symbol.
    search.begin(&mut table, &mut arena, shape.longest() / 2)?;
    if table.clipped && !is_clipping_harmless(search, arena.scope(), reserve)? {
        return Ok(());
    }
    if !query.model.is_deterministic() && shape.states <= MOST_BUNDLE_STATES {
        let pass = (query.model.arc_count() + 32 * shape.states) as u64;
        let passes = if shape.indels { 2 * shape.levels() } else { 4 };
        let cells = (shape.length as u64 + 1).saturating_mul(passes as u64);
        search.widen(&mut table, &mut arena, cells.saturating_mul(pass))?;
        if !search.is_proved() {
            table.seek(0, &mut search.budget)?;
            let price = guess_price(search, &table, &mut arena);
            let tightener = Tightener::new(search, weights, level, (arena.scope(), reserve));
            // If they outgrow the memory, the table still serves.
            if let Some(mut tightener) = tightener {
                tightener.run(price).ok();
            }
            search.narrow();
        }
    }
    search.finish(&mut table, &mut arena)
}

/// Whether the plain table, which has no floor, leaves the ceiling within a factor of 2. It does
/// when the states that trail out of range are of no use anyway.
fn is_clipping_harmless(
    search: &mut Search<'_, '_>,
    mut arena: Arena<'_>,
    reserve: usize,
) -> Attempt<bool> {
    let (query, before) = (search.query, search.ceiling());
    let least = Arena::measure(|arena| plain::Layers::new(arena, &query.shape, 0));
    let spare = arena.remaining().checked_sub(least.saturating_add(reserve));
    let Some(spare) = spare.filter(|_| !search.is_proved() && !query.model.is_deterministic())
    else {
        return Ok(false);
    };
    let mut arena = arena.scope();
    let mut table = plain::Table::new(query, plain::Layers::new(&mut arena, &query.shape, spare));
    search.begin(&mut table, &mut arena, 0)?;
    Ok(ordered::least(search.ceiling()) * 2.0 > ordered::least(before))
}

/// A guess at the log of what the last edit gains. The table is at position 0.
fn guess_price(search: &Search<'_, '_>, table: &Table<'_>, arena: &mut Arena<'_>) -> f64 {
    let edits = search.query.shape.edits;
    let mut log_bound = |left| ordered::least(search.root_bound(table, left, arena.scope())).ln();
    let average = (ordered::least(search.floor()).ln() - log_bound(0)) / edits as f64;
    // The table's own last gain is too high, but it exists even if the input is impossible.
    let hopeful = log_bound(edits) - log_bound(edits - 1);
    if average.is_finite() {
        (1.5 * average).min(hopeful)
    } else {
        (hopeful / 2.0).min(4.0)
    }
}
