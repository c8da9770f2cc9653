//! The course of a search under a given bound: sweeps of growing width, and then the descent.
//!
//! Invariant: no string that belongs in the ranking and is not there has a key above `ceiling`.
//! Each pass lowers the ceiling or raises the ranking's floor, and the answer is exact once they
//! cross.

use super::descent::Descent;
use super::query::Query;
use super::ranking::Ranking;
use super::sweep::Sweep;
use super::upper_bound::UpperBound;
use super::vector::Vectors;
use crate::base::arena::Arena;
use crate::base::ordered::{self, IMPOSSIBLE, Key};
use crate::base::proof::{Budget, Proof};
use crate::base::shortage::Attempt;

/// Of the width, from one sweep to the next.
const GROWTH: usize = 4;

pub(super) struct Search<'s, 'm> {
    pub(super) query: &'s Query<'s>,
    pub(super) budget: Budget,
    pub(super) ranking: &'s mut Ranking<'m>,
    ceiling: Key,
    /// Of the next sweep; 0 once memory allows no wider one.
    width: usize,
    /// The steps of the last sweep.
    cost: u64,
}

impl<'s, 'm> Search<'s, 'm> {
    pub(super) fn new(query: &'s Query<'s>, ranking: &'s mut Ranking<'m>, budget: Budget) -> Self {
        Search {
            query,
            budget,
            ranking,
            ceiling: Key::MAX,
            width: 0,
            cost: 0,
        }
    }

