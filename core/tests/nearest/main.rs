//! Nearest strings against brute force, through every method and several sizes of memory.

mod brute;
mod large;
mod lists;
mod posterior;
#[path = "../support/mod.rs"]
mod support;

use brute::{assert_same, brute_force, exact, find, neighborhood, options, rows};
use kmps_core::nearest::{self, Metric, Options, Rank, Searcher};
use kmps_core::{Proof, Status};
use support::{
    Automaton, Case, Dice, Kind, Question, Tally, assert_close, dirty_memory, for_cases, for_seeds,
};

const METRICS: [Metric; 3] = [Metric::Hamming, Metric::Levenshtein, Metric::Osa];

fn random_case(dice: &mut Dice) -> (Automaton, Vec<u8>, Options) {
    let letters = &b"abc"[..1 + dice.below(5).min(1) + dice.below(2)];
    let kind = Kind {
        endless: dice.below(4) == 0,
        ..Kind::random(dice)
    };
    let automaton = Automaton::random(dice, letters, 5, kind);
    let length = dice.below(7);
    let mut text = dice.string(letters, length);
    for letter in &mut text {
        *letter = if dice.below(12) == 0 { b'N' } else { *letter };
    }
    let metric = METRICS[dice.below(3)];
    let edits = dice.below(if metric == Metric::Hamming { 8 } else { 4 });
    let top = [0, 1, 2, 3, 7, 100][dice.below(6)];
    let mut options = options(edits, metric, top);
    options.rank = [Rank::Probability, Rank::Distance][dice.below(2)];
    (automaton, text, options)
}

impl Question for Options {
    fn draw(dice: &mut Dice) -> (Automaton, Vec<u8>, Self) {
        random_case(dice)
    }

    fn simpler(&self) -> Vec<Self> {
        let with = |edits, top| {
            let mut options = *self;
            (options.edits, options.top) = (edits, top);
            options
        };
        let fewer_edits = (0..self.edits).map(|edits| with(edits, self.top));
        let one_string = (self.top > 1).then(|| with(self.edits, 1));
        fewer_edits.chain(one_string).collect()
    }
}

#[test]
fn every_method_and_memory_size_equals_brute_force() {
    static ANSWERED: Tally = Tally::new();
    for_cases(1500, |case: Case<Options>| {
        let (automaton, text, mut options) = (case.automaton, case.text, case.question);
        let dice = &mut Dice::new(case.seed);
        let model = automaton.model();
        let mut expected = brute_force(&automaton, &text, &options);
        if !expected.is_empty() && dice.below(3) == 0 {
            // A tie at the threshold.
            options.threshold = expected[dice.below(expected.len())].1.exp().min(1.0);
            expected = brute_force(&automaton, &text, &options);
        }
        ANSWERED.add(usize::from(!expected.is_empty()));
        let roomy = exact(&model, &text, &options, 1 << 17);
        assert_same(&roomy, &expected);

        // The rest agree to the last bit.
        options.portable = dice.flip();
        for extra in [0, dice.below(1000), dice.below(10_000)] {
            assert_eq!(exact(&model, &text, &options, extra), roomy);
        }
        let searcher = Searcher::new(&model, dirty_memory(Searcher::size(&model))).unwrap();
        let mut memory = vec![0xFF; nearest::find_size(&model, text.len(), &options) + 4000];
        let prepared = rows(searcher.find(&text, &options, &mut memory).unwrap());
        assert_eq!(prepared, (roomy.clone(), Proof::Exact));
        let mut memory = vec![0xFF; nearest::enumerate_size(&model, text.len(), &options)];
        let enumerated = rows(nearest::enumerate(&model, &text, &options, &mut memory).unwrap());
        assert_eq!(enumerated, (roomy, Proof::Exact));
    });
    ANSWERED.assert_above(500);
}

#[test]
fn more_edits_than_one_group_of_lanes_equal_brute_force() {
    for_seeds(24, |dice| {
        let kind = Kind::random(dice);
        let metric = METRICS[dice.below(2)];
        let (letters, length, edits): (&[u8], _, _) = match (metric, dice.flip()) {
            (Metric::Hamming, _) => (b"ab", 10, 7 + dice.below(3)),
            (_, true) => (b"ab", dice.below(2), 7 + dice.below(2)),
            (_, false) => (b"a", dice.below(30), 7 + dice.below(20)),
        };
        let automaton = Automaton::random(dice, letters, 6, kind);
        let mut text = dice.string(letters, length);
        let unknown = dice.below(if metric == Metric::Hamming { 10 } else { 2 });
        text.iter_mut().take(unknown).for_each(|l| *l = b'N');
        let options = options(edits, metric, 1 + dice.below(3));
        let found = exact(&automaton.model(), &text, &options, 1 << 16);
        assert_same(&found, &brute_force(&automaton, &text, &options));
    });
}

