//! Version 1 of the output, pinned. Users store a seed and expect their points back, so a digest
//! that changes is a bug in the change. Never update one.

use super::cases;
use crate::finish::Order;
use crate::runtime::vector_level::VectorLevel;
use crate::surface::SurfaceSampler;

/// The number of points, and FNV-1a over the little-endian bytes of each set's coordinates, faces
/// and ids, when every case is adjusted so.
#[track_caller]
fn pinned(adjust: fn(SurfaceSampler) -> SurfaceSampler, expected: (usize, u64)) {
    let levels = [VectorLevel::Portable, VectorLevel::Avx2, VectorLevel::Avx512];
    for level in levels.into_iter().filter(|&level| level <= VectorLevel::detect()) {
        let (mut count, mut hash) = (0, 0xcbf2_9ce4_8422_2325_u64);
        for (_, sampler) in cases::all() {
            let samples = adjust(sampler).ids(true).vector_level(level).sample().unwrap();
            count += samples.points.len();
            let coordinates = samples.points.as_flattened().iter().map(|x| x.to_bits());
            let words =
                coordinates.chain(samples.faces.into_iter().map(u64::from)).chain(samples.ids);
            for byte in words.flat_map(u64::to_le_bytes) {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
            }
        }
        assert_eq!((count, hash), expected, "{level:?}");
    }
}

#[test]
fn full_sets() {
    pinned(|sampler| sampler, (706, 0x6bfe_1c7e_4b22_42ce));
    pinned(|sampler| sampler.seed(2026).order(Order::Arrival), (701, 0x1d8d_2416_18b3_3433));
}

#[test]
fn limits() {
    pinned(|sampler| sampler.limit(5), (80, 0x7cf6_89b3_433b_ff0f));
}

#[test]
fn counts() {
    pinned(|sampler| sampler.count(200), (3200, 0x4f3c_bf89_46f8_3827));
}
