//! The request: which balls to place, and where.

use super::container::{Container, padded};
use super::request::{Placed, Request};
use super::sizes::Sizes;
use crate::finish::Report;
use crate::numbers::hash::id;
use crate::numbers::rounding::Precision;
use crate::runtime::progress::watch;
use pds_geom::{Domain, Error};
use std::array::from_fn;
use std::ops::{ControlFlow, RangeInclusive};

/// The disks or balls that a [`Packer`] placed, in the order of their sizes as given or drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Packing<const D: usize> {
    /// Their centres.
    pub centers: Vec<[f64; D]>,
    /// Their diameters.
    pub diameters: Vec<f64>,
    /// Their places among the sizes. Only a [partial](Packer::partial) result skips any.
    pub indices: Vec<usize>,
    /// Their ids if [`Packer::ids`] asked for them, and otherwise empty.
    pub ids: Vec<u64>,
    /// How many sizes there were.
    pub wanted: usize,
    /// The share of the domain's area or volume that they fill, without the existing ones.
    pub fraction: f64,
    /// What holds for them. Its distances are their least and greatest diameters, and its counters
    /// repeat the `fraction`.
    pub report: Report,
}

/// A request to place disks or balls of given diameters in a box, periodic box, ball or polygon.
///
/// They are placed largest first, each uniformly among the places where it fits. None overlaps
/// another or crosses a wall, computed from the returned numbers with no tolerance. Every edge of a
/// polygon is a wall, even one that two of its parts share. The result is the same on any machine and
/// in any release.
///
/// That a ball does not fit is proved, to within the rounding of coordinates and about 1e-8 of the
/// least diameter. It speaks of the room that the larger ones left: none is ever moved. So equal
/// disks stop at about 0.547 of the area and equal balls at 0.384 of the volume, while mixed sizes
/// fill more.
///
/// ```
/// use pds_algos::{Domain, Packer};
///
/// let cell = Domain::sized([20.0; 3])?.periodic([true; 3])?;
/// let grains = Packer::with_fraction(&cell, 1.0..=3.0, 0.35)?.seed(7).pack()?;
/// assert!((0.35..0.352).contains(&grains.fraction));
///
/// let plate = Domain::ball([0.0; 2], 5.0)?;
/// let coins = Packer::new(&plate, &[0.5, 9.0, 2.0])?.partial(true).pack()?;
/// assert_eq!(coins.indices, [0, 1]);
/// # Ok::<(), pds_algos::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Packer<const D: usize> {
    request: Request,
    ids: bool,
}

impl<const D: usize> Packer<D> {
    /// One ball for each of `diameters`.
    ///
    /// # Errors
    /// If `D` is not 2 or 3, the domain is of another kind, or a diameter is not between 1e-100 and
    /// 1e100.
    pub fn new(domain: &Domain<D>, diameters: &[f64]) -> Result<Self, Error> {
        Self::of(domain, Sizes::Listed(diameters.to_vec()))
    }

    /// `count` balls, whose diameters the seed draws uniformly from a range.
    ///
    /// # Errors
    /// As [`Packer::new`], and if the range is empty or the count is zero.
    pub fn with_count(
        domain: &Domain<D>,
        diameters: RangeInclusive<f64>,
        count: usize,
    ) -> Result<Self, Error> {
        Self::of(domain, Sizes::Counted { range: diameters.into_inner().into(), count })
    }

    /// As [`Packer::with_count`], with as many as it takes to fill `fraction` of the domain. The last
    /// one drawn may go beyond that.
    ///
    /// # Errors
    /// As [`Packer::new`], and if the range is empty or the fraction is not between 0 and 1.
    pub fn with_fraction(
        domain: &Domain<D>,
        diameters: RangeInclusive<f64>,
        fraction: f64,
    ) -> Result<Self, Error> {
        Self::of(domain, Sizes::Filling { range: diameters.into_inner().into(), fraction })
    }

    fn of(domain: &Domain<D>, sizes: Sizes) -> Result<Self, Error> {
        Ok(Self { request: Request::new(Container::new(domain)?, sizes)?, ids: false })
    }

    /// Chooses one of the possible packings. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.request.seed = seed;
        self
    }

    /// Returns the balls that fit, where it would otherwise be an error that some do not.
    pub fn partial(mut self, partial: bool) -> Self {
        self.request.partial = partial;
        self
    }

    /// Balls to keep clear of. They are not returned, and may overlap, cross walls or have no size.
    pub fn existing(mut self, centers: Vec<[f64; D]>, diameters: Vec<f64>) -> Self {
        self.request.existing = centers.iter().map(|center| padded(center)).collect();
        self.request.existing_diameters = diameters;
        self
    }

    /// Sets the numbers that centres and diameters are rounded to before they are tested.
    pub fn precision(mut self, precision: Precision) -> Self {
        self.request.precision = precision;
        self
    }

    /// Also returns 64 well-mixed bits for each ball, which depend only on the seed and its centre.
    pub fn ids(self, ids: bool) -> Self {
        Self { ids, ..self }
    }

    /// Places the balls, on this thread.
    ///
    /// # Errors
    /// [`Error::FallsShort`] if some do not fit. Others if an existing ball is not valid, the least
    /// diameter is lost in rounding, memory is short, or a gap matches a diameter so closely over a
    /// whole curved surface that the question cannot be decided.
    pub fn pack(&self) -> Result<Packing<D>, Error> {
        Ok(self.finish(self.request.run(&mut |_| Ok(()))?))
    }

    /// As [`Packer::pack`], and tells `progress` about how much is done, from 0 to 1. If it breaks,
    /// the result has no balls and its report says so.
    ///
    /// # Errors
    /// As [`Packer::pack`].
    pub fn pack_with_progress(
        &self,
        progress: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Packing<D>, Error> {
        Ok(self.finish(self.request.run(&mut watch(progress))?))
    }

    fn finish(&self, placed: Placed) -> Packing<D> {
        let Placed { centers, diameters, indices, wanted, fraction, report } = placed;
        let centers: Vec<[f64; D]> = centers.iter().map(|center| from_fn(|a| center[a])).collect();
        let with_ids = if self.ids { &centers[..] } else { &[] };
        let ids = with_ids.iter().map(|center| id(self.request.seed, center)).collect();
        Packing { centers, diameters, indices, ids, wanted, fraction, report }
    }
}
