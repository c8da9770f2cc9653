//! From a suffix automaton back to its prediction suffix tree.
//!
//! The states' names give the nodes. A node that is no state, as inner nodes are not in an automaton
//! written with the fewest states, predicts the mean of the states below it, each weighted by its
//! share of a long run (Ron, Singer and Tishby, theorem 1).

use super::chain::Chain;
use super::contexts::ROOT;
use super::naming;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::{Alphabet, MAX_ARCS, MAX_NAME_BYTES, Model, NO_STATE};

/// The prediction suffix tree of a model whose states are named by their contexts.
///
/// Nodes are numbered by the length of their contexts, so 0 is the root. A node's parent is its
/// context without the oldest symbol. The tree borrows the model's alphabet.
pub struct Tree<'a> {
    alphabet: Alphabet<'a>,
    chain: Chain<'a>,
    /// The state of each context, or `NO_STATE`.
    states: &'a mut [u32],
    /// The context of each state.
    nodes: &'a mut [u32],
    /// For each context, the visits to the states at and below it.
    visits: &'a mut [f64],
    /// Two distributions over the states.
    shares: [&'a mut [f64]; 2],
}

fn unsuitable(cause: &'static core::ffi::CStr, state: usize) -> Error {
    Error::new(Status::Unsupported, cause).at_state(state)
}

impl<'a> Tree<'a> {
    fn layout(arena: &mut Arena<'a>, model: &Model<'a>) -> Self {
        // In a suffix automaton every substring of a context is a suffix of one.
        let symbols = model.alphabet.count();
        let capacity = (model.state_names.text.len() + 1).min(MAX_ARCS / symbols);
        let states = model.states();
        Tree {
            alphabet: model.alphabet,
            chain: Chain::new(arena, capacity, symbols, model.endless),
            states: arena.take_dirty(capacity),
            nodes: arena.take_dirty(states),
            visits: arena.take_dirty(capacity),
            shares: [arena.take_dirty(states), arena.take_dirty(states)],
        }
    }

    /// The memory that [`Tree::new`] needs.
    pub fn size(model: &Model<'a>) -> usize {
        Arena::measure(|arena| Tree::layout(arena, model))
    }

    /// Fails with [`Status::Unsupported`] unless each state is named by a context, as
    /// [`learn`](super::learn) names them, and each arc leads to the longest context that fits.
    /// Time is linear in the size of the tree, if every node is a state.
    pub fn new(model: &Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let mut tree = Tree::layout(&mut arena, model);
        arena.check()?;
        tree.read_names(model)?;
        tree.read_arcs(model)?;
        if tree.nodes() > model.states() {
            tree.find_shares(model)?;
            tree.fill_inner_nodes();
        }
        Ok(tree)
    }

    fn read_names(&mut self, model: &Model<'_>) -> Result<()> {
        let contexts = &mut self.chain.contexts;
        contexts.clear();
        for (state, node) in self.nodes.iter_mut().enumerate() {
            let cause = c"not a suffix automaton: the state's name is not a context";
            let name = model
                .state_name(state)
                .filter(|n| n.len() <= MAX_NAME_BYTES);
            let context = name.and_then(|name| {
                let mut events = naming::context(&self.alphabet, name);
                events.try_fold(ROOT, |stem, event| contexts.extend(stem, event?).ok())
            });
            *node = context.ok_or(unsuitable(cause, state))? as u32;
        }
        contexts.complete();
        self.states[..contexts.len()].fill(NO_STATE);
        for (state, &node) in self.nodes.iter().enumerate() {
            if core::mem::replace(&mut self.states[node as usize], state as u32) != NO_STATE {
                let cause = c"not a suffix automaton: two states have the same context";
                return Err(unsuitable(cause, state));
            }
        }
        Ok(())
    }

    fn read_arcs(&mut self, model: &Model<'_>) -> Result<()> {
        let contexts = &self.chain.contexts;
        self.chain.rows[..contexts.len() * contexts.width].fill(0.0);
        for (state, node) in self.nodes.iter().map(|&n| n as usize).enumerate() {
            let row = &mut self.chain.rows[node * contexts.width..][..contexts.width];
            for arc in model.arcs(state) {
                if contexts.next(node, arc.symbol.into()) != self.nodes[arc.target] as usize {
                    let cause = c"not a suffix automaton: an arc misses the longest context";
                    return Err(unsuitable(cause, state));
                }
                row[usize::from(arc.symbol)] = arc.weight;
            }
            row[contexts.width - 1] = model.final_weight(state);
        }
        Ok(())
    }

