//! A compiled set of patterns: one block of bytes, the same on every target, that is used in place.
//! Images store it, so **the layout is permanent**.
//!
//! A [`Header`] is followed by the symbol of each byte, an [`Entry`] for each pattern, 32-bit words
//! and the names. The words are each symbol's background frequency, each one's complement, and
//! then the patterns' data, which [`Entry::words`] describes.

use bytemuck::{Pod, Zeroable};

use super::odds::WEIGHT_RANGE;
use super::reads::{Observed, Text, trust};
use crate::Fingerprint;
use crate::base::error::{Error, Result, Status};

/// The most patterns in a set.
pub const MAX_PATTERNS: usize = 1 << 14;
/// The most columns in a pattern, or states in a model that is one.
pub const MAX_COLUMNS: usize = 1 << 14;
/// The most symbols that a match may span.
pub const MAX_MATCH_LENGTH: usize = 1 << 18;

/// Whether a match may cover only a part of its pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Partial {
    /// It passes every column, though it may skip some.
    #[default]
    None = 0,
    /// A read's start or end may cut it off.
    Ends = 1,
    /// It may start and end at any column: a local match.
    Anywhere = 2,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub(super) patterns: u32,
    pub(super) symbols: u32,
    /// 1, or 2 if the patterns have weights for the reverse strand.
    pub(super) strands: u32,
    pub(super) partial: u32,
    pub(super) words: u32,
    pub(super) name_bytes: u32,
    /// The columns that all patterns share, which makes them a kit.
    pub(super) flanks: Flanks,
    /// 1 if `f32` holds a kit's odds, when those up to the second flank start at `2^forward_scale`
    /// and those of that flank at `2^backward_scale`, and each column divides them by `2^column_scale`.
    pub(super) is_plain: u32,
    pub(super) forward_scale: i32,
    pub(super) backward_scale: i32,
    pub(super) column_scale: i32,
    /// 1 if the symbols have complements.
    pub(super) has_complements: u32,
}

/// The numbers of columns that chains share at their start and at their end. Each chain has at
/// least one more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Flanks {
    pub(super) first: u32,
    pub(super) last: u32,
}

impl Flanks {
    pub(super) fn total(self) -> usize {
        (self.first as usize).saturating_add(self.last as usize)
    }
}

/// One state a column: a sequence with errors, or a motif.
pub(super) const CHAIN: u32 = 0;
/// Match, insert and delete states: a profile HMM.
pub(super) const PLAN7: u32 = 1;
pub(super) const AUTOMATON: u32 = 2;

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    pub(super) kind: u32,
    /// Its columns, or an automaton's states.
    pub(super) columns: u32,
    pub(super) arcs: u32,
    pub(super) first_word: u32,
    pub(super) name_end: u32,
    /// Its columns, or the mean length of an automaton's strings.
    pub(super) length: u32,
    /// Longer matches add under `2^-16` to the odds of an end.
    pub(super) reach: u32,
    /// 1 if longer matches would add more, and are left out by definition.
    pub(super) is_capped: u32,
    /// The weight of each way in or out other than the pattern's own start and end.
    pub(super) cut: f32,
    /// The score of its likeliest letters; for an automaton, a bound on every score.
    pub(super) best_bits: f32,
    /// No score, and no value on the way to one, passes this.
    pub(super) ceiling_bits: f32,
    /// If it is the first of several patterns that are searched together: how many, and what they share.
    pub(super) group: u32,
    pub(super) flanks: Flanks,
}

/// The weights of a chain's column other than its emissions.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Link {
    pub(super) skip: f32,
    pub(super) insert_before: f32,
    pub(super) insert_after: f32,
}

/// The transitions between two columns of a profile HMM, by first letters: match, insert, delete.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Gap {
    pub(super) mm: f32,
    pub(super) mi: f32,
    pub(super) md: f32,
    pub(super) im: f32,
    pub(super) ii: f32,
    pub(super) dm: f32,
    pub(super) dd: f32,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Arc {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) symbol: u32,
    pub(super) weight: f32,
}

