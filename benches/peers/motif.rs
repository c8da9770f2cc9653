//! Motif scanning beside lightmotif and MOODS: JASPAR matrices on *E. coli*, at P-value 1e-4.
//!
//! All get the same thresholds. kmps is timed from models and bytes to a list of hits. lightmotif
//! gets its buffers for free and MOODS its tables, and each gets the best of several settings.

use std::fmt::Write as _;
use std::fs::File;
use std::ops::ControlFlow;
use std::path::Path;

use kmps_benches::{best_of, genome, memory, output_of, python, report, test_data, tool};
use kmps_core::Model;
use kmps_core::model::Symbols;
use kmps_core::motif::{self, DEFAULT_PSEUDOCOUNT, MotifSet, Options, Scale};
use kmps_host::motifs::{Matrix, table};
use lightmotif::abc::{Background, Dna, Nucleotide};
use lightmotif::dense::DenseMatrix;
use lightmotif::pli::{Encode, Pipeline, Stripe};
use lightmotif::pwm::ScoringMatrix;
use lightmotif::scan::Scanner;
use lightmotif::seq::StripedSequence;

const PVALUE: f64 = 1e-4;
/// lightmotif adds 32-bit floats, so a score this near the threshold may fall on either side.
const ROUNDING: f32 = 1e-4;

/// Start, minus strand, and motif; sorted.
type Hits = Vec<(usize, bool, usize)>;

struct Motif {
    matrix: Matrix,
    model: Model<'static>,
    threshold: f64,
}

impl Motif {
    fn new(matrix: Matrix) -> Motif {
        let dna = Symbols::Bytes(b"ACGT");
        let room = memory(motif::model_size(dna, matrix.counts.len() / 4));
        let model = motif::model(dna, &matrix.counts, DEFAULT_PSEUDOCOUNT, room).unwrap();
        let scratch = &mut vec![0; motif::threshold_size(&model)];
        let threshold = motif::threshold(&model, PVALUE, &[], scratch)
            .unwrap()
            .score;
        Motif {
            matrix,
            model,
            threshold,
        }
    }
}

/// The genome, in memory and as a file, and a folder for the other files.
struct Bench<'a> {
    bases: Vec<u8>,
    folder: &'a Path,
}

