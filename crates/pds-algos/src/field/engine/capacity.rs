//! Refusing a run that is too large, before it starts.

use super::patch::Patch;
use super::space;
use super::tiling::{GRAIN, Tiles};
use super::tuning::{MOST_TILED_DIMENSION, Tuning, survey, wider};
use crate::field::definition::lattice::{CELL_BITS, EXACT_BITS};
use crate::field::definition::scene::Scene;
use crate::runtime::{memory, threads};
use pds_geom::{Error, Remedy, Setting};

/// By dimension from 1: the peak memory of the tree for each point of its patch, as measured.
const TREE_BYTES: [f64; 5] = [300.0, 600.0, 2_500.0, 6_000.0, 25_000.0];

/// By dimension from 1: a little more than the points for each cell.
const POINTS_IN_CELL: [f64; MOST_TILED_DIMENSION] = [0.75, 0.35, 0.15];

/// The most points of a full set in 4 and 5 dimensions: some minutes and gigabytes.
const MOST_UNTILED_POINTS: [f64; 2] = [500_000.0, 50_000.0];

/// The memory of a tile under one distance on a line or in the plane, whatever the domain.
const SMALL_TILE_BYTES: f64 = 8e6;

/// What an existing point takes: once for the run, and again in a patch.
pub(crate) const EXISTING_BYTES: f64 = 32.0 + 100.0;

/// The address space of a thread's stack and of the heap that the allocator sets aside for it. A cap on
/// memory counts that too.
const THREAD_BYTES: f64 = 70e6;

/// Refuses a run that the lattice cannot span, or that would not fit in memory on one thread beside the
/// `held` bytes of its result.
pub(crate) fn check<const D: usize>(
    scene: &Scene<D>,
    tuning: Tuning,
    (expected, full): (f64, f64),
    held: f64,
) -> Result<(), Error> {
    check_span(scene, tuning, expected)?;
    // Far from saturation, few squares have been halved.
    let sparse = expected < full / 4.0;
    if let Some(&most) =
        D.checked_sub(MOST_TILED_DIMENSION + 1).and_then(|d| MOST_UNTILED_POINTS.get(d))
        && expected > most
        && !sparse
    {
        let limit = format!("the {most} that field can make maximal in {D} dimensions");
        return Err(Error::too_large(expected, limit, Remedy::RAISE_DISTANCE)
            .advise(Remedy::Choose(Setting::Algorithm, "bridson")));
    }
    if tuning.is_tiled() {
        return check_tiles(scene, tuning, expected, (1, held));
    }
    let each = TREE_BYTES[if sparse { D.min(MOST_TILED_DIMENSION) } else { D } - 1];
    memory::check(expected, each + held / expected)
}

/// Refuses a domain whose side has more positions than the lattice can number.
pub(crate) fn check_span<const D: usize>(
    scene: &Scene<D>,
    tuning: Tuning,
    expected: f64,
) -> Result<(), Error> {
    let lattice = &scene.lattice;
    let bits = if tuning.is_tiled() { 62 } else { EXACT_BITS };
    if lattice.whole.size.iter().any(|&roots| roots > 1 << (bits - lattice.bits)) {
        let longest = (1u64 << (bits - CELL_BITS)) as f64 * lattice.cell;
        let limit = format!(
            "one run can place, since a side may be at most {longest:.1e} times the distance"
        );
        return Err(Error::too_large(expected, limit, Remedy::RAISE_DISTANCE));
    }
    Ok(())
}

/// How many threads, up to `most`, there is memory for now. Each holds a tile, and the points are the
/// same on fewer.
pub(crate) fn threads<const D: usize>(
    scene: &Scene<D>,
    tuning: Tuning,
    expected: f64,
    most: Option<usize>,
) -> usize {
    let fit = |tiles: usize, started: usize| {
        check_tiles(scene, tuning, expected, (tiles, started as f64 * THREAD_BYTES)).is_ok()
    };
    // Asking for the pool's threads starts them all, which must not take the room of the first tile.
    if !fit(2, std::thread::available_parallelism().map_or(1, usize::from)) {
        return 1;
    }
    (2..=threads::available(most)).rev().find(|&tiles| fit(tiles, tiles - 1)).unwrap_or(1)
}

