//! The most probable translations of an input.
//!
//! Pairing each position of the input with each state gives an automaton over the outputs, in
//! which a string's weight is its joint probability with the input. Normalised, it is the
//! distribution of translations, and its most probable strings are the answer.

use super::Transducer;
use crate::base::error::{Error, Result, Status};
use crate::combine::explore::{Pair, Pairing};
use crate::combine::graph::{SILENT, Shape};
use crate::combine::search::ProductSearch;
use crate::consensus::{self, Ranking};
use crate::model::MAX_STATES;

/// Which translations to look for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The most translations to give. Default: 1, or all that reach `threshold` if there is one.
    pub top: usize,
    /// The least probability, given the input, worth giving. Default: any above 0.
    pub threshold: f64,
    /// The most steps that the search takes. Default: some tens of seconds' worth.
    pub budget: u64,
}

/// Pairs are a position in the input and a state.
struct Translations<'t> {
    transducer: &'t Transducer<'t>,
    input: &'t [u8],
}

fn most(transducer: &Transducer<'_>, length: usize) -> Shape {
    let positions = length.saturating_add(1);
    Shape {
        states: positions.saturating_mul(transducer.initial.len()),
        arcs: positions.saturating_mul(transducer.arcs.len()),
    }
}

impl Pairing for Translations<'_> {
    fn most(&self) -> Shape {
        most(self.transducer, self.input.len())
    }

    fn starts(&self, mut visit: impl FnMut(Pair, f64) -> Result<()>) -> Result<()> {
        let mut starts = self
            .transducer
            .initial
            .iter()
            .zip(0..)
            .filter(|start| *start.0 > 0.0);
        starts.try_for_each(|(&weight, state)| visit([0, state], weight))
    }

    fn arcs(
        &self,
        [position, state]: Pair,
        mut visit: impl FnMut(u8, Pair, f64) -> Result<()>,
    ) -> Result<()> {
        let next = self.input.get(position as usize);
        let next = next.and_then(|&code| self.transducer.input_alphabet.symbol(code));
        for (input, after) in next
            .map(|symbol| (symbol, position + 1))
            .into_iter()
            .chain([(SILENT, position)])
        {
            let mut arcs = self.transducer.arcs_on(state, input);
            arcs.try_for_each(|(output, target, weight)| visit(output, [after, target], weight))?;
        }
        Ok(())
    }

    fn stop(&self, [position, state]: Pair) -> f64 {
        if position as usize == self.input.len() {
            self.transducer.finals[state as usize]
        } else {
            0.0
        }
    }
}

fn search<'s>(transducer: &'s Transducer<'_>, options: &Options) -> ProductSearch<'s> {
    let Options {
        top,
        threshold,
        budget,
    } = *options;
    ProductSearch {
        alphabet: &transducer.output_alphabet,
        silent_arcs: transducer.outputs.contains(&SILENT),
        options: consensus::Options {
            top,
            threshold,
            budget,
            ..Default::default()
        },
    }
}

/// Memory in which [`translate`] can always build the automaton of an input of `length` codes. It
/// allows for every state at every position, and for the worst that arcs which write nothing can
/// add, so less is usually enough. More lets a hard search finish, and holds longer results.
pub fn translate_size(transducer: &Transducer<'_>, length: usize, options: &Options) -> usize {
    search(transducer, options).size(most(transducer, length))
}

/// The most probable outputs for `input`, each summed over all its paths, with their probabilities
/// given the input. They are left in `memory`, as codes of the output alphabet. `None` if the
/// transducer gives the input probability 0.
///
/// Building the automaton takes time linear in the input, or quadratic where long runs of it can
/// be read without writing. The search is NP-hard, and gives a bound if the budget ends.
pub fn translate<'a>(
    transducer: &Transducer<'_>,
    input: &[u8],
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Option<Ranking<'a>>> {
    let search = search(transducer, options);
    search.options.check()?;
    if input.len() >= MAX_STATES {
        return Err(Error::new(
            Status::Limit,
            c"an input to translate has fewer than 16,777,216 symbols",
        ));
    }
    let found = search.run(&Translations { transducer, input }, memory)?;
    Ok(found.map(|(ranking, _)| ranking))
}
