//! JASPAR and MEME files as people save them, read by the tool.

mod support;

use support::{Folder, Run, assert_log, test_data};

/// Columns that sum to 10, 10 and 7.5.
const JASPAR: &str = ">M1.1 Gata
A [ 0 8 1.5 ]
C [ 1 0 0 ]
G [ 9 1 0 ]
T [ 0 1 6 ]
";
const GAT: f64 = 9.25 / 11.0 * 8.25 / 11.0 * 6.25 / 8.5;

const MEME: &str = "MEME version 5

ALPHABET= ACGT
strands: + -
Background letter frequencies
A 0.3 C 0.2
G 0.2 T 0.3

MOTIF first alpha
letter-probability matrix: alength= 4 w= 2 nsites= 10 E= 1.2e-005
 0.0 0.1 0.9 0.0
 0.8 0.0 0.1 0.1
URL none
";
const GA: f64 = 9.25 / 11.0 * 8.25 / 11.0;

fn score(file: impl AsRef<[u8]>, flags: &str, string: &str) -> Run {
    let folder = Folder::new().with("m", file);
    folder.kmps(&format!("score m {flags}"), format!("{string}\n"))
}

#[track_caller]
fn assert_scores(file: impl AsRef<[u8]>, flags: &str, string: &str, probability: f64) {
    let run = score(file, flags, string);
    assert_eq!(run.err, "");
    assert_log(&run.rows()[0][1], probability);
}

#[test]
fn every_layout_of_counts_gives_the_same_model() {
    let layouts = [
        JASPAR,
        "A [0 8 1.5]\nC [1 0 0]\nG [9 1 0]\nT [0 1 6]",
        "# a remark\n> M1\n\nt: 0 1 6\ng: 9 1 0\n\nc: 1 0 0 \na: 0 8 15e-1\n",
        "A |\t0\t8\t1.5\nC |\t1\t0\t0\nG |\t9\t1\t0\nU |\t0\t1\t6\n",
        "0 8 1.5\n1 0 0\n9 1 0\n0 1 6\n",
        "[0 8 1.5]\n[1 0 0]\n[9 1 0]\n[0 1 6]\n",
        ">M1\n0 8 1.5\n1 0 0\n9 1 0\n0 1 6\n",
        "0 1 9 0\n8 0 1 1\n1.5 0 0 6\n",
        ">M1\nA C T G\n0 1 0 9\n8 0 1 1\n1.5 0 6 0\n",
        "PO A C G T\n01 0 1 9 0\n02 8 0 1 1\n03 1.5 0 0 6\n",
    ];
    for layout in layouts {
        assert_scores(layout, "", "GAT", GAT);
    }
    assert_scores(JASPAR.replace('\n', "\r\n"), "", "gau", GAT);
    assert_scores(JASPAR.replace('\n', "\r"), "--format jaspar", "GAT", GAT);
    let utf16 = format!("\u{feff}{JASPAR}");
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_scores(utf16, "", "GAT", GAT);
}

#[test]
fn pseudocounts_apply_to_counts_and_probabilities_stand_for_twenty_sites() {
    assert_scores(JASPAR, "--pseudocount 0", "GAT", 0.9 * 0.8 * 0.8);
    assert_scores(JASPAR, "--pseudocount 0", "AAT", 0.0);
    assert_scores(JASPAR, "--pseudocount 1", "AAT", 9.0 / 196.0 * 7.0 / 11.5);
    assert_scores("0 0.1 0.9 0\n", "", "G", 18.25 / 21.0);
    assert_scores("0 0.1 0.9 0\n", "--pseudocount 0", "G", 0.9);
    assert_scores("0 0 1 0\n", "--matrix counts", "G", 1.25 / 2.0);
    score(JASPAR, "--pseudocount -1", "GAT").fails(2, &["--pseudocount"]);
}

