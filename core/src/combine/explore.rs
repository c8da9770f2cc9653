//! The reachable part of a product of two machines.
//!
//! The pairs are walked twice in the same order. The first walk only counts, in 16 bytes a pair,
//! so that everything after it has an exact layout and a short buffer is told an exact size.

use super::graph::{Graph, Shape};
use super::key_set::KeySet;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::solver::Sparse;
use crate::model::{MAX_ARCS, MAX_STATES};

const TOO_LARGE: Error = Error::new(
    Status::Limit,
    c"the product has more than 16,777,216 states or 33,554,432 arcs",
);

/// A state of each machine.
pub(crate) type Pair = [u32; 2];

/// A product, described one pair at a time. Weights given to `visit` are positive.
pub(crate) trait Pairing {
    /// A bound on the size.
    fn most(&self) -> Shape;
    /// Gives each initial pair once, with its weight.
    fn starts(&self, visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()>;
    /// Gives the symbol, target and weight of each arc that leaves `pair`.
    fn arcs(&self, pair: Pair, visit: impl FnMut(u8, Pair, f64) -> Result<()>) -> Result<()>;
    /// The final weight of `pair`.
    fn stop(&self, pair: Pair) -> f64;
}

/// The shape of the reachable part. `size` is the memory that the whole job takes for a shape,
/// a [`Explorer`] included; `memory` is found to hold that much, or the error gives a size.
pub(crate) fn count(
    pairing: &impl Pairing,
    memory: &mut [u8],
    size: impl Fn(Shape) -> usize,
) -> Result<Shape> {
    let (available, most) = (memory.len(), pairing.most().within_limits());
    let mut pairs = KeySet::filling(&mut Arena::new(memory), 2, most.states);
    let add = |pairs: &mut KeySet<'_>, pair: Pair| match pairs.number(&pair) {
        Ok(_) => Ok(()),
        Err(_) if pairs.len() == MAX_STATES => Err(TOO_LARGE),
        Err(_) => Err(Error::too_small(size(most))),
    };
    pairing.starts(|pair, _| add(&mut pairs, pair))?;
    let mut shape = Shape::default();
    while shape.states < pairs.len() {
        pairing.arcs(pair_at(&pairs, shape.states), |_, target, _| {
            shape.arcs += 1;
            (shape.arcs <= MAX_ARCS).then_some(()).ok_or(TOO_LARGE)?;
            add(&mut pairs, target)
        })?;
        shape.states += 1;
    }
    match size(shape) {
        needed if needed > available => Err(Error::too_small(needed)),
        _ => Ok(shape),
    }
}

/// The shape of the reachable part, for a query of a tight size. How much `scratch` that takes is
/// not known beforehand, so an error asks for a few times more.
pub(crate) fn survey(pairing: &impl Pairing, scratch: &mut [u8]) -> Result<Shape> {
    count(pairing, scratch, |_| 0).map_err(|error| error.needing(more_than(scratch)))
}

/// The scratch to ask for next. Growing by 4 makes the tries that fail cost a third of the last.
pub(crate) fn more_than(scratch: &[u8]) -> usize {
    const FIRST: usize = 4096;
    scratch.len().saturating_mul(4).max(FIRST)
}

fn pair_at(pairs: &KeySet<'_>, number: usize) -> Pair {
    let key = pairs.key(number);
    [key[0], key[1]]
}

/// The memory for the graph of a product whose shape has been counted.
pub(crate) struct Explorer<'a> {
    pairs: KeySet<'a>,
    initial: &'a mut [f64],
    finals: &'a mut [f64],
    first: &'a mut [u32],
    symbols: &'a mut [u8],
    targets: &'a mut [u32],
    weights: &'a mut [f64],
}

impl<'a> Explorer<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, Shape { states, arcs }: Shape) -> Self {
        Explorer {
            pairs: KeySet::new(arena, 2, states),
            initial: arena.take(states),
            finals: arena.take_dirty(states),
            first: arena.take(states.saturating_add(1)),
            symbols: arena.take_dirty(arcs),
            targets: arena.take_dirty(arcs),
            weights: arena.take_dirty(arcs),
        }
    }

    /// The graph, and the pair that each of its states stands for.
    pub(crate) fn run(mut self, pairing: &impl Pairing) -> Result<(Graph<'a>, &'a [Pair])> {
        pairing.starts(|pair, weight| {
            self.initial[self.pairs.number(&pair).or(Err(TOO_LARGE))?] = weight;
            Ok(())
        })?;
        let mut arc = 0;
        for state in 0..self.finals.len() {
            let pair = pair_at(&self.pairs, state);
            self.finals[state] = pairing.stop(pair);
            pairing.arcs(pair, |symbol, target, weight| {
                self.targets[arc] = self.pairs.number(&target).or(Err(TOO_LARGE))? as u32;
                (self.symbols[arc], self.weights[arc]) = (symbol, weight);
                arc += 1;
                Ok(())
            })?;
            self.first[state + 1] = arc as u32;
        }
        let graph = Graph {
            initial: self.initial,
            finals: self.finals,
            symbols: self.symbols,
            matrix: Sparse {
                first: self.first,
                columns: self.targets,
                weights: self.weights,
            },
        };
        Ok((graph, self.pairs.into_keys().as_chunks().0))
    }
}
