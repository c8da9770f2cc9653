//! `kmps demux`: the barcode of each read.

mod files;

use std::io::{self, Write};
use std::path::PathBuf;

use kmps_core::find::{Call, Demultiplexer, PatternSet, Verdict};
use kmps_core::model::Spelling;
use kmps_host::failure::{Failure, Result};
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;
use kmps_host::output_file::write_file;

use crate::args::{CallArgs, Common, InputArgs, ModelArgs, PatternArgs, QualityArgs};
use crate::batch::{self, Source};
use crate::output::{self, Table};
use crate::report::Outcome;
use files::{Files, Parcel};

const COLUMNS: &[&str] = &["record", "pattern", "bits", "confidence", "status"];
const UNCALLED: [Verdict; 4] = [
    Verdict::NoBarcode,
    Verdict::Ambiguous,
    Verdict::Unlisted,
    Verdict::Conflict,
];

#[derive(clap::Args)]
pub struct Args {
    /// The barcodes with their flanks, as at a read's start: FASTA, the output of fit, or an image
    patterns: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    call: CallArgs,
    /// Write each barcode's reads to NAME.fastq in this folder, and the rest to unclassified.fastq
    #[arg(short, long, value_name = "FOLDER", visible_alias = "output-dir")]
    output: Option<PathBuf>,
    /// In those files, cut off a called pattern and all that is outside it
    #[arg(long, requires = "output")]
    trim: bool,
    /// Write the counts here, and not to standard error
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
    /// For a model whose matches have no longest: the longest that counts
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    #[command(flatten)]
    compile: PatternArgs,
    #[command(flatten)]
    qualities: QualityArgs,
    #[command(flatten)]
    load: ModelArgs,
}

/// What comes of one batch.
#[derive(Default)]
struct Answers {
    rows: Vec<u8>,
    calls: Vec<Call>,
    parcel: Parcel,
}

/// The reads of each barcode, and then of each reason for none.
struct Summary(Vec<u64>);

impl Summary {
    fn add(&mut self, call: &Call) {
        let reason = UNCALLED.iter().position(|&verdict| verdict == call.verdict);
        let place = reason.map_or(call.pattern, |reason| {
            self.0.len() - UNCALLED.len() + reason
        });
        self.0[place] += 1;
    }

    fn write(&self, set: &PatternSet<'_>, out: &mut dyn Write) -> io::Result<()> {
        let called = (0..set.count()).map(|pattern| (set.name(pattern), Verdict::Called));
        let total = self.0.iter().sum::<u64>().max(1);
        writeln!(out, "pattern\tstatus\treads\tpercent")?;
        for ((name, verdict), count) in called
            .chain(UNCALLED.map(|verdict| (&b"-"[..], verdict)))
            .zip(&self.0)
        {
            let (name, percent) = (
                String::from_utf8_lossy(name),
                100.0 * *count as f64 / total as f64,
            );
            writeln!(out, "{name}\t{}\t{count}\t{percent:.1}", verdict.name())?;
        }
        Ok(())
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (store, file) = (Store::default(), ModelFile::read(&args.patterns)?);
    let (patterns, set) =
        (args.compile).load(&file, &args.load.reader(), (false, args.max_length), &store)?;
    let demultiplexer = Demultiplexer::new(&set, &args.call.options())?;
    let alphabet = patterns.alphabet(&store)?;
    if args.output.is_some()
        && alphabet.is_some_and(|alphabet| alphabet.spelling() != Spelling::Bytes)
    {
        return Err(Failure::usage(
            "files of reads need symbols that are single letters",
        ));
    }
    let source = Source::of_reads(args.input.open(alphabet.as_ref())?, &args.qualities);
    let mut files = (args.output.as_deref())
        .map(|folder| Files::new(folder, &set, &args.input.inputs))
        .transpose()?;
    let table = Table::start(common, COLUMNS)?;
    let mut summary = Summary(vec![0; set.count() + UNCALLED.len()]);

    let worker = |queue: &batch::Queue<'_, '_, Answers>| {
        let mut scratch = common.roomy_arena(
            demultiplexer.scratch_size(),
            demultiplexer.recommended_size(),
        )?;
        queue.run_together(|all, reads, answers| {
            demultiplexer.call(all, &mut scratch, |_, call| answers.calls.push(call))?;
            for (read, call) in reads.iter().zip(&answers.calls) {
                let mut row = table.row(&mut answers.rows);
                match call.barcode() {
                    Some(pattern) => row.text(read.name).text(set.name(pattern)),
                    None => row.text(read.name).missing(),
                };
                row.fixed(call.bits.into(), 2)
                    .fixed(call.confidence.into(), 4)
                    .text(call.verdict.name());
                if args.output.is_some() {
                    let kept = if args.trim {
                        demultiplexer.trim(read.alone(), call, &mut scratch)?
                    } else {
                        0..read.codes.len()
                    };
                    answers.parcel.add(read, call.barcode(), kept);
                }
            }
            Ok(())
        });
        Ok(())
    };
    batch::gather(source, common, None, worker, |mut answers: Answers| {
        answers.calls.iter().for_each(|call| summary.add(call));
        files
            .as_mut()
            .map_or(Ok(()), |files| files.write(&answers.parcel))?;
        match output::print(&mut answers.rows) {
            // The rows' reader has gone, but the files are still wanted.
            Err(Failure::Quiet) if files.is_some() || args.summary.is_some() => Ok(()),
            printed => printed,
        }
    })?;
    files.map_or(Ok(()), Files::commit)?;
    match &args.summary {
        Some(path) => write_file(Some(path), |out| summary.write(&set, out))?,
        None => summary.write(&set, &mut io::stderr().lock())?,
    }
    Ok(Outcome::Done)
}
