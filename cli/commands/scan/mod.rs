//! `kmps scan`: chooses what to match with. `cutter` divides the input into overlapping pieces,
//! `driver` shares them between threads, `matcher` scans them and `report` writes the rows.

mod cutter;
mod driver;
mod matcher;
mod pvalue;
mod report;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::ValueEnum;
use kmps_core::Model;
use kmps_core::scan::{Engine, Options, Pattern};

use crate::args::InputArgs;
use crate::args::ModelArgs;
use crate::args::{Common, probability};
use crate::report::Outcome;
use driver::Driver;
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::Machine;
use kmps_host::input::Encoder;
use kmps_host::memory::Store;
use kmps_host::motifs::{Motifs, Scanner};
use matcher::Matcher;
use pvalue::PvalueArgs;
use report::{Mode, Report, Request};

/// The memory for a table, unless `--memory` is given.
const USUAL_MEMORY: usize = 64 << 20;
/// The symbols assumed at first of an input whose size is not known.
const FIRST_GUESS: u64 = 1 << 18;
/// So many symbols repay any table.
const LAST_GUESS: u64 = 1 << 32;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum EngineChoice {
    /// The fastest that the model, the memory and the size of the input allow
    #[default]
    Auto,
    /// No table: slower, in the least memory
    Direct,
}

#[derive(clap::Args)]
pub struct Args {
    /// The model, or a file of motifs
    model: PathBuf,

    #[command(flatten)]
    input: InputArgs,

    /// The least probability of a match [default: that of an image's table]
    #[arg(short = 'p', long, value_name = "P", value_parser = probability, allow_negative_numbers = true)]
    threshold: Option<f64>,

    #[command(flatten)]
    pvalue: PvalueArgs,

    /// Leave out matches shorter than this
    #[arg(long, value_name = "N")]
    min_length: Option<usize>,

    /// Leave out matches longer than this
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,

    /// Match the reverse complement too
    #[arg(long)]
    both_strands: bool,

    /// Print only the number of rows
    #[arg(long)]
    count: bool,

    /// Print BED6, sorted by start within each record
    #[arg(long, conflicts_with_all = ["count", "ends"])]
    bed: bool,

    /// Print each position where a match ends, with the best one's log probability
    #[arg(long)]
    ends: bool,

    /// Print each record's most probable substring that contains WORD
    #[arg(long, value_name = "WORD", conflicts_with_all = ["ends", "pvalue"], allow_hyphen_values = true)]
    best_containing: Option<OsString>,

    /// How to find the matches, which are the same either way
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    engine: EngineChoice,

    #[command(flatten)]
    load: ModelArgs,
}

impl Args {
    /// The options given, over `defaults`.
    fn options(&self, defaults: Options) -> Options {
        let mut options = defaults;
        options.threshold = self.threshold.unwrap_or(defaults.threshold);
        options.min_length = self.min_length.unwrap_or(defaults.min_length);
        options.max_length = self.max_length.or(defaults.max_length);
        options.both_strands |= self.both_strands;
        options.ends |= self.ends;
        if self.engine == EngineChoice::Direct {
            options.engine = Engine::Direct;
        }
        options
    }

    fn mode(&self) -> Mode {
        match (&self.best_containing, self.ends) {
            (Some(_), _) => Mode::Best,
            (None, true) => Mode::Ends,
            (None, false) => Mode::All,
        }
    }

    fn explain(&self, error: kmps_core::Error) -> Failure {
        Failure::from(error).at(self.model.display())
    }

