//! FASTA. This is the hot path of a scan, so lines are joined a window at a time.

use memchr::{memchr, memchr_iter, memchr2};

use super::parser::{Blanks, Dialect};
use super::window::Window;
use crate::failure::Result;

#[derive(Default)]
pub(super) struct Fasta {
    inside_line: bool,
}

impl Fasta {
    pub(super) fn begin(&mut self, window: &mut Window<'_>, name: &mut Vec<u8>) -> Result<bool> {
        loop {
            match window.skip_space()? {
                None => return Ok(false),
                Some(b';') => window.skip_line()?,
                Some(b'>') => return window.header(name).map(|()| true),
                Some(_) => return Err(window.fault("a FASTA record must start with `>`")),
            }
        }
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
            Some(b'>') if !dialect.has_angle => {
                let cause = "`>` inside a line; each FASTA header must start a line of its own";
                return Err(window.fault(cause));
            }
            Some(b';') if !self.inside_line && !dialect.has_semicolon => {
                return window.skip_line().map(|()| false);
            }
            Some(_) => {}
        }
        let rest = window.rest();
        let length = memchr2(b'>', b';', &rest[1..]).map_or(rest.len(), |place| place + 1);
        let lines = &rest[..length];
        self.inside_line = !lines.ends_with(b"\n");

        let start = text.len();
        let mut line_ends = match dialect.blanks {
            Blanks::Separators => {
                text.extend_from_slice(lines);
                0
            }
            _ => join_lines(lines, text),
        };
        if has_space(&text[start..]) {
            line_ends += memchr_iter(b'\n', &text[start..]).count();
            dialect.blanks.apply(text, start);
        }
        window.consume(length);
        window.line += line_ends as u64;
        Ok(false)
    }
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

/// Whether any byte is a blank or a control character. It has no early exit, so it vectorises.
pub(super) fn has_space(text: &[u8]) -> bool {
    text.iter().copied().fold(u8::MAX, u8::min) <= b' '
}
