//! A grammar's random strings, and its most probable ones.

use core::ffi::{c_char, c_void};

use kmps_core::grammar::{self, Sampler};

use super::kmps_grammar;
use crate::boundary::{
    Handle, Origin, call, disjoint, handle, handle_mut, handle_size, held, output, place,
    place_from, region, slice_mut,
};
use crate::consensus::{self, kmps_consensus_options, kmps_ranking};
use crate::sample::{self, kmps_sample_options};
use crate::status::{kmps_error, kmps_status};

/// Draws strings from one grammar. It belongs to one thread at a time, and its grammar must outlive it.
pub struct kmps_grammar_sampler(Sampler<'static>);

impl Handle for kmps_grammar_sampler {
    const TAG: [u8; 4] = *b"gsmp";
    const ROOM: usize = 1024;
}

/// The memory for `kmps_grammar_sampler_init`: 8 bytes a rule, and 8 a symbol of the maximum length,
/// which is taken to be 4,096 if none is given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_sampler_size(
    grammar: *const kmps_grammar,
    options: *const kmps_sample_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let needed = Sampler::size(&handle(grammar)?.0, &sample::read_options(options)?);
            output(size)?.write(handle_size::<kmps_grammar_sampler>(needed));
            Ok(())
        })
    }
}

/// Makes a sampler in `memory`. Strings outside the length limits are drawn and rejected.
/// Cost: linear in the rules.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_sampler_init(
    grammar: *const kmps_grammar,
    options: *const kmps_sample_options,
    memory: *mut c_void,
    size: usize,
    sampler: *mut *mut kmps_grammar_sampler,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(sampler, 1)], &[])?;
            let origin = Origin::parent(grammar)?;
            let (grammar, options) = (&handle(grammar)?.0, sample::read_options(options)?);
            let make = |rest| Sampler::new(grammar, &options, rest).map(kmps_grammar_sampler);
            output(sampler)?.write(place_from(origin, memory, size, make)?);
            Ok(())
        })
    }
}

/// As `kmps_sampler_draw`. Cost: linear in the rules used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_sampler_draw(
    sampler: *mut kmps_grammar_sampler,
    flags: u32,
    codes: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(codes, capacity)], &[held(sampler)?])?;
            let (sampler, codes) = (
                &mut handle_mut(sampler)?.0,
                slice_mut(codes.cast(), capacity)?,
            );
            output(length)?.write(match sample::is_once(flags)? {
                true => sampler.draw(codes).ok_or(sample::MISSED)?,
                false => sampler.sample(codes)?,
            });
            Ok(())
        })
    }
}

/// The least memory for `kmps_grammar_consensus`. More lets it reach longer strings and hold more of
/// them, and never changes an exact answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_consensus_size(
    grammar: *const kmps_grammar,
    options: *const kmps_consensus_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let options = consensus::read_options(options)?;
            let needed = grammar::consensus_size(&handle(grammar)?.0, &options);
            output(size)?.write(handle_size::<kmps_ranking>(needed));
            Ok(())
        })
    }
}

/// As `kmps_consensus_recommended_size`, for `kmps_grammar_consensus`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_consensus_recommended_size(
    grammar: *const kmps_grammar,
    options: *const kmps_consensus_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (grammar, options) = (&handle(grammar)?.0, consensus::read_options(options)?);
            let inner = grammar::consensus_recommended_size(grammar, &options);
            output(size)?.write(handle_size::<kmps_ranking>(inner));
            Ok(())
        })
    }
}

/// As `kmps_consensus_search`, with derivations for paths. Cost: if the worst string wanted has
/// probability p, at most 1/p prefixes of each length are parsed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_consensus(
    grammar: *const kmps_grammar,
    options: *const kmps_consensus_options,
    memory: *mut c_void,
    size: usize,
    ranking: *mut *const kmps_ranking,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(ranking, 1)],
                &[held(grammar)?],
            )?;
            let (grammar, options) = (&handle(grammar)?.0, consensus::read_options(options)?);
            let search = |rest| grammar::consensus(grammar, &options, rest).map(kmps_ranking);
            output(ranking)?.write(place(memory, size, search)?);
            Ok(())
        })
    }
}
