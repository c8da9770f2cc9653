//! What the parser knows before it sees a string, either summed over derivations or for the best.

use super::closure::{Closure, Relation};
use super::fixpoint::Fixpoint;
use super::rules::{Rules, Shape};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::number::Paths;
use crate::base::wide::Wide;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    pub(super) paths: Paths,
    /// By symbol: the weight of deriving the empty string.
    pub(super) empty: &'a [Wide],
    /// By symbol: the weight of deriving any string.
    pub(super) whole: &'a [Wide],
    /// By symbol: 1 if it can derive a string that is not empty.
    pub(super) solid: &'a [u8],
    /// By slot: the rule's weight, with all before the slot empty. 0 if the rule cannot finish.
    pub(super) lead: &'a [Wide],
    /// By slot: the weight of finishing the rule from there.
    pub(super) rest: &'a [Wide],
    /// From a nonterminal to those that derive it alone, with anything beside it empty.
    pub(super) parents: Closure<'a>,
    /// From a nonterminal to those that can give its first terminal, with all after them finished.
    pub(super) corners: Closure<'a>,
}

/// The memory of some [`Tables`].
pub(super) struct TableSpace<'a> {
    empty: &'a mut [Wide],
    whole: &'a mut [Wide],
    solid: &'a mut [u8],
    lead: &'a mut [Wide],
    rest: &'a mut [Wide],
    parents: Relation<'a>,
    corners: Relation<'a>,
}

impl<'a> TableSpace<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape) -> Self {
        TableSpace {
            empty: arena.take_dirty(shape.symbols()),
            whole: arena.take_dirty(shape.symbols()),
            solid: arena.take(shape.symbols()),
            lead: arena.take(shape.slots),
            rest: arena.take_dirty(shape.slots),
            parents: Relation::new(arena, shape.nonterminals),
            corners: Relation::new(arena, shape.nonterminals),
        }
    }

    pub(super) fn fill(
        mut self,
        rules: &Rules<'_>,
        paths: Paths,
        fixpoint: &mut Fixpoint<'_>,
    ) -> Result<Tables<'a>> {
        fixpoint.solve(rules, paths, Wide::ZERO, self.empty)?;
        fixpoint.solve(rules, paths, Wide::ONE, self.whole)?;
        (0..rules.shape.rules).for_each(|rule| self.weigh_slots(rules, rule));
        self.find_solid(rules);
        (0..rules.shape.rules).for_each(|rule| self.link(rules, paths, rule));
        Ok(Tables {
            paths,
            empty: self.empty,
            whole: self.whole,
            solid: self.solid,
            lead: self.lead,
            rest: self.rest,
            parents: self.parents.close(paths)?,
            corners: self.corners.close(paths)?,
        })
    }

    fn weigh_slots(&mut self, rules: &Rules<'_>, rule: usize) {
        let body = rules.body(rule);
        self.rest[body.end] = Wide::ONE;
        for slot in body.clone().rev() {
            self.rest[slot] = self.rest[slot + 1] * self.whole[rules.next(slot)];
        }
        if !self.rest[body.start].is_zero() {
            self.lead[body.start] = rules.weights[rule].into();
            for slot in body {
                self.lead[slot + 1] = self.lead[slot] * self.empty[rules.next(slot)];
            }
        }
    }

    fn find_solid(&mut self, rules: &Rules<'_>) {
        self.solid[rules.shape.nonterminals..].fill(1);
        let mut growing = true;
        while core::mem::take(&mut growing) {
            for mut body in (0..rules.shape.rules).map(|rule| rules.body(rule)) {
                let head = rules.head(body.start);
                let open = self.solid[head] == 0 && !self.lead[body.start].is_zero();
                if open && body.any(|slot| self.solid[rules.next(slot)] == 1) {
                    (self.solid[head], growing) = (1, true);
                }
            }
        }
    }

    /// Leaving out what can only be empty keeps both closures finite.
    fn link(&mut self, rules: &Rules<'_>, paths: Paths, rule: usize) {
        let mut empty_after = Wide::ONE;
        for slot in rules.body(rule).rev() {
            let (head, symbol) = (rules.head(slot), rules.next(slot));
            if rules.is_nonterminal(symbol) && self.solid[symbol] == 1 {
                self.parents
                    .link(paths, symbol, head, self.lead[slot] * empty_after);
                self.corners
                    .link(paths, head, symbol, self.lead[slot] * self.rest[slot + 1]);
            }
            empty_after = empty_after * self.empty[symbol];
        }
    }
}
