//! The shape of the tree: which stretch of the points lies under which node.

use super::crew::Crew;
use super::split::Part;
use super::stage::Stage;
use crate::runtime::progress::Halt;
use std::ops::Range;

/// The seats of a node. Each is empty, or holds a leaf or another node.
pub(super) const SEATS: usize = 8;
/// A leaf has a bit for each point in a `u32`.
pub(super) const LEAF_POINTS: usize = 32;
/// A part this small becomes a node of leaves. A smaller limit would leave nodes half empty.
const TWIG_POINTS: usize = 200;
/// Each level's limit over that of the level below. Uneven cuts need it to be less than [`SEATS`].
const GROWTH: usize = 6;

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// For each seat, a leaf's first slot or a node's number. An empty seat has 0.
    first: [u32; SEATS],
    /// The points of each seat that holds a leaf, and otherwise 0.
    points: [u8; SEATS],
    /// This node's own seat, counted through all nodes.
    above: u32,
}

impl Node {
    /// The slots of a seat's points. Only a leaf has any.
    #[inline]
    pub(super) fn slots(&self, seat: usize) -> Range<usize> {
        let first = self.first[seat] as usize;
        first..first + usize::from(self.points[seat])
    }

    /// The node in a seat.
    #[inline]
    pub(super) fn child(&self, seat: usize) -> Option<usize> {
        (self.points[seat] == 0 && self.first[seat] > 0).then_some(self.first[seat] as usize)
    }

    /// The parent, and this node's seat in it. For the root, which is node 0, it means nothing.
    #[inline]
    pub(super) fn above(&self) -> (usize, usize) {
        (self.above as usize / SEATS, self.above as usize % SEATS)
    }
}

pub(super) struct Outline {
    /// Each comes before its children.
    pub(super) nodes: Vec<Node>,
    /// The points of each leaf, in the order of their slots.
    pub(super) leaves: Vec<u8>,
}

impl Outline {
    /// The outline of a stage, whose tags it puts in the order of the slots.
    pub(super) fn of(stage: &mut Stage, crew: &mut Crew<'_>) -> Result<Self, Halt> {
        let mut outline = Self { nodes: Vec::new(), leaves: Vec::new() };
        outline.add_node(Part::all_of(stage, crew)?, 0, stage, crew)?;
        Ok(outline)
    }

    fn add_node(
        &mut self,
        part: Part,
        above: usize,
        stage: &mut Stage,
        crew: &mut Crew<'_>,
    ) -> Result<u32, Halt> {
        let number = self.nodes.len();
        if number.is_multiple_of(1024) {
            crew.pause()?;
        }
        self.nodes.push(Node { above: above as u32, ..Node::default() });
        for (seat, part) in share_out(part, stage, crew)?.into_iter().enumerate() {
            self.nodes[number].first[seat] = if part.slots.len() <= LEAF_POINTS {
                self.nodes[number].points[seat] = part.slots.len() as u8;
                self.leaves.push(part.slots.len() as u8);
                part.slots.start as u32
            } else {
                self.add_node(part, number * SEATS + seat, stage, crew)?
            };
        }
        Ok(number as u32)
    }
}

/// The parts for a node's seats. The largest is cut until all suit the level below.
fn share_out(whole: Part, stage: &mut Stage, crew: &mut Crew<'_>) -> Result<Vec<Part>, Halt> {
    let limits = std::iter::successors(Some(TWIG_POINTS), |limit| limit.checked_mul(GROWTH));
    let limit = limits.take_while(|&limit| limit < whole.slots.len()).last();
    let mut parts = Vec::with_capacity(SEATS);
    parts.push(whole);
    while parts.len() < SEATS {
        let largest = (0..parts.len()).max_by_key(|&seat| parts[seat].slots.len()).unwrap_or(0);
        if parts[largest].slots.len() <= limit.unwrap_or(LEAF_POINTS / 2) {
            break;
        }
        let [low, high] = parts[largest].clone().split(stage, crew)?;
        parts[largest] = low;
        parts.insert(largest + 1, high);
    }
    Ok(parts)
}
