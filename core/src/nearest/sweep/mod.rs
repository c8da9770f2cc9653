//! One pass over the input, keeping at each position the prefixes with the best bounds.
//!
//! A prefix goes when its bound is under the floor, or when `top` others dominate it: they have as
//! many edits left and as much weight in every state, so they beat it whatever follows. A prefix
//! that goes only for want of room is *dropped*, and the best bound dropped is all that the pass
//! leaves unproved. A deterministic model has few undominated prefixes: about one for each state
//! and number of edits.

mod dominance;

use super::edit::{self, Action, Edit, Edited};
use super::query::{Query, Shape};
use super::ranking::Ranking;
use super::upper_bound::UpperBound;
use super::vector::{self, Entry, Vectors};
use crate::base::arena::Arena;
use crate::base::heap::{Heap, Prioritized};
use crate::base::ordered::{IMPOSSIBLE, Key};
use crate::base::proof::Budget;
use crate::base::shortage::Attempt;

/// Dominance costs the square of the width, and needs `top` prefixes to take effect. Long lists
/// try without it first.
const LONG_LIST: usize = 64;

/// A prefix.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Node {
    /// `IMPOSSIBLE` once it has gone.
    key: Key,
    /// Of its vector and its edits.
    slot: usize,
    edits: usize,
    length: usize,
    /// Of its symbols.
    hash: usize,
    /// How many other strings dominate it.
    beaten: usize,
    /// Of the states that it can be in, modulo the bits in a word. 0 in the middle of a swap.
    support: usize,
}

impl Node {
    /// Whether its next symbol must be the input's last. Such a node competes only with its like.
    fn is_mid_swap(&self) -> bool {
        self.support == 0
    }
}

/// A way to extend a node, which the edit names, and the bound after it.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Move {
    key: Key,
    edit: Edit,
}

impl Prioritized for Move {
    #[inline(always)]
    fn is_below(&self, other: &Move) -> bool {
        self.key < other.key
    }
}

pub(super) struct Sweep<'a> {
    /// Two halves of `width + 1`, for one position and the next; likewise the slots.
    nodes: &'a mut [Node],
    vectors: Vectors<'a>,
    /// For each slot, its edits after the settled ones.
    pending: &'a mut [Edit],
    /// The first edits of every node. Keeping them apart saves copying them.
    settled: &'a mut [Edit],
    settled_count: usize,
    moves: Heap<'a, Move>,
    keys: &'a mut [Key],
    /// By hash, the last node admitted. Rubbish does no harm: each use is checked.
    recent: &'a mut [u32],
    width: usize,
    position: usize,
    /// The current position's nodes, and a free slot in their half.
    first: usize,
    count: usize,
    spare: usize,
    floor: Key,
    dropped: Key,
    steps: usize,
}

/// Whether one string may come by two alignments, and would then take two places in the ranking.
fn has_twins(shape: &Shape) -> bool {
    shape.indels && shape.top > 1
}

