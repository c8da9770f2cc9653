//! Learning a model from sequences, and turning a suffix automaton back into its tree.

pub mod fit;
pub mod tree;

use core::ffi::{c_char, c_void};

use kmps_core::learn::{self, Kind, Learned, Sample};
use kmps_core::{Error, Result};

use crate::boundary::{
    self, Handle, Options, bytes, call, check_flags, copy_out, disjoint, handle, handle_size, held,
    output, place, region, slice, slice_mut,
};
use crate::model::{KMPS_SPELLING_TOKENS, kmps_model, symbols};
use crate::status::{kmps_error, kmps_status};

/// What was learned from a sample, before it becomes a model. Immutable, and needs neither the
/// sample nor the options.
pub struct kmps_learner(Learned<'static>);

impl Handle for kmps_learner {
    const TAG: [u8; 4] = *b"lrnr";
    const ROOM: usize = 1024;
}

/// A prediction suffix tree: contexts of any length, kept where they improve prediction.
pub const KMPS_LEARN_SUFFIX_TREE: u32 = 0;
/// A Markov chain: every context in the sample, up to the order.
pub const KMPS_LEARN_NGRAM: u32 = 1;
/// The prefix-tree automaton: each record has the probability of its share of the sample.
pub const KMPS_LEARN_PREFIX_TREE: u32 = 2;
/// A general automaton, by Baum-Welch from random weights.
pub const KMPS_LEARN_EM: u32 = 4;
/// A hidden Markov model, by Baum-Welch: `max_states` hidden states, and one that only starts.
pub const KMPS_LEARN_HMM: u32 = 5;
/// A deterministic automaton, by state merging.
pub const KMPS_LEARN_MERGE: u32 = 6;
/// A suffix tree, or one of the three kinds above: whichever predicts held-out records best.
pub const KMPS_LEARN_BEST: u32 = 7;

/// 3 stays unknown: released programs use it to see an unknown kind refused.
const KINDS: [(u32, Kind); 7] = [
    (KMPS_LEARN_SUFFIX_TREE, Kind::SuffixTree),
    (KMPS_LEARN_NGRAM, Kind::Ngram),
    (KMPS_LEARN_PREFIX_TREE, Kind::PrefixTree),
    (KMPS_LEARN_EM, Kind::Em),
    (KMPS_LEARN_HMM, Kind::Hmm),
    (KMPS_LEARN_MERGE, Kind::Merge),
    (KMPS_LEARN_BEST, Kind::Best),
];

/// Flag: ignore where records start and stop, and make an endless model.
pub const KMPS_LEARN_ENDLESS: u32 = 1;

/// Told the share of the work that is done, rising to 1. It must return normally.
pub type kmps_learn_progress = Option<unsafe extern "C" fn(context: *mut c_void, done: f64)>;

/// How to learn. NULL, or all zero, is a suffix tree of at most 10,000 states that can stop.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_learn_options {
    /// The sizeof this struct.
    pub struct_size: u32,
    /// 0 or `KMPS_LEARN_ENDLESS`.
    pub flags: u32,
    /// `KMPS_LEARN_SUFFIX_TREE`, or another of the kinds above.
    pub kind: u32,
    /// The longest context, at most 255. For a suffix tree 0 means 32; a chain can have order 0.
    pub order: u32,
    /// The most states. A chain or prefix tree fails past it, and the other kinds fit themselves to
    /// it. 0 means 10,000 for a suffix tree, 64 for EM, 8 for an HMM, 256 for merging, 128 for the best.
    pub max_states: u32,
    /// A `KMPS_SPELLING_` value for `alphabet`. With no alphabet, `KMPS_SPELLING_TOKENS` takes the
    /// sample's words; otherwise its characters, its bytes if it is not UTF-8, or the bases of DNA.
    pub spelling: u32,
    /// The least share of the sample's positions that a suffix tree's context must precede.
    pub min_frequency: f64,
    /// Learn-PSA: only a symbol with this probability after a context can justify it.
    pub min_probability: f64,
    /// Learn-PSA: a context is kept if it makes a symbol more than this many times as likely as
    /// its suffix does. With this and `min_probability` 0, it is kept if it gains more than chance.
    pub min_ratio: f64,
    /// A floor under every probability. 0 interpolates each context with its suffix instead.
    pub smoothing: f64,
    /// The symbols in order, or NULL to infer them. Any other symbol breaks the context.
    pub alphabet: *const c_char,
    /// The length of `alphabet` in bytes.
    pub alphabet_length: usize,
    /// Called now and then during `kmps_learner_run`, if not NULL.
    pub progress: kmps_learn_progress,
    /// Passed to `progress`.
    pub context: *mut c_void,
    /// Decides the random starts of Baum-Welch, and which records are held out.
    pub seed: u64,
    /// Baum-Welch: a factor on the time spent in search of a good start, up to 1,000. 0 means 1.
    pub effort: f64,
    /// Baum-Welch: the most full iterations, after the stepwise ones. 0 means 20.
    pub iterations: u32,
    /// Must be 0.
    pub reserved: u32,
}

