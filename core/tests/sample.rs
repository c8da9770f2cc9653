//! Samples against the probabilities that the definition gives.

mod support;

use std::collections::HashMap;

use kmps_core::Status;
use kmps_core::sample::{Options, Sampler};
use support::{Automaton, Kind, all_strings, assert_close, dirty_memory, for_seeds};

const DRAWS: usize = 3000;

fn options(seed: u64, min_length: usize, max_length: Option<usize>) -> Options {
    let mut options = Options::default();
    (options.seed, options.min_length, options.max_length) = (seed, min_length, max_length);
    options
}

fn sampler(automaton: &Automaton, options: &Options) -> kmps_core::Result<Sampler<'static>> {
    let model = automaton.model();
    Sampler::new(
        &model,
        options,
        dirty_memory(Sampler::size(&model, options)),
    )
}

/// Each of `strings` is drawn as often as its share of `mass` says, and nothing else is.
fn check_frequencies(automaton: &Automaton, sampler: &mut Sampler, strings: &[Vec<u8>], mass: f64) {
    let mut counts = HashMap::new();
    let mut out = vec![0; strings.last().unwrap().len()];
    for _ in 0..DRAWS {
        if let Some(length) = sampler.draw(&mut out) {
            *counts.entry(out[..length].to_vec()).or_insert(0.0) += 1.0;
        }
    }
    for string in strings {
        let expected = DRAWS as f64 * automaton.probability(string) / mass;
        let found: f64 = counts.remove(string).unwrap_or(0.0);
        let allowed = if expected == 0.0 {
            0.0
        } else {
            5.0 * expected.sqrt() + 3.0
        };
        assert!(
            (found - expected).abs() <= allowed,
            "{string:?}: {found}, not {expected}"
        );
    }
    assert!(counts.is_empty(), "{counts:?}");
}

fn geometric(go_on: f64, stop: f64) -> Automaton {
    Automaton {
        letters: b"ab".to_vec(),
        initial: vec![1.0],
        finals: vec![stop],
        arcs: vec![(0, Some(0), 0, go_on / 2.0), (0, Some(1), 0, go_on / 2.0)],
        endless: false,
    }
}

#[test]
fn length_limits_condition_the_distribution() {
    for_seeds(120, |dice| {
        let kind = Kind {
            endless: dice.below(3) == 0,
            ..Kind::random(dice)
        };
        let automaton = Automaton::random(dice, b"ab", 4, kind);
        let (shortest, longest) = (dice.below(3), 2 + dice.below(3));
        let mut strings = all_strings(b"ab", longest);
        strings.retain(|s| s.len() >= if kind.endless { longest } else { shortest });
        let mass: f64 = strings.iter().map(|s| automaton.probability(s)).sum();
        match sampler(&automaton, &options(1, shortest, Some(longest))) {
            Ok(mut sampler) => {
                assert_close(sampler.log_mass(), mass.ln());
                check_frequencies(&automaton, &mut sampler, &strings, mass);
            }
            Err(error) => assert_eq!((error.status(), mass), (Status::InvalidData, 0.0)),
        }
    });
}

#[test]
fn the_buffer_bounds_a_draw_and_lost_mass_is_conditioned_away() {
    for_seeds(120, |dice| {
        let kind = Kind {
            endless: dice.below(3) == 0,
            ..Kind::random(dice)
        };
        let automaton = Automaton::random(dice, b"ab", 4, kind);
        let shortest = dice.below(3);
        let (mut vector, mut mass) = (automaton.initial.clone(), 0.0);
        for length in 0..1500 {
            if kind.endless && length == shortest {
                mass = vector.iter().sum();
            } else if length >= shortest {
                mass += vector
                    .iter()
                    .zip(&automaton.finals)
                    .map(|(v, f)| v * f)
                    .sum::<f64>();
            }
            let [a, b] = [0, 1].map(|symbol| automaton.step(&vector, Some(symbol)));
            vector = a.iter().zip(b).map(|(a, b)| a + b).collect();
        }
        let mut strings = all_strings(b"ab", 4);
        strings.retain(|s| s.len() >= if kind.endless { 4 } else { shortest });
        match sampler(&automaton, &options(2, shortest, None)) {
            Ok(mut sampler) => {
                assert!((sampler.log_mass() - mass.ln()).abs() < 1e-6);
                check_frequencies(&automaton, &mut sampler, &strings, mass);
            }
            Err(error) => assert_eq!((error.status(), mass), (Status::InvalidData, 0.0)),
        }
    });
}

/// The expected strings come from a separate implementation of xoshiro256++ and SplitMix64.
#[test]
fn a_seed_always_gives_the_same_strings() {
    let mut sampler = sampler(&geometric(0.75, 0.25), &options(42, 0, None)).unwrap();
    let mut out = [0; 100];
    for expected in ["a", "", "aba", "", "abbaabba", "b"] {
        let length = sampler.sample(&mut out).unwrap();
        assert_eq!(&out[..length], expected.as_bytes());
    }
}

#[test]
fn lengths_far_in_the_tail_are_drawn_at_once() {
    let mut sampler = sampler(&geometric(0.5, 0.5), &options(0, 5000, Some(5000))).unwrap();
    assert_close(sampler.log_mass(), 5001.0 * 0.5f64.ln());
    assert_eq!(sampler.sample(&mut [0; 5000]), Ok(5000));
}

#[test]
fn bad_requests_are_errors() {
    let automaton = geometric(0.5, 0.5);
    let status = |options| sampler(&automaton, &options).err().unwrap().status();
    assert_eq!(status(options(0, 3, Some(2))), Status::InvalidArgument);

    let model = automaton.model();
    assert_eq!(
        Sampler::size(&model, &options(0, 0, Some(usize::MAX))),
        usize::MAX
    );
    let size = Sampler::size(&model, &Options::default());
    let short = Sampler::new(&model, &Options::default(), dirty_memory(size - 1));
    assert_eq!(short.err().unwrap().needed(), Some(size));

    let mut too_long = sampler(&automaton, &options(0, 3, None)).unwrap();
    assert_eq!(
        too_long.sample(&mut [0; 2]).unwrap_err().status(),
        Status::Limit
    );
}
