//! The last two steps of building the tree: laying out each leaf for vectors, and the boxes.

use super::MAX_DIMENSION;
use super::buckets::{take, zeros};
use super::lanes::{Lanes, greater, lesser};
use super::nodes::{BRANCHES, LEAF_POINTS, Node};
use super::workers::{self, Stopped, TASK_POINTS, Workers};

/// The number of nodes in one task.
const TASK_NODES: usize = 128;

/// Turns each leaf's coordinates from point after point to axis after axis.
pub(super) fn transpose(
    leaves: &[u8],
    mut coordinates: &mut [f64],
    dimension: usize,
    workers: &mut dyn Workers,
) -> Result<(), Stopped> {
    let tasks = leaves.chunks(TASK_POINTS / LEAF_POINTS).map(|leaves| {
        let points: usize = leaves.iter().map(|&points| usize::from(points)).sum();
        (leaves, take(&mut coordinates, points * dimension))
    });
    workers::run(workers, 0.05, tasks.collect(), &|(leaves, mut coordinates)| {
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

/// The boxes of all branches. That of an empty branch is infinitely far from everywhere.
pub(super) fn enclose(
    nodes: &[Node],
    coordinates: &[f64],
    dimension: usize,
    workers: &mut dyn Workers,
) -> Result<Vec<[Lanes; 2]>, Stopped> {
    let least = |values: &[f64]| values.iter().copied().fold(f64::INFINITY, lesser);
    let greatest = |values: &[f64]| values.iter().copied().fold(f64::NEG_INFINITY, greater);
    let mut sides = zeros::<[Lanes; 2]>(nodes.len() * dimension);
    let tasks = nodes.chunks(TASK_NODES).zip(sides.chunks_mut(TASK_NODES * dimension)).collect();
    workers::run(workers, 0.05, tasks, &|(nodes, sides): (&[Node], &mut [[Lanes; 2]])| {
        for (node, sides) in nodes.iter().zip(sides.chunks_mut(dimension)) {
            for branch in 0..BRANCHES {
                let slots = node.slots(branch);
                for (axis, [low, high]) in sides.iter_mut().enumerate() {
                    let start = slots.start * dimension + axis * slots.len();
                    let column = &coordinates[start..][..slots.len()];
                    (low[branch], high[branch]) = (least(column), greatest(column));
                }
            }
        }
    })?;
    for node in (1..nodes.len()).rev() {
        let (parent, branch) = nodes[node].parent();
        for axis in 0..dimension {
            let [low, high] = sides[node * dimension + axis];
            let outer = &mut sides[parent * dimension + axis];
            (outer[0][branch], outer[1][branch]) = (least(&low), greatest(&high));
        }
    }
    Ok(sides)
}
