//! A grammar's rules, laid end to end.
//!
//! A *slot* is a place in a rule: before one of its symbols, or at its end. Symbols are numbered
//! with the nonterminals first, then the terminals.

use core::ops::Range;

use crate::base::arena::Arena;

/// The symbol at the last slot of a rule.
pub(super) const END: usize = u16::MAX as usize;

/// The sizes that a grammar's memory depends on.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub(super) nonterminals: usize,
    pub(super) terminals: usize,
    pub(super) rules: usize,
    pub(super) slots: usize,
}

impl Shape {
    pub(super) fn symbols(&self) -> usize {
        self.nonterminals + self.terminals
    }
}

/// Numbers, listed by key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Groups<'a> {
    first: &'a [u32],
    pub(super) members: &'a [u32],
}

impl<'a> Groups<'a> {
    /// The places in `members` of one key's numbers.
    pub(super) fn range(&self, key: usize) -> Range<usize> {
        self.first[key] as usize..self.first[key + 1] as usize
    }

    pub(super) fn get(&self, key: usize) -> impl Iterator<Item = usize> + use<'a> {
        self.members[self.range(key)]
            .iter()
            .map(|&member| member as usize)
    }
}

/// The memory of some [`Groups`].
pub(super) struct GroupSpace<'a> {
    first: &'a mut [u32],
    members: &'a mut [u32],
}

impl<'a> GroupSpace<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, keys: usize, members: usize) -> Self {
        GroupSpace {
            first: arena.take(keys + 1),
            members: arena.take(members),
        }
    }

    /// Groups the numbers below `count` that have a key, keeping their order.
    pub(super) fn fill(self, count: usize, key: impl Fn(usize) -> Option<usize>) -> Groups<'a> {
        (0..count)
            .filter_map(&key)
            .for_each(|key| self.first[key] += 1);
        for key in 1..self.first.len() {
            self.first[key] += self.first[key - 1];
        }
        for (member, key) in (0..count)
            .rev()
            .filter_map(|member| Some((member, key(member)?)))
        {
            self.first[key] -= 1;
            self.members[self.first[key] as usize] = member as u32;
        }
        Groups {
            first: self.first,
            members: self.members,
        }
    }
}

/// A place in a rule: the symbol that comes next, and the rule's head.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Slot {
    next: u16,
    head: u16,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules<'a> {
    pub(super) shape: Shape,
    slots: &'a [Slot],
    /// Where each rule's slots start, then their number.
    first_slot: &'a [u32],
    /// By rule; positive.
    pub(super) weights: &'a [f64],
    pub(super) by_head: Groups<'a>,
}

impl Rules<'_> {
    /// The symbol after `slot`, or [`END`].
    #[inline]
    pub(super) fn next(&self, slot: usize) -> usize {
        self.slots[slot].next.into()
    }

    #[inline]
    pub(super) fn head(&self, slot: usize) -> usize {
        self.slots[slot].head.into()
    }

    /// The slots before each symbol of `rule`. The range's end is the rule's last slot.
    #[inline]
    pub(super) fn body(&self, rule: usize) -> Range<usize> {
        self.first_slot[rule] as usize..self.first_slot[rule + 1] as usize - 1
    }

    #[inline]
    pub(super) fn is_nonterminal(&self, symbol: usize) -> bool {
        symbol < self.shape.nonterminals
    }
}

/// [`Rules`] under construction.
pub(super) struct RuleList<'a> {
    /// Counts the rules and slots added so far.
    shape: Shape,
    slots: &'a mut [Slot],
    first_slot: &'a mut [u32],
    weights: &'a mut [f64],
    by_head: GroupSpace<'a>,
    /// By nonterminal: the sum of its rules' weights.
    pub(super) sums: &'a mut [f64],
}

impl<'a> RuleList<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape) -> Self {
        RuleList {
            shape: Shape {
                rules: 0,
                slots: 0,
                ..*shape
            },
            slots: arena.take_dirty(shape.slots),
            first_slot: arena.take(shape.rules + 1),
            weights: arena.take_dirty(shape.rules),
            by_head: GroupSpace::new(arena, shape.nonterminals, shape.rules),
            sums: arena.take(shape.nonterminals),
        }
    }

    /// Adds a symbol to the rule being written.
    pub(super) fn push_symbol(&mut self, head: usize, symbol: usize) {
        self.slots[self.shape.slots] = Slot {
            next: symbol as u16,
            head: head as u16,
        };
        self.shape.slots += 1;
    }

    pub(super) fn end_rule(&mut self, head: usize, weight: f64) {
        self.push_symbol(head, END);
        self.weights[self.shape.rules] = weight;
        self.sums[head] += weight;
        self.shape.rules += 1;
        self.first_slot[self.shape.rules] = self.shape.slots as u32;
    }

    /// Scales to 1 the rules of each nonterminal whose sum is above `most_unscaled`.
    pub(super) fn finish(self, most_unscaled: f64) -> Rules<'a> {
        let head = |rule: usize| usize::from(self.slots[self.first_slot[rule] as usize].head);
        for (rule, weight) in self.weights.iter_mut().enumerate() {
            if self.sums[head(rule)] > most_unscaled {
                // A rule must stay positive, even if that rounds it up to the least `f64`.
                *weight = (*weight / self.sums[head(rule)]).max(f64::from_bits(1));
            }
        }
        Rules {
            shape: self.shape,
            by_head: self.by_head.fill(self.shape.rules, |rule| Some(head(rule))),
            slots: self.slots,
            first_slot: self.first_slot,
            weights: self.weights,
        }
    }
}
