//! The first epochs under a distance that varies by up to eight times.
//!
//! An epoch has three steps: [`throw`] the darts of the open [`squares`], [`accept`] those that fit,
//! and quarter the squares. Each tests its places against the [`lists`] of the [`bins`] that hold them.

mod accept;
mod bins;
mod lists;
mod scale;
mod squares;
mod throw;

use crate::field::definition::epoch::Epoch;
use crate::field::definition::lattice::{CELL_BITS, Ends};
use crate::field::definition::scene::Scene;
use crate::field::engine::output::Output;
use crate::field::engine::patch::{Outcome, Patch};
use crate::field::engine::tree::{Adopted, Nearby, PatchContext, Tree};
use crate::finish::Set;
use crate::runtime::progress::Halt;
use accept::Points;
use bins::{Bins, Grid};
use lists::{MOST_IDS, Probe};
use pds_spatial::baseline_vectors;
use scale::{COARSE_BITS, Scale};
use squares::{Square, Squares};
use throw::{Dart, Darts};

/// A root is at most 2³ cells wide, so that the least distance has enough rough steps.
const MOST_DOUBLINGS: u32 = 3;

/// No one size of bin suits a patch whose greatest distance is more times that of its typical point.
const WIDEST_SPREAD: f64 = 4.0;

/// The most cells on a side of a patch, so that a cell's rank along the curve fits in 32 bits.
const WIDEST: i64 = 1 << 16;

/// A periodic axis may shrink its roots to this share of their full width.
const NARROWEST_ROOT: f64 = 0.9;

/// Rough positions cannot cull squares that are fewer coarse steps wide than 2⁴.
const FINEST_BITS: u32 = 4;

/// The most bins of a patch, and the most open squares. With more, the tree does better.
const MOST_BINS: u64 = 1 << 18;
const MOST_SQUARES: usize = 1 << 21;

/// The state of one patch. Its buffers serve again for the next.
#[derive(Debug, Default)]
pub(super) struct Varying {
    bins: Bins,
    squares: Squares,
    darts: Darts,
    points: Points,
    output: Output,
}

/// How the first epochs ended.
enum Ending {
    /// With this outcome for the patch.
    Settled(Outcome),
    /// With open squares for this epoch.
    Before(Epoch<2>),
    /// With more points or doubts than the bins can name.
    Overflow,
}

/// Whether bins can hold `patch`, which has a varying distance.
pub(super) fn suits(scene: &Scene<2>, patch: &Patch<2>) -> bool {
    let (lattice, doublings) = (&scene.lattice, scene.lattice.bits - CELL_BITS);
    let fits = |a: usize| {
        let roots = patch.block.size[a];
        // The tree needs no halo for a whole period, which makes it the quicker on a short one.
        let halo_pays = lattice.ends[a] != Ends::Wrap || 4 * roots <= 5 * lattice.whole.size[a];
        roots <= WIDEST >> doublings && halo_pays
    };
    (1..=MOST_DOUBLINGS).contains(&doublings)
        && lattice.cell_shares().iter().all(|&share| share >= NARROWEST_ROOT)
        && (0..2).all(fits)
        && patch.block.roots() <= MOST_SQUARES as u128
}

impl Varying {
    /// Settles a patch that [`suits`], and appends its tile's points to `set` if none is in doubt.
    /// It returns no outcome if the patch turns out to be too large or too uneven for that.
    pub(super) fn settle(
        &mut self,
        context: &mut PatchContext<'_, '_, 2>,
        tree: &mut Tree<2>,
        set: &mut Set<2>,
    ) -> Result<Option<Outcome>, Halt> {
        self.points.clear();
        self.squares.plant(context);
        let existing = context.scene.existing_near(&context.patch.block);
        if existing.len() >= MOST_IDS || !self.lay_out_bins(context) {
            return Ok(None);
        }
        for point in existing {
            let dart = Dart { local: point.at.map(|x| x as i64), distance: point.distance };
            self.bins.add_existing(dart.local, dart.distance, self.points.all.len() as u32);
            self.points.all.push(dart);
        }
        let outcome = match self.run_first_epochs(context)? {
            Ending::Overflow => return Ok(None),
            Ending::Settled(outcome) => outcome,
            Ending::Before(epoch) => {
                self.hand_over(context.scene, &epoch, tree)?;
                let outcome = tree.resume(context, epoch, &[])?;
                self.points.found.extend(&tree.found);
                outcome
            }
        };
        if outcome != Outcome::InDoubt {
            self.output.append_even(context, &self.points.found, set)?;
        }
        Ok(Some(outcome))
    }

