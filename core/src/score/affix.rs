//! Sums over everything that may come before or after a text. Each is a sparse linear system.

use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::solver::{Solver, SparseSpace};
use crate::base::wide::Wide;
use crate::model::Model;
use crate::model::mass::stop_masses;

fn must_stop(model: &Model<'_>) -> Result<()> {
    let cause = c"an endless model's strings have no end, so no suffix or infix probability";
    (!model.endless)
        .then_some(())
        .ok_or(Error::new(Status::Unsupported, cause))
}

/// The memory for the weights of a text's context.
pub(super) struct Context<'a> {
    solver: Solver<'a>,
    reversed: SparseSpace<'a>,
}

impl<'a> Context<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, model: &Model<'_>) -> Self {
        Context {
            solver: Solver::new(arena, model.states(), model.arc_count()),
            reversed: SparseSpace::new(arena, model.states(), model.arc_count()),
        }
    }

    /// For each state, the weight of all strings that can follow it.
    pub(super) fn after(&mut self, model: &Model<'_>, weights: &mut [Wide]) -> Result<()> {
        stop_masses(model, &mut self.solver, weights)
    }

    /// For each state, the weight of all strings that lead to it.
    pub(super) fn before(mut self, model: &Model<'_>, weights: &mut [Wide]) -> Result<()> {
        must_stop(model)?;
        self.after(model, weights)?;
        self.reversed.transpose(model.matrix());
        for (state, weight) in weights.iter_mut().enumerate() {
            // A state that can never stop adds to no string, and its visits may be infinite.
            if weight.is_zero() {
                let entering =
                    self.reversed.first[state] as usize..self.reversed.first[state + 1] as usize;
                self.reversed.weights[entering].fill(0.0);
            } else {
                *weight = model.initial[state].into();
            }
        }
        self.solver.solve_wide(self.reversed.finish(), weights)
    }
}

/// The model paired with the automaton that waits for the text. Row `matched * states + state` is
/// the weight of the strings that complete an occurrence from there.
struct Product<'a> {
    /// For each length matched and each symbol, the length matched next.
    next: &'a mut [u32],
    masses: &'a mut [Wide],
    weights: &'a mut [Wide],
    matrix: SparseSpace<'a>,
    solver: Solver<'a>,
}

impl<'a> Product<'a> {
    fn new(arena: &mut Arena<'a>, model: &Model<'_>, length: usize) -> Self {
        let rows = length.max(1).saturating_mul(model.states());
        let entries = length.max(1).saturating_mul(model.arc_count());
        Product {
            next: arena.take(length.saturating_mul(model.alphabet.count())),
            masses: arena.take(model.states()),
            weights: arena.take(rows),
            matrix: SparseSpace::new(arena, rows, entries),
            solver: Solver::new(arena, rows, entries),
        }
    }

    /// Knuth, Morris and Pratt's automaton. `None` if a byte is outside the alphabet.
    fn wait_for(&mut self, model: &Model<'_>, text: &[u8]) -> Option<()> {
        let (symbols, mut border) = (model.alphabet.count(), 0);
        for (matched, &code) in text.iter().enumerate() {
            let symbol = usize::from(model.alphabet.symbol(code)?);
            self.next
                .copy_within(border * symbols..(border + 1) * symbols, matched * symbols);
            border = self.next[border * symbols + symbol] as usize;
            self.next[matched * symbols + symbol] = matched as u32 + 1;
        }
        Some(())
    }
}

/// The scratch that [`infix`] needs for a text of this length.
pub fn infix_size(model: &Model<'_>, length: usize) -> usize {
    Arena::measure(|arena| Product::new(arena, model, length))
}

/// The log probability that a string has `text` in it at least once. It solves a linear system of
/// `text.len()` times the model's size. Endless models have no such probability.
pub fn infix(model: &Model<'_>, text: &[u8], scratch: &mut [u8]) -> Result<f64> {
    must_stop(model)?;
    let (states, symbols) = (model.states(), model.alphabet.count());
    if text.len().saturating_mul(states.max(model.arc_count())) >= u32::MAX as usize {
        let cause = c"an infix's length times the model's arcs must be below 2^32";
        return Err(Error::new(Status::Limit, cause));
    }
    let mut arena = Arena::new(scratch);
    let mut product = Product::new(&mut arena, model, text.len());
    arena.check()?;
    if product.wait_for(model, text).is_none() {
        return Ok(f64::NEG_INFINITY);
    }
    let Product {
        next,
        masses,
        weights,
        mut matrix,
        mut solver,
    } = product;
    stop_masses(model, &mut solver, masses)?;
    if text.is_empty() {
        weights.copy_from_slice(masses);
    } else {
        for (row, weight) in weights.iter_mut().enumerate() {
            matrix.open(row);
            for arc in model.arcs(row % states) {
                match next[row / states * symbols + usize::from(arc.symbol)] as usize {
                    matched if matched == text.len() => *weight += masses[arc.target] * arc.weight,
                    matched => matrix.push(row, matched * states + arc.target, arc.weight),
                }
            }
        }
        solver.solve_wide(matrix.finish(), weights)?;
    }
    Ok(super::backward::log_from_start(model, weights))
}
