//! Files of sequences that could be taken for something else: each is recognised, or stops the run.

mod support;

use support::{Folder, Run, assert_log};

/// Only `GATC` is possible.
const SITE: &str = "alphabet A C G T\ninitial 0 1\n\
    arc 0 G 1 1\narc 1 A 2 1\narc 2 T 3 1\narc 3 C 4 1\nfinal 4 1\n";

const GENBANK: &str = "\
LOCUS       first                     14 bp    DNA     linear   SYN 01-JAN-2020
DEFINITION  GATC in a title, and
            ORIGIN in its second line.
FEATURES             Location/Qualifiers
     CDS             1..12
                     /translation=\"GATC\"
ORIGIN
        1 ttttttttga tctt
//
";

const EMBL: &str = "\
ID   second; SV 1; linear; other DNA; STD; SYN; 12 BP.
XX
DE   GATC in a title
SQ   Sequence 12 BP; 9 A; 1 C; 1 G; 1 T; 0 other;
     aaaaaaagat ca                                                        12
//
";

fn scan(input: impl AsRef<[u8]>, flags: &str) -> Run {
    let folder = Folder::new().with("m", SITE).with("in", input);
    folder.kmps(&format!("scan m in -p 0.5 {flags}"), "")
}

fn sites(run: Run) -> Vec<String> {
    run.rows().iter().map(|row| row[..3].join(" ")).collect()
}

#[test]
fn comments_are_passed_over_wherever_they_stand() {
    let cases = [
        "# by a script\n>a\nTGA\nTC\n>b\nGATC\n",
        "; one\n\n#two\n>a\nTGA\n# GATC\nTC\n# from the next file\n>b\nGATC\n",
        "# reads\n@a\nTGATC\n+\n#####\n# more\n@b\nGATC.\n+\n@@@@@\n",
    ];
    for text in cases {
        let run = scan(text, "");
        assert_eq!(run.err, "");
        assert_eq!(sites(run), ["a 1 5", "b 0 4"], "{text}");
    }
}

#[test]
fn genbank_and_embl_give_their_names_and_positions() {
    let run = scan(GENBANK.repeat(2), "");
    assert_eq!(run.err, "");
    assert_eq!(sites(run), ["first 8 12"; 2]);
    assert_eq!(sites(scan(EMBL.replace('\n', "\r\n"), "")), ["second 7 11"]);
    let run = scan(GENBANK.replace("14 bp", "15 bp"), "");
    assert!(
        run.err
            .contains("line 9: the record has 14 residues, but states 15")
    );
}

#[test]
fn a_title_stops_the_run_until_the_format_is_stated() {
    let cases = [
        (">a\nTGATC\n", "fasta", "a 1 5"),
        ("@a\nTGATC\n+\nIIIII\n", "fastq", "a 1 5"),
        (GENBANK, "genbank", "first 8 12"),
        (EMBL, "embl", "second 7 11"),
    ];
    for (text, format, site) in cases {
        let (text, flag) = (
            format!("Batch 2\n\n{text}"),
            format!("--input-format {format}"),
        );
        scan(&text, "").fails(1, &["in: line 3: ", &flag, "--input-format text"]);
        let run = scan(&text, &flag);
        assert!(
            run.err.contains("line 1: the text from here"),
            "{}",
            run.err
        );
        assert_eq!(sites(run), [site]);
        scan(&text, "--input-format text").ok();
    }
}

