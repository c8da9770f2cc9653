//! The names of contexts. Distinct contexts have distinct names, and none is empty.
//!
//! The empty context is `<root>`. Any other is its text, oldest symbol first, with `^` before it if
//! it starts a record. A text that itself begins with `^`, `<` or `\` gets a `\` before it.

use crate::model::{Alphabet, Spelling};

const ROOT: &[u8] = b"<root>";
const START: u8 = b'^';
const ESCAPE: u8 = b'\\';

/// The name of a context, given as events from the oldest.
pub(super) fn name<'a>(
    alphabet: Alphabet<'a>,
    context: impl Iterator<Item = u16> + 'a,
) -> impl Iterator<Item = u8> + 'a {
    let mut context = context.peekable();
    let mark: &[u8] = match context.peek() {
        None => ROOT,
        Some(&event) if usize::from(event) == alphabet.count() => {
            context.next();
            &[START]
        }
        Some(&symbol) => match alphabet.name(symbol as u8).first() {
            Some(&(START | ESCAPE | b'<')) => &[ESCAPE],
            _ => &[],
        },
    };
    let text = context.enumerate().flat_map(move |(index, symbol)| {
        let gap = (index > 0 && alphabet.spelling() == Spelling::Tokens).then_some(&b' ');
        gap.into_iter().chain(alphabet.name(symbol as u8))
    });
    mark.iter().chain(text).copied()
}

/// The events of the context called `name`, from the oldest; `None` for text that is no symbol.
pub(super) fn context<'a>(
    alphabet: &'a Alphabet<'_>,
    name: &'a [u8],
) -> impl Iterator<Item = Option<u16>> + 'a {
    let (start, text) = match name {
        ROOT => (None, &[][..]),
        [START, text @ ..] => (Some(Some(alphabet.count() as u16)), text),
        [ESCAPE, text @ ..] | text => (None, text),
    };
    let symbols = alphabet.encode(text).map(|code| alphabet.symbol(code));
    start.into_iter().chain(symbols.map(|s| s.map(u16::from)))
}
