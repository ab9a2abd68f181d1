//! How a run is cut up and computed. None of it affects the output.

use super::patch::Patch;
use super::space;
use crate::field::definition::input::Input;
use crate::field::definition::lattice::{Block, CELL_BITS, EXACT_BITS};
use crate::field::definition::scene::Scene;
use crate::numbers::estimate::probe;
use crate::runtime::vector_level::VectorLevel;
use std::array::from_fn;

/// Above this dimension a halo outweighs its tile, so the whole domain is one tile.
pub(crate) const MOST_TILED_DIMENSION: usize = 3;

/// By dimension from 1: the cells of a tile, and the halo that is rarely too narrow for it.
/// In the plane, a tile of this size keeps its grid in a second-level cache of 1 MB.
pub(super) const TILES: [(f64, i64); MOST_TILED_DIMENSION] =
    [(16_384.0, 12), (65_536.0, 14), (1_048_576.0, 16)];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// A tile has about this many cells at most, each as wide as the distance there makes it.
    /// It is infinite if the domain must be one tile.
    pub(crate) cells: f64,
    /// The halo to try first where the distance is greatest, in roots.
    pub(crate) halo: i64,
    pub(crate) vectors: VectorLevel,
    /// Whether to take the fast paths, in the plane and in space, where they suit.
    pub(crate) fast_paths: bool,
}

/// What a sample of places in a block says of the distance there.
pub(crate) struct Survey {
    pub(crate) cells: f64,
    /// The greatest distance that was seen, in least distances.
    greatest: f64,
}

impl Tuning {
    pub(crate) fn new<const D: usize>(input: &Input<'_, D>) -> Self {
        let tiles = TILES.get(D - 1).filter(|_| input.limit.is_none());
        let (cells, halo) = tiles.copied().unwrap_or((f64::INFINITY, 0));
        Self { cells, halo, vectors: input.vectors, fast_paths: true }
    }

    pub(crate) fn is_tiled(&self) -> bool {
        self.cells.is_finite()
    }

    /// Whether the run takes the fast path in [`space`].
    pub(crate) fn in_bins<const D: usize>(&self, scene: &Scene<D>) -> bool {
        self.fast_paths && self.is_tiled() && space::suits(&scene.lattice)
    }

    /// Whether `block` is small enough to be a tile.
    pub(crate) fn takes<const D: usize>(&self, scene: &Scene<D>, block: &Block<D>) -> bool {
        if self.in_bins(scene) {
            // Bins take a sixth of the tree's memory. This lets in 128 cells a side, with their halo.
            let patch = Patch::new(&scene.lattice, *block, self.halo, true);
            return patch.block.roots() as f64 <= 4.0 * self.cells
                && block.size.iter().all(|&roots| roots <= 1 << 13);
        }
        // A domain of a few tiles is quicker as one, since walls need no halo.
        let most = if *block == scene.lattice.whole {
            self.cells * if D == 3 { 3.0 } else { 1.5 }
        } else {
            self.cells
        };
        // Where the distance varies, halos are wider, and that of a sparse tile may hold a dense
        // spot.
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

    /// The halo to try first. Doubt starts one greatest distance inside the patch, and spreads from
    /// there in steps of the local distance.
    pub(crate) fn halo_for<const D: usize>(&self, scene: &Scene<D>, tile: &Block<D>) -> i64 {
        if scene.spacing.is_uniform() || !self.is_tiled() {
            return self.halo;
        }
        let cells = (1u64 << (scene.lattice.bits - CELL_BITS)) as f64;
        // A small tile in the plane has less edge for doubt to reach, and its halo is most of its
        // work. So it is quickest with one step fewer for each halving of its cells, down to four.
        let (survey, steps) = (survey(scene, tile), self.halo - 2);
        let fewer = if D == 2 { ((self.cells / survey.cells) as u64).max(1).ilog2() } else { 0 };
        let spread = (steps - i64::from(fewer)).max(steps.min(4)) as f64 * survey.greatest;
        ((spread + 2.0 * scene.greatest) / cells).ceil() as i64
    }
}

/// The halo to try after one that was too narrow.
pub(crate) fn wider(halo: i64) -> i64 {
    halo + halo / 2 + 1
}

pub(crate) fn survey<const D: usize>(scene: &Scene<D>, block: &Block<D>) -> Survey {
    let (lattice, roots) = (&scene.lattice, block.roots() as f64);
    if scene.spacing.is_uniform() {
        return Survey { cells: roots, greatest: 1.0 };
    }
    let root = (1u64 << lattice.bits) as f64;
    // A game's chunk should not spend long here. It gets a probe for every 64 of its smallest cells.
    let smallest = roots * (root / (1u64 << CELL_BITS) as f64).powi(D as i32);
    let probes = (smallest / 64.0).clamp(16.0, 256.0) as u32;
    let mut survey = Survey { cells: 0.0, greatest: 1.0 };
    for share in (1..=probes).map(probe::<D>) {
        let position =
            from_fn(|a| ((block.low[a] as f64 + block.size[a] as f64 * share[a]) * root) as i64);
        // A closure that leaves its bounds fails the run later, if it does so inside the domain.
        let distance = scene.distance(position).unwrap_or(1.0);
        let cells: f64 = lattice
            .unit
            .iter()
            .map(|unit| (unit * root / (lattice.cell * distance)).max(1.0))
            .product();
        survey.cells += roots * cells / f64::from(probes);
        survey.greatest = survey.greatest.max(distance);
    }
    survey
}
