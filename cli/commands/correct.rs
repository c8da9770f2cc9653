//! `kmps correct`.

use std::io::{Read, Seek, Write};
use std::path::PathBuf;

use kmps_core::Model;
use kmps_core::correct::{Correction, Corrector, Options};
use kmps_core::model::{Alphabet, Spelling};
use tempfile::SpooledTempFile;

use crate::args::Common;
use crate::args::InputArgs;
use crate::args::{ModelArgs, NoiseArgs};
use crate::batch::{self, Queue};
use crate::output::{self, Table};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::input::Records;
use kmps_host::memory::{Store, retry_with_more};

/// Memory beyond the least, for a longer window: this much a state, between these limits.
const SPARE_A_STATE: usize = 4096;
const SPARE: (usize, usize) = (1 << 20, 32 << 20);
/// A long record moves in parts of this many symbols.
const PART: usize = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// The model of the originals, in any supported format
    model: PathBuf,
    #[command(flatten)]
    noise: NoiseArgs,
    /// Drop paths whose log trails the best by more than B, such as 12: faster, but not exact
    #[arg(long, value_name = "B")]
    beam: Option<f64>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    load: ModelArgs,
}

/// Finished rows, or one long record.
#[derive(Default)]
struct Answers {
    rows: Vec<u8>,
    long: Option<LongAnswer>,
}

/// It waits its turn in a temporary file, since a late symbol can still void it.
struct LongAnswer {
    name: Vec<u8>,
    codes: SpooledTempFile,
    log_probability: f64,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let model = args.load.reader().load_model(&args.model, &store)?;
    let alphabet = model.alphabet();
    let mut matrix = Vec::new();
    let mut options = args.noise.options(alphabet, 0.0, &mut matrix)?;
    options.beam = args.beam.unwrap_or(0.0);
    // Bad rates and too little memory are reported before any output.
    Corrector::new(&model, &options, &mut arena(&model, &options, common)?)?;

    let records = args.input.open(Some(alphabet))?;
    let table = Table::start(common, &["record", "string", "logp"])?;
    let mut stream = |head: &[u8], records: &mut Records<'_>, answers: &mut Answers| {
        let mut memory = arena(&model, &options, common)?;
        let mut corrector = Corrector::new(&model, &options, &mut memory)?;
        answers.long = Some(correct_long(&mut corrector, head, records)?);
        Ok(())
    };
    let worker = |queue: &Queue<'_, '_, Answers>| {
        let (mut memory, mut original) = (arena(&model, &options, common)?, Vec::new());
        let mut corrector = Corrector::new(&model, &options, &mut memory)?;
        queue.run(|name, observed, answers| {
            let found = correct(&mut corrector, observed, true, &mut original)?;
            let mut row = table.row(&mut answers.rows);
            row.text(name)
                .string(alphabet, &original)
                .real(found.log_probability);
            Ok(())
        });
        Ok(())
    };
    batch::gather(records, common, Some(&mut stream), worker, |mut answers| {
        output::print(&mut answers.rows)?;
        answers
            .long
            .map_or(Ok(()), |long| long.print(table, common.json, alphabet))
    })?;
    Ok(if options.beam > 0.0 {
        Outcome::Inexact
    } else {
        Outcome::Done
    })
}

fn arena(model: &Model<'_>, options: &Options<'_>, common: &Common) -> Result<Vec<u8>> {
    let least = Corrector::size(model, options);
    let spare = model
        .states()
        .saturating_mul(SPARE_A_STATE)
        .clamp(SPARE.0, SPARE.1);
    let usual = least.saturating_add(spare);
    common.arena(common.memory.map_or(usual, |cap| cap.clamp(least, usual)))
}

/// Leaves exactly the corrected codes in `original`.
fn correct(
    corrector: &mut Corrector<'_>,
    observed: &[u8],
    ends: bool,
    original: &mut Vec<u8>,
) -> Result<Correction> {
    // Room for some deletions, so that the search seldom runs twice.
    let first = observed.len() + observed.len() / 4 + 64;
    let found = retry_with_more(first, usize::MAX, |length| {
        original.resize(length, 0);
        Ok(match ends {
            true => corrector.finish(observed, original),
            false => corrector.feed(observed, original),
        })
    })??;
    original.truncate(found.length);
    Ok(found)
}

fn spool_failure(error: std::io::Error) -> Failure {
    Failure::from(error).at("the temporary file of a long record")
}

fn correct_long(
    corrector: &mut Corrector<'_>,
    head: &[u8],
    records: &mut Records<'_>,
) -> Result<LongAnswer> {
    let (mut observed, mut original) = (head.to_vec(), Vec::new());
    let mut codes = SpooledTempFile::new(4 * PART);
    loop {
        // Doubling keeps the time linear while nothing can be settled.
        let want = PART.max(2 * observed.len());
        let ends = records.append(&mut observed, want)?;
        let found = correct(corrector, &observed, ends, &mut original)?;
        observed.drain(..found.consumed);
        codes.write_all(&original).map_err(spool_failure)?;
        if ends {
            // Left at its end, the file gives the empty string.
            if found.log_probability.is_finite() {
                codes.rewind().map_err(spool_failure)?;
            }
            let (name, log_probability) = (records.name().to_vec(), found.log_probability);
            return Ok(LongAnswer {
                name,
                codes,
                log_probability,
            });
        }
    }
}

impl LongAnswer {
    /// Prints the codes from the file's position on, as one row.
    fn print(mut self, table: Table, json: bool, alphabet: &Alphabet<'_>) -> Result<()> {
        let row = |codes: &[u8]| {
            let mut text = Vec::new();
            table
                .row(&mut text)
                .text(&self.name)
                .string(alphabet, codes)
                .real(self.log_probability);
            text
        };
        let (mut opening, empty) = (Vec::new(), row(&[]));
        table.row(&mut opening).text(&self.name).text("");
        // The bytes of a row before its string and after it. In JSON, a quote is among the latter.
        let before = opening.len() - usize::from(json);
        let after = empty.len() - before;
        let mut out = empty[..before].to_vec();
        let (mut codes, mut is_first) = (Vec::new(), true);
        loop {
            codes.clear();
            let mut part = Read::take(&mut self.codes, PART as u64);
            if part.read_to_end(&mut codes).map_err(spool_failure)? == 0 {
                break;
            }
            if !std::mem::take(&mut is_first) && alphabet.spelling() == Spelling::Tokens {
                out.push(b' ');
            }
            let text = row(&codes);
            out.extend(&text[before..text.len() - after]);
            output::print(&mut out)?;
        }
        out.extend(&empty[before..]);
        output::print(&mut out)
    }
}
