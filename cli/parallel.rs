//! Work shared between threads, with results in the order of the input.
//!
//! Each thread takes the next job from the source, does it, and hands in the result; whoever hands
//! in the oldest one passes on all that are ready. A failure takes its turn like any result, so
//! the output before it is the same for any number of threads.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use kmps_host::failure::Result;

/// How far, in jobs a thread, work may run ahead of the output. It bounds the memory held.
const AHEAD: usize = 4;

/// One thread's share of the jobs.
pub struct Jobs<'p, J, R> {
    source: &'p Mutex<Source<'p, J>>,
    sink: &'p Mutex<Sink<'p, R>>,
    moved: &'p Condvar,
    window: usize,
}

struct Source<'p, J> {
    next: &'p mut (dyn FnMut() -> Result<Option<J>> + Send),
    taken: usize,
    ended: bool,
}

struct Sink<'p, R> {
    deliver: &'p mut (dyn FnMut(R) -> Result<()> + Send),
    ready: BTreeMap<usize, Result<R>>,
    delivered: usize,
    state: Result<()>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a lock that is held for about a batch's reading: sleeping and waking would take as long again.
fn lock_soon<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    const PATIENCE: Duration = Duration::from_micros(300);
    let mut began = None;
    loop {
        if let Ok(guard) = mutex.try_lock() {
            return guard;
        } else if began.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            return lock(mutex);
        }
        std::thread::yield_now();
    }
}

impl<J, R> Jobs<'_, J, R> {
    /// Does jobs until there are none left, or one has failed.
    pub fn run(&self, mut work: impl FnMut(J) -> Result<R>) {
        while let Some((turn, job)) = self.take() {
            self.hand_in(turn, job.and_then(&mut work));
        }
    }

    fn take(&self) -> Option<(usize, Result<J>)> {
        let mut source = lock_soon(self.source);
        let turn = source.taken;
        let too_far =
            |sink: &mut Sink<'_, R>| sink.state.is_ok() && turn >= sink.delivered + self.window;
        let failed = self
            .moved
            .wait_while(lock(self.sink), too_far)
            .ok()?
            .state
            .is_err();
        if source.ended || failed {
            return None;
        }
        let job = (source.next)().transpose();
        source.ended = !matches!(job, Some(Ok(_)));
        source.taken += 1;
        Some((turn, job?))
    }

    fn hand_in(&self, turn: usize, result: Result<R>) {
        let sink = &mut *lock(self.sink);
        sink.ready.insert(turn, result);
        while sink.state.is_ok()
            && let Some(result) = sink.ready.remove(&sink.delivered)
        {
            sink.state = result.and_then(&mut *sink.deliver);
            sink.delivered += 1;
        }
        self.moved.notify_all();
    }
}

/// Runs `worker` on `threads` threads, this one included. A worker sets up its own memory and then
/// calls [`Jobs::run`]. Jobs come from `next`, and their results reach `deliver` in the same order.
pub fn ordered<J, R: Send>(
    threads: usize,
    mut next: impl FnMut() -> Result<Option<J>> + Send,
    worker: impl Fn(&Jobs<'_, J, R>) -> Result<()> + Sync,
    mut deliver: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    let source = Mutex::new(Source {
        next: &mut next,
        taken: 0,
        ended: false,
    });
    let sink = Mutex::new(Sink {
        deliver: &mut deliver,
        ready: BTreeMap::new(),
        delivered: 0,
        state: Ok(()),
    });
    let jobs = Jobs {
        source: &source,
        sink: &sink,
        moved: &Condvar::new(),
        window: threads.max(1) * AHEAD,
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // If another thread cannot start or get memory, the rest do its share.
            std::thread::Builder::new()
                .spawn_scoped(scope, || worker(&jobs))
                .ok();
        }
        worker(&jobs)
    })?;
    std::mem::replace(&mut lock(&sink).state, Ok(()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use kmps_host::failure::Failure;

    #[test]
    fn results_keep_their_order_up_to_the_first_failure() {
        for threads in 1..5 {
            let (mut numbers, mut seen) = (0..1000, Vec::new());
            let work = |n| {
                if n % 700 == 699 {
                    Err(Failure::data(n))
                } else {
                    Ok(n)
                }
            };
            let worker = |jobs: &Jobs<'_, u32, u32>| {
                jobs.run(work);
                Ok(())
            };
            let ended = ordered(
                threads,
                || Ok(numbers.next()),
                worker,
                |n| {
                    seen.push(n);
                    Ok(())
                },
            );
            assert_eq!(ended.unwrap_err().to_string(), "699");
            assert!(seen.into_iter().eq(0..699));
        }
    }
}
