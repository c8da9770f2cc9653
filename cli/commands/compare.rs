//! `kmps compare`.

use std::path::PathBuf;

use kmps_core::Model;
use kmps_core::compare::{self, Comparison, Equivalence, Measure, Options};

use crate::args::Common;
use crate::args::InputArgs;
use crate::args::ModelArgs;
use crate::output::{Table, print};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::input::InputFormat;
use kmps_host::memory::{Store, allocate};

#[derive(clap::Args)]
pub struct Args {
    /// A model
    #[arg(value_name = "A")]
    first: PathBuf,
    /// Another model; with --sample, a file of sequences, or `-` for standard input
    #[arg(value_name = "B")]
    second: PathBuf,
    /// Compare the strings in B, by their frequencies, with the model A
    #[arg(long)]
    sample: bool,
    /// The format of the sample
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        default_value_t,
        value_name = "FORMAT",
        requires = "sample"
    )]
    input_format: InputFormat,
    /// Only decide whether the models are equivalent, which needs no product of them
    #[arg(long, conflicts_with = "sample")]
    equivalence: bool,
    /// How far apart two log probabilities may be, for each symbol, and still be equal [default: 1e-9]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// The most strings to draw for estimates [default: 10000]
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u32).range(8..))]
    draws: Option<u32>,
    /// The seed for estimates
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    load: ModelArgs,
}

fn tolerance(text: &str) -> std::result::Result<f64, String> {
    crate::args::probability(text)
        .map_err(|_| "expected a number above 0 and at most 1, such as 1e-6".into())
}

/// Prints the rows. A value that is not exact has a name that says what it is.
fn report(
    found: &Comparison<'_>,
    model: &Model<'_>,
    is_sample: bool,
    common: &Common,
) -> Result<Outcome> {
    let (table, mut rows) = (Table::start(common, &["name", "value"])?, Vec::new());
    let mut outcome = Outcome::Done;
    match found.equivalence {
        Equivalence::Equal => drop(table.row(&mut rows).text("equivalent").flag(true)),
        Equivalence::Differ(witness) => {
            table.row(&mut rows).text("equivalent").flag(false);
            table
                .row(&mut rows)
                .text("witness")
                .string(model.alphabet(), witness);
        }
        Equivalence::Undecided if is_sample => (),
        Equivalence::Undecided => {
            table.row(&mut rows).text("equivalent").missing();
            outcome = Outcome::Inexact;
        }
    }
    for (name, measure) in [
        ("coemission", found.coemission),
        ("l2", found.l2),
        ("kl_bits", found.kl_bits),
        ("entropy_bits", found.entropy_bits),
        ("cross_entropy_bits", found.cross_entropy_bits),
        ("l1", found.l1),
        ("l1", found.l1_estimate),
        ("max", found.max),
        ("log_bits", found.log_bits),
    ] {
        let values: &[(&str, f64)] = match measure {
            Measure::Exact(value) => &[("", value)],
            Measure::Bracket { lower, upper } => &[("_lower", lower), ("_upper", upper)],
            Measure::Estimate {
                mean,
                standard_error,
            } => &[("_estimate", mean), ("_standard_error", standard_error)],
            _ => &[],
        };
        for (label, value) in values {
            table
                .row(&mut rows)
                .text([name, label].concat())
                .real(*value);
        }
    }
    print(&mut rows).map(|()| outcome)
}

impl Args {
    /// The sample's strings, end to end, and where each one ends.
    fn read_sample(&self, model: &Model<'_>) -> Result<(Vec<u8>, Vec<usize>)> {
        let input = InputArgs {
            inputs: vec![self.second.clone()],
            input_format: self.input_format,
        };
        let mut records = input.open(Some(model.alphabet()))?;
        let (mut codes, mut ends) = (Vec::new(), Vec::new());
        while records.next_record()? {
            records.append(&mut codes, usize::MAX)?;
            ends.push(codes.len());
        }
        Ok((codes, ends))
    }
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let store = Store::default();
    let first = args.load.reader().load_model(&args.first, &store)?;
    let mut options = Options::default();
    (options.tolerance, options.samples) = (
        args.tolerance.unwrap_or(0.0),
        args.draws.unwrap_or(0) as usize,
    );
    (options.budget, options.seed) = (common.budget(), args.seed);
    let report = |found: Comparison<'_>| report(&found, &first, args.sample, common);

    let reported = if args.sample {
        let (codes, ends) = args.read_sample(&first)?;
        common
            .allowance()
            .in_growing_arena(compare::sample_size(&first, ends.len()), |size| {
                Ok(
                    compare::sample(&codes, &ends, &first, &options, &mut allocate(size)?)
                        .map(report),
                )
            })
    } else if args.equivalence {
        let second = args.load.reader().load_model(&args.second, &store)?;
        common
            .allowance()
            .in_growing_arena(compare::equivalence_size(&first, &second), |size| {
                Ok(
                    compare::equivalence(&first, &second, &options, &mut allocate(size)?).map(
                        |equivalence| {
                            let mut found = Comparison::default();
                            found.equivalence = equivalence;
                            report(found)
                        },
                    ),
                )
            })
    } else {
        let second = args.load.reader().load_model(&args.second, &store)?;
        common
            .allowance()
            .in_growing_arena(compare::models_size(&first, &second), |size| {
                Ok(compare::models(&first, &second, &options, &mut allocate(size)?).map(report))
            })
    };
    let files = || format!("{}, {}", args.first.display(), args.second.display());
    reported?.map_err(|error| Failure::from(error).at(files()))?
}