// SAFETY: `repr(C)` integers, floats and pointers that may be NULL, the size first.
unsafe impl Options for kmps_learn_options {
    const EARLIER_SIZES: &[usize] = &[core::mem::offset_of!(kmps_learn_options, seed)];
}

impl kmps_learn_options {
    unsafe fn convert(&self) -> Result<learn::Options<'static>> {
        check_flags(self.flags, KMPS_LEARN_ENDLESS)?;
        check_flags(self.reserved, 0)?;
        let mut options = learn::Options::default();
        let unknown = Error::argument(c"the kind is unknown to this version");
        options.kind = KINDS
            .iter()
            .find(|(number, _)| *number == self.kind)
            .ok_or(unknown)?
            .1;
        // SAFETY: the header's contract on pointers.
        let alphabet = unsafe { bytes(self.alphabet, self.alphabet_length) }?;
        options.symbols = Some(symbols(self.spelling, alphabet)?);
        options.symbols.take_if(|_| self.alphabet.is_null());
        options.tokens = self.spelling == KMPS_SPELLING_TOKENS;
        options.endless = self.flags != 0;
        let has_order = self.order > 0 || options.kind == Kind::Ngram;
        options.order = has_order.then_some(self.order as usize);
        options.max_states = self.max_states as usize;
        options.min_frequency = self.min_frequency;
        options.min_probability = self.min_probability;
        options.min_ratio = self.min_ratio;
        options.smoothing = self.smoothing;
        options.seed = self.seed;
        options.effort = self.effort;
        options.iterations = self.iterations as usize;
        Ok(options)
    }
}

fn sample<'s>(text: &'s [u8], ends: &'s [usize]) -> Result<Sample<'s>> {
    match ends {
        [] => Ok(Sample::new(text)),
        _ => Sample::records(text, ends),
    }
}

/// The memory that `kmps_learner_run` needs: for a suffix tree, 10 bytes for each of `text` and 16
/// for each arc allowed. Cost: one pass over the text, if the alphabet is to be inferred.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_learner_size(
    text: *const c_char,
    length: usize,
    ends: *const usize,
    records: usize,
    options: *const kmps_learn_options,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let sample = sample(bytes(text, length)?, slice(ends, records)?)?;
            let needed = learn::learn_size(&sample, &boundary::options(options)?.convert()?)?;
            output(size)?.write(handle_size::<kmps_learner>(needed));
            Ok(())
        })
    }
}

