//! Text in one form: UTF-8 with no byte-order mark, every line ended by LF, the last included.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use memchr::memchr;

use super::peek::{Stream, invalid};

/// `stream`, which starts with `head`, in that form. UTF-16 and UTF-32 are known by their mark, and
/// UTF-16 also by the zeros in its first characters. Other bytes pass as they are.
pub(crate) fn clean<'a>(head: &[u8], mut stream: Stream<'a>) -> io::Result<Stream<'a>> {
    let (mark_bytes, units) = match head {
        [0xEF, 0xBB, 0xBF, ..] => (3, None),
        [0xFF, 0xFE, 0, 0, ..] => (4, Some((4, false))),
        [0, 0, 0xFE, 0xFF, ..] => (4, Some((4, true))),
        [0xFF, 0xFE, ..] => (2, Some((2, false))),
        [0xFE, 0xFF, ..] => (2, Some((2, true))),
        [1..=0x7F, 0, 1..=0xFF, 0, ..] => (0, Some((2, false))),
        [0, 1..=0x7F, 0, 1..=0xFF, ..] => (0, Some((2, true))),
        _ => (0, None),
    };
    stream.read_exact(&mut [0; 4][..mark_bytes])?;
    if let Some((unit_bytes, big_endian)) = units {
        stream = Box::new(Transcoder {
            source: BufReader::new(stream),
            unit_bytes,
            big_endian,
            decoded: Cursor::default(),
        });
    }
    Ok(Box::new(LineFeeds {
        source: stream,
        last: b'\n',
    }))
}

/// UTF-16 or UTF-32 in, UTF-8 out.
struct Transcoder<'a> {
    source: BufReader<Stream<'a>>,
    unit_bytes: usize,
    big_endian: bool,
    decoded: Cursor<Vec<u8>>,
}

impl Transcoder<'_> {
    fn fault(&self) -> io::Error {
        let bits = 8 * self.unit_bytes;
        invalid(format!("the UTF-{bits} text is damaged or truncated"))
    }

    fn unit(&mut self) -> io::Result<u32> {
        let mut bytes = [0; 4];
        let unit = &mut bytes[..self.unit_bytes];
        match self.source.read_exact(unit) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Err(self.fault()),
            result => result?,
        }
        if self.big_endian {
            unit.reverse();
        }
        Ok(u32::from_le_bytes(bytes))
    }

    fn character(&mut self) -> io::Result<char> {
        let first = self.unit()?;
        let character = if self.unit_bytes == 2 && (0xD800..0xDC00).contains(&first) {
            let pair = [first as u16, self.unit()? as u16];
            char::decode_utf16(pair).next().and_then(Result::ok)
        } else {
            char::from_u32(first)
        };
        character.ok_or_else(|| self.fault())
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            let mut text = String::new();
            self.source.fill_buf()?;
            while !self.source.buffer().is_empty() && text.len() < buffer.len() {
                text.push(self.character()?);
            }
            self.decoded = Cursor::new(text.into_bytes());
        }
        self.decoded.read(buffer)
    }
}

/// Turns CRLF and CR into LF, and ends the last line.
struct LineFeeds<'a> {
    source: Stream<'a>,
    /// The last byte read, as it was.
    last: u8,
}

impl Read for LineFeeds<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            let count = self.source.read(buffer)?;
            let Some(&last) = buffer[..count].last() else {
                buffer[0] = b'\n';
                let unended = !matches!(self.last, b'\n' | b'\r');
                self.last = b'\n';
                return Ok(usize::from(unended));
            };
            let after_return = std::mem::replace(&mut self.last, last) == b'\r';
            let kept = replace_returns(&mut buffer[..count], after_return);
            if kept > 0 {
                return Ok(kept);
            }
        }
        Ok(0)
    }
}

/// Returns the new length.
fn replace_returns(bytes: &mut [u8], after_return: bool) -> usize {
    let mut from = usize::from(after_return && bytes.first() == Some(&b'\n'));
    let mut kept = 0;
    while let Some(length) = memchr(b'\r', &bytes[from..]) {
        bytes.copy_within(from..from + length, kept);
        from += length + 1;
        from += usize::from(bytes.get(from) == Some(&b'\n'));
        bytes[kept + length] = b'\n';
        kept += length + 1;
    }
    if from > kept {
        bytes.copy_within(from.., kept);
    }
    kept + bytes.len() - from
}
