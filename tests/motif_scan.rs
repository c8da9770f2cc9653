//! `kmps scan` on files of motifs.

mod support;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use support::{Folder, ROOT, Run, assert_log, debian_file, skipped, test_data};

/// GAT, and the palindrome AT. A right letter has probability 0.925, and a wrong one 0.025.
const TWO: &str = ">gat\n0 0 9 0\n9 0 0 0\n0 0 0 9\n>at\n9 0 0 0\n0 0 0 9\n";

fn folder() -> Folder {
    Folder::new().with("two", TWO)
}

/// Each row without its log probability.
fn places(run: Run) -> Vec<String> {
    let place = |row: Vec<String>| [&row[..4], &row[5..]].concat().join(" ");
    run.rows().into_iter().map(place).collect()
}

/// The number after `label` in each line of thresholds.
fn printed<'r>(run: &'r Run, label: &str) -> Vec<&'r str> {
    let after = run.err.lines().filter_map(|line| line.split_once(label));
    after
        .map(|(_, rest)| rest.split([' ', ',', ')']).next().unwrap())
        .collect()
}

#[test]
fn several_motifs_share_a_pass_and_add_a_column() {
    let input = ">r\ngA\nTCNAT\n";
    let run = folder().kmps("scan two -p 0.5 --both-strands", input);
    let expected = [
        "r 0 3 gAT + gat",
        "r 1 3 AT + at",
        "r 1 3 AT - at",
        "r 1 4 GAT - gat",
        "r 5 7 AT + at",
        "r 5 7 AT - at",
    ];
    assert_log(run.out.split('\t').nth(4).unwrap(), 0.925_f64.powi(3));
    assert_eq!(places(run), expected);

    let one = folder().kmps("scan two -p 0.5 --motif gat", input);
    assert_eq!(places(one), ["r 0 3 gAT +"]);
    assert_eq!(folder().kmps("scan two -p 0.5 --count", input).ok(), "3\n");
    let short = folder().kmps("scan two -p 0.5 --count --max-length 2", input);
    assert_eq!(short.ok(), "2\n");
    let headed = folder().kmps("scan two -p 0.5 --header", input).rows();
    assert_eq!(headed[0][6], "motif");
    let json = folder().kmps("scan two -p 0.5 --json", input).ok();
    assert!(json.lines().next().unwrap().contains(r#""motif":"gat""#));
}

#[test]
fn engines_and_threads_print_the_same() {
    let base =
        |i: u64| b"ACGT"[(i.wrapping_mul(i).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 62) as usize];
    let input: Vec<u8> = (0..300_000).map(base).collect();
    let folder = folder();
    for flags in [
        "--motif gat -p 0.5",
        "-p 0.79",
        "--pvalue 0.02 --background 1,2,3,4",
    ] {
        let scan = |more| {
            folder
                .kmps(&format!("scan two {flags} --both-strands {more}"), &input)
                .ok()
        };
        let usual = scan("--threads 1");
        assert!(usual.lines().count() > 5000);
        assert!(usual == scan("--threads 3") && usual == scan("--engine direct"));
    }
}

#[test]
fn a_pvalue_prints_the_threshold_it_comes_to() {
    let input = "GATGCTGCC\n";
    // GAT and the nine strings one letter from it are 10 of 64.
    let run = folder().kmps("scan two --motif gat --pvalue 0.2", input);
    let probability = 0.925 * 0.925 * 0.025;
    assert_log(printed(&run, "log-odds ")[0], probability * 64.0);
    assert_eq!(printed(&run, "P-value "), ["1.562e-1"]);
    let same = format!("scan two --motif gat -p {}", printed(&run, "-p ")[0]);
    assert_eq!(folder().kmps(&same, input).ok(), run.out);
    assert_eq!(places(run), ["1 0 3 GAT +", "1 3 6 GCT +"]);

    let strict = folder().kmps("scan two --motif gat --pvalue 1e-9", input);
    assert!(strict.err.contains("warning: even the best strings of gat"));
    assert_eq!(places(strict), ["1 0 3 GAT +"]);

    let folder = folder();
    folder.kmps("convert two --motif gat -o gat.pfa", "").ok();
    assert_eq!(
        folder.kmps("scan gat.pfa --pvalue 0.2 --count", input).ok(),
        "2\n"
    );
}

#[test]
fn a_background_ranks_by_odds_and_leaves_the_log_probability_alone() {
    // A is the likeliest letter, but it is commoner still in the background.
    let meme = "MEME version 4\nBackground letter frequencies\nA 0.7 C 0.1 G 0.1 T 0.1\n\
                MOTIF m\nletter-probability matrix:\n0.5 0.3 0.1 0.1\n";
    let folder = folder().with("m", meme);
    let scan = |flags| {
        folder.kmps(
            &format!("scan m --pseudocount 0 --pvalue 0.25 {flags}"),
            "AC\n",
        )
    };
    assert_eq!(places(scan("")), ["1 0 1 A +"]);
    assert_eq!(places(scan("--background uniform")), ["1 0 1 A +"]);
    for flags in ["--background motif-file", "--background 7,1,1,1"] {
        let run = scan(flags);
        assert_log(printed(&run, "log-odds ")[0], 3.0);
        assert!(printed(&run, "-p ").is_empty());
        assert_log(run.out.split('\t').nth(4).unwrap(), 0.3);
        assert_eq!(places(run), ["1 1 2 C +"]);
    }
}

/// Each string of four bases is a record, so the chance of a match on each strand can be added up.
#[test]
fn each_strand_keeps_to_the_pvalue_against_a_skewed_background() {
    let folder = Folder::new().with(
        "m",
        "A [17 15 9 12]\nC [1 2 7 0]\nG [2 0 3 5]\nT [0 3 1 3]\n",
    );
    let string = |n: usize| -> String {
        (0..4)
            .map(|i| ['A', 'C', 'G', 'T'][n >> (2 * i) & 3])
            .collect()
    };
    let input: String = (0..256).map(|n| string(n) + "\n").collect();
    let run = folder.kmps(
        "scan m --pvalue 0.05 --background 1,2,3,4 --both-strands",
        input,
    );
    let stated: Vec<f64> = (run.err.split("(P-value ").skip(1))
        .map(|rest| rest[..8].parse().unwrap())
        .collect();
    let mut chances = [0.0; 2];
    for row in run.rows() {
        let n = row[0].parse::<usize>().unwrap() - 1;
        let chance: f64 = (0..4)
            .map(|i| ((n >> (2 * i) & 3) + 1) as f64 / 10.0)
            .product();
        chances[usize::from(row[5] == "-")] += chance;
    }
    assert_eq!(stated.len(), 2);
    for (chance, stated) in chances.into_iter().zip(stated) {
        assert!(
            (0.025..=0.05).contains(&chance) && (chance - stated).abs() < 1e-5,
            "{chances:?}"
        );
    }
}

#[test]
fn thresholds_that_make_no_sense_are_bad_usage() {
    let folder = folder().with(
        "loop",
        "alphabet a\ninitial s 1\narc s a s 0.5\nfinal s 0.5\n",
    );
    let cases = [
        ("two", "--pvalue"),
        ("two -p 0.1 --pvalue 0.1", "--pvalue"),
        ("two --pvalue 0", "--pvalue"),
        ("two -p 0.1 --background uniform", "--pvalue"),
        ("two --pvalue 0.1 --background 0.5,0.5", "4 letters"),
        ("two --pvalue 0.1 --background 1,0,1,1", "above 0"),
        ("two --pvalue 0.1 --background motif-file", "no background"),
        ("loop --pvalue 0.1", "position matrix"),
    ];
    for (arguments, part) in cases {
        folder
            .kmps(&format!("scan {arguments}"), "A\n")
            .fails(2, &[part]);
    }
}

#[test]
fn all_of_jaspar_loads_and_each_motif_finds_its_consensus() {
    let Some(path) = test_data("motifs/JASPAR2024.pwm") else {
        return;
    };
    let text = std::fs::read_to_string(path).unwrap();
    let matrices = kmps_host::motifs::table::read(&text, &[]).unwrap().matrices;
    let mut input = String::new();
    for matrix in &matrices {
        let best = |counts: &[f64]| (0..4).max_by(|&a, &b| counts[a].total_cmp(&counts[b]));
        let letters = matrix
            .counts
            .chunks(4)
            .map(|counts| ["A", "C", "G", "T"][best(counts).unwrap()]);
        input += &format!(">{}\n{}\n", matrix.id, letters.collect::<String>());
    }
    let rows = Folder::new()
        .with("all", text)
        .kmps("scan all --pvalue 1e-9", input)
        .rows();
    let found = rows.iter().filter(|row| row[0] == row[6]).count();
    assert_eq!((matrices.len(), found), (2346, 2346));
}

#[test]
fn hits_on_e_coli_equal_those_of_moods() {
    let python = std::env::var_os("KMPS_PYTHON").unwrap_or("python3".into());
    let import = Command::new(&python)
        .args(["-c", "import MOODS.scan"])
        .output();
    if !import.is_ok_and(|output| output.status.success()) {
        return skipped("MOODS-python is not installed for KMPS_PYTHON");
    }
    let jaspar = test_data("motifs/JASPAR2024.pwm");
    let Some((jaspar, genome)) = jaspar.zip(debian_file("ragout-examples", "MG1655-K12.fasta.gz"))
    else {
        return;
    };
    let chosen: Vec<String> = (0..20)
        .map(|i| format!("--motif=#{}", 1 + 117 * i))
        .collect();
    for background in ["0.25,0.25,0.25,0.25", "0.3,0.2,0.2,0.3"] {
        let shared = ["--both-strands", "--background", background];
        let mut kmps = Command::new(support::TOOL);
        kmps.args(["scan", "--pvalue", "1e-4"])
            .args([&jaspar, &genome]);
        let run = Run::of(kmps.args(shared).args(&chosen), "");
        let thresholds = printed(&run, "kmps: ")
            .into_iter()
            .zip(printed(&run, "log-odds "));
        let thresholds =
            thresholds.map(|(id, score)| format!("{} {score}\n", id.trim_end_matches(':')));

        let mut moods = Command::new(&python);
        moods.arg(Path::new(ROOT).join("benches/peers/motif_moods.py"));
        moods.args([&jaspar, &genome]).args(shared);
        let theirs = Run::of(&mut moods, thresholds.collect::<String>()).rows();
        let theirs: BTreeSet<Vec<String>> = theirs.into_iter().skip(1).collect();
        let ours = run
            .rows()
            .into_iter()
            .map(|row| [1, 5, 6].map(|i| row[i].clone()).to_vec());
        let ours: Vec<Vec<String>> = ours.collect();
        assert_eq!(
            ours.iter()
                .map(|hit| &hit[2])
                .collect::<BTreeSet<_>>()
                .len(),
            20
        );
        assert_eq!(ours.len(), theirs.len());
        assert!(ours.iter().all(|hit| theirs.contains(hit)));
    }
}
