//! Abbadingo string files, as PAutomaC uses them: the number of strings and of symbols, then a
//! string on each line as its length and its symbols. The original form, with a label before each
//! length, is read too, as is FlexFringe's, whose attributes after a `:` are passed over. The counts
//! are checked, and nothing is allocated from them.

use log::warn;

use super::window::{WINDOW_BYTES, Window, words};
use crate::failure::Result;

pub(super) struct Abbadingo {
    labelled: bool,
    has_attributes: bool,
    /// Whether to pass over the strings whose label does not put them in the language.
    pub(super) leaves_out_negatives: bool,
    left_out: u64,
    strings: u64,
    strings_read: u64,
    length: u64,
    symbols_read: u64,
}

/// Abbadingo labels a rejected string 0 and one of unknown class -1; Stamina writes `-` and `?`.
const NOT_POSITIVE: [&[u8]; 4] = [b"0", b"-1", b"-", b"?"];

fn without_attributes(word: &[u8]) -> &[u8] {
    let end = word.iter().skip(1).position(|byte| b":/".contains(byte));
    &word[..end.map_or(word.len(), |end| end + 1)]
}

fn number(word: &[u8]) -> Option<u64> {
    str::from_utf8(without_attributes(word)).ok()?.parse().ok()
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

/// Whether text that has not been consumed at all starts like such a file.
pub(super) fn resembles(window: &mut Window<'_>) -> Result<bool> {
    let header = words(lines(window).next().unwrap_or_default());
    if !header.map(|word| number(word).is_some()).eq([true; 2]) {
        return Ok(false);
    }
    window.extend()?;
    let strings = || lines(window).skip(1);
    let fits = |column| strings().all(|line| has_length(line, column));
    Ok(strings().next().is_some() && (fits(0) || fits(1)))
}

impl Abbadingo {
    pub(super) fn new(window: &mut Window<'_>) -> Result<Self> {
        let (mut strings, mut has_attributes) = (0, false);
        if window.skip_comments()?.is_some() {
            has_attributes = window.line_at(0)?.is_some_and(|line| line.contains(&b':'));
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
            has_attributes,
            leaves_out_negatives: false,
            left_out: 0,
            strings,
            strings_read: 0,
            length: 0,
            symbols_read: 0,
        })
    }

    pub(super) fn begin(&mut self, window: &mut Window<'_>) -> Result<bool> {
        while let Some(is_positive) = self.next_string(window)? {
            if is_positive || !self.leaves_out_negatives {
                return Ok(true);
            }
            self.left_out += 1;
            while !self.step(window, &mut Vec::new())? {}
        }
        if self.left_out > 0 {
            let (file, left_out, all) = (window.name(), self.left_out, self.strings);
            warn!(
                "{file}: {left_out} of {all} strings are labelled negative (0) or unknown (-1), \
                 and were left out; --keep-negatives keeps them"
            );
        }
        Ok(false)
    }

    /// Reads up to a string's first symbol, and tells whether its label, if any, is positive.
    fn next_string(&mut self, window: &mut Window<'_>) -> Result<Option<bool>> {
        let (promised, found) = (self.strings, self.strings_read);
        match (window.skip_space()?.is_some(), found < promised) {
            (false, false) => return Ok(None),
            (true, true) => {}
            (false, true) => {
                let cause = format!("the file is truncated: it has {found} of {promised} strings");
                return Err(window.fault_at(window.line - 1, cause));
            }
            (true, false) => {
                return Err(window.fault(format!("more strings than the header's {promised}")));
            }
        }
        let label = if self.labelled { window.word()? } else { None };
        let is_negative =
            label.is_some_and(|word| NOT_POSITIVE.contains(&without_attributes(word)));
        let length = window.word()?.and_then(number);
        self.length = length.ok_or_else(|| window.fault("a string must start with its length"))?;
        self.symbols_read = 0;
        self.strings_read += 1;
        Ok(Some(!is_negative))
    }

    /// Appends symbols with a space between them.
    pub(super) fn step(&mut self, window: &mut Window<'_>, text: &mut Vec<u8>) -> Result<bool> {
        let enough = text.len() + WINDOW_BYTES;
        while let Some(word) = window.word()? {
            if self.symbols_read > 0 {
                text.push(b' ');
            }
            text.extend_from_slice(match self.has_attributes {
                true => without_attributes(word),
                false => word,
            });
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
