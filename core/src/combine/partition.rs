//! A partition of the numbers below some count, refined in time proportional to what is marked.

use crate::base::arena::Arena;

/// A range of `items`, whose marked ones come first.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Block {
    start: u32,
    marked_end: u32,
    end: u32,
}

impl Block {
    fn unmarked(start: u32, end: u32) -> Self {
        Block {
            start,
            marked_end: start,
            end,
        }
    }
}

/// Invariant: a block that splits keeps its number for the larger part. An item therefore moves
/// to a new block a logarithmic number of times.
pub(super) struct Partition<'a> {
    items: &'a mut [u32],
    /// Each item's place in `items`.
    places: &'a mut [u32],
    block_of: &'a mut [u32],
    blocks: &'a mut [Block],
    block_count: usize,
    /// The blocks that have a marked item.
    touched: &'a mut [u32],
    touched_count: usize,
}

impl<'a> Partition<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, count: usize) -> Self {
        Partition {
            items: arena.take_dirty(count),
            places: arena.take_dirty(count),
            block_of: arena.take(count),
            blocks: arena.take_dirty(count),
            block_count: 0,
            touched: arena.take_dirty(count),
            touched_count: 0,
        }
    }

    /// Puts all the items, of which there must be some, in one block.
    pub(super) fn begin(&mut self) {
        let end = self.items.len() as u32;
        for item in 0..end {
            (self.items[item as usize], self.places[item as usize]) = (item, item);
        }
        self.blocks[0] = Block::unmarked(0, end);
        self.block_count = 1;
    }

    pub(super) fn block_count(&self) -> usize {
        self.block_count
    }

    pub(super) fn block_of(&self, item: usize) -> usize {
        self.block_of[item] as usize
    }

    pub(super) fn members(&self, block: usize) -> &[u32] {
        let Block { start, end, .. } = self.blocks[block];
        &self.items[start as usize..end as usize]
    }

    /// Splits each block into those of its items that are `chosen`, each at most once, and the rest.
    pub(super) fn split(&mut self, chosen: impl Iterator<Item = u32>) {
        chosen.for_each(|item| self.mark(item as usize));
        for index in 0..core::mem::take(&mut self.touched_count) {
            let block = &mut self.blocks[self.touched[index] as usize];
            let Block {
                start,
                marked_end: middle,
                end,
            } = *block;
            let mut parts = [Block::unmarked(start, middle), Block::unmarked(middle, end)];
            if middle - start > end - middle {
                parts.reverse();
            }
            let [smaller @ Block { start, end, .. }, larger] = parts;
            debug_assert!(end - start <= larger.end - larger.start);
            *block = larger;
            if start < end {
                self.blocks[self.block_count] = smaller;
                for &item in &self.items[start as usize..end as usize] {
                    self.block_of[item as usize] = self.block_count as u32;
                }
                self.block_count += 1;
            }
        }
    }

    fn mark(&mut self, item: usize) {
        let Block {
            start, marked_end, ..
        } = &mut self.blocks[self.block_of[item] as usize];
        if marked_end == start {
            self.touched[self.touched_count] = self.block_of[item];
            self.touched_count += 1;
        }
        let (place, front) = (self.places[item] as usize, *marked_end as usize);
        self.places.swap(item, self.items[front] as usize);
        self.items.swap(place, front);
        *marked_end += 1;
    }
}
