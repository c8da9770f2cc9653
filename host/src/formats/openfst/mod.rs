//! OpenFst text acceptors, which foma, HFST and k2 write too. A line is an arc,
//! `from to label [weight]`, or a final state, `state [weight]`; the first line's state is the
//! initial one. Weights are negative natural logs, and 0 where they are left out. An arc may give
//! its label twice, as a transducer's does.
//!
//! OpenFst has no endless machines. One stands for its prefixes: every state is final, with weight 0.

mod acceptor;
mod labels;
mod lines;
mod push;
mod read;
mod special;
mod table;
mod write;

pub(super) use lines::resembles;
pub(super) use read::read;
pub(super) use table::table_path;
pub(super) use write::{write, write_table};

/// The ways out for a file whose strings sum to less than 1.
pub(super) const WAYS_TO_SCALE: &str =
    "--remove-total-weight scales all strings alike, and --normalize each state's weights";

/// How to read an OpenFst file, where it could be read in two ways.
#[derive(Clone, Debug, Default)]
pub struct OpenfstOptions {
    /// Whether labels are the symbol table's names or its numbers.
    pub labels: Option<LabelKind>,
    /// With no table: the one label that means epsilon.
    pub epsilon: Option<String>,
    /// What the weights are.
    pub weights: Option<WeightKind>,
    /// Divide every string's weight by the sum over all strings.
    pub remove_total_weight: bool,
}

/// The column of a symbol table that labels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum LabelKind {
    /// The table's first column
    Names,
    /// Its second column
    Numbers,
}

/// How a weight gives a probability.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum WeightKind {
    /// Negative natural logs, as in OpenFst
    Costs,
    /// Natural logs, as in k2
    Scores,
    /// The probabilities themselves
    Probabilities,
}
