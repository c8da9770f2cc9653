//! One pass over the prefixes of a word list that are within some edits of the input's.
//!
//! Breadth first, the prefixes in the queue do not depend on each other, so the processor waits for
//! several of their links at once.

use super::automaton::{Automaton, Input, LONGEST};
use super::links::{Link, Links, UNITS};
use crate::base::arena::Arena;
use crate::base::ordered;
use crate::base::shortage::{Attempt, require_room};
use crate::base::wide::Wide;
use crate::nearest::search::Search;

/// The links of so many prefixes fit in the first cache, and are enough to keep the memory busy.
const FETCHED_TOGETHER: usize = 64;

/// A prefix.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Node {
    /// Of its state's links.
    first: u32,
    count: u16,
    /// 1 if it is in the list, and within the edits.
    is_found: u16,
    /// The sum over its links.
    regret: u32,
    parent: u32,
    /// The arc from its parent.
    arc: u32,
}

/// Offers every string within `edits` that can enter the ranking.
pub(super) fn run(
    search: &mut Search<'_, '_>,
    links: &Links<'_>,
    input: &Input<'_>,
    edits: usize,
    arena: Arena<'_>,
) -> Attempt {
    let shape = &search.query.shape;
    let walk = match (edits, shape.indels, shape.swaps) {
        (0, _, _) => walk::<0, 1, false>,
        (1, false, _) => walk::<1, 2, false>,
        (2, false, _) => walk::<2, 3, false>,
        (_, false, _) => walk::<3, 4, false>,
        (1, true, false) => walk::<1, 2, true>,
        (2, true, false) => walk::<2, 3, true>,
        (_, true, false) => walk::<3, 4, true>,
        (1, true, true) => walk::<1, 3, true>,
        (2, true, true) => walk::<2, 5, true>,
        (_, true, true) => walk::<3, 7, true>,
    };
    walk(search, links, input, arena)
}

/// The greatest regret of a string that can enter the ranking; negative if none can.
fn tolerance(search: &Search<'_, '_>, links: &Links<'_>) -> i64 {
    let cost = -ordered::least(search.floor()).ln() * UNITS;
    // The spare unit covers the rounding of the logs.
    (cost + 1.0) as i64 - i64::from(links.least_cost)
}

fn walk<const EDITS: usize, const WORDS: usize, const INDELS: bool>(
    search: &mut Search<'_, '_>,
    links: &Links<'_>,
    input: &Input<'_>,
    mut arena: Arena<'_>,
) -> Attempt {
    let capacity = arena.remaining() / (size_of::<Node>() + size_of::<[u64; WORDS]>());
    // Two fewer leave room for alignment.
    let capacity = capacity.saturating_sub(2).min(i32::MAX as usize);
    require_room(capacity > 0)?;
    let nodes = &mut arena.take_dirty::<Node>(capacity)[..capacity];
    let rows = arena.take_dirty::<u64>(capacity * WORDS);
    let rows = &mut rows.as_chunks_mut::<WORDS>().0[..capacity];

    // Makes the node that `link` leads to, and says whether some string could come of it.
    let enter = |link: &Link, rows: &[u64; WORDS], regret: u32, parent: usize, arc: usize| {
        let lengths = Automaton::<EDITS, WORDS, INDELS>::lengths(rows) & link.lengths();
        let node = Node {
            first: link.first,
            count: link.count.into(),
            is_found: (lengths & 1) as u16,
            regret: regret + u32::from(link.regret),
            parent: parent as u32,
            arc: arc as u32,
        };
        (node, lengths != 0)
    };
    rows[0] = Automaton::<EDITS, WORDS, INDELS>::start(input);
    nodes[0] = enter(&links.root, &rows[0], 0, 0, 0).0;
    let (mut head, mut tail, mut tolerated) = (0, 1, tolerance(search, links));
    let (mut budget, mut fetched) = (search.budget, 0);
    while head < tail && !budget.is_spent() && tail + usize::from(nodes[head].count) <= capacity {
        if head == fetched {
            fetched = tail.min(head + FETCHED_TOGETHER);
            fetch(links, &nodes[head..fetched]);
        }
        let (node, before) = (nodes[head], rows[head]);
        if node.is_found != 0 && i64::from(node.regret) <= tolerated {
            budget.spend(offer(search, nodes, head));
            tolerated = tolerance(search, links);
        }
        let first = node.first as usize;
        // Every child is written, and only those that count are kept: a branch would be a guess.
        for (link, arc) in links.links[first..][..node.count.into()]
            .iter()
            .zip(first..)
        {
            let places = input.places[usize::from(link.symbol)];
            let after = Automaton::<EDITS, WORDS, INDELS>::step(&before, places);
            let (child, is_alive) = enter(link, &after, node.regret, head, arc);
            (nodes[tail], rows[tail]) = (child, after);
            tail += usize::from(is_alive & (i64::from(child.regret) <= tolerated));
        }
        budget.spend(1 + usize::from(node.count));
        head += 1;
    }
    search.budget = budget;
    budget.check()?;
    require_room(head == tail)
}

/// Brings the links of `nodes` into the cache. No branch depends on them, so the loads overlap.
#[inline]
fn fetch(links: &Links<'_>, nodes: &[Node]) {
    let symbol = |arc: u32| links.links.get(arc as usize).map_or(0, |link| link.symbol);
    let ends = |node: &Node| symbol(node.first) ^ symbol(node.first + u32::from(node.count));
    core::hint::black_box(nodes.iter().fold(0, |all, node| all ^ ends(node)));
}

/// Offers the string of a node, with its weights multiplied in the order that every engine uses.
#[inline(never)]
fn offer(search: &mut Search<'_, '_>, nodes: &[Node], mut node: usize) -> usize {
    let (model, mut arcs, mut start) = (search.query.model, [0; LONGEST], LONGEST);
    while node != 0 {
        start -= 1;
        (arcs[start], node) = (nodes[node].arc, nodes[node].parent as usize);
    }
    let arcs = arcs[start..].iter().map(|&arc| arc as usize);
    let last = arcs.clone().next_back();
    let state = last.map_or(model.start, |arc| model.targets[arc]) as usize;
    let initial = Wide::from(model.initial[model.start as usize]);
    let prefix = (arcs.clone()).fold(initial, |weight, arc| weight * model.weights[arc]);
    let mut symbols = arcs.map(|arc| model.symbols[arc]);
    (search.ranking).offer(search.query, &mut symbols, prefix * model.finals[state])
}
