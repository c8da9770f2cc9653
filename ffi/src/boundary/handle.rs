//! Handles: opaque objects at the start of the caller's buffers.
//!
//! Each starts with a seal, which shows its type and address, and a link to its parent: the handle
//! or image that it goes on reading. The link holds the parent's stamp, a fingerprint of how that
//! was made, so a parent that was since made anew, and differently, is noticed. A count of rebuilds
//! would do that too, but only by reading a fresh buffer, which memory checkers report.

use core::ffi::c_void;
use core::mem::offset_of;

use kmps_core::{Buffer, Error, Fingerprint, Result, Status};

use super::overlap::{Region, region};
use super::{Checked, Fault, buffer, check};
use crate::status::KMPS_ALIGNMENT;

const WRONG_HANDLE: Fault = Fault(&(Status::WrongHandle, c"not a handle of this type, or moved"));
const STALE: Fault = Fault(&(Status::WrongHandle, c"a handle's source was made anew"));
pub(super) const IN_USE: Fault = Fault(&(Status::InUse, c"a stream was used in its callback"));

/// Flipped in the seal of a handle whose call is under way.
pub(super) const BUSY: u32 = 1;
/// Flipped in the seal of a marked handle. No two tags differ in these bits alone.
const MARK: u32 = 2;

/// An opaque object that lives at the start of the caller's buffer.
pub(crate) trait Handle: Sized {
    /// Four letters, different for each type.
    const TAG: [u8; 4];
    /// Bytes set aside for it and its [`Head`]: a multiple of 8, the same on every target. Programs
    /// compile sizes in, so leave room to grow.
    const ROOM: usize;

    /// For a type that is a parent: what tells this one from another in the same buffer, beyond
    /// what its [`Origin`] does.
    fn fingerprint(&self) -> Fingerprint {
        Fingerprint::default()
    }

    /// Whether it goes on reading the handle that it was made from.
    fn needs_parent(&self) -> bool {
        true
    }
}

/// A handle's [`Head`], an image (with the lowest bit set), or NULL for none.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Parent(pub(super) *const u32);

/// The places of two words in an image's header, which is permanent.
pub(super) const IMAGE_CHECKSUM: usize = 3;
const IMAGE_SIZE: usize = 4;

impl Parent {
    const NONE: Parent = Parent(core::ptr::null());

    pub(super) fn handle(head: *const Head) -> Self {
        Parent(head.cast())
    }

    /// The handle that this is, which the caller knows to be a `T`.
    pub(crate) unsafe fn value<T: Handle>(self) -> &'static T {
        // SAFETY: the caller's contract.
        unsafe { &(*self.0.cast::<Slot<T>>()).value }
    }

    pub(super) fn image(self) -> Option<*const u32> {
        (self.0.addr() & 1 != 0).then(|| self.0.wrapping_byte_sub(1))
    }

    /// Its stamp as it is now. The memory must still be there, whatever it holds.
    unsafe fn stamp(self) -> u32 {
        // SAFETY: the caller's contract.
        unsafe {
            match self.image() {
                Some(image) => image.add(IMAGE_CHECKSUM).read(),
                None => Head::sealed_stamp(self.0.cast()),
            }
        }
    }

    /// Its memory, and its own parent. It must be current.
    pub(super) unsafe fn step(self) -> Option<(Region, Parent)> {
        let head = self.0.cast::<Head>();
        // SAFETY: the caller's contract. An image that opened is aligned and little-endian, and its
        // size fits a `usize`.
        unsafe {
            Some(match self.image() {
                Some(image) => {
                    let size = image.add(IMAGE_SIZE).cast::<usize>().read();
                    (region(image.cast::<u8>(), size), Parent::NONE)
                }
                None if head.is_null() => return None,
                None => (Head::buffer(head), (*head).link.parent),
            })
        }
    }
}

/// What every handle starts with. A stream has room for no more.
#[repr(C)]
pub(crate) struct Link {
    /// The tag mixed with the address, so that a copied buffer is refused too.
    pub(super) seal: u32,
    parent_stamp: u32,
    pub(crate) parent: Parent,
}

fn seal(link: *const Link, tag: [u8; 4]) -> u32 {
    u32::from_le_bytes(tag) ^ link.addr() as u32
}

impl Link {
    /// The link of a handle that will live at `place`.
    pub(crate) fn new(place: *const Link, tag: [u8; 4], origin: &Origin) -> Self {
        Link {
            seal: seal(place, tag),
            parent_stamp: origin.parent_stamp,
            parent: origin.parent,
        }
    }

    /// The link with one bit set, for a handle that has no other room for it.
    #[must_use]
    pub(crate) fn marked_if(mut self, mark: bool) -> Self {
        self.seal ^= if mark { MARK } else { 0 };
        self
    }

    pub(crate) fn is_marked(&self, tag: [u8; 4]) -> bool {
        (self.seal ^ seal(self, tag)) & MARK != 0
    }

