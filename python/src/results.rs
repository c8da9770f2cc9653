//! Python's objects for results: the named tuples of `kmps/_results.py`, and strings.

use kmps_host::{Candidate, Proof, Ranking, Strand};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyList, PyString, PyTuple};
use pyo3::{BoundObject, intern};

use crate::call::{InexactWarning, warn};

/// A class of named tuples.
pub struct Row {
    name: &'static str,
    class: PyOnceLock<Py<PyAny>>,
}

pub static CALL: Row = Row::named("Call");
pub static CANDIDATE: Row = Row::named("Candidate");
pub static MATCH: Row = Row::named("Match");
pub static NEIGHBOR: Row = Row::named("Neighbor");
pub static RECORD: Row = Row::named("Record");
pub static SITE: Row = Row::named("Site");

impl Row {
    const fn named(name: &'static str) -> Self {
        Row {
            name,
            class: PyOnceLock::new(),
        }
    }

    pub fn class<'py>(&self, py: Python<'py>) -> PyResult<&Bound<'py, PyAny>> {
        self.class.import(py, "kmps._results", self.name)
    }

    pub fn of<'py>(
        &self,
        py: Python<'py>,
        fields: impl IntoPyObject<'py, Target = PyTuple, Error = PyErr>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // The class's own `__new__` is written in Python, and takes twice as long.
        static NEW: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let new = NEW.get_or_try_init(py, || {
            py.get_type::<PyTuple>()
                .getattr("__new__")
                .map(Bound::unbind)
        })?;
        new.bind(py)
            .call1((self.class(py)?, fields.into_pyobject(py)?.into_bound()))
    }
}

/// Bytes that are not UTF-8 become surrogates, as in Python's file names, and are read back whole.
pub fn string<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(PyString::new(py, text).into_any()),
        Err(_) => PyBytes::new(py, bytes).call_method1("decode", ("utf-8", "surrogateescape")),
    }
}

pub fn strand(py: Python<'_>, strand: Strand) -> &Bound<'_, PyString> {
    match strand {
        Strand::Reverse => intern!(py, "-"),
        _ => intern!(py, "+"),
    }
}

pub fn list<'py, T>(
    py: Python<'py>,
    items: impl IntoIterator<Item = T>,
    mut convert: impl FnMut(T) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let list = PyList::empty(py);
    items
        .into_iter()
        .try_for_each(|item| list.append(convert(item)?))?;
    Ok(list.into_any())
}

/// A list has no place to say that it may lack a string, so that is a warning.
pub fn warn_if_unproved(py: Python<'_>, proof: Proof) -> PyResult<()> {
    let cause = "a search ran out of budget or memory, so a better string may exist";
    match proof {
        Proof::Exact => Ok(()),
        Proof::Bound(_) => warn(py, InexactWarning::new_err(cause)),
    }
}

/// The greatest log probability of a string that was not ruled out, if there is one.
pub fn bound(proof: Proof) -> Option<f64> {
    match proof {
        Proof::Exact => None,
        Proof::Bound(bound) => Some(bound),
    }
}

pub fn candidates(py: Python<'_>, ranking: Ranking<Candidate>) -> PyResult<Bound<'_, PyAny>> {
    warn_if_unproved(py, ranking.proof)?;
    list(py, ranking.strings, |found| {
        CANDIDATE.of(
            py,
            (
                string(py, &found.text)?,
                found.log_probability,
                bound(found.proof),
            ),
        )
    })
}
