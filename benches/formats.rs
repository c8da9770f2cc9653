//! Reading files: the speed of sequence input, the growth of loading, and the cost of refusal.
//!
//! Usage: `formats [input] [growth] [refusal]`; all three by default. Each model is loaded by a
//! fresh copy of this program, so that its peak memory is its own.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use kmps_benches::{best_of, peak_memory, random_text};
use kmps_core::model::{Alphabet, MAX_ARCS, MAX_STATES, Symbols};
use kmps_host::formats::ModelReader;
use kmps_host::input::{InputFormat, Records};
use kmps_host::memory::Store;

type Writer = BufWriter<File>;

fn main() -> io::Result<()> {
    let arguments: Vec<_> = std::env::args()
        .skip(1)
        .filter(|a| a != "--bench")
        .collect();
    if let [verb, path] = &arguments[..]
        && verb == "load"
    {
        return load(Path::new(path));
    }
    let path = std::env::temp_dir().join(format!("kmps-formats-{}", std::process::id()));
    let wanted = |part: &str| arguments.is_empty() || arguments.iter().any(|a| a == part);
    if wanted("input") {
        input()?;
    }
    if wanted("growth") {
        growth(&path)?;
    }
    if wanted("refusal") {
        refusal(&path)?;
    }
    fs::remove_file(path).or(Ok(()))
}

/// A number that looks random and depends only on `seed`.
fn scatter(seed: usize) -> usize {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 33) as usize
}

fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut command = Command::new("gzip");
    let mut child = command
        .arg("-1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut pipe = child.stdin.take().expect("it was asked for");
    std::thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(bytes));
        Ok(child.wait_with_output()?.stdout)
    })
}

fn input() -> io::Result<()> {
    const BASES: usize = 32 << 20;
    let bases = random_text(b"ACGT", BASES, 1);
    let fasta = |width, end: &[u8]| {
        [
            b">r",
            end,
            &bases.chunks(width).collect::<Vec<_>>().join(end),
        ]
        .concat()
    };
    let reads = |record: &dyn Fn(&[u8]) -> Vec<u8>| {
        bases.chunks(128).map(record).collect::<Vec<_>>().concat()
    };
    let spaced = |read: &[u8]| {
        read.iter()
            .flat_map(|&base| [base, b' '])
            .chain(*b"\n")
            .collect()
    };
    let (letters, tokens) = (Symbols::Bytes(b"ACGT"), Symbols::Tokens("A C G T"));
    let cases = [
        ("FASTA, 60 columns", fasta(60, b"\n"), letters),
        ("FASTA, 80 columns", fasta(80, b"\n"), letters),
        ("FASTA, one line", fasta(BASES, b"\n"), letters),
        ("FASTA, CRLF", fasta(60, b"\r\n"), letters),
        ("FASTA, gzip", gzip(&fasta(60, b"\n"))?, letters),
        (
            "FASTQ, 128 bases",
            reads(&|read| [b"@read\n", read, b"\n+\n", read, b"\n"].concat()),
            letters,
        ),
        (
            "text, 128 a line",
            reads(&|read| [read, b"\n"].concat()),
            letters,
        ),
        ("tokens, 128 a line", reads(&spaced), tokens),
    ];
    let best = |work: &mut dyn FnMut()| best_of(5, work).0.as_secs_f64() * 1e9 / BASES as f64;
    println!("Sequence input from memory, ns a symbol");
    let mut buffer = vec![0; 1 << 17];
    let copying = best(&mut || {
        let mut rest = &bases[..];
        while rest
            .read(black_box(&mut buffer))
            .is_ok_and(|count| count > 0)
        {}
    });
    println!("  {:<20}{copying:8.3}", "copying alone");
    for (name, text, symbols) in cases {
        let mut memory = vec![0; Alphabet::size(symbols)];
        let alphabet = Alphabet::new(symbols, &mut memory).expect("a valid alphabet");
        let time = best(&mut || {
            let mut records =
                Records::from_reader(name, &text[..], InputFormat::Auto, Some(&alphabet));
            let mut total = 0;
            while records.next_record().expect("valid input") {
                while let Some(chunk) = records.next_chunk().expect("valid input") {
                    total += black_box(chunk).len();
                }
            }
            assert_eq!(total, BASES);
        });
        println!("  {name:<20}{time:8.3}");
    }
    Ok(())
}

fn load(path: &Path) -> io::Result<()> {
    let (store, start) = (Store::default(), Instant::now());
    let outcome = match ModelReader::default().load_model(path, &store) {
        Ok(model) => format!("{} arcs", model.arc_count()),
        Err(failure) => failure
            .to_string()
            .replace(&format!("{}: ", path.display()), ""),
    };
    let seconds = start.elapsed().as_secs_f64();
    let peak = peak_memory() as f64 / 1e6;
    let size = fs::metadata(path)?.len() as f64 / 1e6;
    println!("{size:6.0} MB file {seconds:6.2} s {peak:6.0} MB peak  {outcome}");
    Ok(())
}

/// Writes a file, and loads it in a process with at most `cap` of address space.
fn measure(
    name: &str,
    path: &Path,
    cap: &str,
    write: impl FnOnce(&mut Writer) -> io::Result<()>,
) -> io::Result<()> {
    let mut file = BufWriter::with_capacity(1 << 20, File::create(path)?);
    write(&mut file)?;
    file.flush()?;
    print!("  {name:<18}");
    io::stdout().flush()?;
    let line = format!("ulimit -v {cap}; exec \"$0\" load \"$1\"");
    let status = Command::new("sh")
        .args(["-c", &line])
        .arg(std::env::current_exe()?)
        .arg(path)
        .status()?;
    assert!(status.success(), "loading {name}: {status}");
    Ok(())
}

