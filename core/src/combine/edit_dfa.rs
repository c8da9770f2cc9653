//! The DFAs of all strings within some number of edits of a word.
//!
//! A Hamming state is a position and a count of mismatches. A Levenshtein state is a row of the
//! edit distance table, cut down to the band in which it is within the limit. The automata are
//! deterministic, so a string is counted once however many alignments it has.

use super::dfa::{self, Dfa, Tables};
use super::key_set::KeySet;
use crate::base::arena::Arena;
use crate::base::error::{Error, Result};
use crate::base::shortage::Attempt;
use crate::model::alphabet::AlphabetSpace;
use crate::model::{Alphabet, NO_STATE, Symbols};

/// What decides the size of a [`Ball`]'s DFAs.
#[derive(Clone, Copy)]
pub(super) struct Extent<'b> {
    alphabet: &'b Alphabet<'b>,
    length: usize,
    edits: usize,
}

impl<'b> Extent<'b> {
    pub(super) fn new(alphabet: &'b Alphabet<'b>, length: usize, edits: usize) -> Self {
        Extent {
            alphabet,
            length,
            edits,
        }
    }

    fn state_limit(&self) -> usize {
        dfa::most_states(self.alphabet.count())
    }

    fn mismatch_counts(&self) -> usize {
        self.edits.min(self.length).saturating_add(1)
    }

    pub(super) fn hamming_states(&self) -> usize {
        self.length
            .saturating_add(1)
            .saturating_mul(self.mismatch_counts())
    }

    pub(super) fn hamming_size(&self) -> usize {
        let states = self.hamming_states().min(self.state_limit());
        Arena::measure(|arena| Tables::with_alphabet(arena, self.alphabet, states))
    }

    /// The most positions at which a row is within the limit.
    fn band(&self) -> usize {
        self.edits
            .saturating_mul(2)
            .min(self.length)
            .min(self.state_limit())
            + 1
    }

    /// A band has a place and a first distance, and its neighbours differ by -1, 0 or 1.
    pub(super) fn most_levenshtein_states(&self) -> usize {
        let slopes = 3usize.saturating_pow(self.band() as u32 - 1);
        let places = self
            .length
            .saturating_add(1)
            .saturating_mul(self.edits.saturating_add(1));
        places.saturating_mul(slopes).min(self.state_limit())
    }

    fn levenshtein_layout<'a>(
        &self,
        arena: &mut Arena<'a>,
        states: usize,
    ) -> (AlphabetSpace<'a>, Tables<'a>, &'a mut [u32], KeySet<'a>) {
        let (alphabet, tables) = Tables::with_alphabet(arena, self.alphabet, states);
        let row = arena.take_dirty(self.band() + 2);
        (
            alphabet,
            tables,
            row,
            KeySet::new(arena, self.band() + 1, states),
        )
    }

    /// The memory that [`Ball::levenshtein`] needs.
    pub(super) fn levenshtein_size(&self, states: usize) -> usize {
        Arena::measure(|arena| self.levenshtein_layout(arena, states))
    }
}

/// The strings within some edits of `word`, which is made of codes.
pub(super) struct Ball<'b> {
    pub(super) extent: Extent<'b>,
    word: &'b [u8],
}

impl<'b> Ball<'b> {
    pub(super) fn new(alphabet: &'b Alphabet<'b>, word: &'b [u8], edits: usize) -> Self {
        Ball {
            extent: Extent::new(alphabet, word.len(), edits),
            word,
        }
    }

    fn mismatch(&self, position: usize, symbol: usize) -> bool {
        self.extent.alphabet.symbol(self.word[position]) != Some(symbol as u8)
    }

    /// The number of states in the Levenshtein DFA. The size in an error is one that suffices.
    pub(super) fn count_levenshtein_states(&self, scratch: &mut [u8]) -> Result<usize> {
        let limit = self.extent.state_limit();
        if self.extent.edits.max(self.word.len()) >= limit {
            return Err(dfa::TOO_LARGE);
        }
        let most = self.extent.most_levenshtein_states();
        let too_small = Error::too_small(self.extent.levenshtein_size(most));
        let mut arena = Arena::new(scratch);
        let row = arena.take_dirty(self.extent.band() + 2);
        let mut rows = KeySet::filling(&mut arena, self.extent.band() + 1, most);
        arena.check().or(Err(too_small))?;
        match self.walk_rows(&mut rows, row, |_, _| ()) {
            Ok(()) => Ok(rows.len()),
            Err(_) if rows.len() == limit => Err(dfa::TOO_LARGE),
            Err(_) => Err(too_small),
        }
    }

