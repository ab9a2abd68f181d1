//! A sector between two circular arcs: its area, uniform points in it, and what a cut leaves of it.

use crate::arc::heading::{Heading, heading_range, unit_vector};
use crate::sector::cut::Cut;
use crate::sector::edge::{Edge, TOUCH};
use crate::{CircularArc, Error, Setting};
use glam::DVec2;
use smallvec::{SmallVec, smallvec};
use std::f64::consts::TAU;

/// Enough halvings to pin a heading to its last bit, should Newton's method never take hold.
const MAX_STEPS: usize = 60;

/// A Newton step below this share of the sector's width leaves an error of about its square.
const LAST_STEP: f64 = 1e-8;

/// The part of the plane between two angles and between a near and a far arc, with its apex at the
/// origin (Dunbar and Humphreys 2006, section 2.1).
///
/// To subtract disks from it, make it a [`ScallopedRegion`](crate::ScallopedRegion). Where such a
/// region has been clipped to a box, a sector's far bound may be straight.
///
/// ```
/// use std::f64::consts::PI;
/// use pds_geom::{ArcSide, CircularArc, DVec2, ScallopedSector};
///
/// let circle = |radius| CircularArc::new(DVec2::ZERO, radius, ArcSide::Far);
/// let sector = ScallopedSector::new(0.0, PI / 2.0, circle(1.0)?, circle(3.0)?)?;
/// assert!((sector.area() - 2.0 * PI).abs() < 1e-12);
/// assert!(sector.contains(sector.sample([0.3, 0.8])));
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScallopedSector {
    start: Heading,
    end: Heading,
    near: Edge,
    far: Edge,
}

/// The pieces that cuts leave. One cut of one sector leaves at most ten, barring ties.
pub(crate) type Remains = SmallVec<[ScallopedSector; 10]>;

impl ScallopedSector {
    /// The sector from the angle `start` anticlockwise to `end`, between two arcs.
    ///
    /// # Errors
    /// Unless `end` is above `start` by at most 2π, and each ray between them meets `near` and then
    /// `far`. The arcs may touch.
    pub fn new(start: f64, end: f64, near: CircularArc, far: CircularArc) -> Result<Self, Error> {
        if !(start.is_finite() && start < end && end <= start + TAU) {
            let rule = format!("must be above start ({start}) by at most 2π, not {end}");
            return Err(Error::invalid(Setting::Argument("end"), rule));
        }
        let [start, end] = heading_range(start, end);
        let sector = Self { start, end, near: Edge::Arc(near), far: Edge::Arc(far) };
        let size = |arc: CircularArc| arc.center.length() + arc.radius;
        // At a tangent, a distance along the ray is only as exact as the root of the rounding.
        let slack = TOUCH.sqrt() * size(near).max(size(far));
        let breaks = sector.breaks([
            sector.near.tangents(),
            sector.far.tangents(),
            sector.near.crossings(&sector.far),
        ]);
        for pair in breaks.windows(2) {
            let direction = pair[0].midway(pair[1]).direction();
            for (name, arc) in [("near", near), ("far", far)] {
                if arc.clearance(direction) > TOUCH * size(arc)
                    || arc.distance_along(direction) < -slack
                {
                    return Err(Error::invalid(
                        Setting::Argument(name),
                        "must meet every ray of the sector",
                    ));
                }
            }
            if near.distance_along(direction) > far.distance_along(direction) + slack {
                return Err(Error::invalid(
                    Setting::Argument("near"),
                    "must not pass beyond the far arc",
                ));
            }
        }
        Ok(sector)
    }

    /// The whole ring between two circles around the origin.
    pub(crate) fn ring(inner: CircularArc, outer: CircularArc) -> Self {
        Self {
            start: Heading::ZERO,
            end: Heading::TURN,
            near: Edge::Arc(inner),
            far: Edge::Arc(outer),
        }
    }

    /// The first and last angle, in rising order between 0 and 4π.
    pub fn angles(&self) -> [f64; 2] {
        [self.start.angle(), self.end.angle()]
    }

    /// The distances to the near and far bound along a ray within [`angles`](Self::angles).
    pub fn extent(&self, angle: f64) -> [f64; 2] {
        self.extent_along(unit_vector(angle))
    }

    /// Whether a point is in the sector. On the outline, rounding decides.
    pub fn contains(&self, point: DVec2) -> bool {
        let distance = point.length();
        let heading = if distance == 0.0 {
            self.start.midway(self.end)
        } else {
            Heading::of(point).not_before(self.start)
        };
        let [near, far] = self.extent_along(heading.direction());
        heading <= self.end && (near..=far).contains(&distance)
    }

