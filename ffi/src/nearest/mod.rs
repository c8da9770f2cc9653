//! The most probable strings within a number of edits.

pub mod posterior;

use core::ffi::{c_char, c_void};

use kmps_core::nearest::{self, Found, Metric, Rank, Searcher};
use kmps_core::{Error, Model, Result, combine};

use crate::boundary::{
    self, Handle, Options, Origin, Region, buffer, bytes, call, copy_out, disjoint, handle,
    handle_size, held, output, place_from, region, slice_mut,
};
use crate::model::kmps_model;
use crate::status::{kmps_error, kmps_proof, kmps_status};

/// Edits are substitutions.
pub const KMPS_METRIC_HAMMING: u32 = 0;
/// Edits are substitutions, insertions and deletions.
pub const KMPS_METRIC_LEVENSHTEIN: u32 = 1;
/// Edits are those, and swaps of two neighbours (optimal string alignment).
// Not 2, which programs written for the first release expect to be refused.
pub const KMPS_METRIC_OSA: u32 = 3;

/// Added to a metric with `|`: the strings with the fewest edits come first, and of those the most
/// probable. Without it, probability alone decides.
pub const KMPS_RANK_DISTANCE: u32 = 0x100;

/// Options for the `kmps_nearest_` calls.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_nearest_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// A `KMPS_METRIC_` value, perhaps with `KMPS_RANK_DISTANCE`.
    pub metric: u32,
    /// The most edits, k. A byte outside the alphabet always takes one.
    pub edits: usize,
    /// The most strings to return. 0 means 1.
    pub top: usize,
    /// The least probability of a string returned, from 0 to 1.
    pub threshold: f64,
    /// The most steps to take, each about one arc visited. 0 means 2e10.
    pub budget: u64,
}

// SAFETY: `repr(C)` numbers, the size first.
unsafe impl Options for kmps_nearest_options {}

/// A string found.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_neighbor {
    /// The natural log of its probability, summed over all paths.
    pub logp: f64,
    /// Its codes, with no NUL at the end. They are in the search's scratch, until that is reused.
    pub string: *const c_char,
    /// The number of codes.
    pub length: usize,
    /// The fewest edits that turn the input into it.
    pub distance: usize,
    /// Zero.
    pub reserved: usize,
}

/// A model prepared for many nearest-string searches. It is immutable, any number of threads may
/// share it, and its model must outlive it.
pub struct kmps_searcher(Searcher<'static>);

impl Handle for kmps_searcher {
    const TAG: [u8; 4] = *b"near";
    const ROOM: usize = 512;
}

unsafe fn read_options(options: *const kmps_nearest_options) -> Result<nearest::Options> {
    // SAFETY: the header's contract on pointers.
    let given = unsafe { boundary::options(options) }?;
    let mut options = nearest::Options::default();
    options.metric = match given.metric & !KMPS_RANK_DISTANCE {
        KMPS_METRIC_HAMMING => Metric::Hamming,
        KMPS_METRIC_LEVENSHTEIN => Metric::Levenshtein,
        KMPS_METRIC_OSA => Metric::Osa,
        _ => return Err(Error::argument(c"the metric is unknown to this version")),
    };
    if given.metric & KMPS_RANK_DISTANCE != 0 {
        options.rank = Rank::Distance;
    }
    (options.edits, options.top) = (given.edits, given.top);
    (options.threshold, options.budget) = (given.threshold, given.budget);
    Ok(options)
}

/// The body of a size query.
unsafe fn measure(
    method: fn(&Model<'_>, usize, &nearest::Options) -> usize,
    model: *const kmps_model,
    length: usize,
    options: *const kmps_nearest_options,
    size: *mut usize,
) -> Result<()> {
    // SAFETY: the header's contract on pointers.
    unsafe { output(size)?.write(method(&handle(model)?.0, length, &read_options(options)?)) };
    Ok(())
}

/// The body of a search, with the arguments that all of them share. `model` is the memory that
/// the model or the searcher holds.
unsafe fn search(
    model: Region,
    (text, length, options): (*const c_char, usize, *const kmps_nearest_options),
    (scratch, size): (*mut c_void, usize),
    (neighbors, capacity): (*mut kmps_neighbor, usize),
    (count, proof): (*mut usize, *mut kmps_proof),
    method: impl FnOnce(&[u8], &nearest::Options, &'static mut [u8]) -> Result<Found<'static>>,
) -> Result<()> {
    // SAFETY: the header's contract on pointers.
    unsafe {
        disjoint(
            &[region(scratch, size), region(neighbors, capacity)],
            &[model, region(text, length)],
        )?;
        let (count, proof) = (output(count)?, output(proof)?);
        let neighbors = slice_mut(neighbors, capacity)?;
        let (text, options) = (bytes(text, length)?, read_options(options)?);
        let found = method(text, &options, buffer(scratch, size)?)?;
        let rows = found.iter().map(|neighbor| kmps_neighbor {
            logp: neighbor.log_probability,
            string: neighbor.string.as_ptr().cast(),
            length: neighbor.string.len(),
            distance: neighbor.distance,
            reserved: 0,
        });
        count.write(copy_out(rows, neighbors)?);
        proof.write(found.proof().into());
    }
    Ok(())
}

/// The least scratch for `kmps_nearest_find` and `kmps_searcher_find`, on texts up to `length`.
/// It grows as states * edits * log(length), but the states do not count for a word list with up to
/// 3 edits. More makes a search faster, and never changes an exact answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_size(
    model: *const kmps_model,
    length: usize,
    options: *const kmps_nearest_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    let method = nearest::find_size;
    // SAFETY: the header's contract on pointers.
    unsafe { call(error, || measure(method, model, length, options, size)) }
}

/// The scratch in which such a search usually runs at full speed. It is at most 64 MB and 16 bytes
/// an arc over the least, and a search touches only the part that it uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_recommended_size(
    model: *const kmps_model,
    length: usize,
    options: *const kmps_nearest_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    let method = nearest::recommended_size;
    // SAFETY: the header's contract on pointers.
    unsafe { call(error, || measure(method, model, length, options, size)) }
}

/// Finds the best distinct strings within `options->edits` of `text`. `neighbors` gets
/// them, best first, and `count` their number, which is 0 when none qualifies. `capacity` should be
/// `options->top`. Ties go to fewer edits, then the shorter string, then alphabet order.
///
/// `scratch` belongs to this call, and then holds the strings: copy one out before searching for it
/// in turn, or the call is refused. Cost: length * edits * arcs for a deterministic model, and of a
/// large one only the arcs within reach count. For others it can be exponential; when the budget ends, the call still
/// succeeds, with the best strings so far, and `proof` has a bound on every string within reach.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_find(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    options: *const kmps_nearest_options,
    scratch: *mut c_void,
    size: usize,
    neighbors: *mut kmps_neighbor,
    capacity: usize,
    count: *mut usize,
    proof: *mut kmps_proof,
    error: *mut kmps_error,
) -> kmps_status {
    let (query, list) = ((text, length, options), (neighbors, capacity));
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (needed, model) = (held(model)?, &handle(model)?.0);
            let method =
                |text: &_, options: &_, memory| nearest::find(model, text, options, memory);
            search(needed, query, (scratch, size), list, (count, proof), method)
        })
    }
}

