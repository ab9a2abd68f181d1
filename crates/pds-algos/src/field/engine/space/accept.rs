//! Deciding among an epoch's darts, none of which an earlier epoch blocks.
//!
//! A dart's fate depends only on its *rivals*, the darts that conflict with it. So darts are not sorted
//! by time, which would jump about in memory. They are taken bin by bin, each after its earlier rivals.

use super::index::{Entry, Index, Slots};
use super::known::Known;
use super::layout::{BinLayout, Point};
use crate::field::definition::lattice::CELL_BITS;
use crate::field::engine::buffers::{reserve, resize};
use crate::field::engine::patch::Patch;
use crate::field::engine::tree::PatchContext;
use crate::runtime::progress::Halt;
use fearless_simd::{Simd, dispatch};
use std::hint::select_unpredictable;

/// About this many consecutive darts lie close together.
const FEW: usize = 6;

/// What has been decided of a dart. It waits for an earlier rival whose fate sorts before its own
/// [`Fate::waits_below`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Undecided,
    /// Undecided, but a point that the patch does not know of could block it. So it will be blocked or
    /// in doubt, and which is only worked out if a rival must know.
    Suspect,
    InDoubt,
    Kept,
    Blocked,
}

impl Fate {
    /// A suspect blocks nothing, so another suspect need not wait for it.
    #[inline(always)]
    fn waits_below(self) -> Self {
        if self == Self::Suspect { Self::Suspect } else { Self::InDoubt }
    }
}

/// The darts of one epoch.
#[derive(Debug, Default)]
pub(super) struct Acceptor {
    /// In the order of their bins.
    pub(super) darts: Vec<Point>,
    fates: Vec<Fate>,
    entries: Vec<Entry>,
    index: Index,
    found: Slots,
    /// Darts that wait for a rival, which is the next in the list.
    waiting: Vec<usize>,
}

impl Acceptor {
    /// Decides among the darts, and adds the result to `known`. It returns whether the tile is
    /// still free of doubt.
    pub(super) fn run(
        &mut self,
        context: &PatchContext<'_, '_, 3>,
        known: &mut Known,
    ) -> Result<bool, Halt> {
        self.open(&known.layout)?;
        known.doubt.prepare(&mut self.found)?;
        if context.patch.open != [[false; 2]; 3] {
            dispatch!(context.vectors.level(), simd => self.find_suspects(simd, known));
        }
        dispatch!(context.vectors.level(), simd => self.decide(simd, context, &known.layout));
        self.close(context.patch, known)
    }

    /// Indexes the darts, with their copies across seams.
    fn open(&mut self, layout: &BinLayout) -> Result<(), Halt> {
        self.fates.clear();
        resize(&mut self.fates, self.darts.len(), Fate::Undecided)?;
        self.entries.clear();
        reserve(&mut self.entries, self.darts.len())?;
        let darts = self.darts.iter().map(|dart| dart.at).enumerate();
        self.entries.extend(darts.clone().map(|(id, at)| Entry::new(layout, at, id)));
        if layout.wraps() {
            for (id, at) in darts {
                reserve(&mut self.entries, 7)?;
                self.entries.extend(layout.copies(at).map(|copy| Entry::new(layout, copy, id)));
            }
            self.entries.sort_by_key(|entry| entry.bin);
        }
        self.index.reset(layout)?;
        self.index.insert(&self.entries)?;
        self.index.prepare(&mut self.found)
    }

    #[inline(always)]
    fn find_suspects<S: Simd>(&mut self, simd: S, Known { layout, doubt, .. }: &Known) {
        for (fate, &Point { at, .. }) in self.fates.iter_mut().zip(&self.darts) {
            if doubt.is_exposed(at)
                || doubt.cells_near(simd, layout, layout.locate(at), &mut self.found).len() > 0
            {
                *fate = Fate::Suspect;
            }
        }
    }

    /// Gives every dart but the suspects the fate that it has if all arrive in time order.
    #[inline(always)]
    fn decide<S: Simd>(&mut self, simd: S, context: &PatchContext<'_, '_, 3>, layout: &BinLayout) {
        let (darts, fates) = (&self.darts[..], &mut self.fates[..self.darts.len()]);
        let mut first = 0;
        while let Some(skipped) = fates[first..].iter().position(|&fate| fate == Fate::Undecided) {
            // Any dart will do to start from, but an early one seldom has to wait.
            first += skipped;
            let few = first as u32..darts.len().min(first + FEW) as u32;
            let mut next = Some(earliest((darts, fates), Fate::Suspect, few) as u32 as usize);
            while let Some(dart) = next {
                if fates[dart] <= Fate::Suspect {
                    let at = darts[dart].at;
                    let (mut rivals, close) =
                        self.index.ids_near(simd, layout, layout.locate(at), &mut self.found);
                    if close {
                        rivals = exact_rivals(context, layout, (darts, dart), rivals);
                    }
                    if let Some(earlier) = earlier_rival(context, (darts, fates), dart, rivals) {
                        self.waiting.push(dart);
                        next = Some(earlier);
                        continue;
                    }
                    settle(fates, dart, rivals);
                }
                next = self.waiting.pop();
            }
        }
    }

