//! A model's file, read whole and cleaned, and the messages that point into it.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kmps_core::image::is_image;
use kmps_core::{Error, Status};
use memchr::memchr_iter;

use crate::failure::{Failure, Result};
use crate::input::{gzip, unicode};

/// The most bytes of text in a model's file, once decompressed. With the tool itself it fits in
/// 1 GB, so that even a gzip bomb is refused within that.
pub const MAX_TEXT_BYTES: usize = 768 << 20;

/// The contents of a file that holds a machine: decompressed and, unless they are an image, in
/// UTF-8 with no byte-order mark and with LF after every line.
#[derive(Clone, Debug)]
pub struct ModelFile {
    /// What messages call the file.
    pub name: String,
    pub(crate) path: Option<PathBuf>,
    bytes: Vec<u8>,
}

/// A line that is not blank, without the blanks around it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'f> {
    pub(crate) file: &'f ModelFile,
    pub(crate) number: usize,
    pub(crate) text: &'f [u8],
}

impl ModelFile {
    /// Reads the file at `path`; `-` is standard input.
    pub fn read(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::from_reader("standard input", io::stdin());
        }
        let name = path.to_string_lossy().into_owned();
        let bytes = File::open(path).and_then(|file| {
            let size = file.metadata()?.len().try_into();
            read_whole(file, size.unwrap_or(usize::MAX))
        });
        Self::new(name, Some(path.to_owned()), bytes)
    }

    /// Reads `reader`, which messages call `name`.
    pub fn from_reader(name: &str, reader: impl Read + Send) -> Result<Self> {
        Self::new(name.to_owned(), None, read_whole(reader, 0))
    }

    fn new(name: String, path: Option<PathBuf>, bytes: io::Result<Vec<u8>>) -> Result<Self> {
        match bytes {
            Ok(bytes) => Ok(ModelFile { name, path, bytes }),
            Err(error) => Err(Failure::data(format!("{name}: {error}"))),
        }
    }

    /// The contents.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        let mut start = 0;
        let ends = memchr_iter(b'\n', &self.bytes).zip(1..);
        ends.filter_map(move |(end, number)| {
            let text = self.bytes[std::mem::replace(&mut start, end + 1)..end].trim_ascii();
            (!text.is_empty()).then_some(Line {
                file: self,
                number,
                text,
            })
        })
    }

    /// A fault of the whole file.
    pub fn fault(&self, cause: impl Display) -> Failure {
        Failure::data(format!("{}: {cause}", self.name))
    }

    /// A fault of the file's last line: it ends too soon.
    pub(crate) fn truncated(&self, cause: impl Display) -> Failure {
        let last = memchr_iter(b'\n', &self.bytes).count().max(1);
        self.fault(format!("line {last}: the file is truncated: {cause}"))
    }

    /// One line for an error that the core found in these bytes: file, line, word and cause.
    pub fn explain(&self, error: Error) -> Failure {
        let word = error.word().and_then(|word| self.bytes.get(word));
        self.explain_at(error, word.map(quote))
    }

    /// The same, with the name of the word or state at fault.
    pub(crate) fn explain_at(&self, error: Error, name: Option<String>) -> Failure {
        let line = error.line().map(|line| format!("line {line}: "));
        let place = match (error.state(), name) {
            (Some(_), Some(name)) => format!("state {name}: "),
            (Some(state), None) => format!("state {state}: "),
            (None, Some(word)) => format!("{word}: "),
            (None, None) => String::new(),
        };
        let cause = error.cause().to_string_lossy();
        let value = error
            .value()
            .map(|value| format!(" ({})", rounded(value, 9)));
        // Of the faults of a model, only a sum of weights comes with a finite number above 1.
        let is_excess = error.status() == Status::InvalidModel
            && error
                .value()
                .is_some_and(|sum| sum.is_finite() && sum > 1.0);
        let way_out = is_excess.then_some("; --normalize scales them to sum to 1");
        self.fault(format!(
            "{}{place}{cause}{}{}",
            line.unwrap_or_default(),
            value.unwrap_or_default(),
            way_out.unwrap_or_default(),
        ))
    }
}

impl<'f> Line<'f> {
    pub(crate) fn words(&self) -> impl Iterator<Item = &'f [u8]> + Clone + use<'f> {
        let words = self.text.split(u8::is_ascii_whitespace);
        words.filter(|word| !word.is_empty())
    }

    pub(crate) fn fault(&self, cause: impl Display) -> Failure {
        self.file.fault(format!("line {}: {cause}", self.number))
    }

    /// A number, which may be infinite but is not NaN.
    pub(crate) fn real(&self, word: &[u8]) -> Result<f64> {
        real(word).ok_or_else(|| {
            let with_point = String::from_utf8_lossy(word).replacen(',', ".", 1);
            self.fault(match real(with_point.as_bytes()) {
                Some(_) => format!("{} has a decimal comma; write a point", quote(word)),
                None => format!("{} is not a number", quote(word)),
            })
        })
    }

    /// A whole number, 0 or more, which is the number of `what`.
    pub(crate) fn whole(&self, word: &[u8], what: &str) -> Result<u64> {
        whole(word).ok_or_else(|| self.fault(format!("{} is not a number of {what}", quote(word))))
    }
}

pub(crate) fn real(word: &[u8]) -> Option<f64> {
    let number: f64 = str::from_utf8(word).ok()?.parse().ok()?;
    (!number.is_nan()).then_some(number)
}

pub(crate) fn whole(word: &[u8]) -> Option<u64> {
    word.iter().try_fold(None, |number: Option<u64>, &byte| {
        let digit = char::from(byte).to_digit(10)?;
        let tens = number.unwrap_or(0).checked_mul(10)?;
        tens.checked_add(digit.into()).map(Some)
    })?
}

/// `value` to so many significant digits, in the shorter of the two usual notations.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let near: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match near == 0.0 || (1e-4..1e15).contains(&near.abs()) {
        true => format!("{near}"),
        false => format!("{near:e}"),
    }
}

/// A word of a file, made fit for a one-line message.
pub(crate) fn quote(word: &[u8]) -> String {
    const SHOWN: usize = 60;
    let mut text = String::new();
    for character in String::from_utf8_lossy(&word[..word.len().min(SHOWN)]).chars() {
        match character {
            '\\' | '"' | '\'' => text.push(character),
            _ => text.extend(character.escape_debug()),
        }
    }
    format!("`{text}{}`", if word.len() > SHOWN { "..." } else { "" })
}

/// `size` is that of the file before any decompression, or 0 if it is not known.
fn read_whole(reader: impl Read + Send, size: usize) -> io::Result<Vec<u8>> {
    let (head, mut stream) = gzip::unzip(reader)?;
    let mut limit = MAX_TEXT_BYTES;
    if is_image(&head) {
        limit = limit.max(size);
    } else {
        stream = unicode::clean(&head, stream)?;
    }
    let mut bytes = Vec::new();
    // Two more than the size: one for a last line end, and one to meet the end of the file.
    let mut wanted = size.saturating_add(2).max(1 << 12);
    while bytes.len().max(size) <= limit {
        let room = wanted.min(limit.saturating_add(1)) - bytes.len();
        bytes.try_reserve_exact(room)?;
        if stream.by_ref().take(room as u64).read_to_end(&mut bytes)? < room {
            return Ok(bytes);
        }
        wanted = wanted.saturating_add(wanted / 2);
    }
    let cause = format!("a model's text has at most {} MiB", MAX_TEXT_BYTES >> 20);
    Err(io::Error::other(cause))
}
