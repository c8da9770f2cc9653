//! Sets of patterns: compiled from arrays, or used in place from an image.

use core::ffi::{c_char, c_void};

use kmps_core::find::{self, Errors, Partial, Pattern, PatternSet};
use kmps_core::{Error, Fingerprint, Result};

use crate::boundary::{
    self, Handle, Origin, bytes, call, check_flags, disjoint, handle, handle_size, held, output,
    place, place_loaded, region, slice, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Noisy patterns, compiled for `kmps_finder_init` and `kmps_demux_init`. Immutable.
pub struct kmps_patterns(pub(super) PatternSet<'static>);

impl Handle for kmps_patterns {
    const TAG: [u8; 4] = *b"pset";
    const ROOM: usize = KMPS_PATTERNS_LOAD_SIZE;

    fn fingerprint(&self) -> Fingerprint {
        self.0.fingerprint()
    }
}

/// The memory for `kmps_patterns_load`, whatever the image.
pub const KMPS_PATTERNS_LOAD_SIZE: usize = 160;

/// The error rates of a column. Before it, the column is skipped with probability `deletion`, and a
/// background letter is inserted with probability `insertion`, except before the first column.
/// Otherwise it is read, as each wrong base with a third of `substitution`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_error_rates {
    /// Below 0.75.
    pub substitution: f64,
    /// With `deletion`, below 1.
    pub insertion: f64,
    /// 0 or more, like the others.
    pub deletion: f64,
}

const _: () = assert!(size_of::<kmps_error_rates>() == size_of::<Errors>());

/// What one pattern is made from. Zero it, then set `letters` for a sequence; `letters`, `columns`,
/// `emissions` and `transitions` for a profile HMM; or `model`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_pattern_source {
    /// Its name, which may be empty.
    pub name: *const c_char,
    /// The length of the name.
    pub name_length: usize,
    /// A sequence's bases, with IUPAC codes; or the alphabet of a profile HMM.
    pub letters: *const c_char,
    /// The number of letters.
    pub length: usize,
    /// A sequence's error rates.
    pub rates: *const kmps_error_rates,
    /// 0 for 0.08, 0.04 and 0.08; 1 for the same rates in each column; or `length`.
    pub rate_count: usize,
    /// NULL; or for each column of a sequence, the weights of A, C, G and T as what it is misread as.
    pub substitutes: *const f64,
    /// The match states of a profile HMM. Its insert states emit the background.
    pub columns: usize,
    /// For each column, the probability of each letter.
    pub emissions: *const f64,
    /// From the begin state and then from each column, seven probabilities in HMMER's order:
    /// m->m, m->i, m->d, i->m, i->i, d->m, d->d.
    pub transitions: *const f64,
    /// Any model that stops, such as a motif.
    pub model: *const kmps_model,
    /// Zero.
    pub reserved: [usize; 2],
}

/// A flag for `kmps_patterns_options`: find the reverse complements too. Demultiplexing does not need it.
pub const KMPS_PATTERNS_BOTH_STRANDS: u32 = 1;

/// A match passes every column, though it may skip some.
pub const KMPS_PARTIAL_NONE: u32 = 0;
/// A read's start or end may cut a match off.
pub const KMPS_PARTIAL_ENDS: u32 = 1;
/// A match may start and end at any column.
pub const KMPS_PARTIAL_ANYWHERE: u32 = 2;

/// What patterns are compiled for.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_patterns_options {
    /// `sizeof(kmps_patterns_options)`.
    pub struct_size: u32,
    /// 0 or `KMPS_PATTERNS_BOTH_STRANDS`.
    pub flags: u32,
    /// A `KMPS_PARTIAL_` value.
    pub partial: u32,
    /// For a model that is not a position matrix: the longest match that counts; 0 for no limit.
    pub max_length: u32,
    /// The frequency of each symbol in the first pattern's order: for a sequence A, C, G and T.
    pub background: *const f64,
    /// The number of frequencies; 0 for equal ones.
    pub background_count: usize,
}

// SAFETY: it is `repr(C)`, starts with its size, and has only integers and a raw pointer.
unsafe impl boundary::Options for kmps_patterns_options {}

unsafe fn options_of(options: *const kmps_patterns_options) -> Result<find::Options<'static>> {
    // SAFETY: the caller's contract.
    let given = unsafe { boundary::options(options) }?;
    check_flags(given.flags, KMPS_PATTERNS_BOTH_STRANDS)?;
    let mut options = find::Options::default();
    (options.both_strands, options.max_length) = (given.flags != 0, given.max_length as usize);
    // SAFETY: the caller's contract.
    options.background = unsafe { slice(given.background, given.background_count) }?;
    options.partial = match given.partial {
        KMPS_PARTIAL_NONE => Partial::None,
        KMPS_PARTIAL_ENDS => Partial::Ends,
        KMPS_PARTIAL_ANYWHERE => Partial::Anywhere,
        _ => return Err(Error::argument(c"the kind of partial match is unknown")),
    };
    Ok(options)
}

