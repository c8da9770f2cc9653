//! Shares batches between threads, and prints their rows in order, in bounded memory.
//!
//! A symbol may make no row or thousands. Batches are sized by the rows of the last one, and a
//! worker that makes too many all the same waits for its turn, and prints as it goes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use indicatif::ProgressBar;
use kmps_core::scan::Match;

use super::cutter::{Batch, Cutter};
use super::matcher::{Matcher, Worker};
use super::report::{Layout, Mode, Report};
use crate::args::Common;
use crate::output::{print, progress};
use crate::parallel::{Jobs, ordered};
use kmps_host::failure::{Failure, Result};
use kmps_host::input::Records;

const SMALLEST_BATCH: usize = 4 << 10;
/// A batch stays in a core's own cache between being read and being scanned.
const LARGEST_BATCH: usize = 384 << 10;
/// The bytes of rows aimed at for a batch, and the most that it may hold.
const USUAL_ROWS: usize = 512 << 10;
const MOST_ROWS: usize = 4 << 20;

/// The best match in a piece, with its row.
type Best = Option<(Match, Vec<u8>)>;

/// A batch and what is found in it. Jobs are used again, so that their memory stays mapped.
#[derive(Default)]
struct Job {
    number: u64,
    batch: Batch,
    rows: Vec<u8>,
    count: u64,
    /// For each piece, its best match, and whether it ends its record.
    bests: Vec<(Best, bool)>,
}

/// The number of the job whose rows are next, or `None` after a failure.
struct Turn(Mutex<Option<u64>>, Condvar);

impl Turn {
    fn pass(&self, next: Option<u64>) {
        let mut turn = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *turn = turn.and(next);
        self.1.notify_all();
    }

    fn wait_for(&self, number: u64) -> Result<()> {
        let turn = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let turn = self
            .1
            .wait_while(turn, |turn| turn.is_some_and(|turn| turn != number));
        // An earlier job has failed, and it is that failure which gets reported.
        turn.ok()
            .and_then(|turn| *turn)
            .map(drop)
            .ok_or(Failure::Quiet)
    }
}

/// What the jobs add up to.
#[derive(Default)]
struct Totals {
    count: u64,
    /// The best match so far in the current record.
    best: Best,
}

impl Totals {
    fn add(&mut self, job: &mut Job) -> Result<()> {
        self.count += std::mem::take(&mut job.count);
        for (best, ends_record) in job.bests.drain(..) {
            if best
                .as_ref()
                .is_some_and(|(new, _)| self.best.as_ref().is_none_or(|(old, _)| new.beats(old)))
            {
                self.best = best;
            }
            if let Some((_, row)) = self.best.take_if(|_| ends_record) {
                self.count += 1;
                job.rows.extend(row);
            }
        }
        if job.rows.is_empty() {
            Ok(())
        } else {
            print(&mut job.rows)
        }
    }
}

pub(super) struct Driver<'a> {
    common: &'a Common,
    report: Report<'a>,
    /// Set once the header is out.
    layout: Option<Layout>,
    cutter: Cutter<'a>,
    totals: Totals,
    bar: ProgressBar,
}

impl<'a> Driver<'a> {
    pub(super) fn new(common: &'a Common, records: Records<'a>, report: Report<'a>) -> Self {
        // Rows on the same terminal would tear the bar.
        let is_quiet = report.counts || !std::io::IsTerminal::is_terminal(&std::io::stdout());
        Driver {
            common,
            report,
            layout: None,
            bar: if is_quiet {
                progress("bytes", records.progress().1)
            } else {
                ProgressBar::hidden()
            },
            cutter: Cutter::new(records),
            totals: Totals::default(),
        }
    }

    /// The size of the input files, if it is known.
    pub(super) fn input_bytes(&self) -> Option<u64> {
        self.cutter.records.progress().1
    }

    fn layout(&mut self) -> Result<Layout> {
        match self.layout {
            Some(layout) => Ok(layout),
            None => Ok(*self.layout.insert(self.report.start(self.common)?)),
        }
    }

