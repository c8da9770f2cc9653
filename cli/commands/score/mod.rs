//! `kmps score`.

mod grammar;
mod posterior;

use std::io::Write;
use std::path::PathBuf;

use kmps_core::Model;
use kmps_core::model::pfa::Escaped;
use kmps_core::score::{self, Perplexity, Scorer};

use crate::args::Common;
use crate::args::InputArgs;
use crate::args::ModelArgs;
use crate::batch::{self, Queue, Rows};
use crate::output::{self, Table};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::Machine;
use kmps_host::input::Records;
use kmps_host::jobs::{self, Extent};
use kmps_host::memory::Store;

#[derive(clap::Args)]
pub struct Args {
    /// The model or grammar, in any supported format
    pub model: PathBuf,
    /// The probability that a string starts with the record
    #[arg(long, group = "question")]
    pub prefix: bool,
    /// The probability that a string ends with the record
    #[arg(long, group = "question")]
    pub suffix: bool,
    /// The probability that a string has the record in it at least once
    #[arg(long, group = "question")]
    pub infix: bool,
    /// The best single path and its states; for a grammar, the best parse
    #[arg(long, group = "question")]
    pub viterbi: bool,
    /// The usual probability, by the backward algorithm
    #[arg(long, group = "question")]
    pub backward: bool,
    /// The probability of each state after each number of symbols
    #[arg(long, group = "question")]
    pub posterior: bool,
    /// With --posterior, leave out the rows with less probability than this
    #[arg(long, value_name = "P", value_parser = crate::args::probability, requires = "posterior")]
    pub min_posterior: Option<f64>,
    /// Summarise how well the model predicts all the records
    #[arg(long, group = "question")]
    pub perplexity: bool,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub load: ModelArgs,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let model = &match args.load.reader().load(&args.model, &store)? {
        Machine::Grammar(grammar) => return grammar::run(&grammar, args, common),
        machine => machine.into_model(&args.model)?,
    };
    let records = args.input.open(Some(model.alphabet()))?;
    if args.posterior {
        return posterior::run(model, records, args.min_posterior.unwrap_or(0.0), common);
    }
    if args.viterbi || args.infix || args.backward {
        return whole_records(args, common, model, records);
    }
    if args.perplexity {
        let mut totals = Perplexity::default();
        let keep = |_: &[u8], logp, length, scores: &mut Vec<_>| scores.push((logp, length));
        forward(args, common, model, records, keep, |scores| {
            scores
                .into_iter()
                .for_each(|(logp, length)| totals.add(logp, length));
            Ok(())
        })?;
        return print_perplexity(&totals, common);
    }
    let table = Table::start(common, &["record", "logp"])?;
    let row = |name: &[u8], logp, _, out: &mut Vec<u8>| {
        table.row(out).text(name).real(logp);
    };
    forward(args, common, model, records, row, |mut rows| {
        output::print(&mut rows)
    })?;
    Ok(Outcome::Done)
}

fn scorer<'a>(
    args: &Args,
    common: &Common,
    model: &'a Model<'a>,
    memory: &'a mut Vec<u8>,
) -> Result<Scorer<'a>> {
    let extent = match args {
        Args { prefix: true, .. } => Extent::Prefix,
        Args { suffix: true, .. } => Extent::Suffix,
        _ => Extent::Whole,
    };
    let made = jobs::scorer(model, extent, common.allowance(), memory)?;
    made.map_err(|error| Failure::from(error).at(args.model.display()))
}

/// Scores by the forward algorithm, which never needs a record whole. `note` gets each record's
/// name, score and length.
fn forward<R: Default + Send>(
    args: &Args,
    common: &Common,
    model: &Model<'_>,
    records: Records<'_>,
    note: impl Fn(&[u8], f64, u64, &mut R) + Sync,
    deliver: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let mut memory = Vec::new();
    let mut long = scorer(args, common, model, &mut memory)?;
    let mut stream = |head: &[u8], records: &mut Records<'_>, answers: &mut R| {
        long.reset();
        long.feed(head);
        let mut length = head.len() as u64;
        while let Some(chunk) = records.next_chunk()? {
            long.feed(chunk);
            length += chunk.len() as u64;
        }
        note(records.name(), long.log_probability(), length, answers);
        Ok(())
    };
    let worker = |queue: &Queue<'_, '_, R>| {
        let mut memory = Vec::new();
        let mut scorer = scorer(args, common, model, &mut memory)?;
        queue.run(|name, codes, answers| {
            note(name, scorer.score(codes), codes.len() as u64, answers);
            Ok(())
        });
        Ok(())
    };
    batch::gather(records, common, Some(&mut stream), worker, deliver)
}

fn whole_records(
    args: &Args,
    common: &Common,
    model: &Model<'_>,
    records: Records<'_>,
) -> Result<Outcome> {
    let columns: &[&str] = &["record", "logp", "states"];
    let table = Table::start(common, &columns[..2 + usize::from(args.viterbi)])?;
    batch::print_rows(records, common, None, |queue| {
        let (mut scratch, mut path) = (Vec::new(), Vec::new());
        queue.run(|name, codes, rows: &mut Rows| {
            let size = match args {
                Args { viterbi: true, .. } => score::viterbi_size(model, codes.len()),
                Args { infix: true, .. } => score::infix_size(model, codes.len()),
                _ => score::backward_size(model),
            };
            if scratch.len() < size {
                scratch = common.arena(size)?;
            }
            if args.viterbi {
                path.resize(codes.len() + 1, 0);
                let logp = score::viterbi(model, codes, &mut scratch, &mut path)?;
                let states = state_names(model, if logp.is_finite() { &path } else { &[] })?;
                table.row(&mut rows.text).text(name).real(logp).text(states);
            } else {
                let logp = match args.infix {
                    true => score::infix(model, codes, &mut scratch)?,
                    false => score::backward(model, codes, &mut scratch, &mut [])?,
                };
                table.row(&mut rows.text).text(name).real(logp);
            }
            Ok(())
        });
        Ok(())
    })
}

/// The states as `.pfa` words, between spaces.
fn state_names(model: &Model<'_>, path: &[u32]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    for &state in path {
        match model.state_name(state as usize) {
            Some(name) => write!(text, "{} ", Escaped(name))?,
            None => write!(text, "{state} ")?,
        }
    }
    text.pop();
    Ok(text)
}

pub fn print_perplexity(totals: &Perplexity, common: &Common) -> Result<Outcome> {
    if totals.strings == 0 {
        return Err(Failure::data(
            "the input has no records, so it has no perplexity",
        ));
    }
    let (table, mut out) = (Table::start(common, &["name", "value"])?, Vec::new());
    for (name, count) in [
        ("records", totals.strings),
        ("symbols", totals.symbols),
        ("impossible", totals.impossible),
    ] {
        table.row(&mut out).text(name).integer(count);
    }
    for (name, value) in [
        ("logp", totals.log_probability),
        ("bits_per_record", totals.bits_per_string()),
        ("bits_per_symbol", totals.bits_per_symbol()),
        ("perplexity", totals.per_symbol()),
        ("perplexity_with_ends", totals.per_symbol_with_ends()),
    ] {
        table.row(&mut out).text(name).real(value);
    }
    output::print(&mut out)?;
    Ok(Outcome::Done)
}
