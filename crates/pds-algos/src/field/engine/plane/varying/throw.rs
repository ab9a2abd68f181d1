//! Throwing an epoch's darts, and dropping those that earlier epochs block.
//!
//! These are the darts of [`Epoch::darts`]. The top bits of a dart's position are enough to reject
//! most, so only the others get their low bits, their distance and their time.

use super::bins::Bins;
use super::lists::Probe;
use super::scale::COARSE_BITS;
use super::squares::{STRETCH, Square, Squares};
use crate::field::definition::epoch::{self, Epoch, Rate};
use crate::field::engine::tree::PatchContext;
use crate::numbers::hash::word;
use fearless_simd::{Simd, dispatch};
use pds_geom::Error;
use std::array::from_fn;

/// The range of distances is exact for a square wider than this many least distances, unless it
/// comes from probing a function. The spacing approximates it only for squares of 1/64 and below.
const CERTAIN_WIDTH: f64 = 1.0 / 60.0;

/// The most darts of a stretch of squares.
const MOST_NAMES: usize = STRETCH * Rate::MOST_DARTS;

/// Few squares have more darts than this.
const USUAL_DARTS: usize = 4;

/// A dart's position, counted from the patch's corner, and its own distance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dart {
    pub(super) local: [i64; 2],
    pub(super) distance: f64,
}

/// The darts of one epoch that may fit.
#[derive(Debug, Default)]
pub(super) struct Darts {
    pub(super) darts: Vec<Dart>,
    pub(super) times: Vec<u32>,
}

/// A dart's number in its square times [`STRETCH`], plus the square's place in its stretch.
type Name = u16;

/// The darts of a few squares. They are made a step at a time, in short loops that the processor can overlap.
struct Stretch<'a, 'b, 'c> {
    context: &'a PatchContext<'b, 'c, 2>,
    epoch: Epoch<2>,
    bins: &'a Bins,
    /// The hash of each square.
    keys: [u64; STRETCH],
    /// All darts at first, and then those that may fit.
    names: [Name; MOST_NAMES],
    blocked: [Name; MOST_NAMES],
    /// The bin and the rough position of each dart.
    places: [[u32; 2]; MOST_NAMES],
}

impl Darts {
    /// Collects the darts of `squares` that are in the domain and in their square's range, less
    /// those that a point surely blocks.
    pub(super) fn throw(
        &mut self,
        context: &PatchContext<'_, '_, 2>,
        &epoch: &Epoch<2>,
        Squares { open, ranges, .. }: &mut Squares,
        bins: &Bins,
    ) -> Result<(), Error> {
        let (scene, level) = (context.scene, context.vectors.level());
        let width = (1u64 << epoch.shift[0]) as f64 * scene.lattice.unit[0];
        let certain = scene.spacing.resolution().is_none() && width > CERTAIN_WIDTH;
        let [names, blocked] = [[0; MOST_NAMES]; 2];
        let mut stretch = Stretch {
            context,
            epoch,
            bins,
            keys: [0; STRETCH],
            names,
            blocked,
            places: [[0; 2]; MOST_NAMES],
        };
        self.darts.clear();
        self.times.clear();
        for squares in open.chunks_mut(STRETCH) {
            let count = stretch.list(squares);
            let kept = match epoch.index {
                0 => count,
                _ => dispatch!(level, simd => stretch.set_blocked_aside(simd, squares, count)),
            };
            // Where a range may be wrong, blocked darts are measured too, since any dart can reveal
            // that.
            let blocked = if certain { &[] } else { &stretch.blocked[..count - kept] };
            stretch.measure(blocked, squares, ranges, None)?;
            stretch.measure(&stretch.names[..kept], squares, ranges, Some(self))?;
        }
        Ok(())
    }
}

