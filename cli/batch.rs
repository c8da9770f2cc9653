//! Whole records, handed to workers in batches and answered in order, with progress.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use crate::args::Common;
use crate::output;
use crate::parallel::{self, Jobs};
use crate::report::Outcome;
use kmps_host::failure::{Failure, Result};
use kmps_host::input::Records;

/// A batch ends once it holds this many symbols, and a longer record counts as long.
const SYMBOLS: usize = 1 << 20;
/// Batches grow and shrink toward this much work: long enough to hide the locks, and short enough
/// to share out slow searches.
const WORK: Duration = Duration::from_millis(4);

/// Answers a long record while it is read, given its first part, so that it is never held whole.
pub type Streamer<'s, R> =
    &'s mut (dyn FnMut(&[u8], &mut Records<'_>, &mut R) -> Result<()> + Send);

#[derive(Default)]
struct Batch<R> {
    names: Vec<u8>,
    codes: Vec<u8>,
    /// Where each record ends in `names` and in `codes`.
    ends: Vec<(usize, usize)>,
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
        records: &mut Records<'_>,
        count: usize,
        long: &mut Option<Streamer<'_, R>>,
    ) -> Result<bool> {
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
            self.ends.push((self.names.len(), self.codes.len()));
        }
        Ok(true)
    }
}

/// One worker's share of the records. Each batch's answers are gathered in an `R`.
pub struct Queue<'q, 'p, R> {
    jobs: &'q Jobs<'p, Batch<R>, (R, Batch<R>)>,
    count: &'q AtomicUsize,
}

impl<R: Default> Queue<'_, '_, R> {
    /// Calls `answer` with the name and codes of each record. A failure gets the record's name.
    pub fn run(&self, mut answer: impl FnMut(&[u8], &[u8], &mut R) -> Result<()>) {
        self.jobs.run(|mut batch| {
            let (began, mut answers, mut start) = (Instant::now(), R::default(), (0, 0));
            for &end in &batch.ends {
                let name = &batch.names[start.0..end.0];
                if let Err(failure) = answer(name, &batch.codes[start.1..end.1], &mut answers) {
                    let place = format!("record {}", String::from_utf8_lossy(name));
                    (batch.streamed, batch.failure) = (None, Some(failure.at(place)));
                    break;
                }
                start = end;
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
pub fn gather<R: Default + Send>(
    mut records: Records<'_>,
    common: &Common,
    mut long: Option<Streamer<'_, R>>,
    worker: impl Fn(&Queue<'_, '_, R>) -> Result<()> + Sync,
    mut deliver: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let progress = output::progress("bytes", records.progress().1);
    let (count, mut more) = (AtomicUsize::new(1), true);
    let next = || {
        Ok(more.then(|| {
            let mut batch = Batch::default();
            let filled = batch.fill(&mut records, count.load(Ordering::Relaxed), &mut long);
            more = matches!(filled, Ok(true));
            (batch.failure, batch.position) = (filled.err(), records.progress().0);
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
pub fn print_rows(
    records: Records<'_>,
    common: &Common,
    long: Option<Streamer<'_, Rows>>,
    worker: impl Fn(&Queue<'_, '_, Rows>) -> Result<()> + Sync,
) -> Result<Outcome> {
    let mut outcome = Outcome::Done;
    gather(records, common, long, worker, |mut rows: Rows| {
        outcome = outcome.max(rows.outcome);
        output::print(&mut rows.text)
    })?;
    Ok(outcome)
}
