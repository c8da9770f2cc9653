//! Images: models and scan tables used in place, from flash or a mapped file.

use core::ffi::c_void;

use kmps_core::image::{self, Image, Writer};
use kmps_core::scan::{Driver, Pattern, Table};
use kmps_core::{Error, Result, Status};

use crate::boundary::{
    Handle, Origin, bytes, call, disjoint, handle, held, image_of, output, place_from,
    place_loaded, region, report, slice_mut,
};
use crate::model::kmps_model;
use crate::scan::{Contents, kmps_pattern, place_pattern};
use crate::status::{KMPS_OK, kmps_error, kmps_status};

/// The version of the image format that this release writes. It reads all earlier ones too.
pub const KMPS_IMAGE_VERSION: u32 = 1;

/// The memory for `kmps_model_load`, whatever the image.
pub const KMPS_MODEL_LOAD_SIZE: usize = 384;
/// The memory for `kmps_pattern_load`, whatever the image.
pub const KMPS_PATTERN_LOAD_SIZE: usize = 896;
/// The memory for `kmps_pattern_load_full`, and for `kmps_pattern_load` when the table is full.
pub const KMPS_PATTERN_LOAD_FULL_SIZE: usize = 128;

const _: () = assert!(
    KMPS_IMAGE_VERSION == image::FORMAT_VERSION
        && KMPS_MODEL_LOAD_SIZE == kmps_model::ROOM
        && KMPS_PATTERN_LOAD_FULL_SIZE == kmps_pattern::ROOM
);

const NO_TABLE: Error = Error::new(Status::Unsupported, c"no scan table; compile with -p");

/// `KMPS_IMAGE_VERSION` of the linked library.
#[unsafe(no_mangle)]
pub extern "C" fn kmps_image_version() -> u32 {
    image::FORMAT_VERSION
}

unsafe fn open(image: *const c_void, length: usize) -> Result<Image<'static>> {
    // SAFETY: the caller's contract, which includes keeping the image while it is used.
    Image::open(unsafe { bytes(image, length) }?)
}

// The next two have frames of their own, and pass references: copies of a table cost a
// microcontroller flash, and copies of a pattern its stack.

#[inline(never)]
unsafe fn place_table(
    table: &Table<'static>,
    origin: Origin,
    memory: *mut c_void,
    size: usize,
) -> Result<*const kmps_pattern> {
    // SAFETY: the caller's contract.
    Ok(unsafe {
        place_loaded(origin, memory, size, || {
            kmps_pattern(Contents::Full(*table))
        })
    }?)
}

#[inline(never)]
unsafe fn place_stored(
    stored: &Pattern<'static>,
    origin: Origin,
    memory: *mut c_void,
    size: usize,
) -> Result<*const kmps_pattern> {
    let size = size.min(KMPS_PATTERN_LOAD_SIZE);
    // SAFETY: the caller's contract.
    unsafe {
        match stored.table() {
            Some(table) => place_table(table, origin, memory, size),
            None => place_pattern(origin, memory, size, &Driver::STORED, |_| Ok(*stored)),
        }
    }
}

/// Checks an image, and makes a handle for its model in `memory`. Nothing is copied: the image must
/// be aligned to `KMPS_ALIGNMENT`, and stay unchanged while the model is in use. It may be
/// read-only, and `length` may run past its end. A damaged or inconsistent image gives
/// `KMPS_ERROR_INVALID_IMAGE`. Cost: linear in the image, with no floating point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_load(
    image: *const c_void,
    length: usize,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (model, stored) = (output(model)?, open(image, length)?);
            model.write(place_loaded(Origin::image(image), memory, size, || {
                kmps_model(stored.model())
            })?);
            Ok(())
        })
    }
}

