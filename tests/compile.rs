//! `kmps compile`, and images as the MODEL of other commands.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use support::{Folder, ROOT, Run, TOOL};

const MODEL: &str = include_str!("../examples-c/firmware/target.pfa");
const READS: &str = "CCGATTTACTGNGATTACAGTTCTGTAATC\nGATTTACAG\nGATNACAG\n";

fn folder() -> Folder {
    Folder::new().with("m.pfa", MODEL)
}

#[test]
fn commands_give_the_same_for_an_image_as_for_its_text() {
    let folder = folder();
    folder.kmps("compile m.pfa -p 0.003 -o m.kmps", "").ok();
    for command in [
        "score @",
        "score @ --viterbi",
        "scan @ -p 0.003",
        "scan @ -p 0.0001 --both-strands",
        "nearest @ -k 2",
        "consensus @ --top 3",
        "sample @ -n 5 --seed 1",
        "correct @ --error-rate 0.1",
        "convert @ --to pfa",
        "compare @ m.pfa",
    ] {
        let [image, text] =
            ["m.kmps", "m.pfa"].map(|model| folder.kmps(&command.replace('@', model), READS).ok());
        assert!(image == text && !text.is_empty(), "{command}: {image}");
    }
}

#[test]
fn any_flash_budget_is_kept_and_changes_no_match() {
    let folder = folder();
    let expected = folder
        .kmps("scan m.pfa -p 0.003 --both-strands", READS)
        .ok();
    for (budget, fits) in [(2500, false), (8000, false), (1 << 20, true)] {
        let command = format!("compile m.pfa -p 0.003 --both-strands -o m.kmps --memory {budget}");
        let run = folder.kmps(&command, "");
        assert_eq!((run.status, run.err.contains("only part")), (0, !fits));
        let size = fs::metadata(folder.path("m.kmps")).unwrap().len();
        assert!(size <= budget && (fits || size > budget / 2), "{size}");
        assert_eq!(folder.kmps("scan m.kmps", READS).ok(), expected);
    }
}

#[test]
fn a_failure_names_its_cause_and_leaves_the_output_whole() {
    let folder = folder().with("out", "old");
    for (options, status, cause) in [
        ("--memory 100", 1, "needs at least"),
        ("-p 0.003 --memory 100", 1, "needs at least"),
        ("-p 0.003 --memory 4K --full", 1, "does not fit"),
        ("-p 0", 2, "probability"),
        ("--both-strands", 2, "--threshold"),
        ("-p 0.1 --min-length 5 --max-length 4", 2, "maximum length"),
        ("--emit c --name 2x", 2, "letter"),
        ("--name x", 2, "--emit c"),
    ] {
        let run = folder.kmps(&format!("compile m.pfa -o out {options}"), "");
        run.fails(status, &[cause]);
        assert_eq!(folder.read("out"), "old");
    }
    let run = folder.kmps("compile m.pfa -o missing/out", "");
    run.fails(1, &["missing/out"]);
}

#[test]
fn the_least_budget_that_a_refusal_names_is_enough() {
    for options in ["", "-p 0.003", "-p 0.003 --both-strands"] {
        let folder = folder();
        let compile = |memory| {
            folder.kmps(
                &format!("compile m.pfa -o out {options} --memory {memory}"),
                "",
            )
        };
        let refusal = compile(100).err;
        let least: usize = refusal
            .split(' ')
            .find_map(|word| word.parse().ok())
            .unwrap();
        assert_eq!(compile(least).status, 0, "{options}");
        assert!(fs::metadata(folder.path("out")).unwrap().len() <= least as u64);
        compile(least - 1).fails(1, &["needs at least"]);
    }
}

#[test]
fn a_damaged_image_is_refused() {
    let folder = folder();
    folder.kmps("compile m.pfa -o m.kmps", "").ok();
    let mut bytes = fs::read(folder.path("m.kmps")).unwrap();
    let folder = folder.with("short", &bytes[..bytes.len() - 1]);
    bytes[500] ^= 1;
    let folder = folder.with("flipped", &bytes);
    folder
        .kmps("score short", "")
        .fails(1, &["short", "cut short"]);
    folder
        .kmps("score flipped", "")
        .fails(1, &["flipped", "checksum"]);
}

