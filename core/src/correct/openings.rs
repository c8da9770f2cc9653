//! States that no cycle leads to, such as the short contexts of a learned model.
//!
//! A path can wait in one for ever by calling every symbol an insertion, and no better path comes
//! to replace it, so the surviving paths would never agree on their past. But it takes at most
//! `depth` arcs to leave these states, and a path already outside them could spend insertions
//! instead. A path that trails all those by more than `depth` insertions cannot win.

use super::column::Column;
use crate::base::arena::Arena;
use crate::model::Model;

pub(super) struct Openings<'a> {
    /// For each state, its arcs from states that are not openings: 0 for an opening.
    entries: &'a mut [u32],
    /// The openings, in the order found.
    found: &'a mut [u32],
    /// The most openings on one path.
    depth: usize,
    /// All states from here on are openings.
    others_end: usize,
}

impl<'a> Openings<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Openings {
            entries: arena.take(states),
            found: arena.take_dirty(states),
            depth: 0,
            others_end: 0,
        }
    }

    /// Peels off, layer by layer, the states that nothing enters.
    pub(super) fn find(&mut self, model: &Model<'_>) {
        for &target in model.targets {
            self.entries[target as usize] += 1;
        }
        let mut count = 0;
        for state in (0..model.states()).filter(|&state| self.entries[state] == 0) {
            self.found[count] = state as u32;
            count += 1;
        }
        let mut layer = 0..count;
        while !layer.is_empty() {
            for index in layer.clone() {
                for &target in &model.targets[model.arc_range(self.found[index] as usize)] {
                    self.entries[target as usize] -= 1;
                    if self.entries[target as usize] == 0 {
                        self.found[count] = target;
                        count += 1;
                    }
                }
            }
            layer = layer.end..count;
            self.depth += 1;
        }
        let last_other = self.entries.iter().rposition(|&entries| entries > 0);
        self.others_end = last_other.map_or(0, |state| state + 1);
    }

    /// A score below which no path of `column` can win. `stopping` is the best score of a path that
    /// stops now, and `inserted` the log probability of an insertion.
    pub(super) fn hopeless_below(&self, column: &Column<'_>, stopping: f64, inserted: f64) -> f64 {
        let scores = column.scores.iter().zip(&self.entries[..self.others_end]);
        let mut outside = scores.filter(|(_, entries)| **entries > 0);
        // The first state with no path settles it, so a search that keeps few paths reads few.
        let worse =
            |worst: f64, (score, _): (&f64, _)| score.is_finite().then(|| worst.min(*score));
        let worst = outside
            .try_fold(stopping, worse)
            .unwrap_or(f64::NEG_INFINITY);
        // The spare insertion covers rounding, and weights just over 1.
        worst + (self.depth + 1) as f64 * (inserted - 1e-5)
    }
}