impl Bench<'_> {
    fn write_genome(&self) {
        let lines: Vec<&[u8]> = self.bases.chunks(70).collect();
        let text = [b">genome\n", &lines.join(&b'\n')[..], b"\n"].concat();
        std::fs::write(self.folder.join("genome.fa"), text).unwrap();
    }

    /// Each motif's id in the files is its place in `motifs`.
    fn write_motifs(&self, motifs: &[Motif]) {
        let (mut matrices, mut thresholds) = (String::new(), String::new());
        for (id, motif) in motifs.iter().enumerate() {
            writeln!(thresholds, "{id} {}", motif.threshold).unwrap();
            writeln!(matrices, ">{id}").unwrap();
            for (row, letter) in "ACGT".chars().enumerate() {
                let counts = motif.matrix.counts[row..].iter().step_by(4);
                let counts: Vec<String> = counts.map(f64::to_string).collect();
                writeln!(matrices, "{letter} [ {} ]", counts.join(" ")).unwrap();
            }
        }
        std::fs::write(self.folder.join("motifs"), matrices).unwrap();
        std::fs::write(self.folder.join("thresholds"), thresholds).unwrap();
    }

    fn per_base(&self, seconds: f64) -> f64 {
        seconds * 1e9 / self.bases.len() as f64
    }

    fn kmps(&self, motifs: &[Motif], both_strands: bool, runs: usize) -> (f64, Hits) {
        let mut options = Options::default();
        (options.both_strands, options.scale) = (both_strands, Scale::LogOdds);
        let thresholds: Vec<f64> = motifs.iter().map(|motif| motif.threshold).collect();
        let models = motifs.iter().map(|motif| motif.model);
        let (time, mut hits) = best_of(runs, || {
            let mut room = vec![0; MotifSet::size(models.clone(), &options)];
            let set = MotifSet::new(models.clone(), &thresholds, &options, &mut room).unwrap();
            let mut hits = Hits::new();
            let scanned = set.scan(&self.bases, &mut vec![0; set.scratch_size()], |hit| {
                hits.push((hit.start as usize, hit.reverse, hit.motif));
                ControlFlow::Continue(())
            });
            scanned.map(|()| hits).unwrap()
        });
        hits.sort_unstable();
        (self.per_base(time.as_secs_f64()), hits)
    }

    /// From starting the tool to having read all that it prints.
    fn command(&self, expected: &Hits) -> f64 {
        let mut command = tool();
        command.args(["scan", "motifs", "genome.fa", "--threads", "1", "--pvalue"]);
        command.arg(PVALUE.to_string()).current_dir(self.folder);
        let (time, output) = best_of(10, || command.output().unwrap());
        assert!(output.status.success(), "{output:?}");
        let rows = String::from_utf8(output.stdout).unwrap();
        let starts = rows
            .lines()
            .map(|row| row.split('\t').nth(1).unwrap().parse());
        assert!(
            starts.eq(expected.iter().map(|hit| Ok(hit.0))),
            "the tool disagrees"
        );
        self.per_base(time.as_secs_f64())
    }

    fn moods(&self, settings: &str, expected: &Hits) -> f64 {
        let mut command = python("motif_moods.py");
        command
            .args(["motifs", "genome.fa"])
            .args(settings.split(' '));
        command.stdin(File::open(self.folder.join("thresholds")).unwrap());
        let output = output_of(command.current_dir(self.folder));
        let (seconds, rows) = output.split_once('\n').unwrap();
        let hit = |row: &str| {
            let cells: Vec<&str> = row.split('\t').collect();
            (
                cells[0].parse().unwrap(),
                cells[1] == "-",
                cells[2].parse().unwrap(),
            )
        };
        let mut hits: Hits = rows.lines().map(hit).collect();
        hits.sort_unstable();
        assert!(hits == *expected, "MOODS disagrees");
        self.per_base(seconds.parse().unwrap())
    }

    /// Encodes and scans `piece` bases at a time, which lets it work in the cache.
    fn lightmotif_with(
        &self,
        motif: &Motif,
        piece: usize,
        block: usize,
    ) -> (f64, Vec<(usize, f32)>) {
        let rows = motif.matrix.counts.chunks(4).map(|counts| {
            let total: f64 = counts.iter().map(|count| count + DEFAULT_PSEUDOCOUNT).sum();
            let score = |letter: usize| (4.0 * (counts[letter] + DEFAULT_PSEUDOCOUNT) / total).ln();
            // Its order is A, C, T, G, N.
            [score(0), score(1), score(3), score(2), f64::NEG_INFINITY].map(|score| score as f32)
        });
        let matrix = ScoringMatrix::<Dna>::new(Background::uniform(), DenseMatrix::from_rows(rows));
        let pipeline = Pipeline::<Dna, _>::dispatch();
        let mut encoded = vec![Nucleotide::N; piece + matrix.len()];
        let mut striped = StripedSequence::default();
        let (time, hits) = best_of(4, || {
            let mut hits = Vec::new();
            for first in (0..self.bases.len()).step_by(piece) {
                let last = self.bases.len().min(first + piece + matrix.len() - 1);
                let encoded = &mut encoded[..last - first];
                pipeline
                    .encode_into(&self.bases[first..last], encoded)
                    .unwrap();
                pipeline.stripe_into(encoded, &mut striped);
                striped.configure(&matrix);
                let mut scanner = Scanner::new(&matrix, &striped);
                scanner
                    .threshold(motif.threshold as f32 - ROUNDING)
                    .block_size(block);
                hits.extend(scanner.map(|hit| (first + hit.position(), hit.score())));
            }
            hits
        });
        (self.per_base(time.as_secs_f64()), hits)
    }

    fn lightmotif(&self, motif: &Motif, expected: &Hits) -> f64 {
        let pieces = [1 << 15, 1 << 18, self.bases.len()];
        let settings = pieces
            .into_iter()
            .flat_map(|piece| [16, 64, 256, 2048].map(|block| (piece, block)));
        let times = settings.map(|(piece, block)| {
            let (time, hits) = self.lightmotif_with(motif, piece, block);
            let is_ours = |start| expected.binary_search(&(start, false, 0)).is_ok();
            let (shared, extra): (Vec<_>, Vec<_>) =
                hits.into_iter().partition(|hit| is_ours(hit.0));
            let is_near = |hit: &(usize, f32)| hit.1 < motif.threshold as f32 + ROUNDING;
            let agree = shared.len() == expected.len() && extra.iter().all(is_near);
            assert!(agree, "lightmotif disagrees");
            time
        });
        times.fold(f64::INFINITY, f64::min)
    }
}

