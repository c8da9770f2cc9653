//! Binary max-heaps in slices.

use super::shortage::{Attempt, Shortage};

/// The places of a heap, from 0. An owner that must know where each item is, or that keeps
/// parallel arrays, implements this; [`Heap`] serves the rest.
pub(crate) trait Slots {
    type Item: Copy;

    fn get(&self, place: usize) -> Self::Item;
    fn put(&mut self, place: usize, item: Self::Item);
    /// Whether `a` should leave the heap after `b`.
    fn is_below(&self, a: Self::Item, b: Self::Item) -> bool;

    /// Puts `item` in the `hole`, or above it if it beats the items there.
    #[inline]
    fn sift_up(&mut self, mut hole: usize, item: Self::Item) {
        while hole > 0 && self.is_below(self.get((hole - 1) / 2), item) {
            self.put(hole, self.get((hole - 1) / 2));
            hole = (hole - 1) / 2;
        }
        self.put(hole, item);
    }

    /// Puts `item` in the `hole`, or below it if items there beat it, in a heap of `count` places.
    #[inline]
    fn sift_down(&mut self, mut hole: usize, count: usize, item: Self::Item) {
        while let Some(child) = self.greater_child(hole, count)
            && self.is_below(item, self.get(child))
        {
            self.put(hole, self.get(child));
            hole = child;
        }
        self.put(hole, item);
    }

    #[inline]
    fn greater_child(&self, parent: usize, count: usize) -> Option<usize> {
        let left = 2 * parent + 1;
        let goes_right = left + 1 < count && self.is_below(self.get(left), self.get(left + 1));
        (left < count).then_some(left + usize::from(goes_right))
    }
}

/// An item of a [`Heap`].
pub(crate) trait Prioritized: Copy {
    /// Whether it should leave the heap after `other`.
    fn is_below(&self, other: &Self) -> bool;
}

pub(crate) struct Heap<'a, T> {
    items: &'a mut [T],
    count: usize,
}

impl<T: Prioritized> Slots for Heap<'_, T> {
    type Item = T;

    #[inline(always)]
    fn get(&self, place: usize) -> T {
        self.items[place]
    }

    #[inline(always)]
    fn put(&mut self, place: usize, item: T) {
        self.items[place] = item;
    }

    #[inline(always)]
    fn is_below(&self, a: T, b: T) -> bool {
        a.is_below(&b)
    }
}

impl<'a, T: Prioritized> Heap<'a, T> {
    pub(crate) fn new(items: &'a mut [T]) -> Self {
        Heap { items, count: 0 }
    }

    pub(crate) fn clear(&mut self) {
        self.count = 0;
    }

    /// How many more items fit.
    pub(crate) fn room(&self) -> usize {
        self.items.len() - self.count
    }

    pub(crate) fn peek(&self) -> Option<&T> {
        self.items[..self.count].first()
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Attempt {
        if self.count == self.items.len() {
            return Err(Shortage::Memory);
        }
        self.count += 1;
        self.sift_up(self.count - 1, item);
        Ok(())
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.count = self.count.checked_sub(1)?;
        let (best, last, mut hole) = (self.items[0], self.items[self.count], 0);
        // The last item nearly always belongs at the bottom, so the way down does not test it.
        while let Some(child) = self.greater_child(hole, self.count) {
            self.items[hole] = self.items[child];
            hole = child;
        }
        self.sift_up(hole, last);
        Some(best)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BinaryHeap;
    use std::vec::Vec;

    use quickcheck::{Gen, QuickCheck};

    use super::*;

    impl Prioritized for u8 {
        fn is_below(&self, other: &u8) -> bool {
            self < other
        }
    }

    #[test]
    fn it_behaves_as_the_standard_heap_until_it_is_full() {
        // `None` is a pop.
        fn property(steps: Vec<Option<u8>>) -> bool {
            let (mut items, mut expected) = ([0; 12], BinaryHeap::new());
            let mut heap = Heap::new(&mut items);
            steps.into_iter().all(|step| match step {
                None => heap.pop() == expected.pop(),
                Some(item) if expected.len() == 12 => heap.push(item) == Err(Shortage::Memory),
                Some(item) => {
                    expected.push(item);
                    heap.push(item).is_ok()
                }
            })
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
        check.quickcheck(property as fn(_) -> _);
    }
}
