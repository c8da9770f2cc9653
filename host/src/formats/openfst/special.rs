//! Labels that OpenFst, foma, HFST, lttoolbox, Kaldi and k2 give a meaning of their own.

use crate::formats::symbols::SymbolKind;

pub(super) const EPSILON: &str = "<eps>";

/// In k2, the label of the arcs that enter the one final state.
pub(super) const FINAL_ARC: &[u8] = b"-1";

fn is_among(name: &[u8], names: &[&str]) -> bool {
    let mut names = names.iter();
    names.any(|known| name.eq_ignore_ascii_case(known.as_bytes()))
}

/// The label of an arc that can never be taken, and only records how strings are written. It also
/// says that every other label but `<eps>` is a symbol.
pub(super) fn marker(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Characters => "<characters>",
        SymbolKind::Tokens => "<tokens>",
    }
}

pub(super) fn marked_kind(name: &[u8]) -> Option<SymbolKind> {
    let kinds = [SymbolKind::Characters, SymbolKind::Tokens];
    kinds
        .into_iter()
        .find(|&kind| marker(kind).as_bytes() == name)
}

/// Whether a name can never be read as a symbol when there is no table.
pub(super) fn is_reserved(name: &[u8]) -> bool {
    is_among(name, &[EPSILON, "<epsilon>"]) || marked_kind(name).is_some()
}

/// What a label may mean, other than a symbol of its own name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Special {
    Epsilon,
    /// `ε`, which is epsilon except among Greek letters.
    EpsilonLetter,
    /// Epsilon to some, and a word to others.
    EpsilonWord,
    /// A character that HFST escapes.
    Escape(&'static str),
    /// It matches other symbols, or depends on the path, so it has no probability of its own.
    Operator,
}

impl Special {
    pub(super) fn of(name: &[u8]) -> Option<Self> {
        const EPSILONS: [&str; 4] = [EPSILON, "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];
        const WORDS: [&str; 6] = ["eps", "epsilon", "\u{3BB}", "<e>", "*e*", "!NULL"];
        const OPERATORS: [&str; 6] = [
            "@_IDENTITY_SYMBOL_@",
            "@_UNKNOWN_SYMBOL_@",
            "<phi>",
            "<rho>",
            "<sigma>",
            "#0",
        ];
        Some(match name {
            b"@_SPACE_@" => Special::Escape("<space>"),
            b"@_TAB_@" => Special::Escape("<0x09>"),
            b"@_COLON_@" => Special::Escape(":"),
            // A flag diacritic.
            [
                b'@',
                b'P' | b'N' | b'D' | b'R' | b'C' | b'U',
                b'.',
                ..,
                b'@',
            ] => Special::Operator,
            _ if is_among(name, &EPSILONS) => Special::Epsilon,
            _ if is_among(name, &["\u{3B5}", "\u{3F5}"]) => Special::EpsilonLetter,
            _ if is_among(name, &WORDS) => Special::EpsilonWord,
            _ if is_among(name, &OPERATORS) => Special::Operator,
            _ => return None,
        })
    }

    pub(super) fn may_be_epsilon(self) -> bool {
        matches!(
            self,
            Self::Epsilon | Self::EpsilonLetter | Self::EpsilonWord
        )
    }
}

/// Whether a name is a Greek letter that is never written for epsilon.
pub(super) fn is_greek(name: &[u8]) -> bool {
    let letter = str::from_utf8(name).ok().and_then(|name| name.parse().ok());
    matches!(letter, Some('\u{370}'..='\u{3FF}')) && Special::of(name).is_none()
}
