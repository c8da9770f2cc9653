//! Tables of bases as collections, R, pandas and spreadsheets write them: each is read right, or refused.

mod support;

use kmps_host::motifs::{Hint, Matrix, table};
use support::{Folder, Run, assert_log};

/// TGCAAC, from 20 sites. No row or column counts up, and only positions sum alike.
const COUNTS: [[u32; 4]; 6] = [
    [2, 1, 0, 17],
    [0, 3, 16, 1],
    [1, 18, 1, 0],
    [15, 0, 3, 2],
    [19, 0, 0, 1],
    [4, 14, 2, 0],
];

/// The first `length` positions, each written by `row` from its number and its cells.
fn by_position(length: usize, gap: &str, row: impl Fn(usize, String) -> String) -> String {
    let cells = |counts: &[u32; 4]| counts.map(|count| count.to_string()).join(gap);
    let rows = (1..).zip(&COUNTS[..length]);
    rows.map(|(number, counts)| row(number, cells(counts)) + "\n")
        .collect()
}

/// The same with a row for each base.
fn by_letter(length: usize, gap: &str, row: impl Fn(usize, &str, String) -> String) -> String {
    let cells = |base: usize| {
        COUNTS[..length]
            .iter()
            .map(|counts| counts[base].to_string())
            .collect::<Vec<_>>()
    };
    let rows = ["A", "C", "G", "T"].into_iter().enumerate();
    rows.map(|(base, letter)| row(base + 1, letter, cells(base).join(gap)) + "\n")
        .collect()
}

fn numbers(range: std::ops::Range<usize>, gap: &str, name: impl Fn(usize) -> String) -> String {
    range.map(name).collect::<Vec<_>>().join(gap)
}

fn run(file: &str, arguments: &str, input: &str) -> Run {
    Folder::new().with("m", file).kmps(arguments, input)
}

#[track_caller]
fn read(text: &str, hints: &[Hint]) -> Vec<Matrix> {
    assert!(table::resembles(text), "not recognised:\n{text}");
    table::read(text, hints)
        .unwrap_or_else(|fault| panic!("{fault:?} in\n{text}"))
        .matrices
}

/// `text` holds `copies` motifs, each the first `length` positions of `COUNTS`.
#[track_caller]
fn assert_reads(text: &str, length: usize, copies: usize) {
    let matrices = read(text, &[]);
    assert_eq!(matrices.len(), copies, "{text}");
    for matrix in matrices {
        let expected = COUNTS[..length].as_flattened();
        let is_near = |(found, &count): (&f64, &u32)| (found - f64::from(count)).abs() < 1e-3;
        let agrees = matrix.counts.len() == expected.len()
            && matrix.counts.iter().zip(expected).all(is_near);
        assert!(agrees, "{:?} from\n{text}", matrix.counts);
    }
}

