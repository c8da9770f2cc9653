//! Motifs compiled for scanning.
//!
//! Each motif gives a matrix for each strand. They are kept in the order in which matches with the same
//! end are reported: longest first, then the plus strand, then by motif.

use super::chain::{self, NOT_A_CHAIN};
use super::shift_add;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::shuffle;
use super::strand_matrix::{Matrix, Penalties, StrandMatrix};
use crate::base::arena::Arena;
use crate::base::error::{Error, Result, Status};
use crate::base::fingerprint::Fingerprint;
use crate::base::proof::with_tie_margin;
use crate::base::simd::Level;
use crate::model::{Alphabet, Model};

/// The most motifs in a set.
pub const MAX_MOTIFS: usize = 1 << 20;

/// What a set's thresholds measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// The probability of the matched string, above 0 and at most 1.
    #[default]
    Probability,
    /// The natural log of that probability over the string's probability under the background.
    LogOdds,
}

/// How a [`MotifSet`] scans.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options<'b> {
    /// Whether to scan the reverse complement of the text too.
    pub both_strands: bool,
    /// What the thresholds measure.
    pub scale: Scale,
    /// For [`Scale::LogOdds`], the frequency of each symbol. Empty means uniform.
    pub background: &'b [f64],
    /// With both strands, each motif's threshold on the minus strand. Empty means the same as on
    /// the plus strand. Thresholds from P-values need these, from
    /// [`reverse_threshold`](super::reverse_threshold), unless each symbol of the background is as
    /// common as its complement.
    pub reverse_thresholds: &'b [f64],
    /// Whether to do without vector instructions. The matches are the same.
    pub portable: bool,
}

/// Motifs over one alphabet, with their thresholds. It is immutable, and any number of threads may
/// share it. It keeps nothing of the models it was made from.
#[derive(Clone, Copy, Debug)]
pub struct MotifSet<'a> {
    pub(super) strands: &'a [StrandMatrix],
    scores: &'a [f64],
    weights: &'a [f64],
    /// For each strand, the symbol of each byte, or the number of symbols if it has none.
    maps: &'a [[u8; 256]],
    codes: &'a [u8],
    /// The portable filters, unless there are vector ones.
    words: &'a [u64],
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    shuffles: Option<(Level, [u8; 16], &'a [shuffle::Filter])>,
}

/// What sizes depend on.
#[derive(Clone, Copy, Default)]
struct Shape {
    strands: usize,
    columns: usize,
    symbols: usize,
}

impl Shape {
    fn of<'m>(models: impl IntoIterator<Item = Model<'m>>, options: &Options) -> Shape {
        let mut shape = Shape::default();
        for model in models.into_iter().take(MAX_MOTIFS + 1) {
            let columns = chain::columns(&model).unwrap_or(1);
            shape.strands += 1 + usize::from(options.both_strands);
            shape.columns = shape.columns.saturating_add(columns);
            shape.symbols = shape.symbols.max(model.alphabet().count());
        }
        shape
    }
}

struct Parts<'a> {
    strands: &'a mut [StrandMatrix],
    scores: &'a mut [f64],
    weights: &'a mut [f64],
    /// What each symbol takes off a score: its log background frequency, or 0.
    null: &'a mut [f64],
    maps: &'a mut [[u8; 256]],
    codes: &'a mut [u8],
    words: &'a mut [u64],
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    shuffles: &'a mut [shuffle::Filter],
}

impl<'a> Parts<'a> {
    fn new(arena: &mut Arena<'a>, shape: Shape) -> Self {
        let stride = shape.symbols + 1;
        Parts {
            strands: arena.take(shape.strands),
            scores: arena.take_dirty(shape.columns.saturating_mul(stride)),
            weights: arena.take_dirty(shape.columns.saturating_mul(stride)),
            null: arena.take(stride),
            maps: arena.take(2),
            codes: arena.take(shape.symbols),
            words: arena.take(shape.strands * shift_add::size(shape.symbols)),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            shuffles: arena.take_dirty(if shape.symbols <= 4 { shape.strands } else { 0 }),
        }
    }
}

