//! `kmps sample`.

use std::path::PathBuf;

use kmps_core::model::Alphabet;
use kmps_core::sample::{Options, Sampler};
use kmps_core::{Model, grammar};

use crate::args::Common;
use crate::args::ModelArgs;
use crate::output::{self, Table};
use crate::report::{Outcome, warn};
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::Machine;
use kmps_host::memory::{self, Store};

/// The longest string drawn when no maximum is given.
const USUAL_LONGEST: usize = 1_000_000;
/// A maximum above this is of no use for a model that stops.
const MOST_ROOM: usize = 1 << 28;
/// The largest table that is built so that no draw need be rejected.
const MOST_TABLE_BYTES: usize = 1 << 30;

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
    let usual = options.min_length.saturating_add(USUAL_LONGEST);
    let room = options
        .max_length
        .unwrap_or(usual)
        .min(MOST_ROOM.max(options.min_length));

    let store = Store::default();
    let printed = match args.load.reader().load(&args.model, &store)? {
        Machine::Grammar(grammar) => {
            options.max_length = Some(room);
            let mut memory = common.arena(grammar::Sampler::size(&grammar, &options))?;
            let mut sampler = grammar::Sampler::new(&grammar, &options, &mut memory)?;
            print(args, common, grammar.alphabet(), room, |out| {
                sampler.sample(out)
            })
        }
        machine => from_model(
            args,
            common,
            &machine.into_model(&args.model)?,
            options,
            room,
        ),
    };
    printed.map_err(|failure| failure.at(args.model.display()))
}

fn from_model(
    args: &Args,
    common: &Common,
    model: &Model<'_>,
    mut options: Options,
    mut room: usize,
) -> Result<Outcome> {
    if model.is_endless() {
        let length = options
            .max_length
            .or(Some(options.min_length).filter(|&min| min > 0));
        room = length.ok_or(Failure::usage(
            "an endless model never stops; give --max-length",
        ))?;
        (options.min_length, options.max_length) = (0, length);
    }
    // The table for a maximum length costs memory and time, so rejection goes first if it works.
    let mut rejecting = options;
    rejecting.max_length = None;
    let mut memory = common.arena(Sampler::size(model, &rejecting))?;
    let mut out = memory::allocate(room)?;
    let trials = (USUAL_LONGEST / room.max(1)).clamp(4, 16);
    let misses = Sampler::new(model, &rejecting, &mut memory).map(|mut sampler| {
        (0..trials)
            .filter(|_| sampler.draw(&mut out).is_none())
            .count()
    });
    if options.max_length.is_none() && misses.is_ok_and(|misses| misses > 0) {
        warn(format_args!(
            "strings of more than {room} symbols are left out; --max-length sets that limit"
        ));
    }
    let rejection_works = misses.is_ok_and(|misses| misses <= trials * 3 / 4);
    if !rejection_works && Sampler::size(model, &options) <= MOST_TABLE_BYTES {
        memory = common.arena(Sampler::size(model, &options))?;
    } else {
        options = rejecting;
    }
    let mut sampler = Sampler::new(model, &options, &mut memory)?;
    print(args, common, model.alphabet(), room, |out| {
        sampler.sample(out)
    })
}

fn print(
    args: &Args,
    common: &Common,
    alphabet: &Alphabet<'_>,
    room: usize,
    mut sample: impl FnMut(&mut [u8]) -> kmps_core::Result<usize>,
) -> Result<Outcome> {
    let (table, mut rows) = (Table::start(common, &["string"])?, Vec::new());
    let mut string = memory::allocate(room)?;
    let drawn = (0..args.count).try_for_each(|_| {
        let length = sample(&mut string)?;
        table.row(&mut rows).string(alphabet, &string[..length]);
        output::print_when_full(&mut rows)
    });
    output::print(&mut rows).and(drawn).map(|()| Outcome::Done)
}
