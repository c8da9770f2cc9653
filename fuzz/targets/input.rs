//! Sequence input. Three bytes choose the format, the alphabet and the size of a read. The records
//! must be the same whether the rest arrives at once or in such reads.

use std::io::{self, Read};

use kmps_core::model::{Alphabet, Symbols};
use kmps_host::input::{InputFormat, Record, Records};

const FORMATS: [InputFormat; 8] = {
    use InputFormat::{Abbadingo, Auto, Fasta, Fastq, Genbank, Text};
    [Auto, Fasta, Fastq, Text, Abbadingo, Auto, Auto, Genbank]
};

const ALPHABETS: [Option<Symbols<'_>>; 6] = [
    Some(Symbols::Bytes(b"ACGT")),
    Some(Symbols::Tokens("0 1 ab cd é")),
    Some(Symbols::Characters("aé🧬")),
    Some(Symbols::Bytes(b"a >;@")),
    Some(Symbols::Tokens("a <unk>")),
    None,
];

struct Dribble<'b>(&'b [u8], usize);

impl Read for Dribble<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn in_chunks(mut records: Records<'_>) -> kmps_host::failure::Result<Vec<Record>> {
    let mut all = Vec::new();
    while records.next_record()? {
        let mut record = Record {
            name: records.name().to_vec(),
            codes: Vec::new(),
        };
        while let Some(chunk) = records.next_chunk()? {
            assert!(!chunk.is_empty());
            record.codes.extend_from_slice(chunk);
        }
        all.push(record);
    }
    Ok(all)
}

pub fn run(data: &[u8]) {
    let [format, symbols, step, bytes @ ..] = data else {
        return;
    };
    let format = FORMATS[usize::from(*format) % FORMATS.len()];
    let symbols = ALPHABETS[usize::from(*symbols) % ALPHABETS.len()];
    let mut memory = [0; 1024];
    let alphabet = symbols.map(|symbols| Alphabet::new(symbols, &mut memory).unwrap());
    let open = |length| {
        let source = Dribble(bytes, length);
        let mut records = Records::from_reader("in", source, format, alphabet.as_ref());
        if step & 16 != 0 {
            records.leave_out_negatives();
        }
        records
    };
    let whole: Result<Vec<_>, _> = open(usize::MAX).collect();
    let chunked = in_chunks(open(usize::from(step % 16) + 1));
    assert_eq!(whole.as_ref().ok(), chunked.as_ref().ok());
    for record in whole.iter().flatten() {
        assert!(!record.name.is_empty() && !record.name.iter().any(u8::is_ascii_whitespace));
    }
}