#[test]
fn a_bound_is_never_below_the_optimum() {
    static BOUNDED: Tally = Tally::new();
    for_cases(300, |case: Case<Options>| {
        let (automaton, text, mut options) = (case.automaton, case.text, case.question);
        let model = automaton.model();
        let expected = brute_force(&automaton, &text, &options);
        let within = neighborhood(&text, &automaton.letters, &options);
        for budget in [1, 100, 300, 1000, 3000, 10_000] {
            options.budget = budget;
            let mut memory = vec![0; nearest::enumerate_size(&model, text.len(), &options)];
            let enumerated = nearest::enumerate(&model, &text, &options, &mut memory).unwrap();
            let sizes = [0, 1 << 16].map(|extra| find(&model, &text, &options, extra));
            for (found, proof) in sizes.into_iter().chain([rows(enumerated)]) {
                let Proof::Bound(bound) = proof else {
                    assert_same(&found, &expected);
                    continue;
                };
                BOUNDED.add(1);
                assert!(expected.iter().all(|best| best.1 <= bound));
                for (string, log_probability, distance) in found {
                    assert_close(log_probability, automaton.probability(&string).ln());
                    assert_eq!(distance, within[&string]);
                }
            }
        }
    });
    BOUNDED.assert_above(1000);
}

/// An automaton over `abc` that starts in the states given.
fn automaton(initial: &[f64], finals: &[f64], arcs: &[(usize, u8, usize, f64)]) -> Automaton {
    let arcs = arcs.iter().map(|&(q, a, r, w)| (q, Some(a - b'a'), r, w));
    Automaton {
        letters: b"abc".to_vec(),
        initial: initial.to_vec(),
        finals: finals.to_vec(),
        arcs: arcs.collect(),
        endless: false,
    }
}

#[test]
fn the_best_string_is_not_the_best_path() {
    let arcs = [(0, b'a', 1, 0.4), (0, b'b', 1, 0.3), (0, b'b', 2, 0.3)];
    let model = automaton(&[1.0, 0.0, 0.0], &[0.0, 1.0, 1.0], &arcs).model();
    let found = exact(&model, b"C", &options(1, Metric::Hamming, 5), 0);
    assert_same(
        &found,
        &[(b"b".into(), 0.6f64.ln(), 1), (b"a".into(), 0.4f64.ln(), 1)],
    );
}

#[test]
fn longer_inputs_agree_with_enumeration() {
    for_seeds(40, |dice| {
        let kind = Kind::random(dice);
        let model = Automaton::random(dice, b"abc", 12, kind).model();
        let metric = METRICS[dice.below(3)];
        let (length, edits) = [(300, 1), (40, 2), (12, 3)][dice.below(3)];
        let text = dice.string(b"abc", length);
        let options = options(edits, metric, 1 + 4 * dice.below(2));
        let mut memory = vec![0; nearest::enumerate_size(&model, length, &options)];
        let (expected, _) = rows(nearest::enumerate(&model, &text, &options, &mut memory).unwrap());
        for extra in [0, 20_000, 1 << 20] {
            assert_eq!(exact(&model, &text, &options, extra), expected);
        }
    });
}

/// A hidden Markov model with peaked emissions, where one vector is a poor bound.
fn hidden_markov(dice: &mut Dice, letters: &[u8]) -> Automaton {
    let states = 6 + dice.below(14);
    let shares = |dice: &mut Dice, count: usize| {
        let weights: Vec<f64> = (0..count).map(|_| dice.unit().powi(3) + 1e-3).collect();
        let total: f64 = weights.iter().sum();
        weights.into_iter().map(move |weight| weight / total)
    };
    let mut arcs = Vec::new();
    for from in 0..states {
        let moves: Vec<_> = shares(dice, 3).map(|w| (dice.below(states), w)).collect();
        for (symbol, emission) in shares(dice, letters.len()).enumerate() {
            let arc =
                |&(to, weight): &(_, f64)| (from, Some(symbol as u8), to, 0.9 * emission * weight);
            arcs.extend(moves.iter().map(arc));
        }
    }
    Automaton {
        letters: letters.to_vec(),
        initial: shares(dice, states).collect(),
        finals: vec![0.1; states],
        arcs,
        endless: false,
    }
}