/// Ten arcs leave each state, for states anywhere.
fn each_arc(
    arcs: usize,
    mut write: impl FnMut(usize, usize, usize) -> io::Result<()>,
) -> io::Result<()> {
    (0..arcs).try_for_each(|arc| write(arc / 10, arc % 10, scatter(arc) % (arcs / 10)))
}

fn pfa(out: &mut Writer, arcs: usize) -> io::Result<()> {
    writeln!(out, "alphabet 0 1 2 3 4 5 6 7 8 9\nendless\ninitial 0 1")?;
    each_arc(arcs, |from, symbol, to| {
        writeln!(out, "arc {from} {symbol} {to} 0.09999999999")
    })
}

fn openfst(out: &mut Writer, arcs: usize) -> io::Result<()> {
    each_arc(arcs, |from, symbol, to| {
        writeln!(out, "{from}\t{to}\ts{symbol}\t2.30258512")
    })?;
    (0..arcs / 10).try_for_each(|state| writeln!(out, "{state}"))
}

fn pautomac(out: &mut Writer, arcs: usize) -> io::Result<()> {
    writeln!(out, "I:\n(0) 1\nF:")?;
    (0..arcs / 10).try_for_each(|state| writeln!(out, "({state}) 0.5"))?;
    writeln!(out, "S:")?;
    each_arc(arcs, |from, symbol, _| {
        writeln!(out, "({from},{symbol}) 0.1")
    })?;
    writeln!(out, "T:")?;
    each_arc(arcs, |from, symbol, to| {
        writeln!(out, "({from},{symbol},{to}) 1")
    })
}

fn hmm(out: &mut Writer, arcs: usize) -> io::Result<()> {
    let states = (arcs / 10).isqrt();
    let row = |length: usize| format!("{:?}", vec![1.0 / length as f64; length]);
    let matrix = |length| vec![row(length); states].join(",");
    let (start, moves, emissions) = (row(states), matrix(states), matrix(10));
    writeln!(
        out,
        r#"{{"startprob":{start},"transmat":[{moves}],"emissionprob":[{emissions}]}}"#
    )
}

/// Every n-gram of ten tokens, up to the order that has `arcs` of them.
fn arpa(out: &mut Writer, arcs: usize) -> io::Result<()> {
    let orders = 1..=arcs.ilog10();
    writeln!(out, "\\data\\")?;
    orders
        .clone()
        .try_for_each(|order| writeln!(out, "ngram {order}={}", 10usize.pow(order)))?;
    for order in orders {
        writeln!(out, "\\{order}-grams:")?;
        for ngram in 0..10usize.pow(order) {
            out.write_all(b"-1.0000001")?;
            let digit = |place| b'0' + (ngram / 10usize.pow(place) % 10) as u8;
            (0..order)
                .rev()
                .try_for_each(|place| out.write_all(&[b' ', digit(place)]))?;
            out.write_all(b"\n")?;
        }
    }
    writeln!(out, "\\end\\")
}

fn growth(path: &Path) -> io::Result<()> {
    type Format = fn(&mut Writer, usize) -> io::Result<()>;
    let formats: [(_, Format); 5] = [
        ("pfa", pfa),
        ("OpenFst", openfst),
        ("PAutomaC", pautomac),
        ("HMM", hmm),
        ("ARPA", arpa),
    ];
    println!("Loading 1 and 10 million arcs");
    for (name, write) in formats {
        for arcs in [1_000_000, 10_000_000] {
            measure(name, path, "unlimited", |out| write(out, arcs))?;
        }
    }
    Ok(())
}

fn refusal(path: &Path) -> io::Result<()> {
    let refuse =
        |name, write: &dyn Fn(&mut Writer) -> io::Result<()>| measure(name, path, "1000000", write);
    let repeat = |name, head: &str, line: &str| {
        let block = line.repeat(1024);
        refuse(name, &|out| {
            out.write_all(head.as_bytes())?;
            (0..=MAX_ARCS / 1024).try_for_each(|_| out.write_all(block.as_bytes()))
        })
    };
    println!("Refusing, in 1 GB of address space");
    let member = gzip(&vec![b'\n'; 16 << 20])?;
    refuse("gzip bomb, 16 GB", &|out| {
        out.write_all(&member.repeat(1000))
    })?;
    repeat("pfa arcs", "alphabet a\n", "arc s a s 0\n")?;
    repeat("OpenFst arcs", "", "0 0 a 99\n")?;
    repeat("PAutomaC arcs", "I:\nT:\n", "(0,0,0) 0\n")?;
    repeat("HMM numbers", "{\"startprob\":[", "0,")?;
    let pairs = (0..=MAX_STATES / 2).map(|pair| (2 * pair, 2 * pair + 1));
    refuse("pfa states", &|out| {
        writeln!(out, "alphabet a")?;
        pairs
            .clone()
            .try_for_each(|(from, to)| writeln!(out, "arc {from} a {to} 1"))
    })?;
    refuse("OpenFst states", &|out| {
        pairs
            .clone()
            .try_for_each(|(from, to)| writeln!(out, "{from} {to} a"))
    })?;
    refuse("ARPA contexts", &|out| {
        writeln!(
            out,
            "\\data\\\nngram 1=255\nngram 2=0\nngram 3=0\nngram 4=200000\n\\1-grams:"
        )?;
        (0..255).try_for_each(|word| writeln!(out, "-3 {word}"))?;
        writeln!(out, "\\2-grams:\n\\3-grams:\n\\4-grams:")?;
        (0..200_000)
            .try_for_each(|n| writeln!(out, "-3 {} {} {} 0", n / 65025, n / 255 % 255, n % 255))?;
        writeln!(out, "\\end\\")
    })
}
