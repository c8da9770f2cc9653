//! The prefix-tree automaton: a state for each prefix of a record, and arcs in proportion to the
//! records that take them.
//!
//! With smoothing, a string that leaves the tree goes to one more state, `<root>`, which remembers
//! nothing and follows the frequencies of the whole sample.

use super::chain::with_floor;
use super::sample::Events;
use super::{Options, naming};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::shortage::{Attempt, require_room};
use crate::model::{Alphabet, Builder, MAX_NAME_BYTES, Plan, Spelling};

/// The empty prefix. It is no one's child or sibling, so it also ends those lists.
const START: usize = 0;

/// Names grow with the square of a record's length. Past this many bytes, states are numbered.
const MAX_PREFIX_NAME: usize = 256;
const _: () = assert!(MAX_PREFIX_NAME <= MAX_NAME_BYTES);

pub(super) struct Prefixes<'a> {
    count: usize,
    /// Each prefix without its last symbol, and that symbol.
    parent: &'a mut [u32],
    last: &'a mut [u8],
    /// Children are a list, sorted by symbol.
    first_child: &'a mut [u32],
    next_sibling: &'a mut [u32],
    /// The records that start with each prefix.
    records: &'a mut [u32],
    /// The occurrences of each symbol, then the number of records.
    outcomes: &'a mut [u32],
    smoothing: f64,
}

impl<'a> Prefixes<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, capacity: usize, symbols: usize) -> Self {
        Prefixes {
            count: 0,
            parent: arena.take_dirty(capacity),
            last: arena.take_dirty(capacity),
            first_child: arena.take_dirty(capacity),
            next_sibling: arena.take_dirty(capacity),
            records: arena.take_dirty(capacity),
            outcomes: arena.take(symbols + 1),
            smoothing: 0.0,
        }
    }

    fn is_smoothed(&self) -> bool {
        self.smoothing > 0.0
    }

    fn states(&self) -> usize {
        self.count + usize::from(self.is_smoothed())
    }

    fn push(&mut self, parent: usize, last: u8, sibling: usize) -> Attempt<usize> {
        require_room(self.states() < self.parent.len())?;
        let new = self.count;
        (self.parent[new], self.last[new], self.records[new]) = (parent as u32, last, 0);
        (self.first_child[new], self.next_sibling[new]) = (START as u32, sibling as u32);
        self.count += 1;
        Ok(new)
    }

    fn children(&self, prefix: usize) -> impl Iterator<Item = usize> + '_ {
        let first = self.first_child[prefix] as usize;
        core::iter::successors(Some(first), |&child| {
            Some(self.next_sibling[child] as usize)
        })
        .take_while(|&child| child != START)
    }

    /// `prefix` with `symbol` appended, added if absent.
    fn extend(&mut self, prefix: usize, symbol: u8) -> Attempt<usize> {
        let earlier = self
            .children(prefix)
            .take_while(|&c| self.last[c] <= symbol);
        match earlier.last() {
            Some(child) if self.last[child] == symbol => Ok(child),
            Some(child) => {
                let new = self.push(prefix, symbol, self.next_sibling[child] as usize)?;
                self.next_sibling[child] = new as u32;
                Ok(new)
            }
            None => {
                let new = self.push(prefix, symbol, self.first_child[prefix] as usize)?;
                self.first_child[prefix] = new as u32;
                Ok(new)
            }
        }
    }

    /// `events` must have no gaps.
    pub(super) fn grow(
        &mut self,
        events: &Events<'_>,
        options: &Options<'_>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<()> {
        let full = options.too_many_states(events.boundary.into());
        self.smoothing = options.smoothing;
        let mut prefix = self.push(START, 0, START).or(Err(full))?;
        let grown = events.for_each(progress, |event| {
            self.outcomes[usize::from(event)] += 1;
            self.records[prefix] += 1;
            prefix = match event == events.boundary {
                true => START,
                false => self.extend(prefix, event as u8)?,
            };
            Ok(())
        });
        grown.or(Err(full))
    }

    /// The symbols of `prefix`, from the last.
    fn backwards(&self, prefix: usize) -> impl Iterator<Item = u8> + '_ {
        let path = core::iter::successors(Some(prefix), |&p| Some(self.parent[p] as usize));
        path.take_while(|&p| p != START).map(|p| self.last[p])
    }

    /// The bytes in all names, or `None` if one is too long.
    fn name_bytes(&self, alphabet: &Alphabet<'_>) -> Option<usize> {
        let gap = usize::from(alphabet.spelling() == Spelling::Tokens);
        let root = naming::name(*alphabet, core::iter::empty()).count();
        (0..self.count).try_fold(root, |bytes, prefix| {
            let symbols = self.backwards(prefix);
            let text: usize = symbols.map(|s| alphabet.name(s).len() + gap).sum();
            bytes.checked_add(Some(text + 1).filter(|_| text < MAX_PREFIX_NAME)?)
        })
    }

    pub(super) fn plan(&self, alphabet: &Alphabet<'_>, plan: &mut Plan<'_>) {
        plan.states = self.states();
        plan.arcs = match self.is_smoothed() {
            true => plan.states * alphabet.count(),
            false => self.count - 1,
        };
        plan.name_bytes = self.name_bytes(alphabet).unwrap_or(0);
    }

    pub(super) fn write(&self, builder: &mut Builder<'_>, named: bool) -> Result<()> {
        let (alphabet, outside) = (builder.alphabet(), self.count);
        let symbols = alphabet.count() as u8;
        let weight = |count: u32, total: u32| {
            let frequency = f64::from(count) / f64::from(total);
            with_floor(frequency, self.smoothing, self.outcomes.len())
        };
        builder.initial(START, 1.0)?;
        for prefix in 0..self.count {
            if named {
                let text: heapless::Vec<u8, MAX_PREFIX_NAME> = self.backwards(prefix).collect();
                let context = core::iter::once(&symbols).chain(text.iter().rev());
                builder.name(naming::name(alphabet, context.map(|&event| event.into())))?;
            }
            let (total, mut going_on) = (self.records[prefix], 0);
            let mut children = self.children(prefix).peekable();
            for symbol in 0..symbols {
                if let Some(child) = children.next_if(|&child| self.last[child] == symbol) {
                    going_on += self.records[child];
                    builder.arc(prefix, symbol, child, weight(self.records[child], total))?;
                } else if self.is_smoothed() {
                    builder.arc(prefix, symbol, outside, self.smoothing)?;
                }
            }
            builder.stop(prefix, weight(total - going_on, total))?;
        }
        if self.is_smoothed() {
            if named {
                builder.name(naming::name(alphabet, core::iter::empty()))?;
            }
            let total = self.outcomes.iter().sum();
            for (symbol, &count) in (0..symbols).zip(&*self.outcomes) {
                builder.arc(outside, symbol, outside, weight(count, total))?;
            }
            builder.stop(outside, weight(self.outcomes[usize::from(symbols)], total))?;
        }
        Ok(())
    }
}
