//! Models: from text or arrays, and reading them back.

use core::ffi::{c_char, c_void};

use kmps_core::model::{Builder, Plan, Spelling, Symbols, pfa};
use kmps_core::{Error, Fingerprint, Model, Result};

use crate::boundary::{
    self, Handle, Options, Region, bytes, call, check_flags, copy_out, disjoint, handle,
    handle_size, held, output, place, region, slice, slice_mut,
};
use crate::codes::Conversion;
use crate::status::{kmps_error, kmps_status};

/// An immutable automaton, which any number of threads may share.
pub struct kmps_model(pub(crate) Model<'static>);

impl Handle for kmps_model {
    const TAG: [u8; 4] = *b"modl";
    const ROOM: usize = 384;

    fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint_in_place()
    }
}

/// Flag: scale the initial weights, and each state's, to sum to 1.
pub const KMPS_MODEL_NORMALIZE: u32 = 1;
/// Flag: the model never stops, and has no final weights.
pub const KMPS_MODEL_ENDLESS: u32 = 2;

/// Each byte is a symbol.
pub const KMPS_SPELLING_BYTES: u32 = 0;
/// Each UTF-8 character is a symbol.
pub const KMPS_SPELLING_CHARACTERS: u32 = 1;
/// Each word between blanks is a symbol.
pub const KMPS_SPELLING_TOKENS: u32 = 2;

/// The symbol of an arc that emits nothing.
pub const KMPS_EPSILON: u32 = 0xFFFF_FFFF;

/// Options for `kmps_model_parse`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_parse_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// 0 or `KMPS_MODEL_NORMALIZE`.
    pub flags: u32,
}

// SAFETY: `repr(C)` integers, the size first.
unsafe impl Options for kmps_parse_options {
    /// The first release promised to take this struct without its flags. Where that is the size of
    /// a pointer, it is far more likely a slip.
    const EARLIER_SIZES: &[usize] = if size_of::<usize>() == 4 { &[] } else { &[4] };
}

/// One transition.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_arc {
    /// The state left, from 0.
    pub from: u32,
    /// The symbol's place in the alphabet, from 0; or `KMPS_EPSILON`.
    pub symbol: u32,
    /// The state entered.
    pub to: u32,
    /// The probability. Repeated arcs add up.
    pub weight: f64,
}

/// A model as arrays. They are copied, and may go once the model is built.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_model_spec {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// `KMPS_MODEL_` flags.
    pub flags: u32,
    /// How `alphabet` divides into symbols: a `KMPS_SPELLING_` value.
    pub spelling: u32,
    /// The number of states, at least 1.
    pub states: u32,
    /// The symbols in order, such as "ACGT": from 1 to 255 of them.
    pub alphabet: *const c_char,
    /// The length of `alphabet` in bytes.
    pub alphabet_length: usize,
    /// The probability of starting in each state. NULL starts in state 0.
    pub initial: *const f64,
    /// The probability of stopping in each state. NULL only for an endless model.
    pub finals: *const f64,
    /// The arcs, in any order.
    pub arcs: *const kmps_arc,
    /// The number of arcs.
    pub arc_count: usize,
}

// SAFETY: `repr(C)` integers and raw pointers, the size first.
unsafe impl Options for kmps_model_spec {}

/// The symbols that a `KMPS_SPELLING_` value and a text stand for.
pub(crate) fn symbols(spelling: u32, text: &[u8]) -> Result<Symbols<'_>> {
    let utf8 = || str::from_utf8(text).map_err(|_| Error::argument(c"the alphabet is not UTF-8"));
    match spelling {
        KMPS_SPELLING_BYTES => Ok(Symbols::Bytes(text)),
        KMPS_SPELLING_CHARACTERS => utf8().map(Symbols::Characters),
        KMPS_SPELLING_TOKENS => utf8().map(Symbols::Tokens),
        _ => Err(Error::argument(c"the spelling is unknown to this version")),
    }
}

/// A spec's arrays as slices.
struct Arrays<'a> {
    plan: Plan<'a>,
    initial: &'a [f64],
    finals: &'a [f64],
    arcs: &'a [kmps_arc],
    alphabet: &'a [u8],
}

