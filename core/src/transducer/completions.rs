//! A bound on the best string that each state of a lattice can still write.
//!
//! A state has a *row*: a bound on its strings that start with each symbol, and then the weight of
//! the empty string. An arc that writes a symbol adds its target's bound to that entry, and a silent
//! arc adds its target's whole row. That is as tight as if silent arcs had been removed, and only
//! two layers of rows are kept.

use super::SILENT;
use super::lattice::Lattice;
use crate::base::arena::Arena;
use crate::base::number::Paths;
use crate::base::wide::Wide;
use crate::bounds::completion;

/// The most sweeps of one layer, whose arcs that read nothing may form cycles.
const SWEEPS: usize = 200;

pub(super) struct CompletionBounds<'a> {
    /// By state.
    pub(super) bounds: &'a mut [Wide],
    /// Of the layer in hand, and of the one after it.
    rows: [&'a mut [Wide]; 2],
    row_length: usize,
}

impl<'a> CompletionBounds<'a> {
    /// `width` is the most states in a layer.
    pub(super) fn new(arena: &mut Arena<'a>, states: usize, width: usize, symbols: usize) -> Self {
        CompletionBounds {
            bounds: arena.take_dirty(states),
            rows: [(); 2].map(|()| arena.take_dirty(width.saturating_mul(symbols + 1))),
            row_length: symbols + 1,
        }
    }

    /// `masses` are the states' total weights, which are bounds to start from.
    pub(super) fn fill(&mut self, lattice: &Lattice<'_>, masses: &[Wide], paths: Paths) {
        self.bounds.fill(Wide::ZERO);
        for position in (0..lattice.layers()).rev() {
            self.rows.swap(0, 1);
            let sweep = |this: &mut Self, _| this.sweep(lattice, position, paths);
            completion::converge(self, SWEEPS, sweep, |this| {
                (lattice.layer(position)).for_each(|state| this.bounds[state] = masses[state]);
            });
        }
    }

    /// Says whether a bound moved.
    fn sweep(&mut self, lattice: &Lattice<'_>, position: usize, paths: Paths) -> bool {
        let ([rows, rows_after], mut moved) = (&mut self.rows, false);
        for (state, row) in lattice
            .layer(position)
            .zip(rows.chunks_mut(self.row_length))
        {
            row.fill(Wide::ZERO);
            row[self.row_length - 1] = lattice.graph.finals[state].into();
            for (symbol, target, weight) in lattice.graph.arcs(state) {
                if symbol == SILENT {
                    let after = &rows_after[lattice.place(target) * self.row_length..];
                    row.iter_mut()
                        .zip(after)
                        .for_each(|(entry, &after)| *entry = paths.join(*entry, after * weight));
                } else {
                    let entry = &mut row[usize::from(symbol)];
                    *entry = paths.join(*entry, self.bounds[target] * weight);
                }
            }
            let bound = row
                .iter()
                .copied()
                .fold(Wide::ZERO, |a, b| Paths::Best.join(a, b));
            moved |= core::mem::replace(&mut self.bounds[state], bound) != bound;
        }
        moved
    }
}
