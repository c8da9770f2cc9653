//! All engines find the same matches, and the right ones.

use super::support::{Question, Tally, for_cases};
use super::*;

/// Checks a random case against brute force, and gives the number of its matches.
fn check_random_case(dice: &mut Dice, length: usize) -> usize {
    let Case {
        automaton,
        options,
        text,
    } = random_case(dice, length);
    let found = scan_every_way(&automaton.model(), &options, &text, dice);
    assert_matches(&found, &brute_force(&automaton, &options, &text));
    found.len()
}

impl Question for Options {
    fn draw(dice: &mut Dice) -> (Automaton, Vec<u8>, Self) {
        let length = dice.below(28);
        let case = random_case(dice, length);
        (case.automaton, case.text, case.options)
    }

    fn simpler(&self) -> Vec<Self> {
        let (mut one_strand, mut any_length) = (*self, *self);
        (one_strand.both_strands, any_length.min_length) = (false, 0);
        let simpler = [
            self.both_strands.then_some(one_strand),
            (self.min_length > 0).then_some(any_length),
        ];
        simpler.into_iter().flatten().collect()
    }
}

#[test]
fn every_engine_equals_brute_force() {
    const ENGINES: [&str; 3] = ["direct", "full table", "partial table"];
    static MATCHES: [Tally; 3] = [const { Tally::new() }; 3];
    for_cases(300, |case: support::Case<Options>| {
        let (model, dice) = (case.automaton.model(), &mut Dice::new(case.seed));
        let mut engines = BTreeSet::new();
        let found = scan_with_engines(&model, &case.question, &case.text, dice, &mut engines);
        assert_matches(
            &found,
            &brute_force(&case.automaton, &case.question, &case.text),
        );
        for (engine, matches) in ENGINES.iter().zip(&MATCHES) {
            matches.add(found.len() * usize::from(engines.contains(engine)));
        }
    });
    MATCHES
        .iter()
        .for_each(|matches| matches.assert_above(2000));
}

#[test]
fn lanes_agree_with_the_direct_engine() {
    let mut matches = 0;
    for_seeds(8, |dice| {
        let length = 600 + dice.below(9000);
        let Case {
            automaton,
            options,
            text,
        } = random_case(dice, length);
        matches += scan_every_way(&automaton.model(), &options, &text, dice).len();
    });
    assert!(matches > 1000, "only {matches} matches");
}

#[test]
fn long_chunks_equal_brute_force() {
    let mut matches = 0;
    for_seeds(60, |dice| matches += check_random_case(dice, 900));
    assert!(matches > 30_000);
}

#[test]
fn long_chunks_agree_with_short_ones_for_larger_models() {
    let mut matches = 0;
    for_seeds(16, |dice| {
        let states = [16, 32, 70][dice.below(3)];
        let kind = Kind::random(dice);
        let automaton = Automaton::random(dice, b"AT", states, kind);
        let mut options = Options::new(10f64.powf(-3.0 - 5.0 * dice.unit()));
        (options.both_strands, options.max_length) = (dice.flip(), Some(12));
        options.expected_symbols = 50_000 * dice.below(2) as u64;
        let text = dice.string(b"AT", 800);
        matches += scan_every_way(&automaton.model(), &options, &text, dice).len();
    });
    assert!(matches > 1000, "only {matches} matches");
}

/// Runs of A match at any length, so strips overflow and strings outgrow their keys.
#[test]
fn long_and_crowded_matches_survive_long_chunks() {
    let one_path = "alphabet A T\ninitial s 1\narc s A s 0.95\narc s T s 0.001\nfinal s 0.04";
    let two_paths = "alphabet A T\ninitial s 1\narc s A s 0.5\narc s A t 0.45\nfinal s 0.04\n\
        arc t A s 0.95\nfinal t 0.04";
    for_seeds(8, |dice| {
        let source = [one_path, two_paths][dice.below(2)].as_bytes();
        let mut memory = vec![0; pfa::size(source).unwrap()];
        let model = pfa::parse(source, &Default::default(), &mut memory).unwrap();
        let mut options = Options::new(1e-4);
        options.both_strands = dice.flip();
        options.min_length = 28 * dice.below(3);
        let (mut text, mut expected) = (Vec::new(), 0);
        for run in [20, 31, 32, 5, 62, 63, 64, 9, 65, 130].repeat(3) {
            let letter = b"AT"[dice.below(2)];
            text.extend(vec![letter; run]);
            text.extend(vec![b'N'; 1 + dice.below(40)]);
            // 0.04 * 0.95^116 is the last to reach the threshold.
            let lengths = options.min_length.max(1)..=run.min(116);
            if letter == b'A' || options.both_strands {
                expected += lengths.map(|length| run + 1 - length).sum::<usize>();
            }
        }
        let found = scan_every_way(&model, &options, &text, dice);
        assert_eq!(found.len(), expected);
    });
}

#[test]
fn sparse_and_dense_steps_of_larger_models_give_the_same_bits() {
    let mut matches = 0;
    for_seeds(12, |dice| {
        let automaton = Automaton::random(dice, b"AT", 70, Kind::default());
        let mut options = Options::new(1e-9);
        (options.both_strands, options.max_length) = (true, Some(14));
        let text = dice.string(b"AT", 18);
        let found = scan_every_way(&automaton.model(), &options, &text, dice);
        matches += found.len();
        assert_matches(&found, &brute_force(&automaton, &options, &text));
    });
    assert!(matches > 100, "only {matches} matches");
}

/// One state a column, and weights of `1 / 2^n` or 0.
fn chain(dice: &mut Dice, columns: usize) -> Automaton {
    let mut arcs = Vec::new();
    for column in 0..columns {
        let (first, weights) = (
            dice.below(4),
            [[0.5, 0.25, 0.125, 0.125], [0.5, 0.5, 0.0, 0.0]][dice.below(4) / 3],
        );
        arcs.extend((0..4).map(|i| {
            (
                column,
                Some(((first + i) % 4) as u8),
                column + 1,
                weights[i],
            )
        }));
    }
    let unit = |state| (0..=columns).map(|s| f64::from(s == state)).collect();
    Automaton {
        letters: b"ACGT".to_vec(),
        initial: unit(0),
        finals: unit(columns),
        arcs,
        endless: false,
    }
}

#[test]
fn chains_equal_brute_force() {
    let mut matches = 0;
    for_seeds(30, |dice| {
        let columns = 1 + dice.below(9);
        let automaton = chain(dice, columns);
        let mut options = Options::new(0.25f64.powi(columns as i32));
        (options.both_strands, options.max_length) = (dice.below(4) > 0, Some(10));
        let text = dice.string(b"ACGTACGTACGTACGTN", 150);
        let found = scan_every_way(&automaton.model(), &options, &text, dice);
        matches += found.len();
        assert_matches(&found, &brute_force(&automaton, &options, &text));
    });
    assert!(matches > 1000, "only {matches} matches");
}