/// Checks that there is memory to settle so many `tiles` at once, beside `other` bytes.
pub(crate) fn check_tiles<const D: usize>(
    scene: &Scene<D>,
    tuning: Tuning,
    expected: f64,
    (tiles, other): (usize, f64),
) -> Result<(), Error> {
    let (points, bytes) = if D <= 2 && scene.spacing.is_uniform() {
        (expected.min(tuning.cells), SMALL_TILE_BYTES * tiles as f64)
    } else if tuning.in_bins(scene) {
        // A tile in doubt is run again with a wider halo, and its points may wait for the tiles before it.
        let cells = largest_patch(scene, tuning, wider(tuning.halo));
        let points = POINTS_IN_CELL[2] * cells;
        let waiting = if tiles > 1 { 2.0 * points * size_of::<[f64; 4]>() as f64 } else { 0.0 };
        let finished = space::FINISHED_BYTES.min(expected * size_of::<[f64; 3]>() as f64);
        (points, (space::CELL_BYTES * cells + waiting) * tiles as f64 + finished)
    } else {
        let points = most_held(scene, tuning, expected);
        (points, points * TREE_BYTES[D - 1] * tiles as f64)
    };
    memory::check(points, 0.0)?;
    // The message speaks of the caller's points, not of those in a tile.
    memory::check_bytes(expected, bytes + other)
}

/// About how many points the fullest patch has. Under a varying distance even the narrowest tile,
/// or the halo of a small window, can have very many.
fn most_held<const D: usize>(scene: &Scene<D>, tuning: Tuning, expected: f64) -> f64 {
    let (lattice, points_in_cell) =
        (&scene.lattice, POINTS_IN_CELL[D.min(MOST_TILED_DIMENSION) - 1]);
    if scene.spacing.is_uniform() {
        let held = points_in_cell * largest_patch(scene, tuning, tuning.halo);
        return if scene.is_window() { held } else { held.min(expected) };
    }
    let grain = (GRAIN << (lattice.bits - CELL_BITS)) as f64;
    let in_tile = points_in_cell * (0..D).fold(1.0, |cells, _| cells * grain).max(tuning.cells);
    if scene.is_window() {
        let patch =
            Patch::new(lattice, lattice.whole, tuning.halo_for(scene, &lattice.whole), false);
        return in_tile.min(points_in_cell * survey(scene, &patch.block).cells);
    }
    in_tile.min(expected)
}

/// About the most roots that a tile has with its halo, under one distance.
fn largest_patch<const D: usize>(scene: &Scene<D>, tuning: Tuning, halo: i64) -> f64 {
    /// So many tiles from the start of the curve include one that is clear of the walls, if any is.
    const LOOKED_AT: usize = 64;
    let tiles = Tiles::new(scene, tuning, None).take(LOOKED_AT);
    let patches = tiles.map(|tile| Patch::new(&scene.lattice, tile.block, halo, true));
    patches.map(|patch| patch.block.roots() as f64).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::region::sampler::Sampler;
    use pds_geom::Domain;

    #[test]
    fn the_memory_check_foresees_the_largest_patch() {
        for size in
            [[20.0; 3], [82.0; 3], [120.0; 3], [300.0; 3], [1000.0; 3], [2000.0, 2000.0, 2.0]]
        {
            let walled = Domain::sized(size).unwrap();
            let periodic = walled.clone().periodic([true; 3]).unwrap();
            for domain in [Domain::window(walled.bounds()), periodic, walled] {
                let request = Sampler::new(&domain, 1.0).unwrap();
                let input = request.field_input();
                let (tuning, scene) = (Tuning::new(&input), Scene::bare(&input));
                let patches = Tiles::new(&scene, tuning, None)
                    .map(|tile| Patch::new(&scene.lattice, tile.block, tuning.halo, true).block);
                let largest = patches.map(|block| block.roots()).max().unwrap();
                assert!(largest as f64 <= 4.0 * tuning.cells, "{largest} roots in {size:?}");
                let share = largest_patch(&scene, tuning, tuning.halo) / largest as f64;
                assert!((0.8..1.25).contains(&share), "{share} in a {} of {size:?}", domain.kind());
            }
        }
    }
}
