//! Scoring and parsing strings with a grammar.

use core::ffi::{c_char, c_void};

use kmps_core::grammar::{self, ScoreOptions};
use kmps_core::{Error, Result};

use super::kmps_grammar;
use crate::boundary::{
    self, Options, buffer, bytes, call, check_flags, disjoint, handle, held, output, region,
    slice_mut,
};
use crate::status::{kmps_error, kmps_status};

/// Options for `kmps_grammar_score` and `kmps_grammar_best_parse`. NULL gives the defaults.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_grammar_score_options {
    /// `sizeof(kmps_grammar_score_options)`.
    pub struct_size: u32,
    /// Zero.
    pub flags: u32,
    /// The most steps to take; past them the status is `KMPS_ERROR_LIMIT`. Default: some tens of
    /// seconds' worth on a desktop.
    pub budget: u64,
}

// SAFETY: `repr(C)`, integers only, and it starts with its size.
unsafe impl Options for kmps_grammar_score_options {}

unsafe fn read_options(options: *const kmps_grammar_score_options) -> Result<ScoreOptions> {
    // SAFETY: the caller's contract.
    let given = unsafe { boundary::options(options) }?;
    let mut options = ScoreOptions::default();
    options.budget = given.budget;
    check_flags(given.flags, 0).map(|()| options)
}

/// Scratch that always suffices for scoring or parsing `length` symbols. It allows for every rule
/// matching every span, so far less usually works, and is accepted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_score_size(
    grammar: *const kmps_grammar,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(grammar::score_size(&handle(grammar)?.0, length));
            Ok(())
        })
    }
}

/// Gives the log probability of a string, summed over its derivations, and unless `prefix_logp` is
/// NULL that of all the strings that start with it. Cost: at worst cubic in the length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_score(
    grammar: *const kmps_grammar,
    codes: *const c_char,
    length: usize,
    options: *const kmps_grammar_score_options,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    prefix_logp: *mut f64,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size)],
                &[held(grammar)?, region(codes, length)],
            )?;
            let (grammar, string, whole) =
                (&handle(grammar)?.0, bytes(codes, length)?, output(logp)?);
            let prefix = (!prefix_logp.is_null())
                .then(|| output(prefix_logp))
                .transpose()?;
            let scores = grammar::score(
                grammar,
                string,
                &read_options(options)?,
                buffer(scratch, size)?,
            )?;
            whole.write(scores.log_probability);
            if let Some(prefix) = prefix {
                prefix.write(scores.log_prefix_probability);
            }
            Ok(())
        })
    }
}

/// A nonterminal in a parse tree. The symbols of its span that no child covers are its terminals.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_parse_node {
    /// The nonterminal's number.
    pub nonterminal: u32,
    /// The number of nodes above it.
    pub depth: u32,
    /// Where its span starts in the string.
    pub start: u32,
    /// Where its span ends.
    pub end: u32,
}

/// Finds a string's most probable derivation, and lists its nodes: parents first, from left to right,
/// and none if there is no parse. `count` is written once the parse is found, even if it passes
/// `capacity`; the status is then `KMPS_ERROR_BUFFER_TOO_SMALL`. Cost: as `kmps_grammar_score`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_best_parse(
    grammar: *const kmps_grammar,
    codes: *const c_char,
    length: usize,
    options: *const kmps_grammar_score_options,
    scratch: *mut c_void,
    size: usize,
    logp: *mut f64,
    nodes: *mut kmps_parse_node,
    capacity: usize,
    count: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(scratch, size), region(nodes, capacity)],
                &[held(grammar)?, region(codes, length)],
            )?;
            let (grammar, string, options) = (
                &handle(grammar)?.0,
                bytes(codes, length)?,
                read_options(options)?,
            );
            let (logp, count) = (output(logp)?, output(count)?);
            let (nodes, mut found) = (slice_mut(nodes, capacity)?, 0);
            let log =
                grammar::best_parse(grammar, string, &options, buffer(scratch, size)?, |node| {
                    if let Some(place) = nodes.get_mut(found) {
                        *place = kmps_parse_node {
                            nonterminal: node.nonterminal as u32,
                            depth: node.depth as u32,
                            start: node.start as u32,
                            end: node.end as u32,
                        };
                    }
                    found += 1;
                })?;
            count.write(found);
            if found > capacity {
                return Err(Error::short_output(found));
            }
            logp.write(log);
            Ok(())
        })
    }
}
