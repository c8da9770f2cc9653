//! The pairs of a position and a state that an input can reach, with the fewest edits to each.

use core::ops::Range;

use crate::base::arena::Arena;
use crate::base::proof::Budget;
use crate::base::shortage::{Attempt, Shortage, require_room};
use crate::nearest::query::{Query, Shape};

/// The steps that a cell counts for, with its look-ups.
pub(super) const CELL_STEPS: usize = 32;

/// The hash table starts this small, so that a small search clears little.
const FIRST_SLOTS: usize = 256;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Cell {
    pub(super) state: u32,
    /// The fewest edits that lead here.
    pub(super) spent: u32,
}

/// Where the cells of one position are, and their hash table.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Layer {
    cells: usize,
    count: usize,
    slots: usize,
    /// One less than the number of slots, which is a power of two and at least twice `count`.
    mask: usize,
}

pub(super) struct Cells<'a> {
    layers: &'a mut [Layer],
    cells: &'a mut [Cell],
    /// One more than a cell's number, or 0.
    slots: &'a mut [u32],
    /// The most cells at one position. More would mean a dense model.
    widest: usize,
}

impl<'a> Cells<'a> {
    /// A cell, and its slots in a table that has just doubled.
    pub(super) const BYTES_EACH: usize = size_of::<Cell>() + 4 * size_of::<u32>();

    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape, capacity: usize) -> Attempt<Self> {
        let capacity = capacity.min(i32::MAX as usize / 4);
        let cells = Cells {
            layers: arena.take_dirty(shape.length + 1),
            cells: arena.take_dirty(capacity),
            slots: arena.take_dirty(4 * capacity),
            widest: shape.states / 3,
        };
        require_room(arena.check().is_ok()).map(|()| cells)
    }

    /// The numbers of the cells at `position`.
    pub(super) fn at(&self, position: usize) -> Range<usize> {
        let layer = &self.layers[position];
        layer.cells..layer.cells + layer.count
    }

    pub(super) fn all(&self) -> &[Cell] {
        &self.cells[..self.at(self.layers.len() - 1).end]
    }

    /// The number of the cell, or else the free slot where it belongs.
    #[inline(always)]
    pub(super) fn find(&self, position: usize, state: usize) -> Result<usize, usize> {
        let layer = &self.layers[position];
        let mut probe = ((state as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize;
        loop {
            let slot = layer.slots + (probe & layer.mask);
            match (self.slots[slot] as usize).checked_sub(1) {
                None => return Err(slot),
                Some(cell) if self.cells[cell].state as usize == state => return Ok(cell),
                Some(_) => probe = probe.wrapping_add(1),
            }
        }
    }

    /// Gives the last layer, at `position`, a table of so many `slots`.
    fn resize(&mut self, position: usize, slots: usize) -> Attempt {
        let layer = &mut self.layers[position];
        layer.mask = slots - 1;
        let table = self.slots.get_mut(layer.slots..layer.slots + slots);
        table.ok_or(Shortage::Memory)?.fill(0);
        for cell in self.at(position) {
            if let Err(slot) = self.find(position, self.cells[cell].state as usize) {
                self.slots[slot] = cell as u32 + 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn reach(&mut self, position: usize, state: usize, spent: u32) -> Attempt {
        let slot = match self.find(position, state) {
            Err(slot) => slot,
            Ok(cell) => {
                self.cells[cell].spent = self.cells[cell].spent.min(spent);
                return Ok(());
            }
        };
        let layer = &mut self.layers[position];
        let cell = layer.cells + layer.count;
        require_room(cell < self.cells.len() && layer.count < self.widest)?;
        let state = state as u32;
        (self.cells[cell], self.slots[slot]) = (Cell { state, spent }, cell as u32 + 1);
        layer.count += 1;
        match layer.mask + 1 {
            slots if 2 * layer.count > slots => self.resize(position, 2 * slots),
            _ => Ok(()),
        }
    }

    /// Lists every cell.
    pub(super) fn explore(
        &mut self,
        query: &Query<'_>,
        starts: impl Iterator<Item = usize>,
        budget: &mut Budget,
    ) -> Attempt {
        self.layers[0] = bytemuck::Zeroable::zeroed();
        self.resize(0, FIRST_SLOTS)?;
        for state in starts {
            self.reach(0, state, 0)?;
        }
        for position in 0..=query.shape.length {
            if position > 0 {
                let before = self.layers[position - 1];
                self.layers[position] = Layer {
                    cells: before.cells + before.count,
                    count: 0,
                    slots: before.slots + before.mask + 1,
                    mask: 0,
                };
                self.resize(position, (2 * before.count + 1).next_power_of_two())?;
                self.advance(query, position)?;
            }
            if query.shape.indels {
                self.insert(query, position)?;
            }
            budget.spend(CELL_STEPS * self.layers[position].count);
            budget.check()?;
        }
        Ok(())
    }

    /// The moves that read the input's symbol before `position`.
    fn advance(&mut self, query: &Query<'_>, position: usize) -> Attempt {
        let (model, shape, kept) = (query.model, &query.shape, query.symbol(position - 1));
        for cell in self.at(position - 1) {
            let Cell { state, spent } = self.cells[cell];
            let state = state as usize;
            if (spent as usize) < shape.edits {
                for arc in model.arc_range(state) {
                    let spent = spent + u32::from(Some(model.symbols[arc]) != kept);
                    self.reach(position, model.targets[arc] as usize, spent)?;
                }
                if shape.indels {
                    self.reach(position, state, spent + 1)?;
                }
            } else if let Some(kept) = kept {
                for &target in &model.targets[model.cell_range(state, kept)] {
                    self.reach(position, target as usize, spent)?;
                }
            }
        }
        let swapped = position.checked_sub(2).and_then(|from| query.swapped(from));
        let Some((first, second)) = swapped else {
            return Ok(());
        };
        for cell in self.at(position - 2) {
            let Cell { state, spent } = self.cells[cell];
            if (spent as usize) < shape.edits {
                for (middle, _) in model.arcs_on(state as usize, first) {
                    for (target, _) in model.arcs_on(middle, second) {
                        self.reach(position, target, spent + 1)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Insertions, from the cells with the fewest edits first, so that each is extended once.
    fn insert(&mut self, query: &Query<'_>, position: usize) -> Attempt {
        let model = query.model;
        for spent in (0..).take(query.shape.edits) {
            let mut is_last = true;
            for cell in self.at(position) {
                let cell = self.cells[cell];
                is_last &= cell.spent < spent;
                if cell.spent == spent {
                    for &target in &model.targets[model.arc_range(cell.state as usize)] {
                        self.reach(position, target as usize, spent + 1)?;
                    }
                }
            }
            if is_last {
                break;
            }
        }
        Ok(())
    }
}
