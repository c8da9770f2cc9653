//! The choices that the input encodes, the memory handed out, and the models made so far.

use std::alloc::{self, Layout};
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use kmps::model::{kmps_model, kmps_model_alphabet};
use kmps::status::*;

pub type Model = *const kmps_model;

/// Work that asks for more than this is left out.
const MOST_BYTES: usize = 1 << 21;

/// Numbers that a caller should not pass, or that are at the edge of what it may.
const WILD: [f64; 10] = [
    f64::NAN,
    f64::INFINITY,
    -1.0,
    -0.0,
    5e-324,
    1e-300,
    1e-160,
    1e300,
    1.000001,
    0.9999999,
];

/// A struct of the C API with every field 0, which means its default.
pub fn zeroed<T>() -> T {
    unsafe { std::mem::zeroed() }
}

/// An option struct of the C API with these fields set.
macro_rules! options {
    ($kind:ident { $($field:ident: $value:expr),* $(,)? }) => {{
        let mut options: $kind = super::session::zeroed();
        options.struct_size = size_of::<$kind>() as u32;
        $(options.$field = $value;)*
        options
    }};
}
pub(super) use options;

#[track_caller]
pub fn assert_same_log(a: f64, b: f64) {
    let close = (a - b).abs() <= 1e-8 * a.abs().max(1.0);
    assert!(a == b || (close && a.is_finite()), "{a} and {b} differ");
}

#[track_caller]
pub fn assert_no_greater(low: f64, high: f64) {
    assert!(
        low <= high || low - high <= 1e-8 * low.abs().max(1.0),
        "{low} is above {high}"
    );
}

pub struct Session<'d> {
    data: &'d [u8],
    buffers: Vec<(*mut u8, Layout)>,
    pub models: Vec<Model>,
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        for &(start, layout) in &self.buffers {
            unsafe { alloc::dealloc(start, layout) };
        }
    }
}

impl<'d> Session<'d> {
    pub fn new(data: &'d [u8]) -> Self {
        Session {
            data,
            buffers: Vec::new(),
            models: Vec::new(),
        }
    }

    pub fn is_over(&self) -> bool {
        self.data.is_empty() || self.models.is_empty()
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.data
            .split_off_first()
            .map_or(0, |&byte| usize::from(byte) % limit)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// One of `usual`, or now and then a wild number.
    pub fn real(&mut self, usual: &[f64]) -> f64 {
        let choice = self.below(256);
        *WILD
            .get(255 - choice)
            .unwrap_or(&usual[choice % usual.len()])
    }

    pub fn model(&mut self) -> Model {
        let back = self.below(self.models.len());
        self.models[self.models.len() - 1 - back]
    }

    /// Mostly symbols of `model`. A short pattern repeats, so that little input gives a long text.
    pub fn text(&mut self, model: Model, longest: usize) -> Vec<u8> {
        let (mut codes, mut count) = ([0u8; 255], 0);
        let status = unsafe {
            kmps_model_alphabet(
                model,
                codes.as_mut_ptr().cast(),
                255,
                &mut count,
                null_mut(),
            )
        };
        assert_eq!(status, KMPS_OK);
        let length = self.below(256) * (longest + 1) / 256;
        let letter = |_| match self.below(256) {
            250.. => b'N',
            choice => codes[choice % count],
        };
        let pattern: Vec<_> = (0..length.min(13)).map(letter).collect();
        pattern.into_iter().cycle().take(length).collect()
    }

    pub fn buffer(&mut self, size: usize) -> *mut c_void {
        let layout = Layout::from_size_align(size.max(1), KMPS_ALIGNMENT).unwrap();
        let start = unsafe { alloc::alloc(layout) };
        assert!(!start.is_null());
        unsafe { start.write_bytes([0xFF, 0xA5, 0x01][self.buffers.len() % 3], size) };
        self.buffers.push((start, layout));
        start.cast()
    }

    /// Makes a call in `size` bytes, and checks that its error agrees with its status.
    pub fn call(
        &mut self,
        size: usize,
        call: impl FnOnce(*mut c_void, usize, *mut kmps_error) -> kmps_status,
    ) -> kmps_status {
        let mut error: kmps_error = zeroed();
        let status = call(self.buffer(size), size, &mut error);
        if status != KMPS_OK {
            assert_eq!(error.status, status);
            assert!(!unsafe { CStr::from_ptr(error.cause) }.is_empty());
        }
        status
    }

    /// Asks the size, perhaps tries less, then calls with that size and `spare` more. True if the
    /// call succeeded. `fixed` work must not find the size too small.
    #[track_caller]
    pub fn sized(
        &mut self,
        (fixed, spare): (bool, usize),
        query: impl FnOnce(*mut usize, *mut kmps_error) -> kmps_status,
        mut call: impl FnMut(*mut c_void, usize, *mut kmps_error) -> kmps_status,
    ) -> bool {
        let mut size = 0;
        if query(&mut size, null_mut()) != KMPS_OK || size > MOST_BYTES {
            return false;
        }
        if let choice @ 192.. = self.below(256) {
            self.call(size * (choice - 192) / 64, &mut call);
        }
        let status = self.call(size + spare, call);
        assert!(
            !fixed || status != KMPS_ERROR_BUFFER_TOO_SMALL,
            "the size asked for is too small"
        );
        status == KMPS_OK
    }

    /// Room for a search: none beyond the least, a little, or plenty.
    pub fn spare(&mut self) -> (bool, usize) {
        (false, self.pick(&[1 << 16, 0, 200, 3000]))
    }
}

/// For [`Session::sized`]: work whose size query always suffices.
pub const FIXED: (bool, usize) = (true, 0);
