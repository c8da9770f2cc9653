//! Noisy patterns beside sassy, edlib and nhmmer, on Oxford Nanopore's labelled reads.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use kmps_benches::{
    best_of, debian_file, memory, output_of, race, random_text, report, test_data, tool,
};
use kmps_core::find::{
    Demultiplexer, DemuxOptions, Ends, Errors, Finder, Options, Pattern, PatternSet, Reads,
    SearchOptions,
};
use kmps_host::input::{InputFormat, Records};

struct Run {
    codes: Vec<u8>,
    ends: Vec<usize>,
}

fn sequences(path: &Path) -> Vec<Vec<u8>> {
    let records = Records::from_paths(&[path.to_owned()], InputFormat::Auto, None).unwrap();
    records.map(|record| record.unwrap().codes).collect()
}

fn compile(patterns: &[Vec<u8>]) -> PatternSet<'static> {
    let patterns = patterns
        .iter()
        .map(|bases| Pattern::sequence(b"", bases, Errors::NANOPORE));
    let size = PatternSet::size(patterns.clone(), &Options::default()).unwrap();
    PatternSet::compile(patterns, &Options::default(), memory(size)).unwrap()
}

impl Run {
    fn of(reads: &[Vec<u8>]) -> Self {
        let ends = reads.iter().scan(0, |end, read| {
            *end += read.len();
            Some(*end)
        });
        Run {
            codes: reads.concat(),
            ends: ends.collect(),
        }
    }

    /// A search of every read, which gives the number that have a site.
    fn search(&self, patterns: &[Vec<u8>]) -> impl FnMut() -> usize {
        let finder = Finder::new(&compile(patterns), &SearchOptions::default()).unwrap();
        let scratch = memory(finder.recommended_size());
        move || {
            let mut found = Vec::new();
            let keep = |site: kmps_core::find::Site| {
                found.push(site.read);
                ControlFlow::Continue(())
            };
            finder
                .find(Reads::many(&self.codes, &self.ends), scratch, keep)
                .unwrap();
            found.dedup();
            found.len()
        }
    }

    fn per_base(&self, time: Duration) -> f64 {
        time.as_secs_f64() * 1e9 / self.codes.len() as f64
    }
}

/// Programs that time themselves on the same reads.
struct Peers {
    folder: tempfile::TempDir,
    edlib: PathBuf,
    sassy: PathBuf,
}

impl Peers {
    fn build(reads: &[Vec<u8>]) -> Self {
        let (folder, here) = (
            tempfile::tempdir().unwrap(),
            Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/peers")),
        );
        let (edlib, target) = (
            folder.path().join("edlib"),
            Path::new(env!("CARGO_TARGET_TMPDIR")).join("sassy"),
        );
        output_of(
            Command::new("c++")
                .arg(here.join("find_edlib.cpp"))
                .args(["-O2", "-ledlib", "-o"])
                .arg(&edlib),
        );
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--quiet", "--release", "--target-dir"])
            .arg(&target);
        output_of(
            cargo
                .current_dir(here.join("sassy"))
                .env("RUSTFLAGS", "-C target-cpu=native"),
        );
        std::fs::write(folder.path().join("reads"), reads.join(&b'\n')).unwrap();
        Peers {
            folder,
            edlib,
            sassy: target.join("release/time-sassy"),
        }
    }

    /// The time that `program` takes to find the patterns within `edits`, and the reads with one.
    fn search(
        &self,
        program: &Path,
        patterns: &[Vec<u8>],
        edits: usize,
        mode: impl ToString,
    ) -> (Duration, usize) {
        let mut command = Command::new(program);
        command
            .arg(self.folder.path().join("reads"))
            .args([edits.to_string(), mode.to_string()]);
        let printed = output_of(
            command.args(
                patterns
                    .iter()
                    .map(|bases| String::from_utf8_lossy(bases).into_owned()),
            ),
        );
        let (seconds, reads) = printed.trim().split_once(' ').unwrap();
        (
            Duration::from_secs_f64(seconds.parse().unwrap()),
            reads.parse().unwrap(),
        )
    }
}

fn whole_reads(run: &Run, peers: &Peers) {
    for (kit, work, edits, target) in [
        ("RBK001", "12 flanked barcodes", 22, 1.0),
        ("RBK001.bare", "12 bare barcodes", 5, 0.5),
        ("PBC096.bare", "96 bare barcodes", 5, 0.5),
    ] {
        let patterns = sequences(&test_data(&format!("kits/{kit}.fasta")));
        let (ours, found) = best_of(3, run.search(&patterns));
        let (theirs, their_found) = peers.search(&peers.sassy, &patterns, edits, "each");
        println!("{work}: reads with a site: kmps {found}, sassy {their_found}");
        assert!(found > 0 && their_found > 0);
        let (work, ours) = (format!("Find, {work}, whole reads"), run.per_base(ours));
        report(
            &work,
            &format!("sassy, k = {edits}"),
            ours,
            run.per_base(theirs),
            "ns a base",
            target,
        );
        if kit.ends_with("bare") {
            // Its mode for many short patterns, which the flanked ones are too long for.
            let (theirs, _) = peers.search(&peers.sassy, &patterns, edits, "together");
            report(
                &work,
                "sassy, all patterns at once",
                ours,
                run.per_base(theirs),
                "ns a base",
                target,
            );
        }
        if kit == "RBK001.bare" {
            let (theirs, edlib_found) = peers.search(&peers.edlib, &patterns, edits, usize::MAX);
            assert_eq!(edlib_found, their_found, "the peers disagree");
            report(
                &work,
                "edlib, k = 5",
                ours,
                run.per_base(theirs),
                "ns a base",
                4.0,
            );
        }
    }
}