/// The one alphabet of `models`, if they can make a set.
fn check<'m>(models: impl Iterator<Item = Model<'m>>, thresholds: usize) -> Result<Alphabet<'m>> {
    if thresholds > MAX_MOTIFS {
        let cause = c"a set has at most 1,048,576 motifs";
        return Err(Error::new(Status::Limit, cause));
    }
    let (mut first, mut count) = (None, 0);
    for model in models.take(thresholds + 1) {
        chain::columns(&model).ok_or(NOT_A_CHAIN)?;
        let (known, own) = (first.get_or_insert(model.alphabet), &model.alphabet);
        if known.map != own.map || known.own_complements() != own.own_complements() {
            let cause = c"the motifs of a set must have the same symbols in the same order";
            return Err(Error::new(Status::AlphabetMismatch, cause));
        }
        count += 1;
    }
    let cause = c"a set needs a motif, and one threshold for each";
    (first.filter(|_| count == thresholds)).ok_or(Error::argument(cause))
}

/// The least score that reaches `threshold`, ties included.
fn least_score(threshold: f64, scale: Scale) -> Result<f64> {
    let score = match scale {
        Scale::Probability if threshold > 0.0 && threshold <= 1.0 => Ok(libm::log(threshold)),
        Scale::Probability => Err(c"the threshold must be above 0 and at most 1"),
        Scale::LogOdds if threshold.is_finite() => Ok(threshold),
        Scale::LogOdds => Err(c"a log-odds threshold must be a finite number"),
    };
    let score = score.map_err(|cause| Error::argument(cause).with_value(threshold))?;
    Ok(score + libm::log(with_tie_margin(1.0)))
}

impl<'a> MotifSet<'a> {
    /// The memory that [`MotifSet::new`] needs: for DNA, 80 bytes a column and 530 a motif and strand.
    pub fn size<'m>(models: impl IntoIterator<Item = Model<'m>>, options: &Options) -> usize {
        Arena::measure(|arena| Parts::new(arena, Shape::of(models, options)))
    }

    /// Compiles position matrices, each with its own threshold, in some microseconds a motif.
    pub fn new<'m>(
        models: impl IntoIterator<Item = Model<'m>, IntoIter: Clone>,
        thresholds: &[f64],
        options: &Options,
        memory: &'a mut [u8],
    ) -> Result<Self> {
        let models = models.into_iter();
        let alphabet = check(models.clone(), thresholds.len())?;
        let reverse = options.reverse_thresholds;
        if !reverse.is_empty() && (!options.both_strands || reverse.len() != thresholds.len()) {
            let cause =
                c"thresholds for the minus strand need both strands, and one for each motif";
            return Err(Error::argument(cause));
        }
        let mut arena = Arena::new(memory);
        let mut parts = Parts::new(&mut arena, Shape::of(models.clone(), options));
        arena.check()?;
        parts.fill_symbols(&alphabet, options)?;

        let strands = 1 + usize::from(options.both_strands);
        let (stride, mut first_cell) = (parts.null.len(), 0);
        for (motif, (model, &threshold)) in models.zip(thresholds).enumerate() {
            let columns = chain::columns(&model).ok_or(NOT_A_CHAIN)?;
            let weights = &mut parts.weights[first_cell..][..columns * stride];
            let ends = chain::write_weights(&model, weights, stride);
            let cells = weights.iter().zip(parts.null.iter().cycle());
            for ((weight, null), score) in cells.zip(&mut parts.scores[first_cell..]) {
                *score = libm::log(*weight) - null;
            }
            for strand in 0..strands {
                let own = reverse.get(motif).filter(|_| strand == 1);
                let least = least_score(*own.unwrap_or(&threshold), options.scale)?;
                parts.strands[motif * strands + strand] = StrandMatrix {
                    least: least - ends.map(libm::log).iter().sum::<f64>(),
                    ends,
                    first_cell: first_cell as u64,
                    motif: motif as u32,
                    columns: columns as u16,
                    reverse: strand as u16,
                };
            }
            first_cell += weights.len();
        }
        (parts.strands)
            .sort_unstable_by_key(|strand| (!strand.columns, strand.reverse, strand.motif));
        Ok(parts.add_filters(Level::choose(options.portable)))
    }

    /// The number of columns in the longest motif.
    pub fn longest(&self) -> usize {
        self.strands[0].columns.into()
    }

    /// Whether scanning uses vector instructions, which suit alphabets of up to four symbols.
    pub fn is_vectorised(&self) -> bool {
        self.words.is_empty()
    }

    /// Tells this set from another that was compiled in the same memory. For the C interface,
    /// which cannot hold borrows.
    #[doc(hidden)]
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.is_vectorised().into())
            .array(self.strands)
            .array(self.scores)
            .array(self.weights)
            .array(self.maps)
    }

    /// Whether `byte` is outside the alphabet.
    pub(super) fn is_foreign(&self, byte: u8) -> bool {
        usize::from(self.maps[0][usize::from(byte)]) == self.codes.len()
    }

    #[inline]
    fn matrix(&self, strand: &'a StrandMatrix) -> Matrix<'a> {
        Matrix {
            strand,
            symbols: self.codes.len(),
            scores: &self.scores[strand.first_cell as usize..],
            weights: &self.weights[strand.first_cell as usize..],
            map: &self.maps[usize::from(strand.reverse)],
            codes: self.codes,
        }
    }

    /// Calls `found` with the place of the last byte, the strand and the log probability of each match
    /// that ends in `text[from..to]`, strand by strand. `from` is at least `longest()`, and both buffers
    /// have `SPARE` bytes after `to`.
    pub(super) fn search(
        &self,
        text: &[u8],
        from: usize,
        to: usize,
        pairs: &mut [u8],
        found: &mut dyn FnMut(usize, usize, f64),
    ) {
        let mut verify = |rank: usize, last: usize| {
            let matrix = self.matrix(&self.strands[rank]);
            let window = &text[last + 1 - matrix.columns()..=last];
            if matrix.matches(window) {
                found(last, rank, matrix.log_probability(window));
            }
        };
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some((level, nibbles, filters)) = self.shuffles
            && let Some(simd) = level.vector()
        {
            return level.run(
                #[inline(always)]
                || {
                    shuffle::write_pairs(simd, nibbles, text, to, pairs);
                    for (rank, filter) in filters.iter().enumerate() {
                        filter.run(simd, pairs, from, to, |last| verify(rank, last));
                    }
                },
            );
        }
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let _ = pairs;
        let filters = self.words.chunks(shift_add::size(self.codes.len()));
        for (rank, (strand, filter)) in self.strands.iter().zip(filters).enumerate() {
            let (columns, candidate) = (strand.columns.into(), &mut |last| verify(rank, last));
            shift_add::run(filter, &self.maps[0], columns, &text[..to], from, candidate);
        }
    }
}