impl<'a> Sweep<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, width: usize) -> Self {
        let slots = width.saturating_add(1).saturating_mul(2);
        let moves = shape.symbols + if shape.indels { shape.symbols + 1 } else { 0 };
        let moves = moves + usize::from(shape.swaps);
        Sweep {
            nodes: arena.take_dirty(slots),
            vectors: Vectors::new(arena, shape, slots),
            pending: arena.take_dirty(slots.saturating_mul(shape.edits)),
            settled: arena.take_dirty(shape.edits),
            settled_count: 0,
            moves: Heap::new(arena.take_dirty(width.saturating_mul(moves))),
            keys: arena.take_dirty(shape.symbols),
            recent: arena.take_dirty(if has_twins(shape) { slots } else { 0 }),
            width,
            position: 0,
            first: 0,
            count: 1,
            spare: 1,
            floor: IMPOSSIBLE,
            dropped: IMPOSSIBLE,
            steps: 0,
        }
    }

    /// Offers the strings that get to the end, looking at none whose bound is under `floor`.
    /// Returns the best key dropped.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        query: &Query<'_>,
        upper: &mut dyn UpperBound,
        floor: Key,
        ranking: &mut Ranking<'_>,
        budget: &mut Budget,
    ) -> Attempt<Key> {
        self.floor = floor;
        self.vectors.start(query.model, 0);
        self.nodes[0] = Node {
            key: Key::MAX / 2,
            support: usize::MAX,
            ..Node::default()
        };
        for position in 0..=query.shape.length {
            upper.seek(position, budget)?;
            self.position = position;
            self.moves.clear();
            let parents = self.first..self.first + self.count;
            if position == 0 {
                self.propose_edits(query, upper, 0, Action::Insert);
            } else {
                parents.for_each(|parent| self.propose(query, upper, parent));
                self.first = self.width + 1 - self.first;
                (self.count, self.spare) = (0, self.first);
            }
            while let Some(Move { key, edit: chosen }) = self.moves.pop() {
                budget.spend(core::mem::take(&mut self.steps));
                budget.check()?;
                if !self.admit(query, upper, key, chosen) {
                    self.dropped = self.dropped.max(key);
                    break;
                }
            }
            match self.count {
                0 => break,
                1 => self.settled_count = self.spell_out(query, self.first).len(),
                _ => {}
            }
        }
        for index in self.first..self.first + self.count {
            let node = self.nodes[index];
            if node.key != IMPOSSIBLE {
                let probability = vector::probability(query.model, self.vectors.get(node.slot));
                let mut string =
                    Edited::new(query, self.spell_out(query, index), query.shape.length);
                budget.spend(ranking.offer(query, &mut string, probability));
            }
        }
        Ok(self.dropped)
    }

    #[inline]
    fn pending(&self, query: &Query<'_>, node: &Node) -> core::ops::Range<usize> {
        let start = node.slot * query.shape.edits;
        start..start + node.edits - self.settled_count
    }

    /// All of a node's edits.
    #[inline]
    fn spell_out(&mut self, query: &Query<'_>, index: usize) -> &[Edit] {
        let node = &self.nodes[index];
        let pending = &self.pending[self.pending(query, node)];
        if !pending.is_empty() {
            self.settled[self.settled_count..node.edits].copy_from_slice(pending);
        }
        &self.settled[..node.edits]
    }

    #[inline]
    fn push(&mut self, key: Key, parent: usize, action: Action, symbol: u8) {
        let edit = edit::pack(parent, action, symbol);
        if key >= self.floor && self.moves.push(Move { key, edit }).is_err() {
            self.dropped = self.dropped.max(key);
        }
    }

    /// Queues the moves that bring a node of the last position to this one.
    fn propose(&mut self, query: &Query<'_>, upper: &mut dyn UpperBound, parent: usize) {
        let node = self.nodes[parent];
        if node.key == IMPOSSIBLE {
            return;
        }
        let left = query.shape.edits - node.edits;
        if let Some(kept) = query.symbol(self.position - 1 - usize::from(node.is_mid_swap())) {
            let vector = self.vectors.get(node.slot);
            self.steps += upper.bound_children(vector, left, Some(kept), self.keys);
            self.push(self.keys[usize::from(kept)], parent, Action::Keep, kept);
        }
        if left > 0 && query.shape.indels && !node.is_mid_swap() {
            let key = upper.bound(self.vectors.get(node.slot), left - 1);
            self.push(key, parent, Action::Delete, 0);
            if let Some((first, _)) = query.swapped(self.position - 1) {
                let key = upper.bound_swap(self.vectors.get(node.slot), left - 1, first);
                self.push(key, parent, Action::Swap, first);
            }
        }
        self.propose_edits(query, upper, parent, Action::Substitute);
    }

    /// Queues a node's substitutions or insertions. Inserting the input's own symbol gives only
    /// strings that keeping it gives too.
    fn propose_edits(
        &mut self,
        query: &Query<'_>,
        upper: &mut dyn UpperBound,
        parent: usize,
        how: Action,
    ) {
        let node = self.nodes[parent];
        let left = query.shape.edits - node.edits;
        if left == 0 || node.is_mid_swap() || (how == Action::Insert && !query.shape.indels) {
            return;
        }
        let kept = query.symbol(self.position - usize::from(how == Action::Substitute));
        let vector = self.vectors.get(node.slot);
        self.steps += upper.bound_children(vector, left - 1, None, self.keys);
        for symbol in 0..self.keys.len() {
            if self.keys[symbol] >= self.floor && kept != Some(symbol as u8) {
                self.push(self.keys[symbol], parent, how, symbol as u8);
            }
        }
    }

    /// Makes a move, in the spare slot.
    fn make(&mut self, query: &Query<'_>, upper: &dyn UpperBound, chosen: Edit) -> Option<Node> {
        let (parent, action, symbol) = edit::unpack(chosen);
        let parent = self.nodes[parent];
        if action == Action::Insert && parent.is_mid_swap() {
            return None;
        }
        let mut node = parent;
        node.edits += usize::from(action != Action::Keep);
        // An insertion's parent may have given its place to another since it was queued.
        let left = query.shape.edits.checked_sub(node.edits)?;
        (node.slot, node.beaten) = (self.spare, 0);
        let emitted = (action != Action::Delete).then_some(symbol);
        if emitted.is_some() {
            node.length += 1;
            node.hash = node
                .hash
                .wrapping_mul(0x0100_0193)
                .wrapping_add(symbol.into());
        }
        self.steps += 16 + (self.vectors).step(query.model, parent.slot, emitted, node.slot);
        if self.vectors.get(node.slot).len() > 1 && action != Action::Swap {
            // Weight that leads nowhere would only stand in the way of dominance.
            (self.vectors).retain(node.slot, |state| upper.is_alive(state, left));
        }
        let states = self.vectors.get(node.slot).iter().map(Entry::state);
        // An insertion's vector is empty if its parent has been replaced, so one bit is always set.
        node.support = match action {
            Action::Swap => 0,
            _ => states.fold(1, |bits, state| bits | 1usize.rotate_left(state as u32)),
        };

        let (inherited, own) = (self.pending(query, &parent), self.pending(query, &node));
        if !inherited.is_empty() {
            self.steps += inherited.len() / 4;
            self.pending.copy_within(inherited, own.start);
        }
        if action != Action::Keep {
            let position = self.position - usize::from(action != Action::Insert);
            self.pending[own.end - 1] = edit::pack(position, action, symbol);
        }
        Some(node)
    }

    /// Makes a move and keeps its node, unless that is dominated. False if there is no room for it.
    fn admit(
        &mut self,
        query: &Query<'_>,
        upper: &mut dyn UpperBound,
        key: Key,
        chosen: Edit,
    ) -> bool {
        let Some(mut node) = self.make(query, upper, chosen) else {
            return true;
        };
        node.key = key;
        let (top, end) = (query.shape.top, self.first + self.count);
        let thorough = top <= LONG_LIST || self.width / 8 > top;
        let mut place = end;
        if let Some(twin) = self.twin(query, &node, thorough) {
            if self.nodes[twin].edits <= node.edits {
                return true;
            }
            place = twin;
        } else if thorough {
            for index in self.first..end {
                node.beaten += usize::from(self.dominates(query, self.nodes[index], node));
                if node.beaten == top {
                    return true;
                }
            }
            // Moves come best first, so only a tie can dominate an earlier node.
            for index in self.first..end {
                let other = self.nodes[index];
                if other.key != IMPOSSIBLE && self.dominates(query, node, other) {
                    self.nodes[index].beaten += 1;
                    if other.beaten + 1 == top {
                        (self.nodes[index].key, place) = (IMPOSSIBLE, index);
                    }
                }
            }
        }
        if place < end {
            self.spare = self.nodes[place].slot;
        } else if self.count < self.width {
            self.count += 1;
            self.spare = end + 1;
        } else {
            return false;
        }
        self.nodes[place] = node;
        if let Some(bucket) = node.hash.checked_rem(self.recent.len()) {
            self.recent[bucket] = place as u32;
        }
        self.propose_edits(query, upper, place, Action::Insert);
        true
    }
}
