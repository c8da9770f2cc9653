//! The most probable strings, against enumeration.

mod support;

use kmps_core::consensus::{self, Method, Options, Ranking};
use kmps_core::{Proof, Status};
use support::{
    Automaton, Case, Dice, Kind, Question, all_strings, assert_close, dirty_memory, for_cases,
    for_seeds,
};

/// Bytes beyond the minimum: depth first, a frontier that fills, and best first throughout.
const SPARES: [usize; 3] = [0, 4000, 200_000];

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn search(automaton: &Automaton, options: &Options, spare: usize) -> Ranking<'static> {
    let model = automaton.model();
    let size = consensus::search_size(&model, options) + spare;
    consensus::search(&model, options, dirty_memory(size)).unwrap()
}

fn strings(ranking: &Ranking) -> Vec<Vec<u8>> {
    ranking.iter().map(|found| found.string.to_vec()).collect()
}

/// Best first, and in alphabet order among ties.
fn sorted(mut scored: Vec<(f64, Vec<u8>)>, options: &Options) -> Vec<(f64, Vec<u8>)> {
    scored.retain(|(p, string)| {
        *p > 0.0 && *p >= options.threshold * (1.0 - 1e-9) && string.len() >= options.min_length
    });
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    for ties in scored.chunk_by_mut(|a, b| b.0 > a.0 * (1.0 - 1e-13)) {
        ties.sort_by(|a, b| a.1.cmp(&b.1));
    }
    if options.top > 0 || options.threshold == 0.0 {
        scored.truncate(options.top.max(1));
    }
    scored
}

fn enumerate(automaton: &Automaton, options: &Options) -> Vec<(f64, Vec<u8>)> {
    let all = all_strings(&automaton.letters, options.max_length.unwrap());
    sorted(
        all.into_iter()
            .map(|s| (automaton.probability(&s), s))
            .collect(),
        options,
    )
}

/// The paper's algorithm: every prefix whose mass reaches the threshold, with no length limit.
fn above_threshold(automaton: &Automaton, options: &Options) -> Option<Vec<(f64, Vec<u8>)>> {
    let (mut queue, mut scored) = (vec![(Vec::new(), automaton.initial.clone())], Vec::new());
    while let Some((prefix, vector)) = queue.pop() {
        if prefix.len() > 60 {
            return None;
        }
        for (symbol, &letter) in automaton.letters.iter().enumerate() {
            let next = automaton.step(&vector, Some(symbol as u8));
            if next.iter().sum::<f64>() >= options.threshold * 0.999 {
                queue.push(([&prefix[..], &[letter]].concat(), next));
            }
        }
        scored.push((automaton.probability(&prefix), prefix));
    }
    Some(sorted(scored, options))
}

#[track_caller]
fn assert_exact(ranking: &Ranking, expected: &[(f64, Vec<u8>)]) {
    assert_eq!(ranking.proof(), Proof::Exact);
    assert_eq!(
        strings(ranking),
        expected.iter().map(|e| e.1.clone()).collect::<Vec<_>>()
    );
    for (found, (probability, _)) in ranking.iter().zip(expected) {
        assert_close(found.log_probability, probability.ln());
        assert_eq!(found.proof, Proof::Exact);
    }
}

/// What is marked exact is right, and a bound covers all that is missing.
#[track_caller]
fn assert_honest(automaton: &Automaton, ranking: &Ranking, expected: &[(f64, Vec<u8>)]) {
    let Proof::Bound(bound) = ranking.proof() else {
        return assert_exact(ranking, expected);
    };
    for (place, (probability, string)) in expected.iter().enumerate() {
        match ranking.get(place) {
            Some(found) if found.proof == Proof::Exact => assert_eq!(found.string, string),
            _ => assert!(bound >= probability.ln() - 1e-12, "{bound} at {place}"),
        }
    }
    for found in ranking.iter() {
        assert_close(
            found.log_probability,
            automaton.probability(found.string).ln(),
        );
    }
}

