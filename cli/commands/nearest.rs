//! `kmps nearest`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use kmps_core::nearest::{self, Found, Options, Searcher};
use kmps_core::{Model, combine};

use crate::args::InputArgs;
use crate::args::ModelArgs;
use crate::args::{self, Common};
use crate::batch::{self, Rows};
use crate::output::Table;
use crate::report::Outcome;
use kmps_host::failure::Result;
use kmps_host::memory::{Store, allocate};

/// Each worker gets a multiple of this without `--memory`. Easy searches touch little of it.
const ROOM: usize = 1 << 30;

#[derive(clap::Args)]
pub struct Args {
    /// The model, in any supported format
    model: PathBuf,
    /// The most edits
    #[arg(short = 'k', long, value_name = "K")]
    edits: usize,
    /// How edits are counted
    #[arg(long, value_enum, default_value_t)]
    metric: Metric,
    /// Print this many distinct strings for each record, best first
    #[arg(long, value_name = "N", default_value = "1")]
    top: NonZeroUsize,
    /// Print only strings at least this probable
    #[arg(short = 'p', long, value_name = "P", value_parser = args::probability)]
    threshold: Option<f64>,
    /// The algorithm; they give the same probabilities
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    load: ModelArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Metric {
    /// Substitutions
    #[default]
    Hamming,
    /// Substitutions, insertions and deletions
    Levenshtein,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Method {
    /// Bound and prune; polynomial for deterministic models
    #[default]
    Auto,
    /// Score every string within reach
    Enumerate,
    /// Intersect with an automaton of the strings within reach, and search that
    Intersect,
}

impl Args {
    fn options(&self, common: &Common) -> Options {
        let mut options = Options::default();
        options.metric = match self.metric {
            Metric::Hamming => nearest::Metric::Hamming,
            Metric::Levenshtein => nearest::Metric::Levenshtein,
        };
        (options.edits, options.top) = (self.edits, self.top.get());
        (options.threshold, options.budget) = (self.threshold.unwrap_or(0.0), common.budget());
        options
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let model = &args.load.reader().load_model(&args.model, &store)?;
    let searcher = Searcher::new(model, store.keep(Searcher::size(model))?)?;
    let options = &args.options(common);
    let records = args.input.open(Some(model.alphabet()))?;
    let table = Table::start(common, &["record", "string", "logp", "distance", "status"])?;
    batch::print_rows(records, common, None, |queue| {
        let mut scratch = Scratch::default();
        queue.run(|name, codes, rows: &mut Rows| {
            let mut add_rows = |found: Found<'_>| print(&table, model, name, &found, rows);
            match args.method {
                Method::Auto => {
                    let least = nearest::find_size(model, codes.len(), options);
                    add_rows(searcher.find(codes, options, fit(&mut scratch, least, common)?)?);
                }
                Method::Enumerate => {
                    let least = nearest::enumerate_size(model, codes.len(), options);
                    let memory = fit(&mut scratch, least, common)?;
                    add_rows(nearest::enumerate(model, codes, options, memory)?);
                }
                Method::Intersect => common.in_growing_arena(usize::MAX, |size| {
                    let memory = &mut allocate(size)?;
                    Ok(combine::intersect(model, codes, options, memory).map(&mut add_rows))
                })??,
            }
            Ok(())
        });
        Ok(())
    })
}

#[derive(Default)]
struct Scratch {
    bytes: Vec<u8>,
    /// The size that was asked for.
    usual: usize,
}

/// Memory for one record. Its size must not depend on earlier records, because a result that is
/// not exact depends on it, and workers see different records.
fn fit<'s>(scratch: &'s mut Scratch, least: usize, common: &Common) -> Result<&'s mut [u8]> {
    let usual = least.div_ceil(ROOM / 2).saturating_mul(ROOM);
    if scratch.usual != usual || scratch.bytes.len() < least {
        scratch.usual = usual;
        // A system that will not promise that much can still search, more slowly.
        scratch.bytes = (common.roomy_arena(least, usual))
            .or_else(|_| common.roomy_arena(least, least.saturating_add(ROOM / 64)))?;
    }
    Ok(&mut scratch.bytes)
}

fn print(table: &Table, model: &Model<'_>, name: &[u8], found: &Found<'_>, rows: &mut Rows) {
    rows.outcome = rows.outcome.max(found.proof().into());
    for neighbor in found.iter() {
        (table.row(&mut rows.text).text(name))
            .string(model.alphabet(), neighbor.string)
            .real(neighbor.log_probability)
            .integer(neighbor.distance as u64)
            .proof(found.proof());
    }
    if found.is_empty() {
        (table.row(&mut rows.text).text(name).text(""))
            .real(f64::NEG_INFINITY)
            .missing()
            .proof(found.proof());
    }
}
