//! Building a model from arcs: checks each weight as it comes, and the sums at the end.

use core::ffi::CStr;

use super::alphabet::{Alphabet, AlphabetSpace, Symbols};
use super::arc_list::{ArcList, EPSILON};
use super::limits::{self, MAX_ARCS, MAX_NAME_BYTES, MAX_STATES};
use super::names::NameList;
use super::survey::{self, Survey};
use super::{Model, NO_STATE, SUM_TOLERANCE, epsilon, index};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};

/// What a [`Builder`] must have room for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Plan<'s> {
    /// The alphabet, which the model copies.
    pub symbols: Symbols<'s>,
    /// The number of states.
    pub states: usize,
    /// The most arcs that will be added, epsilon arcs included.
    pub arcs: usize,
    /// The most epsilon arcs among them. Default 0.
    pub epsilon_arcs: usize,
    /// The most bytes in all state names together. Default 0: no names.
    pub name_bytes: usize,
    /// Whether the model never stops. Default no.
    pub endless: bool,
    /// Whether to scale the initial weights, and each state's, to sum to 1. Default no.
    pub normalize: bool,
}

impl<'s> Plan<'s> {
    /// A plan with the defaults.
    pub fn new(symbols: Symbols<'s>, states: usize, arcs: usize) -> Self {
        Plan {
            symbols,
            states,
            arcs,
            epsilon_arcs: 0,
            name_bytes: 0,
            endless: false,
            normalize: false,
        }
    }

    /// Memory that always suffices for the [`Builder`] and its model.
    ///
    /// With epsilon arcs it allows for the worst that removing them can add, which is quadratic.
    /// Less is then accepted, down to [`Plan::least_size`], and is usually enough.
    pub fn size(&self) -> usize {
        Arena::measure(|arena| {
            AlphabetSpace::new(arena, &self.symbols);
            self.reserve(arena, self.symbols.count(), true);
        })
    }

    /// The least memory that a [`Builder`] accepts. Without epsilon arcs it is [`Plan::size`].
    pub fn least_size(&self) -> usize {
        Arena::measure(|arena| {
            AlphabetSpace::new(arena, &self.symbols);
            self.reserve(arena, self.symbols.count(), false);
        })
    }

    /// Takes the most that building can, the alphabet apart.
    pub(super) fn reserve(&self, arena: &mut Arena<'_>, symbols: usize, with_epsilon: bool) {
        let mut arcs = self.arcs;
        Parts::new(arena, self);
        if with_epsilon && self.epsilon_arcs > 0 {
            arcs = epsilon::reserve(arena, self, symbols);
        }
        // The survey's memory is given back before the index takes its own.
        let survey = Arena::measure(|arena| Survey::new(arena, self.states));
        let index = Arena::measure(|arena| index::reserve(arena, self.states, symbols, arcs));
        arena.take_dirty::<u8>(survey.max(index));
    }

    /// Fails if the plan has no states, or passes a limit. It needs no memory.
    pub fn check(&self) -> Result<()> {
        if self.states == 0 {
            Err(invalid(c"the model has no states"))
        } else if self.states > MAX_STATES {
            Err(limits::TOO_MANY_STATES)
        } else if self.arcs > MAX_ARCS {
            Err(limits::TOO_MANY_ARCS)
        } else {
            Ok(())
        }
    }
}

/// A sum written as 1.000001 passes, whichever way it was rounded.
const LARGEST_SUM: f64 = 1.0 + SUM_TOLERANCE + 1e-14;

const fn invalid(cause: &'static CStr) -> Error {
    Error::new(Status::InvalidModel, cause)
}

struct Parts<'a> {
    initial: &'a mut [f64],
    finals: &'a mut [f64],
    arcs: ArcList<'a>,
    sources: &'a mut [u32],
    names: NameList<'a>,
}

impl<'a> Parts<'a> {
    fn new(arena: &mut Arena<'a>, plan: &Plan<'_>) -> Self {
        let named = if plan.name_bytes > 0 { plan.states } else { 0 };
        Parts {
            initial: arena.take(plan.states),
            finals: arena.take(plan.states),
            arcs: ArcList::new(arena, plan.states, plan.arcs),
            sources: arena.take_dirty(plan.arcs),
            names: NameList::new(arena, named, plan.name_bytes),
        }
    }
}

