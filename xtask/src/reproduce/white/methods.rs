//! The paper's samplers, with their options set.

use crate::Result;
use crate::reproduce::statistics::SATURATION;
use pds_algos::{Algorithm, Domain, Options, Sampler, Samples};
use std::f64::consts::FRAC_PI_4;

/// A sampler with its options set.
#[derive(Clone, Copy)]
pub(super) struct Method {
    pub(super) label: &'static str,
    pub(super) algorithm: Algorithm,
    pub(super) set: fn(&mut Options),
}

pub(super) const fn plain(label: &'static str, algorithm: Algorithm) -> Method {
    Method { label, algorithm, set: |_| () }
}

pub(super) const LOW_MEMORY: Method = plain("hierarchical, low memory", Algorithm::Hierarchical);
pub(super) const ACCUMULATOR: Method = Method {
    label: "hierarchical, accumulator",
    set: |options| options.accumulator = Some(true),
    ..LOW_MEMORY
};
pub(super) const WAVEFRONT: Method = plain("wavefront", Algorithm::Wavefront);
pub(super) const WIDE_WAVEFRONT: Method = Method {
    label: "wavefront, cells of 20 r",
    set: |options| options.cell_width = Some(20.0),
    ..WAVEFRONT
};
pub(super) const NARROW_WAVEFRONT: Method = Method {
    label: "wavefront, cells of r",
    set: |options| options.cell_width = Some(1.0),
    ..WAVEFRONT
};
pub(super) const NAIVE: Method = Method {
    label: "naive dart throwing",
    algorithm: Algorithm::DartThrowing,
    set: |options| options.attempts = Some(100_000),
};

impl Method {
    pub(super) fn sample(&self, domain: &Domain<2>, seed: u64) -> Result<Samples<2>> {
        let mut options = Options::default();
        (self.set)(&mut options);
        Ok(Sampler::new(domain, 1.0)?
            .algorithm(self.algorithm)
            .options(options)
            .seed(seed)
            .sample()?)
    }

    /// Fills a square that holds about `size` points.
    pub(super) fn fill(&self, size: usize, seed: u64) -> Result<Samples<2>> {
        let side = (size as f64 * FRAC_PI_4 / SATURATION).sqrt();
        self.sample(&Domain::sized([side; 2])?, seed)
    }

    pub(super) fn count(&self, size: usize, seed: u64) -> Result<usize> {
        Ok(self.fill(size, seed)?.points.len())
    }

    pub(super) fn sets(&self, domain: &Domain<2>, sets: u64) -> Result<Vec<Vec<[f64; 2]>>> {
        (0..sets).map(|seed| Ok(self.sample(domain, seed)?.points)).collect()
    }
}