    /// The area, in closed form. Its error is a few roundings of the bounding circles' areas.
    pub fn area(&self) -> f64 {
        (self.swept_area(self.end) - self.swept_area(self.start)).max(0.0)
    }

    /// Maps the unit square onto the sector and keeps ratios of areas, so uniform numbers give a
    /// uniform point (the paper's theorem 1). The first number runs from the near bound to the far
    /// one, the second from the first angle to the last.
    pub fn sample(&self, [outward, around]: [f64; 2]) -> DVec2 {
        let direction = self.heading_at_share(around.clamp(0.0, 1.0)).direction();
        let [near, far] = self.extent_along(direction);
        direction * (near * near + outward.clamp(0.0, 1.0) * (far * far - near * near)).sqrt()
    }

    /// A distance from the origin that no point of the sector exceeds.
    pub(crate) fn reach(&self) -> f64 {
        match self.far {
            Edge::Arc(arc) => arc.center.length() + arc.radius,
            Edge::Line(_) => {
                let far = |heading: Heading| self.far.distance_along(heading.direction());
                far(self.start).max(far(self.end))
            }
        }
    }

    /// Grows by `other` if that has the same bounds and lies just before or after.
    pub(crate) fn absorb(&mut self, other: &Self) -> bool {
        let abuts = self.end == other.start || self.start == other.end;
        let merges = abuts && self.near == other.near && self.far == other.far;
        if merges {
            self.start.0 = self.start.0.min(other.start.0);
            self.end.0 = self.end.0.max(other.end.0);
        }
        merges
    }

    /// Appends what a cut leaves of the sector (the paper's section 2.1.4). If the cut misses,
    /// appends nothing and returns `false`.
    pub(crate) fn subtract(&self, cut: &Cut, pieces: &mut Remains) -> bool {
        if !cut.faces(self.start, self.end) {
            return false;
        }
        let breaks = self.breaks([
            cut.tangents,
            cut.entry.crossings(&self.near),
            cut.entry.crossings(&self.far),
        ]);
        let (untouched, mut changed) = (pieces.len(), false);
        for pair in breaks.windows(2).filter(|pair| pair[0] < pair[1]) {
            let (start, end) = (pair[0], pair[1]);
            let slice = Self { start, end, ..*self };
            // No two curves cross between breaks, so one ray speaks for the slice.
            let direction = start.midway(end).direction();
            let [near, far] = self.extent_along(direction);
            match cut.span_along(direction) {
                Some([entry, exit]) if entry < far && exit > near => {
                    changed = true;
                    if entry > near {
                        pieces.push(Self { far: cut.entry, ..slice });
                    }
                    if exit < far {
                        pieces.push(Self { near: cut.exit, ..slice });
                    }
                }
                _ => pieces.push(slice),
            }
        }
        if !changed {
            pieces.truncate(untouched);
        }
        changed
    }

