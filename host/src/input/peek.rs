//! Looking at the start of a stream without losing it.

use std::io::{self, Chain, Cursor, ErrorKind, Read};

/// A stream of bytes that can move to another thread.
pub(crate) type Stream<'a> = Box<dyn Read + Send + 'a>;

/// A stream with its first bytes put back.
pub(crate) type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

/// Enough for every magic number.
const HEAD_BYTES: usize = 16;

/// One `read`, repeated if a signal interrupts it.
pub(super) fn read_some(reader: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match reader.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// The first bytes, and the whole stream. A short first line is enough, so that a line typed at a
/// terminal is answered at once.
pub(crate) fn peek<R: Read>(mut reader: R) -> io::Result<(Vec<u8>, Peeked<R>)> {
    let mut head = [0; HEAD_BYTES];
    let mut length = 0;
    let is_line = |head: &[u8]| matches!(head, [b' '..=b'~', .., b'\n']) && !head.contains(&0);
    while length < HEAD_BYTES && !is_line(&head[..length]) {
        match read_some(&mut reader, &mut head[length..])? {
            0 => break,
            count => length += count,
        }
    }
    let head = head[..length].to_vec();
    Ok((head.clone(), Cursor::new(head).chain(reader)))
}

/// An error in the bytes of a stream, as opposed to one in reading them.
pub(super) fn invalid(cause: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, cause.into())
}