impl Entry {
    /// The words of its structure, and then of its tables. A chain has a [`Link`] a column, and a
    /// profile HMM one more [`Gap`] than columns. Both then have, for each strand and column, a table
    /// of the weight of each symbol over its background frequency, and of any symbol. An automaton
    /// has its initial and final weights and its [`Arc`]s, and no tables.
    pub(super) fn words(&self, header: &Header) -> (usize, usize) {
        let columns = self.columns as usize;
        let tables = columns * (header.symbols as usize + 1) * header.strands as usize;
        match self.kind {
            CHAIN => (3 * columns, tables),
            PLAN7 => (7 * (columns + 1), tables),
            _ => (
                (self.arcs as usize)
                    .saturating_mul(4)
                    .saturating_add(2 * columns),
                0,
            ),
        }
    }

    /// The values in its row of the recurrence.
    pub(super) fn cells(&self) -> usize {
        (self.columns as usize + 1) << usize::from(self.kind != CHAIN)
    }

    /// A site's rivals are within this many ends.
    pub(super) fn radius(&self) -> usize {
        self.length as usize / 2
    }
}

/// Patterns compiled for [`Finder`](super::Finder) and [`Demultiplexer`](super::Demultiplexer).
/// It is immutable, and any number of threads may share it.
#[derive(Clone, Copy, Debug)]
pub struct PatternSet<'a> {
    bytes: &'a [u8],
    pub(super) header: &'a Header,
    pub(super) map: &'a [u8; 256],
    pub(super) entries: &'a [Entry],
    pub(super) words: &'a [u32],
    names: &'a [u8],
}

impl<'a> PatternSet<'a> {
    /// The set in `bytes`, which are aligned to 4, with no look at its contents.
    pub(super) fn split(bytes: &'a [u8]) -> Option<Self> {
        let (header, rest) = bytes.split_at_checked(size_of::<Header>())?;
        let header: &Header = bytemuck::try_from_bytes(header).ok()?;
        let (map, rest) = rest.split_first_chunk()?;
        let (entries, rest) =
            rest.split_at_checked((header.patterns as usize).checked_mul(size_of::<Entry>())?)?;
        let (words, names) = rest.split_at_checked((header.words as usize).checked_mul(4)?)?;
        (names.len() == header.name_bytes as usize).then_some(PatternSet {
            bytes,
            header,
            map,
            entries: bytemuck::try_cast_slice(entries).ok()?,
            words: bytemuck::try_cast_slice(words).ok()?,
            names,
        })
    }

    /// Checks every count and index, in linear time.
    pub(crate) fn open(bytes: &'a [u8]) -> Result<Self> {
        let damaged = Error::new(Status::InvalidImage, c"the patterns are inconsistent");
        Self::split(bytes).filter(Self::is_sound).ok_or(damaged)
    }

