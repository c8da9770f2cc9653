//! `kmps combine`.

use std::path::PathBuf;

use clap::ArgGroup;
use kmps_core::Model;
use kmps_core::combine::{self, Dfa};

use super::pipeline::{ModelPipeline, NORMALIZE_HELP, WriteArgs};

use crate::args::ModelArgs;
use crate::args::{self, Common};
use crate::output::{Table, print};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::input::Encoder;
use kmps_host::jobs;
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Metric {
    #[default]
    Hamming,
    Levenshtein,
}

#[derive(clap::Args)]
#[command(group = ArgGroup::new("operation").required(true).args(["mixture", "product", "dfa", "near"]))]
#[command(mut_arg("normalize", |arg| arg.help(NORMALIZE_HELP)))]
pub struct Args {
    /// Two or more to mix or multiply; one to restrict
    #[arg(value_name = "MODEL", required = true)]
    models: Vec<PathBuf>,
    /// Pick one of the models at random, and run it
    #[arg(long)]
    mixture: bool,
    /// The mixture's weights, one a model, such as 3,1 [default: equal]
    #[arg(long, value_name = "W,W...", value_delimiter = ',', value_parser = weight)]
    #[arg(conflicts_with_all = ["product", "dfa", "near"])]
    weights: Vec<f64>,
    /// Give each string the product of its probabilities
    #[arg(long)]
    product: bool,
    /// Keep only the strings that this DFA accepts: .pfa text without the probabilities
    #[arg(long, visible_alias = "restrict", value_name = "FILE")]
    dfa: Option<PathBuf>,
    /// Keep only the strings within K edits of this one
    #[arg(long, value_name = "STRING", requires = "edits")]
    near: Option<String>,
    /// The most edits, for --near
    #[arg(short = 'k', long, value_name = "K", conflicts_with_all = ["mixture", "product", "dfa"])]
    edits: Option<usize>,
    /// How edits are counted, for --near
    #[arg(long, value_enum, ignore_case = true, default_value_t, conflicts_with_all = ["mixture", "product", "dfa"])]
    metric: Metric,
    /// Print the log probability of all the strings kept, and write no model
    #[arg(long, conflicts_with_all = ["mixture", "product", "output", "to", "minimize"])]
    probability: bool,
    #[command(flatten)]
    write: WriteArgs,
    #[command(flatten)]
    load: ModelArgs,
}

fn weight(text: &str) -> std::result::Result<f64, String> {
    let number = text
        .trim()
        .parse()
        .ok()
        .filter(|weight| (0.0..f64::INFINITY).contains(weight));
    let weight = number.or_else(|| args::probability(text).ok());
    weight.ok_or_else(|| "expected a number, 0 or more, such as 3, 0.25 or 1/3".into())
}

impl Args {
    fn check_counts(&self) -> Result<()> {
        let (models, weights) = (self.models.len(), self.weights.len());
        let fault = match self.mixture || self.product {
            true if models < 2 => "--mixture and --product need two models or more".into(),
            false if models > 1 => "--dfa and --near restrict one model".into(),
            _ if weights != 0 && weights != models => {
                format!("there are {models} models, and --weights gives {weights}")
            }
            _ => return Ok(()),
        };
        Err(Failure::usage(fault))
    }

    /// The files that a construction's failure is about.
    fn files(&self) -> String {
        let names = self
            .models
            .iter()
            .chain(&self.dfa)
            .map(|path| path.to_string_lossy());
        names.collect::<Vec<_>>().join(", ")
    }

    /// The DFA to restrict `model` to, if that is the operation.
    fn language<'s>(&self, shop: &ModelPipeline<'s>, model: &Model<'_>) -> Result<Option<Dfa<'s>>> {
        if let Some(path) = &self.dfa {
            return jobs::parse_dfa(&ModelFile::read(path)?, shop.store).map(Some);
        }
        let (Some(text), Some(edits)) = (&self.near, self.edits) else {
            return Ok(None);
        };
        let (alphabet, mut word) = (model.alphabet(), Vec::new());
        Encoder::new(alphabet).encode(text.as_bytes(), &mut word);
        let built = match self.metric {
            Metric::Hamming => shop.build(Dfa::hamming_size(alphabet, &word, edits), |memory| {
                Dfa::hamming(alphabet, &word, edits, memory)
            }),
            Metric::Levenshtein => shop
                .build(Dfa::levenshtein_size(alphabet, &word, edits), |memory| {
                    Dfa::levenshtein(alphabet, &word, edits, memory)
                }),
        };
        Ok(Some(built??))
    }
}

fn mixture<'s>(
    shop: &ModelPipeline<'s>,
    models: &[Model<'_>],
    weights: &[f64],
) -> Result<kmps_core::Result<Model<'s>>> {
    let parts = || {
        models
            .iter()
            .copied()
            .zip(weights.iter().copied().chain(std::iter::repeat(1.0)))
    };
    shop.build(combine::mixture_size(parts()), |memory| {
        combine::mixture(parts(), memory)
    })
}

fn product<'s>(
    shop: &ModelPipeline<'s>,
    models: &[Model<'s>],
) -> Result<kmps_core::Result<Model<'s>>> {
    models[1..]
        .iter()
        .try_fold(Ok(models[0]), |so_far, right| match so_far {
            Ok(left) => shop.build(combine::product_size(&left, right), |memory| {
                combine::product(&left, right, memory)
            }),
            failed => Ok(failed),
        })
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    args.check_counts()?;
    let store = Store::default();
    let shop = ModelPipeline {
        load: &args.load,
        common,
        store: &store,
    };
    let models: Vec<Model<'_>> = args
        .models
        .iter()
        .map(|path| shop.load(path, false))
        .collect::<Result<_>>()?;
    let (first, blame) = (&models[0], |error| Failure::from(error).at(args.files()));

    let made = match args.language(&shop, first)? {
        Some(dfa) if args.probability => {
            let size = combine::language_probability_size(first, &dfa);
            let logp = shop.build(size, |scratch| {
                combine::language_probability(first, &dfa, scratch)
            })?;
            let (logp, mut row) = (logp.map_err(blame)?, Vec::new());
            Table::start(common, &["logp"])?.row(&mut row).real(logp);
            return print(&mut row).map(|()| Outcome::Done);
        }
        Some(dfa) => shop.build(combine::restrict_size(first, &dfa), |memory| {
            combine::restrict(first, &dfa, memory)
        })?,
        None if args.mixture => mixture(&shop, &models, &args.weights)?,
        None => product(&shop, &models)?,
    };
    shop.write(
        shop.normalized(made.map_err(blame)?)?,
        &args.write,
        "the result",
    )
}
