//! The most probable strings within some edits of a text.

use std::sync::{Arc, OnceLock};

use kmps_core::nearest::{self, Found, Metric, Noise, Rank, Searcher};
use self_cell::{MutBorrow, self_cell};

use super::decode;
use super::error::Result;
use super::generate::Ranking;
use super::model::{Loaded, Model};
use super::pool::Pool;
use crate::failure::{self, Failure};
use crate::jobs::{Allowance, DEFAULT_EDIT_RATE, NearestScratch};
use crate::memory::Store;

/// Which strings [`Model::nearest`] gives.
#[derive(Clone, Debug)]
pub struct NearestOptions {
    core: nearest::Options,
    error_rate: Option<f64>,
    indel_rate: Option<f64>,
    memory: Option<usize>,
}

impl NearestOptions {
    /// The most probable string within so many substitutions.
    pub fn within(edits: usize) -> Self {
        let mut core = nearest::Options::default();
        core.edits = edits;
        NearestOptions {
            core,
            error_rate: None,
            indel_rate: None,
            memory: None,
        }
    }

    setters! {
        /// How edits are counted.
        metric: Metric => core.metric,
        /// The order of the strings.
        rank: Rank => core.rank,
        /// The most strings. Default 1.
        top: usize => core.top,
        /// The least probability of a string.
        threshold: f64 => core.threshold,
        /// Puts the likeliest original first, given this chance that a symbol was changed into another.
        error_rate: f64 => error_rate,
        /// With an error rate: the chance of an insertion, and of a deletion. Default 0.01 where the metric counts them.
        indel_rate: f64 => indel_rate,
        /// The most steps for one text. Default: some tens of seconds' worth.
        budget: u64 => core.budget,
        /// The most bytes for one search. Default 1 GB, of which an easy search touches little.
        memory: usize => memory,
    }

    fn noise(&self) -> failure::Result<Option<Noise<'static>>> {
        let error_rate = match (self.error_rate, self.indel_rate, self.core.rank) {
            (None, None, _) => return Ok(None),
            (None, Some(_), _) => {
                return Err(Failure::usage(
                    "--indel-rate applies only with --error-rate",
                ));
            }
            (Some(rate), _, Rank::Probability) => rate,
            (Some(_), ..) => {
                return Err(Failure::usage(
                    "--error-rate decides the order, so it takes no --rank",
                ));
            }
        };
        let rate = |is_counted| if is_counted { DEFAULT_EDIT_RATE } else { 0.0 };
        let indel_rate = self
            .indel_rate
            .unwrap_or(rate(self.core.metric != Metric::Hamming));
        let mut noise = Noise::default();
        (noise.error_rate, noise.swap_rate) = (error_rate, rate(self.core.metric == Metric::Osa));
        (noise.insertion_rate, noise.deletion_rate) = (indel_rate, indel_rate);
        Ok(Some(noise))
    }
}

/// A string near a text.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbor {
    /// It is UTF-8 unless the model's symbols are bytes that are not.
    pub text: Vec<u8>,
    /// The natural log of its probability.
    pub log_probability: f64,
    /// The fewest edits that turn the text into it.
    pub distance: usize,
    /// With an error rate: the chance that it is the original, among the strings within reach.
    pub share: Option<f64>,
}

struct SearcherMemory {
    loaded: Arc<Loaded>,
    store: MutBorrow<Store>,
}

self_cell!(
    struct OwnedSearcher {
        owner: SearcherMemory,
        #[covariant]
        dependent: Searcher,
    }
);

#[derive(Default)]
pub(super) struct Cache {
    searcher: OnceLock<OwnedSearcher>,
    scratch: Pool<NearestScratch>,
}

impl Model {
    /// The best strings near `text`; none if no possible string is within reach. The first call
    /// prepares the model for all later ones.
    pub fn nearest(
        &self,
        text: impl AsRef<[u8]>,
        options: &NearestOptions,
    ) -> Result<Ranking<Neighbor>> {
        let (model, buffer) = (self.contents().automaton()?, &mut Vec::new());
        let (codes, core) = (self.contents().encode(text.as_ref(), buffer), &options.core);
        let own = |found: Found<'_>, shares: &[f64]| {
            let neighbors = found.iter().enumerate().map(|(place, neighbor)| Neighbor {
                text: decode(model.alphabet(), neighbor.string),
                log_probability: neighbor.log_probability,
                distance: neighbor.distance,
                share: shares.get(place).copied(),
            });
            Ranking {
                strings: neighbors.collect(),
                proof: found.proof(),
            }
        };
        let allowance = Allowance(options.memory);
        Ok(self
            .caches
            .nearest
            .scratch
            .with(|scratch| match options.noise()? {
                Some(noise) => {
                    let memory = scratch
                        .fit(nearest::posterior_size(model, codes.len(), core), allowance)?;
                    let best = nearest::posterior(model, codes, core, &noise, memory)?;
                    Ok(own(best.found(), best.shares()))
                }
                None => {
                    let memory =
                        scratch.fit(nearest::find_size(model, codes.len(), core), allowance)?;
                    Ok(own(self.searcher()?.find(codes, core, memory)?, &[]))
                }
            })?)
    }

    fn searcher(&self) -> failure::Result<&Searcher<'_>> {
        let cell = &self.caches.nearest.searcher;
        if let Some(searcher) = cell.get() {
            return Ok(searcher.borrow_dependent());
        }
        let memory = SearcherMemory {
            loaded: self.loaded.clone(),
            store: MutBorrow::new(Store::default()),
        };
        let searcher = OwnedSearcher::try_new(memory, |memory| {
            let model = memory.loaded.borrow_dependent().automaton()?;
            let bytes = memory.store.borrow_mut().keep(Searcher::size(model))?;
            Ok::<_, Failure>(Searcher::new(model, bytes)?)
        })?;
        Ok(cell.get_or_init(|| searcher).borrow_dependent())
    }
}
