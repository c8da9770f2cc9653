//! The tool on one FASTA record of 1 GB: two threads against one, and peak memory against 10 MB.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use kmps_benches::{output_of, race, random_text, report, tool};

/// GATC after a run of G, by paths that overlap, then a tail rich in A and T.
const MODEL: &str = "alphabet A C G T\ninitial a 0.8\ninitial b 0.2\narc a G a 0.3\narc a G b 0.7\n\
    arc b G b 0.1\narc b A c 0.9\narc c T d 1\narc d C e 1\narc e A f 0.6\narc e T f 0.4\n\
    arc f A f 0.3\narc f T f 0.3\narc f C f 0.1\nfinal f 0.3\n";

fn write_fasta(path: &Path, megabytes: usize) -> io::Result<()> {
    let mut block = random_text(b"ACGT", 10_000_000, 2);
    block.chunks_exact_mut(80).for_each(|line| line[79] = b'\n');
    let mut file = File::create(path)?;
    file.write_all(b">chromosome\n")?;
    (0..megabytes / 10).try_for_each(|_| file.write_all(&block))?;
    // Or writing back would compete with the timed runs.
    file.sync_all()
}

/// The peak resident kilobytes of `command` on `input`, read while it still waits for the end of it.
fn peak_kilobytes(mut command: Command, input: &Path) -> io::Result<String> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()?;
    let mut pipe = child.stdin.take().expect("it is piped");
    io::copy(&mut File::open(input)?, &mut pipe)?;
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()))?;
    drop(pipe);
    assert!(child.wait()?.success());
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    Ok(peak.expect("Linux reports peak memory").trim().into())
}

pub fn run() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let [model, small, large] =
        ["site.pfa", "small.fa", "large.fa"].map(|name| folder.path().join(name));
    std::fs::write(&model, MODEL)?;
    write_fasta(&small, 10)?;
    write_fasta(&large, 1000)?;
    let scan = |options: &str| {
        let mut command = tool();
        command
            .arg("scan")
            .arg(&model)
            .args(["-p", "1e-5", "--both-strands"])
            .args(options.split(' '));
        command
    };
    for (what, options) in [("counting", "--count"), ("printing", "--min-length 10")] {
        let [mut one, mut two] =
            [1, 2].map(|threads| scan(&format!("{options} --threads {threads}")));
        let outputs = [&mut one, &mut two].map(|command| output_of(command.arg(&large)));
        assert!(outputs[0] == outputs[1], "the outputs differ");
        let run = |command: &mut Command| command.stdout(Stdio::null()).status();
        let (one, two) = race(5, || run(&mut one), || run(&mut two));
        report(
            &format!("The tool, 1 GB of FASTA, {what}, 2 threads"),
            "1 thread",
            two.0.as_secs_f64(),
            one.0.as_secs_f64(),
            "s",
            1.7,
        );
    }
    for (size, input) in [("10 MB", &small), ("1 GB", &large)] {
        println!(
            "peak memory, {size}, every row printed: {}",
            peak_kilobytes(scan("--threads 1"), input)?
        );
    }
    Ok(())
}
