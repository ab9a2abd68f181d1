//! Each point's *gap*, its distance to the nearest point taken so far, in a tree of boxes.
//!
//! Each box knows the widest gap in it. So the next point is found by going down the tree, and taking
//! it changes only the boxes that are nearer to it than their widest gap.
//!
//! The tree is laid out as a heap: the children of item `i` are the items `8i + 1` to `8i + 8`. The
//! nodes come first and then the leaves, which all have the same length, so few branches are mispredicted.

use crate::thin::cloud::Cloud;
use crate::thin::status::bits;
use fearless_simd::{f64x8, prelude::*};
use pds_geom::Rule;
use pds_spatial::point_tree::{LANES, Lanes, MAX_DIMENSION, Query, load};

const LEAF_POINTS: usize = 32;
/// The gap of a point that has been taken, or of a lane that holds none.
const NO_GAP: f64 = -1.0;

/// For each mask, the places of its bits.
static PLACES: [[u32; LANES]; 256] = {
    let (mut places, mut entry) = ([[0; LANES]; 256], 0);
    while entry < 256 * LANES {
        let (mask, bit) = (entry / LANES, entry % LANES);
        places[mask][(mask & ((1 << bit) - 1)).count_ones() as usize] = bit as u32;
        entry += 1;
    }
    places
};

/// How gaps are measured. It is passed to each method, so that the compiler can see when it is constant.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Metric<'a> {
    pub(super) periods: &'a [f64],
    /// Whether a gap is a multiple of the distance that holds in its pair. Otherwise it is squared.
    pub(super) varies: bool,
}

impl Metric<'_> {
    /// How many numbers describe a point: its coordinates, and then its distance if that varies.
    #[inline(always)]
    fn width(self) -> usize {
        self.periods.len() + usize::from(self.varies)
    }

    /// The gaps at these `squared` distances from a point whose distance is `own`.
    #[inline(always)]
    fn gaps<S: Simd>(self, squared: f64x8<S>, own: f64, rule: Rule, others: &[f64]) -> f64x8<S> {
        if !self.varies {
            return squared;
        }
        let others = load(squared.simd, others);
        squared.sqrt()
            / match rule {
                Rule::Smaller => others.min(own),
                Rule::Larger => others.max(own),
                _ => (others + own) * 0.5,
            }
    }
}

pub(super) struct Gaps {
    /// For each leaf, a column for each number of its points, and then one for their gaps.
    columns: Vec<[f64; LEAF_POINTS]>,
    /// For each node and each number, the least and greatest value under each child.
    sides: Vec<[Lanes; 2]>,
    /// For each node, the widest gap under each child.
    widest: Vec<Lanes>,
    /// Room for the items that one search visits.
    queue: Vec<u32>,
    /// How many leaves have been updated.
    pub(super) work: usize,
}

