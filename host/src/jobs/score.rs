//! The memory for scoring.

use kmps_core::Model;
use kmps_core::grammar::{self, Grammar};
use kmps_core::score::Scorer;

use super::Allowance;
use crate::failure::Result;

/// The most memory for one chart, unless there is a cap.
const USUAL_CHART_BYTES: usize = 1 << 30;

/// How much of a string the scored text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    Prefix,
    Suffix,
}

/// The fastest scorer that `allowance` permits. The outer error is the host's, and the inner one
/// is about the model.
pub fn scorer<'a>(
    model: &'a Model<'a>,
    extent: Extent,
    allowance: Allowance,
    memory: &'a mut Vec<u8>,
) -> Result<kmps_core::Result<Scorer<'a>>> {
    *memory = match extent {
        Extent::Whole => (allowance.arena(Scorer::fast_size(model)))
            .or_else(|_| allowance.arena(Scorer::size(model)))?,
        Extent::Prefix | Extent::Suffix => allowance.arena(Scorer::affix_size(model))?,
    };
    Ok(match extent {
        Extent::Whole => Scorer::new(model, memory),
        Extent::Prefix => Scorer::prefix(model, memory),
        Extent::Suffix => Scorer::suffix(model, memory),
    })
}

/// Room to parse `length` symbols. The size that always suffices is far above the usual need.
pub fn chart<'c>(
    grammar: &Grammar<'_>,
    length: usize,
    allowance: Allowance,
    memory: &'c mut Vec<u8>,
) -> Result<&'c mut [u8]> {
    let most = allowance.0.unwrap_or(USUAL_CHART_BYTES);
    allowance.grow(memory, grammar::score_size(grammar, length).min(most))
}
