//! The least solution of `x(A) = sum over the rules of A of weight * product of x(symbol)`.
//!
//! With terminals at 1 that is the probability that `A` finishes; with them at 0, that it derives
//! the empty string. Newton's method climbs to it from below, where plain iteration can crawl.

use super::rules::{Rules, Shape};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::number::Paths;
use crate::base::proof::Budget;
use crate::base::solver::{Solver, Sparse, SparseSpace};
use crate::base::wide::Wide;
use crate::model::SUM_TOLERANCE;

/// Rules can square a probability at each level, so even a 64-bit exponent needs a floor.
const LEAST_EXPONENT: i64 = -(1 << 20);
/// Slots visited by Newton steps, each with its solve, before giving up.
const WORK: u64 = 50_000_000;
/// A relative residual that is only rounding.
const NOISE: f64 = 1e-15;

pub(super) const DIVERGES: Error = Error::new(
    Status::NoConvergence,
    c"a sum over derivations is infinite, or too near it; check that rules sum to at most 1",
);

pub(super) struct Fixpoint<'a> {
    solver: Solver<'a>,
    jacobian: SparseSpace<'a>,
    steps: &'a mut [Wide],
    trial: &'a mut [Wide],
}

/// A rule's weight times the values of its symbols.
fn product(rules: &Rules<'_>, rule: usize, values: &[Wide]) -> Wide {
    let factors = rules.body(rule).map(|slot| values[rules.next(slot)]);
    factors.fold(rules.weights[rule].into(), |product, factor| {
        product * factor
    })
}

fn right_side(rules: &Rules<'_>, paths: Paths, head: usize, values: &[Wide]) -> Wide {
    let products = rules
        .by_head
        .get(head)
        .map(|rule| product(rules, rule, values));
    products.fold(Wide::ZERO, |sum, product| paths.join(sum, product))
}

fn distance_from_one(value: Wide) -> f64 {
    (value.over_power_of_two(0) - 1.0).abs()
}

impl<'a> Fixpoint<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape) -> Self {
        Fixpoint {
            solver: Solver::new(arena, shape.nonterminals, shape.slots),
            jacobian: SparseSpace::new(arena, shape.nonterminals, shape.slots),
            steps: arena.take_dirty(shape.nonterminals),
            trial: arena.take_dirty(shape.symbols()),
        }
    }

    /// Fills `values`, by symbol, giving each terminal the value `terminal`.
    pub(super) fn solve(
        &mut self,
        rules: &Rules<'_>,
        paths: Paths,
        terminal: Wide,
        values: &mut [Wide],
    ) -> Result<()> {
        let nonterminals = rules.shape.nonterminals;
        values.fill(terminal);
        values[..nonterminals].fill(Wide::ZERO);
        // A best derivation repeats no nonterminal on a branch, so these sweeps find it. For sums
        // they only need to find which values are positive.
        for _ in 0..=nonterminals {
            let mut moved = false;
            for head in 0..nonterminals {
                let value = right_side(rules, paths, head, values);
                if !value.is_zero() && value.exponent().abs() > -LEAST_EXPONENT {
                    let cause = c"a nonterminal has a probability beyond 2 to the power -1,048,576";
                    return Err(Error::new(Status::Limit, cause));
                }
                moved |= value != values[head] && (paths == Paths::Best || values[head].is_zero());
                values[head] = value;
            }
            if !moved {
                break;
            }
        }
        if paths == Paths::Sum {
            let mut budget = Budget::new(WORK);
            self.climb(rules, values, &mut budget)?;
            while self.round_to_one(rules, values) {
                self.climb(rules, values, &mut budget)?;
            }
        }
        Ok(())
    }

    fn climb(&mut self, rules: &Rules<'_>, values: &mut [Wide], budget: &mut Budget) -> Result<()> {
        while !budget.is_spent() {
            budget.spend(rules.shape.slots + 1000);
            let residual = self.linearize(rules, values);
            if residual <= NOISE {
                return Ok(());
            }
            let SparseSpace {
                first,
                columns,
                weights,
            } = &self.jacobian;
            if self
                .solver
                .solve_wide(
                    Sparse {
                        first,
                        columns,
                        weights,
                    },
                    self.steps,
                )
                .is_err()
            {
                // At a double root the matrix turns singular just as the residual vanishes.
                return (residual < 1e-12).then_some(()).ok_or(DIVERGES);
            }
            values
                .iter_mut()
                .zip(&*self.steps)
                .for_each(|(value, &step)| *value += step);
            if values.iter().any(|value| value.exponent() > 0) {
                break;
            }
        }
        Err(DIVERGES)
    }

    /// Fills the Jacobian and the residuals, and gives the largest relative residual.
    fn linearize(&mut self, rules: &Rules<'_>, values: &[Wide]) -> f64 {
        let mut largest: f64 = 0.0;
        for head in 0..rules.shape.nonterminals {
            self.jacobian.open(head);
            self.steps[head] = Wide::ZERO;
            if values[head].is_zero() || values[head] == Wide::ONE {
                continue;
            }
            let mut sum = Wide::ZERO;
            for rule in rules.by_head.get(head) {
                let product = product(rules, rule, values);
                sum += product;
                for symbol in rules.body(rule).map(|slot| rules.next(slot)) {
                    if rules.is_nonterminal(symbol) && !product.is_zero() {
                        self.jacobian.push(
                            head,
                            symbol,
                            (product / values[symbol]).over_power_of_two(0),
                        );
                    }
                }
            }
            let residual = 1.0 - (values[head] / sum).over_power_of_two(0);
            if residual > NOISE {
                (self.steps[head], largest) = (sum * residual, largest.max(residual));
            }
        }
        largest
    }

    /// A grammar on the edge of consistency has a double root at 1, which rounding blurs by 1e-8.
    /// Sets to 1 the largest set of values near it that is a solution there; says if any moved.
    fn round_to_one(&mut self, rules: &Rules<'_>, values: &mut [Wide]) -> bool {
        for (trial, &value) in self.trial.iter_mut().zip(&*values) {
            *trial = if distance_from_one(value) < SUM_TOLERANCE {
                Wide::ONE
            } else {
                value
            };
        }
        let mut shrinking = true;
        while core::mem::take(&mut shrinking) {
            for (head, &value) in values.iter().enumerate().take(rules.shape.nonterminals) {
                if self.trial[head] != value
                    && distance_from_one(right_side(rules, Paths::Sum, head, self.trial)) > 1e-14
                {
                    (self.trial[head], shrinking) = (value, true);
                }
            }
        }
        let moved = values != self.trial;
        values.copy_from_slice(self.trial);
        moved
    }
}
