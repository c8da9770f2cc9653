//! The last step of a construction: from a graph and a numbering of its states to a model.

use super::graph::{Goal, Graph, Shape, Trimmer};
use super::mass::{Pusher, Weigher};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::wide::Wide;
use crate::model::names::Names;
use crate::model::{Alphabet, Builder, Model, NO_STATE, Plan, SUM_TOLERANCE, Symbols};

/// The failure of a construction whose result would have no strings.
pub(super) const NO_STRINGS: Error = Error::new(
    Status::InvalidData,
    c"the result gives every string probability 0, so it is not a model",
);

/// What a model has that a graph does not.
#[derive(Clone, Copy)]
pub(super) struct Form<'m> {
    alphabet: Alphabet<'m>,
    /// Empty, or one a state of the graph.
    names: Names<'m>,
    pub(super) endless: bool,
    /// Whether to scale each state's weights to sum to 1.
    pub(super) scale_rows: bool,
}

impl<'m> Form<'m> {
    /// A model that stops, and has no state names.
    pub(super) fn plain(alphabet: &Alphabet<'m>) -> Self {
        Form {
            alphabet: *alphabet,
            names: Names::default(),
            endless: false,
            scale_rows: false,
        }
    }

    pub(super) fn of(model: &Model<'m>) -> Self {
        Form {
            names: model.state_names,
            endless: model.endless,
            ..Form::plain(&model.alphabet)
        }
    }

    fn plan(&self, shape: Shape) -> Plan<'_> {
        let mut plan = Plan::new(Symbols::Of(&self.alphabet), shape.states, shape.arcs);
        plan.name_bytes = self.names.text.len();
        plan.endless = self.endless;
        plan.normalize = self.scale_rows;
        plan
    }

    /// Takes the memory that [`Form::build`] needs.
    pub(super) fn take<'a>(&self, arena: &mut Arena<'a>, shape: Shape) -> &'a mut [u8] {
        arena.take_dirty(self.plan(shape).size())
    }

    /// The model in which state `s` of the graph is `numbers[s]`, or is left out for `NO_STATE`.
    /// Numbers first appear in order. Where states share one, the first gives its weights.
    pub(super) fn build<'a>(
        &self,
        graph: &Graph<'_>,
        numbers: &[u32],
        memory: &'a mut [u8],
    ) -> Result<Model<'a>> {
        let kept_states = || {
            let mut next = 0;
            (0..graph.states()).filter(move |&state| {
                let is_first = numbers[state] == next;
                next += u32::from(is_first);
                is_first
            })
        };
        let kept_arcs = |state| graph.arcs(state).filter(|arc| numbers[arc.1] != NO_STATE);
        let mut plan = self.plan(Shape::default());
        plan.states = kept_states().count();
        plan.arcs = kept_states().flat_map(kept_arcs).count();
        if plan.states == 0 {
            return Err(NO_STRINGS);
        }

        let mut builder = Builder::new(&plan, memory)?;
        let starts = || graph.starts().filter(|&state| numbers[state] != NO_STATE);
        let excess = excess_in(starts().map(|state| graph.initial[state]).sum());
        for state in starts() {
            builder.initial(numbers[state] as usize, graph.initial[state] / excess)?;
        }
        for (from, state) in kept_states().enumerate() {
            let stop = if self.endless {
                0.0
            } else {
                graph.finals[state]
            };
            let excess = excess_in(stop + kept_arcs(state).map(|arc| arc.2).sum::<f64>());
            builder.stop(from, stop / excess)?;
            for (symbol, target, weight) in kept_arcs(state) {
                builder.arc(from, symbol, numbers[target] as usize, weight / excess)?;
            }
            if let Some(name) = self.names.get(state) {
                builder.name(name.iter().copied())?;
            }
        }
        builder.finish()
    }
}

/// What to divide weights by. Two sums that are each within tolerance can multiply to one that is not.
fn excess_in(sum: f64) -> f64 {
    if sum > 1.0 + SUM_TOLERANCE { sum } else { 1.0 }
}

/// The working memory for turning a graph into a distribution with the same ratios between strings.
pub(super) struct Normalizer<'a> {
    pub(super) trimmer: Trimmer<'a>,
    pub(super) weigher: Weigher<'a>,
    pub(super) pusher: Pusher<'a>,
}

impl<'a> Normalizer<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: Shape) -> Self {
        Normalizer {
            trimmer: Trimmer::new(arena, shape.states),
            weigher: Weigher::new(arena, shape),
            pusher: Pusher::new(arena, shape),
        }
    }

    /// The model, built in `memory`, and the total weight that its strings were divided by.
    pub(super) fn run<'b>(
        self,
        graph: &Graph<'_>,
        form: &Form<'_>,
        memory: &'b mut [u8],
    ) -> Result<(Model<'b>, Wide)> {
        let masses = self.weigher.run(graph)?;
        let numbers = self.trimmer.run(graph, Goal::Stop);
        let pushed = self.pusher.run(graph, masses.of_state, masses.total);
        Ok((form.build(&pushed, numbers, memory)?, masses.total))
    }
}
