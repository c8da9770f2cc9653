//! Text to codes, for alphabets of tokens or of non-ASCII characters.

use kmps_core::model::{Alphabet, MAX_NAME_BYTES, Spelling};

use super::sentence_marks;

/// The token that language models use for every word that they lack.
pub(crate) const UNKNOWN_TOKEN: &str = "<unk>";

/// What `<unk>` is among characters: Unicode's symbol for a substitute.
pub(crate) const UNKNOWN_CHARACTER: &str = "\u{241A}";

/// [`Alphabet::encode`], with a table for units of one byte, and with unknown tokens or characters
/// standing for `<unk>` where the alphabet has it.
#[derive(Clone, Debug)]
pub struct Encoder<'a> {
    alphabet: Alphabet<'a>,
    /// The code of each token or character that is one byte long.
    short: [u8; 256],
    unknown: u8,
}

impl<'a> Encoder<'a> {
    /// An encoder for `alphabet`.
    pub fn new(alphabet: &Alphabet<'a>) -> Self {
        let unused = (0..=u8::MAX).rfind(|&code| alphabet.symbol(code).is_none());
        let stand_in = match alphabet.spelling() {
            Spelling::Tokens => UNKNOWN_TOKEN,
            _ => UNKNOWN_CHARACTER,
        };
        let stand_in = alphabet.find(stand_in.as_bytes());
        let stand_in = stand_in.map(|symbol| alphabet.code(symbol));
        let mut encoder = Encoder {
            alphabet: *alphabet,
            short: [0; 256],
            unknown: stand_in.or(unused).unwrap_or(u8::MAX),
        };
        encoder.short = std::array::from_fn(|byte| encoder.look_up(&[byte as u8]));
        encoder
    }

    pub(super) fn alphabet(&self) -> &Alphabet<'a> {
        &self.alphabet
    }

    /// Whether `code` came from text that is outside the alphabet.
    pub(super) fn is_outside(&self, code: u8) -> bool {
        code == self.unknown || self.alphabet.symbol(code).is_none()
    }

    fn look_up(&self, unit: &[u8]) -> u8 {
        self.or_unknown(self.alphabet.encode(unit).next())
    }

    fn or_unknown(&self, code: Option<u8>) -> u8 {
        let known = code.filter(|&code| self.alphabet.symbol(code).is_some());
        known.unwrap_or(self.unknown)
    }

    /// Appends the codes of a whole string, less any sentence marks around it.
    pub fn encode(&self, text: &[u8], codes: &mut Vec<u8>) {
        self.encode_piece(sentence_marks::trim(text, &self.alphabet), codes);
    }

    /// Appends the codes of whole tokens or characters.
    pub(super) fn encode_piece(&self, mut text: &[u8], codes: &mut Vec<u8>) {
        match self.alphabet.spelling() {
            Spelling::Bytes => codes.extend_from_slice(text),
            Spelling::Tokens => self.encode_words(text, codes),
            _ => {
                while !text.is_empty() {
                    let (ascii, rest) = split_where(text, |byte| !byte.is_ascii());
                    codes.extend(ascii.iter().map(|&byte| self.short[usize::from(byte)]));
                    let others;
                    (others, text) = split_where(rest, u8::is_ascii);
                    let others = self.alphabet.encode(others);
                    codes.extend(others.map(|code| self.or_unknown(Some(code))));
                }
            }
        }
    }

    fn encode_words(&self, text: &[u8], codes: &mut Vec<u8>) {
        // A character model's tokens are single bytes with single spaces, and need no search.
        let pairs = text.as_chunks().0;
        let is_plain = |plain, &[byte, gap]: &[u8; 2]| plain & (byte > b' ') & (gap == b' ');
        let plain = if pairs.iter().fold(true, is_plain) {
            pairs
        } else {
            &[]
        };
        codes.extend(plain.iter().map(|&[byte, _]| self.short[usize::from(byte)]));
        for word in text[2 * plain.len()..].split(u8::is_ascii_whitespace) {
            match word {
                [] => {}
                &[byte] => codes.push(self.short[usize::from(byte)]),
                _ => codes.push(self.look_up(word)),
            }
        }
    }

    /// Appends the codes of Abbadingo symbols. They are names; or, if the alphabet has no name
    /// that is a number, they may be places in it.
    pub(super) fn encode_numbers(&self, text: &[u8], codes: &mut Vec<u8>) {
        let number = |word: &[u8]| str::from_utf8(word).ok()?.parse::<u8>().ok();
        let alphabet = &self.alphabet;
        let by_place = (0..alphabet.count()).all(|s| number(alphabet.name(s as u8)).is_none());
        let words = text.split(u8::is_ascii_whitespace);
        codes.extend(words.filter(|word| !word.is_empty()).map(|word| {
            let place = || number(word).filter(|&n| by_place && usize::from(n) < alphabet.count());
            let symbol = alphabet.find(word).or_else(place);
            symbol.map_or(self.unknown, |symbol| alphabet.code(symbol))
        }));
    }

    /// The length of the part of `text` that more text cannot change: all but a last token or
    /// character that may be unfinished. A token too long for any alphabet is cut short.
    pub(super) fn settled(&self, text: &mut Vec<u8>) -> usize {
        if self.alphabet.spelling() == Spelling::Tokens {
            let gap = text.iter().rposition(u8::is_ascii_whitespace);
            let start = gap.map_or(0, |gap| gap + 1);
            text.truncate(start + MAX_NAME_BYTES + 1);
            return start;
        }
        let mut tail = text.len().saturating_sub(3)..text.len();
        tail.rfind(|&place| text[place] >= 0xC0)
            .unwrap_or(text.len())
    }
}

fn split_where(text: &[u8], stop: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(stop).unwrap_or(text.len()))
}
