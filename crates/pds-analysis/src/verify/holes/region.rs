//! The domain as the search sees it: in scaled units, and cell by cell.

use super::cell::{Cell, Pixels};
use pds_geom::{Domain, DomainKind, Overlap};
use std::array::from_fn;

pub(super) type Edge = [[f64; 2]; 2];

pub(super) struct Region<'a, const D: usize> {
    pub(super) domain: &'a Domain<D>,
    scale: f64,
    /// The bounding box.
    pub(super) root: Cell<D>,
    /// The largest coordinate in it.
    pub(super) largest: f64,
    /// A mask's pixels.
    pub(super) pixels: Option<Pixels<D>>,
    /// A polygon's edges.
    pub(super) edges: Vec<Edge>,
    /// A ball's centre and radius.
    pub(super) ball: Option<([f64; D], f64)>,
}

impl<'a, const D: usize> Region<'a, D> {
    pub(super) fn new(domain: &'a Domain<D>, scale: f64) -> Self {
        let bounds = domain.bounds();
        let root =
            Cell { min: bounds.min().map(|x| x * scale), max: bounds.max().map(|x| x * scale) };
        let largest =
            root.min.iter().chain(&root.max).fold(0.0, |largest: f64, x| largest.max(x.abs()));
        let mut region =
            Self { domain, scale, root, largest, pixels: None, edges: Vec::new(), ball: None };
        match domain.kind() {
            DomainKind::Ball(ball) => {
                region.ball = Some((ball.center().map(|x| x * scale), ball.radius() * scale))
            }
            DomainKind::Polygon(polygon) if const { D == 2 } => {
                for ring in polygon.rings() {
                    let ends = ring.iter().zip(ring.iter().cycle().skip(1));
                    region
                        .edges
                        .extend(ends.map(|(a, b)| [a, b].map(|end| end.map(|x| x * scale))));
                }
            }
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

    /// The length below which coordinates cannot tell places apart.
    pub(super) fn grain(&self) -> f64 {
        2.0 * f64::EPSILON * self.largest
    }

    pub(super) fn is_custom(&self) -> bool {
        self.domain.is_opaque()
    }

    /// How a cell lies to the domain. One that only touches a pixel of a mask is outside: the cell
    /// on the other side holds the common places.
    pub(super) fn overlap(&self, cell: &Cell<D>) -> Overlap {
        let cell = self.pixels.map_or(*cell, |pixels| pixels.inside(cell));
        let in_shape = |shape: &dyn pds_geom::Shape<D>| {
            shape.overlap(self.unscaled(cell.min), self.unscaled(cell.max))
        };
        self.domain.shape().map_or(Overlap::Inside, in_shape)
    }

    pub(super) fn contains(&self, place: [f64; D]) -> bool {
        self.domain.shape().is_none_or(|shape| shape.contains(self.unscaled(place)))
    }

    /// A place of the domain in a cell. Unless the shape is custom, `None` means that the domain has
    /// no interior there.
    pub(super) fn witness(&self, cell: &Cell<D>) -> Option<[f64; D]> {
        let center = cell.center();
        if self.contains(center) {
            return Some(center);
        }
        let cell = self.pixels.map_or(*cell, |pixels| pixels.inside(cell));
        let found =
            self.domain.shape()?.witness(self.unscaled(cell.min), self.unscaled(cell.max))?;
        Some(found.map(|x| x * self.scale)).filter(|&place| self.contains(place))
    }

    /// Whether a rounded place on a polygon's edge is on the domain. It is not if the edge is drawn
    /// twice, as in a spike of no width.
    pub(super) fn touches(&self, place: [f64; D]) -> bool {
        let blur = 64.0 * f64::EPSILON * self.largest;
        self.witness(&Cell { min: place.map(|x| x - blur), max: place.map(|x| x + blur) }).is_some()
    }

    /// Those of the edges `among` that may pass through a cell.
    pub(super) fn edges_through(&self, cell: &Cell<D>, among: &[u32]) -> Vec<u32> {
        let passes = |&index: &u32| {
            let [start, end] = self.edges[index as usize];
            let (center, blur) = (cell.center(), 8.0 * f64::EPSILON * self.largest);
            let half = cell.half().map(|x| x + blur);
            let in_span = |a: usize| {
                start[a].min(end[a]) <= cell.max[a] && start[a].max(end[a]) >= cell.min[a]
            };
            let normal = [end[1] - start[1], start[0] - end[0]];
            let height: f64 = (0..2).map(|a| normal[a] * (center[a] - start[a])).sum();
            (0..2).all(in_span) && height.abs() <= (0..2).map(|a| normal[a].abs() * half[a]).sum()
        };
        among.iter().copied().filter(passes).collect()
    }
}
