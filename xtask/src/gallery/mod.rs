//! `cargo xtask gallery`: draws the pictures of the README and the guides.

mod hero;
mod maps;
mod strips;
mod weights;

use crate::Result;
use crate::support::files::{workspace_root, write};
use crate::support::palette;
use pds_algos::{Bounds, Domain, Polygon, Sampler, Spacing, sample};
use pds_plot::{Color, Diagram, Figure};
use std::f64::consts::TAU;

/// Every panel shows the square from zero to here.
const SIDE: f64 = 100.0;

pub(crate) fn run() -> Result {
    let images = workspace_root().join("docs/images");
    write(&images.join("hero.png"), hero::draw()?)?;
    let lone = maps::all()?.into_iter().chain(weights::all()?).map(|(name, it)| (name, vec![it]));
    let gallery = vec![
        forest()?,
        shaded()?,
        chunks()?,
        tiles()?,
        maps::packing("Disks of mixed sizes")?,
        beads()?,
    ];
    for (name, panels) in lone.chain(strips::all()?).chain([("gallery", gallery)]) {
        // A panel that is alone is drawn larger, so it needs fewer pixels to a unit.
        let scale = if panels.len() == 1 { 0.75 } else { 1.0 };
        let figure = panels.into_iter().fold(Figure::new(""), Figure::panel);
        write(&images.join(format!("{name}.png")), palette::shrink(&figure.to_png(scale)?)?)?;
    }
    Ok(())
}

fn picture(title: &str) -> Diagram {
    Diagram::new(title, [0.0; 2], [SIDE; 2])
}

/// A wavy ring.
fn blob([x, y]: [f64; 2], radius: f64, phase: f64) -> Vec<[f64; 2]> {
    let vertex = |index| {
        let angle = TAU * f64::from(index) / 200.0;
        let wave = |count: f64, height: f64| height * libm::sin(count * (angle + phase));
        let reach = radius * (1.0 + wave(2.0, 0.08) + wave(3.0, 0.12) + wave(7.0, 0.05));
        [x + reach * libm::cos(angle), y + reach * libm::sin(angle)]
    };
    (0..200).map(vertex).collect()
}

fn forest() -> Result<Diagram> {
    let (coast, lake) = (blob([50.0; 2], 41.0, 0.3), blob([54.0, 52.0], 14.0, 2.0));
    let mut drawn = picture("Layers in a polygon with a lake")
        .polygon(&coast, Color::rgb(242, 238, 214))
        .polygon(&lake, Color::rgb(160, 205, 230));
    let land = Domain::from(Polygon::new(coast, vec![lake])?);
    let mut plants = Vec::new();
    let layers = [
        (8.0, Color::rgb(31, 92, 58)),
        (4.0, Color::rgb(106, 154, 58)),
        (2.2, Color::rgb(185, 160, 70)),
    ];
    for (seed, (r, color)) in (0..).zip(layers) {
        let layer = Sampler::new(&land, r)?.existing(plants.clone()).seed(seed).sample()?.points;
        drawn = drawn.disks(&layer, r / 5.0, color);
        plants.extend(layer);
    }
    Ok(drawn)
}

/// A lit ball and its shadow, with the density of points following the shade.
fn shaded() -> Result<Diagram> {
    let ink = |[x, y]: [f64; 2]| {
        let [u, v] = [(x - 46.0) / 34.0, (y - 56.0) / 34.0];
        match 1.0 - u * u - v * v {
            w if w > 0.0 => (1.0 - (-0.5 * u + 0.55 * v + 0.67 * w.sqrt()).max(0.0)).max(0.04),
            _ => (1.1 - libm::hypot((x - 58.0) / 40.0, (y - 22.0) / 12.0)).max(0.02),
        }
    };
    let spacing =
        Spacing::from_fn(0.8, 6.0, move |point| (0.8 / ink(point).sqrt()).clamp(0.8, 6.0))?;
    let points = Sampler::with_spacing(&Domain::sized([SIDE; 2])?, spacing).sample()?.points;
    Ok(picture("A varying distance").disks(&points, 0.4, Color::BLACK))
}

fn chunks() -> Result<Diagram> {
    let mut drawn = picture("Chunks that are made alone and join up");
    for (index, [column, row]) in
        [[0, 0], [1, 0], [1, 1], [2, 1], [3, 1], [1, 2], [2, 2], [0, 2], [2, 3], [3, 3], [3, 0]]
            .into_iter()
            .enumerate()
    {
        let chunk = Bounds::at([column, row].map(|i| f64::from(i) * SIDE / 4.0), [SIDE / 4.0; 2])?;
        drawn = drawn.disks(&sample(&Domain::window(chunk), 2.6, 0)?, 1.0, Color::nth(index % 5));
    }
    Ok(drawn)
}

fn tiles() -> Result<Diagram> {
    let period = SIDE / 2.0;
    let torus = Domain::sized([period; 2])?.periodic([true; 2])?;
    let tile = Sampler::with_count(&torus, 100)?.sample()?;
    let mut drawn = picture("A seamless tile of exactly 100");
    for index in 0..9 {
        let shift = [index % 3, index / 3].map(|i| (f64::from(i) - 0.5) * period);
        let copy: Vec<_> = tile.points.iter().map(|[x, y]| [x + shift[0], y + shift[1]]).collect();
        let color = if index == 4 { Color::nth(1) } else { Color::rgb(190, 195, 205) };
        drawn = drawn.disks(&copy, tile.report.min_distance / 2.0, color);
    }
    Ok(drawn)
}

fn beads() -> Result<Diagram> {
    let (reach, radius) = (42.0, 4.0);
    let mut centers =
        sample(&Domain::ball([SIDE / 2.0, SIDE / 2.0, 0.0], reach)?, 2.0 * radius, 0)?;
    centers.sort_by(|a, b| a[2].total_cmp(&b[2]));
    let mut drawn = picture("A ball in three dimensions");
    for [x, y, z] in centers {
        let near = (0.5 + 0.5 * z / reach).powi(3);
        // Three disks, each smaller and lighter, shade a bead.
        for (size, light) in [(1.0, 0.7), (0.8, 1.0), (0.3, 1.35)] {
            let channel = |far: f64, close: f64| ((far + (close - far) * near) * light) as u8;
            let shift = 0.5 * radius * (1.0 - size);
            let color = Color::rgb(channel(25.0, 90.0), channel(35.0, 165.0), channel(75.0, 220.0));
            drawn = drawn.disks(&[[x - shift, y + shift]], size * radius, color);
        }
    }
    Ok(drawn)
}
