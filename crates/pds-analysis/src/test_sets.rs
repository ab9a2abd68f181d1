//! Point sets whose statistics are known, for tests. All but one fill the unit box.

use crate::statistics::probes::Probes;
use pds_geom::Domain;

pub(crate) fn unit_box<const D: usize>() -> Domain<D> {
    Domain::sized([1.0; D]).unwrap()
}

pub(crate) fn torus<const D: usize>() -> Domain<D> {
    unit_box().periodic([true; D]).unwrap()
}

pub(crate) fn white_noise<const D: usize>(count: usize, seed: u64) -> Vec<[f64; D]> {
    // Other numbers than those that the code under test probes with.
    let mut random = Probes::new(!seed);
    (0..count).map(|_| [(); D].map(|()| random.uniform())).collect()
}

fn grid(side: usize, offsets: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    (offsets.iter().enumerate())
        .map(|(n, [x, y])| [(n % side) as f64 + x, (n / side) as f64 + y].map(|v| v / side as f64))
        .collect()
}

pub(crate) fn square_lattice(side: usize) -> Vec<[f64; 2]> {
    grid(side, vec![[0.5; 2]; side * side])
}

pub(crate) fn jittered_grid(side: usize, seed: u64) -> Vec<[f64; 2]> {
    grid(side, white_noise(side * side, seed))
}

/// An even number `side` of rows of `side` points at distance 1, and the torus that they fill.
pub(crate) fn hexagonal_lattice(side: usize) -> (Vec<[f64; 2]>, Domain<2>) {
    let rise = 3f64.sqrt() / 2.0;
    let point = |n: usize| {
        let (column, row) = ((n % side) as f64, (n / side) as f64);
        [column + 0.25 + 0.5 * (row % 2.0), (row + 0.5) * rise]
    };
    let domain = Domain::sized([side as f64, side as f64 * rise]).unwrap();
    let points = (0..side * side).map(point).collect();
    (points, domain.periodic([true; 2]).unwrap())
}
