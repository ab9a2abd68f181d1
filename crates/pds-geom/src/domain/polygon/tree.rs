//! A k-d tree over a polygon's edges.
//!
//! A leaf lists the edges that touch its cell, and knows which parts hold the cell's low corner.
//! Counting crossings from that corner then settles any point of the cell.

use super::edge::{Edge, cancel_out, on_outline};
use crate::Overlap;
use crate::box_index::{Corners, around, meet};
use std::collections::BinaryHeap;

type Point = [f64; 2];

/// Testing this many edges costs about as much as descending a few more levels.
const LEAF_EDGES: usize = 12;
/// Forty halvings an axis. No depth parts the edges that meet at one vertex.
const MAX_DEPTH: u32 = 80;
/// Long edges are listed in many leaves. Splitting stops at this many entries an edge, plus the
/// spare ones, so that memory follows the outline.
const ENTRIES_PER_EDGE: usize = 8;
const SPARE_ENTRIES: usize = 1 << 18;

#[derive(Clone, Copy)]
enum Node {
    /// The children are the nodes `low` and `low + 1`. The cut belongs to both.
    Split {
        axis: u8,
        at: f64,
        low: u32,
    },
    Leaf {
        corner: Point,
        start: u32,
        end: u32,
    },
    /// All inside, or all outside.
    Plain {
        inside: bool,
    },
}

/// An edge in a cell. A cell's entries are in the order of the edges, so a part's are together.
#[derive(Clone, Copy)]
struct Entry {
    edge: u32,
    part: u32,
    /// Whether the edge's part holds the cell's low corner.
    holds_corner: bool,
}

/// A cell whose node is not yet decided.
struct Cell {
    min: Point,
    max: Point,
    depth: u32,
    entries: Vec<Entry>,
    /// Whether one part holds all of it.
    inside: bool,
}

#[derive(Clone)]
pub(super) struct Tree {
    edges: Vec<Edge>,
    nodes: Vec<Node>,
    entries: Vec<Entry>,
    /// The box around each part.
    boxes: Vec<Corners<2>>,
}

impl Tree {
    /// The edges come part by part, and lie in the box from `min` to `max`.
    pub(super) fn new(edges: Vec<Edge>, min: Point, max: Point) -> Self {
        let root = Cell {
            // No part holds a corner to the left of all of them.
            min: [(min[0] - (max[0] - min[0]) / 1024.0).next_down(), min[1]],
            max,
            depth: 0,
            entries: (0..)
                .zip(&edges)
                .map(|(edge, &Edge { part, .. })| Entry { edge, part, holds_corner: false })
                .collect(),
            inside: false,
        };
        let budget = ENTRIES_PER_EDGE * edges.len() + SPARE_ENTRIES;
        let mut listed = edges.len();
        let mut boxes = Vec::new();
        for edge in &edges {
            boxes.resize(edge.part as usize + 1, [edge.a; 2]);
            let own = &mut boxes[edge.part as usize];
            *own = around([own[0], own[1], edge.a, edge.b]);
        }
        let mut tree = Self { edges, nodes: Vec::new(), entries: Vec::new(), boxes };
        // The fullest cell goes first, so that the budget is spent where queries are slowest.
        let mut queue = BinaryHeap::from([(listed, 0)]);
        let mut cells = vec![Some(root)];
        tree.nodes.push(Node::Plain { inside: false });
        while let Some((count, index)) = queue.pop() {
            let Some(cell) = cells[index].take() else {
                continue;
            };
            let worth_it = count > LEAF_EDGES && cell.depth < MAX_DEPTH && listed < budget;
            tree.nodes[index] = match worth_it.then(|| tree.best_split(&cell)).flatten() {
                Some((axis, halves)) => {
                    let (at, low) = (halves[1].min[axis], tree.nodes.len() as u32);
                    listed -= count;
                    for half in halves {
                        listed += half.entries.len();
                        if !half.entries.is_empty() {
                            queue.push((half.entries.len(), tree.nodes.len()));
                        }
                        tree.nodes.push(Node::Plain { inside: half.inside });
                        cells.push(Some(half));
                    }
                    Node::Split { axis: axis as u8, at, low }
                }
                None => {
                    let start = tree.entries.len() as u32;
                    tree.entries.extend(cell.entries);
                    Node::Leaf { corner: cell.min, start, end: tree.entries.len() as u32 }
                }
            };
        }
        tree
    }

