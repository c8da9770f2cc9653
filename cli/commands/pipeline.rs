//! What `convert` and `combine` share: loading models, reshaping one, and writing it.

use std::path::{Path, PathBuf};

use kmps_core::{Model, combine};

use crate::args::Common;
use crate::args::ModelArgs;
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::formats::{self, OutputFormat};
use kmps_host::memory::Store;
use kmps_host::model_file::ModelFile;

/// The help for `--normalize`, which does more here than where a model is only read.
pub const NORMALIZE_HELP: &str = "Make the strings' probabilities sum to 1, keeping their ratios. \
    If some weights sum to more than 1, each state's are first scaled to sum to 1";

/// How to write the model that a command makes.
#[derive(clap::Args)]
pub struct WriteArgs {
    /// Write here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format to write
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        default_value_t,
        value_name = "FORMAT"
    )]
    to: OutputFormat,
    /// Merge the states of a deterministic model that have the same strings
    #[arg(long, alias = "minimise")]
    minimize: bool,
}

pub struct ModelPipeline<'s> {
    pub load: &'s ModelArgs,
    pub common: &'s Common,
    pub store: &'s Store,
}

impl<'s> ModelPipeline<'s> {
    /// Runs a construction whose size query gave `sufficient`.
    pub fn build<T>(
        &self,
        sufficient: usize,
        construct: impl Fn(&'s mut [u8]) -> kmps_core::Result<T>,
    ) -> Result<kmps_core::Result<T>> {
        self.common
            .allowance()
            .in_growing_arena(sufficient, |size| Ok(construct(self.store.keep(size)?)))
    }

    /// With `--normalize`, the model's weights are scaled state by state only if it cannot be read
    /// as it is, or if `scale_rows`: that changes the ratios between strings.
    pub fn load(&self, path: &Path, scale_rows: bool) -> Result<Model<'s>> {
        if !self.load.normalize && !scale_rows {
            return self.load.reader().load_model(path, self.store);
        }
        let file = ModelFile::read(path)?;
        let parse = |normalize| {
            let mut load = self.load.reader();
            load.normalize = normalize;
            load.parse(&file, self.store)
        };
        let machine = if scale_rows {
            parse(true)
        } else {
            parse(false).or_else(|_| parse(true))
        };
        self.normalized(machine?.into_model(path)?)
            .map_err(|failure| failure.at(&file.name))
    }

    /// The model, after weight pushing if `--normalize` asks for it.
    pub fn normalized(&self, model: Model<'s>) -> Result<Model<'s>> {
        if !self.load.normalize || sums_to_one(&model) {
            return Ok(model);
        }
        Ok(self.build(combine::normalize_size(&model), |memory| {
            combine::normalize(&model, memory)
        })??)
    }

    /// Minimises the model if that is asked for, and writes it. `name` says what it is.
    pub fn write(&self, mut model: Model<'s>, args: &WriteArgs, name: &str) -> Result<Outcome> {
        if args.minimize {
            let minimal = self.build(combine::minimize_size(&model), |memory| {
                combine::minimize(&model, memory)
            })?;
            model = minimal.map_err(|error| Failure::from(error).at(name))?;
        }
        formats::save(&model, args.to, args.output.as_deref())?;
        Ok(Outcome::Done)
    }
}

/// Whether pushing would only add rounding noise to the weights.
fn sums_to_one(model: &Model<'_>) -> bool {
    let is_one = |sum: f64| (sum - 1.0).abs() < 1e-14;
    let leaving =
        |state| model.arcs(state).map(|arc| arc.weight).sum::<f64>() + model.final_weight(state);
    !model.loses_mass()
        && is_one(
            (0..model.states())
                .map(|state| model.initial_weight(state))
                .sum(),
        )
        && (0..model.states()).map(leaving).all(is_one)
}
