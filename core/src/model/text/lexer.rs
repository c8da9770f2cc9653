//! Lines, words and probabilities. Every error made here carries its line and its word.

use core::ffi::CStr;

use crate::base::error::{Error, Result, Status};

/// The words left on one line, its comment apart. Iterating takes them.
#[derive(Clone, Copy)]
pub(crate) struct Line<'t> {
    text: &'t [u8],
    rest: &'t [u8],
    /// From 1.
    pub(crate) number: u32,
}

/// The lines of `text` that have a word. LF, CRLF and CR all end a line, and a UTF-8 byte-order
/// mark is passed over.
pub(crate) fn lines(text: &[u8]) -> Result<impl Iterator<Item = Line<'_>> + Clone> {
    if u32::try_from(text.len()).is_err() {
        return Err(Error::new(Status::Limit, c"the text is longer than 4 GB"));
    }
    if text.starts_with(b"\xFF\xFE") || text.starts_with(b"\xFE\xFF") {
        return Err(Error::new(Status::Syntax, c"the text is UTF-16; save it as UTF-8").at_line(1));
    }
    let mut unread = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let all = (1..=u32::MAX).map_while(move |number| {
        unread.first()?;
        let until = |bytes: &[u8], comment: u8| {
            let end = bytes
                .iter()
                .position(|&b| b == b'\n' || b == b'\r' || b == comment);
            end.unwrap_or(bytes.len())
        };
        let (words, comment) = unread.split_at(until(unread, b'#'));
        let ending = &comment[until(comment, b'\n')..];
        unread = ending
            .strip_prefix(b"\r\n")
            .or(ending.get(1..))
            .unwrap_or_default();
        Some(Line::new(text, words, number))
    });
    Ok(all.filter(|line| !line.rest.is_empty()))
}

impl<'t> Iterator for Line<'t> {
    type Item = &'t [u8];

    fn next(&mut self) -> Option<&'t [u8]> {
        let end = self.rest.iter().position(u8::is_ascii_whitespace);
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.trim_ascii_start();
        Some(word).filter(|word| !word.is_empty())
    }
}

impl<'t> Line<'t> {
    /// Line `number` of `text`. `words` is the part of it before any comment.
    pub(crate) fn new(text: &'t [u8], words: &'t [u8], number: u32) -> Self {
        let rest = words.trim_ascii();
        Line { text, rest, number }
    }

    /// The text of the words left.
    pub(crate) fn rest(&self) -> &'t [u8] {
        self.rest
    }

    /// Places `error` at `word`, a word of this line.
    pub(crate) fn blame(&self, word: &[u8], error: Error) -> Error {
        error.at_line(self.number).at_word(self.text, word)
    }

    /// A syntax error at `word`, a word of this line.
    pub(crate) fn fault(&self, word: &[u8], cause: &'static CStr) -> Error {
        self.blame(word, Error::new(Status::Syntax, cause))
    }

    /// Exactly `N` more words. `shape` says what the line should look like.
    pub(crate) fn exactly<const N: usize>(
        &mut self,
        shape: &'static CStr,
    ) -> Result<[&'t [u8]; N]> {
        let mut words = [self.rest; N];
        for word in &mut words {
            *word = self
                .next()
                .ok_or(Error::new(Status::Syntax, shape).at_line(self.number))?;
        }
        self.next()
            .map_or(Ok(words), |extra| Err(self.fault(extra, shape)))
    }

    /// The value of a decimal or a fraction: finite, and 0 or more. It may be above 1.
    pub(crate) fn probability(&self, word: &[u8]) -> Result<f64> {
        let number = |part: &[u8]| {
            let value = str::from_utf8(part).ok()?.parse::<f64>().ok();
            value.filter(|value| value.is_finite())
        };
        let mut parts = word.splitn(2, |&byte| byte == b'/');
        let above = parts.next().unwrap_or_default();
        let value = number(above).zip(parts.next().map_or(Some(1.0), number));
        let mut digits = above
            .iter()
            .take_while(|byte| !byte.eq_ignore_ascii_case(&b'e'));
        let cause = match value.map(|(above, below)| above / below) {
            Some(value) if value < 0.0 => c"a probability cannot be negative",
            Some(0.0) if digits.any(|digit| matches!(digit, b'1'..=b'9')) => {
                c"a probability is too small for a 64-bit float"
            }
            Some(value) if value.is_finite() => return Ok(value.abs()),
            _ if word.contains(&b',') => c"a number has a comma; write a decimal point",
            _ => c"expected a probability, such as 0.125 or 1/8",
        };
        Err(self.fault(word, cause))
    }
}
