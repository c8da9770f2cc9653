//! The formats of the public collections.

use crate::support::assert_log;
use crate::{as_shares, assert_reads, by_letter, by_position, names, run};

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
