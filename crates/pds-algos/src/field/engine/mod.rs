//! Computing the points of the definition quickly. Nothing here affects which points they are.
//!
//! [`tiling`] cuts the domain up, and each thread's [`workspace`] settles a tile at a time with its
//! halo (a [`patch`]). The [`tree`] can settle any patch. [`plane`] and [`space`] run the first epochs
//! for it where vector instructions help. [`output`] then puts the tile's points in order.

mod buffers;
pub(crate) mod capacity;
mod columns;
pub mod device;
mod output;
mod patch;
mod plane;
pub(crate) mod setup;
pub(crate) mod space;
mod tiling;
pub(crate) mod time_order;
mod tree;
pub(crate) mod tuning;
mod workspace;

use super::Sink;
use super::definition::lattice::CELL_BITS;
use super::definition::scene::VOID_LEVEL;
use crate::finish::{Maximality, Set};
use crate::runtime::progress::Halt;
use crate::runtime::threads;
use setup::Field;
use tiling::{Tile, Tiles};
use workspace::{Settled, Workspace};

impl<const D: usize> Field<D> {
    /// Returns what holds of the points, and how many tiles were run again.
    pub(super) fn run(&self, sink: &mut Sink<'_, D>) -> Result<(Maximality, u32), Halt> {
        let mut all = Settled { full: true, retries: 0 };
        let mut tally = |tile: Settled| {
            all = Settled { full: all.full && tile.full, retries: all.retries + tile.retries }
        };
        if self.tuning.is_tiled() {
            self.in_tiles(sink, &mut tally)?;
        } else {
            let mut set = Set::default();
            let whole = Tile { block: self.scene.lattice.whole, progress: [0.0, 1.0] };
            tally(self.watched(&mut Workspace::default(), whole, &mut set, sink)?);
            set.keep_shard(self.shard);
            sink(&set, 1.0)?;
        }
        Ok((if all.full { self.maximality() } else { Maximality::NotPromised }, all.retries))
    }

    fn in_tiles(&self, sink: &mut Sink<'_, D>, tally: &mut dyn FnMut(Settled)) -> Result<(), Halt> {
        let tiles = Tiles::new(&self.scene, self.tuning, self.shard);
        if cfg!(feature = "rayon") && self.threads != Some(1) && tiles.clone().nth(1).is_some() {
            let threads = capacity::threads(&self.scene, self.tuning, self.expected, self.threads);
            if threads > 1 {
                return self.on_threads(tiles, threads, sink, tally);
            }
        }
        // The caller may have set memory aside for the result since the request was checked.
        capacity::check_tiles(&self.scene, self.tuning, self.expected, (1, 0.0))?;
        let (mut workspace, mut set) = (Workspace::default(), Set::default());
        for tile in tiles {
            tally(self.watched(&mut workspace, tile, &mut set, sink)?);
            sink(&set, tile.progress[1])?;
        }
        Ok(())
    }

    fn on_threads(
        &self,
        tiles: Tiles<'_, D>,
        threads: usize,
        sink: &mut Sink<'_, D>,
        tally: &mut dyn FnMut(Settled),
    ) -> Result<(), Halt> {
        // Delivered sets serve again: fresh memory costs page faults, which stall the other threads.
        let sets = std::sync::Mutex::new(Vec::new());
        let spare = || sets.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let compute = |workspace: &mut Workspace<D>, tile: Tile<D>| {
            let mut set = spare().pop().unwrap_or_default();
            let settled = workspace.tile(self, tile.block, &mut set, &mut |_| Ok(()));
            (settled, set, tile.progress[1])
        };
        threads::in_order(tiles, threads, compute, |(settled, set, done)| {
            tally(settled?);
            sink(&set, done)?;
            spare().push(set);
            Ok(())
        })
    }

    /// Settles a tile on the caller's thread, and lets the sink watch and stop a slow one.
    fn watched(
        &self,
        workspace: &mut Workspace<D>,
        tile: Tile<D>,
        set: &mut Set<D>,
        sink: &mut Sink<'_, D>,
    ) -> Result<Settled, Halt> {
        let ([before, after], mut done) = (tile.progress, 0.0);
        workspace.tile(self, tile.block, set, &mut |points| {
            done = (before + points as f64 / self.expected).min(after).max(done);
            sink(&Set::default(), done)
        })
    }

    fn maximality(&self) -> Maximality {
        let scene = &self.scene;
        // Darts cannot fall between positions, and an opaque shape may have no witness for a small part.
        let level = if scene.domain.is_opaque() { VOID_LEVEL } else { CELL_BITS };
        match scene.spacing.resolution() {
            Some(resolution) => Maximality::ToResolution { resolution },
            None => Maximality::Certain {
                tolerance: scene.rounding.margin.tolerance(1.0 / (1u64 << level) as f64),
            },
        }
    }
}
