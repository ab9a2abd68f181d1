//! Small requests that take every path of the definition between them.

use crate::numbers::hash::word;
use crate::numbers::rounding::Precision;
use crate::request::Request;
use crate::surface::SurfaceSampler;
use pds_geom::{Distance, Mesh, Obstacle, Obstacles, Place, Polygon, Rule, Spec, Surface, Weights};

/// A number from 0 to 1 that depends only on `n`.
fn noise(n: usize) -> f64 {
    (word(5, n as u64) >> 11) as f64 / (1_u64 << 53) as f64
}

fn soup(corners: Vec<[f64; 3]>) -> Surface {
    let triangles = (0..corners.len() as u32 / 3).map(|face| [0, 1, 2].map(|n| 3 * face + n));
    Mesh::new(corners, triangles.collect()).unwrap().into()
}

/// Faces that cross, in a cube of side 6 with this corner.
fn tangle(corner: f64) -> Surface {
    soup((0..30).map(|n| [0, 1, 2].map(|axis| corner + 6.0 * noise(3 * n + axis))).collect())
}

/// A needle, a hair, a face with no area, a repeated face, and specks, each far from the others.
fn scraps() -> Surface {
    let mut corners = vec![[0.0, 0.0, 0.0], [9.0, 1.0, 0.0], [9.0, 1.0, 0.01]];
    corners.extend([[0.0, 5.0, 0.0], [1.5, 5.0, 0.0], [0.5, 5.0, 1e-13]]);
    corners.extend([[0.0, 9.0, 0.0], [1.0, 9.0, 0.0], [2.0, 9.0, 0.0]]);
    corners.extend([[0.0, 0.0, 9.0], [4.0, 0.0, 9.0], [0.0, 4.0, 9.0]].repeat(2));
    for (x, size) in [(20.0, 1e-2), (23.0, 1e-5), (26.0, 1e-12)] {
        corners.extend([[x, 0.0, 0.0], [x + size, 0.0, 0.0], [x, size, size]]);
    }
    soup(corners)
}

/// A thin pipe of needles along x, with a plain face across it.
pub(in crate::surface) fn pipe(length: f64, sections: u32) -> Surface {
    let corner = |x: f64, section: u32| {
        let (y, z) = libm::sincos(std::f64::consts::TAU * f64::from(section) / f64::from(sections));
        [x, 0.3 * y, 0.3 * z]
    };
    let strip = |n: u32| {
        let [a, b, c, d] =
            [(0.0, n), (length, n), (length, n + 1), (0.0, n + 1)].map(|(x, n)| corner(x, n));
        [a, b, c, a, c, d]
    };
    let across = [[3.0, -2.0, -1.0], [3.0, 2.0, -1.0], [4.0, 0.0, 2.0]];
    soup((0..sections).flat_map(strip).chain(across).collect())
}

pub(super) fn all() -> Vec<(&'static str, SurfaceSampler)> {
    let on = |surface: &Surface, distance| SurfaceSampler::new(surface, distance).unwrap().seed(3);
    let varying = |surface: &Surface, vertices, rule| {
        let distances = (0..vertices).map(|n| 0.4 + 3.0 * noise(100 + n).powi(3)).collect();
        SurfaceSampler::with_distances(surface, distances).unwrap().rule(rule)
    };
    let existing = vec![[3.0, 3.0, 3.0], [1.0, 4.0, 2.5], [1.1, 4.0, 2.5], [1e9, 0.0, 0.0]];
    let paths = vec![
        vec![[0.0; 3], [9.0, 9.0, 1.0], [9.0, 0.0, 2.0]],
        vec![[0.0, 9.0, 0.0], [9.0, 0.0, 0.0]],
    ];
    let lines = Surface::lines(paths).unwrap();
    let land = vec![[170.0, 60.0], [230.0, 65.0], [200.0, 90.0], [175.0, 80.0]];
    let islet = vec![[100.0, 0.0], [100.000001, 0.0], [100.0, 0.000001]];
    let land = Polygon::from_parts(vec![vec![land], vec![islet]]).unwrap();
    let route = vec![vec![[-20.0, -70.0], [60.0, 85.0], [60.0, 90.0]]];
    let site = Surface::globe_box([179.995, 54.0], [-179.995, 54.005]).unwrap();
    vec![
        ("tangle", on(&tangle(0.0), 1.0)),
        ("scraps", on(&scraps(), 1.0)),
        ("far from zero", on(&tangle(4e11), 1.0)),
        ("single precision", on(&tangle(100.0), 1.0).precision(Precision::F32)),
        ("existing", on(&tangle(0.0), 1.0).existing(existing.clone())),
        ("two-sided", on(&tangle(0.0), 1.2).two_sided(true).existing(existing.clone())),
        ("smaller", varying(&tangle(0.0), 30, Rule::Smaller)),
        ("mean", varying(&tangle(0.0), 30, Rule::Mean).existing(existing)),
        ("larger", varying(&tangle(0.0), 30, Rule::Larger)),
        ("sphere", on(&Surface::sphere([1.0, 2.0, 3.0], 2.0).unwrap(), 1.0)),
        ("circle", on(&Surface::circle([1.0, 2.0], 5.0).unwrap(), 1.0)),
        ("lines", on(&lines, 1.0)),
        ("varying lines", varying(&lines, 5, Rule::Mean)),
        ("land", on(&Surface::globe_polygon(land).unwrap(), 300e3)),
        ("site", on(&site, 100.0).existing(vec![[-180.0, 54.002, 0.0]])),
        ("route", on(&Surface::globe_lines(route).unwrap(), 500e3)),
    ]
}

