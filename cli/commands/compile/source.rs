//! An image as C source, which serves both as a header and as a file to compile.

use std::ffi::OsStr;
use std::io::{self, Write};

use kmps_core::Model;
use kmps_core::image::{ALIGNMENT, FORMAT_VERSION};
use kmps_core::model::Spelling;
use kmps_core::scan::Pattern;
use kmps_core::score::Scorer;

// The room that the C API gives each handle. `tests/compile.rs` holds these to its size queries.
const MODEL_HANDLE: usize = 384;
const SCORER_HANDLE: usize = 320;
const FULL_PATTERN_HANDLE: usize = 128;
const PARTIAL_PATTERN_HANDLE: usize = 896;
const STREAM_HANDLE: usize = 32;

/// A name, its value and its meaning.
pub(super) type Constant = (&'static str, usize, String);

/// The scratch for repairs, under Hamming and then Levenshtein distance.
pub(super) struct Repair {
    pub(super) length: u32,
    pub(super) edits: u32,
    pub(super) sizes: [usize; 2],
}

pub(super) struct Source<'a> {
    /// A C identifier.
    pub(super) name: &'a str,
    /// The name of the model's file.
    pub(super) origin: &'a OsStr,
    pub(super) image: &'a [u8],
    pub(super) model: &'a Model<'a>,
    pub(super) pattern: Option<&'a Pattern<'a>>,
    pub(super) repair: Option<Repair>,
}

/// Parses `--name`.
pub(super) fn identifier(text: &str) -> Result<String, String> {
    Some(identifier_like(text))
        .filter(|name| name == text)
        .ok_or_else(|| "expected a letter, then letters, digits or _, and not kmps".into())
}

/// The nearest name that is valid in C, and that neither C nor `kmps.h` reserves.
pub(super) fn identifier_like(text: &str) -> String {
    let name = text.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let first_word = name.split('_').next().unwrap_or_default();
    let is_free = !first_word.eq_ignore_ascii_case("kmps");
    match is_free && name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        true => name,
        false => format!("model_{name}"),
    }
}

/// Text that cannot end a comment, start one, or form a trigraph.
pub(super) fn in_comment(text: &[u8]) -> String {
    let escape = |&byte: &u8| match byte {
        b'!'..=b'~' if !b"*?\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02X}"),
    };
    text.iter().map(escape).collect()
}

/// Ends the opening comment, and writes the constants and the array.
pub(super) fn write_rest(
    name: &str,
    constants: Vec<Constant>,
    image: &[u8],
    out: &mut dyn Write,
) -> io::Result<()> {
    let upper = name.to_ascii_uppercase();
    writeln!(
        out,
        " *\n * Compile this file, or include it once. Wherever else it is included, first define\n \
             * {upper}_DECLARATIONS_ONLY. Each size is in bytes, is a multiple of 8 and suffices on\n \
             * every target, so a buffer can be `static uint64_t memory[SIZE / 8]`. */"
    )?;
    writeln!(out, "#ifndef {upper}_IMAGE_H\n#define {upper}_IMAGE_H\n")?;
    for (constant, value, meaning) in constants {
        writeln!(out, "/* {meaning} */\n#define {upper}_{constant} {value}")?;
    }
    write!(
        out,
        r#"
#if defined(__cplusplus)
extern "C" {{
#endif

#if defined(__GNUC__)
#define {upper}_ALIGNED __attribute__((aligned({ALIGNMENT})))
#elif defined(__cplusplus)
#define {upper}_ALIGNED alignas({ALIGNMENT})
#else
#define {upper}_ALIGNED _Alignas({ALIGNMENT})
#endif

{upper}_ALIGNED extern const unsigned char {name}_image[{upper}_IMAGE_SIZE];

#ifndef {upper}_DECLARATIONS_ONLY
{upper}_ALIGNED const unsigned char {name}_image[{upper}_IMAGE_SIZE] = {{
"#
    )?;
    for row in image.chunks(16) {
        out.write_all(b"   ")?;
        row.iter()
            .try_for_each(|byte| write!(out, " {byte:#04x},"))?;
        out.write_all(b"\n")?;
    }
    out.write_all(b"};\n#endif\n\n#if defined(__cplusplus)\n}\n#endif\n#endif\n")
}

impl Source<'_> {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_summary(out)?;
        write_rest(self.name, self.constants(), self.image, out)
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let (model, alphabet) = (self.model, self.model.alphabet());
        let origin = in_comment(self.origin.as_encoded_bytes());
        writeln!(
            out,
            "/* Written by `kmps compile` from {origin} in image format {FORMAT_VERSION}. Do not edit."
        )?;
        writeln!(
            out,
            " * States: {}. Arcs: {}.",
            model.states(),
            model.arc_count()
        )?;
        if let Some(pattern) = self.pattern {
            let (threshold, engine) = (pattern.options().threshold, pattern.engine_name());
            writeln!(out, " * Scan threshold: {threshold:e} ({engine}).")?;
        }
        if alphabet.spelling() != Spelling::Bytes {
            writeln!(out, " * In strings, these bytes stand for the symbols:")?;
            for symbol in 0..alphabet.count() as u8 {
                let name = in_comment(alphabet.name(symbol));
                writeln!(out, " *   {:3} {name}", alphabet.code(symbol))?;
            }
        }
        Ok(())
    }

    fn constants(&self) -> Vec<Constant> {
        let mut all = Vec::new();
        let mut size = |name, bytes: usize, meaning: &str| {
            all.push((name, bytes.next_multiple_of(ALIGNMENT), meaning.to_owned()));
        };
        size("IMAGE_SIZE", self.image.len(), "The length of the image.");
        size("MODEL_SIZE", MODEL_HANDLE, "For kmps_model_load.");
        let scorer = SCORER_HANDLE + Scorer::size(self.model);
        size(
            "SCORER_SIZE",
            scorer,
            "For kmps_scorer_init and kmps_score_string.",
        );
        if let Some(Repair {
            length,
            edits,
            sizes,
        }) = self.repair
        {
            let meaning = format!(
                "The least for kmps_nearest_find (length {length}, k = {edits}, best only)"
            );
            size("HAMMING_SIZE", sizes[0], &format!("{meaning}."));
            size(
                "LEVENSHTEIN_SIZE",
                sizes[1],
                &format!("{meaning}, with indels."),
            );
        }
        if let Some(pattern) = self.pattern {
            let handle = if pattern.is_full() {
                FULL_PATTERN_HANDLE
            } else {
                PARTIAL_PATTERN_HANDLE
            };
            size(
                "PATTERN_SIZE",
                handle,
                "For kmps_pattern_load and kmps_pattern_load_full.",
            );
            size(
                "STREAM_SIZE",
                STREAM_HANDLE + pattern.stream_size(),
                "For each kmps_stream_init.",
            );
            all.push((
                "WINDOW",
                pattern.window().unwrap_or(0),
                "No match is longer.".into(),
            ));
            let meaning = "1 if the table is full, as kmps_pattern_load_full needs.";
            all.push(("TABLE_IS_FULL", pattern.is_full().into(), meaning.into()));
        }
        all
    }
}
