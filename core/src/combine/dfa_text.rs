//! The text of a DFA: `.pfa` without the probabilities.
//!
//! Probabilities may be left in. A line whose probability is 0 is passed over, so a deterministic
//! model's text reads as the language of its possible strings.

use super::dfa::{self, Dfa, Tables};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::alphabet::AlphabetSpace;
use crate::model::text::{
    AlphabetText, EPSILON_WORD, Keyword, Line, NameTable, find_symbol, lines,
};
use crate::model::{Alphabet, NO_STATE};

/// Stands for every symbol that a state has no other arc for.
const OTHER_WORD: &[u8] = b"<other>";

type Word<'t> = &'t [u8];

enum Statement<'t> {
    Nothing,
    Alphabet(AlphabetText<'t>),
    Initial(Word<'t>),
    Final(Word<'t>),
    Arc([Word<'t>; 3]),
}

impl<'t> Statement<'t> {
    fn of(mut line: Line<'t>) -> Result<Self> {
        let (keyword, first) = line.keyword();
        let whole = line;
        let mut word = |shape| {
            line.next()
                .ok_or(Error::new(Status::Syntax, shape).at_line(whole.number))
        };
        let statement = match keyword {
            Keyword::Arc => {
                let shape = c"expected `arc FROM SYMBOL TO`";
                Statement::Arc([word(shape)?, word(shape)?, word(shape)?])
            }
            Keyword::Final => Statement::Final(word(c"expected `final STATE`")?),
            Keyword::Initial => Statement::Initial(word(c"expected `initial STATE`")?),
            Keyword::Alphabet(alphabet) => return Ok(Statement::Alphabet(alphabet)),
            Keyword::Dfa => {
                return (line.exactly(c"expected `dfa` alone")).map(|[]| Statement::Nothing);
            }
            _ => {
                let cause = c"expected dfa, alphabet, tokens, initial, arc or final";
                return Err(line.fault(first, cause));
            }
        };
        let weight = line.next().map_or(Ok(1.0), |word| line.probability(word))?;
        let [] = line.exactly(c"the line has too many words")?;
        Ok(if weight > 0.0 {
            statement
        } else {
            Statement::Nothing
        })
    }

    fn states(&self) -> impl Iterator<Item = Word<'t>> + use<'t> {
        let words = match *self {
            Statement::Initial(state) | Statement::Final(state) => [Some(state), None],
            Statement::Arc([from, _, to]) => [Some(from), Some(to)],
            _ => [None; 2],
        };
        words.into_iter().flatten()
    }
}

/// What can be counted without memory.
struct Outline<'t> {
    text: &'t [u8],
    alphabet: AlphabetText<'t>,
    mentions: usize,
}

impl<'t> Outline<'t> {
    fn of(text: &'t [u8]) -> Result<Self> {
        let (mut alphabet, mut mentions) = (None, 0);
        for line in lines(text)? {
            match Statement::of(line)? {
                Statement::Alphabet(found) if alphabet.replace(found).is_some() => {
                    return Err(Error::new(Status::Syntax, c"a DFA has only one alphabet")
                        .at_line(line.number));
                }
                statement => mentions += statement.states().count(),
            }
        }
        let missing = Error::new(
            Status::Syntax,
            c"the DFA has no `alphabet` or `tokens` line",
        );
        Ok(Outline {
            text,
            alphabet: alphabet.ok_or(missing.at_line(1))?,
            mentions,
        })
    }

    fn take_names<'a>(&self, arena: &mut Arena<'a>) -> (NameTable<'t, 'a>, &'a mut [u8]) {
        (
            NameTable::new(arena, self.text, self.mentions),
            arena.take_dirty(self.alphabet.bytes()),
        )
    }

    /// The alphabet, the tables, and each state's target on other symbols.
    fn take_dfa<'a>(
        &self,
        arena: &mut Arena<'a>,
        states: usize,
    ) -> (AlphabetSpace<'a>, Tables<'a>, &'a mut [u32]) {
        let symbols = self.alphabet.count();
        let alphabet = AlphabetSpace::sized(arena, symbols, self.alphabet.bytes());
        (
            alphabet,
            Tables::new(arena, states, symbols),
            arena.take_dirty(states),
        )
    }

    fn size(&self) -> usize {
        let states = self.mentions.min(dfa::most_states(self.alphabet.count()));
        Arena::measure(|arena| (self.take_names(arena), self.take_dfa(arena, states)))
    }
}

/// Fills the tables, and gives the initial state.
fn fill(
    text: &[u8],
    states: &NameTable<'_, '_>,
    alphabet: &Alphabet<'_>,
    tables: &mut Tables<'_>,
    others: &mut [u32],
) -> Result<u32> {
    let number = |word| states.find(word).unwrap_or_default();
    let mut start = NO_STATE;
    tables.next.fill(NO_STATE);
    others.fill(NO_STATE);
    for line in lines(text)? {
        let (place, word, cause) = match Statement::of(line)? {
            Statement::Nothing | Statement::Alphabet(_) => continue,
            Statement::Final(state) => {
                tables.accepting[number(state)] = 1;
                continue;
            }
            Statement::Initial(state) => (&mut start, state, c"a DFA has only one initial state"),
            Statement::Arc([from, symbol, to]) => {
                let place = match find_symbol(alphabet, &line, symbol) {
                    Ok(symbol) => {
                        &mut tables.next[number(from) * alphabet.count() + usize::from(symbol)]
                    }
                    Err(_) if symbol.eq_ignore_ascii_case(OTHER_WORD) => &mut others[number(from)],
                    Err(_) if symbol.eq_ignore_ascii_case(EPSILON_WORD) => {
                        return Err(line.fault(symbol, c"a DFA has no epsilon arcs"));
                    }
                    Err(error) => return Err(error),
                };
                (
                    place,
                    to,
                    c"a DFA has only one target for each state and symbol",
                )
            }
        };
        if ![NO_STATE, number(word) as u32].contains(place) {
            return Err(line.blame(word, Error::new(Status::InvalidModel, cause)));
        }
        *place = number(word) as u32;
    }
    for (row, &other) in tables.next.chunks_mut(alphabet.count()).zip(&*others) {
        row.iter_mut()
            .filter(|next| **next == NO_STATE)
            .for_each(|next| *next = other);
    }
    let missing = Error::new(Status::InvalidModel, c"the DFA has no `initial` line");
    (start != NO_STATE).then_some(start).ok_or(missing)
}

impl<'a> Dfa<'a> {
    /// Memory that always suffices for [`Dfa::parse`]. It allows for every mention of a state
    /// being a new one, so less usually works.
    pub fn parse_size(text: &[u8]) -> Result<usize> {
        Outline::of(text).map(|outline| outline.size())
    }

    /// Reads `.pfa` text without its probabilities, which may start with a line `dfa`. An arc on
    /// `<other>` is taken by every symbol that its state has no arc for.
    ///
    /// Takes time linear in the text, and in states times symbols. An error gives its line.
    pub fn parse(text: &[u8], memory: &'a mut [u8]) -> Result<Self> {
        let outline = Outline::of(text)?;
        let mut arena = Arena::new(memory);
        let (mut states, spelled) = outline.take_names(&mut arena);
        arena
            .check()
            .map_err(|error| error.needing(outline.size()))?;
        let symbols = outline.alphabet.symbols(spelled)?;
        for line in lines(text)? {
            Statement::of(line)?
                .states()
                .try_for_each(|word| states.add(&line, word).map(drop))?;
        }
        if states.len() > dfa::most_states(outline.alphabet.count()) {
            return Err(dfa::TOO_LARGE);
        }
        let (alphabet, mut tables, others) = outline.take_dfa(&mut arena, states.len());
        arena.check()?;
        let alphabet = alphabet
            .fill(&symbols)
            .map_err(|error| error.at_line(outline.alphabet.line.number))?;
        let start = fill(text, &states, &alphabet, &mut tables, others)?;
        Ok(tables.finish(alphabet, start))
    }
}