/// Learns from `text`, as written and not encoded. It holds `records` records end to end, each
/// stopping at its entry in `ends`; with `records` 0 it is all one record.
/// Cost: for a suffix tree, about the length times the depth of the contexts worth testing; for
/// Baum-Welch, seconds on a desktop's core. It takes 16 KB of stack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_learner_run(
    text: *const c_char,
    length: usize,
    ends: *const usize,
    records: usize,
    options: *const kmps_learn_options,
    memory: *mut c_void,
    size: usize,
    learner: *mut *const kmps_learner,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers, which covers the callback.
    unsafe {
        call(error, || {
            let sample = sample(bytes(text, length)?, slice(ends, records)?)?;
            let given = boundary::options(options)?;
            let alphabet = region(given.alphabet, given.alphabet_length);
            let read = [region(text, length), region(ends, records), alphabet];
            disjoint(&[region(memory, size), region(learner, 1)], &read)?;
            let (options, learner) = (given.convert()?, output(learner)?);
            let mut report = |done| given.progress.map_or((), |tell| tell(given.context, done));
            learner.write(place(memory, size, |rest| {
                learn::learn_with_progress(&sample, &options, rest, &mut report).map(kmps_learner)
            })?);
            Ok(())
        })
    }
}

/// How many symbols of the sample were learned from, and how many were left out for being outside
/// the alphabet or, for a prefix tree, in a record with one that is. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_learner_count(
    learner: *const kmps_learner,
    used: *mut usize,
    skipped: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let (learned, used, skipped) = (&handle(learner)?.0, output(used)?, output(skipped)?);
            used.write(learned.symbols_used());
            skipped.write(learned.symbols_skipped());
            Ok(())
        })
    }
}

/// The most trials that one learner makes.
pub const KMPS_LEARN_MAX_TRIALS: usize = 8;

/// A model that was tried, and how well it predicted the records that it had not seen.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct kmps_learn_trial {
    /// Its kind; never `KMPS_LEARN_BEST`.
    pub kind: u32,
    /// 1 if it won, and went on to learn from all the records.
    pub is_chosen: u32,
    /// Its states.
    pub states: u32,
    /// Its arcs.
    pub arcs: u32,
    /// The bits that it takes for each held-out symbol, with a stop as a symbol.
    pub bits_per_symbol: f64,
    /// 0.
    pub reserved: u64,
}

/// The models that `KMPS_LEARN_BEST` or `KMPS_LEARN_EM` compared, in the order that they were
/// tried. Other kinds have none. Cost: constant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_learner_trials(
    learner: *const kmps_learner,
    trials: *mut kmps_learn_trial,
    capacity: usize,
    count: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(
                &[region(trials, capacity), region(count, 1)],
                &[held(learner)?],
            )?;
            let (learned, count) = (&handle(learner)?.0, output(count)?);
            let each = learned.trials().iter().map(|trial| kmps_learn_trial {
                kind: KINDS
                    .iter()
                    .find(|(_, kind)| *kind == trial.kind)
                    .map_or(0, |(number, _)| *number),
                is_chosen: trial.is_chosen.into(),
                states: trial.states as u32,
                arcs: trial.arcs as u32,
                bits_per_symbol: trial.bits_per_symbol,
                reserved: 0,
            });
            count.write(copy_out(each, slice_mut(trials, capacity)?)?);
            Ok(())
        })
    }
}

/// The memory that `kmps_learner_model` needs. Cost: linear in the states' names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_learner_model_size(
    learner: *const kmps_learner,
    size: *mut usize,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            let needed = handle(learner)?.0.model_size();
            output(size)?.write(handle_size::<kmps_model>(needed));
            Ok(())
        })
    }
}

/// Builds the learned model in `memory`; the learner's memory may then go. A suffix tree, chain or
/// prefix tree is deterministic, and its states are named by their contexts.
/// Cost: linear in the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kmps_learner_model(
    learner: *const kmps_learner,
    memory: *mut c_void,
    size: usize,
    model: *mut *const kmps_model,
    error: *mut kmps_error,
) -> kmps_status {
    // SAFETY: the header's contract on pointers.
    unsafe {
        call(error, || {
            disjoint(&[region(memory, size), region(model, 1)], &[held(learner)?])?;
            let (learned, model) = (&handle(learner)?.0, output(model)?);
            model.write(place(memory, size, |rest| {
                learned.model(rest).map(kmps_model)
            })?);
            Ok(())
        })
    }
}
