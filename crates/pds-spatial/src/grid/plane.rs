//! What the grids of the plane have in common.

/// The disks of one radius, the minimum distance, around points in the box `[0, size)`.
///
/// The grids behind this trait keep positions in their cells and copies of points beyond the seams,
/// so a test is nearly always a fixed run of arithmetic. They allocate every cell at the start.
/// They are quick for points that keep the distance and correct for any points.
/// Walls, periods and places outside the box are as in [`BackgroundGrid`](crate::BackgroundGrid).
///
/// The trait is sealed: only this crate implements it.
pub trait PlaneGrid: sealed::Sealed {
    /// Adds a point.
    fn insert(&mut self, point: [f64; 2]);

    /// Whether one disk alone holds the rectangle that reaches `half` from `center` on each axis.
    ///
    /// A disk holds a rectangle if it holds the farthest corner. Disks are open.
    #[inline(always)]
    fn covers(&self, center: [f64; 2], half: [f64; 2]) -> bool {
        self.covers_each(center, [[-0.0; 2]], half)[0]
    }

    /// [`Self::covers`] for several rectangles of one size, centred at `offsets` from `anchor`.
    ///
    /// Only the disks that hold `anchor` are sure to be tried, so each rectangle should hold it
    /// too, as the children of a square hold its centre.
    fn covers_each<const K: usize>(
        &self,
        anchor: [f64; 2],
        offsets: [[f64; 2]; K],
        half: [f64; 2],
    ) -> [bool; K];

    /// Whether a point here would keep the distance to every other.
    #[inline(always)]
    fn is_clear(&self, point: [f64; 2]) -> bool {
        // Adding a negative zero changes nothing, so the compiler leaves it out.
        !self.covers(point, [-0.0; 2])
    }

    /// Starts loading the cells that a test at `point` needs, and does not wait for them.
    fn prefetch(&self, point: [f64; 2]);

    /// The memory that the cells and their points take.
    fn bytes(&self) -> usize;
}

