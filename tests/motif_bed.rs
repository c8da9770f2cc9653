//! `kmps scan --bed`: the matches of the usual output, as BED that bedtools and tabix accept.

mod support;

use std::process::Command;

use support::{Folder, Run, debian_file};

/// Motifs of 3, 7 and 12 columns, so that the order of ends is not that of starts.
fn motifs() -> String {
    let row = |base: char| {
        "ACGT"
            .chars()
            .map(|b| if b == base { "9 " } else { "1 " })
            .collect::<String>()
            + "\n"
    };
    let motif = |word: &str| {
        format!(
            ">m{}\n{}",
            word.len(),
            word.chars().map(row).collect::<String>()
        )
    };
    ["GAT", "ACGATTT", "CCAGGATTACAT"].map(motif).concat()
}

/// `A`, any number of `C` or `G`, then `T`: matches of many lengths.
const LOOP: &str = "alphabet A C G T\ninitial s 1\narc s A m 0.7\narc s C m 0.3\narc m C m 0.3\narc m G m 0.3\n\
                    arc m A m 0.1\narc m T e 0.3\nfinal e 1\n";

/// Two records that are cut into many pieces, around short ones.
fn folder() -> Folder {
    let base = |i: u64| {
        char::from(b"ACGT"[(i.wrapping_mul(i).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 62) as usize])
    };
    let records = [
        ("chr2", 0..40_000),
        ("tiny", 7..9),
        ("short", 0..300),
        ("chr1", 50_000..70_000),
    ];
    let fasta = records.map(|(name, range)| {
        format!(
            ">{name} a remark\n{}\n",
            range.map(base).collect::<String>()
        )
    });
    Folder::new()
        .with("motifs", motifs())
        .with("loop", LOOP)
        .with("genome.fa", fasta.concat())
}

#[test]
fn bed_has_the_usual_matches_by_start_whatever_the_engine_and_threads() {
    let folder = folder();
    for arguments in [
        "motifs --pvalue 0.02",
        "motifs --motif m7 -p 1e-4",
        "loop -p 2e-3",
        "loop -p 2e-3 --engine direct",
    ] {
        let scan = |more: &str| {
            folder.kmps(
                &format!("scan {arguments} genome.fa --both-strands {more}"),
                "",
            )
        };
        let feature = |row: Vec<String>| {
            let name = match row.get(6) {
                None if arguments.starts_with("motifs") => "m7",
                id => id.unwrap_or(&row[3]),
            };
            let score = (1000.0 + 10.0 * row[4].parse::<f64>().unwrap())
                .round()
                .to_string();
            [&row[0], &row[1], &row[2], name, &score, &row[5]]
                .map(String::from)
                .to_vec()
        };
        let mut expected: Vec<Vec<String>> = scan("").rows().into_iter().map(feature).collect();
        for record in expected.chunk_by_mut(|a, b| a[0] == b[0]) {
            record.sort_by_key(|row| [1, 2].map(|i| row[i].parse::<u64>().unwrap()));
        }
        assert!(expected.len() > 1000, "{arguments}");
        for threads in ["--bed --threads 1", "--bed --threads 3"] {
            assert!(scan(threads).rows() == expected, "{arguments} {threads}");
        }
    }
}

#[test]
fn bedtools_merges_it_and_tabix_indexes_it() {
    let tools = [
        ("bedtools", "bin/bedtools"),
        ("tabix", "bin/bgzip"),
        ("tabix", "bin/tabix"),
    ];
    let [Some(bedtools), Some(bgzip), Some(tabix)] =
        tools.map(|(package, name)| debian_file(package, name))
    else {
        return;
    };
    let folder = folder();
    let bed = folder
        .kmps(
            "scan motifs genome.fa --pvalue 0.02 --both-strands --bed --header",
            "",
        )
        .ok();
    assert!(bed.starts_with("#chrom\tchromStart\tchromEnd\tname\tscore\tstrand\n"));
    let span = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        (
            cells[0].to_owned(),
            cells[1].parse::<u64>().unwrap(),
            cells[2].parse::<u64>().unwrap(),
        )
    };
    let mut merged: Vec<_> = bed.lines().skip(1).map(span).collect();
    merged.dedup_by(|next, last| {
        let touches = next.0 == last.0 && next.1 <= last.2;
        last.2 = last.2.max(if touches { next.2 } else { 0 });
        touches
    });
    let theirs = Run::of(Command::new(bedtools).args(["merge", "-i", "-"]), &bed).ok();
    assert_eq!(theirs.lines().map(span).collect::<Vec<_>>(), merged);

    let folder = folder.with("hits.bed", &bed);
    Run::of(Command::new(bgzip).arg(folder.path("hits.bed")), "").ok();
    let packed = folder.path("hits.bed.gz");
    Run::of(Command::new(&tabix).args(["-p", "bed"]).arg(&packed), "").ok();
    let region = Run::of(Command::new(&tabix).arg(&packed).arg("chr1:1001-2000"), "").ok();
    let meets = |line: &&str| matches!(span(line), (chrom, ..2000, 1001..) if chrom == "chr1");
    let expected: Vec<&str> = bed.lines().skip(1).filter(meets).collect();
    assert!(expected.len() > 20);
    assert_eq!(region.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn bed_takes_a_best_match_but_no_other_kind_of_output() {
    let folder = folder();
    let best = folder.kmps(
        "scan loop --best-containing GG -p 1e-3 --bed",
        ">r\nTTAGGTT\n",
    );
    assert_eq!(best.ok(), "r\t2\t6\tAGGT\t960\t+\n");
    for other in ["--count", "--ends", "--json"] {
        folder
            .kmps(&format!("scan loop -p 0.01 --bed {other}"), "AT\n")
            .fails(2, &["--bed", other]);
    }
}
