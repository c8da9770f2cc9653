//! `kmps scan`, and the C example that does the same.

mod support;

use std::io::Read;
use std::process::Command;

use support::{Folder, Run, assert_log, debian_file, example};

/// A string's probability is 0.2 times 0.5 for each A and 0.1 for each other letter.
const LETTERS: &str = "alphabet A C G T\ninitial s 1\nfinal s 0.2\n\
    arc s A s 0.5\narc s C s 0.1\narc s G s 0.1\narc s T s 0.1\n";

/// GATC or GGATC, by paths that overlap, then a tail rich in A and T.
const SITE: &str = "alphabet A C G T\ninitial a 0.8\ninitial b 0.2\narc a G a 0.3\narc a G b 0.7\n\
    arc b G b 0.1\narc b A c 0.9\narc c T d 1\narc d C e 1\narc e A f 0.6\narc e T f 0.4\n\
    arc f A f 0.3\narc f T f 0.3\narc f C f 0.1\nfinal f 0.3\n";

fn folder() -> Folder {
    Folder::new()
        .with("letters.pfa", LETTERS)
        .with("site.pfa", SITE)
}

fn random_bases(length: usize) -> String {
    let next = |state: &u64| {
        Some(
            state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1),
        )
    };
    let states = std::iter::successors(Some(7), next).take(length);
    states
        .map(|state| char::from(b"ACGT"[(state >> 62) as usize]))
        .collect()
}

#[test]
fn rows_are_bed6_in_order() {
    let input = ">one first\nCA\naN\n>empty\n>two\nTt\n";
    let rows = folder()
        .kmps("scan letters.pfa -p 0.05 --both-strands --header", input)
        .rows();
    let without_logs = rows
        .iter()
        .map(|row| [&row[..4], &row[5..]].concat().join(" "));
    let expected = [
        "record start end text strand",
        "one 1 2 A +",
        "one 1 3 Aa +",
        "one 2 3 a +",
        "two 0 1 A -",
        "two 0 2 aA -",
        "two 1 2 a -",
    ];
    assert_eq!(without_logs.collect::<Vec<_>>(), expected);
    assert_log(&rows[1][4], 0.1);
    assert_log(&rows[5][4], 0.05);
}

#[test]
fn counts_lengths_and_json() {
    let (folder, input) = (folder(), "AAAA\n\nCAA\n");
    let scan = |options: &str| {
        folder
            .kmps(&format!("scan letters.pfa -p 0.025 {options}"), input)
            .ok()
    };
    assert_eq!(scan("--count"), "12\n");
    assert_eq!(scan("--count --min-length 2 --max-length 2"), "4\n");
    assert_eq!(scan("--count --ends --json"), "{\"count\":6}\n");
    let row = r#"{"record":"1","start":0,"end":3,"text":"AAA","logp":-3.68887945411,"strand":"+"}"#;
    assert_eq!(scan("--min-length 3 --json").lines().next(), Some(row));
    assert_eq!(
        folder.kmps("scan letters.pfa -p 0.1 --count", "").ok(),
        "0\n"
    );
}

#[test]
fn tokens_are_counted_and_printed_as_words() {
    let model = "tokens open close\ninitial s 1\narc s open t 1\narc t close u 1\nfinal u 1\n";
    let run = Folder::new()
        .with("m.pfa", model)
        .kmps("scan m.pfa -p 1", "close open close\n");
    assert_eq!(run.ok(), "1\t1\t3\topen close\t0\t+\n");
}

