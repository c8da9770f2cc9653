//! Arcs as parallel arrays, sorted in place so that building needs no second copy of them.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::base::heap::Slots;

/// The symbol of an epsilon arc. It sorts after every real one.
pub(super) const EPSILON: u8 = u8::MAX;

pub(super) struct ArcList<'a> {
    /// Where each state's arcs start, then their number. Valid after `sort`.
    pub(super) first: &'a mut [u32],
    pub(super) symbols: &'a mut [u8],
    pub(super) targets: &'a mut [u32],
    pub(super) weights: &'a mut [f64],
}

impl<'a> ArcList<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, arcs: usize) -> Self {
        ArcList {
            first: arena.take(states.saturating_add(1)),
            symbols: arena.take_dirty(arcs),
            targets: arena.take_dirty(arcs),
            weights: arena.take_dirty(arcs),
        }
    }

    pub(super) fn states(&self) -> usize {
        self.first.len() - 1
    }

    pub(super) fn len(&self) -> usize {
        self.first[self.states()] as usize
    }

    pub(super) fn row(&self, state: usize) -> Range<usize> {
        self.first[state] as usize..self.first[state + 1] as usize
    }

    pub(super) fn set(&mut self, arc: usize, symbol: u8, target: u32, weight: f64) {
        (self.symbols[arc], self.targets[arc], self.weights[arc]) = (symbol, target, weight);
    }

    /// Orders the arcs of one state. It fits because states are below 2^24.
    pub(super) fn key(&self, arc: usize) -> u32 {
        (u32::from(self.symbols[arc]) << 24) | self.targets[arc]
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.symbols.swap(a, b);
        self.targets.swap(a, b);
        self.weights.swap(a, b);
    }

    /// Sorts the first `sources.len()` arcs by source, symbol and target, and adds up repeats.
    /// Overwrites `sources`.
    pub(super) fn sort(&mut self, sources: &mut [u32]) {
        self.group(sources);
        let mut kept = 0;
        for state in 0..self.states() {
            let row = self.row(state);
            self.sort_row(row.clone());
            let start = kept;
            for arc in row {
                if kept > start && self.key(kept - 1) == self.key(arc) {
                    self.weights[kept - 1] += self.weights[arc];
                } else {
                    self.swap(kept, arc);
                    kept += 1;
                }
            }
            self.first[state] = start as u32;
        }
        self.first[self.states()] = kept as u32;
    }

    /// A stable counting sort: turns each source into the arc's place, then follows the cycles.
    fn group(&mut self, sources: &mut [u32]) {
        sources.iter().for_each(|&s| self.first[s as usize] += 1);
        for state in 1..self.first.len() {
            self.first[state] += self.first[state - 1];
        }
        for source in sources.iter_mut().rev() {
            self.first[*source as usize] -= 1;
            *source = self.first[*source as usize];
        }
        for arc in 0..sources.len() {
            while sources[arc] as usize != arc {
                let place = sources[arc] as usize;
                self.swap(arc, place);
                sources.swap(arc, place);
            }
        }
    }

    /// Heapsort, since the library's sorts cannot move parallel arrays.
    fn sort_row(&mut self, row: Range<usize>) {
        if row.clone().map(|arc| self.key(arc)).is_sorted() {
            return;
        }
        let length = row.len();
        let mut row = Row {
            symbols: &mut self.symbols[row.clone()],
            targets: &mut self.targets[row.clone()],
            weights: &mut self.weights[row],
        };
        // The first steps build the heap, and the rest move its top to the end.
        for step in (1..length + length / 2).rev() {
            let (hole, count) = (step.saturating_sub(length), step.min(length));
            let arc = row.get(if step < length { step } else { hole });
            if step < length {
                row.put(step, row.get(0));
            }
            row.sift_down(hole, count, arc);
        }
    }
}

/// The arcs of one state, ordered by symbol and then target.
struct Row<'r> {
    symbols: &'r mut [u8],
    targets: &'r mut [u32],
    weights: &'r mut [f64],
}

impl Slots for Row<'_> {
    type Item = (u8, u32, f64);

    fn get(&self, arc: usize) -> Self::Item {
        (self.symbols[arc], self.targets[arc], self.weights[arc])
    }

    fn put(&mut self, arc: usize, item: Self::Item) {
        (self.symbols[arc], self.targets[arc], self.weights[arc]) = item;
    }

    fn is_below(&self, (a, a_target, _): Self::Item, (b, b_target, _): Self::Item) -> bool {
        (a, a_target) < (b, b_target)
    }
}
