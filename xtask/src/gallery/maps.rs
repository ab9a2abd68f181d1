//! The pictures of points among polygons and obstacles.

use super::{SIDE, picture};
use crate::Result;
use pds_algos::{Domain, FeatureSampler, Features, Obstacle, Obstacles, Packer, Polygon, Sampler};
use pds_plot::{Color, Diagram};
use std::f64::consts::TAU;

/// Each picture, with the name of its file.
pub(super) fn all() -> Result<[(&'static str, Diagram); 6]> {
    Ok([
        ("plots", plots()?),
        ("site", site()?),
        ("lake", lake()?),
        ("forest", forest()?),
        ("packing", packing("")?),
        ("plate", plate()?),
    ])
}

fn plots() -> Result<Diagram> {
    let parcels = [
        (vec![[3.0, 4.0], [58.0, 3.0], [52.0, 47.0], [5.0, 55.0]], 12),
        (vec![[58.0, 3.0], [97.0, 8.0], [95.0, 38.0], [52.0, 47.0]], 25),
        (vec![[5.0, 55.0], [52.0, 47.0], [44.0, 96.0], [9.0, 92.0]], 5),
        (vec![[52.0, 47.0], [95.0, 38.0], [92.0, 94.0], [44.0, 96.0]], 40),
    ];
    let polygons = parcels.iter().map(|(ring, _)| Polygon::new(ring.clone(), Vec::new()).map(Some));
    let features = Features::polygons(polygons.collect::<std::result::Result<_, _>>()?)?;
    let counts = parcels.iter().map(|&(_, count)| count).collect();
    let samples = FeatureSampler::new(&features, counts).min_distance(5.0).window().sample()?;
    let mut drawn = picture("");
    for (index, (ring, _)) in parcels.iter().enumerate() {
        drawn = drawn.polygon(ring, Color::nth(index).alpha(0.2));
    }
    for (&point, &feature) in samples.points.iter().zip(&samples.features) {
        drawn = drawn.disks(&[point], 1.3, Color::nth(feature));
    }
    Ok(drawn)
}

/// The guide's estate, at a tenth of its size.
fn site() -> Result<Diagram> {
    let estate =
        vec![[3.0, 4.0], [97.0, 8.0], [92.0, 60.0], [60.0, 64.0], [52.0, 96.0], [6.0, 92.0]];
    let road = vec![[0.0, 22.0], [40.0, 38.0], [100.0, 30.0]];
    let drawn = picture("").polygon(&estate, Color::nth(2).alpha(0.2)).path(&road, Color::BLACK);
    let roads = Obstacles::new(vec![Obstacle::line(road, 0.0).with_clearance(5.0)])?;
    let sampler = Sampler::new(&Domain::from(Polygon::new(estate, Vec::new())?), 10.0)?;
    let plots = sampler.window().margin(3.0).obstacles(roads).sample()?.points;
    Ok(drawn.disks(&plots, 1.3, Color::nth(0)))
}

fn lake() -> Result<Diagram> {
    let lake = vec![[25.0, 40.0], [58.0, 28.0], [80.0, 52.0], [62.0, 78.0], [33.0, 68.0]];
    let mut drawn = picture("").polygon(&lake, Color::rgb(160, 205, 230));
    let shore = Obstacle::polygon(Polygon::new(lake, Vec::new())?, 0.0).with_clearance(3.0);
    for (left, color) in [(0.0, Color::rgb(31, 92, 58)), (50.0, Color::rgb(106, 154, 58))] {
        let chunk =
            Sampler::new(&Domain::between([left, 0.0], [left + 50.0, SIDE])?, 4.0)?.window();
        let trees = chunk.obstacles(Obstacles::new(vec![shore.clone()])?).sample()?.points;
        drawn = drawn.disks(&trees, 1.5, color);
    }
    Ok(drawn)
}

fn forest() -> Result<Diagram> {
    let road = vec![[0.0, 22.0], [40.0, 38.0], [100.0, 30.0]];
    let pond = vec![[55.0, 60.0], [78.0, 55.0], [86.0, 72.0], [70.0, 84.0], [57.0, 76.0]];
    let mut drawn = picture("").polygon(&pond, Color::rgb(160, 205, 230)).path(&road, Color::BLACK);
    let mut taken =
        vec![Obstacle::line(road, 5.0), Obstacle::polygon(Polygon::new(pond, Vec::new())?, 0.0)];
    let layers = [
        (12.0, Color::rgb(31, 92, 58)),
        (5.0, Color::rgb(106, 154, 58)),
        (2.0, Color::rgb(185, 160, 70)),
    ];
    for (width, color) in layers {
        let sampler = Sampler::new(&Domain::sized([SIDE; 2])?, width)?;
        let plants = sampler.obstacles(Obstacles::new(taken.clone())?).sample()?.points;
        drawn = drawn.disks(&plants, width / 2.0, color);
        taken.extend(plants.into_iter().map(|plant| Obstacle::point(plant, width)));
    }
    Ok(drawn)
}

pub(super) fn packing(title: &str) -> Result<Diagram> {
    let dish = Domain::ball([SIDE / 2.0; 2], 48.0)?;
    let packing = Packer::with_fraction(&dish, 2.0..=10.0, 0.6)?.pack()?;
    let mut drawn = picture(title).circles(&[[SIDE / 2.0; 2]], 48.0, Color::BLACK);
    for (&center, diameter) in packing.centers.iter().zip(&packing.diameters) {
        drawn = drawn.disks(&[center], diameter / 2.0, Color::nth(0));
    }
    Ok(drawn)
}

fn plate() -> Result<Diagram> {
    let outline = vec![[4.0, 8.0], [96.0, 8.0], [96.0, 55.0], [60.0, 92.0], [4.0, 92.0]];
    let vertex = |index| {
        let (sin, cos) = libm::sincos(TAU * f64::from(index) / 24.0);
        [42.0 + 18.0 * cos, 48.0 + 18.0 * sin]
    };
    let hole: Vec<_> = (0..24).map(vertex).collect();
    let drawn = picture("")
        .polygon(&outline, Color::rgb(228, 231, 236))
        .polygon(&hole, Color::rgb(255, 255, 255));
    let plate = Domain::from(Polygon::new(outline, vec![hole])?);
    let nodes = Sampler::new(&plate, 4.0)?.boundary(true).lloyd(20).sample()?;
    let (boundary, inside) = nodes.points.split_at(nodes.report.boundary as usize);
    Ok(drawn.disks(inside, 0.9, Color::nth(0)).disks(boundary, 1.1, Color::nth(1)))
}
