//! Scoring, on PAutomaC models: the time a symbol for sampled strings.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use kmps_benches::{memory, pautomac, test_data};
use kmps_core::score::{self, Scorer};
use kmps_host::input::{InputFormat, Records};

fn scores(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("score");
    group
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(10);
    // Deterministic, sparse and dense.
    for (problem, model) in pautomac()
        .iter()
        .filter(|(problem, _)| [16, 2, 37].contains(problem))
    {
        let file =
            std::fs::File::open(test_data(&format!("pautomac/{problem}.pautomac.test"))).unwrap();
        let records = Records::from_reader(
            "test set",
            file,
            InputFormat::Abbadingo,
            Some(model.alphabet()),
        );
        let strings: Vec<Vec<u8>> = records.map(|record| record.unwrap().codes).collect();
        group.throughput(Throughput::Elements(
            strings.iter().map(|string| string.len() as u64).sum(),
        ));

        let mut scorer = Scorer::new(model, memory(Scorer::fast_size(model))).unwrap();
        group.bench_function(format!("forward/{problem}"), |bencher| {
            bencher.iter(|| {
                strings
                    .iter()
                    .map(|string| scorer.score(black_box(string)))
                    .sum::<f64>()
            });
        });
        let longest = strings.iter().map(Vec::len).max().unwrap();
        let (scratch, mut path) = (
            memory(score::viterbi_size(model, longest)),
            vec![0; longest + 1],
        );
        group.bench_function(format!("viterbi/{problem}"), |bencher| {
            let mut best =
                |string: &Vec<u8>| score::viterbi(model, string, scratch, &mut path).unwrap();
            bencher.iter(|| strings.iter().map(&mut best).sum::<f64>());
        });
    }
    group.finish();
}

criterion_group!(benches, scores);
criterion_main!(benches);