    /// Halves a cell across its longer side, unless the other cut shares out the edges much better,
    /// as it does between the teeth of a comb.
    fn best_split(&self, cell: &Cell) -> Option<(usize, [Cell; 2])> {
        let longer = usize::from(cell.max[1] - cell.min[1] > cell.max[0] - cell.min[0]);
        let listed = |halves: &[Cell; 2]| halves[0].entries.len() + halves[1].entries.len();
        let cost = |halves: &[Cell; 2]| {
            halves.iter().map(|half| (half.entries.len() as f64).powi(2)).sum::<f64>()
        };
        let first = self.split(cell, longer)?;
        if 4 * listed(&first) > 5 * cell.entries.len()
            && let Some(second) = self.split(cell, 1 - longer)
            && cost(&second) < cost(&first)
        {
            return Some((1 - longer, second));
        }
        Some((longer, first))
    }

    fn split(&self, cell: &Cell, axis: usize) -> Option<[Cell; 2]> {
        let at = (cell.min[axis] + cell.max[axis]) / 2.0;
        let (mut low_max, mut high_min) = (cell.max, cell.min);
        (low_max[axis], high_min[axis]) = (at, at);
        (cell.min[axis] < at && at < cell.max[axis])
            .then(|| [self.within(cell, cell.min, low_max), self.within(cell, high_min, cell.max)])
    }

    /// The piece of `cell` from `min` to `max`.
    fn within(&self, cell: &Cell, min: Point, max: Point) -> Cell {
        let mut entries = Vec::with_capacity(cell.entries.len().min(4 * LEAF_EDGES));
        let inside = Self::parts(&cell.entries).any(|part| {
            let holds_corner = self.part_holds(part, cell.min, min);
            let before = entries.len();
            let touching = part.iter().filter(|entry| self.edge(entry).touches(min, max));
            entries.extend(touching.map(|&entry| Entry { holds_corner, ..entry }));
            holds_corner && entries.len() == before
        });
        if inside {
            entries.clear();
        }
        Cell { min, max, depth: cell.depth + 1, entries, inside }
    }

    fn edge(&self, entry: &Entry) -> &Edge {
        &self.edges[entry.edge as usize]
    }

    fn parts(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
        let mut rest = entries;
        std::iter::from_fn(move || {
            let part = rest.first()?.part;
            let count = if rest.last()?.part == part {
                rest.len()
            } else {
                rest.iter().take_while(|entry| entry.part == part).count()
            };
            rest.split_off(..count)
        })
    }

