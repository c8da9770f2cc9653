//! `kmps correct`.

mod support;

use support::{Folder, assert_log};

const ALTERNATING: &str = "alphabet a b\nendless\ninitial s 1\narc s a t 1\narc t b s 1\n";

fn folder() -> Folder {
    Folder::new().with("m.pfa", ALTERNATING)
}

#[test]
fn each_kind_of_noise_is_undone() {
    let folder = folder().with("noise.txt", "  a b\nb 1 3\n");
    let cases = [
        ("--error-rate 0.1", "abbb", "abab", 0.0729),
        ("", "a?", "ab", 0.95),
        ("--confusion noise.txt", "aa", "ab", 0.25),
        ("--confusion noise.txt", "b", "", 0.0),
        ("--error-rate 0 --deletion-rate 0.5", "aa", "aba", 0.125),
        ("--error-rate 0 --insertion-rate 0.5", "aa", "a", 0.0625),
        (
            "--error-rate 0 --indel-rate 0.1",
            "aa",
            "aba",
            0.81 * 0.09 * 0.81 * 0.9,
        ),
    ];
    for (flags, observed, original, probability) in cases {
        let rows = folder
            .kmps(
                &format!("correct m.pfa {flags}"),
                format!(">r\n{observed}\n"),
            )
            .rows();
        assert_eq!(rows[0][..2], ["r", original], "{flags}");
        assert_log(&rows[0][2], probability);
    }
}

#[test]
fn a_beam_makes_the_result_inexact() {
    let run = folder().kmps("correct m.pfa --beam 12", "abbb\n");
    assert!(
        run.status == 3 && run.out.starts_with("1\tabab\t"),
        "{run:?}"
    );
}

#[test]
fn long_records_keep_their_place_in_little_memory() {
    let tokens = ALTERNATING.replace("alphabet", "tokens");
    let folder = folder().with("tokens.pfa", tokens);
    let (noisy, clean) = ("abbb".repeat(600_000), "abab".repeat(600_000));
    let input = format!("bb\n{noisy}\naa\n");
    let rows = folder
        .kmps(
            "correct m.pfa --error-rate 0.1 --memory 16K --threads 2",
            input,
        )
        .rows();
    assert!(rows.iter().map(|row| &row[1]).eq(["ab", &clean, "ab"]));
    assert!((rows[1][2].parse::<f64>().unwrap() / 0.0729f64.ln() / 6e5 - 1.0).abs() < 1e-9);

    let void = folder
        .kmps("correct m.pfa --error-rate 0", clean + "b\n")
        .rows();
    assert_eq!(void, [["1", "", "-inf"]]);

    let words = "a b ".repeat(600_000);
    let json = folder
        .kmps("correct tokens.pfa --error-rate 0 --json", &words)
        .ok();
    let expected = format!(
        "{{\"record\":\"1\",\"string\":\"{}\",\"logp\":0}}\n",
        words.trim_end()
    );
    assert!(json == expected);
}

#[test]
fn bad_noise_is_refused() {
    let folder = folder().with("noise.txt", "a b\na 1 0\nc 0 1\n");
    let fails = |flags: &str, status, parts: &[&str]| {
        folder
            .kmps(&format!("correct m.pfa {flags}"), "ab\n")
            .fails(status, parts);
    };
    fails("--error-rate 1.5", 2, &["error rate", "1.5"]);
    fails("--error-rate -1", 2, &["error rate"]);
    fails("--indel-rate nan", 2, &["from 0 to 0.5"]);
    fails(
        "--confusion noise.txt",
        1,
        &["noise.txt: line 3", "not in the alphabet"],
    );
    fails(
        "--confusion noise.txt --error-rate 0.1",
        2,
        &["cannot be used with"],
    );
    fails("--memory 100", 1, &["raise --memory"]);
}
