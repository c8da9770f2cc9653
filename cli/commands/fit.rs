//! `kmps fit`: new rates for patterns, from reads; or new weights for a model.

use std::path::PathBuf;

use kmps_host::failure::{Failure, Result};
use kmps_host::input::{Phred, Record};
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;
use kmps_host::output_file::write_file;
use kmps_host::patterns::{FitOptions, Patterns, Training, is_only_patterns, write_fitted};

use super::fit_model;
use crate::args::{
    CallArgs, Common, InputArgs, ModelArgs, PatternArgs, QualityArgs, ThresholdArgs,
};
use crate::report::{Outcome, say};

/// With 12 barcodes that is some 800 reads each, and more hardly move a rate.
const USUAL_READS: usize = 10_000;

#[derive(clap::Args)]
pub struct Args {
    /// Sequence patterns, in FASTA or from an earlier fit; or a model
    #[arg(value_name = "PATTERNS|MODEL")]
    source: PathBuf,
    #[command(flatten)]
    input: InputArgs,
    /// Write here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    load: ModelArgs,
    #[command(flatten)]
    patterns: ForPatterns,
    #[command(flatten)]
    model: fit_model::Args,
}

#[derive(clap::Args)]
#[command(next_help_heading = "For patterns")]
struct ForPatterns {
    /// Learn from the sites that find reports on either strand, and not from the ends of reads
    #[arg(long, conflicts_with_all = ["window", "ends"])]
    anywhere: bool,
    /// Learn from this many reads at most, the first ones [default: 10000]
    #[arg(long, value_name = "N")]
    max_reads: Option<usize>,
    #[command(flatten)]
    call: CallArgs,
    #[command(flatten)]
    threshold: ThresholdArgs,
    #[command(flatten)]
    compile: PatternArgs,
    #[command(flatten)]
    qualities: QualityArgs,
}

impl ForPatterns {
    fn is_given(&self) -> bool {
        self.anywhere
            || self.max_reads.is_some()
            || self.call.is_given()
            || self.threshold.is_given()
            || self.compile.is_given()
            || self.qualities.qualities
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (store, file) = (Store::default(), ModelFile::read(&args.source)?);
    let reader = args.load.reader();
    let misplaced = |cause| Err(Failure::usage(cause).at(args.source.display()));
    if is_only_patterns(&file, &reader) {
        return match args.model.is_given() {
            true => misplaced("holds patterns, so the options for a model do not apply"),
            false => fit_patterns(args, &file, &store),
        };
    }
    if args.patterns.is_given() {
        return misplaced("is not a file of sequences, so the options for patterns do not apply");
    }
    let model = reader.load_file(&file, &store)?.into_model(&args.source)?;
    let output = args.output.as_deref();
    fit_model::run(model, &args.model, &args.input, output, common)
}

fn fit_patterns(args: &Args, file: &ModelFile, store: &Store) -> Result<Outcome> {
    let ForPatterns {
        anywhere,
        max_reads,
        call,
        threshold,
        compile,
        qualities,
    } = &args.patterns;
    if compile.partial.is_some() {
        return Err(Failure::usage(
            "rates are learned from whole matches, so --partial does not apply",
        ));
    } else if threshold.is_given() && !anywhere {
        return Err(Failure::usage(
            "--false-rate and --bits apply only with --anywhere",
        ));
    }
    let patterns = Patterns::read(file, compile.errors, &args.load.reader(), store)?;
    let (options, window) = match anywhere {
        true => (
            FitOptions::Anywhere(threshold.options(), call.options().confidence),
            None,
        ),
        false => (
            FitOptions::Ends(call.options()),
            Some(call.options().window),
        ),
    };

    let mut records = args.input.open(patterns.alphabet(store)?.as_ref())?;
    records.keep_details();
    let (mut training, mut record, mut phred) = (
        Training::default(),
        Record::default(),
        Phred::new(qualities.phred),
    );
    while training.count() < max_reads.unwrap_or(USUAL_READS) && records.read_record(&mut record)? {
        let mut scores = Vec::new();
        if qualities.qualities {
            phred.decode_record(&records, record.codes.len(), &mut scores)?;
        }
        training.add(
            &record.codes,
            qualities.qualities.then_some(&scores),
            window,
        );
    }
    let fitted = patterns.fit(&training, compile.frequencies(), &options)?;
    write_file(args.output.as_deref(), |out| {
        write_fitted(&fitted.sequences, out)
    })?;
    say(format_args!(
        "learned from {} confident matches in {} reads",
        fitted.matches,
        training.count()
    ));
    Ok(Outcome::Done)
}
