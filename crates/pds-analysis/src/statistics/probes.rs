//! Repeatable random probes, for the shares of balls and spheres that have no closed form.

use std::f64::consts::TAU;

/// The SplitMix64 generator of Steele, Lea and Flood.
pub(crate) struct Probes(u64);

impl Probes {
    pub(crate) fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    /// A number from 0 up to but not including 1.
    pub(crate) fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        (mix(self.0) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A unit vector in a uniform direction.
    pub(crate) fn direction<const D: usize>(&mut self) -> [f64; D] {
        loop {
            let mut normal = [0.0; D];
            for pair in normal.chunks_mut(2) {
                let radius = (-(1.0 - self.uniform()).ln()).sqrt();
                let (sin, cos) = (TAU * self.uniform()).sin_cos();
                pair.copy_from_slice(&[radius * cos, radius * sin][..pair.len()]);
            }
            let length = normal.iter().map(|x| x * x).sum::<f64>().sqrt();
            if length > 0.0 {
                return normal.map(|x| x / length);
            }
        }
    }
}

fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
