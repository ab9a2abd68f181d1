//! The places where a point could go, as the search sees them: cell by cell.
//!
//! A place must be in the domain's shape, and in none of the [`Zones`]. A cell lists the edges and
//! zones that reach it, and hands those lists on to its halves. Any further limit on the places
//! joins in the same three steps: [`Region::narrow`] drops the cells that it rules out,
//! [`Region::contains`] tests one place, and [`Region::faces`] settles its ties in the plane.

use super::cell::{Cell, Pixels};
use crate::verify::plane::{self, Face, Outline, as_point, flat, in_space};
use crate::verify::zones::Zones;
use pds_geom::{Ball, Domain, DomainKind, Overlap};
use std::array::from_fn;

pub(super) struct Region<'a, const D: usize> {
    domain: &'a Domain<D>,
    pub(super) zones: &'a Zones<D>,
    /// Cells are in the units of the tree: the caller's, times this.
    pub(super) scale: f64,
    /// The bounding box.
    pub(super) root: Cell<D>,
    /// The largest coordinate in it.
    largest: f64,
    /// A mask's pixels.
    pub(super) pixels: Option<Pixels<D>>,
    /// A polygon's edges.
    pub(super) outline: Option<Outline<'a>>,
    /// The domain, if it is a ball.
    pub(super) ball: Option<&'a Ball<D>>,
}

/// What limits the places in one cell.
#[derive(Default)]
pub(super) struct Limits {
    /// Whether the boundary of the domain's shape may cross the cell.
    pub(super) has_boundary: bool,
    /// The edges of a polygon that may cross it.
    pub(super) edges: Vec<u32>,
    /// The pieces of obstacles that may reach into it.
    pub(super) zones: Vec<u32>,
}

impl Limits {
    /// Whether there may be places in the cell where no point could go.
    pub(super) fn is_partial(&self) -> bool {
        self.has_boundary || !self.zones.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.edges.len() + self.zones.len()
    }
}

/// The result of looking for room in a cell.
pub(super) enum Room<const D: usize> {
    /// A point could go here, but for the other points.
    At([f64; D]),
    /// The cell holds at most a line of the boundary, which the next cell holds too.
    Nowhere,
    /// No such place was found, but the cell's halves may show one.
    Unknown,
}

impl<'a, const D: usize> Region<'a, D> {
    pub(super) fn new(domain: &'a Domain<D>, zones: &'a Zones<D>, scale: f64) -> Self {
        let bounds = domain.bounds();
        let root =
            Cell { min: bounds.min().map(|x| x * scale), max: bounds.max().map(|x| x * scale) };
        let largest =
            root.min.iter().chain(&root.max).fold(0.0, |largest: f64, x| largest.max(x.abs()));
        let (pixels, outline, ball) = (None, None, None);
        let mut region = Self { domain, zones, scale, root, largest, pixels, outline, ball };
        match domain.kind() {
            DomainKind::Ball(ball) => region.ball = Some(ball),
            DomainKind::Polygon(polygon) => region.outline = Some(Outline::of(polygon)),
            DomainKind::Mask(mask) if const { D == 2 } => {
                let count = from_fn(|a| if a == 0 { mask.width() } else { mask.height() });
                region.pixels = Some(Pixels::new(bounds, count, scale, &root));
            }
            _ => {}
        }
        region
    }

    /// A scaled place in the caller's units.
    #[inline]
    pub(super) fn unscaled(&self, place: [f64; D]) -> [f64; D] {
        place.map(|x| x / self.scale)
    }

    /// A ball's centre and radius in scaled units.
    #[inline]
    pub(super) fn scaled_ball(&self) -> Option<([f64; D], f64)> {
        self.ball.map(|ball| (ball.center().map(|x| x * self.scale), ball.radius() * self.scale))
    }

    /// The length below which coordinates cannot tell places apart.
    pub(super) fn grain(&self) -> f64 {
        2.0 * f64::EPSILON * self.largest
    }

    /// Whether the shape is known only by asking it.
    pub(super) fn is_custom(&self) -> bool {
        self.domain.shape().is_some()
            && self.ball.is_none()
            && self.outline.is_none()
            && self.pixels.is_none()
    }

    /// The limits of the root.
    pub(super) fn limits(&self) -> Limits {
        Limits {
            has_boundary: self.domain.shape().is_some(),
            edges: self.outline.as_ref().map(Outline::all).unwrap_or_default(),
            zones: self.zones.all(),
        }
    }

    /// The limits of a cell, given those of its parent. It is `None` if no point with at least the
    /// distance `own` could go there.
    #[inline]
    pub(super) fn narrow(&self, cell: &Cell<D>, own: f64, parent: &Limits) -> Option<Limits> {
        if parent.is_partial() {
            self.narrow_partial(cell, own, parent)
        } else {
            Some(Limits::default())
        }
    }

