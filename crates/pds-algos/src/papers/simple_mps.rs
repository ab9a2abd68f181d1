//! Simple-MPS (Ebeida and others 2012): dart throwing in a flat quadtree, all of whose squares
//! are split at once.

use super::job::Job;
use crate::runtime::progress::Halt;
use crate::runtime::vector_level::with_wide_vectors;
use pds_spatial::{CellGrid, PlaneGrid, Quadtree, prefetch};

/// Darts thrown between two splits, for each active square. Any number is unbiased. Darts read
/// memory at random and splits read it in order, so large sets favour few darts.
const DARTS_PER_SQUARE: f64 = 0.5;

/// Darts are aimed this many at a time, so that their squares and then their cells are fetched from
/// memory together.
const BATCH: usize = 64;

/// How many squares ahead of its split the cells of a square are prefetched.
const AHEAD: usize = 16;

pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    with_wide_vectors(
        #[inline(always)]
        || fill(job),
    )
}

#[inline(always)]
fn fill(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let tree = Quadtree::new(job.size, 1.0)?;
    let mut grid = CellGrid::new(job.size, job.periodic, 1.0)?;
    let mut active: Vec<_> = tree.base_squares().map(|square| square.center).collect();
    let (mut next, mut level, mut squares) = (Vec::new(), 0, 0);

    while !active.is_empty() && level + 1 < tree.levels() {
        squares += active.len();
        throw_darts(job, &tree, level, &active, &mut grid)?;
        uncovered_children(job, &tree, level, &active, &grid, &mut next)?;
        std::mem::swap(&mut active, &mut next);
        level += 1;
    }
    // The last level cannot be split. A square there is either taken or touched by a disk.
    for center in active {
        let dart = tree.square(center, level).point([job.random.uniform(), job.random.uniform()]);
        keep_if_clear(job, &mut grid, dart)?;
    }
    job.record_per_point("squares_per_point", squares as f64);
    Ok(())
}

/// Throws darts uniformly over the active squares, which are all the same size.
#[inline(always)]
fn throw_darts(
    job: &mut Job<'_, 2>,
    tree: &Quadtree,
    level: usize,
    active: &[[f64; 2]],
    grid: &mut CellGrid,
) -> Result<(), Halt> {
    let count = (DARTS_PER_SQUARE * active.len() as f64).ceil() as usize;
    let (mut targets, mut darts) = ([0; BATCH], [[0.0; 2]; BATCH]);
    for thrown in (0..count).step_by(BATCH) {
        let batch = BATCH.min(count - thrown);
        for target in &mut targets[..batch] {
            *target = job.random.below(active.len());
            prefetch(active, *target);
        }
        for (dart, &target) in darts[..batch].iter_mut().zip(&targets) {
            let square = tree.square(active[target], level);
            *dart = square.point([job.random.uniform(), job.random.uniform()]);
            grid.prefetch(*dart);
        }
        for &dart in &darts[..batch] {
            keep_if_clear(job, grid, dart)?;
        }
    }
    Ok(())
}

#[inline(always)]
fn keep_if_clear(job: &mut Job<'_, 2>, grid: &mut CellGrid, dart: [f64; 2]) -> Result<(), Halt> {
    if !grid.is_clear(dart) {
        return job.tick();
    }
    grid.insert(dart);
    job.emit(dart)
}

/// Fills `next` with the next level's active squares, which stay in the order of their base squares.
#[inline(always)]
fn uncovered_children(
    job: &mut Job<'_, 2>,
    tree: &Quadtree,
    level: usize,
    active: &[[f64; 2]],
    grid: &CellGrid,
    next: &mut Vec<[f64; 2]>,
) -> Result<(), Halt> {
    next.clear();
    for (index, square) in active.iter().map(|&center| tree.square(center, level)).enumerate() {
        job.tick()?;
        // The hardware prefetcher follows these reads only while the squares lie close together.
        if let Some(&soon) = active.get(index + AHEAD).filter(|_| level > 1) {
            grid.prefetch(soon);
        }
        next.extend(tree.uncovered_children(square, grid).map(|child| child.center));
    }
    Ok(())
}
