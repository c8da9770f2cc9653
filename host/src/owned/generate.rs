//! Strings from a model: the most probable, random ones, and a transducer's translations.

use kmps_core::model::Alphabet;
use kmps_core::{Proof, consensus, sample, transducer};

use super::decode;
use super::error::Result;
use super::model::Model;
use crate::failure::{self, Failure};
use crate::jobs::{self, Allowance, Translator};

/// The strings that a search found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ranking<T> {
    /// The best first.
    pub strings: Vec<T>,
    /// Whether they are proved to be the best, or the budget or the memory ended first.
    pub proof: Proof,
}

/// One of the most probable strings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Candidate {
    /// It is UTF-8 unless the model's symbols are bytes that are not.
    pub text: Vec<u8>,
    /// The natural log of its probability.
    pub log_probability: f64,
    /// Whether it is proved to hold its place. The first strings may be when the last are not.
    pub proof: Proof,
}

fn own(ranking: consensus::Ranking<'_>, alphabet: &Alphabet<'_>) -> Ranking<Candidate> {
    let strings = ranking.iter().map(|found| Candidate {
        text: decode(alphabet, found.string),
        log_probability: found.log_probability,
        proof: found.proof,
    });
    Ranking {
        strings: strings.collect(),
        proof: ranking.proof(),
    }
}

/// Which strings [`Model::consensus`] gives.
#[derive(Clone, Debug, Default)]
pub struct ConsensusOptions {
    core: consensus::Options,
    memory: Option<usize>,
}

impl ConsensusOptions {
    /// The one most probable string.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The most strings. Default 1, or all that reach the threshold if there is one.
        top: usize => core.top,
        /// The least probability of a string.
        threshold: f64 => core.threshold,
        /// The fewest symbols in a string.
        min_length: usize => core.min_length,
        /// The most symbols in a string.
        max_length: usize => core.max_length,
        /// The most steps. Default: some tens of seconds' worth.
        budget: u64 => core.budget,
        /// The most bytes. Default 512 MB beyond the least, of which an easy search touches little.
        memory: usize => memory,
    }
}

/// Which strings [`Model::sample`] draws.
#[derive(Clone, Debug, Default)]
pub struct SampleOptions {
    core: sample::Options,
}

impl SampleOptions {
    /// Strings of up to a million symbols, from the seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// Equal seeds give equal strings, on every machine.
        seed: u64 => core.seed,
        /// The fewest symbols in a string.
        min_length: usize => core.min_length,
        /// The most symbols in a string, and the length of an endless model's strings.
        max_length: usize => core.max_length,
    }
}

fn check_lengths(min: usize, max: Option<usize>) -> failure::Result<()> {
    match max.is_some_and(|max| max < min) {
        true => Err(Failure::usage("--min-length is above --max-length")),
        false => Ok(()),
    }
}

impl Model {
    /// The most probable strings of an automaton or a grammar.
    pub fn consensus(&self, options: &ConsensusOptions) -> Result<Ranking<Candidate>> {
        check_lengths(options.core.min_length, options.core.max_length)?;
        let (contents, allowance, memory) =
            (self.contents(), Allowance(options.memory), &mut Vec::new());
        let ranking = jobs::consensus(
            &contents.language()?,
            &contents.name,
            &options.core,
            allowance,
            memory,
        )?;
        Ok(own(ranking, &contents.alphabet))
    }

    /// `count` random strings of an automaton or a grammar.
    pub fn sample(&self, count: usize, options: &SampleOptions) -> Result<Vec<Vec<u8>>> {
        check_lengths(options.core.min_length, options.core.max_length)?;
        let contents = self.contents();
        let strings = jobs::sample(
            &contents.language()?,
            options.core,
            Allowance(None),
            |draw| {
                let (mut strings, mut codes) = (Vec::new(), Vec::new());
                (strings.try_reserve_exact(count))
                    .map_err(|_| Failure::data(format!("out of memory for {count} strings")))?;
                for _ in 0..count {
                    draw(&mut codes)?;
                    strings.push(decode(&contents.alphabet, &codes));
                }
                Ok(strings)
            },
        );
        Ok(strings.map_err(|failure| contents.explain(failure))?)
    }

    /// A transducer's `top` most probable translations of `text`, with their probabilities given it.
    pub fn translate(&self, text: impl AsRef<[u8]>, top: usize) -> Result<Ranking<Candidate>> {
        let (contents, buffer) = (self.contents(), &mut Vec::new());
        let machine =
            (contents.transducer.as_ref()).ok_or_else(|| contents.misfit("a transducer"))?;
        let (codes, mut options) = (
            contents.encode(text.as_ref(), buffer),
            transducer::Options::default(),
        );
        options.top = top;
        Ok(self.caches.translators.with_made(
            || Translator::new(Allowance(None)),
            |translator| {
                translator.translate(machine, codes, &options, |found| {
                    own(found, machine.output_alphabet())
                })
            },
        )?)
    }
}
