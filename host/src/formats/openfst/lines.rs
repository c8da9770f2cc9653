//! The lines of an acceptor, and which column is which.

use kmps_core::model::MAX_ARCS;

use super::special::FINAL_ARC;
use crate::failure::{Failure, Result};
use crate::formats::build::TOO_MANY_ARCS;
use crate::model_file::{Line, ModelFile, quote, real, whole};

/// One more than a line may have.
const COLUMNS: usize = 6;

pub(super) fn lines(file: &ModelFile) -> impl Iterator<Item = Line<'_>> {
    file.lines().filter(is_data)
}

fn is_data(line: &Line<'_>) -> bool {
    !line.text.starts_with(b"#")
}

/// The first words of a line, and how many of them there are.
fn columns<'f>(line: &Line<'f>) -> ([&'f [u8]; COLUMNS], usize) {
    let mut words = [&[][..]; COLUMNS];
    let filled = words
        .iter_mut()
        .zip(line.words())
        .map(|(slot, word)| *slot = word);
    let count = filled.count();
    (words, count)
}

/// Whether the text is an acceptor rather than a bare matrix of counts, whose rows are all numbers
/// and all of one length.
pub(in crate::formats) fn resembles<'f>(lines: impl Iterator<Item = Line<'f>>) -> bool {
    let (mut has_arc, mut has_final) = (false, false);
    for line in lines.filter(is_data) {
        let (words, count) = columns(&line);
        let is_arc = count > 2;
        if count == COLUMNS || whole(words[0]).is_none() || (is_arc && whole(words[1]).is_none()) {
            return false;
        }
        (has_arc, has_final) = (has_arc || is_arc, has_final || !is_arc);
        if (has_arc && has_final) || (is_arc && real(words[2]).is_none()) {
            return true;
        }
    }
    false
}

/// Whether an arc has one label rather than two. Also refuses a file with too many arcs.
pub(super) fn has_one_label(file: &ModelFile, stated: Option<bool>) -> Result<bool> {
    let (mut found, mut doubtful, mut arcs) = (stated, None, 0);
    for line in lines(file) {
        if found.is_some() && file.bytes().len() <= MAX_ARCS * "0 0 0\n".len() {
            break;
        }
        let ([_, _, third, fourth, ..], count) = columns(&line);
        arcs += usize::from(count > 2);
        if arcs > MAX_ARCS {
            return Err(line.fault(TOO_MANY_ARCS));
        }
        match count {
            _ if found.is_some() => {}
            3 => found = Some(true),
            4 if whole(third).and(whole(fourth)).is_some() => doubtful = doubtful.or(Some(line)),
            4 if [third, fourth] == [FINAL_ARC; 2] => doubtful = doubtful.or(Some(line)),
            4 => {
                found = Some(third != fourth && (real(fourth).is_some() || fourth.contains(&b',')))
            }
            5 => found = Some(false),
            _ => {}
        }
    }
    match (found, doubtful) {
        (None, Some(line)) => Err(line.fault(
            "the fourth column may be a weight or an output label; \
             use --acceptor if it is a weight, and --acceptor=false if it is a label",
        )),
        _ => Ok(found.unwrap_or(true)),
    }
}

pub(super) struct Entry<'f> {
    pub(super) line: Line<'f>,
    pub(super) from: u64,
    /// The target and label of an arc; `None` for a final state.
    pub(super) arc: Option<(u64, &'f [u8])>,
    pub(super) weight: Option<&'f [u8]>,
}

impl<'f> Entry<'f> {
    pub(super) fn parse(line: Line<'f>, one_label: bool) -> Result<Self> {
        let (words, count) = columns(&line);
        if line.text == b"--" {
            return Err(line.fault("a second machine starts here; give each a file of its own"));
        } else if count > 2 && has_empty_label(&line, words[1], words[2]) {
            let cause =
                "the label's field is empty; write <eps> for epsilon, or <space> for a blank";
            return Err(line.fault(cause));
        }
        let from = line.whole(words[0], "a state")?;
        let (arc, weight_column) = match (count, one_label) {
            (..=2, _) => (None, 1),
            (3 | 4, true) => (Some(words[1]), 3),
            (4 | 5, false) if words[2] == words[3] => (Some(words[1]), 4),
            (4 | 5, false) => return Err(labels_differ(&line, words[2], words[3])),
            (5, true) if whole(words[2]).is_none() && whole(words[3]).is_some() => {
                return Err(line.fault(
                    "expected `from to label [weight]`; \
                     if the fourth column is an output label, use `fstprint --acceptor`",
                ));
            }
            (_, true) => return Err(line.fault("expected `from to label [weight]`")),
            (_, false) => return Err(line.fault("expected `from to label label [weight]`")),
        };
        let target = arc.map(|word| line.whole(word, "a state")).transpose()?;
        Ok(Entry {
            line,
            from,
            arc: target.map(|target| (target, words[2])),
            weight: words[..count].get(weight_column).copied(),
        })
    }
}

fn labels_differ(line: &Line<'_>, input: &[u8], output: &[u8]) -> Failure {
    let cause = match (whole(input), whole(output)) {
        (None, Some(_)) | (Some(_), None) => {
            "one is a name and one a number; print the file with `fstprint --acceptor`"
        }
        _ => "only acceptors are read; `fstproject` makes one",
    };
    let [input, output] = [input, output].map(quote);
    line.fault(format!("the labels {input} and {output} differ: {cause}"))
}

/// Whether tabs part the columns, and the label's is empty. The weight would be taken for it.
fn has_empty_label(line: &Line<'_>, second_word: &[u8], third_word: &[u8]) -> bool {
    // Nearly always, one blank parts the two.
    if third_word.as_ptr().addr() - second_word.as_ptr_range().end.addr() == 1 {
        return false;
    }
    let mut fields = line.text.split(|&byte| byte == b'\t');
    let mut field = || fields.next().map(<[u8]>::trim_ascii);
    field().and_then(whole).is_some()
        && field().and_then(whole).is_some()
        && field().is_some_and(<[u8]>::is_empty)
        && real(third_word).is_some()
}