    pub(crate) fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// What tells it from another set.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::default().array(self.bytes)
    }

    fn is_sound(&self) -> bool {
        let (header, symbols) = (self.header, self.symbols());
        let is_kit = |members: &[Entry], flanks: Flanks| {
            members
                .iter()
                .all(|entry| entry.kind == CHAIN && flanks.total() < entry.columns as usize)
        };
        let is_scale = |scale: i32| (-126..=126).contains(&scale);
        // Counts and indices, as floats, are tiny and so pass for weights.
        let is_weight = |&word: &u32| word <= WEIGHT_RANGE.to_bits();
        let is_whole = (1..=MAX_PATTERNS).contains(&self.count())
            && (1..=255).contains(&symbols)
            && (1..=2).contains(&header.strands)
            && header.partial <= Partial::Anywhere as u32
            && self.words.len() >= 2 * symbols
            && self.words.iter().all(is_weight)
            && self
                .map
                .iter()
                .all(|&symbol| usize::from(symbol) <= symbols)
            && self
                .complements()
                .iter()
                .all(|&symbol| symbol < header.symbols)
            && is_scale(header.forward_scale)
            && is_scale(header.backward_scale)
            && is_scale(header.column_scale)
            && (header.flanks.total() == 0 && header.is_plain == 0
                || is_kit(self.entries, header.flanks));
        let (mut name_start, mut group_end) = (0, 0);
        is_whole
            && self.entries.iter().enumerate().all(|(index, entry)| {
                let name = core::mem::replace(&mut name_start, entry.name_end)..entry.name_end;
                let mut is_grouped = true;
                if index == group_end {
                    group_end = index.saturating_add(entry.group as usize);
                    is_grouped = self.entries.get(index..group_end).is_some_and(|members| {
                        members.len() == 1 && entry.flanks.total() == 0
                            || !members.is_empty() && is_kit(members, entry.flanks)
                    });
                }
                is_grouped
                    && name.start <= name.end
                    && name.end <= header.name_bytes
                    && self.is_sound_entry(entry)
            })
    }

    fn is_sound_entry(&self, entry: &Entry) -> bool {
        let is_within = entry.kind <= AUTOMATON
            && (1..=MAX_COLUMNS).contains(&(entry.columns as usize))
            && entry.length.max(entry.reach) as usize <= MAX_MATCH_LENGTH
            && entry.cut.to_bits() <= 1f32.to_bits();
        let data = || {
            let (structure, tables) = entry.words(self.header);
            self.words
                .get(entry.first_word as usize..)?
                .get(..structure.saturating_add(tables))
        };
        is_within
            && data().is_some_and(|words| {
                let is_arc = |&[from, to, symbol, _]: &[u32; 4]| {
                    from.max(to) < entry.columns && symbol < self.header.symbols
                };
                entry.kind != AUTOMATON
                    || words[2 * entry.columns as usize..]
                        .as_chunks()
                        .0
                        .iter()
                        .all(is_arc)
            })
    }

    /// The number of patterns.
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The name of a pattern, from 0; empty if there is no such pattern.
    pub fn name(&self, pattern: usize) -> &'a [u8] {
        let end = |index: usize| {
            self.entries
                .get(index)
                .map_or(0, |entry| entry.name_end as usize)
        };
        self.names
            .get(end(pattern.wrapping_sub(1))..end(pattern))
            .unwrap_or_default()
    }

    /// The columns of a pattern, or the mean length of a model's strings; 0 if there is no such pattern.
    pub fn length(&self, pattern: usize) -> usize {
        self.entries
            .get(pattern)
            .map_or(0, |entry| entry.length as usize)
    }

    /// Whether it was compiled for the reverse strand too.
    pub fn has_both_strands(&self) -> bool {
        self.header.strands == 2
    }

    /// The partial matches that it was compiled for.
    pub fn partial(&self) -> Partial {
        match self.header.partial {
            0 => Partial::None,
            1 => Partial::Ends,
            _ => Partial::Anywhere,
        }
    }

    /// Whether the byte `code` is in the patterns' alphabet. Any other has odds of 1 in every column.
    pub fn has_symbol(&self, code: u8) -> bool {
        usize::from(self.map[usize::from(code)]) < self.symbols()
    }

    pub(super) fn symbols(&self) -> usize {
        self.header.symbols as usize
    }

    pub(super) fn background(&self) -> &'a [f32] {
        floats(&self.words[..self.symbols()])
    }

    pub(super) fn complements(&self) -> &'a [u32] {
        &self.words[self.symbols()..2 * self.symbols()]
    }

    /// The greatest `measure` of any pattern.
    pub(super) fn most(&self, measure: fn(&Entry) -> usize) -> usize {
        self.entries.iter().map(measure).max().unwrap_or(0)
    }

    /// A byte outside the alphabet.
    pub(super) fn unknown(&self) -> Observed {
        Observed {
            symbol: self.symbols() as u8,
            trust: 1.0,
        }
    }

    /// What `text` has at `place`, or with `complement` what the other strand has there.
    #[inline]
    pub(super) fn observe(&self, text: Text<'_>, place: usize, complement: bool) -> Observed {
        let mut symbol = self.map[usize::from(text.codes[place])];
        if complement && let Some(&other) = self.complements().get(usize::from(symbol)) {
            symbol = other as u8;
        }
        let Some(scores) = text.scores else {
            return Observed { symbol, trust: 1.0 };
        };
        let frequency = *self.background().get(usize::from(symbol)).unwrap_or(&0.0);
        Observed {
            symbol,
            trust: trust(scores[place], frequency, self.symbols()),
        }
    }
}

/// Words as floats, or as structs of 32-bit fields. A cast that cannot panic keeps firmware small.
pub(super) fn floats<T: Pod>(words: &[u32]) -> &[T] {
    bytemuck::try_cast_slice(words).unwrap_or_default()
}
