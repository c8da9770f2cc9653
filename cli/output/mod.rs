//! Where results go: rows on standard output, and progress on a terminal.

pub mod bed;
mod number;
mod progress;
mod table;

pub use progress::{beside, progress};
pub use table::{Row, Table};

use std::io::{self, Write};

use kmps_host::failure::{Failure, Result};

/// Sends finished rows to standard output, and empties `rows`.
pub fn print(rows: &mut Vec<u8>) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(rows)
        .and_then(|()| out.flush())
        .map_err(Failure::output)?;
    rows.clear();
    Ok(())
}

/// Like [`print`], but waits until `rows` is worth a system call.
pub fn print_when_full(rows: &mut Vec<u8>) -> Result<()> {
    if rows.len() >= 1 << 16 {
        print(rows)
    } else {
        Ok(())
    }
}
