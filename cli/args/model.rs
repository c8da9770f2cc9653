//! The options that say how to read a model.

use std::path::PathBuf;

use clap::Args;
use kmps_host::formats::{Format, LabelKind, ModelReader, OpenfstOptions, SymbolKind, WeightKind};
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

    /// Read a weight that is too small for a 64-bit float as 0, and do not stop
    #[arg(long)]
    pub drop_tiny: bool,

    /// Whether the symbols of a grammar, or an OpenFst, ARPA, HMM or PAutomaC model, are characters or tokens
    #[arg(long, value_enum, ignore_case = true, value_name = "KIND")]
    pub spelling: Option<SymbolKind>,

    /// OpenFst: the symbol table [default: MODEL.syms, if it exists]
    #[arg(long, visible_alias = "symbols", value_name = "FILE")]
    pub isymbols: Option<PathBuf>,

    /// OpenFst: a fourth column is a weight (with =false, an output label)
    #[arg(long, num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    #[arg(value_name = "BOOL", hide_possible_values = true)]
    pub acceptor: Option<bool>,

    /// OpenFst: whether labels are the symbol table's names or its numbers
    #[arg(long, value_enum, ignore_case = true, value_name = "KIND")]
    pub labels: Option<LabelKind>,

    /// OpenFst, with no symbol table: the label that means epsilon
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    pub epsilon: Option<String>,

    /// OpenFst: what the weights are [default: costs]
    #[arg(long, value_enum, ignore_case = true, value_name = "KIND")]
    pub weights_as: Option<WeightKind>,

    /// OpenFst: divide each string's weight by the sum over all strings
    #[arg(long)]
    pub remove_total_weight: bool,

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
            drop_tiny: self.drop_tiny,
            spelling: self.spelling,
            isymbols: self.isymbols.clone(),
            acceptor: self.acceptor,
            openfst: OpenfstOptions {
                labels: self.labels,
                epsilon: self.epsilon.clone(),
                weights: self.weights_as,
                remove_total_weight: self.remove_total_weight,
            },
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
