//! Charts in degrees of longitude and latitude: the sphere, the globe, and curves on them.

use super::rect::{Frame, Rect};
use glam::{DVec2, DVec3};
use pds_geom::{Overlap, Polygon, Shape, globe};

const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// A sphere, or the Earth's ellipsoid.
#[derive(Clone, Copy, Debug)]
pub(in crate::surface) struct Body {
    center: DVec3,
    radius: f64,
    eccentricity_squared: f64,
}

impl Body {
    pub(in crate::surface) const EARTH: Self = Self {
        center: DVec3::ZERO,
        radius: globe::EQUATORIAL_RADIUS,
        eccentricity_squared: globe::FLATTENING * (2.0 - globe::FLATTENING),
    };

    pub(in crate::surface) fn sphere(center: DVec3, radius: f64) -> Self {
        Self { center, radius, eccentricity_squared: 0.0 }
    }

    /// The radii of curvature to the east and north, at the latitude with this sine.
    fn radii(&self, sine: f64) -> [f64; 2] {
        let squeeze = 1.0 - self.eccentricity_squared * sine * sine;
        let east = self.radius / squeeze.sqrt();
        [east, east * (1.0 - self.eccentricity_squared) / squeeze]
    }

    /// The lengths of a degree of longitude and of latitude.
    fn degrees(&self, latitude: f64) -> DVec2 {
        let (sine, cosine) = libm::sincos(latitude * DEGREE);
        let [east, north] = self.radii(sine);
        DVec2::new(east * cosine.abs(), north) * DEGREE
    }

    /// The position of a place, and the directions east and north there, each a radian long.
    #[inline]
    fn tangents(&self, place: DVec2) -> [DVec3; 3] {
        let (y, x) = libm::sincos(place.x * DEGREE);
        let (sine, cosine) = libm::sincos(place.y * DEGREE);
        let [east, north] = self.radii(sine);
        let (parallel, z) = (east * cosine, east * (1.0 - self.eccentricity_squared) * sine);
        [
            self.center + DVec3::new(parallel * x, parallel * y, z),
            DVec3::new(-y, x, 0.0) * parallel,
            DVec3::new(-sine * x, -sine * y, cosine) * north,
        ]
    }

    pub(in crate::surface) fn position(&self, place: DVec2) -> DVec3 {
        self.tangents(place)[0]
    }
}

/// The part of a body that a chart covers.
#[derive(Clone, Copy, Debug)]
pub(in crate::surface) enum Part<'a> {
    /// All of it. The chart's coordinates are longitude and latitude.
    Whole,
    /// A polygon in those coordinates.
    Region(&'a Polygon),
    /// All of it, but only as far as this many metres around a polygon. That is what a window needs.
    Around(&'a Polygon, f64),
    /// The places `from + x * by`, for x from 0 to 1.
    Track { from: DVec2, by: DVec2 },
}

#[derive(Clone, Copy, Debug)]
pub(in crate::surface) struct Round<'a> {
    pub(in crate::surface) body: &'a Body,
    pub(in crate::surface) part: Part<'a>,
    pub(in crate::surface) distance: f64,
}

impl Round<'_> {
    pub(super) fn whole(&self) -> Rect {
        let (low, high) = match self.part {
            Part::Whole | Part::Around(..) => ([-180.0, -90.0], [180.0, 90.0]),
            Part::Region(polygon) => polygon.bounds(),
            Part::Track { .. } => ([0.0; 2], [1.0, 0.0]),
        };
        Rect::new(low, high)
    }

    /// The longitude and latitude of a place of the chart.
    pub(in crate::surface) fn place(&self, at: DVec2) -> DVec2 {
        match self.part {
            Part::Track { from, by } => from + by * at.x,
            _ => at,
        }
    }

    pub(super) fn position(&self, at: DVec2) -> DVec3 {
        self.body.position(self.place(at))
    }

    pub(super) fn contains(&self, at: DVec2) -> bool {
        !matches!(self.part, Part::Region(polygon) if !polygon.contains(at.into()))
    }

    pub(super) fn overlap(&self, rect: &Rect) -> Overlap {
        match self.part {
            Part::Region(polygon) => polygon.overlap(rect.low.into(), rect.high.into()),
            Part::Around(polygon, border) => self.overlap_around(polygon, border, rect),
            _ => Overlap::Inside,
        }
    }

    /// A rectangle that is near the polygon and no wider than the `border` is taken whole.
    fn overlap_around(&self, polygon: &Polygon, border: f64, rect: &Rect) -> Overlap {
        let north = border / self.body.degrees(0.0).y;
        let poleward = (rect.low.y.abs().max(rect.high.y.abs()) + north).min(90.0);
        let grown = DVec2::new((border / self.body.degrees(poleward).x).min(360.0), north);
        let is_near = |turn: f64| {
            let [low, high] =
                [rect.low - grown, rect.high + grown].map(|corner| [corner.x + turn, corner.y]);
            polygon.overlap(low, high) != Overlap::Outside
        };
        match globe::TURNS.into_iter().any(is_near) {
            true if self.lengths(rect).max_element() <= border => Overlap::Inside,
            true => Overlap::Partial,
            false => Overlap::Outside,
        }
    }

    pub(super) fn misses(&self, rect: &Rect) -> bool {
        let Part::Region(polygon) = self.part else { return false };
        polygon.tight_overlap(rect.low.into(), rect.high.into(), false) == Overlap::Outside
    }

    pub(super) fn witness(&self, rect: &Rect) -> Option<DVec2> {
        let Part::Region(polygon) = self.part else { return None };
        polygon.witness(rect.low.into(), rect.high.into()).map(DVec2::from)
    }

    /// The lengths of a rectangle's sides, if a degree has these lengths all over it.
    fn stretched(&self, rect: &Rect, degrees: DVec2) -> DVec2 {
        match self.part {
            Part::Track { by, .. } => DVec2::new((degrees * by).length() * rect.size().x, 0.0),
            _ => degrees * rect.size(),
        }
    }

    /// Upper bounds on the lengths of a rectangle's sides.
    pub(super) fn lengths(&self, rect: &Rect) -> DVec2 {
        let (from, to) = (self.place(rect.low).y, self.place(rect.high).y);
        let widest = self.body.degrees(0.0_f64.max(from.min(to)).min(from.max(to))).x;
        self.stretched(rect, DVec2::new(widest, self.body.radii(1.0)[1] * DEGREE))
    }

    /// The lengths that a rectangle's sides would have if all of it were stretched as `at` is.
    pub(super) fn lengths_at(&self, rect: &Rect, at: DVec2) -> DVec2 {
        self.stretched(rect, self.body.degrees(self.place(at).y))
    }

    pub(super) fn frame(&self, rect: &Rect) -> Frame {
        let [center, east, north] = self.body.tangents(self.place(rect.middle()));
        let half = (self.place(rect.high) - self.place(rect.low)) * (DEGREE / 2.0);
        let axes = match self.part {
            Part::Track { .. } => [east * half.x + north * half.y, DVec3::ZERO],
            _ => [east * half.x, north * half.y],
        };
        // Taylor's remainder. No second derivative is 3% longer than the radius, and that by
        // longitude is only as long as the parallel's radius.
        let (radius, DVec2 { x, y }) = (1.03 * self.body.radius, half.abs());
        let parallel = east.length() + radius * y;
        Frame { center, axes, bend: (parallel * x * x + radius * y * (2.0 * x + y)) / 2.0 }
    }
}
