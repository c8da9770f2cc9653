//! The most probable strings of a product: build it, normalise it, and search the result.
//!
//! The model goes at the front of the memory. The rest holds the product while the model is
//! built, and is then the search's.

use super::assemble::{Form, NO_STRINGS, Normalizer};
use super::explore::{self, Explorer, Pairing};
use super::graph::Shape;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;
use crate::consensus::{self, Ranking};
use crate::model::{Alphabet, Plan};

/// A search of some product over `alphabet`.
pub(crate) struct ProductSearch<'s> {
    pub(crate) alphabet: &'s Alphabet<'s>,
    /// Whether arcs may emit nothing.
    pub(crate) silent_arcs: bool,
    pub(crate) options: consensus::Options,
}

fn layout<'a>(arena: &mut Arena<'a>, shape: Shape) -> (Explorer<'a>, Normalizer<'a>) {
    (Explorer::new(arena, shape), Normalizer::new(arena, shape))
}

impl ProductSearch<'_> {
    /// The least memory for the model, and the most that removing silent arcs can make it need.
    fn model_sizes(&self, shape: Shape) -> (usize, usize) {
        let form = Form::plain(self.alphabet);
        let epsilon_arcs = if self.silent_arcs { shape.arcs } else { 0 };
        let plan = Plan {
            epsilon_arcs,
            ..form.plan(shape)
        };
        (plan.least_size(), plan.size())
    }

    fn work_size(&self, shape: Shape) -> usize {
        let symbols = self.alphabet.count();
        let search =
            Arena::measure(|arena| consensus::reserve(arena, shape.states, symbols, &self.options));
        search.max(Arena::measure(|arena| layout(arena, shape)))
    }

    /// Memory in which a product of at most this shape can always be built.
    pub(crate) fn size(&self, shape: Shape) -> usize {
        let shape = shape.within_limits();
        let (least, most) = self.model_sizes(shape);
        most.saturating_add(most - least)
            .saturating_add(self.work_size(shape))
    }

    /// The best strings, with their shares of the total weight, and that total. `None` if the
    /// product has no strings.
    pub(crate) fn run<'a>(
        &self,
        pairing: &impl Pairing,
        memory: &'a mut [u8],
    ) -> Result<Option<(Ranking<'a>, Wide)>> {
        let counted = explore::count(pairing, memory, |_| 0);
        let shape = counted.map_err(|error| error.needing(self.size(pairing.most())))?;
        match self.run_counted(pairing, shape, memory) {
            Err(error) if error == NO_STRINGS => Ok(None),
            found => found
                .map(Some)
                .map_err(|error| error.needing(self.size(shape))),
        }
    }

    fn run_counted<'a>(
        &self,
        pairing: &impl Pairing,
        shape: Shape,
        memory: &'a mut [u8],
    ) -> Result<(Ranking<'a>, Wide)> {
        // The model may grow into half of what is spare, so the search always has the other half.
        let (least, most) = self.model_sizes(shape);
        let spare = memory
            .len()
            .saturating_sub(least.saturating_add(self.work_size(shape)));
        let (model_memory, work) =
            memory.split_at_mut(most.min(least.saturating_add(spare / 2)).min(memory.len()));
        let mut arena = Arena::new(work);
        let (explorer, normalizer) = layout(&mut arena, shape);
        arena.check()?;
        let (graph, _) = explorer.run(pairing)?;
        let (model, total) = normalizer.run(&graph, &Form::plain(self.alphabet), model_memory)?;
        Ok((consensus::search(&model, &self.options, work)?, total))
    }
}
