//! What all model formats share: detection, files as people save them, messages and output.

mod peers;
mod support;

use std::fs;
use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use peers::{assert_close, logs, shell};
use support::{Folder, ROOT, TOOL};

fn seed(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/fuzz/seeds/{name}")).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A file of each format, a string, and its probability worked out by hand.
fn samples() -> [(&'static str, String, &'static str, f64); 5] {
    [
        ("pfa", seed("pfa/endless"), "0 open", 0.5 * 0.25),
        (
            "pautomac",
            seed("pautomac/two-states"),
            "0",
            0.25 * 0.5 * 0.5,
        ),
        (
            "openfst",
            "3 1 a 0.5\n1 0.25\n".to_owned(),
            "a",
            (-0.75f64).exp(),
        ),
        ("hmm", seed("hmm/named"), "b", 0.5 * 0.75),
        (
            "arpa",
            seed("arpa/trigram"),
            "a b",
            10f64.powf(-0.5 - 0.1 - 0.6 - 0.7),
        ),
    ]
}

#[test]
fn every_format_is_detected_however_it_is_saved() {
    for (format, text, string, probability) in samples() {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let keywords = [
            "arc ", "tokens", "endless", "\\data", "ngram ", "-grams", "\\end", "transmat",
        ];
        let shouted = keywords.iter().fold(text.clone(), |text, word| {
            text.replace(word, &word.to_uppercase())
        });
        let forms: [Vec<u8>; 8] = [
            text.trim_end().into(),
            text.replace('\n', "\r").into(),
            format!("\n \n{}", text.replace(' ', "\t ").replace('\n', " \t\n\n")).into(),
            shouted.replace("I:", "i:").into(),
            windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            gzip(windows.as_bytes()),
            windows.into(),
        ];
        let mut folder = Folder::new();
        for (form, bytes) in forms.iter().enumerate() {
            println!("{format}, form {form}");
            folder = folder.with("m", bytes);
            assert_close(
                &logs(folder.kmps("score m", string)),
                &[probability.ln()],
                1e-9,
            );
        }
        let stated = folder.kmps(&format!("score --format {format} m"), string);
        assert_close(&logs(stated), &[probability.ln()], 1e-9);
    }
}

#[test]
fn every_format_becomes_pfa_text_and_an_image_that_score_the_same() {
    for (_, text, string, _) in samples() {
        let folder = Folder::new().with("m", text);
        folder.kmps("convert m -o text", "").ok();
        folder.kmps("compile m -o image", "").ok();
        let zipped = gzip(&fs::read(folder.path("image")).unwrap());
        let folder = folder.with("zipped", zipped);
        let expected = folder.kmps("score m", string).ok();
        for copy in ["score text", "score image", "score zipped"] {
            assert_eq!(folder.kmps(copy, string).ok(), expected);
        }
        assert_eq!(folder.kmps("convert text", "").ok(), folder.read("text"));
    }
}

#[test]
fn a_bad_model_gives_one_line_with_file_place_and_cause() {
    let pfa = "alphabet a\ninitial s 1\narc s a s 0.5\nfinal s 0.5\n";
    let tables = seed("pautomac/two-states");
    let cut = |marker| tables.split(marker).next().unwrap().into();
    let zipped = gzip(pfa.as_bytes());
    let cases: [(Vec<u8>, &[&str]); 14] = [
        (
            pfa.replace("s 0.5\nf", "s 0.502\nf").into(),
            &["line 4: state `s`", "(1.002); --normalize"],
        ),
        (
            pfa.replace("s 0.5\nf", "s 0,5\nf").into(),
            &["line 3: `0,5`", "comma"],
        ),
        (
            pfa.replace("alphabet", "alfabet").into(),
            &["line 1: `alfabet`"],
        ),
        (b"alphabet caf \xe9\ninitial s 1\n".into(), &["line 1"]),
        (
            zipped[..zipped.len() - 3].into(),
            &["the gzip file is truncated"],
        ),
        (b" \n# nothing\n".into(), &["the file is empty"]),
        (
            b"\nDear reader,\n".into(),
            &["line 2: not the start of a model"],
        ),
        (
            b"S -> a S 0.5\nS -> a 0.5\n".into(),
            &["is a grammar", "needs an automaton"],
        ),
        (
            format!("{pfa}OUTPUT alphabet b\n").into(),
            &["is a transducer"],
        ),
        (format!("dfa\n{pfa}").into(), &["is a DFA"]),
        (cut("T:"), &["line 8: the file is truncated: no `T:` table"]),
        (
            cut("\t(3,1,0)"),
            &["line 12: the file is truncated: `T:` has nothing for (3,1)"],
        ),
        (
            tables.replace("(3,0) ", "(3) ").into(),
            &["line 7: expected `(state,symbol) probability`"],
        ),
        (
            tables.replace("0.75", "0.9").into(),
            &["state `3`", "(1.15); --normalize"],
        ),
    ];
    for (bytes, parts) in cases {
        let run = Folder::new()
            .with("m.txt", bytes)
            .kmps("nearest -k 1 m.txt", "");
        run.fails(1, &[&["m.txt: "], parts].concat());
    }
    Folder::new()
        .kmps("score absent", "")
        .fails(1, &["absent: "]);
}

const DNA: &str = "alphabet A C G T\nendless\ninitial s 1\n\
    arc s A s 0.25\narc s C s 0.25\narc s G s 0.25\narc s T s 0.25\n";

#[test]
fn lost_mass_draws_a_warning_unless_rows_are_normalised() {
    let folder = Folder::new().with("m", DNA.replace("T s 0.25", "T s 0.15"));
    let warning = folder.kmps("score m", "A").err;
    assert!(
        warning.contains("m: the model loses mass: the weights of state `s` sum to 0.9;"),
        "{warning}"
    );
    let run = folder.kmps("score --normalize m", "A");
    assert_eq!(run.err, "");
    assert_close(&logs(run), &[(0.25f64 / 0.9).ln()], 1e-9);
}

#[test]
fn input_mostly_outside_the_alphabet_draws_one_warning() {
    let gap = "N".repeat(40_000);
    let cases = [
        ("acgu\nACGTN\n".to_owned(), 0),
        (format!(">chromosome\n{gap}{}\n", "ACGT".repeat(30_000)), 0),
        ("MKVLWHEPQ\nMKV\n".to_owned(), 1),
        ("MKVLWHEPQ".repeat(10_000), 1),
        (format!("{}{gap}", "ACGT".repeat(5_000)), 1),
    ];
    for (text, warnings) in cases {
        let run = Folder::new()
            .with("m", DNA)
            .with("in", text)
            .kmps("score m in in", "");
        assert_eq!(run.status, 0);
        assert_eq!(
            run.err
                .matches("outside the model's alphabet (A C G T)")
                .count(),
            warnings
        );
    }
}

#[test]
fn inputs_are_read_in_turn_and_a_missing_one_stops_the_run_at_once() {
    let folder = Folder::new()
        .with("m", DNA)
        .with("text", "A\nC")
        .with("zipped", gzip(b">r\nA"));
    let rows = folder.kmps("score m text - zipped", "G\n").rows();
    assert_eq!(
        rows.iter().map(|row| &row[0]).collect::<Vec<_>>(),
        ["1", "2", "3", "r"]
    );
    let run = folder.kmps("score m text absent", "");
    assert_eq!(run.out, "");
    run.fails(1, &["absent: "]);
}

#[test]
fn a_pautomac_string_file_read_as_text_draws_a_warning() {
    let folder = Folder::new()
        .with("m", seed("pautomac/two-states"))
        .with("in", "2 2\n1 0\n2 1 1\n");
    assert!(
        folder
            .kmps("score m in", "")
            .err
            .contains("--input-format abbadingo")
    );
    assert_eq!(
        folder.kmps("score m in --input-format abbadingo", "").err,
        ""
    );
}

#[test]
fn text_that_could_be_fasta_draws_a_warning() {
    let folder = Folder::new().with("m", DNA.replace('T', ">"));
    assert!(
        folder
            .kmps("score m", ">A\nC\n")
            .err
            .contains("--input-format text")
    );
    assert_eq!(
        folder
            .kmps("score m --input-format text", ">A\nC\n")
            .rows()
            .len(),
        2
    );
}

#[test]
fn a_full_disk_is_an_error() {
    if fs::metadata("/dev/full").is_err() {
        return support::skipped("there is no /dev/full");
    }
    let folder = Folder::new().with("m", DNA);
    for command in [
        "score m",
        "convert m",
        "convert m --to openfst",
        "convert m --to dot",
    ] {
        let run = shell(
            &folder.path(""),
            &format!("'{TOOL}' {command} > /dev/full"),
            "A\n",
        );
        run.fails(1, &["No space left"]);
    }
}

#[test]
fn names_stay_text_in_a_drawing() {
    let names = ["a\"];b", "back\\N\\", "*/&amp;", "tab<0x09><0xFF>"];
    let mut text = format!(
        "alphabet \" \\ <space>\ninitial {} 1\nfinal {} 1\n",
        names[0], names[3]
    );
    for (pair, symbol) in names.windows(2).zip(["\"", "\\", "<space>"]) {
        text += &format!("arc {} {symbol} {} 1\n", pair[0], pair[1]);
    }
    let folder = Folder::new().with("m", text);
    let drawing = folder.kmps("convert m --to dot", "").ok();
    assert!(drawing.contains(r#" [label="a\"];b"];"#), "{drawing}");
    if peers::installed("dot") {
        let picture = shell(&folder.path(""), "dot -Tsvg", drawing).ok();
        let shown = [
            "a&quot;];b",
            r"back\N\",
            "*/&amp;amp;",
            r"tab\t\xff",
            r"\ / 1",
            "&lt;space&gt; / 1",
        ];
        for text in shown {
            assert!(
                picture.contains(&format!(">{text}</text>")),
                "no {text} in {picture}"
            );
        }
    }
}
