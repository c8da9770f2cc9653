//! The record reader: every format, in every way that files are saved and that reads can split them.

use std::io::{self, Read, Write};

use flate2::{Compression, GzBuilder};
use kmps_core::model::{Alphabet, Symbols};
use kmps_host::input::{InputFormat, Records};
use quickcheck::{Arbitrary, Gen};

use InputFormat::{Abbadingo, Auto, Fasta, Text};

/// Gives at most so many bytes a read.
struct Dribble<'b>(&'b [u8], usize);

impl Read for Dribble<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

const DNA: Option<Symbols<'_>> = Some(Symbols::Bytes(b"ACGT"));

/// Each record as `name=text`, or the message; the same however the bytes arrive.
fn read(
    bytes: &[u8],
    format: InputFormat,
    symbols: Option<Symbols<'_>>,
) -> Result<Vec<String>, String> {
    let mut memory = vec![0; symbols.map_or(0, Alphabet::size)];
    let alphabet = symbols.map(|symbols| Alphabet::new(symbols, &mut memory).unwrap());
    let show = |name: &[u8], codes: &[u8]| {
        let text = alphabet.map_or(codes.to_vec(), |a| a.decode(codes).collect());
        String::from_utf8_lossy(&[name, b"=", &text].concat()).into_owned()
    };
    let open = |step| Records::from_reader("in", Dribble(bytes, step), format, alphabet.as_ref());
    let whole = open(usize::MAX).map(|record| record.map(|r| show(&r.name, &r.codes)));
    let whole: Result<Vec<_>, _> = whole.collect();
    for step in [1, 7, 4099]
        .into_iter()
        .filter(|step| bytes.len() / step < 2000)
    {
        let (mut records, mut shown) = (open(step), Vec::new());
        let mut stream = || {
            while records.next_record()? {
                let mut codes = Vec::new();
                while let Some(chunk) = records.next_chunk()? {
                    assert!((1..300_000).contains(&chunk.len()));
                    codes.extend_from_slice(chunk);
                }
                shown.push(show(records.name(), &codes));
            }
            Ok::<_, kmps_host::failure::Failure>(())
        };
        let streamed = stream().ok().map(|()| &shown);
        assert_eq!(streamed, whole.as_ref().ok(), "{step} bytes a read");
    }
    whole.map_err(|failure| failure.to_string())
}

fn gzip(bytes: &[u8], builder: GzBuilder) -> Vec<u8> {
    let mut encoder = builder.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bgzip_block(bytes: &[u8]) -> Vec<u8> {
    gzip(bytes, GzBuilder::new().extra(*b"BC\x02\0\0\0"))
}

/// `text` as editors, shells and compressors save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(order).collect()
    };
    let (front, back) = text.as_bytes().split_at(text.len() / 2);
    let plain = |bytes: &[u8]| gzip(bytes, GzBuilder::new());
    vec![
        text.into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n").into(),
        text.strip_suffix('\n').unwrap().into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked
            .chars()
            .flat_map(|c| u32::from(c).to_le_bytes())
            .collect(),
        plain(&utf16(&marked, u16::to_le_bytes)),
        [plain(front), plain(b""), plain(back), vec![0; 9]].concat(),
        [bgzip_block(front), bgzip_block(back), bgzip_block(b"")].concat(),
    ]
}

