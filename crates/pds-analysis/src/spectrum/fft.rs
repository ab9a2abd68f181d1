//! A fast Fourier transform for lengths with no prime factor above 5, in Stockham's arrangement.
//!
//! The spectrum chooses its own lengths and spends little of its time here. A general library for
//! every length and processor takes longer to compile than all the rest of this crate.

use num_complex::Complex64;
use std::array::from_fn;
use std::f64::consts::TAU;

/// The forward transform of one length.
pub(super) struct Fft {
    /// exp(−2πi k / length), for each k.
    roots: Vec<Complex64>,
}

impl Fft {
    /// The transform of the first length from `least` on that has only small factors.
    pub(super) fn at_least(least: usize) -> Self {
        let is_smooth = |&length: &usize| {
            let mut rest = length;
            for prime in [2, 3, 5] {
                while rest.is_multiple_of(prime) {
                    rest /= prime;
                }
            }
            rest == 1
        };
        let length = (least..).find(is_smooth).unwrap_or(least);
        let root = |k: usize| Complex64::cis(-TAU * k as f64 / length as f64);
        Self { roots: (0..length).map(root).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.roots.len()
    }

    /// Transforms `line` in place. `spare` is scratch space of the same length.
    pub(super) fn run(&self, line: &mut [Complex64], spare: &mut [Complex64]) {
        let (mut from, mut to, mut stride, mut is_in_spare) = (line, spare, 1, false);
        while stride < self.len() {
            stride *= match self.len() / stride {
                left if left.is_multiple_of(5) => self.pass(from, to, stride, five),
                left if left.is_multiple_of(4) => self.pass(from, to, stride, four),
                left if left.is_multiple_of(3) => self.pass(from, to, stride, three),
                _ => self.pass(from, to, stride, |[a, b]| [a + b, a - b]),
            };
            (from, to, is_in_spare) = (to, from, !is_in_spare);
        }
        if is_in_spare {
            to.copy_from_slice(from);
        }
    }

    /// Splits each of `stride` interleaved transforms into `R` shorter ones, and returns `R`.
    fn pass<const R: usize>(
        &self,
        from: &[Complex64],
        to: &mut [Complex64],
        stride: usize,
        butterfly: impl Fn([Complex64; R]) -> [Complex64; R],
    ) -> usize {
        let part = self.len() / R;
        for (step, outputs) in to.chunks_exact_mut(R * stride).enumerate() {
            let start = step * stride;
            let turns: [Complex64; R] = from_fn(|k| self.roots[k * start]);
            let inputs: [&[Complex64]; R] = from_fn(|k| &from[k * part + start..][..stride]);
            for i in 0..stride {
                let values = butterfly(from_fn(|k| inputs[k][i]));
                outputs[i] = values[0];
                for k in 1..R {
                    outputs[k * stride + i] = values[k] * turns[k];
                }
            }
        }
        R
    }
}

/// `z` times −i.
pub(super) fn quarter_turn(z: Complex64) -> Complex64 {
    Complex64::new(z.im, -z.re)
}

fn three([a, b, c]: [Complex64; 3]) -> [Complex64; 3] {
    let (even, odd) = (a - 0.5 * (b + c), quarter_turn(b - c) * 0.75f64.sqrt());
    [a + b + c, even + odd, even - odd]
}

fn four([a, b, c, d]: [Complex64; 4]) -> [Complex64; 4] {
    let (even, odd) = (a - c, quarter_turn(b - d));
    [(a + c) + (b + d), even + odd, (a + c) - (b + d), even - odd]
}

fn five([a, b, c, d, e]: [Complex64; 5]) -> [Complex64; 5] {
    // The cosines and sines of one and two fifths of a turn.
    const COS: [f64; 2] = [0.309_016_994_374_947_45, -0.809_016_994_374_947_5];
    const SIN: [f64; 2] = [0.951_056_516_295_153_5, 0.587_785_252_292_473_1];
    let (sums, gaps) = ([b + e, c + d], [quarter_turn(b - e), quarter_turn(c - d)]);
    let even = [a + sums[0] * COS[0] + sums[1] * COS[1], a + sums[0] * COS[1] + sums[1] * COS[0]];
    let odd = [gaps[0] * SIN[0] + gaps[1] * SIN[1], gaps[0] * SIN[1] - gaps[1] * SIN[0]];
    [a + sums[0] + sums[1], even[0] + odd[0], even[1] + odd[1], even[1] - odd[1], even[0] - odd[0]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::white_noise;

    #[test]
    fn agrees_with_the_direct_sum_at_every_small_length() {
        for fft in (1..=125).map(Fft::at_least) {
            let length = fft.len();
            let noise = white_noise::<2>(length, 3);
            let input = Vec::from_iter(noise.iter().map(|&[re, im]| Complex64::new(re, im)));
            let mut line = input.clone();
            fft.run(&mut line, &mut vec![Complex64::ZERO; length]);
            for (k, found) in line.iter().enumerate() {
                let turn = |n: usize| Complex64::cis(-TAU * (k * n) as f64 / length as f64);
                let direct: Complex64 = (0..length).map(|n| input[n] * turn(n)).sum();
                assert!((found - direct).norm() < 1e-11, "frequency {k} of {length}");
            }
        }
    }
}
