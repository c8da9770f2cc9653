//! Closing a handle while its call runs callbacks, and noticing what they did meanwhile.

use super::Checked;
use super::handle::{BUSY, Head, IMAGE_CHECKSUM, IN_USE, Link};

/// A handle that is closed to other calls, while this one runs callbacks.
#[derive(Clone, Copy)]
pub(crate) struct InUse {
    link: *mut Link,
    busy_seal: u32,
}

impl InUse {
    /// Closes a handle that has been checked. [`InUse::end`] must follow, on every path.
    #[inline(always)]
    pub(crate) unsafe fn begin<T>(handle: *mut T) -> Self {
        let link = handle.cast::<Link>();
        // SAFETY: the caller's contract.
        let busy_seal = unsafe {
            (*link).seal ^= BUSY;
            (*link).seal
        };
        InUse { link, busy_seal }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    unsafe fn check(self) -> Checked<()> {
        // SAFETY: the caller's contract; with this seal, the link is the one that was checked.
        unsafe {
            if (*self.link).seal != self.busy_seal {
                return Err(IN_USE);
            }
            Link::check_parents(self.link)
        }
    }

    /// Whether neither the handle nor a parent was made anew. Ask after each callback, and stop if
    /// one was.
    #[inline(always)]
    pub(crate) unsafe fn is_intact(self) -> bool {
        // SAFETY: the caller's contract.
        unsafe { self.check() }.is_ok()
    }

    /// A test of one load, for a call that works on copies of the handle and of its parent's value.
    /// It shows that the memory those point into is as it was: the parent's image, if it has one,
    /// or else its buffer. The parent has no other parent.
    #[inline(always)]
    pub(crate) unsafe fn watch_contents(self) -> impl Fn() -> bool {
        // SAFETY: the caller's contract. The header's keeps the buffer or image in place.
        unsafe {
            let parent = (*self.link).parent.0.cast::<Head>();
            let word = match (*parent).link.parent.image() {
                Some(image) => image.add(IMAGE_CHECKSUM),
                None => &raw const (*parent).stamp,
            };
            let before = word.read();
            move || word.read() == before
        }
    }

    /// Opens the handle again. Fails if it is not intact. A handle that a callback made in its place
    /// is ended, because this call has since written to it.
    #[inline(always)]
    pub(crate) unsafe fn end(self) -> Checked<()> {
        // SAFETY: the caller's contract.
        unsafe {
            let intact = self.check();
            let seal = &mut (*self.link).seal;
            *seal = if *seal == self.busy_seal {
                *seal ^ BUSY
            } else {
                0
            };
            intact
        }
    }
}
