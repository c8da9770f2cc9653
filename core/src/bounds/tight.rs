//! Bounds on the best *single* string, which prune far harder than the mass of all strings.
//!
//! Without `F`, each further application of the [best-completion recurrence](super::completion)
//! bounds strings one symbol longer, which gives the window. No matrix is inverted.

use core::mem::swap;

use super::completion::{self, Approach};
use crate::base::arena::Arena;
use crate::base::components::Components;
use crate::base::error::Result;
use crate::base::number::Paths;
use crate::base::proof::with_tie_margin;
use crate::base::wide::power_of_two;
use crate::model::Model;

/// A positive bound is rounded up to this, so that underflow cannot break it.
const LEAST_BOUND: f64 = 1e-300;
/// A bound is compared with this share of a threshold, which covers any rounding in it.
pub(crate) const BOUND_MARGIN: f64 = 1.0 - 1e-6;
/// Arc visits allowed for one iteration, before it settles for a looser bound.
const WORK: usize = 100_000_000;

/// Takes the most memory that [`completions_and_window`] or [`window`] borrows.
pub(crate) fn reserve(arena: &mut Arena<'_>, states: usize) {
    // The search for components takes less than the four vectors, and not at the same time.
    arena.take_dirty::<f64>(states);
    Decay::new(arena, states);
}

/// The bound on strings of one symbol more, in plain numbers that are kept from underflowing.
pub(crate) fn after_one_symbol(model: &Model<'_>, state: usize, bounds: &[f64]) -> f64 {
    let best = completion::after_one_symbol(model, Paths::Sum, state, |target| bounds[target]);
    let mut targets = model.targets[model.arc_range(state)].iter();
    match best < LEAST_BOUND && targets.any(|&target| bounds[target as usize] > 0.0) {
        true => LEAST_BOUND,
        false => best,
    }
}

/// Sets `bounds[q]` to at least `scale` times the probability of the best string from `q`, the
/// empty one included, less 1e-15 a symbol for rounding. It is 0 just for the states that cannot
/// be reached or cannot stop. Says whether a cycle lies on the way to a stop.
fn completions(
    model: &Model<'_>,
    scale: f64,
    bounds: &mut [f64],
    mut arena: Arena<'_>,
) -> Result<bool> {
    let mut components = Components::new(&mut arena, model.states());
    arena.check()?;
    bounds.fill(0.0);
    let sweeps = (WORK / (model.arc_count() + 1)).clamp(32, 1000);
    let edges = |state: usize| &model.targets[model.arc_range(state)];
    let mut cyclic = false;
    let mut visit = |members: &[u32]| {
        let sweep = |bounds: &mut [f64], approach| {
            // From below it must settle to the last bits; from above, going on only tightens it.
            let tolerance = if approach == Approach::FromBelow {
                1e-15
            } else {
                1e-9
            };
            let mut moved = false;
            for state in members.iter().rev().map(|&member| member as usize) {
                let bound = after_one_symbol(model, state, bounds).max(scale * model.finals[state]);
                moved |= (bound - bounds[state]).abs() > bound * tolerance;
                bounds[state] = bound;
            }
            moved
        };
        // Sums may pass 1 a little, so the trivial bound is 2.
        let raise =
            |bounds: &mut [f64]| (members.iter()).for_each(|&m| bounds[m as usize] = 2.0 * scale);
        completion::converge(bounds, sweeps, sweep, raise);
        let first = members[0] as usize;
        cyclic |= bounds[first] > 0.0 && (members.len() > 1 || edges(first).contains(&members[0]));
        Ok(())
    };
    for root in (0..model.states()).filter(|&state| model.initial[state] > 0.0) {
        components.search(root, edges, &mut visit)?;
    }
    Ok(cyclic)
}

/// A length that no string reaching `threshold` exceeds, and at most `max_length`. `None` when no
/// bound is found.
pub(crate) fn window(
    model: &Model<'_>,
    threshold: f64,
    max_length: Option<usize>,
    mut arena: Arena<'_>,
) -> Result<Option<usize>> {
    let bounds = arena.take_dirty(model.states());
    arena.check()?;
    let scale = power_of_two(256);
    completions_and_window(model, scale, threshold, max_length, bounds, arena)
}

