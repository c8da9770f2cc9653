//! `kmps consensus`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use kmps_core::Proof;
use kmps_core::consensus::{self, Options, Ranking};
use kmps_core::model::Alphabet;

use super::sample::LengthArgs;
use crate::args::ModelArgs;
use crate::args::{Common, probability};
use crate::output::{self, Table};
use crate::report::{Outcome, say};
use kmps_host::failure::Result;
use kmps_host::jobs::{self, Language};
use kmps_host::memory::Store;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Method {
    /// Best-first search, with a proof
    #[default]
    Exact,
    /// Score random strings until a better one is unlikely
    Sampling,
    /// The strings of the best single paths, for comparison
    #[value(alias = "viterbi")]
    BestPath,
}

#[derive(clap::Args)]
pub struct Args {
    /// The model or grammar, in any supported format
    model: PathBuf,
    /// The number of strings [default: 1, or with -p all that reach it]
    #[arg(long, value_name = "N")]
    top: Option<NonZeroUsize>,
    /// Only strings of at least this probability
    #[arg(short = 'p', long, value_name = "P", value_parser = probability)]
    threshold: Option<f64>,
    #[command(flatten)]
    lengths: LengthArgs,
    /// How to search
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Sampling: the generator's seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Sampling: the chance of a wrong answer to allow [default: 0.001]
    #[arg(long, value_name = "P", value_parser = probability)]
    error_probability: Option<f64>,
    #[command(flatten)]
    load: ModelArgs,
}

impl Args {
    fn options(&self, common: &Common) -> Result<Options> {
        let mut options = Options::default();
        options.top = self.top.map_or(0, NonZeroUsize::get);
        options.threshold = self.threshold.unwrap_or_default();
        (options.min_length, options.max_length) = self.lengths.limits()?;
        options.method = match self.method {
            Method::Exact => consensus::Method::Exact,
            Method::Sampling => consensus::Method::Sampling,
            Method::BestPath => consensus::Method::BestPath,
        };
        (options.budget, options.seed) = (common.budget(), self.seed);
        options.error_probability = self.error_probability.unwrap_or_default();
        Ok(options)
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (options, store) = (args.options(common)?, Store::default());
    let language = Language::of(args.load.reader().load(&args.model, &store)?, &args.model)?;
    let (name, mut memory) = (args.model.to_string_lossy(), Vec::new());
    let ranking = jobs::consensus(&language, &name, &options, common.allowance(), &mut memory)?;
    print(&ranking, language.alphabet(), common)
}

fn print(ranking: &Ranking<'_>, alphabet: &Alphabet<'_>, common: &Common) -> Result<Outcome> {
    let (table, mut rows) = (
        Table::start(common, &["string", "logp", "status"])?,
        Vec::new(),
    );
    let mut last_status = None;
    for found in ranking.iter() {
        table
            .row(&mut rows)
            .string(alphabet, found.string)
            .real(found.log_probability)
            .proof(found.proof);
        output::print_when_full(&mut rows)?;
        last_status = Some(found.proof);
    }
    // With no string to carry it, the list's own status gets a row.
    if last_status != Some(ranking.proof()) {
        table
            .row(&mut rows)
            .text("")
            .real(f64::NEG_INFINITY)
            .proof(ranking.proof());
    }
    output::print(&mut rows)?;
    if let (Some(chance), Proof::Bound(_)) = (ranking.error_probability(), ranking.proof()) {
        say(format_args!(
            "the chance that sampling missed a string is at most {chance:.3e}"
        ));
    }
    Ok(ranking.proof().into())
}
