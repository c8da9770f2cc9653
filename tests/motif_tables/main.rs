//! Tables of bases as collections, R, pandas and spreadsheets write them: each is read right, or refused.

mod collections;
mod doubts;
mod layouts;
#[path = "../support/mod.rs"]
mod support;

use kmps_host::motifs::{Hint, Matrix, table};
use support::{Folder, Run};

/// TGCAAC, from 20 sites. No row or column counts up, and only positions sum alike.
const COUNTS: [[u32; 4]; 6] = [
    [2, 1, 0, 17],
    [0, 3, 16, 1],
    [1, 18, 1, 0],
    [15, 0, 3, 2],
    [19, 0, 0, 1],
    [4, 14, 2, 0],
];

/// The first `length` positions, each written by `row` from its number and its cells.
fn by_position(length: usize, gap: &str, row: impl Fn(usize, String) -> String) -> String {
    let cells = |counts: &[u32; 4]| counts.map(|count| count.to_string()).join(gap);
    let rows = (1..).zip(&COUNTS[..length]);
    rows.map(|(number, counts)| row(number, cells(counts)) + "\n")
        .collect()
}

/// The same with a row for each base.
fn by_letter(length: usize, gap: &str, row: impl Fn(usize, &str, String) -> String) -> String {
    let cells = |base: usize| {
        COUNTS[..length]
            .iter()
            .map(|counts| counts[base].to_string())
            .collect::<Vec<_>>()
    };
    let rows = ["A", "C", "G", "T"].into_iter().enumerate();
    rows.map(|(base, letter)| row(base + 1, letter, cells(base).join(gap)) + "\n")
        .collect()
}

fn numbers(range: std::ops::Range<usize>, gap: &str, name: impl Fn(usize) -> String) -> String {
    range.map(name).collect::<Vec<_>>().join(gap)
}

fn run(file: &str, arguments: &str, input: &str) -> Run {
    Folder::new().with("m", file).kmps(arguments, input)
}

#[track_caller]
fn read(text: &str, hints: &[Hint]) -> Vec<Matrix> {
    assert!(table::resembles(text), "not recognised:\n{text}");
    table::read(text, hints)
        .unwrap_or_else(|fault| panic!("{fault:?} in\n{text}"))
        .matrices
}

/// `text` holds `copies` motifs, each the first `length` positions of `COUNTS`.
#[track_caller]
fn assert_reads(text: &str, length: usize, copies: usize) {
    let matrices = read(text, &[]);
    assert_eq!(matrices.len(), copies, "{text}");
    for matrix in matrices {
        let expected = COUNTS[..length].as_flattened();
        let is_near = |(found, &count): (&f64, &u32)| (found - f64::from(count)).abs() < 1e-3;
        let agrees = matrix.counts.len() == expected.len()
            && matrix.counts.iter().zip(expected).all(is_near);
        assert!(agrees, "{:?} from\n{text}", matrix.counts);
    }
}

/// Each count as `write` gives its share of the sites.
fn as_shares(gap: &str, write: impl Fn(f64) -> String) -> Vec<String> {
    let row = |counts: &[u32; 4]| counts.map(|count| write(f64::from(count) / 20.0)).join(gap);
    COUNTS.iter().map(row).collect()
}

fn names(text: &str) -> Vec<String> {
    let name = |matrix: Matrix| format!("{} {}", matrix.id, matrix.name);
    read(text, &[]).into_iter().map(name).collect()
}
