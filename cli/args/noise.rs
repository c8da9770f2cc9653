//! The options that describe the noise between an original and a record.

use std::path::PathBuf;

use clap::Args;
use kmps_core::correct::{Options, parse_confusion};
use kmps_core::model::Alphabet;
use kmps_host::failure::Result;
use kmps_host::jobs::DEFAULT_ERROR_RATE;
use kmps_host::model_file::ModelFile;

/// How a record came to differ from its original.
#[derive(Args, Clone, Debug, Default, PartialEq)]
pub struct NoiseArgs {
    /// The probability that a symbol was changed into another [default: 0.05]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    error_rate: Option<f64>,
    /// Instead, a table: a line of observed symbols, then each original symbol and its numbers
    #[arg(long, value_name = "FILE", conflicts_with = "error_rate")]
    confusion: Option<PathBuf>,
    /// The probability of an insertion at each place, and of each symbol's deletion [default: 0, or
    /// 0.01 with a --metric that has them]
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    indel_rate: Option<f64>,
    /// The probability of an insertion alone [default: --indel-rate]
    #[arg(long, value_name = "E")]
    insertion_rate: Option<f64>,
    /// The probability of a deletion alone [default: --indel-rate]
    #[arg(long, value_name = "E")]
    deletion_rate: Option<f64>,
}

impl NoiseArgs {
    /// Whether the options say how symbols are changed into others.
    pub fn has_substitutions(&self) -> bool {
        self.error_rate.is_some() || self.confusion.is_some()
    }

    /// The noise, with any confusion table read into `matrix`. `indel_rate` is the default.
    pub fn options<'c>(
        &self,
        alphabet: &Alphabet<'_>,
        indel_rate: f64,
        matrix: &'c mut Vec<f64>,
    ) -> Result<Options<'c>> {
        let mut options = Options::default();
        if let Some(path) = &self.confusion {
            let file = ModelFile::read(path)?;
            matrix.resize(alphabet.count().pow(2), 0.0);
            parse_confusion(file.bytes(), alphabet, matrix).map_err(|error| file.explain(error))?;
            options.confusion = Some(matrix);
        } else {
            options.error_rate = self.error_rate.unwrap_or(DEFAULT_ERROR_RATE);
        }
        let indel_rate = self.indel_rate.unwrap_or(indel_rate);
        options.insertion_rate = self.insertion_rate.unwrap_or(indel_rate);
        options.deletion_rate = self.deletion_rate.unwrap_or(indel_rate);
        Ok(options)
    }
}
