//! Settings that only some samplers read.

use crate::request::algorithm::Info;
use pds_geom::{Error, Setting};
use std::fmt::Display;

/// Settings of the papers' samplers. `None` means the sampler's default.
///
/// [`Info::options`](crate::Info::options) names those that a sampler reads; setting another is an error.
///
/// ```
/// use pds_algos::{Algorithm, Domain, Options, Sampler};
///
/// let mut options = Options::default();
/// options.attempts = Some(10);
/// let sampler = Sampler::new(&Domain::sized([20.0, 20.0])?, 1.0)?;
/// let samples = sampler.algorithm(Algorithm::Bridson).options(options).sample()?;
/// assert!(!samples.report.unbiased);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Options {
    /// How hard to try, at least 1. For `bridson`, the candidates in a round around a point, its k
    /// (default 30). For `dart-throwing`, the misses in a row that end the run (default 1000). For
    /// `best-candidate`, the candidates for each point (default 100).
    pub attempts: Option<u32>,
    /// For `best-candidate`, this many more candidates for each point already placed (default 0).
    /// With 1 or more it is Mitchell's own form, which takes quadratic time.
    pub attempts_per_point: Option<u32>,
    /// For `bridson`, retire a point after one round and keep every candidate that fits, as Lin
    /// and Wu do. By default a point stays active until a whole round fails.
    pub one_round: Option<bool>,
    /// For `hierarchical`, store each point in every cell that its disk touches. The points are
    /// the same, a test reads one cell and not nine, and the grid is four times as large. Off by default.
    pub accumulator: Option<bool>,
    /// For `wavefront`, the width of a grid cell in distances, from 1 to 100 (default 8). The
    /// points are the same; wider cells take less memory and more time.
    pub cell_width: Option<f64>,
    /// For `deterministic-mps` and `chock-subdivision-mps`, how many sweeps of the grid come before
    /// antecedents are counted. It changes the work, not the distribution. The default is 7.
    pub prepasses: Option<u32>,
    /// For `grid-inner-mps`, the sides of the polygon that stands for a disk, from 3 to 4096. The default is 64.
    pub polygon_sides: Option<u32>,
    /// The outer radius of the scalloped samplers' annuli, in half distances as in their paper:
    /// above 2 and at most 4, which is the default. Below 3, a smaller one gives a denser set.
    pub annulus_factor: Option<f64>,
}

impl Options {
    /// Checks each value against the range that its documentation gives, and that the sampler reads it.
    pub(crate) fn check(&self, info: &Info) -> Result<(), Error> {
        fn within<T: Copy + Display>(
            name: Setting,
            value: Option<T>,
            fits: fn(T) -> bool,
            range: &str,
        ) -> Result<(), Error> {
            match value.filter(|&value| !fits(value)) {
                Some(value) => Err(Error::invalid(name, format!("must be {range}, not {value}"))),
                None => Ok(()),
            }
        }
        if let Some(option) = self.given().find(|option| !info.options.contains(option)) {
            let rule = format!("is not an option of {}", info.name);
            return Err(Error::invalid(Setting::AlgorithmOption(option), rule));
        }
        within(Setting::AlgorithmOption("attempts"), self.attempts, |n| n >= 1, "at least 1")?;
        within(
            Setting::AlgorithmOption("cell_width"),
            self.cell_width,
            |width| (1.0..=100.0).contains(&width),
            "from 1 to 100",
        )?;
        // The cost grows with the sides, and the most already reach only 3e-7 beyond the disk.
        within(
            Setting::AlgorithmOption("polygon_sides"),
            self.polygon_sides,
            |n| (3..=4096).contains(&n),
            "from 3 to 4096",
        )?;
        within(
            Setting::AlgorithmOption("annulus_factor"),
            self.annulus_factor,
            |factor| factor > 2.0 && factor <= 4.0,
            "above 2 and at most 4",
        )
    }

    /// The names of the options that are set.
    fn given(&self) -> impl Iterator<Item = &'static str> {
        [
            // One line an option.
            ("attempts", self.attempts.is_some()),
            ("attempts_per_point", self.attempts_per_point.is_some()),
            ("one_round", self.one_round.is_some()),
            ("accumulator", self.accumulator.is_some()),
            ("cell_width", self.cell_width.is_some()),
            ("prepasses", self.prepasses.is_some()),
            ("polygon_sides", self.polygon_sides.is_some()),
            ("annulus_factor", self.annulus_factor.is_some()),
        ]
        .into_iter()
        .filter_map(|(name, set)| set.then_some(name))
    }
}
