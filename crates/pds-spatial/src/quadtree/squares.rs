//! The shape of an implicit quadtree over a box: its base squares and how they split.

use crate::PlaneGrid;
use crate::grid::axis::plane_axes;
use pds_geom::{Error, Setting};
use std::f64::consts::SQRT_2;

/// Squares stop splitting once their diagonal is under this share of the distance. A square that
/// touches a disk and is then given up leaves a hole no deeper.
const RESOLUTION: f64 = 5e-10;

/// A square of a [`Quadtree`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Square {
    /// Its middle.
    pub center: [f64; 2],
    /// Half its width and half its height.
    pub half: [f64; 2],
    /// How many splits lie between it and a base square.
    pub level: usize,
}

impl Square {
    /// The point of the square for two numbers in `[0, 1)`, uniform if they are.
    #[inline]
    pub fn point(&self, uniform: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|a| self.center[a] + (2.0 * uniform[a] - 1.0) * self.half[a])
    }
}

/// The squares into which hierarchical dart throwing cuts the box `[0, size)`. None is stored.
///
/// The base squares divide the box evenly and have a diagonal of at most the distance, so a point
/// anywhere in one covers it. They are therefore rectangles, nearly square unless the box is thin.
/// A square splits in four, or in two while it is at least twice as long as it is wide, down to a
/// diagonal of 5 × 10⁻¹⁰ of the distance.
#[derive(Clone, Debug)]
pub struct Quadtree {
    base_counts: [usize; 2],
    /// The half sides of each level's squares.
    halves: Vec<[f64; 2]>,
}

impl Quadtree {
    /// The quadtree for points that keep `distance` apart.
    ///
    /// # Errors
    ///
    /// If a length is not positive and finite, or there are too many base squares to count.
    pub fn new(size: [f64; 2], distance: f64) -> Result<Self, Error> {
        let cells = |side: f64| (side * SQRT_2 / distance).ceil();
        let axes = plane_axes(size, [false; 2], distance, cells)?;
        if cells(size[0]).max(1.0) * cells(size[1]).max(1.0) > 1e12 {
            return Err(Error::invalid(Setting::Size, "must hold at most 1e12 base squares"));
        }
        let split = |half: &[f64; 2]| {
            let longest = half[0].max(half[1]);
            (2.0 * SQRT_2 * longest >= RESOLUTION * distance)
                .then(|| half.map(|side| if 2.0 * side > longest { 0.5 * side } else { side }))
        };
        Ok(Self {
            base_counts: axes.map(|axis| axis.cells as usize),
            halves: std::iter::successors(Some(axes.map(|axis| 0.5 * axis.width)), split).collect(),
        })
    }

    /// The number of columns and of rows of base squares.
    pub fn base_counts(&self) -> [usize; 2] {
        self.base_counts
    }

    /// The base square in this column and row.
    #[inline]
    pub fn base_square(&self, place: [usize; 2]) -> Square {
        let half = self.halves[0];
        let center = [0, 1].map(|a| (2.0 * place[a] as f64 + 1.0) * half[a]);
        Square { center, half, level: 0 }
    }

    /// Every base square, row by row.
    pub fn base_squares(&self) -> impl Iterator<Item = Square> {
        let [columns, rows] = self.base_counts;
        (0..rows)
            .flat_map(move |row| (0..columns).map(move |column| self.base_square([column, row])))
    }

    /// The number of levels.
    pub fn levels(&self) -> usize {
        self.halves.len()
    }

    /// The square of a level with this centre, which is all that a list of one level need store.
    /// Levels past the last count as the last.
    #[inline]
    pub fn square(&self, center: [f64; 2], level: usize) -> Square {
        let level = level.min(self.halves.len() - 1);
        Square { center, half: self.halves[level], level }
    }

    /// The squares that tile `parent` on the next level. There are none past the last level.
    #[inline]
    pub fn children(&self, parent: Square) -> impl Iterator<Item = Square> + use<> {
        Children::new(self, parent)
    }

    /// The [`Self::children`] that no single disk of `grid` covers, found in one search.
    #[inline(always)]
    pub fn uncovered_children<G: PlaneGrid>(
        &self,
        parent: Square,
        grid: &G,
    ) -> impl Iterator<Item = Square> + use<G> {
        let mut children = Children::new(self, parent);
        let covered = grid.covers_each(parent.center, children.offsets, children.half);
        children.left &= (0..4).fold(0, |open, k| open | u32::from(!covered[k]) << k);
        children
    }
}

/// Some of the children of a square.
struct Children {
    parent: Square,
    half: [f64; 2],
    /// The first two are right whichever axis alone is split.
    offsets: [[f64; 2]; 4],
    /// A bit for each offset that is still to come.
    left: u32,
}

impl Children {
    #[inline(always)]
    fn new(tree: &Quadtree, parent: Square) -> Self {
        let half = tree.halves.get(parent.level.saturating_add(1)).copied().unwrap_or(parent.half);
        let [dx, dy] = [0, 1].map(|a| parent.half[a] - half[a]);
        let count = 2 * (u32::from(dx > 0.0) + u32::from(dy > 0.0));
        Self {
            parent,
            half,
            offsets: [[-dx, -dy], [dx, dy], [dx, -dy], [-dx, dy]],
            left: (1 << count) - 1,
        }
    }
}

impl Iterator for Children {
    type Item = Square;

    #[inline]
    fn next(&mut self) -> Option<Square> {
        let offset = self.offsets.get(self.left.trailing_zeros() as usize)?;
        self.left &= self.left - 1;
        Some(Square {
            center: [0, 1].map(|a| self.parent.center[a] + offset[a]),
            half: self.half,
            level: self.parent.level + 1,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(square: &Square, point: [f64; 2]) -> bool {
        (0..2).all(|a| (point[a] - square.center[a]).abs() < square.half[a])
    }

    #[test]
    fn one_square_of_each_level_holds_a_point() {
        for size in [[7.3, 2.0], [5.0, 1e-4], [1e-12, 3.0], [1e-12, 1e-12]] {
            let tree = Quadtree::new(size, 1.0).unwrap();
            let point = [size[0] * 0.261_497_212_847_64, size[1] * 0.577_215_664_901_53];
            let mut squares: Vec<_> = tree.base_squares().collect();
            let mut area = size[0] * size[1];
            let mut diagonals = Vec::new();
            while !squares.is_empty() {
                let total: f64 = squares.iter().map(|s| 4.0 * s.half[0] * s.half[1]).sum();
                assert!((total / area - 1.0).abs() < 1e-12);
                squares.retain(|square| holds(square, point));
                let [square] = squares[..] else {
                    panic!("{} squares hold the point", squares.len())
                };
                area = 4.0 * square.half[0] * square.half[1];
                diagonals.push(2.0 * square.half[0].hypot(square.half[1]));
                squares = tree.children(square).collect();
            }
            assert_eq!(diagonals.len(), tree.levels());
            assert!(diagonals[0] <= 1.0 && diagonals[tree.levels() - 1] < RESOLUTION);
        }
    }

    #[test]
    fn a_thin_square_splits_across_its_length_only() {
        let tree = Quadtree::new([5.0, 1e-6], 1.0).unwrap();
        assert_eq!(tree.children(tree.base_square([0, 0])).count(), 2);
    }
}
