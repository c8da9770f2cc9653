//! The text that is searched, with its qualities.

use core::ops::Range;

use crate::base::error::{Error, Result};

/// One or more reads, end to end. Many at once are faster than each in turn, above all short ones.
#[derive(Clone, Copy, Debug)]
pub struct Reads<'t> {
    pub(super) text: Text<'t>,
    /// `None` for one read.
    ends: Option<&'t [usize]>,
}

impl<'t> Reads<'t> {
    /// A single read.
    pub fn one(codes: &'t [u8]) -> Self {
        Reads {
            text: Text {
                codes,
                scores: None,
            },
            ends: None,
        }
    }

    /// The reads that end at each of `ends` in `codes`.
    pub fn many(codes: &'t [u8], ends: &'t [usize]) -> Self {
        Reads {
            ends: Some(ends),
            ..Reads::one(codes)
        }
    }

    /// Adds a Phred score for each code, without FASTQ's offset. A base of error probability `e` is
    /// then the called one with `1 - e`, and each other with an equal share of `e`.
    pub fn with_qualities(mut self, scores: &'t [u8]) -> Self {
        self.text.scores = Some(scores);
        self
    }

    /// The number of reads.
    pub fn count(&self) -> usize {
        self.ends.map_or(1, <[usize]>::len)
    }

    pub(super) fn check(&self) -> Result<()> {
        let Text { codes, scores } = self.text;
        let is_whole =
            |ends: &[usize]| ends.is_sorted() && *ends.last().unwrap_or(&0) == codes.len();
        if scores.is_some_and(|scores| scores.len() != codes.len()) {
            Err(Error::argument(
                c"there must be one quality for each symbol",
            ))
        } else if !self.ends.is_none_or(is_whole) {
            Err(Error::argument(
                c"the ends of the reads must rise to the length of the text",
            ))
        } else {
            Ok(())
        }
    }

    /// Where read number `index` is in the text.
    pub(super) fn span(&self, index: usize) -> Range<usize> {
        match self.ends {
            Some(ends) => index.checked_sub(1).map_or(0, |before| ends[before])..ends[index],
            None => 0..self.text.len(),
        }
    }

    /// The text of a call that takes just one read.
    pub(super) fn only(&self) -> Result<Text<'t>> {
        self.check()?;
        match self.count() {
            1 => Ok(self.text),
            _ => Err(Error::argument(c"this call takes one read at a time")),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Text<'t> {
    pub(super) codes: &'t [u8],
    pub(super) scores: Option<&'t [u8]>,
}

impl<'t> Text<'t> {
    pub(super) fn len(&self) -> usize {
        self.codes.len()
    }

    pub(super) fn part(&self, range: Range<usize>) -> Text<'t> {
        Text {
            codes: &self.codes[range.clone()],
            scores: self.scores.map(|scores| &scores[range]),
        }
    }
}

/// Codes, and perhaps their scores, in memory of fixed size.
#[derive(Debug)]
pub(super) struct TextBuffer<'m> {
    codes: &'m mut [u8],
    /// Empty, or as long as `codes`.
    scores: &'m mut [u8],
}

impl<'m> TextBuffer<'m> {
    /// The bytes for so many symbols.
    pub(super) fn size(symbols: usize, has_scores: bool) -> usize {
        symbols << usize::from(has_scores)
    }

    pub(super) fn new(memory: &'m mut [u8], has_scores: bool) -> Self {
        let (codes, rest) = memory.split_at_mut(memory.len() >> usize::from(has_scores));
        let scores = rest.get_mut(..codes.len()).unwrap_or_default();
        TextBuffer { codes, scores }
    }

    pub(super) fn capacity(&self) -> usize {
        self.codes.len()
    }

    /// Fails unless `text` has scores just if this has.
    pub(super) fn check(&self, text: Text<'_>) -> Result<()> {
        match text.scores.is_some() != self.scores.is_empty() || text.len() == 0 {
            true => Ok(()),
            false => Err(Error::argument(
                c"a stream takes qualities just if its options say so",
            )),
        }
    }

    pub(super) fn put(&mut self, at: usize, text: Text<'_>) {
        self.codes[at..][..text.len()].copy_from_slice(text.codes);
        if let Some(scores) = text.scores.filter(|_| !self.scores.is_empty()) {
            self.scores[at..][..text.len()].copy_from_slice(scores);
        }
    }

    /// Moves the symbols in `from` down, to start at `to`.
    pub(super) fn shift(&mut self, from: Range<usize>, to: usize) {
        // By hand, since firmware would otherwise link a large `memmove` for this alone.
        for (to, from) in (to..).zip(from) {
            self.codes[to] = self.codes[from];
            if let Some(&score) = self.scores.get(from) {
                self.scores[to] = score;
            }
        }
    }

    pub(super) fn text(&self, length: usize) -> Text<'_> {
        let scores = (!self.scores.is_empty()).then(|| &self.scores[..length]);
        Text {
            codes: &self.codes[..length],
            scores,
        }
    }
}

/// What was read at one place.
#[derive(Clone, Copy)]
pub(super) struct Observed {
    /// The symbol; or the number of symbols, for a byte outside the alphabet.
    pub(super) symbol: u8,
    /// The share of its odds that come from the symbol. The rest are odds of 1.
    pub(super) trust: f32,
}

impl Observed {
    /// The weight of a column, from its table: one for each symbol, then one for odds of 1.
    #[inline(always)]
    pub(super) fn weigh(self, table: &[f32]) -> f32 {
        let own = table[usize::from(self.symbol)];
        match self.trust < 1.0 {
            true => self.trust * own + (1.0 - self.trust) * table[table.len() - 1],
            false => own,
        }
    }
}

/// The error probability of each Phred score that FASTQ can hold.
static ERROR_OF_SCORE: [f32; 94] = {
    const TENTH_OF_A_DECADE: f64 = 0.794_328_234_724_281_5;
    let (mut table, mut error, mut score) = ([0.0; 94], 1.0, 0);
    while score < table.len() {
        table[score] = error as f32;
        (error, score) = (error * TENTH_OF_A_DECADE, score + 1);
    }
    table
};

/// [`Observed::trust`] for a symbol of this background `frequency` among `symbols`. A score that is
/// worse than a guess counts as one.
#[inline]
pub(super) fn trust(score: u8, frequency: f32, symbols: usize) -> f32 {
    let error = ERROR_OF_SCORE[usize::from(score).min(ERROR_OF_SCORE.len() - 1)];
    let other = error / (symbols.max(2) - 1) as f32;
    let own = (1.0 - error - other) * frequency;
    if own > 0.0 { own / (own + other) } else { 0.0 }
}
