//! The experiments of White, Cline and Egbert 2007.

mod memory;
mod quality;
mod work;

pub(super) use memory::{WORKLOADS, largest, memory};
pub(super) use quality::spectra;
pub(super) use work::{levels, rates, work};

use super::statistics::SATURATION;
use crate::Result;
use pds_algos::{Algorithm, Domain, Options, Sampler, Samples};
use std::f64::consts::FRAC_PI_4;

/// A sampler with its options set.
#[derive(Clone, Copy)]
struct Method {
    label: &'static str,
    algorithm: Algorithm,
    set: fn(&mut Options),
}

const fn plain(label: &'static str, algorithm: Algorithm) -> Method {
    Method { label, algorithm, set: |_| () }
}

const LOW_MEMORY: Method = plain("hierarchical, low memory", Algorithm::Hierarchical);
const ACCUMULATOR: Method = Method {
    label: "hierarchical, accumulator",
    set: |options| options.accumulator = Some(true),
    ..LOW_MEMORY
};
const WAVEFRONT: Method = plain("wavefront", Algorithm::Wavefront);
const WIDE_WAVEFRONT: Method = Method {
    label: "wavefront, cells of 20 r",
    set: |options| options.cell_width = Some(20.0),
    ..WAVEFRONT
};
const NARROW_WAVEFRONT: Method = Method {
    label: "wavefront, cells of r",
    set: |options| options.cell_width = Some(1.0),
    ..WAVEFRONT
};
const NAIVE: Method = Method {
    label: "naive dart throwing",
    algorithm: Algorithm::DartThrowing,
    set: |options| options.attempts = Some(100_000),
};

impl Method {
    fn sample(&self, domain: &Domain<2>, seed: u64) -> Result<Samples<2>> {
        let mut options = Options::default();
        (self.set)(&mut options);
        Ok(Sampler::new(domain, 1.0)?
            .algorithm(self.algorithm)
            .options(options)
            .seed(seed)
            .sample()?)
    }

    /// Fills a square that holds about `size` points.
    fn fill(&self, size: usize, seed: u64) -> Result<Samples<2>> {
        let side = (size as f64 * FRAC_PI_4 / SATURATION).sqrt();
        self.sample(&Domain::sized([side; 2])?, seed)
    }

    fn count(&self, size: usize, seed: u64) -> Result<usize> {
        Ok(self.fill(size, seed)?.points.len())
    }

    fn sets(&self, domain: &Domain<2>, sets: u64) -> Result<Vec<Vec<[f64; 2]>>> {
        (0..sets).map(|seed| Ok(self.sample(domain, seed)?.points)).collect()
    }
}
