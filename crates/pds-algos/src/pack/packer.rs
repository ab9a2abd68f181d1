//! The builder of a request to pack disks or balls.

use super::run::Packing;
use super::sizes::Sizes;
use crate::request::builder::Builder;
use crate::runtime::progress::unwatched;
use pds_geom::{Distance, Domain, Error, Setting};
use std::ops::RangeInclusive;
use std::sync::Arc;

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
pub type Packer<const D: usize> = Builder<OfSizes<D>>;

/// What makes a [`Builder`] a [`Packer`].
#[derive(Clone, Debug)]
pub struct OfSizes<const D: usize>(Sizes);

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
        Self::of(domain, Sizes::Count(diameters.into_inner().into(), count))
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
        Self::of(domain, Sizes::Fraction(diameters.into_inner().into(), fraction))
    }

    fn of(domain: &Domain<D>, sizes: Sizes) -> Result<Self, Error> {
        sizes.check()?;
        let packer = Self::start(domain.clone(), Distance::default(), OfSizes(sizes));
        packer.request.check(&[Setting::Sizes])?;
        Ok(packer)
    }

    /// Balls to keep clear of. They are not returned, and may overlap, cross walls or have no size.
    pub fn existing(mut self, centers: Vec<[f64; D]>, diameters: Vec<f64>) -> Self {
        self.request.spec.existing = Arc::new(centers.into_flattened());
        self.request.spec.existing_distances = Some(diameters);
        self
    }

    /// Places the balls, on this thread.
    ///
    /// # Errors
    /// [`Error::FallsShort`] at the first that does not fit. Others if an existing ball is not valid, the least
    /// diameter is lost in rounding, memory is short, or a gap matches a diameter so closely over a
    /// whole curved surface that the question cannot be decided.
    pub fn pack(&self) -> Result<Packing<[f64; D]>, Error> {
        let Packing { centers, diameters, indices, ids, wanted, fraction, report } =
            self.request.pack(&self.task.0, &mut unwatched)?;
        let centers = centers.as_chunks().0.to_vec();
        Ok(Packing { centers, diameters, indices, ids, wanted, fraction, report })
    }
}
