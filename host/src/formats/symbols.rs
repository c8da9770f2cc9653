//! An alphabet from a list of names, for the formats that do not say whether those are characters.

use kmps_core::model::{MAX_SYMBOLS, Symbols};

use crate::failure::Result;
use crate::model_file::{ModelFile, quote, whole};

/// How strings are written for a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
pub enum SymbolKind {
    /// Each character is a symbol
    Characters,
    /// Symbols are words between blanks
    Tokens,
}

pub(super) const TOO_MANY_SYMBOLS: &str = "an alphabet has at most 255 symbols";

/// The character that a name stands for: itself, `<space>`, or an ASCII code such as `<0x09>`.
pub(super) fn character(name: &[u8]) -> Option<char> {
    let name = str::from_utf8(name).ok()?;
    if name.eq_ignore_ascii_case("<space>") {
        return Some(' ');
    }
    if let Some(digits) = name.strip_prefix("<0x").and_then(|n| n.strip_suffix('>')) {
        return u8::from_str_radix(digits, 16)
            .ok()
            .filter(u8::is_ascii)
            .map(char::from);
    }
    name.parse().ok()
}

/// The name of a symbol as one printable word; [`character`] undoes it.
pub(super) fn printable(name: &[u8]) -> String {
    match *name {
        [b' '] => "<space>".to_owned(),
        [byte] if !byte.is_ascii_graphic() => format!("<0x{byte:02X}>"),
        _ => String::from_utf8_lossy(name).into_owned(),
    }
}

impl SymbolKind {
    /// Characters if every name is one, unless all are digits: those are more often numbers.
    pub(super) fn guess(names: &[impl AsRef<[u8]>]) -> Self {
        let mut names = names.iter().map(AsRef::as_ref);
        let are_characters = names.clone().all(|name| character(name).is_some());
        match are_characters && names.any(|name| whole(name).is_none()) {
            true => SymbolKind::Characters,
            false => SymbolKind::Tokens,
        }
    }
}

/// The text from which the core makes an alphabet.
pub(super) struct SymbolText {
    kind: SymbolKind,
    text: String,
}

impl SymbolText {
    pub(super) fn new(
        file: &ModelFile,
        names: &[impl AsRef<[u8]>],
        kind: SymbolKind,
    ) -> Result<Self> {
        if names.len() > MAX_SYMBOLS {
            return Err(file.fault(TOO_MANY_SYMBOLS));
        }
        let mut text = String::new();
        for name in names.iter().map(AsRef::as_ref) {
            let fault = |cause| file.fault(format!("the symbol {} {cause}", quote(name)));
            let word = str::from_utf8(name);
            let word = word.map_err(|_| fault("is not UTF-8; convert the file with iconv"))?;
            if kind == SymbolKind::Characters {
                let cause = "is not one character; use --spelling tokens";
                text.push(character(name).ok_or_else(|| fault(cause))?);
            } else if name.is_empty() || name.iter().any(u8::is_ascii_whitespace) {
                return Err(fault("is not one word, as a token must be"));
            } else {
                text.extend([word, " "]);
            }
        }
        Ok(SymbolText { kind, text })
    }

    /// The symbols `0`, `1`, and so on.
    pub(super) fn numbered(
        file: &ModelFile,
        count: usize,
        kind: Option<SymbolKind>,
    ) -> Result<Self> {
        let names = (0..count.min(MAX_SYMBOLS + 1)).map(|number| number.to_string());
        Self::new(
            file,
            &names.collect::<Vec<_>>(),
            kind.unwrap_or(SymbolKind::Tokens),
        )
    }

    pub(super) fn symbols(&self) -> Symbols<'_> {
        match self.kind {
            SymbolKind::Characters => Symbols::Characters(&self.text),
            SymbolKind::Tokens => Symbols::Tokens(&self.text),
        }
    }
}
