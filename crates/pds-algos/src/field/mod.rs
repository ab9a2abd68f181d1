//! The default sampler: dart throwing as a pure function of the seed.
//!
//! The *definition* is in [`hash`](crate::numbers::hash), [`lattice`], [`epoch`] and [`scene`]: which darts there are, when
//! each arrives, and when two conflict. A dart is kept if no earlier kept dart conflicts with it.
//! `docs/field-v1.md` states it for other implementers, and the tests compare all else with it.
//!
//! The rest computes that set quickly. [`tiling`] cuts the domain up, and a [`workspace`] settles
//! each tile with its halo (a [`patch`]). The [`tree`] can settle any patch; [`plane`] and [`space`] run
//! the first epochs for it where vector instructions help.
//!
//! | word | meaning |
//! |---|---|
//! | cell | A square whose diagonal is the least distance, and which so holds at most one point. |
//! | root | A square of the first epoch. Under one distance it is a cell. |
//! | block | Any box of roots. |
//! | tile | A block whose points are computed, and delivered, together. |
//! | patch | A tile with its *halo*: all that this computation sees. Beyond it, all is *in doubt*. |
//! | scene | The request as seen from the lattice, which is the same for every tile. |
//! | rough | In 16 bits or `f32`. A rough test errs on the safe side, and never affects the output. |

mod buffers;
mod capacity;
mod columns;
mod epoch;
mod input;
mod lattice;
mod output;
mod patch;
mod plane;
mod scene;
mod setup;
mod space;
#[cfg(test)]
mod tests;
mod tiling;
pub(crate) mod time_order;
mod tree;
mod tuning;
mod workspace;

pub(crate) use input::Input;

use crate::finish::{Maximality, Set};
use crate::runtime::progress::Halt;
use crate::runtime::threads;
use lattice::CELL_BITS;
use pds_geom::{Error, Setting};
use scene::{Scene, VOID_LEVEL};
use setup::Field;
use tiling::{Tile, Tiles};
use tuning::Tuning;
use workspace::{Settled, Workspace};

/// The dimensions for which the field is compiled.
pub(crate) const MOST_DIMENSIONS: usize = 5;

/// Takes each tile's points, and the share of the run that is done.
pub(crate) type Sink<'a, const D: usize> = dyn FnMut(&Set<D>, f64) -> Result<(), Halt> + 'a;

/// Refuses what the field cannot do. A full set has about `full` points, and the caller holds on to
/// `held` bytes during the run.
pub(crate) fn check<const D: usize>(
    input: &Input<'_, D>,
    full: f64,
    held: f64,
) -> Result<(), Error> {
    if const { D <= MOST_DIMENSIONS } {
        let held = held + input.existing.len() as f64 * capacity::EXISTING_BYTES;
        capacity::check(&Scene::bare(input), Tuning::new(input), (input.expected, full), held)
    } else {
        Ok(())
    }
}

/// Refuses only a distance too small for the lattice, which is the same on every machine.
pub(crate) fn check_span<const D: usize>(input: &Input<'_, D>) -> Result<(), Error> {
    if const { D <= MOST_DIMENSIONS } {
        capacity::check_span(&Scene::bare(input), Tuning::new(input), input.expected)
    } else {
        Ok(())
    }
}

/// Whether witnesses, and not random darts, may have placed a set of `count` points: its shape has
/// so little room for each that a random dart need not have hit it before the squares ask for one.
pub(crate) fn is_led_by_witnesses<const D: usize>(
    domain: &pds_geom::Domain<D>,
    distance: f64,
    count: u64,
) -> bool {
    /// The room for a point in the last squares that ask for none. All of so many are missed less
    /// than once in a million times.
    const SQUARES: f64 = 16.0;
    let side = distance / (D as f64).sqrt() / f64::from(1 << (scene::WITNESS_LEVEL - 1));
    domain.shape().is_some()
        && (0..D).fold(domain.volume(), |squares, _| squares / side) < SQUARES * count as f64
}

/// Sends the points to `sink` in Z-order.
pub(crate) fn run<const D: usize>(
    input: &Input<'_, D>,
    sink: &mut Sink<'_, D>,
) -> Result<Maximality, Halt> {
    if const { D <= MOST_DIMENSIONS } {
        Ok(Field::new(input)?.run(sink)?.0)
    } else {
        Err(Error::invalid(
            Setting::Argument("dimension"),
            format!("must be at most {MOST_DIMENSIONS}"),
        )
        .into())
    }
}

impl<const D: usize> Field<D> {
    /// Returns what holds of the points, and how many tiles were run again.
    fn run(&self, sink: &mut Sink<'_, D>) -> Result<(Maximality, u32), Halt> {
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
