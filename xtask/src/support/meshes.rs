//! Meshes like those that people bring: a scan, a machined part and a terrain.

use crate::Result;
use glam::{DVec2, DVec3};
use pds_algos::Mesh;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::f64::consts::{PI, TAU};

/// A lumpy closed body of uneven faces, about as many as the Stanford bunny has.
pub(crate) fn scan() -> Result<Mesh> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    sheet([262, 131], |place| {
        let place = place + DVec2::from(random.random::<[f64; 2]>()) * DVec2::new(0.002, 0.004);
        let (east, down) = (TAU * place.x, PI * place.y);
        let radius =
            1.0 + 0.25 * (3.0 * east).sin() * (4.0 * down).sin() + 0.02 * (40.0 * down).cos();
        (DVec2::from_angle(east) * down.sin()).extend(down.cos()) * radius
    })
}

/// Rolling hills of at least this many faces.
pub(crate) fn terrain(faces: f64) -> Result<Mesh> {
    let cuts = (faces / 2.0).sqrt().ceil() as u32;
    sheet([cuts; 2], |place| place.extend(0.1 * (9.0 * place.x).sin() * (7.0 * place.y).cos()))
}

/// A plate with sixteen pins, cut as CAD programs do: two huge faces, long strips and fans of slivers.
pub(crate) fn part() -> Result<Mesh> {
    let plate = [[0, 0], [5, 0], [5, 5], [0, 0], [5, 5], [0, 5]];
    let mut corners = plate.map(|[x, y]| DVec3::new(x.into(), y.into(), 0.0)).to_vec();
    for pin in 0..16 {
        let foot = DVec3::new(f64::from(1 + pin % 4), f64::from(1 + pin / 4), 0.0);
        let (radius, up) =
            (0.1 + 0.02 * f64::from(pin), DVec3::Z * (0.5 + 0.25 * f64::from(pin % 5)));
        let rim =
            |step: u32| foot + DVec2::from_angle(TAU * f64::from(step) / 72.0).extend(0.0) * radius;
        for (from, to) in (0..72).map(|step| (rim(step), rim(step + 1))) {
            corners.extend([from, to, to + up, from, to + up, from + up]);
            corners.extend([rim(0), from, to].map(|corner| corner + up));
        }
    }
    let triangles = (0..corners.len() as u32 / 3).map(|face| [0, 1, 2].map(|n| 3 * face + n));
    Ok(Mesh::new(corners.into_iter().map(Into::into).collect(), triangles.collect())?)
}

/// A grid over the unit square, with its vertices moved by `bend`.
fn sheet([columns, rows]: [u32; 2], mut bend: impl FnMut(DVec2) -> DVec3) -> Result<Mesh> {
    let (stride, cuts) = (columns + 1, DVec2::new(columns.into(), rows.into()));
    let place = |n: u32| DVec2::new((n % stride).into(), (n / stride).into()) / cuts;
    let vertices = (0..stride * (rows + 1)).map(|n| bend(place(n)).into()).collect();
    let corners = (0..columns * rows).map(|n| n / columns * stride + n % columns);
    let halves = |a| [[a, a + 1, a + stride + 1], [a, a + stride + 1, a + stride]];
    Ok(Mesh::new(vertices, corners.flat_map(halves).collect())?)
}