#[test]
fn refined_bounds_agree_with_the_simple_one() {
    for_seeds(90, |dice| {
        let model = hidden_markov(dice, b"abcd").model();
        let (metric, length, edits) = [
            (Metric::Hamming, 30, 4),
            (Metric::Hamming, 14, 7),
            (Metric::Hamming, 9, 9),
            (Metric::Levenshtein, 20, 3),
        ][dice.below(4)];
        let mut text = dice.string(b"abcd", length);
        text[dice.below(length)] = b"Na"[dice.below(2)];
        let mut options = options(edits, metric, [1, 4, 40][dice.below(3)]);
        // This leaves no room for bundles of vectors.
        let expected = exact(&model, &text, &options, 30_000);
        for extra in [300_000, 1 << 22] {
            assert_eq!(exact(&model, &text, &options, extra), expected);
        }
        options.budget = 100_000 << dice.below(5);
        match find(&model, &text, &options, 1 << 22) {
            (found, Proof::Exact) => assert_eq!(found, expected),
            (_, Proof::Bound(bound)) => assert!(expected[0].1 <= bound),
        }
    });
}

#[test]
fn weights_down_to_the_least_f64_agree_with_enumeration() {
    for_seeds(300, |dice| {
        let (mut automaton, text, options) = random_case(dice);
        let arcs = automaton.arcs.iter_mut().map(|arc| &mut arc.3);
        for weight in arcs.chain(&mut automaton.finals).filter(|w| **w > 0.0) {
            let factor = [1.0, 1.0, 1e-12, 1e-40, 1e-200, 0.0][dice.below(6)];
            *weight = (*weight * factor).max(5e-324);
        }
        let model = automaton.model();
        let mut memory = vec![0; nearest::enumerate_size(&model, text.len(), &options)];
        let (expected, _) = rows(nearest::enumerate(&model, &text, &options, &mut memory).unwrap());
        for extra in [0, 1 << 17] {
            assert_eq!(exact(&model, &text, &options, extra), expected);
        }
    });
}

#[test]
fn a_path_that_trails_by_1e_400_and_alone_survives_is_found() {
    // Only state 1 can emit `b`, and state 0 could take over if one more edit were allowed.
    let arcs = [(0, b'a', 0, 0.9), (1, b'a', 1, 0.09), (1, b'b', 1, 0.05)];
    let model = automaton(&[0.5, 0.5], &[0.1, 0.1], &arcs).model();
    for (before, after) in [(400, 0), (0, 400), (400, 400)] {
        let text = [vec![b'a'; before], b"bbb".to_vec(), vec![b'a'; after]].concat();
        let length = (before + after) as f64;
        for extra in [0, 1 << 20] {
            let found = exact(&model, &text, &options(2, Metric::Hamming, 1), extra);
            let expected = (0.05f64 * 0.05).ln() + (length + 2.0) * 0.09f64.ln();
            let best = [vec![b'a'; before + 2], vec![b'b'], vec![b'a'; after]].concat();
            assert_same(&found, &[(best, expected, 2)]);
            let found = exact(&model, &text, &options(3, Metric::Levenshtein, 1), extra);
            let expected = 0.05f64.ln() + length * 0.9f64.ln();
            assert_same(&found, &[(vec![b'a'; before + after], expected, 3)]);
        }
    }
}

#[test]
fn a_million_symbols_need_neither_a_full_table_nor_a_wider_float() {
    const LENGTH: usize = 1_000_000;
    let one = [(0, b'a', 0, 0.5), (0, b'b', 0, 0.3), (0, b'c', 0, 0.1)];
    // The same distribution, with each arc split between two states.
    let halves = |(_, a, _, w)| [0, 1, 2, 3].map(|n| (n / 2, a, n % 2, w / 2.0));
    let two = one.map(halves).concat();
    let mut text = b"ab".repeat(LENGTH / 2);
    (text[10], text[LENGTH - 4]) = (b'N', b'c');
    let mut best = b"ab".repeat(LENGTH / 2);
    best[1] = b'a';
    let expected = (LENGTH / 2) as f64 * 0.15f64.ln() + (0.1f64 * 0.5 / 0.3).ln();
    for automaton in [
        automaton(&[1.0], &[0.1], &one),
        automaton(&[0.5; 2], &[0.1; 2], &two),
    ] {
        let found = exact(
            &automaton.model(),
            &text,
            &options(3, Metric::Hamming, 1),
            1 << 20,
        );
        assert_same(&found, &[(best.clone(), expected, 3)]);
    }
}

