//! Rows as tab-separated text or JSON Lines. They are built in a buffer, so workers can make them.

use std::io::Write;

use kmps_core::Proof;
use kmps_core::model::{Alphabet, Spelling};

use super::number;
use crate::args::Common;
use kmps_host::failure::Result;

/// The columns of a command's output.
#[derive(Clone, Copy)]
pub struct Table {
    columns: &'static [&'static str],
    json: bool,
}

impl Table {
    /// Prints the header, if one is asked for.
    pub fn start(common: &Common, columns: &'static [&'static str]) -> Result<Self> {
        if common.header && !common.json {
            super::print(&mut format!("{}\n", columns.join("\t")).into_bytes())?;
        }
        Ok(Table {
            columns,
            json: common.json,
        })
    }

    /// Starts a row at the end of `out`. It ends when the last column is filled.
    pub fn row<'o>(&self, out: &'o mut Vec<u8>) -> Row<'o> {
        Row {
            table: *self,
            out,
            filled: 0,
        }
    }
}

pub struct Row<'o> {
    table: Table,
    out: &'o mut Vec<u8>,
    filled: usize,
}

impl Row<'_> {
    fn field(&mut self, write: impl FnOnce(&mut Vec<u8>, bool)) -> &mut Self {
        let Table { columns, json } = self.table;
        if json {
            self.out
                .extend_from_slice(if self.filled == 0 { b"{\"" } else { b",\"" });
            self.out.extend_from_slice(columns[self.filled].as_bytes());
            self.out.extend_from_slice(b"\":");
        } else if self.filled > 0 {
            self.out.push(b'\t');
        }
        write(self.out, json);
        self.filled += 1;
        if self.filled == columns.len() {
            self.out
                .extend_from_slice(if json { b"}\n" } else { b"\n" });
        }
        self
    }

    /// Any bytes. Tabs, line ends and backslashes are escaped with a backslash.
    pub fn text(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        self.field(|out, json| match json {
            true => json_string(out, text.as_ref()),
            false => tsv_field(out, text.as_ref()),
        })
    }

    /// A string of codes, spelled in `alphabet`.
    pub fn string(&mut self, alphabet: &Alphabet<'_>, codes: &[u8]) -> &mut Self {
        match alphabet.spelling() {
            Spelling::Bytes => self.text(codes),
            _ => self.text(alphabet.decode(codes).collect::<Vec<u8>>()),
        }
    }

    pub fn integer(&mut self, value: u64) -> &mut Self {
        self.field(|out, _| number::integer(out, value))
    }

    /// A log or any other real, to 12 significant digits. JSON gets infinities as strings.
    pub fn real(&mut self, value: f64) -> &mut Self {
        self.field(|out, json| {
            let quote = (json && !value.is_finite()).then_some(b'"');
            out.extend(quote);
            number::real(out, value);
            out.extend(quote);
        })
    }

    /// A real that is good to so many decimals only.
    pub fn fixed(&mut self, value: f64, decimals: usize) -> &mut Self {
        match value.is_finite() {
            true => self.field(|out, _| drop(write!(out, "{value:.decimals$}"))),
            false => self.real(value),
        }
    }

    /// `yes` or `no`; a boolean in JSON.
    pub fn flag(&mut self, value: bool) -> &mut Self {
        let words = [["no", "yes"], ["false", "true"]];
        self.field(|out, json| out.extend(words[usize::from(json)][usize::from(value)].bytes()))
    }

    /// `-`; null in JSON.
    pub fn missing(&mut self) -> &mut Self {
        self.field(|out, json| out.extend_from_slice(if json { b"null" } else { b"-" }))
    }

    /// `exact` or `bound=X`.
    pub fn proof(&mut self, proof: Proof) -> &mut Self {
        let Proof::Bound(bound) = proof else {
            return self.text("exact");
        };
        let mut text = b"bound=".to_vec();
        number::real(&mut text, bound);
        self.text(text)
    }
}

fn tsv_field(out: &mut Vec<u8>, text: &[u8]) {
    if text.iter().all(|&byte| byte > b'\r' && byte != b'\\') {
        return out.extend_from_slice(text);
    }
    for &byte in text {
        match byte {
            b'\t' | b'\n' | b'\r' | b'\\' => out.extend(byte.escape_ascii()),
            _ => out.push(byte),
        }
    }
}

/// A byte that is not UTF-8 becomes the character with its number.
fn json_string(out: &mut Vec<u8>, text: &[u8]) {
    let escape = |out: &mut Vec<u8>, byte: u8| drop(write!(out, "\\u{byte:04x}"));
    out.push(b'"');
    for chunk in text.utf8_chunks() {
        for byte in chunk.valid().bytes() {
            match byte {
                b'\t' | b'\n' | b'\r' | b'\\' | b'"' => out.extend(byte.escape_ascii()),
                ..b' ' => escape(out, byte),
                _ => out.push(byte),
            }
        }
        chunk.invalid().iter().for_each(|&byte| escape(out, byte));
    }
    out.push(b'"');
}
