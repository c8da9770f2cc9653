//! What patterns do with reads: find their sites, call their barcodes, and learn from them.

use std::ops::ControlFlow;

use kmps_core::find::{self, Call, Demultiplexer, Ends, Partial, Reads, SearchOptions, Site};

use super::{Compiled, Patterns};
use crate::failure::{self, Failure};
use crate::input::Phred;
use crate::jobs::Allowance;
use crate::owned::error::Result;
use crate::owned::reads::Read;
use crate::patterns::{self, Contents, FitOptions, Training};

/// The symbols of a batch: enough reads to fill the vector lanes many times, in little memory.
const BATCH_SYMBOLS: usize = 1 << 20;

/// Which sites [`Patterns::find`] reports.
#[derive(Clone, Debug, Default)]
pub struct FindOptions {
    core: SearchOptions,
}

impl FindOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The most chance sites that a symbol of background text may give, on average. Default 1e-9.
        false_rate: f64 => core.false_rate,
        /// The least score of a site, in place of the false rate.
        bits: f64 => core.bits,
        /// Lets a pattern compete only with itself, so that sites of different patterns may overlap.
        each: bool => core.each,
    }
}

/// How [`Patterns::demux`] calls reads.
#[derive(Clone, Debug, Default)]
pub struct DemuxOptions {
    core: find::DemuxOptions,
}

impl DemuxOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The symbols that are looked at from an end. Default 150.
        window: usize => core.window,
        /// The share of all the odds that a barcode needs. Default 0.99.
        confidence: f32 => core.confidence,
        /// Where a barcode must be. Default: at either end.
        ends: Ends => core.ends,
    }
}

/// Reads end to end, as the core takes them. All have qualities, or none has.
#[derive(Default)]
struct Batch {
    /// The reads before these.
    first: usize,
    codes: Vec<u8>,
    scores: Option<Vec<u8>>,
    ends: Vec<usize>,
}

impl Batch {
    fn push(&mut self, read: Read<'_>, compiled: &Compiled<'_>) -> failure::Result<()> {
        let start = self.codes.len();
        match &compiled.encoder {
            Some(encoder) => encoder.encode(read.text, &mut self.codes),
            None => self.codes.extend_from_slice(read.text),
        }
        self.ends.push(self.codes.len());
        let Some(qualities) = read.qualities else {
            return Ok(());
        };
        let (symbols, given) = (self.codes.len() - start, qualities.len());
        if symbols != given {
            return Err(Failure::data(format!(
                "a read has {symbols} symbols and {given} qualities"
            )));
        }
        Phred::new(Some(33)).decode(qualities, self.scores.get_or_insert_default())
    }

    fn reads(&self) -> Reads<'_> {
        let reads = Reads::many(&self.codes, &self.ends);
        self.scores
            .as_ref()
            .map_or(reads, |scores| reads.with_qualities(scores))
    }
}

impl Patterns {
    fn in_batches<'r>(
        &self,
        reads: impl IntoIterator<Item: Into<Read<'r>>>,
        mut work: impl FnMut(&Batch) -> failure::Result<()>,
    ) -> failure::Result<()> {
        let mut batch = Batch::default();
        for read in reads {
            let read: Read<'_> = read.into();
            let differs = read.qualities.is_some() != batch.scores.is_some();
            if !batch.ends.is_empty() && (differs || batch.codes.len() >= BATCH_SYMBOLS) {
                work(&batch)?;
                batch = Batch {
                    first: batch.first + batch.ends.len(),
                    ..Batch::default()
                };
            }
            batch.push(read, self.cell.borrow_dependent())?;
        }
        if batch.ends.is_empty() {
            Ok(())
        } else {
            work(&batch)
        }
    }

    /// The sites in `reads`, by read and then by end. Short reads go much faster many at a time.
    pub fn find<'r>(
        &self,
        reads: impl IntoIterator<Item: Into<Read<'r>>>,
        options: &FindOptions,
    ) -> Result<Vec<Site>> {
        let Compiled { source, set, .. } = self.cell.borrow_dependent();
        let (finder, mut sites) = (source.finder(set, &options.core)?, Vec::new());
        self.scratch.with(|scratch| {
            let scratch = Allowance(None).grow(scratch, finder.recommended_size())?;
            self.in_batches(reads, |batch| {
                Ok(finder.find(batch.reads(), scratch, |mut site| {
                    site.read += batch.first;
                    sites.push(site);
                    ControlFlow::Continue(())
                })?)
            })
        })?;
        Ok(sites)
    }

    /// The barcode of each read. The patterns are the barcodes with their flanks, as at a read's start.
    pub fn demux<'r>(
        &self,
        reads: impl IntoIterator<Item: Into<Read<'r>>>,
        options: &DemuxOptions,
    ) -> Result<Vec<Call>> {
        let (demultiplexer, mut calls) =
            (Demultiplexer::new(&self.set(), &options.core)?, Vec::new());
        self.scratch.with(|scratch| {
            let scratch = Allowance(None).grow(scratch, demultiplexer.recommended_size())?;
            self.in_batches(reads, |batch| {
                Ok(demultiplexer.call(batch.reads(), scratch, |_, call| calls.push(call))?)
            })
        })?;
        Ok(calls)
    }

    /// These sequence patterns with rates of error that are learned, with no labels, from the reads
    /// that [`Patterns::demux`] calls. Some hundreds of reads for each barcode are enough.
    pub fn fit<'r>(
        &self,
        reads: impl IntoIterator<Item: Into<Read<'r>>>,
        options: &DemuxOptions,
    ) -> Result<Patterns> {
        if self.options.partial != Partial::None {
            return Err(Failure::usage(
                "rates are learned from whole matches, so --partial does not apply",
            )
            .into());
        }
        let (mut training, mut has_scores) = (Training::default(), None);
        let window = Demultiplexer::new(&self.set(), &options.core)?.window();
        self.in_batches(reads, |batch| {
            if *has_scores.get_or_insert(batch.scores.is_some()) != batch.scores.is_some() {
                return Err(Failure::data(
                    "some reads have qualities and some have none",
                ));
            }
            let mut start = 0;
            for &end in &batch.ends {
                let scores = batch.scores.as_ref().map(|scores| &scores[start..end]);
                training.add(&batch.codes[start..end], scores, Some(window));
                start = end;
            }
            Ok(())
        })?;
        let source = &self.cell.borrow_dependent().source;
        let fitted = source.fit(
            &training,
            &self.options.background,
            &FitOptions::Ends(options.core),
        )?;
        let contents = Contents::Sequences(fitted.sequences);
        self.options.compile(|_| {
            Ok(patterns::Patterns {
                file: source.file.clone(),
                contents,
            })
        })
    }
}
