//! Comparing two prefixes of a sweep: whether they are the same string, and whether one beats the
//! other whatever follows.

use core::cmp::Ordering;

use super::{Node, Sweep};
use crate::base::ordered::{IMPOSSIBLE, Key};
use crate::base::wide::power_of_two;
use crate::nearest::edit::Edited;
use crate::nearest::query::Query;
use crate::nearest::ranking::CLEAR_LEAD;
use crate::nearest::vector;

/// Keys this close may be in either order for the same bound.
const KEY_NOISE: Key = 4;

impl Sweep<'_> {
    /// The node that spells the same string by another alignment. Two such must not both count
    /// towards `top`, so with dominance the look must be `thorough`.
    pub(super) fn twin(&mut self, query: &Query<'_>, node: &Node, thorough: bool) -> Option<usize> {
        let bucket = node.hash.checked_rem(self.recent.len())?;
        let mut suspects = self.first..self.first + self.count;
        if !thorough {
            let recent = self.recent[bucket] as usize;
            suspects = recent.max(suspects.start)..recent.saturating_add(1).min(suspects.end);
        }
        suspects.find(|&index| {
            let other = &self.nodes[index];
            other.hash == node.hash
                && other.key != IMPOSSIBLE
                && other.is_mid_swap() == node.is_mid_swap()
                && self.shortlex(query, *other, *node).is_eq()
        })
    }

    fn shortlex(&mut self, query: &Query<'_>, a: Node, b: Node) -> Ordering {
        if a.length != b.length {
            return a.length.cmp(&b.length);
        }
        let string = |node| {
            Edited::new(
                query,
                &self.pending[self.pending(query, node)],
                self.position,
            )
        };
        let (order, read) = string(&a).compare(string(&b));
        self.steps += 4 * read;
        order
    }

    /// Whether `a` ranks at least as high as `b`, whatever follows.
    #[inline]
    pub(super) fn dominates(&mut self, query: &Query<'_>, a: Node, b: Node) -> bool {
        self.steps += 1;
        b.support & !a.support == 0 && a.key >= b.key - KEY_NOISE && self.outweighs(query, &a, &b)
    }

    #[inline(never)]
    fn outweighs(&mut self, query: &Query<'_>, a: &Node, b: &Node) -> bool {
        let shape = &query.shape;
        let has_edits_to_spare =
            !shape.indels && shape.edits - a.edits >= shape.length - self.position;
        if (a.edits > b.edits && !has_edits_to_spare) || a.is_mid_swap() != b.is_mid_swap() {
            return false;
        }
        let mut ours = self.vectors.get(a.slot).iter();
        // The same factors in another order differ by rounding, which grows as a random walk.
        let noise = power_of_two(i64::from((self.position | 256).ilog2() / 2) - 50);
        let (as_good, mut clear) = (1.0 - noise, true);
        for theirs in self.vectors.get(b.slot) {
            self.steps += 2;
            let ours = ours.find(|entry| entry.state() >= theirs.state());
            let Some(ours) = ours.filter(|entry| entry.state() == theirs.state()) else {
                return false;
            };
            let (ours, theirs) = vector::side_by_side(ours, theirs);
            if ours < theirs * as_good {
                return false;
            }
            clear &= ours > theirs * CLEAR_LEAD;
        }
        clear || a.edits < b.edits || (a.edits == b.edits && self.shortlex(query, *a, *b).is_le())
    }
}
