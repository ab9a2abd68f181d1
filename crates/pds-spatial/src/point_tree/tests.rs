use super::*;
use crate::baseline_vectors;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// The rows within `reach` of `place`, found by walking the tree from `node`.
fn search(tree: &PointTree, node: usize, query: Query<'_>, reach: f64, found: &mut Vec<usize>) {
    let boxes: Lanes = query.to_boxes(baseline_vectors(), tree.sides(node)).into();
    for branch in (0..BRANCHES).filter(|&branch| boxes[branch] < reach * reach) {
        if let Some(child) = tree.nodes()[node].child(branch) {
            search(tree, child, query, reach, found);
        }
        let slots = tree.nodes()[node].slots(branch);
        for (lane, slot) in slots.clone().enumerate() {
            let columns = &tree.columns(slots.start)[lane..];
            if query.to_points(baseline_vectors(), columns, slots.len())[0] < reach * reach {
                found.push(index_in(tree.tags()[slot]));
            }
        }
    }
}

#[test]
fn a_search_finds_what_brute_force_does() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for (dimension, count) in [(1, 1), (2, 40_000), (3, 700), (5, 3000)] {
        // Whole numbers repeat places, and the far point leaves all the others in one clump.
        let mut coordinates =
            Vec::from_iter((0..count * dimension).map(|_| rng.random_range(0..30).into()));
        coordinates[0] = 1e12;
        let points = Points::new(&coordinates, dimension).unwrap();
        let tree = PointTree::new(points, |point| point[0] as u32, &mut ()).unwrap();
        let label = |tag: &u64| u64::from(points.point(index_in(*tag))[0] as u32);
        assert!(tree.tags().iter().all(|tag| tag >> 32 == label(tag)));
        for place in points.points_in(0..count.min(20)) {
            let query = Query { coordinates: place, periods: &[f64::INFINITY; MAX_DIMENSION] };
            let mut found = Vec::new();
            search(&tree, 0, query, 5.0, &mut found);
            found.sort_unstable();
            let squared = |row| {
                place.iter().zip(points.point(row)).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
            };
            assert_eq!(found, Vec::from_iter((0..count).filter(|&row| squared(row) < 25.0)));
        }
    }
}

#[test]
fn only_whole_points_make_a_tree() {
    for (length, dimension) in [(0, 2), (3, 2), (4, 0), (13, 13)] {
        assert!(Points::new(&vec![0.0; length], dimension).is_none());
    }
}
