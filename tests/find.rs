//! `kmps find`, `demux` and `fit`, patterns in `compile`, and HMMER profiles.

mod support;

use std::collections::BTreeMap;
use std::process::Command;

use support::{Folder, Run, TOOL, assert_log, debian_file, test_data};

const ONE: &str = "TATTGCTAAGAAAGTTGTCGGTGTCTTTGTGGTTTTCGCATT";
const TWO: &str = "TATTGCTTCGATTCCGTTTGTAGTCGTCTGTGTTTTCGCATT";
const TWO_REVERSED: &str = "AATGCGAAAACACAGACGACTACAAACGGAATCGAAGCAATA";
const FILLER: &str = "CACACACACAGAGAGAGAGACCCCCAAAAA";

/// Two columns, mostly A and then C. Each number is the negative log of 1, 0.7, 0.5, 0.25 or 0.1.
const PROFILE: &str = "HMMER3/f [3.3]\nNAME  tiny\nACC   T1.2\nLENG  2\nALPH  DNA\nHMM  A C G T\n  m->m m->i m->d i->m i->i d->m d->d\n\
  1.38629 1.38629 1.38629 1.38629\n  0.00000 * * 0.00000 * 0.00000 *\n\
  1 0.35667 2.30259 2.30259 2.30259  1 a - - -\n  1.38629 1.38629 1.38629 1.38629\n  0.69315 1.38629 1.38629 0.69315 0.69315 0.00000 *\n\
  2 2.30259 0.35667 2.30259 2.30259  2 c - - -\n  1.38629 1.38629 1.38629 1.38629\n  0.00000 * * 0.00000 * 0.00000 *\n//\n";

fn kit() -> Folder {
    Folder::new().with(
        "kit.fa",
        format!(
            ">one first\n{ONE}\n>two\n{}\n{}\n",
            &TWO[..20],
            TWO[20..].to_lowercase()
        ),
    )
}

fn fastq(header: &str, bases: &str) -> String {
    let qualities: String = (0..bases.len())
        .map(|place| char::from(b'5' + place as u8 % 16))
        .collect();
    format!("@{header}\n{bases}\n+\n{qualities}\n")
}

#[test]
fn a_site_has_one_row_from_a_file_an_image_or_a_long_record() {
    let (folder, read) = (kit(), format!(">r\nCC{ONE}{FILLER}{TWO_REVERSED}G\n"));
    let rows = folder
        .kmps("find kit.fa --both-strands --header --errors 0,0,0", &read)
        .ok();
    let expected = "record\tstart\tend\tpattern\tbits\tstrand\tconfidence\nr\t2\t44\tone\t84.00\t+\t1.0000\nr\t74\t116\ttwo\t84.00\t-\t1.0000\n";
    assert_eq!(rows, expected);
    folder
        .kmps(
            "compile kit.fa --both-strands --errors 0,0,0 -o kit.kmps",
            "",
        )
        .ok();
    assert_eq!(folder.kmps("find kit.kmps --header", &read).ok(), expected);
    let bed = folder.kmps("find kit.kmps --bed", &read).ok();
    assert_eq!(bed, "r\t2\t44\tone\t84\t+\nr\t74\t116\ttwo\t84\t-\n");

    let folder = folder.with("short.fa", ">s\nGATTACAGATTACAGG\n");
    let long = format!(
        ">long\n{}GATTACAGATTACAGG{FILLER}\n>next\nGATTACAGATTACAGG\n",
        FILLER.repeat(40_000)
    );
    let rows = folder.kmps("find short.fa --errors 0,0,0", long).rows();
    assert_eq!(
        [&rows[0][..3], &rows[1][..3]],
        [["long", "1200000", "1200016"], ["next", "0", "16"]]
    );
}

#[test]
fn a_cut_pattern_is_found_only_where_that_is_allowed() {
    let (folder, half) = (kit(), &ONE[16..]);
    let count = |flags: &str, read: String| {
        folder
            .kmps(&format!("find kit.fa {flags}"), read)
            .rows()
            .len()
    };
    for (flags, at_start, inside) in [
        ("", 0, 0),
        ("--partial ends", 1, 0),
        ("--partial anywhere", 1, 1),
    ] {
        assert_eq!(count(flags, format!("{half}{FILLER}")), at_start, "{flags}");
        assert_eq!(
            count(flags, format!("{}{half}{FILLER}", "C".repeat(30))),
            inside,
            "{flags}"
        );
    }
}

