//! `kmps.Model` and `kmps.learn`.

use std::path::PathBuf;

use kmps_host::{
    ConsensusOptions, FitOptions, Kind, LearnOptions, Metric, NearestOptions, Part, Rank,
    SampleOptions, ScanOptions,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::batch::{Texts, answer_each, contents};
use crate::call::{check_exists, released};
use crate::options::{Given, as_in_tool, choose, open_options, positive};
use crate::results::{self, NEIGHBOR, list, string};
use crate::scanner::Scanner;

const PARTS: &[(&str, Part)] = &[
    ("whole", Part::Whole),
    ("prefix", Part::Prefix),
    ("suffix", Part::Suffix),
    ("infix", Part::Infix),
];
const METRICS: &[(&str, Metric)] = &[
    ("hamming", Metric::Hamming),
    ("levenshtein", Metric::Levenshtein),
    ("osa", Metric::Osa),
];
const RANKS: &[(&str, Rank)] = &[
    ("probability", Rank::Probability),
    ("distance", Rank::Distance),
];
const KINDS: [Kind; 7] = [
    Kind::SuffixTree,
    Kind::Ngram,
    Kind::PrefixTree,
    Kind::Em,
    Kind::Hmm,
    Kind::Merge,
    Kind::Best,
];

/// An automaton, a file of motifs, a grammar or a transducer.
///
/// `Model(path)` opens a file of any format that the tool reads, gzipped or not. The keywords are
/// the tool's options for reading, such as `format="list"`, `normalize=True` or `motif="MA0004.1"`.
///
/// A model never changes, and any number of threads may use it at once. A method that takes
/// `texts` gives one answer for one text, and a list of answers for an iterable of them.
#[pyclass(frozen, module = "kmps")]
pub struct Model(kmps_host::Model);

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (path, **options))]
    fn new(py: Python<'_>, path: PathBuf, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let options = open_options(options)?;
        check_exists(py, &path)?;
        released(py, || options.open(path)).map(Model)
    }

    /// The model in `contents`, which is what a file would hold: text or an image.
    #[staticmethod]
    #[pyo3(signature = (contents, **options))]
    fn parse(contents: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let (options, bytes) = (open_options(options)?, self::contents(contents)?);
        released(contents.py(), || options.parse(bytes)).map(Model)
    }

    /// The symbols; for a transducer, those of its input.
    #[getter]
    fn alphabet<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let alphabet = self.0.alphabet();
        list(py, 0..alphabet.count(), |symbol| {
            string(py, alphabet.name(symbol as u8))
        })
    }

    /// The automaton's number of states; `None` if it is not one automaton.
    #[getter]
    fn states(&self) -> Option<usize> {
        self.0.automaton().ok().map(|model| model.states())
    }

    /// The ids of the motifs, if it was read from a file of them.
    #[getter]
    fn motifs(&self) -> &[String] {
        self.0.motifs()
    }

    /// The natural log of a text's probability; `-inf` if it is impossible.
    ///
    /// With `part` as "prefix", "suffix" or "infix", it is the probability that a string starts
    /// with the text, ends with it, or has it somewhere.
    #[pyo3(signature = (texts, *, part = "whole"))]
    fn score<'py>(&self, texts: &Bound<'py, PyAny>, part: &str) -> PyResult<Bound<'py, PyAny>> {
        let part = choose("part", part, PARTS)?;
        Texts::default().answer(
            texts,
            |chunk| self.0.score_all(chunk.iter(), part),
            |logp| logp.into_bound_py_any(texts.py()),
        )
    }

    /// For each symbol of a text, the probability of each state after it, given the whole text.
    ///
    /// For an HMM this is hmmlearn's `predict_proba`. An impossible text is an error.
    fn posteriors<'py>(&self, texts: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = texts.py();
        answer_each(
            texts,
            |text| self.0.posteriors(text),
            |table| list(py, table.rows(), |row| row.into_bound_py_any(py)),
        )
    }

    /// Compiles the model, to find substrings whose probability is at least `threshold`.
    ///
    /// Motifs may have a `pvalue` instead: the chance of a match at a place in random text, whose
    /// letters have the frequencies of `background`. With neither, an image's own table is used.
    #[pyo3(signature = (threshold = None, *, pvalue = None, background = None, min_length = None, max_length = None, both_strands = false))]
    fn scanner(
        &self,
        py: Python<'_>,
        threshold: Option<f64>,
        pvalue: Option<f64>,
        background: Option<Vec<f64>>,
        min_length: Option<usize>,
        max_length: Option<usize>,
        both_strands: bool,
    ) -> PyResult<Scanner> {
        let options = (ScanOptions::new().both_strands(both_strands))
            .given(ScanOptions::threshold, threshold)
            .given(ScanOptions::pvalue, pvalue)
            .given(ScanOptions::background, background)
            .given(ScanOptions::min_length, min_length)
            .given(ScanOptions::max_length, max_length);
        let scanner = released(py, || self.0.scanner(&options))?;
        Ok(Scanner::new(py, scanner, self.0.motifs()))
    }

    /// The `top` most probable strings within `k` edits of a text, best first; none if none is possible.
    ///
    /// `metric` is "hamming", "levenshtein" or "osa". `rank="distance"` puts the fewest edits first.
    /// An `error_rate`, the chance that a symbol was changed, puts the likeliest original first and
    /// gives each its `share`; `indel_rate` is then 0.01 by default, where the metric has indels.
    /// `threshold` is the least probability of a string. `budget` limits one search's steps and
    /// `memory` its bytes; if either ends first, there is an `InexactWarning`.
    #[pyo3(signature = (texts, k, *, metric = "hamming", top = 1, rank = "probability", threshold = None,
        error_rate = None, indel_rate = None, budget = None, memory = None))]
    fn nearest<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        k: usize,
        metric: &str,
        top: usize,
        rank: &str,
        threshold: Option<f64>,
        error_rate: Option<f64>,
        indel_rate: Option<f64>,
        budget: Option<u64>,
        memory: Option<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let options = NearestOptions::within(k)
            .metric(choose("metric", metric, METRICS)?)
            .rank(choose("rank", rank, RANKS)?)
            .given(NearestOptions::top, positive("top", Some(top))?)
            .given(NearestOptions::threshold, threshold)
            .given(NearestOptions::error_rate, error_rate)
            .given(NearestOptions::indel_rate, indel_rate)
            .given(NearestOptions::budget, positive("budget", budget)?)
            .given(NearestOptions::memory, memory);
        let py = texts.py();
        answer_each(
            texts,
            |text| self.0.nearest(text, &options),
            |ranking| {
                results::warn_if_unproved(py, ranking.proof)?;
                let bound = results::bound(ranking.proof);
                list(py, ranking.strings, |found| {
                    let text = string(py, &found.text)?;
                    NEIGHBOR.of(
                        py,
                        (
                            text,
                            found.log_probability,
                            found.distance,
                            found.share,
                            bound,
                        ),
                    )
                })
            },
        )
    }

    /// The `top` most probable strings, best first: by default one, or all that reach `threshold`.
    ///
    /// `budget` limits the search's steps and `memory` its bytes; if either ends first, there is an
    /// `InexactWarning`.
    #[pyo3(signature = (top = None, *, threshold = None, min_length = 0, max_length = None, budget = None, memory = None))]
    fn consensus<'py>(
        &self,
        py: Python<'py>,
        top: Option<usize>,
        threshold: Option<f64>,
        min_length: usize,
        max_length: Option<usize>,
        budget: Option<u64>,
        memory: Option<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let options = (ConsensusOptions::new().min_length(min_length))
            .given(ConsensusOptions::top, positive("top", top)?)
            .given(ConsensusOptions::threshold, threshold)
            .given(ConsensusOptions::max_length, max_length)
            .given(ConsensusOptions::budget, positive("budget", budget)?)
            .given(ConsensusOptions::memory, memory);
        results::candidates(py, released(py, || self.0.consensus(&options))?)
    }

    /// `count` random strings. Equal seeds give equal strings, on every machine.
    ///
    /// An endless model's strings all have `max_length` symbols.
    #[pyo3(signature = (count = 1, *, seed = 0, min_length = 0, max_length = None))]
    fn sample<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        seed: u64,
        min_length: usize,
        max_length: Option<usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let options = (SampleOptions::new().seed(seed).min_length(min_length))
            .given(SampleOptions::max_length, max_length);
        list(
            py,
            released(py, || self.0.sample(count, &options))?,
            |text| string(py, &text),
        )
    }

    /// A transducer's `top` most probable translations of a text, best first.
    #[pyo3(signature = (texts, *, top = 1))]
    fn translate<'py>(&self, texts: &Bound<'py, PyAny>, top: usize) -> PyResult<Bound<'py, PyAny>> {
        positive("top", Some(top))?;
        answer_each(
            texts,
            |text| self.0.translate(text, top),
            |ranking| results::candidates(texts.py(), ranking),
        )
    }

    /// A new model with these states and arcs, and weights that suit `texts`, by Baum-Welch.
    ///
    /// It stops after `iterations` (100), or when one gains under `tolerance` (1e-6) nats a symbol.
    /// `prior` counts each state's first weights as that many observations. With `hold_out`, the
    /// last of every so many texts only decides when to stop. An HMM stays one.
    #[pyo3(signature = (texts, *, iterations = None, tolerance = None, prior = None, hold_out = None, threads = None))]
    fn fit(
        &self,
        texts: &Bound<'_, PyAny>,
        iterations: Option<usize>,
        tolerance: Option<f64>,
        prior: Option<f64>,
        hold_out: Option<usize>,
        threads: Option<usize>,
    ) -> PyResult<Self> {
        let options = FitOptions::new()
            .given(FitOptions::iterations, iterations)
            .given(FitOptions::tolerance, tolerance)
            .given(FitOptions::prior, prior)
            .given(FitOptions::hold_out, positive("hold_out", hold_out)?)
            .given(FitOptions::threads, positive("threads", threads)?);
        let data = Texts::default().gather(texts, usize::MAX)?;
        released(texts.py(), || self.0.fit(data.iter(), &options)).map(Model)
    }

    /// A new model, in which only the strings that the DFA in a file accepts keep their probabilities.
    fn restrict(&self, py: Python<'_>, dfa: PathBuf) -> PyResult<Self> {
        check_exists(py, &dfa)?;
        released(py, || self.0.restrict(dfa)).map(Model)
    }

    /// Writes the automaton as text, whole or not at all: "pfa", "openfst", "dot" or "hmm".
    #[pyo3(signature = (path, format = "pfa"))]
    fn save(&self, py: Python<'_>, path: PathBuf, format: &str) -> PyResult<()> {
        let format = as_in_tool("format", format)?;
        released(py, || self.0.save(path, format))
    }

    /// Writes the automaton as an image, which C and firmware use where it lies.
    fn save_image(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        released(py, || self.0.save_image(path))
    }

    /// The bytes that `save_image` writes.
    fn to_image<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &released(py, || self.0.to_image())?))
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, (Bound<'py, PyBytes>,))> {
        Ok((
            py.get_type::<Self>().getattr("parse")?,
            (self.to_image(py)?,),
        ))
    }

    fn __repr__(&self) -> String {
        format!("<kmps.{:?}>", self.0)
    }
}

