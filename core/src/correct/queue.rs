//! States by falling score, where a waiting state's score may rise: a binary heap that knows where
//! each state is.

use crate::base::arena::Arena;
use crate::base::heap::Slots;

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

    fn by<'q>(&'q mut self, scores: &'q [f64]) -> ByScore<'q> {
        ByScore {
            heap: self.heap,
            places: self.places,
            scores,
        }
    }

    /// Adds `state`, or moves it up after its score has risen.
    pub(super) fn raise(&mut self, state: usize, scores: &[f64]) {
        let mut place = self.places[state] as usize;
        if place == 0 {
            self.count += 1;
            place = self.count;
        }
        self.by(scores).sift_up(place - 1, state as u32);
    }

    pub(super) fn pop(&mut self, scores: &[f64]) -> Option<usize> {
        self.count = self.count.checked_sub(1)?;
        let (best, last, count) = (self.heap[0], self.heap[self.count], self.count);
        self.by(scores).sift_down(0, count, last);
        self.places[best as usize] = 0;
        Some(best as usize)
    }
}

struct ByScore<'q> {
    heap: &'q mut [u32],
    places: &'q mut [u32],
    scores: &'q [f64],
}

impl Slots for ByScore<'_> {
    type Item = u32;

    fn get(&self, place: usize) -> u32 {
        self.heap[place]
    }

    fn put(&mut self, place: usize, state: u32) {
        self.heap[place] = state;
        self.places[state as usize] = place as u32 + 1;
    }

    fn is_below(&self, a: u32, b: u32) -> bool {
        self.scores[a as usize] < self.scores[b as usize]
    }
}