    /// Fails unless `link` starts a handle with this tag that is free, and whose parents are as
    /// they were.
    #[cfg_attr(target_os = "none", inline(never))]
    pub(crate) unsafe fn check(link: *const Link, tag: [u8; 4]) -> Checked<()> {
        check(link.cast::<u32>(), 1)?;
        // SAFETY: checked above; every handle starts with its seal.
        match (unsafe { link.cast::<u32>().read() } ^ seal(link, tag)) & !MARK {
            // SAFETY: the seal shows that a `Link` was written here.
            0 if link.is_aligned() => unsafe { Self::check_parents(link) },
            BUSY => Err(IN_USE),
            _ => Err(WRONG_HANDLE),
        }
    }

    #[inline]
    pub(super) unsafe fn check_parents(mut link: *const Link) -> Checked<()> {
        // SAFETY: the header's contract keeps a parent's buffer in place. One whose stamp is
        // unchanged still starts with a `Link`.
        unsafe {
            loop {
                let parent = (*link).parent;
                if parent.0.is_null() {
                    return Ok(());
                }
                if parent.stamp() != (*link).parent_stamp {
                    return Err(STALE);
                }
                if parent.image().is_some() {
                    return Ok(());
                }
                link = parent.0.cast();
            }
        }
    }
}

/// What a [`Handle`] starts with.
#[repr(C)]
pub(crate) struct Head {
    pub(super) link: Link,
    pub(super) stamp: u32,
    /// The buffer's length in units of `KMPS_ALIGNMENT`, up to 32 GB.
    units: u32,
}

impl Head {
    /// The stamp and the seal together, so that a change to either shows.
    #[inline(always)]
    unsafe fn sealed_stamp(head: *const Head) -> u32 {
        // SAFETY: the caller's contract.
        unsafe { (*head).link.seal ^ (*head).stamp }
    }

    pub(super) unsafe fn buffer(head: *const Head) -> Region {
        // SAFETY: the caller's contract.
        let units = unsafe { (*head).units };
        region(head.cast::<u8>(), units as usize * KMPS_ALIGNMENT)
    }
}

#[repr(C)]
struct Slot<T> {
    head: Head,
    value: T,
}

/// What a handle is made from.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) parent: Parent,
    parent_stamp: u32,
    inputs: Fingerprint,
}

impl Origin {
    /// For a handle that needs nothing but its own buffer.
    pub(crate) const NONE: Origin = Origin {
        parent: Parent::NONE,
        parent_stamp: 0,
        inputs: Fingerprint(0),
    };

    /// For a handle that goes on reading `parent`.
    #[inline(always)]
    pub(crate) unsafe fn parent<P: Handle>(parent: *const P) -> Checked<Self> {
        // SAFETY: the caller's contract; `head` has checked the handle.
        let parent_stamp = unsafe { Head::sealed_stamp(head(parent)?) };
        Ok(Origin {
            parent: Parent::handle(parent.cast()),
            parent_stamp,
            inputs: Fingerprint(parent_stamp),
        })
    }

    /// For a handle that goes on reading `image`, which has been opened.
    #[inline(always)]
    pub(crate) unsafe fn image(image: *const c_void) -> Self {
        // SAFETY: an image that opened has a whole header.
        let parent_stamp = unsafe { image.cast::<u32>().add(IMAGE_CHECKSUM).read() };
        Origin {
            parent: Parent(image.wrapping_byte_add(1).cast()),
            parent_stamp,
            inputs: Fingerprint(parent_stamp ^ image.addr() as u32),
        }
    }

    /// Adds an input that decides the contents, for a handle that is a parent in its turn.
    #[must_use]
    pub(crate) fn with(mut self, input: impl FnOnce(Fingerprint) -> Fingerprint) -> Self {
        self.inputs = input(self.inputs);
        self
    }
}

/// The image that a handle was loaded from, if it was.
pub(crate) unsafe fn image_of<T: Handle>(pointer: *const T) -> Checked<Option<&'static [u8]>> {
    // SAFETY: the caller's contract; `head` has checked the handle and its image.
    unsafe {
        Ok((*head(pointer)?).link.parent.image().map(|image| {
            let size = image.add(IMAGE_SIZE).cast::<usize>().read();
            core::slice::from_raw_parts(image.cast(), size)
        }))
    }
}

/// What tells this handle from another, for the [`Origin`] of one that copies from it.
pub(crate) unsafe fn stamp<T: Handle>(pointer: *const T) -> Checked<u32> {
    // SAFETY: the caller's contract; `head` has checked the handle.
    Ok(unsafe { (*head(pointer)?).stamp })
}

/// The buffer size for a handle whose contents take `inner` bytes.
pub(crate) fn handle_size<T: Handle>(inner: usize) -> usize {
    inner.saturating_add(T::ROOM)
}

/// `error`, for a working memory that has `room` bytes in front of it.
pub(crate) fn with_room(error: Error, room: usize) -> Error {
    match (error.short_buffer(), error.needed()) {
        (Some(Buffer::Memory), Some(needed)) => Error::too_small(needed.saturating_add(room)),
        _ => error,
    }
}

