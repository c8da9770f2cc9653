//! The records of several inputs in turn, whole or a chunk at a time.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use kmps_core::model::{Alphabet, Spelling};

use super::dialect::{Blanks, Dialect};
use super::parser::Parser;
use super::peek::Stream;
use super::sentence_marks::Sentence;
use super::unknown_symbols::UnknownSymbolCheck;
use super::window::{WINDOW_BYTES, Window, unreadable};
use super::{Encoder, InputFormat};
use crate::failure::Result;

/// A whole record.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    /// The first word of its header, or its number from 1.
    pub name: Vec<u8>,
    /// Its codes; its text, if it was read with no alphabet.
    pub codes: Vec<u8>,
}

enum Source<'a> {
    Path(PathBuf),
    Reader(String, Stream<'a>),
}

struct Counted<'a> {
    source: Stream<'a>,
    bytes: Arc<AtomicU64>,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

/// A reader of records, whose memory does not depend on their length.
pub struct Records<'a> {
    waiting: VecDeque<Source<'a>>,
    current: Option<(Window<'a>, Parser)>,
    format: InputFormat,
    dialect: Dialect,
    encoder: Option<Encoder<'a>>,
    unknown_symbols: UnknownSymbolCheck,
    name: Vec<u8>,
    /// The records so far, in decimal: counting so is far quicker than formatting a number.
    count: Vec<u8>,
    inside_record: bool,
    keeps_details: bool,
    leaves_out_negatives: bool,
    sentence: Sentence,
    /// Text that waits to be encoded.
    pending: Vec<u8>,
    chunk: Vec<u8>,
    bytes_read: Arc<AtomicU64>,
    total_bytes: Option<u64>,
}

impl<'a> Records<'a> {
    fn new(format: InputFormat, alphabet: Option<&Alphabet<'a>>) -> Self {
        Records {
            waiting: VecDeque::new(),
            current: None,
            format,
            dialect: Dialect::of(alphabet),
            encoder: alphabet.map(Encoder::new),
            unknown_symbols: UnknownSymbolCheck::default(),
            name: Vec::new(),
            count: Vec::new(),
            inside_record: false,
            keeps_details: false,
            leaves_out_negatives: false,
            sentence: Sentence::default(),
            pending: Vec::new(),
            chunk: Vec::new(),
            bytes_read: Arc::default(),
            total_bytes: None,
        }
    }

    /// The records of `reader`, which messages call `name`.
    pub fn from_reader(
        name: &str,
        reader: impl Read + Send + 'a,
        format: InputFormat,
        alphabet: Option<&Alphabet<'a>>,
    ) -> Self {
        let mut records = Records::new(format, alphabet);
        let source = Source::Reader(name.to_owned(), Box::new(reader));
        records.waiting.push_back(source);
        records
    }

    /// The records of the files in turn, as codes of `alphabet` or, with none, as text. `-`, or no
    /// path at all, is standard input. Fails at once if a file is missing.
    pub fn from_paths(
        paths: &[PathBuf],
        format: InputFormat,
        alphabet: Option<&Alphabet<'a>>,
    ) -> Result<Self> {
        let mut records = Records::new(format, alphabet);
        let mut total = Some(0);
        let dash = Path::new("-");
        let paths = paths.iter().map(PathBuf::as_path);
        for path in paths.clone().chain((paths.len() == 0).then_some(dash)) {
            let (source, bytes) = if path == dash {
                let name = "standard input".to_owned();
                (Source::Reader(name, Box::new(io::stdin())), None)
            } else {
                let facts = fs::metadata(path);
                let facts = facts.map_err(|error| unreadable(&path.to_string_lossy(), &error))?;
                let bytes = facts.is_file().then_some(facts.len());
                (Source::Path(path.to_owned()), bytes)
            };
            records.waiting.push_back(source);
            total = total.zip(bytes).map(|(total, bytes)| total + bytes);
        }
        records.total_bytes = total;
        Ok(records)
    }

    /// With no alphabet: keeps the blanks of FASTA and FASTQ, and makes blanks of their line ends.
    pub fn keep_words(&mut self) {
        self.dialect.blanks = Blanks::Separators;
    }

    /// For learning: passes over, with a warning, the strings that an Abbadingo file labels as
    /// outside the language. Call it before reading.
    pub fn leave_out_negatives(&mut self) {
        self.leaves_out_negatives = true;
    }

    /// Whether the text of the current record is known to be tokens, as Abbadingo's is.
    pub fn is_words(&self) -> bool {
        self.format == InputFormat::Abbadingo
    }

    /// The bytes of the inputs read so far, before decompression, and their total if it is known.
    pub fn progress(&self) -> (u64, Option<u64>) {
        (self.bytes_read.load(Ordering::Relaxed), self.total_bytes)
    }

    /// The name of the current record.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// Makes [`Records::description`] and [`Records::qualities`] available. Call it before reading.
    pub fn keep_details(&mut self) {
        self.keeps_details = true;
    }

    /// The current record's header after its name, with the blank before it.
    pub fn description(&self) -> &[u8] {
        let window = self.current.as_ref().map(|(window, _)| window);
        window
            .and_then(|window| window.description.as_deref())
            .unwrap_or_default()
    }

    /// The quality characters of the current record, once it has ended; `None` unless it is FASTQ.
    pub fn qualities(&self) -> Option<&[u8]> {
        match &self.current {
            Some((_, Parser::Fastq(fastq))) => fastq.qualities.as_deref(),
            _ => None,
        }
    }