fn bounded_case(dice: &mut Dice) -> (Automaton, Options) {
    let kind = Kind {
        endless: dice.below(4) == 0,
        ..Kind::random(dice)
    };
    let (letters, longest) = if dice.flip() {
        (&b"ab"[..], 7)
    } else {
        (&b"abc"[..], 4)
    };
    let options = options(|options| {
        options.top = [0, 1, 3, 12][dice.below(4)];
        options.min_length = dice.below(4).max(kind.endless.into());
        options.max_length = Some(options.min_length.max(dice.below(longest + 1)));
        options.threshold = [0.0, 0.0, 1.0 / 16.0][dice.below(3)];
    });
    (Automaton::random(dice, letters, 5, kind), options)
}

impl Question for Options {
    fn draw(dice: &mut Dice) -> (Automaton, Vec<u8>, Self) {
        let (automaton, options) = bounded_case(dice);
        (automaton, Vec::new(), options)
    }
}

#[test]
fn bounded_searches_equal_enumeration_in_any_memory() {
    for_cases(
        500,
        |Case::<Options> {
             automaton,
             question: options,
             ..
         }| {
            let expected = enumerate(&automaton, &options);
            for spare in SPARES {
                let ranking = search(&automaton, &options, spare);
                match expected.len() <= 16 || spare == SPARES[2] {
                    true => assert_exact(&ranking, &expected),
                    false => assert_honest(&automaton, &ranking, &expected),
                }
            }
        },
    );
}

#[test]
fn unbounded_searches_equal_the_papers_algorithm() {
    let mut compared = 0;
    for_seeds(300, |dice| {
        let kind = Kind::random(dice);
        let automaton = Automaton::random(dice, b"abc", 5, kind);
        let listing = options(|options| {
            (options.threshold, options.min_length) = (0.002, dice.below(3));
        });
        let Some(expected) = above_threshold(&automaton, &listing) else {
            return;
        };
        compared += 1;
        assert_exact(&search(&automaton, &listing, SPARES[2]), &expected);
        assert_honest(&automaton, &search(&automaton, &listing, 0), &expected);
        for top in [1, 5].into_iter().filter(|&top| top <= expected.len()) {
            let best =
                options(|options| (options.top, options.min_length) = (top, listing.min_length));
            assert_exact(&search(&automaton, &best, SPARES[2]), &expected[..top]);
            assert_honest(&automaton, &search(&automaton, &best, 0), &expected[..top]);
        }
    });
    assert!(compared > 200);
}

#[test]
fn a_search_cut_short_has_a_string_and_a_true_bound() {
    let mut cut_short = 0;
    for_seeds(300, |dice| {
        let (automaton, mut options) = bounded_case(dice);
        options.budget = 1 + dice.below(3000) as u64;
        let expected = enumerate(&automaton, &options);
        let ranking = search(&automaton, &options, SPARES[dice.below(3)]);
        assert_honest(&automaton, &ranking, &expected);
        assert!(options.threshold > 0.0 || ranking.is_empty() == expected.is_empty());
        cut_short += usize::from(ranking.proof() != Proof::Exact);
    });
    assert!(cut_short > 50);
}

#[test]
fn sampling_finds_the_best_strings() {
    for_seeds(200, |dice| {
        let (automaton, mut options) = bounded_case(dice);
        (options.method, options.error_probability) = (Method::Sampling, 1e-6);
        (options.top, options.threshold) = (options.top.min(3), options.threshold.max(0.01));
        if automaton.endless {
            options.max_length = Some(options.min_length);
        }
        let expected = enumerate(&automaton, &options);
        let ranking = search(&automaton, &options, SPARES[2]);
        assert_eq!(ranking.len(), expected.len());
        for (found, (probability, _)) in ranking.iter().zip(&expected) {
            assert_close(found.log_probability, probability.ln());
        }
        assert_honest(&automaton, &ranking, &expected);
        assert!(ranking.error_probability().unwrap_or(0.0) <= 1e-6);
    });
}

