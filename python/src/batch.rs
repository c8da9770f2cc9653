//! One text or any iterable of them. They are copied out of Python a chunk at a time, so the GIL is
//! released for the work, a generator is never held whole, and Ctrl-C is heard between chunks.

use std::ops::Range;
use std::time::{Duration, Instant};

use kmps_host::Read;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyString, PyTuple};

use crate::call::released;
use crate::results::RECORD;

/// Chunks double from this many texts for as long as one takes less than `CHUNK_TIME`.
const FIRST_CHUNK: usize = 16;
/// Ten times Python's switch interval, which is how long taking the GIL back may cost.
const CHUNK_TIME: Duration = Duration::from_millis(50);
/// A chunk ends here, so that it is still in the cache when its work starts.
const CHUNK_BYTES: usize = 1 << 20;
/// And here, should its texts be empty.
const CHUNK_TEXTS: usize = 1 << 16;

struct Entry {
    text: Range<usize>,
    /// They follow the text.
    qualities_end: Option<usize>,
}

/// Texts, end to end.
#[derive(Default)]
pub struct Texts {
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    keeps_qualities: bool,
}

/// Appends a `str` or bytes. False if `object` is neither.
fn append(object: &Bound<'_, PyAny>, bytes: &mut Vec<u8>) -> PyResult<bool> {
    if let Ok(text) = object.cast::<PyString>() {
        match text.to_str() {
            Ok(text) => bytes.extend_from_slice(text.as_bytes()),
            Err(_) => {
                return append(
                    &text.call_method1("encode", ("utf-8", "surrogateescape"))?,
                    bytes,
                );
            }
        }
    } else if let Ok(text) = object.cast::<PyBytes>() {
        bytes.extend_from_slice(text.as_bytes());
    } else if let Ok(text) = object.cast::<PyByteArray>() {
        bytes.append(&mut text.to_vec());
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// Runs `make` with the cycle collector paused. Results have no cycles, and it would otherwise walk
/// through them again and again as they pile up.
fn uncollected(py: Python<'_>, make: impl FnOnce() -> PyResult<()>) -> PyResult<()> {
    let collector = py.import("gc")?;
    if !collector.call_method0("isenabled")?.is_truthy()? {
        return make();
    }
    collector.call_method0("disable")?;
    let made = make();
    collector.call_method0("enable")?;
    made
}

fn not_text(object: &Bound<'_, PyAny>) -> PyErr {
    let kind = object.get_type();
    PyTypeError::new_err(format!("expected str, bytes or a kmps.Record, not {kind}"))
}

/// The bytes of a `str`, or of bytes.
pub fn contents(object: &Bound<'_, PyAny>) -> PyResult<Vec<u8>> {
    let mut bytes = Vec::new();
    match append(object, &mut bytes)? {
        true => Ok(bytes),
        false => Err(PyTypeError::new_err(format!(
            "expected str or bytes, not {}",
            object.get_type()
        ))),
    }
}

impl Texts {
    /// With `keeps_qualities`, every text must be a record that has them.
    pub fn new(keeps_qualities: bool) -> Self {
        Texts {
            keeps_qualities,
            ..Texts::default()
        }
    }

    /// False if `object` is not one text.
    fn push(&mut self, object: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (start, mut qualities) = (self.bytes.len(), None);
        if !append(object, &mut self.bytes)? {
            if !object.is_instance(RECORD.class(object.py())?)? {
                return Ok(false);
            }
            let (_, text, given): (Bound<'_, PyAny>, Bound<'_, PyAny>, _) =
                object.cast::<PyTuple>()?.extract()?;
            if !append(&text, &mut self.bytes)? {
                return Err(not_text(&text));
            }
            qualities = given;
        }
        let (text, mut qualities_end) = (start..self.bytes.len(), None);
        if self.keeps_qualities {
            let cause = "qualities=True needs records that have qualities, as those of FASTQ do";
            let qualities: Bound<'_, PyAny> =
                qualities.ok_or_else(|| crate::call::Error::new_err(cause))?;
            self.bytes.append(&mut contents(&qualities)?);
            qualities_end = Some(self.bytes.len());
        }
        self.entries.push(Entry {
            text,
            qualities_end,
        });
        Ok(true)
    }

    /// The first `most` of `texts`, for work that needs them together.
    pub fn gather(mut self, texts: &Bound<'_, PyAny>, most: usize) -> PyResult<Self> {
        if !self.push(texts)? {
            for text in texts.try_iter()?.take(most) {
                self.push_one(&text?)?;
            }
        }
        Ok(self)
    }

    fn push_one(&mut self, text: &Bound<'_, PyAny>) -> PyResult<()> {
        if self.push(text)? {
            Ok(())
        } else {
            Err(not_text(text))
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.entries
            .iter()
            .map(|entry| &self.bytes[entry.text.clone()])
    }

    pub fn reads(&self) -> impl Iterator<Item = Read<'_>> {
        self.entries
            .iter()
            .zip(self.iter())
            .map(|(entry, text)| match entry.qualities_end {
                Some(end) => Read::with_qualities(text, &self.bytes[entry.text.end..end]),
                None => Read::from(text),
            })
    }

    /// The answer for one text, or a list of those for an iterable. `work` gives an answer for each
    /// text of a chunk, and `convert` makes Python's object of one.
    pub fn answer<'py, A: Send>(
        mut self,
        texts: &Bound<'py, PyAny>,
        work: impl Fn(&Texts) -> kmps_host::Result<Vec<A>> + Sync,
        mut convert: impl FnMut(A) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = texts.py();
        if self.push(texts)? {
            return convert(released(py, || work(&self))?.swap_remove(0));
        }
        let (mut texts, answers, mut wanted) = (texts.try_iter()?, PyList::empty(py), FIRST_CHUNK);
        let mut has_more = true;
        while has_more {
            self.bytes.clear();
            self.entries.clear();
            while has_more && self.len() < wanted && self.bytes.len() < CHUNK_BYTES {
                match texts.next() {
                    Some(text) => self.push_one(&text?)?,
                    None => has_more = false,
                }
            }
            let (chunk, time) = released(py, || {
                let began = Instant::now();
                Ok((work(&self)?, began.elapsed()))
            })?;
            if time < CHUNK_TIME {
                wanted = CHUNK_TEXTS.min(2 * wanted);
            }
            let mut chunk = chunk.into_iter();
            uncollected(py, || {
                chunk.try_for_each(|answer| answers.append(convert(answer)?))
            })?;
            py.check_signals()?;
        }
        Ok(answers.into_any())
    }
}

/// [`Texts::answer`], for work that takes one text at a time.
pub fn answer_each<'py, A: Send>(
    texts: &Bound<'py, PyAny>,
    work: impl Fn(&[u8]) -> kmps_host::Result<A> + Sync,
    convert: impl FnMut(A) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    Texts::default().answer(texts, |chunk| chunk.iter().map(&work).collect(), convert)
}
