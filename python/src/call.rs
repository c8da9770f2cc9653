//! Calls into Rust with the GIL released. What they log comes back as Python's warnings.

use std::cell::RefCell;
use std::path::Path;

use kmps_host::failure::name_options;
use log::{Level, LevelFilter, Log, Metadata, Record};
use pyo3::prelude::*;

pyo3::import_exception!(kmps._results, Error);
pyo3::import_exception!(kmps._results, InputWarning);
pyo3::import_exception!(kmps._results, InexactWarning);

thread_local! {
    /// What this thread's call has logged. The workers of learning run only the core, which has no log.
    static LOGGED: RefCell<Vec<(Level, String)>> = const { RefCell::new(Vec::new()) };
}

pub fn collect_log() {
    struct Collector;

    impl Log for Collector {
        fn enabled(&self, metadata: &Metadata<'_>) -> bool {
            metadata.level() <= Level::Info
        }

        fn log(&self, record: &Record<'_>) {
            let message = name_options(&record.args().to_string());
            LOGGED.with_borrow_mut(|logged| logged.push((record.level(), message)));
        }

        fn flush(&self) {}
    }

    if log::set_logger(&Collector).is_ok() {
        log::set_max_level(LevelFilter::Info);
    }
}

/// Runs `work` with the GIL released, and then reports what it logged.
pub fn released<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> kmps_host::Result<T> + Send,
) -> PyResult<T> {
    let result = py.detach(work);
    for (level, message) in LOGGED.take() {
        if level <= Level::Warn {
            warn(py, InputWarning::new_err(message))?;
        } else {
            let logger = py.import("logging")?.call_method1("getLogger", ("kmps",))?;
            logger.call_method1("info", ("%s", message))?;
        }
    }
    result.map_err(|error| Error::new_err(error.to_string()))
}

pub fn warn(py: Python<'_>, warning: PyErr) -> PyResult<()> {
    py.import("warnings")?
        .call_method1("warn", (warning.into_value(py),))?;
    Ok(())
}

/// Raises the `OSError` that Python's own `open` would for a missing file.
pub fn check_exists(py: Python<'_>, path: &Path) -> PyResult<()> {
    if path != Path::new("-") {
        py.import("os")?.call_method1("stat", (path.as_os_str(),))?;
    }
    Ok(())
}
