//! Random small automata, and their probabilities by the definition, sharing no code with the core.

#![allow(dead_code)]

mod case;

#[allow(unused_imports, reason = "each test program uses a part")]
pub use case::{Case, Question, Tally, for_cases};
use kmps_core::model::{Builder, Model, Plan, Symbols};
use quickcheck::{Arbitrary, Gen};

/// Zeroed memory that lives for the rest of the test.
pub fn memory(size: usize) -> &'static mut [u8] {
    vec![0; size].leak()
}

/// Memory full of rubbish, as a C caller's may be.
pub fn dirty_memory(size: usize) -> &'static mut [u8] {
    vec![0xA5; size].leak()
}

/// Seeded randomness.
pub struct Dice(pub Gen);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Dice(Gen::from_size_and_seed(100, seed))
    }

    /// From 0 to `bound - 1`.
    pub fn below(&mut self, bound: usize) -> usize {
        // `u64::arbitrary` favours extreme values; `choose` is uniform.
        const BYTES: [u8; 256] = {
            let (mut bytes, mut i) = ([0; 256], 0);
            while i < 256 {
                bytes[i] = i as u8;
                i += 1;
            }
            bytes
        };
        let draws = if bound <= 16 { 1 } else { 4 };
        (0..draws).fold(0, |n, _| n << 8 | *self.0.choose(&BYTES).unwrap() as usize) % bound
    }

    pub fn flip(&mut self) -> bool {
        bool::arbitrary(&mut self.0)
    }

    /// In (0, 1].
    pub fn unit(&mut self) -> f64 {
        (self.below(1 << 30) + 1) as f64 / f64::from(1 << 30)
    }

    pub fn string(&mut self, letters: &[u8], length: usize) -> Vec<u8> {
        (0..length)
            .map(|_| letters[self.below(letters.len())])
            .collect()
    }
}

/// Runs `property` once for each seed below `cases`, and names the seed that fails.
pub fn for_seeds(cases: u64, mut property: impl FnMut(&mut Dice)) {
    struct Report(u64);
    impl Drop for Report {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed with seed {}", self.0);
            }
        }
    }
    for seed in 0..cases {
        let _report = Report(seed);
        property(&mut Dice::new(seed));
    }
}

/// An automaton as plain lists. An arc is from, symbol (`None` for epsilon), to, weight.
#[derive(Clone, Debug)]
pub struct Automaton {
    pub letters: Vec<u8>,
    pub initial: Vec<f64>,
    pub finals: Vec<f64>,
    pub arcs: Vec<(usize, Option<u8>, usize, f64)>,
    pub endless: bool,
}

/// The kind of automaton to draw.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kind {
    pub deterministic: bool,
    pub endless: bool,
    pub epsilon: bool,
    pub lossy: bool,
    /// Weights from small integers, so that strings tie.
    pub ties: bool,
}

impl Kind {
    /// Any kind that stops and has no epsilon arcs.
    pub fn random(dice: &mut Dice) -> Self {
        Kind {
            deterministic: dice.flip(),
            lossy: dice.below(4) == 0,
            ties: dice.below(3) == 0,
            ..Kind::default()
        }
    }
}