/// [`completions`] and [`window`] together. `scale` must lift `threshold` clear of underflow.
pub(crate) fn completions_and_window(
    model: &Model<'_>,
    scale: f64,
    threshold: f64,
    max_length: Option<usize>,
    bounds: &mut [f64],
    mut arena: Arena<'_>,
) -> Result<Option<usize>> {
    let cyclic = completions(model, scale, bounds, arena.scope())?;
    let mut decay = Decay::new(&mut arena, model.states());
    arena.check()?;
    let floor = with_tie_margin(threshold * scale) * BOUND_MARGIN;
    let longest_path = if cyclic {
        usize::MAX
    } else {
        model.states() - 1
    };
    let mut window = longest_path.min(max_length.unwrap_or(usize::MAX));

    decay.vector.copy_from_slice(bounds);
    let work = model.arc_count() + model.states();
    window = decay.run(model.initial, floor, window, work, &|from, to, _| {
        for (state, bound) in to.iter_mut().enumerate() {
            *bound = after_one_symbol(model, state, from);
        }
    });

    // That recurrence lets each state choose its own symbol, and says little where states emit
    // one symbol each. Its mirror image, on the best prefixes, is strong just there.
    if window > 64 && !model.is_deterministic() {
        for (weight, initial) in decay.vector.iter_mut().zip(model.initial) {
            *weight = initial * scale;
        }
        let work = work.saturating_add(model.states().saturating_mul(model.alphabet.count()));
        window = decay.run(bounds, floor * scale, window, work, &|from, to, sums| {
            best_prefixes(model, from, to, sums);
        });
    }
    Ok(Some(window).filter(|&window| window != usize::MAX || max_length.is_some()))
}

/// `to(r) = max_a sum_q from(q) d(q,a,r)`.
fn best_prefixes(model: &Model<'_>, from: &[f64], to: &mut [f64], sums: &mut [f64]) {
    to.fill(0.0);
    for symbol in 0..model.alphabet.count() as u8 {
        sums.fill(0.0);
        for (state, &weight) in from.iter().enumerate().filter(|(_, w)| **w > 0.0) {
            for (target, arc_weight) in model.arcs_on(state, symbol) {
                sums[target] += weight * arc_weight;
            }
        }
        to.iter_mut().zip(&*sums).for_each(|(t, s)| *t = t.max(*s));
    }
}

/// One application of a recurrence: from, to, scratch.
type Step<'s> = dyn Fn(&[f64], &mut [f64], &mut [f64]) + 's;

/// Follows a bound on the strings of each length or more, until it falls below a threshold.
struct Decay<'a> {
    vector: &'a mut [f64],
    next: &'a mut [f64],
    halfway: &'a mut [f64],
    scratch: &'a mut [f64],
}

impl<'a> Decay<'a> {
    fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Decay {
            vector: arena.take_dirty(states),
            next: arena.take_dirty(states),
            halfway: arena.take_dirty(states),
            scratch: arena.take_dirty(states),
        }
    }

    /// The last length at which `vector . other` may reach `floor`, or `limit` if that is less.
    /// A step costs `work`.
    fn run(&mut self, other: &[f64], floor: f64, limit: usize, work: usize, step: &Step) -> usize {
        let half = (WORK / work).clamp(32, 1 << 15);
        let mut bound = 0.0;
        for length in 0..limit.min(2 * half) {
            if length == half {
                self.halfway.copy_from_slice(self.vector);
            }
            step(self.vector, self.next, self.scratch);
            swap(&mut self.vector, &mut self.next);
            bound = self.vector.iter().zip(other).map(|(v, o)| v * o).sum();
            if bound < floor {
                return length;
            }
            let mut changes = self.vector.iter().zip(&*self.next);
            if changes.all(|(now, before)| *now >= before * (1.0 - 1e-13)) {
                return limit;
            }
        }
        if limit <= 2 * half {
            return limit;
        }
        // The recurrence is monotone and scales, so every `half` more steps shrink the vector by
        // at least the ratio that the last `half` did.
        let pairs = self.vector.iter().zip(&*self.halfway);
        let ratios = pairs.filter(|(now, _)| **now > LEAST_BOUND);
        let ratio = ratios.fold(0.0, |most: f64, (now, then)| most.max(now / then));
        if ratio >= 1.0 - 1e-12 {
            return limit;
        }
        let rounds = (libm::log(floor) - libm::log(bound)) / libm::log(ratio);
        limit.min((rounds as usize).saturating_add(3).saturating_mul(half))
    }
}
