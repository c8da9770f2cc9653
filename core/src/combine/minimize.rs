//! The deterministic model with the fewest states.
//!
//! After trimming and weight pushing, two states have the same strings up to a factor exactly when
//! they have the same weights and lead to states that do. So states are first split by their
//! weights, and then by Hopcroft's algorithm.

use super::assemble::{Form, Normalizer};
use super::graph::{Goal, Graph, Shape};
use super::partition::Partition;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::wide::Wide;
use crate::model::{Model, NO_STATE, SUM_TOLERANCE};

/// Weights within this fraction of each other are the same. It is above the solver's error.
const SAME_WEIGHT: f64 = 1e-10;
/// Sums this near to 1 need no pushing, which would only add noise to the weights.
const ALREADY_PUSHED: f64 = 1e-13;
/// The end of a list of arcs.
const NO_ARC: u32 = u32::MAX;

struct Merger<'a> {
    partition: Partition<'a>,
    sources: &'a mut [u32],
    /// The head of the list of arcs into each state; later, each block's number.
    first_into: &'a mut [u32],
    next_into: &'a mut [u32],
    /// Arcs or states being sorted; later, the links of the lists of arcs on each symbol.
    order: &'a mut [u32],
    first_on_symbol: &'a mut [u32],
}

fn layout<'a>(
    arena: &mut Arena<'a>,
    model: &Model<'_>,
) -> (&'a mut [u8], Normalizer<'a>, Merger<'a>) {
    let shape = Shape::of(model);
    let result = Form::of(model).take(arena, shape);
    let merger = Merger {
        partition: Partition::new(arena, shape.states),
        sources: arena.take_dirty(shape.arcs),
        first_into: arena.take_dirty(shape.states),
        next_into: arena.take_dirty(shape.arcs),
        order: arena.take_dirty(shape.arcs.max(shape.states)),
        first_on_symbol: arena.take_dirty(model.alphabet.count()),
    };
    (result, Normalizer::new(arena, shape), merger)
}

/// The arcs of a linked list.
fn list(first: u32, next: &[u32]) -> impl Iterator<Item = usize> {
    let arc = |link: u32| (link != NO_ARC).then_some(link as usize);
    core::iter::successors(arc(first), move |&before| arc(next[before]))
}

/// Sorts `items` by their symbols and weights, and gives `visit` each run that has the same.
fn for_each_run(
    items: &mut [u32],
    label: impl Fn(usize) -> (u8, f64),
    mut visit: impl FnMut(&[u32]),
) {
    items.sort_unstable_by_key(|&item| {
        let (symbol, weight) = label(item as usize);
        (symbol, weight.to_bits())
    });
    let mut rest = &*items;
    while let Some(&least) = rest.first() {
        let (symbol, weight) = label(least as usize);
        let same = |&&item: &&u32| label(item as usize) <= (symbol, weight * (1.0 + SAME_WEIGHT));
        let (run, after) = rest.split_at(rest.iter().take_while(same).count());
        visit(run);
        rest = after;
    }
}

