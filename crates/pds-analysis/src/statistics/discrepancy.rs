//! The L2-star discrepancy.

use crate::{Error, parallel};
use pds_geom::{Bounds, Setting};
use std::array::from_fn;

/// The most points above two dimensions, where every pair is visited: about a second's work.
const MAX_PAIRWISE: usize = 30_000;

/// The L2-star discrepancy of points in a box, scaled to the unit cube.
///
/// This is the root mean square, over all boxes that share the low corner, of the difference between
/// the share of the points in a box and its share of the volume. White noise has about
/// √((2⁻ᴰ − 3⁻ᴰ) / N). It is exact, by Warnock's formula, and takes O(N log N) time in 1D and 2D.
///
/// # Errors
/// If there are no points, one is outside `bounds`, or there are over 30,000 in 3D or more.
pub fn l2_star_discrepancy<const D: usize>(
    points: &[[f64; D]],
    bounds: &Bounds<D>,
) -> Result<f64, Error> {
    if points.is_empty() || !points.iter().all(|&point| bounds.contains(point)) {
        return Err(Error::invalid(
            Setting::Argument("points"),
            "must be in the box, and at least one",
        ));
    }
    if D > 2 && points.len() > MAX_PAIRWISE {
        let rule = format!("must be at most {MAX_PAIRWISE} for a discrepancy above two dimensions");
        return Err(Error::invalid(Setting::Argument("points"), rule));
    }
    let (min, size) = (bounds.min(), bounds.size());
    // The share of each axis that lies above a point.
    let above: Vec<[f64; D]> =
        (points.iter()).map(|point| from_fn(|a| 1.0 - (point[a] - min[a]) / size[a])).collect();
    let count = points.len() as f64;
    let singles = sum(above.iter().map(|u| u.iter().map(|u| u * (1.0 - u / 2.0)).product()));
    let pairs = if const { D <= 2 } {
        pairs_by_sweep(above.iter().map(|u| [u[0], u.get(1).copied().unwrap_or(1.0)]).collect())
    } else {
        pairs_directly(&above)
    };
    let square = 3f64.powi(-(D as i32)) - 2.0 * singles / count + pairs / (count * count);
    Ok(square.max(0.0).sqrt())
}

/// The sum over ordered pairs, a point with itself too, of the product of the lesser coordinates.
fn pairs_directly<const D: usize>(points: &[[f64; D]]) -> f64 {
    let rows = parallel::map(points.len(), |index| {
        let p = &points[index];
        let shared = |q: &[f64; D]| (0..D).map(|a| p[a].min(q[a])).product::<f64>();
        shared(p) + 2.0 * points[..index].iter().map(shared).sum::<f64>()
    });
    sum(rows.into_iter())
}

/// The same sum in the plane. A sweep in falling x settles the first factor, and a Fenwick tree
/// over the ranks in y holds the count and the sum of the earlier points below each.
fn pairs_by_sweep(mut points: Vec<[f64; 2]>) -> f64 {
    points.sort_unstable_by(|p, q| p[1].total_cmp(&q[1]));
    let mut ranked = Vec::from_iter(points.into_iter().zip(1usize..));
    ranked.sort_unstable_by(|p, q| q.0[0].total_cmp(&p.0[0]));
    let mut tree = vec![[0.0; 2]; ranked.len() + 1];
    sum(ranked.iter().enumerate().map(|(earlier, &([x, y], rank))| {
        let (mut lower, mut heights, mut node) = (0.0, 0.0, rank);
        while node > 0 {
            lower += tree[node][0];
            heights += tree[node][1];
            node &= node - 1;
        }
        node = rank;
        while node < tree.len() {
            tree[node] = [tree[node][0] + 1.0, tree[node][1] + y];
            node += 1 << node.trailing_zeros();
        }
        x * (y + 2.0 * (heights + y * (earlier as f64 - lower)))
    }))
}

/// Kahan's sum. The formula's three terms cancel to twelve digits for a million even points.
fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (mut total, mut lost) = (0.0, 0.0);
    for term in terms {
        let next = total + (term - lost);
        lost = (next - total) - (term - lost);
        total = next;
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;

    fn of<const D: usize>(points: &[[f64; D]]) -> f64 {
        l2_star_discrepancy(points, &unit_box().bounds()).unwrap()
    }

    fn mean_square(sets: u64, discrepancy: impl Fn(u64) -> f64) -> f64 {
        (0..sets).map(|seed| discrepancy(seed).powi(2)).sum::<f64>() / sets as f64
    }

    #[test]
    fn the_sweep_equals_the_direct_sum_with_ties_too() {
        for points in [white_noise(300, 1), square_lattice(17), hexagonal_lattice(16).0] {
            assert!((pairs_by_sweep(points.clone()) / pairs_directly(&points) - 1.0).abs() < 1e-13);
        }
    }

    #[test]
    fn lattices_have_their_closed_forms() {
        let line = Vec::from_iter((0..1000).map(|n| [(f64::from(n) + 0.5) / 1000.0]));
        assert!((of(&line) * 1000.0 * 12f64.sqrt() - 1.0).abs() < 1e-6);
        // Each of Warnock's sums is the square of its value for one row of cell centres.
        let h = 1.0f64 / 200.0;
        let square = h * h / 18.0 + 7.0 * h.powi(4) / 288.0;
        assert!((of(&square_lattice(200)) / square.sqrt() - 1.0).abs() < 1e-8);
    }

    #[test]
    fn random_sets_have_their_expected_squares() {
        let plane = mean_square(2000, |seed| of(&white_noise::<2>(50, seed)));
        assert!((plane * 50.0 / (1.0 / 4.0 - 1.0 / 9.0) - 1.0).abs() < 0.08);
        let space = mean_square(2000, |seed| of(&white_noise::<3>(20, seed)));
        assert!((space * 20.0 / (1.0 / 8.0 - 1.0 / 27.0) - 1.0).abs() < 0.08);
        // Only the cells that a box's edge cuts add variance: (1/2)² − (1/2 − 1/6m)², over m².
        let jittered = mean_square(2000, |seed| of(&jittered_grid(8, seed)));
        assert!((jittered * 64.0 / (0.25 - (0.5f64 - 1.0 / 48.0).powi(2)) - 1.0).abs() < 0.05);
    }

    #[test]
    fn bad_points_are_refused() {
        for points in [vec![], vec![[2.0; 3]], vec![[f64::NAN; 3]], vec![[0.5; 3]; 30_001]] {
            assert!(l2_star_discrepancy(&points, &unit_box().bounds()).is_err());
        }
    }
}
