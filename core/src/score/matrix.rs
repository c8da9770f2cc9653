//! A vector times a square matrix, which is stored in tiles of columns.

/// Matrices are padded to a multiple of this many rows and columns.
pub(crate) const LANES: usize = 8;

/// The first column and the width of the tile that holds `column`.
#[inline(always)]
fn tile_of(side: usize, column: usize) -> (usize, usize) {
    match (column / 32 * 32, column / 16 * 16) {
        (first, _) if first + 32 <= side => (first, 32),
        (first, half) if first == half && half + 16 <= side => (half, 16),
        _ => (side - LANES, LANES),
    }
}

/// The place of an entry in a matrix, which is stored a tile at a time.
pub(crate) fn entry(side: usize, row: usize, column: usize) -> usize {
    let (first, width) = tile_of(side, column);
    first * side + row * width + column - first
}

/// `product = vector * matrix`, in tiles of columns whose 32 running sums stay in registers.
///
/// Taking them `backwards` every other time starts with the tiles that are still in the cache.
#[inline(always)]
pub(crate) fn multiply(vector: &[f64], matrix: &[f64], product: &mut [f64], backwards: bool) {
    let (side, mut done) = (vector.len(), 0);
    while done < side {
        let (column, width) = tile_of(side, if backwards { side - 1 - done } else { done });
        match width {
            32 => tile::<32, 1>(vector, matrix, column, product),
            16 => tile::<16, 2>(vector, matrix, column, product),
            _ => tile::<8, 4>(vector, matrix, column, product),
        }
        done += width;
    }
}

/// `WIDTH` columns from `column` on, summing `ROWS` rows side by side to hide the latency of adding.
#[inline(always)]
fn tile<const WIDTH: usize, const ROWS: usize>(
    vector: &[f64],
    matrix: &[f64],
    column: usize,
    product: &mut [f64],
) {
    let rows = matrix[column * vector.len()..].as_chunks::<WIDTH>().0;
    let mut sums = [[0.0; WIDTH]; ROWS];
    for (values, rows) in vector
        .as_chunks::<ROWS>()
        .0
        .iter()
        .zip(rows.as_chunks::<ROWS>().0)
    {
        for ((sums, &value), weights) in sums.iter_mut().zip(values).zip(rows) {
            for lane in 0..WIDTH {
                sums[lane] += value * weights[lane];
            }
        }
    }
    let mut total = sums[0];
    for sums in &sums[1..] {
        for lane in 0..WIDTH {
            total[lane] += sums[lane];
        }
    }
    product[column..][..WIDTH].copy_from_slice(&total);
}
