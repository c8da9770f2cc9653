//! A probabilistic Earley parser (Stolcke, 1995) that reads a symbol at a time and can take them back.
//!
//! Column `j` holds an item for each slot and origin `i < j` such that the rule so far derives
//! symbols `i..j`, with the weight of that. Predictions are not items: each column has one vector
//! of the weight with which each nonterminal is *wanted* there. Empty derivations, unit chains and
//! left recursion are all in the grammar's tables, so nothing here iterates to convergence.

use core::ops::Range;

use super::Grammar;
use super::rules::END;
use super::tables::Tables;
use crate::base::arena::Arena;
use crate::base::number::Paths;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::consensus::Prefix;

/// The steps charged for an item, whose arithmetic is on wide numbers.
const STEPS_AN_ITEM: usize = 20;
const NO_COLUMN: u32 = u32::MAX;

/// A column's place among the items. The last three fields serve while a symbol is read.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Marks {
    /// Where its items end.
    last: u32,
    /// Its next item to advance.
    cursor: u32,
    /// The next column whose next item has the same origin.
    link: u32,
    /// The first column whose next item has this column as its origin.
    queue: u32,
}

/// An Earley item: a place in a rule, and the column where the rule began.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Item {
    slot: u32,
    origin: u32,
}

impl Item {
    pub(super) fn slot(self) -> usize {
        self.slot as usize
    }

    pub(super) fn origin(self) -> usize {
        self.origin as usize
    }
}

/// The bytes of one item.
pub(super) const ITEM_BYTES: usize = size_of::<Wide>() + 8;

/// Weights by number, most of them 0.
struct Tally<'a> {
    weights: &'a mut [Wide],
    touched: &'a mut [u32],
    count: usize,
}

impl<'a> Tally<'a> {
    fn new(arena: &mut Arena<'a>, size: usize) -> Self {
        Tally {
            weights: arena.take(size),
            touched: arena.take_dirty(size),
            count: 0,
        }
    }

    #[inline]
    fn add(&mut self, paths: Paths, number: usize, weight: Wide) {
        if self.weights[number].is_zero() && !weight.is_zero() {
            self.touched[self.count] = number as u32;
            self.count += 1;
        }
        self.weights[number] = paths.join(self.weights[number], weight);
    }

    #[inline]
    fn take(&mut self) -> Option<(usize, Wide)> {
        self.count = self.count.checked_sub(1)?;
        let number = self.touched[self.count] as usize;
        Some((
            number,
            core::mem::replace(&mut self.weights[number], Wide::ZERO),
        ))
    }
}

pub(super) struct Chart<'g, 'a> {
    pub(super) grammar: &'g Grammar<'g>,
    pub(super) tables: &'g Tables<'g>,
    /// Whether finished nonterminals are kept too, as items whose slots follow the real ones.
    pub(super) keeps_constituents: bool,
    length: usize,
    marks: &'a mut [Marks],
    /// By column: the weight of the symbols so far as a whole string.
    totals: &'a mut [Wide],
    /// By column and nonterminal.
    wanted: &'a mut [Wide],
    /// By origin and nonterminal: the weight of deriving from there to the newest symbol.
    finished: &'a mut [Wide],
    /// By slot, for one origin: items just advanced, and those with empty symbols passed too.
    advanced: Tally<'a>,
    gathered: Tally<'a>,
    /// By nonterminal, before a closure is applied.
    direct: Tally<'a>,
    /// In a column, later origins come first.
    pub(super) items: &'a mut [Item],
    pub(super) weights: &'a mut [Wide],
    /// The items stored, or that there was no room for.
    used: usize,
    /// The columns that wait in queues, and an origin that none of their queues is after.
    waiting: usize,
    latest: usize,
    visits: usize,
}

impl<'g, 'a> Chart<'g, 'a> {
    pub(super) fn column_bytes(grammar: &Grammar<'_>) -> usize {
        32 * (grammar.nonterminals() + 1)
    }

    /// Only takes memory; [`Chart::start`] must follow.
    pub(super) fn new(
        arena: &mut Arena<'a>,
        grammar: &'g Grammar<'g>,
        columns: usize,
        items: usize,
    ) -> Self {
        let shape = &grammar.rules.shape;
        Chart {
            grammar,
            tables: &grammar.sum,
            keeps_constituents: false,
            length: 0,
            marks: arena.take_dirty(columns),
            totals: arena.take_dirty(columns),
            wanted: arena.take_dirty(columns.saturating_mul(shape.nonterminals)),
            finished: arena.take_dirty(columns.saturating_mul(shape.nonterminals)),
            advanced: Tally::new(arena, shape.slots),
            gathered: Tally::new(arena, shape.slots),
            direct: Tally::new(arena, shape.nonterminals),
            items: arena.take_dirty(items),
            weights: arena.take_dirty(items),
            used: 0,
            waiting: 0,
            latest: 0,
            visits: 0,
        }
    }

