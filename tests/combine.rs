//! `kmps convert` and `kmps combine`.

mod support;

use support::{Folder, assert_log};

/// Gives `a` 1/2 and `bb` 1/8, and loses the rest.
const LOSSY: &str = "alphabet a b\ninitial s 1\narc s a end 1/2\narc s b t 1/2\narc t b stop 1/4\n\
                     arc t a dead 1/4\nfinal end 1\nfinal stop 1\n";
const COIN: &str = "alphabet b a\ninitial s 1\narc s a s 1/2\narc s b s 1/4\nfinal s 1/4\n";

fn folder() -> Folder {
    Folder::new()
        .with("lossy", LOSSY)
        .with("coin", COIN)
        .with("other", "alphabet x y\ninitial s 1\nfinal s 1\n")
        .with(
            "has-b",
            "dfa\nalphabet a b\ninitial s\narc s a s\narc s b t\narc t <other> t\nfinal t\n",
        )
}

/// Runs `command` with its output in a file, and checks that model's probabilities.
#[track_caller]
fn assert_makes(folder: &Folder, command: &str, expected: &[(&str, f64)]) {
    assert_eq!(folder.kmps(&format!("{command} -o out"), "").ok(), "");
    for (string, probability) in expected {
        assert_log(
            &folder.kmps("score out", format!("{string}\n")).rows()[0][1],
            *probability,
        );
    }
}

#[test]
fn convert_trims_and_minimises_without_changing_probabilities() {
    let folder = folder();
    for (flags, names) in [("", 5), ("--trim", 4), ("--minimize", 3)] {
        assert_makes(
            &folder,
            &format!("convert lossy {flags}"),
            &[("a", 0.5), ("bb", 0.125)],
        );
        let text = folder.read("out");
        let has = |name: &&str| text.split_whitespace().any(|word| word == *name);
        assert_eq!(
            ["s", "t", "end", "stop", "dead"]
                .into_iter()
                .filter(has)
                .count(),
            names,
            "{text}"
        );
    }
    assert!(
        folder
            .kmps("convert - --to dot", COIN)
            .ok()
            .starts_with("digraph")
    );
}

#[test]
fn normalising_keeps_ratios_and_scaling_rows_does_not() {
    let folder = folder().with(
        "counts",
        "alphabet a b\ninitial s 2\narc s a s 6\narc s b dead 2\nfinal s 2\n",
    );
    assert_makes(
        &folder,
        "convert lossy --normalize",
        &[("a", 0.8), ("bb", 0.2)],
    );
    assert_makes(
        &folder,
        "convert lossy --scale-rows",
        &[("a", 0.5), ("bb", 0.25)],
    );
    folder
        .kmps("convert counts", "")
        .fails(1, &["counts", "more than 1", "--normalize"]);
    assert_makes(
        &folder,
        "convert counts --normalize",
        &[("", 0.4), ("a", 0.24)],
    );
    assert_eq!(folder.kmps("convert lossy --normalize", "").err, "");
    assert_eq!(
        folder.kmps("convert coin --normalize", "").ok(),
        folder.kmps("convert coin", "").ok()
    );
}

#[test]
fn models_are_mixed_multiplied_and_restricted() {
    let folder = folder();
    assert_makes(&folder, "combine --mixture lossy coin", &[("a", 0.3125)]);
    assert_makes(
        &folder,
        "combine --mixture lossy coin --weights 3,1",
        &[("a", 0.40625), ("", 0.0625)],
    );
    assert_makes(
        &folder,
        "combine --product lossy coin lossy",
        &[("a", 1.0 / 32.0), ("b", 0.0)],
    );
    assert_makes(
        &folder,
        "combine --product lossy lossy --normalize --minimize",
        &[("a", 16.0 / 17.0)],
    );
    assert_makes(
        &folder,
        "combine coin --dfa has-b",
        &[("ab", 1.0 / 32.0), ("aa", 0.0)],
    );
    assert_makes(
        &folder,
        "combine coin --near aN -k 1 --normalize",
        &[("aa", 2.0 / 3.0), ("ba", 0.0)],
    );
}

#[test]
fn a_language_has_a_probability() {
    let folder = folder();
    let logp = |language| {
        folder
            .kmps(&format!("combine coin --probability {language}"), "")
            .ok()
    };
    assert_log(logp("--dfa has-b").trim(), 0.5);
    assert_log(logp("--near N -k 0").trim(), 0.0);
    // The empty string, a, b, aa, ab and ba.
    assert_log(
        logp("--near a -k 1 --metric levenshtein").trim(),
        (1.0 + 0.75 + 0.5) / 4.0,
    );
}

#[test]
fn what_cannot_be_done_is_explained_and_leaves_the_output_whole() {
    let folder = folder()
        .with("out", "kept")
        .with("forked", "alphabet a b\ninitial s\narc s a s\narc s a t\n")
        .with(
            "endless",
            "alphabet a b\nendless\ninitial s 1\narc s a s 1\n",
        );
    let cases: [(&str, i32, &[&str]); 12] = [
        ("combine coin lossy", 2, &["--mixture", "--product"]),
        ("combine --product coin", 2, &["two models"]),
        ("combine coin coin --dfa has-b", 2, &["one model"]),
        (
            "combine --mixture coin coin --weights 1",
            2,
            &["2 models", "gives 1"],
        ),
        ("combine --mixture coin coin --weights 0,0", 2, &["weight"]),
        (
            "combine --product coin other",
            1,
            &["coin, other", "alphabets differ"],
        ),
        ("combine --mixture coin endless", 1, &["endless"]),
        (
            "combine --mixture coin coin --minimize",
            1,
            &["deterministic"],
        ),
        (
            "combine coin --dfa forked",
            1,
            &["forked", "line 4", "one target"],
        ),
        ("combine lossy --near ab -k 0", 1, &["probability 0"]),
        ("combine --product coin coin --memory 100", 1, &["--memory"]),
        ("convert has-b", 1, &["DFA"]),
    ];
    for (command, status, parts) in cases {
        folder
            .kmps(&format!("{command} -o out"), "")
            .fails(status, parts);
        assert_eq!(folder.read("out"), "kept");
    }
}
