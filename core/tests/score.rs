//! Scores against sums and maxima over explicit paths and strings.

mod support;

use kmps_core::score::{self, Perplexity, Scorer};
use kmps_core::{Model, Status};
use support::*;

fn backward(model: &Model<'_>, text: &[u8]) -> f64 {
    score::backward(
        model,
        text,
        &mut vec![0xA5; score::backward_size(model)],
        &mut [],
    )
    .unwrap()
}

fn infix(model: &Model<'_>, text: &[u8]) -> f64 {
    score::infix(
        model,
        text,
        &mut vec![0xA5; score::infix_size(model, text.len())],
    )
    .unwrap()
}

fn viterbi(model: &Model<'_>, text: &[u8]) -> (f64, Vec<u32>) {
    let (mut scratch, mut path) = (
        vec![0xA5; score::viterbi_size(model, text.len())],
        vec![0; text.len() + 1],
    );
    (
        score::viterbi(model, text, &mut scratch, &mut path).unwrap(),
        path,
    )
}

/// Checks the forward algorithm, with the least memory and the most, and in chunks.
#[track_caller]
fn assert_forward(model: &Model<'_>, text: &[u8], expected: f64) {
    for size in [Scorer::size(model), Scorer::fast_size(model)] {
        let mut memory = vec![0xA5; size];
        let mut scorer = Scorer::new(model, &mut memory).unwrap();
        assert_close(scorer.score(text), expected);
        scorer.reset();
        text.chunks(1 + text.len() / 7)
            .for_each(|chunk| scorer.feed(chunk));
        assert_close(scorer.log_probability(), expected);
    }
}

fn path_log(automaton: &Automaton, text: &[u8], path: &[u32]) -> f64 {
    let arc = |step: usize| {
        let symbol = automaton
            .letters
            .iter()
            .position(|&l| l == text[step])
            .map(|s| s as u8);
        let wanted = (path[step] as usize, symbol, path[step + 1] as usize);
        automaton
            .arcs
            .iter()
            .filter(|a| (a.0, a.1, a.2) == wanted)
            .map(|a| a.3)
            .sum::<f64>()
            .ln()
    };
    let stop = if automaton.endless {
        1.0
    } else {
        automaton.finals[path[text.len()] as usize]
    };
    (automaton.initial[path[0] as usize] * stop).ln() + (0..text.len()).map(arc).sum::<f64>()
}

fn automaton(
    letters: &[u8],
    initial: &[f64],
    finals: &[f64],
    arcs: &[(usize, u8, usize, f64)],
) -> Automaton {
    let arcs = arcs
        .iter()
        .map(|&(from, symbol, to, weight)| (from, Some(symbol), to, weight))
        .collect();
    Automaton {
        letters: letters.to_vec(),
        initial: initial.to_vec(),
        finals: finals.to_vec(),
        arcs,
        endless: false,
    }
}

/// Scoring has no options.
#[derive(Clone, Debug)]
struct Score;

impl Question for Score {
    fn draw(dice: &mut Dice) -> (Automaton, Vec<u8>, Self) {
        let kind = Kind {
            endless: dice.below(4) == 0,
            ..Kind::random(dice)
        };
        (
            Automaton::random(dice, b"abc", 4, kind),
            dice.string(b"abcabcabcN", 3),
            Score,
        )
    }
}

#[test]
fn forward_backward_and_viterbi_match_all_paths() {
    for_cases(
        300,
        |Case::<Score> {
             automaton, text, ..
         }| {
            let model = automaton.model();
            let states: Vec<u8> = (0..model.states() as u8).collect();
            for length in 0..=text.len() {
                let text = text[..length].to_vec();
                let paths = all_strings(&states, length + 1)
                    .into_iter()
                    .filter(|path| path.len() > length);
                let logs: Vec<f64> = paths
                    .map(|path| {
                        path_log(
                            &automaton,
                            &text,
                            &path.iter().map(|&s| s.into()).collect::<Vec<_>>(),
                        )
                    })
                    .collect();
                let sum = logs.iter().map(|log| log.exp()).sum::<f64>().ln();
                assert_forward(&model, &text, sum);
                assert_close(backward(&model, &text), sum);
                let (best, path) = viterbi(&model, &text);
                assert_close(best, logs.into_iter().fold(f64::NEG_INFINITY, f64::max));
                if best.is_finite() {
                    assert_close(path_log(&automaton, &text, &path), best);
                }
            }
        },
    );
}

#[test]
fn long_texts_agree_between_algorithms() {
    for_seeds(40, |dice| {
        let kind = Kind {
            endless: true,
            ..Kind::default()
        };
        let mut automaton = Automaton::random(dice, b"ab", 12, kind);
        for arc in &mut automaton.arcs {
            arc.3 *= [1.0, 1.0, 1.0, 1e-120, 1e-315][dice.below(5)];
        }
        let (model, length) = (automaton.model(), 60 + dice.below(1200));
        let text = dice.string(b"ab", length);
        assert_forward(&model, &text, backward(&model, &text));
        let (best, path) = viterbi(&model, &text);
        if best.is_finite() {
            assert_close(path_log(&automaton, &text, &path), best);
        }
    });
}

