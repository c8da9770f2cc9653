//! Whole records, handed to workers in batches and answered in order, with progress.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::args::{Common, QualityArgs};
use crate::output;
use crate::parallel::{self, Jobs};
use crate::report::Outcome;
use kmps_core::find::Reads;
use kmps_host::failure::{Failure, Result};
use kmps_host::input::{Phred, Records};

/// A batch ends once it holds this many symbols, and a longer record counts as long.
const SYMBOLS: usize = 1 << 20;
/// Batches grow and shrink toward this much work: long enough to hide the locks, and short enough
/// to share out slow searches.
const WORK: Duration = Duration::from_millis(4);

/// Answers a long record while it is read, given its first part, so that it is never held whole.
pub type Streamer<'s, R> =
    &'s mut (dyn FnMut(&[u8], &mut Records<'_>, &mut R) -> Result<()> + Send);

/// The records of a command, and what it needs of them besides names and codes.
pub struct Source<'a> {
    records: Records<'a>,
    phred: Option<Phred>,
}

impl<'a> From<Records<'a>> for Source<'a> {
    fn from(records: Records<'a>) -> Self {
        Source {
            records,
            phred: None,
        }
    }
}

impl<'a> Source<'a> {
    /// Fills each [`Read`]. With `--qualities`, every record must have them.
    pub fn of_reads(mut records: Records<'a>, args: &QualityArgs) -> Self {
        records.keep_details();
        Source {
            records,
            phred: args.qualities.then(|| Phred::new(args.phred)),
        }
    }
}

/// A whole record. All but its name and codes are empty unless [`Source::of_reads`] was used.
#[derive(Clone, Copy)]
pub struct Read<'r> {
    pub name: &'r [u8],
    pub codes: &'r [u8],
    /// The header after the name.
    pub description: &'r [u8],
    /// The quality characters, if it is FASTQ.
    pub qualities: Option<&'r [u8]>,
    /// The Phred score of each code, if they were asked for.
    pub scores: Option<&'r [u8]>,
}

impl Read<'_> {
    /// As the core takes it.
    pub fn alone(&self) -> Reads<'_> {
        let read = Reads::one(self.codes);
        self.scores
            .map_or(read, |scores| read.with_qualities(scores))
    }
}

/// Where a record ends in each array of its batch.
#[derive(Clone, Copy, Default)]
struct Ends {
    name: usize,
    codes: usize,
    description: usize,
    qualities: usize,
    scores: usize,
    is_fastq: bool,
    is_scored: bool,
}

#[derive(Default)]
struct Batch<R> {
    names: Vec<u8>,
    codes: Vec<u8>,
    descriptions: Vec<u8>,
    qualities: Vec<u8>,
    scores: Vec<u8>,
    ends: Vec<Ends>,
    /// The answer for a long record that came after them.
    streamed: Option<R>,
    /// What stopped the reading after them.
    failure: Option<Failure>,
    /// The bytes of input read up to here.
    position: u64,
}

impl<R: Default> Batch<R> {
    /// Says whether more may follow.
    fn fill(
        &mut self,
        source: &mut Source<'_>,
        count: usize,
        long: &mut Option<Streamer<'_, R>>,
    ) -> Result<bool> {
        let records = &mut source.records;
        while self.ends.len() < count && self.codes.len() < SYMBOLS {
            if !records.next_record()? {
                return Ok(false);
            }
            let start = self.codes.len();
            while !records.append(
                &mut self.codes,
                start.saturating_add(if long.is_some() { SYMBOLS } else { usize::MAX }),
            )? {
                if let Some(stream) = long {
                    stream(
                        &self.codes[start..],
                        records,
                        self.streamed.insert(R::default()),
                    )?;
                    return Ok(true);
                }
            }
            self.names.extend_from_slice(records.name());
            self.descriptions.extend_from_slice(records.description());
            let qualities = records.qualities();
            self.qualities
                .extend_from_slice(qualities.unwrap_or_default());
            if let Some(phred) = &mut source.phred {
                phred.decode_record(records, self.codes.len() - start, &mut self.scores)?;
            }
            self.ends.push(Ends {
                name: self.names.len(),
                codes: self.codes.len(),
                description: self.descriptions.len(),
                qualities: self.qualities.len(),
                scores: self.scores.len(),
                is_fastq: qualities.is_some(),
                is_scored: source.phred.is_some(),
            });
        }
        Ok(true)
    }
}

fn record_place(name: &[u8]) -> String {
    format!("record {}", String::from_utf8_lossy(name))
}

