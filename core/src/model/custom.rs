//! Alphabets with their own complements and aliases, such as DNA with modified bases.

use super::alphabet::NO_SYMBOL;
use crate::base::error::{Error, Result, Status};

/// An alphabet of bytes, with rules in place of the usual ones. Models, their `.pfa` text and their
/// images keep the rules.
///
/// ```
/// use kmps_core::model::{Alphabet, CustomAlphabet, Symbols};
///
/// // `m` is a methylated C, `1` the G opposite it, and `M` is neither.
/// let mut custom = CustomAlphabet::new(b"ACGTm1");
/// custom.complements = Some(b"ATCGm1");
/// custom.aliases = Some(b"UT");
/// let mut memory = vec![0; Alphabet::size(Symbols::Custom(&custom))];
/// let alphabet = Alphabet::new(Symbols::Custom(&custom), &mut memory)?;
/// assert_eq!(alphabet.complement(4), Some(5));
/// assert_eq!([b'U', b'M'].map(|byte| alphabet.symbol(byte)), [Some(3), None]);
/// # Ok::<(), kmps_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CustomAlphabet<'s> {
    /// Each byte is a symbol.
    pub letters: &'s [u8],
    /// Pairs of letters that face each other on the two strands; a letter may face itself. Other
    /// letters have no complement. `None` leaves those of IUPAC.
    pub complements: Option<&'s [u8]>,
    /// Pairs of a byte and the letter that it is read as. No other byte stands for a letter, not
    /// even its other case. `None` leaves the usual aliases.
    pub aliases: Option<&'s [u8]>,
}

impl<'s> CustomAlphabet<'s> {
    /// These letters, so far with the usual rules.
    pub fn new(letters: &'s [u8]) -> Self {
        CustomAlphabet {
            letters,
            complements: None,
            aliases: None,
        }
    }

    fn symbol(&self, letter: Option<&u8>) -> Result<u8> {
        let cause = c"complements and aliases come in pairs, and name letters of the alphabet";
        let place = self.letters.iter().position(|own| Some(own) == letter);
        (place.map(|place| place as u8)).ok_or(Error::new(Status::InvalidModel, cause))
    }

    /// Changes the usual `map` of bytes and the usual `complements` of symbols to this alphabet's.
    pub(super) fn apply(&self, map: &mut [u8; 256], complements: &mut [u8]) -> Result<()> {
        if let Some(aliases) = self.aliases {
            map.fill(NO_SYMBOL);
            for (symbol, &letter) in self.letters.iter().enumerate() {
                set(map, letter, symbol as u8)?;
            }
            for pair in aliases.chunks(2) {
                set(map, pair[0], self.symbol(pair.get(1))?)?;
            }
        }
        if let Some(pairs) = self.complements {
            complements.fill(NO_SYMBOL);
            for pair in pairs.chunks(2) {
                let (one, other) = (self.symbol(pair.first())?, self.symbol(pair.get(1))?);
                set(complements, one, other)?;
                set(complements, other, one)?;
            }
        }
        Ok(())
    }
}

/// Gives `key` its `symbol`, unless it has another.
fn set(table: &mut [u8], key: u8, symbol: u8) -> Result<()> {
    let cause = c"a letter has two complements, or an alias has two meanings";
    let place = table.get_mut(usize::from(key));
    let place = place.filter(|known| [NO_SYMBOL, symbol].contains(known));
    (place.map(|known| *known = symbol)).ok_or(Error::new(Status::InvalidModel, cause))
}
