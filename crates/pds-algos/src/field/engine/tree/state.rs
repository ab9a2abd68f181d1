//! What the tree holds of a patch.

use super::blends::Blends;
use super::darts::{Dart, GroupDarts};
use super::index::Index;
use super::near::Near;
use super::square::{Area, Distances, Group, Links, Point, Square, span_of};
use crate::field::definition::scene::Scene;
use crate::field::engine::time_order::TimeOrder;

/// A point with its time of arrival. Its position is counted from the patch's corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found<const D: usize> {
    pub(crate) at: [i64; D],
    pub(crate) arrival: u64,
}

/// The open squares of one epoch.
#[derive(Debug, Default)]
pub(super) struct Level<const D: usize> {
    pub(super) squares: Vec<Square<D>>,
    pub(super) groups: Vec<Group<D>>,
    /// The groups' inherited points, end to end.
    pub(super) lists: Vec<u32>,
    pub(super) links: Links,
}

impl<const D: usize> Level<D> {
    pub(super) fn clear(&mut self) {
        self.squares.clear();
        self.groups.clear();
        self.lists.clear();
        self.links.0.clear();
    }
}

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(crate) struct Tree<const D: usize> {
    pub(super) open: Level<D>,
    pub(super) spare: Level<D>,
    pub(super) points: Vec<Point<D>>,
    pub(super) doubts: Vec<Area<D>>,
    /// The groups of the halo that this epoch gave up.
    pub(super) abandoned: Vec<Area<D>>,
    pub(super) distances: Vec<Distances>,
    /// The points of the group that is being split, and where its unfinished halves end.
    pub(super) near: Near<D>,
    pub(super) ends: Vec<usize>,
    pub(super) blends: Blends<D>,
    pub(super) group_darts: GroupDarts<D>,
    /// From the first position to the last, in a root and in the squares of each epoch so far.
    pub(super) spans: Vec<[f64; D]>,
    pub(super) index: Index<D>,
    pub(super) darts: Vec<Dart<D>>,
    pub(super) times: Vec<u32>,
    pub(super) order: TimeOrder,
    /// The points of the tile, in the order of arrival.
    pub(crate) found: Vec<Found<D>>,
}

impl<const D: usize> Tree<D> {
    /// Forgets the last patch.
    pub(crate) fn clear(&mut self, scene: &Scene<D>) {
        self.open.clear();
        self.points.clear();
        self.doubts.clear();
        self.abandoned.clear();
        self.found.clear();
        self.ends.clear();
        self.distances.clear();
        self.distances.push(Distances { range: [1.0, scene.greatest], ceiling: scene.greatest });
        self.spans.clear();
        self.spans.push(span_of(scene.first_epoch.shift));
    }
}
