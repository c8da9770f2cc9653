//! `kmps translate`.

use std::path::PathBuf;

use kmps_core::consensus::Ranking;
use kmps_core::transducer::{Options, Transducer};

use crate::args::InputArgs;
use crate::args::{self, Common};
use crate::batch::{self, Rows};
use crate::output::Table;
use crate::report::Outcome;
use kmps_host::failure::Result;
use kmps_host::formats::Machine;
use kmps_host::formats::ModelReader;
use kmps_host::jobs::{self, Translator};
use kmps_host::memory::Store;

#[derive(clap::Args)]
pub struct Args {
    /// .pfa text with a line `output alphabet ...`, and each arc's output after its probability
    transducer: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    /// Give the N best translations [default: 1, or all that reach -p]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    top: Option<u32>,
    /// Give only translations at least this probable, given the input
    #[arg(short = 'p', long, value_name = "P", value_parser = args::probability)]
    threshold: Option<f64>,
    /// Scale the initial weights, and those of each state, to sum to 1
    #[arg(long)]
    normalize: bool,
}

fn load<'s>(args: &Args, store: &'s Store) -> Result<Transducer<'s>> {
    let file = match ModelReader::default().load(&args.transducer, store)? {
        Machine::Transducer(file) => file,
        other => return Err(other.misfit(&args.transducer, "a transducer")),
    };
    jobs::parse_transducer(&file, args.normalize, store)
}

/// A record with no translation still has a row.
fn add_rows(
    table: &Table,
    machine: &Transducer<'_>,
    name: &[u8],
    ranking: Ranking<'_>,
    rows: &mut Rows,
) {
    let proof = ranking.proof();
    rows.outcome = rows.outcome.max(proof.into());
    if ranking.is_empty() {
        table
            .row(&mut rows.text)
            .text(name)
            .text("")
            .real(f64::NEG_INFINITY)
            .proof(proof);
    }
    for found in ranking.iter() {
        let mut row = table.row(&mut rows.text);
        row.text(name)
            .string(machine.output_alphabet(), found.string);
        row.real(found.log_probability).proof(found.proof);
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let machine = load(args, &store)?;
    let mut options = Options::default();
    (options.top, options.threshold) = (
        args.top.unwrap_or(0) as usize,
        args.threshold.unwrap_or(0.0),
    );
    options.budget = common.budget();
    let records = args.input.open(Some(machine.input_alphabet()))?;
    let table = Table::start(common, &["record", "string", "logp", "status"])?;

    batch::print_rows(records, common, None, |queue| {
        let mut translator = Translator::new(common.allowance())?;
        queue.run(|name, codes, rows| {
            translator.translate(&machine, codes, &options, |ranking| {
                add_rows(&table, &machine, name, ranking, rows)
            })
        });
        Ok(())
    })
}