fn calls(reads: &[Vec<u8>], run: &Run, peers: &Peers) {
    for (kit, work, edits) in [
        ("RBK001", "12 flanked barcodes", 22),
        ("PBC096.bare", "96 bare barcodes", 5),
    ] {
        let (patterns, mut options) = (
            sequences(&test_data(&format!("kits/{kit}.fasta"))),
            DemuxOptions::default(),
        );
        options.ends = Ends::Start;
        let demultiplexer = Demultiplexer::new(&compile(&patterns), &options).unwrap();
        let scratch = memory(demultiplexer.recommended_size());
        let mut count = |reads: Reads<'_>| {
            let mut called = 0;
            demultiplexer
                .call(reads, scratch, |_, call| {
                    called += usize::from(call.barcode().is_some())
                })
                .unwrap();
            called
        };
        let (ours, called) = best_of(5, || count(Reads::many(&run.codes, &run.ends)));
        let (alone, called_alone) = best_of(2, || {
            reads
                .iter()
                .map(|read| count(Reads::one(read)))
                .sum::<usize>()
        });
        assert_eq!(called, called_alone);
        let (theirs, found) = peers.search(&peers.edlib, &patterns, edits, demultiplexer.window());
        let [ours, alone, theirs] =
            [ours, alone, theirs].map(|time| time.as_secs_f64() * 1e6 / reads.len() as f64);
        println!(
            "{work}: kmps calls {called}, edlib finds {found}; a read at a time, {alone:.1} µs"
        );
        report(
            &format!("Demux, {work}, first 150 bases"),
            "edlib, each in turn",
            ours,
            theirs,
            "µs a read",
            5.0,
        );
    }
}

fn profile() {
    let (folder, profile) = (
        tempfile::tempdir().unwrap(),
        debian_file("hmmer-examples", "tutorial/MADE1.hmm"),
    );
    let (genome, bases) = (
        folder.path().join("genome.fa"),
        kmps_benches::genome("MG1655-K12.fasta.gz"),
    );
    let lines: Vec<&[u8]> = bases.chunks(60).collect();
    std::fs::write(
        &genome,
        [b">genome\n", &lines.join(&b'\n')[..], b"\n"].concat(),
    )
    .unwrap();
    let files: [&PathBuf; 2] = [&profile, &genome];
    let ours = || {
        output_of(
            tool()
                .args([
                    "find",
                    "--partial",
                    "anywhere",
                    "--both-strands",
                    "--threads",
                    "1",
                ])
                .args(files),
        )
    };
    let theirs = || output_of(Command::new("nhmmer").args(["--cpu", "0"]).args(files));
    let ((ours, sites), (theirs, _)) = race(5, ours, theirs);
    println!("MADE1: {} sites", sites.lines().count());
    let [ours, theirs] = [ours, theirs].map(|time| time.as_secs_f64() * 1e3);
    report(
        "Find, MADE1 on E. coli, both strands, whole command",
        "nhmmer",
        ours,
        theirs,
        "ms",
        1.0,
    );
}

/// A perfect match has the highest odds, and leaves the lowest behind it.
fn long_matches() {
    let pattern = random_text(b"ACGT", 2000, 1);
    let damaged: Vec<u8> = pattern
        .iter()
        .enumerate()
        .map(|(place, &base)| if place % 5 == 0 { b'A' } else { base })
        .collect();
    for (kind, copy) in [
        ("perfect", &pattern),
        ("15% wrong", &damaged),
        ("absent", &random_text(b"ACGT", 2000, 2)),
    ] {
        let run = Run::of(&[[&copy[..], &random_text(b"ACGT", 20_000, 3)].concat()]);
        let (time, found) = best_of(3, run.search(std::slice::from_ref(&pattern)));
        assert_eq!(found, usize::from(kind != "absent"));
        println!("2,000 columns in 22,000 bases, {kind}: {time:.1?}");
    }
}

fn main() {
    let reads = sequences(&debian_file("qcat-examples", "barcode_1k.fastq.gz"));
    let (run, peers) = (Run::of(&reads), Peers::build(&reads));
    whole_reads(&run, &peers);
    calls(&reads, &run, &peers);
    profile();
    long_matches();
}
