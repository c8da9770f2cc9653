//! Tight sizes, against the least memory in which each job is found to run.

mod combine_support;
mod support;

use combine_support::{doubled, summable};
use kmps_core::combine::{self, Dfa};
use kmps_core::compare::{self, Options};
use kmps_core::{Result, Status};
use support::{Kind, for_seeds, memory};

/// Starts from no scratch, and grows it as the errors ask.
fn ask(query: impl Fn(&mut [u8]) -> Result<usize>) -> usize {
    let mut size = 0;
    loop {
        match query(&mut vec![0xA5; size]) {
            Ok(tight) => return tight,
            Err(error) => size = error.needed().filter(|&more| more > size).unwrap(),
        }
    }
}

fn fits<T>(result: Result<T>) -> bool {
    !result.is_err_and(|error| error.status() == Status::BufferTooSmall)
}

/// `tight` suffices, and one byte less does not.
#[track_caller]
fn assert_tight(tight: usize, runs: impl Fn(&mut [u8]) -> bool) {
    assert!(runs(&mut vec![0xA5; tight]));
    assert!(!runs(&mut vec![0xA5; tight - 1]));
}

#[test]
fn products_are_exact() {
    for_seeds(100, |dice| {
        let kinds = [Kind::random(dice), Kind::random(dice)];
        let [left, right] = kinds.map(|kind| summable(dice, kind).model());
        let tight = ask(|scratch| combine::product_tight_size(&left, &right, scratch));
        assert!(tight <= combine::product_size(&left, &right));
        assert_tight(tight, |memory| {
            fits(combine::product(&left, &right, memory))
        });

        let dfa = Dfa::levenshtein(left.alphabet(), b"abba", 1, memory(1 << 14)).unwrap();
        let tight = ask(|scratch| combine::restrict_tight_size(&left, &dfa, scratch));
        assert_tight(tight, |memory| fits(combine::restrict(&left, &dfa, memory)));
        let tight = ask(|scratch| combine::language_probability_tight_size(&left, &dfa, scratch));
        assert_tight(tight, |memory| {
            fits(combine::language_probability(&left, &dfa, memory))
        });
    });
}

#[test]
fn comparisons_run_in_their_tight_size() {
    let mut options = Options::default();
    (options.budget, options.samples) = (20_000, 10);
    for_seeds(100, |dice| {
        let kind = Kind::random(dice);
        let automaton = summable(dice, kind);
        // An equal model makes the whole basis needed.
        let other = match dice.flip() {
            true => doubled(dice, &automaton, true),
            false => summable(dice, kind),
        };
        let (first, second) = (automaton.model(), other.model());
        let tight =
            ask(|scratch| compare::equivalence_tight_size(&first, &second, &options, scratch));
        assert!(tight <= compare::equivalence_size(&first, &second));
        let runs = |size| {
            fits(compare::equivalence(
                &first,
                &second,
                &options,
                &mut vec![0xA5; size],
            ))
        };
        // It allows for one step beyond the last vector, of at most 32 bytes a state.
        let slack = 32 * (first.states() + second.states() + 2);
        assert!(runs(tight) && !runs(tight.saturating_sub(slack)));

        let tight = ask(|scratch| compare::models_tight_size(&first, &second, &options, scratch));
        assert!(tight <= compare::models_size(&first, &second));
        assert!(fits(compare::models(
            &first,
            &second,
            &options,
            &mut vec![0xA5; tight]
        )));

        let tight = ask(|scratch| compare::sample_tight_size(&first, 2, scratch));
        assert_tight(tight, |memory| {
            fits(compare::sample(b"aab", &[1, 3], &first, &options, memory))
        });
    });
}
