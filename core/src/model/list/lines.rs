//! The lines of a list, and where each keeps its count.

use core::ffi::CStr;

use crate::base::error::{Error, Result, Status};

/// The range of a count above 0. Within it, no total overflows and no share underflows.
const COUNTS: core::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(super) struct Line<'t> {
    text: &'t [u8],
    bytes: &'t [u8],
    /// From 1.
    number: u32,
}

/// LF, CRLF and CR all end a line, and a byte-order mark is passed over.
pub(super) fn all(text: &[u8]) -> impl Iterator<Item = Line<'_>> {
    let mut unread = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let lines = (1..=u32::MAX).map_while(move |number| {
        unread.first()?;
        let end = unread.iter().position(|&b| b == b'\n' || b == b'\r');
        let (bytes, ending) = unread.split_at(end.unwrap_or(unread.len()));
        unread = (ending.strip_prefix(b"\r\n").or(ending.get(1..))).unwrap_or_default();
        Some(Line {
            text,
            bytes,
            number,
        })
    });
    lines.filter(|line| !line.bytes.trim_ascii().is_empty())
}

/// The value of a word that is written in digits. `nan` and `infinity` are words.
fn number(word: &[u8]) -> Option<f64> {
    word.last()
        .filter(|&&last| last.is_ascii_digit() || last == b'.')?;
    str::from_utf8(word).ok()?.parse().ok()
}

/// What comes before a count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// A tab, on the lines that have a count.
    Tab,
    /// A blank, on every line.
    Blank,
}

impl Layout {
    /// Fails where a number could be a count, and could be part of a string.
    pub(super) fn of(text: &[u8]) -> Result<Self> {
        if u32::try_from(text.len()).is_err() {
            return Err(Error::new(Status::Limit, c"the text is longer than 4 GB"));
        }
        if text.starts_with(b"\xFF\xFE") || text.starts_with(b"\xFE\xFF") {
            return Err(
                Error::new(Status::Syntax, c"the text is UTF-16; save it as UTF-8").at_line(1),
            );
        }
        let is_counted = |line: &Line<'_>| {
            line.at_last_blank()
                .is_some_and(|(_, word)| number(word).is_some())
        };
        let is_numbered = |line: Line<'_>| {
            let mut words = line.bytes.trim_ascii().split(|&byte| byte == b' ');
            words.next().and_then(number).is_some() && words.next().is_some()
        };
        let has_commas = |line: Line<'_>| {
            let mut parts = line.bytes.trim_ascii().rsplit(|byte| b",;".contains(byte));
            parts
                .next()
                .and_then(|last| number(last.trim_ascii()))
                .is_some()
                && parts.next().is_some()
        };
        let Some(first) = all(text).next().filter(|_| !text.contains(&b'\t')) else {
            return Ok(Layout::Tab);
        };
        // The first of several lines may be a spreadsheet's header.
        let is_comma_separated = || {
            let header = usize::from(all(text).nth(1).is_some());
            all(text).skip(header).all(has_commas)
        };
        let counted = all(text).filter(is_counted).count();
        if counted == 0 {
            if all(text).all(is_numbered) {
                let cause = c"every line starts with a number; put a count after its string and a tab, or keep the numbers by ending a line with a tab";
                return Err(first.fault(first.bytes, cause));
            } else if is_comma_separated() {
                let cause = c"the lines end with a semicolon or a comma and a number; put a tab before a count, or keep the numbers by ending a line with a tab";
                return Err(first.fault(first.bytes, cause));
            }
            return Ok(Layout::Tab);
        }
        // The fewer kind of line is the likelier mistake.
        let are_most_counted = 2 * counted >= all(text).count();
        let cause = match are_most_counted {
            true => c"expected a count at the end, as on other lines; put a tab before each count if only some have one",
            false => c"the number at the end may be a count or part of the string; put a tab before a count, or after the string",
        };
        match all(text).find(|line| is_counted(line) != are_most_counted) {
            Some(odd) => Err(odd.fault(odd.bytes, cause)),
            None => Ok(Layout::Blank),
        }
    }
}

impl<'t> Line<'t> {
    /// Places `error` at `part`, a part of this line.
    pub(super) fn blame(&self, part: &[u8], error: Error) -> Error {
        error.at_line(self.number).at_word(self.text, part)
    }

    pub(super) fn fault(&self, part: &[u8], cause: &'static CStr) -> Error {
        self.blame(part, Error::new(Status::Syntax, cause))
    }

    fn at_last_blank(&self) -> Option<(&'t [u8], &'t [u8])> {
        let line = self.bytes.trim_ascii();
        Some(line.split_at(line.iter().rposition(|&byte| byte == b' ')? + 1))
    }

    /// The string, without the blanks around it, and its count.
    pub(super) fn split(&self, layout: Layout) -> Result<(&'t [u8], f64)> {
        let parts = match layout {
            Layout::Blank => self.at_last_blank(),
            Layout::Tab => (self.bytes.iter().position(|&byte| byte == b'\t'))
                .map(|tab| self.bytes.split_at(tab)),
        };
        let (string, word) = parts.unwrap_or((self.bytes, &[]));
        let (string, word) = (string.trim_ascii(), word.trim_ascii());
        let mut digits = word
            .iter()
            .take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
        let cause = match number(word) {
            _ if word.is_empty() => return Ok((string, 1.0)),
            Some(count) if COUNTS.contains(&count) => return Ok((string, count)),
            Some(0.0) if !digits.any(|digit| matches!(digit, b'1'..=b'9')) => {
                return Ok((string, 0.0));
            }
            Some(count) if count < 0.0 => c"a count cannot be negative",
            Some(_) => c"a count must be 0, or from 1e-100 to 1e100",
            None if word.contains(&b'\t') => {
                c"expected one count after the string, and no further column"
            }
            None if word.contains(&b',') => {
                c"a count has a comma; write only digits and a decimal point"
            }
            None => c"expected a count after the tab, such as 12 or 0.5",
        };
        Err(self.fault(word, cause))
    }
}
