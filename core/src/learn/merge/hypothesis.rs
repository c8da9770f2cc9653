//! The automaton during merging: states with full rows, from which the rest of the tree hangs.
//!
//! A node has exactly one arc into it, so what hangs from a blue node is always a tree.

use crate::base::arena::Arena;

/// A state, a node of the tree, or nothing.
#[derive(Clone, Copy, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(super) struct Place(u32);

impl Place {
    const STATE_BIT: u32 = 1 << 31;
    /// The root's number, which is no node's child or sibling.
    pub(super) const NONE: Place = Place(0);

    pub(super) fn state(number: usize) -> Self {
        Place(number as u32 | Self::STATE_BIT)
    }

    fn as_state(self) -> Option<usize> {
        (self.0 & Self::STATE_BIT != 0).then_some((self.0 & !Self::STATE_BIT) as usize)
    }

    fn is_node(self) -> bool {
        self != Place::NONE && self.as_state().is_none()
    }
}

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Node {
    /// How often the arc into it was taken. Once it is to be folded, the place to fold it into.
    pub(super) visits: u32,
    pub(super) stops: u32,
    first_child: u32,
    /// Once it is to be folded, the next such node.
    sibling: u32,
    /// That of the arc into it.
    pub(super) symbol: u32,
}

pub(super) struct States<'a> {
    len: usize,
    symbols: usize,
    /// A row for each state: where each symbol leads.
    next: &'a mut [Place],
    /// A row for each state: how often each symbol follows, then how often it stops.
    counts: &'a mut [u32],
    /// The sum of each row of `counts`.
    totals: &'a mut [u32],
    /// The visits of each state's most visited blue node, or 0.
    busiest_blue: &'a mut [u32],
}

impl<'a> States<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, capacity: usize, symbols: usize) -> Self {
        States {
            len: 0,
            symbols,
            next: arena.take_dirty(capacity * symbols),
            counts: arena.take_dirty(capacity * (symbols + 1)),
            totals: arena.take_dirty(capacity),
            busiest_blue: arena.take_dirty(capacity),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn capacity(&self) -> usize {
        self.totals.len()
    }

    pub(super) fn symbols(&self) -> usize {
        self.symbols
    }

    pub(super) fn counts(&self, state: usize) -> &[u32] {
        &self.counts[state * (self.symbols + 1)..][..self.symbols + 1]
    }

    pub(super) fn target(&self, state: usize, symbol: usize) -> Option<usize> {
        self.next[state * self.symbols + symbol].as_state()
    }

    /// The state that `symbol` enters most often. Only for when no blue node is left.
    pub(super) fn most_entered(&mut self, symbol: usize) -> usize {
        let entries = core::mem::take(&mut self.busiest_blue);
        entries[..self.len].fill(0);
        for state in 0..self.len {
            if let Some(target) = self.target(state, symbol) {
                entries[target] += self.counts(state)[symbol];
            }
        }
        let most = (0..self.len).rev().max_by_key(|&state| entries[state]);
        self.busiest_blue = entries;
        most.unwrap_or(0)
    }

    fn add(&mut self, state: usize, outcome: usize, count: u32) {
        self.counts[state * (self.symbols + 1) + outcome] += count;
        self.totals[state] += count;
    }

    /// The symbol and visits of each arc from `state` to a blue node.
    fn blues(&self, state: usize) -> impl Iterator<Item = (usize, u32)> + '_ {
        let row = &self.next[state * self.symbols..][..self.symbols];
        let arcs = self.counts(state).iter().copied().enumerate().zip(row);
        arcs.filter(|(_, place)| place.is_node())
            .map(|(arc, _)| arc)
    }

    fn redirect(&mut self, blue: &Blue, state: usize) {
        self.next[blue.parent * self.symbols + blue.symbol] = Place::state(state);
        let visits = self.blues(blue.parent).map(|(_, visits)| visits);
        self.busiest_blue[blue.parent] = visits.max().unwrap_or(0);
    }
}

/// A node that an arc of a state leads to.
pub(super) struct Blue {
    parent: usize,
    symbol: usize,
    pub(super) node: u32,
    pub(super) visits: u32,
}

pub(super) struct Hypothesis<'h, 'a> {
    pub(super) states: &'h mut States<'a>,
    nodes: &'h mut [Node],
    used: usize,
}

impl<'h, 'a> Hypothesis<'h, 'a> {
    /// A tree of only the root. `nodes` has room for one more for each symbol to be inserted.
    pub(super) fn new(states: &'h mut States<'a>, nodes: &'h mut [Node]) -> Self {
        states.len = 0;
        nodes[0] = bytemuck::Zeroable::zeroed();
        Hypothesis {
            states,
            nodes,
            used: 1,
        }
    }