    #[inline(never)]
    pub(super) fn floor(&self) -> Key {
        self.ranking.floor(self.query)
    }

    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) fn ceiling(&self) -> Key {
        self.ceiling
    }

    pub(super) fn is_proved(&self) -> bool {
        self.ceiling < self.floor()
    }

    /// Records that every string which belongs in the ranking is there.
    pub(super) fn conclude(&mut self) {
        self.ceiling = IMPOSSIBLE;
    }

    /// Runs `search` with a `query` that has the same strings and probabilities, from another model.
    pub(super) fn delegate(
        &mut self,
        query: &Query<'_>,
        search: impl FnOnce(&mut Search<'_, 'm>) -> Attempt,
    ) -> Attempt {
        let mut other = Search::new(query, self.ranking, self.budget);
        let outcome = search(&mut other);
        (self.budget, self.ceiling) = (other.budget, other.ceiling);
        outcome
    }

    pub(super) fn proof(&self) -> Proof {
        match self.ceiling {
            _ if self.is_proved() => Proof::Exact,
            Key::MAX => Proof::Bound(self.query.shape.trivial_bound()),
            ceiling => Proof::Bound(ordered::least(ceiling + 2).ln()),
        }
    }

    /// Goes back to the first width, for a new bound.
    pub(super) fn narrow(&mut self) {
        // The ranking's memory shows that this does not overflow.
        (self.width, self.cost) = (2 * self.query.shape.top + 2, 0);
    }

    /// The first sweeps under a table, whose rounding adds up to at most `slack` keys.
    pub(super) fn begin(
        &mut self,
        table: &mut dyn UpperBound,
        arena: &mut Arena<'_>,
        slack: usize,
    ) -> Attempt {
        table.seek(0, &mut self.budget)?;
        let root = self.root_bound(table, self.query.shape.edits, arena.scope());
        self.ceiling = self.ceiling.min(root);
        if self.query.model.is_deterministic() && self.query.shape.top == 1 && !self.is_proved() {
            // The bound is then the answer, so only the best string and its ties need a look.
            self.width = 256;
            self.sweep(table, arena, root - 8 - slack as Key)?;
        }
        self.narrow();
        self.widen(table, arena, 0)
    }

    /// Sweeps ever wider, while the next sweep may take under `allowance` steps.
    pub(super) fn widen(
        &mut self,
        upper: &mut dyn UpperBound,
        arena: &mut Arena<'_>,
        allowance: u64,
    ) -> Attempt {
        while self.width > 0 && self.cost <= allowance / GROWTH as u64 && !self.is_proved() {
            self.sweep(upper, arena, IMPOSSIBLE)?;
        }
        Ok(())
    }

    /// Sweeps for strings just under the ceiling, and then ever further under it, for at most
    /// `allowance` steps. With a tight bound that looks at far fewer prefixes than a fixed width.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) fn deepen(
        &mut self,
        upper: &mut dyn UpperBound,
        arena: &mut Arena<'_>,
        allowance: u64,
    ) -> Attempt {
        /// About 20%.
        const FIRST_DEPTH: Key = 1 << 18;
        upper.seek(0, &mut self.budget)?;
        let root = self.root_bound(upper, self.query.shape.edits, arena.scope());
        self.ceiling = self.ceiling.min(root);
        let held_back = self.budget.left().saturating_sub(allowance.max(1));
        self.budget = Budget::new(self.budget.left() - held_back);
        let (mut depth, mut last_cost) = (FIRST_DEPTH, 0);
        while !self.is_proved() {
            let aim = self.ceiling.saturating_sub(depth);
            self.width = self.query.shape.top.saturating_mul(16).max(1024);
            let finished = self.sweep(upper, arena, aim).is_ok() && self.ceiling < aim;
            if !finished || self.cost > self.budget.left() {
                break;
            }
            // Each sweep should cost a few times the last.
            if self.cost < (2 * last_cost).max(allowance / 64) {
                depth = depth.saturating_mul(2);
            }
            last_cost = self.cost;
        }
        let left = self.budget.left() + held_back;
        // A budget of 0 would mean the default; the one in hand is spent already in that case.
        if left > 0 {
            self.budget = Budget::new(left);
        }
        self.budget.check()
    }

    /// Goes on until the answer is proved.
    pub(super) fn finish(&mut self, table: &mut dyn UpperBound, arena: &mut Arena<'_>) -> Attempt {
        self.widen(table, arena, u64::MAX)?;
        if !self.is_proved() {
            self.descend(Some(table), arena.scope())?;
        }
        Ok(())
    }

    /// The bound on the whole input, from a bound that is at position 0.
    #[inline(never)]
    pub(super) fn root_bound(
        &self,
        upper: &dyn UpperBound,
        left: usize,
        mut arena: Arena<'_>,
    ) -> Key {
        let mut vectors = Vectors::new(&mut arena, &self.query.shape, 1);
        vectors.start(self.query.model, 0);
        upper.bound(vectors.get(0), left)
    }

    /// One sweep, which looks at nothing under `aim`.
    #[inline(never)]
    fn sweep(&mut self, upper: &mut dyn UpperBound, arena: &mut Arena<'_>, aim: Key) -> Attempt {
        let (query, mut arena) = (self.query, arena.scope());
        let size = |width| Arena::measure(|arena| Sweep::new(arena, &query.shape, width));
        let mut width = self.width;
        self.width = width.saturating_mul(GROWTH);
        while width > 1 && size(width) > arena.remaining() {
            (width, self.width) = (width - width.div_ceil(4), 0);
        }
        let (floor, before) = (self.floor().max(aim), self.budget.left());
        let mut sweep = Sweep::new(&mut arena, &query.shape, width);
        let dropped = sweep.run(query, upper, floor, self.ranking, &mut self.budget)?;
        self.ceiling = self.ceiling.min(dropped.max(floor - 1));
        self.cost = (before - self.budget.left()).max(1);
        Ok(())
    }

    /// Searches depth first, to the end. With no `table`, the model must be deterministic, and a
    /// prefix is bounded by its own weight.
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        mut table: Option<&mut dyn UpperBound>,
        mut arena: Arena<'_>,
    ) -> Attempt {
        /// A weight may pass 1 by the tolerance of a sum, which is under this many keys.
        const KEYS_A_SYMBOL: Key = 3;
        let query = self.query;
        let excess = KEYS_A_SYMBOL * (query.shape.longest() as Key + 1);
        let mut judge = |vectors: &mut Vectors<'_>, edits, position, budget: &mut Budget| {
            let Some(table) = &mut table else {
                let weight = vectors.get(edits).first().map(|entry| entry.weight);
                return weight.map_or(IMPOSSIBLE, |weight| ordered::key(weight) + excess);
            };
            // With the budget spent, the descent stops before it can act on the answer.
            if table.seek(position, budget).is_err() {
                return Key::MAX;
            }
            let left = query.shape.edits - edits;
            vectors.retain(edits, |state| table.is_alive(state, left));
            table.bound(vectors.get(edits), left)
        };
        let mut descent = Descent::new(&mut arena, &query.shape);
        descent.run(query, &mut judge, self.ranking, &mut self.budget)?;
        self.conclude();
        Ok(())
    }
}
