//! One strongly connected component, given the values of all that it leads to.

use super::gmres::Gmres;
use super::scaled::{OUTSIDE, Scaled};
use super::{DIVERGES, ExactSum, Sparse};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;

/// A correction this small, itself right to three digits, leaves an error of 1e-12.
const SETTLED: f64 = 1e-9;
/// Sweeps that only find the size of each unknown. A component that needs more is left to GMRES.
const MOST_SWEEPS: usize = 1000;
/// Restarts of GMRES. A cycle that is no setback halves the residual, so this is ample for 53 bits.
const MOST_CYCLES: usize = 100;
/// Cycles that may gain little, or give a negative entry, before the solver gives up.
const MOST_SETBACKS: usize = 12;

pub(super) struct Block<'a> {
    /// For each row, `OUTSIDE` or its place in the component.
    place: &'a mut [u32],
    /// For each member's row: `b`, plus what it gets from outside the component.
    constant: &'a mut [Wide],
    sorted: &'a mut [u32],
    correction: &'a mut [f64],
    scaled: Scaled<'a>,
    gmres: Gmres<'a>,
}

impl<'a> Block<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize, entries: usize) -> Self {
        let place = arena.take_dirty(rows);
        place.fill(OUTSIDE);
        Block {
            place,
            constant: arena.take_dirty(rows),
            sorted: arena.take_dirty(rows),
            correction: arena.take_dirty(rows),
            scaled: Scaled::new(arena, rows, entries),
            gmres: Gmres::new(arena, rows),
        }
    }

    pub(super) fn solve(
        &mut self,
        matrix: Sparse<'_>,
        members: &[u32],
        x: &mut [Wide],
    ) -> Result<()> {
        let rows = || members.iter().map(|&member| member as usize);
        rows().for_each(|row| self.place[row] = 0);
        for row in rows() {
            let outside = matrix
                .row(row)
                .filter(|&(column, _)| self.place[column] == OUTSIDE);
            self.constant[row] =
                outside.fold(x[row], |sum, (column, weight)| sum + x[column] * weight);
            x[row] = Wide::ZERO;
        }
        let solved = match members {
            _ if rows().all(|row| self.constant[row].is_zero()) => Ok(()),
            [_] => self.sweep(matrix, rows(), x).map(drop),
            _ => self.iterate(matrix, members, x),
        };
        rows().for_each(|row| self.place[row] = OUTSIDE);
        solved
    }

    /// One Gauss-Seidel pass. Says whether every entry kept its order of magnitude.
    fn sweep(
        &self,
        matrix: Sparse<'_>,
        rows: impl Iterator<Item = usize>,
        x: &mut [Wide],
    ) -> Result<bool> {
        let mut calm = true;
        for row in rows {
            let (mut sum, mut slack) = (self.constant[row], ExactSum::new(1.0));
            for (column, weight) in matrix.row(row) {
                if column == row {
                    slack.add(-weight);
                } else if self.place[column] != OUTSIDE {
                    sum += x[column] * weight;
                }
            }
            if sum.is_zero() {
                continue;
            }
            let slack = Some(slack.value()).filter(|&slack| slack > 0.0);
            let value = sum / slack.ok_or(DIVERGES)?.into();
            calm &= !x[row].is_zero() && (value.exponent() - x[row].exponent()).abs() <= 8;
            x[row] = value;
        }
        Ok(calm)
    }

    /// Sweeps until magnitudes settle. A long chain needs a sweep along it, so the order varies:
    /// by row number and by depth-first search, each in both directions.
    fn estimate(&self, matrix: Sparse<'_>, members: &[u32], x: &mut [Wide]) -> Result<()> {
        let orders = [&self.sorted[..members.len()], members];
        for order in orders.into_iter().cycle().take(MOST_SWEEPS / 2) {
            let rows = order.iter().map(|&member| member as usize);
            self.sweep(matrix, rows.clone().rev(), x)?;
            if self.sweep(matrix, rows, x)? {
                return Ok(());
            }
        }
        Err(DIVERGES)
    }

    fn iterate(&mut self, matrix: Sparse<'_>, members: &[u32], x: &mut [Wide]) -> Result<()> {
        let size = members.len();
        self.sorted[..size].copy_from_slice(members);
        self.sorted[..size].sort_unstable();
        self.estimate(matrix, members, x)?;

        let (mut by_search, mut setbacks) = (false, 0);
        for _ in 0..MOST_CYCLES {
            let order = if by_search {
                members
            } else {
                &self.sorted[..size]
            };
            for (place, &row) in order.iter().enumerate() {
                self.place[row as usize] = place as u32;
            }
            let correction = &mut self.correction[..size];
            self.scaled
                .load(matrix, order, self.place, self.constant, x, correction)?;
            let cycle = self.gmres.solve(&self.scaled, correction);

            let (mut largest, mut overshot) = (0f64, false);
            for (&row, &step) in order.iter().zip(&*correction) {
                let value = &mut x[row as usize];
                let mantissa = value.over_power_of_two(value.exponent());
                if !step.is_finite() {
                    return Err(DIVERGES);
                }
                largest = largest.max(step.abs());
                overshot |= mantissa + step < mantissa * 1e-6;
                *value = Wide::scaled((mantissa + step).max(mantissa * 1e-6), value.exponent());
            }
            if cycle.converged && largest <= SETTLED {
                return Ok(());
            }
            // The preconditioner depends on the order, so try the other one.
            by_search ^= !cycle.converged;
            setbacks += usize::from(overshot || cycle.residual_left > 0.5);
            if setbacks > MOST_SETBACKS {
                break;
            }
            if overshot {
                self.estimate(matrix, members, x)?;
            }
        }
        Err(DIVERGES)
    }
}
