//! States by falling score, where a waiting state's score may rise: a binary heap that knows where
//! each state is.

use crate::base::arena::Arena;

pub(super) struct Queue<'a> {
    heap: &'a mut [u32],
    /// Each state's place in the heap, from 1; 0 if it is not waiting.
    places: &'a mut [u32],
    count: usize,
}

impl<'a> Queue<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        Queue {
            heap: arena.take_dirty(states + 1),
            places: arena.take(states),
            count: 0,
        }
    }

    fn put(&mut self, place: usize, state: u32) {
        self.heap[place] = state;
        self.places[state as usize] = place as u32;
    }

    /// Adds `state`, or moves it up after its score has risen.
    pub(super) fn raise(&mut self, state: usize, scores: &[f64]) {
        let mut place = self.places[state] as usize;
        if place == 0 {
            self.count += 1;
            place = self.count;
        }
        while place > 1 && scores[self.heap[place / 2] as usize] < scores[state] {
            self.put(place, self.heap[place / 2]);
            place /= 2;
        }
        self.put(place, state as u32);
    }

    pub(super) fn pop(&mut self, scores: &[f64]) -> Option<usize> {
        self.count = self.count.checked_sub(1)?;
        let (best, moved) = (self.heap[1], self.heap[self.count + 1]);
        let mut place = 1;
        while 2 * place <= self.count {
            let score = |place: usize| scores[self.heap[place] as usize];
            let left = 2 * place;
            let child = left + usize::from(left < self.count && score(left) < score(left + 1));
            if score(child) <= scores[moved as usize] {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, moved);
        self.places[best as usize] = 0;
        Some(best as usize)
    }
}