#[test]
fn ties_and_huge_limits_stay_polynomial_for_a_deterministic_model() {
    let arcs = [(0, b'a', 0, 0.25), (0, b'b', 0, 0.25), (0, b'c', 0, 0.25)];
    let model = automaton(&[1.0], &[0.25], &arcs).model();
    let text = b"cb".repeat(100);
    for edits in [20, 199, usize::MAX] {
        let mut options = options(edits, Metric::Hamming, 2);
        options.budget = 2_000_000;
        let found = exact(&model, &text, &options, 1 << 20);
        let (value, second) = (201.0 * 0.25f64.ln(), [b"a", &text[1..]].concat());
        assert_same(&found, &[(text.clone(), value, 0), (second, value, 1)]);
    }
    for metric in [Metric::Levenshtein, Metric::Osa] {
        let found = exact(&model, &text, &options(100, metric, 1), 1 << 22);
        assert_same(&found, &[(vec![b'b'; 100], 101.0 * 0.25f64.ln(), 100)]);
    }
    assert_eq!(
        exact(&model, b"ab", &options(1, Metric::Hamming, usize::MAX), 0).len(),
        5
    );
}

#[test]
fn any_number_of_insertions_is_allowed() {
    // The only string has 700 letters.
    let arcs: Vec<_> = (0..700)
        .map(|state| (state, b'a', state + 1, 1.0))
        .collect();
    let (mut initial, mut finals) = ([0.0; 701], [0.0; 701]);
    (initial[0], finals[700]) = (1.0, 1.0);
    let chain = automaton(&initial, &finals, &arcs).model();
    let mut options = options(usize::MAX, Metric::Levenshtein, 1);
    assert_same(
        &exact(&chain, b"b", &options, 1 << 25),
        &[(vec![b'a'; 700], 0.0, 700)],
    );
    let (found, proof) = find(&chain, b"b", &options, 0);
    assert!(found.is_empty() && matches!(proof, Proof::Bound(bound) if bound >= 0.0));

    options.top = 2;
    let model = automaton(&[1.0], &[0.5], &[(0, b'a', 0, 0.5)]).model();
    let expected = [(vec![], 0.5f64.ln(), 2), (b"a".into(), 0.25f64.ln(), 1)];
    assert_same(&exact(&model, b"ab", &options, 0), &expected);
    options.rank = Rank::Distance;
    let expected = [
        (b"a".into(), 0.25f64.ln(), 1),
        (b"aa".into(), 0.125f64.ln(), 1),
    ];
    assert_same(&exact(&model, b"ab", &options, 0), &expected);
}

#[test]
fn bad_thresholds_and_short_buffers_are_refused() {
    let model = automaton(&[1.0], &[0.5], &[(0, b'a', 0, 0.5)]).model();
    let mut options = options(2, Metric::Levenshtein, 3);
    let size = nearest::find_size(&model, 3, &options);
    let error = nearest::find(&model, b"aaa", &options, dirty_memory(size - 1)).unwrap_err();
    assert_eq!(error.needed(), Some(size));
    let size = nearest::enumerate_size(&model, 3, &options);
    let error = nearest::enumerate(&model, b"aaa", &options, dirty_memory(size - 1)).unwrap_err();
    assert_eq!(error.needed(), Some(size));
    let size = Searcher::size(&model);
    let error = Searcher::new(&model, dirty_memory(size - 1)).unwrap_err();
    assert_eq!(error.needed(), Some(size));
    assert_eq!(nearest::find_size(&model, usize::MAX, &options), usize::MAX);

    for threshold in [f64::NAN, -0.1, 1.5] {
        options.threshold = threshold;
        let error = nearest::find(&model, b"a", &options, dirty_memory(1 << 14)).unwrap_err();
        assert_eq!(error.status(), Status::InvalidArgument);
    }
}
