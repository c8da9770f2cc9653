//! Running the tool and the C examples as a user would, and finding optional data.

#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const TOOL: &str = env!("CARGO_BIN_EXE_kmps");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// How a program ended.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: &mut Command, input: impl AsRef<[u8]>) -> Run {
        let pipe = Stdio::piped;
        let mut child = command
            .stdin(pipe())
            .stdout(pipe())
            .stderr(pipe())
            .spawn()
            .unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        let output = std::thread::scope(|scope| {
            // The program may stop reading early.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    /// The output of a run that succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    /// The same, split into rows and columns.
    #[track_caller]
    pub fn rows(self) -> Vec<Vec<String>> {
        self.ok()
            .lines()
            .map(|line| line.split('\t').map(String::from).collect())
            .collect()
    }

    /// Checks for this status, and a message of one line (warnings apart) that has all of `parts`.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) {
        assert_eq!(self.status, status, "{}", self.err);
        let lines: Vec<_> = self
            .err
            .lines()
            .filter(|line| !line.contains("warning:"))
            .collect();
        assert_eq!(lines.len(), 1, "{}", self.err);
        for part in parts {
            assert!(lines[0].contains(part), "no {part:?} in {:?}", lines[0]);
        }
    }
}

/// An empty folder to work in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs the tool here. `arguments` are split at blanks.
    pub fn kmps(&self, arguments: &str, input: impl AsRef<[u8]>) -> Run {
        Run::of(
            Command::new(TOOL)
                .args(arguments.split_whitespace())
                .current_dir(&self.0),
            input,
        )
    }
}

/// Builds `examples-c/NAME.c` or `.cpp` against the archive, with sanitizers, and gives its path.
pub fn example(name: &str) -> PathBuf {
    let target = Path::new(TOOL).ancestors().nth(2).unwrap();
    let program = target.join("debug/examples-c").join(name);
    // Tests run side by side, and share the archive.
    let lock = std::fs::File::create(target.join("examples.lock")).unwrap();
    lock.lock().unwrap();
    let mut make = Command::new("make");
    make.arg("PROFILE=dev")
        .arg(&program)
        .env("CARGO_TARGET_DIR", target);
    Run::of(make.env_remove("MAKEFLAGS").current_dir(ROOT), "").ok();
    program
}

/// Says that a check is skipped, where the test runner cannot hide it. With `KMPS_NO_SKIPS` set, as
/// in `.ci/run`, it fails instead.
pub fn skipped(why: &str) {
    assert!(
        std::env::var_os("KMPS_NO_SKIPS").is_none(),
        "KMPS_NO_SKIPS is set, and {why}"
    );
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    let line = format!("SKIPPED {test}: {why}\n");
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// A path under `KMPS_TEST_DATA`, or `None` with a notice.
pub fn test_data(name: &str) -> Option<PathBuf> {
    let path = std::env::var_os("KMPS_TEST_DATA").map(|folder| Path::new(&folder).join(name));
    if path.is_none() {
        skipped("KMPS_TEST_DATA is not set");
    }
    path
}

/// The file of a Debian package whose path ends in `name`, or `None` with a notice.
pub fn debian_file(package: &str, name: &str) -> Option<PathBuf> {
    let listing = Command::new("dpkg").args(["-L", package]).output();
    let listing =
        String::from_utf8(listing.map(|output| output.stdout).unwrap_or_default()).unwrap();
    let path = listing
        .lines()
        .map(PathBuf::from)
        .find(|path| path.ends_with(name) && path.exists());
    if path.is_none() {
        skipped(&format!("Debian's {package} is not installed"));
    }
    path
}

/// Equal to 1e-9, relative above 1 and absolute below.
#[track_caller]
pub fn assert_log(printed: &str, probability: f64) {
    let (found, expected) = (printed.parse::<f64>().unwrap(), probability.ln());
    let close = expected.is_finite() && (found - expected).abs() <= 1e-9 * expected.abs().max(1.0);
    assert!(
        found == expected || close,
        "found {found}, expected {expected}"
    );
}
