//! Learning the error rates of sequence patterns from a run's own reads, with no labels: call the
//! reads, count the errors of the confident ones, and do that again with the new rates.

use std::ops::{ControlFlow, Range};

use kmps_core::find::{
    Demultiplexer, DemuxOptions, Fitter, Options, PatternSet, Reads, SearchOptions,
};
use kmps_core::scan::Strand;

use super::{Contents, Patterns, Sequence};
use crate::failure::{Failure, Result};
use crate::memory::{Store, allocate};

/// After these, the calls hardly change.
const ROUNDS: usize = 3;
/// The symbols around a site that its alignments may use.
const MARGIN: usize = 16;

/// Where the patterns are looked for.
#[derive(Clone, Copy, Debug)]
pub enum FitOptions {
    /// At the ends of reads, as `demux` does.
    Ends(DemuxOptions),
    /// Anywhere on either strand, as `find` does, in sites of at least this confidence.
    Anywhere(SearchOptions, f32),
}

/// Reads to learn from, end to end.
#[derive(Clone, Debug, Default)]
pub struct Training {
    codes: Vec<u8>,
    /// Empty, or a Phred score for each code.
    scores: Vec<u8>,
    ends: Vec<usize>,
}

/// The patterns with their new rates.
pub struct Fitted {
    pub sequences: Vec<Sequence>,
    /// The matches that the last round learned from.
    pub matches: usize,
}

/// A stretch of the training text that has a pattern.
struct Occurrence {
    pattern: usize,
    span: Range<usize>,
    is_reverse: bool,
}

impl Training {
    /// Adds a read. With a `window`, only that much of each end is kept.
    pub fn add(&mut self, codes: &[u8], scores: Option<&[u8]>, window: Option<usize>) {
        let head = window.unwrap_or(codes.len()).min(codes.len());
        for part in [0..head, head.max(codes.len() - head)..codes.len()] {
            self.codes.extend_from_slice(&codes[part.clone()]);
            self.scores
                .extend(scores.iter().flat_map(|scores| &scores[part.clone()]));
        }
        self.ends.push(self.codes.len());
    }

    /// The number of reads.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    fn with_scores<'t>(&'t self, reads: Reads<'t>, span: Range<usize>) -> Reads<'t> {
        self.scores
            .get(span)
            .filter(|_| !self.scores.is_empty())
            .map_or(reads, |scores| reads.with_qualities(scores))
    }

    fn occurrences(
        &self,
        patterns: &Patterns<'_>,
        set: &PatternSet<'_>,
        options: &FitOptions,
    ) -> Result<Vec<Occurrence>> {
        let reads = self.with_scores(Reads::many(&self.codes, &self.ends), 0..self.codes.len());
        let span = |read: usize| {
            read.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[read]
        };
        let mut found = Vec::new();
        match options {
            FitOptions::Ends(options) => {
                let demultiplexer = Demultiplexer::new(set, options)?;
                demultiplexer.call(
                    reads,
                    &mut allocate(demultiplexer.recommended_size())?,
                    |read, call| {
                        let (Range { start, end }, pattern) = (span(read), call.pattern);
                        let length = demultiplexer.window().min(end - start);
                        if call.barcode().is_some() {
                            found.extend(call.at_start.then_some(Occurrence {
                                pattern,
                                span: start..start + length,
                                is_reverse: false,
                            }));
                            found.extend(call.at_end.then_some(Occurrence {
                                pattern,
                                span: end - length..end,
                                is_reverse: true,
                            }));
                        }
                    },
                )?;
            }
            FitOptions::Anywhere(options, confidence) => {
                let finder = patterns.finder(set, options)?;
                finder.find(reads, &mut allocate(finder.recommended_size())?, |site| {
                    let Range { start, end } = span(site.read);
                    let span = start + (site.start as usize).saturating_sub(MARGIN)
                        ..end.min(start + site.end as usize + MARGIN);
                    let occurrence = Occurrence {
                        pattern: site.pattern,
                        span,
                        is_reverse: site.strand == Strand::Reverse,
                    };
                    found.extend((site.confidence >= *confidence).then_some(occurrence));
                    ControlFlow::Continue(())
                })?;
            }
        }
        Ok(found)
    }
}

impl Patterns<'_> {
    /// New rates for sequence patterns. Their own rates are the start, and count for 20 reads.
    pub fn fit(
        &self,
        training: &Training,
        background: &[f64],
        options: &FitOptions,
    ) -> Result<Fitted> {
        let Contents::Sequences(first) = &self.contents else {
            return Err(
                Failure::usage("only sequence patterns have error rates to learn").at(&self.file),
            );
        };
        let mut compiling = Options::default();
        (compiling.background, compiling.both_strands) =
            (background, matches!(options, FitOptions::Anywhere(..)));
        let mut fitted = Fitted {
            sequences: first.clone(),
            matches: 0,
        };
        for _ in 0..ROUNDS {
            let store = Store::default();
            let current = Patterns {
                file: self.file.clone(),
                contents: Contents::Sequences(fitted.sequences),
            };
            let set = current.compile(&compiling, &store)?;
            let found = training.occurrences(&current, &set, options)?;
            let Some(longest) = found.iter().map(|one| one.span.len()).max() else {
                return Err(Failure::data(format!(
                    "none of the {} reads has one of the patterns with confidence, so there is nothing to learn from",
                    training.count()
                )));
            };
            let mut fitter = Fitter::new(&set, store.keep(Fitter::size(&set))?)?;
            let mut scratch = allocate(fitter.scratch_size(longest))?;
            for Occurrence {
                pattern,
                span,
                is_reverse,
            } in &found
            {
                let text =
                    training.with_scores(Reads::one(&training.codes[span.clone()]), span.clone());
                fitter.add(*pattern, text, *is_reverse, &mut scratch)?;
            }
            fitted = Fitted {
                sequences: first.clone(),
                matches: found.len(),
            };
            for (pattern, sequence) in fitted.sequences.iter_mut().enumerate() {
                fitter.estimate(
                    pattern,
                    &sequence.bases,
                    &mut sequence.errors,
                    &mut sequence.substitutes,
                )?;
            }
        }
        Ok(fitted)
    }
}
