//! Reading sequences: FASTA, FASTQ, plain text and Abbadingo, as people save them.
//!
//! Bytes pass through layers, each in bounded memory: `gzip` undoes compression, `unicode` gives
//! UTF-8 with LF line ends, `window` buffers it, a parser for each format finds the text of the
//! records, and `encoder` turns that into a model's codes. [`Records`] drives them.

mod abbadingo;
mod census;
mod encoder;
mod fasta;
mod fastq;
pub(crate) mod gzip;
mod parser;
mod peek;
mod records;
pub(crate) mod unicode;
mod window;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use kmps_core::model::Alphabet;

pub use encoder::Encoder;
pub(crate) use encoder::UNKNOWN_TOKEN;
pub use records::{Record, Records};

use crate::failure::Result;

/// The layout of a file of sequences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum InputFormat {
    /// FASTA or FASTQ if the file starts like one, else text
    #[default]
    Auto,
    /// Records that start with a `>` line
    Fasta,
    /// Records that start with an `@` line, with qualities
    Fastq,
    /// Each line is a record
    Text,
    /// PAutomaC strings: a header, then a length and numbered symbols on each line
    Abbadingo,
}

/// The sequences that a command reads.
#[derive(Args, Clone, Debug, Default)]
pub struct InputArgs {
    /// Files of sequences, plain or gzipped; `-` or none for standard input
    #[arg(value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,

    /// The format of the sequences
    #[arg(long, value_enum, ignore_case = true, default_value_t)]
    #[arg(value_name = "FORMAT")]
    pub input_format: InputFormat,
}

impl InputArgs {
    /// The records of all inputs, as codes of `alphabet` or, with none, as text. Fails at once if
    /// a file is missing.
    pub fn open<'a>(&self, alphabet: Option<&Alphabet<'a>>) -> Result<Records<'a>> {
        Records::from_paths(&self.inputs, self.input_format, alphabet)
    }
}