    /// Adds the kept darts and those in doubt to `known`. It returns whether the tile is still free
    /// of doubt.
    fn close(&mut self, patch: &Patch<3>, known: &mut Known) -> Result<bool, Halt> {
        let mut kept = 0;
        for index in 0..self.entries.len() {
            let entry = self.entries[index];
            self.entries[kept] = entry;
            kept += usize::from(self.fates[entry.id as usize] == Fate::Kept);
        }
        // Each copy across a seam becomes a point of its own.
        reserve(&mut known.points, kept)?;
        for entry in &mut self.entries[..kept] {
            let dart = self.darts[entry.id as usize];
            entry.id = known.points.len() as u32;
            known
                .points
                .push(Point { at: known.layout.copy_in(dart.at, entry.bin as usize), ..dart });
        }
        known.index.insert(&self.entries[..kept])?;
        let in_doubt = (self.darts.iter().zip(&self.fates))
            .filter_map(|(dart, &fate)| (fate <= Fate::InDoubt).then_some(dart.at));
        if patch.open == [[false; 2]; 3] {
            return Ok(true);
        }
        let mut certain = true;
        let in_tile = |at: &[i64; 3]| certain &= !patch.in_tile(at.map(|x| x >> CELL_BITS));
        known.doubt.add(&known.layout, in_doubt.inspect(in_tile))?;
        Ok(certain)
    }
}

/// Those of `near` that the exact test finds in conflict with `dart`, which is among them.
#[cold]
fn exact_rivals<'a>(
    context: &PatchContext<'_, '_, 3>,
    layout: &BinLayout,
    (darts, dart): (&[Point], usize),
    near: &'a mut [u32],
) -> &'a mut [u32] {
    let (lattice, mut kept) = (&context.scene.lattice, 0);
    for index in 0..near.len() {
        near[kept] = near[index];
        kept +=
            usize::from(layout.conflict(lattice, darts[dart].at, darts[near[kept] as usize].at));
    }
    &mut near[..kept]
}

/// A rival that arrives before `dart`, and must be decided first. The earliest is likeliest to be kept.
#[inline(always)]
fn earlier_rival(
    context: &PatchContext<'_, '_, 3>,
    (darts, fates): (&[Point], &[Fate]),
    dart: usize,
    rivals: &[u32],
) -> Option<usize> {
    let time = darts[dart].arrival as u32;
    // A dart is among its own rivals, so it always ties once.
    let mut ties = 0;
    let counted = rivals
        .iter()
        .copied()
        .inspect(|&rival| ties += usize::from(darts[rival as usize].arrival as u32 == time));
    let earliest = earliest((darts, fates), fates[dart].waits_below(), counted);
    if earliest >> 32 < u64::from(time) {
        return Some(earliest as u32 as usize);
    }
    if ties > 1 { tied_rival(context, (darts, fates), dart, rivals) } else { None }
}

/// The first to arrive of those darts `among` whose fate is below `limit`: its time in the high half,
/// and the dart in the low half. It is `u64::MAX` if there is none.
#[inline(always)]
fn earliest(
    (darts, fates): (&[Point], &[Fate]),
    limit: Fate,
    among: impl Iterator<Item = u32>,
) -> u64 {
    among.fold(u64::MAX, |earliest, dart| {
        let key = darts[dart as usize].arrival << 32 | u64::from(dart);
        earliest.min(select_unpredictable(fates[dart as usize] < limit, key, u64::MAX))
    })
}

/// A rival to wait for among those that have the time of `dart`, where positions decide.
#[cold]
fn tied_rival(
    context: &PatchContext<'_, '_, 3>,
    (darts, fates): (&[Point], &[Fate]),
    dart: usize,
    rivals: &[u32],
) -> Option<usize> {
    let turn = |dart: usize| {
        (darts[dart].arrival, context.patch.position(&context.scene.lattice, darts[dart].at))
    };
    (rivals.iter().map(|&rival| rival as usize))
        .find(|&rival| fates[rival] < fates[dart].waits_below() && turn(rival) < turn(dart))
}

/// Decides a dart that is not blocked, and has no rival to wait for.
#[inline(always)]
fn settle(fates: &mut [Fate], dart: usize, rivals: &[u32]) {
    if fates[dart] == Fate::Suspect
        || rivals.iter().any(|&rival| fates[rival as usize] == Fate::InDoubt)
    {
        fates[dart] = Fate::InDoubt;
    } else {
        rivals.iter().for_each(|&rival| fates[rival as usize] = Fate::Blocked);
        fates[dart] = Fate::Kept;
    }
}
