//! What another device, such as a GPU, needs to make the default sampler's points in the plane.
//!
//! `pds-gpu` is built on this, and other programs have no need of it. [`Request::for_device`] gives a [`Plane`]: the
//! numbers of `docs/spec/field-v1.md` for one request, its [`Tile`]s, and the processor's own answer for any of them.
//!
//! The device throws the darts of every [`Epoch`] in a tile's [`Patch`], which is the tile with a halo. All beyond an
//! open side of the patch is *in doubt*. So is the cell of a dart that no certain point blocks, but that a point in
//! doubt might. If doubt reaches the tile, the device tries again with a [`wider`] halo.
//!
//! [`Request::for_device`]: crate::Request::for_device

use super::patch;
use super::setup::Field;
use super::tiling::Tiles;
use super::tuning::{self, Tuning};
use super::workspace::Workspace;
use crate::field::definition::epoch;
use crate::field::definition::input::Input;
use crate::field::definition::lattice::{self, Block, Ends};
use crate::finish::{Maximality, Set};
use crate::numbers::hash;
use crate::numbers::rounding::Precision;
use crate::request::settings::Settings;
use crate::runtime::progress::unless_stopped;
use pds_geom::Error;
use std::array::from_fn;
use std::ops::ControlFlow;

/// A cell is 2 to this power positions wide.
pub const CELL_BITS: u32 = lattice::CELL_BITS;

/// The halo that doubt seldom gets through, in cells.
pub const HALO: i64 = tuning::TILES[1].1;

/// The halo to try after one that was too narrow.
pub fn wider(halo: i64) -> i64 {
    tuning::wider(halo)
}

/// Takes a tile's coordinates, its ids if there are any, and the share of the run that is then done.
pub type Sink<'a> = dyn FnMut(&[f64], &[u64], f64) -> ControlFlow<()> + 'a;

/// A checked request for a box or a window in the plane, under one distance.
pub struct Plane {
    field: Field<2>,
    epochs: Vec<Epoch>,
    precision: Precision,
    /// The seed, if ids are wanted.
    id_seed: Option<u64>,
}

/// The lattice along one axis.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Axis {
    /// The coordinate of position zero.
    pub origin: f64,
    /// The length from one position to the next.
    pub step: f64,
    /// That length as a share of the *reach*, within which two darts conflict.
    pub unit: f64,
    /// The cells in a period, if the axis is periodic.
    pub period: Option<i64>,
    /// No dart lies beyond this position.
    pub end: i64,
}

/// One slice of time, in which every square of one size gets its darts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Epoch {
    /// The key of its hashes.
    pub key: u64,
    /// Its squares are 2 to this power positions wide. It holds for both axes unless the cells of
    /// one are twice as long as those of the other.
    pub shift: u32,
    /// Whether its darts come from the hash `pair`, and not from `word`.
    pub is_paired: bool,
    /// A square has as many darts as there are thresholds below its 32 bits.
    pub thresholds: [u32; 16],
}

/// A box of cells that is one stretch of the tile order, which starts at its corner.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Tile {
    /// Its first cell.
    pub low: [i64; 2],
    /// Its cells on each axis.
    pub size: [i64; 2],
    /// The share of the run that is done after it.
    pub progress: f64,
}

/// A tile with its halo. On a periodic axis it may run past the period, and then repeats its cells.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Patch {
    /// Its first cell.
    pub low: [i64; 2],
    /// Its cells on each axis.
    pub size: [i64; 2],
    /// For each axis, whether there is more of the domain before it and after it.
    pub open: [[bool; 2]; 2],
}

impl Plane {
    pub(crate) fn new(input: &Input<'_, 2>, settings: &Settings) -> Result<Self, Error> {
        let field = Field::new(input)?;
        let (first, lattice) = (field.scene.first_epoch, &field.scene.lattice);
        let describe = |epoch: epoch::Epoch<2>| Epoch {
            key: epoch.key,
            shift: epoch.shift[0],
            is_paired: epoch.is_paired(),
            thresholds: epoch.rate().thresholds,
        };
        let epochs =
            std::iter::successors(Some(first), |epoch| epoch.next(lattice)).map(describe).collect();
        Ok(Self {
            field,
            epochs,
            precision: settings.precision,
            id_seed: settings.ids.then_some(settings.seed),
        })
    }

