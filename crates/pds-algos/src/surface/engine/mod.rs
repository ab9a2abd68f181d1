//! Finding the darts that are kept, without looking at the endless others.
//!
//! | file | job |
//! |---|---|
//! | `needles` | runs the first epochs where long thin faces have far more roots than points |
//! | `layout` | sorts the roots into groups and tiles |
//! | `reach` | finds the groups that a point can affect |
//! | `throw` | makes a group's darts, and drops its cells that have no room |
//! | `cover`, `disks` | tests darts and cells against the points near them |
//! | `tile` | keeps or rejects a tile's darts in the order of their arrival |
//! | `kept` | puts the points of all tiles in order |

mod cover;
mod disks;
mod kept;
mod layout;
mod needles;
mod reach;
mod throw;
mod tile;

pub(super) use kept::Kept;

use super::scene::{Point, Scene};
use super::schedule::Schedule;
use crate::runtime::progress::{Halt, Progress};
use crate::runtime::threads;
use glam::DVec3;
use needles::Opening;
use pds_geom::Error;
use reach::{Index, Reach};
use throw::Epoch;
use tile::{Arrivals, MOST_GRIDS, Pending, Tile, Workspace};

/// The most roots in a tile. Larger tiles leave fewer darts pending, and smaller ones fit the cache.
pub(super) const TILE_ROOTS: usize = 4096;
/// With fewer grids than this, an epoch is over before a second thread could help.
const FEW_GRIDS: usize = 1000;
/// How many grids there may be beyond a few for each root. Only a degenerate input comes near it.
const SPARE_GRIDS: usize = 20_000_000;

struct Engine<'a> {
    scene: &'a Scene<'a>,
    schedule: &'a Schedule,
    /// How many roots there are.
    roots: usize,
    groups: Index,
    tiles: Vec<Tile>,
    threads: usize,
    /// The points that were kept so far.
    count: usize,
}

/// Runs the schedule's epochs until there is no room left, or `enough` points.
pub(super) fn run(
    scene: &Scene<'_>,
    schedule: &Schedule,
    enough: usize,
    tile_roots: usize,
    progress: &mut Progress<'_>,
) -> Result<Kept, Halt> {
    if scene.is_blocked_whole() {
        return Ok(Kept::new(Vec::new(), 0));
    }
    let opening = Opening::run(scene, schedule, &mut || progress(0.0))?;
    let is_over = |opening: &Opening<'_>| opening.is_last() || opening.kept().count() >= enough;
    if let Some(opening) = opening.as_ref().filter(|opening| is_over(opening)) {
        return Ok(Kept::sorted(vec![opening.kept().collect()]));
    }
    let go_on = &mut || progress(0.0);
    let mut engine = Engine::new(scene, schedule, opening.as_ref(), tile_roots, go_on)?;
    engine.add_existing(go_on)?;
    if let Some(opening) = &opening {
        // The tiles throw the same darts again, and each is blocked by these points.
        opening
            .kept()
            .for_each(|point| engine.add_guest(point.position, || point, &mut Vec::new()));
        engine.count = opening.kept().count();
    }
    let first_cut = schedule.first_cut(0);
    for number in 0..schedule.epochs() {
        let grids: usize = engine.tiles.iter().map(Tile::grids).sum();
        if engine.count >= enough || (number > first_cut && grids == 0) {
            break;
        }
        let threads = if number > first_cut && grids < FEW_GRIDS { 1 } else { engine.threads };
        // Most of the work is in the epochs around the first cut.
        let done = |share: f64| {
            let lateness = (f64::from(number) + share) / f64::from(first_cut);
            lateness.powi(3) / (1.0 + lateness.powi(3))
        };
        engine.run_epoch(number, threads, &mut |share| progress(done(share)))?;
    }
    let points = engine.tiles.into_iter().map(|tile| tile.points);
    drop(engine.groups);
    Ok(match opening {
        Some(opening) => Kept::sorted(points.chain([opening.kept().collect()]).collect()),
        None => Kept::new(points.collect(), engine.roots),
    })
}

impl<'a> Engine<'a> {
    fn new(
        scene: &'a Scene<'a>,
        schedule: &'a Schedule,
        opening: Option<&Opening<'_>>,
        tile_roots: usize,
        go_on: &mut dyn FnMut() -> Result<(), Halt>,
    ) -> Result<Self, Halt> {
        let (roots, mut entries) = layout::cut(scene, schedule, opening, go_on)?;
        let mut runs = Vec::new();
        layout::split(&mut entries, tile_roots, schedule, &mut runs);
        let threads =
            if runs.len() > 1 { threads::available(scene.input.settings.threads) } else { 1 };

        let (mut tiles, mut boxes) = (Vec::new(), Vec::new());
        let group = |(): &mut (), run| layout::group(scene, schedule, &roots, run);
        threads::in_order(runs.into_iter(), threads, group, |(members, own)| {
            tiles.push(Tile::new(boxes.len()..boxes.len() + own.len(), members));
            boxes.extend(own);
            go_on()
        })?;
        let count = roots.pieces.len();
        drop(roots);
        let mut rest = &entries[..];
        for tile in &mut tiles {
            tile.roots.add_specks(scene, &mut rest, &boxes[tile.groups.clone()]);
        }
        drop(entries);

        let groups = Index::new(boxes);
        let link = |_: &mut Workspace, tile: &mut Tile| {
            tile.neighbors = layout::neighbors(scene, &groups, tile.groups.clone());
            Outcome::default()
        };
        for_each_tile(&mut tiles, threads, &link, &mut |_| go_on())?;
        Ok(Self { scene, schedule, roots: count, groups, tiles, threads, count: 0 })
    }

