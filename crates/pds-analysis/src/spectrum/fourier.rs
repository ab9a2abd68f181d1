//! The Fourier transform of weighted points in the unit square, by a non-uniform FFT.
//!
//! Each point is spread onto a grid with a smooth kernel, the grid is transformed, and the kernel's
//! own transform is divided out. The kernel is the "exponential of semicircle" of Barnett, Magland
//! and af Klinteberg (2019). The grid is never whole in memory: strips of rows are spread and
//! transformed one at a time, and only the wanted frequencies are kept.

use crate::parallel;
use num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};
use std::f64::consts::{PI, TAU};
use std::sync::Arc;

/// Grid cells for each wanted frequency, along one axis.
const OVERSAMPLING: f64 = 1.25;
/// The kernel's width in cells. The error is about exp(−π · WIDTH · √(1 − 1/OVERSAMPLING)), 3e-9.
const WIDTH: usize = 14;
/// The kernel's steepness, which puts the edge of its transform just short of the first alias.
const BETA: f64 = 0.97 * PI * WIDTH as f64 * (1.0 - 0.5 / OVERSAMPLING);
/// Rows in a strip. A point's kernel is evaluated again in each strip that it touches.
const STRIP: usize = 64;
/// Columns transformed together, so that gathering them reads whole cache lines.
const BLOCK: usize = 16;

/// A weighted point, with both coordinates from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WeightedPoint {
    pub(crate) at: [f64; 2],
    pub(crate) weight: f64,
}

/// Evaluates F(i, j) = Σ weight · exp(−2πi (i x + j y)) for `0 ≤ i ≤ extent[0]`, `|j| ≤ extent[1]`.
pub(crate) struct Transform {
    x: GridAxis,
    y: GridAxis,
}

impl Transform {
    pub(crate) fn new(extent: [usize; 2]) -> Self {
        let [x, y] = extent.map(GridAxis::new);
        Self { x, y }
    }

    /// Calls `visit([i, j], F(i, j), cell)` for each frequency. `cells` holds one cell for each, in
    /// rising order of `i` and then of `j`.
    pub(crate) fn run(
        &self,
        sources: &[WeightedPoint],
        cells: &mut [f64],
        visit: impl Fn([isize; 2], Complex64, &mut f64) + Sync,
    ) {
        let strips = {
            let sources = self.strips(sources);
            parallel::map(sources.len(), |strip| self.transform_rows(strip, &sources[strip]))
        };
        let (kept, reach) = (self.x.extent + 1, self.y.extent as isize);
        let height = 2 * self.y.extent + 1;
        parallel::for_each_chunk(cells, BLOCK * height, |block, cells| {
            let (first, count) = (block * BLOCK, cells.len() / height);
            let mut columns = vec![Complex64::ZERO; count * self.y.cells];
            let rows = strips.iter().flat_map(|strip| strip.chunks(kept));
            for (y, row) in rows.enumerate() {
                for (column, value) in row[first..][..count].iter().enumerate() {
                    columns[column * self.y.cells + y] = *value;
                }
            }
            self.y.fft.process(&mut columns);
            let pairs = columns.chunks(self.y.cells).zip(cells.chunks_mut(height));
            for (i, (column, cells)) in (first..).zip(pairs) {
                for (j, cell) in (-reach..).zip(cells) {
                    let index = if j < 0 { j + self.y.cells as isize } else { j };
                    let gain = self.x.gain[i] * self.y.gain[j.unsigned_abs()];
                    visit([i as isize, j], column[index as usize] * gain, cell);
                }
            }
        });
    }

    /// For each strip, the sources whose kernel touches it.
    fn strips(&self, sources: &[WeightedPoint]) -> Vec<Vec<WeightedPoint>> {
        let mut strips = vec![Vec::new(); self.y.cells.div_ceil(STRIP)];
        for source in sources {
            let first = self.y.first_cell(source.at[1]).0;
            let last = (first + WIDTH - 1) % self.y.cells;
            // The last strip may be narrower than the kernel, and so lie between the two ends.
            let through = if last < first { self.y.cells - 1 } else { last };
            for strip in &mut strips[first / STRIP..=through / STRIP] {
                strip.push(*source);
            }
            if last < first && first >= STRIP {
                strips[0].push(*source);
            }
        }
        strips
    }

    /// Spreads one strip and transforms its rows. Returns the wanted frequencies, row by row.
    fn transform_rows(&self, strip: usize, sources: &[WeightedPoint]) -> Vec<Complex64> {
        let rows = strip * STRIP..((strip + 1) * STRIP).min(self.y.cells);
        // Each row has room for kernels that run over its end, to be wrapped afterwards.
        let stride = self.x.cells + WIDTH;
        let mut grid = vec![0.0; rows.len() * stride];
        for source in sources {
            let (left, across) = self.x.footprint(source.at[0]);
            let (bottom, up) = self.y.footprint(source.at[1]);
            for (step, share) in up.into_iter().enumerate() {
                let row = (bottom + step) % self.y.cells;
                if rows.contains(&row) {
                    let cells = &mut grid[(row - rows.start) * stride + left..][..WIDTH];
                    for (cell, value) in cells.iter_mut().zip(across) {
                        *cell += source.weight * share * value;
                    }
                }
            }
        }
        self.x.transform_real(&grid)
    }
}

/// The grid along one axis. With only frequency zero wanted, it is a single cell.
struct GridAxis {
    extent: usize,
    cells: usize,
    fft: Arc<dyn Fft<f64>>,
    /// One over the kernel's transform, at frequencies 0 to `extent`.
    gain: Vec<f64>,
}

