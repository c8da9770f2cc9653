//! Compiling patterns into a set.

mod flanks;
mod reach;
mod weights;

use super::odds::Odds;
use super::pattern::{BASES, Pattern, Source};
use super::set::{
    AUTOMATON, CHAIN, Entry, Header, MAX_MATCH_LENGTH, MAX_PATTERNS, Partial, PatternSet,
};
use super::view::{CUT_CHANCE, View};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::wide::Wide;
use crate::model::{Alphabet, MAX_NAME_BYTES, MAX_SYMBOLS, Symbols};
use weights::{Letters, MISMATCH};

/// The least share of a symbol in the background, which keeps odds within the range of a weight.
const LEAST_FREQUENCY: f64 = 1e-6;

/// What the patterns are compiled for.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'o> {
    /// The frequency of each symbol in the first pattern's order, which for a sequence is A, C, G
    /// and T. They are scaled to sum to 1. Empty for equal ones.
    pub background: &'o [f64],
    /// Search for the reverse complements too. Demultiplexing does not need it.
    pub both_strands: bool,
    /// Whether a match may cover only a part of its pattern. A model must be a position matrix for it.
    pub partial: Partial,
    /// For a model that is not a position matrix: the longest match that counts; 0 for no limit.
    /// One whose odds can grow for ever needs it.
    pub max_length: usize,
}

type Patterns<'s, 'p> = &'s dyn Fn(&mut dyn FnMut(usize, Pattern<'p>) -> Result<()>) -> Result<()>;

/// What can be counted without memory.
#[derive(Default)]
struct Outline {
    header: Header,
    cells: usize,
    states: usize,
}

struct Parts<'a> {
    bytes: &'a mut [u8],
    alphabet: &'a mut [u8],
    rows: &'a mut [Odds],
    vectors: &'a mut [Wide],
}

impl<'p> Source<'p> {
    fn symbols(&self) -> Symbols<'p> {
        match *self {
            Source::Sequence { .. } => Symbols::Bytes(BASES),
            Source::Hmm { letters, .. } => Symbols::Bytes(letters),
            Source::Model(model) => Symbols::Of(model.alphabet()),
        }
    }
}

impl Outline {
    fn of<'p>(patterns: Patterns<'_, 'p>, options: &Options<'_>) -> Result<(Self, Symbols<'p>)> {
        let (mut outline, mut first) = (Outline::default(), None);
        let too_large = Error::new(
            Status::Limit,
            c"a set has at most 16,384 patterns, and 1 GB of weights",
        );
        let header = &mut outline.header;
        (header.strands, header.partial) =
            (1 + u32::from(options.both_strands), options.partial as u32);
        patterns(&mut |index, pattern| {
            let (entry, symbols) = (weights::outline(&pattern.source)?, pattern.source.symbols());
            if symbols.count() != first.get_or_insert(symbols).count() {
                return Err(MISMATCH);
            } else if !(1..=MAX_SYMBOLS).contains(&symbols.count()) {
                return Err(Error::argument(c"an alphabet has from 1 to 255 symbols"));
            } else if pattern.name.len() > MAX_NAME_BYTES {
                return Err(crate::model::limits::NAME_TOO_LONG);
            } else if entry.kind == AUTOMATON && options.partial != Partial::None {
                return Err(Error::new(
                    Status::Unsupported,
                    c"only a sequence, a motif or a profile HMM can match in part",
                ));
            }
            if index == 0 {
                (header.symbols, header.words) =
                    (symbols.count() as u32, 2 * symbols.count() as u32);
            }
            let (structure, tables) = entry.words(header);
            let words = (structure + tables).saturating_add(header.words as usize);
            if index == MAX_PATTERNS || words > 1 << 28 {
                return Err(too_large);
            }
            (header.patterns, header.words) = (index as u32 + 1, words as u32);
            header.name_bytes += pattern.name.len() as u32;
            outline.cells = outline.cells.max(entry.cells());
            if entry.kind == AUTOMATON {
                outline.states = outline.states.max(entry.columns as usize);
            }
            Ok(())
        })?;
        if options.max_length > MAX_MATCH_LENGTH {
            return Err(Error::argument(c"a match has at most 262,144 symbols"));
        }
        Ok((
            outline,
            first.ok_or(Error::new(Status::InvalidData, c"there are no patterns"))?,
        ))
    }

    fn layout<'a>(&self, arena: &mut Arena<'a>, symbols: Symbols<'_>) -> Parts<'a> {
        let Header {
            patterns,
            words,
            name_bytes,
            ..
        } = self.header;
        let lists =
            patterns as usize * size_of::<Entry>() + 4 * words as usize + name_bytes as usize;
        Parts {
            bytes: arena.take(size_of::<Header>() + 256 + lists),
            alphabet: arena.take_dirty(Alphabet::size(symbols)),
            rows: arena.take_dirty(2 * self.cells),
            vectors: arena.take_dirty(reach::VECTORS * self.states),
        }
    }
}

