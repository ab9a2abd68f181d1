//! How a run is cut up and computed. None of it affects the output.

use super::lattice::{Block, CELL_BITS, EXACT_BITS};
use super::patch::Patch;
use super::scene::Scene;
use super::tiling::{GRAIN, Tiles};
use crate::estimate::probe;
use crate::{Error, Sampler, VectorLevel, check};
use std::array::from_fn;

/// Above this dimension a halo outweighs its tile, so the whole domain is one tile.
const MOST_TILED_DIMENSION: usize = 3;

/// By dimension from 1: the cells of a tile, and the halo that is rarely too narrow for it.
/// In the plane, a tile of this size keeps its grid in a second-level cache of 1 MB.
const TILES: [(f64, i64); MOST_TILED_DIMENSION] =
    [(16_384.0, 12), (65_536.0, 14), (1_048_576.0, 16)];

/// By dimension from 1: the peak memory of the tree for each point of its patch, as measured.
const TREE_BYTES: [f64; 5] = [300.0, 600.0, 2_500.0, 12_000.0, 60_000.0];

/// The most points of a full set in 4 and 5 dimensions: some minutes and gigabytes.
const MOST_UNTILED_POINTS: [f64; 2] = [500_000.0, 50_000.0];

#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// A tile has about this many cells at most, each as wide as the distance there makes it.
    /// It is infinite if the domain must be one tile.
    pub(super) cells: f64,
    /// The halo to try first where the distance is greatest, in roots.
    pub(super) halo: i64,
    pub(super) vectors: VectorLevel,
    /// Whether to take the plane's fast path where it suits.
    pub(super) plane: bool,
}

/// What probes say of the distance in a block.
struct Survey {
    cells: f64,
    /// The greatest distance that was seen, in least distances.
    greatest: f64,
}

impl Plan {
    pub(super) fn new<const D: usize>(request: &Sampler<D>) -> Self {
        let tiles = TILES.get(D - 1).filter(|_| request.limit.is_none());
        let (cells, halo) = tiles.copied().unwrap_or((f64::INFINITY, 0));
        Self { cells, halo, vectors: request.vector_level, plane: true }
    }

    pub(super) fn is_tiled(&self) -> bool {
        self.cells.is_finite()
    }

    /// Whether `block` is small enough to be a tile.
    pub(super) fn takes<const D: usize>(&self, scene: &Scene<D>, block: &Block<D>) -> bool {
        // A domain of a few tiles is quicker as one, since walls need no halo.
        let most = if *block == scene.lattice.whole {
            self.cells * if D == 3 { 3.0 } else { 1.5 }
        } else {
            self.cells
        };
        // Where the distance varies, halos are wider, and one in sparse land may take in a dense spot.
        let most = match scene.greatest {
            _ if D != 2 || scene.spacing.is_uniform() => most,
            ..=8.0 => 2.0 * most,
            _ => 4.0 * most,
        };
        let widest = 1 << (EXACT_BITS - scene.lattice.bits - 2).min(13);
        if block.size.iter().any(|&roots| roots > widest) {
            return false;
        }
        // In space, a flat tile is nearly all halo. A compact one has 2.3 times its cells with it.
        if D == 3 && scene.spacing.is_uniform() {
            let patch = Patch::new(&scene.lattice, *block, self.halo, true);
            if patch.block.roots() as f64 > most.max(2.5 * self.cells) {
                return false;
            }
        }
        survey(scene, block).cells <= most
    }

    /// The halo to try first. Doubt starts one greatest distance deep, and spreads by the local one.
    pub(super) fn halo_for<const D: usize>(&self, scene: &Scene<D>, core: &Block<D>) -> i64 {
        if scene.spacing.is_uniform() || !self.is_tiled() {
            return self.halo;
        }
        let cells = (1u64 << (scene.lattice.bits - CELL_BITS)) as f64;
        let spread = (self.halo - 2) as f64 * survey(scene, core).greatest;
        ((spread + 2.0 * scene.greatest) / cells).ceil() as i64
    }

    /// Refuses a run that the lattice cannot span or that would not fit in memory.
    pub(super) fn check<const D: usize>(
        &self,
        scene: &Scene<D>,
        expected: f64,
        full: f64,
    ) -> Result<(), Error> {
        let lattice = &scene.lattice;
        let bits = if self.is_tiled() { 62 } else { EXACT_BITS };
        if lattice.whole.size.iter().any(|&roots| roots > 1 << (bits - lattice.bits)) {
            let longest = (1u64 << (bits - CELL_BITS)) as f64 * lattice.cell;
            let limit = format!(
                "one run can place, since a side may be at most {longest:.1e} times the distance"
            );
            return Err(Error::too_large(expected, limit, "raise the distance, or set a limit"));
        }
        // Far from saturation, few squares have been halved.
        let sparse = expected < full / 4.0;
        if let Some(&most) =
            D.checked_sub(MOST_TILED_DIMENSION + 1).and_then(|d| MOST_UNTILED_POINTS.get(d))
            && expected > most
            && !sparse
        {
            let limit = format!("the {most} that field can make maximal in {D} dimensions");
            return Err(Error::too_large(
                expected,
                limit,
                "raise the distance, set a lower limit, or use the algorithm bridson",
            ));
        }
        if self.is_tiled() {
            return self.check_tiles(scene, expected, 1);
        }
        check::memory(
            expected,
            TREE_BYTES[if sparse { D.min(MOST_TILED_DIMENSION) } else { D } - 1],
        )
    }

