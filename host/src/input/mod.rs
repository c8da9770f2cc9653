//! Reading sequences: FASTA, FASTQ, GenBank, EMBL, plain text and Abbadingo, as people save them.
//!
//! Bytes pass through layers, each in bounded memory: `gzip` undoes compression, `unicode` gives
//! UTF-8 with LF line ends, `window` buffers it, a parser for each format finds the text of the
//! records, and `encoder` turns that into a model's codes. [`Records`] drives them.

mod abbadingo;
mod detect;
mod dialect;
mod encoder;
mod fasta;
mod fastq;
mod flat_file;
pub(crate) mod gzip;
mod parser;
mod peek;
mod phred;
mod records;
mod sentence_marks;
pub(crate) mod unicode;
mod unknown_symbols;
mod window;

pub(crate) use dialect::is_nucleotide;
pub use encoder::Encoder;
pub(crate) use encoder::{UNKNOWN_CHARACTER, UNKNOWN_TOKEN};
pub use phred::Phred;
pub use records::{Record, Records};
pub(crate) use unknown_symbols::warn_if_mostly_unknown;

/// The layout of a file of sequences.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum InputFormat {
    /// FASTA, FASTQ, GenBank or EMBL if the file starts like one, else text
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
    /// Records from a `LOCUS` line to `//`
    Genbank,
    /// Records from an `ID` line to `//`, as EMBL and UniProt write them
    Embl,
}