/// Learns a `Model` from `texts`.
///
/// `kind` is "pst" (a prediction suffix tree), "ngram", "ppta" (a prefix tree), "em", "hmm", "merge",
/// or "best" for whichever predicts held-out texts best. `order` is the longest context. `endless`
/// ignores where texts start and stop. `tokens` takes words between blanks as the symbols, and
/// `alphabet` lists them, if not those of the data. The rest are as in `kmps learn`.
#[pyfunction]
#[pyo3(signature = (texts, kind = "pst", *, order = None, max_states = None, endless = false, tokens = false, alphabet = None,
    smoothing = None, seed = 0, iterations = None, effort = None, threads = None))]
pub fn learn(
    texts: &Bound<'_, PyAny>,
    kind: &str,
    order: Option<usize>,
    max_states: Option<usize>,
    endless: bool,
    tokens: bool,
    alphabet: Option<String>,
    smoothing: Option<f64>,
    seed: u64,
    iterations: Option<usize>,
    effort: Option<f64>,
    threads: Option<usize>,
) -> PyResult<Model> {
    let kinds = KINDS.map(|kind| (kmps_host::learning::kind_name(kind), kind));
    let options = (LearnOptions::new().kind(choose("kind", kind, &kinds)?))
        .endless(endless)
        .tokens(tokens)
        .seed(seed)
        .given(LearnOptions::order, order)
        .given(
            LearnOptions::max_states,
            positive("max_states", max_states)?,
        )
        .given::<String>(LearnOptions::alphabet, alphabet)
        .given(LearnOptions::smoothing, positive("smoothing", smoothing)?)
        .given(
            LearnOptions::iterations,
            positive("iterations", iterations)?,
        )
        .given(LearnOptions::effort, positive("effort", effort)?)
        .given(LearnOptions::threads, positive("threads", threads)?);
    let data = Texts::default().gather(texts, usize::MAX)?;
    released(texts.py(), || {
        kmps_host::Model::learn(data.iter(), &options)
    })
    .map(Model)
}
