//! Hierarchical dart throwing (White, Cline and Egbert 2007, figure 2).

use super::job::Job;
use crate::runtime::progress::Halt;
use crate::runtime::vector_level::with_wide_vectors;
use pds_spatial::{AccumulatorGrid, ActiveLists, PlaneGrid, Quadtree, RadiusGrid};

pub(crate) fn run(job: &mut Job<'_, 2>) -> Result<(), Halt> {
    let tree = Quadtree::new(job.size, 1.0)?;
    let mut active = ActiveLists::new(&tree);
    tree.base_squares().for_each(|square| active.push(square));

    if job.options.accumulator.unwrap_or(false) {
        let grid = AccumulatorGrid::new(job.size, job.periodic, 1.0)?;
        throw_darts(job, &tree, active, grid, |_, _| ())
    } else {
        let grid = RadiusGrid::new(job.size, job.periodic, 1.0)?;
        throw_darts(job, &tree, active, grid, |_, _| ())
    }
}

/// Throws darts at active squares until none is left. `on_accept` may activate more.
pub(super) fn throw_darts(
    job: &mut Job<'_, 2>,
    tree: &Quadtree,
    mut active: ActiveLists,
    mut grid: impl PlaneGrid,
    mut on_accept: impl FnMut([f64; 2], &mut ActiveLists),
) -> Result<(), Halt> {
    with_wide_vectors(
        #[inline(always)]
        || {
            // Random numbers are drawn before they are needed, so that no test has to wait for one.
            let mut next = job.random.uniform();
            while let Some(square) = active.choose(
                || std::mem::replace(&mut next, job.random.uniform()),
                |soon| grid.prefetch(soon),
            ) {
                job.tick()?;
                let dart = square.point([job.random.uniform(), job.random.uniform()]);
                if grid.covers(square.center, square.half) {
                    continue;
                }
                if grid.is_clear(dart) {
                    grid.insert(dart);
                    job.emit(dart)?;
                    on_accept(dart, &mut active);
                } else {
                    tree.uncovered_children(square, &grid).for_each(|child| active.push(child));
                }
            }
            Ok::<_, Halt>(())
        },
    )?;

    let lists = active.statistics();
    job.record_per_point("squares_per_point", lists.squares as f64);
    job.record("list_checks_per_choice", lists.checks as f64 / lists.choices as f64);
    job.record_per_point("bytes_per_point", (grid.bytes() + lists.bytes) as f64);
    Ok(())
}