    pub(super) fn start(&mut self, paths: Paths) {
        let grammar = self.grammar;
        self.tables = if paths == Paths::Sum {
            &grammar.sum
        } else {
            &grammar.best
        };
        (self.length, self.used) = (0, 0);
        self.direct.add(paths, grammar.start, Wide::ONE);
        self.close_column(self.tables.empty[grammar.start]);
    }

    /// The places of a column's items.
    pub(super) fn column(&self, column: usize) -> Range<usize> {
        let start = column
            .checked_sub(1)
            .map_or(0, |before| self.marks[before].last);
        start as usize..self.marks[column].last as usize
    }

    /// The places of a column's vector in `wanted` or `finished`.
    fn row(&self, column: usize) -> Range<usize> {
        let width = self.grammar.nonterminals();
        column * width..(column + 1) * width
    }

    /// The weight of all that surrounds the symbol after `slot`, in a rule that began at `origin`,
    /// the rule's own first part aside.
    fn context(&self, slot: usize, origin: usize) -> Wide {
        self.wanted[self.row(origin)][self.grammar.rules.head(slot)] * self.tables.rest[slot + 1]
    }

    /// Ends the newest column, and predicts from `direct` and from its items.
    fn close_column(&mut self, total: Wide) {
        let (rules, paths) = (&self.grammar.rules, self.tables.paths);
        self.marks[self.length] = Marks {
            last: self.used as u32,
            cursor: 0,
            link: 0,
            queue: NO_COLUMN,
        };
        self.totals[self.length] = total;
        for item in self.column(self.length) {
            let (slot, origin) = (self.items[item].slot(), self.items[item].origin());
            if slot < rules.shape.slots && rules.is_nonterminal(rules.next(slot)) {
                let weight = self.context(slot, origin) * self.weights[item];
                self.direct.add(paths, rules.next(slot), weight);
            }
        }
        let row = self.row(self.length);
        self.wanted[row.clone()].fill(Wide::ZERO);
        while let Some((symbol, weight)) = self.direct.take() {
            self.visits +=
                self.tables
                    .corners
                    .spread(paths, symbol, weight, &mut self.wanted[row.clone()]);
        }
    }

    /// Has `column` wait under the origin of its item at `cursor`, if it has one there.
    fn enqueue(&mut self, column: usize, cursor: usize) {
        if cursor < self.column(column).end {
            let origin = self.items[cursor].origin();
            self.marks[column].cursor = cursor as u32;
            self.marks[column].link =
                core::mem::replace(&mut self.marks[origin].queue, column as u32);
            self.latest = if self.waiting == 0 {
                origin
            } else {
                self.latest.max(origin)
            };
            self.waiting += 1;
        }
    }

    /// Advances the items that began at `origin` over whatever ends with the new `terminal`.
    fn advance(&mut self, origin: usize, terminal: usize) {
        let (rules, paths) = (&self.grammar.rules, self.tables.paths);
        let mut next = core::mem::replace(&mut self.marks[origin].queue, NO_COLUMN);
        while next != NO_COLUMN {
            let column = next as usize;
            let Marks {
                last,
                cursor: first,
                link,
                ..
            } = self.marks[column];
            let (finished, mut cursor) = (&self.finished[self.row(column)], first as usize);
            while cursor < last as usize && self.items[cursor].origin() == origin {
                let (slot, weight) = (self.items[cursor].slot(), self.weights[cursor]);
                let symbol = if slot < rules.shape.slots {
                    rules.next(slot)
                } else {
                    END
                };
                match finished.get(symbol) {
                    Some(&part) if !part.is_zero() => {
                        self.advanced.add(paths, slot + 1, weight * part)
                    }
                    None if symbol == terminal && column == self.length => {
                        self.advanced.add(paths, slot + 1, weight)
                    }
                    _ => {}
                }
                cursor += 1;
            }
            self.visits += cursor - first as usize + 2;
            (next, self.waiting) = (link, self.waiting - 1);
            self.enqueue(column, cursor);
        }
    }

    /// Starts the rules wanted at `origin` that can begin with `symbol`, which has this weight.
    fn begin_rules(&mut self, origin: usize, symbol: usize, weight: Wide) {
        let wanted = &self.wanted[self.row(origin)];
        for slot in self.grammar.starts.get(symbol) {
            self.visits += 1;
            if !wanted[self.grammar.rules.head(slot)].is_zero() {
                self.advanced
                    .add(self.tables.paths, slot + 1, self.tables.lead[slot] * weight);
            }
        }
    }

