//! The part of a request that chooses among the sets that meet its spec.

use super::algorithm::Algorithm;
use super::rows::Attribute;
use crate::finish::Order;
use crate::numbers::rounding::Precision;
use crate::papers::options::Options;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::Setting;

/// Which set a [`Request`](crate::Request) wants, and how it is made.
///
/// The method of the same name of [`Builder`](crate::Builder) describes each field. With the feature
/// `serde` this can be deserialised, which is how Python and JavaScript fill it in.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Settings {
    /// Exactly this many points.
    pub count: Option<usize>,
    /// At most this many points.
    pub limit: Option<usize>,
    /// Whether to return what fits, when not all that was asked for does.
    pub partial: bool,
    /// Chooses one of the possible sets.
    pub seed: u64,
    /// The sampler of a region.
    pub algorithm: Algorithm,
    /// That sampler's own options.
    pub options: Options,
    /// The order of the points.
    pub order: Order,
    /// The numbers in which the promises hold.
    pub precision: Precision,
    /// Rounds of Lloyd's relaxation.
    pub lloyd: u32,
    /// Only this part, from 0, of so many.
    pub shard: Option<(u64, u64)>,
    /// The most threads to use.
    pub threads: Option<usize>,
    /// What makes the points. `pds_dynamic::plan` follows it, in a build with the feature `gpu`.
    pub device: Device,
    /// Whether each point gets an id.
    pub ids: bool,
    /// The further columns of a [`Job`](crate::Job), in this order.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub attributes: Vec<Attribute>,
    /// The widest vector instructions to use, if not the processor's.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub vector_level: Option<VectorLevel>,
}

/// What makes the points. They are the same on either.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Device {
    /// The processor.
    #[default]
    Cpu,
    /// A GPU, through the crate `pds-gpu`.
    Gpu,
}

impl Settings {
    /// Those that differ from their default, for the table of combinations.
    pub(crate) fn given(&self) -> Vec<Setting> {
        let all = [
            (self.count.is_some(), Setting::Count),
            (self.limit.is_some(), Setting::Limit),
            (self.partial, Setting::Partial),
            (self.algorithm != Algorithm::default(), Setting::Algorithm),
            (self.order != Order::default(), Setting::Order),
            (self.precision != Precision::default(), Setting::Precision),
            (self.lloyd > 0, Setting::Lloyd),
            (self.shard.is_some(), Setting::Shard),
            (self.device != Device::default(), Setting::Device),
            (self.ids, Setting::Ids),
            (!self.attributes.is_empty(), Setting::Attributes),
        ];
        all.into_iter().filter_map(|(is_given, setting)| is_given.then_some(setting)).collect()
    }

    /// The vector instructions to use.
    pub(crate) fn vectors(&self) -> VectorLevel {
        self.vector_level.unwrap_or_else(VectorLevel::detect)
    }

    /// Whether finishing the points takes their times of arrival.
    pub(crate) fn needs_arrivals(&self) -> bool {
        self.count.is_some() || self.order == Order::Arrival
    }

    /// How many shards there are.
    pub(crate) fn parts(&self) -> f64 {
        self.shard.map_or(1.0, |(_, parts)| parts as f64)
    }

    /// How many of so many `points` the limit lets through.
    pub(crate) fn limited(&self, points: f64) -> f64 {
        points.min(self.limit.map_or(f64::MAX, |limit| limit as f64))
    }
}
