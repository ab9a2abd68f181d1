//! A request as plain data.

use super::table::Algorithm;
use crate::finish::Order;
use crate::numbers::rounding::Precision;
use crate::papers::job::Job;
use crate::papers::options::Options;
use crate::runtime::progress::Halt;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Domain, DomainKind, Obstacles, Spacing};
use std::sync::Arc;

/// Runs one of the papers' samplers.
pub(super) type Classic<const D: usize> = fn(Algorithm, &mut Job<'_, D>) -> Result<(), Halt>;

/// All that the builder has gathered, not yet checked.
#[derive(Clone, Debug)]
pub(super) struct Request<const D: usize> {
    pub(super) domain: Domain<D>,
    pub(super) spacing: Spacing<D>,
    pub(super) existing: Arc<Vec<[f64; D]>>,
    pub(super) obstacles: Obstacles<D>,
    /// Present if the algorithm is a paper's. Only the choice of an algorithm refers to their code,
    /// so a program that never makes one does not contain it.
    pub(super) classic: Option<Classic<D>>,
    pub(super) settings: Settings,
}

/// The part of a request that does not depend on its dimension.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) count: Option<usize>,
    pub(super) seed: u64,
    pub(super) algorithm: Algorithm,
    pub(super) options: Options,
    pub(super) limit: Option<usize>,
    pub(super) order: Order,
    pub(super) precision: Precision,
    pub(super) threads: Option<usize>,
    pub(super) shard: Option<(u64, u64)>,
    pub(super) ids: bool,
    pub(super) boundary: bool,
    pub(super) lloyd: u32,
    pub(super) vector_level: VectorLevel,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            count: None,
            seed: 0,
            algorithm: Algorithm::default(),
            options: Options::default(),
            limit: None,
            order: Order::default(),
            precision: Precision::default(),
            threads: None,
            shard: None,
            ids: false,
            boundary: false,
            lloyd: 0,
            vector_level: VectorLevel::detect(),
        }
    }
}

impl Settings {
    /// Whether points can leave as they are made.
    pub(super) fn streams(&self) -> bool {
        self.algorithm == Algorithm::Field
            && self.order == Order::Tile
            && self.count.is_none()
            && !self.boundary
            && self.lloyd == 0
    }

    /// Whether finishing the points takes their times of arrival.
    pub(super) fn needs_arrivals(&self) -> bool {
        self.count.is_some() || self.order == Order::Arrival
    }

    /// How many shards there are.
    pub(super) fn parts(&self) -> f64 {
        self.shard.map_or(1.0, |(_, parts)| parts as f64)
    }

    /// How many of so many `points` the limit lets through.
    pub(super) fn limited(&self, points: f64) -> f64 {
        points.min(self.limit.map_or(f64::MAX, |limit| limit as f64))
    }
}

/// What the checks and their advice need to know of a request. They are compiled once.
pub(super) struct Summary<'a> {
    pub(super) settings: &'a Settings,
    pub(super) dimension: usize,
    /// The name of the domain's shape, unless it is a box or a window.
    pub(super) shape: Option<String>,
    pub(super) periodic: bool,
    pub(super) window: bool,
    pub(super) varying: bool,
    pub(super) obstacles: bool,
    /// Whether the domain is of a kind that has corners and sides.
    pub(super) outlined: bool,
    /// The coordinates of the existing points, row by row.
    pub(super) existing: &'a [f64],
}

impl<const D: usize> Request<D> {
    pub(super) fn summary(&self) -> Summary<'_> {
        let domain = &self.domain;
        Summary {
            settings: &self.settings,
            dimension: D,
            shape: domain.shape().map(|_| domain.kind().to_string()),
            periodic: domain.periodic_axes().contains(&true),
            window: matches!(domain.kind(), DomainKind::Window),
            varying: !self.spacing.is_uniform(),
            obstacles: !self.obstacles.is_empty(),
            outlined: matches!(
                domain.kind(),
                DomainKind::Box | DomainKind::Ball(_) | DomainKind::Polygon(_)
            ),
            existing: self.existing.as_flattened(),
        }
    }
}
