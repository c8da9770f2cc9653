//! One error type: a status for programs, and a cause and a place for people.

use core::ffi::CStr;
use core::fmt;
use core::ops::Range;

/// The result of every fallible call.
pub type Result<T> = core::result::Result<T, Error>;

/// The kind of an [`Error`]. The numbers are those of the C API, and are permanent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u8)]
pub enum Status {
    /// A buffer is too small; [`Error::needed`] gives a size.
    BufferTooSmall = 1,
    /// An argument is NaN, out of range or at odds with another.
    InvalidArgument = 2,
    /// Text does not follow its format.
    Syntax = 3,
    /// The weights or structure given are not those of a probabilistic model.
    InvalidModel = 4,
    /// A documented limit is passed.
    Limit = 5,
    /// The operation does not apply to this kind of model.
    Unsupported = 6,
    /// Lengths have no bound; give a maximum length.
    Unbounded = 7,
    /// A sum is infinite, or could not be found to full accuracy.
    NoConvergence = 8,
    /// An image is damaged, inconsistent or of an unknown version.
    InvalidImage = 9,
    /// Two models do not have the same symbols.
    AlphabetMismatch = 10,
    /// The data cannot give a result; it may be empty.
    InvalidData = 11,
    /// From C only: a pointer that is needed is NULL.
    NullPointer = 12,
    /// A buffer or image does not start on an 8-byte boundary.
    Misaligned = 13,
    /// From C only: a handle is of another type, was moved or never made, or what it was made from
    /// has changed.
    WrongHandle = 14,
    /// From C only: a stream was used from inside its own callback.
    InUse = 15,
}

/// Which of a call's buffers is too small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u8)]
pub enum Buffer {
    /// The working memory. [`Error::needed`] counts bytes.
    Memory = 1,
    /// The array that takes the results. [`Error::needed`] counts its elements.
    Output = 2,
}

const NO_STATE: u32 = u32::MAX;
const NO_VALUE: u64 = f64::NAN.to_bits();

/// Why a call failed, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    status: Status,
    buffer: Option<Buffer>,
    cause: &'static CStr,
    line: u32,
    state: u32,
    word: [u32; 2],
    /// The size needed for `BufferTooSmall`, else the bits of the offending number.
    number: u64,
}

impl Error {
    /// `cause` is a lower-case phrase with no full stop, and names the way out where there is one.
    #[doc(hidden)]
    pub const fn new(status: Status, cause: &'static CStr) -> Self {
        Error {
            status,
            buffer: None,
            cause,
            line: 0,
            state: NO_STATE,
            word: [0; 2],
            number: NO_VALUE,
        }
    }

    #[doc(hidden)]
    pub const fn too_small(needed: usize) -> Self {
        let mut error = Error::new(Status::BufferTooSmall, c"the buffer is too small");
        (error.buffer, error.number) = (Some(Buffer::Memory), needed as u64);
        error
    }

    /// The array for the results is too short: it needs `elements`.
    #[doc(hidden)]
    pub const fn short_output(elements: usize) -> Self {
        let mut error = Error::new(Status::BufferTooSmall, c"the output array is too short");
        (error.buffer, error.number) = (Some(Buffer::Output), elements as u64);
        error
    }

    #[doc(hidden)]
    pub const fn argument(cause: &'static CStr) -> Self {
        Error::new(Status::InvalidArgument, cause)
    }

    /// Replaces the size of a working memory that is too small, for a step inside a larger operation.
    pub(crate) fn needing(mut self, needed: usize) -> Self {
        if self.buffer == Some(Buffer::Memory) {
            self.number = needed as u64;
        }
        self
    }

    pub(crate) fn at_line(mut self, line: u32) -> Self {
        self.line = line;
        self
    }

    pub(crate) fn at_state(mut self, state: usize) -> Self {
        self.state = state as u32;
        self
    }

    /// `word` must be a part of `text`.
    pub(crate) fn at_word(mut self, text: &[u8], word: &[u8]) -> Self {
        let start = word.as_ptr().addr().wrapping_sub(text.as_ptr().addr());
        self.word = [start as u32, word.len() as u32];
        self
    }

    pub(crate) fn with_value(mut self, value: f64) -> Self {
        self.number = value.to_bits();
        self
    }

    /// The kind of error.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The cause, as a phrase. Its wording may change between releases.
    pub fn cause(&self) -> &'static CStr {
        self.cause
    }

    /// For [`Status::BufferTooSmall`], the buffer that is.
    pub fn short_buffer(&self) -> Option<Buffer> {
        self.buffer
    }

    /// For [`Status::BufferTooSmall`], the size of [`Error::short_buffer`] to call again with.
    pub fn needed(&self) -> Option<usize> {
        (self.status == Status::BufferTooSmall).then_some(self.number as usize)
    }

    /// The line of the text at fault, from 1.
    pub fn line(&self) -> Option<u32> {
        (self.line != 0).then_some(self.line)
    }

    /// The bytes of the text at fault.
    pub fn word(&self) -> Option<Range<usize>> {
        let (start, length) = (self.word[0] as usize, self.word[1] as usize);
        (length != 0).then_some(start..start.wrapping_add(length))
    }

    /// The number of the state at fault.
    pub fn state(&self) -> Option<usize> {
        (self.state != NO_STATE).then_some(self.state as usize)
    }

    /// The number at fault, such as a sum of weights.
    pub fn value(&self) -> Option<f64> {
        (self.status != Status::BufferTooSmall && self.number != NO_VALUE)
            .then_some(f64::from_bits(self.number))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line() {
            write!(f, "line {line}: ")?;
        }
        if let Some(state) = self.state() {
            write!(f, "state {state}: ")?;
        }
        f.write_str(self.cause.to_str().unwrap_or_default())?;
        if let Some(needed) = self.needed() {
            match self.buffer {
                Some(Buffer::Output) => write!(f, " ({needed} elements needed)")?,
                _ => write!(f, " ({needed} bytes needed)")?,
            }
        }
        if let Some(value) = self.value() {
            write!(f, " (found {value:?})")?;
        }
        Ok(())
    }
}

impl core::error::Error for Error {}
