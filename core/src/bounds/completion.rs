//! The best-completion bound `h(q) = max(F(q), max_a sum_r d(q,a,r) h(r))`, which caps the
//! probability of any one string from state `q`. It is exact for a deterministic model.

use crate::base::number::{Number, Paths};
use crate::model::Model;

/// `max_a sum_r d(state,a,r) after(r)`: the bound on the strings from `state` that have a symbol.
#[inline]
pub(crate) fn after_one_symbol<N: Number>(
    model: &Model<'_>,
    paths: Paths,
    state: usize,
    after: impl Fn(usize) -> N,
) -> N {
    let (mut best, mut sum, mut symbol) = (N::zeroed(), N::zeroed(), 0);
    for arc in model.arc_range(state) {
        if model.symbols[arc] != symbol {
            (sum, symbol) = (N::zeroed(), model.symbols[arc]);
        }
        let term = after(model.targets[arc] as usize) * N::from(model.weights[arc]);
        sum = paths.join(sum, term);
        best = Paths::Best.join(best, sum);
    }
    best
}

/// Which side of the fixed point a sweep is on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Approach {
    FromBelow,
    FromAbove,
}

/// Iterates the recurrence on states that may form cycles. `sweep` applies it once to `bounds`,
/// which start at 0, and says whether one moved.
///
/// From below, only the limit is a bound, but it is usually reached in a few sweeps. If `sweeps` do
/// not reach it, `raise` sets trivial bounds, and from above every iterate is a bound.
#[inline]
pub(crate) fn converge<B: ?Sized>(
    bounds: &mut B,
    sweeps: usize,
    mut sweep: impl FnMut(&mut B, Approach) -> bool,
    raise: impl FnOnce(&mut B),
) {
    if (0..sweeps).all(|_| sweep(bounds, Approach::FromBelow)) {
        raise(bounds);
        (0..sweeps).all(|_| sweep(bounds, Approach::FromAbove));
    }
}
