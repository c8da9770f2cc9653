//! Scans one piece, with a pattern or with a set of motifs.

use std::ops::ControlFlow;

use kmps_core::scan::{Match, Options, Pattern, Strand, Stream};

use super::cutter::Piece;
use crate::output::bed::ByStart;
use kmps_host::failure::Result;
use kmps_host::motifs::Scanner;

pub(super) enum Matcher<'a> {
    Pattern(&'a Pattern<'a>),
    Motifs(&'a Scanner<'a>, Options),
}

/// A match, with positions in its record.
#[derive(Clone, Copy)]
pub(super) struct Hit<'a> {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) log_probability: f64,
    pub(super) reverse: bool,
    /// The motif's id.
    pub(super) label: Option<&'a [u8]>,
}

impl Hit<'_> {
    fn of(found: Match, offset: u64) -> Self {
        Hit {
            start: offset + found.start,
            end: offset + found.end,
            log_probability: found.log_probability,
            reverse: found.strand == Strand::Reverse,
            label: None,
        }
    }
}

impl<'a> Matcher<'a> {
    /// The longest match. With none, pieces must go in order through a single worker.
    pub(super) fn window(&self) -> Option<usize> {
        match self {
            Matcher::Pattern(pattern) => pattern.window(),
            Matcher::Motifs(scanner, _) => Some(scanner.set.longest()),
        }
    }

    /// What makes a worker fastest, or if that is over `cap` the least.
    pub(super) fn worker_size(&self, cap: Option<usize>) -> usize {
        let is_over = |size| cap.is_some_and(|cap| size > cap);
        match self {
            Matcher::Pattern(pattern) if is_over(pattern.recommended_stream_size()) => {
                pattern.stream_size()
            }
            Matcher::Pattern(pattern) => pattern.recommended_stream_size(),
            Matcher::Motifs(scanner, _) => scanner.set.scratch_size(),
        }
    }

    pub(super) fn worker(&'a self, memory: &'a mut [u8]) -> Result<Worker<'a>> {
        Ok(match self {
            Matcher::Pattern(pattern) => {
                Worker::Pattern(Stream::new(pattern, memory)?, pattern.window().is_some())
            }
            Matcher::Motifs(scanner, options) => Worker::Motifs(scanner, options, memory),
        })
    }
}

/// One thread's state.
pub(super) enum Worker<'a> {
    /// A stream, and whether it starts afresh with each piece.
    Pattern(Stream<'a>, bool),
    Motifs(&'a Scanner<'a>, &'a Options, &'a mut [u8]),
}

/// Brings `stream` to the end of the overlap, and gives the rest of the piece.
fn catch_up<'p>(stream: &mut Stream<'_>, afresh: bool, piece: &Piece<'p>) -> &'p [u8] {
    if afresh || piece.offset == 0 {
        stream.reset();
    }
    let (overlap, rest) = piece.codes.split_at(piece.overlap);
    stream.count(overlap);
    rest
}

impl<'a> Worker<'a> {
    /// Gives `on_hit` the matches that end in the new part of `piece`, in order, until it fails.
    pub(super) fn scan(
        &mut self,
        piece: &Piece<'_>,
        mut on_hit: impl FnMut(Hit<'a>) -> Result<()>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        let mut pass = |hit| match on_hit(hit) {
            Ok(()) => ControlFlow::Continue(()),
            Err(failure) => {
                outcome = Err(failure);
                ControlFlow::Break(())
            }
        };
        match self {
            Worker::Pattern(stream, afresh) => {
                let rest = catch_up(stream, *afresh, piece);
                let offset = if *afresh { piece.offset } else { 0 };
                stream.feed(rest, |found| pass(Hit::of(found, offset)));
            }
            Worker::Motifs(scanner, options, scratch) => {
                scan_motifs(scanner, options, scratch, piece, &mut pass)?
            }
        }
        outcome
    }

    /// Gives `on_hit` the matches that start in `piece` and not in the next, by start and then end.
    /// None is longer than `window`.
    pub(super) fn scan_by_start(
        &mut self,
        piece: &Piece<'_>,
        window: usize,
        mut on_hit: impl FnMut(Hit<'a>) -> Result<()>,
    ) -> Result<()> {
        let next_piece = piece.offset + (piece.codes.len() - piece.tail) as u64;
        let whole = Piece {
            overlap: 0,
            ..*piece
        };
        let mut sorter = ByStart::new(window);
        self.scan(&whole, |hit| {
            if hit.start < next_piece {
                sorter.push(hit.start, hit.end, hit);
            }
            std::iter::from_fn(|| sorter.pop_settled()).try_for_each(&mut on_hit)
        })?;
        sorter.drain().try_for_each(on_hit)
    }

    /// The number of matches that [`Worker::scan`] would give.
    pub(super) fn count(&mut self, piece: &Piece<'_>) -> Result<u64> {
        if let Worker::Pattern(stream, afresh) = self {
            let rest = catch_up(stream, *afresh, piece);
            return Ok(stream.count(rest));
        }
        let mut count = 0;
        self.scan(piece, |_| {
            count += 1;
            Ok(())
        })?;
        Ok(count)
    }

    /// The best match around a word, in all of `piece`.
    pub(super) fn best(&mut self, piece: &Piece<'_>) -> Option<(Match, Hit<'a>)> {
        let Worker::Pattern(stream, _) = self else {
            return None;
        };
        stream.count(piece.codes);
        let mut found = stream.finish()?;
        (found.start, found.end) = (piece.offset + found.start, piece.offset + found.end);
        Some((found, Hit::of(found, 0)))
    }
}

fn scan_motifs<'a>(
    scanner: &'a Scanner<'a>,
    options: &Options,
    scratch: &mut [u8],
    piece: &Piece<'_>,
    pass: &mut dyn FnMut(Hit<'a>) -> ControlFlow<()>,
) -> Result<()> {
    let lengths = options.min_length..=options.max_length.unwrap_or(usize::MAX);
    // With `--ends`, the best match so far at the latest end.
    let mut held: Option<Hit<'a>> = None;
    scanner.set.scan(piece.codes, scratch, |found| {
        if found.end <= piece.overlap as u64 || !lengths.contains(&found.text.len()) {
            return ControlFlow::Continue(());
        }
        let hit = Hit {
            start: piece.offset + found.start,
            end: piece.offset + found.end,
            log_probability: found.log_probability,
            reverse: found.reverse,
            label: Some(scanner.name(found.motif).as_bytes()),
        };
        if !options.ends {
            return pass(hit);
        }
        if let Some(earlier) = held.take_if(|best| best.end < hit.end) {
            pass(earlier)?;
        }
        held = held
            .filter(|best| best.log_probability >= hit.log_probability)
            .or(Some(hit));
        ControlFlow::Continue(())
    })?;
    held.map(pass);
    Ok(())
}