/// Makes a handle for `model` without its states' names, whose image is smaller, as that of
/// `kmps compile --strip` is. `memory` has `KMPS_MODEL_LOAD_SIZE` bytes, and `model` must outlive
/// the new handle. Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_strip(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    stripped: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(stripped, 1)], &[])?;
            let (origin, stripped) = (Origin::parent(model)?, output(stripped)?);
            let bare = kmps_model(handle(model)?.0.without_state_names());
            stripped.write(place_from(origin, memory, size, |_| Ok(bare))?);
            Ok(())
        })
    }
}

/// As `kmps_model_load`, for the image's scan table, full or partial. It needs no model handle.
/// An image with no table gives `KMPS_ERROR_UNSUPPORTED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_load(
    image: *const c_void,
    length: usize,
    memory: *mut c_void,
    size: usize,
    pattern: *mut *const kmps_pattern,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let handle = output(pattern)?;
            match open(image, length)?.pattern() {
                Ok(Some(ref stored)) => {
                    handle.write(place_stored(stored, Origin::image(image), memory, size)?)
                }
                Ok(None) => return Err(NO_TABLE),
                Err(failure) => return Err(failure),
            };
            Ok(())
        })
    }
}

/// As `kmps_pattern_load`, but a partial table gives `KMPS_ERROR_UNSUPPORTED`. A program that makes
/// its patterns only with this call links no floating point, and no other scan engine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_pattern_load_full(
    image: *const c_void,
    length: usize,
    memory: *mut c_void,
    size: usize,
    pattern: *mut *const kmps_pattern,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        // Errors are reported where they lie. `?` would copy each, at a cost in flash.
        let (handle, opened) = (output(pattern), open(image, length));
        let (handle, stored) = match (handle, &opened) {
            (Err(fault), _) => return report(error, &fault.into()),
            (_, Err(failure)) => return report(error, failure),
            (Ok(handle), Ok(stored)) => (handle, stored),
        };
        let placed = match stored.table() {
            Ok(Some(ref table)) => place_table(table, Origin::image(image), memory, size),
            Ok(None) => return report(error, &NO_TABLE),
            Err(ref failure) => return report(error, failure),
        };
        match placed {
            Ok(placed) => _ = handle.write(placed),
            Err(ref failure) => return report(error, failure),
        }
        KMPS_OK
    }
}

unsafe fn contents(
    model: *const kmps_model,
    pattern: *const kmps_pattern,
) -> Result<Writer<'static>> {
    // SAFETY: the caller's contract.
    let model = &unsafe { handle(model) }?.0;
    if pattern.is_null() {
        return Ok(Writer::new(model));
    }
    // A table that was loaded does not know its model, but its image has that.
    // SAFETY: the caller's contract.
    if let Some(image) = unsafe { image_of(pattern) }?
        && Image::open(image)?.model().fingerprint() != model.fingerprint()
    {
        return Err(Error::argument(c"the pattern is of another model"));
    }
    // SAFETY: the caller's contract.
    match unsafe { handle(pattern) }?.0 {
        Contents::Full(table) => Writer::with_table(model, &table),
        Contents::Driven { pattern, .. } => Writer::with_pattern(model, pattern),
    }
}

/// The length of the image that `kmps_image_write` writes. Cost: linear in the table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_image_size(
    model: *const kmps_model,
    pattern: *const kmps_pattern,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(contents(model, pattern)?.size());
            Ok(())
        })
    }
}

/// Writes an image of `model` to the start of `image`, as `kmps compile` does. Unless `pattern` is
/// NULL, it must have been compiled from `model` with `KMPS_ENGINE_TABLE`, and its table goes in
/// too; the pattern of another model gives `KMPS_ERROR_INVALID_ARGUMENT`. Cost: linear in the image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_image_write(
    model: *const kmps_model,
    pattern: *const kmps_pattern,
    image: *mut c_void,
    capacity: usize,
    length: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let target = [region(image, capacity)];
            disjoint(&target, &[held(model)?])?;
            if !pattern.is_null() {
                disjoint(&target, &[held(pattern)?])?;
            }
            let (image, length) = (slice_mut(image.cast(), capacity)?, output(length)?);
            length.write(contents(model, pattern)?.write(image)?);
            Ok(())
        })
    }
}