#[test]
fn what_would_shift_or_invent_a_position_stops_the_run() {
    let cases = [
        (">a\nTT\n  1 ttgatc\n".to_owned(), "line 3: a digit"),
        (">a\nTT\u{a0}GATC\n".to_owned(), "line 2: a colour code, or"),
        (
            "@a\nT\x1b[mT\n+\nIIIII\n".to_owned(),
            "line 2: a colour code",
        ),
        (">a\nTTGATC 6\n".to_owned(), "line 2: a digit"),
        ("@a\nT0123\n+\nIIIII\n".to_owned(), "line 2: a digit"),
        (
            "  1 ttttt gatc\n".to_owned(),
            "line 1: a sequence has position",
        ),
        (
            "ttttt gatc 9\n".to_owned(),
            "line 1: a sequence has position",
        ),
        (
            "ORIGIN\n 1 ttgatc\n".to_owned(),
            "line 2: a sequence has position",
        ),
        (
            ">a\nTT # GATC\n".to_owned(),
            "line 2: `#` inside a sequence",
        ),
        (
            ">a\nTT\n@b\nGATC\n+\nIIII\n".to_owned(),
            "line 3: a FASTQ record in a FASTA",
        ),
        (
            "@b\nTT\n+\nII\n>a\nGATC\n".to_owned(),
            "line 5: a FASTA record in a FASTQ",
        ),
        (
            format!(">a\nTTTTTTTTTTTT\n{GENBANK}"),
            "line 3: a GenBank or EMBL record in",
        ),
        (
            format!("{EMBL}>a\nGATC\n"),
            "line 7: a GenBank record must start",
        ),
        (
            format!("{}>a\nGATC\n", "TTTT\n".repeat(40_000)),
            "line 40001: FASTA starts here",
        ),
        (GENBANK.replace("//\n", ""), "line 8: the file is truncated"),
        (
            GENBANK.replace("//\n", EMBL),
            "line 9: the record above does not end",
        ),
        (
            GENBANK.replace("\nORIGIN", "\nCONTIG"),
            "line 1: the record has no sequence",
        ),
        (
            "@HD\tVN:1.6\n".to_owned(),
            "is SAM, which is not read; `samtools",
        ),
        ("BAM\x01\x0b\0\0\0@HD\tVN:1.6\n".to_owned(), "is BAM"),
        ("CLUSTAL W\n\na GATC\n".to_owned(), "is a Clustal alignment"),
        (
            "# STOCKHOLM 1.0\na GATC\n//\n".to_owned(),
            "is a Stockholm alignment",
        ),
        (">DL;a\nThe GATC site\nTT*\n".to_owned(), "is PIR"),
    ];
    for (text, message) in cases {
        scan(text, "").fails(1, &["in: ", message]);
    }
}

#[test]
fn learning_tells_prose_and_digits_from_sequence_files() {
    let learn = |text: &str| Folder::new().kmps("learn --kind ppta", text);
    for text in [
        "You wrote:\n> hello\nThanks\n@you see\n2 cats\n",
        ">a\n0110\n",
    ] {
        learn(text).ok();
    }
    learn("Title\n>a\nGATC\n").fails(1, &["line 2: FASTA starts here"]);
    learn(">a\n 1 gatcgatcga tc\n").fails(1, &["line 2: a sequence has position numbers"]);
    assert_eq!(learn("# x\n>a\nGATC\n").ok(), learn("GATC\n").ok());
}

#[test]
fn sentence_marks_are_layout_unless_they_are_symbols() {
    let model = "tokens a <unk>\ninitial s 1\narc s a s 0.5\narc s <unk> s 0.25\nfinal s 0.25\n";
    let folder = Folder::new().with("m", model);
    let rows = folder
        .kmps(
            "score m",
            "a a\n<s> a a </s>\n<S> a a\na a </s>\n<s> </s>\n",
        )
        .rows();
    for (row, probability) in rows.iter().zip([0.0625, 0.0625, 0.0625, 0.0625, 0.25]) {
        assert_log(&row[1], probability);
    }
    for text in ["a\na </s> <s> a\n", "a\na <s> a\n"] {
        folder
            .kmps("score m", text)
            .fails(1, &["line 2: `<s>` or `</s>` inside a sentence"]);
    }
    let folder = folder.with("marks", model.replace("<unk>", "<s>"));
    assert_log(
        &folder.kmps("score marks", "a <s>").rows()[0][1],
        0.5 * 0.0625,
    );
    let rows = folder.kmps("classify -m m -m marks", "<s> a b </s>").rows();
    assert_eq!(rows[0][1], "m");
}

#[test]
fn characters_written_as_tokens_draw_a_warning() {
    let run = Folder::new().with("m", SITE).kmps("score m", "G A T C\n");
    assert!(
        run.err.contains("its symbols are characters"),
        "{}",
        run.err
    );
}

#[test]
fn only_learning_leaves_out_the_negative_strings_of_abbadingo() {
    let labelled = "4 2\n1 2 0 1\n0 2 1 1\n-1 1 0\n1 0\n";
    let learn =
        |flags: &str, text: &str| Folder::new().kmps(&format!("learn --kind ppta {flags}"), text);
    assert!(learn("", labelled).err.contains("--input-format abbadingo"));

    let run = learn("--input-format abbadingo", labelled);
    assert!(
        run.err.contains("2 of 4 strings are labelled negative"),
        "{}",
        run.err
    );
    let positive = run.ok();
    assert_eq!(positive, learn("--tokens", "0 1\n\n").ok());
    let with_attributes = "2 2:1\n1 2 0:0.5 1:7/x\n1 0\n";
    assert_eq!(
        learn("--input-format abbadingo", with_attributes).ok(),
        positive
    );
    assert_eq!(
        learn("--input-format abbadingo --keep-negatives", labelled).ok(),
        learn("--tokens", "0 1\n1 1\n0\n\n").ok()
    );
    let folder = Folder::new().with("m", positive);
    assert_eq!(
        folder
            .kmps("score m --input-format abbadingo", labelled)
            .rows()
            .len(),
        4
    );
}
