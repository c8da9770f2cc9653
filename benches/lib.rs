//! Data and timing shared by the benchmarks. A missing input stops the run with its cause.

use std::hint::black_box;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use kmps_core::Model;
use kmps_host::formats::ModelReader;
use kmps_host::memory::Store;

/// Zeroed memory for the rest of the run.
pub fn memory(size: usize) -> &'static mut [u8] {
    vec![0; size].leak()
}

/// A path under `KMPS_TEST_DATA`.
pub fn test_data(name: &str) -> PathBuf {
    let folder =
        std::env::var_os("KMPS_TEST_DATA").expect("KMPS_TEST_DATA must name the data folder");
    Path::new(&folder).join(name)
}

/// The model in a file of any format.
pub fn load(path: &Path) -> Model<'static> {
    let store: &Store = Box::leak(Box::default());
    ModelReader::default()
        .load_model(path, store)
        .unwrap_or_else(|failure| panic!("{failure}"))
}

/// Every PAutomaC model, with its problem's number.
pub fn pautomac() -> Vec<(u32, Model<'static>)> {
    let paths = (1..=48).map(|number| {
        (
            number,
            test_data(&format!("pautomac/{number}.pautomac_model.txt")),
        )
    });
    let models: Vec<_> = paths
        .filter(|(_, path)| path.exists())
        .map(|(number, path)| (number, load(&path)))
        .collect();
    assert!(!models.is_empty(), "KMPS_TEST_DATA has no PAutomaC models");
    models
}

/// The standard output of a command that must succeed.
pub fn output_of(command: &mut Command) -> String {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?} failed");
    String::from_utf8(output.stdout).expect("the output is text")
}

/// The file of a Debian package whose path ends in `name`.
pub fn debian_file(package: &str, name: &str) -> PathBuf {
    let listing = output_of(Command::new("dpkg").args(["-L", package]));
    let path = listing
        .lines()
        .map(PathBuf::from)
        .find(|path| path.ends_with(name));
    path.unwrap_or_else(|| panic!("{package} has no {name}"))
}

/// The bases of a genome in `ragout-examples`, such as `MG1655-K12.fasta.gz`.
pub fn genome(name: &str) -> Vec<u8> {
    let text = output_of(
        Command::new("gzip")
            .arg("-dc")
            .arg(debian_file("ragout-examples", name)),
    );
    text.lines()
        .filter(|line| !line.starts_with('>'))
        .flat_map(str::bytes)
        .collect()
}

/// Verses of the King James Bible, such as `gen1:1-gen50:26`, one a line, in lower-case letters
/// and single spaces.
pub fn bible(range: &str) -> Vec<String> {
    let text = output_of(
        Command::new("bible")
            .args(["-f", range])
            .stdin(Stdio::null()),
    );
    let verse = |line: &str| {
        let words = line
            .split_once(' ')
            .unwrap_or_default()
            .1
            .to_ascii_lowercase();
        let words = words
            .split(|c: char| !c.is_ascii_lowercase())
            .filter(|word| !word.is_empty());
        words.collect::<Vec<_>>().join(" ")
    };
    text.lines().map(verse).collect()
}

/// `length` of `letters`, uniformly at random and the same for the same seed.
pub fn random_text(letters: &[u8], length: usize, seed: u64) -> Vec<u8> {
    let mut state = seed;
    let letter = |_| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        letters[(((state >> 32) * letters.len() as u64) >> 32) as usize]
    };
    (0..length).map(letter).collect()
}

/// A hidden Markov model over four symbols with every weight positive, as JSON.
pub fn dense_hmm(states: usize) -> String {
    let weights: Vec<u8> = (1..=100).collect();
    let rows = |count: usize, width: usize| -> Vec<Vec<f64>> {
        let all = random_text(&weights, count * width, (count + width) as u64);
        let scaled = |row: &[u8]| {
            let sum: f64 = row.iter().map(|&weight| f64::from(weight)).sum();
            row.iter().map(|&weight| f64::from(weight) / sum).collect()
        };
        all.chunks(width).map(scaled).collect()
    };
    let (start, moves, emissions) = (&rows(1, states)[0], rows(states, states), rows(states, 4));
    format!(r#"{{"startprob": {start:?}, "transmat": {moves:?}, "emissionprob": {emissions:?}}}"#)
}

/// A command that runs `benches/peers/SCRIPT` with the Python that has the peers, `KMPS_PYTHON`.
pub fn python(script: &str) -> Command {
    let mut command = Command::new(std::env::var_os("KMPS_PYTHON").unwrap_or("python3".into()));
    command.arg(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("peers")
            .join(script),
    );
    command.envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
    command
}

/// The release build of the tool, which `make` puts beside the benchmarks.
pub fn tool() -> Command {
    let me = std::env::current_exe().expect("the benchmark has a path");
    let mut places = me
        .ancestors()
        .skip(1)
        .take(2)
        .map(|folder| folder.join("kmps"));
    Command::new(
        places
            .find(|path| path.is_file())
            .expect("build the tool first, with `make`"),
    )
}

/// The shortest of `runs` timings of `work`, and its last result.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> T) -> (Duration, T) {
    let mut timed = || {
        let began = Instant::now();
        let result = black_box(work());
        (began.elapsed(), result)
    };
    let first = timed();
    (1..runs).fold(first, |(best, _), _| {
        let (time, result) = timed();
        (best.min(time), result)
    })
}

/// [`best_of`] for two kinds of work that take turns, so that a busy spell slows both alike.
pub fn race<A, B>(
    runs: usize,
    mut first: impl FnMut() -> A,
    mut second: impl FnMut() -> B,
) -> ((Duration, A), (Duration, B)) {
    let mut both = || (best_of(1, &mut first), best_of(1, &mut second));
    let start = both();
    (1..runs).fold(start, |(a, b), _| {
        let (next_a, next_b) = both();
        ((a.0.min(next_a.0), next_a.1), (b.0.min(next_b.0), next_b.1))
    })
}

/// The geometric mean.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// This process's peak resident memory, in bytes. Linux only.
pub fn peak_memory() -> usize {
    let mut status = String::new();
    let file = std::fs::File::open("/proc/self/status");
    file.and_then(|mut file| file.read_to_string(&mut status))
        .expect("Linux reports memory");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.trim().trim_end_matches(" kB").parse::<usize>().ok());
    kilobytes.expect("Linux reports peak memory") * 1024
}

/// Prints one row of the table of `make bench`. Both times are in `unit`, and `target` is the
/// least ratio wanted. Call it only once the two answers are known to agree.
pub fn report(work: &str, peer: &str, ours: f64, theirs: f64, unit: &str, target: f64) {
    let ratio = theirs / ours;
    let verdict = if ratio >= target { "met" } else { "missed" };
    println!(
        "RATIO\t{work}\t{peer}\t{ours:.3}\t{theirs:.3}\t{unit}\t{ratio:.2}\t{target}\t{verdict}"
    );
}
