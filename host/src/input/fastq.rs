//! FASTQ, wrapped or not. Qualities are counted against the sequence and never parsed, so their
//! lines may start with `@` or `+`.

use super::dialect::{Blanks, Dialect};
use super::fasta::{ONE_FORMAT, explain_layout, find_layout, least_byte};
use super::window::Window;
use crate::failure::Result;

const AS_TEXT: &str = "if the file is not FASTQ, use --input-format text";

#[derive(Default)]
pub(super) struct Fastq {
    inside_line: bool,
    /// Letters of the sequence so far.
    letters: u64,
    /// If they are to be kept: the quality characters of the last record that ended.
    pub(super) qualities: Option<Vec<u8>>,
}

impl Fastq {
    pub(super) fn begin(&mut self, window: &mut Window<'_>, name: &mut Vec<u8>) -> Result<bool> {
        self.letters = 0;
        self.qualities.iter_mut().for_each(Vec::clear);
        match window.skip_comments()? {
            None => Ok(false),
            Some(b'@') => window.header(name).map(|()| true),
            Some(b'>') => {
                Err(window.fault(format!("a FASTA record in a FASTQ file; {ONE_FORMAT}")))
            }
            Some(_) => Err(window.fault(format!("a FASTQ record must start with `@`; {AS_TEXT}"))),
        }
    }

    pub(super) fn step(
        &mut self,
        window: &mut Window<'_>,
        dialect: Dialect,
        text: &mut Vec<u8>,
    ) -> Result<bool> {
        match window.peek()? {
            _ if self.inside_line => {}
            Some(b'+') => return self.read_qualities(window).map(|()| true),
            Some(b'@') if !dialect.has(b'@') => {
                return Err(window.fault(format!("the record above has no `+` line; {AS_TEXT}")));
            }
            None => {
                let cause = format!("the file is truncated before a `+` line; {AS_TEXT}");
                return Err(window.fault_at(window.line - 1, cause));
            }
            Some(_) => {}
        }
        let line = window.line;
        let (piece, ended) = window.piece()?;
        let (start, mut letters) = (text.len(), piece.len());
        if least_byte(piece) <= b'9' as i8 {
            if let Some(place) = find_layout(piece, dialect) {
                let cause = explain_layout(piece[place]);
                return Err(window.fault_at(line, cause));
            }
            letters = count_letters(piece);
        }
        text.extend_from_slice(piece);
        if letters < piece.len() {
            dialect.blanks.apply(text, start);
        }
        if ended && dialect.blanks == Blanks::Separators {
            text.push(b' ');
        }
        self.letters += letters as u64;
        self.inside_line = !ended;
        Ok(false)
    }

    fn read_qualities(&mut self, window: &mut Window<'_>) -> Result<()> {
        window.skip_line()?;
        let (mut qualities, mut ended) = (0, true);
        while qualities < self.letters || !ended {
            if window.peek()?.is_none() {
                let cause = "the file is truncated: a record has fewer qualities than letters";
                return Err(window.fault_at(window.line - 1, cause));
            }
            let piece;
            (piece, ended) = window.piece()?;
            qualities += count_letters(piece) as u64;
            if let Some(kept) = self
                .qualities
                .as_mut()
                .filter(|_| qualities <= self.letters)
            {
                kept.extend(piece.iter().filter(|byte| !byte.is_ascii_whitespace()));
            }
        }
        if qualities > self.letters {
            let cause = format!("the qualities do not match the {} letters", self.letters);
            return Err(window.fault_at(window.line - 1, cause));
        }
        Ok(())
    }
}

fn count_letters(line: &[u8]) -> usize {
    if line.iter().copied().fold(u8::MAX, u8::min) <= b' ' {
        line.iter().filter(|b| !b.is_ascii_whitespace()).count()
    } else {
        line.len()
    }
}
