//! The words of a grammar's rules: between blanks, as in `.pfa`, or as NLTK writes them, with quoted
//! terminals, probabilities in brackets, and no need for blanks.

use core::ffi::CStr;

use crate::base::error::{Error, Result};
use crate::model::text::{Line, lines, unescape};

const ARROWS: [&[u8]; 2] = [b"->", "\u{2192}".as_bytes()];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quoting {
    /// With the escapes of `.pfa`.
    Bare,
    /// As NLTK reads it: with no escapes.
    Quoted,
    /// As NLTK prints it: with Python's backslashes.
    Printed,
}

/// A nonterminal or terminal, without its quotes.
#[derive(Clone, Copy)]
pub(super) struct Word<'t> {
    pub(super) text: &'t [u8],
    pub(super) quoting: Quoting,
}

impl<'t> Word<'t> {
    pub(super) fn bare(text: &'t [u8]) -> Self {
        let quoting = Quoting::Bare;
        Word { text, quoting }
    }

    pub(super) fn is_bare(&self) -> bool {
        self.quoting == Quoting::Bare
    }

    /// Whether it is bare, and one of `names` in any case.
    pub(super) fn is_any(&self, names: &[&str]) -> bool {
        let is_it = |name: &&str| self.text.eq_ignore_ascii_case(name.as_bytes());
        self.is_bare() && names.iter().any(is_it)
    }

    pub(super) fn is_arrow(&self) -> bool {
        self.is_bare() && ARROWS.contains(&self.text)
    }

    /// The bytes that it stands for. There are never more than it has.
    pub(super) fn bytes(&self) -> impl Iterator<Item = u8> + Clone + use<'t> {
        let (quoting, mut bare, mut quoted) = (self.quoting, unescape(self.text), self.text.iter());
        core::iter::from_fn(move || match quoting {
            Quoting::Bare => bare.next(),
            _ => match *quoted.next()? {
                b'\\' if quoting == Quoting::Printed => quoted
                    .next()
                    .map(|&byte| if byte == b't' { b'\t' } else { byte }),
                byte => Some(byte),
            },
        })
    }

    /// Whether it has an escape of Python's that [`Word::bytes`] does not know.
    pub(super) fn has_unknown_escape(&self) -> bool {
        let mut bytes = self.text.iter();
        while self.quoting == Quoting::Printed && bytes.any(|&byte| byte == b'\\') {
            if !matches!(bytes.next(), Some(b'\\' | b'\'' | b'"' | b't')) {
                return true;
            }
        }
        false
    }

    /// Whether it is several words in quotes, as `'New York'` is.
    pub(super) fn is_phrase(&self) -> bool {
        !self.is_bare() && self.text.len() > 1 && self.text.contains(&b' ')
    }

    /// The words of a phrase; any other word, whole.
    pub(super) fn parts(self) -> impl Iterator<Item = Word<'t>> {
        let is_phrase = self.is_phrase();
        let parts = self.text.split(move |&byte| is_phrase && byte == b' ');
        let parts = parts.filter(|text| !text.is_empty());
        parts.map(move |text| Word { text, ..self })
    }
}

#[derive(Clone, Copy)]
pub(super) enum Token<'t> {
    Word(Word<'t>),
    /// What is in the brackets that end a right side.
    Probability(&'t [u8]),
    Bar,
}

/// A place in the text. Iterating takes the tokens up to the end of the line.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'t> {
    text: &'t [u8],
    rest: &'t [u8],
    /// The line, from 1.
    pub(super) number: u32,
    /// How quoted words are to be read.
    pub(super) quoting: Quoting,
    /// The last token, if it was a number.
    last_number: Option<Number>,
}

#[derive(Clone, Copy, PartialEq)]
enum Number {
    /// It may as well be a terminal.
    Whole,
    Probability,
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn ends_word(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == b'#'
}

fn is_in_number(byte: &u8) -> bool {
    byte.is_ascii_digit() || b".,/eE+-".contains(byte)
}

fn number(word: &[u8]) -> Option<Number> {
    let starts = matches!(word, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]);
    match word.iter().all(u8::is_ascii_digit) {
        _ if !starts => None,
        true => Some(Number::Whole),
        false => word.iter().all(is_in_number).then_some(Number::Probability),
    }
}

fn after_blanks(text: &[u8]) -> &[u8] {
    let is_blank = |byte: &&u8| byte.is_ascii_whitespace() && !is_line_end(byte);
    &text[text.iter().take_while(is_blank).count()..]
}

/// What follows the line end that `text` starts with.
fn after_line_end(text: &[u8]) -> Option<&[u8]> {
    let single = || text.split_first().filter(|(byte, _)| is_line_end(byte));
    (text.strip_prefix(b"\r\n")).or_else(|| single().map(|(_, rest)| rest))
}

/// The next line, if `text` starts with a backslash that joins it to this one.
fn continuation(text: &[u8]) -> Option<&[u8]> {
    after_line_end(after_blanks(text.strip_prefix(b"\\")?))
}

/// The number in the brackets that `text` starts with, and what follows them.
pub(super) fn bracketed(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = after_blanks(text.strip_prefix(b"[")?);
    let (number, rest) = inside.split_at(inside.iter().take_while(|b| is_in_number(b)).count());
    let rest = after_blanks(rest).strip_prefix(b"]")?;
    (number.iter().any(u8::is_ascii_digit)).then_some((number, rest))
}

