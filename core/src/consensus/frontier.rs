//! The prefixes that wait to be explored, and the path to the one in hand.
//!
//! A waiting prefix is a parent in a tree of explored prefixes, and one symbol more. When the heap
//! or the tree is full, children wait on a stack instead, which is emptied first: the search then
//! goes depth first below each prefix that it takes from the heap.

use super::Options;
use super::memory::Spare;
use super::rank::{self, Rank};
use crate::base::arena::Arena;
use crate::base::heap::{Heap, Prioritized};

/// A prefix that waits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    rank: Rank,
    /// `parent << 8 | !symbol`, where the parent is a node on the heap and a length on the stack.
    /// Of equal ranks the greatest is thus the newest, and the first in the alphabet.
    place: i64,
}

impl Prioritized for Entry {
    #[inline]
    fn is_below(&self, other: &Entry) -> bool {
        self < other
    }
}

/// A prefix in the tree.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Node {
    parent: u32,
    length: u32,
    symbol: u32,
}

/// On the path: a prefix that is not in the tree.
const NO_NODE: u32 = u32::MAX;

fn entry(rank: Rank, parent: usize, symbol: u8) -> Entry {
    Entry {
        rank,
        place: (parent as i64) << 8 | i64::from(!symbol),
    }
}

/// The rank, the parent and the symbol.
fn fields(Entry { rank, place }: Entry) -> (Rank, usize, u8) {
    (rank, (place >> 8) as usize, !place as u8)
}

pub(super) struct Frontier<'a> {
    heap: Heap<'a, Entry>,
    tree: &'a mut [Node],
    nodes: usize,
    stack: &'a mut [Entry],
    stacked: usize,
    symbols: &'a mut [u8],
    /// The node of each proper prefix of the path, by length.
    ancestors: &'a mut [u32],
    length: usize,
}

impl<'a> Frontier<'a> {
    pub(super) fn new(
        arena: &mut Arena<'a>,
        symbols: usize,
        options: &Options,
        spare: Spare,
    ) -> Self {
        let length = options.usual_length().saturating_add(1);
        let siblings = length
            .saturating_mul(symbols.min(8))
            .saturating_add(symbols);
        let longest = spare.items(length, Spare::PATH, 5);
        Frontier {
            heap: Heap::new(arena.take_dirty(spare.items(0, Spare::HEAP, size_of::<Entry>()))),
            tree: arena.take_dirty(spare.items(0, Spare::TREE, size_of::<Node>())),
            nodes: 0,
            stack: arena.take_dirty(spare.items(siblings, Spare::STACK, size_of::<Entry>())),
            stacked: 0,
            symbols: arena.take_dirty(longest),
            ancestors: arena.take_dirty(longest),
            length: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.heap.clear();
        (self.nodes, self.stacked, self.length) = (0, 0, 0);
    }

    /// The prefix in hand.
    pub(super) fn path(&self) -> &[u8] {
        &self.symbols[..self.length]
    }

    /// The path's memory, for a search that needs no frontier.
    pub(super) fn buffer(&mut self) -> &mut [u8] {
        self.symbols
    }

    /// The best rank on the heap.
    pub(super) fn best_heaped(&self) -> Rank {
        self.heap.peek().map_or(rank::NONE, |&e| fields(e).0)
    }

    /// The best rank that waits anywhere.
    pub(super) fn best(&self) -> Rank {
        let stacked = self.stack[..self.stacked].iter().map(|&e| fields(e).0);
        stacked.fold(self.best_heaped(), Rank::max)
    }

    /// Queues the children of the path, as ranks and symbols. The best of them is taken next if it
    /// is the best of all, or if `dive`. Gives the best rank for which there was no room.
    pub(super) fn branch(
        &mut self,
        children: impl Iterator<Item = (Rank, u8)>,
        dive: bool,
    ) -> Rank {
        let (first, mut lost) = (self.stacked, rank::NONE);
        for (rank, symbol) in children {
            let child = entry(rank, self.length, symbol);
            if self.stacked < self.stack.len() && self.length < self.symbols.len() {
                self.stack[self.stacked] = child;
                self.stacked += 1;
                continue;
            }
            let worst = self.stack[first..self.stacked].iter_mut().min();
            let worst = worst.filter(|worst| **worst < child);
            lost = lost.max(worst.map_or(rank, |worst| fields(core::mem::replace(worst, child)).0));
        }
        if self.stacked == first {
            return lost;
        }
        self.stack[first..self.stacked].sort_unstable();
        let node = self.add_node(self.stacked - first);
        self.ancestors[self.length] = node;
        if node != NO_NODE {
            let best = self.stack[self.stacked - 1];
            let stays = usize::from(dive || fields(best).0 >= self.best_heaped());
            for index in first..self.stacked - stays {
                let (rank, _, symbol) = fields(self.stack[index]);
                let pushed = self.heap.push(entry(rank, node as usize, symbol));
                debug_assert!(
                    pushed.is_ok(),
                    "a node is added only with room for its children"
                );
            }
            self.stack[first] = best;
            self.stacked = first + stays;
        }
        lost
    }

    /// Puts the path in the tree, if there is room for it and for `children` on the heap.
    fn add_node(&mut self, children: usize) -> u32 {
        let last = self.length.checked_sub(1);
        let (parent, symbol) = last.map_or((0, 0), |at| (self.ancestors[at], self.symbols[at]));
        if parent == NO_NODE || self.nodes == self.tree.len() || children > self.heap.room() {
            return NO_NODE;
        }
        self.tree[self.nodes] = Node {
            parent,
            length: self.length as u32,
            symbol: symbol.into(),
        };
        self.nodes += 1;
        self.nodes as u32 - 1
    }

    /// Whether the next prefix comes from the heap, and so is the best that waits.
    pub(super) fn is_between_dives(&self) -> bool {
        self.stacked == 0
    }

    /// Moves the path to the next prefix. Gives its rank, and how many symbols did not change.
    pub(super) fn advance(&mut self) -> Option<(Rank, usize)> {
        let (rank, length, symbol, shared);
        if let Some(top) = self.stacked.checked_sub(1) {
            self.stacked = top;
            (rank, length, symbol) = fields(self.stack[top]);
            shared = length;
        } else {
            let parent;
            (rank, parent, symbol) = fields(self.heap.pop()?);
            length = self.tree[parent].length as usize;
            shared = self.spell(parent as u32);
        }
        self.symbols[length] = symbol;
        self.length = length + 1;
        Some((rank, shared))
    }

    /// Rewrites the path as far back as it differs from `node`, and gives that length.
    fn spell(&mut self, mut node: u32) -> usize {
        loop {
            let Node {
                parent,
                length,
                symbol,
            } = self.tree[node as usize];
            let length = length as usize;
            if length == 0 || length < self.length && self.ancestors[length] == node {
                return length;
            }
            (self.ancestors[length], self.symbols[length - 1]) = (node, symbol as u8);
            node = parent;
        }
    }
}