#[test]
fn every_saved_form_of_every_format_gives_the_same_records() {
    let tokens = Some(Symbols::Tokens("open read close"));
    let numbers = Some(Symbols::Tokens("0 1 10"));
    let cases: [(&str, _, _, &[&str]); 10] = [
        (
            "\n; a remark > here\n>one two\nACGT\nac gu\n\n;x\nNR\n>\n> é🧬\tx\nT\n",
            Auto,
            DNA,
            &["one=ACGTacguNR", "2=", "é🧬=T"],
        ),
        (
            "@a x\nACG\nTT\n+a x\n@+I\n+@\n\n@b\n\n+\n\n@c\nG\n+\n@\n",
            Auto,
            DNA,
            &["a=ACGTT", "b=", "c=G"],
        ),
        ("AC\n\nG T\n", Auto, DNA, &["1=AC", "2=", "3=G T"]),
        (">a\nC\n", Text, None, &["1=>a", "2=C"]),
        (
            "open  read\tclose\nread x\n",
            Auto,
            tokens,
            &["1=open read close", "2=read ?"],
        ),
        (
            ">r\nopen read\nclose\n",
            Auto,
            tokens,
            &["r=open read close"],
        ),
        (
            "aéΩ🧬\nÉx\n",
            Auto,
            Some(Symbols::Characters("aéΩ🧬")),
            &["1=aéΩ🧬", "2=é?"],
        ),
        (
            "3 11\n2 10 1\n0\n\n1 7\n",
            Abbadingo,
            numbers,
            &["1=10 1", "2=", "3=?"],
        ),
        ("2 4\n1 3 0 3 2\n0 0\n", Abbadingo, DNA, &["1=ATG", "2="]),
        ("1 2\n3 1  0\t1\n", Abbadingo, None, &["1=1 0 1"]),
    ];
    for (text, format, symbols, expected) in cases {
        for (form, bytes) in saved_forms(text).iter().enumerate() {
            let records = read(bytes, format, symbols);
            assert_eq!(records.unwrap(), expected, "form {form} of {text:?}");
        }
    }
}

#[test]
fn blanks_and_marks_stay_where_they_are_symbols() {
    let symbols = Some(Symbols::Bytes(b"a ;>"));
    assert_eq!(read(b" a a \n", Auto, symbols).unwrap(), ["1= a a "]);
    assert_eq!(read(b">r\na >\n;a\n", Auto, symbols).unwrap(), ["r=a >;a"]);
}

#[test]
fn an_unknown_token_is_unk_where_the_alphabet_has_it() {
    let symbols = Some(Symbols::Tokens("a <unk>"));
    assert_eq!(
        read(b"a b a\na a aa\n", Auto, symbols).unwrap(),
        ["1=a <unk> a", "2=a a <unk>"]
    );
    assert_eq!(
        read(b"a b cat a a\n", Auto, symbols).unwrap(),
        ["1=a <unk> <unk> a a"]
    );
}

#[test]
fn lines_are_named_by_their_numbers() {
    let expected: Vec<_> = (1..=1001).map(|number| format!("{number}=")).collect();
    assert_eq!(read(&[b'\n'; 1001], Auto, DNA), Ok(expected));
}

#[test]
fn empty_input_has_no_records() {
    for format in [Auto, Fasta, InputFormat::Fastq, Text, Abbadingo] {
        assert_eq!(read(b"", format, DNA), Ok(vec![]));
    }
}

#[test]
fn fasta_of_any_shape_equals_joining_its_lines() {
    let mut random = Gen::from_size_and_seed(100, 1);
    let mut below = |limit: usize| usize::arbitrary(&mut random) % limit;
    for _ in 0..20 {
        let (mut text, mut expected) = (String::new(), Vec::new());
        for record in 0..=below(4) {
            let (usual, lines) = (below(130), [3, 30, 3000][below(3)]);
            let mut joined = format!("r{record}=");
            text += &format!(">r{record} about\n");
            for _ in 0..below(lines) {
                let width = [usual, usual, usual, usual / 2, below(9)][below(5)];
                let line = &"GATTACA".repeat(20)[below(7)..][..width];
                joined += line;
                text += line;
                text += ["\n", "\n", "\n", "\n", "\r\n", " \n"][below(6)];
            }
            expected.push(joined);
        }
        assert_eq!(read(text.as_bytes(), Auto, DNA).unwrap(), expected);
        let line = text.lines().count() + 1;
        let message = read(format!("{text}AC>x\n").as_bytes(), Auto, DNA).unwrap_err();
        assert!(
            message.starts_with(&format!("in: line {line}: `>` inside")),
            "{message}"
        );
    }
}

#[test]
fn records_longer_than_the_buffer_come_whole() {
    let long = "ACGT".repeat(100_000);
    let header = "x".repeat(300_000);
    for text in [
        format!(">1 {header}\n{long}"),
        format!("@1\n{long}\n+\n{long}"),
        long.clone(),
    ] {
        assert_eq!(
            read(text.as_bytes(), Auto, DNA).unwrap(),
            [format!("1={long}")]
        );
    }
    let words = "abc de ".repeat(60_000);
    let tokens = Some(Symbols::Tokens("abc de"));
    let text = format!("{words}{header} de");
    assert_eq!(
        read(text.as_bytes(), Auto, tokens).unwrap(),
        [format!("1={words}? de")]
    );
    let text = format!("1 2\n120000 {words}");
    let expected = format!("1={}", words.trim_end());
    assert_eq!(
        read(text.as_bytes(), Abbadingo, tokens).unwrap(),
        [expected]
    );
    let greek = "αβ🧬".repeat(50_000);
    let symbols = Some(Symbols::Characters("αβ🧬"));
    assert_eq!(
        read(greek.as_bytes(), Auto, symbols).unwrap(),
        [format!("1={greek}")]
    );
}