impl Stretch<'_, '_, '_> {
    /// Hashes `squares`, names their darts, and counts those.
    fn list(&mut self, squares: &[Square]) -> usize {
        let (patch, lattice, scale) =
            (self.context.patch, &self.context.scene.lattice, self.bins.scale);
        let (key, shift, thresholds) =
            (self.epoch.key, self.epoch.shift[0], self.epoch.rate().thresholds);
        for (hash, square) in self.keys.iter_mut().zip(squares) {
            let [x, y] = patch.position(lattice, scale.local(square.corner));
            *hash = word(word(key, (x >> shift) as u64), (y >> shift) as u64);
        }
        let mut count = 0;
        for (place, hash) in self.keys[..squares.len()].iter().enumerate() {
            let (bits, name) =
                ((hash >> 32) as u32, |number: usize| (number * STRETCH + place) as Name);
            // The usual number of names is always written and the extra ones dropped, which avoids
            // a mispredicted branch.
            self.names[count..][..USUAL_DARTS].copy_from_slice(&from_fn::<_, USUAL_DARTS, _>(name));
            count += thresholds[..USUAL_DARTS].iter().filter(|&&least| bits > least).count();
            for number in
                (USUAL_DARTS..Rate::MOST_DARTS).take_while(|&number| bits > thresholds[number])
            {
                self.names[count] = name(number);
                count += 1;
            }
        }
        count
    }

    /// Finds the bins and the rough positions of `count` darts.
    #[inline(always)]
    fn locate(&mut self, squares: &[Square], count: usize) {
        let (scale, grid) = (self.bins.scale, self.bins.grid);
        let depth = scale.shift + COARSE_BITS - self.epoch.shift[0];
        for (&name, found) in self.names[..count].iter().zip(&mut self.places) {
            let (place, number) = (usize::from(name) % STRETCH, u64::from(name) / STRETCH as u64);
            let ([x, y], key) = (squares[place].corner, self.keys[place]);
            let offset =
                |a: u64| (word(key, 1 + 3 * number + a) >> (64 - COARSE_BITS)) as u32 >> depth;
            let coarse = [x | offset(0), y | offset(1)];
            *found = [grid.index(coarse), scale.rough(coarse)];
            self.bins.points.view().prefetch(found[0]);
        }
    }

    /// Moves those of `count` darts to `blocked` that a point would block at the least distance of
    /// their square. It returns how many are left.
    #[inline(always)]
    fn set_blocked_aside<S: Simd>(&mut self, simd: S, squares: &[Square], count: usize) -> usize {
        self.locate(squares, count);
        let (scale, points, mut kept) = (self.bins.scale, self.bins.points.view(), 0);
        for index in 0..count.min(MOST_NAMES) {
            let (name, [bin, rough]) = (self.names[index], self.places[index]);
            let probe =
                Probe::new(simd, &scale, rough, squares[usize::from(name) % STRETCH].least.into());
            let blocked = points.test(
                bin,
                #[inline(always)]
                |row| probe.is_blocked(row),
            );
            (self.names[kept % MOST_NAMES], self.blocked[(index - kept) % MOST_NAMES]) =
                (name, name);
            kept += usize::from(blocked == 0);
        }
        kept
    }

    /// Finds the distances of those darts that are in the domain. One that is in its square's range
    /// is added to `kept`, and any other makes the square suspect.
    fn measure(
        &self,
        names: &[Name],
        squares: &mut [Square],
        ranges: &[[f64; 2]],
        mut kept: Option<&mut Darts>,
    ) -> Result<(), Error> {
        let (scene, patch) = (self.context.scene, self.context.patch);
        for &name in names {
            let (place, number) = (usize::from(name) % STRETCH, usize::from(name) / STRETCH);
            let square = &mut squares[place];
            let corner = self.bins.scale.local(square.corner);
            let darts = epoch::Darts { epoch: &self.epoch, corner, key: self.keys[place] };
            let local = darts.position(number);
            let position = patch.position(&scene.lattice, local);
            if square.edge && !scene.holds(position) {
                continue;
            }
            let (distance, [least, most]) =
                (scene.distance_at(scene.point(position))?, ranges[square.range as usize]);
            if !(least..=most).contains(&distance) {
                square.suspect = true;
            } else if let Some(kept) = &mut kept {
                kept.darts.push(Dart { local, distance });
                kept.times.push(darts.time(number));
            }
        }
        Ok(())
    }
}
