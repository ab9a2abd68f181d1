//! Polygons with holes, in any number of parts.

mod edge;
mod slabs;
#[cfg(test)]
mod tests;
mod tree;

use crate::domain::bounds::check_coordinates;
use crate::domain::cells::{Cells, Side};
use crate::segment::Segment;
use crate::{Bounds, Error, Overlap, Setting, Shape};
use edge::{Edge, orient};
use glam::DVec2;
use slabs::{MAX_EXACT_EDGES, Slabs};
use std::array::from_fn;
use std::fmt;
use tree::Tree;

/// Keeps the tree's entries countable in 32 bits.
const MAX_VERTICES: usize = 100_000_000;

/// What the tree takes at its peak, as measured.
const BYTES_PER_VERTEX: f64 = 160.0;

type Ring = Vec<[f64; 2]>;

/// A closed region bounded by straight edges.
///
/// It has one or more parts, each of one or more rings. A part holds the points that an odd number
/// of its rings enclose (the even-odd rule), and the polygon is the union of its parts. So rings may
/// wind either way, touch or cross, and parts may overlap. The boundary belongs to the polygon; a
/// spike of no width does not.
///
/// Points and boxes are tested with exact predicates against the few edges near them. Memory
/// follows the number of vertices.
///
/// ```
/// use pds_geom::{Polygon, Shape};
///
/// let shore = vec![[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]];
/// let lake = vec![[2.0, 2.0], [6.0, 2.0], [2.0, 6.0]];
/// let island = Polygon::new(shore, vec![lake])?;
/// assert!(island.contains([4.0, 4.0]) && !island.contains([3.0, 3.0]));
/// assert!((island.area() - 56.0).abs() < 1e-12);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone)]
pub struct Polygon {
    parts: Vec<Vec<Ring>>,
    bounds: Bounds<2>,
    tree: Tree,
    area: f64,
}

impl Polygon {
    /// A polygon of one part.
    ///
    /// # Errors
    /// As [`Polygon::from_parts`].
    pub fn new(outer: Vec<[f64; 2]>, holes: Vec<Vec<[f64; 2]>>) -> Result<Self, Error> {
        Self::from_parts(vec![std::iter::once(outer).chain(holes).collect()])
    }

    /// A polygon from parts, rings and vertices, nested as in a GeoJSON multipolygon.
    /// A ring may be open or closed, and may repeat a vertex.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, a ring has under three vertices, there are over 10⁸
    /// in all, or the polygon has no area.
    pub fn from_parts(mut parts: Vec<Vec<Vec<[f64; 2]>>>) -> Result<Self, Error> {
        let count: usize = parts.iter().flatten().map(Vec::len).sum();
        if count > MAX_VERTICES {
            let rule = format!("must have at most {MAX_VERTICES} vertices, not {count}");
            return Err(Error::invalid(Setting::Polygon, rule));
        }
        let bytes = count as f64 * BYTES_PER_VERTEX;
        crate::memory::check(bytes, format_args!("a polygon of {count} vertices"))?;
        let mut edges = Vec::with_capacity(count);
        let mut nominal_area = 0.0;
        for (part, rings) in parts.iter_mut().enumerate() {
            for (index, ring) in rings.iter_mut().enumerate() {
                tidy(ring, part, index)?;
                let next = ring.iter().cycle().skip(1);
                edges.extend(ring.iter().zip(next).map(|(&a, &b)| Edge::new(a, b, part as u32)));
                nominal_area += ring_area(ring) * if index == 0 { 1.0 } else { -1.0 };
            }
        }

        let rings: Vec<&Ring> = parts.iter().flatten().collect();
        let no_area = || Error::invalid(Setting::Polygon, "must enclose some area");
        if rings.iter().all(|ring| ring.iter().all(|&p| orient(ring[0], ring[1], p) == 0.0)) {
            return Err(no_area());
        }
        let along = |a: usize| rings.iter().copied().flatten().map(move |vertex| vertex[a]);
        let min = from_fn(|a| along(a).fold(f64::INFINITY, f64::min));
        let max = from_fn(|a| along(a).fold(f64::NEG_INFINITY, f64::max));
        let (bounds, tree) = (Bounds::new(min, max)?, Tree::new(edges, min, max));
        let area = measure(&tree, &bounds, nominal_area);
        if area > 0.0 { Ok(Self { parts, bounds, tree, area }) } else { Err(no_area()) }
    }

    /// The rings of all parts, in the order given. No vertex equals the next, nor the last the first.
    pub fn rings(&self) -> impl Iterator<Item = &[[f64; 2]]> {
        self.parts.iter().flatten().map(Vec::as_slice)
    }

    /// The rings as lines that end where they start.
    pub fn outline(&self) -> Vec<Vec<[f64; 2]>> {
        self.rings().map(|ring| [ring, &ring[..1]].concat()).collect()
    }

    /// The same rings, part by part.
    pub(crate) fn parts(&self) -> &[Vec<Ring>] {
        &self.parts
    }

    /// The area under the fill rule.
    ///
    /// It is exact but for rounding, with one exception: if rings cross or parts overlap, and the
    /// outline is intricate or has thousands of edges, it is an estimate.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// Edges that touch a box, among them all that bound the polygon there.
    pub(crate) fn edges_in(&self, min: [f64; 2], max: [f64; 2]) -> Vec<Segment<2>> {
        let edges = self.clip(min, max).map(|(min, max)| self.tree.edges_touching(min, max));
        edges.into_iter().flatten().map(|edge| [edge.a, edge.b]).collect()
    }

