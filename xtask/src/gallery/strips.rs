//! The pictures that set two or three panels side by side.

use super::{SIDE, picture};
use crate::Result;
use pds_algos::{Domain, Order, Sampler, sample, thin};
use pds_plot::{Color, Diagram};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Each picture's panels, with the name of its file.
pub(super) fn all() -> Result<[(&'static str, Vec<Diagram>); 5]> {
    let square = &Domain::sized([SIDE; 2])?;
    Ok([
        ("distance", distance(square)?),
        ("thinning", thinning()?),
        ("levels", levels(square)?),
        ("design", design(square)?),
        ("shards", vec![shards()?]),
    ])
}

fn random_points(count: usize) -> Vec<[f64; 2]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    (0..count).map(|_| [(); 2].map(|()| SIDE * random.random::<f64>())).collect()
}

fn distance(square: &Domain<2>) -> Result<Vec<Diagram>> {
    let r = 10.0;
    let points = sample(square, r, 1)?;
    let panel = |title, points: &[[f64; 2]], radius| {
        let disks = picture(title).disks(points, radius, Color::nth(0).alpha(0.25));
        disks.disks(points, 1.0, Color::BLACK)
    };
    Ok(vec![
        panel("Plain random points clump", &random_points(points.len()), r / 2.0),
        panel("Ours: disks of diameter r never overlap", &points, r / 2.0),
        panel("Ours: disks of radius r leave no hole", &points, r),
    ])
}

fn thinning() -> Result<Vec<Diagram>> {
    // As in a scan, the points grow sparser away from the instrument.
    let scanned = |[turn, out]: [f64; 2]| {
        let (sin, cos) = libm::sincos(turn / SIDE * std::f64::consts::TAU);
        [cos, sin].map(|along| SIDE / 2.0 + along * 0.48 * out)
    };
    let cloud = Vec::from_iter(random_points(5000).into_iter().map(scanned));
    let kept =
        Vec::from_iter(thin(cloud.as_flattened(), 2, 4.0, 0)?.into_iter().map(|row| cloud[row]));
    Ok(vec![
        picture("An uneven cloud").disks(&cloud, 0.35, Color::BLACK),
        picture("What thin keeps").disks(&kept, 1.0, Color::nth(0)),
    ])
}

fn levels(square: &Domain<2>) -> Result<Vec<Diagram>> {
    let points = Sampler::new(square, 2.0)?.order(Order::Farthest).sample()?.points;
    let panel = |count: usize| {
        let all =
            picture(&format!("The first {count}")).disks(&points[..count], 1.0, Color::nth(0));
        all.disks(&points[..25], 1.3, Color::nth(1))
    };
    Ok([25, 100, 400].map(panel).into())
}

fn design(square: &Domain<2>) -> Result<Vec<Diagram>> {
    let panel = |title, domain: &Domain<2>| -> Result<Diagram> {
        let mut drawn = picture(title);
        for seed in 0..400 {
            let runs = Sampler::with_count(domain, 10)?.seed(seed).sample()?.points;
            drawn = drawn.disks(&runs, 0.45, Color::nth(0));
        }
        Ok(drawn)
    };
    let torus = square.clone().periodic([true; 2])?;
    Ok(vec![panel("400 designs between walls", square)?, panel("400 periodic designs", &torus)?])
}

fn shards() -> Result<Diagram> {
    let whole = Sampler::new(&Domain::sized([SIDE; 2])?, 1.5)?;
    (0..3).try_fold(picture(""), |drawn, part| {
        let points = whole.clone().shard(part, 3).sample()?.points;
        Ok(drawn.disks(&points, 0.55, Color::nth(part as usize)))
    })
}