/// The file's first matrix of that length or, where it has none, the start of the next longest.
fn of_length(matrices: &[Matrix], columns: usize) -> Matrix {
    let long_enough = matrices.iter().filter(|m| m.counts.len() >= 4 * columns);
    let mut matrix = long_enough.min_by_key(|m| m.counts.len()).unwrap().clone();
    matrix.counts.truncate(4 * columns);
    matrix
}

fn main() {
    let text = std::fs::read_to_string(test_data("motifs/JASPAR2024.pwm")).unwrap();
    let matrices = table::read(&text, &[]).unwrap().matrices;
    let folder = tempfile::tempdir().unwrap();
    let bench = Bench {
        bases: genome("MG1655-K12.fasta.gz"),
        folder: folder.path(),
    };
    bench.write_genome();

    println!("ns a base\ncolumns\tmotif\thits\tkmps\tcommand\tlightmotif\tMOODS");
    let rows = (6..=25).map(|columns| {
        let motifs = [Motif::new(of_length(&matrices, columns))];
        bench.write_motifs(&motifs);
        let (ours, hits) = bench.kmps(&motifs, false, 20);
        let command = bench.command(&hits);
        let lightmotif = bench.lightmotif(&motifs[0], &hits);
        let moods = bench.moods("--runs 3 --windows 5 6 7 8 9", &hits);
        let (id, hits) = (&motifs[0].matrix.id, hits.len());
        println!("{columns}\t{id}\t{hits}\t{ours:.3}\t{command:.3}\t{lightmotif:.3}\t{moods:.3}");
        (
            columns,
            [(ours, lightmotif), (ours, moods), (command, moods)],
        )
    });
    let rows: Vec<_> = rows.collect();
    let targets = [
        ("Scan", "lightmotif", 1.0),
        ("Scan", "MOODS", 4.0),
        ("Whole command", "MOODS", 2.0),
    ];
    for (index, (work, peer, target)) in targets.into_iter().enumerate() {
        let ratio = |times: &[(f64, f64); 3]| times[index].1 / times[index].0;
        let worst = rows
            .iter()
            .min_by(|a, b| ratio(&a.1).total_cmp(&ratio(&b.1)));
        let (columns, times) = worst.unwrap();
        let work = format!("{work}, JASPAR motifs of 6 to 25 columns (the worst: {columns})");
        report(
            &work,
            peer,
            times[index].0,
            times[index].1,
            "ns a base",
            target,
        );
    }

    let spread = matrices.iter().step_by(matrices.len() / 100).take(100);
    let motifs: Vec<Motif> = spread.cloned().map(Motif::new).collect();
    bench.write_motifs(&motifs);
    let (ours, hits) = bench.kmps(&motifs, true, 5);
    let moods = bench.moods("--both-strands --runs 2 --windows 6 7 8 9", &hits);
    println!("100 motifs, both strands: {} hits", hits.len());
    report(
        "100 motifs in one pass, both strands",
        "MOODS",
        ours,
        moods,
        "ns a base",
        2.0,
    );
}
