//! The demo, the C and C++ examples, and the C in the README, built and run under sanitizers.

mod support;

use std::process::Command;

use support::*;

#[test]
fn the_demo_finds_the_tags_and_repairs_the_read() {
    let tool = |arguments: &str| {
        let mut command = Command::new(TOOL);
        Run::of(
            command
                .args(arguments.split(' '))
                .current_dir(format!("{ROOT}/examples-c/data")),
            "",
        )
        .rows()
    };
    let rows = tool("scan tag.pfa reads.fa -p 0.01 --both-strands");
    let expected = [
        (
            ["read1", "5", "15", "GATTCACAGG", "+"],
            0.9 * 0.8 * 0.6 * 0.4,
        ),
        (["read2", "2", "10", "GGTTCAGG", "+"], 0.1 * 0.8 * 0.4),
        (
            ["read2", "13", "25", "GATTCACACAGG", "-"],
            0.9 * 0.8 * 0.6 * 0.6 * 0.4,
        ),
    ];
    assert_eq!(rows.len(), expected.len());
    for (row, (columns, probability)) in rows.iter().zip(expected) {
        assert_eq!([0, 1, 2, 3, 5].map(|column| &row[column]), columns);
        assert_log(&row[4], probability);
    }
    assert_eq!(
        tool("nearest tag.pfa damaged.fa -k 2"),
        [["damaged", "GATTCACAGG", &rows[0][4], "2", "exact"]]
    );
}

#[test]
fn the_c_demo_gives_the_same() {
    assert_eq!(
        Run::of(&mut Command::new(example("demo")), "").ok(),
        "score    GATTCAGG  logp -1.244795\n\
         scan     2 to 10, strand +  logp -3.442019\n\
         scan     13 to 25, strand -  logp -2.266446\n\
         nearest  GANTCACTGG becomes GATTCACAGG  logp -1.755620, proved best\n"
    );
}

#[test]
fn threads_share_a_pattern_in_cpp() {
    assert_eq!(
        Run::of(&mut Command::new(example("threads")), "").ok(),
        "text 0: 2 to 5\ntext 0: 3 to 5\ntext 1: 0 to 2\ntext 1: 2 to 4\n"
    );
}

#[test]
fn the_c_in_the_readme_prints_what_it_says() {
    let printed = Run::of(&mut Command::new(example("readme")), "").ok();
    assert_eq!(printed, format!("{:.6}\n", (1f64 / 32.0).ln()));
    assert!(include_str!("../README.md").contains(printed.trim()));
}

#[test]
fn the_demo_sorts_the_noisy_reads() {
    let mut command = Command::new(TOOL);
    command
        .args(["demux", "kit.fa", "noisy.fa"])
        .current_dir(format!("{ROOT}/examples-c/data"));
    let rows = Run::of(&mut command, "").rows();
    let calls: Vec<_> = rows.iter().map(|row| [&row[1], &row[4]]).collect();
    assert_eq!(calls, [["red", "ok"], ["blue", "ok"], ["-", "none"]]);
}
