//! Version 1 of the output, pinned. Users store a seed and expect their points back, so a digest
//! that changes is a bug in the change. Never update one.

use super::{boxed, checks, lake, picture, ripples, scattered, unit};
use crate::finish::Order;
use crate::numbers::rounding::Precision;
use crate::request::region::sampler::Sampler;
use crate::runtime::vector_level::VectorLevel;
use pds_geom::{Ball, Bounds, Domain, Overlap, Rule, Shape};

/// Checks the count, and FNV-1a over the little-endian bytes of all coordinates and then all ids.
#[track_caller]
fn pinned<const D: usize>(request: Sampler<D>, count: usize, digest: u64) {
    let levels = [VectorLevel::Portable, VectorLevel::Avx2, VectorLevel::Avx512];
    for level in levels.into_iter().filter(|&level| level <= VectorLevel::detect()) {
        let samples = request.clone().seed(2026).ids(true).vector_level(level).sample().unwrap();
        let words = samples.points.as_flattened().iter().map(|x| x.to_bits()).chain(samples.ids);
        let fold = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        let found = words.flat_map(u64::to_le_bytes).fold(0xcbf2_9ce4_8422_2325, fold);
        assert_eq!((samples.points.len(), found), (count, digest), "{level:?}");
    }
}

fn window<const D: usize>(origin: f64, side: f64) -> Domain<D> {
    Domain::window(Bounds::at([origin; D], [side; D]).unwrap())
}

/// A ball that leaves its witnesses to the provided method.
struct Plain(Ball<2>);

impl Shape<2> for Plain {
    fn bounds(&self) -> ([f64; 2], [f64; 2]) {
        self.0.bounds()
    }

    fn contains(&self, point: [f64; 2]) -> bool {
        self.0.contains(point)
    }

    fn overlap(&self, min: [f64; 2], max: [f64; 2]) -> Overlap {
        self.0.overlap(min, max)
    }
}

#[test]
fn boxes() {
    pinned(unit(boxed([500.0], [false])), 374, 0x4170_c5e5_ad00_aefe);
    pinned(unit(boxed([500.0], [true])), 373, 0x5c62_e3ac_c06d_ccbd);
    pinned(unit(boxed([300.0, 200.0], [false; 2])), 42_051, 0xc79b_bae2_f0e3_0d44);
    pinned(unit(boxed([300.0, 200.0], [true; 2])), 41_823, 0x0f20_8e1d_5f92_e78b);
    pinned(unit(boxed([9.0, 40.0], [true, false])), 256, 0xd194_ef27_1317_25f4);
    pinned(unit(boxed([50.0, 1e-6], [false; 2])), 37, 0x00e9_6523_d959_58f1);
    pinned(unit(boxed([9.0, 8.0, 7.0], [false; 3])), 468, 0x8374_150c_cfe7_950f);
    pinned(unit(boxed([9.0, 8.0, 7.0], [true; 3])), 375, 0xc5ba_1122_1fb4_44ab);
    pinned(unit(boxed([3.0; 4], [false; 4])), 151, 0x7ebc_984a_7960_b833);
    pinned(unit(boxed([3.0; 4], [true; 4])), 68, 0xa0c6_9465_afec_91e9);
    pinned(unit(boxed([1.8; 5], [false; 5])), 82, 0xdfe4_829f_2873_92f6);
    pinned(unit(boxed([1.8; 5], [true; 5])), 20, 0x9421_8b58_3bef_6c66);
}

#[test]
fn windows() {
    pinned(unit(window::<1>(-100.0, 300.0)), 224, 0x7257_da52_3908_8ad3);
    pinned(unit(window::<2>(-32.0, 64.0)), 2_855, 0xd783_fac1_9611_c266);
    pinned(unit(window::<2>(1e9, 64.0)), 2_855, 0xa913_ed67_9acc_05e7);
    pinned(unit(window::<2>(-32.0, 64.0)).precision(Precision::F32), 2_842, 0xc8e9_4538_0e6d_c981);
    pinned(unit(window::<3>(-2.0, 4.0)), 47, 0x5346_abb5_809a_d60f);
    pinned(Sampler::with_spacing(&window::<2>(0.0, 50.0), ripples()), 148, 0xd103_fb96_8b0f_c73e);
    pinned(
        Sampler::with_spacing(&window(-50.0, 100.0), picture().repeating()),
        1_532,
        0x77dc_f8a3_35b1_807f,
    );
}

/// These have enough boundary for witnesses to place some of their points.
#[test]
fn shapes() {
    let fine = |domain: Domain<2>| Sampler::new(&domain, 0.05).unwrap();
    pinned(fine(Domain::ball([1.0, 2.0], 12.0).unwrap()), 126_381, 0xc8c0_a9f1_58ab_820d);
    pinned(
        fine(Domain::custom(Plain(Ball::new([1.0, 2.0], 12.0).unwrap())).unwrap()),
        126_381,
        0x2563_4d86_c7c0_6054,
    );
    pinned(fine(lake()), 63_279, 0x7a00_073d_fde3_77e7);
    pinned(fine(checks(false)), 101_691, 0x1676_7db9_9b3d_86a1);
    pinned(unit(checks(true)), 292, 0xb5b7_e315_cd73_aa22);
    pinned(unit(Domain::ball([0.0; 3], 5.0).unwrap()), 476, 0xd466_e02c_b142_fe09);
    pinned(unit(Domain::ball([0.0; 5], 1.2).unwrap()), 41, 0xecff_b1e3_b047_8600);
}

#[test]
fn varying_distances() {
    let field = boxed([100.0, 70.0], [false; 2]);
    pinned(Sampler::with_spacing(&field, ripples()), 372, 0xa009_8c32_03db_b397);
    pinned(
        Sampler::with_spacing(&field, ripples().with_rule(Rule::Smaller)),
        386,
        0x5e66_1a7f_a0ae_86f8,
    );
    pinned(Sampler::with_spacing(&field, picture()), 1_033, 0x2504_a493_cac3_a9f1);
    pinned(
        Sampler::with_spacing(&field, picture().with_rule(Rule::Larger)),
        806,
        0xf2c6_1759_0a95_958d,
    );
    pinned(
        Sampler::with_spacing(&lake(), ripples()).existing(scattered()),
        32,
        0x47c4_90ee_6052_d39b,
    );
    pinned(
        Sampler::with_spacing(&boxed([30.0, 6.0, 6.0], [true; 3]), ripples()),
        159,
        0x464f_bd0a_4291_0ff6,
    );
}

#[test]
fn settings() {
    let request = || unit(boxed([45.0, 30.0], [false; 2]));
    pinned(request().existing(scattered()), 948, 0x2787_1d8e_87a1_0ad3);
    pinned(request().precision(Precision::F32), 978, 0x50de_47eb_eab8_fcb1);
    pinned(request().order(Order::Arrival), 978, 0x036c_8433_36ec_7ca2);
    pinned(request().shard(1, 3), 362, 0x9485_139b_0243_9a26);
    pinned(request().limit(200), 200, 0x8373_0c9a_9a64_5593);
    pinned(request().count(37), 37, 0x36ad_7ee1_bbb3_f3ec);
    pinned(request().count(5000), 5_000, 0xaea4_4ccd_ab84_dac0);
    pinned(unit(lake()).count(1600), 1_600, 0x2a9b_be85_3a14_6db2);
    pinned(
        Sampler::with_spacing(&checks(false), picture()).count(1000),
        1_000,
        0xcf0d_d892_87c4_3029,
    );
    pinned(unit(boxed([50.0; 4], [false; 4])).limit(50), 50, 0x647b_21a0_60f3_19d3);
}