    /// About how many points there are.
    pub fn expected(&self) -> f64 {
        self.field.expected
    }

    /// The numbers that coordinates are rounded to.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// What each id starts as, if ids are wanted.
    pub fn id_key(&self) -> Option<u64> {
        self.id_seed.map(|seed| hash::id(seed, &[]))
    }

    /// The lattice.
    pub fn axes(&self) -> [Axis; 2] {
        let lattice = &self.field.scene.lattice;
        from_fn(|a| Axis {
            origin: lattice.origin[a],
            step: lattice.step[a],
            unit: lattice.unit[a] / lattice.reach(1.0, 1.0),
            period: (lattice.ends[a] == Ends::Wrap).then_some(lattice.whole.size[a]),
            end: lattice.extent[a] - 1,
        })
    }

    /// All the epochs, down to squares of one position.
    pub fn epochs(&self) -> &[Epoch] {
        &self.epochs
    }

    /// The coordinates of a position, as the caller gets them.
    pub fn point(&self, position: [i64; 2]) -> [f64; 2] {
        self.field.scene.point(position)
    }

    /// The tiles in order, each of about so many `cells` at most.
    pub fn tiles(&self, cells: f64) -> impl Iterator<Item = Tile> {
        let tiles =
            Tiles::new(&self.field.scene, Tuning { cells, ..self.field.tuning }, self.field.shard);
        tiles.map(|tile| Tile {
            low: tile.block.low,
            size: tile.block.size,
            progress: tile.progress[1],
        })
    }

    /// `tile` with a halo of so many cells.
    pub fn patch(&self, tile: &Tile, halo: i64) -> Patch {
        let patch = patch::Patch::new(&self.field.scene.lattice, tile.block(), halo, false);
        Patch { low: patch.block.low, size: patch.block.size, open: patch.open }
    }

    /// The first and the last position of `tile` whose points are returned. A window's sides cut
    /// through cells, and may leave none, so that the first is beyond the last.
    pub fn wanted(&self, tile: &Tile) -> [[i64; 2]; 2] {
        let (scene, bounds) = (&self.field.scene, self.field.scene.domain.bounds());
        // The first position of the tile with at least this coordinate, or else the one after the tile.
        let reaching = |a: usize, coordinate: f64| {
            let (mut low, mut high) =
                (tile.low[a] << CELL_BITS, (tile.low[a] + tile.size[a]) << CELL_BITS);
            while low < high {
                let middle = low + (high - low) / 2;
                if scene.point([middle; 2])[a] < coordinate {
                    low = middle + 1
                } else {
                    high = middle
                }
            }
            low
        };
        [from_fn(|a| reaching(a, bounds.min()[a])), from_fn(|a| reaching(a, bounds.max()[a]) - 1)]
    }

    /// The coordinates and the ids of the points of `tile`, made on this thread.
    ///
    /// # Errors
    /// If there is no memory for them.
    pub fn on_processor(&self, tile: &Tile) -> Result<(Vec<f64>, Vec<u64>), Error> {
        let mut set = Set::default();
        unless_stopped(Workspace::default().tile(
            &self.field,
            tile.block(),
            &mut set,
            &mut |_| Ok(()),
        ))?;
        let ids = |seed| set.points.iter().map(|point| hash::id(seed, point)).collect();
        let ids = self.id_seed.map_or_else(Vec::new, ids);
        Ok((set.points.into_flattened(), ids))
    }

    pub(crate) fn distance(&self) -> f64 {
        self.field.scene.spacing.min()
    }

    pub(crate) fn maximality(&self) -> Maximality {
        self.field.maximality()
    }
}

impl Tile {
    fn block(&self) -> Block<2> {
        Block { low: self.low, size: self.size }
    }
}
