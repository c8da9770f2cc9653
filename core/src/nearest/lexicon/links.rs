//! A word list's arcs, each with all that a search needs to know of its target, so that a step
//! touches one place in memory.

use crate::base::arena::Arena;
use crate::model::Model;

/// Costs are negative natural logs in this many units, rounded down.
pub(super) const UNITS: f64 = 1024.0;

/// In a set of lengths: 31 or more.
const LONG: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Link {
    /// The first of the target's links.
    pub(super) first: u32,
    /// A bit for each length that a string from the target has.
    lengths: u32,
    /// What the best string through this arc costs beyond the best from its source. It saturates.
    pub(super) regret: u16,
    pub(super) symbol: u8,
    /// Of the target's links.
    pub(super) count: u8,
}

impl Link {
    /// The target's lengths, with all from 31 on if it has any.
    #[inline(always)]
    pub(super) fn lengths(&self) -> u64 {
        i64::from(self.lengths as i32) as u64
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::nearest) struct Links<'a> {
    /// In the order of the model's arcs.
    pub(super) links: &'a [Link],
    /// Leads to the initial state.
    pub(super) root: Link,
    /// No string costs less than this and the regrets of its links.
    pub(super) least_cost: u32,
    /// Of any string.
    pub(super) greatest_probability: f64,
}

fn cost(weight: f64) -> u32 {
    if weight == 1.0 {
        0
    } else {
        (-libm::log(weight) * UNITS) as u32
    }
}

impl<'a> Links<'a> {
    /// Gives nothing if the arena is too small, or the model is not numbered as lists are built,
    /// with every arc leading to an earlier state.
    pub(in crate::nearest) fn new(model: &Model<'_>, arena: &mut Arena<'a>) -> Option<Self> {
        // Those bytes first hold each state's greatest probability, which is twice as large.
        let bytes = model.arc_count() * size_of::<Link>() + model.states() * size_of::<u32>();
        let words = arena.take_dirty::<f64>(bytes.div_ceil(8).max(model.states()));
        arena.check().ok().filter(|()| model.is_deterministic())?;
        for state in 0..model.states() {
            let mut best = model.finals[state];
            for arc in model.arc_range(state) {
                best =
                    best.max(model.weights[arc] * words[..state].get(model.targets[arc] as usize)?);
            }
            words[state] = best;
        }
        let start = model.start as usize;
        let greatest_probability = model.initial[start] * words[start];

        let (costs, rest) =
            bytemuck::cast_slice_mut::<f64, u32>(words).split_at_mut(model.states());
        let words_a_link = size_of::<Link>() / size_of::<u32>();
        let links = bytemuck::cast_slice_mut(&mut rest[..model.arc_count() * words_a_link]);
        for state in 0..model.states() {
            let through = |arc: usize, costs: &[u32]| {
                cost(model.weights[arc]).saturating_add(costs[model.targets[arc] as usize])
            };
            let stop = (model.finals[state] > 0.0).then(|| cost(model.finals[state]));
            let ways = model.arc_range(state).map(|arc| through(arc, costs));
            let least = ways.chain(stop).min().unwrap_or(u32::MAX);
            for arc in model.arc_range(state) {
                links[arc] = Link {
                    regret: (through(arc, costs) - least).min(u16::MAX.into()) as u16,
                    symbol: model.symbols[arc],
                    ..link_to(model, links, model.targets[arc] as usize)
                };
            }
            costs[state] = least;
        }
        Some(Links {
            root: link_to(model, links, start),
            links,
            least_cost: costs[start].saturating_add(cost(model.initial[start])),
            greatest_probability,
        })
    }
}

/// A link with no symbol and no regret, to a state whose own `links` are made.
fn link_to(model: &Model<'_>, links: &[Link], state: usize) -> Link {
    let arcs = model.arc_range(state);
    let after = (links[arcs.clone()].iter()).fold(0, |all, link| all | link.lengths);
    Link {
        first: arcs.start as u32,
        lengths: after << 1 | after & LONG | u32::from(model.finals[state] > 0.0),
        regret: 0,
        symbol: 0,
        count: arcs.len() as u8,
    }
}
