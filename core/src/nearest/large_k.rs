//! Limits on Levenshtein distance so high that only the model bounds a string's length.
//!
//! Once the edits allowed are as many as the input's symbols, every string no longer than that is
//! within reach. So fewer edits give the same answer, provided that no longer string can compete.

use super::query::{Metric, Options, Rank};
use super::ranking::Found;
use super::table::through_any;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::ordered::{self, Key};
use crate::base::proof::{Budget, Proof};
use crate::base::wide::Wide;
use crate::model::Model;

/// The edits over the input's length that are tried first.
const FIRST_REACH: usize = 256;
/// The most edits that are tried after that.
const LAST_REACH: usize = 1 << 20;

/// The options of the first search, if it should have fewer edits. Firmware is spared the code.
pub(super) fn nearer(length: usize, options: &Options) -> Option<Options> {
    let edits = length.saturating_add(FIRST_REACH);
    let is_far = options.metric != Metric::Hamming && options.edits > edits;
    (is_far && cfg!(not(target_os = "none"))).then_some(Options { edits, ..*options })
}

/// Answers for up to `limit` edits, starting from `options`. `fits` says whether `search` accepts
/// `memory` for some options.
pub(super) fn search<'m>(
    model: &Model<'_>,
    (mut options, limit): (Options, usize),
    memory: &'m mut [u8],
    fits: impl Fn(&Options) -> bool,
    search: impl for<'s> Fn(&Options, &'s mut [u8]) -> Result<Found<'s>>,
) -> Result<Found<'m>> {
    // The log probability under which a string cannot enter, with room for ties.
    let (top, threshold) = (options.top.max(1), options.threshold);
    let by_distance = options.rank == Rank::Distance;
    let floor = |found: &Found<'_>| {
        let last = found.get(top - 1).map(|last| last.log_probability);
        // No string with more edits can enter a full list that is ranked by distance.
        let last = last.map(|last| if by_distance { f64::INFINITY } else { last });
        last.unwrap_or(libm::log(threshold)) - 1e-8
    };
    let first_floor = floor(&search(&options, memory)?);
    if first_floor == f64::INFINITY {
        return search(&options, memory);
    }

    // The table's memory is enough for these, and so many edits always need a table.
    let mut arena = Arena::new(memory);
    let [mut bounds, mut next] = [(); 2].map(|()| arena.take_dirty::<Key>(model.states()));
    bounds.fill(ordered::key(Wide::ONE) + 2);
    let (mut budget, mut longer) = (Budget::new(options.budget), 0.0);
    for length in 1usize.. {
        for (state, bound) in next.iter_mut().enumerate() {
            *bound = through_any(model, state, bounds);
        }
        core::mem::swap(&mut bounds, &mut next);
        budget.spend(16 * (model.arc_count() + model.states()));
        // A bound on every string of this length or more.
        let terms = bounds.iter().zip(model.initial);
        longer = (terms.fold(Wide::ZERO, |sum, (&key, &weight)| {
            sum + ordered::least(key) * weight
        }))
        .ln();
        if longer < first_floor || longer == f64::NEG_INFINITY {
            break;
        }
        if length > options.edits {
            let edits = limit.min(options.edits.saturating_mul(2));
            let is_over = options.edits == limit || edits > LAST_REACH || budget.is_spent();
            if is_over || !fits(&Options { edits, ..options }) {
                break;
            }
            options.edits = edits;
        }
    }
    let found = search(&options, memory)?;
    let settled = options.edits == limit || longer < floor(&found) || longer == f64::NEG_INFINITY;
    let best = found
        .get(0)
        .map_or(longer, |best| longer.max(best.log_probability + 1e-8));
    Ok(match found.proof() {
        _ if settled && found.proof() == Proof::Exact => found,
        Proof::Exact => found.with_proof(Proof::Bound(best)),
        Proof::Bound(bound) => found.with_proof(Proof::Bound(bound.max(best))),
    })
}
