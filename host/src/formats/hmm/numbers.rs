//! The numbers of an HMM as they are written, before the JSON parser rounds or rejects them.

use crate::failure::Result;
use crate::formats::ModelReader;
use crate::formats::tiny::too_small;
use crate::model_file::{ModelFile, quote, real};

pub(super) const PARAMETERS: [&str; 3] = ["startprob", "transmat", "emissionprob"];

/// A word of JSON that is outside any string, and the name of the field that it is in.
struct Literal<'f> {
    field: &'f [u8],
    word: &'f [u8],
}

/// The numbers and other bare words of a text that need not be valid JSON.
fn literals(mut text: &[u8]) -> impl Iterator<Item = Literal<'_>> {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let (mut field, mut string) = (&text[..0], &text[..0]);
    std::iter::from_fn(move || {
        loop {
            let length = text.iter().take_while(|byte| is_part(byte)).count();
            if length > 0 {
                return text.split_off(..length).map(|word| Literal { field, word });
            }
            match text.split_off_first()? {
                b':' => field = string,
                b'"' => {
                    let mut escaped = false;
                    let end = text.iter().position(|&byte| {
                        let ends = byte == b'"' && !escaped;
                        escaped = byte == b'\\' && !escaped;
                        ends
                    })?;
                    (string, text) = (&text[..end], &text[end + 1..]);
                }
                _ => {}
            }
        }
    })
}

pub(super) fn is_field(key: &str, name: &str) -> bool {
    key.trim_end_matches('_').eq_ignore_ascii_case(name)
}

/// Refuses the numbers that Python writes and JSON lacks, and those that would be read as 0.
pub(super) fn check_numbers(file: &ModelFile, reader: &ModelReader) -> Result<()> {
    let may_be_odd = |literal: &Literal<'_>| {
        // Without an exponent, a decimal is this long before it can underflow.
        const LONG: usize = 300;
        literal.word.len() > LONG || literal.word.iter().any(u8::is_ascii_alphabetic)
    };
    for Literal { field, word } in literals(file.bytes()).filter(may_be_odd) {
        let key = String::from_utf8_lossy(field);
        let is_parameter = PARAMETERS.iter().any(|name| is_field(&key, name));
        let cause = match real(word) {
            None if word.eq_ignore_ascii_case(b"NaN") => {
                "has NaN, as training leaves when it fails".to_owned()
            }
            Some(number) if number.is_infinite() => {
                format!("has {}, which is not a probability", quote(word))
            }
            Some(number) if is_parameter && !reader.accepts_decimal(word, number) => {
                too_small(format!("has {}, which", quote(word)))
            }
            _ => continue,
        };
        let above = &file.bytes()[..word.as_ptr().addr() - file.bytes().as_ptr().addr()];
        let line = memchr::memchr_iter(b'\n', above).count() + 1;
        return Err(file.fault(format!("line {line}: {} {cause}", quote(field))));
    }
    Ok(())
}
