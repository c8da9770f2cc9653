#![allow(unused)]
use super::{Plan, arc_list::ArcList};
use crate::base::{arena::Arena, error::Result};
pub(super) fn reserve(arena: &mut Arena<'_>, plan: &Plan<'_>, symbols: usize) -> usize {
    todo!()
}
pub(super) fn remove<'a>(
    arcs: &ArcList<'_>,
    finals: &mut [f64],
    arena: &mut Arena<'a>,
) -> Result<ArcList<'a>> {
    todo!()
}
