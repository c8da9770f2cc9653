//! Tables that can be read in two ways.

use kmps_host::motifs::{Hint, Library, Matrix, table};

use crate::support::{assert_log, test_data};
use crate::{by_position, numbers, read, run};

#[test]
fn probabilities_are_told_from_counts_or_the_flag_is_named() {
    let score = |file: &str, flags: &str| run(file, &format!("score m {flags}"), "AC\n");
    let logp = |file: &str, flags: &str| score(file, flags).rows().remove(0).remove(1);
    let (certain, one_site) = ((20.25_f64 / 21.0).powi(2), (1.25_f64 / 2.0).powi(2));
    let whole = ">x\n1 0 0 0\n0 1 0 0\n";
    score(whole, "").fails(1, &["--matrix counts", "--matrix probabilities"]);
    assert_log(&logp(whole, "--matrix counts"), one_site);
    assert_log(&logp(whole, "--matrix probabilities"), certain);
    assert_log(&logp(whole, "--pseudocount 0"), 1.0);
    assert_log(&logp(&whole.replace('1', "1.000"), ""), certain);
    assert_log(
        &logp(&format!("{whole}>y\n0.5 0.5 0 0\n"), "--motif x"),
        certain,
    );
    assert_log(
        &logp(&format!("{whole}>y\n5 5 0 0\n"), "--motif x"),
        one_site,
    );
    assert_log(&logp("A [1 0]\nC [0 1]\nG [0 0]\nT [0 0]\n", ""), one_site);

    assert_log(
        &logp(">x\n0.9 0.1 0 0\n0 0.9 0 0.05\n", ""),
        18.25 / 21.0 * 18.25 / 20.0,
    );
    let astray = ">x\n0.9 0.1 0 0\n0 0.4 0 0.1\n";
    score(astray, "").fails(
        1,
        &[
            "position 2 sums to 0.5",
            "--matrix probabilities",
            "--matrix counts",
        ],
    );
    assert_log(
        &logp(astray, "--matrix probabilities"),
        18.25 / 21.0 * 16.25 / 21.0,
    );
    assert_log(&logp(astray, "--matrix counts"), 1.15 / 2.0 * 0.65 / 1.5);
    score(astray, "--matrix counts,probabilities").fails(2, &["contradict"]);
}

#[test]
fn numbers_that_may_be_numbering_follow_the_sums_or_the_flag() {
    let consensus = |file: &str, flags: &str| run(file, &format!("consensus m {flags}"), "");
    let best = |file: &str, flags: &str| consensus(file, flags).rows().remove(0).remove(0);
    assert_eq!(
        best(">m\n7 18 0 1 1\n8 0 19 0 1\n9 0 1 19 0\n10 19 0 0 1\n", ""),
        "ACGA"
    );
    assert_eq!(best("-1 1 2\n9 0 0\n1 9 0\n0 1 9\n0 0 1\n", ""), "ACG");
    for names in [
        "T_count,G_count,C_count,A_count",
        "pT pG pC pA",
        "freq.t;freq.g;freq.c;freq.a",
        "# T G C A",
    ] {
        assert_eq!(best(&format!("{names}\n9 1 0 0\n0 9 1 0\n"), ""), "TG");
    }
    assert_eq!(best(">m\n1 2 3 4\n9 1 0 0\n0 9 1 0\n", ""), "TAC");
    let uneven = ">m\n1 2 3 4\n30 1 0 0\n0 9 1 0\n";
    consensus(uneven, "").fails(1, &["position-rows,unnumbered", "position-rows,numbered"]);
    assert_eq!(best(uneven, "--matrix numbered"), "AC");
    assert_eq!(best(uneven, "--matrix unnumbered"), "TAC");
    let dropped = consensus(">m\n1 2 3 4\n19 1 0 0\n0 19 1 0\n", "");
    assert!(dropped.out.starts_with("AC\t") && dropped.err.contains("--matrix unnumbered"));
}