#[test]
fn every_read_goes_to_one_file_whole_or_trimmed() {
    let body = FILLER.repeat(8);
    let reads = [
        fastq("a ch=1\tnote", &format!("GG{ONE}{body}")),
        fastq("b", &format!("{body}{TWO_REVERSED}")),
        fastq("c", &body),
        fastq("d", &format!("{ONE}{body}{TWO_REVERSED}")),
        fastq("e", ""),
    ];
    let folder = kit().with("reads.fq", reads.concat());
    let run = folder.kmps("demux kit.fa reads.fq -o out", "");
    assert!(
        run.err.contains("one\tok\t1\t20.0\n") && run.err.contains("-\tnone\t2\t40.0\n"),
        "{}",
        run.err
    );
    let calls: Vec<String> = run
        .rows()
        .iter()
        .map(|row| format!("{} {} {}", row[0], row[1], row[4]))
        .collect();
    assert_eq!(
        calls,
        [
            "a one ok",
            "b two ok",
            "c - none",
            "d - conflict",
            "e - none"
        ]
    );
    let files =
        ["one", "two", "unclassified"].map(|name| folder.read(&format!("out/{name}.fastq")));
    assert_eq!(
        files,
        [reads[0].clone(), reads[1].clone(), reads[2..].concat()]
    );

    folder
        .kmps(
            "demux kit.fa reads.fq -o out --trim --ends start --summary counts",
            "",
        )
        .ok();
    let (first, whole) = (
        folder.read("out/one.fastq"),
        reads[0].lines().nth(3).unwrap(),
    );
    assert_eq!(
        first.lines().take(4).collect::<Vec<_>>(),
        ["@a ch=1\tnote", &body, "+", &whole[2 + ONE.len()..]]
    );
    assert_eq!(folder.read("out/two.fastq"), "");
    assert!(folder.read("counts").contains("one\tok\t2\t40.0"));

    // A failure leaves the old files as they were.
    folder
        .kmps("demux kit.fa -o out", reads[1].clone() + "@cut\nACGT\n")
        .fails(1, &["truncated"]);
    folder
        .kmps("demux kit.fa out/one.fastq -o out", "")
        .fails(2, &["is an input too"]);
    assert_eq!(folder.read("out/one.fastq"), first);
}

#[test]
fn bad_patterns_and_options_name_their_cause() {
    for (patterns, arguments, status, parts) in [
        (">a\n>b\nACGT\n", "find", 1, &["line 1", "`a`", "empty"][..]),
        (
            ">a\nACGT\n>b\nacgt\n",
            "demux",
            1,
            &["line 3", "`b`", "repeats", "`a`"],
        ),
        (">a\nACGT\n>a\nGGGT\n", "demux", 1, &["line 3", "same name"]),
        (">a\nACGTXACGT\n", "find", 1, &["`X` in column 5"]),
        (
            ">a\nACGTACGT\n",
            "find",
            2,
            &["`a`", "too short", "29.9 bits", "--false-rate"],
        ),
        (
            ">a\nACGT\n",
            "find --errors 0.1,0.6,0.5",
            2,
            &["sum to less than 1"],
        ),
        (
            ">a\nACGT\n",
            "find --bits 3 --qualities",
            1,
            &["--qualities needs FASTQ"],
        ),
        (
            ">a\nACGT\n",
            "demux --background 1,1",
            2,
            &["a frequency for each symbol"],
        ),
        (">a\nACGT\n", "demux --confidence 0.3", 2, &["above 0.5"]),
        (">a\nGGGGGGGG\n", "fit", 1, &["nothing to learn from"]),
        (
            "profiles 1\npattern a 2\nA 0.1 0.1 0.1\n",
            "find",
            1,
            &["truncated"],
        ),
        (
            "profiles 1\npattern a 1\nA 0.9 0.1 0.1\n",
            "find",
            1,
            &["line 3", "0.75"],
        ),
        (PROFILE, "find --errors 0,0,0", 2, &["rates of its own"]),
        (
            &PROFILE.replace("LENG  2", "LENG  3"),
            "find",
            1,
            &["line 16", "node 3 of 3"],
        ),
        (
            &PROFILE.replace("1 0.35667", "1 0.1"),
            "find",
            1,
            &["line 10", "sum to"],
        ),
        ("HMMER2.0\nNAME old\n", "score", 1, &["hmmconvert"]),
        (&PROFILE.repeat(2), "score", 2, &["2 profiles", "--motif"]),
    ] {
        Folder::new()
            .with("p", patterns)
            .kmps(&format!("{arguments} p"), ">r\nACCTACCT\n")
            .fails(status, parts);
    }
}

