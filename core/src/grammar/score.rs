//! The probability of a string or a prefix, and a string's best parse.

use super::Grammar;
use super::chart::{Chart, ITEM_BYTES};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::number::Paths;
use crate::base::proof::Budget;
use crate::base::wide::Wide;
use crate::consensus::Prefix;

/// The steps charged for a node of a tree, so that the budget bounds the output too.
const STEPS_A_NODE: usize = 1000;

const OUT_OF_STEPS: Error = Error::new(
    Status::Limit,
    c"parsing this string needs more steps than the budget; raise it",
);

/// Options for [`score`] and [`best_parse`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ScoreOptions {
    /// The most steps to take; past them the call fails. Default: some tens of seconds' worth.
    pub budget: u64,
}

/// The natural logs of a string's probabilities, summed over all derivations.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scores {
    /// Of the string itself.
    pub log_probability: f64,
    /// Of all the strings that start with it.
    pub log_prefix_probability: f64,
}

/// A nonterminal in a parse tree. The symbols of its span that no child covers are its terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The nonterminal's number.
    pub nonterminal: usize,
    /// The number of nodes above it.
    pub depth: usize,
    /// Where its span starts in the string.
    pub start: usize,
    /// Where its span ends.
    pub end: usize,
}

fn layout<'g, 'a>(
    arena: &mut Arena<'a>,
    grammar: &'g Grammar<'g>,
    length: usize,
    items: usize,
) -> (&'a mut [Wide], Chart<'g, 'a>) {
    (
        arena.take_dirty(grammar.alphabet.count()),
        Chart::new(arena, grammar, length.saturating_add(1), items),
    )
}

/// Memory that always suffices for [`score`] and [`best_parse`] on `length` symbols. It allows for
/// every rule matching every span, about `12 * length^2` bytes for each symbol in the rules, so
/// far less usually works, and is accepted.
pub fn score_size(grammar: &Grammar<'_>, length: usize) -> usize {
    // One more than the spans for each symbol, for the nodes that wait while a tree is read out.
    let spans = length
        .saturating_add(1)
        .saturating_mul(length.saturating_add(2))
        / 2;
    let items = spans.saturating_mul(grammar.rules.shape.slots + grammar.nonterminals());
    Arena::measure(|arena| layout(arena, grammar, length, items))
}

/// A chart for `length` symbols, with all the rest of `memory` for items.
fn open<'g, 'a>(
    grammar: &'g Grammar<'g>,
    length: usize,
    memory: &'a mut [u8],
) -> Result<(&'a mut [Wide], Chart<'g, 'a>)> {
    let fixed = Arena::measure(|arena| layout(arena, grammar, length, 0));
    let spare = memory
        .len()
        .checked_sub(fixed)
        .ok_or(Error::too_small(score_size(grammar, length)))?;
    Ok(layout(
        &mut Arena::new(memory),
        grammar,
        length,
        spare / ITEM_BYTES,
    ))
}

/// Reads the symbol of `code`, one of a string of `length`. Says whether there is such a symbol.
fn read(chart: &mut Chart<'_, '_>, code: u8, length: usize, budget: &mut Budget) -> Result<bool> {
    match chart.grammar.alphabet.symbol(code) {
        None => Ok(false),
        Some(_) if budget.is_spent() => Err(OUT_OF_STEPS),
        Some(symbol) if chart.push(symbol, budget) => Ok(true),
        Some(_) => Err(Error::too_small(score_size(chart.grammar, length))),
    }
}

/// Scores a string of codes. Time is cubic in its length at worst, quadratic for an unambiguous
/// grammar, and linear for many.
pub fn score(
    grammar: &Grammar<'_>,
    string: &[u8],
    options: &ScoreOptions,
    memory: &mut [u8],
) -> Result<Scores> {
    let (bounds, mut chart) = open(grammar, string.len(), memory)?;
    let (mut budget, mut prefix) = (
        Budget::new(options.budget),
        grammar.sum.whole[grammar.start],
    );
    chart.start(Paths::Sum);
    for (place, &code) in string.iter().enumerate() {
        if place + 1 == string.len() {
            chart.bound_children(bounds, &mut budget);
            prefix = grammar
                .alphabet
                .symbol(code)
                .map_or(Wide::ZERO, |symbol| bounds[usize::from(symbol)]);
        }
        if !read(&mut chart, code, string.len(), &mut budget)? {
            return Ok(Scores {
                log_probability: f64::NEG_INFINITY,
                log_prefix_probability: f64::NEG_INFINITY,
            });
        }
    }
    Ok(Scores {
        log_probability: chart.probability().ln(),
        log_prefix_probability: prefix.ln(),
    })
}