    fn add_existing(&mut self, go_on: &mut dyn FnMut() -> Result<(), Halt>) -> Result<(), Halt> {
        let (scene, mut reached) = (self.scene, Vec::new());
        for batch in scene.input.existing.chunks(1 << 16) {
            for &point in batch {
                let position = scene.position_of(point);
                self.add_guest(position, || scene.existing(point), &mut reached);
            }
            go_on()?;
        }
        Ok(())
    }

    /// Gives the `point` at a position to the tiles that it reaches, if any, to keep their darts away.
    fn add_guest(&mut self, at: DVec3, point: impl FnOnce() -> Point, reached: &mut Vec<u32>) {
        self.groups.find(&Reach::at(at, self.scene.most()), self.scene, reached);
        if !reached.is_empty() {
            self.add(point(), None, reached);
        }
    }

    fn run_epoch(
        &mut self,
        number: u32,
        threads: usize,
        progress: &mut Progress<'_>,
    ) -> Result<(), Halt> {
        let Self { scene, schedule, roots, ref groups, .. } = *self;
        let (rate, steps) = (schedule.rate(number), &schedule.steps(number));
        let vectors = scene.input.settings.vectors().level();
        let epoch = Epoch { scene, groups, vectors, number, rate, steps };
        let run = |workspace: &mut Workspace, tile: &mut Tile| {
            let before = tile.points.len();
            let pending = tile.run(&epoch, workspace);
            Outcome { kept: tile.points.len() - before, pending, grids: tile.grids() }
        };
        let (mut all, mut done, tiles) = (Pending::default(), 0.0, self.tiles.len() as f64);
        let mut room = SPARE_GRIDS + 4 * roots;
        for_each_tile(&mut self.tiles, threads, &run, &mut |Outcome { kept, pending, grids }| {
            room = room.checked_sub(grids).filter(|_| grids < MOST_GRIDS).ok_or_else(degenerate)?;
            self.count += kept;
            all.darts.extend(pending.darts);
            all.groups.extend(pending.groups);
            done += 1.0;
            progress(done / tiles)
        })?;
        self.settle(&all);
        Ok(())
    }

    /// Keeps or rejects the darts that the tiles left pending.
    fn settle(&mut self, pending: &Pending) {
        let mut reached = Vec::new();
        for index in Arrivals::default().of(&pending.darts) {
            let (dart, group) = (&pending.darts[index], pending.groups[index]);
            let home = self.tile_of(group);
            let tile = &self.tiles[home];
            let group = group as usize - tile.groups.start;
            if !tile.is_blocked(self.scene, dart, group) {
                tile.find_reached(self.scene, &self.groups, dart, group, &mut reached);
                self.add(*dart, Some(home), &reached);
                self.count += 1;
            }
        }
    }

    /// Gives a point to every tile that it reaches: as its own to `home`, and else as a guest.
    fn add(&mut self, point: Point, home: Option<usize>, mut reached: &[u32]) {
        while let Some(&first) = reached.first() {
            let number = self.tile_of(first);
            let tile = &mut self.tiles[number];
            let own;
            (own, reached) =
                reached.split_at(reached.partition_point(|&n| (n as usize) < tile.groups.end));
            let root = if home == Some(number) { point.root } else { Point::GUEST };
            tile.add(Point { root, ..point }, own);
        }
    }

    fn tile_of(&self, group: u32) -> usize {
        self.tiles.partition_point(|tile| tile.groups.end <= group as usize)
    }
}

/// Cells pile up where a whole stretch of the surface is too thin for darts to hit, or lies within
/// rounding of one point's distance.
fn degenerate() -> Error {
    Error::unsupported(
        "too much of the surface is hairs with almost no area, or lies at just the distance from an existing point").advise(
        "sample hairs as lines, or change the distance",
    )
}

/// What became of a tile in one epoch.
#[derive(Default)]
struct Outcome {
    kept: usize,
    pending: Pending,
    grids: usize,
}

fn for_each_tile(
    tiles: &mut [Tile],
    threads: usize,
    work: &(dyn Fn(&mut Workspace, &mut Tile) -> Outcome + Sync),
    deliver: &mut dyn FnMut(Outcome) -> Result<(), Halt>,
) -> Result<(), Halt> {
    threads::in_order(tiles.iter_mut(), threads, work, deliver)
}
