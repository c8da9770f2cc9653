//! The kinds that search for a small model.

use kmps_core::learn::{Hmm, Kind, Learned, Options, learn, learn_on_threads, learn_size};
use kmps_core::model::Symbols;
use kmps_core::{Model, Status};

use crate::support::{Dice, all_strings, dirty_memory, for_seeds, memory};
use crate::{ThreadEach, assert_near, draw, log_probability, parse, sample};

/// It counts its `a`s modulo 3, which no suffix tree can.
const COUNTER: &str = "alphabet a b\ninitial p 1\n\
    arc p a q 0.5\narc p b p 0.2\nfinal p 0.3\n\
    arc q a r 0.2\narc q b q 0.75\nfinal q 0.05\n\
    arc r a p 0.7\narc r b r 0.28\nfinal r 0.02";

/// Two coins, which are swapped now and then: no deterministic model is the same.
const COINS: &str = "alphabet a b\nendless\ninitial p 0.5\ninitial q 0.5\n\
    arc p a p 0.855\narc p b p 0.095\narc p a q 0.01\narc p b q 0.04\n\
    arc q a q 0.19\narc q b q 0.76\narc q a p 0.045\narc q b p 0.005";

fn options(kind: Kind, max_states: usize, endless: bool) -> Options<'static> {
    let mut options = Options::default();
    (options.kind, options.max_states, options.endless) = (kind, max_states, endless);
    options.symbols = Some(Symbols::Bytes(b"ab"));
    options.effort = if kind == Kind::Merge { 0.0 } else { 0.1 };
    options
}

