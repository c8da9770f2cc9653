//! The parser of one file, in whichever format.

use log::warn;

use super::InputFormat;
use super::abbadingo::Abbadingo;
use super::detect::{check_text_line, detect};
use super::dialect::{Blanks, Dialect};
use super::fasta::Fasta;
use super::fastq::Fastq;
use super::flat_file::{self, FlatFile};
use super::window::Window;
use crate::failure::Result;

pub(super) enum Parser {
    Fasta(Fasta),
    Fastq(Fastq),
    FlatFile(FlatFile),
    Text {
        /// Whether the user said so, or else it is only how the file starts.
        is_stated: bool,
    },
    Abbadingo(Abbadingo),
}

impl Parser {
    pub(super) fn new(
        stated: InputFormat,
        window: &mut Window<'_>,
        dialect: Dialect,
    ) -> Result<Self> {
        let format = match stated {
            InputFormat::Auto => detect(window, dialect)?,
            _ => stated,
        };
        Ok(match format {
            InputFormat::Fasta => {
                let starts = |line: &[u8]| line.starts_with(b">");
                skip_title(window, starts, "a FASTA record must start with `>`")?;
                Parser::Fasta(Fasta::default())
            }
            InputFormat::Fastq => {
                let starts = |line: &[u8]| line.starts_with(b"@");
                skip_title(window, starts, "a FASTQ record must start with `@`")?;
                Parser::Fastq(Fastq::default())
            }
            InputFormat::Genbank | InputFormat::Embl => {
                let cause = "a GenBank record must start with `LOCUS`, and an EMBL one with `ID`";
                skip_title(window, flat_file::is_opening, cause)?;
                Parser::FlatFile(FlatFile::default())
            }
            InputFormat::Auto | InputFormat::Text => Parser::Text {
                is_stated: stated == InputFormat::Text,
            },
            InputFormat::Abbadingo => Parser::Abbadingo(Abbadingo::new(window)?),
        })
    }

    /// Starts a record and appends its name, if it has one. False at the end of the text.
    pub(super) fn begin(
        &mut self,
        window: &mut Window<'_>,
        dialect: Dialect,
        name: &mut Vec<u8>,
    ) -> Result<bool> {
        match self {
            Parser::Fasta(fasta) => fasta.begin(window, dialect, name),
            Parser::Fastq(fastq) => fastq.begin(window, name),
            Parser::FlatFile(flat_file) => flat_file.begin(window, name),
            Parser::Text { is_stated } => match window.peek()? {
                Some(first) if !*is_stated => {
                    check_text_line(window, first, dialect).map(|()| true)
                }
                first => Ok(first.is_some()),
            },
            Parser::Abbadingo(abbadingo) => abbadingo.begin(window),
        }
    }

    /// Appends about a window of the record's text at most. True if the record has ended.
    pub(super) fn step(
        &mut self,
        window: &mut Window<'_>,
        dialect: Dialect,
        text: &mut Vec<u8>,
    ) -> Result<bool> {
        match self {
            Parser::Fasta(fasta) => fasta.step(window, dialect, text),
            Parser::Fastq(fastq) => fastq.step(window, dialect, text),
            Parser::FlatFile(flat_file) => flat_file.step(window, text),
            Parser::Abbadingo(abbadingo) => abbadingo.step(window, text),
            Parser::Text { .. } => {
                let (piece, ended) = match dialect.blanks {
                    Blanks::Symbols => window.piece()?,
                    _ => window.trimmed_piece()?,
                };
                text.extend_from_slice(piece);
                Ok(ended)
            }
        }
    }
}

/// Moves to the first line that `starts` a record, with a warning if that passes over more than
/// comments. Fails with `cause` if there is none, or a record of another format comes first.
fn skip_title(window: &mut Window<'_>, starts: fn(&[u8]) -> bool, cause: &str) -> Result<()> {
    let mut title = None;
    while window.skip_comments()?.is_some() {
        let (number, line) = (window.line, window.line_at(0)?.unwrap_or_default());
        if starts(line) {
            if let Some(first) = title.take() {
                let file = window.name();
                warn!(
                    "{file}: line {first}: the text from here to the first record is passed over"
                );
            }
            break;
        } else if matches!(line.first(), Some(b'>' | b'@')) || flat_file::format_of(line).is_some()
        {
            return Err(window.fault(cause));
        }
        title = title.or(Some(number));
        window.skip_line()?;
    }
    title.map_or(Ok(()), |first| Err(window.fault_at(first, cause)))
}