    /// Those of a cell's parts whose own boxes meet `corners`. The others cannot matter there.
    #[inline]
    fn parts_meeting<'a>(
        &self,
        entries: &'a [Entry],
        corners: Corners<2>,
    ) -> impl Iterator<Item = &'a [Entry]> {
        Self::parts(entries).filter(move |part| meet(&self.boxes[part[0].part as usize], &corners))
    }

    /// Whether a part holds the place just above `point`, in the cell with this `corner`.
    fn part_holds(&self, part: &[Entry], corner: Point, point: Point) -> bool {
        part.iter().fold(part[0].holds_corner, |holds, entry| {
            holds != self.edge(entry).separates(corner, point)
        })
    }

    /// Whether the polygon holds a point of its bounding box.
    pub(super) fn contains(&self, point: Point) -> bool {
        let mut index = 0;
        loop {
            match self.nodes[index] {
                Node::Split { axis, at, low } => {
                    index = low as usize + usize::from(point[usize::from(axis)] > at)
                }
                Node::Plain { inside } => return inside,
                Node::Leaf { corner, start, end } => {
                    let entries = &self.entries[start as usize..end as usize];
                    return self.parts_meeting(entries, [point; 2]).any(|part| {
                        self.part_holds(part, corner, point)
                            || on_outline(part.iter().map(|entry| self.edge(entry)), point)
                    });
                }
            }
        }
    }

    /// How a box within the bounding box lies to the polygon. If `TIGHT`, a box that is outside but
    /// for edges that cancel out counts as outside.
    pub(super) fn overlap<const TIGHT: bool>(&self, min: Point, max: Point) -> Overlap {
        let mut so_far = None;
        self.visit(0, min, max, &mut |node, min, max| {
            let here = match node {
                Node::Leaf { corner, start, end } => self.overlap_in_leaf::<TIGHT>(
                    &self.entries[start as usize..end as usize],
                    corner,
                    min,
                    max,
                ),
                Node::Plain { inside: true } => Overlap::Inside,
                _ => Overlap::Outside,
            };
            let agrees = so_far.is_none_or(|before| before == here);
            so_far = Some(if agrees { here } else { Overlap::Partial });
            so_far != Some(Overlap::Partial)
        });
        so_far.unwrap_or(Overlap::Partial)
    }

    fn overlap_in_leaf<const TIGHT: bool>(
        &self,
        entries: &[Entry],
        corner: Point,
        min: Point,
        max: Point,
    ) -> Overlap {
        let mut overlap = Overlap::Outside;
        for part in self.parts_meeting(entries, [min, max]) {
            let edges = part.iter().map(|entry| self.edge(entry));
            let mut touching = edges.filter(|edge| edge.touches(min, max));
            if let Some(first) = touching.next() {
                let is_void = TIGHT
                    && cancel_out(first, touching, min, max)
                    && !self.part_holds(part, corner, min);
                overlap = if is_void { overlap } else { Overlap::Partial };
            } else if self.part_holds(part, corner, min) {
                return Overlap::Inside;
            }
        }
        overlap
    }

    /// Edges that touch a box, among them all that bound the polygon there.
    pub(super) fn edges_touching(&self, min: Point, max: Point) -> Vec<Edge> {
        let mut found = Vec::new();
        self.visit(0, min, max, &mut |node, min, max| {
            let touching =
                self.entries_of(node).iter().filter(|entry| self.edge(entry).touches(min, max));
            found.extend(touching.map(|entry| entry.edge as usize));
            true
        });
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|edge| self.edges[edge]).collect()
    }

    /// Cuts a box into the leaves' cells, and gives each with its edges.
    pub(super) fn for_each_cell(
        &self,
        min: Point,
        max: Point,
        mut action: impl FnMut(Point, Point, &[Edge]),
    ) {
        let mut edges = Vec::new();
        self.visit(0, min, max, &mut |node, min, max| {
            edges.clear();
            edges.extend(self.entries_of(node).iter().map(|entry| self.edge(entry)));
            action(min, max, &edges);
            true
        });
    }

    fn entries_of(&self, node: Node) -> &[Entry] {
        match node {
            Node::Leaf { start, end, .. } => &self.entries[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Gives each childless node under `index` its piece of a box, while `action` returns true.
    fn visit(
        &self,
        mut index: usize,
        mut min: Point,
        max: Point,
        action: &mut impl FnMut(Node, Point, Point) -> bool,
    ) -> bool {
        while let Node::Split { axis, at, low } = self.nodes[index] {
            let axis = usize::from(axis);
            index = low as usize;
            if max[axis] > at {
                if min[axis] < at {
                    let mut low_max = max;
                    low_max[axis] = at;
                    if !self.visit(index, min, low_max, action) {
                        return false;
                    }
                    min[axis] = at;
                }
                index += 1;
            }
        }
        action(self.nodes[index], min, max)
    }
}
