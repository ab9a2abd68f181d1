//! The figures that show a bias, each from sets on a square torus.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// The covered fraction of a saturated set in 1 to 5 dimensions: Rényi's constant, then the values
/// attributed to Zhang and Torquato (2013).
pub const COVERED_FRACTIONS: [f64; 5] =
    [0.747_597_9, 0.547_073_5, 0.384_130_7, 0.260_078_1, 0.170_776_1];

/// The count of a saturated set of N points has a variance of at most about this times N.
const COUNT_VARIANCE: f64 = 0.06;

/// The side of the default sampler's cells.
pub const CELL: f64 = FRAC_1_SQRT_2;

/// The covered fraction of `count` points in tori of `volume` in all, and how many standard errors
/// that is above the reference.
pub fn covered_fraction(dimension: usize, count: f64, volume: f64) -> (f64, f64) {
    let ball = [1.0, PI / 4.0, PI / 6.0, PI * PI / 32.0, PI * PI / 60.0][dimension - 1];
    let expected = COVERED_FRACTIONS[dimension - 1] * volume / ball;
    (count * ball / volume, (count - expected) / (COUNT_VARIANCE * expected).sqrt())
}

/// Calls `visit` with the offset from each of `from` to each of `to` within `reach`.
fn for_each_pair(
    from: &[[f64; 2]],
    to: &[[f64; 2]],
    side: f64,
    reach: f64,
    mut visit: impl FnMut([f64; 2]),
) {
    let across = (side / reach) as usize;
    assert!(across >= 3);
    let column = |x: f64| (x / side * across as f64) as usize % across;
    let mut buckets = vec![Vec::new(); across * across];
    to.iter().for_each(|&[x, y]| buckets[column(y) * across + column(x)].push([x, y]));
    let wrap = |gap: f64| {
        if 2.0 * gap.abs() > side { gap - side.copysign(gap) } else { gap }
    };
    for &[x, y] in from {
        let around = |middle: usize| [across - 1, 0, 1].map(|step| (middle + step) % across);
        let columns = around(column(x));
        for bucket in around(column(y))
            .into_iter()
            .flat_map(|row| columns.map(|column| row * across + column))
        {
            for other in &buckets[bucket] {
                let offset = [wrap(other[0] - x), wrap(other[1] - y)];
                if offset[0].powi(2) + offset[1].powi(2) < reach * reach {
                    visit(offset);
                }
            }
        }
    }
}

/// The edges of the bins of [`pair_distances`]. They are finest at contact, where the last darts land.
pub const BIN_EDGES: [f64; 15] =
    [1.0, 1.005, 1.02, 1.05, 1.1, 1.2, 1.3, 1.45, 1.6, 1.75, 1.9, 2.0, 2.1, 2.3, 2.5];

/// For each bin of distance, the pairs in a unit of area. The last two figures are the sums of
/// cos 2θ and cos 4θ over close pairs, which show a grid's axes.
pub fn pair_distances(points: &[[f64; 2]], side: f64) -> Vec<f64> {
    let bins = BIN_EDGES.len() - 1;
    let mut figures = vec![0.0; bins + 2];
    for_each_pair(points, points, side, BIN_EDGES[bins], |[x, y]| {
        let squared = x * x + y * y;
        if squared > 0.0 {
            figures[BIN_EDGES[1..bins].iter().filter(|&edge| edge * edge <= squared).count()] +=
                1.0;
        }
        if squared > 0.0 && squared < 2.0 {
            let cosine = (x * x - y * y) / squared;
            figures[bins] += cosine;
            figures[bins + 1] += 2.0 * cosine * cosine - 1.0;
        }
    });
    figures.into_iter().map(|pairs| pairs / (2.0 * side * side)).collect()
}

/// How many more points of `second` lie near points of `first` than chance would give, as they are
/// and moved by one cell each way. A hash that mixes its seed badly repeats a set, or shifts it.
pub fn coincidences(first: &[[f64; 2]], second: &[[f64; 2]], side: f64) -> Vec<f64> {
    const NEAR: f64 = 0.25;
    let shifts = [[0.0, 0.0], [CELL, 0.0], [-CELL, 0.0], [0.0, CELL], [0.0, -CELL]];
    let chance = (first.len() * second.len()) as f64 * PI * (NEAR / side).powi(2);
    let mut figures = vec![-chance; shifts.len()];
    for_each_pair(first, second, side, CELL + NEAR, |[x, y]| {
        for (figure, shift) in figures.iter_mut().zip(shifts) {
            *figure += f64::from((x - shift[0]).powi(2) + (y - shift[1]).powi(2) < NEAR * NEAR);
        }
    });
    figures
}

/// The seed that is to be compared with `2 * run`: the next, or one that differs in a high bit.
pub fn neighbouring_seed(run: u64) -> u64 {
    (2 * run) ^ [1, 1, 1 << 32, 1 << 63][run as usize % 4]
}

type Complex = [f64; 2];

fn times(a: Complex, b: Complex) -> Complex {
    [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]]
}

/// Fourier sums at 2ᵏ cycles across the torus, along x, y and the diagonal.
///
/// On a torus that is a power of two cells wide, those are the frequencies of the tiles, the cells
/// and the cells' sub-squares.
pub struct GridWaves {
    side: f64,
    count: f64,
    /// By octave and direction: the sum there, and at a frequency just beside it, off the grid.
    sums: Vec<[[Complex; 2]; 3]>,
}

impl GridWaves {
    /// The figures of [`GridWaves::figures`] for each octave.
    pub const FIGURES_PER_OCTAVE: usize = 9;

    /// For a torus `cells` wide, down to 1/32 of a cell.
    pub fn new(cells: u32) -> Self {
        assert!(cells.is_power_of_two());
        Self {
            side: f64::from(cells) * CELL,
            count: 0.0,
            sums: vec![[[[0.0; 2]; 2]; 3]; cells.ilog2() as usize + 6],
        }
    }

    /// Adds the waves of some points.
    pub fn add(&mut self, points: &[[f64; 2]]) {
        self.count += points.len() as f64;
        for point in points {
            let [x, y] =
                point.map(|x| (TAU * x / self.side).sin_cos()).map(|(sine, cosine)| [cosine, sine]);
            let mut waves = [x, y, times(x, y)];
            // Three cycles at right angles leave the frequency's size, and so its power, all but unchanged.
            let aside = [y, x, times(x, [y[0], -y[1]])].map(|wave| times(wave, times(wave, wave)));
            for octave in &mut self.sums {
                for (direction, sums) in octave.iter_mut().enumerate() {
                    let wave = waves[direction];
                    for (sum, term) in sums.iter_mut().zip([wave, times(wave, aside[direction])]) {
                        *sum = [sum[0] + term[0], sum[1] + term[1]];
                    }
                    waves[direction] = times(wave, wave);
                }
            }
        }
    }

    /// Figures that average to zero without a bias. For each wave: its two parts, which catch a peak
    /// of fixed phase, and its power less that beside it, which catches any other.
    pub fn figures(&self) -> Vec<f64> {
        let power = |sum: Complex| (sum[0].powi(2) + sum[1].powi(2)) / self.count;
        let figures = |&[on, beside]: &[Complex; 2]| [on[0], on[1], power(on) - power(beside)];
        self.sums.iter().flatten().flat_map(figures).collect()
    }
}
