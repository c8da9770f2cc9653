//! Escapes, which let any bytes stand in a word: `<space>`, `<hash>` and `<0xNN>`.

use core::fmt::{self, Write};

/// The word that marks an arc as emitting nothing.
pub(crate) const EPSILON_WORD: &[u8] = b"<eps>";

/// The byte that an escape at the start of `word` stands for, and what follows it.
fn leading_escape(word: &[u8]) -> Option<(u8, &[u8])> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    match word {
        [b'<', b's', b'p', b'a', b'c', b'e', b'>', rest @ ..] => Some((b' ', rest)),
        [b'<', b'h', b'a', b's', b'h', b'>', rest @ ..] => Some((b'#', rest)),
        &[b'<', b'0', b'x', high, low, b'>', ref rest @ ..] => {
            Some(((digit(high)? * 16 + digit(low)?) as u8, rest))
        }
        _ => None,
    }
}

/// The bytes that a word stands for. There are never more than it has.
pub(crate) fn unescape(mut word: &[u8]) -> impl Iterator<Item = u8> + Clone {
    core::iter::from_fn(move || {
        let byte;
        (byte, word) = leading_escape(word).or_else(|| Some((*word.first()?, &word[1..])))?;
        Some(byte)
    })
}

/// Displays a name as one word of `.pfa` text.
#[derive(Clone, Copy, Debug)]
pub struct Escaped<'n>(pub &'n [u8]);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reserved = self.0.eq_ignore_ascii_case(EPSILON_WORD);
        for chunk in self.0.utf8_chunks() {
            for (place, character) in chunk.valid().char_indices() {
                let misread =
                    || reserved || leading_escape(&chunk.valid().as_bytes()[place..]).is_some();
                match character {
                    ' ' => f.write_str("<space>")?,
                    '#' => f.write_str("<hash>")?,
                    '<' if misread() => f.write_str("<0x3C>")?,
                    _ if character.is_ascii_control() => write!(f, "<0x{:02X}>", character as u8)?,
                    _ => f.write_char(character)?,
                }
            }
            chunk
                .invalid()
                .iter()
                .try_for_each(|byte| write!(f, "<0x{byte:02X}>"))?;
        }
        Ok(())
    }
}
