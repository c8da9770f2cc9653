//! Output files, replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::failure::{Failure, Result};

/// Writes beside `path` and then renames, so that a failure leaves an existing file whole. `None`
/// and `-` are standard output; a device or pipe is written directly.
pub fn write_file(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let buffered = |target: &mut dyn Write| {
        let mut target = BufWriter::with_capacity(1 << 16, target);
        write(&mut target)?;
        target.flush()
    };
    match path.filter(|path| *path != Path::new("-")) {
        None => buffered(&mut io::stdout().lock()).map_err(Failure::output),
        Some(path) => {
            replace(path, buffered).map_err(|error| Failure::from(error).at(path.display()))
        }
    }
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        return write(&mut File::create(path)?);
    }
    // Through a link, replace the file that it names.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new()
        .prefix(".kmps-")
        .make_in(folder, |draft| File::create_new(draft))?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    write(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|error| error.error)
}
