//! The arguments that stand for reads.

use core::ffi::c_char;

use kmps_core::find::Reads;

use crate::boundary::{Checked, bytes, slice};

/// `ends` may be NULL for one read, and `qualities` for none.
pub(super) unsafe fn reads<'t>(
    text: *const c_char,
    qualities: *const u8,
    length: usize,
    ends: *const usize,
    count: usize,
) -> Checked<Reads<'t>> {
    // SAFETY: the caller's contract.
    unsafe {
        let codes = bytes(text, length)?;
        let reads = if ends.is_null() && count == 1 {
            Reads::one(codes)
        } else {
            Reads::many(codes, slice(ends, count)?)
        };
        Ok(if qualities.is_null() {
            reads
        } else {
            reads.with_qualities(bytes(qualities, length)?)
        })
    }
}

pub(super) unsafe fn read<'t>(
    text: *const c_char,
    qualities: *const u8,
    length: usize,
) -> Checked<Reads<'t>> {
    // SAFETY: the caller's contract.
    unsafe { reads(text, qualities, length, core::ptr::null(), 1) }
}
