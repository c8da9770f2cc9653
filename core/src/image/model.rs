//! A model's sections, and the checks that make them a [`Model`].
//!
//! Weights are examined as bits, so that loading links no floating-point routine. Facts that one
//! pass can work out (the start state, the least weight) are not stored, so they cannot be wrong.

use super::alphabet::{self, names_are_sound};
use super::container::{Draft, Sections, Tag};
use crate::model::names::Names;
use crate::model::{MAX_ARCS, MAX_STATES, Model, NO_STATE, SUM_TOLERANCE, Spelling};

const SPELLINGS: [Spelling; 3] = [Spelling::Bytes, Spelling::Characters, Spelling::Tokens];

/// The three bytes of [`Tag::Kind`].
pub(super) fn kind(model: &Model<'_>) -> [u8; 3] {
    let spelling = match model.alphabet.spelling {
        Spelling::Bytes => 0,
        Spelling::Characters => 1,
        Spelling::Tokens => 2,
    };
    [spelling, model.endless.into(), model.loses_mass.into()]
}

/// The final weights before the zeros that they share with the initial weights, if those are most of
/// them, as in a list of strings of one length. Other models keep the sections that every release reads.
fn leading_finals<'a>(model: &Model<'a>) -> Option<&'a [f64]> {
    let is_zero = |weight: &&f64| weight.to_bits() == 0;
    let trailing = model.finals.iter().rev().take_while(is_zero).count();
    let shared = trailing.min(model.initial.iter().take_while(is_zero).count());
    let pays = model.is_word_list && 2 * shared > model.states();
    pays.then(|| &model.finals[..model.states() - shared])
}

pub(super) fn store<'a>(model: &Model<'a>, kind: &'a [u8; 3], sections: &mut Draft<'a>) {
    sections.set(Tag::Kind, kind);
    alphabet::store(&model.alphabet, sections);
    if let Some(finals) = leading_finals(model) {
        sections.set_joined(Tag::Ends, finals, model.initial);
    } else {
        sections.set(Tag::Initial, model.initial);
        sections.set(Tag::Finals, model.finals);
    }
    sections.set(Tag::FirstArc, model.first_arc);
    sections.set(Tag::Symbols, model.symbols);
    sections.set(Tag::Targets, model.targets);
    sections.set(Tag::Weights, model.weights);
    sections.set(Tag::Cells, model.cells);
    sections.set(Tag::Next, model.next);
    sections.set(Tag::StateNameEnds, model.state_names.ends);
    sections.set(Tag::StateNames, model.state_names.text);
    if model.is_word_list {
        sections.set(Tag::WordList, &[1_u8]);
    }
}

/// The model as stored, which must pass [`settle`] before any other use. If its kind is unknown
/// it has no `first_arc`, and so does not pass.
#[inline(never)]
pub(super) fn view<'a>(sections: Sections<'a>, map: &'a [u8; 256]) -> Model<'a> {
    let (spelling, endless, loses_mass, first_arc): (_, _, _, &[u32]) =
        match *sections.bytes(Tag::Kind) {
            [spelling @ 0..=2, endless @ 0..=1, loses_mass @ 0..=1] => {
                (spelling, endless, loses_mass, sections.get(Tag::FirstArc))
            }
            _ => Default::default(),
        };
    let ends: &[f64] = sections.get(Tag::Ends);
    let states = first_arc.len().wrapping_sub(1);
    let shared = (ends.get(ends.len().wrapping_sub(states)..)).zip(ends.get(..states));
    let (initial, finals) =
        shared.unwrap_or_else(|| (sections.get(Tag::Initial), sections.get(Tag::Finals)));
    Model {
        alphabet: alphabet::view(sections, SPELLINGS[usize::from(spelling)], map),
        initial,
        finals,
        first_arc,
        symbols: sections.bytes(Tag::Symbols),
        targets: sections.get(Tag::Targets),
        weights: sections.get(Tag::Weights),
        cells: sections.get(Tag::Cells),
        next: sections.get(Tag::Next),
        state_names: Names {
            ends: sections.get(Tag::StateNameEnds),
            text: sections.bytes(Tag::StateNames),
        },
        start: NO_STATE,
        endless: endless & 1 != 0,
        loses_mass: loses_mass & 1 != 0,
        is_word_list: false,
        least_weight: 1.0,
    }
}

/// Checks every invariant of a model and its alphabet, and sets `start` and `least_weight`.
pub(super) fn settle(model: &mut Model<'_>) -> bool {
    alphabet::is_sound(&model.alphabet)
        && has_sound_lengths(model)
        && survey(model).is_some()
        && is_indexed(model)
}

