use super::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The copies of `points` within `reach` of `center` and `periods` periods of it, by brute force.
fn copies<const D: usize>(
    grid: &BackgroundGrid<D>,
    center: [f64; D],
    reach: f64,
    periods: f64,
) -> Vec<(usize, f64)> {
    let mut found = Vec::new();
    for index in 0..grid.len() {
        let point = grid.get(index).unwrap();
        let mut squares = vec![0.0];
        for (a, axis) in grid.axes.iter().enumerate() {
            let mut offsets = vec![point[a] - center[a]];
            if axis.periodic {
                offsets = (-5..=5).map(|k| offsets[0] + f64::from(k) * axis.size).collect();
                offsets.retain(|offset| offset.abs() <= periods * axis.size);
            }
            let sums = squares.iter().flat_map(|s| offsets.iter().map(move |d| s + d * d));
            squares = sums.filter(|&s| s < reach * reach).collect();
        }
        found.extend(squares.into_iter().map(|s| (index, s)));
    }
    found
}

fn assert_same(mut ours: Vec<(usize, f64)>, mut expected: Vec<(usize, f64)>) {
    ours.sort_by(|a, b| a.partial_cmp(b).unwrap());
    expected.sort_by(|a, b| a.partial_cmp(b).unwrap());
    assert_eq!(ours.len(), expected.len());
    for (ours, expected) in ours.iter().zip(&expected) {
        assert!(ours.0 == expected.0 && (ours.1 - expected.1).abs() < 1e-9);
    }
}

fn agrees_with_brute_force<const D: usize>(cases: u64, periods: u16) {
    for seed in 0..cases {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let sides = [1e-12, 0.3, 1.0, 1.7, 2.0, 2.5, 3.0, 4.2, 9.0];
        let size: [f64; D] = std::array::from_fn(|_| sides[rng.random_range(0..sides.len())]);
        let periodic = std::array::from_fn(|_| rng.random());
        let width = [0.02, 0.5, 1.0, 1.0][rng.random_range(0..4)];
        let mut grid = BackgroundGrid::new(size, periodic, width, 0).unwrap();
        let mut place = || size.map(|side| side * (1.4 * rng.random::<f64>() - 0.2));
        for index in 0..60 {
            assert_eq!(grid.insert(place()), index);
        }
        for reach in [0.4, 1.0, 2.0, 3.3] {
            let center = place();
            let record = |n: Neighbor<D>| {
                let square: f64 = (0..D).map(|a| (n.position[a] - center[a]).powi(2)).sum();
                assert!((square - n.distance_squared).abs() < 1e-9);
                (n.index, n.distance_squared)
            };
            let (mut once, mut all) = (Vec::new(), Vec::new());
            grid.for_each_within(center, reach, |n| once.push(record(n)));
            assert_eq!(grid.is_clear(center, reach), once.is_empty());
            assert_same(once, copies(&grid, center, reach, 0.5));
            grid.for_each_image_within(center, reach, periods, |n| all.push(record(n)));
            assert_same(all, copies(&grid, center, reach, periods.into()));
            let squares = copies(&grid, center, 1e3, 0.5).into_iter().map(|copy| copy.1);
            let least = squares.fold(f64::INFINITY, f64::min);
            assert!((grid.nearest(center).unwrap().distance_squared - least).abs() < 1e-9);
        }
    }
}

#[test]
fn searches_agree_with_brute_force() {
    agrees_with_brute_force::<1>(100, 3);
    agrees_with_brute_force::<2>(200, 3);
    agrees_with_brute_force::<3>(100, 2);
    agrees_with_brute_force::<8>(30, 1);
}

#[test]
fn a_sparse_grid_turns_dense_and_keeps_its_points() {
    let mut grid = BackgroundGrid::new([100.0, 100.0], [false, true], 1.0, 0).unwrap();
    assert!(matches!(grid.table, CellTable::Sparse(_)));
    for i in 0..1000 {
        grid.insert([f64::from(i % 40) * 2.5, f64::from(i / 40) * 4.0]);
    }
    assert!(matches!(grid.table, CellTable::Dense(_)));
    for index in 0..1000 {
        assert_eq!(grid.nearest(grid.get(index).unwrap()).unwrap().index, index);
    }
}

#[test]
fn memory_follows_the_points_in_twelve_dimensions() {
    let mut grid = BackgroundGrid::new([1e6; 12], [true; 12], 1.0, 1000).unwrap();
    for i in 0..100 {
        grid.insert([f64::from(i); 12]);
    }
    assert!(matches!(&grid.table, CellTable::Sparse(trie) if trie.len() == 1200));
    assert!(!grid.is_clear([-0.1; 12], 1.0));
    assert!(grid.is_clear([0.5; 12], 1.0));
}

#[test]
fn a_point_exactly_at_the_reach_is_not_within_it() {
    let mut grid = BackgroundGrid::new([4.0], [true], 1.0, 0).unwrap();
    grid.insert([3.0]);
    assert!(grid.is_clear([0.0], 1.0) && grid.is_clear([2.0], 1.0));
    assert!(!grid.is_clear([0.0], 1.0 + f64::EPSILON));
}

#[test]
fn bad_values_are_refused_or_find_nothing() {
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(BackgroundGrid::new([1.0, bad], [false; 2], 1.0, 0).is_err());
        assert!(BackgroundGrid::new([1.0, 1.0], [false; 2], bad, 0).is_err());
    }
    let mut grid = BackgroundGrid::new([1e9, 5.0], [false, true], 1.0, 0).unwrap();
    grid.insert([f64::NAN, f64::INFINITY]);
    grid.insert([1.0, 1.0]);
    assert!(grid.is_clear([1.0, 1.0], -1.0) && grid.is_clear([1.0, 1.0], f64::NAN));
    assert!(grid.nearest([f64::NAN, f64::NEG_INFINITY]).is_none());
    assert_eq!(grid.nearest([9e8, 0.0]).unwrap().index, 1);
}
