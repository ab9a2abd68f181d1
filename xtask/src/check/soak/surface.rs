//! One verified run on a surface, with settings that the seed chooses.

use super::Trial;
use crate::Result;
use crate::check::unbiased::DENSITY;
use crate::support::meshes;
use pds_algos::{Mesh, Polygon, Rule, Surface, SurfaceSampler};
use pds_analysis::SurfaceVerifier;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(super) fn trial(size: f64, seed: u64) -> Result<Trial> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let surface = surface(seed, &mut random)?;
    let distance = match surface.is_curve() {
        true => surface.measure() / size,
        false => (DENSITY * surface.measure() / size).sqrt(),
    };
    let (sampler, verifier) = match surface.mesh().filter(|_| random.random_bool(0.4)) {
        Some(mesh) => {
            let own = |_| distance * libm::exp2(3.0 * random.random::<f64>() - 1.0);
            let own: Vec<f64> = mesh.vertices().iter().map(own).collect();
            let verifier = SurfaceVerifier::with_distances(&surface, &own)?;
            (SurfaceSampler::with_distances(&surface, own)?, verifier)
        }
        None => {
            (SurfaceSampler::new(&surface, distance)?, SurfaceVerifier::new(&surface, distance)?)
        }
    };
    let rule = [Rule::Smaller, Rule::Mean, Rule::Larger][random.random_range(0..3)];
    let two_sided = surface.mesh().is_some() && random.random_bool(0.3);
    let sampler = sampler.seed(seed).rule(rule).two_sided(two_sided);
    let samples = sampler.sample()?;
    let verifier = verifier.rule(rule).two_sided(two_sided).faces(&samples.faces);
    let verdict = verifier.verify(&samples.points)?;
    let fault = if sampler.threads(1).sample()?.points != samples.points {
        Some("one thread gives other points".to_owned())
    } else {
        (!verdict.passed() || !verdict.is_maximal()).then(|| verdict.to_string())
    };
    Ok(Trial { points: verdict.count, worst_pair: verdict.worst_pair, fault })
}

fn surface(seed: u64, random: &mut Xoshiro256PlusPlus) -> Result<Surface> {
    let mut places = |count| Vec::from_iter((0..count).map(|_| random.random::<[f64; 3]>()));
    Ok(match seed % 7 {
        0 => meshes::scan()?.into(),
        1 => meshes::part()?.into(),
        2 => {
            // Faces that cross, at map coordinates.
            let corners = places(90).into_iter().map(|place| place.map(|x| 5e6 + 1e3 * x));
            let faces = (0..30).map(|face| [0, 1, 2].map(|corner| 3 * face + corner));
            Mesh::new(corners.collect(), faces.collect())?.into()
        }
        3 => Surface::sphere(places(1)[0], 3.0)?,
        4 => Surface::lines(vec![places(200), places(2)])?,
        5 => Surface::globe_box([170.0, 70.0], [-160.0, 90.0])?,
        _ => {
            let land = vec![[10.0, 40.0], [25.0, 42.0], [18.0, 47.0], [22.0, 60.0], [9.0, 55.0]];
            Surface::globe_polygon(Polygon::new(land, Vec::new())?)?
        }
    })
}