#[test]
fn a_profile_is_a_pattern_and_a_model() {
    let folder = Folder::new().with(
        "two.hmm",
        PROFILE.to_owned() + &PROFILE.replace("tiny", "other").replace("T1.2", "T2"),
    );
    let scores = folder
        .kmps("score two.hmm --motif T1", "AC\nA\nAGC\n")
        .rows();
    for (row, probability) in scores.iter().zip([
        0.7 * 0.5 * 0.7f64,
        0.7 * 0.25,
        0.7 * 0.25 * 0.25 * 0.5 * 0.7,
    ]) {
        assert!(
            (row[1].parse::<f64>().unwrap() - probability.ln()).abs() < 1e-4,
            "{row:?}"
        );
    }
    // 2.8 × 0.5 × 2.8 for both columns, and 0.4 × 0.25 for the C alone.
    assert_eq!(
        folder
            .kmps("find two.hmm --motif other --bits 1", "AC\n")
            .ok(),
        "1\t0\t2\tother\t2.01\t+\t1.0000\n"
    );
    let folder = folder.with(
        "m.jaspar",
        ">M\nA [ 1 0 0 ]\nC [ 0 1 0 ]\nG [ 0 0 1 ]\nT [ 0 0 0 ]\n",
    );
    assert_log(
        &folder
            .kmps("find m.jaspar --pseudocount 0 --bits 5", "TACG\n")
            .rows()[0][4],
        6f64.exp(),
    );
}

#[test]
fn hmmers_own_profiles_open_and_made1_has_nhmmers_sites() {
    let Some(profile) = debian_file("hmmer-examples", "tutorial/MADE1.hmm") else {
        return;
    };
    let (tutorial, suite) = (
        profile.parent().unwrap(),
        profile.parent().unwrap().with_file_name("testsuite"),
    );
    let kmps =
        |arguments: &[&str]| Run::of(Command::new(TOOL).current_dir(tutorial).args(arguments), "");
    let rows = kmps(&[
        "find",
        "MADE1.hmm",
        "dna_target.fa",
        "--partial",
        "anywhere",
        "--both-strands",
    ])
    .rows();
    for (start, end, strand) in [
        (302_389, 302_466, "+"),
        (174_455, 174_498, "+"),
        (302_389, 302_466, "-"),
        (174_455, 174_493, "-"),
    ] {
        let is_near =
            |printed: &String, place: i64| (printed.parse::<i64>().unwrap() - place).abs() <= 5;
        assert!(
            rows.iter()
                .any(|row| is_near(&row[1], start) && is_near(&row[2], end) && row[5] == strand),
            "{rows:?}"
        );
    }
    let globins = kmps(&[
        "find",
        "globins4.hmm",
        "globins45.fa",
        "--partial",
        "anywhere",
    ])
    .rows();
    assert_eq!(
        globins
            .iter()
            .map(|row| &row[0])
            .collect::<std::collections::BTreeSet<_>>()
            .len(),
        45
    );
    for name in [
        "3box.hmm.gz",
        "20aa.hmm.gz",
        "PSE.hmm",
        "XYPPX.hmm",
        "ecori.hmm",
        "M1.hmm",
    ] {
        assert_eq!(
            kmps(&["sample", suite.join(name).to_str().unwrap(), "-n", "2"])
                .rows()
                .len(),
            2
        );
    }
}

