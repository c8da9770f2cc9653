//! The memory for the searches, `nearest` and `consensus`.

use kmps_core::consensus::{self, Options, Ranking};
use kmps_core::grammar;

use super::{Allowance, Language};
use crate::failure::{Failure, Result};

/// The default chance that a symbol was changed into another.
pub const DEFAULT_ERROR_RATE: f64 = 0.05;
/// The default rate of insertions, of deletions and of swaps, where the metric counts them.
pub const DEFAULT_EDIT_RATE: f64 = 0.01;

/// With no cap, a search for nearest strings gets a multiple of this. Easy ones touch little of it.
const NEAREST_ROOM: usize = 1 << 30;
/// With no cap, a search for consensus strings gets this beyond its minimum.
const CONSENSUS_SPARE: usize = 512 << 20;

/// One thread's memory for nearest strings.
#[derive(Default)]
pub struct NearestScratch {
    bytes: Vec<u8>,
    /// What was asked for.
    usual: usize,
    allowance: Allowance,
}

impl NearestScratch {
    /// Memory for one text. Its size must not depend on earlier texts, because a result that is not
    /// exact depends on it, and threads see different texts.
    pub fn fit(&mut self, least: usize, allowance: Allowance) -> Result<&mut [u8]> {
        let usual = least
            .div_ceil(NEAREST_ROOM / 2)
            .saturating_mul(NEAREST_ROOM);
        if (self.usual, self.allowance) != (usual, allowance) || self.bytes.len() < least {
            // A system that will not promise that much can still search, more slowly.
            let modest = least.saturating_add(NEAREST_ROOM / 64);
            self.bytes = (allowance.roomy_arena(least, usual))
                .or_else(|_| allowance.roomy_arena(least, modest))?;
            (self.usual, self.allowance) = (usual, allowance);
        }
        Ok(&mut self.bytes)
    }
}

/// The most probable strings of `language`, which messages call `name`. They lie in `memory`.
pub fn consensus<'r>(
    language: &Language<'_>,
    name: &str,
    options: &Options,
    allowance: Allowance,
    memory: &'r mut Vec<u8>,
) -> Result<Ranking<'r>> {
    let arena = |least: usize| allowance.roomy_arena(least, least.saturating_add(CONSENSUS_SPARE));
    let ranking = match language {
        Language::Grammar(grammar) => {
            *memory = arena(grammar::consensus_size(grammar, options))?;
            grammar::consensus(grammar, options, memory)
        }
        Language::Automaton(model) => {
            let is_open = options.min_length == 0 && options.max_length != Some(0);
            if model.is_endless() && is_open && options.threshold == 0.0 {
                let cause = "an endless model's best string is the empty one; give --length or --min-length";
                return Err(Failure::usage(cause).at(name));
            }
            *memory = arena(consensus::search_size(model, options))?;
            consensus::search(model, options, memory)
        }
    };
    ranking.map_err(|error| Failure::from(error).at(name))
}