#[test]
fn a_square_follows_its_neighbours_or_its_sums_or_is_refused() {
    let letters_down = "4 3 2 1\n0 1 0 0\n0 0 2 0\n0 0 0 3\n";
    let letters_across = "4 0 0 0\n3 1 0 0\n2 0 2 0\n1 0 0 3\n";
    let acgt = 0.25 * 0.5 * 0.75;
    assert_scores(letters_down, "--pseudocount 0", "ACGT", acgt);
    assert_scores(letters_across, "--pseudocount 0", "ACGT", acgt);

    let unclear = ">a\n1 1 0 0\n0 1 0 0\n0 0 1 0\n0 0 0 1\n";
    let both = ["--matrix letter-rows", "--matrix position-rows"];
    score(unclear, "", "AAGT").fails(1, &both);
    assert_scores(
        unclear,
        &format!("--pseudocount 0 {}", both[0]),
        "AAGT",
        0.5,
    );
    assert_scores(
        unclear,
        &format!("--pseudocount 0 {}", both[1]),
        "CCGT",
        0.5,
    );
    let with_neighbour = format!("{unclear}>b\n1 2 3 4\n");
    assert_scores(with_neighbour, "--pseudocount 0 --motif a", "CCGT", 0.5);
}

#[test]
fn a_motif_is_chosen_by_id_name_or_place() {
    let motif = |title: &str, a: u32| format!(">{title}\n{a} 1 1 1\n");
    let file = [("x.1 Fox", 1), ("x.2 Fox", 2), ("y Sox", 3), ("y", 4)];
    let file = file.map(|(title, a)| motif(title, a)).concat();
    for (choice, a) in [
        ("x.2", 2.0),
        ("Sox", 3.0),
        ("SOX", 3.0),
        ("#4", 4.0),
        ("1", 1.0),
    ] {
        assert_scores(
            &file,
            &format!("--motif {choice}"),
            "A",
            (a + 0.25) / (a + 4.0),
        );
    }
    score(&file, "", "A").fails(2, &["4 motifs", "--motif"]);
    score(&file, "--motif Fox", "A").fails(2, &["x.1, x.2"]);
    score(&file, "--motif y", "A").fails(2, &["#3, #4"]);
    score(&file, "--motif Pax", "A").fails(2, &["`Pax`", "x.1"]);
}

#[test]
fn bad_matrices_name_the_line_and_the_cause() {
    let wide = format!(">m\n{}\n", "1 ".repeat(4097));
    let tall = format!(">m\n{}", "1 1 1 1\n".repeat(4097));
    let cases: [(&str, &[&str]); 11] = [
        (&JASPAR.replace("1.5", "1,5"), &["line 2", "comma"]),
        (&JASPAR.replace("9 1", "9 -1"), &["line 4", "log-odds"]),
        (&JASPAR.replace("9 1", "9 nan"), &["line 4", "`nan`"]),
        (&JASPAR.replace("9 1 0", "9 1"), &["line 4", "2 numbers"]),
        (
            &JASPAR.replace("C [", "A ["),
            &["line 1", "each of A, C, G and T"],
        ),
        (&JASPAR[..JASPAR.len() - 3], &["line 5", "cut short"]),
        (&format!("{JASPAR}>next\n"), &["line 6", "no counts"]),
        (">m\n1 2 3\n1 2 3\n", &["line 1", "2 by 3"]),
        (&"1 2 3 4 5 6\n".repeat(8), &["line 5", "`>ID`"]),
        (&wide, &["line 2", "4,096"]),
        (&tall, &["line 4098", "4,096"]),
    ];
    for (file, parts) in cases {
        score(file, "", "A").fails(1, &[&["m: "], parts].concat());
    }
    let zeros = ">m\n1 0 0 0\n0 0 0 0\n";
    score(zeros, "--pseudocount 0", "AA").fails(1, &["column 2", "pseudocount"]);
    score(">read\nACGT\n", "", "A").fails(1, &["m: "]);
}