/// The memory for `kmps_searcher_init`: about 16 bytes an arc on x86-64 and AArch64, and a
/// constant elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_searcher_size(
    model: *const kmps_model,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let inner = Searcher::size(&handle(model)?.0);
            output(size)?.write(handle_size::<kmps_searcher>(inner));
            Ok(())
        })
    }
}

/// Prepares `model`, in `memory`, for many searches. A word list gains an index, which makes
/// searches with up to 3 edits many times faster. Cost: linear in its arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_searcher_init(
    model: *const kmps_model,
    memory: *mut c_void,
    size: usize,
    searcher: *mut *const kmps_searcher,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(searcher, 1)], &[])?;
            let origin = Origin::parent(model)?;
            let (model, searcher) = (&handle(model)?.0, output(searcher)?);
            let make = |rest| Searcher::new(model, rest).map(kmps_searcher);
            searcher.write(place_from(origin, memory, size, make)?);
            Ok(())
        })
    }
}

/// As `kmps_nearest_find`, without preparing the model again. Each thread needs its own scratch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_searcher_find(
    searcher: *const kmps_searcher,
    text: *const c_char,
    length: usize,
    options: *const kmps_nearest_options,
    scratch: *mut c_void,
    size: usize,
    neighbors: *mut kmps_neighbor,
    capacity: usize,
    count: *mut usize,
    proof: *mut kmps_proof,
    error: *mut kmps_error,
) -> kmps_status {
    let (query, list) = ((text, length, options), (neighbors, capacity));
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (needed, searcher) = (held(searcher)?, &handle(searcher)?.0);
            let method = |text: &_, options: &_, memory| searcher.find(text, options, memory);
            search(needed, query, (scratch, size), list, (count, proof), method)
        })
    }
}

/// The scratch for `kmps_nearest_enumerate`, on texts up to `length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_enumerate_size(
    model: *const kmps_model,
    length: usize,
    options: *const kmps_nearest_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    let method = nearest::enumerate_size;
    // SAFETY: the header's contract on pointers.
    unsafe { call(error, || measure(method, model, length, options, size)) }
}

/// As `kmps_nearest_find`, by scoring every string within reach: for checking and comparison.
/// Cost: about (length * symbols) to the power of the edits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_enumerate(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    options: *const kmps_nearest_options,
    scratch: *mut c_void,
    size: usize,
    neighbors: *mut kmps_neighbor,
    capacity: usize,
    count: *mut usize,
    proof: *mut kmps_proof,
    error: *mut kmps_error,
) -> kmps_status {
    let (query, list) = ((text, length, options), (neighbors, capacity));
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (needed, model) = (held(model)?, &handle(model)?.0);
            let method =
                |text: &_, options: &_, memory| nearest::enumerate(model, text, options, memory);
            search(needed, query, (scratch, size), list, (count, proof), method)
        })
    }
}

/// Scratch that `kmps_nearest_intersect` always accepts for texts up to `length`. It allows for
/// every pair of states, so far less usually works.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_intersect_size(
    model: *const kmps_model,
    length: usize,
    options: *const kmps_nearest_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    let method = combine::intersect_size;
    // SAFETY: the header's contract on pointers.
    unsafe { call(error, || measure(method, model, length, options, size)) }
}

/// As `kmps_nearest_find`, by searching the model's product with an automaton of the strings within
/// reach: for checking and comparison. Of strings that tie for the last place it may choose others.
/// It has no swaps, and ranks only by probability.
/// Cost: at least the model's arcs for each state of that automaton.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_nearest_intersect(
    model: *const kmps_model,
    text: *const c_char,
    length: usize,
    options: *const kmps_nearest_options,
    scratch: *mut c_void,
    size: usize,
    neighbors: *mut kmps_neighbor,
    capacity: usize,
    count: *mut usize,
    proof: *mut kmps_proof,
    error: *mut kmps_error,
) -> kmps_status {
    let (query, list) = ((text, length, options), (neighbors, capacity));
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (needed, model) = (held(model)?, &handle(model)?.0);
            let method =
                |text: &_, options: &_, memory| combine::intersect(model, text, options, memory);
            search(needed, query, (scratch, size), list, (count, proof), method)
        })
    }
}