fn has_sound_lengths(model: &Model<'_>) -> bool {
    let (states, arcs) = (model.states(), model.arc_count());
    let names = &model.state_names;
    states <= MAX_STATES
        && arcs <= MAX_ARCS
        && model.finals.len() == states
        && model.first_arc.len() == states + 1
        && model.first_arc.first() == Some(&0)
        && model.first_arc.last() == Some(&(arcs as u32))
        && model.symbols.len() == arcs
        && model.weights.len() == arcs
        && names_are_sound(names, if names.ends.is_empty() { 0 } else { states })
}

/// A sum of weights in units of 2^-60, rounded down.
#[derive(Clone, Copy, Default)]
struct Sum(u64);

impl Sum {
    const ONE: u64 = 1 << 60;
    /// A little wider than the builder's, whose sums are rounded.
    const TOLERANCE: u64 = (1.01 * SUM_TOLERANCE * Self::ONE as f64) as u64;

    /// `None` if the weight is negative or not a number, or takes the sum past 1.
    #[inline(never)]
    fn add(&mut self, weight: f64) -> Option<()> {
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let bits = weight.to_bits();
        // The sign bit counts as part of the exponent, so only weights in [0, 2) pass.
        let halvings = 1023_u32.checked_sub((bits >> FRACTION_BITS) as u32)?;
        let mantissa = (bits << (63 - FRACTION_BITS) | 1 << 63) >> 3;
        self.0 += mantissa.checked_shr(halvings).unwrap_or(0);
        (self.0 <= Self::ONE + Self::TOLERANCE).then_some(())
    }

    fn is_whole(self) -> bool {
        self.0 >= Self::ONE - Self::TOLERANCE
    }
}

/// Checks every weight and arc, and sets `start` and `least_weight`.
fn survey(model: &mut Model<'_>) -> Option<()> {
    const ONE: u64 = 1.0_f64.to_bits();
    let mut initial = Sum::default();
    let (mut start, mut starts, mut branches) = (NO_STATE, 0, false);
    // Positive numbers are in the same order as their bits.
    let mut least = ONE;
    let mut arc = 0;
    let weights = model.initial.iter().zip(model.finals);
    for (state, ((&entry, &stop), &end)) in weights.zip(model.first_arc.get(1..)?).enumerate() {
        let mut row = Sum::default();
        match model.endless {
            true => (stop.to_bits() == ONE).then_some(())?,
            false => row.add(stop)?,
        }
        let mut previous = None;
        while arc != end as usize {
            let (symbol, target) = (*model.symbols.get(arc)?, *model.targets.get(arc)?);
            let weight = *model.weights.get(arc)?;
            let sound = usize::from(symbol) < model.alphabet.count()
                && (target as usize) < model.states()
                && previous < Some((symbol, target))
                && weight.to_bits() != 0;
            sound.then_some(())?;
            row.add(weight)?;
            least = least.min(weight.to_bits());
            branches |= previous.is_some_and(|(before, _)| before == symbol);
            (previous, arc) = (Some((symbol, target)), arc + 1);
        }
        initial.add(entry)?;
        if entry.to_bits() != 0 {
            (start, starts) = (state as u32, starts + 1);
            // Which other states can be reached takes memory to find out.
            (model.loses_mass || row.is_whole()).then_some(())?;
        }
    }
    if starts == 1 && !branches {
        model.start = start;
    }
    model.least_weight = f64::from_bits(least);
    (starts > 0 && (model.loses_mass || initial.is_whole())).then_some(())
}

/// Whether `cells` and `next` are absent, or say just what the arcs do.
fn is_indexed(model: &Model<'_>) -> bool {
    if model.cells.is_empty() {
        return model.next.is_empty();
    }
    let (mut cells, mut next) = (model.cells.iter(), model.next.iter());
    let mut arc = 0;
    for &end in model.first_arc.iter().skip(1) {
        for symbol in 0..model.alphabet.count() as u8 {
            if cells.next() != Some(&arc) {
                return false;
            }
            let mut target = Some(&NO_STATE);
            while arc < end && model.symbols.get(arc as usize) == Some(&symbol) {
                target = model.targets.get(arc as usize);
                arc += 1;
            }
            if model.is_deterministic() && next.next() != target {
                return false;
            }
        }
    }
    matches!(cells.as_slice(), [end] if *end == arc) && next.len() == 0 && !model.is_complete()
}
