//! The options that say how to read a model.

use std::path::PathBuf;

use clap::Args;
use kmps_host::formats::{Format, ModelReader, SymbolKind};
use kmps_host::motifs::{Hint, MotifChoice};

/// How to read the files of machines.
#[derive(Args, Clone, Debug, Default)]
pub struct ModelArgs {
    /// The format of the model, if its content should not decide
    #[arg(long, value_enum, ignore_case = true)]
    pub format: Option<Format>,

    /// Scale the initial weights, and those of each state, to sum to 1
    #[arg(long)]
    pub normalize: bool,

    /// Whether the symbols of an OpenFst, ARPA, HMM or PAutomaC model are characters or tokens
    #[arg(long, value_enum, ignore_case = true, value_name = "KIND")]
    pub spelling: Option<SymbolKind>,

    /// OpenFst: the symbol table [default: MODEL.syms, if it exists]
    #[arg(long, visible_alias = "symbols", value_name = "FILE")]
    pub isymbols: Option<PathBuf>,

    /// OpenFst: a fourth column is a weight (with =false, an output label)
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    pub acceptor: Option<bool>,

    /// Motifs: the motif to use, by id, name or place in the file; scan takes several
    #[arg(long, value_name = "ID")]
    pub motif: Vec<String>,

    /// Motifs: add this to every count [default: 0.25, or 0 for log-odds]
    #[arg(long, value_name = "COUNT", value_parser = pseudocount, allow_negative_numbers = true)]
    pub pseudocount: Option<f64>,

    /// Motifs: how to read a table that can be read in two ways
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        value_delimiter = ',',
        value_name = "WORDS"
    )]
    pub matrix: Vec<Hint>,
}

impl ModelArgs {
    pub fn reader(&self) -> ModelReader {
        ModelReader {
            format: self.format,
            normalize: self.normalize,
            spelling: self.spelling,
            isymbols: self.isymbols.clone(),
            acceptor: self.acceptor,
            motifs: MotifChoice {
                motif: self.motif.clone(),
                pseudocount: self.pseudocount,
                hints: self.matrix.clone(),
            },
        }
    }
}

fn pseudocount(text: &str) -> Result<f64, &'static str> {
    let count = text
        .parse()
        .ok()
        .filter(|n| (0.0..f64::INFINITY).contains(n));
    count.ok_or("expected a number, 0 or more, such as 0.25")
}
