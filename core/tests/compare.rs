//! Comparisons against direct sums over strings.

mod combine_support;
mod support;

use combine_support::{
    LONGEST, assert_near, doubled, log_probability, parse, reversed_alphabet, run, summable,
};
use kmps_core::compare::{self, Comparison, Equivalence, Measure, Options};
use kmps_core::{Model, Result, Status};
use support::{Automaton, Dice, Kind, all_strings, for_seeds, memory};

fn quick() -> Options {
    let mut options = Options::default();
    (options.budget, options.samples) = (100_000, 400);
    options
}

fn equivalence(first: &Model<'_>, second: &Model<'_>, options: &Options) -> Equivalence<'static> {
    let size = compare::equivalence_size(first, second);
    run(size, |memory| {
        compare::equivalence(first, second, options, memory)
    })
    .unwrap()
}

fn models(first: &Model<'_>, second: &Model<'_>, options: &Options) -> Result<Comparison<'static>> {
    run(compare::models_size(first, second), |memory| {
        compare::models(first, second, options, memory)
    })
}

#[track_caller]
fn exact(measure: Measure) -> f64 {
    let Measure::Exact(value) = measure else {
        panic!("{measure:?} is not exact")
    };
    value
}

/// Checks what a measure claims. An estimate may be six standard errors out, or miss rare strings.
#[track_caller]
fn assert_holds(measure: Measure, truth: f64) {
    match measure {
        Measure::Exact(value) => assert_near(value, truth, 1e-7),
        Measure::Bracket { lower, upper } => {
            assert!(
                lower - 1e-9 <= truth && truth <= upper + 1e-9,
                "{truth} is outside {measure:?}"
            );
        }
        Measure::Estimate {
            mean,
            standard_error,
        } => assert_near(mean, truth, 6.0 * standard_error + 0.15),
        _ => panic!("{measure:?}, expected {truth}"),
    }
}

/// Checks every measure against the pairs of probabilities of all strings that matter.
#[track_caller]
fn assert_sums(found: &Comparison<'_>, pairs: &[(f64, f64)]) {
    let sum = |term: fn(f64, f64) -> f64| pairs.iter().map(|&(p, q)| term(p, q)).sum::<f64>();
    let most =
        |term: fn(f64, f64) -> f64| pairs.iter().map(|&(p, q)| term(p, q)).fold(0.0, f64::max);
    assert_near(exact(found.coemission), sum(|p, q| p * q), 1e-10);
    assert_near(exact(found.l2).powi(2), sum(|p, q| (p - q).powi(2)), 1e-10);
    assert_holds(
        found.entropy_bits,
        sum(|p, _| if p > 0.0 { -p * p.log2() } else { 0.0 }),
    );
    assert_holds(
        found.cross_entropy_bits,
        sum(|p, q| if p > 0.0 { -p * q.log2() } else { 0.0 }),
    );
    assert_holds(
        found.kl_bits,
        sum(|p, q| if p > 0.0 { p * (p / q).log2() } else { 0.0 }),
    );
    assert_holds(found.l1, sum(|p, q| (p - q).abs()));
    if found.l1_estimate != Measure::Unavailable {
        assert_holds(found.l1_estimate, sum(|p, q| (p - q).abs()));
    }
    assert_holds(found.max, most(|p, q| (p - q).abs()));
    // The longer strings, which are left out, can only raise this one.
    let log_bits = most(|p, q| (p / q).log2().abs());
    match found.log_bits {
        Measure::Bracket { upper, .. } => assert_eq!(upper, f64::INFINITY),
        other => assert_near(exact(other), log_bits, 1e-9),
    }
}

#[test]
fn every_measure_matches_its_sum() {
    let strings = all_strings(b"ab", LONGEST);
    let mut finite_divergences = 0;
    for_seeds(150, |dice| {
        let kinds = [Kind::random(dice), Kind::random(dice)];
        let first = summable(dice, kinds[0]);
        let mut second = summable(dice, kinds[1]);
        if dice.flip() {
            second = doubled(dice, &first, !kinds[1].deterministic);
            second.arcs.iter_mut().for_each(|arc| arc.3 *= dice.unit());
        }
        let (a, b) = (first.model(), reversed_alphabet(&second).model());
        let found = models(&a, &b, &quick()).unwrap();
        let pairs: Vec<_> = strings
            .iter()
            .map(|s| (first.probability(s), second.probability(s)))
            .collect();
        assert_sums(&found, &pairs);
        if a.is_deterministic() && b.is_deterministic() {
            finite_divergences += usize::from(exact(found.kl_bits).is_normal());
        }
    });
    assert!(finite_divergences > 10);
}