fn run(records: &[Vec<u8>], options: &Options<'_>) -> Learned<'static> {
    let sample = sample(records);
    learn(
        &sample,
        options,
        dirty_memory(learn_size(&sample, options).unwrap()),
    )
    .unwrap()
}

fn built(learned: &Learned<'_>) -> Model<'static> {
    learned.model(dirty_memory(learned.model_size())).unwrap()
}

fn draws(model: &Model<'_>, dice: &mut Dice, count: usize, longest: usize) -> Vec<Vec<u8>> {
    (0..count).map(|_| draw(model, dice, longest)).collect()
}

/// The nats a symbol by which `found` is worse than `truth`, on new strings.
fn excess(truth: &Model<'_>, found: &Model<'_>, count: usize, longest: usize) -> f64 {
    let records = draws(truth, &mut Dice::new(99), count, longest);
    let gap = log_probability(truth, &records) - log_probability(found, &records);
    gap / records.concat().len() as f64
}

#[test]
fn merging_recovers_an_automaton() {
    let truth = parse(COUNTER);
    for_seeds(8, |dice| {
        let found = built(&run(
            &draws(&truth, dice, 3000, usize::MAX),
            &options(Kind::Merge, 0, false),
        ));
        assert_eq!((found.states(), found.is_deterministic()), (3, true));
        // `a` leads round both cycles in step.
        let mut state = 0;
        for original in 0..3 {
            let arcs: Vec<_> = found.arcs(state).collect();
            assert_eq!(arcs[1].target, state);
            for (arc, expected) in arcs.iter().zip(truth.arcs(original)) {
                assert_near(arc.weight, expected.weight, 0.03);
            }
            state = arcs[0].target;
        }
        assert_eq!(state, 0);
    });
}

#[test]
fn baum_welch_finds_two_coins_in_one_sequence() {
    let truth = parse(COINS);
    let text = draws(&truth, &mut Dice::new(1), 1, 20_000);
    for (kind, states) in [(Kind::Hmm, 2), (Kind::Em, 3)] {
        let found = built(&run(&text, &options(kind, states, true)));
        assert!(found.states() <= 3);
        assert_near(excess(&truth, &found, 10, 2000), 0.0, 0.003);
        if kind == Kind::Hmm {
            assert!(Hmm::is_claimed_by(&found));
            let hmm = Hmm::new(&found, memory(Hmm::size(&found).unwrap())).unwrap();
            let mut heads: Vec<_> = hmm.emissions().map(|row| row[0]).collect();
            heads.sort_by(f64::total_cmp);
            assert_near(heads[0], 0.2, 0.03);
            assert_near(heads[1], 0.9, 0.03);
        }
    }
}

#[test]
fn the_best_kind_is_the_one_that_predicts_best_and_threads_change_no_bit() {
    let truth = parse(COUNTER);
    let records = draws(&truth, &mut Dice::new(1), 1500, usize::MAX);
    let options = options(Kind::Best, 8, false);
    let (alone, sample, mut done) = (run(&records, &options), sample(&records), vec![0.0]);
    let memory = memory(learn_size(&sample, &options).unwrap());
    let shared = learn_on_threads(&sample, &options, memory, &ThreadEach, &mut |share| {
        done.push(share)
    });
    assert_eq!(built(&shared.unwrap()), built(&alone));
    assert!(done.is_sorted() && done.last() == Some(&1.0));

    let trials = alone.trials();
    let kinds: Vec<_> = trials.iter().map(|trial| trial.kind).collect();
    assert_eq!(
        kinds[..4],
        [Kind::SuffixTree, Kind::Merge, Kind::Em, Kind::Hmm]
    );
    let chosen: Vec<_> = trials.iter().filter(|trial| trial.is_chosen).collect();
    assert!(chosen.len() == 1 && chosen[0].kind != Kind::SuffixTree);
    assert!(
        trials
            .iter()
            .all(|t| t.states <= 8 && t.bits_per_symbol >= chosen[0].bits_per_symbol)
    );
    assert_near(excess(&truth, &built(&alone), 2000, usize::MAX), 0.0, 0.005);
}

#[test]
fn whatever_the_data_no_string_is_impossible() {
    for_seeds(120, |dice| {
        let kind = [Kind::Em, Kind::Hmm, Kind::Merge, Kind::Best][dice.below(4)];
        let mut options = options(kind, [1, 2, 5, 17][dice.below(4)], dice.flip());
        (options.seed, options.effort) = (dice.below(9) as u64, options.effort / 10.0);
        let letters: &[u8] = [&b"a"[..], b"ab", b"aabx"][dice.below(3)];
        let count = dice.below(6) + if kind == Kind::Best { 10 } else { 1 };
        let record = |_| {
            let length = if dice.below(30) == 0 {
                1100
            } else {
                dice.below(9)
            };
            [dice.string(letters, length), b"a".to_vec()].concat()
        };
        let mut records: Vec<_> = (0..count).map(record).collect();
        records.extend(dice.flip().then(Vec::new));
        let model = built(&run(&records, &options));
        assert!(model.states() <= options.max_states + usize::from(kind == Kind::Hmm));
        assert!(!model.loses_mass() && model.is_endless() == options.endless);
        assert!(model.is_deterministic() || kind != Kind::Merge);
        assert!(log_probability(&model, &all_strings(b"ab", 4)).is_finite());
    });
}

#[test]
fn what_cannot_be_learned_is_refused() {
    let status = |records: &[Vec<u8>], options: &Options<'_>| {
        let sample = sample(records);
        let learned =
            learn_size(&sample, options).and_then(|size| learn(&sample, options, memory(size)));
        learned.err().map(|error| error.status())
    };
    let two = [b"ab".to_vec(), b"ba".to_vec()];
    for kind in [Kind::Em, Kind::Hmm, Kind::Merge, Kind::Best] {
        let mut options = options(kind, 4, false);
        assert_eq!(status(&[], &options), Some(Status::InvalidData));
        assert_eq!(
            status(&[b"xx".to_vec()], &options),
            Some(Status::InvalidData)
        );
        let size = learn_size(&sample(&two), &options).unwrap();
        let short = learn(&sample(&two), &options, memory(size - 1));
        assert_eq!(short.err().unwrap().needed(), Some(size));
        options.order = Some(2);
        assert_eq!(status(&two, &options), Some(Status::InvalidArgument));
    }
    assert_eq!(
        status(&two, &options(Kind::Best, 4, false)),
        Some(Status::InvalidData)
    );
    assert_eq!(
        status(&two, &options(Kind::Em, usize::MAX, false)),
        Some(Status::Limit)
    );
}
