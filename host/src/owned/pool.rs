//! Scratch that is kept between calls: as many pieces as there have been threads at once.

use std::sync::{Mutex, PoisonError};

use crate::failure::Result;

pub(super) struct Pool<T>(Mutex<Vec<T>>);

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool(Mutex::default())
    }
}

impl<T> Pool<T> {
    /// Runs `work` on an idle piece, or else on one from `make`. No lock is held meanwhile.
    pub(super) fn with_made<R>(
        &self,
        make: impl FnOnce() -> Result<T>,
        work: impl FnOnce(&mut T) -> Result<R>,
    ) -> Result<R> {
        let idle = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = idle().pop();
        let mut piece = taken.map_or_else(make, Ok)?;
        let result = work(&mut piece);
        idle().push(piece);
        result
    }

    pub(super) fn with<R>(&self, work: impl FnOnce(&mut T) -> Result<R>) -> Result<R>
    where
        T: Default,
    {
        self.with_made(|| Ok(T::default()), work)
    }
}
