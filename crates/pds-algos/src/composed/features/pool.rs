//! One maximal set, from which many small polygons take their points.
//!
//! A run over small polygons spends most of its time on their edges. Here each is laid on the pool at
//! a random place and scale instead, which costs one test for each point.

use super::input::Input;
use crate::numbers::hash;
use crate::numbers::rounding::Margin;
use crate::request::region::sampler::Sampler;
use crate::runtime::progress::Halt;
use glam::DVec2;
use pds_geom::{Domain, Error, Polygon, Shape};

/// The side of the pool, at a distance of 1. A polygon may be half as wide, which leaves it many places.
const SIDE: usize = 192;

/// A polygon must fill this share of its box, or most tests would fail.
const LEAST_FILL: f64 = 0.125;

/// So many small polygons on one level repay making the pool.
pub(super) const FEWEST_TAKERS: usize = 32;

pub(super) struct Pool {
    /// Strips one distance high, each in order of x, with each point's rank in the order of arrival.
    strips: Vec<Vec<(f64, u32)>>,
    /// The points in that order.
    points: Vec<DVec2>,
}

/// Whether a polygon at `distance` may take its points from the pool.
pub(super) fn suits(polygon: &Polygon, distance: f64) -> bool {
    let [min, max] = corners(polygon);
    let size = max - min;
    size.max_element() <= distance * (SIDE / 2) as f64
        && polygon.area() >= LEAST_FILL * size.x * size.y
}

fn corners(polygon: &Polygon) -> [DVec2; 2] {
    <[_; 2]>::from(polygon.bounds()).map(DVec2::from)
}

impl Pool {
    pub(super) fn new(seed: u64) -> Result<Self, Halt> {
        // Without walls, no part of it is more crowded than another.
        let torus = Domain::sized([SIDE as f64; 2])?.periodic([true; 2])?;
        let set = Sampler::new(&torus, 1.0)?.seed(seed).threads(1).timed(&mut |_| Ok(()))?;
        let points: Vec<DVec2> = set.into_arrival_order().into_iter().map(DVec2::from).collect();
        let mut strips = vec![Vec::new(); SIDE];
        for (point, rank) in points.iter().zip(0..) {
            strips[point.y as usize].push((point.x, rank));
        }
        strips.iter_mut().for_each(|strip| strip.sort_unstable_by(|a, b| a.0.total_cmp(&b.0)));
        Ok(Self { strips, points })
    }

    /// The points in a polygon that [`suits`], `distance` apart and in the order of arrival. `key`
    /// chooses its place on the pool.
    pub(super) fn points_in<'a>(
        &'a self,
        input: &'a Input,
        polygon: &'a Polygon,
        distance: f64,
        key: u64,
    ) -> Result<impl Iterator<Item = [f64; 2]> + 'a, Error> {
        let [min, max] = corners(polygon);
        let farthest = min.abs().max(max.abs()).max_element();
        let scale =
            distance * (1.0 + Margin::new(2, farthest, distance, input.settings.precision)?.share);
        let share = |axis: u64| (hash::word(key, axis) >> 11) as f64 / (1_u64 << 53) as f64;
        let low = DVec2::new(share(0), share(1)) * (SIDE / 2) as f64;
        let high = low + (max - min) / scale;

        let mut ranks = Vec::new();
        for strip in &self.strips[low.y as usize..SIDE.min(high.y as usize + 1)] {
            let from_low = &strip[strip.partition_point(|&(x, _)| x < low.x)..];
            ranks.extend(from_low.iter().take_while(|&&(x, _)| x <= high.x).map(|&(_, rank)| rank));
        }
        ranks.sort_unstable();
        let placed =
            ranks.into_iter().map(move |rank| min + (self.points[rank as usize] - low) * scale);
        let rounded =
            placed.map(|point| point.to_array().map(|x| input.settings.precision.round(x)));
        Ok(rounded.filter(|&point| polygon.contains(point)))
    }
}
