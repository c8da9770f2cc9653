//! `kmps translate`.

mod support;

use support::{Folder, assert_log};

/// The best path for `the` writes `la`, but two paths write `le`.
const PHRASES: &str = "tokens the cat\noutput tokens le la chat noir\ninitial s 1\nfinal s 0.25
arc s the s 0.2 la
arc s the s 0.15 le
arc s the t 0.15
arc t <eps> s 1 le
arc s cat s 0.25 chat noir
";

#[test]
fn each_record_gets_its_best_translations() {
    let folder = Folder::new().with("phrases", PHRASES);
    let rows = folder
        .kmps("translate phrases --top 2", "the cat\n\nthe dog\n")
        .rows();
    let expected = [
        ("1", "le chat noir", 0.6),
        ("1", "la chat noir", 0.4),
        ("2", "", 1.0),
        ("3", "", 0.0),
    ];
    assert_eq!(rows.len(), expected.len());
    for (row, (record, string, probability)) in rows.iter().zip(expected) {
        assert_eq!([&row[0], &row[1], &row[3]], [record, string, "exact"]);
        assert_log(&row[2], probability);
    }
    assert_eq!(
        folder
            .kmps("translate phrases -p 0.2", "the the\n")
            .rows()
            .len(),
        3
    );
    let header = folder.kmps("translate phrases --header", "").ok();
    assert_eq!(header, "record\tstring\tlogp\tstatus\n");
}

#[test]
fn threads_do_not_change_the_output() {
    let folder = Folder::new().with("phrases", PHRASES);
    let input: String = (0..300)
        .map(|line| "the cat ".repeat(line % 7) + "\n")
        .collect();
    let run = |threads| {
        folder
            .kmps(&format!("translate phrases --threads {threads}"), &input)
            .ok()
    };
    assert_eq!(run(1), run(3));
}

#[test]
fn a_search_cut_short_says_so() {
    let run = Folder::new()
        .with("phrases", PHRASES)
        .kmps("translate phrases --budget 1", "the the the\n");
    assert_eq!(run.status, 3);
    assert!(run.out.contains("\tbound="), "{}", run.out);
}

#[test]
fn the_wrong_kind_of_machine_and_bad_text_are_explained() {
    let folder = Folder::new()
        .with("phrases", PHRASES)
        .with("bad", format!("{PHRASES}arc t cat t 0 chien\n"))
        .with("heavy", format!("{PHRASES}final t 1\n"))
        .with("model", "alphabet a\ninitial s 1\nfinal s 1\n");
    folder
        .kmps("translate model", "")
        .fails(1, &["model", "needs a transducer"]);
    folder
        .kmps("compare phrases model", "")
        .fails(1, &["phrases", "is a transducer"]);
    folder
        .kmps("translate bad", "")
        .fails(1, &["bad", "line 10", "chien", "output alphabet"]);
    folder
        .kmps("translate heavy", "")
        .fails(1, &["heavy", "more than 1", "--normalize"]);
    assert_eq!(
        folder.kmps("translate heavy --normalize", "cat\n").rows()[0][1],
        "chat noir"
    );
    folder
        .kmps("translate phrases --memory 500", "the cat\n")
        .fails(1, &["--memory"]);
}