/// Every layout of the first `n` positions that says where the table starts.
fn layouts(n: usize) -> Vec<String> {
    let plain = |i: usize| i.to_string();
    let consensus = |i: usize| &"TGCAAC"[i - 1..i];
    let mut all = Vec::new();
    for gap in [" ", "\t", ",", ";", ", "] {
        let bases = ["A", "C", "G", "T"].join(gap);
        let quoted = ["\"A\"", "\"C\"", "\"G\"", "\"T\""].join(gap);
        let positions = by_position(n, gap, |_, cells| cells);
        let from_one = by_position(n, gap, |i, cells| format!("{i}{gap}{cells}"));
        let from_zero = by_position(n, gap, |i, cells| format!("{}{gap}{cells}", i - 1));
        let named = by_position(n, gap, |i, cells| format!("\"{i}\"{gap}{cells}"));
        let lettered = by_letter(n, gap, |_, letter, cells| format!("{letter}{gap}{cells}"));
        let unlettered = by_letter(n, gap, |_, _, cells| cells);
        let r_names = numbers(1..n + 1, gap, |i| format!("\"V{i}\""));
        all.extend([
            format!("{bases}\n{positions}"),
            format!("{bases}\n{from_one}"),
            format!("{gap}{bases}\n{from_zero}"),
            format!(
                "{}\n{positions}",
                ["Adenine", "Cytosine", "Guanine", "Thymine"].join(gap)
            ),
            format!("Pos{gap}{bases}\n{from_one}"),
            format!("\"\"{gap}{quoted}\n{named}"),
            format!("{quoted}\n{named}"),
            format!("{gap}pos{gap}{bases}\n")
                + &by_position(n, gap, |i, c| format!("{}{gap}{i}{gap}{c}", i - 1)),
            format!("{bases}{gap}Total\n") + &by_position(n, gap, |_, c| format!("{c}{gap}20")),
            format!("site{gap}{bases}{gap}consensus\n")
                + &by_position(n, gap, |i, c| format!("p{i}{gap}{c}{gap}{}", consensus(i))),
            format!("{gap}{bases}\n{from_one}Total{gap}9{gap}9{gap}9{gap}9\n"),
            format!("{gap}{}\n{from_zero}", numbers(0..4, gap, plain)),
            format!("{}\n{positions}", numbers(0..4, gap, plain)),
            format!("{}\n{positions}", numbers(1..5, gap, |i| format!("V{i}"))),
            format!("{gap}{}\n{lettered}", numbers(1..n + 1, gap, plain)),
            format!("{}\n{lettered}", numbers(0..n, gap, plain)),
            format!("base{gap}{}\n{lettered}", numbers(1..n + 1, gap, plain)),
            format!("base{gap}{}{gap}sum\n", numbers(1..n + 1, gap, plain))
                + &by_letter(n, gap, |_, l, c| format!("{l}{gap}{c}{gap}77")),
            format!("{}\n{unlettered}", numbers(0..n, gap, plain)),
            format!("{r_names}\n{unlettered}"),
            format!("\"\"{gap}{r_names}\n")
                + &by_letter(n, gap, |_, l, c| format!("\"{l}\"{gap}{c}")),
            format!("\"\"{gap}{r_names}\n")
                + &by_letter(n, gap, |i, _, c| format!("\"{i}\"{gap}{c}")),
            format!(
                "{lettered}Total{gap}{}\n",
                numbers(0..n, gap, |_| "20".into())
            ),
            format!("a_name\n{positions}"),
            format!("A title, with 1 number\n\n{unlettered}"),
            format!(">x\n{from_one}"),
            format!(
                ">x\n{}",
                by_position(n, gap, |i, c| format!("{}{gap}{c}", consensus(i)))
            ),
            format!(
                ">x\n{}",
                by_position(n, gap, |i, c| format!(
                    "{i:02}{gap}{c}{gap}{}",
                    consensus(i)
                ))
            ),
            format!("# note\n{positions}"),
            format!("# note\n{from_zero}"),
            format!("# note\n{unlettered}"),
            lettered,
        ]);
    }
    let r_columns = |range| numbers(range, " ", |i| format!("[,{i}]"));
    all.extend([
        format!("  {}\n", r_columns(1..n + 1))
            + &by_letter(n, "   ", |_, l, c| format!("{l}   {c}")),
        format!("     {}\n", r_columns(1..n + 1))
            + &by_letter(n, "  ", |i, _, c| format!("[{i},]  {c}")),
        "      A  C  G  T\n".to_owned() + &by_position(n, " ", |i, c| format!(" [{i},] {c}")),
        "# from NumPy\n".to_owned()
            + &by_position(n, " ", |i, c| {
                format!(
                    "{}[{c}]{}",
                    if i == 1 { "[" } else { " " },
                    if i == n { "]" } else { "" }
                )
            }),
    ]);
    all
}

#[test]
fn every_layout_of_every_length_is_read_alone_and_repeated() {
    for length in 3..=COUNTS.len() {
        for layout in layouts(length) {
            assert_reads(&layout, length, 1);
            assert_reads(&layout.replace('\n', "\n\n"), length, 1);
            assert_reads(&format!("{layout}\n{layout}"), length, 2);
            assert_reads(&layout.repeat(3), length, 3);
        }
    }
}

/// Taking one number out of any layout must not give a matrix.
#[test]
fn a_lost_cell_is_never_passed_over() {
    for length in 3..=COUNTS.len() {
        for layout in layouts(length) {
            for hole in ["", "NA", "#DIV/0!"] {
                let damaged = layout.replacen("16", hole, 1);
                assert!(table::read(&damaged, &[]).is_err(), "{damaged}");
            }
        }
    }
    let cases = [
        "Pos\tA\tC\tG\tT\n1\t0.8\t0.1\t0.1\t\n2\t0.1\t0.8\t0.1\t\n",
        "A,C,G,T\n1,9,1,0\n2,1,9,0\n3,0,1,9\n",
        ">m\n1 9 1 0\n2 1 9 0\n3 0 1 9\n",
        ",A,C,G,T\n0,9,,1,0\n1,1,,9,0\n",
        "A,20,,\nC,,20,\nG,,,20\nT,0,,\n",
        "A\t9\t\t1\t1\nC\t1\t\t9\t1\nG\t0\t\t0\t8\nT\t0\t\t0\t0\n",
        "\t1\t2\t3\nA\t9\t1\nC\t1\t9\nG\t0\t0\nT\t0\t0\n",
    ];
    for file in cases {
        run(file, "consensus m", "").fails(1, &["m: line ", "missing"]);
    }
    let skipped = by_position(5, " ", |i, cells| format!("{} {cells}", i + i / 4));
    run(&format!("Pos A C G T\n{skipped}"), "consensus m", "")
        .fails(1, &["line 5", "`5` follows row `3`"]);
}

