//! Which points are still open, which were kept, and how far the open ones reach.
//!
//! Threads share one ledger without locks. A point only ever goes from open to closed, and a kept
//! point closes its rivals before itself. So whoever sees it closed also sees them closed, and a
//! stale reading costs only some needless work.

use super::lanes::{Lanes, bits};
use super::outline::SEATS;
use super::tree::Tree;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// Some points of one leaf, with a bit for each.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) node: u32,
    pub(super) seat: u8,
    pub(super) points: u32,
}

#[derive(Default)]
struct Page {
    open: [AtomicU32; SEATS],
    /// The high bits of a bound on the open points' distances in each seat, or 0 if none is open.
    reach: [AtomicU32; SEATS],
    kept: [AtomicU32; SEATS],
}

pub(super) struct Ledger<'a> {
    tree: &'a Tree<'a>,
    /// One for each node.
    pages: Vec<Page>,
}

impl<'a> Ledger<'a> {
    /// A ledger in which every point is open.
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        let ledger = Self { tree, pages: tree.nodes.iter().map(|_| Page::default()).collect() };
        for (number, node) in tree.nodes.iter().enumerate().rev() {
            let page = &ledger.pages[number];
            for seat in 0..SEATS {
                let slots = node.slots(seat);
                let open = ((1u64 << slots.len()) - 1) as u32;
                let reach = match node.child(seat) {
                    Some(child) => ledger.node_reach(child),
                    None => ledger.leaf_reach(slots.start, open),
                };
                page.open[seat].store(open, Relaxed);
                page.reach[seat].store(reach, Relaxed);
            }
        }
        ledger
    }

    /// The open points of a seat. Only a leaf has any.
    #[inline]
    pub(super) fn open(&self, node: usize, seat: usize) -> u32 {
        self.pages[node].open[seat].load(Acquire)
    }

    /// Whether some point under a seat may be open.
    #[inline]
    pub(super) fn is_live(&self, node: usize, seat: usize) -> bool {
        self.pages[node].reach[seat].load(Acquire) > 0
    }

    /// For each seat, a bound on the distances of the open points under it, if distances vary.
    #[inline]
    pub(super) fn reaches(&self, node: usize) -> Lanes {
        let reach = &self.pages[node].reach;
        std::array::from_fn(|seat| f64::from_bits(u64::from(reach[seat].load(Acquire)) << 32))
    }

    /// Keeps a point, whose rivals must all be closed.
    #[inline]
    pub(super) fn keep(&self, point: Group) {
        self.pages[point.node as usize].kept[usize::from(point.seat)]
            .fetch_or(point.points, Relaxed);
        self.close(point);
    }

    /// Closes some points, and lowers the reach of the seats above them.
    #[inline]
    pub(super) fn close(&self, group: Group) {
        let (mut node, mut seat) = (group.node as usize, usize::from(group.seat));
        let open = self.pages[node].open[seat].fetch_and(!group.points, AcqRel) & !group.points;
        let mut reach = self.leaf_reach(self.tree.nodes[node].slots(seat).start, open);
        while reach < self.pages[node].reach[seat].load(Relaxed) {
            self.pages[node].reach[seat].fetch_min(reach, AcqRel);
            if node == 0 {
                break;
            }
            reach = self.node_reach(node);
            (node, seat) = self.tree.nodes[node].above();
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
        self.pages[node].reach.iter().map(|reach| reach.load(Acquire)).max().unwrap_or(0)
    }

    /// The slots of the kept points.
    pub(super) fn into_kept(self) -> Vec<u32> {
        let mut kept = Vec::new();
        for (node, page) in self.tree.nodes.iter().zip(self.pages) {
            for (seat, points) in page.kept.into_iter().enumerate() {
                let first = node.slots(seat).start;
                kept.extend(bits(points.into_inner()).map(|lane| (first + lane) as u32));
            }
        }
        kept
    }
}
