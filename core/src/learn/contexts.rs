//! A set of contexts that is a suffix tree and an automaton at once.
//!
//! Invariant: with each context, the set holds every substring of it. Closure under suffixes makes
//! it a tree, and closure under prefixes makes the longest context that ends a text depend only on
//! the one before and on the last event.

use crate::base::arena::Arena;
use crate::base::shortage::{Attempt, Shortage};

/// The empty context. It extends nothing, so before `complete` it also means "absent" in `next`.
pub(super) const ROOT: usize = 0;

pub(super) struct Contexts<'a> {
    /// The events that a context can hold: the symbols, then the boundary.
    pub(super) width: usize,
    count: usize,
    /// For each context and event: the context with that event appended. After `complete`, the
    /// longest suffix of that which is in the set.
    next: &'a mut [u32],
    /// Each context without its oldest event.
    suffix: &'a mut [u32],
    oldest: &'a mut [u16],
    length: &'a mut [u16],
    /// After `complete`: the contexts by length and then by text, and the place of each there.
    sorted: &'a mut [u32],
    rank: &'a mut [u32],
}

impl<'a> Contexts<'a> {
    /// Call `clear` before use.
    pub(super) fn new(arena: &mut Arena<'a>, capacity: usize, symbols: usize) -> Self {
        Contexts {
            width: symbols + 1,
            count: 0,
            next: arena.take_dirty(capacity.saturating_mul(symbols + 1)),
            suffix: arena.take_dirty(capacity),
            oldest: arena.take_dirty(capacity),
            length: arena.take_dirty(capacity),
            sorted: arena.take_dirty(capacity),
            rank: arena.take_dirty(capacity),
        }
    }

    /// Leaves only the root.
    pub(super) fn clear(&mut self) {
        self.count = 0;
        let root = self.push(0, 0);
        debug_assert!(root.is_ok(), "there is always room for the root");
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    /// How many more contexts fit.
    pub(super) fn room(&self) -> usize {
        self.suffix.len() - self.count
    }

    #[inline]
    pub(super) fn next(&self, context: usize, event: u16) -> usize {
        self.next[context * self.width + usize::from(event)] as usize
    }

    pub(super) fn suffix(&self, context: usize) -> usize {
        self.suffix[context] as usize
    }

    pub(super) fn length(&self, context: usize) -> usize {
        self.length[context].into()
    }

    /// The events of a context, from the oldest.
    pub(super) fn events(&self, mut context: usize) -> impl Iterator<Item = u16> + '_ {
        (0..self.length(context)).map(move |_| {
            let event = self.oldest[context];
            context = self.suffix(context);
            event
        })
    }

    fn push(&mut self, oldest: u16, length: u16) -> Attempt<usize> {
        let new = self.count;
        *self.suffix.get_mut(new).ok_or(Shortage::Memory)? = ROOT as u32;
        (self.oldest[new], self.length[new]) = (oldest, length);
        self.next[new * self.width..][..self.width].fill(ROOT as u32);
        self.count += 1;
        Ok(new)
    }

    /// `context` with `event` appended, which is added, with its suffixes, if it is absent.
    /// Running out of room spoils the set.
    #[inline]
    pub(super) fn extend(&mut self, context: usize, event: u16) -> Attempt<usize> {
        let (mut stem, mut added) = (context, None);
        loop {
            let mut longer = self.next(stem, event);
            let is_absent = longer == ROOT;
            if is_absent {
                let oldest = (stem != ROOT).then(|| self.oldest[stem]);
                longer = self.push(oldest.unwrap_or(event), self.length[stem] + 1)?;
                self.next[stem * self.width + usize::from(event)] = longer as u32;
            }
            if let Some(previous) = added.replace(longer) {
                self.suffix[previous] = longer as u32;
            }
            if !is_absent || stem == ROOT {
                return Ok(self.next(context, event));
            }
            stem = self.suffix(stem);
        }
    }

    /// How many contexts adding `events` would add. One that occurs twice in it counts twice.
    pub(super) fn cost(&self, events: &[u16]) -> usize {
        let (mut known, mut cost) = (ROOT, 0);
        for (before, &event) in events.iter().enumerate() {
            while known != ROOT && self.next(known, event) == ROOT {
                known = self.suffix(known);
            }
            known = self.next(known, event);
            cost += before + 1 - self.length(known);
        }
        cost
    }

    /// Makes `next` total and sorts the contexts. Nothing can be added afterwards.
    pub(super) fn complete(&mut self) {
        self.sorted[0] = ROOT as u32;
        let mut found = 1;
        for place in 0..self.count {
            let context = self.sorted[place] as usize;
            self.rank[context] = place as u32;
            let (row, fallback) = (context * self.width, self.suffix(context) * self.width);
            for event in 0..self.width {
                if self.next[row + event] == ROOT as u32 {
                    self.next[row + event] = self.next[fallback + event];
                } else {
                    self.sorted[found] = self.next[row + event];
                    found += 1;
                }
            }
        }
    }

    /// Every context, each after its suffix.
    pub(super) fn sorted(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        (0..self.count).map(|rank| self.at_rank(rank))
    }

    pub(super) fn at_rank(&self, rank: usize) -> usize {
        self.sorted[rank] as usize
    }

    pub(super) fn rank(&self, context: usize) -> usize {
        self.rank[context] as usize
    }
}