/// Each count as `write` gives its share of the sites.
fn as_shares(gap: &str, write: impl Fn(f64) -> String) -> Vec<String> {
    let row = |counts: &[u32; 4]| counts.map(|count| write(f64::from(count) / 20.0)).join(gap);
    COUNTS.iter().map(row).collect()
}

fn names(text: &str) -> Vec<String> {
    let name = |matrix: Matrix| format!("{} {}", matrix.id, matrix.name);
    read(text, &[]).into_iter().map(name).collect()
}

#[test]
fn transfac_is_read_as_its_several_writers_write_it() {
    let rows = by_position(6, "  ", |i, cells| format!("{i:02}  {cells}  N"));
    let record = |id: &str| {
        format!(
            "AC  {id}\nXX\nID  V$DEMO_01\nXX\nDT  19.10.1992 (created); ewi.\nNA  Demo\nXX\nP0  A  C  G  T\n{rows}\
             XX\nBA  20 sites\nBS  TGCAAC; R00001; 1; 6;; p.\nCC  1 2 3 4 5\nXX\n//\n"
        )
    };
    let file = format!(
        "VV  A MATRIX TABLE, Release 0\nXX\n//\n{}{}",
        record("M1"),
        record("M2")
    );
    assert_reads(&file, 6, 2);
    assert_eq!(names(&file), ["M1 V$DEMO_01", "M2 V$DEMO_01"]);
    assert_reads(&file.replace("P0  A  C  G  T", "PO\ta\tc\tg\tt"), 6, 2);
    assert_reads(&file.replace("//\n", ""), 6, 2);
    assert_reads(
        &format!("ID one\nP0 A C G T\n{rows}ID two\nP0 A C G T\n{rows}"),
        6,
        2,
    );
    assert_reads(&format!("DE one\n{rows}XX\nDE two\n{rows}XX\n"), 6, 2);

    let reordered = "ID x\nP0 T G C A\n01 9 0 0 1\n02 0 9 1 0\n//\n";
    assert_eq!(run(reordered, "consensus m", "").rows()[0][0], "TG");
    let cut = &file[..file.rfind("05 ").unwrap()];
    run(cut, "consensus m --motif M2", "").fails(1, &["cut short"]);
    run(&format!(">other\n9 0 0 0\n{file}"), "consensus m", "")
        .fails(1, &["line 1", "another format"]);
    let lacking = run(
        &format!("AC M0\nXX\n//\n{}", record("M1")),
        "consensus m --format transfac",
        "",
    );
    assert!(lacking.err.contains("M0 has no matrix") && lacking.out.starts_with("TGCAAC"));
}

