//! Baum-Welch on a given model.

use std::collections::HashMap;

use kmps_core::learn::{FitOptions, Fitted, Hmm, fit, fit_on_threads, fit_size};
use kmps_core::model::{Builder, Plan, Symbols};
use kmps_core::{Model, Result, Status};

use crate::support::{Automaton, Dice, Kind, Tally, dirty_memory, for_seeds, memory};
use crate::{ThreadEach, assert_near, log_probability, parse, paths, posterior, sample};

fn options(hmm: bool, iterations: usize) -> FitOptions {
    let mut options = FitOptions::default();
    (options.hmm, options.iterations, options.tolerance) = (hmm, iterations, 0.0);
    options
}

fn run<'a>(model: &'a Model<'a>, records: &[Vec<u8>], options: &FitOptions) -> Result<Fitted<'a>> {
    let sample = sample(records);
    fit(
        model,
        &sample,
        options,
        dirty_memory(fit_size(model, &sample, options)?),
    )
}

fn built(fitted: &Fitted<'_>) -> Model<'static> {
    fitted.model(dirty_memory(fitted.model_size())).unwrap()
}

/// Expected counts, by summing over paths.
#[derive(Default)]
struct Counts {
    starts: HashMap<usize, f64>,
    stops: HashMap<usize, f64>,
    /// By source, symbol and target.
    arcs: HashMap<(usize, u8, usize), f64>,
}

impl Counts {
    fn of(model: &Model<'_>, records: &[Vec<u8>]) -> Self {
        let mut counts = Counts::default();
        for record in records {
            let all = paths(model, record);
            let total: f64 = all.iter().map(|path| path.weight).sum();
            for path in all {
                let (states, share) = (&path.states, path.weight / total);
                *counts.starts.entry(states[0]).or_default() += share;
                if !model.is_endless() {
                    *counts.stops.entry(states[record.len()]).or_default() += share;
                }
                for (pair, &code) in states.windows(2).zip(record) {
                    let symbol = model.alphabet().symbol(code).unwrap();
                    *counts.arcs.entry((pair[0], symbol, pair[1])).or_default() += share;
                }
            }
        }
        counts
    }

    fn arcs_where(&self, matches: impl Fn(usize, u8, usize) -> bool) -> f64 {
        let arcs = self
            .arcs
            .iter()
            .filter(|(arc, _)| matches(arc.0, arc.1, arc.2));
        arcs.map(|(_, count)| count).sum()
    }
}

fn possible_records(model: &Model<'_>, dice: &mut Dice, longest: usize) -> Vec<Vec<u8>> {
    let mut string = |_| {
        let length = dice.below(longest + 1);
        dice.string(b"ab", length)
    };
    let records = (0..8).map(&mut string);
    records
        .filter(|record| !paths(model, record).is_empty())
        .collect()
}

/// An HMM over `ab` with every move and emission possible.
fn random_hmm(dice: &mut Dice, hidden: usize, endless: bool) -> Model<'static> {
    let mut plan = Plan::new(Symbols::Bytes(b"ab"), hidden + 1, 2 * hidden * (hidden + 1));
    (plan.endless, plan.normalize) = (endless, true);
    let mut builder = Builder::new(&plan, memory(plan.size())).unwrap();
    let share_of_a: Vec<f64> = (0..hidden).map(|_| 0.05 + 0.9 * dice.unit()).collect();
    builder.initial(hidden, 1.0).unwrap();
    for from in 0..=hidden {
        builder
            .stop(from, if endless { 0.0 } else { 0.1 + dice.unit() })
            .unwrap();
        for (to, share) in share_of_a.iter().enumerate() {
            let weight = 0.01 + dice.unit();
            builder.arc(from, 0, to, weight * share).unwrap();
            builder.arc(from, 1, to, weight * (1.0 - share)).unwrap();
        }
    }
    builder.finish().unwrap()
}

#[test]
fn expected_counts_are_sums_over_paths() {
    static VISITED: Tally = Tally::new();
    for_seeds(300, |dice| {
        let kind = Kind {
            endless: dice.flip(),
            ..Kind::random(dice)
        };
        let old = Automaton::random(dice, b"ab", 4, kind).model();
        let records = possible_records(&old, dice, 5);
        if records.concat().is_empty() {
            return;
        }
        let (fitted, counts) = (
            run(&old, &records, &options(false, 1)).unwrap(),
            Counts::of(&old, &records),
        );
        let new = built(&fitted);
        assert_near(
            fitted.last().log_probability,
            log_probability(&old, &records),
            1e-10,
        );
        assert_eq!(new.arc_count(), old.arc_count());
        for (state, &visits) in fitted.visits().iter().enumerate() {
            let count = |of: &HashMap<usize, f64>| of.get(&state).copied().unwrap_or(0.0);
            assert_near(
                new.initial_weight(state) * records.len() as f64,
                count(&counts.starts),
                1e-9,
            );
            assert_near(new.final_weight(state) * visits, count(&counts.stops), 1e-9);
            for arc in new.arcs(state) {
                let expected =
                    counts.arcs_where(|q, a, r| (q, a, r) == (state, arc.symbol, arc.target));
                assert_near(arc.weight * visits, expected, 1e-9);
            }
            assert!(visits > 0.0 || new.arcs(state).eq(old.arcs(state)));
            VISITED.add(usize::from(visits > 0.0));
        }
    });
    VISITED.assert_above(200);
}

