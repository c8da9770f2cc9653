//! Large models, which are searched through the states that an input can reach.

use kmps_core::Proof;
use kmps_core::nearest::{self, Metric, Options, Searcher};

use crate::METRICS;
use crate::brute::{assert_same, brute_force, exact, find, options, prepared, rows};
use crate::support::{Automaton, Case, Dice, Tally, dirty_memory, for_cases, for_seeds};

/// The same strings from a large model: its states lie far apart, among others that nothing enters.
fn spread_out(automaton: &Automaton, gap: usize) -> Automaton {
    let spread = |weights: &[f64]| {
        let row = |&weight| (0..gap).map(move |place| if place == 7 { weight } else { 0.0 });
        weights.iter().flat_map(row).collect()
    };
    let arcs = automaton.arcs.iter();
    Automaton {
        initial: spread(&automaton.initial),
        finals: spread(&automaton.finals),
        arcs: (arcs.map(|&(q, a, r, weight)| (q * gap + 7, a, r * gap + 7, weight))).collect(),
        ..automaton.clone()
    }
}

#[test]
fn a_large_model_equals_brute_force_in_steps_that_do_not_grow_with_it() {
    static ANSWERED: Tally = Tally::new();
    for_cases(500, |case: Case<Options>| {
        let (automaton, text, mut options) = (case.automaton, case.text, case.question);
        let dice = &mut Dice::new(case.seed);
        let expected = brute_force(&automaton, &text, &options);
        ANSWERED.add(usize::from(!expected.is_empty()));
        let model = spread_out(&automaton, 1100).model();
        let searcher = Searcher::new(&model, dirty_memory(Searcher::size(&model))).unwrap();
        let roomy = prepared(&searcher, &text, &options, 1 << 18);
        assert_same(&roomy, &expected);
        assert_eq!(exact(&automaton.model(), &text, &options, 0), roomy);
        assert_eq!(
            exact(&model, &text, &options, dice.below(2) * dice.below(9000)),
            roomy
        );

        if options.top <= 1 && options.edits < text.len().min(3) {
            // Less than one pass over the states.
            options.budget = 100_000;
            let model = spread_out(&automaton, 20_000).model();
            assert_eq!(exact(&model, &text, &options, 1 << 16), roomy);
        }
    });
    ANSWERED.assert_above(250);
}

/// A Markov chain over `abcd`, whose probabilities are often equal.
pub fn chain(dice: &mut Dice, order: u32, endless: bool) -> Automaton {
    let states = 4usize.pow(order);
    let (mut arcs, mut finals) = (Vec::new(), Vec::new());
    for state in 0..states {
        let counts = [(); 4].map(|()| 2.0 + dice.below(3) as f64);
        let stop = if endless {
            0.0
        } else {
            0.1 * (1 + dice.below(2)) as f64
        };
        let total = counts.iter().sum::<f64>() + stop;
        let arc = |a: usize| {
            (
                state,
                Some(a as u8),
                (4 * state + a) % states,
                counts[a] / total,
            )
        };
        arcs.extend((0..4).map(arc));
        finals.push(stop / total);
    }
    Automaton {
        letters: b"abcd".to_vec(),
        initial: (0..states).map(|state| f64::from(state == 0)).collect(),
        finals,
        arcs,
        endless,
    }
}

#[test]
fn reads_on_a_large_chain_agree_with_enumeration() {
    let dice = &mut Dice::new(1);
    let models = [false, true].map(|endless| chain(dice, 7, endless).model());
    for_seeds(12, |dice| {
        let model = &models[dice.below(2)];
        let (length, edits) = [(60, 1), (25, 2)][dice.below(2)];
        let text = dice.string(b"abcdabcdabcdN", length);
        let mut options = options(edits, METRICS[dice.below(3)], 1 + 9 * dice.below(2));
        let mut memory = vec![0; nearest::enumerate_size(model, length, &options)];
        let (expected, _) = rows(nearest::enumerate(model, &text, &options, &mut memory).unwrap());
        assert!(nearest::find_size(model, length, &options) < 8000);
        assert_eq!(exact(model, &text, &options, 0), expected);
        // A whole table would take twice these steps or more.
        options.budget = (model.arc_count() * length / 2) as u64;
        let mut memory = vec![0xFF; nearest::recommended_size(model, length, &options)];
        let found = rows(nearest::find(model, &text, &options, &mut memory).unwrap());
        assert_eq!(found, (expected, Proof::Exact));
    });
}

#[test]
fn a_spent_budget_gives_a_true_bound() {
    let dice = &mut Dice::new(2);
    let (model, text) = (chain(dice, 6, true).model(), dice.string(b"abcd", 30));
    let mut options = options(2, Metric::Levenshtein, 1);
    let best = exact(&model, &text, &options, 1 << 22)[0].1;
    for (budget, extra) in [(1, 0), (5000, 0), (1, 1 << 22), (5000, 1 << 22)] {
        options.budget = budget;
        let (_, proof) = find(&model, &text, &options, extra);
        assert!(matches!(proof, Proof::Bound(bound) if bound >= best));
    }
}