    /// Carries the advanced items past symbols that can be empty. Rules that end go to `direct`
    /// if `finishing`; otherwise they are unit chains, which the closure has counted.
    fn gather(&mut self, finishing: bool) {
        let (rules, paths) = (&self.grammar.rules, self.tables.paths);
        while let Some((mut slot, mut weight)) = self.advanced.take() {
            while rules.next(slot) != END && !weight.is_zero() {
                self.gathered.add(paths, slot, weight);
                (weight, slot) = (weight * self.tables.empty[rules.next(slot)], slot + 1);
                self.visits += 3;
            }
            if finishing {
                self.direct.add(paths, rules.head(slot), weight);
            }
        }
    }

    fn store(&mut self, slot: usize, origin: usize, weight: Wide) {
        if self.used < self.items.len() {
            (self.items[self.used], self.weights[self.used]) = (
                Item {
                    slot: slot as u32,
                    origin: origin as u32,
                },
                weight,
            );
        }
        self.used = self.used.saturating_add(1);
    }

    /// Finds all that spans from `origin` to the new symbol. Says whether a nonterminal does.
    fn complete(&mut self, origin: usize) -> bool {
        self.gather(true);
        let (row, any) = (self.row(origin), self.direct.count > 0);
        if any {
            self.finished[row.clone()].fill(Wide::ZERO);
            while let Some((head, weight)) = self.direct.take() {
                let finished = &mut self.finished[row.clone()];
                self.visits +=
                    self.tables
                        .parents
                        .spread(self.tables.paths, head, weight, finished);
            }
            self.visits += row.len() / 2 + 8;
            for (symbol, place) in row.enumerate() {
                let weight = self.finished[place];
                if !weight.is_zero() && !self.wanted[place].is_zero() {
                    self.begin_rules(origin, symbol, weight);
                    if self.keeps_constituents {
                        self.store(self.grammar.rules.shape.slots + symbol, origin, weight);
                    }
                }
            }
            self.gather(false);
        }
        while let Some((slot, weight)) = self.gathered.take() {
            self.store(slot, origin, weight);
        }
        any
    }
}

impl Prefix for Chart<'_, '_> {
    /// A length limit can make the best derivation hard to find.
    const SEED_STEPS: u64 = 1 << 31;

    fn length(&self) -> usize {
        self.length
    }

    fn truncate(&mut self, length: usize) {
        self.length = length;
    }

    fn sum_paths(&mut self) {
        self.start(Paths::Sum);
    }

    fn push(&mut self, symbol: u8, budget: &mut Budget) -> bool {
        if self.length + 1 == self.marks.len() {
            return false;
        }
        let (newest, mut total) = (self.length, Wide::ZERO);
        let terminal = self.grammar.nonterminals() + usize::from(symbol);
        let row = self.row(newest);
        (self.used, self.visits) = (self.column(newest).end, row.len() + 16);
        self.finished[row].fill(Wide::ZERO);
        self.begin_rules(newest, terminal, Wide::ONE);

        // Shorter spans come first, since longer ones are made of them.
        let mut origin = newest;
        loop {
            self.advance(origin, terminal);
            let finishes = self.complete(origin);
            if finishes && origin == 0 {
                total = self.finished[self.grammar.start];
            }
            if finishes || origin == newest {
                self.enqueue(origin, self.column(origin).start);
            }
            if self.waiting == 0 {
                break;
            }
            let latest = self.latest.min(origin - 1);
            origin = self.marks[..=latest]
                .iter()
                .rposition(|marks| marks.queue != NO_COLUMN)
                .unwrap_or(0);
            self.visits += (latest - origin) / 4;
        }

        let fits = self.used <= self.items.len().min(u32::MAX as usize);
        if fits {
            self.length += 1;
            self.close_column(total);
        }
        budget.spend(self.visits.saturating_mul(STEPS_AN_ITEM));
        fits
    }

    fn probability(&self) -> Wide {
        self.totals[self.length]
    }

    /// Summed over derivations, each bound is the probability of the longer prefix.
    fn bound_children(&mut self, bounds: &mut [Wide], budget: &mut Budget) {
        let (rules, paths) = (&self.grammar.rules, self.tables.paths);
        let mut visits = self.column(self.length).len();
        for (terminal, bound) in bounds.iter_mut().enumerate() {
            let starts = self.grammar.starts.get(rules.shape.nonterminals + terminal);
            let weights =
                starts.map(|slot| self.context(slot, self.length) * self.tables.lead[slot]);
            *bound = weights
                .inspect(|_| visits += 1)
                .fold(Wide::ZERO, |sum, weight| paths.join(sum, weight));
        }
        for item in self.column(self.length) {
            let (slot, origin) = (self.items[item].slot(), self.items[item].origin());
            if let Some(terminal) = rules.next(slot).checked_sub(rules.shape.nonterminals) {
                bounds[terminal] = paths.join(
                    bounds[terminal],
                    self.context(slot, origin) * self.weights[item],
                );
            }
        }
        budget.spend(visits.saturating_mul(STEPS_AN_ITEM));
    }
}
