//! Which points are still open, which were kept, and how far the open ones reach.
//!
//! A point is *open* until it is kept or dropped, and then *closed*. Threads share the status
//! without locks. A point only ever goes from open to closed, and a kept point closes its rivals
//! before itself. So a thread that sees it closed also sees them closed, and a stale reading costs
//! only some needless work.

use super::tree::Tree;
use pds_spatial::point_tree::{BRANCHES, Lanes};
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// Some points of one leaf, with a bit for each.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) node: u32,
    pub(super) branch: u8,
    pub(super) points: u32,
}

#[derive(Default)]
struct NodeStatus {
    open: [AtomicU32; BRANCHES],
    /// For each branch, the high 32 bits of an upper bound on its open points' distances, or 0 if
    /// none is open.
    reach: [AtomicU32; BRANCHES],
    kept: [AtomicU32; BRANCHES],
}

pub(super) struct Status<'a> {
    tree: &'a Tree<'a>,
    /// One for each node.
    nodes: Vec<NodeStatus>,
}

impl<'a> Status<'a> {
    /// The status at the start, when every point is open.
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        let status = Self {
            tree,
            nodes: tree.index.nodes().iter().map(|_| NodeStatus::default()).collect(),
        };
        for (number, node) in tree.index.nodes().iter().enumerate().rev() {
            let entry = &status.nodes[number];
            for branch in 0..BRANCHES {
                let slots = node.slots(branch);
                let open = ((1u64 << slots.len()) - 1) as u32;
                let reach = match node.child(branch) {
                    Some(child) => status.node_reach(child),
                    None => status.leaf_reach(slots.start, open),
                };
                entry.open[branch].store(open, Relaxed);
                entry.reach[branch].store(reach, Relaxed);
            }
        }
        status
    }

    /// The open points of a branch. Only a leaf has any.
    #[inline]
    pub(super) fn open(&self, node: usize, branch: usize) -> u32 {
        self.nodes[node].open[branch].load(Acquire)
    }

    /// Whether some point under a branch may be open.
    #[inline]
    pub(super) fn is_live(&self, node: usize, branch: usize) -> bool {
        self.nodes[node].reach[branch].load(Acquire) > 0
    }

    /// For each branch, a bound on the distances of the open points under it, if distances vary.
    #[inline]
    pub(super) fn reaches(&self, node: usize) -> Lanes {
        let reach = &self.nodes[node].reach;
        std::array::from_fn(|branch| f64::from_bits(u64::from(reach[branch].load(Acquire)) << 32))
    }

    /// Keeps a point, whose rivals must all be closed.
    #[inline]
    pub(super) fn keep(&self, point: Group) {
        self.nodes[point.node as usize].kept[usize::from(point.branch)]
            .fetch_or(point.points, Relaxed);
        self.close(point);
    }

    /// Closes some points, and lowers the reach of the branches above them.
    #[inline]
    pub(super) fn close(&self, group: Group) {
        let (mut node, mut branch) = (group.node as usize, usize::from(group.branch));
        let open = self.nodes[node].open[branch].fetch_and(!group.points, AcqRel) & !group.points;
        let mut reach = self.leaf_reach(self.tree.index.nodes()[node].slots(branch).start, open);
        while reach < self.nodes[node].reach[branch].load(Relaxed) {
            self.nodes[node].reach[branch].fetch_min(reach, AcqRel);
            if node == 0 {
                break;
            }
            reach = self.node_reach(node);
            (node, branch) = self.tree.index.nodes()[node].parent();
        }
    }

    #[inline]
    fn leaf_reach(&self, first: usize, open: u32) -> u32 {
        if self.tree.distances.is_empty() {
            return u32::from(open != 0);
        }
        let bound = |lane: usize| (self.tree.distances[first + lane].to_bits() >> 32) as u32 + 1;
        bits(open).map(bound).max().unwrap_or(0)
    }

    fn node_reach(&self, node: usize) -> u32 {
        self.nodes[node].reach.iter().map(|reach| reach.load(Acquire)).max().unwrap_or(0)
    }

    /// Each open point, with its slot.
    pub(super) fn open_points(&self) -> impl Iterator<Item = (usize, Group)> {
        let nodes = self.tree.index.nodes();
        (0..nodes.len() * BRANCHES).flat_map(move |place| {
            let (node, branch) = (place / BRANCHES, place % BRANCHES);
            let alone = move |lane: usize| Group {
                node: node as u32,
                branch: branch as u8,
                points: 1 << lane,
            };
            bits(self.open(node, branch))
                .map(move |lane| (nodes[node].slots(branch).start + lane, alone(lane)))
        })
    }

    /// The slots of the kept points.
    pub(super) fn into_kept(self) -> Vec<u32> {
        let mut kept = Vec::new();
        for (node, entry) in self.tree.index.nodes().iter().zip(self.nodes) {
            for (branch, points) in entry.kept.into_iter().enumerate() {
                let first = node.slots(branch).start;
                kept.extend(bits(points.into_inner()).map(|lane| (first + lane) as u32));
            }
        }
        kept
    }
}

/// The indices of a mask's set bits, from the lowest.
#[inline(always)]
pub(super) fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        bit
    })
}
