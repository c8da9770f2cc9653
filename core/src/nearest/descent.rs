//! Depth-first search: slow, but exact with one vector for each edit.
//!
//! A frame is a prefix with as many edits as its depth. It tries each edit at its position, then
//! copies the input's symbol in place and tries again.

use super::edit::{self, Action, Edit, Edited};
use super::query::{Query, Shape};
use super::ranking::Ranking;
use super::vector::{self, Vectors};
use crate::base::arena::Arena;
use crate::base::ordered::Key;
use crate::base::proof::Budget;
use crate::base::shortage::{Attempt, Shortage};

/// Bounds the vector in a slot, given the position it has reached. The slot is its number of edits.
pub(super) type Judge<'j> = dyn FnMut(&mut Vectors<'_>, usize, usize, &mut Budget) -> Key + 'j;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Frame {
    position: usize,
    /// The edits that have been tried at that position.
    tried: usize,
}

pub(super) struct Descent<'a> {
    vectors: Vectors<'a>,
    frames: &'a mut [Frame],
    edits: &'a mut [Edit],
}

/// The edits that may be tried at a position, by number.
fn numbered_edit(shape: &Shape, number: usize) -> Option<(Action, u8)> {
    let insertions = if shape.indels { shape.symbols } else { 0 };
    match number.checked_sub(insertions) {
        None => Some((Action::Insert, number as u8)),
        Some(symbol) if symbol < shape.symbols => Some((Action::Substitute, symbol as u8)),
        Some(symbol) if symbol == insertions => Some((Action::Delete, u8::MAX)),
        Some(symbol) => (symbol == insertions + 1 && shape.swaps).then_some((Action::Swap, 0)),
    }
}

impl<'a> Descent<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, shape: &Shape) -> Self {
        let depths = shape.edits.saturating_add(1);
        Descent {
            vectors: Vectors::new(arena, shape, depths),
            frames: arena.take_dirty(depths),
            edits: arena.take_dirty(shape.edits),
        }
    }

    /// Offers the input as it is.
    pub(super) fn offer_input(&mut self, query: &Query<'_>, ranking: &mut Ranking<'_>) {
        self.vectors.start(query.model, 0);
        for position in 0..query.shape.length {
            match query.symbol(position) {
                None => return,
                symbol => self.vectors.step(query.model, 0, symbol, 0),
            };
        }
        self.offer(query, 0, ranking);
    }

    fn offer(&self, query: &Query<'_>, depth: usize, ranking: &mut Ranking<'_>) -> usize {
        let probability = vector::probability(query.model, self.vectors.get(depth));
        let mut string = Edited::new(query, &self.edits[..depth], query.shape.length);
        ranking.offer(query, &mut string, probability)
    }

    /// Offers every string that `judge` does not rule out.
    #[inline(never)]
    pub(super) fn run(
        &mut self,
        query: &Query<'_>,
        judge: &mut Judge<'_>,
        ranking: &mut Ranking<'_>,
        budget: &mut Budget,
    ) -> Attempt {
        let (model, shape) = (query.model, &query.shape);
        let (mut depth, mut floor) = (0, ranking.floor(query));
        self.vectors.start(model, 0);
        self.frames[0] = Frame {
            position: 0,
            tried: 0,
        };
        while !budget.is_spent() {
            let Frame { position, tried } = self.frames[depth];
            let (kept, at_end) = (query.symbol(position), position == shape.length);
            let edit = numbered_edit(shape, tried).filter(|_| depth < shape.edits);
            let (action, mut symbol) = edit.unwrap_or((Action::Keep, kept.unwrap_or(u8::MAX)));
            self.frames[depth].tried += 1;
            budget.spend(1);
            // Inserting the input's own symbol gives only strings that keeping it gives too.
            let allowed = match action {
                Action::Keep => kept.is_some(),
                Action::Swap => (query.swapped(position).map(|pair| symbol = pair.0)).is_some(),
                _ => kept != Some(symbol) && (!at_end || action == Action::Insert),
            };
            if allowed {
                let child = depth + usize::from(action != Action::Keep);
                let mut reached = position + usize::from(action != Action::Insert);
                let emitted = (action != Action::Delete).then_some(symbol);
                budget.spend(self.vectors.step(model, depth, emitted, child));
                if action == Action::Swap {
                    budget.spend(self.vectors.step(model, child, kept, child));
                    reached += 1;
                }
                if judge(&mut self.vectors, child, reached, budget) >= floor {
                    if child > depth {
                        self.edits[depth] = edit::pack(position, action, symbol);
                    }
                    (self.frames[child], depth) = (
                        Frame {
                            position: reached,
                            tried: 0,
                        },
                        child,
                    );
                    continue;
                }
            }
            if action == Action::Keep {
                if at_end {
                    budget.spend(self.offer(query, depth, ranking));
                    floor = ranking.floor(query);
                }
                if depth == 0 {
                    return Ok(());
                }
                depth -= 1;
            }
        }
        Err(Shortage::Budget)
    }
}
