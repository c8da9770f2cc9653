//! Work that may stop early for lack of steps or memory. That is no error: the caller reports a
//! bound, or tries another way.

/// What ran out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shortage {
    /// The budget of steps is spent.
    Budget,
    /// A pool of fixed size is full.
    Memory,
}

/// The result of work that may stop early.
pub(crate) type Attempt<T = ()> = Result<T, Shortage>;

/// Stops for lack of memory unless the work `fits`.
#[inline(always)]
pub(crate) fn require_room(fits: bool) -> Attempt {
    if fits { Ok(()) } else { Err(Shortage::Memory) }
}
