//! Finding the factor on the distances at which a given count is kept.
//!
//! A domain's count follows a known power of the distance, but a cloud's does not: it may lie on a
//! line or fill space, and its count levels off as the distance nears its own spacing. So this
//! search measures the power as it goes.

use super::cloud::{Cloud, DISTANCES};
use super::sweep::kept_slots;
use super::tasks::Tasks;
use super::tree::Tree;
use crate::runtime::progress::Halt;
use libm::{exp, log};
use pds_geom::{Error, Setting};
use pds_spatial::baseline_vectors;
use pds_spatial::point_tree::{LANES, Lanes, Query, index_in, lesser};

/// The points whose surroundings give the first factor.
const PROBES: usize = 4 * LANES;
/// On a surface, the distance that keeps N points over the median gap in a random N of them.
const GAPS_A_DISTANCE: f64 = 1.6;
/// After this many trials, bounds on the factor are halved: the count may rise in steps.
const GUIDED_TRIALS: usize = 6;
/// Bounds that are this close end the search.
const CLOSE: f64 = 1.001;

/// The greatest tried factor at which `count` points or more are kept, and their slots. If there is
/// none and a `partial` result will do, they are those of the least.
pub(super) fn search(
    tree: &Tree<'_>,
    count: usize,
    partial: bool,
    tasks: &mut Tasks<'_>,
) -> Result<(f64, Vec<u32>), Halt> {
    let [least, greatest] = tree.cloud.distance_range();
    let (floor, ceiling) = (DISTANCES.start() / least, DISTANCES.end() / greatest);
    let mut steps = Steps::new(count, tree.cloud.dimension);
    let (mut scale, mut best) = (first_scale(tree, count), None);
    loop {
        scale = scale.max(floor).min(ceiling);
        let kept = kept_slots(tree, scale, 0.35, tasks)?;
        let found = kept.len();
        let at_limit = if found < count { scale <= floor } else { scale >= ceiling };
        if found >= count || (partial && at_limit) {
            best = Some((scale, kept));
        }
        match steps.after(scale, found).filter(|_| !at_limit) {
            Some(next) => scale = next,
            None => return best.ok_or_else(|| out_of_reach(tree.cloud, count, found).into()),
        }
    }
}

fn out_of_reach(cloud: &Cloud<'_>, count: usize, most: usize) -> Error {
    let rows = cloud.len();
    let why = match cloud.existing.is_empty() {
        true => format!(
            "the {rows} points lie at only {most} places, since {} are repeats",
            rows - most
        ),
        false => {
            format!("only {most} of the {rows} points repeat neither another nor an existing point")
        }
    };
    Error::invalid(Setting::Count, format!("of {count} cannot be reached: {why}"))
}

/// What the trials so far have shown.
struct Steps {
    count: usize,
    trials: usize,
    /// The greatest factor that kept enough points, and the least that kept too few.
    low: f64,
    high: f64,
    /// The logarithms of the last factor and its count.
    last: Option<[f64; 2]>,
    /// The power of the factor at which the count is taken to fall, before it has been measured.
    first_power: f64,
    /// The logarithm of the longest step allowed.
    stride: f64,
}

impl Steps {
    fn new(count: usize, dimension: usize) -> Self {
        let first_power = dimension.min(2) as f64;
        Self {
            count,
            trials: 0,
            low: 0.0,
            high: f64::INFINITY,
            last: None,
            first_power,
            stride: 1.0,
        }
    }

    /// The factor to try after `scale` kept `found` points, unless the search is over.
    fn after(&mut self, scale: f64, found: usize) -> Option<f64> {
        let spare = self.count / 100;
        *if found < self.count { &mut self.high } else { &mut self.low } = scale;
        if (self.count..=self.count + spare).contains(&found) || self.high < self.low * CLOSE {
            return None;
        }
        let [x, y] = [log(scale), log((found as f64).max(0.5))];
        let power = self.last.map_or(self.first_power, |last| (last[1] - y) / (x - last[0]));
        let excess = y - log(self.count as f64 + spare as f64 / 2.0);
        let step = if power > 0.0 { excess / power } else { self.stride.copysign(excess) };
        let next = scale * exp(step.clamp(-self.stride, self.stride));
        (self.last, self.stride, self.trials) = (Some([x, y]), 2.0 * self.stride, self.trials + 1);

        let guided = self.trials < GUIDED_TRIALS && self.low < next && next < self.high;
        Some(match (self.low > 0.0, self.high < f64::INFINITY) {
            _ if guided => next,
            (true, true) => self.low.sqrt() * self.high.sqrt(),
            _ => scale * exp(self.stride.copysign(excess) / 32.0),
        })
    }
}

/// A guess at the factor, from the gaps in a random part of the cloud that has about `count` points.
fn first_scale(tree: &Tree<'_>, count: usize) -> f64 {
    let cloud = tree.cloud;
    let latest = ((count.max(PROBES) as u64) << 32) / cloud.len() as u64;
    let part: Vec<u64> =
        tree.index.tags().iter().copied().filter(|tag| tag >> 32 < latest).collect();
    let mut probes = Vec::with_capacity(PROBES + 1);
    for &tag in &part {
        let is_before = |&other: &u64| {
            let tie = || cloud.break_tie(index_in(other), index_in(tag));
            (other >> 32).cmp(&(tag >> 32)).then_with(tie).is_lt()
        };
        if !probes.get(PROBES - 1).is_some_and(is_before) {
            probes.insert(probes.partition_point(is_before), tag);
            probes.truncate(PROBES);
        }
    }
    let mut columns = vec![0.0; cloud.dimension * PROBES];
    for (probe, &tag) in probes.iter().enumerate() {
        for (axis, &x) in cloud.point(index_in(tag)).iter().enumerate() {
            columns[axis * PROBES + probe] = x;
        }
    }

    let mut nearest = [f64::INFINITY; PROBES];
    for coordinates in part.into_iter().map(|tag| cloud.point(index_in(tag))) {
        let place = Query { coordinates, periods: &cloud.periods };
        for (first, nearest) in (0..).step_by(LANES).zip(nearest.chunks_exact_mut(LANES)) {
            let squared: Lanes =
                place.to_points(baseline_vectors(), &columns[first..], PROBES).into();
            for (nearest, squared) in nearest.iter_mut().zip(squared) {
                *nearest = lesser(if squared > 0.0 { squared } else { f64::INFINITY }, *nearest);
            }
        }
    }
    let gap = |(&tag, squared): (&u64, f64)| squared.sqrt() / cloud.distance(index_in(tag));
    let mut gaps: Vec<f64> = probes.iter().zip(nearest).map(gap).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).filter(|gap| gap.is_finite()).map_or(1.0, |gap| GAPS_A_DISTANCE * gap)
}