#[test]
fn meme_files_are_read_in_each_of_their_forms() {
    let rule = "-".repeat(20);
    let report = format!(
        "*****\nMEME - a report\n*****\nMEME version 5.5\nALPHABET= ACGT\nmotif_7 1.0 200\n*****\n\
         MOTIF first MEME-1\twidth = 2 sites = 10\n*****\n{rule}\n\tMotif first MEME-1 Description\n\
         {rule}\nBL   MOTIF first width=2\nlog-odds matrix: alength= 4 w= 2\n-9 -1 2 -9\n2 -9 -1 -1\n\
         {rule}\n\tMotif first MEME-1 probabilities\n{rule}\n{}",
        &MEME[MEME.find("letter-probability").unwrap()..]
    );
    let definition = "ALPHABET \"DNA\" DNA-LIKE\nA \"Adenine\" CC0000 ~ T \"Thymine\" 008000\n\
                      C ~ G\nU = T\nN \"Any base\" = ACGT\nEND ALPHABET";
    let forms = [
        MEME,
        &MEME.to_lowercase(),
        &MEME.replace("= ", "="),
        &MEME.replace("ALPHABET= ACGT", ""),
        &MEME.replace("ACGT", "ACGU"),
        &MEME.replace("ALPHABET= ACGT", definition),
        &MEME.replace("0.0 0.1 0.9", "0.0 0.1002 0.9018"),
        &report,
    ];
    for form in forms {
        assert_scores(form, "--motif first", "GA", GA);
    }
    let bare = MEME.replace(" alength= 4 w= 2 nsites= 10", "");
    assert_scores(bare, "--motif alpha", "GA", 18.25 * 16.25 / 441.0);
    let row = format!("0.24 {}", "0.04 ".repeat(19));
    let protein = format!("MEME version 4\nMOTIF p\nletter-probability matrix:\n{row}\n");
    assert_scores(protein, "--pseudocount 0", "Y", 0.04);
}

#[test]
fn meme_files_may_have_only_log_odds_rough_rows_or_a_zero_in_the_background() {
    let odds = |rows: &str| {
        format!(
            "{}log-odds matrix: alength= 4 w= 2\n{rows}",
            &MEME[..MEME.find("letter-prob").unwrap()]
        )
    };
    // Against the file's background these are 0.15 0.05 0.8 0, then 0.6 0.1 0 0.3.
    assert_scores(
        odds("-100 -200 200 -9999\n100 -100 -9999 0\n"),
        "",
        "GA",
        0.8 * 0.6,
    );
    assert_scores(odds("-1 -2 2 -99.5\n1 -1 -99.5 0\n"), "", "GA", 0.8 * 0.6);
    assert_scores(
        odds("-100 -200 200 -9999\n100 -100 -9999 0\n"),
        "--pseudocount 1",
        "GA",
        17.0 * 13.0 / 576.0,
    );
    assert!(
        score(odds("300 0 0 0\n0 0 0 0\n"), "", "GA")
            .err
            .contains("line 11: against the file's background")
    );

    let rough = score(MEME.replace("0.0 0.1 0.9", "0.0 0.095 0.855"), "", "GA");
    assert!(
        rough
            .err
            .contains("warning: m: line 11: the row sums to 0.95")
    );
    assert_log(&rough.rows()[0][1], GA);

    let zero = MEME.replace("A 0.3 C 0.2", "A 0.5 C 0.000");
    assert_scores(&zero, "", "GA", GA);
    let scan = Folder::new()
        .with("m", zero)
        .kmps("scan m --pvalue 0.11 --background motif-file", "TGAT\n");
    assert!(
        scan.err
            .contains("a frequency of 0 in the background is taken as 0.0005")
    );
    assert_eq!(scan.rows()[0][3], "GA");
}