#[test]
fn dense_models_of_every_form_and_width_match() {
    for_seeds(24, |dice| {
        let (states, form) = ([3, 8, 17, 24, 43, 57][dice.below(6)], dice.below(3));
        let mut rows = |width: usize| -> Vec<Vec<f64>> {
            (0..=states)
                .map(|_| (0..width).map(|_| dice.unit() / width as f64).collect())
                .collect()
        };
        let (moves, emits, free) = (rows(states), rows(3), rows(3 * states));
        let mut arcs = Vec::new();
        // The last state only starts.
        for from in 0..=states {
            for (to, a) in (0..states).flat_map(|to| (0..3).map(move |a| (to, a))) {
                let weight = [
                    moves[from][to] * emits[from][a],
                    moves[from][to] * emits[to][a],
                    free[from][3 * to + a],
                ];
                arcs.push((from, a as u8, to, weight[form]));
            }
        }
        let initial = vec![1.0 / (states + 1) as f64; states + 1];
        let dense = Automaton {
            endless: true,
            ..automaton(b"abc", &initial, &vec![0.0; states + 1], &arcs)
        };
        let model = dense.model();
        assert!(Scorer::fast_size(&model) > Scorer::size(&model));
        for text in [dice.string(b"abc", 30), b"abN".to_vec(), Vec::new()] {
            assert_forward(&model, &text, dense.probability(&text).ln());
        }
    });
}

#[test]
fn a_million_symbols_do_not_underflow() {
    let text = vec![b'a'; 1_000_000];
    let expected = 1e6 * 0.25f64.ln() + 0.75f64.ln();
    let one = automaton(b"ab", &[1.0], &[0.75], &[(0, 0, 0, 0.25)]);
    let two = automaton(
        b"a",
        &[0.5, 0.5],
        &[0.75, 0.75],
        &[(0, 0, 1, 0.25), (1, 0, 0, 0.25)],
    );
    for (model, paths) in [(one.model(), 1f64), (two.model(), 2.0)] {
        assert_forward(&model, &text, expected);
        assert_close(backward(&model, &text), expected);
        assert_close(viterbi(&model, &text).0, expected - paths.ln());
    }
}

#[test]
fn a_path_far_behind_can_be_the_only_survivor() {
    let arcs = [(0, 0, 0, 0.9), (1, 0, 1, 1e-3), (1, 1, 2, 0.5)];
    let model = automaton(b"ab", &[0.5, 0.5, 0.0], &[0.1, 0.0, 1.0], &arcs).model();
    for length in [140, 5000] {
        let text = [vec![b'a'; length], vec![b'b']].concat();
        let expected = 0.25f64.ln() + length as f64 * 1e-3f64.ln();
        assert_forward(&model, &text, expected);
        assert_close(viterbi(&model, &text).0, expected);
    }
}

#[test]
fn the_value_in_the_within_k_paper_is_reproduced() {
    let arcs = [
        (0, 0, 1, 0.5),
        (1, 1, 3, 0.4),
        (1, 0, 2, 0.5),
        (2, 1, 2, 0.2),
        (2, 1, 3, 0.4),
    ];
    let model = automaton(b"ab", &[0.4, 0.6, 0.0, 0.0], &[0.0, 0.1, 0.4, 0.3], &arcs).model();
    assert_forward(&model, b"ab", 0.084f64.ln());
}

/// The weight of strings whose last symbols, or any run of them, equal `text`: a walk over the
/// model's state and the last `text.len()` symbols, which knows nothing of borders or solvers.
fn by_history(automaton: &Automaton, text: &[u8], anywhere: bool) -> f64 {
    let mut layer = std::collections::BTreeMap::from([(Vec::new(), automaton.initial.clone())]);
    let mut total = 0.0;
    for _ in 0..260 {
        let mut next = std::collections::BTreeMap::<Vec<u8>, Vec<f64>>::new();
        for (history, vector) in &layer {
            if history == text {
                total += vector
                    .iter()
                    .zip(&automaton.finals)
                    .map(|(v, f)| v * f)
                    .sum::<f64>();
            }
            for (symbol, &letter) in automaton.letters.iter().enumerate() {
                let longer = [history, &[letter][..]].concat();
                let key = if anywhere && history == text {
                    text
                } else {
                    &longer[longer.len().saturating_sub(text.len())..]
                };
                let sum = next.entry(key.to_vec()).or_insert(vec![0.0; vector.len()]);
                sum.iter_mut()
                    .zip(automaton.step(vector, Some(symbol as u8)))
                    .for_each(|(s, v)| *s += v);
            }
        }
        layer = next;
    }
    total
}

