//! Sorting roots by where they are: into *groups* a few distances wide, which share a list of the
//! points near them, and those into *tiles*, each of which one thread settles in its cache.

use super::needles::Opening;
use super::reach::{FAN, Index, Reach, joined};
use crate::runtime::progress::Halt;
use crate::surface::chart::Chart;
use crate::surface::piece::{Piece, for_each_root};
use crate::surface::scene::Scene;
use crate::surface::schedule::Schedule;
use glam::DVec3;
use pds_geom::{Error, Remedy, memory};
use std::ops::Range;

/// The centres of a group's roots lie within this many of their sides.
const GROUP_WIDTH: f64 = 2.5;
/// Roots between two calls for progress while they are cut.
const ROOTS_AT_A_TIME: usize = 1 << 17;
/// What a root costs in all, if no point lands in it.
const ROOT_BYTES: f64 = 130.0;

/// A root on its way to its group.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    center: DVec3,
    root: u32,
    /// The greatest side of its class, in units.
    side: f32,
}

/// The roots that the tiles get.
#[derive(Default)]
pub(super) struct Roots {
    pub(super) pieces: Vec<Piece>,
    /// Their numbers, if the `Opening` left some out.
    numbers: Vec<u32>,
}

/// Cuts the surface into roots.
pub(super) fn cut(
    scene: &Scene<'_>,
    schedule: &Schedule,
    opening: Option<&Opening<'_>>,
    go_on: &mut dyn FnMut() -> Result<(), Halt>,
) -> Result<(Roots, Vec<Entry>), Halt> {
    let (Roots { mut pieces, mut numbers }, mut entries) = (Roots::default(), Vec::new());
    let mut take = |chart: &Chart<'_>, piece: Piece| -> Result<(), Halt> {
        if pieces.len() % ROOTS_AT_A_TIME == ROOTS_AT_A_TIME - 1 {
            go_on()?;
        }
        if pieces.len() == pieces.capacity() {
            check_room(pieces.len())?;
        }
        let side = (schedule.root_side(piece.class) / scene.unit) as f32;
        let center = chart.position(piece.rect.middle());
        entries.push(Entry { center, root: pieces.len() as u32, side });
        pieces.push(piece);
        Ok(())
    };
    match opening {
        None => for_each_root(scene, schedule, take)?,
        Some(opening) => opening.for_each_open_root(
            |_, _| true,
            |chart, piece, number| {
                numbers.push(number);
                take(chart, piece)
            },
        )?,
    }
    Ok((Roots { pieces, numbers }, entries))
}

/// Checks that the lists of so many roots can double. Thin faces have roots for their length, which
/// no estimate from the area foresees.
fn check_room(roots: usize) -> Result<(), Error> {
    let what = format_args!("a surface of over {roots} pieces");
    let bytes = if roots < 1 << 30 { roots as f64 * ROOT_BYTES } else { f64::INFINITY };
    memory::check(bytes, what).map_err(|error| error.advise(Remedy::RAISE_DISTANCE))
}

/// Halves `entries` in space until each run is one group or has at most `most`, and lists the runs.
pub(super) fn split<'a>(
    entries: &'a mut [Entry],
    most: usize,
    unit: f64,
    runs: &mut Vec<&'a mut [Entry]>,
) {
    if entries.len() <= most {
        return runs.push(entries);
    }
    let (mut low, mut high, mut side) = (DVec3::INFINITY, DVec3::NEG_INFINITY, f32::INFINITY);
    for entry in &*entries {
        (low, high) = (low.min(entry.center), high.max(entry.center));
        side = if entry.side < side { entry.side } else { side };
    }
    let axis = (high - low).max_position();
    let middle = (low[axis] + high[axis]) / 2.0;
    if high[axis] - low[axis] <= GROUP_WIDTH * f64::from(side) * unit || middle == low[axis] {
        return runs.push(entries);
    }
    let mut below = 0;
    for at in 0..entries.len() {
        let is_below = entries[at].center.as_ref()[axis] < middle;
        entries.swap(at, below);
        below += usize::from(is_below);
    }
    let (low, high) = entries.split_at_mut(below);
    split(low, most, unit, runs);
    split(high, most, unit, runs);
}

/// A list of numbers for each group of a tile.
#[derive(Default)]
pub(super) struct Lists {
    items: Vec<u32>,
    ends: Vec<u32>,
}

impl Lists {
    fn push(&mut self, list: impl Iterator<Item = u32>) {
        self.items.extend(list);
        self.ends.push(self.items.len() as u32);
    }

    #[inline]
    pub(super) fn get(&self, group: usize) -> &[u32] {
        let start = group.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.items[start as usize..self.ends[group] as usize]
    }
}

/// Sorts the roots of one tile into groups, and gives each group's roots, all their pieces and each
/// group's box.
pub(super) fn group(
    scene: &Scene<'_>,
    roots: &Roots,
    entries: &mut [Entry],
) -> (Lists, Vec<Piece>, Vec<Reach>) {
    let (mut runs, mut members) = (Vec::new(), Lists::default());
    members.items.reserve_exact(entries.len());
    split(entries, 1, scene.unit, &mut runs);
    runs.iter().for_each(|run| members.push(run.iter().map(|entry| entry.root)));
    let pieces = Vec::from_iter(members.items.iter().map(|&root| roots.pieces[root as usize]));
    if !roots.numbers.is_empty() {
        members.items.iter_mut().for_each(|root| *root = roots.numbers[*root as usize]);
    }
    let reach = |piece: &Piece| {
        let chart = scene.chart(piece.chart);
        Reach::around(scene, &chart.frame(&piece.rect), piece.distance_range(scene, &chart)[1])
    };
    let mut reaches = pieces.iter().map(reach);
    let around =
        |run: &&mut [Entry]| reaches.by_ref().take(run.len()).fold(Reach::NOTHING, Reach::join);
    let boxes = runs.iter().map(around).collect();
    (members, pieces, boxes)
}

/// For each of some groups, the groups that a point in it can affect. It is among them itself.
pub(super) fn neighbors(scene: &Scene<'_>, index: &Index, groups: Range<usize>) -> Lists {
    let (mut neighbors, mut near, boxes) = (Lists::default(), Vec::new(), index.boxes());
    for run in boxes[groups].chunks(FAN) {
        index.find(&joined(run), scene, &mut near);
        for own in run {
            neighbors.push(near.iter().copied().filter(|&n| boxes[n as usize].meets(own, scene)));
        }
    }
    neighbors.items.shrink_to_fit();
    neighbors
}
