//! Version 1 of the output, pinned. Users store a seed and expect their points back, so a digest
//! that changes is a bug in the change. Never update one.

use crate::case::{Case, PATTERNS, Pattern};
use pds_algos::{Order, Thinned};

/// The number of indices, and FNV-1a over the little-endian bytes of each result's indices and scale.
fn digest(results: impl Iterator<Item = Thinned>) -> (usize, u64) {
    let (mut count, mut hash) = (0, 0xcbf2_9ce4_8422_2325u64);
    for Thinned { indices, scale, .. } in results {
        count += indices.len();
        let words = indices.into_iter().map(|index| index as u64).chain([scale.to_bits()]);
        for byte in words.flat_map(u64::to_le_bytes) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    (count, hash)
}

#[test]
fn one_distance() {
    let thin = |pattern| Case::new(pattern, 3000, 3, 7.0).thinner().seed(2026).thin().unwrap();
    assert_eq!(digest(PATTERNS.into_iter().map(thin)), (852, 0x9889_1878_9a4a_6658));
}

#[test]
fn mixed_settings() {
    let thin = |seed| Case::varied(seed, 500).thinner().thin().unwrap();
    assert_eq!(digest((0..35).map(thin)), (3449, 0xe8c7_97a1_744b_37ce));
}

#[test]
fn counts() {
    let mixed = |seed| Case::varied(seed, 500).thinner().count(12).thin().unwrap();
    assert_eq!(digest((0..35).map(mixed)), (420, 0xc60d_2d80_22a7_3b60));
    let scattered = Case::new(Pattern::Scattered, 3000, 3, 7.0);
    let thin = |count| scattered.thinner().count(count).thin().unwrap();
    assert_eq!(digest([1, 300, 2500, 3000].into_iter().map(thin)), (5801, 0x6f40_fff6_3539_aad6));
}

#[test]
fn farthest_point_order() {
    let thin =
        |seed| Case::varied(seed, 500).thinner().order(Order::Farthest).count(300).thin().unwrap();
    assert_eq!(digest((0..35).map(thin)), (10_500, 0x5e44_a63e_b52d_6680));
}
