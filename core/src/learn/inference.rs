//! The alphabet of a sample, when none is given: its distinct bytes, characters or words, sorted.

use super::sample::NO_DATA;
use super::{Options, Sample};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::alphabet::AlphabetSpace;
use crate::model::{Alphabet, MAX_SYMBOLS, Spelling, Symbols};

const TOO_MANY: Error = Error::new(
    Status::Limit,
    c"the data has more than 255 distinct symbols; give an alphabet of those to keep",
);
const ONLY_ONE: Error = Error::new(
    Status::InvalidData,
    c"the data has only one distinct symbol; give the alphabet",
);
const NOT_UTF8: Error = Error::new(Status::InvalidData, c"tokens must be UTF-8 text");

/// The symbols of the model to come. It needs no memory, so size queries can use it.
pub(super) struct Inventory<'s> {
    given: Option<Symbols<'s>>,
    spelling: Spelling,
    /// The symbols found in the sample, sorted.
    names: heapless::Vec<&'s [u8], MAX_SYMBOLS>,
}

impl<'s> Inventory<'s> {
    pub(super) const EMPTY: Self = Inventory {
        given: None,
        spelling: Spelling::Bytes,
        names: heapless::Vec::new(),
    };

    /// Fills an empty inventory, in place because each copy would take 4 KB of stack. Also checks
    /// the options.
    pub(super) fn survey(&mut self, sample: &Sample<'s>, options: &Options<'s>) -> Result<()> {
        options.check()?;
        if sample.text().is_empty() {
            return Err(NO_DATA);
        }
        self.given = options.symbols;
        match (options.symbols, options.tokens) {
            (Some(_), _) => {}
            (None, true) => self.find_tokens(sample)?,
            (None, false) => self.find_characters(sample)?,
        }
        match (self.given, self.count()) {
            (None, 0) => Err(NO_DATA),
            (None, 1) => Err(ONLY_ONE),
            (_, 1..=MAX_SYMBOLS) => options.check_smoothing(self.count()),
            (_, count) => {
                let error = Error::argument(c"an alphabet has from 1 to 255 symbols");
                Err(error.with_value(count as f64))
            }
        }
    }

    fn add(&mut self, name: &'s [u8]) -> Result<()> {
        match self.names.binary_search(&name) {
            Ok(_) => Ok(()),
            Err(place) => self.names.insert(place, name).map_err(|_| TOO_MANY),
        }
    }

    fn find_tokens(&mut self, sample: &Sample<'s>) -> Result<()> {
        self.spelling = Spelling::Tokens;
        let words = sample.iter().flat_map(|r| r.split(u8::is_ascii_whitespace));
        let mut words = words.filter(|word| !word.is_empty());
        words.try_for_each(|word| self.add(word))
    }

    fn find_characters(&mut self, sample: &Sample<'s>) -> Result<()> {
        let text = sample.text();
        let mut counts = [0u32; 256];
        for &byte in text {
            counts[usize::from(byte)] = counts[usize::from(byte)].saturating_add(1);
        }
        if let Some(bases) = nucleotides(&counts) {
            self.given = Some(Symbols::Bytes(bases));
            return Ok(());
        }
        let mut single_bytes = &counts[..];
        if !text.is_ascii() && sample.iter().all(|record| str::from_utf8(record).is_ok()) {
            self.spelling = Spelling::Characters;
            single_bytes = &counts[..128];
            for (at, lead) in text.iter().enumerate().filter(|(_, byte)| **byte >= 0xC0) {
                self.add(&text[at..at + lead.leading_ones() as usize])?;
            }
        }
        for (byte, _) in single_bytes.iter().enumerate().filter(|(_, n)| **n > 0) {
            self.add(&BYTES[byte..=byte])?;
        }
        Ok(())
    }

    pub(super) fn count(&self) -> usize {
        self.given.map_or(self.names.len(), |given| given.count())
    }

    /// Room for the alphabet, and for the names that were found, joined into one text.
    pub(super) fn space<'a>(&self, arena: &mut Arena<'a>) -> (AlphabetSpace<'a>, &'a mut [u8]) {
        if let Some(given) = &self.given {
            return (AlphabetSpace::new(arena, given), &mut []);
        }
        let bytes = self.names.iter().map(|name| name.len() + self.gap()).sum();
        let space = AlphabetSpace::sized(arena, self.count(), bytes);
        (space, arena.take_dirty(bytes))
    }

    /// The blanks after each name in the joined text.
    fn gap(&self) -> usize {
        usize::from(self.spelling == Spelling::Tokens)
    }

    pub(super) fn fill<'a>(&self, space: (AlphabetSpace<'a>, &mut [u8])) -> Result<Alphabet<'a>> {
        let (space, joined) = space;
        let blank = &b" "[..self.gap()];
        let bytes = self.names.iter().flat_map(|name| name.iter().chain(blank));
        joined.iter_mut().zip(bytes).for_each(|(to, by)| *to = *by);
        let text = str::from_utf8(joined).map_err(|_| NOT_UTF8);
        space.fill(&match (self.given, self.spelling) {
            (Some(given), _) => given,
            (None, Spelling::Bytes) => Symbols::Bytes(joined),
            (None, Spelling::Characters) => Symbols::Characters(text?),
            (None, Spelling::Tokens) => Symbols::Tokens(text?),
        })
    }
}

/// Every byte, so that a name of one byte has something to borrow.
static BYTES: [u8; 256] = {
    let (mut bytes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        bytes[byte] = byte as u8;
        byte += 1;
    }
    bytes
};

/// The four bases, if the bytes counted are DNA or RNA: nothing but IUPAC codes and alignment gaps,
/// nine in ten of them bases or `N`, and at least four of A, C, G, T (or U) and N present.
fn nucleotides(counts: &[u32; 256]) -> Option<&'static [u8]> {
    let exactly = |bytes: &[u8]| -> u64 {
        let each = bytes.iter().map(|&byte| counts[usize::from(byte)]);
        each.map(u64::from).sum()
    };
    let either_case = |upper: &[u8]| -> u64 {
        let each = upper.iter().map(|&u| exactly(&[u, u.to_ascii_lowercase()]));
        each.sum()
    };
    let plain = [&b"A"[..], b"C", b"G", b"TU", b"N"].map(either_case);
    let present = plain.iter().filter(|&&count| count > 0).count();
    let plain: u64 = plain.iter().sum();
    let ambiguous = either_case(b"RYKMSWBDHV") + exactly(b"-.");
    if present < 4 || plain + ambiguous < exactly(&BYTES) || plain < 9 * ambiguous {
        return None;
    }
    let is_rna = either_case(b"U") > either_case(b"T");
    Some(match (is_rna, exactly(b"ACGTU") > 0) {
        (false, true) => b"ACGT",
        (false, false) => b"acgt",
        (true, true) => b"ACGU",
        (true, false) => b"acgu",
    })
}
