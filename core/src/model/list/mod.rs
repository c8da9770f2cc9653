//! Word lists, such as a spelling dictionary or a barcode whitelist, as models.
//!
//! Each line has a string, and then perhaps a tab and a count or weight, which is 1 if absent. In a
//! file with no tab, a blank may come before every line's count, as in SymSpell's dictionaries. Lines
//! come in any order, repeated strings add up, and a string's probability is its share of the total.
//!
//! The model is the minimal deterministic automaton, and is built with no tree in between.
//!
//! ```
//! use kmps_core::model::list;
//!
//! let text = b"tap\t2\ntop\t2\ntaps\t1\ntops\t1\n";
//! let mut memory = vec![0; list::size(text)?];
//! assert_eq!(list::parse(text, &mut memory)?.states(), 5);
//! # Ok::<(), kmps_core::Error>(())
//! ```

mod automaton;
mod census;
mod lines;

use super::alphabet::{Alphabet, AlphabetSpace, Symbols};
use super::names::Names;
use super::{MAX_STATES, Model};
use crate::base::arena::Arena;
use crate::base::error::Result;
use automaton::Automaton;
use census::Census;
use lines::Layout;

/// The most bytes in one string of a list.
pub const MAX_STRING_BYTES: usize = 4096;

/// A line that has a count above 0.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Entry {
    /// The start of its string, packed, so that sorting seldom reads the text.
    key: u64,
    count: f64,
    start: u32,
    length: u32,
}

impl Entry {
    fn string<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.start as usize..][..self.length as usize]
    }
}

fn layout<'a>(
    arena: &mut Arena<'a>,
    census: &Census,
    states: usize,
) -> (AlphabetSpace<'a>, &'a mut [Entry], Automaton<'a>) {
    (
        AlphabetSpace::new(arena, &Symbols::Characters(&census.characters)),
        arena.take_dirty(census.strings),
        Automaton::new(arena, census, states),
    )
}

/// The states of a tree with no shared prefix.
fn most_states(census: &Census) -> usize {
    (census.symbols + 1).min(MAX_STATES)
}

/// Checks `text`, and gives the memory that always suffices for [`parse`]: about 40 bytes a string
/// and 45 a symbol, which allows for strings that share nothing. Less is accepted if the automaton
/// fits, and only the part that is used is touched.
pub fn size(text: &[u8]) -> Result<usize> {
    let census = Census::take(text, Layout::of(text)?)?;
    Ok(Arena::measure(|arena| {
        layout(arena, &census, most_states(&census))
    }))
}

/// Builds the model of the list in `text`, which is UTF-8 and may go afterwards. Its alphabet is the
/// characters that occur, in their order. An error gives the line at fault.
pub fn parse<'a>(text: &[u8], memory: &'a mut [u8]) -> Result<Model<'a>> {
    let format = Layout::of(text)?;
    let census = Census::take(text, format)?;
    let size = |states| Arena::measure(|arena| layout(arena, &census, states));
    let (mut states, sufficient) = (most_states(&census), size(most_states(&census)));
    while states > 1 && size(states) > memory.len() {
        states -= states.div_ceil(32);
    }
    let mut arena = Arena::new(memory);
    let (alphabet, entries, automaton) = layout(&mut arena, &census, states);
    let built = arena.check().and_then(|()| {
        let alphabet = alphabet.fill(&Symbols::Characters(&census.characters))?;
        sort(text, format, &census, entries)?;
        build(text, entries, alphabet, automaton)
    });
    built.map_err(|error| error.needing(sufficient))
}

/// Fills `entries`, in the order of their strings. Those that are equal keep the order of the text.
fn sort(text: &[u8], format: Layout, census: &Census, entries: &mut [Entry]) -> Result<()> {
    let mut places = entries.iter_mut();
    for line in lines::all(text) {
        let (string, count) = line.split(format)?;
        if let Some(entry) = (count > 0.0).then(|| places.next()).flatten() {
            *entry = Entry {
                key: census.key(string),
                count,
                start: (string.as_ptr().addr() - text.as_ptr().addr()) as u32,
                length: string.len() as u32,
            };
        }
    }
    entries.sort_unstable_by(|a, b| {
        let whole = |entry: &Entry| (entry.string(text), entry.start);
        a.key.cmp(&b.key).then_with(|| whole(a).cmp(&whole(b)))
    });
    Ok(())
}

fn build<'a>(
    text: &[u8],
    entries: &[Entry],
    alphabet: Alphabet<'a>,
    mut automaton: Automaton<'a>,
) -> Result<Model<'a>> {
    for entry in entries {
        let codes = alphabet.encode(entry.string(text));
        automaton.add(codes.filter_map(|code| alphabet.symbol(code)), entry.count)?;
    }
    let states = automaton.finish()?;
    Ok(Model {
        alphabet,
        initial: states.initial,
        finals: states.finals,
        first_arc: states.first_arc,
        symbols: states.symbols,
        targets: states.targets,
        weights: states.weights,
        cells: &[],
        next: &[],
        state_names: Names::default(),
        start: states.initial.len() as u32 - 1,
        endless: false,
        loses_mass: false,
        is_word_list: true,
        least_weight: states.weights.iter().copied().fold(1.0, f64::min),
    })
}