fn cc(folder: &Folder, compiler: &str, arguments: &str) {
    let mut command = Command::new(compiler);
    command.args([
        "-Wall",
        "-Wextra",
        "-Werror",
        "-pedantic",
        &format!("-I{ROOT}/include"),
    ]);
    Run::of(
        command
            .args(arguments.split(' '))
            .current_dir(folder.path("")),
        "",
    )
    .ok();
}

#[test]
fn names_stay_inside_comments_and_identifiers() {
    let model = "tokens */ /* ??/ end\\ \"é\ninitial s 1\narc s */ s 0.5\nfinal s 0.5\n";
    let folder = Folder::new().with("m*", model);
    folder.kmps("compile m* -o 1-st.c", "").ok();
    assert!(folder.read("1-st.c").contains("model_1_st_image["));
    cc(&folder, "cc", "-std=c99 -c 1-st.c");
    cc(&folder, "c++", "-std=c++11 -x c++ -c 1-st.c");
}

fn archive() -> PathBuf {
    let target = Path::new(TOOL).ancestors().nth(2).unwrap();
    let archive = target.join("debug/libkmps.a");
    let mut make = Command::new("make");
    make.args(["-C", ROOT, "PROFILE=dev"]).arg(&archive);
    Run::of(
        make.env("CARGO_TARGET_DIR", target).env_remove("MAKEFLAGS"),
        "",
    )
    .ok();
    archive
}

/// Compares each constant with its size query, and prints the image.
const SIZES: &str = r#"
#include <assert.h>
#include <stdio.h>
#include "kmps.h"
#define M_DECLARATIONS_ONLY
#include "m.c"
#define IS(constant, query) assert((query) == KMPS_OK && (size + 7) / 8 * 8 == constant)
static uint64_t a[M_MODEL_SIZE / 8], b[M_PATTERN_SIZE / 8];
int main(void) {
    const kmps_model *model;
    const kmps_pattern *pattern;
    kmps_pattern_info info;
    kmps_nearest_options options = {.struct_size = sizeof options, .edits = 2};
    size_t size;
    assert(kmps_model_load(m_image, sizeof m_image, a, sizeof a - 1, &model, NULL) != KMPS_OK);
    assert(kmps_model_load(m_image, sizeof m_image, a, sizeof a, &model, NULL) == KMPS_OK);
    assert(kmps_pattern_load(m_image, sizeof m_image, b, sizeof b - 1, &pattern, NULL) != KMPS_OK);
    assert(kmps_pattern_load(m_image, sizeof m_image, b, sizeof b, &pattern, NULL) == KMPS_OK);
    assert(kmps_pattern_describe(pattern, &info, NULL) == KMPS_OK);
    assert(info.full == M_TABLE_IS_FULL && info.window <= M_WINDOW);
    IS(M_SCORER_SIZE, kmps_scorer_size(model, &size, NULL));
    IS(M_STREAM_SIZE, kmps_stream_size(pattern, &size, NULL));
    IS(M_HAMMING_SIZE, kmps_nearest_size(model, 50, &options, &size, NULL));
    options.metric = KMPS_METRIC_LEVENSHTEIN;
    IS(M_LEVENSHTEIN_SIZE, kmps_nearest_size(model, 50, &options, &size, NULL));
    for (size = 0; size < M_IMAGE_SIZE; size++) printf("%d\n", m_image[size]);
    return 0;
}
"#;

#[test]
fn the_c_source_holds_the_image_and_the_sizes_that_the_library_asks_for() {
    let folder = folder().with("sizes.c", SIZES);
    fs::copy(archive(), folder.path("libkmps.a")).unwrap();
    for budget in ["4K", "1M"] {
        let command = format!("compile m.pfa -p 0.003 --both-strands --memory {budget}");
        folder.kmps(&format!("{command} -o m.kmps"), "").ok();
        folder
            .kmps(&format!("{command} -o m.c --read-length 50 -k 2"), "")
            .ok();
        cc(&folder, "cc", "-std=c99 sizes.c m.c libkmps.a -o sizes");
        let printed = Run::of(&mut Command::new(folder.path("sizes")), "").ok();
        let bytes = printed.lines().map(|byte| byte.parse::<u8>().unwrap());
        assert!(bytes.eq(fs::read(folder.path("m.kmps")).unwrap()));
    }
}
