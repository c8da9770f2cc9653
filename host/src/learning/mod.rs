//! Learning and fitting models with owned memory and threads.

mod data;
mod fit;
mod resources;

pub use data::Data;
pub use fit::{Fit, fit, is_hmm};
pub use kmps_core::learn::{FitOptions, Iteration, Kind, Options, Trial};
pub use resources::Resources;

use kmps_core::learn::{self, Learned};
use kmps_core::{Model, Status};
use log::warn;

use crate::failure::{Failure, Result};
use crate::memory::Store;

/// Records this long on average are more likely a genome or a book than a sample of strings.
const LONG_RECORD: usize = 100_000;

/// A model that was learned.
#[derive(Debug)]
#[non_exhaustive]
pub struct Learning<'s> {
    /// The model.
    pub model: Model<'s>,
    /// The models that [`Kind::Best`] or [`Kind::Em`] compared on held-out records.
    pub trials: Vec<Trial>,
}

/// Learns from `data`, which are text. `progress` is told the share of the work that is done.
pub fn learn<'s>(
    data: &Data,
    options: &Options<'_>,
    resources: &Resources,
    store: &'s Store,
    progress: &mut dyn FnMut(f64),
) -> Result<Learning<'s>> {
    let explain = |error: kmps_core::Error| match error.status() {
        Status::InvalidArgument => error.into(),
        Status::InvalidModel => Failure::usage(error).at("--alphabet"),
        _ => data.blame(error),
    };
    let sample = data.sample()?;
    let mut scratch = resources.scratch(learn::learn_size(&sample, options).map_err(explain)?)?;
    let pool = resources.pool();
    let learned = learn::learn_on_threads(&sample, options, &mut scratch, &pool, progress);
    let learned = learned.map_err(explain)?;
    let model = learned.model(store.keep(learned.model_size())?)?;
    warn_of_surprises(options, &learned, &model, data.records());
    Ok(Learning {
        model,
        trials: learned.trials().to_vec(),
    })
}

/// The word for `kind` on the command line.
pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::SuffixTree => "pst",
        Kind::Ngram => "ngram",
        Kind::PrefixTree => "ppta",
        Kind::Em => "em",
        Kind::Hmm => "hmm",
        Kind::Merge => "merge",
        _ => "best",
    }
}

fn warn_of_surprises(
    options: &Options<'_>,
    learned: &Learned<'_>,
    model: &Model<'_>,
    records: usize,
) {
    let (used, skipped) = (learned.symbols_used(), learned.symbols_skipped());
    let (all, is_prefix_tree) = (used + skipped, options.kind == Kind::PrefixTree);
    if skipped > 0 && is_prefix_tree {
        warn!(
            "records with symbols outside the alphabet were left out: {skipped} of {all} symbols"
        );
    } else if skipped > all / 10 {
        warn!("{skipped} of {all} symbols are outside the alphabet, and were skipped");
    }
    if !options.endless && !is_prefix_tree && all / records >= LONG_RECORD {
        warn!(
            "the records are long, so the model will hardly ever stop; --endless may suit better"
        );
    }
    let (asked, hidden) = (options.max_states, model.states() - 1);
    if options.kind == Kind::Hmm && hidden < asked {
        let unused = asked - hidden;
        warn!("{unused} of the {asked} hidden states are never visited, and were left out");
    }
}