impl Merger<'_> {
    /// Changes the `numbers` of a trimmed graph so that equal states share one.
    fn run(mut self, graph: &Graph<'_>, numbers: &mut [u32]) {
        self.split_by_weights(graph, numbers);
        self.split_by_targets(graph);
        let (of_block, mut count) = (self.first_into, 0);
        of_block.fill(NO_STATE);
        for (state, number) in numbers.iter_mut().enumerate() {
            if *number != NO_STATE {
                let shared = &mut of_block[self.partition.block_of(state)];
                if *shared == NO_STATE {
                    (*shared, count) = (count, count + 1);
                }
                *number = *shared;
            }
        }
    }

    /// Also lists the arcs into each state.
    fn split_by_weights(&mut self, graph: &Graph<'_>, numbers: &[u32]) {
        let kept_states = || (0..graph.states()).filter(|&state| numbers[state] != NO_STATE);
        self.partition.begin();
        let mut count = 0;
        for state in kept_states() {
            self.order[count] = state as u32;
            count += 1;
        }
        let split = |run: &[u32]| self.partition.split(run.iter().copied());
        for_each_run(
            &mut self.order[..count],
            |state| (0, graph.finals[state]),
            split,
        );

        self.first_into.fill(NO_ARC);
        count = 0;
        for state in kept_states() {
            for (arc, &target) in graph.row(state).zip(graph.targets(state)) {
                if numbers[target as usize] != NO_STATE {
                    let first = &mut self.first_into[target as usize];
                    self.next_into[arc] = core::mem::replace(first, arc as u32);
                    (self.sources[arc], self.order[count]) = (state as u32, arc as u32);
                    count += 1;
                }
            }
        }
        let label = |arc: usize| (graph.symbols[arc], graph.matrix.weights[arc]);
        for_each_run(&mut self.order[..count], label, |run| {
            self.partition
                .split(run.iter().map(|&arc| self.sources[arc as usize]));
        });
    }

    /// New blocks get new numbers, so the blocks not yet reached are Hopcroft's waiting list.
    fn split_by_targets(&mut self, graph: &Graph<'_>) {
        let mut block = 0;
        while block < self.partition.block_count() {
            self.first_on_symbol.fill(NO_ARC);
            for &state in self.partition.members(block) {
                for arc in list(self.first_into[state as usize], self.next_into) {
                    let first = &mut self.first_on_symbol[usize::from(graph.symbols[arc])];
                    self.order[arc] = core::mem::replace(first, arc as u32);
                }
            }
            for &first in self
                .first_on_symbol
                .iter()
                .filter(|&&first| first != NO_ARC)
            {
                self.partition
                    .split(list(first, self.order).map(|arc| self.sources[arc]));
            }
            block += 1;
        }
    }
}

fn is_pushed(graph: &Graph<'_>, numbers: &[u32]) -> bool {
    (0..graph.states())
        .filter(|&state| numbers[state] != NO_STATE)
        .all(|state| {
            let kept = graph.arcs(state).filter(|arc| numbers[arc.1] != NO_STATE);
            (kept.map(|arc| arc.2).sum::<f64>() + graph.finals[state] - 1.0).abs() <= ALREADY_PUSHED
        })
}

/// The memory that [`minimize`] needs.
pub fn minimize_size(model: &Model<'_>) -> usize {
    Arena::measure(|arena| layout(arena, model))
}

/// The deterministic model with the fewest states that gives every string the same probability.
/// Weights within 1e-10 of each other, relatively, count as equal. Merged states keep the first
/// one's name. Any mass that the model loses is lost in the initial weight.
///
/// Takes `O(arcs log arcs)` time, and solves one linear system if the model loses mass. Fails with
/// `Unsupported` if the model is not deterministic.
pub fn minimize<'a>(model: &Model<'_>, memory: &'a mut [u8]) -> Result<Model<'a>> {
    if !model.is_deterministic() {
        let cause = c"only a deterministic model can be minimised";
        return Err(Error::new(Status::Unsupported, cause));
    }
    let mut arena = Arena::new(memory);
    let (result, normalizer, merger) = layout(&mut arena, model);
    arena.check()?;
    let mut graph = Graph::of(model);
    let numbers = normalizer.trimmer.run(&graph, Goal::Stop);
    // Every state of an endless model gives the empty string 1, so none is a multiple of another.
    if !model.endless && !is_pushed(&graph, numbers) {
        let masses = normalizer.weigher.run(&graph)?;
        // The total becomes the initial weight, which must be a probability.
        if (f64::MIN_POSITIVE..=1.0 + SUM_TOLERANCE).contains(&masses.total.over_power_of_two(0)) {
            graph = normalizer.pusher.run(&graph, masses.of_state, Wide::ONE);
        }
    }
    merger.run(&graph, numbers);
    Form::of(model).build(&graph, numbers, result)
}