impl<'a> Parts<'a> {
    fn fill_symbols(&mut self, alphabet: &Alphabet<'_>, options: &Options) -> Result<()> {
        let foreign = alphabet.count() as u8;
        self.codes.copy_from_slice(alphabet.codes);
        self.maps.fill([foreign; 256]);
        for byte in 0..=u8::MAX {
            let Some(symbol) = alphabet.symbol(byte) else {
                continue;
            };
            self.maps[0][usize::from(byte)] = symbol;
            if options.both_strands {
                self.maps[1][usize::from(byte)] = chain::complement(alphabet, symbol)?;
            }
        }
        match options.scale {
            Scale::LogOdds => {
                chain::write_background(options.background, &mut self.null[..foreign.into()])
            }
            Scale::Probability if options.background.is_empty() => Ok(()),
            Scale::Probability => Err(Error::argument(
                c"a background applies only to log-odds thresholds",
            )),
        }
    }

    fn add_filters(self, level: Level) -> MotifSet<'a> {
        let mut set = MotifSet {
            strands: self.strands,
            scores: self.scores,
            weights: self.weights,
            maps: self.maps,
            codes: self.codes,
            words: &[],
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            shuffles: None,
        };
        let symbols = set.codes.len();
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(nibbles) = level.vector().and(shuffle::nibbles(&set.maps[0], symbols)) {
            for (strand, filter) in set.strands.iter().zip(&mut *self.shuffles) {
                *filter = shuffle::Filter::new(&Penalties::new(set.matrix(strand)));
            }
            set.shuffles = Some((level, nibbles, self.shuffles));
            return set;
        }
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        let _ = level;
        let filters = self.words.chunks_mut(shift_add::size(symbols));
        for (strand, filter) in set.strands.iter().zip(filters) {
            shift_add::build(&Penalties::new(set.matrix(strand)), filter);
        }
        set.words = self.words;
        set
    }
}
