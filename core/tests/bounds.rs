//! Length bounds, against the distribution of lengths summed term by term.

mod support;

use kmps_core::Status;
use kmps_core::bounds::{self, Lengths, Options};
use support::{Automaton, Kind, all_strings, dirty_memory, for_seeds};

fn try_lengths(automaton: &Automaton, threshold: f64, seed: u64) -> kmps_core::Result<Lengths> {
    let (model, mut options) = (automaton.model(), Options::default());
    (options.threshold, options.seed, options.error_probability) = (threshold, seed, 0.1);
    bounds::lengths(&model, &options, dirty_memory(bounds::lengths_size(&model)))
}

fn lengths(automaton: &Automaton, threshold: f64) -> Lengths {
    try_lengths(automaton, threshold, 0).unwrap()
}

/// The total probability of the strings of each length, up to where it is nothing.
fn by_length(automaton: &Automaton) -> Vec<f64> {
    let (mut vector, mut masses) = (automaton.initial.clone(), Vec::new());
    while masses.len() < 10_000 && vector.iter().sum::<f64>() > 1e-25 {
        masses.push(
            vector
                .iter()
                .zip(&automaton.finals)
                .map(|(v, f)| v * f)
                .sum(),
        );
        let [a, b] = [0, 1].map(|symbol| automaton.step(&vector, Some(symbol)));
        vector = a.iter().zip(b).map(|(a, b)| a + b).collect();
    }
    masses
}

/// A ring of `period` states, of which the first stops with `stop`.
fn ring(period: usize, stop: f64) -> Automaton {
    let first = |weight: f64| (0..period).map(move |state| if state == 0 { weight } else { 0.0 });
    let arcs = first(stop)
        .enumerate()
        .map(|(q, stop)| (q, Some(0), (q + 1) % period, 1.0 - stop));
    Automaton {
        letters: b"ab".to_vec(),
        initial: first(1.0).collect(),
        finals: first(stop).collect(),
        arcs: arcs.collect(),
        endless: false,
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-7 * expected.abs().max(1.0),
        "{found}, not {expected}"
    );
}

#[test]
fn moments_and_tails_equal_direct_sums() {
    for_seeds(300, |dice| {
        let kind = Kind::random(dice);
        let automaton = Automaton::random(dice, b"ab", 6, kind);
        let threshold = [0.25, 1e-2, 1e-5, 1e-12][dice.below(4)];
        let (found, masses) = (lengths(&automaton, threshold), by_length(&automaton));
        let mass: f64 = masses.iter().sum();
        if mass == 0.0 {
            return assert_eq!((found.log_mass, found.tail), (f64::NEG_INFINITY, 0.0));
        }
        let average = |f: &dyn Fn(f64) -> f64| {
            (0..masses.len())
                .map(|n| f(n as f64) * masses[n])
                .sum::<f64>()
                / mass
        };
        let mean = average(&|n| n);
        assert_near(found.log_mass, mass.ln());
        assert_near(found.mean, mean);
        assert_near(found.variance, average(&|n| (n - mean).powi(2)));

        let mut tail = 0.0;
        let last = (0..masses.len()).rev().find(|&length| {
            tail += masses[length];
            tail >= threshold * (1.0 - 1e-9)
        });
        assert_eq!(found.tail, last.unwrap_or(0) as f64);
    });
}

#[test]
fn no_string_that_reaches_the_threshold_passes_a_bound() {
    let strings = all_strings(b"ab", 7);
    for_seeds(200, |dice| {
        let kind = Kind {
            endless: dice.below(4) == 0,
            ..Kind::random(dice)
        };
        let automaton = Automaton::random(dice, b"ab", 5, kind);
        // Each string's own probability is the hardest threshold for it.
        for _ in 0..3 {
            let string = &strings[dice.below(strings.len()) >> dice.below(6)];
            let probability = automaton.probability(string).min(1.0);
            let found = lengths(&automaton, probability);
            for bound in [found.chebyshev, found.state_count, found.tail, found.window] {
                assert!(bound >= string.len() as f64, "{string:?} {found:?}");
            }
        }
    });
}

#[test]
fn the_sampled_bound_is_distributed_as_the_longest_of_a_sample() {
    // 231 draws, each shorter than n with probability 1 - 2^-n.
    let automaton = ring(1, 0.5);
    let drawn: Vec<f64> = (0..1000)
        .map(|seed| try_lengths(&automaton, 0.01, seed).unwrap().sampled)
        .collect();
    for length in 5..14 {
        let share = drawn
            .iter()
            .filter(|&&longest| longest < length.into())
            .count() as f64
            / 1000.0;
        assert!(
            (share - (1.0 - 0.5f64.powi(length)).powi(231)).abs() < 0.06,
            "{length}: {share}"
        );
    }
}

#[test]
fn rare_stops_and_the_least_threshold_are_extrapolated() {
    let found = lengths(&ring(1, 1e-7), 5e-324);
    assert_near(found.mean / 1e7, 1.0 - 1e-7);
    assert_near(found.variance / 1e14, 1.0 - 1e-7);
    assert_near(found.tail, 5e-324f64.ln() / (-1e-7f64).ln_1p());

    let (periodic, exact) = (
        lengths(&ring(3, 1e-7), 1e-9).tail,
        3.0 * 1e-9f64.ln() / (-1e-7f64).ln_1p(),
    );
    assert!(
        (exact..1.01 * exact).contains(&periodic),
        "{periodic} against {exact}"
    );
}

#[test]
fn a_fixed_length_has_no_variance_even_with_a_mass_below_f64() {
    let mut chain = ring(2001, 0.0);
    chain.arcs.pop();
    chain.arcs.iter_mut().for_each(|arc| arc.3 = 0.5);
    chain.finals[2000] = 1.0;
    let found = lengths(&chain, 1e-300);
    assert_near(found.log_mass, 2000.0 * 0.5f64.ln());
    assert_near(found.mean, 2000.0);
    assert!(found.variance < 1e-12 && found.chebyshev == 2000.0);
}

#[test]
fn bad_requests_are_errors() {
    for threshold in [f64::NAN, -1.0, 2.0] {
        let error = try_lengths(&ring(2, 0.5), threshold, 0).unwrap_err();
        assert_eq!(error.status(), Status::InvalidArgument);
    }
    let model = ring(2, 0.5).model();
    let size = bounds::lengths_size(&model);
    let error = bounds::lengths(&model, &Options::default(), dirty_memory(size - 1)).unwrap_err();
    assert_eq!(error.needed(), Some(size));
}
