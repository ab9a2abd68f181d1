//! The corners and sides of a domain in the plane.

use glam::DVec2;
use pds_geom::{Domain, DomainKind};
use std::f64::consts::{FRAC_PI_2, PI};

/// Corners whose cosines agree to this step are equally sharp, so rounding does not shuffle those of
/// a regular polygon.
const SHARPNESS_STEP: f64 = 1.0 / 65536.0;

/// A place on the outline, but for rounding.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) point: DVec2,
    /// A unit vector that leads into the domain, or else straight out of it.
    pub(super) across: DVec2,
}

/// A smooth part of the outline. Along it, neither coordinate turns back.
pub(super) enum Side {
    Edge { from: DVec2, to: DVec2 },
    Quarter { center: DVec2, radius: f64, start: f64 },
}

impl Side {
    pub(super) fn length(&self) -> f64 {
        match *self {
            Self::Edge { from, to } => from.distance(to),
            Self::Quarter { radius, .. } => radius * FRAC_PI_2,
        }
    }

    /// The place at a share of the length.
    pub(super) fn at(&self, share: f64) -> Place {
        match *self {
            Self::Edge { from, to } => Place {
                point: from + (to - from) * share,
                across: (to - from).perp().normalize_or_zero(),
            },
            Self::Quarter { center, radius, start } => {
                let (sin, cos) = libm::sincos(start + share * FRAC_PI_2);
                let outward = DVec2::new(cos, sin);
                Place { point: center + radius * outward, across: -outward }
            }
        }
    }
}

pub(super) struct Outline {
    /// Each with the cosine of its angle.
    corners: Vec<(Place, f64)>,
    sides: Vec<Side>,
}

impl Outline {
    /// The circle of a ball, every ring of a polygon, or else the walls of the box.
    pub(super) fn of(domain: &Domain<2>) -> Self {
        let mut outline = Self { corners: Vec::new(), sides: Vec::new() };
        let (min, max) = (domain.bounds().min(), domain.bounds().max());
        match domain.kind() {
            DomainKind::Ball(ball) => {
                let (center, radius) = (ball.center().into(), ball.radius());
                let quarter = |n| Side::Quarter { center, radius, start: f64::from(n) * FRAC_PI_2 };
                outline.sides.extend((0..4).map(quarter));
            }
            DomainKind::Polygon(polygon) => polygon.rings().for_each(|ring| outline.add_ring(ring)),
            _ => outline.add_ring(&[min, [max[0], min[1]], max, [min[0], max[1]]]),
        }
        outline
    }

    fn add_ring(&mut self, ring: &[[f64; 2]]) {
        let vertex = |index: usize| DVec2::from(ring[index % ring.len()]);
        for index in 0..ring.len() {
            let (point, next) = (vertex(index), vertex(index + 1));
            let [back, on] =
                [vertex(index + ring.len() - 1), next].map(|end| (end - point).normalize_or_zero());
            let across = (back + on).try_normalize().unwrap_or(on.perp());
            self.corners.push((Place { point, across }, back.dot(on)));
            self.sides.push(Side::Edge { from: point, to: next });
        }
    }

    pub(super) fn length(&self) -> f64 {
        self.sides.iter().map(Side::length).sum()
    }

    pub(super) fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// Every vertex. Where two are too close for both, the sharper matters more to the shape.
    pub(super) fn corners_sharpest_first(&self) -> impl Iterator<Item = Place> {
        let bluntness =
            |index: usize| ((1.0 - self.corners[index].1) / SHARPNESS_STEP).round() as u64;
        let mut ranks: Vec<(u64, usize)> =
            (0..self.corners.len()).map(|index| (bluntness(index), index)).collect();
        ranks.sort_unstable();
        ranks.into_iter().map(|(_, index)| self.corners[index].0)
    }

    /// The places that cut each edge, or the whole circle, into the most equal parts whose ends are
    /// `gap` apart.
    pub(super) fn evenly_spaced(&self, gap: f64) -> impl Iterator<Item = Place> {
        self.sides.iter().flat_map(move |side| {
            let (steps, share_each) = match *side {
                Side::Edge { .. } => {
                    let parts = (side.length() / gap).floor();
                    (1..parts as u64, parts.recip())
                }
                // The first quarter goes on all the way round.
                Side::Quarter { radius, start: 0.0, .. } => {
                    let parts = (PI / libm::asin(gap / (2.0 * radius))).floor();
                    (0..parts as u64, 4.0 / parts)
                }
                Side::Quarter { .. } => (0..0, 0.0),
            };
            steps.map(move |step| side.at(step as f64 * share_each))
        })
    }
}