#[test]
fn ends_and_the_best_match_around_a_word() {
    let folder = folder();
    let rows = folder
        .kmps("scan letters.pfa -p 0.01 --ends", "CA\n")
        .rows();
    assert_eq!((rows.len(), &*rows[0][1], &*rows[1][1]), (2, "1", "2"));
    assert_log(&rows[0][2], 0.02);
    assert_log(&rows[1][2], 0.1);

    let input = "GATCTCGGATCAT\nGGG\nTTGATCC\n";
    let rows = folder
        .kmps(
            "scan site.pfa --best-containing ATC -p 1e-9 --both-strands",
            input,
        )
        .rows();
    assert_eq!(rows.len(), 2);
    let best = (0.8 * 0.7 + 0.2 * 0.1) * 0.9 * 0.6 * 0.3;
    assert_eq!(rows[0][..4], ["1", "7", "12", "GATCA"]);
    assert_eq!((&*rows[1][0], &*rows[1][1], &*rows[1][5]), ("3", "1", "-"));
    assert_log(&rows[0][4], best);
    assert_log(&rows[1][4], best);
}

#[test]
fn a_scan_with_no_window_carries_on_across_batches() {
    let model = "alphabet a b\nendless\ninitial s 1\narc s b t 1\narc t a t 1\n";
    let (folder, input) = (
        Folder::new().with("m.pfa", model),
        format!("ab{}\naab\n", "a".repeat(600_000)),
    );
    assert_eq!(
        folder.kmps("scan m.pfa -p 0.5 --ends --count", &input).ok(),
        "600002\n"
    );
    assert!(
        folder
            .kmps("scan m.pfa -p 0.5 --ends", &input)
            .ok()
            .ends_with("1\t600002\t0\n2\t3\t0\n")
    );
    folder
        .kmps("scan m.pfa -p 0.5", "b\n")
        .fails(2, &["m.pfa", "--max-length"]);
}

#[test]
fn threads_engine_and_memory_do_not_change_the_output() {
    // Long enough to be cut into pieces, and to outgrow the first table.
    let input = format!(
        ">long\n{}\n{}",
        random_bases(700_000),
        ">short\nGGATCATTA\n".repeat(300)
    );
    let folder = folder().with("in.fa", &input);
    for mode in ["", "--ends", "--count", "--best-containing CAAT"] {
        let scan = |rest: &str| {
            folder
                .kmps(
                    &format!("scan site.pfa -p 1e-9 --both-strands {mode} {rest}"),
                    &input,
                )
                .ok()
        };
        let expected = scan("--threads 1 in.fa");
        assert!(expected.len() > 4);
        assert!(scan("--threads 3") == expected, "{mode}");
        if mode.is_empty() {
            assert!(scan("--engine direct") == expected && scan("--memory 8K") == expected);
            let bases = input.lines().nth(1).unwrap();
            let sites = bases.matches("GATCA").count() + bases.matches("GATCT").count();
            let forward = expected
                .lines()
                .filter(|row| row.starts_with("long") && row.ends_with('+'));
            let found =
                forward.filter(|row| row.contains("\tGATCA\t") || row.contains("\tGATCT\t"));
            assert_eq!(found.count(), sites);
        }
    }
}

#[test]
fn several_motifs_share_lengths_ends_and_pieces() {
    let motifs = ">AC one\nA [ 9 0 ]\nC [ 0 9 ]\nG [ 0 0 ]\nT [ 0 0 ]\n\
        >GAC two\nA [ 0 5 0 ]\nC [ 0 0 5 ]\nG [ 5 0 0 ]\nT [ 0 0 0 ]\n";
    let (folder, bases) = (
        Folder::new().with("m.jaspar", motifs),
        random_bases(100_000),
    );
    let scan = |options: &str| {
        folder
            .kmps(&format!("scan m.jaspar -p 0.5 {options}"), &bases)
            .rows()
    };
    let (short, long) = (bases.matches("AC").count(), bases.matches("GAC").count());
    let rows = scan("--threads 2");
    assert!(rows.len() == short + long && rows.iter().all(|row| row[3] == row[6]));
    assert_eq!(scan("--count --min-length 3"), [[long.to_string()]]);
    assert_eq!(scan("--motif GAC --engine direct").len(), long);
    let ends = scan("--ends");
    assert!(ends.len() == short && ends.iter().all(|row| row[3] == "AC"));
}