    /// Checks that there is memory to settle so many `tiles` at once.
    pub(super) fn check_tiles<const D: usize>(
        &self,
        scene: &Scene<D>,
        expected: f64,
        tiles: usize,
    ) -> Result<(), Error> {
        // Tiles under one distance take some megabytes in the plane, whatever the domain.
        if D <= 2 && scene.spacing.is_uniform() {
            return Ok(());
        }
        check::memory(self.most_held(scene, expected), TREE_BYTES[D - 1] * tiles as f64)
    }

    /// About how many points the fullest patch has. Under a varying distance even the narrowest tile,
    /// or the halo of a small window, can have very many.
    fn most_held<const D: usize>(&self, scene: &Scene<D>, expected: f64) -> f64 {
        let (lattice, points_in_cell) =
            (&scene.lattice, [0.75, 0.35, 0.15][D.min(MOST_TILED_DIMENSION) - 1]);
        if scene.spacing.is_uniform() {
            let held = points_in_cell * self.largest_patch(scene);
            return if scene.is_window() { held } else { held.min(expected) };
        }
        let grain = (GRAIN << (lattice.bits - CELL_BITS)) as f64;
        let in_tile = points_in_cell * (0..D).fold(1.0, |cells, _| cells * grain).max(self.cells);
        if scene.is_window() {
            let patch =
                Patch::new(lattice, lattice.whole, self.halo_for(scene, &lattice.whole), false);
            return in_tile.min(points_in_cell * survey(scene, &patch.block).cells);
        }
        in_tile.min(expected)
    }

    /// About the most roots that a tile has with its halo, under one distance.
    fn largest_patch<const D: usize>(&self, scene: &Scene<D>) -> f64 {
        /// So many tiles from the start of the curve include one that is clear of the walls, if any is.
        const LOOKED_AT: usize = 64;
        let tiles = Tiles::new(scene, *self, None).take(LOOKED_AT);
        let patches = tiles.map(|tile| Patch::new(&scene.lattice, tile.core, self.halo, true));
        patches.map(|patch| patch.block.roots() as f64).fold(0.0, f64::max)
    }
}

fn survey<const D: usize>(scene: &Scene<D>, block: &Block<D>) -> Survey {
    const PROBES: u32 = 256;
    let (lattice, roots) = (&scene.lattice, block.roots() as f64);
    if scene.spacing.is_uniform() {
        return Survey { cells: roots, greatest: 1.0 };
    }
    let root = (1u64 << lattice.bits) as f64;
    let mut survey = Survey { cells: 0.0, greatest: 1.0 };
    for share in (1..=PROBES).map(probe::<D>) {
        let position =
            from_fn(|a| ((block.low[a] as f64 + block.size[a] as f64 * share[a]) * root) as i64);
        // A closure that leaves its bounds fails the run later, if it does so inside the domain.
        let distance = scene.distance(position).unwrap_or(1.0);
        let cells: f64 = lattice
            .unit
            .iter()
            .map(|unit| (unit * root / (lattice.cell * distance)).max(1.0))
            .product();
        survey.cells += roots * cells / f64::from(PROBES);
        survey.greatest = survey.greatest.max(distance);
    }
    survey
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Domain;

    #[test]
    fn the_memory_check_foresees_the_largest_patch() {
        for size in
            [[20.0; 3], [82.0; 3], [120.0; 3], [300.0; 3], [1000.0; 3], [2000.0, 2000.0, 2.0]]
        {
            let walled = Domain::sized(size).unwrap();
            let periodic = walled.clone().periodic([true; 3]).unwrap();
            for domain in [Domain::window(walled.bounds()), periodic, walled] {
                let request = Sampler::new(&domain, 1.0).unwrap();
                let (plan, scene) = (Plan::new(&request), Scene::bare(&request).unwrap());
                let patches = Tiles::new(&scene, plan, None)
                    .map(|tile| Patch::new(&scene.lattice, tile.core, plan.halo, true).block);
                let largest = patches.map(|block| block.roots()).max().unwrap();
                assert!(largest as f64 <= 3.0 * plan.cells, "{largest} roots in {size:?}");
                let share = plan.largest_patch(&scene) / largest as f64;
                assert!((0.8..1.25).contains(&share), "{share} in a {} of {size:?}", domain.kind());
            }
        }
    }
}