impl Arrays<'_> {
    unsafe fn of(spec: *const kmps_model_spec) -> Result<Self> {
        // SAFETY: the header's contract on pointers.
        unsafe {
            slice(spec.cast::<u32>(), 1)?;
            let spec = boundary::options(spec)?;
            check_flags(spec.flags, KMPS_MODEL_NORMALIZE | KMPS_MODEL_ENDLESS)?;
            let alphabet = bytes(spec.alphabet, spec.alphabet_length)?;
            let symbols = symbols(spec.spelling, alphabet)?;
            let mut plan = Plan::new(symbols, spec.states as usize, spec.arc_count);
            plan.check()?;
            plan.endless = spec.flags & KMPS_MODEL_ENDLESS != 0;
            plan.normalize = spec.flags & KMPS_MODEL_NORMALIZE != 0;
            let arcs = slice(spec.arcs, spec.arc_count)?;
            plan.epsilon_arcs = arcs.iter().filter(|arc| arc.symbol == KMPS_EPSILON).count();
            let no_finals = plan.endless && spec.finals.is_null();
            Ok(Arrays {
                initial: match spec.initial.is_null() {
                    true => &[1.0],
                    false => slice(spec.initial, plan.states)?,
                },
                finals: slice(spec.finals, if no_finals { 0 } else { plan.states })?,
                arcs,
                alphabet,
                plan,
            })
        }
    }

    fn regions(&self) -> [Region; 4] {
        [
            region(self.initial.as_ptr(), self.initial.len()),
            region(self.finals.as_ptr(), self.finals.len()),
            region(self.arcs.as_ptr(), self.arcs.len()),
            region(self.alphabet.as_ptr(), self.alphabet.len()),
        ]
    }

    fn build(&self, memory: &'static mut [u8]) -> Result<kmps_model> {
        let mut builder = Builder::new(&self.plan, memory)?;
        for (state, &weight) in self.initial.iter().enumerate() {
            builder.initial(state, weight)?;
        }
        for (state, &weight) in self.finals.iter().enumerate() {
            builder.stop(state, weight)?;
        }
        for arc in self.arcs {
            let (from, to) = (arc.from as usize, arc.to as usize);
            match arc.symbol {
                KMPS_EPSILON => builder.epsilon(from, to, arc.weight)?,
                symbol => builder.arc(from, symbol.min(255) as u8, to, arc.weight)?,
            }
        }
        builder.finish().map(kmps_model)
    }
}

/// The memory that always suffices for `kmps_model_build`. With epsilon arcs it allows for the
/// worst that removing them can add; far less usually works. Cost: one pass over the arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_build_size(
    spec: *const kmps_model_spec,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_model>(Arrays::of(spec)?.plan.size()));
            Ok(())
        })
    }
}

/// Builds a model in `memory`: checks the weights, and removes epsilon arcs.
/// Cost: about linear in the arcs, before and after that removal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_build(
    spec: *const kmps_model_spec,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let arrays = Arrays::of(spec)?;
            disjoint(&[region(memory, size), region(model, 1)], &arrays.regions())?;
            let model = output(model)?;
            model.write(place(memory, size, |rest| arrays.build(rest))?);
            Ok(())
        })
    }
}

/// The memory that always suffices for `kmps_model_parse`. It allows for every mention of a state
/// being a new one, so less usually works. Cost: one pass over the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_parse_size(
    text: *const c_char,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_model>(pfa::size(bytes(text, length)?)?));
            Ok(())
        })
    }
}

/// Builds a model in `memory` from `.pfa` text, which may go afterwards. An error gives the line
/// and the word at fault. Cost: about linear in the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_parse(
    text: *const c_char,
    length: usize,
    options: *const kmps_parse_options,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(model, 1)],
                &[region(text, length)],
            )?;
            let (text, model) = (bytes(text, length)?, output(model)?);
            let flags = boundary::options(options)?.flags;
            check_flags(flags, KMPS_MODEL_NORMALIZE)?;
            let mut options = pfa::Options::default();
            options.normalize = flags != 0;
            let parse = |rest| pfa::parse(text, &options, rest).map(kmps_model);
            model.write(place(memory, size, parse)?);
            Ok(())
        })
    }
}

/// Writes `model` as `.pfa` text that reads back the same, with no terminator. If `capacity` is
/// too small (it may be 0), the error gives the length. Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_write(
    model: *const kmps_model,
    text: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(text, capacity)], &[held(model)?])?;
            let (model, length) = (&handle(model)?.0, output(length)?);
            length.write(pfa::write_bytes(model, slice_mut(text.cast(), capacity)?)?);
            Ok(())
        })
    }
}

