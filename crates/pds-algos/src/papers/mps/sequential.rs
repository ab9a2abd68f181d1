//! Sampling one point after another, from a square chosen by its free area (Ebeida and others 2011;
//! Mitchell 2022, section 4.6). The choice costs O(log n).

use super::free_region::FreeRegion;
use super::squares::{Squares, filled};
use crate::papers::job::Job;
use crate::runtime::progress::Halt;
use pds_spatial::SumTree;

pub(super) fn run(
    job: &mut Job<'_, 2>,
    mut squares: Squares,
    mut region: impl FreeRegion,
) -> Result<(), Halt> {
    // The squares that have room, by area, and where each one is in the tree. A full square stays
    // in it with no weight, so that neighbours in the grid remain neighbours in memory.
    let mut open = SumTree::new();
    let mut keys = filled(squares.len(), None)?;
    for (square, key) in keys.iter_mut().enumerate() {
        *key = Some(open.insert(square, squares.size().element_product()));
    }

    let mut buffer = Vec::new();
    let mut rejections = 0_u64;
    while let Some((key, &square)) = open.choose(job.random.uniform()) {
        // The square is random, so everything that this iteration reads is a cache miss unless
        // prefetched.
        squares.prefetch(square, &keys);
        let centers = squares.disks_over(square, &mut buffer);
        region.rebuild(centers);
        let dart = region.draw(&mut job.random);
        if dart.is_some_and(|(point, _)| region.rejects(point, centers)) {
            rejections += 1;
            job.tick()?;
            continue;
        }
        open.update(key, 0.0);
        keys[square] = None;
        // A speck whose area was all rounding has no pieces to draw from.
        let Some((sample, _)) = dart else { continue };
        squares.accept(square, sample);
        job.emit(squares.to_job(square, sample))?;

        squares.for_each_neighbor(square, |neighbor, shift| {
            let Some(key) = keys[neighbor].filter(|_| squares.is_reached_from(sample - shift))
            else {
                return;
            };
            region.rebuild(squares.disks_over(neighbor, &mut buffer));
            let area = region.area();
            open.update(key, area);
            keys[neighbor] = (area > 0.0).then_some(key);
        });
    }
    let count = job.points.len() as f64;
    job.record("cells_per_point", squares.len() as f64 / count);
    job.record("rejections_per_point", rejections as f64 / count);
    Ok(())
}
