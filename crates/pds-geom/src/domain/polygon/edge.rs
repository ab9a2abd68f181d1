//! One edge of a polygon, and every exact predicate on it.

type Point = [f64; 2];

/// Positive if `point` is left of the line from `a` to `b`, and zero if on it. The sign is exact.
#[inline]
pub(super) fn orient(a: Point, b: Point, point: Point) -> f64 {
    // Shewchuk's first bound on the rounding settles nearly all, and with a branch that is predictable.
    let (left, right) =
        ((a[0] - point[0]) * (b[1] - point[1]), (a[1] - point[1]) * (b[0] - point[0]));
    if (left - right).abs() > 2.0 * f64::EPSILON * (left.abs() + right.abs()) {
        return left - right;
    }
    exact_orient(a, b, point)
}

#[cold]
fn exact_orient(a: Point, b: Point, point: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(point))
}

/// A segment that runs to the right, or straight up.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) a: Point,
    pub(super) b: Point,
    /// The part of the polygon that it bounds.
    pub(super) part: u32,
}

impl Edge {
    pub(super) fn new(a: Point, b: Point, part: u32) -> Self {
        let (a, b) = if a < b { (a, b) } else { (b, a) };
        Self { a, b, part }
    }

    /// Whether the edge meets the closed box from `min` to `max`.
    #[inline]
    pub(super) fn touches(&self, min: Point, max: Point) -> bool {
        let Self { a, b, .. } = *self;
        let rising = a[1] < b[1];
        let (bottom, top) = if rising { (a[1], b[1]) } else { (b[1], a[1]) };
        if (b[0] < min[0]) | (a[0] > max[0]) | (top < min[1]) | (bottom > max[1]) {
            return false;
        }
        if (a[0] >= min[0] && b[0] <= max[0]) || (bottom >= min[1] && top <= max[1]) {
            return true;
        }
        // The corners farthest to the left and to the right of the line must lie on those sides.
        let (left, right) = if rising { ([min[0], max[1]], [max[0], min[1]]) } else { (max, min) };
        (orient(a, b, left) >= 0.0) & (orient(a, b, right) <= 0.0)
    }

    /// Whether the edge crosses, an odd number of times, the path that goes from `from` along x and
    /// then along y to `to`.
    ///
    /// The path is moved up by an infinitesimal, and right by a far smaller one. So it never meets
    /// a vertex or runs along an edge, and crossings add up alike along any chain of paths.
    #[inline]
    pub(super) fn separates(&self, from: Point, to: Point) -> bool {
        let Self { a, b, .. } = *self;
        let turn = [to[0], from[1]];
        let is_left = |point| {
            let side = orient(a, b, point);
            side > 0.0 || (side == 0.0 && a[0] < b[0])
        };
        let straddles = |axis: usize| (a[axis] > turn[axis]) != (b[axis] > turn[axis]);
        (straddles(1) && is_left(from) != is_left(turn))
            != (straddles(0) && is_left(turn) != is_left(to))
    }
}

/// Whether `point` is on a piece of `edges` that is drawn an odd number of times. Under the
/// even-odd rule, just those pieces have the inside on one side.
pub(super) fn on_outline<'a>(edges: impl Iterator<Item = &'a Edge>, point: Point) -> bool {
    let mut ends = smallvec::SmallVec::<[Point; 4]>::new();
    for edge in edges.filter(|edge| edge.touches(point, point)) {
        ends.extend([edge.a, edge.b].into_iter().filter(|&end| end != point));
    }
    let same_way = |p: Point, q: Point| (p < point) == (q < point) && orient(point, p, q) == 0.0;
    ends.iter().any(|&p| ends.iter().filter(|&&q| same_way(p, q)).count() % 2 == 1)
}

/// Whether every piece of some edges is drawn an even number of times within a box, so that the
/// even-odd rule sees none of them there.
#[inline]
pub(super) fn cancel_out<'a>(
    first: &'a Edge,
    others: impl Iterator<Item = &'a Edge> + Clone,
    min: Point,
    max: Point,
) -> bool {
    let in_line = |line: &Edge, edge: &Edge| {
        orient(line.a, line.b, edge.a) == 0.0 && orient(line.a, line.b, edge.b) == 0.0
    };
    let all = std::iter::once(first).chain(others.clone());
    others.clone().any(|edge| in_line(first, edge))
        && all.clone().all(|line| {
            let on_line = all.clone().filter(|edge| in_line(line, edge));
            let mut ends: smallvec::SmallVec<[Point; 8]> =
                on_line.flat_map(|edge| [edge.a, edge.b]).collect();
            // Adding zero makes -0 sort as 0.
            let order = |p: &Point, q: &Point, a: usize| (p[a] + 0.0).total_cmp(&(q[a] + 0.0));
            ends.sort_unstable_by(|p, q| order(p, q, 0).then(order(p, q, 1)));
            // Along the line, the number of edges is odd from each end in an even place to the next.
            let (odd, _) = ends.as_chunks();
            odd.iter().all(|&[a, b]| a == b || !Edge { a, b, ..*line }.touches(min, max))
        })
}
