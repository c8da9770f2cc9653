//! `kmps.Patterns`.

use std::path::PathBuf;

use kmps_host::{DemuxOptions, Ends, FindOptions, Partial, PatternOptions, Site};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyMapping};

use crate::batch::{Texts, contents};
use crate::call::{Error, check_exists, released};
use crate::options::{Given, choose, open_options, positive};
use crate::results::{CALL, SITE, list, strand, string};

const PARTIALS: &[(&str, Partial)] = &[("ends", Partial::Ends), ("anywhere", Partial::Anywhere)];
const ENDS: &[(&str, Ends)] = &[
    ("either", Ends::Either),
    ("start", Ends::Start),
    ("both", Ends::Both),
];

/// Barcodes, adapters, primers or profiles, compiled for finding in noisy reads.
///
/// `source` is a dict from names to sequences, or a file: FASTA, HMMER3 profiles, motifs, fitted
/// patterns, an image or a model. For sequences, `errors` are the rates of substitution, insertion
/// and deletion, by default (0.08, 0.04, 0.08). `background` is each letter's frequency outside
/// matches. `partial` is "ends" to let a read's end cut a pattern off, or "anywhere" for local
/// matches. `max_length` bounds a model's matches. Other keywords are those of `Model`.
///
/// A method that takes `reads` gives one answer for one read, and a list for an iterable, which is
/// much faster. With `qualities=True` each read is a `Record`, and its Phred+33 qualities count.
#[pyclass(frozen, module = "kmps")]
pub struct Patterns {
    patterns: kmps_host::Patterns,
    names: Vec<Py<PyAny>>,
}

impl Patterns {
    fn of(py: Python<'_>, patterns: kmps_host::Patterns) -> PyResult<Self> {
        let set = patterns.set();
        let names = (0..set.count()).map(|pattern| Ok(string(py, set.name(pattern))?.unbind()));
        Ok(Patterns {
            names: names.collect::<PyResult<_>>()?,
            patterns,
        })
    }
}

fn fasta(sequences: &Bound<'_, PyMapping>) -> PyResult<Vec<u8>> {
    if sequences.is_empty()? {
        return Err(Error::new_err("there are no patterns"));
    }
    let mut text = Vec::new();
    for item in sequences.items()? {
        let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
        let (name, bases) = (contents(&key)?, contents(&value)?);
        if name.is_empty() || name.iter().any(u8::is_ascii_whitespace) {
            return Err(Error::new_err(format!(
                "{}: a pattern's name is one word",
                key.repr()?
            )));
        } else if !bases.iter().all(u8::is_ascii_alphabetic) {
            return Err(Error::new_err(format!(
                "{}: a sequence has only letters",
                key.repr()?
            )));
        }
        text.extend([b">", &name[..], b"\n", &bases, b"\n"].concat());
    }
    Ok(text)
}

fn demux_options(
    window: Option<usize>,
    confidence: Option<f32>,
    ends: &str,
) -> PyResult<DemuxOptions> {
    Ok((DemuxOptions::new().ends(choose("ends", ends, ENDS)?))
        .given(DemuxOptions::window, positive("window", window)?)
        .given(
            DemuxOptions::confidence,
            positive("confidence", confidence)?,
        ))
}

#[pymethods]
impl Patterns {
    #[new]
    #[pyo3(signature = (source, *, errors = None, background = None, both_strands = false, partial = None, max_length = None, **options))]
    fn new(
        source: &Bound<'_, PyAny>,
        errors: Option<[f64; 3]>,
        background: Option<Vec<f64>>,
        both_strands: bool,
        partial: Option<&str>,
        max_length: Option<usize>,
        options: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let partial = partial
            .map(|word| choose("partial", word, PARTIALS))
            .transpose()?;
        let mut options = (PatternOptions::new().model_options(open_options(options)?))
            .both_strands(both_strands)
            .given(PatternOptions::background, background)
            .given(PatternOptions::partial, partial)
            .given(
                PatternOptions::max_length,
                positive("max_length", max_length)?,
            );
        if let Some([substitution, insertion, deletion]) = errors {
            options = options.errors(substitution, insertion, deletion);
        }
        let py = source.py();
        let patterns = if let Ok(sequences) = source.cast::<PyMapping>() {
            let text = fasta(sequences)?;
            released(py, || options.parse(text))?
        } else {
            let path: PathBuf = source.extract()?;
            check_exists(py, &path)?;
            released(py, || options.open(path))?
        };
        Patterns::of(py, patterns)
    }

