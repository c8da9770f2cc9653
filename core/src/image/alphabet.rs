//! An alphabet's sections, and the checks that make them an [`Alphabet`].

use super::container::{Draft, Sections, Tag};
use crate::model::alphabet::NO_SYMBOL;
use crate::model::names::Names;
use crate::model::{Alphabet, MAX_NAME_BYTES, MAX_SYMBOLS, Spelling};

/// The bit in which the two cases of a letter differ, and that in which T and U do.
const CASE: u8 = b'a' ^ b'A';
const T_OR_U: u8 = b'T' ^ b'U';

pub(super) fn store<'a>(alphabet: &Alphabet<'a>, sections: &mut Draft<'a>) {
    sections.set(Tag::Map, alphabet.map);
    sections.set(Tag::Codes, alphabet.codes);
    sections.set(Tag::SymbolNameEnds, alphabet.names.ends);
    sections.set(Tag::SymbolNames, alphabet.names.text);
    sections.set(Tag::ByName, alphabet.by_name);
}

/// The alphabet as stored, which may not be sound.
pub(super) fn view<'a>(
    sections: Sections<'a>,
    spelling: Spelling,
    map: &'a [u8; 256],
) -> Alphabet<'a> {
    Alphabet {
        spelling,
        map,
        codes: sections.bytes(Tag::Codes),
        names: Names {
            ends: sections.get(Tag::SymbolNameEnds),
            text: sections.bytes(Tag::SymbolNames),
        },
        by_name: sections.bytes(Tag::ByName),
    }
}

pub(super) fn is_sound(alphabet: &Alphabet<'_>) -> bool {
    let count = alphabet.count();
    (1..=MAX_SYMBOLS).contains(&count)
        && names_are_sound(&alphabet.names, count)
        && is_sorted_by_name(alphabet)
        && is_mapped(alphabet)
}

/// Whether there are `count` names, none too long, which cover the text.
pub(super) fn names_are_sound(names: &Names<'_>, count: usize) -> bool {
    let end = names.ends.iter().try_fold(0, |start, &end| {
        (end.checked_sub(start)? as usize <= MAX_NAME_BYTES).then_some(end)
    });
    names.ends.len() == count && end.is_some_and(|end| end as usize == names.text.len())
}

/// A symbol that does not exist has the empty name, so a list that rises from that name holds
/// each symbol once.
fn is_sorted_by_name(alphabet: &Alphabet<'_>) -> bool {
    let sorted = alphabet.by_name.iter().take(alphabet.count());
    let mut names = sorted.map(|&symbol| alphabet.name(symbol));
    let last = names.try_fold(&[][..], |before, name| (before < name).then_some(name));
    // A complement that is no symbol is taken for none, so those need no check.
    alphabet.by_name.len() == alphabet.count() << usize::from(alphabet.is_custom())
        && last.is_some()
}

/// Whether each symbol is spelt as it should be, and the map holds its code, its aliases and
/// nothing else. In a custom alphabet any byte may be an alias.
fn is_mapped(alphabet: &Alphabet<'_>) -> bool {
    let has = |letter: &u8| alphabet.symbol(*letter).is_some();
    let is_nucleic = alphabet.count() == 4 && b"ACG".iter().all(has);
    if alphabet.is_custom() && alphabet.spelling != Spelling::Bytes {
        return false;
    }
    let mut unclaimed = alphabet.map.iter().filter(|&&s| s != NO_SYMBOL).count();
    for (symbol, &code) in (0..NO_SYMBOL).zip(alphabet.codes) {
        let name = alphabet.name(symbol);
        let is_byte = alphabet.spelling != Spelling::Tokens && matches!(name, [b] if *b == code);
        let is_spelt = match alphabet.spelling {
            Spelling::Bytes => is_byte,
            Spelling::Characters if name.len() == 1 => is_byte && code.is_ascii(),
            Spelling::Characters => characters(name) == Some(1) && code != NO_SYMBOL,
            Spelling::Tokens => {
                code == symbol
                    && characters(name).is_some()
                    && !name.iter().any(u8::is_ascii_whitespace)
            }
        };
        if !is_spelt || alphabet.symbol(code) != Some(symbol) {
            return false;
        }
        if alphabet.is_custom() {
            unclaimed -= alphabet.map.iter().filter(|&&s| s == symbol).count();
            continue;
        }
        let free_bits = match code | CASE {
            b't' | b'u' if is_byte && is_nucleic => CASE | T_OR_U,
            b'a'..=b'z' if is_byte => CASE,
            _ => 0,
        };
        for change in [0, CASE, T_OR_U, CASE | T_OR_U] {
            if change & !free_bits == 0 {
                match alphabet.symbol(code ^ change) {
                    Some(owner) => unclaimed -= usize::from(owner == symbol),
                    None => return false,
                }
            }
        }
    }
    unclaimed == 0
}

/// The number of characters in `text`, if it is UTF-8. A fifth of the code of `str::from_utf8`.
fn characters(mut text: &[u8]) -> Option<usize> {
    let mut count = 0;
    while let Some((&lead, rest)) = text.split_first() {
        let (tail, least) = match lead.leading_ones() {
            0 => (0, 0),
            2 => (1, 0x80),
            3 => (2, 0x800),
            4 => (3, 0x1_0000),
            _ => return None,
        };
        let (tail, rest) = rest.split_at_checked(tail)?;
        let first = u32::from(lead) & (0x7F >> lead.leading_ones());
        let point = tail.iter().try_fold(first, |point, &byte| {
            (byte >> 6 == 0b10).then_some(point << 6 | u32::from(byte & 0x3F))
        })?;
        char::from_u32(point).filter(|_| point >= least)?;
        (text, count) = (rest, count + 1);
    }
    Some(count)
}

#[cfg(test)]
mod tests {
    #[test]
    fn characters_agrees_with_the_standard_library() {
        let edges = [
            0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xED, 0xEF,
            0xF0, 0xF4, 0xF5, 0xF8, 0xFF,
        ];
        for number in 0..edges.len().pow(4) {
            let text = [0, 1, 2, 3].map(|n| edges[number / edges.len().pow(n) % edges.len()]);
            let expected = str::from_utf8(&text).map(|text| text.chars().count());
            assert_eq!(super::characters(&text), expected.ok(), "{text:x?}");
        }
    }
}
