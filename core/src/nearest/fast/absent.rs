//! Stands in for the bounds in lanes on processors that have no vector registers.

use core::marker::PhantomData;

use super::search::Search;
use crate::base::arena::Arena;
use crate::base::shortage::Attempt;
use crate::base::simd::Level;
use crate::model::Model;

#[derive(Clone, Copy, Debug)]
pub(super) struct Weights<'a>(PhantomData<&'a ()>);

impl<'a> Weights<'a> {
    pub(super) fn new(_: &Model<'_>, _: &mut Arena<'a>) -> Option<Self> {
        Some(Weights(PhantomData))
    }
}

/// Leaves everything to the plain table.
pub(super) fn search(
    _: &mut Search<'_, '_>,
    _: Option<Weights<'_>>,
    _: Level,
    _: (Arena<'_>, usize),
) -> Attempt {
    Ok(())
}