/// Collects weights in any order, then makes a [`Model`] in the same memory. Weights given twice
/// add up, and arcs of weight 0 are left out. A call that fails changes nothing.
///
/// ```
/// use kmps_core::model::{Builder, Plan, Symbols};
///
/// let plan = Plan::new(Symbols::Bytes(b"ab"), 1, 2);
/// let mut memory = vec![0; plan.size()];
/// let mut builder = Builder::new(&plan, &mut memory)?;
/// builder.initial(0, 1.0)?;
/// builder.arc(0, 0, 0, 0.5)?;
/// builder.arc(0, 1, 0, 0.25)?;
/// builder.stop(0, 0.25)?;
/// assert!(builder.finish()?.is_deterministic());
/// # Ok::<(), kmps_core::Error>(())
/// ```
pub struct Builder<'a> {
    arena: Arena<'a>,
    alphabet: Alphabet<'a>,
    parts: Parts<'a>,
    added: usize,
    epsilons_left: usize,
    endless: bool,
    normalize: bool,
    sufficient_size: usize,
}

impl<'a> Builder<'a> {
    /// Starts a model in `memory`, of [`Plan::size`] bytes.
    pub fn new(plan: &Plan<'_>, memory: &'a mut [u8]) -> Result<Self> {
        plan.check()?;
        if memory.len() < plan.least_size() {
            return Err(Error::too_small(plan.size()));
        }
        let mut arena = Arena::new(memory);
        let alphabet = AlphabetSpace::new(&mut arena, &plan.symbols);
        let parts = Parts::new(&mut arena, plan);
        arena.check()?;
        Ok(Builder {
            arena,
            alphabet: alphabet.fill(&plan.symbols)?,
            parts,
            added: 0,
            epsilons_left: plan.epsilon_arcs,
            endless: plan.endless,
            normalize: plan.normalize,
            sufficient_size: plan.size(),
        })
    }