/// The places at `offsets` from `by`.
#[inline(always)]
pub(crate) fn moved<const K: usize>(mut offsets: [[f64; 2]; K], by: [f64; 2]) -> [[f64; 2]; K] {
    for offset in &mut offsets {
        *offset = [by[0] + offset[0], by[1] + offset[1]];
    }
    offsets
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for crate::AccumulatorGrid {}
    impl Sealed for crate::CellGrid {}
    impl Sealed for crate::RadiusGrid {}
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AccumulatorGrid, CellGrid, Error, Quadtree, RadiusGrid};
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    const DISTANCE: f64 = 0.25;
    const SIDES: [f64; 10] = [1e-12, 0.3, 0.72, 1.0, 1.45, 1.9, 2.0, 2.9, 7.3, 13.0];

    /// Throws darts, also outside the box, and compares each answer with a scan of all points.
    /// A crowded run keeps every dart, which overflows the cells.
    fn agrees_with_brute_force<G: PlaneGrid>(
        new: impl Fn([f64; 2], [bool; 2]) -> Result<G, Error>,
    ) {
        let mut answers = [0; 2];
        for case in 0..800 {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(case as u64);
            let size = [SIDES[case % 10], SIDES[case / 10 % 10]].map(|side| side * DISTANCE);
            let periodic = [case / 100 % 2 == 1, case / 200 % 2 == 1];
            let crowded = case >= 400;
            let mut grid = new(size, periodic).unwrap();
            let tree = Quadtree::new(size, DISTANCE).unwrap();
            let mut points: Vec<[f64; 2]> = Vec::new();
            for _ in 0..150 {
                let dart = size.map(|side| side * (1.2 * rng.random::<f64>() - 0.1));
                let half = [(); 2].map(|()| rng.random::<f64>() * 0.6 * DISTANCE);
                let covered = |half: [f64; 2]| {
                    points.iter().any(|point| {
                        let [x, y] = [0, 1].map(|a| {
                            let offset = point[a] - dart[a];
                            let periods =
                                if periodic[a] { (offset / size[a]).round() } else { 0.0 };
                            (offset - periods * size[a]).abs() + half[a]
                        });
                        x.hypot(y) < DISTANCE
                    })
                };
                grid.prefetch(dart);
                assert_eq!(grid.covers(dart, half), covered(half), "case {case}");
                assert_eq!(grid.is_clear(dart), !covered([0.0; 2]), "case {case}");
                let parent = tree.base_square(tree.base_counts().map(|n| rng.random_range(0..n)));
                let open = tree.children(parent).filter(|c| !grid.covers(c.center, c.half));
                assert!(tree.uncovered_children(parent, &grid).eq(open), "case {case}");
                answers[usize::from(covered(half))] += 1;
                if crowded || grid.is_clear(dart) {
                    grid.insert(dart);
                    points.push(dart);
                }
            }
        }
        assert!(answers.iter().all(|&count| count > 10_000));
    }

    #[test]
    fn every_grid_agrees_with_brute_force() {
        agrees_with_brute_force(|size, periodic| CellGrid::new(size, periodic, DISTANCE));
        agrees_with_brute_force(|size, periodic| RadiusGrid::new(size, periodic, DISTANCE));
        agrees_with_brute_force(|size, periodic| AccumulatorGrid::new(size, periodic, DISTANCE));
        agrees_with_brute_force(|size, periodic| {
            AccumulatorGrid::compact(size, periodic, DISTANCE, 3.0 * DISTANCE)
        });
    }

    /// Asks about places and corners a hair inside and outside a lone disk, at every scale of hair.
    fn decides_close_calls<G: PlaneGrid>(new: impl Fn([f64; 2], [bool; 2]) -> Result<G, Error>) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..2_000 {
            let size = [(); 2].map(|()| rng.random_range(2.1..30.0) * DISTANCE);
            let mut grid = new(size, [case % 2 == 1, case / 2 % 2 == 1]).unwrap();
            let point = size.map(|side| side * rng.random::<f64>());
            grid.insert(point);
            // Both the newest point and an older one must be found.
            if case / 4 % 2 == 1 {
                grid.insert([f64::NAN, point[1]]);
                grid.insert(point);
            }
            for _ in 0..100 {
                let (sin, cos) = rng.random_range(0.0..std::f64::consts::TAU).sin_cos();
                let hair = 10f64.powf(rng.random_range(-12.0..-2.0));
                // Of the reach, the rectangle's part. These keep the inward one more than a hair inside.
                let share = rng.random_range(0.01..0.49);
                for (radius, inside) in [(1.0 - hair, true), (1.0 + hair, false)] {
                    let reach = [cos, sin].map(|x| x * radius * DISTANCE);
                    let at = |share: f64| [0, 1].map(|a| point[a] + share * reach[a]);
                    let half = reach.map(|x| x.abs() * share);
                    assert_eq!(grid.is_clear(at(1.0)), !inside, "case {case}");
                    assert_eq!(grid.covers(at(1.0 - share), half), inside, "case {case}");
                    let [outward, inward] = [share, -share].map(|s| reach.map(|x| x * s));
                    let both = grid.covers_each(at(1.0 - 2.0 * share), [inward, outward], half);
                    assert_eq!(both, [true, inside], "case {case}");
                }
            }
        }
    }

    #[test]
    fn every_grid_decides_close_calls_exactly() {
        decides_close_calls(|size, periodic| CellGrid::new(size, periodic, DISTANCE));
        decides_close_calls(|size, periodic| RadiusGrid::new(size, periodic, DISTANCE));
        decides_close_calls(|size, periodic| AccumulatorGrid::new(size, periodic, DISTANCE));
    }

    #[test]
    fn a_maximal_set_takes_the_documented_bytes() {
        fn bytes_per_point(mut grid: impl PlaneGrid) -> f64 {
            // A square lattice as dense as a maximal set.
            for index in 0..500 * 500 {
                grid.insert([index % 500, index / 500].map(|step| f64::from(step) * 1.1982));
            }
            grid.bytes() as f64 / 250_000.0
        }
        let size = [599.1; 2];
        assert_eq!(bytes_per_point(CellGrid::new(size, [false; 2], 1.0).unwrap()).round(), 42.0);
        assert_eq!(bytes_per_point(RadiusGrid::new(size, [false; 2], 1.0).unwrap()).round(), 43.0);
    }

    #[test]
    fn wide_cells_take_little_more_than_the_points() {
        let grid = AccumulatorGrid::compact([400.0; 2], [true; 2], 1.0, 20.0).unwrap();
        let points = 0.69656 * 400.0 * 400.0 * 16.0;
        assert!(grid.bytes() as f64 / points < 1.3);
    }

    #[test]
    fn bad_values_and_impossible_sizes_are_errors() {
        for bad in [0.0, -1.0, f64::NAN, f64::INFINITY, 1e300] {
            assert!(CellGrid::new([bad; 2], [false; 2], 1.0).is_err());
            assert!(RadiusGrid::new([1.0; 2], [true; 2], 1.0 / bad).is_err());
            assert!(AccumulatorGrid::new([bad; 2], [true; 2], 1.0).is_err());
        }
        assert!(AccumulatorGrid::compact([9.0; 2], [false; 2], 1.0, 0.5).is_err());
    }
}
