//! Cases for quickcheck. One that fails is shrunk to few states, arcs and symbols, and printed.

use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering};

use quickcheck::{Arbitrary, Gen, QuickCheck};

use super::{Automaton, Dice};

/// What a property asks of an automaton and a text, such as an operation's options.
pub trait Question: Clone + Debug + 'static {
    fn draw(dice: &mut Dice) -> (Automaton, Vec<u8>, Self);

    /// Simpler questions that suit the same automaton.
    fn simpler(&self) -> Vec<Self> {
        Vec::new()
    }
}

#[derive(Clone, Debug)]
pub struct Case<Q> {
    pub automaton: Automaton,
    pub text: Vec<u8>,
    pub question: Q,
    /// For the property's own choices, such as chunks and sizes of memory.
    pub seed: u64,
}

impl<Q: Question> Arbitrary for Case<Q> {
    fn arbitrary(generator: &mut Gen) -> Self {
        // `u64::arbitrary` favours extreme values, which would repeat cases.
        let seed = (0..64).fold(0, |seed, _| {
            seed << 1 | u64::from(bool::arbitrary(generator))
        });
        let (automaton, text, question) = Q::draw(&mut Dice::new(seed));
        Case {
            automaton,
            text,
            question,
            seed: !seed,
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let length = self.text.len();
        let halves = [0..length / 2, length / 2..length]
            .into_iter()
            .filter(|_| length > 3);
        let texts = halves
            .chain((0..length).map(|place| place..place + 1))
            .map(|cut| Case {
                text: [&self.text[..cut.start], &self.text[cut.end..]].concat(),
                ..self.clone()
            });
        let automata = (self.automaton.smaller()).map(|automaton| Case {
            automaton,
            ..self.clone()
        });
        let questions = self.question.simpler().into_iter();
        let questions = questions.map(|question| Case {
            question,
            ..self.clone()
        });
        Box::new(
            texts
                .chain(automata)
                .chain(questions)
                .collect::<Vec<_>>()
                .into_iter(),
        )
    }
}

impl Automaton {
    /// The automata with a state or an arc fewer. Each state's weights keep their sum.
    fn smaller(&self) -> impl Iterator<Item = Automaton> {
        let last = self.initial.len() - 1;
        // The last state gives its incoming weight to the first, which keeps a model deterministic.
        let merged = (last > 0).then(|| {
            let mut merged = self.clone();
            merged.initial[0] += self.initial[last];
            merged.initial.pop();
            merged.finals.pop();
            merged.arcs.retain(|arc| arc.0 != last);
            merged.arcs.iter_mut().for_each(|arc| arc.2 %= last);
            merged
        });
        let thinned = (0..self.arcs.len()).filter_map(|index| {
            let mut thinned = self.clone();
            let (from, _, _, weight) = thinned.arcs.remove(index);
            match thinned.arcs.iter_mut().find(|arc| arc.0 == from) {
                Some(sibling) => sibling.3 += weight,
                None if self.endless => return None,
                None => thinned.finals[from] += weight,
            }
            Some(thinned)
        });
        merged.into_iter().chain(thinned)
    }
}

/// Checks `property`, which panics on a fault, on so many seeded cases.
pub fn for_cases<Q: Question>(cases: u64, property: fn(Case<Q>)) {
    let check = QuickCheck::new().rng(Gen::from_size_and_seed(100, 1));
    check.tests(cases).max_tests(cases).quickcheck(property);
}

/// Counts what a property saw, so that its test can show that it was not idle.
pub struct Tally(AtomicUsize);

impl Tally {
    pub const fn new() -> Self {
        Tally(AtomicUsize::new(0))
    }

    pub fn add(&self, count: usize) {
        self.0.fetch_add(count, Ordering::Relaxed);
    }

    #[track_caller]
    pub fn assert_above(&self, least: usize) {
        let count = self.0.load(Ordering::Relaxed);
        assert!(count > least, "only {count} were seen");
    }
}
