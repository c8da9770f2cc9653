//! FASTA. This is the hot path of a scan, so lines are joined a window at a time.

use memchr::{memchr, memchr_iter, memchr3};

use super::detect::{NUMBERED, is_numbered};
use super::dialect::{Blanks, Dialect};
use super::flat_file;
use super::window::Window;
use crate::failure::{Failure, Result};

pub(super) const ONE_FORMAT: &str = "give each format a file of its own";

#[derive(Default)]
pub(super) struct Fasta {
    inside_line: bool,
}

impl Fasta {
    pub(super) fn begin(
        &mut self,
        window: &mut Window<'_>,
        dialect: Dialect,
        name: &mut Vec<u8>,
    ) -> Result<bool> {
        // A record ends only at a header, or with the file.
        if window.peek()?.is_none() {
            return Ok(false);
        }
        window.header(name)?;
        // With no alphabet, digits may be symbols, and only their layout gives positions away.
        if !dialect.has_alphabet() && is_numbered(window.line_at(0)?.unwrap_or_default(), dialect) {
            return Err(window.fault(NUMBERED));
        }
        Ok(true)
    }

    pub(super) fn step(
        &mut self,
        window: &mut Window<'_>,
        dialect: Dialect,
        text: &mut Vec<u8>,
    ) -> Result<bool> {
        match window.peek()? {
            None => return Ok(true),
            Some(b'>') if !self.inside_line => return Ok(true),
            Some(b'>') if !dialect.has(b'>') => {
                let cause = "`>` inside a line; each FASTA header must start a line of its own";
                return Err(window.fault(cause));
            }
            Some(mark @ (b';' | b'#')) if !dialect.has(mark) => {
                if !self.inside_line {
                    return window.skip_line().map(|()| false);
                } else if dialect.is_residues {
                    let mark = char::from(mark);
                    return Err(window.fault(format!(
                        "`{mark}` inside a sequence; a comment must start a line of its own"
                    )));
                }
            }
            Some(_) => {}
        }
        let rest = window.rest();
        let length = memchr3(b'>', b';', b'#', &rest[1..]).map_or(rest.len(), |place| place + 1);
        let lines = &rest[..length];

        let start = text.len();
        let mut line_ends = match dialect.blanks {
            Blanks::Separators => {
                text.extend_from_slice(lines);
                0
            }
            _ => join_lines(lines, text),
        };
        let least = least_byte(&text[start..]);
        if least <= b'@' as i8
            && let Some(place) = self.find_stray(lines, dialect)
        {
            return Err(stray(window, place));
        }
        self.inside_line = !lines.ends_with(b"\n");
        if least <= b' ' as i8 {
            line_ends += memchr_iter(b'\n', &text[start..]).count();
            dialect.blanks.apply(text, start);
        }
        window.consume(length);
        window.line += line_ends as u64;
        Ok(false)
    }

    /// The place of a byte that would shift positions, or of the `@` that starts a FASTQ record.
    fn find_stray(&self, lines: &[u8], dialect: Dialect) -> Option<usize> {
        let starts_line = |&place: &usize| match place {
            0 => !self.inside_line,
            _ => lines[place - 1] == b'\n',
        };
        let read = memchr_iter(b'@', lines).find(starts_line);
        let read = read.filter(|_| !dialect.has(b'@'));
        let above = &lines[..read.unwrap_or(lines.len())];
        find_layout(above, dialect).or(read)
    }
}

/// The place of the first byte that is no symbol, and hardly stands for an unknown one: a digit, or
/// among residues also a terminal's escape or a byte outside ASCII.
pub(super) fn find_layout(text: &[u8], dialect: Dialect) -> Option<usize> {
    const ESCAPE: u8 = 0x1B;
    let is_layout = |&byte: &u8| {
        byte.is_ascii_digit() | (dialect.is_residues & ((byte == ESCAPE) | !byte.is_ascii()))
    };
    // With no early exit, the usual answer comes from vector instructions.
    let has_layout = || text.iter().fold(false, |any, byte| any | is_layout(byte));
    (dialect.bars_digits && has_layout()).then(|| text.iter().position(is_layout))?
}

/// What is wrong with a byte that [`find_layout`] found.
pub(super) fn explain_layout(byte: u8) -> &'static str {
    match byte.is_ascii_digit() {
        true => {
            "a digit in a sequence, and the alphabet has none; if it is a position number, delete it"
        }
        false => {
            "a colour code, or a character outside ASCII such as a no-break space, in a sequence"
        }
    }
}

fn stray(window: &mut Window<'_>, place: usize) -> Failure {
    let (above, byte) = (&window.rest()[..place], window.rest()[place]);
    let number = window.line + memchr_iter(b'\n', above).count() as u64;
    let start = memchr::memrchr(b'\n', above).map_or(0, |end| end + 1);
    let line = window.line_at(start).ok().flatten();
    let cause = match line.and_then(flat_file::format_of) {
        Some(_) => format!("a GenBank or EMBL record in a FASTA file; {ONE_FORMAT}"),
        None if byte == b'@' => format!("a FASTQ record in a FASTA file; {ONE_FORMAT}"),
        None => explain_layout(byte).to_owned(),
    };
    window.fault_at(number, cause)
}

/// Lines up to this long are moved by a copy of fixed size, which needs no call.
const SHORT_LINE: usize = 80;

/// Appends `lines` without their ends, and returns how many it dropped. It guesses that each line
/// is as long as the last, so short lines that add up to that length keep the ends between them.
fn join_lines(mut lines: &[u8], text: &mut Vec<u8>) -> usize {
    text.reserve(lines.len());
    let mut dropped = 0;
    while let Some(width) = memchr(b'\n', lines) {
        while lines.get(width) == Some(&b'\n') {
            match lines.first_chunk::<SHORT_LINE>() {
                Some(block) if width <= SHORT_LINE => {
                    let end = text.len() + width;
                    text.extend_from_slice(block);
                    text.truncate(end);
                }
                _ => text.extend_from_slice(&lines[..width]),
            }
            lines = &lines[width + 1..];
            dropped += 1;
        }
    }
    text.extend_from_slice(lines);
    dropped
}

/// As signed bytes, blanks, digits, `@` and all that is not ASCII come before the letters. So this
/// one vectorised pass rules them out.
pub(super) fn least_byte(text: &[u8]) -> i8 {
    // SSE2 has a minimum only for unsigned bytes; flipping the sign bit gives them the same order.
    const SIGN: u8 = 0x80;
    let least = text.iter().map(|byte| byte ^ SIGN).fold(u8::MAX, u8::min);
    (least ^ SIGN) as i8
}
