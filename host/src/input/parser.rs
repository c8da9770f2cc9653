//! The choice of format, and what the parsers have in common.

use kmps_core::model::{Alphabet, Spelling};

use super::InputFormat;
use super::abbadingo::{self, Abbadingo};
use super::fasta::Fasta;
use super::fastq::Fastq;
use super::window::Window;
use crate::failure::Result;
use log::warn;

/// What blanks in the text of a record mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blanks {
    /// They are no symbols: FASTA and FASTQ drop them all, and text those that end a line.
    Padding,
    /// They may be symbols, so only line ends are dropped.
    Symbols,
    /// They, and line ends, separate tokens.
    Separators,
}

impl Blanks {
    /// Applies the rule to `text[start..]`, which came from the lines of a sequence.
    pub(super) fn apply(self, text: &mut Vec<u8>, start: usize) {
        let mut kept = start;
        for place in start..text.len() {
            let byte = text[place];
            text[kept] = if byte == b'\n' { b' ' } else { byte };
            kept += usize::from(match self {
                Blanks::Padding => !byte.is_ascii_whitespace(),
                Blanks::Symbols => byte != b'\n',
                Blanks::Separators => true,
            });
        }
        text.truncate(kept);
    }
}

/// What the parsers need to know of the alphabet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) blanks: Blanks,
    pub(super) has_angle: bool,
    pub(super) has_semicolon: bool,
    pub(super) has_at: bool,
}

impl Dialect {
    pub(super) fn of(alphabet: Option<&Alphabet<'_>>) -> Self {
        let has = |byte: u8| {
            alphabet.is_some_and(|alphabet| {
                (0..alphabet.count()).any(|symbol| alphabet.name(symbol as u8).contains(&byte))
            })
        };
        let blanks = match alphabet.map(Alphabet::spelling) {
            Some(Spelling::Tokens) => Blanks::Separators,
            _ if has(b' ') || has(b'\t') => Blanks::Symbols,
            _ => Blanks::Padding,
        };
        Dialect {
            blanks,
            has_angle: has(b'>'),
            has_semicolon: has(b';'),
            has_at: has(b'@'),
        }
    }
}

pub(super) enum Parser {
    Fasta(Fasta),
    Fastq(Fastq),
    Text,
    Abbadingo(Abbadingo),
}

impl Parser {
    pub(super) fn new(
        format: InputFormat,
        window: &mut Window<'_>,
        dialect: Dialect,
    ) -> Result<Self> {
        Ok(match format {
            InputFormat::Auto => return Parser::new(detect(window, dialect)?, window, dialect),
            InputFormat::Fasta => Parser::Fasta(Fasta::default()),
            InputFormat::Fastq => Parser::Fastq(Fastq::default()),
            InputFormat::Text => Parser::Text,
            InputFormat::Abbadingo => Parser::Abbadingo(Abbadingo::new(window)?),
        })
    }

    /// Starts a record and appends its name, if it has one. False at the end of the text.
    pub(super) fn begin(&mut self, window: &mut Window<'_>, name: &mut Vec<u8>) -> Result<bool> {
        match self {
            Parser::Fasta(fasta) => fasta.begin(window, name),
            Parser::Fastq(fastq) => fastq.begin(window, name),
            Parser::Text => Ok(window.peek()?.is_some()),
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
            Parser::Abbadingo(abbadingo) => abbadingo.step(window, text),
            Parser::Text => {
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

/// Decides by the first line that is neither blank nor a FASTA comment, consuming nothing.
fn detect(window: &mut Window<'_>, dialect: Dialect) -> Result<InputFormat> {
    let (mut seen, mut in_comment) = (0, false);
    while seen < window.rest().len() || window.extend()? {
        match window.rest()[seen] {
            b'\n' => in_comment = false,
            byte if in_comment || byte.is_ascii_whitespace() => {}
            b';' => in_comment = true,
            b'>' => {
                if dialect.has_angle {
                    warn_of_choice(window, "is read as FASTA, though `>` is a symbol", "fasta");
                }
                return Ok(InputFormat::Fasta);
            }
            b'@' => return Ok(InputFormat::Fastq),
            _ => break,
        }
        seen += 1;
    }
    if abbadingo::resembles(window)? {
        let doubt = "is read as text, though it looks like a PAutomaC string file";
        warn_of_choice(window, doubt, "abbadingo");
    }
    Ok(InputFormat::Text)
}

fn warn_of_choice(window: &Window<'_>, doubt: &str, format: &str) {
    let choice = format!("choose with --input-format {format} or --input-format text");
    warn!("{}: {doubt}; {choice}", window.name());
}