    /// The Levenshtein DFA, whose states have been counted.
    pub(super) fn levenshtein<'a>(&self, states: usize, memory: &'a mut [u8]) -> Result<Dfa<'a>> {
        let mut arena = Arena::new(memory);
        let (alphabet, tables, row, mut rows) = self.extent.levenshtein_layout(&mut arena, states);
        arena.check()?;
        let set_target = |cell: usize, target| tables.next[cell] = target;
        self.walk_rows(&mut rows, row, set_target)
            .or(Err(dfa::TOO_LARGE))?;
        for (state, accepting) in tables.accepting.iter_mut().enumerate() {
            let key = rows.key(state);
            let at_end = key.get(1 + self.word.len() - key[0] as usize);
            *accepting = at_end
                .is_some_and(|&distance| distance as usize <= self.extent.edits)
                .into();
        }
        Ok(tables.finish(alphabet.fill(&Symbols::Of(self.extent.alphabet))?, 0))
    }

    /// Numbers every row that can be reached, and gives `visit` each cell and its target. A row's
    /// key is the first position within the limit, then the band's distances, capped just above it.
    fn walk_rows(
        &self,
        rows: &mut KeySet<'_>,
        row: &mut [u32],
        mut visit: impl FnMut(usize, u32),
    ) -> Attempt {
        let (band, symbols, over) = (
            self.extent.band(),
            self.extent.alphabet.count(),
            self.extent.edits as u32 + 1,
        );
        row[0] = 0;
        (0..band).for_each(|position| row[1 + position] = over.min(position as u32));
        rows.number(&row[..=band])?;
        let mut cell = 0;
        while cell < rows.len() * symbols {
            let key = rows.key(cell / symbols);
            let (first, before) = (key[0] as usize, &key[1..]);
            let after = &mut row[1..];
            after.fill(over);
            for place in 0..=band.min(self.word.len() - first) {
                let mut best = before.get(place).map_or(over, |distance| distance + 1);
                if place > 0 {
                    let mismatch = u32::from(self.mismatch(first + place - 1, cell % symbols));
                    best = best
                        .min(before[place - 1] + mismatch)
                        .min(after[place - 1] + 1);
                }
                after[place] = best.min(over);
            }
            let mut target = NO_STATE;
            if let Some(shift) = after.iter().position(|&distance| distance < over) {
                after.rotate_left(shift);
                row[0] = (first + shift) as u32;
                target = rows.number(&row[..=band])? as u32;
            }
            visit(cell, target);
            cell += 1;
        }
        Ok(())
    }
}

impl<'a> Dfa<'a> {
    /// The memory that [`Dfa::hamming`] needs.
    pub fn hamming_size(alphabet: &Alphabet<'_>, word: &[u8], edits: usize) -> usize {
        Extent::new(alphabet, word.len(), edits).hamming_size()
    }

    /// The strings of the same length as `word` that differ from it in at most `edits` places.
    /// `word` is made of codes, and one that is not in the alphabet differs from every symbol.
    ///
    /// It has `(length + 1) (edits + 1)` states.
    pub fn hamming(
        alphabet: &Alphabet<'_>,
        word: &[u8],
        edits: usize,
        memory: &'a mut [u8],
    ) -> Result<Self> {
        let ball = Ball::new(alphabet, word, edits);
        let (states, counts) = (ball.extent.hamming_states(), ball.extent.mismatch_counts());
        if states > ball.extent.state_limit() {
            return Err(dfa::TOO_LARGE);
        }
        let mut arena = Arena::new(memory);
        let (copy, tables) = Tables::with_alphabet(&mut arena, alphabet, states);
        arena.check()?;
        tables.next.fill(NO_STATE);
        let rows = tables.next.chunks_mut(alphabet.count());
        for (state, row) in rows.take(states - counts).enumerate() {
            for (symbol, target) in row.iter_mut().enumerate() {
                let mismatch = usize::from(ball.mismatch(state / counts, symbol));
                if state % counts + mismatch < counts {
                    *target = (state + counts + mismatch) as u32;
                }
            }
        }
        tables.accepting[states - counts..].fill(1);
        Ok(tables.finish(copy.fill(&Symbols::Of(alphabet))?, 0))
    }

    /// Memory that always suffices for [`Dfa::levenshtein`]. Less is usually enough.
    pub fn levenshtein_size(alphabet: &Alphabet<'_>, word: &[u8], edits: usize) -> usize {
        let extent = Extent::new(alphabet, word.len(), edits);
        extent.levenshtein_size(extent.most_levenshtein_states())
    }

    /// The strings that at most `edits` substitutions, insertions and deletions make of `word`.
    /// `word` is made of codes, and one that is not in the alphabet differs from every symbol.
    ///
    /// Its states grow linearly with the length, and exponentially with `edits`.
    pub fn levenshtein(
        alphabet: &Alphabet<'_>,
        word: &[u8],
        edits: usize,
        memory: &'a mut [u8],
    ) -> Result<Self> {
        let ball = Ball::new(alphabet, word, edits);
        let states = ball.count_levenshtein_states(memory)?;
        ball.levenshtein(states, memory)
    }
}
