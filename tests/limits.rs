//! Limits, and files that claim more than they hold, in 1 GB of address space. Files that really
//! are that large take too long here; `cargo bench -p kmps-benches --bench formats` has them.

mod peers;
mod support;

use std::fs::File;

use support::{Folder, Run, TOOL};

fn capped(folder: &Folder, arguments: &str) -> Run {
    let line = format!("ulimit -v 1000000 || true; exec '{TOOL}' {arguments} --threads 1");
    peers::shell(&folder.path(""), &line, "")
}

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// A model of each format with so many symbols.
fn with_symbols(count: usize) -> [String; 5] {
    let last = count - 1;
    [
        format!(
            "tokens{}\ninitial s 1\nfinal s 1\n",
            repeat(count, |n| format!(" t{n}"))
        ),
        format!("I:\n(0) 1\nF:\n(0) 0.5\nS:\n(0,{last}) 1\nT:\n(0,{last},0) 1\n"),
        repeat(count, |n| format!("0 1 t{n} 9\n")) + "1\n",
        format!(
            r#"{{"startprob":[1],"transmat":[[1]],"emissionprob":[[1{}]]}}"#,
            ",0".repeat(last)
        ),
        format!(
            "\\data\\\nngram 1={}\n\\1-grams:\n-9 <s>\n-1 </s>\n-9 <unk>\n{}\\end\\\n",
            count + 3,
            repeat(count, |n| format!("-9 t{n}\n"))
        ),
    ]
}

#[test]
fn an_alphabet_may_have_255_symbols_and_no_more() {
    for text in with_symbols(255) {
        capped(&Folder::new().with("m", text), "score m").ok();
    }
    for text in [256, 5000].into_iter().flat_map(with_symbols) {
        capped(&Folder::new().with("m", text), "score m").fails(1, &["m: ", "at most 255 symbols"]);
    }
}

#[test]
fn a_name_may_have_4096_bytes_and_no_more() {
    let models = [
        "alphabet a\ninitial NAME 1\nfinal NAME 1\n",
        "0 1 NAME\n1\n",
        r#"{"startprob":[1],"transmat":[[1]],"emissionprob":[[1]],"states":["NAME"]}"#,
        "\\data\\\nngram 1=2\n\\1-grams:\n-1 </s>\n-1 NAME -1\n\\end\\\n",
    ];
    for model in models {
        let folder = |length| Folder::new().with("m", model.replace("NAME", &"n".repeat(length)));
        capped(&folder(4096), "score m").ok();
        capped(&folder(4097), "score m").fails(1, &["m: ", "at most 4,096 bytes"]);
    }
}

#[test]
fn many_states_with_short_long_and_escaped_names_stay_apart() {
    const STATES: usize = 5000;
    let name = |state: usize, zero: &str| format!("{}{}", zero.repeat(state % 12), state / 12 + 1);
    let arc = |state| {
        format!(
            "arc {} a {} 1\n",
            name(state, "0"),
            name(state + 1, "<0x30>")
        )
    };
    let text = format!(
        "alphabet a\ninitial 1 1\n{}final {} 1\n",
        repeat(STATES, arc),
        name(STATES, "0")
    );
    let folder = Folder::new().with("m", &text);
    assert_eq!(
        capped(&folder, "convert m").ok(),
        text.replace("<0x30>", "0")
    );
}

#[test]
fn huge_state_numbers_cost_nothing() {
    let models = [
        "I:\n(ID) 1\nF:\n(ID) 0.5\nS:\n(ID,0) 1\nT:\n(ID,0,ID) 1\n",
        "0 ID a\nID\n",
    ];
    for model in models {
        let folder = Folder::new().with("m", model.replace("ID", &u64::MAX.to_string()));
        assert!(
            capped(&folder, "convert m")
                .ok()
                .contains("final 18446744073709551615 ")
        );
    }
}

#[test]
fn a_header_that_claims_a_huge_size_allocates_nothing() {
    let arpa = "\\data\\\nngram 1=18446744073709551615\n\\1-grams:\n-1 a\n\\end\\\n";
    let folder = Folder::new().with("arpa", arpa).with("m", "0 1 1\n1\n");
    capped(&folder, "score arpa").fails(1, &["arpa: line 3: the header promises"]);
    let folder = folder.with("in", "4000000000000 4000000000000\n4000000000000 1\n");
    capped(&folder, "score m in --input-format abbadingo").fails(1, &["in: line 2: "]);
}

#[test]
fn a_small_file_that_stands_for_too_many_arcs_is_refused() {
    let matrix = |columns: usize| vec![format!("[1{}]", ",1".repeat(columns - 1)); 400].join(",");
    let (start, moves, emissions) = (",0".repeat(399), matrix(400), matrix(255));
    let json =
        format!(r#"{{"startprob":[1{start}],"transmat":[{moves}],"emissionprob":[{emissions}]}}"#);
    let folder = Folder::new().with("m", json);
    capped(&folder, "score --normalize m").fails(1, &["m: ", "at most 33,554,432 arcs"]);
}

#[test]
fn a_model_file_past_the_limit_is_refused_unread() {
    let folder = Folder::new();
    File::create(folder.path("m"))
        .unwrap()
        .set_len(3 << 30)
        .unwrap();
    capped(&folder, "score m").fails(1, &["m: a model's text has at most 768 MiB"]);
}
