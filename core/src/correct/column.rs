//! The best path to each state after some number of observed symbols.

use crate::base::arena::Arena;

/// How a path last moved. An arc's number alone means that its symbol was observed. Between paths
/// that tie, the lower step wins, so the order in which they are found does not matter.
pub(super) type Step = u32;
/// Added to an arc's number: its symbol was deleted.
pub(super) const DELETED: Step = 1 << 30;
/// The path stayed in its state, and the observed symbol was inserted.
pub(super) const INSERTED: Step = 1 << 31;
/// The path begins here.
pub(super) const BEGUN: Step = Step::MAX;

/// Invariant: a state is in `live[..count]` exactly when its score is finite.
#[derive(Default)]
pub(super) struct Column<'a> {
    /// The log probability of each state's best path.
    pub(super) scores: &'a mut [f64],
    /// The state that each path was in at the last mark.
    pub(super) origins: &'a mut [u32],
    live: &'a mut [u32],
    count: usize,
    /// The least score accepted: finite, and within the beam of the best.
    pub(super) floor: f64,
    beam: f64,
}

impl<'a> Column<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, states: usize) -> Self {
        let scores = arena.take_dirty(states);
        scores.fill(f64::NEG_INFINITY);
        Column {
            scores,
            origins: arena.take(states),
            live: arena.take_dirty(states),
            count: 0,
            floor: f64::MIN,
            beam: f64::INFINITY,
        }
    }

    pub(super) fn clear(&mut self, beam: f64) {
        for &state in &self.live[..self.count] {
            debug_assert!(self.scores[state as usize].is_finite());
            self.scores[state as usize] = f64::NEG_INFINITY;
        }
        (self.count, self.floor, self.beam) = (0, f64::MIN, beam);
    }

    pub(super) fn live(&self) -> impl Iterator<Item = usize> + '_ {
        self.live[..self.count].iter().map(|&state| state as usize)
    }

    /// Takes a path to `state` if it is the best so far, and says whether it was.
    #[inline(always)]
    pub(super) fn offer(&mut self, steps: &mut [Step], state: usize, path: Path) -> bool {
        // Nearly every path fails here, so the rest is kept out of the callers' loops.
        let has_a_chance = (path.score >= self.scores[state]) & (path.score >= self.floor);
        has_a_chance && self.accept(steps, state, path)
    }

    #[cold]
    #[inline(always)]
    fn accept(&mut self, steps: &mut [Step], state: usize, path: Path) -> bool {
        let old = self.scores[state];
        if path.score == old && path.step >= steps[state] {
            return false;
        }
        if old == f64::NEG_INFINITY {
            self.live[self.count] = state as u32;
            self.count += 1;
        }
        (self.scores[state], self.origins[state]) = (path.score, path.origin);
        steps[state] = path.step;
        if path.score - self.beam > self.floor {
            self.floor = path.score - self.beam;
        }
        true
    }

    /// Puts the live states in the order that is quickest to extend.
    pub(super) fn arrange(&mut self) {
        if self.beam < f64::INFINITY {
            self.prune();
        } else if self.count > self.scores.len() / 4 {
            // In order, their arcs are one sweep through memory.
            let states = (0..).zip(&*self.scores).filter(|(_, s)| s.is_finite());
            let slots = self.live.iter_mut().zip(states);
            slots.for_each(|(slot, (state, _))| *slot = state);
        }
    }

    /// Drops what has fallen out of the beam, and lists the best state first, so that the next
    /// column's floor rises at once.
    fn prune(&mut self) {
        let mut kept = 0;
        for index in 0..self.count {
            let state = self.live[index] as usize;
            if self.scores[state] < self.floor {
                self.scores[state] = f64::NEG_INFINITY;
                continue;
            }
            self.live[kept] = state as u32;
            if self.scores[state] > self.scores[self.live[0] as usize] {
                self.live.swap(0, kept);
            }
            kept += 1;
        }
        self.count = kept;
    }

    /// Drops the paths that fail `passes`, which is given a state and its score.
    pub(super) fn retain(&mut self, mut passes: impl FnMut(usize, f64) -> bool) {
        for index in 0..core::mem::take(&mut self.count) {
            let state = self.live[index] as usize;
            if passes(state, self.scores[state]) {
                self.live[self.count] = state as u32;
                self.count += 1;
            } else {
                self.scores[state] = f64::NEG_INFINITY;
            }
        }
    }

    /// Makes each path its own origin, and saves its score.
    pub(super) fn mark(&mut self, saved: &mut [f64]) {
        for &state in &self.live[..self.count] {
            self.origins[state as usize] = state;
            saved[state as usize] = self.scores[state as usize];
        }
    }
}

/// A path that competes for a state.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub(super) score: f64,
    pub(super) step: Step,
    pub(super) origin: u32,
}
