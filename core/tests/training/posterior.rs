//! The probability of each state at each position.

use std::ops::ControlFlow;

use kmps_core::Model;
use kmps_core::score::{Scorer, backward, backward_size, posterior, posterior_size};

use crate::support::{Automaton, Kind, Tally, dirty_memory, for_seeds, memory};
use crate::{assert_near, parse, paths};

/// The log probability, and a row for each position.
pub fn table(model: &Model<'_>, text: &[u8]) -> (f64, Vec<Vec<f64>>) {
    let (mut rows, mut last) = (vec![vec![0.0; model.states()]; text.len() + 1], None);
    let scratch = dirty_memory(posterior_size(model, text.len()));
    let logp = posterior(model, text, scratch, |position, state, probability| {
        assert!(last.replace((position, state)) < Some((position, state)));
        rows[position][state] = probability;
        ControlFlow::Continue(())
    });
    (logp.unwrap(), rows)
}

#[test]
fn posteriors_are_shares_of_the_paths() {
    static POSSIBLE: Tally = Tally::new();
    for_seeds(400, |dice| {
        let kind = Kind {
            endless: dice.flip(),
            ..Kind::random(dice)
        };
        let model = Automaton::random(dice, b"ab", 4, kind).model();
        let length = dice.below(6);
        let text = dice.string(b"aaabbbx", length);
        let (all, (logp, rows)) = (paths(&model, &text), table(&model, &text));
        let total: f64 = all.iter().map(|path| path.weight).sum();
        assert_near(logp.exp(), total, 1e-12);
        POSSIBLE.add(usize::from(total > 0.0));
        for (position, row) in rows.iter().enumerate() {
            for (state, &found) in row.iter().enumerate() {
                let through = all.iter().filter(|path| path.states[position] == state);
                assert_near(found, through.map(|path| path.weight / total).sum(), 1e-12);
            }
        }
    });
    POSSIBLE.assert_above(80);
}

#[test]
fn a_text_of_many_segments_agrees_with_forward_times_backward() {
    let model = parse(
        "alphabet a b\ninitial s 1\narc s a s 0.5\narc s b s 0.1\narc s b t 0.3\nfinal s 0.1\n\
         arc t a s 0.1\narc t a t 0.2\narc t b t 0.5\nfinal t 0.2",
    );
    for_seeds(6, |dice| {
        let length = [63, 64, 65, 128, 129, 300][dice.below(6)];
        let text = dice.string(b"ab", length);
        let (logp, rows) = table(&model, &text);
        let mut scorer = Scorer::new(&model, memory(Scorer::size(&model))).unwrap();
        let (scratch, mut after) = (memory(backward_size(&model)), [0.0; 2]);
        for (position, row) in rows.iter().enumerate() {
            scorer.score(&text[..position]);
            backward(&model, &text[position..], scratch, &mut after).unwrap();
            for state in 0..2 {
                let expected = (scorer.log_forward(state) + after[state] - logp).exp();
                assert_near(row[state], expected, 1e-10);
            }
        }
    });
}

#[test]
fn a_path_that_trails_beyond_the_range_of_f64_still_wins() {
    let model = parse(
        "alphabet a b\ninitial s 0.5\ninitial t 0.5\narc s a s 0.9\nfinal s 0.1\n\
         arc t a t 0.001\narc t b t 0.5\nfinal t 0.499",
    );
    let (_, rows) = table(&model, &[&[b'a'; 500][..], b"b"].concat());
    assert!(rows.iter().all(|row| row == &[0.0, 1.0]));
}