    /// The sector's two ends and those of the directions that lie between them, in order.
    fn breaks(&self, directions: [Option<[DVec2; 2]>; 3]) -> SmallVec<[Heading; 8]> {
        let mut breaks: SmallVec<[Heading; 8]> = smallvec![self.start];
        for pair in directions.into_iter().flatten() {
            for heading in pair.map(|direction| Heading::of(direction).not_before(self.start)) {
                if heading < self.end {
                    breaks.push(heading);
                }
            }
        }
        breaks[1..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        breaks.push(self.end);
        breaks
    }

    fn extent_along(&self, direction: DVec2) -> [f64; 2] {
        let near = self.near.distance_along(direction).max(0.0);
        let far = self.far.distance_along(direction).max(0.0);
        // Rounding can swap bounds that meet. The one that the ray grazes is then the less exact.
        if near <= far {
            [near, far]
        } else if self.near.steepness(direction) < self.far.steepness(direction) {
            [far; 2]
        } else {
            [near; 2]
        }
    }

    /// The paper's A(α), up to a constant.
    fn swept_area(&self, heading: Heading) -> f64 {
        let (angle, direction) = (heading.angle(), heading.direction());
        self.far.swept_area(angle, direction) - self.near.swept_area(angle, direction)
    }

    /// The heading that has `share` of the area before it: Newton's method, kept in a bracket by
    /// the paper's bisection. In a sector too small for its area to be told from rounding, the
    /// answer is still within the sector.
    fn heading_at_share(&self, share: f64) -> Heading {
        let first = self.swept_area(self.start);
        let target = first + share * (self.swept_area(self.end) - first);
        let (mut low, mut high) = (self.start, self.end);
        let width = high.0 - low.0;
        let mut heading = Heading((low.0 + share * width).min(high.0));
        for _ in 0..MAX_STEPS {
            let excess = self.swept_area(heading) - target;
            if excess == 0.0 {
                break;
            }
            *(if excess < 0.0 { &mut low } else { &mut high }) = heading;
            let [near, far] = self.extent_along(heading.direction());
            let step = excess / (0.5 * (far * far - near * near) * heading.angle_rate());
            let next = Heading(heading.0 - step);
            if !(low..=high).contains(&next) {
                heading = low.midway(high);
            } else if step.abs() < LAST_STEP * width {
                return next;
            } else {
                heading = next;
            }
        }
        heading
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ArcSide;
    use std::f64::consts::PI;

    fn arc(x: f64, y: f64, radius: f64, side: ArcSide) -> CircularArc {
        CircularArc::new(DVec2::new(x, y), radius, side).unwrap()
    }

    /// Each pairing of sides, across the x axis, over a whole turn, and from tangent to tangent.
    fn sectors() -> Vec<ScallopedSector> {
        use ArcSide::{Far, Near};
        let sixth = PI / 6.0;
        [
            (0.2, 1.1, arc(0.1, 0.2, 1.0, Far), arc(2.0, 2.0, 1.7, Far)),
            (-0.3, 0.3, arc(0.0, 0.0, 0.5, Far), arc(3.0, 0.1, 1.5, Near)),
            (2.9, 3.3, arc(-2.0, 0.0, 1.0, Near), arc(-4.0, 0.0, 2.0, Near)),
            (1.0, 1.0 + TAU, arc(0.3, 0.0, 0.5, Far), arc(0.0, -1.0, 3.0, Far)),
            (-sixth, sixth, arc(2.0, 0.0, 1.0, Near), arc(2.0, 0.0, 1.0, Far)),
            (4.0, 5.0, arc(0.0, 0.0, 0.0, Far), arc(0.5, -0.5, 1.0, Far)),
        ]
        .map(|(start, end, near, far)| ScallopedSector::new(start, end, near, far).unwrap())
        .to_vec()
    }

    /// The area up to an angle by the midpoint rule, in a variable that smooths tangent ends.
    fn quadrature(sector: &ScallopedSector, end: f64) -> f64 {
        const NODES: u32 = 20_000;
        let start = sector.angles()[0];
        let node = |index| {
            let along = unit_vector((f64::from(index) + 0.5) * PI / f64::from(NODES));
            let [near, far] = sector.extent(start + 0.5 * (end - start) * (1.0 - along.x));
            (far * far - near * near) * along.y
        };
        (0..NODES).map(node).sum::<f64>() * 0.25 * (end - start) * PI / f64::from(NODES)
    }

    #[test]
    fn areas_agree_with_quadrature() {
        for sector in sectors() {
            let expected = quadrature(&sector, sector.angles()[1]);
            assert!((sector.area() / expected - 1.0).abs() < 1e-8, "{sector:?}");
        }
        assert!((sectors()[4].area() - PI).abs() < 1e-14);
    }

    #[test]
    fn the_inverse_area_is_exact() {
        for sector in sectors() {
            for share in [0.0, 1e-9, 0.01, 0.3, 0.5, 0.9, 1.0 - 1e-9, 1.0] {
                let end = sector.heading_at_share(share);
                let before = ScallopedSector { end, ..sector };
                assert!((before.area() / sector.area() - share).abs() < 1e-12);
                assert!((quadrature(&sector, end.angle()) / sector.area() - share).abs() < 1e-8);
            }
        }
    }

    #[test]
    fn sampling_stretches_all_areas_alike() {
        const STEP: f64 = 1e-5;
        for sector in sectors() {
            for [u, v] in [[0.1, 0.1], [0.5, 0.4], [0.9, 0.7], [0.2, 0.95]] {
                assert!(sector.contains(sector.sample([u, v])));
                let du = sector.sample([u + STEP, v]) - sector.sample([u - STEP, v]);
                let dv = sector.sample([u, v + STEP]) - sector.sample([u, v - STEP]);
                let jacobian = du.perp_dot(dv) / (4.0 * STEP * STEP);
                assert!((jacobian / sector.area() - 1.0).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn bad_sectors_are_refused_by_name() {
        let unit = arc(0.0, 0.0, 1.0, ArcSide::Far);
        let aside = arc(3.0, 0.0, 1.0, ArcSide::Far);
        let crossing = arc(0.5, 0.0, 1.0, ArcSide::Far);
        for (start, end, far, message) in [
            (1.0, 1.0, unit, "end must"),
            (0.0, 7.0, unit, "end must"),
            (f64::NAN, 1.0, unit, "end must"),
            (-0.1, 0.4, aside, "far must meet"),
            (3.1, 3.2, aside, "far must meet"),
            (0.0, 1.5, crossing, "near must not pass"),
        ] {
            let error = ScallopedSector::new(start, end, unit, far).unwrap_err();
            assert!(error.to_string().starts_with(message), "{error}");
        }
    }
}
