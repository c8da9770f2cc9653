//! Every raw pointer from C is turned into a reference here, and nowhere else.
//!
//! Each `unsafe fn` has the contract of the header: a pointer that is not NULL points to as much
//! memory as its length says, for as long as the result is used. NULL, alignment, impossible
//! lengths and handles are checked. A call that writes to a buffer first calls [`disjoint`].

mod claim;
mod handle;
mod in_use;
mod options;
mod overlap;

use core::ffi::{CStr, c_void};
use core::mem::MaybeUninit;

use kmps_core::{Error, Result, Status};

use crate::status::{KMPS_ALIGNMENT, KMPS_OK, kmps_error, kmps_status};

pub(crate) use claim::*;
pub(crate) use handle::*;
pub(crate) use in_use::*;
pub(crate) use options::*;
pub(crate) use overlap::*;

const NULL: Fault = Fault(&(Status::NullPointer, c"a pointer that is needed is NULL"));
const MISALIGNED: Fault = Fault(&(Status::Misaligned, c"a pointer or buffer is misaligned"));
const TOO_LONG: Fault = Fault(&(
    Status::InvalidArgument,
    c"a length is larger than any object",
));

/// An error that fits a register, which `?` widens. Copying whole errors from check to check would
/// double a call's code on a microcontroller.
pub(crate) struct Fault(pub(crate) &'static (Status, &'static CStr));

impl From<Fault> for Error {
    #[inline(never)]
    fn from(Fault(&(status, cause)): Fault) -> Self {
        Error::new(status, cause)
    }
}

pub(crate) type Checked<T> = core::result::Result<T, Fault>;

/// Runs the body of a C function, and reports how it ended.
#[inline]
pub(crate) unsafe fn call(
    error: *mut kmps_error,
    body: impl FnOnce() -> Result<()>,
) -> kmps_status {
    match body() {
        Ok(()) => KMPS_OK,
        // SAFETY: the caller's contract.
        Err(failure) => unsafe { report(error, &failure) },
    }
}

/// Fills `error`, unless that is NULL, and gives the status.
#[cold]
#[inline(never)]
pub(crate) unsafe fn report(error: *mut kmps_error, failure: &Error) -> kmps_status {
    // SAFETY: the caller's contract.
    if let Ok(error) = unsafe { output(error) } {
        error.write(kmps_error::from(failure));
    }
    failure.status() as kmps_status
}

fn check<T>(pointer: *const T, count: usize) -> Checked<()> {
    if pointer.is_null() {
        Err(NULL)
    } else if !pointer.is_aligned() {
        Err(MISALIGNED)
    } else if count > isize::MAX as usize / size_of::<T>().max(1) {
        Err(TOO_LONG)
    } else {
        Ok(())
    }
}

/// An array to read. NULL with length 0 is empty.
pub(crate) unsafe fn slice<'a, T>(pointer: *const T, count: usize) -> Checked<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(pointer, count)?;
    // SAFETY: checked above, and the caller's contract.
    Ok(unsafe { core::slice::from_raw_parts(pointer, count) })
}

/// An array to fill. NULL with length 0 is empty.
pub(crate) unsafe fn slice_mut<'a, T>(pointer: *mut T, count: usize) -> Checked<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(pointer, count)?;
    // SAFETY: checked above, and the caller's contract.
    Ok(unsafe { core::slice::from_raw_parts_mut(pointer, count) })
}

/// A string to read, given as `const char *` or `const void *`.
pub(crate) unsafe fn bytes<'a, T>(pointer: *const T, length: usize) -> Checked<&'a [u8]> {
    // SAFETY: the caller's contract.
    unsafe { slice(pointer.cast(), length) }
}

/// Working memory. NULL with size 0 is an empty buffer, so the call reports the size needed.
pub(crate) unsafe fn buffer<'a>(pointer: *mut c_void, size: usize) -> Checked<&'a mut [u8]> {
    if !pointer.addr().is_multiple_of(KMPS_ALIGNMENT) {
        return Err(MISALIGNED);
    }
    // SAFETY: the caller's contract.
    unsafe { slice_mut(pointer.cast(), size) }
}

/// Where one result goes. Take it before doing any work, and `write` it last.
pub(crate) unsafe fn output<'a, T>(pointer: *mut T) -> Checked<&'a mut MaybeUninit<T>> {
    check(pointer, 1)?;
    // SAFETY: checked above, and the caller's contract.
    Ok(unsafe { &mut *pointer.cast() })
}

/// Fills `target` from `items`, and gives their number. If they do not all fit, the error holds
/// that number.
pub(crate) fn copy_out<T>(items: impl Iterator<Item = T>, target: &mut [T]) -> Result<usize> {
    let mut count = 0;
    for item in items {
        if let Some(place) = target.get_mut(count) {
            *place = item;
        }
        count += 1;
    }
    if count > target.len() {
        return Err(Error::short_output(count));
    }
    Ok(count)
}

/// Fails if `flags` has a bit outside `known`.
pub(crate) fn check_flags(flags: u32, known: u32) -> Result<()> {
    if flags & !known != 0 {
        return Err(Error::argument(c"a flag is unknown to this version"));
    }
    Ok(())
}