#[test]
fn a_sample_is_compared_by_its_frequencies() {
    let strings = all_strings(b"ab", LONGEST);
    for_seeds(60, |dice| {
        let kind = Kind::random(dice);
        let automaton = summable(dice, kind);
        let sample: Vec<Vec<u8>> = (0..1 + dice.below(12))
            .map(|_| strings[dice.below(7)].clone())
            .collect();
        let mut codes = sample.concat();
        codes[..sample[0].len()].make_ascii_uppercase();
        let ends: Vec<usize> = (1..=sample.len())
            .map(|count| sample[..count].concat().len())
            .collect();
        let model = automaton.model();
        let size = compare::sample_size(&model, sample.len());
        let found = run(size, |memory| {
            compare::sample(&codes, &ends, &model, &quick(), memory)
        })
        .unwrap();
        let frequency =
            |s: &[u8]| sample.iter().filter(|t| *t == s).count() as f64 / sample.len() as f64;
        let pairs: Vec<_> = strings
            .iter()
            .map(|s| (frequency(s), automaton.probability(s)))
            .collect();
        assert_sums(&found, &pairs);
        exact(found.kl_bits);
        assert_eq!(
            found.equivalence == Equivalence::Equal,
            exact(found.l1) < 1e-9
        );
    });
}

#[test]
fn an_endless_model_gives_a_sample_its_cross_entropy_per_symbol() {
    let coin = parse("alphabet a b\nendless\ninitial s 1\narc s a s 0.75\narc s b s 0.25");
    let scratch = memory(compare::sample_size(&coin, 2));
    let found = compare::sample(b"bba", &[2, 3], &coin, &quick(), scratch).unwrap();
    assert_near(
        exact(found.cross_entropy_bits),
        (4.0 - 0.75f64.log2()) / 3.0,
        1e-12,
    );
    let mut status = |codes, ends| {
        compare::sample(codes, ends, &coin, &quick(), scratch)
            .unwrap_err()
            .status()
    };
    assert_eq!(status(b"", &[]), Status::InvalidData);
    assert_eq!(status(b"ab", &[3, 2]), Status::InvalidArgument);
    assert_eq!(status(b"ab", &[1]), Status::InvalidArgument);
}

#[test]
fn equivalence_matches_enumeration_and_its_witness_is_true() {
    let strings = all_strings(b"ab", 8);
    let mut verdicts = [0; 2];
    for_seeds(400, |dice| {
        let kind = Kind {
            endless: dice.below(4) == 0,
            ..Kind::random(dice)
        };
        let first = Automaton::random(dice, b"ab", 3, kind);
        let spread = dice.flip();
        let mut second = reversed_alphabet(&doubled(dice, &first, spread));
        let (arc, state) = (
            dice.below(second.arcs.len() + 1),
            dice.below(second.finals.len()),
        );
        match (dice.below(6), second.arcs.get_mut(arc)) {
            (0, Some(arc)) => arc.3 *= 0.999,
            (1, Some(arc)) => arc.2 = state,
            (2, Some(arc)) => arc.1 = arc.1.map(|symbol| 1 - symbol),
            (3, _) => second.finals[state] *= dice.below(2) as f64 * 0.5,
            _ => (),
        }
        let differ = |string: &[u8]| {
            let (p, q) = (first.probability(string), second.probability(string));
            (p - q).abs() > 1e-9 * (string.len() + 1) as f64 * p.max(q)
        };
        match equivalence(&first.model(), &second.model(), &Options::default()) {
            Equivalence::Differ(witness) => {
                assert!(differ(witness));
                verdicts[0] += 1;
            }
            other => {
                assert_eq!(other, Equivalence::Equal);
                assert!(!strings.iter().any(|string| differ(string)));
                verdicts[1] += 1;
            }
        }
    });
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

/// A chain of 300 states beside a loop that soon outweighs it by far more than 1e300.
fn chain(last_symbol: char, with_loop: bool) -> Model<'static> {
    let arcs: String = (0..299)
        .map(|state| format!("arc {state} a {} 0.01\n", state + 1))
        .collect();
    let extra = if with_loop {
        "initial loop 0.5\narc loop a loop 0.9\nfinal loop 0.1"
    } else {
        ""
    };
    parse(&format!(
        "alphabet a b c\ninitial 0 0.5\n{arcs}arc 299 {last_symbol} end 1\nfinal end 1\n{extra}"
    ))
}