    /// The names of the patterns.
    #[getter]
    fn names(&self) -> &[Py<PyAny>] {
        &self.names
    }

    /// Each `Site` in a read, in the order of their ends.
    ///
    /// `false_rate` (1e-9) is the most chance sites that a base of background may give, on average;
    /// `bits` sets the least score instead. With `each`, sites of different patterns may overlap.
    #[pyo3(signature = (reads, *, false_rate = None, bits = None, each = false, qualities = false))]
    fn find<'py>(
        &self,
        reads: &Bound<'py, PyAny>,
        false_rate: Option<f64>,
        bits: Option<f64>,
        each: bool,
        qualities: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        if false_rate.is_some() && bits.is_some() {
            return Err(Error::new_err("give only one of false_rate and bits"));
        }
        let options = (FindOptions::new().each(each))
            .given(FindOptions::false_rate, positive("false_rate", false_rate)?)
            .given(FindOptions::bits, bits);
        let find = |chunk: &Texts| {
            let mut by_read = vec![Vec::new(); chunk.len()];
            for site in self.patterns.find(chunk.reads(), &options)? {
                by_read[site.read].push(site);
            }
            Ok(by_read)
        };
        let py = reads.py();
        let row = |site: Site| {
            let name = &self.names[site.pattern];
            SITE.of(
                py,
                (
                    site.start,
                    site.end,
                    name,
                    site.bits,
                    strand(py, site.strand),
                    site.confidence,
                ),
            )
        };
        Texts::new(qualities).answer(reads, find, |sites| list(py, sites, row))
    }

    /// A read's `Call`. The patterns are the barcodes with their flanks, as at a read's start.
    ///
    /// `window` (150) bases are looked at from an end. A barcode needs the share `confidence` (0.99)
    /// of all the odds. `ends` says where it must be: "either", "start" or "both".
    #[pyo3(signature = (reads, *, window = None, confidence = None, ends = "either", qualities = false))]
    fn demux<'py>(
        &self,
        reads: &Bound<'py, PyAny>,
        window: Option<usize>,
        confidence: Option<f32>,
        ends: &str,
        qualities: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let options = demux_options(window, confidence, ends)?;
        Texts::new(qualities).answer(
            reads,
            |chunk| self.patterns.demux(chunk.reads(), &options),
            |call| {
                let name = call.barcode().map(|pattern| &self.names[pattern]);
                CALL.of(
                    reads.py(),
                    (name, call.bits, call.confidence, call.verdict.name()),
                )
            },
        )
    }

    /// New patterns, whose rates of error are learned from the first `max_reads` reads, with no labels.
    ///
    /// It learns from the reads that `demux` calls, and takes the same options.
    #[pyo3(signature = (reads, *, max_reads = 10000, window = None, confidence = None, ends = "either", qualities = false))]
    fn fit(
        &self,
        reads: &Bound<'_, PyAny>,
        max_reads: usize,
        window: Option<usize>,
        confidence: Option<f32>,
        ends: &str,
        qualities: bool,
    ) -> PyResult<Self> {
        let (py, options) = (reads.py(), demux_options(window, confidence, ends)?);
        let reads = Texts::new(qualities).gather(reads, max_reads)?;
        Patterns::of(
            py,
            released(py, || self.patterns.fit(reads.reads(), &options))?,
        )
    }

    /// Writes sequence patterns with their rates, as text that `Patterns` and the tool read.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        released(py, || self.patterns.save(path))
    }

    /// Writes the patterns as an image, which C and firmware use where it lies.
    fn save_image(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        released(py, || self.patterns.save_image(path))
    }

    /// The bytes that `save_image` writes.
    fn to_image<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(
            py,
            &released(py, || self.patterns.to_image())?,
        ))
    }

    fn __repr__(&self) -> String {
        format!("<kmps.{:?}>", self.patterns)
    }
}
