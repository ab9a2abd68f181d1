//! Farthest-point order: each next point is the one that is farthest from all before it.
//!
//! Thinning by arrival takes longer to build its tree than this takes to choose a thousand points.
//! So `gaps` has a plainer tree, whose leaves are equal stretches of a curve.

mod gaps;

use super::cloud::Cloud;
use super::tasks::Tasks;
use crate::runtime::progress::Halt;
use fearless_simd::{Level, Simd, dispatch};
use gaps::{Gaps, Metric};
use pds_spatial::point_tree::{Points, along_curve};

/// The caller can stop the run each time that about this many leaves have been updated.
const LEAVES_BETWEEN_CHECKS: usize = 1 << 16;

/// The first `most` rows of a cloud in farthest-point order, with their gaps. The order ends before
/// a gap that is below `least`. If the distance varies, gaps are multiples of the distance.
pub(super) fn order(
    cloud: &Cloud<'_>,
    points: Points<'_>,
    most: usize,
    least: f64,
    level: Level,
    tasks: &mut Tasks<'_>,
) -> Result<(Vec<usize>, Vec<f64>), Halt> {
    let slots = &along_curve(points, tasks).map_err(|_| Halt::Stopped)?;
    let metric = Metric { periods: &cloud.periods, varies: cloud.varies() };
    // The commonest case gets a copy of the code in which the loops over the axes are unrolled.
    const SPACE: Metric<'_> = Metric { periods: &[f64::INFINITY; 3], varies: false };
    if metric == SPACE {
        dispatch!(level, simd => order_in(simd, SPACE, cloud, slots, most, least, tasks))
    } else {
        dispatch!(level, simd => order_in(simd, metric, cloud, slots, most, least, tasks))
    }
}

#[inline(always)]
fn order_in<S: Simd>(
    simd: S,
    metric: Metric<'_>,
    cloud: &Cloud<'_>,
    slots: &[u32],
    most: usize,
    least: f64,
    tasks: &mut Tasks<'_>,
) -> Result<(Vec<usize>, Vec<f64>), Halt> {
    let mut gaps = Gaps::new(simd, metric, cloud, slots);
    let by_arrival = |&a: &usize, &b: &usize| cloud.order(slots[a] as usize, slots[b] as usize);
    // In a file's order, each existing point could be the nearest so far to most of the cloud.
    let mut existing = Vec::from_iter(cloud.existing.chunks_exact(cloud.dimension).enumerate());
    existing.sort_by_cached_key(|(_, place)| cloud.time(place));
    for (row, place) in existing {
        let (own, rule) = cloud.existing_distance(row);
        if rule.between(own, 1.0) > 0.0 {
            gaps.narrow(simd, metric, place, own, rule);
        }
        tasks.report(0.0)?;
    }

    let (mut rows, mut lengths, mut tied) = (Vec::new(), Vec::new(), Vec::new());
    loop {
        let widest = gaps.widest(simd);
        let length = if metric.varies { widest } else { widest.sqrt() };
        if widest < 0.0 || length < least {
            return Ok((rows, lengths));
        }
        tied.clear();
        if rows.is_empty() && cloud.existing.is_empty() {
            // All gaps are infinite, and only the first to arrive can stay so.
            tied.extend(match cloud.priority {
                None => gaps
                    .earliest(metric, cloud)
                    .into_iter()
                    .filter(|&slot| slot < slots.len())
                    .min_by(by_arrival),
                Some(_) => (0..slots.len()).min_by(by_arrival),
            });
        } else {
            gaps.list(simd, metric, widest, &mut tied);
            tied.sort_unstable_by(by_arrival);
        }
        // Gaps only shrink, so no point can join those that are tied, but some may drop out.
        for &slot in &tied {
            let row = slots[slot] as usize;
            if gaps.take(simd, metric, slot, widest, cloud.rule) {
                rows.push(row);
                lengths.push(length);
            }
            if rows.len() == most {
                return Ok((rows, lengths));
            }
            if gaps.work >= LEAVES_BETWEEN_CHECKS {
                gaps.work = 0;
                tasks.report(rows.len() as f64 / most as f64)?;
            }
        }
        // Those were the repeats, which are the last.
        if widest == 0.0 {
            return Ok((rows, lengths));
        }
    }
}