/// One worker's share of the records. Each batch's answers are gathered in an `R`.
pub struct Queue<'q, 'p, R> {
    jobs: &'q Jobs<'p, Batch<R>, (R, Batch<R>)>,
    count: &'q AtomicUsize,
}

impl<R: Default> Queue<'_, '_, R> {
    /// Calls `answer` with the name and codes of each record. A failure gets the record's name.
    pub fn run(&self, mut answer: impl FnMut(&[u8], &[u8], &mut R) -> Result<()>) {
        self.run_reads(|read, answers| answer(read.name, read.codes, answers));
    }

    /// The same, with all that is known of each record.
    pub fn run_reads(&self, mut answer: impl FnMut(Read<'_>, &mut R) -> Result<()>) {
        self.run_together(|_, reads, answers| {
            reads.iter().try_for_each(|&read| {
                answer(read, answers).map_err(|failure| failure.at(record_place(read.name)))
            })
        });
    }

    /// Calls `answer` with all the records of a batch at once: end to end, and each by itself.
    pub fn run_together(
        &self,
        mut answer: impl FnMut(Reads<'_>, &[Read<'_>], &mut R) -> Result<()>,
    ) {
        self.jobs.run(|mut batch| {
            let (began, mut answers, mut last) = (Instant::now(), R::default(), Ends::default());
            let read = |&end: &Ends| {
                let start = std::mem::replace(&mut last, end);
                Read {
                    name: &batch.names[start.name..end.name],
                    codes: &batch.codes[start.codes..end.codes],
                    description: &batch.descriptions[start.description..end.description],
                    qualities: end
                        .is_fastq
                        .then(|| &batch.qualities[start.qualities..end.qualities]),
                    scores: end
                        .is_scored
                        .then(|| &batch.scores[start.scores..end.scores]),
                }
            };
            let reads: Vec<Read<'_>> = batch.ends.iter().map(read).collect();
            let ends: Vec<usize> = batch.ends.iter().map(|end| end.codes).collect();
            let mut all = Reads::many(&batch.codes[..last.codes], &ends);
            if last.is_scored {
                all = all.with_qualities(&batch.scores[..last.scores]);
            }
            if let Err(failure) = answer(all, &reads, &mut answers) {
                (batch.streamed, batch.failure) = (None, Some(failure));
            }
            let done = batch.ends.len();
            let count = if began.elapsed() < WORK {
                2 * done
            } else {
                done * 2 / 3
            };
            self.count.store(count.clamp(1, 1 << 15), Ordering::Relaxed);
            batch.codes = Vec::new();
            Ok((answers, batch))
        });
    }
}

/// Runs `worker` on each thread: it sets up its memory, then calls [`Queue::run`]. The answers
/// reach `deliver` in the order of the records, up to the first failure.
pub fn gather<'a, R: Default + Send>(
    source: impl Into<Source<'a>>,
    common: &Common,
    mut long: Option<Streamer<'_, R>>,
    worker: impl Fn(&Queue<'_, '_, R>) -> Result<()> + Sync,
    mut deliver: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let mut source = source.into();
    let progress = output::progress("bytes", source.records.progress().1);
    let (count, mut more) = (AtomicUsize::new(1), true);
    let next = || {
        Ok(more.then(|| {
            let mut batch = Batch::default();
            let filled = batch.fill(&mut source, count.load(Ordering::Relaxed), &mut long);
            more = matches!(filled, Ok(true));
            (batch.failure, batch.position) = (filled.err(), source.records.progress().0);
            batch
        }))
    };
    let hand_over = |(answers, batch): (R, Batch<R>)| {
        progress.set_position(batch.position);
        output::beside(&progress, || {
            [answers]
                .into_iter()
                .chain(batch.streamed)
                .try_for_each(&mut deliver)
        })?;
        batch.failure.map_or(Ok(()), Err)
    };
    parallel::ordered(
        common.threads(),
        next,
        |jobs| {
            worker(&Queue {
                jobs,
                count: &count,
            })
        },
        hand_over,
    )
}

/// The usual answers: rows to print, and whether they are all exact.
#[derive(Default)]
pub struct Rows {
    pub text: Vec<u8>,
    pub outcome: Outcome,
}

/// [`gather`] for commands that print rows.
pub fn print_rows<'a>(
    source: impl Into<Source<'a>>,
    common: &Common,
    long: Option<Streamer<'_, Rows>>,
    worker: impl Fn(&Queue<'_, '_, Rows>) -> Result<()> + Sync,
) -> Result<Outcome> {
    let mut outcome = Outcome::Done;
    gather(source, common, long, worker, |mut rows: Rows| {
        outcome = outcome.max(rows.outcome);
        output::print(&mut rows.text)
    })?;
    Ok(outcome)
}
