//! Algorithm 7 of "Most Probable String within Distance k": restrict the model to the DFA of the
//! input's neighbours, normalise, and find the most probable strings of the result.
//!
//! Normalising divides every probability by the neighbours' total, so that is multiplied back.

use super::assemble::{Form, NO_STRINGS, Normalizer};
use super::dfa::Dfa;
use super::edit_dfa::{Ball, Extent};
use super::explore::{self, Explorer};
use super::graph::Shape;
use super::product::Restriction;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::proof::Proof;
use crate::base::wide::Wide;
use crate::consensus;
use crate::model::Model;
use crate::nearest::{self, Found, Options, Query, Ranking};

/// The search's memory, beyond its minimum, for each symbol of the strings that it must hold.
const BYTES_A_SYMBOL: usize = 128;

struct Job<'j> {
    model: &'j Model<'j>,
    query: nearest::Shape,
    budget: u64,
}

fn work_layout<'a>(arena: &mut Arena<'a>, shape: Shape) -> (Explorer<'a>, Normalizer<'a>) {
    (Explorer::new(arena, shape), Normalizer::new(arena, shape))
}

impl Job<'_> {
    fn search_options(&self) -> consensus::Options {
        consensus::Options {
            top: self.query.top,
            budget: self.budget,
            ..Default::default()
        }
    }

    /// The normalised product comes first. The rest builds it, and is then the search's.
    fn product_size(&self, shape: Shape) -> usize {
        let shape = shape.within_limits();
        let search = Arena::measure(|arena| {
            consensus::reserve(
                arena,
                shape.states,
                self.query.symbols,
                &self.search_options(),
            );
        });
        let strings = self
            .query
            .top
            .saturating_add(1)
            .saturating_mul(self.query.longest());
        let search = search.saturating_add(strings.saturating_mul(BYTES_A_SYMBOL));
        Arena::measure(|arena| {
            Form::plain(&self.model.alphabet).take(arena, shape);
            arena.take_dirty::<u8>(search.max(Arena::measure(|arena| work_layout(arena, shape))));
        })
    }

    fn size(&self) -> usize {
        let extent = Extent::new(&self.model.alphabet, self.query.length, self.query.edits);
        let (states, dfa) = if self.query.indels {
            let states = extent.most_levenshtein_states();
            (states, extent.levenshtein_size(states))
        } else {
            (extent.hamming_states(), extent.hamming_size())
        };
        Arena::measure(|arena| {
            Ranking::new(arena, &self.query);
            arena.take_dirty::<u8>(dfa);
            arena.take_dirty::<u8>(self.product_size(Restriction::most_for(self.model, states)));
        })
    }

    fn neighbours<'a>(&self, text: &[u8], arena: &mut Arena<'a>) -> Result<Dfa<'a>> {
        let ball = Ball::new(&self.model.alphabet, text, self.query.edits);
        if !self.query.indels {
            let memory = arena.take_dirty(ball.extent.hamming_size());
            return Dfa::hamming(&self.model.alphabet, text, self.query.edits, memory);
        }
        let states = ball.count_levenshtein_states(arena.scope().take_rest())?;
        ball.levenshtein(
            states,
            arena.take_dirty(ball.extent.levenshtein_size(states)),
        )
    }

    /// The best strings that `dfa` accepts, with their original probabilities.
    fn search<'a>(&self, dfa: &Dfa<'_>, memory: &'a mut [u8]) -> Result<consensus::Ranking<'a>> {
        let mut restriction = Restriction::new(self.model, dfa)?;
        restriction.shortest_only = false;
        let shape = explore::count(&restriction, memory, |shape| self.product_size(shape))?;
        let (mut arena, form) = (Arena::new(memory), Form::plain(&self.model.alphabet));
        let (result, work) = (form.take(&mut arena, shape), arena.take_rest());
        let (explorer, normalizer) = work_layout(&mut Arena::new(work), shape);
        let (normalized, total) = normalizer.run(&explorer.run(&restriction)?.0, &form, result)?;
        let mut best = consensus::search(&normalized, &self.search_options(), work)?;
        best.rescale(total.ln());
        Ok(best)
    }

    fn run<'m>(&self, query: &Query<'_>, memory: &'m mut [u8]) -> Result<Found<'m>> {
        let mut arena = Arena::new(memory);
        let mut ranking = Ranking::new(&mut arena, &self.query);
        arena.check()?;
        let dfa = self.neighbours(query.text, &mut arena)?;
        let best = match self.search(&dfa, arena.take_rest()) {
            Err(error) if error == NO_STRINGS => return Ok(ranking.finish(query, Proof::Exact)),
            best => best?,
        };
        for found in best.iter() {
            let mut symbols = found
                .string
                .iter()
                .filter_map(|&code| self.model.alphabet.symbol(code));
            ranking.offer(query, &mut symbols, from_log(found.log_probability));
        }
        let proof = match best.proof() {
            Proof::Bound(bound) if bound < query.threshold.ln() => Proof::Exact,
            proof => proof,
        };
        Ok(ranking.finish(query, proof))
    }
}

/// The number whose log is `log`, which is finite.
fn from_log(log: f64) -> Wide {
    let exponent = (log * core::f64::consts::LOG2_E) as i64;
    Wide::scaled(
        libm::exp(log - exponent as f64 * core::f64::consts::LN_2),
        exponent,
    )
}

/// Memory that [`intersect`] always accepts for an input of `length` codes. It allows for every
/// pair of states, so less usually works. More lets a hard search finish sooner.
pub fn intersect_size(model: &Model<'_>, length: usize, options: &Options) -> usize {
    Job {
        model,
        query: nearest::Shape::new(model, length, options),
        budget: options.budget,
    }
    .size()
}

/// The same probabilities as [`nearest::find`], by way of the product with a Hamming or Levenshtein
/// DFA. Of strings that tie for the last place, it may choose others.
///
/// The product has up to the model's arcs for each state of the DFA, so this is far slower, and is
/// for checking and comparison.
pub fn intersect<'m>(
    model: &Model<'_>,
    text: &[u8],
    options: &Options,
    memory: &'m mut [u8],
) -> Result<Found<'m>> {
    let query = Query::new(model, text, options)?;
    if query.shape.swaps || query.shape.by_distance {
        let cause = c"intersection has no swaps, and ranks only by probability";
        return Err(Error::new(Status::Unsupported, cause));
    }
    let job = Job {
        model,
        query: query.shape,
        budget: options.budget,
    };
    job.run(&query, memory)
        .map_err(|error| error.needing(job.size()))
}
