//! Which cells get darts in each epoch, and how many.
//!
//! Each epoch has four times the darts of the one before, or twice on a curve. A root of *class* k
//! is 2ᵏ times as wide as one of class 0, so it takes each step k epochs sooner.

use super::scene::Scene;

/// A chart is cut into roots of class 0 that are about this many units wide.
const ROOT_SIDE: f64 = 2.0;
/// A root, and so its cells, may be this many times wider than is aimed for. That spares cutting
/// the faces of a mesh that has about as many faces as points.
pub(super) const OVERSIZE: f64 = 1.5;
/// A level's cells are this many times narrower than those of the level before.
pub(super) const CUTS: usize = 8;
/// The steps that throw at whole roots.
const OPENING: i32 = 3;
/// From this level, whose cells are 2⁻¹¹ distances wide, a cell with room is sure to get a dart.
/// By then random darts have placed all but one point in a few thousand.
const FIRST_SURE_LEVEL: i32 = 4;
/// The last level, unless rounding is coarser. Its cells are 2⁻²³ distances wide.
const LAST_LEVEL: i32 = 8;

/// What a root and its cells do in one epoch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Step {
    /// 0 for the root itself, 1 for its cells, 2 for theirs, and so on.
    pub(super) level: i32,
    /// The side that is aimed for in this level's cells.
    pub(super) side: f64,
    /// Whether the cells of this level are new.
    pub(super) cuts: bool,
    /// Whether each cell gets exactly one dart, which cannot miss the surface.
    pub(super) is_sure: bool,
    /// Whether the root is done afterwards.
    pub(super) is_last: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    unit: f64,
    least: f64,
    grain: f64,
    is_curve: bool,
    /// The least and greatest class.
    classes: [u8; 2],
}

impl Schedule {
    /// A schedule whose roots are of class `coarsening` or more.
    pub(super) fn new(scene: &Scene<'_>, coarsening: u8) -> Self {
        let &Scene { unit, least, grain, is_curve, .. } = scene;
        let schedule = Self { unit, least, grain, is_curve, classes: [coarsening; 2] };
        Self { classes: [coarsening, schedule.class(scene.most())], ..schedule }
    }

    /// The class of a root in which this is the least distance.
    #[inline]
    pub(super) fn class(&self, distance: f64) -> u8 {
        let doublings = ((distance / self.least) as u32).max(1).ilog2();
        self.classes[0].max(doublings as u8)
    }

    #[inline]
    pub(super) fn root_side(&self, class: u8) -> f64 {
        ROOT_SIDE * self.unit * power_of_two(class.into())
    }

    /// The darts of an epoch for each unit of area or length.
    pub(super) fn rate(&self, epoch: u32) -> f64 {
        let per_length = power_of_two(epoch as i32 - 1 - i32::from(self.classes[1])) / self.unit;
        if self.is_curve { per_length } else { per_length * per_length }
    }

    /// The first epoch in which roots of this class are cut into cells.
    pub(super) fn first_cut(&self, class: u8) -> u32 {
        u32::from(self.classes[1] - class) + OPENING as u32
    }

    /// The epochs of a run: all that any root takes part in, or the opening if it is coarsened.
    pub(super) fn epochs(&self) -> u32 {
        let later = if self.classes[0] > 0 { 0 } else { 3 * LAST_LEVEL as u32 - 1 };
        self.first_cut(self.classes[0]) + later
    }

    /// What roots of each class do in an epoch, from class 0.
    pub(super) fn steps(&self, epoch: u32) -> Vec<Step> {
        (0..=self.classes[1]).map(|class| self.step(epoch, class)).collect()
    }

    /// Each level has three steps, but the first of level 1 is still thrown at whole roots.
    fn step(&self, epoch: u32, class: u8) -> Step {
        let step = epoch as i32 - i32::from(self.classes[1] - class);
        let level = if step < OPENING { 0 } else { (step + 1) / 3 };
        let side = self.root_side(class) * power_of_two(-3 * level);
        let ends_level = level > 0 && step % 3 == 1;
        let is_finest = level >= LAST_LEVEL || OVERSIZE * side < CUTS as f64 * self.grain;
        let is_last = ends_level && is_finest;
        Step {
            level,
            side,
            cuts: level > 0 && (step == OPENING || step % 3 == 2),
            is_sure: is_last || (ends_level && level >= FIRST_SURE_LEVEL),
            is_last,
        }
    }

    /// The share by which a hole may exceed the distance because the last cells have a size: their
    /// diagonal, and the change of the distance along both sides.
    pub(super) fn slack(&self) -> f64 {
        let finest = ROOT_SIDE * power_of_two(-3 * LAST_LEVEL);
        3.5 * (OVERSIZE * finest).max(CUTS as f64 * self.grain / self.least)
    }
}

#[inline]
pub(super) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}
