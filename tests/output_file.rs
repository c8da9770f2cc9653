//! `-o`: descriptors, links, read-only files, and files that must stay whole.

#![cfg(unix)]

mod support;

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use kmps_host::output_file::OutputFile;
use support::{Folder, Run, TOOL};

const MODEL: &str = "alphabet a\ninitial s 1\narc s a s 0.5\nfinal s 0.5\n";

/// A folder with the model `m`, and what `convert m` prints.
fn folder() -> (Folder, String) {
    let folder = Folder::new().with("m", MODEL);
    let text = folder.kmps("convert m", "").ok();
    (folder, text)
}

/// Runs `script` in a shell, where `$0` is the tool.
fn shell(folder: &Folder, script: &str) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", script, TOOL]);
    Run::of(shell.current_dir(folder.path("")), "")
}

#[test]
fn a_descriptor_keeps_what_comes_before_and_after() {
    let (folder, text) = folder();
    symlink("/dev/fd/1", folder.path("link")).unwrap();
    let cases = [
        ("/dev/stdout", 1),
        ("/dev/fd/1", 1),
        ("link", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/5", 5),
    ];
    for (path, number) in cases {
        for (redirect, kept) in [(">", ""), (">>", "old\n")] {
            fs::write(folder.path("log"), "old\n").unwrap();
            let group = format!(
                "echo before >&{number}; \"$0\" convert m -o {path}; echo after >&{number}"
            );
            shell(&folder, &format!("{{ {group}; }} {number}{redirect} log")).ok();
            let expected = format!("{kept}before\n{text}after\n");
            assert_eq!(folder.read("log"), expected, "{path} {redirect}");
        }
    }
}

#[test]
fn a_descriptor_that_is_closed_or_for_reading_is_refused() {
    let (folder, _) = folder();
    shell(&folder, "\"$0\" convert m -o /dev/fd/7 7>&-").fails(1, &["/dev/fd/7"]);
    shell(&folder, "\"$0\" convert m -o /dev/fd/7 7< m").fails(1, &["/dev/fd/7"]);
    assert_eq!(folder.read("m"), MODEL);
}

#[test]
fn links_stay_links_and_lead_to_the_output() {
    let (folder, text) = folder();
    let folder = folder.with("old", "x").with("first", "x");
    fs::create_dir(folder.path("below")).unwrap();
    symlink("../old", folder.path("below/near")).unwrap();
    symlink("below/near", folder.path("far")).unwrap();
    symlink("new", folder.path("dangling")).unwrap();
    for (link, target) in [("far", "old"), ("dangling", "new")] {
        folder.kmps(&format!("convert m -o {link}"), "").ok();
        assert!(folder.path(link).is_symlink());
        assert_eq!(folder.read(target), text);
    }
    folder.kmps("convert m --to openfst -o far", "").ok();
    assert_eq!(folder.read("far.syms"), "<eps>\t0\na\t1\n");
    fs::hard_link(folder.path("first"), folder.path("second")).unwrap();
    folder.kmps("convert m -o second", "").ok();
    assert_eq!(folder.read("first"), text);

    symlink("loop", folder.path("loop")).unwrap();
    let run = folder.kmps("convert m -o loop", "");
    run.fails(1, &["loop: too many levels"]);
}

#[test]
fn a_read_only_file_is_left_alone_and_another_keeps_its_mode() {
    let (folder, text) = folder();
    let folder = folder.with("out", "kept");
    let set_mode = |mode| fs::set_permissions(folder.path("out"), Permissions::from_mode(mode));
    set_mode(0o444).unwrap();
    let run = folder.kmps("convert m -o out", "");
    run.fails(1, &["out: the file is read-only"]);
    assert_eq!(folder.read("out"), "kept");

    set_mode(0o640).unwrap();
    folder.kmps("convert m -o out", "").ok();
    let mode = folder.path("out").metadata().unwrap().permissions().mode();
    assert_eq!((folder.read("out"), mode & 0o777), (text, 0o640));
}

#[test]
fn nothing_changes_until_the_commit() {
    let folder = Folder::new().with("old", "kept");
    let written = |name| {
        let mut file = OutputFile::create(Some(&folder.path(name))).unwrap();
        file.write_all(&[b'x'; 200_000]).unwrap();
        file
    };
    drop([written("old"), written("new")]);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);

    let file = written("old");
    assert_eq!(folder.read("old"), "kept");
    file.commit().unwrap();
    assert_eq!(folder.read("old").len(), 200_000);
}