#[test]
fn a_flood_of_rows_keeps_its_order() {
    // The quiet start makes batches large, just before each symbol makes rows.
    let input = format!(
        ">{}\n{}{}\n",
        "n".repeat(400),
        "C".repeat(600_000),
        "A".repeat(8000)
    );
    let out = folder()
        .kmps("scan letters.pfa -p 0.025 --threads 3", input)
        .ok();
    let ends: Vec<u64> = out
        .lines()
        .map(|row| row.split('\t').nth(2).unwrap().parse().unwrap())
        .collect();
    assert!(ends.is_sorted() && ends.len() == 3 * 8000 - 3);
}

#[test]
fn bad_usage_and_bad_data_give_one_line() {
    let folder = folder().with("ab.pfa", "alphabet a b\ninitial s 1\nfinal s 1\n");
    for threshold in ["0", "-1", "2", "nan", "x"] {
        folder
            .kmps(&format!("scan site.pfa -p {threshold}"), "")
            .fails(2, &["probability"]);
    }
    folder.kmps("scan site.pfa", "").fails(2, &["-p"]);
    folder
        .kmps("scan site.pfa --pvalue 0.01", "")
        .fails(2, &["position matrix"]);
    folder
        .kmps("scan site.pfa -p 0.1 --min-length 3 --max-length 2", "")
        .fails(2, &["length"]);
    folder
        .kmps("scan site.pfa --best-containing ATC", "")
        .fails(2, &["threshold"]);
    folder
        .kmps("scan site.pfa --best-containing AXC", "")
        .fails(2, &["alphabet"]);
    folder
        .kmps("scan ab.pfa -p 0.1 --both-strands", "")
        .fails(1, &["ab.pfa", "nucleotide"]);
    folder
        .kmps("scan site.pfa -p 0.1 --memory 100", "")
        .fails(1, &["--memory"]);
    folder
        .kmps("scan site.pfa -p 0.1 absent.fa", "")
        .fails(1, &["absent.fa"]);

    // Rows before a fault are printed; a count is not.
    let truncated = "@one\nA\n+\nI\n@two\nCC\n+\n";
    let run = folder.kmps("scan letters.pfa -p 0.1", truncated);
    assert!(run.out.starts_with("one\t0\t1\tA\t"));
    run.fails(1, &["standard input"]);
    assert_eq!(
        folder
            .kmps("scan letters.pfa -p 0.1 --count", truncated)
            .out,
        ""
    );
}

/// Gives the number of rows.
fn assert_example_agrees(fasta: &[u8], threshold: &str) -> usize {
    let folder = folder();
    let expected = folder
        .kmps(
            &format!("scan site.pfa -p {threshold} --both-strands"),
            fasta,
        )
        .ok();
    let found = Run::of(
        Command::new(example("scan_fasta"))
            .arg(folder.path("site.pfa"))
            .arg(threshold),
        fasta,
    );
    assert!(found.ok() == expected);
    assert!(expected.contains("\t+\n") && expected.contains("\t-\n"));
    expected.lines().count()
}

#[test]
fn the_c_example_prints_the_same_rows() {
    let fasta = format!(">a b\n{}\n>c\nggatc\naaNtgatc\n", random_bases(200_000));
    assert_example_agrees(fasta.as_bytes(), "1e-6");
}

#[test]
fn the_c_example_agrees_on_a_real_genome() {
    let Some(path) = debian_file("ragout-examples", "MG1655-K12.fasta.gz") else {
        return;
    };
    let mut fasta = Vec::new();
    flate2::read::MultiGzDecoder::new(std::fs::File::open(path).unwrap())
        .read_to_end(&mut fasta)
        .unwrap();
    assert!(assert_example_agrees(&fasta, "0.005") > 10_000);
}