#[test]
fn best_path_strings_equal_enumeration() {
    for_seeds(200, |dice| {
        let (automaton, mut options) = bounded_case(dice);
        options.method = Method::BestPath;
        let model = automaton.model();
        let best_path = |string: &[u8]| {
            let mut vector = automaton.initial.clone();
            for letter in string {
                let mut next = vec![0.0; vector.len()];
                for (state, weight) in vector.iter().enumerate() {
                    for arc in model.arcs(state).filter(|arc| arc.symbol == letter - b'a') {
                        next[arc.target] = f64::max(next[arc.target], weight * arc.weight);
                    }
                }
                vector = next;
            }
            let stop = |state: usize| {
                if automaton.endless {
                    1.0
                } else {
                    automaton.finals[state]
                }
            };
            (0..vector.len())
                .map(|state| vector[state] * stop(state))
                .fold(0.0, f64::max)
        };
        let all = all_strings(&automaton.letters, options.max_length.unwrap());
        let mut expected = sorted(
            all.into_iter().map(|s| (best_path(&s), s)).collect(),
            &options,
        );
        expected
            .iter_mut()
            .for_each(|(p, string)| *p = automaton.probability(string));
        assert_exact(&search(&automaton, &options, SPARES[2]), &expected);
    });
}

#[test]
fn dominance_proves_long_strings_and_changes_no_answer() {
    for_seeds(20, |dice| {
        let kind = Kind {
            endless: dice.flip(),
            ties: dice.flip(),
            ..Kind::default()
        };
        let automaton = Automaton::random(dice, b"ab", 6, kind);
        let top = 1 + dice.below(3);
        let fixed = |length| {
            options(|options| {
                (options.top, options.min_length, options.max_length) = (top, length, Some(length))
            })
        };
        assert_exact(
            &search(&automaton, &fixed(10), 1 << 20),
            &enumerate(&automaton, &fixed(10)),
        );
    });
    // Each state favours its own letter, which the bound takes to be known in advance.
    let emits = |from: usize, symbol: usize| [[0.9, 0.1], [0.2, 0.8]][from][symbol];
    let moves = |from: usize, to: usize| if from == to { 0.7 } else { 0.3 };
    let arcs = (0..8).map(|n| (n / 4, n / 2 % 2, n % 2));
    let automaton = Automaton {
        initial: vec![0.5; 2],
        finals: vec![0.0; 2],
        arcs: arcs
            .map(|(q, a, r)| (q, Some(a as u8), r, emits(q, a) * moves(q, r)))
            .collect(),
        ..one_state([0.0; 2], None)
    };
    let options = options(|options| (options.min_length, options.budget) = (300, 20_000_000));
    let string = vec![b'a'; 300];
    assert_exact(
        &search(&automaton, &options, 4 << 20),
        &[(automaton.probability(&string), string)],
    );
    assert_ne!(search(&automaton, &options, 0).proof(), Proof::Exact);
}

/// Section 4.4 of the consensus paper: one cycle for each prime.
fn prime_cycles(primes: &[usize], gamma: f64) -> Automaton {
    let (mut finals, mut arcs) = (vec![0.0], Vec::new());
    for &prime in primes {
        let first = finals.len();
        arcs.push((0, Some(0), first + 1, 1.0 / primes.len() as f64));
        for place in 0..prime {
            finals.push(if place == 0 { gamma } else { 0.0 });
            arcs.push((
                first + place,
                Some(0),
                first + (place + 1) % prime,
                1.0 - finals[first + place],
            ));
        }
    }
    let mut initial = vec![0.0; finals.len()];
    initial[0] = 1.0;
    Automaton {
        letters: b"a".to_vec(),
        initial,
        finals,
        arcs,
        endless: false,
    }
}

#[test]
fn the_consensus_string_of_prime_cycles_is_their_product_long() {
    for (primes, gamma, length) in [
        (&[2, 3, 5, 7][..], 1e-3, 210),
        (&[2, 3, 5, 7, 11], 1e-5, 2310),
    ] {
        let automaton = prime_cycles(primes, gamma);
        let string = vec![b'a'; length];
        let expected = [(automaton.probability(&string), string)];
        assert_exact(&search(&automaton, &Options::default(), 2 << 20), &expected);
        let cramped = search(&automaton, &Options::default(), 0);
        assert_honest(&automaton, &cramped, &expected);
    }
}

