//! The shape of the tree: which range of slots lies under which node.

use super::buckets::Buckets;
use super::split::Part;
use super::workers::{self, Stopped, Workers};
use std::ops::Range;

/// The number of branches of a node. Each is empty, or holds a leaf or another node.
pub const BRANCHES: usize = 8;
/// The most points in a leaf, so that a caller can keep one bit for each in a `u32`.
pub const LEAF_POINTS: usize = 32;
/// A part with up to this many points becomes a node whose branches are all leaves. A smaller limit
/// would leave such nodes half empty.
const LOWEST_NODE_POINTS: usize = 200;
/// The most points under a node grow by this factor from one level to the next. Cuts are uneven, so
/// it must be less than [`BRANCHES`].
const GROWTH: usize = 6;

/// A node of a [`PointTree`](super::PointTree).
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// For each branch, a leaf's first slot or a node's number. An empty branch has 0.
    first: [u32; BRANCHES],
    /// The number of points in each branch that holds a leaf, and otherwise 0.
    points: [u8; BRANCHES],
    /// The parent's number times [`BRANCHES`], plus this node's branch in it.
    parent: u32,
}

impl Node {
    /// The slots of a branch's points. Only a leaf has any.
    #[inline]
    pub fn slots(&self, branch: usize) -> Range<usize> {
        let first = self.first[branch] as usize;
        first..first + usize::from(self.points[branch])
    }

    /// The node in a branch.
    #[inline]
    pub fn child(&self, branch: usize) -> Option<usize> {
        (self.points[branch] == 0 && self.first[branch] > 0).then_some(self.first[branch] as usize)
    }

    /// The parent, and this node's branch in it. For the root, which is node 0, it means nothing.
    #[inline]
    pub fn parent(&self) -> (usize, usize) {
        (self.parent as usize / BRANCHES, self.parent as usize % BRANCHES)
    }
}

pub(super) struct Hierarchy {
    /// Each comes before its children.
    pub(super) nodes: Vec<Node>,
    /// The number of points in each leaf, in the order of their slots.
    pub(super) leaves: Vec<u8>,
}

impl Hierarchy {
    /// Makes the nodes, and puts the tags of `buckets` in the order of the slots.
    pub(super) fn of(buckets: &mut Buckets, workers: &mut dyn Workers) -> Result<Self, Stopped> {
        let mut hierarchy = Self { nodes: Vec::new(), leaves: Vec::new() };
        hierarchy.add_node(Part::all_of(buckets, workers)?, 0, buckets, workers)?;
        Ok(hierarchy)
    }

    fn add_node(
        &mut self,
        part: Part,
        parent: usize,
        buckets: &mut Buckets,
        workers: &mut dyn Workers,
    ) -> Result<u32, Stopped> {
        let number = self.nodes.len();
        if number.is_multiple_of(1024) {
            workers::check_stop(workers)?;
        }
        self.nodes.push(Node { parent: parent as u32, ..Node::default() });
        for (branch, part) in divide(part, buckets, workers)?.into_iter().enumerate() {
            self.nodes[number].first[branch] = if part.slots.len() <= LEAF_POINTS {
                self.nodes[number].points[branch] = part.slots.len() as u8;
                self.leaves.push(part.slots.len() as u8);
                part.slots.start as u32
            } else {
                self.add_node(part, number * BRANCHES + branch, buckets, workers)?
            };
        }
        Ok(number as u32)
    }
}

/// Divides a node's points among its branches. The largest part is cut until each is small enough
/// for the level below.
fn divide(
    whole: Part,
    buckets: &mut Buckets,
    workers: &mut dyn Workers,
) -> Result<Vec<Part>, Stopped> {
    let limits = std::iter::successors(Some(LOWEST_NODE_POINTS), |limit| limit.checked_mul(GROWTH));
    let limit = limits.take_while(|&limit| limit < whole.slots.len()).last();
    let mut parts = Vec::with_capacity(BRANCHES);
    parts.push(whole);
    while parts.len() < BRANCHES {
        let largest = (0..parts.len()).max_by_key(|&branch| parts[branch].slots.len()).unwrap_or(0);
        if parts[largest].slots.len() <= limit.unwrap_or(LEAF_POINTS / 2) {
            break;
        }
        let [low, high] = parts[largest].clone().split(buckets, workers)?;
        parts[largest] = low;
        parts.insert(largest + 1, high);
    }
    Ok(parts)
}