impl Automaton {
    /// From 1 to `most_states` states. Some may be unreachable, or unable to stop.
    pub fn random(dice: &mut Dice, letters: &[u8], most_states: usize, kind: Kind) -> Self {
        let states = 1 + dice.below(most_states);
        let weight = |dice: &mut Dice| match kind.ties {
            true => (1 + dice.below(2)) as f64,
            false => dice.unit().powi(2) + 0.01,
        };
        let mut initial = vec![0.0; states];
        for _ in 0..if kind.deterministic {
            1
        } else {
            1 + dice.below(3)
        } {
            initial[dice.below(states)] += weight(dice);
        }
        let total: f64 = initial.iter().sum();
        initial.iter_mut().for_each(|w| *w /= total);

        let (mut finals, mut arcs) = (Vec::new(), Vec::new());
        for from in 0..states {
            let mut row = Vec::new();
            let symbols = (0..letters.len() as u8).map(Some);
            for symbol in symbols.chain(kind.epsilon.then_some(None)) {
                let count = match kind.deterministic {
                    true => dice.below(4).min(1),
                    false => dice.below(4),
                };
                row.extend((0..count).map(|_| (from, symbol, dice.below(states), weight(dice))));
            }
            if kind.endless && row.is_empty() {
                row.push((from, Some(0), dice.below(states), 1.0));
            }
            let stops = !kind.endless && (row.is_empty() || dice.below(3) > 0);
            let stop = if stops { weight(dice) } else { 0.0 };
            let lost = if kind.lossy && dice.flip() {
                weight(dice)
            } else {
                0.0
            };
            let total = stop + lost + row.iter().map(|arc| arc.3).sum::<f64>();
            finals.push(stop / total);
            arcs.extend(row.into_iter().map(|(q, a, r, w)| (q, a, r, w / total)));
        }
        for index in 0..arcs.len() {
            arcs.swap(index, dice.below(index + 1));
        }
        Automaton {
            letters: letters.to_vec(),
            initial,
            finals,
            arcs,
            endless: kind.endless,
        }
    }

    pub fn plan(&self) -> Plan<'_> {
        let mut plan = Plan::new(
            Symbols::Bytes(&self.letters),
            self.initial.len(),
            self.arcs.len(),
        );
        plan.epsilon_arcs = self.arcs.iter().filter(|arc| arc.1.is_none()).count();
        plan.endless = self.endless;
        plan
    }

    pub fn build_in<'a>(&self, memory: &'a mut [u8]) -> kmps_core::Result<Model<'a>> {
        let mut builder = Builder::new(&self.plan(), memory)?;
        for state in 0..self.initial.len() {
            builder.initial(state, self.initial[state])?;
            builder.stop(state, self.finals[state])?;
        }
        for &(from, symbol, to, weight) in &self.arcs {
            match symbol {
                Some(symbol) => builder.arc(from, symbol, to, weight)?,
                None => builder.epsilon(from, to, weight)?,
            }
        }
        builder.finish()
    }

    pub fn model(&self) -> Model<'static> {
        self.build_in(dirty_memory(self.plan().size())).unwrap()
    }

    /// One step of `vector` along the arcs labelled `symbol`.
    pub fn step(&self, vector: &[f64], symbol: Option<u8>) -> Vec<f64> {
        let mut next = vec![0.0; vector.len()];
        for arc in self.arcs.iter().filter(|arc| arc.1 == symbol) {
            next[arc.2] += vector[arc.0] * arc.3;
        }
        next
    }

    /// `vector`, plus wherever epsilon arcs take it, as a series.
    fn closure(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let mut term = vector.clone();
        for _ in 0..20_000 {
            term = self.step(&term, None);
            if term.iter().zip(&vector).all(|(t, v)| *t <= v * 1e-17) {
                break;
            }
            vector.iter_mut().zip(&term).for_each(|(v, t)| *v += t);
        }
        vector
    }

    /// The sum over all paths, in plain `f64`: for short strings only.
    pub fn probability(&self, text: &[u8]) -> f64 {
        let mut vector = self.initial.clone();
        for letter in text {
            let Some(symbol) = self.letters.iter().position(|l| l == letter) else {
                return 0.0;
            };
            vector = self.step(&self.closure(vector), Some(symbol as u8));
        }
        if self.endless {
            return vector.iter().sum();
        }
        self.closure(vector)
            .iter()
            .zip(&self.finals)
            .map(|(v, f)| v * f)
            .sum()
    }
}

/// Every string of at most `longest` letters, shortest first.
pub fn all_strings(letters: &[u8], longest: usize) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::new()];
    let mut next = 0;
    while strings[next].len() < longest {
        let stem = strings[next].clone();
        strings.extend(
            letters
                .iter()
                .map(|&letter| [&stem[..], &[letter]].concat()),
        );
        next += 1;
    }
    strings
}

/// Equal to 1e-9, relative above 1 and absolute below; `-inf` equals only itself.
#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    let close = expected.is_finite() && (found - expected).abs() <= 1e-9 * expected.abs().max(1.0);
    assert!(
        found == expected || close,
        "found {found}, expected {expected}"
    );
}
