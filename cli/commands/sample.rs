//! `kmps sample`.

use std::path::PathBuf;

use kmps_core::sample::Options;

use crate::args::Common;
use crate::args::ModelArgs;
use crate::output::{self, Table};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::jobs::{self, Language};
use kmps_host::memory::Store;

/// Limits on the length of the strings that a command gives.
#[derive(clap::Args)]
pub struct LengthArgs {
    /// Only strings of at least this many symbols
    #[arg(long, value_name = "N")]
    min_length: Option<usize>,
    /// Only strings of at most this many symbols
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Only strings of exactly this many symbols
    #[arg(long, value_name = "N", conflicts_with_all = ["min_length", "max_length"])]
    length: Option<usize>,
}

impl LengthArgs {
    /// The minimum, and the maximum if there is one.
    pub fn limits(&self) -> Result<(usize, Option<usize>)> {
        let (min, max) = (
            self.length.or(self.min_length).unwrap_or(0),
            self.length.or(self.max_length),
        );
        match max.is_some_and(|max| max < min) {
            true => Err(Failure::usage("--min-length is above --max-length")),
            false => Ok((min, max)),
        }
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// The model or grammar, in any supported format
    model: PathBuf,
    /// The number of strings
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
    count: u64,
    /// Equal seeds give equal strings, on every machine
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    lengths: LengthArgs,
    #[command(flatten)]
    load: ModelArgs,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let mut options = Options::default();
    options.seed = args.seed;
    (options.min_length, options.max_length) = args.lengths.limits()?;
    let store = Store::default();
    let language = Language::of(args.load.reader().load(&args.model, &store)?, &args.model)?;
    let printed = jobs::sample(&language, options, common.allowance(), |draw| {
        let (table, mut rows) = (Table::start(common, &["string"])?, Vec::new());
        let mut string = Vec::new();
        let drawn = (0..args.count).try_for_each(|_| {
            draw(&mut string)?;
            table.row(&mut rows).string(language.alphabet(), &string);
            output::print_when_full(&mut rows)
        });
        output::print(&mut rows).and(drawn).map(|()| Outcome::Done)
    });
    printed.map_err(|failure| failure.at(args.model.display()))
}