#[test]
fn bad_meme_files_name_the_line_and_the_cause() {
    let widthless = MEME
        .replace("w= 2", "")
        .replace("URL none", "\n 0.1 0.1 0.1 0.7");
    let cases: [(&str, &[&str]); 14] = [
        (
            &MEME.replace("nsites= 10", "nsites= "),
            &["line 10", "`nsites=` needs a number"],
        ),
        (&MEME.replace("0.8", "O.8"), &["line 12", "`O.8`"]),
        (&widthless, &["line 14", "gap", "`w=`"]),
        (&format!("{MEME}{JASPAR}"), &["line 14", "another format"]),
        (
            "<?xml version='1.0'?>\n<!-- made by -->\n<STREME version='5'>\n",
            &["XML", ".txt"],
        ),
        (
            "<!DOCTYPE HTML>\n<html>\n<title>MEME Results</title>\n",
            &["HTML", ".txt"],
        ),
        (&MEME.replace("w= 2", "w= 1e18"), &["line 10", "2 rows"]),
        (&MEME.replace("0.8 0.0", "0.8"), &["line 12", "3 numbers"]),
        (&MEME.replace("0.8", "0,8"), &["line 12", "comma"]),
        (&MEME.replace("0.8", "8"), &["line 12", "sums to 8.2"]),
        (&MEME.replace("G 0.2", ""), &["line 5", "lacks G"]),
        (
            &MEME.replace("MOTIF first alpha", ""),
            &["line 10", "MOTIF"],
        ),
        (
            &format!("{MEME}MOTIF second\n"),
            &["line 14", "no letter-probability"],
        ),
        ("MEME version 4\n", &["no MOTIF"]),
    ];
    for (file, parts) in cases {
        score(file, "", "A").fails(1, parts);
    }
}

/// Whatever is cut off or changed, a reader returns.
#[test]
fn no_damage_makes_a_reader_panic() {
    use kmps_host::motifs::{meme, table};
    let mut refused = 0;
    for text in [
        JASPAR,
        MEME,
        "PO A C G T\n1 0 1 9 0\n>b\n1 2\n1 2\n1 2\n1 2\n",
        "ID x\nP0 A C G T\n01 1 2 3 4 N\nXX\n//\n",
        "m,p,A,C,G,T,sum\nab,1,1,2,3,4,10\nab,2,1,2,3,4,10\n\n,0,1\nA,1,2\nC,1,2\nG,1,2\nT,1,2\n",
        "x\n0 1 2 3\n0 9 0 0 1\n1 0 9 0 1\n\n[,1]\n[1,] 1\n[2,] 1\n[3,] 1\n[4,] 1\n",
        "MEME version 4\nALPHABET\nA ~ 1\nu = A\nMOTIF m\nlog-odds matrix:\n9 -9\n",
    ] {
        for place in 0..text.len() {
            for insert in ["", "\n", " ", "é", ">", "A", "0", "[", "=", "\nMOTIF\n"] {
                for rest in ["", &text[place + 1..]] {
                    let damaged = [&text[..place], insert, rest].concat();
                    let _ = (table::resembles(&damaged), meme::resembles(&damaged));
                    for library in [table::read(&damaged, &[]), meme::read(&damaged)] {
                        refused += usize::from(library.is_err());
                        for library in library.iter() {
                            let letters = library.alphabet.letters.len();
                            let whole = |counts: &[f64]| {
                                !counts.is_empty() && counts.len().is_multiple_of(letters)
                            };
                            assert!(
                                library.matrices.iter().all(|m| whole(&m.counts)),
                                "{damaged}"
                            );
                        }
                    }
                }
            }
        }
    }
    assert!(refused > 1000);
}

#[test]
fn files_written_by_jaspar_and_meme_are_read() {
    let Some(folder) = test_data("motifs") else {
        return;
    };
    let read = |name: &str| std::fs::read(folder.join(name)).unwrap();
    let arnt = 16.25 * 19.25 * 20.25_f64.powi(4) / 21_f64.powi(6);
    assert_scores(read("MA0004.pfm"), "", "CACGTG", arnt);
    assert_scores(read("JASPAR2024.pwm"), "--motif MA0004.1", "CACGTG", arnt);
    let best = [
        ("MA0001.3.pfm", "", 10),
        ("DNA.meme", "--motif crp", 19),
        ("DNA.meme", "--motif lexA", 18),
        ("MEME.meme", "--motif MEME-1", 18),
        ("MEME.meme", "--motif MEME-2", 45),
        ("MEME.meme", "--motif 3", 40),
    ];
    for (name, flags, columns) in best {
        let run = score(read(name), flags, &"A".repeat(columns));
        assert!(run.rows()[0][1].parse::<f64>().unwrap().is_finite());
    }
}
