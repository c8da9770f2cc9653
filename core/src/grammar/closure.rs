//! `I + M + M M + ...` for a relation between nonterminals: it stands for every chain of unit
//! rules, or of left corners, however long.

use super::fixpoint::DIVERGES;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;
use crate::consensus::Paths;

/// Sparse, by rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Closure<'a> {
    first: &'a [u32],
    columns: &'a [u16],
    weights: &'a [Wide],
}

impl Closure<'_> {
    /// Joins `weight` times `row` into `totals`, and gives the entries visited.
    #[inline]
    pub(super) fn spread(
        &self,
        paths: Paths,
        row: usize,
        weight: Wide,
        totals: &mut [Wide],
    ) -> usize {
        let entries = self.first[row] as usize..self.first[row + 1] as usize;
        for entry in entries.clone() {
            let total = &mut totals[usize::from(self.columns[entry])];
            *total = paths.join(*total, weight * self.weights[entry]);
        }
        entries.len()
    }
}

/// The relation, dense, in the memory of its [`Closure`].
pub(super) struct Relation<'a> {
    size: usize,
    first: &'a mut [u32],
    columns: &'a mut [u16],
    weights: &'a mut [Wide],
}

impl<'a> Relation<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, size: usize) -> Self {
        Relation {
            size,
            first: arena.take(size + 1),
            columns: arena.take_dirty(size * size),
            weights: arena.take(size * size),
        }
    }

    pub(super) fn link(&mut self, paths: Paths, row: usize, column: usize, weight: Wide) {
        let entry = &mut self.weights[row * self.size + column];
        *entry = paths.join(*entry, weight);
    }

    /// Kleene's elimination: step `via` adds the chains whose inner nonterminals are up to `via`.
    pub(super) fn close(mut self, paths: Paths) -> Result<Closure<'a>> {
        let size = self.size;
        for via in 0..size {
            let looping = self.weights[via * size + via].over_power_of_two(0);
            if looping >= 1.0 {
                return Err(DIVERGES);
            }
            let repeats = if paths == Paths::Sum {
                1.0 / (1.0 - looping)
            } else {
                1.0
            };
            // Until the end, `columns` lists the entries of row `via`.
            let mut count = 0;
            for (column, weight) in self.weights[via * size..][..size].iter_mut().enumerate() {
                *weight = *weight * repeats;
                self.columns[count] = column as u16;
                count += usize::from(!weight.is_zero());
            }
            for row in (0..size).filter(|&row| row != via) {
                let into = self.weights[row * size + via];
                for index in 0..if into.is_zero() { 0 } else { count } {
                    let column = usize::from(self.columns[index]);
                    self.link(paths, row, column, into * self.weights[via * size + column]);
                }
            }
        }
        let mut kept = 0;
        for row in 0..size {
            self.link(paths, row, row, Wide::ONE);
            for column in 0..size {
                let weight = self.weights[row * size + column];
                if !weight.is_zero() {
                    (self.columns[kept], self.weights[kept]) = (column as u16, weight);
                    kept += 1;
                }
            }
            self.first[row + 1] = kept as u32;
        }
        Ok(Closure {
            first: self.first,
            columns: &self.columns[..kept],
            weights: &self.weights[..kept],
        })
    }
}
