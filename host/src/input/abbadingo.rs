//! Abbadingo string files, as PAutomaC uses them: the number of strings and of symbols, then a
//! string on each line as its length and its symbols. The original form, with a label before each
//! length, is read too. The counts are checked, and nothing is allocated from them.

use super::window::{WINDOW_BYTES, Window};
use crate::failure::Result;

pub(super) struct Abbadingo {
    labelled: bool,
    strings: u64,
    strings_read: u64,
    length: u64,
    symbols_read: u64,
}

fn number(word: &[u8]) -> Option<u64> {
    str::from_utf8(word).ok()?.parse().ok()
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let words = line.split(u8::is_ascii_whitespace);
    words.filter(|word| !word.is_empty())
}

/// The lines in the window that are whole and not blank.
fn lines<'w>(window: &'w Window<'_>) -> impl Iterator<Item = &'w [u8]> {
    let lines = window.rest().split_inclusive(|&byte| byte == b'\n');
    lines.filter(|line| line.ends_with(b"\n") && !line.trim_ascii().is_empty())
}

/// Whether word `column` of `line` is the number of words after it.
fn has_length(line: &[u8], column: usize) -> bool {
    let mut words = words(line);
    let length = words.nth(column).and_then(number);
    length == Some(words.count() as u64)
}

/// Whether text that has not been consumed at all starts like a PAutomaC string file.
pub(super) fn resembles(window: &mut Window<'_>) -> Result<bool> {
    let header = words(lines(window).next().unwrap_or_default());
    if !header.map(|word| number(word).is_some()).eq([true; 2]) {
        return Ok(false);
    }
    window.extend()?;
    let mut strings = lines(window).skip(1).peekable();
    Ok(strings.peek().is_some() && strings.all(|line| has_length(line, 0)))
}

impl Abbadingo {
    pub(super) fn new(window: &mut Window<'_>) -> Result<Self> {
        let mut strings = 0;
        if window.skip_space()?.is_some() {
            let counts = [
                window.word()?.and_then(number),
                window.word()?.and_then(number),
            ];
            let ([Some(count), Some(_)], None) = (counts, window.word()?) else {
                let cause = "an Abbadingo file starts with its numbers of strings and of symbols";
                return Err(window.fault(cause));
            };
            strings = count;
        }
        while window.extend()? {}
        let fitting = |column| {
            lines(window)
                .filter(|line| has_length(line, column))
                .count()
        };
        Ok(Abbadingo {
            labelled: fitting(1) > fitting(0),
            strings,
            strings_read: 0,
            length: 0,
            symbols_read: 0,
        })
    }

    pub(super) fn begin(&mut self, window: &mut Window<'_>) -> Result<bool> {
        let (promised, found) = (self.strings, self.strings_read);
        match (window.skip_space()?.is_some(), found < promised) {
            (false, false) => return Ok(false),
            (true, true) => {}
            (false, true) => {
                let cause = format!("the file is truncated: it has {found} of {promised} strings");
                return Err(window.fault_at(window.line - 1, cause));
            }
            (true, false) => {
                return Err(window.fault(format!("more strings than the header's {promised}")));
            }
        }
        if self.labelled {
            window.word()?;
        }
        let length = window.word()?.and_then(number);
        self.length = length.ok_or_else(|| window.fault("a string must start with its length"))?;
        self.symbols_read = 0;
        self.strings_read += 1;
        Ok(true)
    }

    /// Appends symbols with a space between them.
    pub(super) fn step(&mut self, window: &mut Window<'_>, text: &mut Vec<u8>) -> Result<bool> {
        let enough = text.len() + WINDOW_BYTES;
        while let Some(word) = window.word()? {
            if self.symbols_read > 0 {
                text.push(b' ');
            }
            text.extend_from_slice(word);
            self.symbols_read += 1;
            if text.len() >= enough {
                return Ok(false);
            }
        }
        let (promised, found) = (self.length, self.symbols_read);
        if promised != found {
            let cause = format!("the string's length is {promised}, but it has {found} symbols");
            return Err(window.fault(cause));
        }
        Ok(true)
    }
}
