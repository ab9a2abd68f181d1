//! A request with its dimension taken out of the type, and its run.

use super::balls::Ball;
use super::container::{Container, Point};
use super::place::{Input, place_all};
use super::sizes::{Sizes, check_list};
use crate::finish::{Maximality, Report};
use crate::numbers::rounding::{Margin, Precision};
use crate::runtime::progress::{Progress, unless_stopped};
use pds_geom::{Error, Setting};

/// The limit of a domain's coordinates too.
const MAX_COORDINATE: f64 = 1e150;

#[derive(Clone, Debug)]
pub(super) struct Request {
    container: Container,
    sizes: Sizes,
    pub(super) seed: u64,
    pub(super) partial: bool,
    pub(super) precision: Precision,
    pub(super) existing: Vec<Point>,
    pub(super) existing_diameters: Vec<f64>,
}

/// The balls that were placed, in the order of the sizes.
pub(super) struct Placed {
    pub(super) centers: Vec<Point>,
    pub(super) diameters: Vec<f64>,
    pub(super) indices: Vec<usize>,
    pub(super) wanted: usize,
    pub(super) fraction: f64,
    pub(super) report: Report,
}

impl Request {
    pub(super) fn new(container: Container, sizes: Sizes) -> Result<Self, Error> {
        if !container.volume.is_normal() {
            let rule = format!("must have a volume that f64 can hold, not {:?}", container.volume);
            return Err(Error::invalid(Setting::Argument("domain"), rule));
        }
        Ok(Self {
            container,
            sizes: sizes.checked()?,
            seed: 0,
            partial: false,
            precision: Precision::default(),
            existing: Vec::new(),
            existing_diameters: Vec::new(),
        })
    }

    pub(super) fn run(&self, progress: &mut Progress<'_>) -> Result<Placed, Error> {
        let Self { ref container, seed, precision, .. } = *self;
        let existing = self.existing_balls()?;
        let diameters = self.sizes.diameters(container, seed, &|size| precision.round(size))?;
        // The bits of positive numbers sort as they do.
        let mut order: Vec<(u64, usize)> =
            diameters.iter().map(|d| !d.to_bits()).zip(0..).collect();
        order.sort_unstable();
        let descending: Vec<f64> = order.iter().map(|&(_, row)| diameters[row]).collect();
        let resolution = descending.last().map_or(Ok(0.0), |&least| self.resolution(least))?;

        let input = Input { container, existing, seed, precision, resolution };
        let Some(found) = unless_stopped(place_all(input, &descending, progress))? else {
            let nothing = self.gather(&diameters, &[]);
            return Ok(Placed { report: nothing.report.into_stopped(), ..nothing });
        };
        let mut centers = vec![None; diameters.len()];
        order.into_iter().zip(found).for_each(|((_, row), center)| centers[row] = center);
        let placed = self.gather(&diameters, &centers);
        if placed.indices.len() < placed.wanted && !self.partial {
            let (Placed { wanted, fraction, .. }, placed) = (&placed, placed.indices.len());
            let what =
                format!("only {placed} of {wanted} fit, filling {fraction:.3} of the domain");
            return Err(Error::falls_short(placed, *wanted, what));
        }
        Ok(placed)
    }

    /// A length that covers all rounding, unless the least diameter is lost in it.
    fn resolution(&self, least: f64) -> Result<f64, Error> {
        let Container { dimension, low, high, .. } = self.container;
        let farthest = low.iter().chain(&high).fold(0.0, |far: f64, x| far.max(x.abs()));
        Ok(Margin::new(dimension, farthest, least, self.precision)?.share * least)
    }

    fn existing_balls(&self) -> Result<Vec<Ball>, Error> {
        let (centers, diameters) = (&self.existing, &self.existing_diameters);
        check_list(Setting::Argument("existing diameters"), diameters, 0.0)?;
        let is_valid = |center: &Point| center.iter().all(|x| x.abs() <= MAX_COORDINATE);
        let rule = if centers.len() != diameters.len() {
            format!("must have {} diameters, not {}", centers.len(), diameters.len())
        } else if let Some(row) = centers.iter().position(|center| !is_valid(center)) {
            let (number, center) = (row + 1, &centers[row][..self.container.dimension]);
            format!(
                "must be finite and within ±{MAX_COORDINATE:e}, but point {number} (counting from 1) is {center:?}"
            )
        } else {
            let ball = |(&center, diameter): (&Point, &f64)| Ball {
                center: self.container.wrapped(center),
                radius: diameter / 2.0,
            };
            return Ok(centers.iter().zip(diameters).map(ball).collect());
        };
        Err(Error::invalid(Setting::Existing, rule))
    }

    fn gather(&self, sizes: &[f64], centers: &[Option<Point>]) -> Placed {
        let indices: Vec<usize> =
            (0..centers.len()).filter(|&row| centers[row].is_some()).collect();
        let diameters: Vec<f64> = indices.iter().map(|&row| sizes[row]).collect();
        let fraction = diameters.iter().fold(0.0, |sum, &own| sum + self.container.share_of(own));
        let range = [f64::min, f64::max].map(|pick| diameters.iter().copied().reduce(pick));
        let report = Report {
            count: indices.len() as u64,
            counters: vec![("fraction", fraction)],
            ..Report::new(range.map(|end| end.unwrap_or(0.0)), Maximality::NotPromised, true)
        };
        let centers = centers.iter().flatten().copied().collect();
        Placed { centers, diameters, indices, wanted: sizes.len(), fraction, report }
    }
}
