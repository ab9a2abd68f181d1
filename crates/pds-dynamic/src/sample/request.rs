//! What to sample, and how.

use super::rows::{Attribute, Column};
use crate::{Distance, Obstacles, Place, Result, refuse};
use pds_algos::{Algorithm, Options, Order, Precision};

/// A request for points. Set its fields, and then [plan](Request::plan) it.
///
/// A field without a word of its own is the setting of that name of [`pds_algos::Sampler`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// Where the points may be.
    pub place: Place,
    /// How far apart they must be.
    pub distance: Distance,
    /// Exactly this many points.
    pub count: Option<usize>,
    /// Exactly this many in each feature of the place, or as many as fit at a given distance.
    pub counts: Option<Vec<usize>>,
    /// At most this many points.
    pub limit: Option<usize>,
    /// Chooses one of the possible sets.
    pub seed: u64,
    /// The sampler of a region.
    pub algorithm: Algorithm,
    /// That sampler's own options.
    pub options: Options,
    /// Points to keep clear of.
    pub existing: Vec<f64>,
    /// Things with sizes of their own to keep clear of.
    pub obstacles: Obstacles,
    /// Whether corners and outline get their points first. It adds the column `boundary`.
    pub boundary: bool,
    /// Whether both sides of a mesh's thin walls fill.
    pub two_sided: bool,
    /// The order of the points.
    pub order: Order,
    /// The numbers in which the promises hold.
    pub precision: Precision,
    /// The most threads to use.
    pub threads: Option<usize>,
    /// Only this part, from 0, of so many.
    pub shard: Option<(u64, u64)>,
    /// Whether each point gets an id.
    pub ids: bool,
    /// Rounds of Lloyd's relaxation.
    pub lloyd: u32,
    /// Further columns, in this order.
    pub attributes: Vec<Attribute>,
}

impl Request {
    /// A request with every other setting at its default.
    pub fn new(place: Place, distance: Distance) -> Self {
        Self {
            place,
            distance,
            count: None,
            counts: None,
            limit: None,
            seed: 0,
            algorithm: Algorithm::default(),
            options: Options::default(),
            existing: Vec::new(),
            obstacles: Obstacles::default(),
            boundary: false,
            two_sided: false,
            order: Order::default(),
            precision: Precision::default(),
            threads: None,
            shard: None,
            ids: false,
            lloyd: 0,
            attributes: Vec::new(),
        }
    }

    /// The further columns that the points will have.
    pub fn columns(&self) -> Vec<Column> {
        let attributes = self.attributes.iter().flat_map(|attribute| attribute.columns());
        attributes.chain(self.boundary.then_some(Column::BOUNDARY)).collect()
    }

    /// Refuses what only the samplers of a whole region can do.
    pub(super) fn refuse_region_settings(&self, subject: &str) -> Result<()> {
        let regions = "that is for sampling one flat region";
        let classic = self.algorithm != Algorithm::Field || self.options != Options::default();
        refuse(
            subject,
            &[
                (classic, "another algorithm or its options", regions),
                (self.distance.is_grid(), "a density", regions),
                (self.boundary, "boundary points", regions),
                (self.lloyd > 0, "Lloyd relaxation", regions),
                (self.shard.is_some(), "a shard", regions),
            ],
        )
    }
}