#[test]
fn affixes_match_sums_over_strings() {
    for_seeds(60, |dice| {
        let kind = Kind::random(dice);
        let mut automaton = Automaton::random(dice, b"ab", 4, kind);
        // So that the series ends soon.
        automaton.arcs.iter_mut().for_each(|arc| arc.3 *= 0.85);
        let model = automaton.model();
        let room = || dirty_memory(Scorer::affix_size(&model));
        let (mut prefix, mut suffix) = (
            Scorer::prefix(&model, room()).unwrap(),
            Scorer::suffix(&model, room()).unwrap(),
        );
        for length in 0..4 {
            let text = dice.string(b"ab", length);
            assert_close(
                suffix.score(&text),
                by_history(&automaton, &text, false).ln(),
            );
            assert_close(
                infix(&model, &text),
                by_history(&automaton, &text, true).ln(),
            );
            let mut rest = automaton.clone();
            text.iter()
                .for_each(|letter| rest.initial = rest.step(&rest.initial, Some(letter - b'a')));
            assert_close(prefix.score(&text), by_history(&rest, b"", true).ln());
        }
        assert_eq!(
            [prefix.score(b"N"), suffix.score(b"N"), infix(&model, b"N")],
            [f64::NEG_INFINITY; 3]
        );
    });
}

#[test]
fn affixes_allow_for_traps_rare_stops_and_long_texts() {
    let trap = automaton(
        b"ab",
        &[1.0, 0.0],
        &[0.25, 0.0],
        &[(0, 0, 0, 0.5), (0, 1, 1, 0.25), (1, 0, 1, 1.0)],
    )
    .model();
    let room = |model| memory(Scorer::affix_size(model));
    assert_close(
        Scorer::suffix(&trap, room(&trap)).unwrap().score(b"a"),
        0.25f64.ln(),
    );
    assert_close(
        Scorer::prefix(&trap, room(&trap)).unwrap().score(b"b"),
        f64::NEG_INFINITY,
    );
    assert_close(infix(&trap, &[b'a'; 20_000]), 20_001.0 * 0.5f64.ln());

    // With each letter's weight w, "ab" has no border, so it occurs with w^2 / (stop + w^2).
    let stop = 1.0 / f64::from(1 << 23);
    let w = (1.0 - stop) / 2.0;
    let coin = automaton(b"ab", &[1.0], &[stop], &[(0, 0, 0, w), (0, 1, 0, w)]).model();
    for length in [2, 24, 3000] {
        let text = [vec![b'a'; length - 1], vec![b'b']].concat();
        let log = length as f64 * w.ln();
        assert_close(infix(&coin, &text), log - (stop + log.exp()).ln());
    }

    let endless = Automaton {
        endless: true,
        ..automaton(b"a", &[1.0], &[0.0], &[(0, 0, 0, 0.5)])
    }
    .model();
    assert_close(
        Scorer::prefix(&endless, room(&endless))
            .unwrap()
            .score(b"a"),
        0.5f64.ln(),
    );
    assert_eq!(
        Scorer::suffix(&endless, room(&endless))
            .err()
            .unwrap()
            .status(),
        Status::Unsupported
    );
}

#[test]
fn perplexity_is_the_inverse_geometric_mean() {
    let mut totals = Perplexity::default();
    totals.add((1f64 / 8.0).ln(), 1);
    totals.add((1f64 / 32.0).ln(), 3);
    assert_close(totals.bits_per_string(), 4.0);
    assert_close(totals.per_symbol(), 4.0);
    assert_close(totals.per_symbol_with_ends(), 2f64.powf(8.0 / 6.0));
    totals.add(f64::NEG_INFINITY, 1);
    assert_eq!(
        (totals.impossible, totals.bits_per_symbol()),
        (1, f64::INFINITY)
    );
}

#[test]
fn of_equal_paths_the_lower_states_win_in_whatever_order_they_are_reached() {
    // After one symbol come 1 and 2, then 4 and 3 in that order, and both may stop or go on to 5.
    let text = b"alphabet a\ninitial 0 1\narc 0 a 1 1/2\narc 0 a 2 1/2\narc 1 a 4 1\narc 2 a 3 1
        final 3 1/2\nfinal 4 1/2\narc 3 a 5 1/2\narc 4 a 5 1/2\nfinal 5 1";
    let mut memory = vec![0; kmps_core::model::pfa::size(text).unwrap()];
    let model = kmps_core::model::pfa::parse(text, &Default::default(), &mut memory).unwrap();
    assert_eq!(viterbi(&model, b"aa").1, [0, 2, 3]);
    assert_eq!(viterbi(&model, b"aaa").1, [0, 2, 3, 5]);
}