impl GridAxis {
    fn new(extent: usize) -> Self {
        // The scalar planner gives the same bits on every processor, and is quick to compile.
        let plan = |cells| FftPlannerScalar::new().plan_fft_forward(cells);
        if extent == 0 {
            return Self { extent, cells: 1, fft: plan(1), gain: vec![1.0] };
        }
        let least = (OVERSAMPLING * (2 * extent + 1) as f64).ceil() as usize;
        let cells = smooth_length(least.max(2 * WIDTH));
        Self { extent, cells, fft: plan(cells), gain: gains(extent, cells) }
    }

    /// The wanted frequencies of each row of `grid`, whose last `WIDTH` cells wrap around.
    ///
    /// Two real rows go through as the parts of one complex row, and symmetry tells them apart.
    fn transform_real(&self, grid: &[f64]) -> Vec<Complex64> {
        let (cells, stride) = (self.cells, self.cells + WIDTH);
        let mut kept = Vec::with_capacity(grid.len() / stride * (self.extent + 1));
        let mut line = Vec::with_capacity(stride);
        let mut scratch = vec![Complex64::ZERO; self.fft.get_inplace_scratch_len()];
        for rows in grid.chunks(2 * stride) {
            let (first, last) = (&rows[..stride], &rows[rows.len() - stride..]);
            line.clear();
            line.extend(first.iter().zip(last).map(|(&re, &im)| Complex64::new(re, im)));
            let (body, overhang) = line.split_at_mut(cells);
            body.iter_mut().zip(overhang).for_each(|(cell, value)| *cell += *value);
            self.fft.process_with_scratch(body, &mut scratch);
            let mirrored = |k: usize| body[if k == 0 { 0 } else { cells - k }].conj();
            kept.extend((0..=self.extent).map(|k| 0.5 * (body[k] + mirrored(k))));
            if rows.len() > stride {
                kept.extend(
                    (0..=self.extent).map(|k| -0.5 * Complex64::I * (body[k] - mirrored(k))),
                );
            }
        }
        kept
    }

    /// The first cell under the kernel of a point at `x`, and its offset from the point.
    fn first_cell(&self, x: f64) -> (usize, f64) {
        let center = x * self.cells as f64;
        let first = (center - WIDTH as f64 / 2.0).ceil();
        let wrapped = (first as isize).rem_euclid(self.cells as isize);
        (wrapped as usize, first - center)
    }

    /// The first cell under the kernel of a point at `x`, and the kernel's values from there on.
    fn footprint(&self, x: f64) -> (usize, [f64; WIDTH]) {
        if self.cells == 1 {
            return (0, std::array::from_fn(|step| f64::from(step == 0)));
        }
        let (first, offset) = self.first_cell(x);
        (first, std::array::from_fn(|step| kernel(offset + step as f64)))
    }
}

/// The first length from `least` on that has no prime factor above 5, for which an FFT is quickest.
fn smooth_length(least: usize) -> usize {
    let is_smooth = |&(mut rest): &usize| {
        for prime in [2, 3, 5] {
            while rest.is_multiple_of(prime) {
                rest /= prime;
            }
        }
        rest == 1
    };
    (least..).find(is_smooth).unwrap_or(least)
}

fn kernel(offset: f64) -> f64 {
    let z = offset * (2.0 / WIDTH as f64);
    (BETA * ((1.0 - z * z).max(0.0).sqrt() - 1.0)).exp()
}

/// The trapezoid rule is exact to rounding here, as the kernel is smooth and falls to 1e-11.
fn gains(extent: usize, cells: usize) -> Vec<f64> {
    const STEP: f64 = 0.25;
    let nodes: [f64; 2 * WIDTH] = std::array::from_fn(|n| kernel((n + 1) as f64 * STEP));
    let gain = |frequency: usize| {
        let turn = Complex64::cis(TAU * STEP * frequency as f64 / cells as f64);
        let sum = (nodes.iter().rev()).fold(Complex64::ZERO, |sum, node| (sum + node) * turn);
        1.0 / (STEP * (kernel(0.0) + 2.0 * sum.re))
    };
    (0..=extent).map(gain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::white_noise;

    /// The sizes cover one strip, several, a last strip narrower than the kernel, and one row.
    #[test]
    fn agrees_with_the_direct_sum() {
        let mut points = white_noise::<2>(200, 1);
        points.extend([[0.0, 0.0], [1.0, 1.0], [0.5, 1.0 - 1e-16]]);
        let sources = Vec::from_iter(
            points
                .iter()
                .enumerate()
                .map(|(n, &at)| WeightedPoint { at, weight: 1.0 + (n % 3) as f64 }),
        );
        let scale = sources.iter().map(|s| s.weight.powi(2)).sum::<f64>().sqrt();
        for extent in [[2, 3], [39, 39], [7, 53], [5, 90], [300, 0]] {
            let mut errors = vec![f64::NAN; (extent[0] + 1) * (2 * extent[1] + 1)];
            Transform::new(extent).run(&sources, &mut errors, |[i, j], value, error| {
                let phase = |s: &WeightedPoint| -TAU * (i as f64 * s.at[0] + j as f64 * s.at[1]);
                let direct: Complex64 =
                    sources.iter().map(|s| s.weight * Complex64::cis(phase(s))).sum();
                *error = (value - direct).norm() / scale;
            });
            let worst = errors.iter().copied().fold(0.0, f64::max);
            assert!(errors.iter().all(|&error| error < 1e-7), "{extent:?}: {worst}");
        }
    }
}
