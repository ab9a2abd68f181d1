//! From a request and its sizes to the placed balls.

use super::balls::Ball;
use super::container::{Container, Point, padded};
use super::place::{Input, place_all};
use super::sizes::{Sizes, check_list};
use crate::finish::{Maximality, Report};
use crate::numbers::hash::id;
use crate::numbers::rounding::Margin;
use crate::request::Request;
use crate::request::settings::Settings;
use crate::runtime::progress::{Progress, Watcher, unless_stopped, watch};
use pds_geom::{Error, Setting, with_dimension};

/// The limit of a domain's coordinates too.
const MAX_COORDINATE: f64 = 1e150;

/// The disks or balls that a [`Packer`](crate::Packer) placed, in the order of their sizes as given or drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Packing<C> {
    /// Their centres: arrays from a [`Packer`](crate::Packer), and flat numbers from a [`Request`].
    pub centers: Vec<C>,
    /// Their diameters.
    pub diameters: Vec<f64>,
    /// Their places among the sizes. Only a [partial](crate::Builder::partial) result skips any.
    pub indices: Vec<usize>,
    /// Their ids if they were asked for, and otherwise empty.
    pub ids: Vec<u64>,
    /// How many sizes there were.
    pub wanted: usize,
    /// The share of the domain's area or volume that they fill, without the existing ones.
    pub fraction: f64,
    /// What holds for them. Its distances are their least and greatest diameters, and its counters
    /// repeat the `fraction`.
    pub report: Report,
}

impl Request {
    /// Places disks or balls of the given `sizes`, as [`Packer`](crate::Packer) describes. If
    /// `progress` stops the run, the result has none and its report says so.
    ///
    /// # Errors
    /// As [`Packer::pack`](crate::Packer::pack).
    pub fn pack(&self, sizes: &Sizes, progress: &mut Watcher<'_>) -> Result<Packing<f64>, Error> {
        self.check(&[Setting::Sizes])?;
        sizes.check()?;
        let place = &self.spec.place;
        let container =
            with_dimension!(place.dimension(), D => Container::new::<D>(&self.spec); 2 3)?;
        if !container.volume.is_normal() {
            let rule = format!("must have a volume that f64 can hold, not {:?}", container.volume);
            return Err(Error::invalid(Setting::Argument("domain"), rule));
        }
        Plan { request: self, container, sizes }.run(&mut watch(progress))
    }
}

/// A request to pack that has passed its checks.
struct Plan<'a> {
    request: &'a Request,
    container: Container,
    sizes: &'a Sizes,
}

impl Plan<'_> {
    fn run(&self, progress: &mut Progress<'_>) -> Result<Packing<f64>, Error> {
        let (container, Settings { seed, precision, partial, .. }) =
            (&self.container, self.request.settings.clone());
        let mut existing = self.existing_balls()?;
        let post =
            |&(center, radius): &(Point, f64)| Ball { center: container.wrapped(center), radius };
        existing.extend(container.posts.iter().map(post));
        let diameters = self.sizes.diameters(container, seed, &|size| precision.round(size))?;
        // The bits of positive numbers sort as they do.
        let mut order: Vec<(u64, usize)> =
            diameters.iter().map(|d| !d.to_bits()).zip(0..).collect();
        order.sort_unstable();
        let descending: Vec<f64> = order.iter().map(|&(_, row)| diameters[row]).collect();
        let resolution = descending.last().map_or(Ok(0.0), |&least| self.resolution(least))?;

        let input = Input { container, existing, seed, partial, precision, resolution };
        let Some(found) = unless_stopped(place_all(input, &descending, progress))? else {
            let nothing = self.gather(&diameters, &[]);
            return Ok(Packing { report: nothing.report.into_stopped(), ..nothing });
        };
        let mut centers = vec![None; diameters.len()];
        order.into_iter().zip(found).for_each(|((_, row), center)| centers[row] = center);
        let placed = self.gather(&diameters, &centers);
        if placed.indices.len() < placed.wanted && !partial {
            let (Packing { wanted, fraction, .. }, placed) = (&placed, placed.indices.len());
            let what = format!(
                "only the largest {placed} of {wanted} fit, filling {fraction:.3} of the domain: \
                 the next, of diameter {}, has no room",
                descending[placed]
            );
            return Err(Error::falls_short(placed, *wanted, what));
        }
        Ok(placed)
    }

    /// A length that covers all rounding, unless the least diameter is lost in it.
    fn resolution(&self, least: f64) -> Result<f64, Error> {
        let Container { dimension, low, high, .. } = self.container;
        let farthest = low.iter().chain(&high).fold(0.0, |far: f64, x| far.max(x.abs()));
        Ok(Margin::new(dimension, farthest, least, self.request.settings.precision)?.share * least)
    }

    fn existing_balls(&self) -> Result<Vec<Ball>, Error> {
        let spec = &self.request.spec;
        let centers =
            Vec::from_iter(spec.existing.chunks_exact(self.container.dimension).map(padded));
        let diameters = spec.existing_distances.as_deref().unwrap_or_default();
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

    fn gather(&self, sizes: &[f64], centers: &[Option<Point>]) -> Packing<f64> {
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
        let placed = || centers.iter().flatten().map(|center| &center[..self.container.dimension]);
        let Settings { seed, ids, .. } = self.request.settings;
        let ids = placed().filter(|_| ids).map(|center| id(seed, center)).collect();
        Packing {
            centers: placed().flatten().copied().collect(),
            diameters,
            indices,
            ids,
            wanted: sizes.len(),
            fraction,
            report,
        }
    }
}
