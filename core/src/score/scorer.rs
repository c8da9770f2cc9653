//! The forward algorithm over a stream, for whole strings, prefixes and suffixes.

use super::affix;
use super::dense::Dense;
use super::vector::Vector;
use super::walk::Walk;
use crate::base::arena::Arena;
use crate::base::error::Result;
use crate::base::wide::Wide;
use crate::model::Model;

enum Engine<'a> {
    Walk(Walk),
    Vector(Vector<'a>),
}

/// Scores one string after another, each fed whole or in chunks of any size.
///
/// A symbol costs one look-up in a deterministic model. In others it costs the arcs that leave the
/// states reached so far.
pub struct Scorer<'a> {
    model: &'a Model<'a>,
    engine: Engine<'a>,
    /// Weights that replace the model's initial ones, if not empty.
    before: &'a [Wide],
    /// Weights that replace the model's final ones, if not empty.
    after: &'a [Wide],
}

impl<'a> Scorer<'a> {
    /// The least memory that [`Scorer::new`] takes.
    pub fn size(model: &Model<'_>) -> usize {
        Arena::measure(|arena| Self::engine(arena, model))
    }

    /// The memory with which a scorer is fastest: dense models gain from holding matrices.
    pub fn fast_size(model: &Model<'_>) -> usize {
        Arena::measure(|arena| (Self::engine(arena, model), Dense::new(arena, model)))
    }

    /// At least [`Scorer::size`] for any model of up to `states`, and [`Scorer::fast_size`] for any
    /// of up to `dense_states`.
    pub(crate) fn most_size(states: usize, dense_states: usize, symbols: usize) -> usize {
        Arena::measure(|arena| {
            Vector::new(arena, states);
            Dense::reserve(arena, dense_states, symbols);
        })
    }

    /// The memory that [`Scorer::prefix`] and [`Scorer::suffix`] take. Most of it is used only
    /// while they run, and only in part.
    pub fn affix_size(model: &Model<'_>) -> usize {
        Arena::measure(|arena| {
            Vector::new(arena, model.states());
            arena.take::<Wide>(model.states());
            affix::Context::new(arena, model)
        })
    }

    fn engine(arena: &mut Arena<'a>, model: &Model<'_>) -> Engine<'a> {
        match model.is_deterministic() {
            true => Engine::Walk(Walk::start(model)),
            false => Engine::Vector(Vector::new(arena, model.states())),
        }
    }

    /// A scorer of whole strings, with nothing fed.
    pub fn new(model: &'a Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let engine = Self::engine(&mut arena, model);
        arena.check()?;
        Ok(Scorer {
            model,
            engine,
            before: &[],
            after: &[],
        }
        .ready(arena))
    }

    /// A scorer of the probability that a string *starts* with what is fed. It solves one linear
    /// system first, so it is right for models that lose mass.
    pub fn prefix(model: &'a Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let (mut arena, vector, after) = Self::affix_layout(model, memory)?;
        affix::Context::new(&mut arena.scope(), model).after(model, after)?;
        let engine = match model.is_deterministic() {
            true => Engine::Walk(Walk::start(model)),
            false => Engine::Vector(vector),
        };
        Ok(Scorer {
            model,
            engine,
            before: &[],
            after,
        }
        .ready(arena))
    }

    /// A scorer of the probability that a string *ends* with what is fed. It solves two linear
    /// systems first. Endless models have no such probability.
    pub fn suffix(model: &'a Model<'a>, memory: &'a mut [u8]) -> Result<Self> {
        let (mut arena, vector, before) = Self::affix_layout(model, memory)?;
        affix::Context::new(&mut arena.scope(), model).before(model, before)?;
        Ok(Scorer {
            model,
            engine: Engine::Vector(vector),
            before,
            after: &[],
        }
        .ready(arena))
    }

    fn affix_layout(
        model: &Model<'_>,
        memory: &'a mut [u8],
    ) -> Result<(Arena<'a>, Vector<'a>, &'a mut [Wide])> {
        let mut arena = Arena::new(memory);
        let (vector, weights) = (
            Vector::new(&mut arena, model.states()),
            arena.take(model.states()),
        );
        let mut trial = arena.scope();
        affix::Context::new(&mut trial, model);
        trial.check()?;
        Ok((arena, vector, weights))
    }

    /// Adds dense matrices if they fit in `spare`, and goes to the start.
    fn ready(mut self, mut spare: Arena<'a>) -> Self {
        if let Engine::Vector(vector) = &mut self.engine {
            let dense = Dense::new(&mut spare, self.model).filter(|_| spare.check().is_ok());
            vector.dense = dense.map(|dense| dense.fill(self.model));
        }
        self.reset();
        self
    }

    /// Goes back to the empty string.
    pub fn reset(&mut self) {
        match &mut self.engine {
            Engine::Walk(walk) => *walk = Walk::start(self.model),
            Engine::Vector(vector) => {
                vector.start(|state| weight(self.before, self.model.initial, state))
            }
        }
    }

    /// Appends `text` to the string.
    pub fn feed(&mut self, text: &[u8]) {
        match &mut self.engine {
            Engine::Walk(walk) => walk.feed(self.model, text),
            Engine::Vector(vector) => vector.feed(self.model, text),
        }
    }

    /// The log probability of the string so far. Feeding may go on afterwards.
    pub fn log_probability(&self) -> f64 {
        let ending = |(state, reached): (usize, Wide)| {
            reached * weight(self.after, self.model.finals, state)
        };
        let total = match &self.engine {
            Engine::Walk(walk) => ending((walk.state, walk.weight)),
            Engine::Vector(vector) => vector.entries().map(ending).fold(Wide::ZERO, |a, b| a + b),
        };
        total.ln()
    }

    /// The log of the sum of all forward weights.
    pub(crate) fn log_reached(&self) -> f64 {
        match &self.engine {
            Engine::Walk(walk) => walk.weight.ln(),
            Engine::Vector(vector) => vector.entries().fold(Wide::ZERO, |a, (_, b)| a + b).ln(),
        }
    }

    /// The log of the forward weight of `state`: that of emitting the string so far and being there.
    pub fn log_forward(&self, state: usize) -> f64 {
        match &self.engine {
            Engine::Walk(walk) if walk.state == state => walk.weight.ln(),
            Engine::Walk(_) => f64::NEG_INFINITY,
            Engine::Vector(vector) => vector.weight(state).ln(),
        }
    }

    /// The log probability of `text` alone: a reset, a feed and a result.
    pub fn score(&mut self, text: &[u8]) -> f64 {
        self.reset();
        self.feed(text);
        self.log_probability()
    }
}

fn weight(replaced: &[Wide], own: &[f64], state: usize) -> Wide {
    replaced
        .get(state)
        .copied()
        .unwrap_or_else(|| own[state].into())
}