#[test]
fn an_hmm_shares_its_counts_among_arcs() {
    for_seeds(60, |dice| {
        let (hidden, endless) = ([1, 2, 3, 9][dice.below(4)], dice.flip());
        let old = random_hmm(dice, hidden, endless);
        let mut records = possible_records(&old, dice, 3);
        records.push(b"ab".to_vec());
        let (new, counts) = (
            built(&run(&old, &records, &options(true, 1)).unwrap()),
            Counts::of(&old, &records),
        );
        for state in 0..=hidden {
            let stops = counts.stops.get(&state).copied().unwrap_or(0.0);
            let visits = counts.arcs_where(|q, _, _| q == state) + stops;
            assert_near(new.final_weight(state), stops / visits, 1e-10);
            for arc in new.arcs(state) {
                let moves = counts.arcs_where(|q, _, r| (q, r) == (state, arc.target)) / visits;
                let emits = counts.arcs_where(|_, a, r| (a, r) == (arc.symbol, arc.target));
                let emits = emits / counts.arcs_where(|_, _, r| r == arc.target);
                assert_near(arc.weight, moves * emits, 1e-10);
            }
        }
        Hmm::new(&new, memory(Hmm::size(&new).unwrap())).unwrap();
    });
}

#[test]
fn the_likelihood_never_falls() {
    for_seeds(40, |dice| {
        let (is_hmm, endless) = (dice.flip(), dice.flip());
        let old = random_hmm(dice, 3, endless);
        let records: Vec<_> = (0..6)
            .map(|length| dice.string(b"aab", 7 * length))
            .collect();
        let (sample, options, mut scores) = (sample(&records), options(is_hmm, 30), Vec::new());
        let memory = memory(fit_size(&old, &sample, &options).unwrap());
        let fitted = fit_on_threads(&old, &sample, &options, memory, &ThreadEach, &mut |now| {
            scores.push(now.log_probability);
        });
        scores.push(log_probability(&built(&fitted.unwrap()), &records));
        assert_eq!(scores.len(), 31);
        assert!(
            scores.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9),
            "{scores:?}"
        );
        assert!(scores[30] > scores[0] + 0.1);
    });
}

#[test]
fn a_record_of_many_segments_has_the_visits_of_its_posteriors() {
    let dice = &mut Dice::new(1);
    for (hidden, length, endless) in [(3, 20_000, true), (2, 8193, false), (40, 900, false)] {
        let (old, text) = (
            random_hmm(dice, hidden, endless),
            dice.string(b"aab", length),
        );
        let (logp, rows) = posterior::table(&old, &text);
        for is_hmm in [false, true] {
            let fitted = run(&old, std::slice::from_ref(&text), &options(is_hmm, 1)).unwrap();
            assert_near(fitted.last().log_probability, logp, 1e-7);
            for (state, &visits) in fitted.visits().iter().enumerate() {
                let rows = &rows[..length + usize::from(!endless)];
                assert_near(visits, rows.iter().map(|row| row[state]).sum(), 1e-7);
            }
        }
    }
}

#[test]
fn memory_grows_as_the_root_of_the_length() {
    let (model, records) = (
        random_hmm(&mut Dice::new(1), 64, true),
        [vec![b'a'; 1_000_000]],
    );
    for is_hmm in [false, true] {
        assert!(fit_size(&model, &sample(&records), &options(is_hmm, 1)).unwrap() < 2 << 20);
    }
}

#[test]
fn threads_change_no_bit() {
    let dice = &mut Dice::new(2);
    let old = random_hmm(dice, 3, false);
    let records: Vec<_> = (0..400)
        .map(|length| dice.string(b"abb", length % 150))
        .collect();
    for options in [options(false, 2), options(true, 2)] {
        let (sample, alone) = (sample(&records), run(&old, &records, &options).unwrap());
        let memory = memory(fit_size(&old, &sample, &options).unwrap());
        let shared = fit_on_threads(&old, &sample, &options, memory, &ThreadEach, &mut |_| {});
        assert_eq!(built(&shared.unwrap()), built(&alone));
        let visits: f64 = alone.visits().iter().sum();
        assert_near(
            visits,
            (records.concat().len() + records.len()) as f64,
            1e-6,
        );
    }
}

const COIN: &str = "alphabet a b\ninitial s 1\narc s a s 1/4\narc s b s 1/4\nfinal s 1/2";

#[test]
fn a_prior_counts_the_first_weights_and_held_out_records_count_for_nothing() {
    let (coin, mut options) = (parse(COIN), options(false, 50));
    (options.prior, options.hold_out_every) = (4.0, 2);
    let fitted = run(&coin, &[b"aaa".to_vec(), b"bbbbbbbb".to_vec()], &options).unwrap();
    let weights: Vec<_> = built(&fitted).arcs(0).map(|arc| arc.weight).collect();
    assert_eq!(
        (weights, fitted.iterations()),
        (vec![4.0 / 8.0, 1.0 / 8.0], 1)
    );
}

#[test]
fn what_cannot_be_fitted_is_refused() {
    let (coin, usual) = (parse(COIN), FitOptions::default());
    let refusal = |records: &[&[u8]], options: &FitOptions| {
        let records: Vec<_> = records.iter().map(|record| record.to_vec()).collect();
        let error = run(&coin, &records, options).err().unwrap();
        (error.status(), error.value())
    };
    assert_eq!(refusal(&[], &usual), (Status::InvalidData, None));
    assert_eq!(
        refusal(&[b"a", b"", b"axb"], &usual),
        (Status::InvalidData, Some(2.0))
    );
    assert_eq!(refusal(&[b"a"], &options(true, 1)).0, Status::Unsupported);
    assert_eq!(
        refusal(&[b"a"], &options(false, 0)).0,
        Status::InvalidArgument
    );
    let sample = sample(&[b"ab".to_vec()]);
    let size = fit_size(&coin, &sample, &usual).unwrap();
    assert_eq!(
        fit(&coin, &sample, &usual, memory(size - 1))
            .err()
            .unwrap()
            .needed(),
        Some(size)
    );
}
