//! Exact cross-entropy and KL divergence, when the second model is deterministic.
//!
//! The second model then follows the first along one path, and the log of its probability is a sum
//! over that path's arcs. So each measure is a sum over pairs of states: how often the first model
//! is expected there, times the cost of its next move. For endless models, "how often" is the share
//! of the time in the long run.

use super::occupancy::Occupancy;
use crate::base::arena::Arena;
use crate::base::error::{Result, Status};
use crate::base::wide::Wide;
use crate::combine::explore::{self, Explorer, Pair, Pairing};
use crate::combine::graph::{Graph, Shape};
use crate::combine::product::Product;
use crate::combine::symbol_map::SymbolMap;
use crate::model::{Arc, Model};

/// In nats.
#[derive(Clone, Copy, Default)]
pub(super) struct Costs {
    pub(super) cross_entropy: f64,
    /// The KL divergence, if the first model is deterministic too. It is summed for itself, since
    /// the difference of two entropies would lose its digits.
    pub(super) divergence: f64,
}

impl Costs {
    const INFINITE: Costs = Costs {
        cross_entropy: f64::INFINITY,
        divergence: f64::INFINITY,
    };

    /// Counts a move that is made `times` times, and has these weights in the two models.
    fn add(&mut self, times: f64, own: f64, other: f64) {
        self.cross_entropy -= times * libm::log(other);
        self.divergence += times * (Wide::from(own) / Wide::from(other)).ln();
    }
}

/// The pairs of states on the first model's paths that can finish, with its weights.
struct Follower<'m> {
    leader: &'m Model<'m>,
    /// The mass of each of the leader's states.
    masses: &'m [Wide],
    follower: &'m Model<'m>,
    map: SymbolMap,
    most: Shape,
}

impl Follower<'_> {
    /// Each arc of the leader that can finish, and the follower's target and weight if it has one.
    fn moves(&self, pair: Pair) -> impl Iterator<Item = (Arc, Option<(usize, f64)>)> {
        let arcs = self.leader.arcs(pair[0] as usize);
        arcs.filter(|arc| !self.masses[arc.target].is_zero())
            .map(move |arc| {
                let symbol = self.map.get(arc.symbol);
                (arc, self.follower.arcs_on(pair[1] as usize, symbol).next())
            })
    }

    fn can_follow(&self, pair: Pair) -> bool {
        let stops = self.leader.finals[pair[0] as usize] > 0.0;
        (!stops || self.follower.finals[pair[1] as usize] > 0.0)
            && self.moves(pair).all(|(_, followed)| followed.is_some())
    }

    fn mass(&self, state: usize) -> f64 {
        self.masses[state].over_power_of_two(0)
    }

    fn costs(&self, graph: &Graph<'_>, pairs: &[Pair], visits: &[f64]) -> Costs {
        let mut costs = Costs::default();
        for ((&pair, &visits), &initial) in pairs.iter().zip(visits).zip(graph.initial) {
            for (arc, followed) in self.moves(pair) {
                let times = visits * arc.weight * self.mass(arc.target);
                costs.add(
                    times,
                    arc.weight,
                    followed.map_or(1.0, |(_, weight)| weight),
                );
            }
            let [own, other] = pair.map(|state| state as usize);
            let stop = self.leader.final_weight(own);
            if stop > 0.0 {
                costs.add(visits * stop, stop, self.follower.finals[other]);
            }
            if initial > 0.0 && !self.leader.endless {
                costs.add(
                    initial * self.mass(own),
                    initial,
                    self.follower.initial[other],
                );
            }
        }
        costs
    }
}

impl Pairing for Follower<'_> {
    fn most(&self) -> Shape {
        self.most
    }

    fn starts(&self, mut visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()> {
        let mut starts = Graph::of(self.leader)
            .starts()
            .filter(|&s| !self.masses[s].is_zero());
        starts.try_for_each(|s| visit([s as u32, self.follower.start], self.leader.initial[s]))
    }

    fn arcs(&self, pair: Pair, mut visit: impl FnMut(u8, Pair, f64) -> Result<()>) -> Result<()> {
        self.moves(pair)
            .try_for_each(|(arc, followed)| match followed {
                Some((target, _)) => {
                    visit(arc.symbol, [arc.target as u32, target as u32], arc.weight)
                }
                None => Ok(()),
            })
    }

    fn stop(&self, pair: Pair) -> f64 {
        self.leader.finals[pair[0] as usize]
    }
}

fn layout<'a>(arena: &mut Arena<'a>, shape: Shape) -> (Explorer<'a>, Occupancy<'a>) {
    (Explorer::new(arena, shape), Occupancy::new(arena, shape))
}

fn size_for(shape: Shape) -> usize {
    Arena::measure(|arena| layout(arena, shape.within_limits()))
}

/// The scratch that always suffices for [`find`].
pub(super) fn size(first: &Model<'_>, second: &Model<'_>) -> usize {
    let product = Product::new(first, second)
        .ok()
        .filter(|_| second.is_deterministic());
    product.map_or(0, |product| size_for(product.most()))
}

/// Scratch that suffices for [`find`], whose pairs are among those of the product.
pub(super) fn tight_size(
    first: &Model<'_>,
    second: &Model<'_>,
    scratch: &mut [u8],
) -> Result<usize> {
    if !second.is_deterministic() {
        return Ok(0);
    }
    match explore::survey(&Product::new(first, second)?, scratch) {
        Err(error) if error.status() == Status::Limit => Ok(size(first, second)),
        shape => shape.map(size_for),
    }
}

/// `None` unless `second` is deterministic. `masses` are those of the states of `first`, and all 1
/// if it is endless; it must then lose no mass.
pub(super) fn find(
    first: &Model<'_>,
    masses: &[Wide],
    second: &Model<'_>,
    scratch: &mut [u8],
) -> Result<Option<Costs>> {
    if !second.is_deterministic() {
        return Ok(None);
    }
    let follower = Follower {
        leader: first,
        masses,
        follower: second,
        map: SymbolMap::new(&first.alphabet, &second.alphabet)?,
        most: Product::new(first, second)?.most(),
    };
    let shape = explore::count(&follower, scratch, size_for)?;
    let (explorer, occupancy) = layout(&mut Arena::new(scratch), shape);
    let (graph, pairs) = explorer.run(&follower)?;
    if !pairs.iter().all(|&pair| follower.can_follow(pair)) {
        return Ok(Some(Costs::INFINITE));
    }
    let visits = match first.endless {
        true => occupancy.long_run_shares(&graph)?,
        false => occupancy.expected_visits(&graph)?,
    };
    Ok(Some(follower.costs(&graph, pairs, visits)))
}