    /// The alphabet of the model being built.
    pub fn alphabet(&self) -> Alphabet<'a> {
        self.alphabet
    }

    fn check(&self, state: usize, weight: f64) -> Result<()> {
        if state >= self.parts.initial.len() {
            let error = Error::argument(c"a state's number is not below the number of states");
            Err(error.with_value(state as f64))
        } else if !(0.0..f64::INFINITY).contains(&weight) {
            let error = invalid(c"a probability must be a finite number, 0 or more");
            Err(error.at_state(state).with_value(weight))
        } else {
            Ok(())
        }
    }

    /// Adds to the probability of starting in `state`.
    pub fn initial(&mut self, state: usize, weight: f64) -> Result<()> {
        self.check(state, weight)?;
        self.parts.initial[state] += weight;
        Ok(())
    }

    /// Adds to the probability of stopping in `state`: its final weight.
    pub fn stop(&mut self, state: usize, weight: f64) -> Result<()> {
        self.check(state, weight)?;
        if self.endless && weight > 0.0 {
            return Err(invalid(c"an endless model has no final weights").at_state(state));
        }
        self.parts.finals[state] += weight;
        Ok(())
    }

    /// Adds an arc. `symbol` is a place in the alphabet, not a code.
    pub fn arc(&mut self, from: usize, symbol: u8, to: usize, weight: f64) -> Result<()> {
        if usize::from(symbol) >= self.alphabet.count() {
            return Err(Error::argument(c"an arc's symbol is not in the alphabet").at_state(from));
        }
        self.push(from, symbol, to, weight)
    }

    /// Adds an arc that emits nothing.
    pub fn epsilon(&mut self, from: usize, to: usize, weight: f64) -> Result<()> {
        let left = self.epsilons_left.checked_sub(usize::from(weight > 0.0));
        let left = left.ok_or(Error::argument(c"more epsilon arcs than planned"))?;
        self.push(from, EPSILON, to, weight)?;
        self.epsilons_left = left;
        Ok(())
    }

    fn push(&mut self, from: usize, symbol: u8, to: usize, weight: f64) -> Result<()> {
        self.check(from, weight)?;
        self.check(to, 0.0)?;
        if weight > 0.0 {
            let source = self.parts.sources.get_mut(self.added);
            *source.ok_or(Error::argument(c"more arcs than planned"))? = from as u32;
            self.parts.arcs.set(self.added, symbol, to as u32, weight);
            self.added += 1;
        }
        Ok(())
    }

    /// Names the next state, from state 0 on. Name all states or none. Names must differ for
    /// the model's text form to read back.
    pub fn name(&mut self, name: impl IntoIterator<Item = u8>) -> Result<()> {
        let mut name = name.into_iter();
        let before = self.parts.names.len();
        let pushed = self.parts.names.push(name.by_ref().take(MAX_NAME_BYTES));
        pushed.or(Err(Error::argument(c"more state names than planned")))?;
        if name.next().is_some() {
            self.parts.names.pop();
            return Err(limits::NAME_TOO_LONG.at_state(before));
        }
        Ok(())
    }

    /// Checks the sums, removes epsilon arcs and indexes the rest.
    pub fn finish(self) -> Result<Model<'a>> {
        let size = self.sufficient_size;
        self.assemble().map_err(|error| error.needing(size))
    }

    fn assemble(mut self) -> Result<Model<'a>> {
        let Parts {
            initial,
            finals,
            mut arcs,
            sources,
            names,
        } = self.parts;
        if ![0, initial.len()].contains(&names.len()) {
            return Err(Error::argument(c"some states have names and some do not"));
        }
        arcs.sort(&mut sources[..self.added]);

        let cause = c"the initial weights sum to more than 1";
        settle(initial, &mut 0.0, self.normalize).map_err(|sum| invalid(cause).with_value(sum))?;
        if initial.iter().all(|&weight| weight == 0.0) {
            return Err(invalid(c"no state has an initial weight"));
        }
        let cause = c"its arcs and final weight sum to more than 1";
        settle_states(&mut arcs, finals, self.normalize, cause)?;

        if arcs.symbols[..arcs.len()].contains(&EPSILON) {
            arcs = epsilon::remove(&arcs, finals, &mut self.arena)?;
            // A loop of epsilon arcs multiplies an excess that was within the tolerance.
            let cause = c"without epsilon arcs, its weights sum to more than 1";
            settle_states(&mut arcs, finals, false, cause)?;
        }
        if self.endless {
            finals.fill(1.0);
        }
        let count = arcs.len();
        let mut model = Model {
            alphabet: self.alphabet,
            initial,
            finals,
            first_arc: arcs.first,
            symbols: &arcs.symbols[..count],
            targets: &arcs.targets[..count],
            weights: &arcs.weights[..count],
            cells: &[],
            next: &[],
            state_names: names.finish(),
            start: NO_STATE,
            endless: self.endless,
            loses_mass: false,
            is_word_list: false,
            least_weight: 1.0,
        };
        survey::run(&mut model, self.arena.scope())?;
        index::add(&mut model, &mut self.arena)?;
        Ok(model)
    }
}

fn settle_states(
    arcs: &mut ArcList<'_>,
    finals: &mut [f64],
    normalize: bool,
    cause: &'static CStr,
) -> Result<()> {
    finals.iter_mut().enumerate().try_for_each(|(state, stop)| {
        let row = arcs.row(state);
        settle(&mut arcs.weights[row], stop, normalize)
            .map_err(|sum| invalid(cause).at_state(state).with_value(sum))
    })
}

/// Checks or normalises one distribution. The error is its sum.
fn settle(weights: &mut [f64], stop: &mut f64, normalize: bool) -> core::result::Result<(), f64> {
    let sum = weights.iter().sum::<f64>() + *stop;
    if !normalize || sum == 0.0 || sum.is_infinite() {
        return if sum <= LARGEST_SUM { Ok(()) } else { Err(sum) };
    }
    for weight in weights.iter_mut().chain([stop]).filter(|w| **w > 0.0) {
        // An arc must stay positive, even if that rounds it up to the least `f64`.
        *weight = (*weight / sum).max(f64::from_bits(1));
    }
    Ok(())
}
