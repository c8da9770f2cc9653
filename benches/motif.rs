//! Motif scanning on each path, beside a plain pass over the same memory. It needs no data.

use std::hint::black_box;
use std::ops::ControlFlow;

use criterion::{BenchmarkId, Criterion, Throughput};
use kmps_benches::{best_of, memory, random_text};
use kmps_core::Model;
use kmps_core::model::Symbols;
use kmps_core::motif::{self, MotifSet, Options, Scale};

const BASES: usize = 4 << 20;
const PVALUE: f64 = 1e-4;

/// A motif with about a bit of information a column, as in JASPAR.
fn made_up(columns: usize, seed: u64) -> Model<'static> {
    let dna = Symbols::Bytes(b"ACGT");
    let counts = random_text(&[0, 0, 1, 2, 5, 20, 80], 4 * columns, seed);
    let counts: Vec<f64> = counts.into_iter().map(f64::from).collect();
    let room = memory(motif::model_size(dna, columns));
    motif::model(dna, &counts, motif::DEFAULT_PSEUDOCOUNT, room).unwrap()
}

fn compile(models: &[Model<'_>], portable: bool) -> MotifSet<'static> {
    let mut options = Options::default();
    (options.scale, options.portable) = (Scale::LogOdds, portable);
    let threshold = |model| {
        let scratch = &mut vec![0; motif::threshold_size(model)];
        motif::threshold(model, PVALUE, &[], scratch).unwrap().score
    };
    let thresholds: Vec<f64> = models.iter().map(threshold).collect();
    let room = memory(MotifSet::size(models.to_vec(), &options));
    MotifSet::new(models.to_vec(), &thresholds, &options, room).unwrap()
}

fn count(set: &MotifSet<'_>, text: &[u8], scratch: &mut [u8]) -> usize {
    let mut hits = 0;
    let scanned = set.scan(text, scratch, |_| {
        hits += 1;
        ControlFlow::Continue(())
    });
    scanned.map(|()| hits).unwrap()
}

fn plain_pass(text: &[u8]) -> u8 {
    black_box(text).iter().fold(0, |all, byte| all ^ byte)
}

fn main() {
    let text = random_text(b"ACGT", BASES, 1);
    let scratch = memory(1 << 16);
    let sets = [6, 12, 19, 25].map(|columns| {
        let model = [made_up(columns, columns as u64)];
        (columns, compile(&model, false), compile(&model, true))
    });

    let quick = std::time::Duration::from_millis(500);
    let criterion = Criterion::default()
        .warm_up_time(quick)
        .measurement_time(2 * quick);
    let mut criterion = criterion.sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("motif");
    group.throughput(Throughput::Bytes(BASES as u64));
    for (columns, best, portable) in &sets {
        for (path, set) in [("best", best), ("portable", portable)] {
            let id = BenchmarkId::new(path, columns);
            group.bench_function(id, |bencher| bencher.iter(|| count(set, &text, scratch)));
        }
    }
    group.finish();

    let per_base = |time: std::time::Duration| time.as_secs_f64() * 1e9 / BASES as f64;
    let plain = per_base(best_of(30, || plain_pass(&text)).0);
    println!(
        "a plain pass over the same {} MiB: {plain:.3} ns a base",
        BASES >> 20
    );
    println!("columns\tbest path (ns a base)\tfraction of a plain pass's speed\tportable");
    for (columns, best, portable) in &sets {
        let (best, hits) = best_of(30, || count(best, &text, scratch));
        let (portable, same) = best_of(3, || count(portable, &text, scratch));
        assert_eq!(hits, same);
        let (best, portable) = (per_base(best), per_base(portable));
        println!("{columns}\t{best:.3}\t{:.2}\t{portable:.2}", plain / best);
    }
}
