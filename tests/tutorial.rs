//! Runs each `sh` block of the tutorial, and compares its output with the `text` block after it.

mod support;

use std::path::Path;
use std::process::Command;

use support::{Folder, Run, TOOL};

const TUTORIAL: &str = include_str!("../docs/tutorial.md");

#[test]
fn the_tutorial_runs_as_written() {
    let fenced = TUTORIAL.split("```").skip(1).step_by(2);
    let mut blocks = fenced
        .map(|block| block.split_once('\n').unwrap())
        .peekable();
    let tools = Path::new(TOOL).parent().unwrap().display();
    let path = format!("{tools}:{}", std::env::var("PATH").unwrap());
    let (folder, mut compared) = (Folder::new(), 0);
    while let Some((language, script)) = blocks.next() {
        assert_eq!(language, "sh", "output with no command:\n{script}");
        let mut bash = Command::new("bash");
        bash.args(["-euo", "pipefail", "-c", script])
            .current_dir(folder.path("."));
        let run = Run::of(bash.env("PATH", &path), "");
        assert!(!run.err.contains("warning"), "{script}{}", run.err);
        let expected = blocks.next_if(|(language, _)| *language == "text");
        compared += usize::from(expected.is_some());
        assert_eq!(run.ok(), expected.map_or("", |(_, text)| text), "{script}");
    }
    assert!(compared >= 5);
}
