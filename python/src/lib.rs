//! The compiled part of the Python package: `kmps-host`'s owned types, with Python's arguments.
//!
//! Doc comments here are the docstrings. Their types are in `kmps/_native.pyi`.

#![allow(
    clippy::too_many_arguments,
    reason = "they are Python's keyword arguments"
)]

mod batch;
mod call;
mod model;
mod options;
mod patterns;
mod records;
mod results;
mod scanner;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::model::{Model, learn};
    #[pymodule_export]
    use crate::patterns::Patterns;
    #[pymodule_export]
    use crate::records::{Records, read};
    #[pymodule_export]
    use crate::scanner::Scanner;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::call::collect_log();
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
