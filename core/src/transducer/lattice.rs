//! The automaton of an input's translations.
//!
//! Its states are the reachable pairs of a position in the input and a state of the transducer,
//! and a string's weight in it is that output's joint probability with the input. Arcs that write
//! nothing are kept: removing them would square the size, and give weights that underflow. Each of
//! them reads a symbol, so it leads from one *layer*, the states at a position, to the next.

use super::{SILENT, Transducer};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::combine::explore::{Explorer, Pair, Pairing};
use crate::combine::graph::{Graph, Shape};

/// Pairs are a position and a state.
pub(super) struct Translations<'t> {
    pub(super) transducer: &'t Transducer<'t>,
    pub(super) input: &'t [u8],
}

/// A bound on the size, for an input of `length` codes.
pub(super) fn most(transducer: &Transducer<'_>, length: usize) -> Shape {
    let positions = length.saturating_add(1);
    Shape {
        states: positions.saturating_mul(transducer.states()),
        arcs: positions.saturating_mul(transducer.choices.arc_count()),
    }
}

impl Pairing for Translations<'_> {
    fn most(&self) -> Shape {
        most(self.transducer, self.input.len())
    }

    fn starts(&self, mut visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()> {
        let graph = Graph::of(&self.transducer.choices);
        graph
            .starts()
            .try_for_each(|state| visit([0, state as u32], graph.initial[state]))
    }

    fn arcs(
        &self,
        [position, state]: Pair,
        mut visit: impl FnMut(u8, Pair, f64) -> Result<()>,
    ) -> Result<()> {
        let next = self.input.get(position as usize);
        let next = next.and_then(|&code| self.transducer.input_alphabet.symbol(code));
        let reads = next.map(|symbol| (symbol, position + 1));
        for (input, after) in reads.into_iter().chain([(SILENT, position)]) {
            let mut arcs = self.transducer.arcs_on(state, input);
            arcs.try_for_each(|(output, target, weight)| visit(output, [after, target], weight))?;
        }
        Ok(())
    }

    fn stop(&self, [position, state]: Pair) -> f64 {
        match position as usize == self.input.len() {
            true => self.transducer.choices.finals[state as usize],
            false => 0.0,
        }
    }
}

/// The memory of a [`Lattice`].
pub(super) struct LatticeSpace<'a> {
    explorer: Explorer<'a>,
    first: &'a mut [u32],
    members: &'a mut [u32],
    places: &'a mut [u32],
}

pub(super) struct Lattice<'a> {
    pub(super) graph: Graph<'a>,
    pairs: &'a [Pair],
    /// Where each layer starts in `members`, and then where the last one ends.
    first: &'a [u32],
    members: &'a [u32],
    /// Each state's place in its layer.
    places: &'a [u32],
}

impl<'a> LatticeSpace<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: Shape, length: usize) -> Self {
        LatticeSpace {
            explorer: Explorer::new(arena, shape),
            first: arena.take(length.saturating_add(2)),
            members: arena.take_dirty(shape.states),
            places: arena.take_dirty(shape.states),
        }
    }

    pub(super) fn fill(self, translations: &Translations<'_>) -> Result<Lattice<'a>> {
        let LatticeSpace {
            explorer,
            first,
            members,
            places,
        } = self;
        let (graph, pairs) = explorer.run(translations)?;
        // Later states go first, so that a sweep meets a chain of outputs from its end.
        for (place, &[position, _]) in places.iter_mut().zip(pairs).rev() {
            *place = first[position as usize + 1];
            first[position as usize + 1] += 1;
        }
        (1..first.len()).for_each(|layer| first[layer] += first[layer - 1]);
        for (state, (&place, &[position, _])) in places.iter().zip(pairs).enumerate() {
            members[(first[position as usize] + place) as usize] = state as u32;
        }
        Ok(Lattice {
            graph,
            pairs,
            first,
            members,
            places,
        })
    }
}

impl Lattice<'_> {
    /// The input's length, plus 1.
    pub(super) fn layers(&self) -> usize {
        self.first.len() - 1
    }

    pub(super) fn layer(&self, position: usize) -> impl ExactSizeIterator<Item = usize> {
        let members =
            &self.members[self.first[position] as usize..self.first[position + 1] as usize];
        members.iter().map(|&state| state as usize)
    }

    /// The most states in a layer.
    pub(super) fn width(&self) -> usize {
        (0..self.layers())
            .map(|position| self.layer(position).len())
            .fold(0, usize::max)
    }

    pub(super) fn position(&self, state: usize) -> usize {
        self.pairs[state][0] as usize
    }

    pub(super) fn place(&self, state: usize) -> usize {
        self.places[state] as usize
    }
}
