//! Scanning 100 MB of random text with each PAutomaC model at p = 1e-5, table building included.
//!
//! Criterion times the counting. The summary sets it beside the paper's filter step and a plain pass
//! over the same memory, and gives the cost of delivering a match.

#[path = "peers/scan_paper.rs"]
mod paper;
#[path = "peers/scan_support.rs"]
#[allow(dead_code, reason = "shared with the peers' benchmark")]
mod support;

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use kmps_benches::{best_of, geometric_mean, memory, pautomac, report};
use paper::Paper;
use support::{deliver, text_for, with_stream};

const THRESHOLD: f64 = 1e-5;
const LENGTH: usize = 100_000_000;

fn nanoseconds_each(time: Duration, count: usize) -> f64 {
    time.as_secs_f64() * 1e9 / count as f64
}

/// Reads every byte once, as fast as the memory allows.
fn plain_pass(text: &[u8]) -> u8 {
    text.iter().fold(0, |sum, byte| sum ^ byte)
}

fn counting(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scan/count");
    group
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10)
        .nresamples(1001);
    group
        .warm_up_time(Duration::from_millis(1))
        .measurement_time(Duration::from_millis(700));
    group.throughput(Throughput::Bytes(LENGTH as u64));
    let (memory, mut rows) = (memory(64 << 20), Vec::new());
    for (problem, model) in pautomac() {
        let (mut text, mut times) = (Vec::new(), Vec::new());
        group.bench_function(problem.to_string(), |bencher| {
            if text.is_empty() {
                text = text_for(&model, LENGTH);
            }
            bencher.iter(|| {
                let began = Instant::now();
                let count = with_stream(&model, THRESHOLD, LENGTH, memory, |_, stream| {
                    stream.count(&text)
                });
                times.push(began.elapsed());
                count
            });
        });
        times.sort();
        let Some(&median) = times.get(times.len() / 2) else {
            continue;
        };
        let (paper, short, part) = (Paper::new(&model), &text[..50_000], &text[..LENGTH / 20]);
        let filter = best_of(3, || paper.scan::<false>(short, THRESHOLD, |_, _, _| ())).0;
        let plain = best_of(3, || plain_pass(black_box(&text))).0;
        let build = best_of(3, || {
            with_stream(&model, THRESHOLD, LENGTH, memory, |_, _| ())
        })
        .0;
        let (counted, count, delivered, digest) =
            with_stream(&model, THRESHOLD, LENGTH, memory, |_, stream| {
                let (counted, count) = best_of(3, || (stream.reset(), stream.count(part)).1);
                let (delivered, digest) = best_of(3, || (stream.reset(), deliver(stream, part)).1);
                (counted, count, delivered, digest)
            });
        assert_eq!(count, digest.count);
        rows.push((
            problem,
            [
                nanoseconds_each(median, LENGTH),
                nanoseconds_each(filter, short.len()),
                plain.as_secs_f64() / median.as_secs_f64(),
                build.as_secs_f64() * 1e3,
                count as f64 / part.len() as f64,
                nanoseconds_each(delivered.saturating_sub(counted), count as usize),
            ],
        ));
    }
    group.finish();
    summarise(&rows);
}

fn summarise(rows: &[(u32, [f64; 6])]) {
    if rows.is_empty() {
        return;
    }
    let means: [f64; 6] =
        std::array::from_fn(|column| geometric_mean(rows.iter().map(|row| row.1[column])));
    println!(
        "problem\tns/symbol\tfilter ns/symbol\tshare of a plain pass\tbuild ms\tmatches/symbol\tns/match"
    );
    let named = rows
        .iter()
        .map(|(problem, figures)| (problem.to_string(), *figures));
    for (name, figures) in named.chain([("geometric mean".into(), means)]) {
        println!(
            "{name}\t{}",
            figures.map(|figure| format!("{figure:.3}")).join("\t")
        );
    }
    report(
        "Scan, PAutomaC, p = 1e-5, counting",
        "the paper's filter step",
        means[0],
        means[1],
        "ns a symbol",
        100.0,
    );
}

criterion_group!(benches, counting);
criterion_main!(benches);
