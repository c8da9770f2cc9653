//! Refusing a call that would write over its own arguments.

use kmps_core::Status;

use super::handle::{Handle, Head, Parent, head};
use super::{Checked, Fault};

const OVERLAP: Fault = Fault(&(Status::InvalidArgument, c"two buffers overlap"));

/// The memory of one argument.
#[derive(Clone, Copy)]
pub(crate) struct Region {
    start: *const u8,
    /// In bytes, or [`HELD`].
    length: usize,
}

/// In place of a length: `start` is a good handle, and stands for all the memory that it needs.
const HELD: usize = usize::MAX;

/// An array or a buffer, as C passed it. NULL, or a count of 0, overlaps nothing.
#[inline(always)]
pub(crate) fn region<T>(pointer: *const T, count: usize) -> Region {
    Region {
        start: pointer.cast(),
        length: count.saturating_mul(size_of::<T>()).min(HELD - 1),
    }
}

/// A handle's buffer, and those of the handles and the image that it still needs. It can be among
/// the regions read only.
#[inline(always)]
pub(crate) unsafe fn held<T: Handle>(pointer: *const T) -> Checked<Region> {
    Ok(Region {
        // SAFETY: the caller's contract.
        start: unsafe { head(pointer) }?.cast(),
        length: HELD,
    })
}

/// The buffer of a handle that the call changes, for the regions written.
pub(crate) unsafe fn own<T: Handle>(pointer: *const T) -> Checked<Region> {
    // SAFETY: the caller's contract; `head` has checked the handle.
    Ok(unsafe { Head::buffer(head(pointer)?) })
}

impl Region {
    /// [`disjoint`] for two arrays, in a call that must be quick.
    #[inline(always)]
    pub(crate) fn apart_from(self, other: Region) -> Checked<()> {
        if self.meets(other) {
            Err(OVERLAP)
        } else {
            Ok(())
        }
    }

    #[inline]
    fn meets(self, other: Region) -> bool {
        let starts_in = |one: Region, two: Region| {
            one.length != 0 && one.start.addr().wrapping_sub(two.start.addr()) < two.length
        };
        !self.start.is_null()
            && !other.start.is_null()
            && (starts_in(self, other) || starts_in(other, self))
    }

    /// Fails if this meets `parent`, or anything that it needs in turn.
    pub(crate) unsafe fn spares(self, mut parent: Parent) -> Checked<()> {
        // SAFETY: the caller's contract: `parent` is current.
        while let Some((buffer, next)) = unsafe { parent.step() } {
            self.apart_from(buffer)?;
            parent = next;
        }
        Ok(())
    }
}

/// Fails if a region that the call writes overlaps another, or one that it reads. Regions that are
/// only read may overlap. Call it before making any of them a slice.
#[inline(never)]
pub(crate) fn disjoint(mut written: &[Region], read: &[Region]) -> Checked<()> {
    while let Some(&one) = written.split_off_first() {
        for others in [written, read] {
            for &other in others {
                if other.length == HELD {
                    // SAFETY: only `held` makes such a region, from a handle that it checked.
                    unsafe { one.spares(Parent::handle(other.start.cast())) }?;
                } else {
                    one.apart_from(other)?;
                }
            }
        }
    }
    Ok(())
}
