//! Sorting roots by where they are: into *groups* a few distances wide, which share a list of the
//! points near them, and those into *tiles*, each of which one thread settles in its cache.

use super::needles::Opening;
use super::reach::{FAN, Index, Reach, joined};
use crate::runtime::progress::Halt;
use crate::surface::chart::{Chart, Frame};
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
    class: u8,
    /// How far it reaches from its centre in [`RADIUS_STEP`]s, or [`LARGE`].
    radius: u16,
}

/// Under one distance, a root that reaches less than this share of it from its centre is a *speck*. It
/// is placed, and most often ruled out, by the ball around it and without its chart.
const SPECK_RADIUS: f64 = 0.5;
const RADIUS_STEP: f64 = SPECK_RADIUS / LARGE as f64;
const LARGE: u16 = u16::MAX;

/// The centre of a root from the middle of its group's box, and its radius, in least distances. The
/// radius is infinite unless it is a speck.
pub(super) type Speck = [f32; 4];

/// The roots of a tile.
#[derive(Default)]
pub(super) struct Members {
    /// The numbers of each group's roots.
    pub(super) numbers: Lists,
    /// Their pieces in the same order.
    pub(super) pieces: Vec<Piece>,
    /// The balls around them in the same order, or none if no root is a speck.
    pub(super) specks: Vec<Speck>,
}

/// The roots that the tiles get.
#[derive(Default)]
pub(super) struct Roots {
    pub(super) pieces: Vec<Piece>,
    /// Their numbers, if the `Opening` left some out.
    numbers: Vec<u32>,
}

impl Entry {
    /// How far it reaches in least distances, if it is a speck.
    fn radius(&self) -> f64 {
        if self.radius < LARGE { f64::from(self.radius) * RADIUS_STEP } else { f64::INFINITY }
    }
}

impl Members {
    /// Adds the balls around the roots, given their groups' `boxes`, and takes their entries off the
    /// front of a list. This waits until the first list of pieces is freed, so as not to raise the peak.
    pub(super) fn add_specks(
        &mut self,
        scene: &Scene<'_>,
        entries: &mut &[Entry],
        boxes: &[Reach],
    ) {
        let mut own;
        (own, *entries) = entries.split_at(self.pieces.len());
        if own.iter().all(|entry| entry.radius == LARGE) {
            return;
        }
        self.specks.reserve_exact(own.len());
        for (group, around) in boxes.iter().enumerate() {
            let run;
            (run, own) = own.split_at(self.numbers.get(group).len());
            self.specks.extend(run.iter().map(|entry| {
                let DVec3 { x, y, z } = (entry.center - around.middle()) * scene.least.recip();
                [x as f32, y as f32, z as f32, entry.radius() as f32]
            }));
        }
    }
}

/// Cuts the surface into roots.
pub(super) fn cut(
    scene: &Scene<'_>,
    schedule: &Schedule,
    opening: Option<&Opening<'_>>,
    go_on: &mut dyn FnMut() -> Result<(), Halt>,
) -> Result<(Roots, Vec<Entry>), Halt> {
    let (Roots { mut pieces, mut numbers }, mut entries) = (Roots::default(), Vec::new());
    // Each face has a root, and growing the lists that far would take as long as filling them.
    let faces = scene.input.surface.mesh().filter(|_| opening.is_none() && scene.overlay.is_none());
    let faces = faces.map_or(0, |mesh| mesh.triangles().len());
    check_room(faces)?;
    pieces.reserve_exact(faces);
    entries.reserve_exact(faces);
    let steps = 1.0 / (RADIUS_STEP * scene.least);
    let least_radius = if scene.input.varies() { LARGE } else { 0 };
    let mut take = |chart: &Chart<'_>, piece: Piece| -> Result<(), Halt> {
        if pieces.len() % ROOTS_AT_A_TIME == ROOTS_AT_A_TIME - 1 {
            go_on()?;
        }
        if pieces.len() == pieces.capacity() {
            check_room(pieces.len())?;
        }
        let frame @ Frame { center, .. } = chart.frame(&piece.rect);
        let radius = (((frame.radius() + scene.grain) * steps + 1.0) as u16).max(least_radius);
        entries.push(Entry { center, root: pieces.len() as u32, class: piece.class, radius });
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
    schedule: &Schedule,
    runs: &mut Vec<&'a mut [Entry]>,
) {
    if entries.len() <= most {
        return runs.push(entries);
    }
    let (mut low, mut high, mut class) = (DVec3::INFINITY, DVec3::NEG_INFINITY, u8::MAX);
    for entry in &*entries {
        (low, high) = (low.min(entry.center), high.max(entry.center));
        class = class.min(entry.class);
    }
    let axis = (high - low).max_position();
    let middle = (low[axis] + high[axis]) / 2.0;
    if high[axis] - low[axis] <= GROUP_WIDTH * schedule.root_side(class) || middle == low[axis] {
        return runs.push(entries);
    }
    let mut below = 0;
    for at in 0..entries.len() {
        let is_below = entries[at].center.as_ref()[axis] < middle;
        entries.swap(at, below);
        below += usize::from(is_below);
    }
    let (low, high) = entries.split_at_mut(below);
    split(low, most, schedule, runs);
    split(high, most, schedule, runs);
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

/// Sorts the roots of one tile into groups, and gives them with each group's box.
pub(super) fn group(
    scene: &Scene<'_>,
    schedule: &Schedule,
    roots: &Roots,
    entries: &mut [Entry],
) -> (Members, Vec<Reach>) {
    let (mut runs, mut members, count) = (Vec::new(), Members::default(), entries.len());
    let Members { numbers, pieces, .. } = &mut members;
    numbers.items.reserve_exact(count);
    pieces.reserve_exact(count);
    split(entries, 1, schedule, &mut runs);
    let reach = |entry: &Entry| {
        if entry.radius < LARGE {
            return Reach::of_ball(entry.center, entry.radius() * scene.least, scene.least);
        }
        let piece = &roots.pieces[entry.root as usize];
        let chart = scene.chart(piece.chart);
        Reach::around(scene, &chart.frame(&piece.rect), piece.distance_range(scene, &chart)[1])
    };
    let number = |entry: &Entry| *roots.numbers.get(entry.root as usize).unwrap_or(&entry.root);
    let mut boxes = Vec::with_capacity(runs.len());
    for run in runs {
        numbers.push(run.iter().map(number));
        pieces.extend(run.iter().map(|entry| roots.pieces[entry.root as usize]));
        boxes.push(run.iter().map(reach).fold(Reach::NOTHING, Reach::join));
    }
    (members, boxes)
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
