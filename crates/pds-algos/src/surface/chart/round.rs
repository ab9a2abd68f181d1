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
        if self.eccentricity_squared == 0.0 {
            return [self.radius; 2];
        }
        let squeeze = 1.0 - self.eccentricity_squared * sine * sine;
        let east = self.radius / squeeze.sqrt();
        [east, east * (1.0 - self.eccentricity_squared) / squeeze]
    }

    /// The lengths of a degree of longitude and of latitude.
    fn degrees(&self, latitude: f64, height: f64) -> DVec2 {
        let (sine, cosine) = libm::sincos(latitude * DEGREE);
        let [east, north] = self.radii(sine);
        DVec2::new((east + height) * cosine.abs(), north + height) * DEGREE
    }

    /// The position of a longitude, latitude and height, and its change with each: for a radian east,
    /// a radian north and a unit up.
    #[inline]
    fn tangents(&self, place: DVec3) -> [DVec3; 4] {
        let (y, x) = libm::sincos(place.x * DEGREE);
        let (sine, cosine) = libm::sincos(place.y * DEGREE);
        let [east, north] = self.radii(sine);
        let parallel = (east + place.z) * cosine;
        let z = (east * (1.0 - self.eccentricity_squared) + place.z) * sine;
        [
            self.center + DVec3::new(parallel * x, parallel * y, z),
            DVec3::new(-y, x, 0.0) * parallel,
            DVec3::new(-sine * x, -sine * y, cosine) * (north + place.z),
            DVec3::new(cosine * x, cosine * y, sine),
        ]
    }

    pub(in crate::surface) fn position(&self, place: DVec3) -> DVec3 {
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
    Track { from: DVec3, by: DVec3 },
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

    /// The longitude, latitude and height of a place of the chart.
    pub(in crate::surface) fn place(&self, at: DVec2) -> DVec3 {
        match self.part {
            Part::Track { from, by } => from + by * at.x,
            _ => at.extend(0.0),
        }
    }

    /// The same chart without its heights.
    pub(super) fn lowered(self) -> Self {
        let Part::Track { from, by } = self.part else { return self };
        Self { part: Part::Track { from: from.with_z(0.0), by: by.with_z(0.0) }, ..self }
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
        let north = border / self.body.degrees(0.0, 0.0).y;
        let poleward = (rect.low.y.abs().max(rect.high.y.abs()) + north).min(90.0);
        let grown = DVec2::new((border / self.body.degrees(poleward, 0.0).x).min(360.0), north);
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
            Part::Track { by, .. } => {
                DVec2::new((degrees.extend(1.0) * by).length() * rect.size().x, 0.0)
            }
            _ => degrees * rect.size(),
        }
    }

    /// Upper bounds on the lengths of a rectangle's sides.
    pub(super) fn lengths(&self, rect: &Rect) -> DVec2 {
        let (from, to) = (self.place(rect.low), self.place(rect.high));
        let (low, high) = (from.min(to), from.max(to));
        let widest = self.body.degrees(0.0_f64.max(low.y).min(high.y), high.z).x;
        self.stretched(rect, DVec2::new(widest, (self.body.radii(1.0)[1] + high.z) * DEGREE))
    }

    /// The lengths that a rectangle's sides would have if all of it were stretched as `at` is.
    pub(super) fn lengths_at(&self, rect: &Rect, at: DVec2) -> DVec2 {
        let place = self.place(at);
        self.stretched(rect, self.body.degrees(place.y, place.z))
    }

    pub(super) fn frame(&self, rect: &Rect) -> Frame {
        let middle = self.place(rect.middle());
        let [center, east, north, up] = self.body.tangents(middle);
        let half =
            (self.place(rect.high) - self.place(rect.low)) * DVec3::new(DEGREE, DEGREE, 1.0) / 2.0;
        let axes = match self.part {
            Part::Track { .. } => [east * half.x + north * half.y + up * half.z, DVec3::ZERO],
            _ => [east * half.x, north * half.y],
        };
        // Taylor's remainder. No second derivative is 3% longer than the radius, and that by
        // longitude is only as long as the parallel's radius. A climb adds its own share of each turn.
        let DVec3 { x, y, z } = half.abs();
        let radius = 1.03 * self.body.radius + middle.z.max(0.0) + z;
        let parallel = east.length() + radius * y + z;
        let bend = (parallel * x * x + radius * y * (2.0 * x + y)) / 2.0 + z * (x + y);
        Frame { center, axes, bend }
    }
}