    pub(super) fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    pub(super) fn children(&self, node: u32) -> impl Iterator<Item = u32> + '_ {
        let first = self.node(node).first_child;
        core::iter::successors(Some(first), |&child| Some(self.node(child).sibling))
            .take_while(|&child| Place(child) != Place::NONE)
    }

    fn child(&self, node: u32, symbol: u32) -> Option<u32> {
        self.children(node)
            .find(|&child| self.node(child).symbol == symbol)
    }

    fn adopt(&mut self, parent: u32, child: u32) {
        let elder = core::mem::replace(&mut self.nodes[parent as usize].first_child, child);
        self.nodes[child as usize].sibling = elder;
    }

    /// Adds a string to the tree.
    pub(super) fn insert(&mut self, symbols: &[u8], stops: bool) {
        let mut node = 0;
        for symbol in symbols.iter().map(|&symbol| u32::from(symbol)) {
            node = self.child(node, symbol).unwrap_or_else(|| {
                let new = self.used as u32;
                self.nodes[self.used] = Node {
                    symbol,
                    ..bytemuck::Zeroable::zeroed()
                };
                self.used += 1;
                self.adopt(node, new);
                new
            });
            self.nodes[node as usize].visits += 1;
        }
        self.nodes[node as usize].stops += u32::from(stops);
    }

    /// How often `place` stops, and how many events follow it in all.
    pub(super) fn stops_and_total(&self, place: Place) -> (u32, u32) {
        if let Some(state) = place.as_state() {
            let stops = self.states.counts(state)[self.states.symbols];
            return (stops, self.states.totals[state]);
        }
        let visits = self.children(place.0).map(|child| self.node(child).visits);
        let stops = self.node(place.0).stops;
        (stops, stops + visits.sum::<u32>())
    }

    /// Where `symbol` leads from `place`, and how often it was taken.
    pub(super) fn follow(&self, place: Place, symbol: u32) -> (Place, u32) {
        if let Some(state) = place.as_state() {
            let next = self.states.next[state * self.states.symbols + symbol as usize];
            return (next, self.states.counts(state)[symbol as usize]);
        }
        let child = self.child(place.0, symbol);
        child.map_or((Place::NONE, 0), |child| {
            (Place(child), self.node(child).visits)
        })
    }

    pub(super) fn most_visited_blue(&self) -> Option<Blue> {
        let states = &*self.states;
        let parent = (0..states.len)
            .rev()
            .max_by_key(|&state| states.busiest_blue[state])?;
        let (symbol, visits) = states.blues(parent).max_by_key(|&(_, visits)| visits)?;
        Some(Blue {
            parent,
            symbol,
            node: states.next[parent * states.symbols + symbol].0,
            visits,
        })
    }

    fn empty_state(&mut self) -> usize {
        let (new, states) = (self.states.len, &mut *self.states);
        states.next[new * states.symbols..][..states.symbols].fill(Place::NONE);
        states.counts[new * (states.symbols + 1)..][..states.symbols + 1].fill(0);
        (states.totals[new], states.busiest_blue[new], states.len) = (0, 0, new + 1);
        new
    }

    /// Makes the first state, once all strings are in the tree.
    pub(super) fn promote_root(&mut self) {
        let state = self.empty_state();
        self.fold(0, Place::state(state));
    }

    pub(super) fn promote(&mut self, blue: &Blue) {
        let state = self.empty_state();
        self.merge(blue, state);
    }

    pub(super) fn merge(&mut self, blue: &Blue, state: usize) {
        self.states.redirect(blue, state);
        self.fold(blue.node, Place::state(state));
    }

    /// Adds the tree at `node`, which nothing leads to any more, to what follows `place`.
    fn fold(&mut self, mut node: u32, mut place: Place) {
        let mut pending = Place::NONE.0;
        loop {
            let Node {
                stops, first_child, ..
            } = *self.node(node);
            match place.as_state() {
                Some(state) => self.states.add(state, self.states.symbols, stops),
                None => self.nodes[place.0 as usize].stops += stops,
            }
            let mut child = first_child;
            while Place(child) != Place::NONE {
                let sibling = self.node(child).sibling;
                if let Some(existing) = self.add_arc(place, child) {
                    let waiting = &mut self.nodes[child as usize];
                    (waiting.visits, waiting.sibling, pending) = (existing.0, pending, child);
                }
                child = sibling;
            }
            if Place(pending) == Place::NONE {
                return;
            }
            node = pending;
            (place, pending) = (Place(self.node(node).visits), self.node(node).sibling);
        }
    }

    /// Adds the arc into `child` to those of `place`. If `place` has one for that symbol already,
    /// gives its target, which `child` must be folded into.
    fn add_arc(&mut self, place: Place, child: u32) -> Option<Place> {
        let Node { symbol, visits, .. } = *self.node(child);
        let (existing, before) = self.follow(place, symbol);
        if let Some(state) = place.as_state() {
            let states = &mut *self.states;
            states.add(state, symbol as usize, visits);
            if existing == Place::NONE {
                states.next[state * states.symbols + symbol as usize] = Place(child);
            }
            if existing.as_state().is_none() {
                states.busiest_blue[state] = states.busiest_blue[state].max(before + visits);
            }
        } else if existing == Place::NONE {
            self.adopt(place.0, child);
        }
        if existing.is_node() {
            self.nodes[existing.0 as usize].visits += visits;
        }
        Some(existing).filter(|&existing| existing != Place::NONE)
    }
}