    /// Scans until about `limit` symbols are done in all, and tells whether the input has ended.
    pub(super) fn run(&mut self, matcher: &Matcher<'_>, limit: u64) -> Result<bool> {
        let layout = if self.report.counts {
            None
        } else {
            Some(self.layout()?)
        };
        let Driver {
            common,
            report,
            cutter,
            totals,
            bar,
            ..
        } = self;
        let threads = matcher.window().map_or(1, |_| common.threads());
        let overlap = matcher.window().map_or(0, |window| window - 1);
        let (turn, size) = (
            Turn(Mutex::new(Some(0)), Condvar::new()),
            AtomicUsize::new(SMALLEST_BATCH),
        );
        let spares: Mutex<Vec<Job>> = Mutex::default();
        let spares = || spares.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut taken, mut ended) = (0, false);

        let next = || {
            if cutter.symbols >= limit {
                return Ok(None);
            }
            let mut job = spares().pop().unwrap_or_default();
            ended = !cutter.fill(&mut job.batch, size.load(Ordering::Relaxed), overlap)?;
            bar.set_position(cutter.records.progress().0);
            (job.number, taken) = (taken, taken + 1);
            Ok((!ended).then_some(job))
        };
        let work = |jobs: &Jobs<'_, Job, Job>| {
            let mut memory = common.arena(matcher.worker_size(common.memory))?;
            let mut worker = matcher.worker(&mut memory)?;
            jobs.run(|mut job| {
                // Later jobs must not wait for a turn that will never come; earlier ones keep theirs.
                let written = job
                    .scan(&mut worker, report, layout, overlap + 1, &turn)
                    .inspect_err(|_| {
                        turn.wait_for(job.number).ok();
                        turn.pass(None);
                    })?;
                let fitting = job.batch.size().saturating_mul(USUAL_ROWS) / written.max(1);
                let next = fitting.min(4 * job.batch.size());
                size.store(next.clamp(SMALLEST_BATCH, LARGEST_BATCH), Ordering::Relaxed);
                Ok(job)
            });
            Ok(())
        };
        ordered(threads, next, work, |mut job| {
            let added = totals.add(&mut job);
            turn.pass(added.is_ok().then_some(job.number + 1));
            spares().push(job);
            added
        })?;
        Ok(ended)
    }

    /// Prints the count, if that is what was asked for.
    pub(super) fn finish(mut self) -> Result<()> {
        self.bar.finish_and_clear();
        let mut out = Vec::new();
        if self.report.counts
            && let Layout::Table(table) = self.layout()?
        {
            table.row(&mut out).integer(self.totals.count);
        }
        print(&mut out)
    }

    pub(super) fn run_to_end(mut self, matcher: &Matcher<'_>) -> Result<()> {
        self.run(matcher, u64::MAX)?;
        self.finish()
    }
}

impl Job {
    /// Scans the batch, and gives the bytes of rows that it made. With no `layout` it only counts.
    fn scan(
        &mut self,
        worker: &mut Worker<'_>,
        report: &Report<'_>,
        layout: Option<Layout>,
        window: usize,
        turn: &Turn,
    ) -> Result<usize> {
        let (mut printed, mut spare) = (0, Vec::new());
        for piece in self.batch.pieces() {
            if report.mode == Mode::Best {
                let best = worker.best(&piece).map(|(found, hit)| {
                    let mut row = Vec::new();
                    if let Some(layout) = &layout {
                        report.row(layout, &piece, &hit, &mut row, &mut spare);
                    }
                    (found, row)
                });
                self.bests.push((best, piece.ends_record));
            } else if let Some(layout) = &layout {
                let on_hit = |hit| {
                    report.row(layout, &piece, &hit, &mut self.rows, &mut spare);
                    if self.rows.len() >= MOST_ROWS {
                        turn.wait_for(self.number)?;
                        printed += self.rows.len();
                        print(&mut self.rows)?;
                    }
                    Ok(())
                };
                match layout {
                    Layout::Table(_) => worker.scan(&piece, on_hit),
                    Layout::Bed => worker.scan_by_start(&piece, window, on_hit),
                }?;
            } else {
                self.count += worker.count(&piece)?;
            }
        }
        Ok(printed + self.rows.len())
    }
}
