//! Which symbol of one alphabet is which of another.

use crate::base::error::{Error, Result, Status};
use crate::model::Alphabet;

const MISMATCH: Error = Error::new(
    Status::AlphabetMismatch,
    c"the alphabets differ; give both the same symbols, in any order",
);

/// A one-to-one map between the symbols of two alphabets.
#[derive(Clone, Copy)]
pub(crate) struct SymbolMap([u8; 256]);

impl SymbolMap {
    /// Matches symbols by their text, as input is matched: so `acgt` is the same as `ACGU`.
    pub(crate) fn new(from: &Alphabet<'_>, to: &Alphabet<'_>) -> Result<Self> {
        if from.count() != to.count() {
            return Err(MISMATCH);
        }
        let (mut map, mut taken) = ([0; 256], [false; 256]);
        for symbol in 0..from.count() as u8 {
            let mut codes = to.encode(from.name(symbol));
            let only_code = codes.next().filter(|_| codes.next().is_none());
            let other = only_code.and_then(|code| to.symbol(code)).ok_or(MISMATCH)?;
            if core::mem::replace(&mut taken[usize::from(other)], true) {
                return Err(MISMATCH);
            }
            map[usize::from(symbol)] = other;
        }
        Ok(SymbolMap(map))
    }

    #[inline]
    pub(crate) fn get(&self, symbol: u8) -> u8 {
        self.0[usize::from(symbol)]
    }
}