    /// Leaves in `shares[0]` each state's share of a long run that starts again whenever it stops.
    fn find_shares(&mut self, model: &Model<'_>) -> Result<()> {
        /// A change in the shares that is only rounding.
        const TOLERANCE: f64 = 1e-13;
        /// Some seconds of work, for a chain that mixes slowly.
        const MOST_ARC_VISITS: usize = 1 << 30;

        let [now, later] = &mut self.shares;
        let start: f64 = model.initial.iter().sum();
        for (share, initial) in now.iter_mut().zip(model.initial) {
            *share = initial / start;
        }
        for _ in 0..MOST_ARC_VISITS / (model.arc_count() + model.states()) {
            later.fill(0.0);
            for (state, share) in now.iter().enumerate() {
                let arcs = model.arcs(state);
                arcs.for_each(|arc| later[arc.target] += share * arc.weight);
            }
            let going_on: f64 = later.iter().sum();
            let (restart, total) = ((1.0 - going_on).max(0.0) / start, going_on.max(1.0));
            let mut change = 0.0;
            for (state, share) in now.iter_mut().enumerate() {
                // Half steps converge on periodic chains too.
                let step = (later[state] / total + restart * model.initial[state] - *share) / 2.0;
                *share += step;
                change += step.abs();
            }
            if change < TOLERANCE {
                return Ok(());
            }
        }
        let cause =
            c"the states' long-run shares, which the tree's inner nodes need, do not settle";
        Err(Error::new(Status::NoConvergence, cause))
    }

    fn fill_inner_nodes(&mut self) {
        /// Stands for a share of 0, so that states never visited count equally.
        const LEAST_SHARE: f64 = 1e-100;

        let (contexts, rows) = (&self.chain.contexts, &mut *self.chain.rows);
        let width = contexts.width;
        self.visits[..contexts.len()].fill(0.0);
        for node in contexts.sorted().rev() {
            let (row, parent) = (node * width, contexts.suffix(node));
            if let Some(share) = self.shares[0].get(self.states[node] as usize) {
                self.visits[node] += share.max(LEAST_SHARE);
            } else if self.visits[node] > 0.0 {
                let visits = self.visits[node];
                rows[row..row + width].iter_mut().for_each(|p| *p /= visits);
            }
            if node != ROOT {
                self.visits[parent] += self.visits[node];
            }
            if node != ROOT && self.states[parent] == NO_STATE {
                for event in 0..width {
                    rows[parent * width + event] += self.visits[node] * rows[row + event];
                }
            }
        }
        // A node with no state below it is only the prefix of a context.
        for node in contexts.sorted().filter(|&node| self.visits[node] == 0.0) {
            let parent = contexts.suffix(node) * width;
            rows.copy_within(parent..parent + width, node * width);
        }
    }

    fn context(&self, node: usize) -> Option<usize> {
        (node < self.nodes()).then(|| self.chain.contexts.at_rank(node))
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.chain.contexts.len()
    }

    /// The parent of `node`; `None` for the root, or if there is no such node.
    pub fn parent(&self, node: usize) -> Option<usize> {
        let context = self.context(node).filter(|&context| context != ROOT)?;
        let contexts = &self.chain.contexts;
        Some(contexts.rank(contexts.suffix(context)))
    }

    /// The model's state with the same context as `node`, if it has one.
    pub fn state(&self, node: usize) -> Option<usize> {
        let state = self.states[self.context(node)?];
        (state != NO_STATE).then_some(state as usize)
    }

    /// The context of `node`, spelt as a state's name; empty if there is no such node.
    pub fn name(&self, node: usize) -> impl Iterator<Item = u8> + '_ {
        let events = self.context(node).map(|c| self.chain.contexts.events(c));
        let name = events.map(|events| naming::name(self.alphabet, events));
        name.into_iter().flatten()
    }

    /// What `node` predicts: the probability of each symbol in the alphabet's order, then of
    /// stopping. Empty if there is no such node.
    pub fn probabilities(&self, node: usize) -> &[f64] {
        self.context(node).map_or(&[], |c| self.chain.row(c))
    }

    /// The node that predicts what follows `history`, the codes of a record so far. Time is linear
    /// in its length.
    pub fn find(&self, history: &[u8]) -> usize {
        let contexts = &self.chain.contexts;
        let start = contexts.next(ROOT, self.alphabet.count() as u16);
        let step = |context, &code| match self.alphabet.symbol(code) {
            Some(symbol) => contexts.next(context, symbol.into()),
            None => ROOT,
        };
        contexts.rank(history.iter().fold(start, step))
    }
}
