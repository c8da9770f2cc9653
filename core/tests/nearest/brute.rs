//! Searches as plain rows, and the brute force that they must equal.

use std::collections::{BTreeMap, BTreeSet};

use kmps_core::nearest::{self, Found, Metric, Options, Rank, Searcher};
use kmps_core::{Model, Proof};

use crate::support::{Automaton, assert_close};

/// String, log probability, distance.
pub type Row = (Vec<u8>, f64, usize);

pub fn options(edits: usize, metric: Metric, top: usize) -> Options {
    let mut options = Options::default();
    (options.edits, options.metric, options.top) = (edits, metric, top);
    options
}

pub fn rows(found: Found<'_>) -> (Vec<Row>, Proof) {
    let row = |n: nearest::Neighbor<'_>| (n.string.to_vec(), n.log_probability, n.distance);
    (found.iter().map(row).collect(), found.proof())
}

/// Searches with `extra` bytes over the minimum.
pub fn find(model: &Model<'_>, text: &[u8], options: &Options, extra: usize) -> (Vec<Row>, Proof) {
    let mut memory = vec![0xFF; nearest::find_size(model, text.len(), options) + extra];
    rows(nearest::find(model, text, options, &mut memory).unwrap())
}

pub fn exact(model: &Model<'_>, text: &[u8], options: &Options, extra: usize) -> Vec<Row> {
    let (rows, proof) = find(model, text, options, extra);
    assert_eq!(proof, Proof::Exact);
    rows
}

/// By the textbook's full matrix; none for strings of different lengths under Hamming distance.
pub fn distance(a: &[u8], b: &[u8], metric: Metric) -> Option<usize> {
    if metric == Metric::Hamming {
        return (a.len() == b.len()).then(|| a.iter().zip(b).filter(|(a, b)| a != b).count());
    }
    let mut cells = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            let mut best = i + j;
            if i > 0 && j > 0 {
                best = (cells[i - 1][j].min(cells[i][j - 1]) + 1)
                    .min(cells[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]));
            }
            if metric == Metric::Osa
                && i > 1
                && j > 1
                && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1])
            {
                best = best.min(cells[i - 2][j - 2] + 1);
            }
            cells[i][j] = best;
        }
    }
    Some(cells[a.len()][b.len()])
}

/// Every string within reach and its distance, by applying one edit at a time.
pub fn neighborhood(text: &[u8], letters: &[u8], options: &Options) -> BTreeMap<Vec<u8>, usize> {
    let mut all = BTreeSet::from([text.to_vec()]);
    let mut newest = vec![text.to_vec()];
    for _ in 0..options.edits {
        let mut edited = Vec::new();
        for string in newest {
            for at in 0..=string.len() {
                let (head, tail) = string.split_at(at);
                let with = |tail| letters.iter().map(move |&l| [head, &[l], tail].concat());
                edited.extend(tail.get(1..).into_iter().flat_map(with));
                if options.metric != Metric::Hamming {
                    edited.extend(with(tail));
                    edited.extend(tail.get(1..).map(|rest| [head, rest].concat()));
                }
                if let (Metric::Osa, [a, b, rest @ ..]) = (options.metric, tail) {
                    edited.push([head, &[*b, *a], rest].concat());
                }
            }
        }
        edited.retain(|string| all.insert(string.clone()));
        newest = edited;
    }
    // This has also edited swapped symbols again, which does not count.
    let within = |string: Vec<u8>| {
        let distance = distance(text, &string, options.metric)?;
        (distance <= options.edits).then_some((string, distance))
    };
    all.into_iter().filter_map(within).collect()
}

/// The best of `all`, in the documented order.
pub fn ranked(mut all: Vec<Row>, options: &Options) -> Vec<Row> {
    all.retain(|row| row.1.is_finite() && row.1.exp() >= options.threshold * (1.0 - 1e-9));
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    for tied in all.chunk_by_mut(|a, b| a.1 - b.1 < 1e-12) {
        tied.sort_by_key(|row| (row.2, row.0.len(), row.0.clone()));
    }
    if options.rank == Rank::Distance {
        all.sort_by_key(|row| row.2);
    }
    all.truncate(options.top.max(1));
    all
}

pub fn brute_force(automaton: &Automaton, text: &[u8], options: &Options) -> Vec<Row> {
    let all = neighborhood(text, &automaton.letters, options).into_iter();
    let row = |(string, distance): (Vec<u8>, usize)| {
        let log_probability = automaton.probability(&string).ln();
        (string, log_probability, distance)
    };
    ranked(all.map(row).collect(), options)
}

/// Searches a prepared model with `extra` bytes over the minimum, to the end.
pub fn prepared(searcher: &Searcher<'_>, text: &[u8], options: &Options, extra: usize) -> Vec<Row> {
    let mut memory = vec![0xFF; nearest::find_size(searcher.model(), text.len(), options) + extra];
    let (rows, proof) = rows(searcher.find(text, options, &mut memory).unwrap());
    assert_eq!(proof, Proof::Exact);
    rows
}

#[track_caller]
pub fn assert_same(found: &[Row], expected: &[Row]) {
    let text = |row: &Row| (String::from_utf8_lossy(&row.0).into_owned(), row.2);
    let [ours, theirs] = [found, expected].map(|rows| rows.iter().map(text).collect::<Vec<_>>());
    assert_eq!(ours, theirs);
    for (found, expected) in found.iter().zip(expected) {
        assert_close(found.1, expected.1);
    }
}
