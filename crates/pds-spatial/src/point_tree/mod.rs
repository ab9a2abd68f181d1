//! A tree of tight boxes over given points, so that empty space and clumps cost nothing extra.
//!
//! | module | step |
//! |---|---|
//! | `extent`, `buckets` | The points are copied into buckets along a Z-order curve. |
//! | `split`, `nodes` | They are sorted along it, and cut into nodes and leaves. |
//! | `boxes` | Each branch gets its bounding box. |
//! | `lanes` | A search measures eight boxes or points at a time. |
//! | `curve_order` | A coarse order alone, for a caller that makes its own boxes. |

mod boxes;
mod buckets;
mod curve_order;
mod extent;
mod lanes;
mod nodes;
mod split;
#[cfg(test)]
mod tests;
mod workers;

pub use curve_order::along_curve;
pub use lanes::{LANES, Lanes, Query, greater, lesser, load};
pub use nodes::{BRANCHES, LEAF_POINTS, Node};
pub use workers::{Stopped, Workers};

use buckets::Buckets;
use nodes::Hierarchy;

/// The most coordinates that a point may have.
pub const MAX_DIMENSION: usize = 12;

/// The most points in a tree.
pub const MAX_POINTS: usize = (u32::MAX / 2) as usize;

/// Points with finite coordinates, one after another.
#[derive(Clone, Copy, Debug)]
pub struct Points<'a> {
    coordinates: &'a [f64],
    dimension: usize,
}

impl<'a> Points<'a> {
    /// `None` unless `coordinates` holds from 1 to [`MAX_POINTS`] whole points, of a dimension from
    /// 1 to [`MAX_DIMENSION`].
    pub fn new(coordinates: &'a [f64], dimension: usize) -> Option<Self> {
        let is_valid = (1..=MAX_DIMENSION).contains(&dimension)
            && coordinates.len().is_multiple_of(dimension)
            && (1..=MAX_POINTS).contains(&(coordinates.len() / dimension));
        is_valid.then_some(Self { coordinates, dimension })
    }

    fn len(self) -> usize {
        self.coordinates.len() / self.dimension
    }

    #[inline]
    fn point(self, row: usize) -> &'a [f64] {
        &self.coordinates[row * self.dimension..][..self.dimension]
    }

    fn points_in(self, rows: std::ops::Range<usize>) -> impl Iterator<Item = &'a [f64]> {
        self.coordinates[rows.start * self.dimension..rows.end * self.dimension]
            .chunks_exact(self.dimension)
    }
}

/// A copy of some points, each in a numbered *slot*. The slots of a leaf are consecutive.
///
/// The caller walks the tree from node 0, and measures with a [`Query`].
#[derive(Debug)]
pub struct PointTree {
    dimension: usize,
    nodes: Vec<Node>,
    /// For each node and axis, the low and the high sides of its branches' boxes.
    sides: Vec<[Lanes; 2]>,
    /// Leaf by leaf, and in a leaf axis by axis, with room after the last to load a whole vector.
    coordinates: Vec<f64>,
    tags: Vec<u64>,
}

impl PointTree {
    /// Builds the tree. `label` gives any number that is to be kept with a point, such as a hash.
    pub fn new(
        points: Points<'_>,
        label: impl Fn(&[f64]) -> u32 + Sync,
        workers: &mut dyn Workers,
    ) -> Result<Self, Stopped> {
        // Only this loop is compiled for each `label`, which can then be inlined into it.
        let label_all = |coordinates: &[f64], tags: &mut [u64]| {
            for (tag, point) in tags.iter_mut().zip(coordinates.chunks_exact(points.dimension)) {
                *tag |= u64::from(label(point)) << 32;
            }
        };
        Self::build(points, &label_all, workers)
    }

    fn build(
        points: Points<'_>,
        label: &Label<'_>,
        workers: &mut dyn Workers,
    ) -> Result<Self, Stopped> {
        let dimension = points.dimension;
        let mut buckets = Buckets::scatter(points, workers)?;
        let Hierarchy { nodes, leaves } = Hierarchy::of(&mut buckets, workers)?;
        let (mut coordinates, tags) = buckets.gather(points, label, workers)?;
        boxes::transpose(&leaves, &mut coordinates, dimension, workers)?;
        let sides = boxes::enclose(&nodes, &coordinates, dimension, workers)?;
        Ok(Self { dimension, nodes, sides, coordinates, tags })
    }

    /// Every node. The root is first, and each comes before its children.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The boxes of a node's branches, for [`Query::to_boxes`].
    #[inline]
    pub fn sides(&self, node: usize) -> &[[Lanes; 2]] {
        &self.sides[node * self.dimension..][..self.dimension]
    }

    /// The coordinates of the leaf whose first slot is `first`, for [`Query::to_points`]. Its points'
    /// values on the first axis come first, and then those on each further axis.
    #[inline]
    pub fn columns(&self, first: usize) -> &[f64] {
        &self.coordinates[first * self.dimension..]
    }

    /// For each slot, the point's label in the high 32 bits, and its [row](index_in) in the low 32.
    #[inline]
    pub fn tags(&self) -> &[u64] {
        &self.tags
    }
}

/// Sets the high half of each of some points' tags.
type Label<'a> = dyn Fn(&[f64], &mut [u64]) + Sync + 'a;

/// The index in the low half of a tag. In a finished tree, it is the point's row in the input.
#[inline]
pub fn index_in(tag: u64) -> usize {
    tag as u32 as usize
}