#[test]
fn a_gap_divides_tables_that_have_no_title_and_is_refused_under_one() {
    let table = by_position(3, " ", |_, cells| cells);
    let scan = run(&format!("{table}\n{table}"), "scan m -p 0.3", "TGC\n");
    assert!(scan.err.contains("divide two motifs"));
    assert_eq!(scan.rows().len(), 2);
    run(
        &format!("T G C A\n{table}>next\n{table}"),
        "consensus m",
        "",
    )
    .fails(1, &["order of bases on line 1"]);
    let named = format!(
        "# first\n{table}\n# second\n{}",
        by_position(5, " ", |_, cells| cells)
    );
    assert_eq!(
        run(&named, "consensus m --motif second", "").rows()[0][0],
        "TGCAA"
    );
    run(&format!(">m\n{table}\n{table}"), "consensus m", "").fails(1, &["line 6", "gap", "`>ID`"]);
    assert_eq!(
        run(&format!(">m\n{table}# core\n{table}"), "consensus m", "").rows()[0][0],
        "TGCTGC"
    );
}

#[test]
fn motifs_with_one_id_are_told_apart() {
    let file = [">x a", ">x b", ">x b", ">y", ">y", ">z a"]
        .map(|title| format!("{title}\n9 0 0 0\n"))
        .concat();
    let ids = |flags: &str| {
        let rows = run(&file, &format!("scan m -p 0.5 {flags}"), "A\n").rows();
        rows.into_iter()
            .map(|row| row[6].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(ids(""), ["x:a", "x:b#2", "x:b#3", "y#4", "y#5", "z"]);
    assert_eq!(ids("--motif y#5 --motif x:a"), ["x:a", "y#5"]);
}

#[test]
fn other_files_are_not_taken_for_tables() {
    let others = [
        ">read\nACGT\n>next\nGGTA\n",
        "ACGT\nGGTA\n",
        "3 2\n2 0 1\n3 1 1 0\n1 0\n",
        "the\t120\nof\t80\nand\t60\nto\t50\n",
        "alphabt a b\ninitial 0 1\narc 0 a 1 0.5\nfinal 1 1\n",
        "HMMER3/f [3.3]\nNAME x\nHMM A C G T\n1 1.2 1.3 1.4 1.5\n",
        "my machine\n0 1 2 3\n1 2 3 4\n2\n",
    ];
    for text in others {
        assert!(!table::resembles(text), "{text}");
    }
}

/// Real counts have uneven sums, and rows that happen to count up. Each motif stands alone here.
#[test]
fn no_motif_of_jaspar_is_misread_quietly_without_its_labels_or_with_numbering() {
    let Some(path) = test_data("motifs/JASPAR2024.pwm") else {
        return;
    };
    let all = read(&std::fs::read_to_string(path).unwrap(), &[]).into_iter();
    // A sample, and all whose positions sum as 0, 1, 2, 3 or 1, 2, 3, 4 do.
    let is_close = |matrix: &Matrix| [6.0, 10.0].contains(&matrix.counts[..4].iter().sum());
    for (_, matrix) in all
        .enumerate()
        .filter(|(place, matrix)| place % 12 == 0 || is_close(matrix))
    {
        let positions: Vec<Vec<f64>> = matrix.counts.chunks(4).map(<[f64]>::to_vec).collect();
        let letters = (0..4)
            .map(|base| positions.iter().map(|p| p[base]).collect())
            .collect();
        for rows in [letters, positions] {
            let line = |row: &Vec<f64>| numbers(0..row.len(), " ", |i| row[i].to_string()) + "\n";
            let bare: String = rows.iter().map(line).collect();
            let numbered = (1..)
                .zip(&rows)
                .map(|(i, row)| format!("{i} {}", line(row)))
                .collect();
            let headed = numbers(0..rows[0].len(), " ", |i| i.to_string()) + "\n" + &bare;
            assert_eq!(read(&bare, &[])[0].counts, matrix.counts, "{bare}");
            for text in [numbered, headed] {
                let settled = read(&text, &[Hint::Numbered]);
                assert_eq!(settled[0].counts, matrix.counts, "{text}");
                let is_quietly_wrong = |library: Library| {
                    library.warnings.is_empty() && library.matrices[0].counts != matrix.counts
                };
                assert!(
                    !table::read(&text, &[]).is_ok_and(is_quietly_wrong),
                    "{text}"
                );
            }
        }
    }
}
