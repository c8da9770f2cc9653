//! Random strings from a grammar, by leftmost derivation.
//!
//! Each rule is weighted by the probability that its symbols finish, so even an inconsistent
//! grammar gives its strings in the right proportions.

use super::Grammar;
use super::rules::END;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::proof::Budget;
use crate::sample::{self, Options, Random, STEPS_A_CHOICE, accumulate};

/// The length that the stack is sized for when no maximum is given.
const USUAL_LENGTH: usize = 4096;

/// Draws strings from one grammar, each with its probability divided by the grammar's mass. The
/// same seed gives the same strings on every target.
pub struct Sampler<'a> {
    grammar: Grammar<'a>,
    random: Random,
    options: Options,
    /// The running sums of each nonterminal's rules.
    sums: &'a mut [f64],
    /// The slots of the rules that wait to be finished.
    stack: &'a mut [u32],
}

impl<'a> Sampler<'a> {
    fn layout(arena: &mut Arena<'a>, grammar: &Grammar<'a>, options: &Options) -> Self {
        let longest = options
            .max_length
            .unwrap_or(USUAL_LENGTH.max(options.min_length));
        let depth = longest
            .saturating_mul(2)
            .saturating_add(grammar.nonterminals() + 256);
        Sampler {
            grammar: *grammar,
            random: Random::new(options.seed),
            options: *options,
            sums: arena.take_dirty(grammar.rule_count()),
            stack: arena.take_dirty(depth),
        }
    }

    /// The memory that [`Sampler::new`] needs: 8 bytes a rule, and 8 a symbol of the maximum length.
    pub fn size(grammar: &Grammar<'_>, options: &Options) -> usize {
        Arena::measure(|arena| Sampler::layout(arena, grammar, options))
    }

    /// Prepares to draw. A derivation counts as too long when its unfinished rules nest more than
    /// twice as deep as the maximum length (by default 4,096), with a few hundred to spare.
    pub fn new(grammar: &Grammar<'a>, options: &Options, memory: &'a mut [u8]) -> Result<Self> {
        sample::check_lengths(options.min_length, options.max_length)?;
        let mut arena = Arena::new(memory);
        let sampler = Sampler::layout(&mut arena, grammar, options);
        arena.check()?;
        let (rules, tables) = (&grammar.rules, &grammar.sum);
        for head in (0..grammar.nonterminals()).filter(|&head| !tables.whole[head].is_zero()) {
            let sums = &mut sampler.sums[rules.by_head.range(head)];
            for (sum, rule) in sums.iter_mut().zip(rules.by_head.get(head)) {
                let mass = tables.rest[rules.body(rule).start] * rules.weights[rule];
                *sum = (mass / tables.whole[head]).over_power_of_two(0);
            }
            accumulate(sums, 0.0);
        }
        Ok(sampler)
    }

    /// Draws one string into `out`, as codes, and gives its length: `None` if it does not fit, or
    /// is outside the length limits. Each rule used costs a binary search.
    pub fn draw(&mut self, out: &mut [u8]) -> Option<usize> {
        self.attempt(out, &mut Budget::new(sample::PATIENCE))
    }

    pub(super) fn attempt(&mut self, out: &mut [u8], budget: &mut Budget) -> Option<usize> {
        let room = out.len().min(self.options.max_length.unwrap_or(usize::MAX));
        let (grammar, rules) = (&self.grammar, &self.grammar.rules);
        let (mut symbol, mut depth, mut length) = (grammar.start, 0, 0);
        while !budget.is_spent() {
            budget.spend(STEPS_A_CHOICE);
            if let Some(terminal) = symbol.checked_sub(grammar.nonterminals()) {
                *out[..room].get_mut(length)? = grammar.alphabet.code(terminal as u8);
                length += 1;
            } else if grammar.sum.solid[symbol] == 1 {
                let places = rules.by_head.range(symbol);
                let rule =
                    rules.by_head.members[places.start + self.random.choose(&self.sums[places])];
                let body = rules.body(rule as usize);
                if !body.is_empty() {
                    *self.stack.get_mut(depth)? = body.start as u32;
                    depth += 1;
                }
            }
            let Some(slot) = self.stack[..depth].last_mut() else {
                return (length >= self.options.min_length).then_some(length);
            };
            symbol = rules.next(*slot as usize);
            *slot += 1;
            // A rule leaves the stack before its last symbol, so right recursion takes no room.
            depth -= usize::from(rules.next(*slot as usize) == END);
        }
        None
    }

    /// Draws until a string fits, and gives its length. Fails with [`crate::Status::Limit`] when
    /// none has after about a second's work.
    pub fn sample(&mut self, out: &mut [u8]) -> Result<usize> {
        sample::retry(|budget| self.attempt(out, budget))
    }
}