    /// The part of a box that lies in the bounding box.
    fn clip(&self, min: [f64; 2], max: [f64; 2]) -> Option<([f64; 2], [f64; 2])> {
        let min: [f64; 2] = from_fn(|a| min[a].max(self.bounds.min()[a]));
        let max: [f64; 2] = from_fn(|a| max[a].min(self.bounds.max()[a]));
        (min[0] <= max[0] && min[1] <= max[1]).then_some((min, max))
    }
}

impl Shape<2> for Polygon {
    fn bounds(&self) -> ([f64; 2], [f64; 2]) {
        (self.bounds.min(), self.bounds.max())
    }

    fn contains(&self, point: [f64; 2]) -> bool {
        self.bounds.contains(point) && self.tree.contains(point)
    }

    fn overlap(&self, min: [f64; 2], max: [f64; 2]) -> Overlap {
        // No box that reaches the bounding box's walls is inside without touching an edge.
        let clipped = self.clip(min, max);
        clipped.map_or(Overlap::Outside, |(min, max)| self.tree.overlap::<false>(min, max))
    }

    /// Sees through edges that retrace each other outside the polygon, as a spike's do.
    fn tight_overlap(&self, min: [f64; 2], max: [f64; 2], _: bool) -> Overlap {
        let clipped = self.clip(min, max);
        clipped.map_or(Overlap::Outside, |(min, max)| self.tree.overlap::<true>(min, max))
    }

    fn trim(&self, cells: &mut Cells, side: Side) {
        let [min, max] = cells.corners();
        cells.cut(&self.edges_in(min, max), side, &|point| self.contains(point));
    }

    /// Cuts the box into trapezoids, by the edges and by upright lines through their ends and
    /// crossings, and gives the centre of a large one that is inside.
    fn witness(&self, min: [f64; 2], max: [f64; 2]) -> Option<[f64; 2]> {
        let (min, max) = self.clip(min, max)?;
        let slabs = Slabs::new(min, max, &self.tree.edges_touching(min, max));
        let mut spans = slabs.spans();
        spans.sort_by(|a, b| (b[1] - b[0]).total_cmp(&(a[1] - a[0])));
        let (mut best, mut best_area) = (None, 0.0);
        for span in spans {
            if best.is_some()
                && (slabs.is_crowded() || (span[1] - span[0]) * (max[1] - min[1]) <= best_area)
            {
                break;
            }
            for trapezoid in slabs.trapezoids(span) {
                let center = from_fn(|a| trapezoid.center[a].min(max[a]));
                if trapezoid.area > best_area && self.tree.contains(center) {
                    (best, best_area) = (Some(center), trapezoid.area);
                }
            }
        }
        best
    }
}

impl fmt::Debug for Polygon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Polygon")
            .field("bounds", &self.bounds)
            .field("rings", &self.rings().count())
            .field("area", &self.area)
            .finish_non_exhaustive()
    }
}

/// Checks a ring, and drops its repeated vertices.
fn tidy(ring: &mut Ring, part: usize, index: usize) -> Result<(), Error> {
    ring.iter().try_for_each(|&vertex| check_coordinates(Setting::Polygon, vertex))?;
    ring.dedup();
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    if ring.len() < 3 {
        let rule = format!(
            "must have at least 3 distinct vertices in each ring, but ring {} of part {} has {}",
            index + 1,
            part + 1,
            ring.len()
        );
        return Err(Error::invalid(Setting::Polygon, rule));
    }
    Ok(())
}

/// The area of a ring that does not cross itself.
fn ring_area(ring: &[[f64; 2]]) -> f64 {
    let local = |vertex| DVec2::from(vertex) - DVec2::from(ring[0]);
    let doubled: f64 = ring.windows(2).map(|pair| local(pair[0]).perp_dot(local(pair[1]))).sum();
    doubled.abs() / 2.0
}

/// The area under the fill rule.
///
/// Cells are measured exactly, by their trapezoids, while that is cheap. The rest are probed at a
/// few points. If the sum then confirms `nominal`, which is the area if nothing crosses or overlaps,
/// that is taken as the more exact.
fn measure(tree: &Tree, bounds: &Bounds<2>, nominal: f64) -> f64 {
    /// About five milliseconds of work.
    const EXACT_EDGES: usize = 5000;
    /// The plastic number's inverse powers: steps that spread probes evenly over a square.
    const STEPS: [f64; 2] = [0.754_877_666_246_693, 0.569_840_290_998_053];
    const PROBES_PER_CELL: u32 = 2;

    let (mut area, mut edges_seen, mut probes, mut doubt) = (0.0, 0, 0_u32, 0.0);
    tree.for_each_cell(bounds.min(), bounds.max(), |min, max, edges| {
        edges_seen += edges.len();
        if edges.is_empty() || (edges_seen <= EXACT_EDGES && edges.len() <= MAX_EXACT_EDGES) {
            let slabs = Slabs::new(min, max, edges);
            let trapezoids = slabs.spans().into_iter().flat_map(|span| slabs.trapezoids(span));
            area += trapezoids.filter(|t| tree.contains(t.center)).map(|t| t.area).sum::<f64>();
            return;
        }
        let share = (max[0] - min[0]) * (max[1] - min[1]) / f64::from(PROBES_PER_CELL);
        for _ in 0..PROBES_PER_CELL {
            probes += 1;
            let at = |a: usize| min[a] + (max[a] - min[a]) * (f64::from(probes) * STEPS[a]).fract();
            area += share * f64::from(tree.contains(from_fn(at)));
            doubt = libm::hypot(doubt, share);
        }
    });
    // A probe's standard error is at most half of its share, so this allows six or more.
    let confirmed =
        probes > 0 && nominal > 0.0 && (area - nominal).abs() <= 3.0 * doubt + 1e-9 * area;
    if confirmed { nominal } else { area }
}