/// Makes a handle that needs nothing but `memory`. `build` gets the rest of the buffer, and must
/// fail if that is too small. Whatever handle the buffer held before is gone, unless the buffer
/// cannot hold one.
#[inline(always)]
pub(crate) unsafe fn place<T: Handle>(
    memory: *mut c_void,
    size: usize,
    build: impl FnOnce(&'static mut [u8]) -> Result<T>,
) -> Result<*mut T> {
    // SAFETY: the caller's contract.
    unsafe { place_from(Origin::NONE, memory, size, build) }
}

/// As [`place`], for a handle with an origin. `memory` must spare its parent.
pub(crate) unsafe fn place_from<T: Handle>(
    mut origin: Origin,
    memory: *mut c_void,
    size: usize,
    build: impl FnOnce(&'static mut [u8]) -> Result<T>,
) -> Result<*mut T> {
    const { assert!(size_of::<Slot<T>>() <= T::ROOM && T::ROOM.is_multiple_of(KMPS_ALIGNMENT)) };
    const { assert!(align_of::<Slot<T>>() <= KMPS_ALIGNMENT) };
    // SAFETY: the caller's contract, which includes keeping the buffer while the handle is used.
    let (room, rest) = unsafe { vacate(origin.parent, memory, size, T::ROOM) }?;
    let value = build(rest).map_err(|error| with_room(error, T::ROOM))?;
    if room.is_empty() {
        return Err(Error::too_small(T::ROOM));
    }
    if !value.needs_parent() {
        origin.parent = Parent::NONE;
    }
    // SAFETY: `room` is aligned and large enough, by the assertions above.
    Ok(unsafe { settle(memory, size, &origin, value.fingerprint().0, value) })
}

/// Makes a handle for a `value` that lies in the image of `origin`. It takes only `T::ROOM` bytes
/// of `memory`, and the image's checksum serves as its fingerprint.
#[inline(always)]
pub(crate) unsafe fn place_loaded<T: Handle>(
    origin: Origin,
    memory: *mut c_void,
    size: usize,
    value: impl FnOnce() -> T,
) -> Result<*mut T> {
    const { assert!(size_of::<Slot<T>>() <= T::ROOM && align_of::<Slot<T>>() <= KMPS_ALIGNMENT) };
    // SAFETY: the caller's contract. `room` is aligned and large enough, by the assertion.
    unsafe {
        let (room, _) = vacate(origin.parent, memory, size.min(T::ROOM), T::ROOM)?;
        if room.is_empty() {
            return Err(Error::too_small(T::ROOM));
        }
        Ok(settle(memory, T::ROOM, &origin, 0, value()))
    }
}

/// Ends the handle that `memory` held, and splits it after `room` bytes; both parts are empty if it
/// is shorter than that.
#[cfg_attr(target_os = "none", inline(never))]
pub(crate) unsafe fn vacate(
    parent: Parent,
    memory: *mut c_void,
    size: usize,
    room: usize,
) -> Checked<(&'static mut [u8], &'static mut [u8])> {
    // SAFETY: the caller's contract.
    let memory = unsafe {
        region(memory, size).spares(parent)?;
        buffer(memory, size)?
    };
    let (room, rest) = memory.split_at_mut_checked(room).unwrap_or_default();
    if let Some(old) = room.first_chunk_mut::<{ size_of::<Head>() }>() {
        old[..4].fill(0);
        old[offset_of!(Head, stamp)..][..4].fill(0);
    }
    Ok((room, rest))
}

/// Writes a handle into a buffer of `size` bytes that has room for it.
#[inline(always)]
unsafe fn settle<T: Handle>(
    memory: *mut c_void,
    size: usize,
    origin: &Origin,
    fingerprint: u32,
    value: T,
) -> *mut T {
    let units = u32::try_from(size / KMPS_ALIGNMENT).unwrap_or(u32::MAX);
    let head = Head {
        link: Link::new(memory.cast(), T::TAG, origin),
        // The size can decide the layout, and the engine.
        stamp: (origin.inputs.0 ^ fingerprint).wrapping_add(units.rotate_left(16)),
        units,
    };
    // SAFETY: the caller's contract.
    unsafe { memory.cast::<Slot<T>>().write(Slot { head, value }) };
    memory.cast()
}

#[inline(always)]
pub(super) unsafe fn head<T: Handle>(pointer: *const T) -> Checked<*const Head> {
    // SAFETY: the caller's contract.
    unsafe { Link::check(pointer.cast(), T::TAG) }.map(|()| pointer.cast())
}

/// The object behind a shared handle.
pub(crate) unsafe fn handle<T: Handle>(pointer: *const T) -> Checked<&'static T> {
    // SAFETY: the seal shows that `settle` wrote a `Slot<T>` here.
    unsafe { Ok(&(*head(pointer)?.cast::<Slot<T>>()).value) }
}

/// The object behind a handle that belongs to this call.
pub(crate) unsafe fn handle_mut<T: Handle>(pointer: *mut T) -> Checked<&'static mut T> {
    // SAFETY: as for `handle`, and the caller's contract makes the access exclusive.
    unsafe { Ok(&mut (*head(pointer)?.cast::<Slot<T>>().cast_mut()).value) }
}
