//! Constructions against the definition of a string's probability.

mod combine_support;
mod support;

use combine_support::{
    LONGEST, assert_near, doubled, edit_distance, log_probability, parse, reversed_alphabet, run,
    summable,
};
use kmps_core::combine::{self, Dfa};
use kmps_core::model::{Alphabet, Symbols};
use kmps_core::{Model, Result, Status};
use support::{Automaton, Dice, Kind, all_strings, assert_close, dirty_memory, for_seeds, memory};

fn trim(model: &Model<'_>) -> Result<Model<'static>> {
    run(combine::trim_size(model), |memory| {
        combine::trim(model, memory)
    })
}

fn normalize(model: &Model<'_>) -> Result<Model<'static>> {
    run(combine::normalize_size(model), |memory| {
        combine::normalize(model, memory)
    })
}

fn minimize(model: &Model<'_>) -> Result<Model<'static>> {
    run(combine::minimize_size(model), |memory| {
        combine::minimize(model, memory)
    })
}

fn product(left: &Model<'_>, right: &Model<'_>) -> Result<Model<'static>> {
    run(combine::product_size(left, right), |memory| {
        combine::product(left, right, memory)
    })
}

fn mixture(parts: &[(Model<'_>, f64)]) -> Result<Model<'static>> {
    let parts = || parts.iter().copied();
    run(combine::mixture_size(parts()), |memory| {
        combine::mixture(parts(), memory)
    })
}

fn restrict(model: &Model<'_>, dfa: &Dfa<'_>) -> Result<Model<'static>> {
    run(combine::restrict_size(model, dfa), |memory| {
        combine::restrict(model, dfa, memory)
    })
}

fn language_probability(model: &Model<'_>, dfa: &Dfa<'_>) -> f64 {
    let size = combine::language_probability_size(model, dfa);
    run(size, |memory| {
        combine::language_probability(model, dfa, memory)
    })
    .unwrap()
}

fn parse_dfa(text: &str) -> Result<Dfa<'static>> {
    run(Dfa::parse_size(text.as_bytes())?, |memory| {
        Dfa::parse(text.as_bytes(), memory)
    })
}

/// Checks a construction's result, which may be that there are no strings.
#[track_caller]
fn assert_gives(result: &Result<Model<'_>>, expected: impl Fn(&[u8]) -> f64) {
    for string in all_strings(b"ab", 5) {
        let found = match result {
            Ok(model) => log_probability(model, &string),
            Err(error) if error.status() == Status::InvalidData => f64::NEG_INFINITY,
            Err(error) => panic!("{error}"),
        };
        assert_close(found, expected(&string).ln());
    }
}

fn any_automaton(dice: &mut Dice) -> Automaton {
    let kind = Kind {
        endless: dice.below(4) == 0,
        ..Kind::random(dice)
    };
    Automaton::random(dice, b"ab", 5, kind)
}

/// The strings' weights from each state, summed by iterating to a fixed point.
fn masses(automaton: &Automaton) -> Vec<f64> {
    let mut masses = vec![0.0; automaton.finals.len()];
    loop {
        let mut next = automaton.finals.clone();
        automaton
            .arcs
            .iter()
            .for_each(|&(from, _, to, weight)| next[from] += weight * masses[to]);
        if next == masses {
            return masses;
        }
        masses = next;
    }
}

#[test]
fn trimming_keeps_probabilities_and_only_the_states_on_a_path() {
    for_seeds(200, |dice| {
        let automaton = any_automaton(dice);
        let trimmed = trim(&automaton.model());
        assert_gives(&trimmed, |string| automaton.probability(string));
        let mut reached: Vec<bool> = automaton
            .initial
            .iter()
            .map(|&weight| weight > 0.0)
            .collect();
        for _ in 0..reached.len() {
            automaton
                .arcs
                .iter()
                .for_each(|arc| reached[arc.2] |= reached[arc.0]);
        }
        let masses = masses(&automaton);
        let useful =
            (0..reached.len()).filter(|&s| reached[s] && (automaton.endless || masses[s] > 0.0));
        assert_eq!(trimmed.map_or(0, |model| model.states()), useful.count());
    });
}

#[test]
fn normalising_divides_every_string_by_the_total() {
    for_seeds(200, |dice| {
        let kind = Kind {
            lossy: true,
            ..Kind::random(dice)
        };
        let automaton = Automaton::random(dice, b"ab", 5, kind);
        let total: f64 = masses(&automaton)
            .iter()
            .zip(&automaton.initial)
            .map(|(m, i)| m * i)
            .sum();
        let normalized = normalize(&automaton.model());
        assert_gives(&normalized, |string| {
            automaton.probability(string) / total.max(1e-300)
        });
        assert!(!normalized.is_ok_and(|model| model.loses_mass()));
    });
}

#[test]
fn an_endless_model_is_normalised_state_by_state_without_its_dead_ends() {
    let text =
        "alphabet a b\nendless\ninitial s 0.5\narc s a s 0.1\narc s b s 0.3\narc s b dead 0.4";
    let model = normalize(&parse(text)).unwrap();
    assert!(model.is_endless() && !model.loses_mass());
    assert_eq!((model.states(), model.state_name(0)), (1, Some(&b"s"[..])));
    assert_close(log_probability(&model, b"ab"), (0.25f64 * 0.75).ln());
}

#[test]
fn masses_stay_accurate_when_stopping_is_rare() {
    // Each of 50 states in a ring stops or loses the string, with 1e-7 and 3e-7.
    let mut text = String::from("alphabet a b\ninitial 0 1\n");
    for state in 0..50 {
        let (next, far) = ((state + 1) % 50, (state * 7 + 3) % 50);
        text += &format!(
            "arc {state} a {next} 0.5\narc {state} b {far} 0.4999996\nfinal {state} 1e-7\n"
        );
    }
    let model = parse(&text);
    let everything = parse_dfa("alphabet b a\ninitial s\narc s <other> s\nfinal s").unwrap();
    assert_close(language_probability(&model, &everything), 0.25f64.ln());
    assert_close(
        log_probability(&normalize(&model).unwrap(), b""),
        4e-7f64.ln(),
    );
}

#[test]
fn a_sum_that_is_infinite_is_reported() {
    let model = parse("alphabet a\ninitial s 1\narc s a s 1\nfinal s 1e-7");
    assert_eq!(
        normalize(&model).unwrap_err().status(),
        Status::NoConvergence
    );
}

#[test]
fn masses_do_not_underflow() {
    let model = parse("alphabet a b\ninitial s 1\narc s a s 0.125\narc s b s 0.375\nfinal s 0.5");
    let word = [b'a'; 2000];
    let size = Dfa::hamming_size(model.alphabet(), &word, 1);
    let near = Dfa::hamming(model.alphabet(), &word, 1, memory(size)).unwrap();
    let expected = 2000.0 * 0.125f64.ln() + (0.5f64 * 6001.0).ln();
    assert_close(language_probability(&model, &near), expected);
    let conditional = normalize(&restrict(&model, &near).unwrap()).unwrap();
    assert_close(log_probability(&conditional, &word), -(6001f64.ln()));

    // The same range inside one cycle.
    let arcs: String = (0..400)
        .map(|s| format!("arc {s} a {} 0.1\n", (s + 1) % 400))
        .collect();
    let ring = parse(&format!("alphabet a\ninitial 0 1\nfinal 399 0.5\n{arcs}"));
    assert_close(
        log_probability(&normalize(&ring).unwrap(), &word[..399]),
        0.0,
    );
}

#[test]
fn a_mixture_is_the_weighted_mean() {
    for_seeds(100, |dice| {
        let endless = dice.flip();
        let parts = [3.0, dice.below(2) as f64, dice.unit()].map(|weight| {
            let kind = Kind {
                endless,
                ..Kind::random(dice)
            };
            let automaton = Automaton::random(dice, b"ab", 4, kind);
            (
                if dice.flip() {
                    reversed_alphabet(&automaton)
                } else {
                    automaton
                },
                weight,
            )
        });
        let total: f64 = parts.iter().map(|part| part.1).sum();
        let mixed = mixture(
            &parts
                .each_ref()
                .map(|(part, weight)| (part.model(), *weight)),
        );
        assert_gives(&mixed, |s| {
            parts
                .iter()
                .map(|(part, w)| part.probability(s) * w / total)
                .sum()
        });
    });
}

#[test]
fn a_product_multiplies_probabilities() {
    for_seeds(200, |dice| {
        let (left, right) = (any_automaton(dice), reversed_alphabet(&any_automaton(dice)));
        let (first, second) = (left.model(), right.model());
        assert_gives(&product(&first, &second), |s| {
            left.probability(s) * right.probability(s)
        });
        assert_gives(&product(&first, &first), |s| left.probability(s).powi(2));
    });
}

#[test]
fn sums_just_within_tolerance_can_be_multiplied() {
    let model = parse("alphabet a\ninitial s 1.0000009\narc s a t 1.0000009\nfinal t 1");
    assert_near(
        log_probability(&product(&model, &model).unwrap(), b"a"),
        0.0,
        1e-5,
    );
}

#[test]
fn a_product_needs_memory_only_for_the_pairs_it_reaches() {
    let ring = |weight: f64| {
        let state = |s| format!("arc {s} a {} {weight}\nfinal {s} 0.25\n", (s + 1) % 1000);
        parse(&format!(
            "alphabet a\ninitial 0 1\n{}",
            (0..1000).map(state).collect::<String>()
        ))
    };
    let (left, right) = (ring(0.75), ring(0.5));
    let needed = |size| {
        combine::product(&left, &right, dirty_memory(size))
            .unwrap_err()
            .needed()
    };
    assert_eq!(needed(1000), Some(combine::product_size(&left, &right)));
    let exact = needed(20_000).unwrap();
    assert!(exact < 200_000);
    assert_eq!(needed(exact - 1), Some(exact));
    assert_eq!(
        combine::product(&left, &right, dirty_memory(exact))
            .unwrap()
            .states(),
        1000
    );
}

/// A random DFA's text, and its language.
fn random_dfa(dice: &mut Dice) -> (String, impl Fn(&[u8]) -> bool + use<>) {
    let states = 1 + dice.below(4);
    let mut text = String::from("alphabet b a\ninitial q0\n");
    let (mut next, mut accepting) = (vec![[None; 2]; states], vec![false; states]);
    for state in 0..states {
        for (symbol, name) in ["a", "b"].into_iter().enumerate() {
            if dice.below(5) > 0 {
                let target = dice.below(states);
                next[state][symbol] = Some(target);
                text += &format!("arc q{state} {name} q{target}\n");
            }
        }
        accepting[state] = dice.flip();
        if accepting[state] {
            text += &format!("final q{state}\n");
        }
    }
    let accepts = move |string: &[u8]| {
        let end = string
            .iter()
            .try_fold(0, |state, letter| next[state][usize::from(letter - b'a')]);
        end.is_some_and(|state| accepting[state])
    };
    (text, accepts)
}

#[test]
fn restriction_keeps_the_accepted_strings_and_their_sum_is_the_language_probability() {
    let strings = all_strings(b"ab", LONGEST);
    for_seeds(100, |dice| {
        let kind = Kind::random(dice);
        let (automaton, (text, accepts)) = (summable(dice, kind), random_dfa(dice));
        let (model, dfa) = (automaton.model(), parse_dfa(&text).unwrap());
        assert!(
            strings
                .iter()
                .all(|string| dfa.accepts(string) == accepts(string))
        );
        let kept = |string: &[u8]| {
            if accepts(string) {
                automaton.probability(string)
            } else {
                0.0
            }
        };
        assert_gives(&restrict(&model, &dfa), kept);
        let sum = strings.iter().map(|string| kept(string)).sum();
        assert_near(language_probability(&model, &dfa).exp(), sum, 1e-10);
    });
}

#[test]
fn an_endless_model_is_restricted_to_its_first_accepted_prefix() {
    let coin = parse("alphabet a b\nendless\ninitial s 1\narc s a s 0.75\narc s b s 0.25");
    // Whether two `a`s in a row come before any `b` follows a `b`: x = 9/16 + 3/16 x from the start.
    let text = "alphabet a b\ninitial s\narc s a a\narc s b b\narc a b b\narc b a a\narc a a won\n\
                arc won <other> won\nfinal won";
    let dfa = parse_dfa(text).unwrap();
    let after_a: f64 = 0.75 / (1.0 - 0.25 * 0.75);
    assert_close(
        language_probability(&coin, &dfa),
        (after_a * (0.75 + 0.25 * 0.75)).ln(),
    );
    let restricted = restrict(&coin, &dfa).unwrap();
    assert_close(
        log_probability(&restricted, b"baa"),
        (0.25f64 * 0.75 * 0.75).ln(),
    );
    assert_close(log_probability(&restricted, b"baaa"), f64::NEG_INFINITY);
}

#[test]
fn edit_automata_accept_exactly_the_strings_within_reach() {
    let symbols = Symbols::Bytes(b"abc");
    let alphabet = Alphabet::new(symbols, memory(Alphabet::size(symbols))).unwrap();
    let strings = all_strings(b"abc", 6);
    for_seeds(60, |dice| {
        let (length, edits) = (dice.below(7), dice.below(4));
        let word = dice.string(b"aabbcN", length);
        let size = Dfa::hamming_size(&alphabet, &word, edits);
        let hamming = run(size, |memory| Dfa::hamming(&alphabet, &word, edits, memory)).unwrap();
        let size = Dfa::levenshtein_size(&alphabet, &word, edits);
        let levenshtein = run(size, |memory| {
            Dfa::levenshtein(&alphabet, &word, edits, memory)
        })
        .unwrap();
        for string in &strings {
            let mismatches = string.iter().zip(&word).filter(|(x, y)| x != y).count();
            assert_eq!(
                hamming.accepts(string),
                string.len() == length && mismatches <= edits
            );
            assert_eq!(
                levenshtein.accepts(string),
                edit_distance(string, &word) <= edits
            );
        }
    });
    assert!(
        Dfa::hamming(&alphabet, b"ab", usize::MAX, memory(4096))
            .unwrap()
            .accepts(b"cc")
    );
    let refusal = Dfa::levenshtein(&alphabet, b"ab", usize::MAX, memory(4096)).unwrap_err();
    assert_eq!(refusal.status(), Status::Limit);
}

/// The states that can be reached and can stop, and that differ by more than a factor.
fn distinct_states(automaton: &Automaton) -> usize {
    let strings = all_strings(b"ab", 5);
    let mut kinds: Vec<Vec<f64>> = Vec::new();
    for prefix in all_strings(b"ab", 4) {
        let after = |suffix: &Vec<u8>| automaton.probability(&[&prefix[..], suffix].concat());
        let weights: Vec<f64> = strings.iter().map(after).collect();
        let total: f64 = weights.iter().sum();
        let same = |kind: &Vec<f64>| {
            kind.iter()
                .zip(&weights)
                .all(|(k, w)| (k - w / total).abs() <= 1e-9 * k)
        };
        if total > 0.0 && !kinds.iter().any(same) {
            kinds.push(weights.iter().map(|weight| weight / total).collect());
        }
    }
    kinds.len()
}

#[test]
fn minimising_keeps_probabilities_and_leaves_no_two_states_alike() {
    for_seeds(120, |dice| {
        let kind = Kind {
            deterministic: true,
            endless: dice.below(4) == 0,
            ties: dice.flip(),
            ..Kind::random(dice)
        };
        let automaton = Automaton::random(dice, b"ab", 5, kind);
        let mut disguised = doubled(dice, &automaton, false);
        if !kind.endless && dice.flip() {
            // Halves every string, with a factor that moves from state to state.
            let half = disguised.finals.len() / 2;
            let factor = |state: usize| if state < half { 1.0 } else { 0.5 };
            disguised
                .finals
                .iter_mut()
                .enumerate()
                .for_each(|(s, stop)| *stop *= factor(s) * 0.5);
            disguised
                .arcs
                .iter_mut()
                .for_each(|arc| arc.3 *= factor(arc.0) / factor(arc.2) * 0.5);
        }
        let minimal = minimize(&disguised.model());
        assert_gives(&minimal, |string| disguised.probability(string));
        assert_eq!(
            minimal.map_or(0, |model| model.states()),
            distinct_states(&disguised)
        );
    });
}

#[test]
fn minimising_separates_states_that_differ_only_far_ahead() {
    let stop = |state| if state % 1000 == 0 { 0.25 } else { 0.5 };
    let state = |s| {
        format!(
            "arc {s} a {} {}\nfinal {s} {}\n",
            (s + 1) % 3000,
            1.0 - stop(s),
            stop(s)
        )
    };
    let ring = parse(&format!(
        "alphabet a\ninitial 0 1\n{}",
        (0..3000).map(state).collect::<String>()
    ));
    assert_eq!(minimize(&ring).unwrap().states(), 1000);
}

#[test]
fn models_that_do_not_fit_are_refused() {
    let model = |symbols: &str, rest: &str| parse(&format!("{symbols}\ninitial s 1\n{rest}"));
    let ab = model("alphabet a b", "final s 1");
    for symbols in [
        "alphabet a c",
        "alphabet a",
        "alphabet a b c",
        "tokens a bb",
    ] {
        let other = model(symbols, "final s 1");
        assert_eq!(
            product(&ab, &other).unwrap_err().status(),
            Status::AlphabetMismatch
        );
        assert_eq!(
            mixture(&[(ab, 1.0), (other, 1.0)]).unwrap_err().status(),
            Status::AlphabetMismatch
        );
        let dfa = parse_dfa(&format!("{symbols}\ninitial s\nfinal s")).unwrap();
        assert_eq!(
            restrict(&ab, &dfa).unwrap_err().status(),
            Status::AlphabetMismatch
        );
    }
    assert!(
        product(
            &model("alphabet A C G T", "final s 1"),
            &model("alphabet u g c a", "final s 1")
        )
        .is_ok()
    );

    let endless = model("alphabet a b", "endless\narc s a s 1");
    assert_eq!(
        mixture(&[(ab, 1.0), (endless, 1.0)]).unwrap_err().status(),
        Status::Unsupported
    );
    for weight in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(
            mixture(&[(ab, weight)]).unwrap_err().status(),
            Status::InvalidArgument
        );
    }
    assert_eq!(mixture(&[]).unwrap_err().status(), Status::InvalidArgument);
    let forked = model("alphabet a", "arc s a s 0.5\narc s a t 0.5\nfinal t 1");
    assert_eq!(minimize(&forked).unwrap_err().status(), Status::Unsupported);
}

#[test]
fn dfa_text_may_keep_its_weights_and_faults_name_their_line() {
    let dfa = parse_dfa(
        "DFA\ntokens go stop\ninitial s 1\narc s go s 1\narc s stop t 0.5\narc t go s 0\nfinal t 1\nfinal s 0",
    );
    let dfa = dfa.unwrap();
    assert!(dfa.accepts(&[0, 0, 1]) && !dfa.accepts(&[0]) && !dfa.accepts(&[1, 0, 1]));
    for (rest, line) in [
        ("initial s\narc s a t\narc s a u", Some(4)),
        ("initial s\ninitial t", Some(3)),
        ("initial s\narc s <eps> t", Some(3)),
        ("initial s\narc s c t", Some(3)),
        ("initial s\narc s a", Some(3)),
        ("initial s\nfinal s 1 2", Some(3)),
        ("initial s\nendless", Some(3)),
        ("final s", None),
    ] {
        assert_eq!(
            parse_dfa(&format!("alphabet a b\n{rest}"))
                .unwrap_err()
                .line(),
            line,
            "{rest}"
        );
    }
}
