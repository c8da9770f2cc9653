//! Separators, labels and numbering, in every combination.

use kmps_host::motifs::table;

use crate::{COUNTS, as_shares, assert_reads, by_letter, by_position, names, numbers, run};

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

#[test]
fn no_layout_is_taken_for_another_format() {
    for length in 3..=COUNTS.len() {
        for layout in layouts(length) {
            let model = kmps_host::Model::parse(&layout);
            let model = model.unwrap_or_else(|error| panic!("{error} in\n{layout}"));
            let best = model.consensus(&Default::default()).unwrap();
            assert_eq!(best.strings[0].text, b"TGCAAC"[..length], "{layout}");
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
