//! Nearest by intersection, against scoring every string within reach.

mod combine_support;
mod support;

use combine_support::{edit_distance, log_probability, parse};
use kmps_core::nearest::{Metric, Options};
use kmps_core::{Proof, combine};
use support::{Automaton, Kind, all_strings, assert_close, for_seeds};

#[test]
fn it_gives_the_best_neighbours_with_their_original_probabilities() {
    let strings = all_strings(b"ab", 7);
    for_seeds(300, |dice| {
        let kind = Kind {
            endless: dice.below(4) == 0,
            ..Kind::random(dice)
        };
        let automaton = Automaton::random(dice, b"ab", 4, kind);
        let length = dice.below(6);
        let text = dice.string(b"aaabbbN", length);
        let mut options = Options::default();
        (options.edits, options.top) = (dice.below(3), 1 + dice.below(4));
        options.metric = if dice.flip() {
            Metric::Hamming
        } else {
            Metric::Levenshtein
        };
        options.threshold = if dice.flip() {
            0.0
        } else {
            dice.unit().powi(4) / 10.0
        };
        let distance = |string: &[u8]| match options.metric {
            Metric::Levenshtein => edit_distance(string, &text),
            _ if string.len() == length => string.iter().zip(&text).filter(|(a, b)| a != b).count(),
            _ => usize::MAX,
        };
        let near = strings
            .iter()
            .filter(|string| distance(string) <= options.edits);
        let mut best: Vec<f64> = near.map(|string| automaton.probability(string)).collect();
        best.retain(|&probability| probability > options.threshold);
        best.sort_by(|a, b| b.total_cmp(a));
        best.truncate(options.top);

        let model = automaton.model();
        let size = combine::intersect_size(&model, length, &options);
        assert_eq!(
            combine::intersect(&model, &text, &options, &mut [0; 64])
                .unwrap_err()
                .needed(),
            Some(size)
        );
        let mut memory = vec![0xA5; size];
        let found = combine::intersect(&model, &text, &options, &mut memory).unwrap();
        assert_eq!((found.len(), found.proof()), (best.len(), Proof::Exact));
        for (neighbor, expected) in found.iter().zip(best) {
            assert_close(neighbor.log_probability, expected.ln());
            assert_close(automaton.probability(neighbor.string).ln(), expected.ln());
            assert_eq!(neighbor.distance, distance(neighbor.string));
        }
    });
}

#[test]
fn a_long_input_does_not_underflow() {
    let model = parse("alphabet a b\ninitial s 1\narc s a s 0.5\narc s b s 0.125\nfinal s 0.375");
    let mut text = vec![b'a'; 2000];
    (text[3], text[1500]) = (b'b', b'N');
    let mut options = Options::default();
    options.edits = 2;
    let mut memory = vec![0; combine::intersect_size(&model, text.len(), &options)];
    let found = combine::intersect(&model, &text, &options, &mut memory).unwrap();
    let best = found.get(0).unwrap();
    assert_eq!(
        (best.string, found.proof()),
        (&[b'a'; 2000][..], Proof::Exact)
    );
    assert_close(best.log_probability, log_probability(&model, best.string));
}
