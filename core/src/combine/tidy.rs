//! Trimming and normalising.

use super::assemble::{Form, Normalizer};
use super::graph::{Goal, Graph, Shape, Trimmer};
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::model::Model;

fn trim_layout<'a>(arena: &mut Arena<'a>, model: &Model<'_>) -> (&'a mut [u8], Trimmer<'a>) {
    let result = Form::of(model).take(arena, Shape::of(model));
    (result, Trimmer::new(arena, model.states()))
}

fn keep<'a>(model: &Model<'_>, goal: Goal, memory: &'a mut [u8]) -> Result<Model<'a>> {
    let mut arena = Arena::new(memory);
    let (result, trimmer) = trim_layout(&mut arena, model);
    arena.check()?;
    let (graph, mut form) = (Graph::of(model), Form::of(model));
    form.scale_rows = goal == Goal::RunForever;
    form.build(&graph, trimmer.run(&graph, goal), result)
}

/// The memory that [`trim`] needs.
pub fn trim_size(model: &Model<'_>) -> usize {
    Arena::measure(|arena| trim_layout(arena, model))
}

/// The model without the states that no string of positive probability passes through. Every
/// probability stays the same, as do the order and names of the states kept.
///
/// Takes linear time. Fails with `InvalidData` if no string has a positive probability.
pub fn trim<'a>(model: &Model<'_>, memory: &'a mut [u8]) -> Result<Model<'a>> {
    keep(model, Goal::Stop, memory)
}

fn push_layout<'a>(arena: &mut Arena<'a>, model: &Model<'_>) -> (&'a mut [u8], Normalizer<'a>) {
    let shape = Shape::of(model);
    (
        Form::of(model).take(arena, shape),
        Normalizer::new(arena, shape),
    )
}

/// The memory that [`normalize`] needs.
pub fn normalize_size(model: &Model<'_>) -> usize {
    if model.endless {
        return trim_size(model);
    }
    Arena::measure(|arena| push_layout(arena, model))
}

/// A trimmed model that loses no mass: every string's probability is divided by their sum, by
/// weight pushing.
///
/// An endless model has no such sum. It loses the states from which it cannot go on for ever, and
/// then each state's arcs are scaled to sum to 1.
///
/// Solves one linear system. Fails with `InvalidData` if nothing would be left.
pub fn normalize<'a>(model: &Model<'_>, memory: &'a mut [u8]) -> Result<Model<'a>> {
    if model.endless {
        return keep(model, Goal::RunForever, memory);
    }
    let mut arena = Arena::new(memory);
    let (result, normalizer) = push_layout(&mut arena, model);
    arena.check()?;
    Ok(normalizer
        .run(&Graph::of(model), &Form::of(model), result)?
        .0)
}
