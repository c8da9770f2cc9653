//! One cycle of GMRES, preconditioned on the right.

use super::scaled::Scaled;
use crate::base::arena::Arena;

/// The most steps in a cycle. The work of keeping the basis orthogonal grows as their square.
const LONGEST: usize = 250;
/// The fewest steps in a cycle, however large the system: shorter cycles tend to stall.
const SHORTEST: usize = 40;
/// Between those two lengths of cycle, the basis holds this many numbers.
const BASIS: usize = 1 << 22;

/// A Givens rotation.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Rotation {
    cosine: f64,
    sine: f64,
}

pub(super) struct Gmres<'a> {
    basis: &'a mut [f64],
    work: &'a mut [f64],
    /// The rotated Hessenberg matrix: an upper triangle, packed by columns.
    triangle: &'a mut [f64],
    rotations: &'a mut [Rotation],
    target: &'a mut [f64],
    coefficients: &'a mut [f64],
}

pub(super) struct Cycle {
    pub(super) converged: bool,
    /// The residual's norm, as a fraction of what it was.
    pub(super) residual_left: f64,
}

/// Four partial sums, so that the compiler may use vectors.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        sums = core::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_multiple(target: &mut [f64], factor: f64, vector: &[f64]) {
    target
        .iter_mut()
        .zip(vector)
        .for_each(|(t, v)| *t += factor * v);
}

/// Scales to length 1, and gives the length it had.
fn normalize(vector: &mut [f64]) -> f64 {
    let length = libm::sqrt(dot(vector, vector));
    if length > 0.0 {
        vector.iter_mut().for_each(|value| *value /= length);
    }
    length
}

fn column_start(column: usize) -> usize {
    column * (column + 1) / 2
}

impl<'a> Gmres<'a> {
    pub(super) fn new(arena: &mut Arena<'a>, rows: usize) -> Self {
        let steps = rows.min(LONGEST);
        let basis = rows.saturating_mul(steps + 1).min(BASIS);
        Gmres {
            basis: arena.take_dirty(basis.max(rows.saturating_mul(steps.min(SHORTEST) + 1))),
            work: arena.take_dirty(rows),
            triangle: arena.take_dirty(column_start(steps)),
            rotations: arena.take_dirty(steps),
            target: arena.take_dirty(steps + 1),
            coefficients: arena.take_dirty(steps),
        }
    }

    /// Replaces the residual in `vector` by the correction that best removes it.
    pub(super) fn solve(&mut self, matrix: &Scaled<'_>, vector: &mut [f64]) -> Cycle {
        let size = vector.len();
        // The length of a cycle depends on the system alone, so spare memory changes no digit.
        let most = (BASIS / size)
            .saturating_sub(1)
            .clamp(SHORTEST, LONGEST)
            .min(size);
        self.basis[..size].copy_from_slice(vector);
        let start = normalize(&mut self.basis[..size]);
        self.target[0] = start;

        let (mut steps, mut converged) = (0, start == 0.0);
        while !converged && steps < most {
            self.extend(matrix, size, steps);
            steps += 1;
            // The second term is the rounding floor, which is high for a nearly singular matrix.
            let floor = 1e-11 * start + 1e-14 * self.back_substitute(steps);
            converged = self.target[steps].abs() <= floor;
        }
        vector.fill(0.0);
        for (direction, &factor) in self
            .basis
            .chunks_exact(size)
            .zip(&self.coefficients[..steps])
        {
            add_multiple(vector, factor, direction);
        }
        matrix.precondition(vector);
        Cycle {
            converged,
            residual_left: self.target[steps].abs() / start,
        }
    }

    /// Adds a direction to the basis, and its column to the triangle.
    fn extend(&mut self, matrix: &Scaled<'_>, size: usize, step: usize) {
        let (known, rest) = self.basis.split_at_mut((step + 1) * size);
        let (new, work) = (&mut rest[..size], &mut self.work[..size]);
        work.copy_from_slice(&known[step * size..]);
        matrix.precondition(work);
        matrix.multiply(work, new);

        let column = &mut self.triangle[column_start(step)..column_start(step + 1)];
        for (entry, direction) in column.iter_mut().zip(known.chunks_exact(size)) {
            *entry = dot(new, direction);
            add_multiple(new, -*entry, direction);
        }
        let below = normalize(new);
        for (row, &Rotation { cosine, sine }) in self.rotations[..step].iter().enumerate() {
            let (a, b) = (column[row], column[row + 1]);
            (column[row], column[row + 1]) = (cosine * a + sine * b, cosine * b - sine * a);
        }
        let length = libm::hypot(column[step], below);
        let (cosine, sine) = (column[step] / length, below / length);
        (self.rotations[step], column[step]) = (Rotation { cosine, sine }, length);
        self.target[step + 1] = -sine * self.target[step];
        self.target[step] *= cosine;
    }

    /// Finds the coefficients of the first `steps` directions, and gives their norm.
    fn back_substitute(&mut self, steps: usize) -> f64 {
        let coefficients = &mut self.coefficients[..steps];
        coefficients.copy_from_slice(&self.target[..steps]);
        for step in (0..steps).rev() {
            let column = &self.triangle[column_start(step)..column_start(step + 1)];
            let value = coefficients[step] / column[step];
            coefficients[step] = value;
            add_multiple(&mut coefficients[..step], -value, column);
        }
        libm::sqrt(dot(coefficients, coefficients))
    }
}
