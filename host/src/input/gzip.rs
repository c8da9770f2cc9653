//! Decompression. A gzip file that ends early is an error, even a bgzip file cut between blocks.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use super::peek::{Stream, invalid, peek};

const MAGIC: &[u8] = b"\x1f\x8b";
const BUFFER_BYTES: usize = 1 << 16;

const OTHER_MAGICS: [(&[u8], &str); 4] = [
    (b"\xfd7zXZ\0", "xz -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd -dc"),
    (b"PK\x03\x04", "unzip -p"),
    (MAGIC, "gzip -dc"),
];

/// The contents of `reader`, decompressed if it is gzip, and their first bytes.
pub(crate) fn unzip<'a>(reader: impl Read + Send + 'a) -> io::Result<(Vec<u8>, Stream<'a>)> {
    let (head, reader) = peek(reader)?;
    let (head, stream): (_, Stream<'a>) = if head.starts_with(MAGIC) {
        let member = GzDecoder::new(BufReader::with_capacity(BUFFER_BYTES, reader));
        let (head, members) = peek(Members {
            member: Some(member),
            has_data: false,
        })?;
        (head, Box::new(members))
    } else {
        (head, Box::new(reader))
    };
    match decompressor(&head) {
        Some(command) => Err(invalid(format!(
            "is compressed in a way that is not read; pipe it through `{command}`"
        ))),
        None => Ok((head, stream)),
    }
}

fn decompressor(head: &[u8]) -> Option<&'static str> {
    let is_bzip2 =
        matches!(head, [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY&SY"));
    let mut known = OTHER_MAGICS.iter();
    let other = known.find(|(magic, _)| head.starts_with(magic));
    other
        .map(|known| known.1)
        .or(is_bzip2.then_some("bzip2 -dc"))
}

struct Members<R> {
    /// `None` after the last.
    member: Option<GzDecoder<R>>,
    has_data: bool,
}

impl<R: BufRead> Members<R> {
    fn next_member(&mut self) -> io::Result<()> {
        let Some(member) = self.member.take() else {
            return Ok(());
        };
        let extra = member.header().and_then(|header| header.extra());
        let is_bgzip = extra.is_some_and(|field| field.starts_with(b"BC"));
        let mut rest = member.into_inner();
        if skip_padding(&mut rest)? {
            self.member = Some(GzDecoder::new(rest));
        } else if is_bgzip && self.has_data {
            // bgzip ends every file with an empty block, so that this can be seen.
            return Err(invalid("the bgzip file is truncated: it has no end marker"));
        }
        self.has_data = false;
        Ok(())
    }
}

/// Skips the zeros with which tapes and some archivers pad a file. True if more follows.
fn skip_padding(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => reader.consume(zeros),
        }
    }
}

fn explain(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::UnexpectedEof => invalid("the gzip file is truncated"),
        ErrorKind::InvalidInput | ErrorKind::InvalidData => {
            invalid(format!("the gzip file is damaged: {error}"))
        }
        _ => error,
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let count = member.read(buffer).map_err(explain)?;
            if count > 0 {
                self.has_data = true;
                return Ok(count);
            }
            self.next_member()?;
        }
        Ok(0)
    }
}
