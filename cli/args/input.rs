//! The options that name a command's sequences.

use std::path::PathBuf;

use clap::Args;
use kmps_core::model::Alphabet;
use kmps_host::failure::Result;
use kmps_host::input::{InputFormat, Records};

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

/// Whether to use the qualities of FASTQ reads.
#[derive(Args, Clone, Debug, Default)]
pub struct QualityArgs {
    /// Weigh each base by its FASTQ quality
    #[arg(long)]
    pub qualities: bool,

    /// The offset of the quality characters [default: 33, unless the file may have 64]
    #[arg(long, value_name = "OFFSET", value_parser = phred_offset)]
    pub phred: Option<u8>,
}

fn phred_offset(text: &str) -> std::result::Result<u8, &'static str> {
    let offset = text.parse().ok().filter(|offset| [33, 64].contains(offset));
    offset.ok_or("expected 33 or 64")
}
