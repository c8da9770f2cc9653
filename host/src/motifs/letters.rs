//! The alphabet of a file of motifs.

use kmps_core::model::{Alphabet, CustomAlphabet, Symbols};

use crate::failure::Result;
use crate::memory::Store;

/// The letters of a matrix's columns, and the rules that a file gives them: see [`CustomAlphabet`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Letters {
    pub letters: Vec<u8>,
    pub complements: Option<Vec<u8>>,
    pub aliases: Option<Vec<u8>>,
}

/// Each symbol's complement, if all have one.
fn other_strand(alphabet: &Alphabet<'_>) -> Option<Vec<u8>> {
    let symbols = 0..alphabet.count() as u8;
    symbols.map(|symbol| alphabet.complement(symbol)).collect()
}

impl Letters {
    /// Whether `other` reads text as this does, on both strands.
    pub(super) fn is_like(&self, other: &Letters) -> bool {
        let store = Store::default();
        let both = self.alphabet(&store).ok().zip(other.alphabet(&store).ok());
        both.is_some_and(|(one, other)| one == other)
    }

    /// The alphabet. It has rules of its own only if they differ from the usual ones, so that a
    /// model of plain DNA is the same whatever file it came from.
    pub(super) fn alphabet<'m>(&self, store: &'m Store) -> Result<Alphabet<'m>> {
        let build = |symbols| -> Result<Alphabet<'m>> {
            Ok(Alphabet::new(
                symbols,
                store.keep(Alphabet::size(symbols))?,
            )?)
        };
        let mut rules = CustomAlphabet::new(&self.letters);
        rules.complements = self.complements.as_deref();
        rules.aliases = self.aliases.as_deref();
        let usual = build(Symbols::Bytes(&self.letters))?;
        let custom = build(Symbols::Custom(&rules))?;
        let reads_alike = (0..=u8::MAX).all(|byte| usual.symbol(byte) == custom.symbol(byte));
        let is_usual = reads_alike && other_strand(&usual) == other_strand(&custom);
        Ok(if is_usual { usual } else { custom })
    }
}
