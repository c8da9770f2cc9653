//! Noticing that a callback has used the scratch of the call that it serves.

use core::ffi::c_void;

use super::{Checked, buffer};
use crate::status::KMPS_ALIGNMENT;

/// A mark at the start of a scratch buffer, which is where any other call would start to write.
#[derive(Clone, Copy)]
pub(crate) struct Claim {
    /// NULL if the buffer is too short for a mark, and so for any work.
    place: *mut usize,
    mark: usize,
}

impl Claim {
    /// The bytes that the mark takes.
    pub(crate) const ROOM: usize = KMPS_ALIGNMENT;

    /// Marks `scratch` as being used for `owner`, and gives the rest of it.
    pub(crate) unsafe fn new<T>(
        scratch: *mut c_void,
        size: usize,
        owner: *const T,
    ) -> Checked<(Claim, &'static mut [u8])> {
        // SAFETY: the caller's contract.
        let all = unsafe { buffer(scratch, size) }?;
        let (room, rest) = all.split_at_mut_checked(Self::ROOM).unwrap_or_default();
        let mut claim = Claim {
            place: core::ptr::null_mut(),
            // No pointer that another call stores has this value.
            mark: !owner.addr(),
        };
        if !room.is_empty() {
            claim.place = room.as_mut_ptr().cast();
            // SAFETY: `buffer` has checked the alignment, and a `usize` fits the room.
            unsafe { claim.place.write(claim.mark) };
        }
        Ok((claim, rest))
    }

    /// Whether the mark is still there.
    pub(crate) unsafe fn holds(self) -> bool {
        // SAFETY: the caller's contract keeps the buffer in place until the call returns.
        !self.place.is_null() && unsafe { self.place.read_volatile() } == self.mark
    }
}
