//! A component's matrix, scaled by powers of two so that every unknown is near 1, and its
//! preconditioner: an incomplete factorisation that changes only the diagonal. That is exact for
//! chains and trees, where plain sweeps are slowest.

use super::{DIVERGES, ExactSum, Sparse};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;

/// The place of a row that is not in the component.
pub(super) const OUTSIDE: u32 = u32::MAX;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    column: u64,
    weight: f64,
}

/// Where a row's entries start, reach the diagonal, and end.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Row {
    start: u32,
    diagonal: u32,
    end: u32,
}

fn dot(entries: &[Entry], vector: &[f64]) -> f64 {
    let term = |&Entry { column, weight }: &Entry| weight * vector[column as usize];
    entries.iter().map(term).sum()
}

pub(super) struct Scaled<'a> {
    rows: &'a mut [Row],
    /// Sorted by column within a row, with repeats added up and the diagonal left out.
    entries: &'a mut [Entry],
    /// One minus the diagonal.
    slack: &'a mut [f64],
    inverse_pivots: &'a mut [f64],
}

impl<'a> Scaled<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize, entries: usize) -> Self {
        Scaled {
            rows: arena.take_dirty(rows),
            entries: arena.take_dirty(entries),
            slack: arena.take_dirty(rows),
            inverse_pivots: arena.take_dirty(rows),
        }
    }

    fn below(&self, row: usize) -> &[Entry] {
        &self.entries[self.rows[row].start as usize..self.rows[row].diagonal as usize]
    }

    fn above(&self, row: usize) -> &[Entry] {
        &self.entries[self.rows[row].diagonal as usize..self.rows[row].end as usize]
    }

    /// Takes the rows in `order`, scaled by the exponents of `x`, and gives the residual at `x`.
    /// A row whose value is 0 reaches nothing positive, and is left out.
    pub(super) fn load(
        &mut self,
        matrix: Sparse<'_>,
        order: &[u32],
        place: &[u32],
        constant: &[Wide],
        x: &[Wide],
        residual: &mut [f64],
    ) -> Result<()> {
        let mantissa = |row: usize| x[row].over_power_of_two(x[row].exponent());
        let mut end = 0;
        for (local, row) in order.iter().map(|&row| row as usize).enumerate() {
            let (start, scale) = (end, x[row].exponent());
            let mut sum = ExactSum::new(constant[row].over_power_of_two(scale));
            let mut slack = ExactSum::new(1.0);
            sum.add(-mantissa(row));
            for (column, weight) in matrix.row(row) {
                if place[column] == OUTSIDE || x[column].is_zero() {
                    continue;
                }
                let weight = Wide::scaled(weight, x[column].exponent()).over_power_of_two(scale);
                sum.add_product(weight, mantissa(column));
                if column == row {
                    slack.add(-weight);
                } else {
                    self.entries[end] = Entry {
                        column: place[column].into(),
                        weight,
                    };
                    end += 1;
                }
            }
            end = start + merge(&mut self.entries[start..end]);
            let below =
                self.entries[start..end].partition_point(|entry| entry.column < local as u64);
            self.rows[local] = Row {
                start: start as u32,
                diagonal: (start + below) as u32,
                end: end as u32,
            };
            (self.slack[local], residual[local]) = (slack.value(), sum.value());
        }
        self.factor(order.len())
    }

    /// Eliminates from the last row up: in depth-first order, leaves go first.
    fn factor(&mut self, size: usize) -> Result<()> {
        for row in (0..size).rev() {
            let mut pivot = self.slack[row];
            for &Entry { column, weight } in self.above(row) {
                let back = self.below(column as usize);
                if let Ok(found) = back.binary_search_by_key(&(row as u64), |entry| entry.column) {
                    let round_trip = weight * back[found].weight;
                    pivot -= round_trip * self.inverse_pivots[column as usize];
                }
            }
            self.inverse_pivots[row] = 1.0 / Some(pivot).filter(|&p| p > 0.0).ok_or(DIVERGES)?;
        }
        Ok(())
    }

    /// Multiplies by an approximation of the inverse of `I - A`.
    pub(super) fn precondition(&self, vector: &mut [f64]) {
        for row in (0..vector.len()).rev() {
            vector[row] = (vector[row] + dot(self.above(row), vector)) * self.inverse_pivots[row];
        }
        for row in 0..vector.len() {
            vector[row] += dot(self.below(row), vector) * self.inverse_pivots[row];
        }
    }

    /// `product = (I - A) vector`.
    pub(super) fn multiply(&self, vector: &[f64], product: &mut [f64]) {
        for (row, product) in product.iter_mut().enumerate() {
            let others = dot(self.below(row), vector) + dot(self.above(row), vector);
            *product = self.slack[row] * vector[row] - others;
        }
    }
}

/// Sorts by column, adds up repeats, and gives the number left.
fn merge(entries: &mut [Entry]) -> usize {
    entries.sort_unstable_by_key(|entry| entry.column);
    let mut kept = 0;
    for next in 0..entries.len() {
        let entry = entries[next];
        if kept > 0 && entries[kept - 1].column == entry.column {
            entries[kept - 1].weight += entry.weight;
        } else {
            entries[kept] = entry;
            kept += 1;
        }
    }
    kept
}
