//! The symbols listed on an `alphabet` or `tokens` line.

use super::escape::unescape;
use super::lexer::Line;
use crate::base::error::{Error, Result, Status};
use crate::model::{Alphabet, MAX_SYMBOLS, Symbols};

#[derive(Clone, Copy)]
pub(crate) struct AlphabetText<'t> {
    /// The line, after its keyword.
    pub(crate) line: Line<'t>,
    pub(crate) tokens: bool,
}

impl AlphabetText<'_> {
    pub(crate) fn count(&self) -> usize {
        self.line.count()
    }

    /// The most bytes that [`AlphabetText::symbols`] writes.
    pub(crate) fn bytes(&self) -> usize {
        self.line.rest().len() + 1
    }

    /// Checks the line, and spells it into `buffer` without escapes.
    pub(crate) fn symbols<'b>(&self, buffer: &'b mut [u8]) -> Result<Symbols<'b>> {
        let line = &self.line;
        if self.count() > MAX_SYMBOLS {
            let error = Error::new(Status::Limit, c"an alphabet has at most 255 symbols");
            return Err(error.at_line(line.number).with_value(self.count() as f64));
        }
        let (mut used, mut single_bytes) = (0, true);
        for (index, word) in line.enumerate() {
            if line
                .take(index)
                .any(|earlier| unescape(earlier).eq(unescape(word)))
            {
                return Err(line.fault(word, c"a symbol is in the alphabet twice"));
            }
            if word.eq_ignore_ascii_case(super::EPSILON_WORD) {
                return Err(line.fault(
                    word,
                    c"this word marks an epsilon arc, and cannot be a symbol",
                ));
            }
            let start = used;
            for byte in unescape(word) {
                buffer[used] = byte;
                used += 1;
            }
            let name = &buffer[start..used];
            let characters = str::from_utf8(name).map(|name| name.chars().count());
            if self.tokens && name.iter().any(u8::is_ascii_whitespace) {
                return Err(line.fault(word, c"a token cannot hold a blank"));
            } else if characters.is_err() && (self.tokens || name.len() > 1 || word.len() == 1) {
                return Err(line.fault(word, c"a symbol is not UTF-8; save the file as UTF-8"));
            } else if self.tokens {
                buffer[used] = b' ';
                used += 1;
            } else if characters.is_ok_and(|count| count > 1) {
                let cause =
                    c"a symbol must be one character; put blanks between them, or use `tokens`";
                return Err(line.fault(word, cause));
            }
            single_bytes &= used == start + 1;
        }
        match str::from_utf8(&buffer[..used]) {
            Ok(text) if self.tokens => Ok(Symbols::Tokens(text)),
            _ if single_bytes => Ok(Symbols::Bytes(&buffer[..used])),
            Ok(text) if text.chars().count() == self.count() => Ok(Symbols::Characters(text)),
            _ => {
                let cause = c"an alphabet cannot mix raw bytes with non-ASCII characters";
                Err(Error::new(Status::Syntax, cause).at_line(line.number))
            }
        }
    }
}

/// The symbol that `word`, a word of `line`, names.
pub(crate) fn find_symbol(alphabet: &Alphabet<'_>, line: &Line<'_>, word: &[u8]) -> Result<u8> {
    let spelled = |&symbol: &u8| unescape(word).eq(alphabet.name(symbol).iter().copied());
    let found = match word.contains(&b'<') {
        true => (0..alphabet.count() as u8).find(spelled),
        false => alphabet.find(word),
    };
    found.ok_or_else(|| line.fault(word, c"the symbol is not in the alphabet"))
}
