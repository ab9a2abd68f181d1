//! What is left of a box in the plane when several shapes have each taken their part.
//!
//! [`Overlap`](crate::Overlap) speaks of one shape at a time. Where two borders coincide, as when two
//! clear zones just meet, every box along that line is partial to both, however small it is. Cutting
//! the box along the borders shows at once that nothing is left of it.

use crate::box_index::Corners;
use crate::segment::Segment;
use glam::DVec2;
use smallvec::SmallVec;

/// A box with more edges than this in it is not cut. Its halves will have fewer.
pub(crate) const MOST_EDGES: usize = 8;

/// The vertices of a convex polygon, in order.
type Cell = SmallVec<[DVec2; 8]>;

/// The part of a box that is wanted from a shape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The places in the shape.
    Inside,
    /// All other places.
    Outside,
}

/// Convex polygons that hold all that is left of a box, but for slivers as thin as rounding.
#[derive(Clone)]
pub struct Cells {
    corners: Corners<2>,
    list: SmallVec<[Cell; 2]>,
}

impl Cells {
    /// The whole box.
    pub(crate) fn new(corners @ [min, max]: Corners<2>) -> Self {
        let whole = [min, [max[0], min[1]], max, [min[0], max[1]]].map(DVec2::from);
        Self { corners, list: smallvec::smallvec![Cell::from_slice(&whole)] }
    }

    /// The box that they were cut from.
    pub(crate) fn corners(&self) -> Corners<2> {
        self.corners
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// A place well inside each cell.
    pub(crate) fn centers(&self) -> impl Iterator<Item = [f64; 2]> {
        self.list.iter().map(center)
    }

    /// Keeps one side of a shape whose outline in the box lies on `edges`.
    pub(crate) fn cut(
        &mut self,
        edges: &[Segment<2>],
        side: Side,
        contains: &dyn Fn([f64; 2]) -> bool,
    ) {
        if edges.len() > MOST_EDGES {
            return;
        }
        for edge in edges {
            let [from, to] = edge.map(DVec2::from);
            let along = (to - from).normalize_or_zero();
            let rounding = 8.0 * f64::EPSILON * from.abs().max(to.abs()).max_element();
            let left = |vertex: DVec2| along.perp_dot(vertex - from);
            for cell in std::mem::take(&mut self.list) {
                let reaches = |sign: f64| cell.iter().any(|&vertex| sign * left(vertex) > rounding);
                if reaches(1.0) && reaches(-1.0) {
                    self.list.extend([1.0, -1.0].map(|sign| clip(&cell, |at| sign * left(at))));
                } else {
                    self.list.push(cell);
                }
            }
        }
        self.list.retain(|cell| contains(center(cell)) == (side == Side::Inside));
    }

    /// Removes places at which a convex function is negative. If it is linear, it removes them all.
    pub(crate) fn remove_below_zero(&mut self, function: &dyn Fn([f64; 2]) -> f64) {
        self.list.retain(|cell| {
            *cell = clip(cell, |vertex| function(vertex.into()));
            !cell.is_empty()
        });
    }

    /// Keeps one side of the intersection of two shapes, given how each keeps that side of itself.
    pub(crate) fn cut_by_both(
        &mut self,
        side: Side,
        first: &dyn Fn(&mut Self),
        second: &dyn Fn(&mut Self),
    ) {
        let mut beyond_second = (side == Side::Outside).then(|| self.clone());
        first(self);
        second(beyond_second.as_mut().unwrap_or(self));
        self.list.extend(beyond_second.into_iter().flat_map(|cells| cells.list));
    }
}

fn center(cell: &Cell) -> [f64; 2] {
    let offsets: DVec2 = cell.iter().map(|&vertex| vertex - cell[0]).sum();
    (cell[0] + offsets / cell.len() as f64).into()
}

/// Cuts off the vertices at which `function` is negative, taking it to be linear along each edge. A
/// convex function is never above that line, so it is negative in all that is cut off.
fn clip(cell: &Cell, function: impl Fn(DVec2) -> f64) -> Cell {
    let values: SmallVec<[f64; 8]> = cell.iter().map(|&vertex| function(vertex)).collect();
    let mut rest = Cell::new();
    for (from, to) in (0..cell.len()).zip((1..cell.len()).chain([0])) {
        if values[from] >= 0.0 {
            rest.push(cell[from]);
        }
        if (values[from] >= 0.0) != (values[to] >= 0.0) {
            let share = values[from] / (values[from] - values[to]);
            rest.push(cell[from] + (cell[to] - cell[from]) * share);
        }
    }
    rest
}

/// A point of the plane under another name for its dimension.
pub(crate) fn recast<const FROM: usize, const TO: usize>(point: [f64; FROM]) -> [f64; TO] {
    std::array::from_fn(|a| point[a % FROM])
}
