//! Output files. An ordinary file is replaced whole or not at all; a descriptor, device or pipe is
//! written as it stands; a symbolic link leads to either, and stays a link.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Result};

/// As much as a pipe holds on Linux.
const BUFFER_BYTES: usize = 1 << 16;

/// The most symbolic links that Linux follows in one path.
const MAX_LINKS: usize = 40;

/// Writes a whole file, as [`OutputFile`] does.
pub fn write_file(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut file = OutputFile::create(path)?;
    write(&mut file).map_err(|error| file.fault(error))?;
    file.commit()
}

/// A buffered output. Dropped without [`OutputFile::commit`], it leaves an existing ordinary file
/// whole, and makes no new one.
pub struct OutputFile {
    name: String,
    writer: BufWriter<Sink>,
}

impl OutputFile {
    /// Opens `path` for writing. `None` and `-` are standard output. A read-only file is refused.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let (name, sink) = match path.filter(|path| *path != Path::new("-")) {
            None => ("standard output".to_owned(), Ok(Sink::Stdout(io::stdout()))),
            Some(path) => (path.display().to_string(), Sink::open(path)),
        };
        let sink = sink.map_err(|error| Failure::from(error).at(&name))?;
        let writer = BufWriter::with_capacity(BUFFER_BYTES, sink);
        Ok(OutputFile { name, writer })
    }

    /// Whether the output will be an ordinary file, which another can lie beside.
    pub fn is_ordinary(&self) -> bool {
        matches!(self.writer.get_ref(), Sink::Draft(_))
    }

    /// An error from writing, with the file's name.
    pub fn fault(&self, error: io::Error) -> Failure {
        Failure::from(error).at(&self.name)
    }

    /// Finishes writing, and puts an ordinary file in its place.
    pub fn commit(mut self) -> Result<()> {
        self.flush().map_err(|error| self.fault(error))?;
        match self.writer.into_parts().0 {
            Sink::Draft(draft) => draft.commit(),
            _ => Ok(()),
        }
        .map_err(|error| Failure::from(error).at(self.name))
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

enum Sink {
    Stdout(io::Stdout),
    Direct(File),
    Draft(Draft),
}

impl Sink {
    /// Follows links one at a time, since a descriptor is a link that must not be followed.
    fn open(path: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            if let Some(file) = descriptor(&path) {
                return file.map(Sink::Direct);
            }
            let existing = match fs::symlink_metadata(&path) {
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                facts => Some(facts?),
            };
            match existing {
                Some(link) if link.is_symlink() => path = folder(&path).join(fs::read_link(&path)?),
                Some(other) if !other.is_file() => return File::create(path).map(Sink::Direct),
                _ => return Draft::new(path, existing).map(Sink::Draft),
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn target(&mut self) -> &mut dyn Write {
        match self {
            Sink::Stdout(stdout) => stdout,
            Sink::Direct(file) => file,
            Sink::Draft(draft) => draft.text.as_file_mut(),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.target().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.target().flush()
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// If `path` names an open descriptor, a file that writes through it. One of this process is
/// duplicated, so that the shell's later output follows ours; another process's is appended to.
#[cfg(unix)]
#[allow(unsafe_code, reason = "std has no safe way to name a descriptor")]
fn descriptor(path: &Path) -> Option<io::Result<File>> {
    let number: u32 = path.file_name()?.to_str()?.parse().ok()?;
    let number = number.try_into().ok()?;
    let folder = fs::canonicalize(folder(path)).ok()?;
    let is_here = |own: &&str| fs::canonicalize(own).is_ok_and(|own| own == folder);
    let own = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];
    if !own.iter().any(is_here) {
        let is_of_another = folder.starts_with("/proc") && folder.ends_with("fd");
        return is_of_another.then(|| OpenOptions::new().append(true).open(path));
    }
    Some(fs::symlink_metadata(path).and_then(|_| {
        // SAFETY: the descriptor is open, as its entry was just seen, and is only duplicated.
        let open = unsafe { std::os::fd::BorrowedFd::borrow_raw(number) };
        open.try_clone_to_owned().map(File::from)
    }))
}

#[cfg(not(unix))]
fn descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

/// The next contents of an ordinary file.
struct Draft {
    path: PathBuf,
    text: NamedTempFile,
    /// False if a rename would part the file from its other names or its owner, or its folder
    /// takes no new file. The finished text is then copied into it.
    can_rename: bool,
}

impl Draft {
    fn new(path: PathBuf, existing: Option<Metadata>) -> io::Result<Self> {
        if let Some(existing) = &existing {
            // Root could open it, but the mode still says what its owner wants.
            if existing.permissions().readonly() {
                let cause = "the file is read-only";
                return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
            }
            OpenOptions::new().write(true).open(&path)?;
        }
        let beside = tempfile::Builder::new()
            .prefix(".kmps-")
            .make_in(folder(&path), |draft| File::create_new(draft));
        let (text, can_rename) = match (beside, existing) {
            (beside, None) => (beside?, true),
            (Ok(text), Some(existing)) => {
                let can_rename = can_stand_for(text.as_file(), &existing);
                text.as_file().set_permissions(existing.permissions())?;
                (text, can_rename)
            }
            (Err(_), Some(_)) => (NamedTempFile::with_prefix("kmps-")?, false),
        };
        Ok(Draft {
            path,
            text,
            can_rename,
        })
    }

    fn commit(mut self) -> io::Result<()> {
        if self.can_rename {
            self.text.as_file().sync_all()?;
            match self.text.persist(&self.path) {
                Ok(_) => return Ok(()),
                // The file is a mount point, as when it is lent to a container.
                Err(failed) if failed.error.kind() == ErrorKind::ResourceBusy => {
                    self.text = failed.file;
                }
                Err(failed) => return Err(failed.error),
            }
        }
        self.text.rewind()?;
        let mut file = File::create(&self.path)?;
        io::copy(self.text.as_file_mut(), &mut file)?;
        file.sync_all()
    }
}

/// Gives `draft` the owner of `existing`. False if it cannot, or the file has other names.
#[cfg(unix)]
fn can_stand_for(draft: &File, existing: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    existing.nlink() == 1 && fchown(draft, Some(existing.uid()), Some(existing.gid())).is_ok()
}

#[cfg(not(unix))]
fn can_stand_for(_: &File, _: &Metadata) -> bool {
    true
}
