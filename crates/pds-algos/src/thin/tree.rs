//! The points in a tree of tight boxes, so that empty space and clumps cost nothing extra.
//!
//! The tree does not depend on the distance, so all the trials for a count share it.

use super::cloud::{Cloud, Distances, MAX_DIMENSION};
use super::crew::{Crew, TASK_POINTS};
use super::lanes::{LANES, Lanes, greater, lesser};
use super::outline::{LEAF_POINTS, Node, Outline, SEATS};
use super::stage::{Stage, number_in, take, zeros};
use crate::runtime::progress::Halt;
use std::cmp::Ordering;

/// The nodes of one task.
pub(super) const TASK_NODES: usize = 128;

/// A cloud's points, each in a *slot*. A leaf's slots are consecutive.
pub(super) struct Tree<'a> {
    pub(super) cloud: &'a Cloud<'a>,
    pub(super) nodes: Vec<Node>,
    /// For each node and axis, the low and high sides of its seats.
    sides: Vec<[Lanes; 2]>,
    /// Leaf by leaf, and in a leaf axis by axis. Lanes may run on past the last.
    coordinates: Vec<f64>,
    /// For each slot, the point's time above its row.
    pub(super) tags: Vec<u64>,
    /// For each slot, if there are priorities.
    ranks: Vec<u64>,
    /// For each slot, if the distance varies. Lanes may run on past the last.
    pub(super) distances: Vec<f64>,
}

impl<'a> Tree<'a> {
    /// The tree of a cloud that has from 1 to `u32::MAX` points.
    pub(super) fn new(cloud: &'a Cloud<'a>, crew: &mut Crew<'_>) -> Result<Self, Halt> {
        let mut stage = Stage::deal(cloud, crew)?;
        let Outline { nodes, leaves } = Outline::of(&mut stage, crew)?;
        let (mut coordinates, tags) = stage.settle(cloud, crew)?;
        transpose(&leaves, &mut coordinates, cloud.dimension, crew)?;
        let sides = enclose(&nodes, &coordinates, cloud.dimension, crew)?;
        let rows = || tags.iter().map(|&tag| number_in(tag));
        let ranks = cloud.priority.map_or(Vec::new(), |_| rows().map(|r| cloud.rank(r)).collect());
        let distances = match cloud.distances {
            Distances::One(_) => Vec::new(),
            Distances::Each(each) => rows().map(|row| each[row]).chain([0.0; LANES]).collect(),
        };
        Ok(Self { cloud, nodes, sides, coordinates, tags, ranks, distances })
    }

    /// The boxes of a node's seats, by axis.
    #[inline]
    pub(super) fn sides(&self, node: usize) -> &[[Lanes; 2]] {
        &self.sides[node * self.cloud.dimension..][..self.cloud.dimension]
    }

    /// The coordinates from those of the leaf whose first slot is `first`.
    #[inline]
    pub(super) fn columns(&self, first: usize) -> &[f64] {
        &self.coordinates[first * self.cloud.dimension..]
    }

    /// A number that is lower for a point that arrives sooner. It may be the same for both.
    #[inline]
    pub(super) fn arrival(&self, slot: usize) -> u128 {
        let rank = self.ranks.get(slot).copied().unwrap_or(0);
        u128::from(rank) << 64 | u128::from(self.tags[slot] >> 32)
    }

    /// The order in which the points of two slots arrive.
    #[inline]
    pub(super) fn order(&self, a: usize, b: usize) -> Ordering {
        let tie = || self.cloud.break_tie(number_in(self.tags[a]), number_in(self.tags[b]));
        self.arrival(a).cmp(&self.arrival(b)).then_with(tie)
    }
}

/// Turns each leaf's coordinates from point after point to axis after axis.
fn transpose(
    leaves: &[u8],
    mut coordinates: &mut [f64],
    dimension: usize,
    crew: &mut Crew<'_>,
) -> Result<(), Halt> {
    let tasks = leaves.chunks(TASK_POINTS / LEAF_POINTS).map(|leaves| {
        let points: usize = leaves.iter().map(|&points| usize::from(points)).sum();
        (leaves, take(&mut coordinates, points * dimension))
    });
    crew.run(0.05, tasks.collect(), &|(leaves, mut coordinates), _| {
        let mut rows = [0.0; LEAF_POINTS * MAX_DIMENSION];
        for points in leaves.iter().map(|&points| usize::from(points)) {
            let leaf = take(&mut coordinates, points * dimension);
            rows[..leaf.len()].copy_from_slice(leaf);
            for (axis, column) in leaf.chunks_exact_mut(points).enumerate() {
                for (lane, x) in column.iter_mut().enumerate() {
                    *x = rows[lane * dimension + axis];
                }
            }
        }
    })
}

/// The boxes of all seats. That of an empty seat is infinitely far from everywhere.
fn enclose(
    nodes: &[Node],
    coordinates: &[f64],
    dimension: usize,
    crew: &mut Crew<'_>,
) -> Result<Vec<[Lanes; 2]>, Halt> {
    let least = |values: &[f64]| values.iter().copied().fold(f64::INFINITY, lesser);
    let greatest = |values: &[f64]| values.iter().copied().fold(f64::NEG_INFINITY, greater);
    let mut sides = zeros::<[Lanes; 2]>(nodes.len() * dimension);
    let tasks = nodes.chunks(TASK_NODES).zip(sides.chunks_mut(TASK_NODES * dimension)).collect();
    crew.run(0.05, tasks, &|(nodes, sides): (&[Node], &mut [[Lanes; 2]]), _| {
        for (node, sides) in nodes.iter().zip(sides.chunks_mut(dimension)) {
            for seat in 0..SEATS {
                let slots = node.slots(seat);
                for (axis, [low, high]) in sides.iter_mut().enumerate() {
                    let start = slots.start * dimension + axis * slots.len();
                    let column = &coordinates[start..][..slots.len()];
                    (low[seat], high[seat]) = (least(column), greatest(column));
                }
            }
        }
    })?;
    for node in (1..nodes.len()).rev() {
        let (parent, seat) = nodes[node].above();
        for axis in 0..dimension {
            let [low, high] = sides[node * dimension + axis];
            let outer = &mut sides[parent * dimension + axis];
            (outer[0][seat], outer[1][seat]) = (least(&low), greatest(&high));
        }
    }
    Ok(sides)
}
