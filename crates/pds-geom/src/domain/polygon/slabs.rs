//! Cuts a box into trapezoids that no edge enters, so that each is all inside or all outside.

use super::edge::Edge;
use glam::DVec2;
use smallvec::SmallVec;

/// Above this many edges in a box, trying every pair for a crossing costs too much.
pub(super) const MAX_EXACT_EDGES: usize = 24;

type List<T> = SmallVec<[T; MAX_EXACT_EDGES]>;

/// A box with the edges that touch it. Coordinates count from its low corner, which keeps their
/// precision far from zero.
pub(super) struct Slabs {
    origin: DVec2,
    size: DVec2,
    edges: List<[DVec2; 2]>,
}

pub(super) struct Trapezoid {
    pub(super) center: [f64; 2],
    pub(super) area: f64,
}

impl Slabs {
    pub(super) fn new(min: [f64; 2], max: [f64; 2], edges: &[Edge]) -> Self {
        let origin = DVec2::from(min);
        let local = |point| DVec2::from(point) - origin;
        Self {
            origin,
            size: local(max),
            edges: edges.iter().map(|edge| [local(edge.a), local(edge.b)]).collect(),
        }
    }

    /// Whether [`spans`](Self::spans) leaves out the places where edges cross.
    pub(super) fn is_crowded(&self) -> bool {
        self.edges.len() > MAX_EXACT_EDGES
    }

    /// The spans of x in which no edge ends, leaves the box or crosses another.
    pub(super) fn spans(&self) -> List<[f64; 2]> {
        let mut cuts = List::from_slice(&[0.0, self.size.x]);
        let mut cut = |x: f64| {
            if x > 0.0 && x < self.size.x {
                cuts.push(x);
            }
        };
        for (index, &[a, b]) in self.edges.iter().enumerate() {
            cut(a.x);
            cut(b.x);
            for y in [0.0, self.size.y] {
                if (a.y < y) != (b.y < y) {
                    cut(a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)));
                }
            }
            let earlier = if self.is_crowded() { 0 } else { index };
            for &[c, d] in self.edges[..earlier].iter().filter(|[c, d]| c.x < b.x && a.x < d.x) {
                let [from, to] = [a, b].map(|end| (d - c).perp_dot(end - c));
                if (from < 0.0) != (to < 0.0) {
                    cut(a.x + (b.x - a.x) * (from / (from - to)));
                }
            }
        }
        cuts.sort_unstable_by(f64::total_cmp);
        cuts.dedup();
        cuts.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// The trapezoids over a span of x, measured along its middle line.
    pub(super) fn trapezoids(&self, [left, right]: [f64; 2]) -> impl Iterator<Item = Trapezoid> {
        let x = (left + right) / 2.0;
        let crossings = self
            .edges
            .iter()
            .filter(|[a, b]| a.x <= x && x < b.x)
            .map(|[a, b]| a.y + (b.y - a.y) * ((x - a.x) / (b.x - a.x)));
        let mut levels: List<f64> = crossings.filter(|&y| y > 0.0 && y < self.size.y).collect();
        levels.extend([0.0, self.size.y]);
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        (1..levels.len()).map(move |i| Trapezoid {
            center: (self.origin + DVec2::new(x, (levels[i - 1] + levels[i]) / 2.0)).into(),
            area: (right - left) * (levels[i] - levels[i - 1]),
        })
    }
}
