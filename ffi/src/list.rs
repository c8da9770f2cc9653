//! Word lists as models.

use core::ffi::{c_char, c_void};

use kmps_core::model::list;

use crate::boundary::{bytes, call, disjoint, handle_size, output, place, region};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_status};

/// Checks a word list, and gives the memory that always suffices for `kmps_model_parse_list`: about
/// 40 bytes a string and 45 a symbol. That allows for strings which share nothing, so less usually
/// works. Cost: a few passes over the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_parse_list_size(
    text: *const c_char,
    length: usize,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            output(size)?.write(handle_size::<kmps_model>(list::size(bytes(text, length)?)?));
            Ok(())
        })
    }
}

/// Builds the minimal automaton of a word list in `memory`. The text is UTF-8, and may go afterwards.
/// Each line has a string, then perhaps a tab and a count, which is 1 if absent; in a text with no
/// tab, a blank may come before every line's count. Repeated strings add up, and a string's
/// probability is its share of the total. An error gives the line. Cost: that of sorting the lines.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_model_parse_list(
    text: *const c_char,
    length: usize,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(memory, size), region(model, 1)],
                &[region(text, length)],
            )?;
            let (text, model) = (bytes(text, length)?, output(model)?);
            model.write(place(memory, size, |rest| {
                list::parse(text, rest).map(kmps_model)
            })?);
            Ok(())
        })
    }
}