fn one_state(weights: [f64; 2], stop: Option<f64>) -> Automaton {
    Automaton {
        letters: b"ab".to_vec(),
        initial: vec![1.0],
        finals: vec![stop.unwrap_or(0.0)],
        arcs: vec![(0, Some(0), 0, weights[0]), (0, Some(1), 0, weights[1])],
        endless: stop.is_none(),
    }
}

#[test]
fn countless_ties_far_below_the_range_of_f64_are_settled_at_once() {
    let options = options(|options| {
        (options.top, options.min_length, options.budget) = (3, 3000, 10_000_000)
    });
    for spare in SPARES {
        let ranking = search(&one_state([0.3, 0.3], None), &options, spare);
        assert_eq!(ranking.proof(), Proof::Exact);
        let tails: Vec<_> = ranking.iter().map(|found| &found.string[2997..]).collect();
        assert_eq!(tails, [b"aaa", b"aab", b"aba"]);
        assert_close(
            ranking.get(2).unwrap().log_probability,
            3000.0 * 0.3f64.ln(),
        );
    }
}

#[test]
fn a_path_that_trails_by_more_than_the_range_of_f64_still_counts() {
    // Only the second state can say "b" and stop, and each "a" costs it 1e-200.
    let automaton = Automaton {
        letters: b"ab".to_vec(),
        initial: vec![0.5, 0.5, 0.0],
        finals: vec![0.0, 0.0, 1.0],
        arcs: vec![
            (0, Some(0), 0, 0.9),
            (0, Some(0), 2, 0.1),
            (1, Some(0), 1, 1e-200),
            (1, Some(1), 2, 1.0),
        ],
        endless: false,
    };
    let options =
        options(|options| (options.top, options.min_length, options.max_length) = (5, 5, Some(5)));
    let ranking = search(&automaton, &options, 0);
    assert_eq!(strings(&ranking), [b"aaaaa", b"aaaab"]);
    assert_close(
        ranking.get(1).unwrap().log_probability,
        0.5f64.ln() + 4.0 * 1e-200f64.ln(),
    );
}

#[test]
fn searches_with_no_end_of_strings_stop() {
    let never_stops = one_state([0.5, 0.5], Some(0.0));
    assert_exact(&search(&never_stops, &Options::default(), 0), &[]);

    let everything = options(|options| options.top = usize::MAX);
    let ranking = search(&one_state([0.25, 0.25], Some(0.5)), &everything, 50_000);
    assert!(ranking.len() > 100 && ranking.proof() != Proof::Exact);
    assert_eq!(strings(&ranking)[..4], [&b""[..], b"a", b"b", b"aa"]);

    let certain = options(|options| options.threshold = 0.5);
    assert_ne!(
        search(&one_state([1.0, 0.0], None), &certain, 50_000).proof(),
        Proof::Exact
    );
}

#[test]
fn bad_requests_are_errors() {
    let model = one_state([0.5, 0.5], None).model();
    let status = |change: fn(&mut Options)| {
        let mut options = options(|options| options.min_length = 2);
        change(&mut options);
        consensus::search(&model, &options, dirty_memory(10_000))
            .unwrap_err()
            .status()
    };
    assert_eq!(status(|o| o.min_length = 0), Status::InvalidArgument);
    assert_eq!(status(|o| o.max_length = Some(1)), Status::InvalidArgument);
    assert_eq!(status(|o| o.threshold = f64::NAN), Status::InvalidArgument);
    assert_eq!(
        status(|o| o.error_probability = 1.0),
        Status::InvalidArgument
    );
    assert_eq!(
        status(|o| (o.method, o.top) = (Method::Sampling, 2)),
        Status::InvalidArgument
    );
    assert_eq!(
        status(|o| o.min_length = usize::MAX),
        Status::BufferTooSmall
    );

    let options = options(|options| options.min_length = 2);
    let size = consensus::search_size(&model, &options);
    let error = consensus::search(&model, &options, dirty_memory(size - 1)).unwrap_err();
    assert_eq!(error.needed(), Some(size));
}
