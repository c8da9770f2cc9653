//! `kmps.Scanner`.

use std::path::PathBuf;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::batch::answer_each;
use crate::call::released;
use crate::results::{MATCH, list, strand};

/// A model that `Model.scanner` has compiled. Make it once, and use it on any number of texts and threads.
#[pyclass(frozen, module = "kmps")]
pub struct Scanner {
    scanner: kmps_host::Scanner,
    motifs: Vec<Py<PyString>>,
}

impl Scanner {
    pub fn new(py: Python<'_>, scanner: kmps_host::Scanner, motifs: &[String]) -> Self {
        let motifs = motifs
            .iter()
            .map(|id| PyString::new(py, id).unbind())
            .collect();
        Scanner { scanner, motifs }
    }
}

#[pymethods]
impl Scanner {
    /// Every `Match` in a text, in the order of their ends.
    fn scan<'py>(&self, texts: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = texts.py();
        let row = |found: kmps_host::Match| {
            let motif = self.motifs.get(found.motif);
            MATCH.of(
                py,
                (
                    found.start,
                    found.end,
                    found.log_probability,
                    strand(py, found.strand),
                    motif,
                ),
            )
        };
        answer_each(
            texts,
            |text| self.scanner.scan(text),
            |matches| list(py, matches, row),
        )
    }

    /// The number of matches in a text, which takes no memory and less time.
    fn count<'py>(&self, texts: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        answer_each(
            texts,
            |text| self.scanner.count(text),
            |count| count.into_bound_py_any(texts.py()),
        )
    }

    /// Writes an image of the model with its scan table, which is cut so that all fits in `memory` bytes.
    #[pyo3(signature = (path, *, memory = None))]
    fn save_image(&self, py: Python<'_>, path: PathBuf, memory: Option<usize>) -> PyResult<()> {
        released(py, || self.scanner.save_image(path, memory))
    }
}
