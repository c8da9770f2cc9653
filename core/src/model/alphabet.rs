//! Symbols, and the bytes that stand for them.
//!
//! Inside a model a *symbol* is a number below the alphabet's size. Strings, going in and coming
//! out, are made of *codes*. In an alphabet of bytes, a symbol's code is that byte. Tokens and
//! non-ASCII characters are given codes, and [`Alphabet::encode`] turns text into them.

use super::custom::CustomAlphabet;
use super::limits::{MAX_NAME_BYTES, MAX_SYMBOLS};
use super::names::{NameList, Names};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};

/// In the byte map: no symbol. Also the code of an unknown token or character.
pub(crate) const NO_SYMBOL: u8 = u8::MAX;

/// How the text of a string relates to its codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// Each byte of text is a code.
    Bytes,
    /// Text is UTF-8, and some symbols are not ASCII.
    Characters,
    /// Text is words between blanks. A token's code is its place in the alphabet.
    Tokens,
}

/// The symbols of a model to be built, in order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Symbols<'s> {
    /// Each byte is a symbol.
    Bytes(&'s [u8]),
    /// Each character is a symbol.
    Characters(&'s str),
    /// Each word between blanks is a symbol.
    Tokens(&'s str),
    /// The same as another model's.
    Of(&'s Alphabet<'s>),
    /// Bytes, with their own complements or aliases.
    Custom(&'s CustomAlphabet<'s>),
}

impl<'s> Symbols<'s> {
    fn spelling(&self) -> Spelling {
        match self {
            Symbols::Characters(text) if !text.is_ascii() => Spelling::Characters,
            Symbols::Bytes(_) | Symbols::Characters(_) | Symbols::Custom(_) => Spelling::Bytes,
            Symbols::Tokens(_) => Spelling::Tokens,
            Symbols::Of(alphabet) => alphabet.spelling,
        }
    }

    fn text(&self) -> &'s [u8] {
        match self {
            Symbols::Bytes(bytes) => bytes,
            Symbols::Characters(text) | Symbols::Tokens(text) => text.as_bytes(),
            Symbols::Of(alphabet) => alphabet.names.text,
            Symbols::Custom(custom) => custom.letters,
        }
    }

    fn is_custom(&self) -> bool {
        match self {
            Symbols::Of(alphabet) => alphabet.is_custom(),
            other => matches!(other, Symbols::Custom(_)),
        }
    }

    fn names(&self) -> impl Iterator<Item = &'s [u8]> + use<'s> {
        let (symbols, spelling) = (*self, self.spelling());
        let mut rest = self.text();
        (0..).map_while(move |index| match symbols {
            Symbols::Of(alphabet) => alphabet.names.get(index),
            _ => next_unit(spelling, &mut rest),
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.names().count()
    }
}

/// Takes the text of one symbol off the front of `rest`.
fn next_unit<'t>(spelling: Spelling, rest: &mut &'t [u8]) -> Option<&'t [u8]> {
    let length = match spelling {
        Spelling::Bytes => 1,
        Spelling::Characters => {
            let chunk = rest[..rest.len().min(4)].utf8_chunks().next()?;
            chunk.valid().chars().next().map_or(1, char::len_utf8)
        }
        Spelling::Tokens => {
            *rest = rest.trim_ascii_start();
            let end = rest.iter().position(u8::is_ascii_whitespace);
            end.unwrap_or(rest.len()).max(1)
        }
    };
    rest.split_off(..length)
}

/// A model's symbols: at most 255.
///
/// Where a letter is present in one case only, both cases match. In ACGT and ACGU alphabets, T
/// and U are the same. A [`CustomAlphabet`] has other rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabet<'a> {
    pub(crate) spelling: Spelling,
    /// The symbol of each byte, or `NO_SYMBOL`.
    pub(crate) map: &'a [u8; 256],
    /// The code of each symbol.
    pub(crate) codes: &'a [u8],
    pub(crate) names: Names<'a>,
    /// The symbols, sorted by name. In a custom alphabet each symbol's complement follows: a field
    /// for those would enlarge every model and handle, whose sizes programs compile in.
    pub(crate) by_name: &'a [u8],
}

/// The memory of an [`Alphabet`], not yet filled.
pub(crate) struct AlphabetSpace<'a> {
    map: &'a mut [u8],
    codes: &'a mut [u8],
    names: NameList<'a>,
    by_name: &'a mut [u8],
}

impl<'a> AlphabetSpace<'a> {
    pub(crate) fn new(arena: &mut Arena<'a>, symbols: &Symbols<'_>) -> Self {
        Self::laid_out(
            arena,
            symbols.count(),
            symbols.text().len(),
            symbols.is_custom(),
        )
    }

