//! `I + M + M M + ...` for a relation between nonterminals: it stands for every chain of unit
//! rules, or of left corners, however long.

use super::fixpoint::DIVERGES;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::number::{Number, Paths};
use crate::base::wide::Wide;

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

    /// Eliminates in plain numbers for as long as none can underflow, and gives how far it got.
    fn eliminate_plainly(&mut self, paths: Paths) -> Result<usize> {
        if !self.weights.iter().all(|&weight| f64::holds(weight, 0)) {
            return Ok(0);
        }
        let (size, count) = (self.size, self.weights.len());
        for entry in 0..count {
            let plain = f64::narrow(self.weights[entry], 0);
            bytemuck::cast_slice_mut(self.weights)[entry] = plain;
        }
        let (matrix, mut via): (&mut [f64], _) = (bytemuck::cast_slice_mut(self.weights), 0);
        let safe = |weight: f64| f64::holds(weight.into(), 0);
        while via < size
            && (0..size)
                .all(|other| safe(matrix[via * size + other]) && safe(matrix[other * size + via]))
        {
            let looping = matrix[via * size + via];
            eliminate(&mut matrix[..count], size, via, paths, looping)?;
            via += 1;
        }
        for entry in (0..count).rev() {
            self.weights[entry] = bytemuck::cast_slice::<Wide, f64>(self.weights)[entry].into();
        }
        Ok(via)
    }

    pub(super) fn close(mut self, paths: Paths) -> Result<Closure<'a>> {
        let size = self.size;
        for via in self.eliminate_plainly(paths)?..size {
            let looping = self.weights[via * size + via].over_power_of_two(0);
            eliminate(self.weights, size, via, paths, looping)?;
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

/// One step of Kleene's elimination: adds the chains that pass through `via`, whose own loop has
/// the weight `looping`.
fn eliminate<N: Number>(
    matrix: &mut [N],
    size: usize,
    via: usize,
    paths: Paths,
    looping: f64,
) -> Result<()> {
    if looping >= 1.0 {
        return Err(DIVERGES);
    }
    let (above, rest) = matrix.split_at_mut(via * size);
    let (onward, below) = rest.split_at_mut(size);
    if paths == Paths::Sum {
        let repeats = N::from(1.0 / (1.0 - looping));
        onward
            .iter_mut()
            .for_each(|weight| *weight = *weight * repeats);
    }
    for row in above
        .chunks_exact_mut(size)
        .chain(below.chunks_exact_mut(size))
    {
        let into = row[via];
        if into != N::zeroed() {
            for (weight, &after) in row.iter_mut().zip(&*onward) {
                *weight = paths.join(*weight, into * after);
            }
        }
    }
    Ok(())
}