#[test]
fn faults_name_the_file_the_line_and_the_cause() {
    let long_name = format!(">{}\nA\n", "n".repeat(4097));
    let cases: [(&[u8], _, &str); 14] = [
        (
            b"\nACGT\n",
            Fasta,
            "in: line 2: a FASTA record must start with `>`",
        ),
        (
            long_name.as_bytes(),
            Auto,
            "in: line 1: a name has at most 4,096",
        ),
        (
            b"@a\nACGT\n",
            Auto,
            "in: line 2: the file is truncated before a `+`",
        ),
        (
            b"@a\nACGT\n+\nII",
            Auto,
            "in: line 4: the file is truncated",
        ),
        (
            b"@a\nAC\n+\nIII\n",
            Auto,
            "in: line 4: the qualities do not match the 2",
        ),
        (
            b"@a\nAC\n@b\n",
            Auto,
            "in: line 3: the record above has no `+`",
        ),
        (
            b"@a\nA\n+\nI\nA\n",
            Auto,
            "in: line 5: a FASTQ record must start",
        ),
        (b"ACGT\n", Abbadingo, "in: line 1: an Abbadingo file starts"),
        (
            b"999999999999 4\n1 0\n",
            Abbadingo,
            "in: line 2: the file is truncated: it has 1 of",
        ),
        (
            b"1 4\n1 0\n1 0\n",
            Abbadingo,
            "in: line 3: more strings than",
        ),
        (
            b"1 4\n999999999999 3 1\n",
            Abbadingo,
            "in: line 2: the string's length is 9",
        ),
        (
            b"\xff\xfeA\0\n\0C",
            Auto,
            "in: line 1: the UTF-16 text is damaged",
        ),
        (
            b"BZh91AY&SY....",
            Auto,
            "in: is compressed in a way that is not read",
        ),
        (
            b"\xfd7zXZ\0\0\0",
            Auto,
            "in: is compressed in a way that is not read",
        ),
    ];
    for (bytes, format, expected) in cases {
        let message = read(bytes, format, DNA).unwrap_err();
        assert!(message.starts_with(expected), "{message}");
    }
    let message = read(b"a\ncaf\xe9\n", Auto, Some(Symbols::Characters("aé"))).unwrap_err();
    assert!(
        message.contains("line 2") && message.contains("iconv"),
        "{message}"
    );
}

#[test]
fn gzip_cut_anywhere_or_damaged_is_an_error() {
    let text = b">r\nGATTACAGATTACA\nCCGGTTAA\n";
    let whole = gzip(text, GzBuilder::new());
    let blocks = [bgzip_block(text), bgzip_block(text), bgzip_block(b"")].concat();
    for file in [&whole, &blocks] {
        for length in 2..file.len() {
            let message = read(&file[..length], Auto, DNA).unwrap_err();
            assert!(
                message.contains("gzip file is truncated"),
                "{length}: {message}"
            );
        }
    }
    let mut damaged = whole.clone();
    damaged[whole.len() - 6] ^= 1;
    assert!(read(&damaged, Auto, DNA).unwrap_err().contains("damaged"));
}

#[test]
fn a_reader_skips_what_is_left_of_a_record_and_can_change_threads() {
    let text = format!(">a\n{}\n>b\nT\n", "A".repeat(500_000));
    let mut records = Records::from_reader("in", text.as_bytes(), Auto, None);
    let mut codes = Vec::new();
    assert!(records.next_record().unwrap());
    assert!(!records.append(&mut codes, 10).unwrap());
    let next = std::thread::scope(|scope| scope.spawn(|| records.next()).join().unwrap());
    assert_eq!(next.unwrap().unwrap().name, b"b");
    assert_eq!(records.progress().0, text.len() as u64);
}
