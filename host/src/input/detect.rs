//! Telling a file's format from its first lines, and noticing another that starts further down.

use log::warn;

use super::dialect::{Blanks, Dialect, is_nucleotide};
use super::window::{Window, words};
use super::{InputFormat, abbadingo, flat_file};
use crate::failure::Result;

/// How files of sequences start that are not read, what each is, and what converts it.
const OTHERS: [(&[u8], &str, &str); 17] = [
    (b"@HD\t", "SAM", "`samtools fastq`"),
    (b"@SQ\t", "SAM", "`samtools fastq`"),
    (b"@PG\t", "SAM", "`samtools fastq`"),
    (b"BAM\x01", "BAM", "`samtools fastq`"),
    (b"CRAM\x03", "CRAM", "`samtools fastq`"),
    (b"\x43\x27\x41\x1a", "2bit", "`twoBitToFa`"),
    (b"CLUSTAL ", "a Clustal alignment", "`seqret`"),
    (b"MUSCLE (", "a Clustal alignment", "`seqret`"),
    (b"# STOCKHOLM", "a Stockholm alignment", "`esl-reformat`"),
    (b"#NEXUS", "NEXUS", "`seqret`"),
    (b"!!NA_", "GCG", "`seqret`"),
    (b"!!AA_", "GCG", "`seqret`"),
    (b">P1;", "PIR", "`seqret`"),
    (b">DL;", "PIR", "`seqret`"),
    (b"##gff-version", "GFF", "`bedtools getfasta`"),
    (b"##fileformat=VCF", "VCF", "`bcftools consensus`"),
    (b"{\\rtf", "rich text", "saving it as plain text"),
];

/// GenBank and EMBL print residues in groups of this many.
const GROUP: usize = 10;

pub(super) const NUMBERED: &str = "a sequence has position numbers; delete them";

/// Decides by the first line that is neither blank nor a comment, consuming nothing.
pub(super) fn detect(window: &mut Window<'_>, dialect: Dialect) -> Result<InputFormat> {
    let (mut offset, mut under_hash) = (0, false);
    while let Some(line) = window.line_at(offset)? {
        offset += line.len() + 1;
        let line = line.trim_ascii_start();
        if let Some((_, what, tool)) = OTHERS.iter().find(|other| line.starts_with(other.0)) {
            return Err(window.fault(format!(
                "the file is {what}, which is not read; {tool} gives FASTA or FASTQ"
            )));
        }
        match line.first() {
            None | Some(b';') => {}
            Some(b'#') if !dialect.has(b'#') => under_hash = true,
            Some(b'>') => {
                if dialect.has(b'>') {
                    warn_of_choice(window, "is read as FASTA, though `>` is a symbol", "fasta");
                }
                return Ok(InputFormat::Fasta);
            }
            Some(b'@') => {
                // Hashtags and mentions start lines of prose in the same way.
                if under_hash && !is_read(window, offset)? {
                    break;
                }
                return Ok(InputFormat::Fastq);
            }
            Some(_) => match flat_file::format_of(line) {
                Some(format) => return Ok(format),
                None if is_numbered(line, dialect) => return Err(numbered(window)),
                None => break,
            },
        }
    }
    if abbadingo::resembles(window)? {
        let doubt = "is read as text, though it looks like a PAutomaC or Abbadingo string file";
        warn_of_choice(window, doubt, "abbadingo");
    }
    Ok(InputFormat::Text)
}

fn warn_of_choice(window: &Window<'_>, doubt: &str, format: &str) {
    let choice = format!("choose with --input-format {format} or --input-format text");
    warn!("{}: {doubt}; {choice}", window.name());
}

/// Fails if the next line, of a file that was taken for text, belongs to another format.
pub(super) fn check_text_line(window: &mut Window<'_>, first: u8, dialect: Dialect) -> Result<()> {
    if !matches!(
        first,
        b'>' | b'@' | b'L' | b'I' | b' ' | b'\t' | b'0'..=b'9'
    ) {
        return Ok(());
    }
    let line = window.line_at(0)?.unwrap_or_default();
    if is_numbered(line, dialect) {
        return Err(numbered(window));
    }
    let (below, flat) = (line.len() + 1, flat_file::format_of(line));
    let (name, flag) = match (line.trim_ascii_start().first().copied(), flat) {
        (_, Some(InputFormat::Genbank)) => ("GenBank", "genbank"),
        (_, Some(_)) => ("EMBL", "embl"),
        (Some(b'@'), _) if is_read(window, below)? => ("FASTQ", "fastq"),
        (Some(b'>'), _) if is_fasta(window, below, dialect)? => ("FASTA", "fasta"),
        _ => return Ok(()),
    };
    Err(window.fault(format!(
        "{name} starts here, below lines of text; --input-format {flag} passes over those, \
         and --input-format text makes every line a record"
    )))
}

fn numbered(window: &Window<'_>) -> crate::failure::Failure {
    window.fault(format!(
        "{NUMBERED}, or use --input-format text to read each line as it is"
    ))
}

/// Whether a line that starts with `>` is a header, given the offset of the line below it.
fn is_fasta(window: &mut Window<'_>, below: usize, dialect: Dialect) -> Result<bool> {
    if dialect.has(b'>') || !dialect.may_be_prose() {
        return Ok(!dialect.has(b'>'));
    }
    let line = window.line_at(below)?.unwrap_or_default().trim_ascii();
    let is_protein = line.len() >= GROUP && line.iter().all(u8::is_ascii_uppercase);
    // With IUPAC's codes, many a word would be DNA.
    let is_base = |byte: &u8| b"ACGTUN".contains(&byte.to_ascii_uppercase());
    Ok(is_protein || (line.len() >= "ACGT".len() && line.iter().all(is_base)))
}

/// Whether the lines from `offset` are a sequence, a `+` line and as many qualities.
pub(super) fn is_read(window: &mut Window<'_>, mut offset: usize) -> Result<bool> {
    let mut shapes = [(0, None); 3];
    for shape in &mut shapes {
        let line = window.line_at(offset)?.unwrap_or_default();
        *shape = (line.trim_ascii().len(), line.first().copied());
        offset += line.len() + 1;
    }
    let [(letters, _), (_, mark), (qualities, _)] = shapes;
    Ok(mark == Some(b'+') && letters == qualities)
}

/// Whether `line` is residues with a position before or after them.
pub(super) fn is_numbered(line: &[u8], dialect: Dialect) -> bool {
    let is_open = !dialect.has_alphabet() && dialect.blanks == Blanks::Padding;
    if !dialect.is_residues && !is_open {
        return false;
    }
    let is_number = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
    let is_residues = |word: &[u8]| match is_open {
        true => word.iter().copied().all(is_nucleotide),
        false => word
            .iter()
            .all(|&byte| dialect.has_letter(byte) || b"NnUu".contains(&byte)),
    };
    let least = if is_open { GROUP } else { 1 };
    words(line).all(|word| is_number(word) || is_residues(word))
        && words(line).any(is_number)
        && words(line).any(|word| word.len() >= least && is_residues(word))
}
