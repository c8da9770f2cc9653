//! Steps by dense matrices and vector instructions, for models with arcs enough to repay them.
//!
//! Each target's sum still runs over the sources in rising order, so the bits are those of a
//! sparse step.

use super::{Entries, StepResult, Vector};
use crate::base::arena::{Arena, CACHE_LINE};
use crate::base::simd::Level;
use crate::model::Model;

/// The columns that are summed together, in registers.
pub(in crate::scan) const TILE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) struct Dense<'a> {
    /// By symbol, tile and source state.
    rows: &'a [[f64; TILE]],
    states: usize,
    level: Level,
}

impl<'a> Dense<'a> {
    /// The matrices, if they pay and fit in `bytes`.
    pub(super) fn new(model: &Model<'_>, arena: &mut Arena<'a>, bytes: usize) -> Option<Self> {
        let (states, tiles) = (model.states(), model.states().div_ceil(TILE));
        let count = Self::rows(model).filter(|&count| count < bytes / size_of::<[f64; TILE]>())?;
        // A load that straddles two cache lines costs double.
        let rows = arena.take_aligned::<[f64; TILE]>(count, CACHE_LINE);
        bytemuck::fill_zeroes(rows);
        for state in 0..states {
            for arc in model.arcs(state) {
                let tile = usize::from(arc.symbol) * tiles + arc.target / TILE;
                rows[tile * states + state][arc.target % TILE] = arc.weight;
            }
        }
        Some(Dense {
            rows,
            states,
            level: Level::detect(),
        })
    }

    /// The rows of a tile that the model takes, if they pay.
    fn rows(model: &Model<'_>) -> Option<usize> {
        let cells = model.states() * model.alphabet.count();
        let count = cells.saturating_mul(model.states().div_ceil(TILE));
        // A row of a tile costs far less than finding a state's arcs and following one.
        (cfg!(target_pointer_width = "64") && count <= 6 * model.arc_count()).then_some(count)
    }

    /// The least `bytes` that [`Dense::new`] accepts; 0 if it accepts none.
    pub(super) fn size(model: &Model<'_>) -> usize {
        Self::rows(model).map_or(0, |count| {
            (count + 1).saturating_mul(size_of::<[f64; TILE]>())
        })
    }

    /// Whether a whole vector fits in registers.
    pub(super) fn is_small(&self) -> bool {
        self.states <= 2 * TILE
    }

    /// `N` tiles of the step by `symbol`, from tile `first`. `also` sees each entry too.
    #[inline(always)]
    fn tiles<const N: usize>(
        &self,
        from: impl Iterator<Item = (usize, f64)>,
        symbol: u8,
        first: usize,
        mut also: impl FnMut(usize, f64),
    ) -> [[f64; TILE]; N] {
        let first = usize::from(symbol) * self.states.div_ceil(TILE) + first;
        let rows: [_; N] =
            core::array::from_fn(|tile| &self.rows[(first + tile) * self.states..][..self.states]);
        let mut sums = [[0.0; TILE]; N];
        for (state, weight) in from {
            for tile in 0..N {
                for (sum, arc_weight) in sums[tile].iter_mut().zip(&rows[tile][state]) {
                    *sum += weight * arc_weight;
                }
            }
            also(state, weight);
        }
        sums
    }

    /// Overwrites `sums`, a whole number of tiles, with a step.
    pub(super) fn spread(&self, from: Vector<'_>, symbol: u8, sums: &mut [f64]) {
        self.level.run(
            #[inline(always)]
            || {
                let (pairs, rest) = sums.as_chunks_mut::<TILE>().0.as_chunks_mut::<2>();
                for (number, pair) in pairs.iter_mut().enumerate() {
                    *pair = self.tiles(from.iter(), symbol, 2 * number, |_, _| ());
                }
                if let [last] = rest {
                    [*last] = self.tiles(from.iter(), symbol, 2 * pairs.len(), |_, _| ());
                }
            },
        );
    }

    /// For a small model: steps the `size` entries of `vector` in place, leaving one for every state.
    /// Gives their product with `step_results` before the step.
    #[inline]
    pub(super) fn extend(
        &self,
        vector: &mut Entries<'_>,
        size: usize,
        symbol: u8,
        step_results: &[StepResult],
    ) -> StepResult {
        self.level.run(
            #[inline(always)]
            || match self.states <= TILE {
                true => self.extend_by::<1>(vector, size, symbol, step_results),
                false => self.extend_by::<2>(vector, size, symbol, step_results),
            },
        )
    }

    #[inline(always)]
    fn extend_by<const N: usize>(
        &self,
        vector: &mut Entries<'_>,
        size: usize,
        symbol: u8,
        step_results: &[StepResult],
    ) -> StepResult {
        let (step_results, mut step_result) = (&step_results[..self.states], StepResult::default());
        let sums = self.tiles::<N>(vector.vector(0, size).iter(), symbol, 0, |state, weight| {
            step_result = step_result.plus(weight, step_results[state]);
        });
        vector.weights[..self.states].copy_from_slice(&sums.as_flattened()[..self.states]);
        if size < self.states {
            vector.states[..self.states]
                .iter_mut()
                .zip(0..)
                .for_each(|(entry, state)| *entry = state);
        }
        step_result
    }
}

/// The steps of a small model, on whole vectors of `N` tiles. Call them inside [`Level::run`].
#[derive(Clone, Copy)]
pub(in crate::scan) struct Small<'s> {
    pub(super) dense: &'s Dense<'s>,
    pub(super) step_results: &'s [StepResult],
}

impl Small<'_> {
    /// 1 or 2.
    pub(in crate::scan) fn tiles(&self) -> usize {
        self.dense.states.div_ceil(TILE)
    }

    #[inline(always)]
    pub(in crate::scan) fn step_from<const N: usize>(
        &self,
        seed: Vector<'_>,
        symbol: u8,
    ) -> [[f64; TILE]; N] {
        self.dense.tiles(seed.iter(), symbol, 0, |_, _| ())
    }

    #[inline(always)]
    pub(in crate::scan) fn step<const N: usize>(&self, vector: &mut [[f64; TILE]; N], symbol: u8) {
        let weights = vector.as_flattened()[..self.dense.states].iter().copied();
        *vector = self.dense.tiles(weights.enumerate(), symbol, 0, |_, _| ());
    }

    #[inline(always)]
    pub(in crate::scan) fn look<const N: usize>(
        &self,
        vector: &[[f64; TILE]; N],
        symbol: u8,
    ) -> StepResult {
        let states = self.dense.states;
        let cells = &self.step_results[usize::from(symbol) * states..][..states];
        let terms = vector.as_flattened().iter().zip(cells);
        terms.fold(StepResult::default(), |sum, (&weight, &cell)| {
            sum.plus(weight, cell)
        })
    }
}
