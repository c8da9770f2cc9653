//! `kmps scan`.

use crate::args::Common;
use crate::failure::{Failure, Outcome, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args, _common: &Common) -> Result<Outcome> {
    Err(Failure::usage("not built yet"))
}