    /// Sizes the bins so that about one row of points reaches the bin of a typical point. It says
    /// whether any size suits.
    fn lay_out_bins(&mut self, context: &PatchContext<'_, '_, 2>) -> bool {
        let (lattice, Squares { open: roots, ranges, .. }) =
            (&context.scene.lattice, &self.squares);
        let densities = roots.iter().map(|root| ranges[root.range as usize][0].powi(-2));
        let (points, weighted) =
            densities.fold((0.0, 0.0), |(sum, squares), d| (sum + d, squares + d * d));
        let typical_distance = (points / weighted).sqrt();
        let cells = ((4.2 * typical_distance) as u32).max(4);
        let bits = (cells.ilog2() + COARSE_BITS + CELL_BITS - lattice.bits).min(bins::MOST_BITS);
        let size = context
            .patch
            .block
            .size
            .map(|roots| ((roots as u32) << COARSE_BITS).div_ceil(1 << bits));
        let is_far_above =
            |root: &Square| ranges[root.range as usize][1] > WIDEST_SPREAD * typical_distance;
        if u64::from(size[0]) * u64::from(size[1]) > MOST_BINS || roots.iter().any(is_far_above) {
            return false;
        }
        let scale = Scale::new(lattice);
        self.bins.reset(scale, Grid { bits, size });
        for root in roots {
            self.bins.raise_ceiling(root.corner, scale.distance(ranges[root.range as usize][1]));
        }
        true
    }

    fn run_first_epochs(&mut self, context: &PatchContext<'_, '_, 2>) -> Result<Ending, Halt> {
        let Self { bins, squares, darts, points, .. } = self;
        let mut epoch = context.scene.first_epoch;
        while !squares.open.is_empty() {
            if epoch.shift[0] < bins.scale.shift + FINEST_BITS || squares.open.len() > MOST_SQUARES
            {
                return Ok(Ending::Before(epoch));
            }
            darts.throw(context, &epoch, squares, bins)?;
            if points.all.len().max(bins.doubts.len()) + darts.darts.len() > MOST_IDS {
                return Ok(Ending::Overflow);
            }
            if !points.accept(context, epoch.index, darts, bins) {
                return Ok(Ending::Settled(Outcome::InDoubt));
            }
            let Some(next) = epoch.next(&context.scene.lattice) else { break };
            squares.quarter(context, &next, bins);
            epoch = next;
        }
        Ok(Ending::Settled(Outcome::Full))
    }

    /// Gives the tree the open squares, each with the points and the doubts that may reach it.
    fn hand_over(
        &self,
        scene: &Scene<2>,
        epoch: &Epoch<2>,
        tree: &mut Tree<2>,
    ) -> Result<(), Halt> {
        let (bins, scale) = (&self.bins, &self.bins.scale);
        let (side, sixteenth) = (1 << (epoch.shift[0] - scale.shift), bins.sixteenth());
        let at = |local: [i64; 2]| local.map(|x| x as f64);
        tree.clear(scene);
        for square in &self.squares.open {
            let (range, centre) =
                (self.squares.ranges[square.range as usize], square.corner.map(|x| x + side / 2));
            let bin = bins.grid.index(centre);
            let probe = Probe::new(
                baseline_vectors(),
                scale,
                scale.rough(centre),
                scale.distance(range[1]),
            );
            let [own, both] = [side, side + sixteenth].map(|side| scale.rough_length(side / 2));
            let points = bins.points.ids(bin, |row| probe.in_reach(row, own)).map(|id| {
                let point = &self.points.all[id as usize];
                Nearby::Point(at(point.local), point.distance)
            });
            let doubts = bins
                .doubt_lists
                .ids(bins.bins[bin as usize].doubts, |row| probe.in_reach(row, both));
            let doubts = doubts.map(|id| {
                let doubt = &bins.doubts[id as usize];
                let [first, end] =
                    [0, sixteenth].map(|side| at(scale.local(doubt.corner.map(|x| x + side))));
                let distance = scale.own_above(doubt.distance).min(scene.greatest);
                Nearby::Doubt([first, end.map(|x| x - 1.0)], distance)
            });
            let corner = at(scale.local(square.corner));
            let adopted =
                Adopted { corner, range: Some(range), edge: square.edge, suspect: square.suspect };
            tree.adopt(epoch, [adopted], points.chain(doubts))?;
        }
        Ok(())
    }
}
