//! The distance at which each feature is filled. It is one of a geometric series, numbered by
//! *level*.

use super::input::Input;
use glam::DVec2;
use pds_geom::globe;

/// The number of levels in a doubling of the distance. With fewer there are fewer runs, but more
/// points to drop.
const LEVELS: i32 = 8;

/// Without a least distance, a feature is given up this far under its first level. It then has room
/// in under a millionth of its area.
const DEPTH: i32 = 12 * LEVELS;

/// The points of a maximal set for each squared distance in the plane, and for each distance on a line.
const IN_AREA: f64 = 0.6966;
const IN_ROW: f64 = 0.7476;

/// The aim is this many times its square root above the count: about two standard deviations.
const SPARE: f64 = 0.6;

/// A feature that still wants points.
#[derive(Clone, Copy)]
pub(super) struct PendingFeature {
    pub(super) feature: usize,
    pub(super) level: i32,
    lowest: i32,
    /// How far it goes down if it falls short.
    step: i32,
    /// About how many points it will get.
    pub(super) expected: f64,
}

impl PendingFeature {
    /// A feature on its first level, unless it wants no points or has no place for any.
    pub(super) fn start(input: &Input, feature: usize) -> Option<Self> {
        let count = input.counts[feature] as f64;
        let (area, length) = measure(input, feature).filter(|_| count > 0.0)?;
        let aim = count + SPARE * count.sqrt();
        // A sliver has no area to speak of, but holds a row of points.
        let distance =
            (IN_AREA * area / aim).sqrt().max(IN_ROW * length / aim).max(f64::MIN_POSITIVE);
        let level = (libm::log2(distance / unit(input)) * f64::from(LEVELS))
            .floor()
            .clamp(-1e6, 1e6) as i32;
        let lowest = if input.min_distance.is_some() { 0 } else { level - DEPTH };
        let room =
            input.min_distance.map_or(count, |r| (IN_AREA * area / r / r).max(IN_ROW * length / r));
        Some(Self {
            feature,
            level: level.max(lowest),
            lowest,
            step: 1,
            expected: room.ceil().min(count),
        })
    }

    pub(super) fn is_lowest(&self) -> bool {
        self.level == self.lowest
    }

    /// After falling short: twice as far down as the last time, but at most to half the distance.
    pub(super) fn lower(self) -> Self {
        Self {
            level: (self.level - self.step).max(self.lowest),
            step: (2 * self.step).min(LEVELS),
            ..self
        }
    }
}

/// The distance of a level.
pub(super) fn distance(input: &Input, level: i32) -> f64 {
    unit(input) * libm::exp2(f64::from(level) / f64::from(LEVELS))
}

/// The distance of level 0.
fn unit(input: &Input) -> f64 {
    input.min_distance.unwrap_or(1.0)
}

/// About a feature's area, and the length of a row of points along it.
fn measure(input: &Input, feature: usize) -> Option<(f64, f64)> {
    let vertices = || input.paths(feature).flatten().map(|&vertex| DVec2::from(vertex));
    let (min, max) = (vertices().reduce(DVec2::min)?, vertices().reduce(DVec2::max)?);
    let scale = match input.on_ground {
        true => globe::degree_lengths(min.y.midpoint(max.y)).into(),
        false => DVec2::ONE,
    };
    let span = |from: DVec2, to: DVec2| ((to - from) * scale).length();
    let steps = input.paths(feature).flat_map(|path| path.windows(2));
    let length: f64 = steps.map(|ends| span(ends[0].into(), ends[1].into())).sum();
    Some(match input.features.polygon(feature) {
        Some(polygon) => (polygon.area() * scale.x * scale.y, span(min, max).min(length / 2.0)),
        None => (0.0, length),
    })
}