#[test]
fn cisbp_uniprobe_hocomoco_and_encode_are_read() {
    let shares = as_shares("\t", |share| format!("{share:?}"));
    let rows: String = (1..)
        .zip(&shares)
        .map(|(i, row)| format!("{i}\t{row}\n"))
        .collect();
    let entry = |id: &str, rows: &str| {
        format!(
            "TF\tT1_2.00\nTF Name\tDemo\nGene\tG0001\nMotif\t{id}\nFamily\tbZIP\nSpecies\tMus_musculus\nPos\tA\tC\tG\tT\n{rows}\n\n"
        )
    };
    let cisbp = entry("M1_2.00", &rows) + &entry("M2_2.00", "") + &entry("M3_2.00", &rows);
    assert_reads(&cisbp, 6, 2);
    assert_eq!(names(&cisbp), ["M1_2.00 Demo", "M3_2.00 Demo"]);
    run(&entry("M2_2.00", ""), "consensus m", "").fails(1, &["no motif with counts"]);

    let lettered = by_letter(6, "\t", |_, letter, cells| format!("{letter}:\t{cells}"));
    let scores = lettered.replace("\t1", "\t-0.1");
    let full = |rank: usize, seed: &str| {
        format!(
            "{rank}\t{seed}\t0.49\n\nEnrichment score matrix\n\n{scores}\nEnergy matrix for enoLOGOS\n\n\
             PO\t1\t2\t3\t4\t5\t6\n{scores}\nProbability matrix\n\n{lettered}\n\n"
        )
    };
    let uniprobe = format!(
        "{}{}Protein: Demo\tSeed k-mer: TGCAAC\tEnrichment Score: 0.49\n{lettered}\nDemo_primary\n{lettered}",
        full(1, "TGCAAC"),
        full(2, "TG.AAC")
    );
    assert_reads(&uniprobe, 6, 4);
    assert_eq!(
        names(&uniprobe),
        ["TGCAAC ", "TG.AAC ", "Demo ", "Demo_primary "]
    );

    assert_reads(
        &format!("> DEMO_HUMAN.H11MO.0.A\n{}\n", shares.join("\n")),
        6,
        1,
    );
    let pairs = format!(">di\n{}", format!("{}\n", ["3"; 16].join("\t")).repeat(6));
    run(&pairs, "consensus m", "").fails(1, &["dinucleotide"]);

    // Four positions that start with the four bases look like a row for each base.
    let encode = |n| {
        by_position(n, " ", |i, cells| {
            format!("{} {cells}", &"TGCAAM"[i - 1..i])
        })
    };
    assert_reads(&format!(">D_known1 D_1\n{}", encode(4)), 4, 1);
    assert_reads(&format!(">D_disc1 D_2\n{}", encode(6)), 6, 1);
    let certain =
        ">m\nG 0.0 0.0 1.0 0.0\nA 1.0 0.0 0.0 0.0\nT 0.0 0.0 0.0 1.0\nC 0.0 1.0 0.0 0.0\n";
    run(certain, "consensus m", "").fails(1, &["--matrix letter-rows", "--matrix position-rows"]);
    let among_others = format!("{certain}>n\n{}", encode(6));
    assert_eq!(
        run(&among_others, "consensus m --motif m", "").rows()[0][0],
        "GATC"
    );
}

#[test]
fn log_odds_are_read_if_they_come_to_probabilities_and_get_no_second_pseudocount() {
    let smooth = |share: f64| 0.9 * share + 0.025;
    let best: f64 = [0.85, 0.8, 0.9, 0.75, 0.95, 0.7]
        .map(smooth)
        .iter()
        .product();
    for log in [f64::ln, f64::log2] {
        let rows = as_shares("\t", |share| log(4.0 * smooth(share)).to_string());
        let rows = run(&format!(">m\n{}\n", rows.join("\n")), "consensus m", "").rows();
        assert_eq!(rows[0][0], "TGCAAC");
        assert_log(&rows[0][1], best);
    }
    run(">m\n5 -1 -1 -1\n-1 5 -1 -1\n", "consensus m", "")
        .fails(1, &["line 2", "uniform background"]);
}

#[test]
fn decimal_commas_percentages_and_wrapped_tables_are_read() {
    for gap in [";", "\t"] {
        let rows = as_shares(gap, |share| share.to_string().replace('.', ","));
        assert_reads(
            &format!("{}\n{}\n", ["A", "C", "G", "T"].join(gap), rows.join("\n")),
            6,
            1,
        );
    }
    assert_reads(
        &(as_shares(",", |share| format!("{:.0}%", 100.0 * share)).join("\n") + "\n"),
        6,
        1,
    );
    run("A;C;G;T\n1,200;3;4;5\n", "consensus m", "").fails(1, &["`1,200`", "comma"]);
    run("0,8 0,1 0,1 0\n0,1 0,8 0,1 0\n", "consensus m", "").fails(1, &["line 1", "comma"]);

    let thousands = "A;C;G;T\n1.800;0;200;0\n900;50;1.050;0\n";
    run(thousands, "consensus m", "").fails(1, &["`1.800`", "thousands", "--matrix counts"]);
    assert_eq!(
        run(thousands, "consensus m --matrix counts", "").rows()[0][0],
        "GA"
    );
    run(&"1 800;0;200;0\n".repeat(4), "consensus m", "").fails(1, &["`1 800`"]);

    let first = by_letter(5, " ", |_, letter, cells| format!("{letter} {cells}"));
    let rest = "A 4\nC 14\nG 2\nT 0\n";
    assert_reads(
        &format!("  [,1] [,2] [,3] [,4] [,5]\n{first}  [,6]\n{rest}"),
        6,
        1,
    );
    assert_reads(&format!("  0 1 2 3 4  \\\n{first}\n  5\n{rest}"), 6, 1);

    let long = |id: &'static str| by_position(6, ",", move |i, cells| format!("{id},{i},{cells}"));
    let both = format!("motif,pos,A,C,G,T\n{}{}", long("fox"), long("sox"));
    assert_reads(&both, 6, 2);
    assert_eq!(names(&both), ["fox ", "sox "]);
}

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