    fn open(&mut self, source: Source<'a>) -> Result<()> {
        let (name, source): (_, Stream<'a>) = match source {
            Source::Reader(name, reader) => (name, reader),
            Source::Path(path) => {
                let name = path.to_string_lossy().into_owned();
                let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
                (name, Box::new(file))
            }
        };
        let bytes = Arc::clone(&self.bytes_read);
        let mut window = Window::new(name, Counted { source, bytes })?;
        let mut parser = Parser::new(self.format, &mut window, self.dialect)?;
        if self.keeps_details {
            window.description = Some(Vec::new());
            if let Parser::Fastq(fastq) = &mut parser {
                fastq.qualities = Some(Vec::new());
            }
        }
        if let Parser::Abbadingo(abbadingo) = &mut parser {
            abbadingo.leaves_out_negatives = self.leaves_out_negatives;
        }
        self.current = Some((window, parser));
        Ok(())
    }

    /// Moves to the next record, past what is left of this one. False when there are no more.
    pub fn next_record(&mut self) -> Result<bool> {
        while self.next_chunk()?.is_some() {}
        self.name.clear();
        loop {
            if let Some((window, parser)) = &mut self.current {
                if parser.begin(window, self.dialect, &mut self.name)? {
                    break;
                }
                if let Some(encoder) = &self.encoder {
                    self.unknown_symbols.close_file(encoder, window.name());
                }
                self.current = None;
            }
            match self.waiting.pop_front() {
                Some(source) => self.open(source)?,
                None => return Ok(false),
            }
        }
        increment(&mut self.count);
        if self.name.is_empty() {
            self.name.extend_from_slice(&self.count);
        }
        (self.inside_record, self.sentence) = (true, Sentence::default());
        Ok(true)
    }

    /// The next codes of the current record, never empty; `None` at its end.
    pub fn next_chunk(&mut self) -> Result<Option<&[u8]>> {
        if !self.inside_record {
            return Ok(None);
        }
        let mut chunk = std::mem::take(&mut self.chunk);
        chunk.clear();
        self.append(&mut chunk, WINDOW_BYTES / 2)?;
        self.chunk = chunk;
        Ok(Some(&self.chunk[..]).filter(|chunk| !chunk.is_empty()))
    }

    /// Appends codes of the current record until `codes` is `want` long or the record ends, and
    /// tells whether it has ended. It may append about 128 KB more than is wanted.
    pub fn append(&mut self, codes: &mut Vec<u8>, want: usize) -> Result<bool> {
        while self.inside_record && codes.len() < want {
            self.inside_record = !self.step(codes)?;
        }
        Ok(!self.inside_record)
    }

    fn step(&mut self, codes: &mut Vec<u8>) -> Result<bool> {
        let is_numbers = self.is_words();
        let Some((window, parser)) = &mut self.current else {
            return Ok(true);
        };
        if codes.len() > WINDOW_BYTES && codes.try_reserve(2 * WINDOW_BYTES).is_err() {
            return Err(window.fault("the record does not fit in memory"));
        }
        let Some(encoder) = &self.encoder else {
            return parser.step(window, self.dialect, codes);
        };
        let (start, line) = (codes.len(), window.line);
        let spelling = encoder.alphabet().spelling();
        let ended;
        if spelling == Spelling::Bytes && !is_numbers {
            ended = parser.step(window, self.dialect, codes)?;
        } else {
            ended = parser.step(window, self.dialect, &mut self.pending)?;
            let settled = match ended || is_numbers {
                true => self.pending.len(),
                false => encoder.settled(&mut self.pending),
            };
            let text = &mut self.pending[..settled];
            let is_sentence = spelling == Spelling::Tokens && !is_numbers;
            if is_sentence && !self.sentence.erase_marks(text, encoder.alphabet()) {
                let cause = "`<s>` or `</s>` inside a sentence; give each a record of its own";
                return Err(window.fault_at(line, cause));
            }
            if spelling == Spelling::Characters && str::from_utf8(text).is_err() {
                let cause = "the text here or just below is not UTF-8; convert it with iconv";
                return Err(window.fault_at(line, cause));
            }
            match is_numbers {
                true => encoder.encode_numbers(text, codes),
                false => encoder.encode_piece(text, codes),
            }
            self.pending.drain(..settled);
        }
        self.unknown_symbols
            .add(&codes[start..], encoder, window.name());
        Ok(ended)
    }

    /// Reads the next record whole, reusing the memory of `record`. False when there are no more.
    pub fn read_record(&mut self, record: &mut Record) -> Result<bool> {
        record.codes.clear();
        let found = self.next_record()?;
        record.name.clone_from(&self.name);
        self.append(&mut record.codes, usize::MAX)?;
        Ok(found)
    }
}

fn increment(digits: &mut Vec<u8>) {
    for digit in digits.iter_mut().rev() {
        if *digit < b'9' {
            *digit += 1;
            return;
        }
        *digit = b'0';
    }
    digits.insert(0, b'1');
}

impl Iterator for Records<'_> {
    type Item = Result<Record>;

    /// Ends after the first error.
    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        let found = self.read_record(&mut record);
        if found.is_err() {
            self.waiting.clear();
            self.current = None;
        }
        found.map(|found| found.then_some(record)).transpose()
    }
}
