//! Probabilistic context-free grammars.

use core::ffi::{c_char, c_void};

use kmps_core::Error;
use kmps_core::grammar::{Grammar, ParseOptions};

use crate::boundary::{
    self, Handle, Origin, bytes, call, check_flags, disjoint, handle, handle_size, held, output,
    place_from, region,
};
use crate::codes::Conversion;
use crate::model::{KMPS_MODEL_NORMALIZE, kmps_parse_options};
use crate::status::{kmps_error, kmps_status};

pub mod generate;
pub mod score;

/// An immutable grammar, which any number of threads may share.
pub struct kmps_grammar(Grammar<'static>);

impl Handle for kmps_grammar {
    const TAG: [u8; 4] = *b"gram";
    const ROOM: usize = 896;
}

/// The memory that always suffices for `kmps_grammar_parse`. Cost: linear in the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_parse_size(
    text: *const c_char,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let needed = Grammar::size(bytes(text, length)?)?;
            output(size)?.write(handle_size::<kmps_grammar>(needed));
            Ok(())
        })
    }
}

/// Builds a grammar in `memory` from lines such as `S -> a S b 0.3 | c 0.7`. The text may go
/// afterwards. An error gives the line and the word at fault. Cost: at worst cubic in the
/// nonterminals, of which there may be 1,024.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_parse(
    text: *const c_char,
    length: usize,
    options: *const kmps_parse_options,
    memory: *mut c_void,
    size: usize,
    grammar: *mut *const kmps_grammar,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(grammar, 1)],
                &[region(text, length)],
            )?;
            let (text, grammar) = (bytes(text, length)?, output(grammar)?);
            let flags = boundary::options(options)?.flags;
            check_flags(flags, KMPS_MODEL_NORMALIZE)?;
            let mut options = ParseOptions::default();
            options.normalize = flags != 0;
            let parse = |rest| Grammar::parse(text, &options, rest).map(kmps_grammar);
            let origin = Origin::NONE.with(|print| print.array(text).word(flags));
            grammar.write(place_from(origin, memory, size, parse)?);
            Ok(())
        })
    }
}

/// Facts about a grammar.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_grammar_info {
    /// The log of the total probability of all strings.
    pub log_mass: f64,
    /// 1 if that total is 1. It is less when derivations can go on for ever, or rules sum to less.
    pub consistent: u32,
    /// The number of nonterminals.
    pub nonterminals: u32,
    /// The number of terminals.
    pub symbols: u32,
    /// The number of rules with a probability above 0.
    pub rules: u32,
    /// The nonterminal that derivations start from.
    pub start: u32,
    /// Zero.
    pub reserved: [u32; 9],
}

/// Fills `info`. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_describe(
    grammar: *const kmps_grammar,
    info: *mut kmps_grammar_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let grammar = &handle(grammar)?.0;
            output(info)?.write(kmps_grammar_info {
                log_mass: grammar.log_mass(),
                consistent: grammar.is_consistent().into(),
                nonterminals: grammar.nonterminals() as u32,
                symbols: grammar.alphabet().count() as u32,
                rules: grammar.rule_count() as u32,
                start: grammar.start() as u32,
                reserved: [0; 9],
            });
            Ok(())
        })
    }
}

/// Gives a nonterminal's name, inside the grammar's memory and with no terminator. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_name(
    grammar: *const kmps_grammar,
    nonterminal: u32,
    name: *mut *const c_char,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (found, name, length) = (
                handle(grammar)?.0.name(nonterminal as usize),
                output(name)?,
                output(length)?,
            );
            let found = found.ok_or(Error::argument(c"there is no such nonterminal"))?;
            name.write(found.as_ptr().cast());
            length.write(found.len());
            Ok(())
        })
    }
}

/// As `kmps_model_encode`, for a grammar's terminals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_encode(
    grammar: *const kmps_grammar,
    text: *const c_char,
    length: usize,
    codes: *mut c_char,
    capacity: usize,
    count: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let conversion = Conversion {
                input: text,
                length,
                output: codes,
                capacity,
                written: count,
            };
            conversion.encode(handle(grammar)?.0.alphabet(), held(grammar)?)
        })
    }
}

/// As `kmps_model_decode`, for a grammar's terminals.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_grammar_decode(
    grammar: *const kmps_grammar,
    codes: *const c_char,
    count: usize,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let conversion = Conversion {
                input: codes,
                length: count,
                output: text,
                capacity,
                written: length,
            };
            conversion.decode(handle(grammar)?.0.alphabet(), held(grammar)?)
        })
    }
}
