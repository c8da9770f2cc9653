//! A max-heap of moves in a slice.

use super::edit::Edit;
use super::guide::Key;

pub(super) struct Heap<'a> {
    items: &'a mut [[i64; 2]],
    count: usize,
}

impl<'a> Heap<'a> {
    pub(super) fn new(items: &'a mut [[i64; 2]]) -> Self {
        Heap { items, count: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.count = 0;
    }

    /// False if there is no room.
    #[inline]
    pub(super) fn push(&mut self, key: Key, edit: Edit) -> bool {
        if self.count == self.items.len() {
            return false;
        }
        self.count += 1;
        self.lift(self.count - 1, [key, edit as i64]);
        true
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Key, Edit)> {
        self.count = self.count.checked_sub(1)?;
        let ([key, edit], last) = (self.items[0], self.items[self.count]);
        let mut hole = 0;
        while 2 * hole + 1 < self.count {
            let left = 2 * hole + 1;
            let child = left + usize::from(self.items[left + 1][0] > self.items[left][0]);
            if child == self.count {
                break;
            }
            self.items[hole] = self.items[child];
            hole = child;
        }
        self.lift(hole, last);
        Some((key, edit as Edit))
    }

    #[inline]
    fn lift(&mut self, mut hole: usize, item: [i64; 2]) {
        while hole > 0 && self.items[(hole - 1) / 2][0] < item[0] {
            self.items[hole] = self.items[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.items[hole] = item;
    }
}
