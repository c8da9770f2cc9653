//! `kmps nearest`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use kmps_core::nearest::{self, Found, Noise, Options, Searcher};
use kmps_core::{Model, combine};

use crate::args::InputArgs;
use crate::args::ModelArgs;
use crate::args::{self, Common, NoiseArgs, QualityArgs};
use crate::batch::{self, Rows, Source};
use crate::output::Table;
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::jobs::{DEFAULT_EDIT_RATE, NearestScratch};
use kmps_host::memory::{Store, allocate};

/// The last is printed only with `--rank posterior`.
const COLUMNS: &[&str] = &["record", "string", "logp", "distance", "status", "share"];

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
    /// The order of the strings
    #[arg(long, value_enum, default_value_t)]
    rank: Rank,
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
    #[command(flatten)]
    posterior: PosteriorArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The noise, for --rank posterior")]
struct PosteriorArgs {
    #[command(flatten)]
    noise: NoiseArgs,
    /// The probability that a symbol was swapped with the next [default: 0.01 with --metric osa]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    swap_rate: Option<f64>,
    #[command(flatten)]
    qualities: QualityArgs,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Metric {
    /// Substitutions
    #[default]
    Hamming,
    /// Substitutions, insertions and deletions
    Levenshtein,
    /// Those, and swaps of two neighbours
    Osa,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Rank {
    /// The most probable first
    #[default]
    Probability,
    /// The fewest edits first, then the most probable
    Distance,
    /// The likeliest original first, given the noise; adds each string's share of the total
    Posterior,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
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
            Metric::Osa => nearest::Metric::Osa,
        };
        if self.rank == Rank::Distance {
            options.rank = nearest::Rank::Distance;
        }
        (options.edits, options.top) = (self.edits, self.top.get());
        (options.threshold, options.budget) = (self.threshold.unwrap_or(0.0), common.budget());
        options
    }

    /// Refuses options that would have no effect.
    fn check(&self) -> Result<()> {
        let PosteriorArgs {
            noise,
            swap_rate,
            qualities,
        } = &self.posterior;
        let has_noise =
            *noise != NoiseArgs::default() || swap_rate.is_some() || qualities.qualities;
        let cause = match (self.rank, self.method) {
            _ if qualities.phred.is_some() && !qualities.qualities => {
                "--phred applies only with --qualities"
            }
            (Rank::Posterior, Method::Auto) if qualities.qualities && noise.has_substitutions() => {
                "--qualities takes the place of --error-rate and --confusion; give only one"
            }
            (Rank::Posterior, Method::Auto) => return Ok(()),
            (Rank::Posterior, _) => {
                "--rank posterior scores every string within reach, so it takes no --method"
            }
            _ if has_noise => "the noise options and --qualities apply only with --rank posterior",
            (rank, Method::Intersect) if rank == Rank::Distance || self.metric == Metric::Osa => {
                "--method intersect has no --metric osa and no --rank; use --method enumerate"
            }
            _ => return Ok(()),
        };
        Err(Failure::usage(cause))
    }

    fn noise<'n>(&self, model: &Model<'_>, matrix: &'n mut Vec<f64>) -> Result<Noise<'n>> {
        let rate = |is_counted| if is_counted { DEFAULT_EDIT_RATE } else { 0.0 };
        let indel_rate = rate(self.metric != Metric::Hamming);
        let channel = (self.posterior.noise).options(model.alphabet(), indel_rate, matrix)?;
        let mut noise = Noise::default();
        (noise.error_rate, noise.confusion) = (channel.error_rate, channel.confusion);
        (noise.insertion_rate, noise.deletion_rate) =
            (channel.insertion_rate, channel.deletion_rate);
        noise.swap_rate = (self.posterior.swap_rate).unwrap_or(rate(self.metric == Metric::Osa));
        Ok(noise)
    }
}

fn run_posterior(args: &Args, common: &Common, model: &Model<'_>) -> Result<Outcome> {
    let (options, mut matrix) = (&args.options(common), Vec::new());
    let noise = args.noise(model, &mut matrix)?;
    // Bad rates are reported before any output.
    let memory = &mut allocate(nearest::posterior_size(model, 0, &Options::default()))?;
    nearest::posterior(model, &[], &Options::default(), &noise, memory)?;

    let records = args.input.open(Some(model.alphabet()))?;
    let reads = Source::of_reads(records, &args.posterior.qualities);
    let table = Table::start(common, COLUMNS)?;
    batch::print_rows(reads, common, None, |queue| {
        let mut memory = Vec::new();
        queue.run_reads(|read, rows: &mut Rows| {
            let size = nearest::posterior_size(model, read.codes.len(), options);
            if size == usize::MAX {
                let cause = "no buffer could hold that search; lower -k or --top";
                return Err(Failure::usage(cause));
            } else if memory.len() < size {
                memory = common.arena(size)?;
            }
            let mut noise = noise;
            noise.qualities = read.scores;
            let best = nearest::posterior(model, read.codes, options, &noise, &mut memory)?;
            print(
                &table,
                model,
                read.name,
                (&best.found(), Some(best.shares())),
                rows,
            );
            Ok(())
        });
        Ok(())
    })
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    args.check()?;
    let store = Store::default();
    let model = &args.load.reader().load_model(&args.model, &store)?;
    if args.rank == Rank::Posterior {
        return run_posterior(args, common, model);
    }
    let searcher = Searcher::new(model, store.keep(Searcher::size(model))?)?;
    let options = &args.options(common);
    let records = args.input.open(Some(model.alphabet()))?;
    let table = Table::start(common, &COLUMNS[..COLUMNS.len() - 1])?;
    batch::print_rows(records, common, None, |queue| {
        let (mut scratch, allowance) = (NearestScratch::default(), common.allowance());
        queue.run(|name, codes, rows: &mut Rows| {
            let mut add_rows = |found: Found<'_>| print(&table, model, name, (&found, None), rows);
            match args.method {
                Method::Auto => {
                    let least = nearest::find_size(model, codes.len(), options);
                    add_rows(searcher.find(codes, options, scratch.fit(least, allowance)?)?);
                }
                Method::Enumerate => {
                    let least = nearest::enumerate_size(model, codes.len(), options);
                    let memory = scratch.fit(least, allowance)?;
                    add_rows(nearest::enumerate(model, codes, options, memory)?);
                }
                Method::Intersect => allowance.in_growing_arena(usize::MAX, |size| {
                    let memory = &mut allocate(size)?;
                    Ok(combine::intersect(model, codes, options, memory).map(&mut add_rows))
                })??,
            }
            Ok(())
        });
        Ok(())
    })
}

fn print(
    table: &Table,
    model: &Model<'_>,
    name: &[u8],
    (found, shares): (&Found<'_>, Option<&[f64]>),
    rows: &mut Rows,
) {
    rows.outcome = rows.outcome.max(found.proof().into());
    for (place, neighbor) in found.iter().enumerate() {
        let mut row = table.row(&mut rows.text);
        (row.text(name).string(model.alphabet(), neighbor.string))
            .real(neighbor.log_probability)
            .integer(neighbor.distance as u64)
            .proof(found.proof());
        if let Some(shares) = shares {
            row.real(shares[place]);
        }
    }
    if found.is_empty() {
        let mut row = table.row(&mut rows.text);
        (row.text(name).text("").real(f64::NEG_INFINITY))
            .missing()
            .proof(found.proof());
        if shares.is_some() {
            row.missing();
        }
    }
}