/// The parts of a set's bytes, to be written.
struct Draft<'d> {
    header: &'d mut Header,
    map: &'d mut [u8],
    entries: &'d mut [Entry],
    words: &'d mut [u32],
    names: &'d mut [u8],
}

impl<'d> Draft<'d> {
    fn new(bytes: &'d mut [u8], header: &Header) -> Self {
        let (own, rest) = bytes.split_at_mut(size_of::<Header>());
        let (map, rest) = rest.split_at_mut(256);
        let (entries, rest) = rest.split_at_mut(header.patterns as usize * size_of::<Entry>());
        let (words, names) = rest.split_at_mut(4 * header.words as usize);
        Draft {
            header: bytemuck::from_bytes_mut(own),
            map,
            entries: bytemuck::cast_slice_mut(entries),
            words: bytemuck::cast_slice_mut(words),
            names,
        }
    }

    fn write_alphabet(&mut self, alphabet: &Alphabet<'_>, options: &Options<'_>) -> Result<()> {
        let (count, given) = (alphabet.count(), options.background);
        for (symbol, code) in self.map.iter_mut().zip(0..=u8::MAX) {
            *symbol = alphabet.symbol(code).unwrap_or(count as u8);
        }
        if !given.is_empty() && given.len() != count {
            return Err(
                Error::argument(c"the background must have a frequency for each symbol")
                    .with_value(count as f64),
            );
        }
        self.header.has_complements = 1;
        for symbol in 0..count {
            let frequency = given
                .get(symbol)
                .map_or(1.0 / count as f64, |own| own / given.iter().sum::<f64>());
            if !(LEAST_FREQUENCY..=1.0).contains(&frequency)
                || given.get(symbol).is_some_and(|&own| own < 0.0)
            {
                return Err(Error::argument(
                    c"each symbol must be at least a millionth of the background",
                ));
            }
            let complement = alphabet.complement(symbol as u8);
            self.header.has_complements &= u32::from(complement.is_some());
            (self.words[symbol], self.words[count + symbol]) =
                ((frequency as f32).to_bits(), complement.unwrap_or(0).into());
        }
        if options.both_strands && self.header.has_complements == 0 {
            return Err(Error::argument(c"only DNA and RNA have two strands"));
        }
        Ok(())
    }

    fn write_patterns(&mut self, patterns: Patterns<'_, '_>) -> Result<()> {
        let symbols = self.header.symbols as usize;
        let (alphabet, data) = self.words.split_at_mut(2 * symbols);
        let map = (&*self.map).try_into().or(Err(MISMATCH))?;
        let letters = Letters {
            map,
            background: bytemuck::cast_slice(&alphabet[..symbols]),
            complements: &alphabet[symbols..],
        };
        let (mut used, mut named) = (0, 0);
        patterns(&mut |index, pattern| {
            let mut entry = weights::outline(&pattern.source)?;
            let (structure, tables) = entry.words(self.header);
            let (own, own_tables) = data[used..][..structure + tables].split_at_mut(structure);
            weights::write(
                &pattern.source,
                &entry,
                &letters,
                own,
                bytemuck::cast_slice_mut(own_tables),
            )?;
            self.names[named..][..pattern.name.len()].copy_from_slice(pattern.name);
            named += pattern.name.len();
            (entry.first_word, entry.name_end) = ((2 * symbols + used) as u32, named as u32);
            self.entries[index] = entry;
            used += structure + tables;
            Ok(())
        })
    }
}

/// The weight of each way into or out of a part of a pattern. All the ways of matching then still
/// have a probability of at most 1 together.
fn cut_weight(view: &View<'_>) -> f32 {
    let columns = view.columns() as f32;
    // A chain may be left after each insertion at a column, and not just once.
    let links = if view.entry.kind == CHAIN {
        view.links()
    } else {
        &[]
    };
    let once = 1.0
        - links
            .iter()
            .map(|link| link.insert_after)
            .fold(0.0, f32::max);
    match view.set.partial() {
        Partial::None => 0.0,
        Partial::Ends => once * CUT_CHANCE / columns,
        // The pairs of a way in and a way out that is not before it.
        Partial::Anywhere => libm::sqrtf(once * 2.0 / (columns * (columns + 3.0))),
    }
}