    fn narrow_partial(&self, cell: &Cell<D>, own: f64, parent: &Limits) -> Option<Limits> {
        let (mut limits, corners) = (Limits::default(), self.corners(cell));
        if let Some(shape) = self.domain.shape().filter(|_| parent.has_boundary) {
            let [min, max] = self.corners_in_mask(cell);
            match shape.overlap(min, max) {
                Overlap::Outside => return None,
                overlap => limits.has_boundary = overlap == Overlap::Partial,
            }
        }
        if let Some(outline) = self.outline.as_ref().filter(|_| limits.has_boundary) {
            limits.edges = outline.through(corners.map(flat), &parent.edges);
        }
        limits.zones = self.zones.near(corners, &parent.zones);
        let covers = |ball: &Ball<D>| {
            self.zones.cover_ball(ball.center(), ball.radius(), own, &limits.zones)
        };
        let is_covered =
            self.zones.cover_box(corners, own, &limits.zones) || self.ball.is_some_and(covers);
        (!is_covered).then_some(limits)
    }

    /// Whether a point with the distance `own` could go to a place, in a cell with these limits.
    pub(super) fn contains(&self, place: [f64; D], own: f64, limits: &Limits) -> bool {
        self.in_shape(place) && !self.zones.block(self.unscaled(place), own, &limits.zones)
    }

    pub(super) fn in_shape(&self, place: [f64; D]) -> bool {
        self.domain.shape().is_none_or(|shape| shape.contains(self.unscaled(place)))
    }

    /// Looks for room in a cell. A point's distance there is at least `least`, and `own` gives it.
    pub(super) fn room(
        &self,
        cell: &Cell<D>,
        limits: &Limits,
        least: f64,
        own: &dyn Fn([f64; D]) -> f64,
    ) -> Room<D> {
        let is_free = |place: &[f64; D]| self.contains(*place, own(*place), limits);
        if is_free(&cell.center()) {
            return Room::At(cell.center());
        }
        if const { D == 2 || D == 3 }
            && limits.len() > 0
            && let Some(faces) = self.faces(cell, limits, least)
        {
            let mut middles = faces.iter().map(|face| as_point(plane::middle(face) * self.scale));
            match middles.find(is_free) {
                Some(place) => return Room::At(place),
                None if faces.is_empty() => return Room::Nowhere,
                None => {}
            }
        }
        match self.witness(cell) {
            Some(place) if is_free(&place) => Room::At(place),
            // Only a ball and a mask are sure to give a witness if they have one.
            None if self.ball.is_some() || self.pixels.is_some() => Room::Nowhere,
            _ => Room::Unknown,
        }
    }

    /// Convex faces that hold all the room in a cell, unless there would be too many. In space they
    /// are a view from above, so only what is the same at every height cuts them.
    fn faces(&self, cell: &Cell<D>, limits: &Limits, own: f64) -> Option<Vec<Face>> {
        let rectangle = self.corners(cell).map(flat);
        let mut whole = plane::face(rectangle, in_space(self.unscaled(cell.center())).z);
        let faces = match (&self.outline, self.ball) {
            (Some(outline), _) => outline.faces_inside(rectangle, &limits.edges)?,
            (_, Some(disk)) if D == 2 && limits.has_boundary => {
                // A disk lies on one side of each tangent.
                let center = in_space(disk.center());
                let outward = (plane::middle(&whole) - center).normalize_or_zero();
                plane::clip(&mut whole, |place| outward.dot(place - center) - disk.radius());
                Vec::from_iter(Some(whole).filter(|face| !face.is_empty()))
            }
            _ => vec![whole],
        };
        let zones = if D == 2 { &limits.zones } else { &self.zones.upright(&limits.zones) };
        Some(self.zones.cut_from(faces, 0.0, own, zones))
    }

    /// Whether a rounded place on a polygon's edge is on the domain. It is not if the edge is drawn
    /// twice, as in a spike of no width.
    pub(super) fn touches(&self, place: [f64; D]) -> bool {
        let blur = 32.0 * self.grain();
        self.in_shape(place)
            || self
                .witness(&Cell { min: place.map(|x| x - blur), max: place.map(|x| x + blur) })
                .is_some()
    }

    /// A place of the domain's shape in a cell, if the shape can name one.
    fn witness(&self, cell: &Cell<D>) -> Option<[f64; D]> {
        let [min, max] = self.corners_in_mask(cell);
        Some(self.domain.shape()?.witness(min, max)?.map(|x| x * self.scale))
    }

    fn corners(&self, cell: &Cell<D>) -> [[f64; D]; 2] {
        [cell.min, cell.max].map(|corner| self.unscaled(corner))
    }

    /// The corners, moved so that the cell leaves out the pixels of a mask that it only touches. The
    /// cell on the other side holds the common places.
    fn corners_in_mask(&self, cell: &Cell<D>) -> [[f64; D]; 2] {
        self.corners(&self.pixels.map_or(*cell, |pixels| pixels.inside(cell)))
    }
}