#[test]
fn nanopore_reads_get_the_barcodes_that_they_are_labelled_with() {
    let reads = ["barcode_1k", "nobarcode_1k"]
        .map(|name| debian_file("qcat-examples", &format!("{name}.fastq.gz")));
    let ([Some(barcoded), Some(plain)], Some(kit)) = (reads, test_data("kits/RBK001.fasta")) else {
        return;
    };
    let kit = std::fs::read_to_string(kit).unwrap();
    let without_two: Vec<&str> = kit
        .split_inclusive('>')
        .filter(|record| !record.starts_with("barcode02"))
        .collect();
    let folder = Folder::new()
        .with("kit", &kit)
        .with("eleven", without_two.concat());
    let text = std::io::read_to_string(flate2::read::MultiGzDecoder::new(
        std::fs::File::open(&barcoded).unwrap(),
    ))
    .unwrap();
    let label = |header: &str| {
        (
            header[1..].split(' ').next().unwrap().to_owned(),
            format!(
                "barcode{:0>2}",
                header.split("truebc=").nth(1).unwrap().trim()
            ),
        )
    };
    let labels: BTreeMap<String, String> = text.lines().step_by(4).map(label).collect();
    // Each call's label and barcode.
    let calls = |patterns: &str, reads: &std::path::Path| {
        let rows = folder
            .kmps(
                &format!("demux {patterns} {} --ends start", reads.display()),
                "",
            )
            .rows();
        assert_eq!(rows.len(), 989);
        let called = rows.into_iter().filter(|row| row[4] == "ok");
        called
            .map(|row| {
                (
                    labels.get(&row[0]).cloned().unwrap_or_default(),
                    row[1].clone(),
                )
            })
            .collect::<Vec<_>>()
    };
    folder
        .kmps(
            &format!("fit kit {} --ends start -o fitted", barcoded.display()),
            "",
        )
        .ok();
    for (patterns, least) in [("kit", 865), ("fitted", 885)] {
        let (right, wrong): (Vec<_>, Vec<_>) = calls(patterns, &barcoded)
            .into_iter()
            .partition(|(label, call)| label == call);
        assert!(
            right.len() >= least && wrong.len() <= 2,
            "{} right, {wrong:?}",
            right.len()
        );
        assert!(calls(patterns, &plain).len() <= 1);
    }
    assert!(
        calls("eleven", &barcoded)
            .iter()
            .filter(|(label, _)| label == "barcode02")
            .count()
            <= 2
    );
}

#[test]
fn fitting_anywhere_raises_the_scores_of_a_runs_own_errors() {
    let misread = ONE.replacen("AAGAAAG", "AAGACAG", 1);
    let (folder, reads) = (
        kit(),
        format!(">r\n{}{misread}{FILLER}\n", FILLER.repeat(7)).repeat(40),
    );
    folder.kmps("fit kit.fa --anywhere -o fitted", &reads).ok();
    let bits = |patterns| {
        folder.kmps(&format!("find {patterns}"), &reads).rows()[0][4]
            .parse::<f64>()
            .unwrap()
    };
    assert!(bits("fitted") > bits("kit.fa") + 8.0);
}

#[test]
fn the_sizes_in_compiled_source_hold_the_c_handles() {
    let source = kit().kmps("compile kit.fa --emit c", "").ok();
    let constant = |name: &str| {
        source
            .split(&format!("#define KIT_{name} "))
            .nth(1)
            .unwrap()
            .lines()
            .next()
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    assert_eq!(
        constant("CHANNEL_SIZE"),
        (kmps::find::demux::KMPS_CHANNEL_HEAD_SIZE + 150).next_multiple_of(8)
    );
    let patterns = [ONE, TWO].map(|bases| {
        kmps_core::find::Pattern::sequence(b"", bases.as_bytes(), kmps_core::find::Errors::NANOPORE)
    });
    let mut memory = vec![0; 1 << 16];
    let set =
        kmps_core::find::PatternSet::compile(patterns, &Default::default(), &mut memory).unwrap();
    let stream = kmps_core::find::Finder::new(&set, &Default::default())
        .unwrap()
        .stream_size();
    assert_eq!(
        constant("SITE_STREAM_SIZE"),
        (kmps::find::search::KMPS_SITE_STREAM_HEAD_SIZE + stream).next_multiple_of(8)
    );
}
