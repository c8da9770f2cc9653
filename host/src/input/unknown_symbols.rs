//! Notices input that is mostly outside the alphabet, from a sample too thin to slow a scan.

use kmps_core::model::Spelling;

use super::Encoder;
use log::warn;

/// This many codes at the start are all looked at.
const OPENING: u64 = 1 << 14;
/// After them, one in this many. A prime, so as not to fall in step with lines or codons.
const STRIDE: usize = 1021;

#[derive(Default)]
pub(super) struct UnknownSymbolCheck {
    /// Codes that the sample stands for: all, those outside the alphabet, and `N` and blanks among those.
    seen: u64,
    outside: u64,
    gaps: u64,
    blanks: u64,
    /// Codes to pass before the next that is looked at.
    skip: usize,
    warned: bool,
}

impl UnknownSymbolCheck {
    pub(super) fn add(&mut self, codes: &[u8], encoder: &Encoder<'_>, file: &str) {
        while let Some(&code) = codes.get(self.skip) {
            let weight = if self.seen < OPENING { 1 } else { STRIDE };
            self.skip += weight;
            self.seen += weight as u64;
            if encoder.is_outside(code) {
                self.outside += weight as u64;
                self.gaps += weight as u64 * u64::from(code.eq_ignore_ascii_case(&b'N'));
                self.blanks += weight as u64 * u64::from(code == b' ');
            }
            // A long run should not wait for its end; but chromosomes often open with a gap.
            if self.seen == OPENING && 2 * (self.outside - self.gaps) > self.seen {
                self.report(encoder, file);
            }
        }
        self.skip -= codes.len();
    }

    /// Whether characters seem to be written as tokens: in `a b`, a third of the text is blank.
    fn is_spaced(&self, encoder: &Encoder<'_>) -> bool {
        encoder.alphabet().spelling() == Spelling::Bytes && 4 * self.blanks > self.seen
    }

    /// Warns, once in all, if much of the file was outside the alphabet; then starts afresh.
    pub(super) fn close_file(&mut self, encoder: &Encoder<'_>, file: &str) {
        if 2 * self.outside > self.seen || self.is_spaced(encoder) {
            self.report(encoder, file);
        }
        *self = UnknownSymbolCheck {
            warned: self.warned,
            ..UnknownSymbolCheck::default()
        };
    }

    fn report(&mut self, encoder: &Encoder<'_>, file: &str) {
        const SHOWN: usize = 8;
        if std::mem::replace(&mut self.warned, true) {
            return;
        }
        let alphabet = encoder.alphabet();
        let name = |symbol| String::from_utf8_lossy(alphabet.name(symbol as u8));
        let names: Vec<_> = (0..alphabet.count().min(SHOWN)).map(name).collect();
        let more = if alphabet.count() > SHOWN { " ..." } else { "" };
        let hint = match alphabet.spelling() {
            Spelling::Tokens => "; its symbols are tokens, with blanks between them",
            _ if self.is_spaced(encoder) => "; its symbols are characters, with no blanks between",
            _ => "",
        };
        warn!(
            "{file}: about {}% of the input is outside the model's alphabet ({}{more}){hint}",
            100 * self.outside / self.seen,
            names.join(" ").escape_debug(),
        );
    }
}

/// Warns if most of `codes`, which messages call `name`, are outside the alphabet.
pub(crate) fn warn_if_mostly_unknown(codes: &[u8], encoder: &Encoder<'_>, name: &str) {
    let mut check = UnknownSymbolCheck::default();
    check.add(codes, encoder, name);
    check.close_file(encoder, name);
}
