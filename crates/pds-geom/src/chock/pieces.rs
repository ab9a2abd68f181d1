//! A region as a list of triangles and chocks.

use crate::chock::ear_clipping::signed_area;
use crate::{Chock, uniform_triangle};
use glam::DVec2;

/// Disjoint triangles and chocks, whose union can be sampled uniformly with no rejection.
///
/// [`ScoopedSquare::partition`](crate::ScoopedSquare::partition) fills one. Keep it from one region
/// to the next, and its memory is used again.
#[derive(Clone, Debug, Default)]
pub struct Pieces {
    triangles: Vec<[DVec2; 3]>,
    chocks: Vec<Chock>,
    area: f64,
}

impl Pieces {
    /// No pieces.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes every piece.
    pub fn clear(&mut self) {
        self.triangles.clear();
        self.chocks.clear();
        self.area = 0.0;
    }

    /// Adds a triangle of either winding, unless its area is zero or not finite.
    #[inline]
    pub fn push_triangle(&mut self, triangle: [DVec2; 3]) {
        if self.take_area(signed_area(triangle).abs()) {
            self.triangles.push(triangle);
        }
    }

    /// Adds a chock, unless its area is zero.
    #[inline]
    pub fn push_chock(&mut self, chock: Chock) {
        if self.take_area(chock.area()) {
            self.chocks.push(chock);
        }
    }

    /// The triangles.
    pub fn triangles(&self) -> &[[DVec2; 3]] {
        &self.triangles
    }

    /// The chocks.
    pub fn chocks(&self) -> &[Chock] {
        &self.chocks
    }

    /// The sum of the pieces' areas.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// Maps three uniform numbers in `[0, 1]` to a uniform point: `pick` chooses a piece by area,
    /// and `u` and `v` place the point in it. Returns `None` if there are no pieces.
    pub fn sample(&self, [pick, u, v]: [f64; 3]) -> Option<DVec2> {
        self.sample_with([pick, u, v], |chock, _| chock.sample([u, v]))
    }

    /// As [`Pieces::sample`], but a chock is sampled by [subdivision](Chock::sample_by_subdivision).
    pub fn sample_by_subdivision(&self, [pick, u, v]: [f64; 3]) -> Option<DVec2> {
        self.sample_with([pick, u, v], |chock, pick| chock.sample_by_subdivision([pick, u, v]))
    }

    /// `in_chock` is given what is left of `pick`, which is uniform again.
    fn sample_with(
        &self,
        [pick, u, v]: [f64; 3],
        in_chock: impl Fn(&Chock, f64) -> DVec2,
    ) -> Option<DVec2> {
        let mut rest = pick * self.area;
        for &triangle in &self.triangles {
            rest -= signed_area(triangle).abs();
            if rest < 0.0 {
                return Some(uniform_triangle(triangle, [u, v]));
            }
        }
        for chock in &self.chocks {
            let area = chock.area();
            if rest < area {
                return Some(in_chock(chock, rest / area));
            }
            rest -= area;
        }
        // Rounding, or a `pick` of 1, ran past the last piece.
        let last_chock = self.chocks.last().map(|chock| in_chock(chock, 1.0));
        last_chock.or_else(|| Some(uniform_triangle(*self.triangles.last()?, [u, v])))
    }

    fn take_area(&mut self, area: f64) -> bool {
        let counts = area > 0.0 && area.is_finite();
        self.area += if counts { area } else { 0.0 };
        counts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_picked_by_area() {
        let mut pieces = Pieces::new();
        pieces.push_triangle([DVec2::ZERO; 3]);
        pieces.push_triangle([DVec2::NAN; 3]);
        assert_eq!(pieces.sample([0.5, 0.5, 0.5]), None);

        pieces.push_triangle([DVec2::ZERO, DVec2::Y, DVec2::NEG_X]);
        assert!(pieces.sample([1.0, 0.5, 0.5]).unwrap().x < 0.0);
        let chock = Chock::new(DVec2::ZERO, DVec2::new(3.0, 0.0), 0.7).unwrap();
        pieces.push_chock(chock);
        let picks = (0..=1000).map(|i| f64::from(i) / 1000.0);
        let in_chock = picks.filter(|&pick| pieces.sample([pick, 0.5, 0.5]).unwrap().x > 0.0);
        let expected = 1000.0 * chock.area() / (chock.area() + 0.5);
        assert!((in_chock.count() as f64 - expected).abs() < 1.5);
    }
}
