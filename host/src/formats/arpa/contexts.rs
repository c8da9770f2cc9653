//! The contexts of an n-gram model, as a trie with a dense row for each.
//!
//! The rows are those of the finished automaton, so the limit on arcs is met, and refused, while
//! the file is still being read.

use std::collections::VecDeque;
use std::f64::consts::LN_10;

use kmps_core::model::{MAX_ARCS, MAX_STATES};

/// The empty context. It is nobody's child, so in a row of the trie it also means none.
const ROOT: usize = 0;

const TOO_LARGE: &str = "too many contexts: each is a state with an arc for every token, and a model has at most \
     16,777,216 states and 33,554,432 arcs";

/// The words of the 1-grams. Everywhere else a word is its place here.
#[derive(Default)]
pub(super) struct Vocabulary<'f> {
    pub(super) words: Vec<&'f [u8]>,
    pub(super) begin: Option<usize>,
    pub(super) end: Option<usize>,
    /// The unknown word, if the file spells it in two ways.
    pub(super) listed_twice: Option<usize>,
}

impl Vocabulary<'_> {
    /// The words that are not sentence marks.
    pub(super) fn emitted(&self) -> impl Iterator<Item = usize> {
        (0..self.words.len()).filter(|&word| ![self.begin, self.end].contains(&Some(word)))
    }
}

#[derive(Clone, Copy, Default)]
struct Context {
    /// The context less its last word, and that word.
    parent: u32,
    word: u32,
    backoff: f64,
}

pub(super) struct Contexts<'f> {
    pub(super) vocabulary: Vocabulary<'f>,
    contexts: Vec<Context>,
    most_contexts: usize,
    /// A comma, unless that could give two contexts one name.
    separator: u8,
    /// For each context and word, the log to base 10 of its probability; NaN while it is absent.
    logs: Vec<f64>,
    /// For each context and word, the longer context; after `complete`, the next state.
    next: Vec<u32>,
    /// The least back-off weight or probability in the file, `<s>` apart, as a log to base 10.
    pub(super) least_log: f64,
}

/// Appends `count` copies of `item`. It grows gently, since these tables may be most of memory.
fn grow<T: Copy>(list: &mut Vec<T>, count: usize, item: T) -> Result<(), &'static str> {
    if list.capacity() - list.len() < count {
        let more = count + list.len() / 4;
        list.try_reserve_exact(more).map_err(|_| "out of memory")?;
    }
    list.resize(list.len() + count, item);
    Ok(())
}

impl<'f> Contexts<'f> {
    pub(super) fn new(vocabulary: Vocabulary<'f>) -> Self {
        let words = vocabulary.words.len();
        let holds_comma = |word: &&[u8]| word.len() > 1 && word.contains(&b',');
        let has_commas = vocabulary.words.iter().any(holds_comma);
        Contexts {
            separator: if has_commas { b' ' } else { b',' },
            most_contexts: MAX_STATES.min(MAX_ARCS / vocabulary.emitted().count().max(1)),
            vocabulary,
            contexts: vec![Context::default()],
            logs: vec![f64::NAN; words],
            next: vec![ROOT as u32; words],
            least_log: 0.0,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.contexts.len()
    }

    fn cell(&self, context: usize, word: usize) -> usize {
        context * self.vocabulary.words.len() + word
    }

    /// The context that is `context` and then `word`, made if it is new.
    fn child(&mut self, context: usize, word: usize) -> Result<usize, &'static str> {
        let (cell, words) = (self.cell(context, word), self.vocabulary.words.len());
        if self.next[cell] as usize == ROOT {
            if self.count() == self.most_contexts {
                return Err(TOO_LARGE);
            }
            self.next[cell] = self.count() as u32;
            let (parent, word) = (context as u32, word as u32);
            grow(
                &mut self.contexts,
                1,
                Context {
                    parent,
                    word,
                    backoff: 0.0,
                },
            )?;
            grow(&mut self.logs, words, f64::NAN)?;
            grow(&mut self.next, words, ROOT as u32)?;
        }
        Ok(self.next[cell] as usize)
    }

    /// Adds an n-gram, unless no sentence can hold it.
    pub(super) fn add(
        &mut self,
        ngram: &[usize],
        log: f64,
        backoff: f64,
    ) -> Result<(), &'static str> {
        let Vocabulary { begin, end, .. } = self.vocabulary;
        let Some((&last, history)) = ngram.split_last() else {
            return Ok(());
        };
        let has = |words: &[usize], mark: Option<usize>| mark.is_some_and(|m| words.contains(&m));
        if has(&ngram[1..], begin) || has(history, end) {
            return Ok(());
        }
        let context = history
            .iter()
            .try_fold(ROOT, |context, &word| self.child(context, word))?;
        let cell = self.cell(context, last);
        let is_repeat = !self.logs[cell].is_nan();
        if is_repeat && !has(ngram, self.vocabulary.listed_twice) {
            return Err("the n-gram is listed twice");
        } else if is_repeat && !history.is_empty() {
            // KenLM keeps the later of two 1-grams, and the earlier of two longer ones.
            return Ok(());
        }
        self.logs[cell] = log;
        let written = if Some(last) == begin { 0.0 } else { log };
        self.least_log = self.least_log.min(written).min(backoff);
        if (backoff != 0.0 || is_repeat) && Some(last) != end {
            let longer = self.child(context, last)?;
            self.contexts[longer].backoff = backoff;
        }
        Ok(())
    }

    /// Fills the gaps of each row from the row of the context's longest proper suffix. Shorter
    /// contexts go first, so that row is already complete.
    pub(super) fn complete(&mut self) {
        let mut queue = VecDeque::from([(ROOT, ROOT)]);
        while let Some((context, suffix)) = queue.pop_front() {
            for word in 0..self.vocabulary.words.len() {
                let (cell, shorter) = (self.cell(context, word), self.cell(suffix, word));
                if self.logs[cell].is_nan() {
                    self.logs[cell] = self.contexts[context].backoff + self.logs[shorter];
                }
                let fallback = if context == ROOT {
                    ROOT as u32
                } else {
                    self.next[shorter]
                };
                match self.next[cell] as usize {
                    ROOT => self.next[cell] = fallback,
                    child => queue.push_back((child, fallback as usize)),
                }
            }
        }
    }

    pub(super) fn start(&self) -> usize {
        let begin = self.vocabulary.begin;
        begin.map_or(ROOT, |word| self.next(ROOT, word))
    }

    pub(super) fn next(&self, context: usize, word: usize) -> usize {
        self.next[self.cell(context, word)] as usize
    }

    /// The natural log of the word's probability.
    pub(super) fn log(&self, context: usize, word: usize) -> f64 {
        self.logs[self.cell(context, word)] * LN_10
    }

    /// The context's words, with separators between them and brackets around.
    pub(super) fn name(&self, mut context: usize) -> Vec<u8> {
        let mut words = Vec::new();
        while context != ROOT {
            let Context { parent, word, .. } = self.contexts[context];
            words.push(self.vocabulary.words[word as usize]);
            context = parent as usize;
        }
        words.reverse();
        [&b"["[..], &words.join(&self.separator), b"]"].concat()
    }
}
