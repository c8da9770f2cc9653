//! The probabilities of texts, and of the states behind them.

use std::ops::ControlFlow;
use std::sync::Arc;

use kmps_core::grammar::{self, Grammar, ScoreOptions};
use kmps_core::score::{self, Scorer};
use self_cell::{MutBorrow, self_cell};

use super::error::Result;
use super::model::{Loaded, Model};
use super::pool::Pool;
use crate::failure::{self, Failure};
use crate::formats::Machine;
use crate::jobs::{self, Allowance, Extent};
use crate::learning;

/// The part of a string that a scored text is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// All of it.
    #[default]
    Whole,
    /// Its start.
    Prefix,
    /// Its end.
    Suffix,
    /// Any stretch of it.
    Infix,
}

struct ScorerMemory {
    loaded: Arc<Loaded>,
    bytes: MutBorrow<Vec<u8>>,
}

self_cell!(
    struct OwnedScorer {
        owner: ScorerMemory,
        #[not_covariant]
        dependent: Scorer,
    }
);

#[derive(Default)]
pub(super) struct Cache {
    whole: Pool<OwnedScorer>,
    prefix: Pool<OwnedScorer>,
    suffix: Pool<OwnedScorer>,
    scratch: Pool<Vec<u8>>,
}

/// The probability of each state after each symbol of a text, given all of the text.
#[derive(Clone, Debug, PartialEq)]
pub struct Posteriors {
    states: usize,
    probabilities: Vec<f64>,
}

impl Posteriors {
    /// A row for each symbol, with a number for each state. For an HMM those are its hidden states.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.probabilities.chunks_exact(self.states)
    }
}

impl Model {
    /// The natural log of the probability of `text`; negative infinity if it is impossible.
    pub fn score(&self, text: impl AsRef<[u8]>) -> Result<f64> {
        let mut logp = f64::NEG_INFINITY;
        self.score_each([text], Part::Whole, |score| logp = score)?;
        Ok(logp)
    }

    /// For each text, the natural log of the probability that it is that `part` of a string.
    pub fn score_all(
        &self,
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        part: Part,
    ) -> Result<Vec<f64>> {
        let texts = texts.into_iter();
        let mut scores = Vec::with_capacity(texts.size_hint().0);
        self.score_each(texts, part, |score| scores.push(score))?;
        Ok(scores)
    }

    fn score_each(
        &self,
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        part: Part,
        mut keep: impl FnMut(f64),
    ) -> failure::Result<()> {
        let (contents, cache, buffer) = (self.contents(), &self.caches.score, &mut Vec::new());
        let (pool, extent) = match (part, &contents.machine) {
            (Part::Whole | Part::Prefix, Machine::Grammar(grammar)) => {
                return self.in_scratch(texts, keep, |codes, scratch| {
                    parse(grammar, codes, part, scratch)
                });
            }
            (Part::Infix, _) => {
                let model = contents.automaton()?;
                return self.in_scratch(texts, keep, |codes, scratch| {
                    let scratch =
                        Allowance(None).grow(scratch, score::infix_size(model, codes.len()))?;
                    Ok(score::infix(model, codes, scratch)?)
                });
            }
            (Part::Whole, _) => (&cache.whole, Extent::Whole),
            (Part::Prefix, _) => (&cache.prefix, Extent::Prefix),
            (Part::Suffix, _) => (&cache.suffix, Extent::Suffix),
        };
        pool.with_made(
            || self.scorer(extent),
            |scorer| {
                scorer.with_dependent_mut(|_, scorer| {
                    for text in texts {
                        keep(scorer.score(contents.encode(text.as_ref(), buffer)));
                    }
                });
                Ok(())
            },
        )
    }

    fn in_scratch(
        &self,
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        mut keep: impl FnMut(f64),
        score: impl Fn(&[u8], &mut Vec<u8>) -> failure::Result<f64>,
    ) -> failure::Result<()> {
        self.caches.score.scratch.with(|scratch| {
            let buffer = &mut Vec::new();
            for text in texts {
                keep(score(
                    self.contents().encode(text.as_ref(), buffer),
                    scratch,
                )?);
            }
            Ok(())
        })
    }

    fn scorer(&self, extent: Extent) -> failure::Result<OwnedScorer> {
        let memory = ScorerMemory {
            loaded: self.loaded.clone(),
            bytes: MutBorrow::new(Vec::new()),
        };
        OwnedScorer::try_new(memory, |memory| {
            let contents = memory.loaded.borrow_dependent();
            jobs::scorer(
                contents.automaton()?,
                extent,
                Allowance(None),
                memory.bytes.borrow_mut(),
            )?
            .map_err(|error| contents.explain(error))
        })
    }

    /// Where the automaton was while it gave `text`, by the forward and backward algorithms. An
    /// impossible text is an error.
    pub fn posteriors(&self, text: impl AsRef<[u8]>) -> Result<Posteriors> {
        let (model, buffer) = (self.contents().automaton()?, &mut Vec::new());
        let codes = self.contents().encode(text.as_ref(), buffer);
        // An HMM's last state is only its start.
        let states = model.states() - usize::from(learning::is_hmm(model));
        let count = states.saturating_mul(codes.len());
        let mut probabilities: Vec<f64> = bytemuck::try_zeroed_vec(count)
            .map_err(|()| Failure::data(format!("out of memory for {count} probabilities")))?;
        let logp = self.caches.score.scratch.with(|scratch| {
            let scratch =
                Allowance(None).grow(scratch, score::posterior_size(model, codes.len()))?;
            Ok(score::posterior(
                model,
                codes,
                scratch,
                |position, state, probability| {
                    if position > 0 && state < states {
                        probabilities[(position - 1) * states + state] = probability;
                    }
                    ControlFlow::Continue(())
                },
            )?)
        })?;
        if logp == f64::NEG_INFINITY {
            return Err(Failure::data(
                "the text is impossible under the model, so it has no posteriors",
            )
            .into());
        }
        Ok(Posteriors {
            states,
            probabilities,
        })
    }
}

fn parse(
    grammar: &Grammar<'_>,
    codes: &[u8],
    part: Part,
    scratch: &mut Vec<u8>,
) -> failure::Result<f64> {
    let chart = jobs::chart(grammar, codes.len(), Allowance(None), scratch)?;
    let scores = grammar::score(grammar, codes, &ScoreOptions::default(), chart)?;
    Ok(match part {
        Part::Prefix => scores.log_prefix_probability,
        _ => scores.log_probability,
    })
}
