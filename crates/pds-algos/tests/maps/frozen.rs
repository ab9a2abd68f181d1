//! Version 1 of the output, pinned. Users store a seed and expect their points back, so a digest
//! that changes is a bug in the change. Never update one.

use crate::features::grid;
use crate::inputs::{pair, patchwork, plate, uniform, yard};
use pds_algos::{Bounds, Domain, FeatureSampler, Obstacles, Sampler, Stippler};

/// The count, and FNV-1a over the little-endian bytes of all coordinates.
fn digest<const D: usize>(points: &[[f64; D]]) -> (usize, u64) {
    let fold = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let bytes = points.as_flattened().iter().flat_map(|x| x.to_le_bytes());
    (points.len(), bytes.fold(0xcbf2_9ce4_8422_2325, fold))
}

fn sampled<const D: usize>(sampler: Sampler<D>) -> (usize, u64) {
    digest(&sampler.seed(2026).sample().unwrap().points)
}

#[test]
fn arrays() {
    let (line, space) = (Bounds::sized([300.0]).unwrap(), Bounds::sized([5.0; 3]).unwrap());
    let found = [
        sampled(Sampler::with_spacing(&line.into(), patchwork(line))),
        sampled(Sampler::with_spacing(&space.into(), patchwork(space))),
    ];
    assert_eq!(found, [(274, 0xa886_a438_e3ac_74d3), (273, 0x05a8_2e44_c8fa_5da9)]);
}

#[test]
fn obstacles() {
    let square = Domain::sized([12.0; 2]).unwrap();
    let found = [
        sampled(pair(&square.clone().periodic([true; 2]).unwrap(), &uniform(0.2), &yard()).0),
        sampled(pair(&square, &patchwork(square.bounds()), &yard()).0),
    ];
    assert_eq!(found, [(1863, 0xef52_981a_2ab6_367e), (135, 0x1027_322d_f1c3_791c)]);
}

#[test]
fn boundaries() {
    let (plate, disk) = (Domain::from(plate()), Domain::ball([1.0, 2.0], 5.0).unwrap());
    let found = [
        sampled(pair(&disk, &uniform(0.5), &Obstacles::default()).0.boundary(true)),
        sampled(pair(&plate, &patchwork(plate.bounds()), &yard()).0.boundary(true)),
        sampled(Sampler::with_count(&plate, 300).unwrap().boundary(true).lloyd(2)),
    ];
    assert_eq!(
        found,
        [(253, 0x78bd_427f_3b29_049d), (98, 0x3162_8942_21bd_b124), (300, 0x1e15_74d3_beb6_360f)]
    );
}

#[test]
fn relaxation_under_a_varying_distance() {
    let (plate, torus) = (Domain::from(plate()), Domain::sized([90.0; 2]).unwrap());
    let torus = torus.periodic([true; 2]).unwrap();
    for threads in [1, 3] {
        let relaxed = |sampler: Sampler<2>| sampled(sampler.lloyd(3).threads(threads));
        let found = [
            relaxed(pair(&plate, &patchwork(plate.bounds()), &yard()).0.boundary(true)),
            relaxed(Sampler::with_spacing(&torus, patchwork(torus.bounds()))),
        ];
        assert_eq!(found, [(98, 0xa351_7ea0_f3e0_7f53), (9431, 0x1c7d_9ec5_3841_6caa)]);
    }
}

#[test]
fn relaxed_stippling() {
    let greys = Vec::from_iter((0..35_u8).map(|pixel| f32::from(pixel * 3 % 11) / 10.0));
    let drawing = Stippler::new(7, 5, &greys).unwrap().count(5000).lloyd(4).stipple().unwrap();
    assert_eq!(digest(&drawing.points), (5000, 0xd863_eac2_ea97_eda9));
}

#[test]
fn features() {
    let mixed = FeatureSampler::new(&grid(), (0..36).map(|n| 1 + n * n % 23).collect());
    let requests =
        [FeatureSampler::new(&grid(), vec![12; 36]), mixed.clone(), mixed.min_distance(1.0)];
    let found =
        requests.map(|request| digest(&request.seed(2026).partial(true).sample().unwrap().points));
    assert_eq!(
        found,
        [(432, 0x8e6d_c4c4_b9ce_ea45), (318, 0x85ba_dd70_5680_af6d), (318, 0x5cb8_ac6b_7e77_4419)]
    );
}