    fn driver<'a>(
        &self,
        common: &'a Common,
        model: &Model<'a>,
        labelled: bool,
    ) -> Result<Driver<'a>> {
        let records = self.input.open(Some(model.alphabet()))?;
        let request = Request {
            mode: self.mode(),
            counts: self.count,
            bed: self.bed,
            labelled,
        };
        let report = Report::new(model.alphabet(), request);
        Ok(Driver::new(common, records, report))
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (store, by_pvalue) = (Store::default(), args.pvalue.pvalue.is_some());
    match args.load.reader().load(&args.model, &store)? {
        Machine::Motifs(motifs)
            if args.best_containing.is_none()
                && (motifs.models.len() > 1
                    || args.threshold.is_none()
                    || by_pvalue
                    || args.bed) =>
        {
            scan_motifs(args, common, &motifs, &store)
        }
        Machine::Automaton { model, .. } if by_pvalue => {
            let motifs =
                Motifs::of_model(&args.model.to_string_lossy(), model).ok_or_else(|| {
                    let cause = "--pvalue needs a position matrix; for other models, give -p";
                    Failure::usage(cause).at(args.model.display())
                })?;
            scan_motifs(args, common, &motifs, &store)
        }
        Machine::Automaton {
            model,
            image: Some(image),
        } => {
            let stored = image.pattern().map_err(|error| args.explain(error))?;
            scan_model(args, common, &model, stored)
        }
        machine => scan_model(args, common, &machine.into_model(&args.model)?, None),
    }?;
    Ok(Outcome::Done)
}

fn scan_motifs(args: &Args, common: &Common, motifs: &Motifs<'_>, store: &Store) -> Result<()> {
    let mut options = args.options(Options::default());
    options.threshold = args.threshold.unwrap_or(1.0);
    options
        .check(motifs.models[0].alphabet())
        .map_err(|error| args.explain(error))?;
    let cutoff = args.pvalue.cutoff(args.threshold)?;
    let scanner = Scanner::new(motifs, cutoff, args.both_strands, store)?;
    let driver = args.driver(common, &motifs.models[0], scanner.id(0).is_some())?;
    driver.run_to_end(&Matcher::Motifs(&scanner, options))
}

fn scan_model(
    args: &Args,
    common: &Common,
    model: &Model<'_>,
    stored: Option<Pattern<'_>>,
) -> Result<()> {
    let defaults = stored
        .filter(|_| args.threshold.is_none())
        .map(|pattern| pattern.options());
    let mut options = args.options(defaults.unwrap_or_default());
    // An image's table may have been built for ends alone, and BED needs starts.
    options.ends &= !args.bed;
    if let Some(word) = &args.best_containing {
        let mut codes = Vec::new();
        Encoder::new(model.alphabet()).encode(word.as_encoded_bytes(), &mut codes);
        let mut memory =
            common.roomy_arena(Pattern::containing_size(model, codes.len()), USUAL_MEMORY)?;
        let pattern = Pattern::compile_containing(model, &codes, &options, &mut memory);
        let pattern = pattern.map_err(|error| args.explain(error))?;
        return args
            .driver(common, model, false)?
            .run_to_end(&Matcher::Pattern(&pattern));
    }
    if options.threshold == 0.0 {
        return Err(Failure::usage(
            "scan needs -p, the least probability of a match",
        ));
    }
    let driver = args.driver(common, model, false)?;
    match stored.filter(|pattern| pattern.options() == options) {
        Some(pattern) => driver.run_to_end(&Matcher::Pattern(&pattern)),
        None => scan_in_stages(args, common, model, options, driver),
    }
}

/// Builds as much table as the input repays, and more whenever the input proves longer.
fn scan_in_stages(
    args: &Args,
    common: &Common,
    model: &Model<'_>,
    mut options: Options,
    mut driver: Driver<'_>,
) -> Result<()> {
    options.expected_symbols = driver.input_bytes().unwrap_or(FIRST_GUESS).max(1);
    let mut memory = common.roomy_arena(Pattern::size(model, &options), USUAL_MEMORY)?;
    loop {
        let pattern =
            Pattern::compile(model, &options, &mut memory).map_err(|error| args.explain(error))?;
        let direct = options.engine == Engine::Direct;
        if !direct && common.memory.is_some_and(|cap| pattern.stream_size() > cap) {
            options.engine = Engine::Direct;
            continue;
        }
        let is_at_limit = options.expected_symbols >= LAST_GUESS;
        if direct || is_at_limit || pattern.is_full() || pattern.window().is_none() {
            return driver.run_to_end(&Matcher::Pattern(&pattern));
        }
        if driver.run(
            &Matcher::Pattern(&pattern),
            options.expected_symbols.saturating_mul(2),
        )? {
            return driver.finish();
        }
        options.expected_symbols = options.expected_symbols.saturating_mul(8);
    }
}
