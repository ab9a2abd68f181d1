//! The inner approximation of Jones and Karger (2011): each disk is replaced by the regular polygon
//! around it.

use super::free_region::{FreeRegion, draw_from};
use crate::finish::convex::Convex;
use crate::numbers::random::Random;
use glam::DVec2;
use pds_geom::Pieces;
use std::f64::consts::PI;

/// How far the polygon around the unit disk reaches.
pub(super) fn circumradius(sides: u32) -> f64 {
    1.0 / libm::cos(PI / f64::from(sides))
}

/// A square less some polygons, as convex parts.
///
/// A part is cut by vertical lines through the polygon's vertices, and each slab keeps what is above
/// and below the polygon. All cuts are parallel, so the parts grow only linearly with the sides.
pub(super) struct PolygonDisks {
    size: DVec2,
    circumradius: f64,
    /// The upper half of the polygon from left to right; the lower half is its mirror image.
    roof: Vec<DVec2>,
    parts: Vec<Convex>,
    spare: Vec<Convex>,
    pieces: Pieces,
}

impl PolygonDisks {
    pub(super) fn new(size: DVec2, sides: u32) -> Self {
        let circumradius = circumradius(sides);
        let vertex = |i: u32| {
            let (sin, cos) = libm::sincos(2.0 * PI * f64::from(i) / f64::from(sides));
            DVec2::new(cos, sin) * circumradius
        };
        let roof = (0..=sides / 2).rev().map(vertex).collect();
        Self {
            size,
            circumradius,
            roof,
            parts: Vec::new(),
            spare: Vec::new(),
            pieces: Pieces::new(),
        }
    }

    /// Appends to `rest` what the polygon around `center` leaves of `part`.
    fn subtract(&self, part: Convex, center: DVec2, rest: &mut Vec<Convex>) {
        let offsets = || part.vertices().iter().map(|&vertex| vertex - center);
        if offsets().all(|offset| offset.length_squared() <= 1.0) {
            return;
        }
        let min = offsets().fold(DVec2::INFINITY, DVec2::min);
        let max = offsets().fold(DVec2::NEG_INFINITY, DVec2::max);
        if min.max(-max).max(DVec2::ZERO).length() >= self.circumradius {
            return rest.push(part);
        }
        let mut keep = |part: Convex| rest.extend((part.vertices().len() >= 3).then_some(part));
        let left_of = |part: &Convex, x: f64| part.behind(DVec2::X, center.x + x);
        let right_of = |part: &Convex, x: f64| part.behind(DVec2::NEG_X, -(center.x + x));
        keep(left_of(&part, self.roof[0].x));
        keep(right_of(&part, self.circumradius));
        let first = self.roof[1..].partition_point(|vertex| vertex.x <= min.x);
        for side in self.roof[first..].windows(2).take_while(|side| side[0].x < max.x) {
            let slab = left_of(&right_of(&part, side[0].x), side[1].x);
            let inward = (side[0] - side[1]).perp();
            for normal in [inward, DVec2::new(inward.x, -inward.y)] {
                keep(slab.behind(normal, normal.dot(center) + inward.dot(side[0])));
            }
        }
    }
}

impl FreeRegion for PolygonDisks {
    fn rebuild(&mut self, centers: &[DVec2]) {
        let (mut parts, mut rest) =
            (std::mem::take(&mut self.parts), std::mem::take(&mut self.spare));
        parts.push(Convex::rectangle(DVec2::ZERO, self.size));
        for &center in centers {
            parts.drain(..).for_each(|part| self.subtract(part, center, &mut rest));
            std::mem::swap(&mut parts, &mut rest);
        }
        self.pieces.clear();
        parts.drain(..).for_each(|part| part.add_to(&mut self.pieces));
        (self.parts, self.spare) = (parts, rest);
    }

    fn area(&self) -> f64 {
        self.pieces.area()
    }

    fn draw(&mut self, random: &mut Random<'_>) -> Option<(DVec2, f64)> {
        draw_from(&self.pieces, Pieces::sample, random)
    }

    fn covers(&self, offset: DVec2) -> bool {
        if offset.length_squared() >= self.circumradius * self.circumradius {
            return false;
        }
        let right = self.roof.partition_point(|vertex| vertex.x <= offset.x);
        (1..self.roof.len()).contains(&right) && {
            let (start, end) = (self.roof[right - 1], self.roof[right]);
            (end - start).perp_dot(DVec2::new(offset.x, offset.y.abs()) - start) < 0.0
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_polygon_takes_its_own_area() {
        for sides in [3, 4, 5, 64, 4096] {
            let mut region = PolygonDisks::new(DVec2::splat(5.0), sides);
            region.rebuild(&[DVec2::new(2.4, 2.6)]);
            let polygon = f64::from(sides) * libm::tan(PI / f64::from(sides));
            assert!((region.area() + polygon - 25.0).abs() < 1e-11, "{sides}");
        }
    }

    #[test]
    fn the_region_is_what_the_polygons_do_not_cover() {
        let centers = [DVec2::new(-0.9, -0.3), DVec2::new(1.3, 1.2), DVec2::new(0.2, 1.6)];
        let mut random = Random::seeded(1);
        for sides in [4, 7, 64] {
            let mut region = PolygonDisks::new(DVec2::splat(0.7), sides);
            region.rebuild(&centers);
            let is_free =
                |region: &PolygonDisks, p: DVec2| !centers.iter().any(|&c| region.covers(p - c));
            let probe =
                |i: u32| (DVec2::new(f64::from(i % 400), f64::from(i / 400)) + 0.5) * (0.7 / 400.0);
            let free = (0..160_000).filter(|&i| is_free(&region, probe(i))).count();
            assert!((region.area() - 0.49 * free as f64 / 160_000.0).abs() < 1e-3, "{sides}");
            for _ in 0..1000 {
                let (point, _) = region.draw(&mut random).unwrap();
                assert!(
                    is_free(&region, point) && centers.iter().all(|c| c.distance(point) >= 1.0)
                );
            }
        }
    }
}
