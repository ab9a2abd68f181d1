//! The engine against the definition, and the definition against its pinned digests.

mod cases;
mod reference;

use super::engine;
use super::scene::Scene;
use super::schedule::Schedule;

#[test]
fn the_engine_keeps_the_darts_of_the_definition() {
    for (name, sampler) in cases::all() {
        let scene = Scene::new(&sampler.0, 1.0).unwrap();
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
