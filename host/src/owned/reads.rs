//! Sequences: those of a file, and those that are given to patterns.

use std::fmt;
use std::path::Path;

use super::error::Result;
use crate::input::{self, InputFormat};

/// One record of a file of sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The first word of its header, or its number from 1.
    pub name: Vec<u8>,
    /// Its sequence.
    pub text: Vec<u8>,
    /// FASTQ's quality characters.
    pub qualities: Option<Vec<u8>>,
}

impl AsRef<[u8]> for Record {
    fn as_ref(&self) -> &[u8] {
        &self.text
    }
}

/// The records of a FASTA, FASTQ, GenBank or EMBL file, or the lines of any other. It may be
/// gzipped. Iteration ends after the first error.
pub struct Records(input::Records<'static>);

impl Records {
    /// Opens the file, whose content decides its format.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let paths = [path.as_ref().to_owned()];
        let mut records = input::Records::from_paths(&paths, InputFormat::Auto, None)?;
        records.keep_details();
        Ok(Records(records))
    }
}

impl Iterator for Records {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        let record = self.0.next()?.map(|record| Record {
            name: record.name,
            text: record.codes,
            qualities: self.0.qualities().map(<[u8]>::to_vec),
        });
        Some(record.map_err(Into::into))
    }
}

impl fmt::Debug for Records {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Records").finish_non_exhaustive()
    }
}

/// A text for [`Patterns`](crate::Patterns), perhaps with qualities. Any `&str`, `&[u8]` or
/// `&Record` converts to one that has none.
#[derive(Clone, Copy, Debug)]
pub struct Read<'r> {
    pub(super) text: &'r [u8],
    pub(super) qualities: Option<&'r [u8]>,
}

impl<'r> Read<'r> {
    /// Each symbol is weighed by its quality, a Phred+33 character as in FASTQ.
    pub fn with_qualities(text: &'r [u8], qualities: &'r [u8]) -> Self {
        Read {
            text,
            qualities: Some(qualities),
        }
    }
}

impl<'r, T: AsRef<[u8]> + ?Sized> From<&'r T> for Read<'r> {
    fn from(text: &'r T) -> Self {
        Read {
            text: text.as_ref(),
            qualities: None,
        }
    }
}
