//! Every raw pointer from C is turned into a reference here, and nowhere else.
//!
//! Each `unsafe fn` has the contract of the header: a pointer that is not NULL points to as much
//! memory as its length says, for as long as the result is used, and what is written overlaps
//! nothing. NULL, alignment, impossible lengths and handle types are checked.

use core::ffi::c_void;
use core::mem::MaybeUninit;

use kmps_core::{Error, Result, Status};

use crate::status::{KMPS_ALIGNMENT, KMPS_OK, kmps_error, kmps_status};

const NULL: Error = Error::new(Status::NullPointer, c"a pointer that is needed is NULL");
const MISALIGNED: Error = Error::new(Status::Misaligned, c"a pointer or buffer is misaligned");
const TOO_LONG: Error = Error::argument(c"a length is larger than any object");
const WRONG_HANDLE: Error = Error::new(
    Status::WrongHandle,
    c"a handle is of another type, was moved, or was never made",
);

/// An error that fits a register, which `?` widens. Copying whole errors from check to check would
/// double a call's code on a microcontroller.
pub(crate) struct Fault(&'static Error);

impl From<Fault> for Error {
    #[inline(never)]
    fn from(fault: Fault) -> Self {
        *fault.0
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

#[cold]
unsafe fn report(error: *mut kmps_error, failure: &Error) -> kmps_status {
    // SAFETY: the caller's contract.
    if let Ok(error) = unsafe { output(error) } {
        error.write(kmps_error::from(failure));
    }
    failure.status() as kmps_status
}

fn check<T>(pointer: *const T, count: usize) -> Checked<()> {
    if pointer.is_null() {
        Err(Fault(&NULL))
    } else if !pointer.is_aligned() {
        Err(Fault(&MISALIGNED))
    } else if count > isize::MAX as usize / size_of::<T>().max(1) {
        Err(Fault(&TOO_LONG))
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
        return Err(Fault(&MISALIGNED));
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
        return Err(Error::too_small(count));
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

/// A struct of options.
///
/// # Safety
/// It is `repr(C)`, starts with `struct_size: u32`, and is made of integers, floats and raw
/// pointers, so that any bits are valid. It should have no padding at its end, where a later
/// version would put a field that older programs never set.
pub(crate) unsafe trait Options: Copy {}

/// A copy of the caller's options. Fields that the caller's version lacks, or all of them for
/// NULL, are zero. Fields that this version lacks must be zero.
pub(crate) unsafe fn options<T: Options>(pointer: *const T) -> Result<T> {
    const LARGEST: usize = 1024;
    let mut copy = MaybeUninit::<T>::zeroed();
    if !pointer.is_null() {
        check(pointer, 1)?;
        // SAFETY: checked above; every version of the struct starts with its size.
        let size = unsafe { pointer.cast::<u32>().read() } as usize;
        if !(4..=LARGEST).contains(&size) || !size.is_multiple_of(4) {
            return Err(Error::argument(
                c"struct_size must be the sizeof the struct",
            ));
        }
        // SAFETY: the struct is as long as it says.
        let given = unsafe { bytes(pointer, size) }?;
        if given.iter().skip(size_of::<T>()).any(|&byte| byte != 0) {
            return Err(Error::new(
                Status::Unsupported,
                c"an option is unknown to this version",
            ));
        }
        let known = size.min(size_of::<T>());
        // SAFETY: both sides hold `known` bytes, and `copy` is a local.
        unsafe {
            copy.as_mut_ptr()
                .cast::<u8>()
                .copy_from(given.as_ptr(), known)
        };
    }
    // SAFETY: any bits are valid for `Options`.
    Ok(unsafe { copy.assume_init() })
}

/// An opaque object that lives at the start of the caller's buffer.
pub(crate) trait Handle: Sized {
    /// Four letters, different for each type.
    const TAG: [u8; 4];
    /// Bytes set aside for it: a multiple of 8, the same on every target. Programs compile sizes
    /// in, so leave room to grow.
    const ROOM: usize;
}

#[repr(C)]
struct Slot<T> {
    /// The tag mixed with the slot's address, so that a copied buffer is refused too.
    seal: u32,
    value: T,
}

fn seal<T: Handle>(slot: *const Slot<T>) -> u32 {
    u32::from_le_bytes(T::TAG) ^ slot.addr() as u32
}

/// The buffer size for a handle whose contents take `inner` bytes.
pub(crate) fn handle_size<T: Handle>(inner: usize) -> usize {
    inner.saturating_add(T::ROOM)
}

/// Makes a handle in `memory`. `build` gets the rest of the buffer, and must fail if that is too
/// small. Whatever handle the buffer held before is gone, unless the buffer cannot hold one.
pub(crate) unsafe fn place<T: Handle>(
    memory: *mut c_void,
    size: usize,
    build: impl FnOnce(&'static mut [u8]) -> Result<T>,
) -> Result<*mut T> {
    const { assert!(size_of::<Slot<T>>() <= T::ROOM && T::ROOM.is_multiple_of(KMPS_ALIGNMENT)) };
    const { assert!(align_of::<Slot<T>>() <= KMPS_ALIGNMENT) };
    // SAFETY: the caller's contract, which includes keeping the buffer while the handle is used.
    let memory = unsafe { buffer(memory, size) }?;
    let (room, rest) = memory.split_at_mut_checked(T::ROOM).unwrap_or_default();
    if let Some(old_seal) = room.first_chunk_mut::<4>() {
        *old_seal = [0; 4];
    }
    let value = build(rest).map_err(|error| match error.needed() {
        Some(needed) => Error::too_small(handle_size::<T>(needed)),
        None => error,
    })?;
    if room.is_empty() {
        return Err(Error::too_small(T::ROOM));
    }
    let slot = room.as_mut_ptr().cast::<Slot<T>>();
    let seal = seal(slot);
    // SAFETY: `room` is aligned and large enough, by the assertions above.
    unsafe { slot.write(Slot { seal, value }) };
    Ok(slot.cast())
}

unsafe fn slot<T: Handle>(pointer: *const T) -> Checked<*mut Slot<T>> {
    check(pointer.cast::<u32>(), 1)?;
    let slot = pointer.cast::<Slot<T>>();
    // SAFETY: checked above; every handle starts with its seal.
    if unsafe { pointer.cast::<u32>().read() } != seal(slot) || !slot.is_aligned() {
        return Err(Fault(&WRONG_HANDLE));
    }
    Ok(slot.cast_mut())
}

/// The object behind a shared handle.
pub(crate) unsafe fn handle<T: Handle>(pointer: *const T) -> Checked<&'static T> {
    // SAFETY: the seal shows that `place` wrote a `Slot<T>` here.
    unsafe { Ok(&(*slot(pointer)?).value) }
}

/// The object behind a handle that belongs to this call.
pub(crate) unsafe fn handle_mut<T: Handle>(pointer: *mut T) -> Checked<&'static mut T> {
    // SAFETY: as for `handle`, and the caller's contract makes the access exclusive.
    unsafe { Ok(&mut (*slot(pointer)?).value) }
}