/// Requests whose first epochs are run without storing the roots.
pub(super) fn of_needles() -> Vec<(&'static str, SurfaceSampler)> {
    let on = |length| SurfaceSampler::new(&pipe(length, 250), 1.0).unwrap();
    vec![
        ("pipe", on(17.3).existing(vec![[9.0, 0.0, 0.5]])),
        ("two-sided pipe", on(16.0).two_sided(true)),
    ]
}

/// Requests whose faces are far smaller than the distance, near zero and far from it.
pub(super) fn of_specks() -> Vec<(&'static str, SurfaceSampler)> {
    let dust = |corner: f64| {
        let place = |face: usize, n: usize| {
            [0, 1, 2].map(|a| corner + 3.5 * noise(3 * face + a) + 0.3 * noise(9999 + 3 * n + a))
        };
        SurfaceSampler::new(&soup((0..1500).map(|n| place(n / 3, n)).collect()), 1.0).unwrap()
    };
    vec![
        ("dust", dust(0.0)),
        ("far dust", dust(4e11)),
        ("two-sided dust", dust(0.0).two_sided(true)),
    ]
}

/// Requests with shapes, obstacles, weights or a window laid over the surface.
pub(super) fn overlaid() -> Vec<(&'static str, Request)> {
    let weighted = |mut weights: Weights, least| {
        weights.min_distance = Some(least);
        Distance::from(weights)
    };
    let values = |count| Vec::from_iter((0..count).map(|n| (4.0 * noise(200 + n)).floor()));
    let wedge = Polygon::new(vec![[0.0, 0.0], [6.0, 1.0], [2.0, 6.0]], Vec::new()).unwrap();
    let mut confined = Spec::new(tangle(0.0), Distance::uniform(0.7));
    (confined.within, confined.margin) = (vec![wedge.into()], 0.2);
    confined.set_obstacles(Obstacles::new(vec![Obstacle::point([3.0; 3], 2.0)]).unwrap());
    let ball = Surface::sphere([0.0; 3], 2.0).unwrap();
    let site = Place::from_box(&[8.0, 50.0], &[0.01, 0.01]).unwrap().on_ground().unwrap();
    let mut fenced = Spec::new(site.clone(), weighted(Weights::cells(vec![2, 2], values(4)), 90.0));
    fenced.margin = 30.0;
    let specs = [
        ("confined", confined),
        ("weighted vertices", Spec::new(tangle(0.0), weighted(Weights::each(values(30)), 0.8))),
        (
            "weighted sphere",
            Spec::new(ball, weighted(Weights::cells(vec![2, 2, 2], values(8)), 0.7)),
        ),
        ("weighted ground", fenced),
        ("ground window", Spec::new(site.into_window().unwrap(), Distance::uniform(900.0))),
    ];
    specs.into_iter().map(|(name, spec)| (name, Request::new(spec))).collect()
}