    /// For an alphabet with the usual rules.
    pub(crate) fn sized(arena: &mut Arena<'a>, count: usize, name_bytes: usize) -> Self {
        Self::laid_out(arena, count, name_bytes, false)
    }

    pub(crate) fn laid_out(
        arena: &mut Arena<'a>,
        count: usize,
        name_bytes: usize,
        is_custom: bool,
    ) -> Self {
        AlphabetSpace {
            map: arena.take(256),
            codes: arena.take(count),
            names: NameList::new(arena, count, name_bytes),
            by_name: arena.take(count << usize::from(is_custom)),
        }
    }

    pub(crate) fn fill(mut self, symbols: &Symbols<'_>) -> Result<Alphabet<'a>> {
        let invalid = |cause| Error::new(Status::InvalidModel, cause);
        if self.codes.is_empty() {
            return Err(invalid(c"the alphabet is empty"));
        }
        if self.codes.len() > MAX_SYMBOLS {
            let error = Error::new(Status::Limit, c"an alphabet has at most 255 symbols");
            return Err(error.with_value(self.codes.len() as f64));
        }
        for name in symbols.names() {
            if name.len() > MAX_NAME_BYTES || self.names.push(name.iter().copied()).is_err() {
                return Err(super::limits::NAME_TOO_LONG);
            }
        }
        let names = self.names.finish();
        let name = |symbol: u8| names.get(symbol.into()).unwrap_or_default();
        // Insertion sort: the list is short, and the code is small.
        for symbol in 0..self.codes.len() as u8 {
            let sorted = &mut self.by_name[..=symbol.into()];
            let Err(place) =
                sorted[..symbol.into()].binary_search_by_key(&name(symbol), |&s| name(s))
            else {
                return Err(invalid(c"a symbol is in the alphabet twice"));
            };
            sorted.copy_within(place..symbol.into(), place + 1);
            sorted[place] = symbol;
        }
        let spelling = symbols.spelling();
        let map: &mut [u8; 256] = self.map.try_into().map_err(|_| Error::too_small(256))?;
        assign_codes(spelling, &names, self.codes, map);
        let complements = self.by_name.get_mut(self.codes.len()..).unwrap_or_default();
        match symbols {
            Symbols::Custom(custom) => {
                for (complement, &code) in complements.iter_mut().zip(&*self.codes) {
                    *complement = usual_complement(map, code).unwrap_or(NO_SYMBOL);
                }
                custom.apply(map, complements)?;
            }
            Symbols::Of(other) if other.is_custom() => {
                *map = *other.map;
                let pairs = complements.iter_mut().zip(other.own_complements());
                pairs.for_each(|(copy, &complement)| *copy = complement);
            }
            _ => {}
        }
        Ok(Alphabet {
            spelling,
            map,
            codes: self.codes,
            names,
            by_name: self.by_name,
        })
    }
}

fn assign_codes(spelling: Spelling, names: &Names<'_>, codes: &mut [u8], map: &mut [u8; 256]) {
    map.fill(NO_SYMBOL);
    let own_code = |symbol: usize| match (spelling, names.get(symbol)) {
        (Spelling::Tokens, _) => Some(symbol as u8),
        (_, Some(&[byte])) => Some(byte),
        _ => None,
    };
    for symbol in 0..codes.len() {
        if let Some(code) = own_code(symbol) {
            map[usize::from(code)] = symbol as u8;
        }
    }
    for (symbol, code) in codes.iter_mut().enumerate() {
        let mut spare = (128..NO_SYMBOL).chain(0..128);
        let spare = spare.find(|&code| map[usize::from(code)] == NO_SYMBOL);
        *code = own_code(symbol).or(spare).unwrap_or_default();
        map[usize::from(*code)] = symbol as u8;
    }
    if spelling == Spelling::Tokens {
        return;
    }
    let mut alias = |a: u8, b: u8| {
        for (from, to) in [(a, b), (b, a)].map(|(x, y)| (usize::from(x), usize::from(y))) {
            if map[to] == NO_SYMBOL && own_code(map[from].into()).is_some() {
                map[to] = map[from];
            }
        }
    };
    (b'a'..=b'z').for_each(|letter| alias(letter, letter.to_ascii_uppercase()));
    let has = |letter: u8| codes.iter().any(|code| code.eq_ignore_ascii_case(&letter));
    if codes.len() == 4 && has(b'A') && has(b'C') && has(b'G') {
        alias(b'T', b'U');
        alias(b't', b'u');
    }
}

impl<'a> Alphabet<'a> {
    /// The memory that [`Alphabet::new`] needs.
    pub fn size(symbols: Symbols<'_>) -> usize {
        Arena::measure(|arena| AlphabetSpace::new(arena, &symbols))
    }

