//! A fixed buffer that slides over cleaned text, and knows its line.
//!
//! Every line of the text ends with LF, so the text never ends inside one.

use std::fmt::Display;
use std::io::{self, Read};

use kmps_core::model::MAX_NAME_BYTES;
use memchr::memchr;

use super::peek::{Stream, read_some};
use super::{gzip, unicode};
use crate::failure::{Failure, Result};

/// Large enough to make system calls rare, small enough to stay in the second-level cache.
pub(super) const WINDOW_BYTES: usize = 1 << 17;

pub(super) struct Window<'a> {
    name: String,
    source: Stream<'a>,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    exhausted: bool,
    /// The line of the first byte of `rest`, from 1.
    pub(super) line: u64,
    /// If it is to be kept: the rest of the last header, after its name.
    pub(super) description: Option<Vec<u8>>,
}

impl<'a> Window<'a> {
    pub(super) fn new(name: String, reader: impl Read + Send + 'a) -> Result<Self> {
        let source = gzip::unzip(reader).and_then(|(head, stream)| unicode::clean(&head, stream));
        Ok(Window {
            source: source.map_err(|error| unreadable(&name, &error))?,
            name,
            buffer: vec![0; WINDOW_BYTES].into(),
            start: 0,
            end: 0,
            exhausted: false,
            line: 1,
            description: None,
        })
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn fault(&self, cause: impl Display) -> Failure {
        self.fault_at(self.line, cause)
    }

    pub(super) fn fault_at(&self, line: u64, cause: impl Display) -> Failure {
        Failure::data(format!("{}: line {line}: {cause}", self.name))
    }

    /// What has been read and not consumed.
    pub(super) fn rest(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The caller counts any lines among the bytes.
    pub(super) fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Makes `rest` longer. False at the end of the text, or if it already fills the buffer.
    pub(super) fn extend(&mut self) -> Result<bool> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.exhausted || self.end == self.buffer.len() {
            return Ok(false);
        }
        let count = read_some(&mut self.source, &mut self.buffer[self.end..]);
        let count = count.map_err(|error| self.fault(error))?;
        self.end += count;
        self.exhausted = count == 0;
        Ok(count > 0)
    }

    /// The next byte; `None` at the end of the text.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        if self.start == self.end {
            self.extend()?;
        }
        Ok(self.rest().first().copied())
    }

    /// Skips blanks and blank lines, and gives the next byte.
    pub(super) fn skip_space(&mut self) -> Result<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b'\n') => self.line += 1,
                Some(byte) if byte.is_ascii_whitespace() => {}
                next => return Ok(next),
            }
            self.start += 1;
        }
    }

    /// Skips blank lines, and lines that start with `;` or `#`, and gives the next byte.
    pub(super) fn skip_comments(&mut self) -> Result<Option<u8>> {
        loop {
            match self.skip_space()? {
                Some(b';' | b'#') => self.skip_line()?,
                next => return Ok(next),
            }
        }
    }

    /// The line that starts `offset` bytes into `rest`, without its LF, or as much of it as fits
    /// in the buffer. It consumes nothing, and does not depend on how the bytes arrive.
    pub(super) fn line_at(&mut self, offset: usize) -> Result<Option<&[u8]>> {
        let mut searched = offset;
        loop {
            let unseen = self.rest().get(searched..).unwrap_or_default();
            if let Some(place) = memchr(b'\n', unseen) {
                return Ok(Some(&self.rest()[offset..searched + place]));
            }
            searched += unseen.len();
            if !self.extend()? {
                return Ok(self.rest().get(offset..).filter(|line| !line.is_empty()));
            }
        }
    }

    /// Consumes as much of the line as is at hand, and gives it without its LF. True if it ended.
    pub(super) fn piece(&mut self) -> Result<(&[u8], bool)> {
        self.peek()?;
        let rest = &self.buffer[self.start..self.end];
        let Some(length) = memchr(b'\n', rest) else {
            self.start = self.end;
            return Ok((rest, rest.is_empty()));
        };
        self.start += length + 1;
        self.line += 1;
        Ok((&rest[..length], true))
    }

    /// The same, less any blanks that end the line.
    pub(super) fn trimmed_piece(&mut self) -> Result<(&[u8], bool)> {
        let mut searched = 0;
        loop {
            let (start, unseen) = (self.start, &self.rest()[searched..]);
            if let Some(place) = memchr(b'\n', unseen) {
                self.start += searched + place + 1;
                self.line += 1;
                return Ok((self.buffer[start..self.start].trim_ascii_end(), true));
            }
            let text = unseen.trim_ascii_end().len();
            if text > 0 {
                // Blanks at the end wait until it is known what follows them.
                self.start += searched + text;
                return Ok((&self.buffer[start..self.start], false));
            }
            searched = self.rest().len();
            if !self.extend()? {
                return self.piece();
            }
        }
    }

    pub(super) fn skip_line(&mut self) -> Result<()> {
        while !self.piece()?.1 {}
        Ok(())
    }

    /// Consumes the next word of the line; `None`, consuming nothing but blanks, if it has no more.
    pub(super) fn word(&mut self) -> Result<Option<&[u8]>> {
        while self
            .peek()?
            .is_some_and(|b| b != b'\n' && b.is_ascii_whitespace())
        {
            self.start += 1;
        }
        let mut length = 0;
        loop {
            let unseen = self.rest()[length..].iter();
            length += unseen.take_while(|b| !b.is_ascii_whitespace()).count();
            if length > MAX_NAME_BYTES {
                return Err(self.fault("a name has at most 4,096 bytes"));
            }
            if length < self.rest().len() || !self.extend()? {
                break;
            }
        }
        self.start += length;
        Ok((length > 0).then_some(&self.buffer[self.start - length..self.start]))
    }

    /// Consumes a header line, whose mark is next, and appends its first word to `name`.
    pub(super) fn header(&mut self, name: &mut Vec<u8>) -> Result<()> {
        self.start += 1;
        name.extend_from_slice(self.word()?.unwrap_or_default());
        let Some(mut description) = self.description.take() else {
            return self.skip_line();
        };
        description.clear();
        loop {
            let (piece, ended) = self.piece()?;
            description.extend_from_slice(piece);
            if description.len() > MAX_DESCRIPTION_BYTES {
                return Err(self.fault("a header has more than 64 MiB"));
            } else if ended {
                self.description = Some(description);
                return Ok(());
            }
        }
    }
}

/// Tags of modified bases can make a header as long as its read.
const MAX_DESCRIPTION_BYTES: usize = 64 << 20;

pub(super) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = line.split(u8::is_ascii_whitespace);
    words.filter(|word| !word.is_empty())
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::data(format!("{name}: {error}"))
}