#[test]
fn a_difference_is_found_however_deep_and_improbable() {
    for with_loop in [false, true] {
        let (first, second) = (chain('b', with_loop), chain('c', with_loop));
        let expected = [&[b'a'; 299][..], b"b"].concat();
        assert_eq!(
            equivalence(&first, &second, &Options::default()),
            Equivalence::Differ(&expected)
        );
        assert!(log_probability(&first, &expected) > log_probability(&second, &expected));
    }
    let mut options = Options::default();
    options.budget = 1000;
    assert_eq!(
        equivalence(&chain('b', true), &chain('c', true), &options),
        Equivalence::Undecided
    );
}

fn geometric(stop: f64) -> Model<'static> {
    parse(&format!(
        "alphabet a\ninitial s 1\narc s a t {0}\narc t a s {0}\nfinal s {stop}\nfinal t {stop}",
        1.0 - stop
    ))
}

#[test]
fn the_tolerance_decides_what_is_equal() {
    let (first, second) = (geometric(0.5), geometric(0.500_000_1));
    let mut options = Options::default();
    assert_eq!(
        equivalence(&first, &second, &options),
        Equivalence::Differ(b"")
    );
    options.tolerance = 1e-6;
    assert_eq!(equivalence(&first, &second, &options), Equivalence::Equal);
    for tolerance in [-1e-9, 2.0, f64::NAN] {
        options.tolerance = tolerance;
        assert_eq!(
            models(&first, &second, &options).unwrap_err().status(),
            Status::InvalidArgument
        );
    }
}

#[test]
fn distances_stay_accurate_when_stopping_is_rare() {
    let (p, q) = (1e-7f64, 3e-7f64);
    let found = models(&geometric(p), &geometric(q), &quick()).unwrap();
    let coemission = |p: f64, q: f64| p * q / (p + q - p * q);
    let bits = |p: f64, q: f64| -(q.ln() + (1.0 - p) / p * (-q).ln_1p()) / 2f64.ln();
    for (measure, expected) in [
        (found.coemission, coemission(p, q)),
        (
            found.l2,
            (coemission(p, p) + coemission(q, q) - 2.0 * coemission(p, q)).sqrt(),
        ),
        (found.entropy_bits, bits(p, p)),
        (found.kl_bits, bits(p, q) - bits(p, p)),
    ] {
        assert_near(exact(measure) / expected, 1.0, 1e-7);
    }
}

/// The mean cost in bits of the first automaton's symbols under the second, both deterministic,
/// after a long run in which half of the weight stays put at each step.
fn long_run_bits(first: &Automaton, second: &Automaton) -> f64 {
    let states = second.initial.len();
    let mut shares: Vec<f64> = first
        .initial
        .iter()
        .flat_map(|p| second.initial.iter().map(move |q| p * q))
        .collect();
    let mut bits = 0.0;
    for _ in 0..5000 {
        let mut next: Vec<f64> = shares.iter().map(|share| share / 2.0).collect();
        bits = 0.0;
        for &(from, symbol, to, weight) in &first.arcs {
            for state in (0..states).filter(|state| shares[from * states + state] > 0.0) {
                let Some(arc) = second
                    .arcs
                    .iter()
                    .find(|arc| (arc.0, arc.1) == (state, symbol))
                else {
                    return f64::INFINITY;
                };
                next[to * states + arc.2] += shares[from * states + state] * weight / 2.0;
                bits -= shares[from * states + state] * weight * arc.3.log2();
            }
        }
        if next.iter().zip(&shares).all(|(a, b)| (a - b).abs() < 1e-14) {
            break;
        }
        shares = next;
    }
    bits
}

fn endless_pair(dice: &mut Dice) -> [Automaton; 2] {
    let kind = Kind {
        deterministic: true,
        endless: true,
        ties: true,
        ..Kind::default()
    };
    [6, 2].map(|states| Automaton::random(dice, b"ab", states, kind))
}

