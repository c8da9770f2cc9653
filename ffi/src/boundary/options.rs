//! Structs of options, which grow from release to release.

use core::mem::MaybeUninit;

use kmps_core::{Error, Result, Status};

use super::{bytes, check};

/// A struct of options.
///
/// # Safety
/// It is `repr(C)`, starts with `struct_size: u32`, and is made of integers, floats and raw
/// pointers, so that any bits are valid. It should have no padding at its end, where a later
/// version would put a field that older programs never set.
pub(crate) unsafe trait Options: Copy {
    /// Its smaller sizes in earlier releases: the `offset_of!` the first field that each lacked.
    /// Any other short size is a slip, such as the size of a pointer, and would drop options.
    const EARLIER_SIZES: &[usize] = &[];
}

/// No struct will grow past this, so a larger size is rubbish.
const LARGEST: usize = 1024;

/// A copy of the caller's options. Fields that the caller's version lacks, or all of them for
/// NULL, are zero. Fields that this version lacks must be zero.
pub(crate) unsafe fn options<T: Options>(pointer: *const T) -> Result<T> {
    let mut copy = MaybeUninit::<T>::zeroed();
    if !pointer.is_null() {
        check(pointer, 1)?;
        // SAFETY: checked above; every version of the struct starts with its size.
        let size = unsafe { pointer.cast::<u32>().read() } as usize;
        let current_or_later = (size_of::<T>()..=LARGEST).contains(&size) && size.is_multiple_of(4);
        if !current_or_later && !T::EARLIER_SIZES.contains(&size) {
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
