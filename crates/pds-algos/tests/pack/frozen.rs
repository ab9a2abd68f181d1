//! Version 1 of the output, pinned. Users store a seed and expect their balls back, so a digest
//! that changes is a bug in the change. Never update one.

use crate::plate;
use pds_algos::{Domain, Packer, Precision};

/// The count, and FNV-1a over the little-endian bytes of all centres, diameters and ids.
fn digest<const D: usize>(domain: &Domain<D>, fraction: f64, precision: Precision) -> (usize, u64) {
    let packer = Packer::with_fraction(domain, 0.5..=1.5, fraction).unwrap().precision(precision);
    let packing = packer.seed(2026).partial(true).ids(true).pack().unwrap();
    let numbers = packing.centers.as_flattened().iter().chain(&packing.diameters);
    let bytes = numbers.map(|x| x.to_bits()).chain(packing.ids).flat_map(u64::to_le_bytes);
    let fold = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    (packing.centers.len(), bytes.fold(0xcbf2_9ce4_8422_2325, fold))
}

#[test]
fn in_the_plane() {
    let tray = Domain::between([-3.0, 100.0], [9.0, 110.0]).unwrap();
    let band = tray.clone().periodic([true, false]).unwrap();
    let found = [
        digest(&tray, 0.8, Precision::F64),
        digest(&band, 0.8, Precision::F32),
        digest(&Domain::ball([1.0, 2.0], 6.0).unwrap(), 0.8, Precision::F64),
        digest(&plate(), 0.8, Precision::F64),
    ];
    let pinned = [
        (95, 0xad1b_c3ee_fe4d_9c44),
        (96, 0xd393_6b6c_f60a_5ab1),
        (87, 0x13f4_7d3e_733e_33bb),
        (74, 0x7da1_4102_ba93_edf9),
    ];
    assert_eq!(found, pinned);
}

#[test]
fn in_space() {
    let cube = Domain::sized([10.0; 3]).unwrap();
    let found = [
        digest(&cube, 0.35, Precision::F64),
        digest(&cube.periodic([true; 3]).unwrap(), 0.42, Precision::F64),
        digest(&Domain::sized([8.0, 8.0, 1.4]).unwrap(), 0.5, Precision::F32),
        digest(&Domain::ball([0.0; 3], 2.5).unwrap(), 0.5, Precision::F64),
    ];
    let pinned = [
        (537, 0xe573_f6d9_4e49_bfda),
        (660, 0x597a_0a94_0fed_53bd),
        (48, 0xd5cb_368d_68c3_a01a),
        (35, 0x6b9e_0589_507c_da7e),
    ];
    assert_eq!(found, pinned);
}
