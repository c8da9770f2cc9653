//! Sharing work among threads that the caller owns.
//!
//! Work is cut into tasks by the data alone, and their results are added in a fixed order. So the
//! number of threads never changes a result.

/// The most tasks that run side by side.
pub(super) const MAX_TASKS: usize = 8;

/// A part of some work, to be called once.
pub type Task<'t> = &'t mut (dyn FnMut() + Send);

/// A way to run tasks side by side.
pub trait Threads {
    /// Calls each of `tasks` once, on any threads, and returns when all have returned.
    fn run(&self, tasks: &mut [Task<'_>]);
}

/// Runs all tasks on the calling thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct OneThread;

impl Threads for OneThread {
    fn run(&self, tasks: &mut [Task<'_>]) {
        tasks.iter_mut().for_each(|task| task());
    }
}

/// Calls `work` with each of at most [`MAX_TASKS`] items, and its place.
pub(super) fn for_each<T: Send>(
    threads: &dyn Threads,
    items: &mut [T],
    work: impl Fn(usize, &mut T) + Sync,
) {
    let work = &work;
    let places = items.iter_mut().enumerate();
    let mut calls: heapless::Vec<_, MAX_TASKS> = places
        .map(|(place, item)| move || work(place, item))
        .collect();
    let mut tasks: heapless::Vec<Task<'_>, MAX_TASKS> =
        calls.iter_mut().map(|call| call as Task<'_>).collect();
    threads.run(&mut tasks);
}
