//! `kmps.read`.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use kmps_host::Record;
use pyo3::prelude::*;

use crate::call::{check_exists, released};
use crate::results::{RECORD, string};

/// Records are read ahead to about this size, so that the GIL is not released for each.
const AHEAD_BYTES: usize = 1 << 16;

/// The iterator that `read` gives.
#[pyclass(module = "kmps")]
pub struct Records {
    /// Python's classes must be `Sync`. It is never locked.
    source: Mutex<kmps_host::Records>,
    ahead: VecDeque<kmps_host::Result<Record>>,
}

#[pymethods]
impl Records {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        if self.ahead.is_empty() {
            released(py, || {
                let (source, mut bytes) = (
                    self.source
                        .get_mut()
                        .unwrap_or_else(PoisonError::into_inner),
                    0,
                );
                while bytes < AHEAD_BYTES
                    && let Some(record) = source.next()
                {
                    bytes += record.as_ref().map_or(AHEAD_BYTES, |record| {
                        record.name.len() + record.text.len() + 1
                    });
                    self.ahead.push_back(record);
                }
                Ok(())
            })?;
        }
        let Some(record) = self.ahead.pop_front() else {
            return Ok(None);
        };
        let record = record.map_err(|error| crate::call::Error::new_err(error.to_string()))?;
        let qualities = record.qualities.map(|all| string(py, &all)).transpose()?;
        RECORD
            .of(
                py,
                (
                    string(py, &record.name)?,
                    string(py, &record.text)?,
                    qualities,
                ),
            )
            .map(Some)
    }
}

/// Each `Record` of a FASTA, FASTQ, GenBank or EMBL file, or each line of any other. It may be gzipped.
#[pyfunction]
pub fn read(py: Python<'_>, path: PathBuf) -> PyResult<Records> {
    check_exists(py, &path)?;
    let source = Mutex::new(released(py, || kmps_host::Records::open(path))?);
    Ok(Records {
        source,
        ahead: VecDeque::new(),
    })
}
