//! Typed slices cut from the caller's byte buffer.
//!
//! [`Arena::take`] never fails: past the end of the buffer it returns empty slices and goes on
//! counting. One function therefore serves as both an operation's layout and, run by
//! [`Arena::measure`], its size query, so the two cannot disagree. Call [`Arena::check`] after the
//! last `take` and before touching any slice.

use bytemuck::Pod;

use super::error::{Error, Result};

/// Every slice starts on this boundary and takes a multiple of it, on every target.
pub(crate) const ALIGN: usize = 8;

/// The bytes in a line of the cache, on the processors that have vector code.
pub(crate) const CACHE_LINE: usize = 64;

/// What is left of a buffer.
pub(crate) struct Arena<'a> {
    free: &'a mut [u8],
    /// Bytes of the buffer asked for so far, with the alignment allowance. Saturates.
    asked: usize,
    short: bool,
}

impl<'a> Arena<'a> {
    /// Gives up `ALIGN` bytes whatever the address, so behaviour depends on the length alone.
    pub(crate) fn new(buffer: &'a mut [u8]) -> Self {
        let usable = buffer.len().saturating_sub(ALIGN) / ALIGN * ALIGN;
        let skip = buffer.as_ptr().addr().wrapping_neg() % ALIGN;
        Arena {
            short: buffer.len() < ALIGN,
            free: buffer.get_mut(skip..skip + usable).unwrap_or_default(),
            asked: ALIGN,
        }
    }

    /// The size of buffer that `layout` needs; `usize::MAX` when no buffer could hold it.
    pub(crate) fn measure<T>(layout: impl FnOnce(&mut Arena<'a>) -> T) -> usize {
        let mut arena = Arena::new(&mut []);
        layout(&mut arena);
        arena.asked
    }

    /// `count` zeroed items.
    pub(crate) fn take<T: Pod>(&mut self, count: usize) -> &'a mut [T] {
        let items = self.take_dirty(count);
        bytemuck::fill_zeroes(items);
        items
    }

    /// `count` items holding whatever the buffer held. Touches no memory, so large pools cost only
    /// the pages that are used.
    pub(crate) fn take_dirty<T: Pod>(&mut self, count: usize) -> &'a mut [T] {
        const { assert!(align_of::<T>() <= ALIGN && size_of::<T>() > 0) };
        let bytes = self.take_bytes(count.saturating_mul(size_of::<T>()));
        bytemuck::try_cast_slice_mut(bytes).unwrap_or_default()
    }

    // Apart, so that firmware has one copy for all types.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline)]
    fn take_bytes(&mut self, bytes: usize) -> &'a mut [u8] {
        let padded = bytes.checked_next_multiple_of(ALIGN).unwrap_or(usize::MAX);
        self.asked = self.asked.saturating_add(padded);
        let Some((head, tail)) = core::mem::take(&mut self.free).split_at_mut_checked(padded)
        else {
            self.short = true;
            return &mut [];
        };
        self.free = tail;
        head.get_mut(..bytes).unwrap_or_default()
    }

    /// [`Arena::take_dirty`], starting on a multiple of `boundary` bytes, so that no vector load
    /// straddles two cache lines. `boundary` is a power of two, and at least [`ALIGN`].
    pub(crate) fn take_aligned<T: Pod>(&mut self, count: usize, boundary: usize) -> &'a mut [T] {
        debug_assert!(boundary.is_power_of_two() && boundary >= ALIGN);
        let bytes = count.saturating_mul(size_of::<T>());
        let room = self.take_dirty::<u8>(bytes.saturating_add(boundary - ALIGN));
        let skip = room.as_ptr().addr().wrapping_neg() % boundary;
        let room = room.get_mut(skip..).and_then(|room| room.get_mut(..bytes));
        bytemuck::try_cast_slice_mut(room.unwrap_or_default()).unwrap_or_default()
    }

    /// Bytes still free. One `take` of that many succeeds.
    pub(crate) fn remaining(&self) -> usize {
        self.free.len()
    }

    /// Everything still free, as it is.
    pub(crate) fn take_rest<T: Pod>(&mut self) -> &'a mut [T] {
        self.take_dirty(self.remaining() / size_of::<T>())
    }

    /// An arena over the free part, whose slices are given back when it is dropped. Its errors
    /// count this arena's bytes too.
    pub(crate) fn scope(&mut self) -> Arena<'_> {
        Arena {
            free: self.free,
            asked: self.asked,
            short: self.short,
        }
    }

    /// Fails, with the buffer size needed, if any `take` so far did not fit.
    pub(crate) fn check(&self) -> Result<()> {
        if self.short {
            Err(Error::too_small(self.asked))
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout<'a>(arena: &mut Arena<'a>) -> (&'a mut [u8], &'a mut [f64]) {
        (arena.take(3), arena.take(2))
    }

    #[test]
    fn the_measured_size_suffices_at_any_address_and_one_byte_less_does_not() {
        let size = Arena::measure(layout);
        let mut buffer = [0xAA; 64];
        for offset in 0..ALIGN {
            let mut arena = Arena::new(&mut buffer[offset..offset + size]);
            assert_eq!(layout(&mut arena), (&mut [0; 3][..], &mut [0.0; 2][..]));
            assert!(arena.check().is_ok());

            let mut arena = Arena::new(&mut buffer[offset..offset + size - 1]);
            layout(&mut arena);
            assert_eq!(arena.check().unwrap_err().needed(), Some(size));
        }
    }

    #[test]
    fn huge_requests_saturate() {
        let size = Arena::measure(|arena| (arena.take::<f64>(usize::MAX / 2), arena.take::<u8>(1)));
        assert_eq!(size, usize::MAX);
    }
}
