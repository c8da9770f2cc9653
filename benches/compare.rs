//! Comparing two learned 3,000-state models, and the constructions on them.
//!
//! The models are suffix automata of the two halves of the King James Bible.

use std::time::Duration;

use criterion::Criterion;
use kmps_benches::{best_of, bible, memory};
use kmps_core::compare::{self, Equivalence, Measure, Options};
use kmps_core::learn::{self, Sample};
use kmps_core::model::Symbols;
use kmps_core::{Model, combine};

const STATES: usize = 3000;
const TARGET: Duration = Duration::from_secs(5);
/// Far below the size query, which allows for nine million pairs of states.
const ARENA: usize = 32 << 20;

fn learned(verses: &[String], endless: bool) -> Model<'static> {
    let text = verses.concat();
    let mut end = 0;
    let ends = verses.iter().map(|verse| {
        end += verse.len();
        end
    });
    let ends: Vec<usize> = ends.collect();
    let sample = Sample::records(text.as_bytes(), &ends).unwrap();
    let mut options = learn::Options::default();
    (options.max_states, options.endless) = (STATES, endless);
    options.symbols = Some(Symbols::Bytes(b" abcdefghijklmnopqrstuvwxyz"));
    let mut scratch = vec![0; learn::learn_size(&sample, &options).unwrap()];
    let learned = learn::learn(&sample, &options, &mut scratch).unwrap();
    learned.model(memory(learned.model_size())).unwrap()
}

fn compare_halves(first: &Model<'_>, second: &Model<'_>) {
    let mut arena = vec![0; ARENA];
    let (time, kl_bits) = best_of(3, || {
        let found = compare::models(first, second, &Options::default(), &mut arena).unwrap();
        assert!(matches!(found.equivalence, Equivalence::Differ(_)));
        assert!(matches!(
            [found.coemission, found.l2],
            [Measure::Exact(_), Measure::Exact(_)]
        ));
        found.kl_bits
    });
    let Measure::Exact(bits) = kl_bits else {
        panic!("the divergence is {kl_bits:?}")
    };
    let (kind, unit) = if first.is_endless() {
        ("endless", "symbol")
    } else {
        ("stopping", "verse")
    };
    println!(
        "compare, {kind} models of {} and {} states: {time:.3?} (target {TARGET:?}: {}); KL {bits:.6} bits a {unit}",
        first.states(),
        second.states(),
        if time < TARGET { "met" } else { "missed" },
    );
}

fn constructions(first: &Model<'_>, second: &Model<'_>) {
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200));
    let mut criterion = quick
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let product = combine::product(first, second, memory(ARENA)).unwrap();
    let minimal = combine::minimize(first, memory(ARENA)).unwrap();
    let pushed = combine::minimize(&product, memory(ARENA)).unwrap();
    println!(
        "states: product {}, minimised product {}, minimised model {}",
        product.states(),
        pushed.states(),
        minimal.states()
    );
    let mut arena = vec![0; ARENA];
    criterion.bench_function("product", |b| {
        b.iter(|| {
            combine::product(first, second, &mut arena)
                .unwrap()
                .states()
        })
    });
    criterion.bench_function("normalize the product", |b| {
        b.iter(|| combine::normalize(&product, &mut arena).unwrap().states())
    });
    criterion.bench_function("minimize", |b| {
        b.iter(|| combine::minimize(first, &mut arena).unwrap().states())
    });
    criterion.bench_function("equivalence", |b| {
        b.iter(|| {
            let verdict = compare::equivalence(&product, &pushed, &Options::default(), &mut arena);
            assert_eq!(verdict, Ok(Equivalence::Equal));
        });
    });
}

fn main() {
    let verses = bible("gen1:1-rev22:21");
    let (early, late) = verses.split_at(verses.len() / 2);
    compare_halves(&learned(early, true), &learned(late, true));
    let (first, second) = (learned(early, false), learned(late, false));
    compare_halves(&first, &second);
    constructions(&first, &second);
}