impl kmps_pattern_source {
    /// Fails too if any of its arrays is in the `size` bytes of `memory`.
    unsafe fn pattern(&self, memory: *mut c_void, size: usize) -> Result<Pattern<'static>> {
        let kinds = [
            self.rate_count != 0,
            self.columns != 0,
            !self.model.is_null(),
        ];
        if self.reserved != [0; 2] || kinds.iter().filter(|&&is| is).count() > 1 {
            return Err(Error::argument(
                c"a source is one of a sequence, a profile HMM and a model",
            ));
        }
        let (emissions, nodes) = (
            self.columns.saturating_mul(self.length),
            self.columns.saturating_add(1),
        );
        let transitions = self.transitions.cast::<find::Transitions>();
        let (substitutes, weighed) = (
            self.substitutes.cast::<[f64; 4]>(),
            self.length * usize::from(!self.substitutes.is_null()),
        );
        let arrays = [
            region(substitutes, weighed),
            region(self.name, self.name_length),
            region(self.letters, self.length),
            region(self.rates, self.rate_count),
            region(self.emissions, emissions),
            region(transitions, nodes),
        ];
        disjoint(&[region(memory, size)], &arrays)?;
        // SAFETY: the caller's contract. `Errors` and `Transitions` are `repr(C)`, and only doubles.
        unsafe {
            let (name, letters) = (
                bytes(self.name, self.name_length)?,
                bytes(self.letters, self.length)?,
            );
            Ok(match slice(self.rates.cast::<Errors>(), self.rate_count)? {
                _ if !self.model.is_null() => {
                    disjoint(&[region(memory, size)], &[held(self.model)?])?;
                    Pattern::model(name, &handle(self.model)?.0)
                }
                _ if self.columns != 0 => Pattern::hmm(
                    name,
                    letters,
                    slice(self.emissions, emissions)?,
                    slice(transitions, nodes)?,
                ),
                [] => Pattern::sequence(name, letters, Errors::NANOPORE),
                &[errors] => Pattern::sequence(name, letters, errors),
                errors => Pattern::profile(name, letters, errors),
            }
            .with_substitutes(slice(substitutes, weighed)?))
        }
    }
}

unsafe fn patterns_of(
    sources: *const kmps_pattern_source,
    count: usize,
    memory: *mut c_void,
    size: usize,
) -> Result<impl Iterator<Item = Pattern<'static>> + Clone> {
    // SAFETY: the caller's contract.
    let pattern = move |source: &kmps_pattern_source| unsafe { source.pattern(memory, size) };
    // SAFETY: the caller's contract.
    let sources = unsafe { slice(sources, count) }?;
    sources
        .iter()
        .try_for_each(|source| pattern(source).map(drop))?;
    Ok(sources.iter().flat_map(pattern))
}

/// The memory for `kmps_patterns_compile`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_patterns_size(
    sources: *const kmps_pattern_source,
    count: usize,
    options: *const kmps_patterns_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let all = patterns_of(sources, count, core::ptr::null_mut(), 0)?;
            output(size)?.write(handle_size::<kmps_patterns>(PatternSet::size(
                all,
                &options_of(options)?,
            )?));
            Ok(())
        })
    }
}

/// Compiles patterns that have the same symbols, and keeps nothing of `sources`. For a fault of one
/// pattern, `error.state` is its place from 0, and `error.value` the column from 1 or the place of
/// the pattern that it repeats. Cost: the square of each pattern's columns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_patterns_compile(
    sources: *const kmps_pattern_source,
    count: usize,
    options: *const kmps_patterns_options,
    memory: *mut c_void,
    size: usize,
    patterns: *mut *const kmps_patterns,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let options = options_of(options)?;
            let background = region(options.background.as_ptr(), options.background.len());
            disjoint(
                &[region(memory, size), region(patterns, 1)],
                &[region(sources, count), background],
            )?;
            let (patterns, all) = (
                output(patterns)?,
                patterns_of(sources, count, memory, size)?,
            );
            patterns.write(place(memory, size, |rest| {
                PatternSet::compile(all, &options, rest).map(kmps_patterns)
            })?);
            Ok(())
        })
    }
}

/// Checks an image of patterns, and makes a handle for it in `memory`. Nothing is copied: the image
/// must be aligned to `KMPS_ALIGNMENT`, and stay unchanged while it is in use. Cost: linear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_patterns_load(
    image: *const c_void,
    length: usize,
    memory: *mut c_void,
    size: usize,
    patterns: *mut *const kmps_patterns,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (patterns, set) = (output(patterns)?, PatternSet::load(bytes(image, length)?)?);
            patterns.write(place_loaded(Origin::image(image), memory, size, || {
                kmps_patterns(set)
            })?);
            Ok(())
        })
    }
}

/// Facts about a set of patterns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_patterns_info {
    /// The number of patterns.
    pub count: usize,
    /// The bytes that `kmps_patterns_write` writes.
    pub image_size: usize,
    /// The flags that it was compiled with.
    pub flags: u32,
    /// A `KMPS_PARTIAL_` value.
    pub partial: u32,
    /// Zero.
    pub reserved: [u32; 6],
}

/// Describes a set of patterns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_patterns_describe(
    patterns: *const kmps_patterns,
    info: *mut kmps_patterns_info,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let set = &handle(patterns)?.0;
            output(info)?.write(kmps_patterns_info {
                count: set.count(),
                image_size: set.image_size(),
                flags: set.has_both_strands().into(),
                partial: set.partial() as u32,
                reserved: [0; 6],
            });
            Ok(())
        })
    }
}

/// The name of a pattern, which has no terminator and lasts as long as the set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_patterns_name(
    patterns: *const kmps_patterns,
    pattern: usize,
    name: *mut *const c_char,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (set, name, length) = (&handle(patterns)?.0, output(name)?, output(length)?);
            if pattern >= set.count() {
                return Err(Error::argument(c"there is no such pattern"));
            }
            name.write(set.name(pattern).as_ptr().cast());
            length.write(set.name(pattern).len());
            Ok(())
        })
    }
}

/// Writes the image of a set, whose size `kmps_patterns_describe` gives, at any alignment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_patterns_write(
    patterns: *const kmps_patterns,
    image: *mut c_void,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(image, capacity), region(length, 1)],
                &[held(patterns)?],
            )?;
            let (set, length) = (&handle(patterns)?.0, output(length)?);
            length.write(set.write_image(slice_mut(image.cast(), capacity)?)?);
            Ok(())
        })
    }
}
