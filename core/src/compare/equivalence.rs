//! Whether two models give every string the same probability.
//!
//! Tzeng's algorithm: the forward vectors of all strings span a space with no more dimensions than
//! the models have states, so it is enough to test the strings of a basis and their extensions.
//! The basis is found by elimination in general, and by union-find for two deterministic models.
//! Either way a witness is a string whose two probabilities are found to differ, with no
//! subtraction, so it is always a true one.

use super::joint::Joint;
use super::tzeng::{Tolerance, Verdict};
use super::{Options, basis, lockstep};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::proof::Budget;
use crate::combine::explore::more_than;
use crate::model::Model;

/// Whether two models give every string the same probability.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Equivalence<'a> {
    /// They do, within the tolerance.
    Equal,
    /// They differ on this string, the witness. It is in the first model's codes.
    Differ(&'a [u8]),
    /// The budget ended first, or the question does not apply.
    #[default]
    Undecided,
}

/// Takes room for the longest witness: a basis string, and a shortest way to stop after it.
pub(super) fn take_witness<'a>(arena: &mut Arena<'a>, joint: &Joint<'_>) -> &'a mut [u8] {
    arena.take_dirty(2 * joint.states())
}

/// The scratch that always suffices for [`decide`].
pub(super) fn scratch_size(joint: &Joint<'_>) -> usize {
    match joint.is_deterministic() {
        true => lockstep::size(joint),
        false => basis::size(joint),
    }
}

/// The scratch that [`decide`] needs. Unless both models are deterministic, only running it tells.
pub(super) fn tight_scratch_size(
    joint: &Joint<'_>,
    options: &Options,
    scratch: &mut [u8],
) -> Result<usize> {
    let tolerance = Tolerance::of(options)?;
    if joint.models[0] == joint.models[1] {
        return Ok(0);
    }
    if joint.is_deterministic() {
        return Ok(lockstep::size(joint));
    }
    let (mut arena, budget) = (Arena::new(scratch), Budget::new(options.budget));
    let witness = take_witness(&mut arena, joint);
    let fits = arena.check();
    match fits.and_then(|()| basis::run(joint, tolerance, budget, witness, arena.take_rest())) {
        Ok((_, least)) => Ok(least),
        Err(error) => Err(error.needing(more_than(scratch))),
    }
}

pub(super) fn decide<'a>(
    joint: &Joint<'_>,
    options: &Options,
    witness: &'a mut [u8],
    scratch: &mut [u8],
) -> Result<Equivalence<'a>> {
    let tolerance = Tolerance::of(options)?;
    if joint.models[0].endless != joint.models[1].endless {
        let cause = c"an endless model cannot be compared with one that stops";
        return Err(Error::new(Status::Unsupported, cause));
    }
    let verdict = if joint.models[0] == joint.models[1] {
        Verdict::Equal
    } else if joint.is_deterministic() {
        lockstep::run(joint, tolerance, witness, scratch)?
    } else {
        basis::run(
            joint,
            tolerance,
            Budget::new(options.budget),
            witness,
            scratch,
        )?
        .0
    };
    Ok(match verdict {
        Verdict::Equal => Equivalence::Equal,
        Verdict::Undecided => Equivalence::Undecided,
        Verdict::Differ { length } => {
            let (alphabet, witness) = (joint.models[0].alphabet, &mut witness[..length]);
            witness
                .iter_mut()
                .for_each(|symbol| *symbol = alphabet.code(*symbol));
            Equivalence::Differ(witness)
        }
    })
}

/// Memory that always suffices for [`equivalence`]. It is linear for two deterministic models.
/// For others it is quadratic, and less is usually enough.
pub fn equivalence_size(first: &Model<'_>, second: &Model<'_>) -> usize {
    Joint::new(first, second).map_or(0, |joint| size_with(&joint, scratch_size(&joint)))
}

fn size_with(joint: &Joint<'_>, scratch: usize) -> usize {
    Arena::measure(|arena| (take_witness(arena, joint), arena.take_dirty::<u8>(scratch)))
}

/// The memory that [`equivalence`] needs with these options. Unless both models are deterministic,
/// it decides the question in `scratch` to find out; while that is short, the error asks for more.
pub fn equivalence_tight_size(
    first: &Model<'_>,
    second: &Model<'_>,
    options: &Options,
    scratch: &mut [u8],
) -> Result<usize> {
    let joint = Joint::new(first, second)?;
    Ok(size_with(
        &joint,
        tight_scratch_size(&joint, options, scratch)?,
    ))
}

/// Whether two models give every string the same probability, within [`Options::tolerance`].
///
/// Takes nearly linear time for two deterministic models, and else `O(symbols states^3)` at most.
pub fn equivalence<'a>(
    first: &Model<'_>,
    second: &Model<'_>,
    options: &Options,
    memory: &'a mut [u8],
) -> Result<Equivalence<'a>> {
    let joint = Joint::new(first, second)?;
    let mut arena = Arena::new(memory);
    let witness = take_witness(&mut arena, &joint);
    let decided = arena
        .check()
        .and_then(|()| decide(&joint, options, witness, arena.take_rest()));
    decided.map_err(|error| error.needing(equivalence_size(first, second)))
}