/// The same, if they end a right side. Anywhere else, brackets belong to a word.
fn probability(text: &[u8]) -> Option<(&[u8], &[u8])> {
    bracketed(text).filter(|(_, rest)| {
        let rest = after_blanks(rest);
        matches!(rest, [] | [b'|' | b'#' | b'\n' | b'\r', ..]) || continuation(rest).is_some()
    })
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t [u8]) -> Result<Self> {
        // The limits on size and encoding are those of `.pfa`.
        lines(text).map(|_| Cursor {
            text,
            rest: text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text),
            number: 1,
            quoting: Quoting::Quoted,
            last_number: None,
        })
    }

    /// Moves to the first word of a line that has one. False at the end of the text.
    pub(super) fn find_line(&mut self) -> bool {
        loop {
            self.rest = after_blanks(self.rest);
            match self.rest.first() {
                Some(byte) if ends_word(byte) => self.skip_line(),
                first => return first.is_some(),
            }
        }
    }

    pub(super) fn skip_line(&mut self) {
        let end = self.rest.iter().position(is_line_end);
        self.rest = after_line_end(&self.rest[end.unwrap_or(self.rest.len())..]).unwrap_or(&[]);
        self.number = self.number.saturating_add(1);
    }

    /// The rest of this line, as words between blanks.
    pub(super) fn line(&self) -> Line<'t> {
        let end = self.rest.iter().position(|b| is_line_end(b) || *b == b'#');
        let words = &self.rest[..end.unwrap_or(self.rest.len())];
        Line::new(self.text, words, self.number)
    }

    /// A line with no words, for placing an error or reading a number.
    pub(super) fn place(&self) -> Line<'t> {
        Line::new(self.text, &[], self.number)
    }

    pub(super) fn fault(&self, word: &[u8], cause: &'static CStr) -> Error {
        self.place().fault(word, cause)
    }

    /// If the line starts with a head and an arrow, takes them and gives the head.
    pub(super) fn head(&mut self) -> Option<Word<'t>> {
        let length = self.rest.iter().take_while(|byte| !ends_word(byte)).count();
        let after_arrow = |text: &'t [u8]| ARROWS.iter().find_map(|&a| text.strip_prefix(a));
        let apart = after_arrow(after_blanks(&self.rest[length..])).map(|body| (length, body));
        let joined = || (1..length).find_map(|end| Some((end, after_arrow(&self.rest[end..])?)));
        let (end, body) = apart.or_else(joined)?;
        let head = Word::bare(&self.rest[..end]);
        if head.is_any(&["alphabet", "tokens"]) {
            return None;
        }
        (self.rest, self.last_number) = (body, None);
        Some(head)
    }

    /// What is in the quotes that come next, and what follows them. A quote mark that stands
    /// alone, or that only starts a word, is a terminal's own text.
    fn quoted(&self) -> Option<(&'t [u8], &'t [u8])> {
        let (&mark, body) = self.rest.split_first()?;
        if mark != b'\'' && mark != b'"' {
            return None;
        }
        let mut is_escaped = false;
        let end = body.iter().position(|byte| {
            let ends = is_line_end(byte) || (*byte == mark && !is_escaped);
            is_escaped = self.quoting == Quoting::Printed && *byte == b'\\' && !is_escaped;
            ends
        })?;
        let (inside, rest) = (&body[..end], &body[end + 1..]);
        let is_closed = rest
            .first()
            .is_none_or(|b| ends_word(b) || b"[|'\"\\".contains(b));
        let is_word = match inside {
            [] => false,
            [b' '] => true,
            [first, ..] if first.is_ascii_whitespace() => false,
            _ => is_closed || !inside.iter().any(u8::is_ascii_whitespace),
        };
        (body[end] == mark && is_word).then_some((inside, rest))
    }

    fn is_at_bar(&self) -> bool {
        match (self.rest, self.last_number) {
            ([b'|'], _) | ([b'|', ..], Some(Number::Probability)) => true,
            ([b'|', next, ..], last) => {
                ends_word(next) || (last.is_some() && next.is_ascii_alphanumeric())
            }
            _ => false,
        }
    }

    fn bare_length(&self) -> usize {
        let rest = self.rest;
        let digits = rest.iter().take_while(|byte| is_in_number(byte)).count();
        if rest.get(digits) == Some(&b'|') && number(&rest[..digits]).is_some() {
            return digits;
        }
        let ends = |&place: &usize| match rest[place] {
            b'[' => probability(&rest[place..]).is_some(),
            b'\\' => continuation(&rest[place..]).is_some(),
            byte => ends_word(&byte),
        };
        (1..rest.len()).find(ends).unwrap_or(rest.len())
    }
}

impl<'t> Iterator for Cursor<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        self.rest = after_blanks(self.rest);
        while let Some(next_line) = continuation(self.rest) {
            (self.rest, self.number) = (after_blanks(next_line), self.number + 1);
        }
        self.rest.first().filter(|byte| !ends_word(byte))?;
        let (token, rest, last_number) = if self.is_at_bar() {
            (Token::Bar, &self.rest[1..], None)
        } else if let Some((number, rest)) = probability(self.rest) {
            (Token::Probability(number), rest, Some(Number::Probability))
        } else if let Some((text, rest)) = self.quoted() {
            let quoting = self.quoting;
            (Token::Word(Word { text, quoting }), rest, None)
        } else {
            let (text, rest) = self.rest.split_at(self.bare_length());
            (Token::Word(Word::bare(text)), rest, number(text))
        };
        (self.rest, self.last_number) = (rest, last_number);
        Some(token)
    }
}
