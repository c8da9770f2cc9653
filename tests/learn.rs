//! `kmps learn`.

mod support;

use support::{Folder, assert_log};

fn score(folder: &Folder, records: &str) -> Vec<String> {
    let rows = folder.kmps("score m.pfa", records).rows();
    rows.into_iter().map(|mut row| row.remove(1)).collect()
}

#[test]
fn a_prefix_tree_gives_the_records_their_shares() {
    let folder = Folder::new()
        .with("a.txt", "ab\nab\n")
        .with("b.txt", "\nb\n");
    folder
        .kmps("learn --kind ppta a.txt b.txt -o m.pfa", "")
        .ok();
    for (found, share) in score(&folder, "ab\n\nb\na\n")
        .iter()
        .zip([0.5, 0.25, 0.25, 0.0])
    {
        assert_log(found, share);
    }
}

#[test]
fn dna_has_four_letters_and_n_breaks_the_context() {
    let fasta = ">one\nACNG\nac\n>two\nGTNA\n";
    let model = Folder::new()
        .kmps("learn --kind ngram --order 2 --endless", fasta)
        .ok();
    assert!(
        model.starts_with("alphabet A C G T\nendless\ninitial <root> 1\n"),
        "{model}"
    );
    let arcs = model.lines().filter_map(|line| line.strip_prefix("arc "));
    let mut states: Vec<_> = arcs.map(|arc| arc.split(' ').next().unwrap()).collect();
    states.dedup();
    assert_eq!(states, ["<root>", "A", "C", "G", "T", "AC", "GA", "GT"]);
}

#[test]
fn the_floor_is_the_one_given() {
    let folder = Folder::new();
    let arguments =
        "learn --kind ngram --order 0 --endless --alphabet abc --smoothing 0.1 -o m.pfa";
    folder.kmps(arguments, "aaab\n").ok();
    for (found, probability) in score(&folder, "a\nb\nc\n").iter().zip([0.625, 0.275, 0.1]) {
        assert_log(found, probability);
    }
}

#[test]
fn any_alphabet_survives_the_file_and_comes_back_as_a_tree() {
    let cases = [
        ("", "a #b\t<root> ^\\ <eps>\n"),
        ("", "été à 東京\n"),
        ("--tokens", "open <eps> # ^ close\n"),
        ("--input-format abbadingo", "1 11\n3 0 10 3\n"),
    ];
    for (flags, record) in cases {
        let folder = Folder::new();
        let data = match flags.contains("abbadingo") {
            true => format!("50 11\n{}", "3 0 10 3\n".repeat(50)),
            false => record.repeat(50),
        };
        folder.kmps(&format!("learn {flags} -o m.pfa"), data).ok();
        let scoring = format!("score m.pfa {}", flags.replace("--tokens", ""));
        let found: f64 = folder.kmps(&scoring, record).rows()[0][1].parse().unwrap();
        assert!(found > -1.0, "{record}: {found}");
        let tree = folder.kmps("learn --to-tree m.pfa", "").rows();
        assert_eq!(tree[0][..2], ["<root>", "-"]);
        assert!(tree.iter().any(|row| row[0] == "^" && row[1] == "<root>"));
    }
}

#[test]
fn the_budget_and_the_thresholds_choose_the_states() {
    let text = "the cat sat on the mat and the rat ate the hat ".repeat(40);
    let states = |flags: &str| {
        let model = Folder::new()
            .kmps(&format!("learn --endless {flags}"), &text)
            .ok();
        model
            .lines()
            .filter(|line| line.starts_with("arc "))
            .count()
            / 12
    };
    assert_eq!(states("--max-states 20"), 20);
    assert_eq!(states("--order 1"), 13);
    assert_eq!(states("--min-ratio 1000"), 1);
    assert!(states("--min-ratio 1.5 --min-frequency 0.1") < states("--min-ratio 1.5"));
}

#[test]
fn failures_are_clear_and_leave_the_output_whole() {
    let many: String = ('\u{400}'..'\u{500}').collect();
    let cases = [
        ("", "", 1, "standard input: there is no data"),
        ("", "\n\n", 1, "no data"),
        ("", "aaaa\n", 1, "only one distinct symbol"),
        ("", &many, 1, "more than 255 distinct symbols"),
        ("--memory 1K", "abab\n", 1, "raise --memory"),
        ("--alphabet xy", "abab\n", 1, "no symbol of the data"),
        (
            "--kind ngram --max-states 2",
            "abab\n",
            1,
            "more states than allowed",
        ),
        ("absent.txt", "", 1, "absent.txt"),
        (
            "--alphabet aa",
            "abab\n",
            2,
            "--alphabet: a symbol is in the alphabet twice",
        ),
        ("--kind ppta --endless", "abab\n", 2, "cannot be endless"),
        ("--smoothing 0.5", "abab\n", 2, "sum to more than 1"),
        ("--max-states 0", "abab\n", 2, "--max-states"),
    ];
    let folder = Folder::new().with("m.pfa", "precious");
    for (flags, data, status, cause) in cases {
        folder
            .kmps(&format!("learn -o m.pfa {flags}"), data)
            .fails(status, &[cause]);
        assert_eq!(folder.read("m.pfa"), "precious");
    }
    let other = Folder::new().with("m.pfa", "alphabet a\ninitial start 1\nfinal start 1\n");
    other
        .kmps("learn --to-tree m.pfa", "")
        .fails(1, &["m.pfa: state start", "not a context"]);
}

#[test]
fn what_is_left_out_is_mentioned() {
    let run = Folder::new().kmps("learn --alphabet ab", "abxxab\n");
    assert!(
        run.status == 0 && run.err.contains("2 of 6 symbols"),
        "{}",
        run.err
    );
}
