//! Chooses how to draw strings: by rejection where that works, and else by a table of lengths.

use kmps_core::sample::{Options, Sampler};
use kmps_core::{Model, grammar};
use log::warn;

use super::{Allowance, Language};
use crate::failure::{Failure, Result};
use crate::memory::allocate;

/// The longest string drawn when no maximum is given.
const USUAL_LONGEST: usize = 1_000_000;
/// A maximum above this is of no use for a model that stops.
const MOST_ROOM: usize = 1 << 28;
/// The largest table that is built so that no draw need be rejected.
const MOST_TABLE_BYTES: usize = 1 << 30;

/// Gives `consume` a function that replaces its argument's contents by the next string's codes.
pub fn sample<T>(
    language: &Language<'_>,
    mut options: Options,
    allowance: Allowance,
    consume: impl FnOnce(&mut dyn FnMut(&mut Vec<u8>) -> Result<()>) -> Result<T>,
) -> Result<T> {
    let usual = options.min_length.saturating_add(USUAL_LONGEST);
    let mut room = (options.max_length.unwrap_or(usual)).min(MOST_ROOM.max(options.min_length));
    let run = |room, draw: &mut dyn FnMut(&mut [u8]) -> kmps_core::Result<usize>| {
        let mut string = allocate(room)?;
        consume(&mut |codes| {
            let length = draw(&mut string)?;
            string[..length].clone_into(codes);
            Ok(())
        })
    };
    match language {
        Language::Grammar(grammar) => {
            options.max_length = Some(room);
            let mut memory = allowance.arena(grammar::Sampler::size(grammar, &options))?;
            let mut sampler = grammar::Sampler::new(grammar, &options, &mut memory)?;
            run(room, &mut |out| sampler.sample(out))
        }
        Language::Automaton(model) => {
            if model.is_endless() {
                let length = (options.max_length).or(Some(options.min_length).filter(|&n| n > 0));
                let cause = "an endless model never stops; give --max-length";
                room = length.ok_or(Failure::usage(cause))?;
                (options.min_length, options.max_length) = (0, length);
            }
            let options = cheapest(model, options, room, allowance)?;
            let mut memory = allowance.arena(Sampler::size(model, &options))?;
            let mut sampler = Sampler::new(model, &options, &mut memory)?;
            run(room, &mut |out| sampler.sample(out))
        }
    }
}

/// The table for a maximum length costs memory and time, so rejection goes first if it works.
fn cheapest(
    model: &Model<'_>,
    options: Options,
    room: usize,
    allowance: Allowance,
) -> Result<Options> {
    let mut rejecting = options;
    rejecting.max_length = None;
    let mut memory = allowance.arena(Sampler::size(model, &rejecting))?;
    let mut out = allocate(room)?;
    let trials = (USUAL_LONGEST / room.max(1)).clamp(4, 16);
    let misses = Sampler::new(model, &rejecting, &mut memory).map(|mut sampler| {
        (0..trials)
            .filter(|_| sampler.draw(&mut out).is_none())
            .count()
    });
    if options.max_length.is_none() && misses.is_ok_and(|misses| misses > 0) {
        warn!("strings of more than {room} symbols are left out; --max-length sets that limit");
    }
    let rejection_works = misses.is_ok_and(|misses| misses <= trials * 3 / 4);
    let wants_table = !rejection_works && Sampler::size(model, &options) <= MOST_TABLE_BYTES;
    Ok(if wants_table { options } else { rejecting })
}
