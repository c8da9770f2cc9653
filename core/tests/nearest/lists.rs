//! Word lists, against a pass over their lines.

use std::collections::BTreeMap;

use kmps_core::model::list;
use kmps_core::nearest::{self, Metric, Rank, Searcher};
use kmps_core::{Model, Proof};

use crate::METRICS;
use crate::brute::{assert_same, distance, exact, options, prepared, ranked, rows};
use crate::support::{Dice, Tally, dirty_memory, for_seeds};

fn model_of(lines: &[(Vec<u8>, f64)]) -> Model<'static> {
    let line =
        |(string, count): &(Vec<u8>, f64)| [string, format!("\t{count}\n").as_bytes()].concat();
    let text: Vec<u8> = lines.iter().flat_map(line).collect();
    list::parse(&text, dirty_memory(list::size(&text).unwrap())).unwrap()
}

fn mistype(dice: &mut Dice, mut string: Vec<u8>, edits: usize) -> Vec<u8> {
    for _ in 0..edits {
        let (at, letter) = (dice.below(string.len() + 1), b"abcabcN"[dice.below(7)]);
        match dice.below(4) {
            0 if at < string.len() => string[at] = letter,
            1 if at < string.len() => drop(string.remove(at)),
            2 if at + 1 < string.len() => string.swap(at, at + 1),
            _ => string.insert(at, letter),
        }
    }
    string
}

#[test]
fn every_engine_equals_a_pass_over_the_lines() {
    static ANSWERED: Tally = Tally::new();
    for_seeds(100, |dice| {
        // Long stems pass the lengths that a link and a row have bits for.
        let stem_length = [0, 0, 3, 27, 56][dice.below(5)];
        let stem = dice.string(b"abc", stem_length);
        let (count, spread) = ([3, 40, 900][dice.below(3)], [1, 3, 1000][dice.below(3)]);
        let mut lines = vec![(b"abc".to_vec(), 1.0)];
        for _ in 0..count {
            let length = dice.below(13);
            let mut parts = [dice.string(b"abc", length), stem.clone()];
            parts.rotate_left(dice.below(2));
            lines.push((parts.concat(), (1 + dice.below(spread)) as f64));
        }
        let mut counts = BTreeMap::new();
        for (string, count) in &lines {
            *counts.entry(string.clone()).or_insert(0.0) += count;
        }
        let (model, total) = (model_of(&lines), counts.values().sum::<f64>());
        let searcher = Searcher::new(&model, dirty_memory(Searcher::size(&model))).unwrap();
        for _ in 0..6 {
            let (line, slips) = (dice.below(lines.len()), dice.below(4));
            let text = mistype(dice, lines[line].0.clone(), slips);
            let top = [1, 1, 3, 50][dice.below(4)];
            let mut options = options(dice.below(5), METRICS[dice.below(3)], top);
            options.rank = [Rank::Probability, Rank::Distance][dice.below(2)];
            options.threshold = [0.0, 0.0, (2.0 / total).min(1.0)][dice.below(3)];
            let within = counts.iter().filter_map(|(string, count)| {
                let distance = distance(&text, string, options.metric)?;
                (distance <= options.edits)
                    .then(|| (string.clone(), (count / total).ln(), distance))
            });
            let expected = ranked(within.collect(), &options);
            ANSWERED.add(usize::from(!expected.is_empty()));
            let indexed = prepared(&searcher, &text, &options, 1 << 20);
            assert_same(&indexed, &expected);
            // More than 3 edits need a table, which is slow in the least memory.
            for extra in [0, dice.below(8000)]
                .into_iter()
                .filter(|_| options.edits <= 3)
            {
                assert_eq!(prepared(&searcher, &text, &options, extra), indexed);
            }
            assert_eq!(exact(&model, &text, &options, 1 << 20), indexed);
        }
    });
    ANSWERED.assert_above(300);
}

#[test]
fn equal_counts_tie_by_distance_and_scratch_does_not_grow_with_the_list() {
    let dice = &mut Dice::new(1);
    let lines: Vec<_> = (0..20_000)
        .map(|_| (dice.string(b"abcd", 16), 1.0))
        .collect();
    let (few, model) = (model_of(&lines[..20]), model_of(&lines));
    let searcher = Searcher::new(&model, dirty_memory(Searcher::size(&model))).unwrap();
    for (index, metric) in (0..30).zip(METRICS.into_iter().cycle()) {
        let mut options = options(2, metric, 1 + index % 2);
        for size in [nearest::find_size, nearest::recommended_size] {
            assert_eq!(size(&model, 16, &options), size(&few, 16, &options));
        }
        let mut text = lines[index].0.clone();
        text[index % 16] = b'N';
        // Far fewer steps than the list has arcs.
        options.budget = 15_000;
        let mut memory = vec![0xFF; nearest::recommended_size(&model, 16, &options)];
        let (found, proof) = rows(searcher.find(&text, &options, &mut memory).unwrap());
        assert_eq!(proof, Proof::Exact);
        assert_same(
            &found[..1],
            &[(lines[index].0.clone(), -(20_000f64.ln()), 1)],
        );
    }
}

#[test]
fn a_swap_is_one_edit_and_a_rare_word_can_stay() {
    let lines = [("form", 10.0), ("from", 1.0), ("frog", 5.0)];
    let model = model_of(&lines.map(|(word, count)| (word.into(), count)));
    let best = |metric, rank| {
        let mut options = options(1, metric, 1);
        options.rank = rank;
        String::from_utf8(exact(&model, b"from", &options, 0).remove(0).0).unwrap()
    };
    assert_eq!(best(Metric::Levenshtein, Rank::Probability), "frog");
    assert_eq!(best(Metric::Osa, Rank::Probability), "form");
    assert_eq!(best(Metric::Osa, Rank::Distance), "from");
}
