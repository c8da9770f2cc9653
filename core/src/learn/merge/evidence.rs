//! Whether a blue node has the same future as a state.
//!
//! The two are walked in step. At each pair of places, the evidence is a log Bayes factor: how
//! much better the node's next events are predicted from the other side's counts than from a
//! Dirichlet prior alone. ALERGIA's Hoeffding bound can only fail to find a difference, so it takes
//! the first state that passes; evidence also says which state fits best, even for a rare node.

use libm::{lgamma, log};

use super::hypothesis::{Hypothesis, Place};

/// A comparison looks at no more pairs than this, the nearest first...
pub(super) const MOST_PAIRS: usize = 128;
/// ...and at no node with under one in this many of the blue node's visits.
const RAREST: u32 = 64;
/// The prior's count for each event. Below 1, it expects a state to favour a few symbols.
const PRIOR: f64 = 0.3;
/// One pair with less evidence than this shows a difference. By chance, under one pair in e^7 has.
const LEAST_OF_A_PAIR: f64 = -7.0;
/// So does a sum below this. It is under 0 because a new state has a cost of its own.
const LEAST_IN_ALL: f64 = -3.0;

/// A place of the automaton, and the node that the same string leads to from the blue node.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Pair {
    place: Place,
    node: u32,
}

impl Pair {
    pub(super) fn new(place: Place, node: u32) -> Self {
        Pair { place, node }
    }
}

pub(super) enum Verdict {
    /// With the sum of the evidence.
    Alike(f64),
    Different,
}

/// Unless `may_differ`, the verdict is always [`Verdict::Alike`].
pub(super) fn compare(
    hypothesis: &Hypothesis<'_, '_>,
    first: Pair,
    may_differ: bool,
    queue: &mut [Pair],
) -> Verdict {
    let least_visits = hypothesis.node(first.node).visits / RAREST;
    let whole_prior = PRIOR * (hypothesis.states.symbols() + 1) as f64;
    let (mut taken, mut queued, mut sum) = (0, 1, 0.0);
    queue[0] = first;
    while taken < queued {
        let Pair { place, node } = queue[taken];
        taken += 1;
        let (stops, total) = hypothesis.stops_and_total(place);
        let mut events = hypothesis.node(node).stops;
        let mut evidence = gain(PRIOR, stops, events);
        for child in hypothesis.children(node) {
            let arc = hypothesis.node(child);
            let (next, count) = hypothesis.follow(place, arc.symbol);
            evidence += gain(PRIOR, count, arc.visits);
            events += arc.visits;
            if next != Place::NONE && arc.visits >= least_visits && queued < queue.len() {
                queue[queued] = Pair::new(next, child);
                queued += 1;
            }
        }
        evidence -= gain(whole_prior, total, events);
        sum += evidence;
        if may_differ && evidence < LEAST_OF_A_PAIR {
            return Verdict::Different;
        }
    }
    match may_differ && sum < LEAST_IN_ALL {
        true => Verdict::Different,
        false => Verdict::Alike(sum),
    }
}

/// The log of `(prior + known)^(new) / prior^(new)`, in rising powers.
fn gain(prior: f64, known: u32, new: u32) -> f64 {
    /// Up to here, the product is quicker than four log-gammas.
    const FEW: u32 = 16;
    let informed = prior + f64::from(known);
    if known == 0 || new == 0 {
        0.0
    } else if new <= FEW {
        let rising = |base: f64| (0..new).map(|step| base + f64::from(step)).product::<f64>();
        log(rising(informed) / rising(prior))
    } else {
        let rising = |base: f64| lgamma(base + f64::from(new)) - lgamma(base);
        rising(informed) - rising(prior)
    }
}
