//! Solves `x = b + A x` for a sparse non-negative `A`: the one linear solver of the library.
//!
//! Strongly connected components are solved one at a time, later ones first, so acyclic parts cost
//! one pass. Inside a component, Gauss-Seidel sweeps in [`Wide`] numbers find each entry's order
//! of magnitude, and the system is scaled by it: small entries come out as accurately as large
//! ones. Preconditioned GMRES then corrects the estimate against a residual taken in twice the
//! working precision, which keeps it accurate when the matrix is within 1e-7 of singular.

mod block;
mod gmres;
mod scaled;
#[cfg(test)]
mod tests;

use core::ops::Range;

use super::arena::Arena;
use super::components::Components;
use super::error::{Error, Result, Status};
use super::wide::Wide;
use block::Block;

const DIVERGES: Error = Error::new(
    Status::NoConvergence,
    c"a sum over paths is infinite, or could not be found to full accuracy",
);

/// A square matrix by rows. A row's columns may repeat and come in any order.
#[derive(Clone, Copy)]
pub(crate) struct Sparse<'a> {
    /// Where each row starts, and then where the last one ends.
    pub(crate) first: &'a [u32],
    pub(crate) columns: &'a [u32],
    /// Not negative.
    pub(crate) weights: &'a [f64],
}

/// The memory of a [`Sparse`], to be filled.
pub(crate) struct SparseSpace<'a> {
    pub(crate) first: &'a mut [u32],
    pub(crate) columns: &'a mut [u32],
    pub(crate) weights: &'a mut [f64],
}

impl<'a> SparseSpace<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, rows: usize, entries: usize) -> Self {
        SparseSpace {
            first: arena.take(rows.saturating_add(1)),
            columns: arena.take_dirty(entries),
            weights: arena.take_dirty(entries),
        }
    }

    /// Appends an entry to `row`, which was the last to be opened.
    pub(crate) fn push(&mut self, row: usize, column: usize, weight: f64) {
        let place = self.first[row + 1] as usize;
        (self.columns[place], self.weights[place]) = (column as u32, weight);
        self.first[row + 1] += 1;
    }

    /// Starts `row`. Every row is opened, in order.
    pub(crate) fn open(&mut self, row: usize) {
        self.first[row + 1] = self.first[row];
    }

    /// Fills it with the transpose of `matrix`.
    pub(crate) fn transpose(&mut self, matrix: Sparse<'_>) {
        let entries = 0..matrix.first[matrix.rows()] as usize;
        for &column in &matrix.columns[entries] {
            self.first[column as usize] += 1;
        }
        for row in 1..self.first.len() {
            self.first[row] += self.first[row - 1];
        }
        for row in (0..matrix.rows()).rev() {
            for (column, weight) in matrix.row(row) {
                self.first[column] -= 1;
                let place = self.first[column] as usize;
                (self.columns[place], self.weights[place]) = (row as u32, weight);
            }
        }
    }

    pub(crate) fn finish(self) -> Sparse<'a> {
        Sparse {
            first: self.first,
            columns: self.columns,
            weights: self.weights,
        }
    }
}

impl<'a> Sparse<'a> {
    fn rows(&self) -> usize {
        self.first.len() - 1
    }

    fn range(&self, row: usize) -> Range<usize> {
        self.first[row] as usize..self.first[row + 1] as usize
    }

    fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let columns = self.columns[self.range(row)].iter().map(|&c| c as usize);
        columns.zip(self.weights[self.range(row)].iter().copied())
    }

    /// The transpose, for `x = b + x A`.
    pub(crate) fn transposed<'b>(&self, arena: &mut Arena<'b>) -> Result<Sparse<'b>> {
        let mut space = SparseSpace::new(arena, self.rows(), self.first[self.rows()] as usize);
        arena.check()?;
        space.transpose(*self);
        Ok(space.finish())
    }

    /// Takes from `arena` what [`Sparse::transposed`] would, for size queries.
    pub(crate) fn reserve(arena: &mut Arena<'_>, rows: usize, entries: usize) {
        SparseSpace::new(arena, rows, entries);
    }
}

/// Working memory for systems up to a size.
pub(crate) struct Solver<'a> {
    components: Components<'a>,
    block: Block<'a>,
    widened: &'a mut [Wide],
}

impl<'a> Solver<'a> {
    /// Only takes memory, so it serves in size queries. Most of it is never touched unless
    /// convergence is slow.
    pub(crate) fn new(arena: &mut Arena<'a>, rows: usize, entries: usize) -> Self {
        Solver {
            components: Components::new(arena, rows),
            block: Block::new(arena, rows, entries),
            widened: arena.take_dirty(rows),
        }
    }

    /// Replaces `b`, which is not negative, by the least solution `b + A b + A A b + ...`, each
    /// entry to about 1e-12 relative. Rows that reach no positive `b` get exactly 0, so closed
    /// loops are no fault. `NoConvergence` when the sum is infinite or accuracy is not reached.
    pub(crate) fn solve(&mut self, matrix: Sparse<'_>, b: &mut [f64]) -> Result<()> {
        if !b.iter().all(|value| value.is_finite()) {
            return Err(DIVERGES);
        }
        let widened = core::mem::take(&mut self.widened);
        let values = &mut widened[..b.len()];
        values
            .iter_mut()
            .zip(&*b)
            .for_each(|(wide, &value)| *wide = value.into());
        let solved = self.solve_wide(matrix, values);
        b.iter_mut()
            .zip(&*values)
            .for_each(|(value, wide)| *value = wide.over_power_of_two(0));
        self.widened = widened;
        solved?;
        b.iter()
            .all(|value| value.is_finite())
            .then_some(())
            .ok_or(DIVERGES)
    }

    /// [`Solver::solve`] for values beyond the range of `f64`.
    pub(crate) fn solve_wide(&mut self, matrix: Sparse<'_>, b: &mut [Wide]) -> Result<()> {
        self.components.reset(b.len());
        let edges = |row: usize| &matrix.columns[matrix.range(row)];
        (0..b.len()).try_for_each(|root| {
            self.components
                .search(root, edges, |members| self.block.solve(matrix, members, b))
        })
    }
}

/// A sum kept in twice the precision of `f64`.
#[derive(Clone, Copy)]
struct ExactSum {
    high: f64,
    low: f64,
}

impl ExactSum {
    fn new(value: f64) -> Self {
        ExactSum {
            high: value,
            low: 0.0,
        }
    }

    fn add(&mut self, value: f64) {
        let sum = self.high + value;
        let absorbed = sum - self.high;
        self.low += (self.high - (sum - absorbed)) + (value - absorbed);
        self.high = sum;
    }

    /// Dekker's product, which needs no fused multiply-add.
    fn add_product(&mut self, a: f64, b: f64) {
        let halves = |value: f64| {
            let spread = value * 134_217_729.0;
            let high = spread - (spread - value);
            (high, value - high)
        };
        let ((a_high, a_low), (b_high, b_low), product) = (halves(a), halves(b), a * b);
        self.add(product);
        self.low += (a_high * b_high - product) + a_high * b_low + a_low * b_high + a_low * b_low;
    }

    fn value(self) -> f64 {
        self.high + self.low
    }
}
