//! A file of reads for each barcode, and one for the rest. None replaces an old file until all
//! the input has been read.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use kmps_core::find::PatternSet;
use kmps_host::failure::{Failure, Result};
use kmps_host::output_file::OutputFile;

use crate::batch::Read;

const REST: &str = "unclassified";

/// Reads as text, each with the file that it goes to.
#[derive(Default)]
pub(super) struct Parcel {
    text: Vec<u8>,
    items: Vec<Item>,
}

struct Item {
    barcode: Option<usize>,
    is_fastq: bool,
    end: usize,
}

impl Parcel {
    /// Adds the `kept` part of a read, with its whole header.
    pub(super) fn add(&mut self, read: &Read<'_>, barcode: Option<usize>, kept: Range<usize>) {
        let (is_fastq, text) = (read.qualities.is_some(), &mut self.text);
        let parts: [&[u8]; 6] = [
            if is_fastq { b"@" } else { b">" },
            read.name,
            read.description,
            b"\n",
            &read.codes[kept.clone()],
            b"\n",
        ];
        parts.iter().for_each(|part| text.extend_from_slice(part));
        if let Some(qualities) = read.qualities {
            [b"+\n", &qualities[kept], b"\n"]
                .iter()
                .for_each(|part| text.extend_from_slice(part));
        }
        self.items.push(Item {
            barcode,
            is_fastq,
            end: text.len(),
        });
    }
}

pub(super) struct Files {
    /// Without their extensions. The last is for reads with no barcode.
    stems: Vec<PathBuf>,
    inputs: Vec<PathBuf>,
    /// Those of FASTA and those of FASTQ: all or none of each, so that no file is left from an old run.
    open: [Vec<OutputFile>; 2],
}

impl Files {
    pub(super) fn new(folder: &Path, set: &PatternSet<'_>, inputs: &[PathBuf]) -> Result<Self> {
        let safe = |&byte: &u8| {
            if byte.is_ascii_alphanumeric() || b"+-.".contains(&byte) {
                char::from(byte)
            } else {
                '_'
            }
        };
        let names =
            (0..set.count()).map(|pattern| set.name(pattern).iter().map(safe).collect::<String>());
        let (mut seen, mut stems) = (BTreeSet::new(), Vec::new());
        for name in names.chain([REST.to_owned()]) {
            // Some file systems do not tell cases apart.
            if !seen.insert(name.to_ascii_lowercase()) {
                return Err(Failure::data(format!(
                    "two files would be called `{name}`; rename a pattern"
                )));
            }
            stems.push(folder.join(if name.starts_with('.') {
                format!("_{name}")
            } else {
                name
            }));
        }
        fs::create_dir_all(folder).map_err(|error| Failure::from(error).at(folder.display()))?;
        let inputs = inputs
            .iter()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        Ok(Files {
            stems,
            inputs,
            open: Default::default(),
        })
    }

    fn files(&mut self, is_fastq: bool) -> Result<&mut [OutputFile]> {
        let files = &mut self.open[usize::from(is_fastq)];
        for stem in &self.stems[files.len()..] {
            let mut path = stem.clone();
            path.as_mut_os_string()
                .push(if is_fastq { ".fastq" } else { ".fasta" });
            if path
                .canonicalize()
                .is_ok_and(|path| self.inputs.contains(&path))
            {
                return Err(
                    Failure::usage("is an input too; choose another folder").at(path.display())
                );
            }
            files.push(OutputFile::create(Some(&path))?);
        }
        Ok(files)
    }

    pub(super) fn write(&mut self, parcel: &Parcel) -> Result<()> {
        let (mut start, rest) = (0, self.stems.len() - 1);
        for item in &parcel.items {
            let file = &mut self.files(item.is_fastq)?[item.barcode.unwrap_or(rest)];
            file.write_all(&parcel.text[start..item.end])
                .map_err(|error| file.fault(error))?;
            start = item.end;
        }
        Ok(())
    }

    pub(super) fn commit(mut self) -> Result<()> {
        if self.open.iter().all(Vec::is_empty) {
            self.files(true)?;
        }
        self.open
            .into_iter()
            .flatten()
            .try_for_each(OutputFile::commit)
    }
}