    /// An alphabet on its own, for encoding text before any model exists.
    pub fn new(symbols: Symbols<'_>, memory: &'a mut [u8]) -> Result<Self> {
        let mut arena = Arena::new(memory);
        let space = AlphabetSpace::new(&mut arena, &symbols);
        arena.check()?;
        space.fill(&symbols)
    }

    /// The number of symbols, from 1 to 255.
    #[inline]
    pub fn count(&self) -> usize {
        self.codes.len()
    }

    /// How text relates to codes.
    pub fn spelling(&self) -> Spelling {
        self.spelling
    }

    /// The symbol that a byte of a string stands for.
    #[inline]
    pub fn symbol(&self, code: u8) -> Option<u8> {
        Some(self.map[usize::from(code)]).filter(|&symbol| symbol != NO_SYMBOL)
    }

    /// The byte that stands for `symbol` in results; 255 if there is no such symbol.
    #[inline]
    pub fn code(&self, symbol: u8) -> u8 {
        *self.codes.get(usize::from(symbol)).unwrap_or(&NO_SYMBOL)
    }

    /// The text of `symbol`; empty if there is no such symbol.
    pub fn name(&self, symbol: u8) -> &'a [u8] {
        self.names.get(symbol.into()).unwrap_or_default()
    }

    /// The symbol whose text is exactly `name`.
    pub fn find(&self, name: &[u8]) -> Option<u8> {
        let sorted = self.by_name.get(..self.count())?;
        let place = sorted.binary_search_by_key(&name, |&s| self.name(s));
        sorted.get(place.ok()?).copied()
    }

    /// Whether it was made from a [`CustomAlphabet`].
    pub fn is_custom(&self) -> bool {
        self.by_name.len() > self.count()
    }

    /// Each symbol's complement, or `NO_SYMBOL`, if the alphabet is custom; else nothing.
    pub(crate) fn own_complements(&self) -> &'a [u8] {
        self.by_name.get(self.count()..).unwrap_or_default()
    }

    /// The codes of `text`, never more than it has bytes. An unknown token or character gives a
    /// code that stands for no symbol.
    pub fn encode<'t>(&'t self, mut text: &'t [u8]) -> impl Iterator<Item = u8> + 't {
        core::iter::from_fn(move || {
            let unit = next_unit(self.spelling, &mut text)?;
            let symbol = match self.spelling {
                Spelling::Bytes => return unit.first().copied(),
                Spelling::Tokens => self.find(unit),
                Spelling::Characters => self.find(unit).or_else(|| self.find_other_case(unit)),
            };
            Some(symbol.map_or(NO_SYMBOL, |symbol| self.code(symbol)))
        })
    }

    fn find_other_case(&self, unit: &[u8]) -> Option<u8> {
        let letter = str::from_utf8(unit).ok()?.chars().next()?;
        let find = |other: &mut dyn ExactSizeIterator<Item = char>| {
            let single = other.next().filter(|_| other.len() == 0)?;
            self.find(single.encode_utf8(&mut [0; 4]).as_bytes())
        };
        find(&mut letter.to_lowercase()).or_else(|| find(&mut letter.to_uppercase()))
    }

    /// The text of a string of codes, with a space between tokens. Bytes stay as they are; an
    /// unknown token or character is `?`.
    pub fn decode<'t>(&'t self, codes: &'t [u8]) -> impl Iterator<Item = u8> + 't {
        codes.iter().enumerate().flat_map(move |(index, code)| {
            let name = match (self.spelling, self.symbol(*code)) {
                (Spelling::Bytes, _) => core::slice::from_ref(code),
                (_, Some(symbol)) => self.name(symbol),
                (_, None) => b"?",
            };
            let gap = (self.spelling == Spelling::Tokens && index > 0).then_some(b' ');
            gap.into_iter().chain(name.iter().copied())
        })
    }

    /// The symbol on the other strand: for nucleotides and IUPAC codes, or as a custom alphabet says.
    pub fn complement(&self, symbol: u8) -> Option<u8> {
        let other = match self.own_complements().get(usize::from(symbol)) {
            Some(&own) => own,
            None => usual_complement(self.map, self.code(symbol))?,
        };
        (usize::from(other) < self.count() && self.spelling == Spelling::Bytes).then_some(other)
    }
}

/// The symbol of the IUPAC code that faces `code`.
fn usual_complement(map: &[u8; 256], code: u8) -> Option<u8> {
    const PAIRS: &[u8] = b"ATCGRYKMBVDHSSWWNNAU";
    let upper = code.to_ascii_uppercase();
    let places = (0..PAIRS.len()).filter(|&place| PAIRS[place] == upper);
    let mut others = places.map(|place| map[usize::from(PAIRS[place ^ 1] | (code & 0x20))]);
    others.find(|&other| other != NO_SYMBOL)
}
