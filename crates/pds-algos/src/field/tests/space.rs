//! The fast path in space, beside the definition and beside the tree.

use super::{assert_as_defined, boxed, tuned, unit};
use crate::field::definition::scene::Scene;
use crate::field::engine::space::suits;
use crate::numbers::estimate::probe;
use crate::numbers::rounding::Precision;
use crate::request::region::sampler::Sampler;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Bounds, Domain};

#[track_caller]
fn in_bins(request: Sampler<3>) -> Sampler<3> {
    assert!(suits(&Scene::bare(&request.field_input()).lattice));
    request
}

/// So many points, spread evenly over a cube.
fn cloud(count: u32, low: f64, side: f64) -> Vec<[f64; 3]> {
    (1..=count).map(|n| probe::<3>(n).map(|share| low + side * share)).collect()
}

#[test]
fn boxes_are_as_defined() {
    // The periods are even and odd numbers of cells, and the least and the most that cells may shrink.
    for (size, periodic) in [
        ([11.0, 2.6, 0.55], [false; 3]),
        ([4.05, 2.87, 2.3], [true; 3]),
        ([14.2, 2.0, 2.3], [true, false, true]),
    ] {
        assert_as_defined(in_bins(unit(boxed(size, periodic))), 0);
    }
    assert_as_defined(in_bins(unit(boxed([3.0; 3], [false; 3])).precision(Precision::F32)), 0);
}

#[test]
fn existing_points_are_as_defined() {
    for periodic in [false, true] {
        // Some are outside the box, and many crowd into a few bins.
        let existing = [cloud(12, -4.5, 6.0), cloud(150, -3.6, 1.2)].concat();
        assert_as_defined(
            in_bins(unit(boxed([4.6, 4.5, 2.8], [periodic; 3])).existing(existing)),
            0,
        );
    }
}

/// Large enough for close calls, for points in the deepest epochs, and for tiles on all sides of a tile.
#[test]
fn tiles_halos_vectors_and_threads_change_nothing() {
    let far = Domain::window(Bounds::at([-1e9, 5e8, -3.0], [12.0, 5.0, 4.0]).unwrap());
    for domain in [
        boxed([21.0, 20.0, 19.0], [false; 3]),
        boxed([41.0, 11.0, 6.3], [true; 3]),
        Domain::ball([1.0, 2.0, 3.0], 10.0).unwrap(),
        far,
    ] {
        let request = in_bins(unit(domain).seed(11).existing(cloud(60, -5.0, 20.0)));
        let (expected, _) = tuned(&request.clone().threads(1), |tuning| tuning.fast_paths = false);
        for (vectors, threads, cells, halo) in [
            (VectorLevel::Portable, 1, 1e6, 16),
            (VectorLevel::Avx2, 1, 1.0, 0),
            (VectorLevel::Avx512, 2, 1.0, 9),
        ] {
            let (set, retries) = tuned(&request.clone().threads(threads), |tuning| {
                (tuning.vectors, tuning.cells, tuning.halo) = (vectors, cells, halo);
            });
            let same = set.points == expected.points && set.arrivals == expected.arrivals;
            assert!(same, "{vectors:?}: {} points for {}", set.points.len(), expected.points.len());
            assert!(halo > 0 || retries > 0, "a tile with no halo must be run again");
        }
    }
}