impl Gaps {
    /// The tree of a cloud with these `rows` in its slots. Every gap is infinite.
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, metric: Metric, cloud: &Cloud, rows: &[u32]) -> Self {
        let (dimension, width) = (metric.periods.len(), metric.width());
        let leaves = rows.len().div_ceil(LEAF_POINTS);
        let nodes = (leaves - 1).div_ceil(LANES - 1).max(1);
        let mut columns = Vec::with_capacity(leaves * (width + 1));
        pds_spatial::ask_for_large_pages(&mut columns);
        let points = &cloud.points[..];
        for rows in rows.chunks(LEAF_POINTS) {
            let first = columns.len();
            columns.resize(first + width + 1, [f64::INFINITY; LEAF_POINTS]);
            let leaf = &mut columns[first..][..width + 1];
            for (lane, &row) in rows.iter().enumerate() {
                let point = &points[row as usize * dimension..][..dimension];
                (0..dimension).for_each(|axis| leaf[axis][lane] = point[axis]);
                if metric.varies {
                    leaf[dimension][lane] = cloud.distance(row as usize);
                }
            }
            // The spare lanes of the last leaf must not widen its box.
            for lane in rows.len()..LEAF_POINTS {
                leaf.iter_mut().for_each(|column| column[lane] = column[0]);
                leaf[width][lane] = NO_GAP;
            }
        }

        let mut sides = vec![[[f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]]; nodes * width];
        let mut widest = vec![[NO_GAP; LANES]; nodes];
        for item in (1..nodes + leaves).rev() {
            let (parent, branch) = ((item - 1) / LANES, (item - 1) % LANES);
            widest[parent][branch] = f64::INFINITY;
            for number in 0..width {
                let (mut low, mut high);
                if let Some([lows, highs]) = sides.get(item * width + number) {
                    (low, high) = (load(simd, lows), load(simd, highs));
                } else {
                    let column = &columns[(item - nodes) * (width + 1) + number];
                    (low, high) = (load(simd, column), load(simd, column));
                    for lanes in column.chunks_exact(LANES) {
                        (low, high) = (low.min(load(simd, lanes)), high.max(load(simd, lanes)));
                    }
                }
                let [lows, highs] = &mut sides[parent * width + number];
                (lows[branch], highs[branch]) = (low.reduce_min(), high.reduce_max());
            }
        }
        Self { columns, sides, widest, queue: vec![0; nodes + leaves + LANES], work: 0 }
    }

    /// The slots that have the earliest time. Spare lanes may be among them.
    #[inline(always)]
    pub(super) fn earliest(&self, metric: Metric, cloud: &Cloud) -> Vec<usize> {
        let (mut earliest, mut slots) = (u32::MAX, Vec::new());
        for (number, leaf) in self.columns.chunks_exact(metric.width() + 1).enumerate() {
            let times = cloud.times(&leaf[..metric.periods.len()]);
            let least = times.into_iter().fold(u32::MAX, u32::min);
            if least < earliest {
                (earliest, slots) = (least, Vec::new());
            }
            if least == earliest {
                let lanes = (0..LEAF_POINTS).filter(|&lane| times[lane] == least);
                slots.extend(lanes.map(|lane| number * LEAF_POINTS + lane));
            }
        }
        slots
    }

    /// The widest gap of all. It is negative once every point is taken.
    #[inline(always)]
    pub(super) fn widest<S: Simd>(&self, simd: S) -> f64 {
        load(simd, &self.widest[0]).reduce_max()
    }

    /// Adds to `slots` all that have the `widest` gap.
    #[inline(always)]
    pub(super) fn list<S: Simd>(
        &mut self,
        simd: S,
        metric: Metric,
        widest: f64,
        slots: &mut Vec<usize>,
    ) {
        let (mut item, mut waiting) = (0, 0);
        loop {
            while let Some(children) = self.widest.get(item) {
                let (first, mask) =
                    (item * LANES + 1, load(simd, children).simd_eq(widest).to_bitmask());
                item = first + mask.trailing_zeros() as usize;
                for branch in bits((mask & (mask - 1)) as u32) {
                    self.queue[waiting] = (first + branch) as u32;
                    waiting += 1;
                }
            }
            let leaf = item - self.widest.len();
            let (gaps, mut mask) = (&self.columns[(leaf + 1) * (metric.width() + 1) - 1], 0);
            for lane in (0..LEAF_POINTS).step_by(LANES) {
                mask |= load(simd, &gaps[lane..]).simd_eq(widest).to_bitmask() << lane;
            }
            bits(mask as u32).for_each(|lane| slots.push(leaf * LEAF_POINTS + lane));
            if waiting == 0 {
                return;
            }
            waiting -= 1;
            item = self.queue[waiting] as usize;
        }
    }

    /// Takes the point in `slot` if it still has this `gap`, and says whether it did.
    #[inline(always)]
    pub(super) fn take<S: Simd>(
        &mut self,
        simd: S,
        metric: Metric,
        slot: usize,
        gap: f64,
        rule: Rule,
    ) -> bool {
        let (dimension, width, lane) = (metric.periods.len(), metric.width(), slot % LEAF_POINTS);
        let leaf = &mut self.columns[slot / LEAF_POINTS * (width + 1)..][..width + 1];
        if leaf[width][lane] != gap {
            return false;
        }
        leaf[width][lane] = NO_GAP;
        let mut numbers = [0.0; MAX_DIMENSION + 1];
        (0..width).for_each(|number| numbers[number] = leaf[number][lane]);
        self.narrow(simd, metric, &numbers[..dimension], numbers[dimension], rule);
        true
    }

    /// Narrows the gaps around a point whose distance is `own`.
    #[inline(always)]
    pub(super) fn narrow<S: Simd>(
        &mut self,
        simd: S,
        metric: Metric,
        point: &[f64],
        own: f64,
        rule: Rule,
    ) {
        let place = Query { coordinates: &point[..metric.periods.len()], periods: metric.periods };
        let (nodes, width) = (self.widest.len(), metric.width());
        let (queue, widest) = (&mut self.queue[..], self.widest.as_flattened_mut());
        // Going level by level, the queue has all its nodes before any leaf.
        let (mut next, mut end) = (0, 1);
        queue[0] = 0;
        while next < end && (queue[next] as usize) < nodes {
            let node = queue[next] as usize;
            let sides = &self.sides[node * width..][..width];
            let least = metric.gaps(place.to_boxes(simd, sides), own, rule, &sides[width - 1][1]);
            let near = least.simd_lt(load(simd, &widest[node * LANES..])).to_bitmask() as u8;
            let children =
                PLACES[usize::from(near)].map(|branch| branch + (node * LANES + 1) as u32);
            queue[end..][..LANES].copy_from_slice(&children);
            (next, end) = (next + 1, end + near.count_ones() as usize);
        }
        for &item in &queue[next..end] {
            let leaf = &mut self.columns[(item as usize - nodes) * (width + 1)..][..width + 1];
            let mut most = f64x8::splat(simd, NO_GAP);
            for lane in (0..LEAF_POINTS).step_by(LANES) {
                let squared = place.to_points(simd, &leaf.as_flattened()[lane..], LEAF_POINTS);
                let gaps = metric.gaps(squared, own, rule, &leaf[width - 1][lane..]);
                let gaps = gaps.min(load(simd, &leaf[width][lane..]));
                gaps.store_slice(&mut leaf[width][lane..][..LANES]);
                most = most.max(gaps);
            }
            widest[item as usize - 1] = most.reduce_max();
        }
        for &node in queue[1..next].iter().rev() {
            widest[node as usize - 1] = load(simd, &widest[node as usize * LANES..]).reduce_max();
        }
        self.work += end - next;
    }
}
