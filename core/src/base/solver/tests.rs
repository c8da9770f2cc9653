//! Systems with known solutions. Weights are multiples of a power of two, so rows sum exactly.

use std::vec;
use std::vec::Vec;

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::*;

type Rows = Vec<Vec<(usize, f64)>>;

/// About 1.2e-7.
const STOP: f64 = 1.0 / (1 << 23) as f64;

fn solve(rows: &Rows, b: &[f64]) -> Result<Vec<Wide>> {
    let entries = rows.iter().map(Vec::len).sum();
    fn layout<'a>(
        arena: &mut Arena<'a>,
        rows: usize,
        entries: usize,
    ) -> (SparseSpace<'a>, Solver<'a>) {
        (
            SparseSpace::new(arena, rows, entries),
            Solver::new(arena, rows, entries),
        )
    }
    let mut memory = vec![0xA5; Arena::measure(|arena| layout(arena, rows.len(), entries))];
    let (mut matrix, mut solver) = layout(&mut Arena::new(&mut memory), rows.len(), entries);
    for (index, row) in rows.iter().enumerate() {
        matrix.open(index);
        row.iter()
            .for_each(|&(column, weight)| matrix.push(index, column, weight));
    }
    let mut x: Vec<Wide> = b.iter().map(|&value| value.into()).collect();
    solver.solve_wide(matrix.finish(), &mut x).map(|()| x)
}

/// Where every row stops with what its entries leave, each stops in the end: the solution is 1.
fn assert_all_stop(rows: &Rows) {
    let b: Vec<f64> = rows
        .iter()
        .map(|row| 1.0 - row.iter().map(|e| e.1).sum::<f64>())
        .collect();
    for value in solve(rows, &b).unwrap() {
        assert!(value.ln().abs() < 1e-11, "{value:?}");
    }
}

fn shuffled(rows: &Rows, random: &mut SplitMix64) -> Rows {
    let mut name: Vec<usize> = (0..rows.len()).collect();
    (0..name.len()).for_each(|i| name.swap(i, random.next_u32() as usize % (i + 1)));
    let mut out = vec![Vec::new(); rows.len()];
    for (row, entries) in rows.iter().enumerate() {
        out[name[row]] = entries
            .iter()
            .map(|&(column, weight)| (name[column], weight))
            .collect();
    }
    out
}

#[test]
fn small_systems_match_their_series() {
    for seed in 0..300 {
        let mut random = SplitMix64::seed_from_u64(seed);
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        let size = 1 + below(9);
        let rows: Rows = (0..size)
            .map(|_| {
                (0..below(5))
                    .map(|_| (below(size), below(4) as f64 * 0.07))
                    .collect()
            })
            .collect();
        let b: Vec<f64> = (0..size).map(|_| [0.0, 1e-40, 3.0][below(3)]).collect();
        let mut series = b.clone();
        for _ in 0..400 {
            let row = |i: usize| b[i] + rows[i].iter().map(|&(j, w)| w * series[j]).sum::<f64>();
            series = (0..size).map(row).collect();
        }
        for (found, expected) in solve(&rows, &b).unwrap().iter().zip(series) {
            assert!(
                (found.over_power_of_two(0) - expected).abs() <= 1e-12 * expected,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn rare_stops_stay_accurate_on_every_shape() {
    let mut random = SplitMix64::seed_from_u64(1);
    for size in [2, 7, 100, 2500] {
        let side = usize::isqrt(size);
        let mut any = || random.next_u32() as usize % size;
        let shapes: [Vec<Vec<usize>>; 5] = [
            (0..size).map(|i| vec![(i + 1) % size]).collect(),
            (0..size)
                .map(|i| vec![i.saturating_sub(1), (i + 1).min(size - 1)])
                .collect(),
            (0..size)
                .map(|i| (0..4).map(|a| (4 * i + a) % size).collect())
                .collect(),
            (0..size)
                .map(|i| vec![(i + 1) % size, any(), any(), any()])
                .collect(),
            (0..size)
                .map(|i| {
                    [1, size - 1, side, size - side]
                        .map(|d| (i + d) % size)
                        .to_vec()
                })
                .collect(),
        ];
        for shape in shapes {
            let share = |i: usize| {
                (1.0 - if i.is_multiple_of(3) { STOP } else { 0.0 }) / shape[i].len() as f64
            };
            let rows: Rows = (0..size)
                .map(|i| shape[i].iter().map(|&j| (j, share(i))).collect())
                .collect();
            assert_all_stop(&rows);
            assert_all_stop(&shuffled(&rows, &mut random));
        }
    }
}

#[test]
fn entries_far_below_the_range_of_f64_keep_their_digits() {
    let size = 3000;
    let rows: Rows = (0..size).map(|i| vec![((i + 1) % size, 0.25)]).collect();
    let mut b = vec![0.0; size];
    b[size - 1] = 1.0;
    let expected = (size - 1) as f64 * 0.25f64.ln();
    assert!((solve(&rows, &b).unwrap()[0].ln() - expected).abs() < 1e-10);
}

#[test]
fn an_infinite_sum_is_reported_and_a_closed_loop_is_not() {
    for weight in [1.0, 1.000_001, 2.0] {
        for size in [1, 2, 5, 400] {
            let rows: Rows = (0..size).map(|i| vec![((i + 1) % size, weight)]).collect();
            assert_eq!(
                solve(&rows, &vec![1.0; size]),
                Err(DIVERGES),
                "{weight} {size}"
            );
            assert_eq!(solve(&rows, &vec![0.0; size]), Ok(vec![Wide::ZERO; size]));
        }
    }
}
