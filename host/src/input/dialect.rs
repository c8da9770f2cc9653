//! What the parsers need to know of the alphabet. A byte is layout, or a sign of another format,
//! only where it cannot be a symbol.

use kmps_core::model::{Alphabet, Spelling};

const NUCLEOTIDES: &[u8] = b"ACGTUNRYKMSWBDHV";
const AMINO_ACIDS: &[u8] = b"ACDEFGHIKLMNPQRSTVWY";

/// The bit that stands for every byte outside ASCII, which it shares with DEL.
const NOT_ASCII: u8 = 127;

/// What blanks in the text of a record mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Blanks {
    /// They are no symbols: FASTA and FASTQ drop them all, and text those that end a line.
    Padding,
    /// They may be symbols, so only line ends are dropped.
    Symbols,
    /// They, and line ends, separate tokens.
    Separators,
}

impl Blanks {
    /// Applies the rule to `text[start..]`, which came from the lines of a sequence.
    pub(super) fn apply(self, text: &mut Vec<u8>, start: usize) {
        let mut kept = start;
        for place in start..text.len() {
            let byte = text[place];
            text[kept] = if byte == b'\n' { b' ' } else { byte };
            kept += usize::from(match self {
                Blanks::Padding => !byte.is_ascii_whitespace(),
                Blanks::Symbols => byte != b'\n',
                Blanks::Separators => true,
            });
        }
        text.truncate(kept);
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) blanks: Blanks,
    /// A bit for each ASCII byte in the name of some symbol; `None` with no alphabet.
    bytes: Option<u128>,
    /// Whether the alphabet is of characters, with no blank or digit among them.
    pub(super) bars_digits: bool,
    /// Whether it is that of DNA, RNA or proteins.
    pub(super) is_residues: bool,
}

impl Dialect {
    pub(super) fn of(alphabet: Option<&Alphabet<'_>>) -> Self {
        let bytes = alphabet.map(|alphabet| {
            let names = (0..alphabet.count()).flat_map(|symbol| alphabet.name(symbol as u8));
            let is_alias = |&byte: &u8| {
                let has_bytes = alphabet.spelling() == Spelling::Bytes;
                has_bytes && !byte.is_ascii_alphabetic() && alphabet.symbol(byte).is_some()
            };
            let all = names.copied().chain((0..=u8::MAX).filter(is_alias));
            all.fold(0, |bytes, byte| bytes | 1 << byte.min(NOT_ASCII))
        });
        let has = |byte: u8| bytes.is_some_and(|bytes: u128| bytes >> byte & 1 == 1);
        let blanks = match alphabet.map(Alphabet::spelling) {
            Some(Spelling::Tokens) => Blanks::Separators,
            _ if has(b' ') || has(b'\t') => Blanks::Symbols,
            _ => Blanks::Padding,
        };
        let bars_digits = bytes.is_some() && blanks == Blanks::Padding && !(b'0'..=b'9').any(has);
        let has_letter = |letter: &u8| has(*letter) || has(letter.to_ascii_lowercase());
        let mut letters = (b'A'..=b'Z').filter(has_letter);
        let is_dna = b"ACG".iter().all(has_letter) && letters.all(is_nucleotide);
        let is_protein = AMINO_ACIDS.iter().all(has_letter) && !b"JO".iter().any(has_letter);
        Dialect {
            blanks,
            bytes,
            bars_digits,
            is_residues: bars_digits && !has(NOT_ASCII) && (is_dna || is_protein),
        }
    }

    /// Whether an ASCII byte is, or is in, a symbol.
    pub(super) fn has(&self, byte: u8) -> bool {
        self.bytes.is_some_and(|bytes| bytes >> byte & 1 == 1)
    }

    /// Whether `byte` is a letter that the alphabet has in either case.
    pub(super) fn has_letter(&self, byte: u8) -> bool {
        let cases = [byte.to_ascii_uppercase(), byte.to_ascii_lowercase()];
        byte.is_ascii_alphabetic() && cases.into_iter().any(|letter| self.has(letter))
    }

    /// Whether records may be prose, whose lines can start with anything.
    pub(super) fn may_be_prose(&self) -> bool {
        self.bytes.is_none() || self.blanks == Blanks::Symbols
    }

    pub(super) fn has_alphabet(&self) -> bool {
        self.bytes.is_some()
    }
}

/// Whether `byte` is a base or an IUPAC code, in either case.
pub(crate) fn is_nucleotide(byte: u8) -> bool {
    NUCLEOTIDES.contains(&byte.to_ascii_uppercase())
}