/// Fails if a pattern has the name or the weights of an earlier one.
fn check_distinct(set: &PatternSet<'_>, pattern: usize) -> Result<()> {
    let data = |entry: &Entry| {
        let (structure, tables) = entry.words(set.header);
        // The tables come first in the comparison, as they differ soonest.
        let (structure, rest) = set.words[entry.first_word as usize..].split_at(structure);
        (entry.kind, &rest[..tables], structure)
    };
    let (name, own) = (set.name(pattern), data(&set.entries[pattern]));
    for (earlier, entry) in set.entries[..pattern].iter().enumerate() {
        if !name.is_empty() && set.name(earlier) == name {
            return Err(Error::new(
                Status::InvalidData,
                c"an earlier pattern has the same name",
            ));
        } else if data(entry) == own {
            return Err(
                Error::new(Status::InvalidData, c"the pattern repeats an earlier one")
                    .with_value(earlier as f64),
            );
        }
    }
    Ok(())
}

fn each_of<'p>(
    patterns: impl Iterator<Item = Pattern<'p>>,
    visit: &mut dyn FnMut(usize, Pattern<'p>) -> Result<()>,
) -> Result<()> {
    patterns.enumerate().try_for_each(|(index, pattern)| {
        visit(index, pattern).map_err(|error| error.at_state(index))
    })
}

impl<'a> PatternSet<'a> {
    /// The memory for [`PatternSet::compile`].
    pub fn size<'p>(
        patterns: impl IntoIterator<Item = Pattern<'p>, IntoIter: Clone>,
        options: &Options<'_>,
    ) -> Result<usize> {
        let patterns = patterns.into_iter();
        let (outline, symbols) = Outline::of(&|visit| each_of(patterns.clone(), visit), options)?;
        Ok(Arena::measure(|arena| outline.layout(arena, symbols)))
    }

    /// Compiles patterns that have the same symbols. The set keeps nothing of them.
    ///
    /// For a fault of one pattern, [`Error::state`] gives its place from 0. [`Error::value`] then
    /// gives the column at fault from 1, or the place of the pattern that it repeats.
    pub fn compile<'p>(
        patterns: impl IntoIterator<Item = Pattern<'p>, IntoIter: Clone>,
        options: &Options<'_>,
        memory: &'a mut [u8],
    ) -> Result<Self> {
        let patterns = patterns.into_iter();
        Self::compile_each(&|visit| each_of(patterns.clone(), visit), options, memory)
    }

    fn compile_each(
        patterns: Patterns<'_, '_>,
        options: &Options<'_>,
        memory: &'a mut [u8],
    ) -> Result<Self> {
        let (outline, symbols) = Outline::of(patterns, options)?;
        let mut arena = Arena::new(memory);
        let Parts {
            bytes,
            alphabet,
            rows,
            vectors,
        } = outline.layout(&mut arena, symbols);
        arena.check()?;
        let mut draft = Draft::new(bytes, &outline.header);
        *draft.header = outline.header;
        draft.write_alphabet(&Alphabet::new(symbols, alphabet)?, options)?;
        draft.write_patterns(patterns)?;

        // What follows is worked out from the set so far, and written back.
        fn so_far(bytes: &[u8]) -> Result<PatternSet<'_>> {
            PatternSet::split(bytes).ok_or(MISMATCH)
        }
        let mut group_end = 0;
        patterns(&mut |index, pattern| {
            let set = so_far(bytes)?;
            check_distinct(&set, index)?;
            Draft::new(bytes, &outline.header).entries[index].cut =
                cut_weight(&View::new(&set, index, false));
            let set = so_far(bytes)?;
            let mut entry = match pattern.source {
                Source::Model(model) if set.entries[index].kind == AUTOMATON => {
                    reach::of_automaton(&set, index, model, options.max_length, vectors, rows)?
                }
                _ => reach::of_profile(&set, index, rows)?,
            };
            entry.group = 0;
            if index == group_end {
                let (size, flanks) = flanks::group(&set, index);
                (entry.group, entry.flanks, group_end) = (size as u32, flanks, index + size);
            }
            Draft::new(bytes, &outline.header).entries[index] = entry;
            Ok(())
        })?;
        *Draft::new(bytes, &outline.header).header = flanks::kit(&so_far(bytes)?);
        PatternSet::open(bytes)
    }
}
