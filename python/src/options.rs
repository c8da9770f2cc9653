//! Keyword arguments, as the chained options of `kmps-host`.

use clap::ValueEnum;
use kmps_host::OpenOptions;
use kmps_host::formats::ModelReader;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::call::Error;

/// Sets an option only if its argument was given.
pub trait Given: Sized {
    fn given<T>(self, set: impl FnOnce(Self, T) -> Self, value: Option<impl Into<T>>) -> Self {
        match value {
            Some(value) => set(self, value.into()),
            None => self,
        }
    }
}

impl<Options> Given for Options {}

fn not_a_choice<'n>(argument: &str, word: &str, names: impl Iterator<Item = &'n str>) -> PyErr {
    let names = names.collect::<Vec<_>>().join(", ");
    Error::new_err(format!(
        "{argument} cannot be {word:?}; the choices are {names}"
    ))
}

/// The value that `word` names.
pub fn choose<T: Copy>(argument: &str, word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word));
    let names = choices.iter().map(|(name, _)| *name);
    found
        .map(|(_, value)| *value)
        .ok_or_else(|| not_a_choice(argument, word, names))
}

/// The value that `word` names on the tool's command line.
pub fn as_in_tool<T: ValueEnum>(argument: &str, word: &str) -> PyResult<T> {
    T::from_str(word, true).map_err(|_| {
        let values: Vec<_> = T::value_variants()
            .iter()
            .filter_map(T::to_possible_value)
            .collect();
        not_a_choice(argument, word, values.iter().map(|value| value.get_name()))
    })
}

/// A number above 0. The core takes 0 to mean its default, which is `None` here.
pub fn positive<T: Default + PartialOrd>(argument: &str, value: Option<T>) -> PyResult<Option<T>> {
    match value.as_ref().is_none_or(|value| *value > T::default()) {
        true => Ok(value),
        false => Err(Error::new_err(format!("{argument} must be above 0"))),
    }
}

/// One string, or a list of them.
fn words(value: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    value
        .extract()
        .map(|word| vec![word])
        .or_else(|_| value.extract())
}

/// The options for reading a model, which are the tool's.
pub fn open_options(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<OpenOptions> {
    let mut reader = ModelReader::default();
    for (name, value) in keywords.into_iter().flatten() {
        let name: &str = &name.extract::<String>()?;
        fn choice<T: ValueEnum>(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Option<T>> {
            let word: Option<String> = value.extract()?;
            word.map(|word| as_in_tool(name, &word)).transpose()
        }
        match name {
            "format" => reader.format = choice(name, &value)?,
            "normalize" => reader.normalize = value.extract()?,
            "drop_tiny" => reader.drop_tiny = value.extract()?,
            "spelling" => reader.spelling = choice(name, &value)?,
            "isymbols" => reader.isymbols = value.extract()?,
            "acceptor" => reader.acceptor = value.extract()?,
            "labels" => reader.openfst.labels = choice(name, &value)?,
            "epsilon" => reader.openfst.epsilon = value.extract()?,
            "weights_as" => reader.openfst.weights = choice(name, &value)?,
            "remove_total_weight" => reader.openfst.remove_total_weight = value.extract()?,
            "motif" => reader.motifs.motif = words(&value)?,
            "pseudocount" => reader.motifs.pseudocount = value.extract()?,
            "matrix" => {
                let words = words(&value)?;
                reader.motifs.hints = words
                    .iter()
                    .map(|word| as_in_tool(name, word))
                    .collect::<PyResult<_>>()?;
            }
            _ => {
                return Err(PyTypeError::new_err(format!(
                    "unexpected keyword argument '{name}'"
                )));
            }
        }
    }
    Ok(reader.into())
}