/// Finds the most probable derivation of a string of codes, and gives its log probability. Calls
/// `visit` with each node, parents first and from left to right; with none if there is no parse.
/// The cost is that of [`score`].
pub fn best_parse(
    grammar: &Grammar<'_>,
    string: &[u8],
    options: &ScoreOptions,
    memory: &mut [u8],
    mut visit: impl FnMut(Node),
) -> Result<f64> {
    let (_, mut chart) = open(grammar, string.len(), memory)?;
    let mut budget = Budget::new(options.budget);
    chart.keeps_constituents = true;
    chart.start(Paths::Best);
    for &code in string {
        if !read(&mut chart, code, string.len(), &mut budget)? {
            return Ok(f64::NEG_INFINITY);
        }
    }
    if !chart.probability().is_zero() {
        let used = chart.column(string.len()).end;
        let (weights, stack) = core::mem::take(&mut chart.weights).split_at_mut(used);
        chart.weights = weights;
        let mut tracer = Tracer {
            chart: &chart,
            string,
            budget,
        };
        tracer.trace(bytemuck::cast_slice_mut(stack), &mut visit)?;
    }
    Ok(chart.probability().ln())
}

/// Reads a tree out of a chart of best weights, by finding again the choice that gave each.
struct Tracer<'c> {
    chart: &'c Chart<'c, 'c>,
    string: &'c [u8],
    budget: Budget,
}

/// A [`Node`] on the stack of those still to visit.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Waiting {
    nonterminal: u32,
    depth: u32,
    start: u32,
    end: u32,
}

impl Tracer<'_> {
    fn trace(&mut self, stack: &mut [Waiting], visit: &mut dyn FnMut(Node)) -> Result<()> {
        let (grammar, length) = (self.chart.grammar, self.string.len());
        let (mut next, mut waiting) = (
            Some(Node {
                nonterminal: grammar.start,
                depth: 0,
                start: 0,
                end: length,
            }),
            0,
        );
        while let Some(Node {
            nonterminal,
            depth,
            start,
            mut end,
        }) = next
        {
            self.budget.spend(STEPS_A_NODE);
            if self.budget.is_spent() {
                return Err(OUT_OF_STEPS);
            }
            visit(Node {
                nonterminal,
                depth,
                start,
                end,
            });
            let rule = self.best_rule(nonterminal, start, end);
            for slot in grammar.rules.body(rule).rev() {
                let (symbol, split) = (
                    grammar.rules.next(slot),
                    self.best_split(slot, start, end).1,
                );
                if grammar.rules.is_nonterminal(symbol) {
                    let place = stack
                        .get_mut(waiting)
                        .ok_or_else(|| Error::too_small(score_size(grammar, length)))?;
                    *place = Waiting {
                        nonterminal: symbol as u32,
                        depth: depth as u32 + 1,
                        start: split as u32,
                        end: end as u32,
                    };
                    waiting += 1;
                }
                end = split;
            }
            next = stack[..waiting].last().map(|node| Node {
                nonterminal: node.nonterminal as usize,
                depth: node.depth as usize,
                start: node.start as usize,
                end: node.end as usize,
            });
            waiting = waiting.saturating_sub(1);
        }
        Ok(())
    }

    fn best_rule(&mut self, head: usize, start: usize, end: usize) -> usize {
        let rules = &self.chart.grammar.rules;
        let mut best = (Wide::ZERO, 0);
        for rule in rules.by_head.get(head) {
            let weight = match rules.body(rule).next_back() {
                Some(slot) => self.best_split(slot, start, end).0,
                None => self.item(rules.body(rule).start, start, end),
            };
            best = if best.0 < weight {
                (weight, rule)
            } else {
                best
            };
        }
        best.1
    }

    /// The weight of the rule up to `slot` deriving `start..end`.
    fn item(&mut self, slot: usize, start: usize, end: usize) -> Wide {
        if start == end {
            return self.chart.tables.lead[slot];
        }
        let column = self.chart.column(end);
        let items = &self.chart.items[column.clone()];
        let [first, last] =
            [start + 1, start].map(|origin| items.partition_point(|item| item.origin() >= origin));
        self.budget.spend(last - first + 16);
        let place = (first..last).find(|&place| items[place].slot() == slot);
        place.map_or(Wide::ZERO, |place| self.chart.weights[column.start + place])
    }

    /// The weight of the rule through the symbol after `slot` deriving `start..end`, and where
    /// that symbol then starts.
    fn best_split(&mut self, slot: usize, start: usize, end: usize) -> (Wide, usize) {
        let (chart, grammar) = (self.chart, self.chart.grammar);
        let symbol = grammar.rules.next(slot);
        if let Some(terminal) = symbol.checked_sub(grammar.nonterminals()) {
            let last = self.string[start..end]
                .last()
                .and_then(|&code| grammar.alphabet.symbol(code));
            return match last == Some(terminal as u8) {
                true => (self.item(slot, start, end - 1), end - 1),
                false => (Wide::ZERO, end),
            };
        }
        let mut best = (
            self.item(slot, start, end) * chart.tables.empty[symbol],
            end,
        );
        for place in chart
            .column(end)
            .take_while(|&place| chart.items[place].origin() >= start)
        {
            self.budget.spend(1);
            let (constituent, split) = (chart.items[place].slot(), chart.items[place].origin());
            if constituent == grammar.rules.shape.slots + symbol {
                let weight = self.item(slot, start, split) * chart.weights[place];
                best = if best.0 < weight {
                    (weight, split)
                } else {
                    best
                };
            }
        }
        best
    }
}
