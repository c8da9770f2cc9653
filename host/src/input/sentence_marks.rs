//! `<s>` and `</s>` around a sentence of tokens. A record is already one sentence, so where the
//! alphabet lacks them they are layout, and not unknown words.

use kmps_core::model::{Alphabet, Spelling};
use memchr::memchr;

const BEGIN: &[u8] = b"<s>";
const END: &[u8] = b"</s>";

fn is_mark(word: &[u8], mark: &[u8], alphabet: &Alphabet<'_>) -> bool {
    word.eq_ignore_ascii_case(mark) && alphabet.find(word).is_none()
}

/// A whole sentence without its marks.
pub(super) fn trim<'t>(text: &'t [u8], alphabet: &Alphabet<'_>) -> &'t [u8] {
    if alphabet.spelling() != Spelling::Tokens {
        return text;
    }
    let mut text = text.trim_ascii();
    let first = text.split(u8::is_ascii_whitespace).next();
    if first.is_some_and(|word| is_mark(word, BEGIN, alphabet)) {
        text = &text[BEGIN.len()..];
    }
    let last = text.rsplit(u8::is_ascii_whitespace).next();
    if last.is_some_and(|word| is_mark(word, END, alphabet)) {
        text = &text[..text.len() - END.len()];
    }
    text
}

/// How much has been read of a sentence that comes in pieces.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Sentence {
    #[default]
    Unopened,
    Open,
    Closed,
}

impl Sentence {
    /// Overwrites with blanks the marks in the next whole words. False if one is out of place.
    pub(super) fn erase_marks(&mut self, text: &mut [u8], alphabet: &Alphabet<'_>) -> bool {
        if *self != Sentence::Closed && memchr(b'<', text).is_none() {
            if !text.trim_ascii_start().is_empty() {
                *self = Sentence::Open;
            }
            return true;
        }
        let words = text.split_mut(u8::is_ascii_whitespace);
        for word in words.filter(|word| !word.is_empty()) {
            let (begins, ends) = (is_mark(word, BEGIN, alphabet), is_mark(word, END, alphabet));
            if *self == Sentence::Closed || (begins && *self == Sentence::Open) {
                return false;
            }
            *self = if ends { Self::Closed } else { Self::Open };
            if begins || ends {
                word.fill(b' ');
            }
        }
        true
    }
}
