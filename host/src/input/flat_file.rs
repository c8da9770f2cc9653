//! GenBank and EMBL flat files, and UniProt's, which are laid out as EMBL's. A record is a line
//! that names it, annotations, a line that opens the sequence, numbered residues, and `//`.

use kmps_core::model::MAX_NAME_BYTES;
use log::warn;

use super::InputFormat;
use super::window::{Window, words};
use crate::failure::Result;
use crate::model_file::whole;

#[derive(Default)]
pub(super) struct FlatFile {
    inside_line: bool,
    /// The length that the record's first line states, and the residues so far.
    stated: Option<u64>,
    residues: u64,
}

/// The number before the unit in `LOCUS name 60 bp` or `ID name; ...; 60 BP.`.
fn stated_length(line: &[u8]) -> Option<u64> {
    let units: [&[u8]; 4] = [b"bp", b"aa", b"bp.", b"aa."];
    let is_unit = |word: &[u8]| units.iter().any(|unit| word.eq_ignore_ascii_case(unit));
    let mut pairs = words(line).zip(words(line).skip(1));
    pairs.find_map(|(number, unit)| whole(number).filter(|_| is_unit(unit)))
}

/// The format whose records start as `line` does.
pub(super) fn format_of(line: &[u8]) -> Option<InputFormat> {
    let (format, has_layout) = match line {
        [b'L', b'O', b'C', b'U', b'S', b' ' | b'\t', ..] => {
            (InputFormat::Genbank, line.starts_with(b"LOCUS       "))
        }
        [b'I', b'D', b' ' | b'\t', ..] => (
            InputFormat::Embl,
            line.starts_with(b"ID   ") && line.contains(&b';'),
        ),
        _ => return None,
    };
    (has_layout || stated_length(line).is_some()).then_some(format)
}

/// Whether `line` can start a record, in a file that is known to be in one of these formats.
pub(super) fn is_opening(line: &[u8]) -> bool {
    matches!(keyword(line), b"LOCUS" | b"ID")
}

/// What stands at the very start of a line; annotations that go on from the line above are indented.
fn keyword(line: &[u8]) -> &[u8] {
    let mut parts = line.split(u8::is_ascii_whitespace);
    parts.next().unwrap_or_default()
}

impl FlatFile {
    pub(super) fn begin(&mut self, window: &mut Window<'_>, name: &mut Vec<u8>) -> Result<bool> {
        if window.skip_comments()?.is_none() {
            return Ok(false);
        }
        let (first, line) = (window.line, window.line_at(0)?.unwrap_or_default());
        let word = words(line).nth(1).unwrap_or_default();
        if !is_opening(line) {
            let cause = "a GenBank record must start with `LOCUS`, and an EMBL one with `ID`";
            return Err(window.fault(cause));
        } else if word.len() > MAX_NAME_BYTES {
            return Err(window.fault("a name has at most 4,096 bytes"));
        }
        name.extend_from_slice(word.strip_suffix(b";").unwrap_or(word));
        (self.stated, self.residues) = (stated_length(line), 0);
        loop {
            window.skip_line()?;
            match window.line_at(0)?.map(keyword) {
                Some(b"ORIGIN" | b"SQ") => return window.skip_line().map(|()| true),
                None | Some(b"//" | b"LOCUS" | b"ID") => {
                    let cause = "the record has no sequence: no line `ORIGIN` or `SQ` follows";
                    return Err(window.fault_at(first, cause));
                }
                Some(_) => {}
            }
        }
    }

    pub(super) fn step(&mut self, window: &mut Window<'_>, text: &mut Vec<u8>) -> Result<bool> {
        let number = window.line;
        if !self.inside_line {
            match window.line_at(0)? {
                None => {
                    let cause = "the file is truncated: the record does not end with `//`";
                    return Err(window.fault_at(number - 1, cause));
                }
                Some(line) if line.trim_ascii() == b"//" => return self.end(window),
                Some(line) if format_of(line).is_some() => {
                    return Err(window.fault("the record above does not end with `//`"));
                }
                Some(_) => {}
            }
        }
        let (piece, ended) = window.piece()?;
        let start = text.len();
        let is_layout = |byte: &u8| byte.is_ascii_digit() || byte.is_ascii_whitespace();
        text.extend(piece.iter().filter(|byte| !is_layout(byte)));
        let is_residue = |byte: &u8| byte.is_ascii_alphabetic() || b"*-.".contains(byte);
        if !text[start..].iter().all(is_residue) {
            return Err(window.fault_at(number, "expected residues, or `//` to end the record"));
        }
        self.residues += (text.len() - start) as u64;
        self.inside_line = !ended;
        Ok(false)
    }

    fn end(&self, window: &mut Window<'_>) -> Result<bool> {
        if let Some(stated) = self.stated.filter(|&stated| stated != self.residues) {
            let (file, line, found) = (window.name(), window.line, self.residues);
            warn!("{file}: line {line}: the record has {found} residues, but states {stated}");
        }
        window.skip_line().map(|()| true)
    }
}