/// Facts about a model.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_model_info {
    /// The number of states.
    pub states: u32,
    /// The number of arcs, after epsilon removal.
    pub arcs: u32,
    /// The number of symbols.
    pub symbols: u32,
    /// A `KMPS_SPELLING_` value.
    pub spelling: u32,
    /// 1 if there is one initial state and at most one arc for each state and symbol.
    pub deterministic: u32,
    /// 1 if the model never stops.
    pub endless: u32,
    /// 1 if some weights sum to less than 1, or some state that is reached can never stop.
    pub loses_mass: u32,
    /// Zero.
    pub reserved: [u32; 9],
}

/// Fills `info`. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_describe(
    model: *const kmps_model,
    info: *mut kmps_model_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let model = &handle(model)?.0;
            output(info)?.write(kmps_model_info {
                states: model.states() as u32,
                arcs: model.arc_count() as u32,
                symbols: model.alphabet().count() as u32,
                spelling: match model.alphabet().spelling() {
                    Spelling::Tokens => KMPS_SPELLING_TOKENS,
                    Spelling::Characters => KMPS_SPELLING_CHARACTERS,
                    _ => KMPS_SPELLING_BYTES,
                },
                deterministic: model.is_deterministic().into(),
                endless: model.is_endless().into(),
                loses_mass: model.loses_mass().into(),
                reserved: [0; 9],
            });
            Ok(())
        })
    }
}

/// Facts about one state.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_state_info {
    /// The probability of starting here.
    pub initial: f64,
    /// The probability of stopping here; 0 in an endless model.
    pub stop: f64,
    /// The name, inside the model's memory and with no terminator; NULL if states have no names.
    pub name: *const c_char,
    /// The length of `name`.
    pub name_length: usize,
    /// The number of arcs that leave.
    pub arcs: u32,
    /// Zero.
    pub reserved: [u32; 3],
}

/// Fills `info` for one state. If `capacity` is not 0, also copies the arcs that leave it; when
/// they do not fit, the error gives their number. Cost: linear in those arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_state(
    model: *const kmps_model,
    state: u32,
    info: *mut kmps_state_info,
    arcs: *mut kmps_arc,
    capacity: usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(arcs, capacity), region(info, 1)], &[held(model)?])?;
            let (model, info, index) = (&handle(model)?.0, output(info)?, state as usize);
            if index >= model.states() {
                return Err(Error::argument(c"there is no such state"));
            }
            let leaving = model.arcs(index).map(|arc| kmps_arc {
                from: state,
                symbol: arc.symbol.into(),
                to: arc.target as u32,
                weight: arc.weight,
            });
            let count = match capacity {
                0 => leaving.count(),
                _ => copy_out(leaving, slice_mut(arcs, capacity)?)?,
            };
            let name = model.state_name(index);
            info.write(kmps_state_info {
                initial: model.initial_weight(index),
                stop: model.final_weight(index),
                name: name.map_or(core::ptr::null(), |name| name.as_ptr().cast()),
                name_length: name.map_or(0, <[u8]>::len),
                arcs: count as u32,
                reserved: [0; 3],
            });
            Ok(())
        })
    }
}

/// Copies the byte that stands for each symbol, in the alphabet's order. 255 bytes always suffice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_alphabet(
    model: *const kmps_model,
    codes: *mut c_char,
    capacity: usize,
    count: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(codes, capacity)], &[held(model)?])?;
            let (alphabet, count) = (handle(model)?.0.alphabet(), output(count)?);
            let all = (0..alphabet.count() as u8).map(|symbol| alphabet.code(symbol));
            count.write(copy_out(all, slice_mut(codes.cast(), capacity)?)?);
            Ok(())
        })
    }
}

/// Turns text into the one byte a symbol that other calls take. Only models of tokens or non-ASCII
/// characters need it. A `capacity` of `length` always suffices, and `codes` may be `text`.
/// Cost: linear in the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_encode(
    model: *const kmps_model,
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
            conversion.encode(handle(model)?.0.alphabet(), held(model)?)
        })
    }
}

/// The reverse of `kmps_model_encode`, with no terminator. If `capacity` is too small (it may be
/// 0), the error gives the length. Cost: linear in the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_decode(
    model: *const kmps_model,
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
            conversion.decode(handle(model)?.0.alphabet(), held(model)?)
        })
    }
}
