//! The threads and memory that learning may use.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::thread;

use kmps_core::learn::{Task, Threads};

use crate::failure::{Failure, Result};
use crate::memory::allocate;

/// What learning may use. Neither changes the result.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Resources {
    /// The most threads. Default 0: one a core.
    pub threads: usize,
    /// The most bytes of working memory. Default no limit.
    pub memory: Option<usize>,
}

impl Resources {
    pub(super) fn scratch(&self, size: usize) -> Result<Vec<u8>> {
        match self.memory {
            Some(cap) if size > cap => Err(Failure::data(format!(
                "this needs {size} bytes, and --memory allows {cap}; raise --memory"
            ))),
            _ => allocate(size),
        }
    }

    pub(super) fn pool(&self) -> Pool {
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        Pool(NonZeroUsize::new(self.threads).map_or_else(cores, NonZeroUsize::get))
    }
}

/// So many threads, started for each batch of tasks, which lasts far longer than that takes.
pub(super) struct Pool(usize);

impl Threads for Pool {
    fn run(&self, tasks: &mut [Task<'_>]) {
        let count = self.0.min(tasks.len());
        let queue = Mutex::new(tasks.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || {
            while let Some(task) = next() {
                task();
            }
        };
        thread::scope(|scope| {
            for _ in 1..count {
                // If the system refuses a thread, the others take its tasks.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
    }
}
