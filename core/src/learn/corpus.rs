//! A sample as shuffled pieces, of which some are held out.
//!
//! A piece is a record, or a part of one: a record is cut at each symbol outside the alphabet, and
//! wherever it grows long. That bounds the memory of training, and lets one long sequence be
//! shuffled, shared among threads and held out in part.

use super::sample::{Events, NO_SYMBOL_KNOWN};
use super::{Options, Sample};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::model::Alphabet;
use crate::sample::Random;

/// A cut loses the context of a few symbols, which is negligible once in this many.
const LONGEST_PIECE: usize = 1024;
/// A few endless records are cut finer, into about this many pieces...
const ENOUGH_PIECES: usize = 128;
/// ...of at least this length.
const SHORTEST_CUT: usize = 64;
/// One piece in this many is held out...
pub(super) const HELD_OUT_ONE_IN: usize = 10;
/// ...until they have this many symbols, which tell models apart well enough.
const MOST_HELD_OUT: usize = 1 << 17;

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Span {
    start: u32,
    length: u16,
    starts: u8,
    stops: u8,
}

#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    /// Places in the alphabet.
    pub(super) symbols: &'a [u8],
    /// Whether the model is in an initial state before it. In an endless model it always is.
    pub(super) starts: bool,
    /// Whether the model stops after it.
    pub(super) stops: bool,
}

impl Piece<'_> {
    /// The steps of a pass over it: one a symbol, and one for its end.
    pub(super) fn steps(&self) -> usize {
        self.symbols.len() + 1
    }
}

/// Some pieces of a corpus.
#[derive(Clone, Copy)]
pub(super) struct Pieces<'a> {
    symbols: &'a [u8],
    spans: &'a [Span],
}

impl<'a> Pieces<'a> {
    pub(super) fn len(&self) -> usize {
        self.spans.len()
    }

    pub(super) fn get(&self, place: usize) -> Piece<'a> {
        let span = self.spans[place];
        Piece {
            symbols: &self.symbols[span.start as usize..][..span.length.into()],
            starts: span.starts != 0,
            stops: span.stops != 0,
        }
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Piece<'a>> {
        (0..self.len()).map(move |place| self.get(place))
    }

    pub(super) fn steps(self) -> usize {
        self.iter().map(|piece| piece.steps()).sum()
    }

    /// Takes off the first pieces: at most `most`, and no more once they have `steps`.
    pub(super) fn take(&mut self, most: usize, steps: usize) -> Self {
        let mut taken = 0;
        let wanted = self.iter().take(most).take_while(|piece| {
            taken += piece.steps();
            taken - piece.steps() < steps
        });
        let spans;
        (spans, self.spans) = self.spans.split_at(wanted.count());
        Pieces { spans, ..*self }
    }

    /// The form that suffix trees are learned from. `room` has [`Dimensions::events`] places.
    pub(super) fn events<'r>(self, size: &Dimensions, room: &'r mut [u16]) -> Events<'r> {
        let boundary = size.symbols as u16;
        let edge = |is_record: bool| boundary + u16::from(!is_record || size.endless);
        let (mut length, mut used) = (0usize, 0);
        for piece in self.iter() {
            let before = edge(piece.starts);
            let before = Some(before).filter(|_| room[..length].last() != Some(&before));
            let symbols = piece.symbols.iter().map(|&symbol| u16::from(symbol));
            for event in before.into_iter().chain(symbols).chain([edge(piece.stops)]) {
                room[length] = event;
                length += 1;
            }
            used += piece.symbols.len();
        }
        Events {
            all: &room[..length],
            boundary,
            used,
            skipped: 0,
        }
    }
}

/// What is known of a corpus before it is made, which is all that size queries need.
#[derive(Clone, Copy)]
pub(super) struct Dimensions {
    /// The size of the alphabet.
    pub(super) symbols: usize,
    pub(super) endless: bool,
    /// No piece is longer.
    pub(super) longest: usize,
    /// There are no more symbols in all.
    pub(super) length: usize,
    records: usize,
}

impl Dimensions {
    pub(super) fn new(sample: &Sample<'_>, symbols: usize, options: &Options<'_>) -> Result<Self> {
        if sample.most_events()? >= 1 << 30 {
            let cause = c"for this kind, a sample has fewer than 2^30 bytes and records together";
            return Err(Error::new(Status::Limit, cause));
        }
        let (length, records) = (sample.text().len(), sample.count());
        let cut = match options.endless && records < ENOUGH_PIECES {
            true => (length / ENOUGH_PIECES).clamp(SHORTEST_CUT, LONGEST_PIECE),
            false => LONGEST_PIECE,
        };
        Ok(Dimensions {
            symbols,
            endless: options.endless,
            longest: sample.iter().map(<[u8]>::len).fold(1, usize::max).min(cut),
            length,
            records,
        })
    }

    /// A piece ends at the end of a record, at a cut, or at a byte that is in no piece.
    fn pieces(&self) -> usize {
        self.records + self.length / self.longest.max(SHORTEST_CUT) + self.length / 2
    }

    pub(super) fn events(&self) -> usize {
        self.length.saturating_add(self.pieces().saturating_mul(2))
    }
}

pub(super) struct Corpus<'a> {
    pub(super) all: Pieces<'a>,
    pub(super) training: Pieces<'a>,
    /// Empty if there are too few pieces.
    pub(super) held_out: Pieces<'a>,
    /// The symbols of the sample that are in pieces, and those that are not.
    pub(super) used: usize,
    pub(super) skipped: usize,
}

#[derive(Default)]
pub(super) struct CorpusSpace<'a> {
    symbols: &'a mut [u8],
    spans: &'a mut [Span],
}

impl<'a> CorpusSpace<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, size: &Dimensions) -> Self {
        CorpusSpace {
            symbols: arena.take_dirty(size.length),
            spans: arena.take_dirty(size.pieces()),
        }
    }

    pub(super) fn fill(
        self,
        sample: &Sample<'_>,
        alphabet: &Alphabet<'_>,
        size: &Dimensions,
        seed: u64,
    ) -> Result<Corpus<'a>> {
        let (mut used, mut skipped, mut count) = (0, 0, 0);
        for record in sample.iter() {
            let (mut start, mut starts) = (used, true);
            let mut cut = |start: &mut usize, end: usize, is_last: bool| {
                let stops = is_last && !size.endless;
                if end > *start || (starts && stops) {
                    self.spans[count] = Span {
                        start: *start as u32,
                        length: (end - *start) as u16,
                        starts: u8::from(starts || size.endless),
                        stops: u8::from(stops),
                    };
                    count += 1;
                }
                (*start, starts) = (end, false);
            };
            for symbol in alphabet.encode(record).map(|code| alphabet.symbol(code)) {
                if symbol.is_none() || used - start == size.longest {
                    cut(&mut start, used, false);
                }
                match symbol {
                    Some(symbol) => (self.symbols[used], used) = (symbol, used + 1),
                    None => skipped += 1,
                }
            }
            cut(&mut start, used, true);
        }
        if used == 0 {
            return Err(NO_SYMBOL_KNOWN);
        }
        let mut random = Random::new(seed);
        for last in (1..count).rev() {
            let other = random.unit() * (last + 1) as f64;
            self.spans.swap(last, other as usize);
        }
        let all = Pieces {
            symbols: self.symbols,
            spans: &self.spans[..count],
        };
        let mut training = all;
        let held_out = training.take(count / HELD_OUT_ONE_IN, MOST_HELD_OUT);
        Ok(Corpus {
            all,
            training,
            held_out,
            used,
            skipped,
        })
    }
}
