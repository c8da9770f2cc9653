//! Versions, statuses and errors.

use core::ffi::c_char;

use kmps_core::{Error, Proof};

/// The first part of this header's version.
pub const KMPS_VERSION_MAJOR: u32 = 0;
/// The second part of this header's version.
pub const KMPS_VERSION_MINOR: u32 = 1;
/// The third part of this header's version.
pub const KMPS_VERSION_PATCH: u32 = 0;
/// This header's version as one number, to compare with `kmps_version_number`.
pub const KMPS_VERSION_NUMBER: u32 =
    KMPS_VERSION_MAJOR * 10000 + KMPS_VERSION_MINOR * 100 + KMPS_VERSION_PATCH;

/// Every buffer starts on a multiple of this. An array of `uint64_t` does on most targets.
pub const KMPS_ALIGNMENT: usize = 8;

/// Stands where a state's number would, when there is none.
pub const KMPS_NO_STATE: u32 = 0xFFFF_FFFF;

/// How a call ended: `KMPS_OK` or a `KMPS_ERROR_` value. The numbers are permanent, and later
/// versions may add more.
pub type kmps_status = i32;

/// Success.
pub const KMPS_OK: kmps_status = 0;
/// A buffer is too small; `kmps_error.buffer` says which, and `kmps_error.needed` gives a size.
pub const KMPS_ERROR_BUFFER_TOO_SMALL: kmps_status = 1;
/// An argument is NaN, out of range or at odds with another, or two buffers overlap.
pub const KMPS_ERROR_INVALID_ARGUMENT: kmps_status = 2;
/// Text does not follow its format; `kmps_error.line` gives the place.
pub const KMPS_ERROR_SYNTAX: kmps_status = 3;
/// The weights or structure are not those of a probabilistic model.
pub const KMPS_ERROR_INVALID_MODEL: kmps_status = 4;
/// A documented limit is passed.
pub const KMPS_ERROR_LIMIT: kmps_status = 5;
/// The operation does not apply to this kind of model.
pub const KMPS_ERROR_UNSUPPORTED: kmps_status = 6;
/// Lengths have no bound; give a maximum length.
pub const KMPS_ERROR_UNBOUNDED: kmps_status = 7;
/// A sum is infinite, or could not be found to full accuracy.
pub const KMPS_ERROR_NO_CONVERGENCE: kmps_status = 8;
/// An image is damaged, inconsistent or of an unknown version.
pub const KMPS_ERROR_INVALID_IMAGE: kmps_status = 9;
/// Two models do not have the same symbols.
pub const KMPS_ERROR_ALPHABET_MISMATCH: kmps_status = 10;
/// The data cannot give a result; it may be empty.
pub const KMPS_ERROR_INVALID_DATA: kmps_status = 11;
/// A pointer that is needed is NULL.
pub const KMPS_ERROR_NULL_POINTER: kmps_status = 12;
/// A pointer or buffer is misaligned.
pub const KMPS_ERROR_MISALIGNED: kmps_status = 13;
/// A handle is of another type, was moved or never made, or what it was made from has changed.
pub const KMPS_ERROR_WRONG_HANDLE: kmps_status = 14;
/// A stream was used from inside its own callback.
pub const KMPS_ERROR_IN_USE: kmps_status = 15;

/// The short buffer is `memory` or `scratch`, and `kmps_error.needed` counts bytes.
pub const KMPS_BUFFER_MEMORY: u32 = 1;
/// The short buffer is the array that takes the results, and `kmps_error.needed` counts its
/// elements: it is the `capacity` or `count` to call again with.
pub const KMPS_BUFFER_OUTPUT: u32 = 2;

/// Why a call failed, and where. It is written only on failure.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_error {
    /// What the call returned.
    pub status: kmps_status,
    /// The line of text at fault, from 1; else 0.
    pub line: u32,
    /// The cause, as a static string that ends in NUL. Its wording may change.
    pub cause: *const c_char,
    /// For `KMPS_ERROR_BUFFER_TOO_SMALL`, the size of `buffer` to call again with; else 0.
    pub needed: usize,
    /// Where the word at fault starts in the text.
    pub word_start: u32,
    /// The length of that word; else 0.
    pub word_length: u32,
    /// The number at fault, such as a sum of weights; else NaN.
    pub value: f64,
    /// The state at fault; else `KMPS_NO_STATE`.
    pub state: u32,
    /// For `KMPS_ERROR_BUFFER_TOO_SMALL`, which one is short: a `KMPS_BUFFER_` value; else 0.
    pub buffer: u32,
    /// Zero.
    pub reserved: [u32; 4],
}

impl From<&Error> for kmps_error {
    fn from(error: &Error) -> Self {
        let word = error.word().unwrap_or_default();
        kmps_error {
            status: error.status() as kmps_status,
            line: error.line().unwrap_or(0),
            cause: error.cause().as_ptr(),
            needed: error.needed().unwrap_or(0),
            word_start: word.start as u32,
            word_length: word.end.wrapping_sub(word.start) as u32,
            value: error.value().unwrap_or(f64::NAN),
            state: error.state().map_or(KMPS_NO_STATE, |state| state as u32),
            buffer: error.short_buffer().map_or(0, |buffer| buffer as u32),
            reserved: [0; 4],
        }
    }
}

/// Whether a search's answer is proved best.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_proof {
    /// When not exact, no unexplored string has a log probability above this. Else -INFINITY.
    pub log_bound: f64,
    /// 1 if nothing better exists; 0 if the budget or the memory ended first.
    pub exact: u32,
    /// Zero.
    pub reserved: u32,
}

impl From<Proof> for kmps_proof {
    fn from(proof: Proof) -> Self {
        let (exact, log_bound) = match proof {
            Proof::Exact => (1, f64::NEG_INFINITY),
            Proof::Bound(bound) => (0, bound),
        };
        kmps_proof {
            log_bound,
            exact,
            reserved: 0,
        }
    }
}

/// The version of the linked library, in the form of `KMPS_VERSION_NUMBER`.
#[unsafe(no_mangle)]
pub extern "C" fn kmps_version_number() -> u32 {
    KMPS_VERSION_NUMBER
}

/// The version of the linked library, as a static string such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn kmps_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A static string that explains `status`. Never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn kmps_status_message(status: kmps_status) -> *const c_char {
    let message = match status {
        KMPS_OK => c"success",
        KMPS_ERROR_BUFFER_TOO_SMALL => c"a buffer is too small",
        KMPS_ERROR_INVALID_ARGUMENT => c"an argument is not valid",
        KMPS_ERROR_SYNTAX => c"the text does not follow its format",
        KMPS_ERROR_INVALID_MODEL => c"the model is not valid",
        KMPS_ERROR_LIMIT => c"a limit is passed",
        KMPS_ERROR_UNSUPPORTED => c"the operation does not apply",
        KMPS_ERROR_UNBOUNDED => c"lengths have no bound",
        KMPS_ERROR_NO_CONVERGENCE => c"a sum does not converge",
        KMPS_ERROR_INVALID_IMAGE => c"the image is not valid",
        KMPS_ERROR_ALPHABET_MISMATCH => c"the alphabets differ",
        KMPS_ERROR_INVALID_DATA => c"the data cannot give a result",
        KMPS_ERROR_NULL_POINTER => c"a pointer is NULL",
        KMPS_ERROR_MISALIGNED => c"a pointer is misaligned",
        KMPS_ERROR_WRONG_HANDLE => c"a handle is not valid",
        KMPS_ERROR_IN_USE => c"a handle is in use",
        _ => c"unknown status",
    };
    message.as_ptr()
}