#[test]
fn endless_models_are_compared_per_symbol() {
    for_seeds(150, |dice| {
        let [first, second] = endless_pair(dice);
        let found = models(
            &first.model(),
            &reversed_alphabet(&second).model(),
            &quick(),
        )
        .unwrap();
        let (entropy, cross_entropy) = (
            long_run_bits(&first, &first),
            long_run_bits(&first, &second),
        );
        assert_near(exact(found.entropy_bits), entropy, 1e-9);
        assert_near(exact(found.cross_entropy_bits), cross_entropy, 1e-9);
        assert_near(exact(found.kl_bits), cross_entropy - entropy, 1e-9);
        assert_eq!(found.l1, Measure::Unavailable);
    });
}

#[test]
fn hidden_endless_models_get_estimates_and_sums_over_prefixes() {
    let coin = |p: f64| {
        parse(&format!(
            "alphabet a b\nendless\ninitial s 1\narc s a s {p}\narc s b s {}",
            1.0 - p
        ))
    };
    let arcs = ["s", "t"].map(|s| format!("arc {s} a s 0.5\narc {s} a t 0.25\narc {s} b t 0.25\n"));
    let hidden = parse(&format!(
        "alphabet a b\nendless\ninitial s 1\n{}",
        arcs.concat()
    ));
    let mut options = Options::default();
    options.samples = 100;
    let found = models(&hidden, &coin(0.5), &options).unwrap();
    let entropy = -(0.75 * 0.75f64.log2() + 0.25 * 0.25f64.log2());
    let Measure::Estimate {
        mean,
        standard_error,
    } = found.kl_bits
    else {
        panic!("{found:?}")
    };
    assert!(standard_error < 0.005 && (mean - (1.0 - entropy)).abs() < 4.0 * standard_error);
    assert_near(exact(found.cross_entropy_bits), 1.0, 1e-12);
    assert_near(exact(found.coemission), 2.0, 1e-10);
    assert_near(
        exact(models(&hidden, &coin(0.75), &options).unwrap().entropy_bits),
        entropy,
        1e-12,
    );
    assert_eq!(
        exact(models(&coin(1.0), &coin(1.0), &options).unwrap().coemission),
        f64::INFINITY
    );
    assert_eq!(
        exact(models(&coin(1.0), &coin(0.5), &options).unwrap().l2),
        f64::INFINITY
    );
}

#[test]
fn dense_models_have_the_coemission_of_their_plain_equals() {
    for_seeds(5, |dice| {
        let [first, second] = [0; 2].map(|_| summable(dice, Kind::default()));
        let plain = models(&first.model(), &second.model(), &quick()).unwrap();
        let [first, second] = [first, reversed_alphabet(&second)].map(|automaton| {
            (0..3).fold(automaton, |automaton, _| doubled(dice, &automaton, true))
        });
        let dense = models(&first.model(), &second.model(), &quick()).unwrap();
        assert_near(exact(dense.coemission), exact(plain.coemission), 1e-11);
        assert_near(exact(dense.l2).powi(2), exact(plain.l2).powi(2), 1e-11);
    });
}

#[test]
fn less_memory_gives_the_same_answer_or_a_size_that_suffices() {
    let (first, second) = (chain('b', true), chain('c', true));
    let size = compare::models_size(&first, &second);
    let mut buffer = vec![0xA5; size];
    let expected = format!(
        "{:?}",
        compare::models(&first, &second, &quick(), &mut buffer).unwrap()
    );
    let mut successes = 0;
    for shift in 0..20 {
        match compare::models(&first, &second, &quick(), &mut buffer[..size >> shift]) {
            Ok(found) => {
                assert_eq!(format!("{found:?}"), expected);
                successes += 1;
            }
            Err(error) => assert_eq!(error.needed(), Some(size)),
        }
    }
    assert!((2..20).contains(&successes));
}

#[test]
fn models_of_different_kinds_are_refused() {
    let endless = parse("alphabet a\nendless\ninitial s 1\narc s a s 1");
    let status = |other: &Model<'_>| {
        models(&geometric(0.5), other, &quick())
            .unwrap_err()
            .status()
    };
    assert_eq!(status(&chain('b', false)), Status::AlphabetMismatch);
    assert_eq!(status(&endless), Status::Unsupported);
}
