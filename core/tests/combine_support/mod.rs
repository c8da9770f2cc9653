//! Automata whose sums over all strings can be taken directly, and ways to disguise one.

#![allow(dead_code)]

use kmps_core::model::{Model, pfa};
use kmps_core::{Result, Status, score};

use crate::support::{Automaton, Dice, Kind, dirty_memory, memory};

/// The strings of [`summable`] automata that are longer than this have less than 1e-11 in all.
pub const LONGEST: usize = 8;

/// An automaton over `ab` that has no cycles, or else nearly always stops at once.
pub fn summable(dice: &mut Dice, kind: Kind) -> Automaton {
    let mut automaton = Automaton::random(dice, b"ab", 5, kind);
    let acyclic = dice.flip();
    automaton.arcs.retain(|arc| !acyclic || arc.0 < arc.2);
    automaton
        .arcs
        .iter_mut()
        .for_each(|arc| arc.3 *= if acyclic { 1.0 } else { 0.05 });
    for (state, stop) in automaton.finals.iter_mut().enumerate() {
        let leaving = automaton.arcs.iter().filter(|arc| arc.0 == state);
        if !kind.lossy || dice.flip() {
            *stop = (1.0 - leaving.map(|arc| arc.3).sum::<f64>()).max(0.0);
        }
    }
    automaton
}

/// The same distribution, with the alphabet backwards.
pub fn reversed_alphabet(automaton: &Automaton) -> Automaton {
    let mut other = automaton.clone();
    other.letters.reverse();
    let last = other.letters.len() as u8 - 1;
    other
        .arcs
        .iter_mut()
        .for_each(|arc| arc.1 = arc.1.map(|symbol| last - symbol));
    other
}

/// The same distribution with every state doubled. It stays deterministic unless `spread`.
pub fn doubled(dice: &mut Dice, automaton: &Automaton, spread: bool) -> Automaton {
    let states = automaton.initial.len();
    let mut other = automaton.clone();
    other.initial.resize(2 * states, 0.0);
    other.finals.extend(&automaton.finals);
    other.arcs.clear();
    for &(from, symbol, to, weight) in &automaton.arcs {
        for from in [from, from + states] {
            let share = if spread {
                dice.unit()
            } else {
                dice.below(2) as f64
            };
            other.arcs.push((from, symbol, to, weight * share));
            other
                .arcs
                .push((from, symbol, to + states, weight * (1.0 - share)));
        }
    }
    other
}

pub fn parse(text: &str) -> Model<'static> {
    let size = pfa::size(text.as_bytes()).unwrap();
    pfa::parse(text.as_bytes(), &Default::default(), memory(size)).unwrap()
}

pub fn log_probability(model: &Model<'_>, string: &[u8]) -> f64 {
    let mut scratch = vec![0; score::Scorer::size(model)];
    score::Scorer::new(model, &mut scratch)
        .unwrap()
        .score(string)
}

/// Runs `job` in `size` dirty bytes, after checking that it asks for no more when given none.
pub fn run<T>(size: usize, job: impl Fn(&'static mut [u8]) -> Result<T>) -> Result<T> {
    let refusal = job(&mut []).err().expect("it ran in no memory");
    assert!(
        refusal.needed() <= Some(size),
        "{refusal}, but the query gave {size}"
    );
    let result = job(dirty_memory(size));
    assert!(!matches!(&result, Err(error) if error.status() == Status::BufferTooSmall));
    result
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    let near = (found - expected).abs() <= tolerance && expected.is_finite();
    assert!(
        near || found == expected,
        "found {found}, expected {expected}"
    );
}

pub fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut next = vec![i + 1];
        for (j, y) in b.iter().enumerate() {
            next.push(
                (row[j] + usize::from(x != y))
                    .min(row[j + 1] + 1)
                    .min(next[j] + 1),
            );
        }
        row = next;
    }
    row[b.len()]
}
