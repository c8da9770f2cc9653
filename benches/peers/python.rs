//! The Python package beside `kmps-host`: the same batch of 100,000 queries, on one thread.
//!
//! Each side starts from a list of strings and ends with a list of results, which it then frees.

use std::fs;
use std::path::Path;
use std::process::Command;

use kmps_benches::{best_of, bible, output_of, python, random_text, report};
use kmps_host::{
    DemuxOptions, FindOptions, Format, LearnOptions, Metric, Model, NearestOptions, OpenOptions,
    Part, Patterns, ScanOptions,
};

const QUERIES: usize = 100_000;
const RUNS: usize = 5;
/// Python may take 1.5 times as long.
const TARGET: f64 = 0.67;

/// `work` gives a sum over its results, which `python.py JOB` must give too.
fn compare(folder: &Path, job: &str, what: &str, queries: &[String], work: impl Fn() -> f64) {
    fs::write(folder.join("queries"), queries.join("\n")).unwrap();
    let (time, sum) = best_of(RUNS, work);
    let mut script = python("python.py");
    let printed = output_of(
        script
            .env("PYTHONPATH", folder.join("package"))
            .arg(job)
            .arg(folder)
            .arg(RUNS.to_string()),
    );
    let numbers: Vec<f64> = printed
        .split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect();
    assert!(
        (numbers[1] / sum - 1.0).abs() < 1e-9,
        "{job}: {} against {sum}",
        numbers[1]
    );
    let each = |seconds: f64| seconds * 1e6 / queries.len() as f64;
    let work = format!("From Python: {what}");
    report(
        &work,
        "kmps from Rust",
        each(numbers[0]),
        each(time.as_secs_f64()),
        "µs a query",
        TARGET,
    );
}

fn text(folder: &Path) {
    let verses = bible("gen1:1-rev22:21");
    let queries: Vec<String> = verses.iter().cycle().take(QUERIES).cloned().collect();
    let model = Model::learn(&verses, &LearnOptions::new()).unwrap();
    model.save_image(folder.join("model")).unwrap();
    let score = |texts: &[String]| model.score_all(texts, Part::Whole).unwrap().iter().sum();
    compare(folder, "score", "score verses", &queries, || {
        score(&queries)
    });

    let words: Vec<String> = verses
        .iter()
        .flat_map(|verse| verse.split(' '))
        .map(Into::into)
        .collect();
    compare(folder, "score", "score words", &words[..QUERIES], || {
        score(&words[..QUERIES])
    });

    let list = OpenOptions::new()
        .format(Format::List)
        .parse(words.join("\n"))
        .unwrap();
    list.save_image(folder.join("model")).unwrap();
    let misspell = |(word, &letter): (&String, &u8)| {
        let (head, tail) = word.split_at(word.len() / 2);
        format!("{head}{}{tail}", char::from(letter))
    };
    let letters = random_text(b"abcdefghijklmnopqrstuvwxyz", QUERIES, 1);
    let queries: Vec<String> = words.iter().zip(&letters).map(misspell).collect();
    let options = NearestOptions::within(2).metric(Metric::Osa);
    compare(folder, "nearest", "nearest words", &queries, || {
        let all: Vec<_> = queries
            .iter()
            .map(|word| list.nearest(word, &options).unwrap())
            .collect();
        all.iter()
            .flat_map(|best| &best.strings)
            .map(|best| best.log_probability)
            .sum()
    });
}

fn reads(folder: &Path) {
    let bases =
        |length, seed| String::from_utf8(random_text(b"ACGT", length, seed as u64)).unwrap();
    let kit: Vec<String> = (0..12)
        .map(|seed| format!("AAGGTTAA{}CAGCACCT", bases(24, seed)))
        .collect();
    let read = |n: usize| format!("{}GATTCAGG{}", kit[n % kit.len()], bases(102, 100 + n));
    let reads: Vec<String> = (0..QUERIES).map(read).collect();

    let model = Model::parse(include_str!("../../examples-c/data/tag.pfa")).unwrap();
    model.save_image(folder.join("model")).unwrap();
    let scanner = model.scanner(&ScanOptions::new().threshold(0.01)).unwrap();
    compare(
        folder,
        "scan",
        "scan reads, with a match in each",
        &reads,
        || {
            let all: Vec<_> = reads
                .iter()
                .map(|read| scanner.scan(read).unwrap())
                .collect();
            all.iter()
                .flatten()
                .map(|found| found.log_probability)
                .sum()
        },
    );

    let fasta = kit
        .iter()
        .enumerate()
        .map(|(n, bases)| format!(">{n}\n{bases}\n"));
    let patterns = Patterns::parse(fasta.collect::<String>()).unwrap();
    patterns.save(folder.join("model")).unwrap();
    compare(folder, "find", "find 12 barcodes", &reads, || {
        let sites = patterns.find(&reads, &FindOptions::new()).unwrap();
        sites.iter().map(|site| site.end as f64).sum()
    });
    compare(folder, "demux", "demultiplex 12 barcodes", &reads, || {
        let calls = patterns.demux(&reads, &DemuxOptions::new()).unwrap();
        calls.iter().filter(|call| call.barcode().is_some()).count() as f64
    });
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let mut pip = Command::new(python("python.py").get_program());
    pip.args(["-m", "pip", "install", "--quiet", "--target"])
        .arg(folder.path().join("package"));
    output_of(pip.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("..")));
    text(folder.path());
    reads(folder.path());
}
