//! `kmps convert`.

use std::path::PathBuf;

use kmps_core::combine;

use super::pipeline::{ModelPipeline, NORMALIZE_HELP, WriteArgs};
use crate::args::Common;
use crate::args::ModelArgs;
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::memory::Store;

#[derive(clap::Args)]
#[command(mut_arg("normalize", |arg| arg.help(NORMALIZE_HELP)))]
pub struct Args {
    /// The model, in any format
    model: PathBuf,
    #[command(flatten)]
    write: WriteArgs,
    /// Leave out the states that no possible string passes through
    #[arg(long)]
    trim: bool,
    /// Scale the initial weights, and each state's, to sum to 1, as for counts or rounded numbers
    #[arg(long)]
    scale_rows: bool,
    #[command(flatten)]
    load: ModelArgs,
}

pub fn run(args: &Args, common: &Common) -> Result<Outcome> {
    let (store, name) = (Store::default(), args.model.to_string_lossy());
    let shop = ModelPipeline {
        load: &args.load,
        common,
        store: &store,
    };
    let mut model = shop.load(&args.model, args.scale_rows)?;
    if args.trim {
        let trimmed = shop.build(combine::trim_size(&model), |memory| {
            combine::trim(&model, memory)
        })?;
        model = trimmed.map_err(|error| Failure::from(error).at(&name))?;
    }
    shop.write(model, &args.write, &name)
}
