//! The engine against the definition, and the definition against its pinned digests.

pub(super) mod cases;
mod frozen;
mod reference;

use super::engine;
use super::input::Input;
use super::scene::Scene;
use super::schedule::Schedule;
use crate::finish::Maximality;
use crate::numbers::rounding::Precision;
use pds_analysis::SurfaceVerifier;

#[test]
fn the_engine_keeps_the_darts_of_the_definition() {
    let bare = cases::all().into_iter().chain(cases::of_needles()).chain(cases::of_specks());
    for (name, request) in
        bare.map(|(name, sampler)| (name, sampler.request)).chain(cases::overlaid())
    {
        let input = Input::new(&request).unwrap();
        let scene = Scene::new(&input, 1.0).unwrap();
        let schedule = Schedule::new(&scene, 0);
        let expected = reference::run(&scene, &schedule);
        assert!(expected.len() > 10, "{name} has {} points", expected.len());
        // Small tiles leave many darts pending, and put threads to work.
        for tile_roots in [1, 12, engine::TILE_ROOTS] {
            let kept = engine::run(&scene, &schedule, usize::MAX, tile_roots, &mut |_| Ok(()));
            let found: Vec<_> = kept.unwrap().iter().map(|p| (p.position, p.arrival)).collect();
            assert_eq!(found, expected, "{name} in tiles of {tile_roots} roots");
        }
    }
}

#[test]
fn every_case_keeps_its_promises_to_the_reported_tolerance() {
    for (name, sampler) in cases::all() {
        let (input, samples) = (Input::new(&sampler.request).unwrap(), sampler.sample().unwrap());
        let Maximality::Certain { tolerance } = samples.report.maximality else { panic!("{name}") };
        let verifier = match &input.distances {
            Some(distances) => SurfaceVerifier::with_distances(&input.surface, distances),
            None => SurfaceVerifier::new(&input.surface, input.range[0]),
        };
        let verifier = (verifier.unwrap().rule(input.rule))
            .existing(&input.existing)
            .two_sided(input.two_sided)
            .single_precision(input.settings.precision == Precision::F32);
        let by_default = verifier.verify(&samples.points).unwrap();
        assert!(by_default.passed() && by_default.is_maximal(), "{name}: {by_default}");
        assert!(tolerance <= by_default.tolerance, "{name} reports {tolerance}: {by_default}");
        let strict = verifier.faces(&samples.faces).tolerance(tolerance).verify(&samples.points);
        assert!(strict.as_ref().is_ok_and(|v| v.passed() && v.is_maximal()), "{name}: {strict:?}");
    }
}
