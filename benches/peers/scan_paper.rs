//! Cognetta and Han's algorithm (Online Stochastic Pattern Matching, algorithms 2 and 4), with dense
//! matrices and vector instructions. It shares no code with kmps.

#![allow(unsafe_code, reason = "the rival is given vector instructions too")]

use kmps_core::Model;

/// Square matrices, one a symbol, stored by strips of columns so that sums stay in registers.
struct Matrices {
    states: usize,
    strip: usize,
    /// Starts on a cache line.
    weights: &'static [f64],
}

impl Matrices {
    fn new(model: &Model<'_>, transposed: bool) -> Self {
        let states = model.states();
        let strip = if states <= 8 { 8 } else { 16 };
        let padded = states.next_multiple_of(strip);
        let weights = vec![0.0; model.alphabet().count() * states * padded + 7].leak();
        let skip = weights.as_ptr().align_offset(64);
        let weights = &mut weights[skip..];
        for state in 0..states {
            for arc in model.arcs(state) {
                let (row, column) = if transposed {
                    (arc.target, state)
                } else {
                    (state, arc.target)
                };
                let first = (usize::from(arc.symbol) * padded + column / strip * strip) * states;
                weights[first + row * strip + column % strip] = arc.weight;
            }
        }
        Matrices {
            states,
            strip,
            weights,
        }
    }

    #[inline(always)]
    fn multiply(&self, from: &[f64], symbol: u8, to: &mut [f64]) {
        let size = self.states * to.len();
        let matrix = &self.weights[usize::from(symbol) * size..][..size];
        match self.strip {
            8 => multiply::<8>(&from[..self.states], matrix, to),
            _ => multiply::<16>(&from[..self.states], matrix, to),
        }
    }
}

#[inline(always)]
fn multiply<const STRIP: usize>(from: &[f64], matrix: &[f64], to: &mut [f64]) {
    let strips = matrix.as_chunks::<STRIP>().0.chunks_exact(from.len());
    for (out, rows) in to.as_chunks_mut::<STRIP>().0.iter_mut().zip(strips) {
        let mut sums = [0.0; STRIP];
        for (weight, row) in from.iter().zip(rows) {
            sums.iter_mut()
                .zip(row)
                .for_each(|(sum, entry)| *sum += weight * entry);
        }
        *out = sums;
    }
}

#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; 4];
    for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    (sums[0] + sums[2]) + (sums[1] + sums[3])
}

pub struct Paper {
    symbols: [u8; 256],
    forward: Matrices,
    backward: Matrices,
    initial: Vec<f64>,
    finals: Vec<f64>,
    /// The initial weights times the sum of all powers of the transition matrix.
    visits: Vec<f64>,
}

impl Paper {
    pub fn new(model: &Model<'_>) -> Self {
        let forward = Matrices::new(model, false);
        let states = 0..model.states().next_multiple_of(forward.strip);
        let initial: Vec<f64> = states.clone().map(|q| model.initial_weight(q)).collect();
        let (mut visits, mut term) = (initial.clone(), initial.clone());
        while term.iter().sum::<f64>() > 1e-12 {
            let mut next = vec![0.0; term.len()];
            for (state, weight) in term.iter().enumerate() {
                model
                    .arcs(state)
                    .for_each(|arc| next[arc.target] += weight * arc.weight);
            }
            visits
                .iter_mut()
                .zip(&next)
                .for_each(|(sum, weight)| *sum += weight);
            term = next;
        }
        Paper {
            symbols: std::array::from_fn(|code| model.alphabet().symbol(code as u8).unwrap_or(0)),
            forward,
            backward: Matrices::new(model, true),
            initial,
            finals: states.map(|q| model.final_weight(q)).collect(),
            visits,
        }
    }

    /// Gives each match's start, end and probability, and returns the number of positions that pass
    /// the filter. Without `BACKTRACK` it is the filter step alone.
    pub fn scan<const BACKTRACK: bool>(
        &self,
        text: &[u8],
        threshold: f64,
        on_match: impl FnMut(usize, usize, f64),
    ) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            return unsafe { self.scan_avx2::<BACKTRACK>(text, threshold, on_match) };
        }
        self.scan_portably::<BACKTRACK>(text, threshold, on_match)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn scan_avx2<const BACKTRACK: bool>(
        &self,
        text: &[u8],
        threshold: f64,
        on_match: impl FnMut(usize, usize, f64),
    ) -> u64 {
        self.scan_portably::<BACKTRACK>(text, threshold, on_match)
    }

    #[inline(always)]
    fn scan_portably<const BACKTRACK: bool>(
        &self,
        text: &[u8],
        threshold: f64,
        mut on_match: impl FnMut(usize, usize, f64),
    ) -> u64 {
        let (floor, mut passed) = (threshold * (1.0 - 1e-9), 0);
        let [mut suffixes, mut back, mut next] = [(); 3].map(|()| self.initial.clone());
        for end in 1..=text.len() {
            self.forward.multiply(
                &suffixes,
                self.symbols[usize::from(text[end - 1])],
                &mut next,
            );
            let passes = dot(&next, &self.finals) >= floor;
            for ((sum, weight), initial) in suffixes.iter_mut().zip(&next).zip(&self.initial) {
                *sum = weight + initial;
            }
            passed += u64::from(passes);
            if !(BACKTRACK && passes) {
                continue;
            }
            back.copy_from_slice(&self.finals);
            for start in (0..end).rev() {
                self.backward
                    .multiply(&back, self.symbols[usize::from(text[start])], &mut next);
                std::mem::swap(&mut back, &mut next);
                let probability = dot(&self.initial, &back);
                if probability >= floor {
                    on_match(start, end, probability);
                }
                if dot(&self.visits, &back) < floor {
                    break;
                }
            }
        }
        passed
    }
}
