//! What is left of a disk, annulus or sector after disks have been taken from it.

use crate::sector::cut::Cut;
use crate::sector::edge::{Line, TOUCH};
use crate::sector::scalloped_sector::Remains;
use crate::{ArcSide, CircularArc, Error, ScallopedSector, Setting};
use glam::DVec2;
use smallvec::{SmallVec, smallvec};

/// A union of disjoint [`ScallopedSector`]s with their apex at the origin (Dunbar and Humphreys
/// 2006, section 2.1).
///
/// For a region around another point, pass offsets from that point. The outline is then exact to a
/// few roundings of the region's own size, wherever it lies. No piece is dropped for being small,
/// so where circles touch or three meet in a point, a piece with no area to speak of may remain.
///
/// ```
/// use std::f64::consts::PI;
/// use pds_geom::{DVec2, ScallopedRegion};
///
/// let mut region = ScallopedRegion::annulus(1.0, 2.0)?;
/// let bite = DVec2::new(0.0, 1.5);
/// region.subtract_disk(bite, 0.25);
/// assert!((region.area() - (3.0 - 0.0625) * PI).abs() < 1e-12);
///
/// let point = region.sample([0.2, 0.5, 0.7]).unwrap();
/// assert!(point.length() >= 1.0 && point.distance(bite) >= 0.25);
/// # Ok::<(), pds_geom::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct ScallopedRegion {
    sectors: SmallVec<[ScallopedSector; 4]>,
    /// No point of the region is farther from the origin.
    reach: f64,
}

impl From<ScallopedSector> for ScallopedRegion {
    fn from(sector: ScallopedSector) -> Self {
        Self { reach: sector.reach(), sectors: smallvec![sector] }
    }
}

impl ScallopedRegion {
    /// The ring between two circles around the origin. With an `inner` radius of zero it is a disk.
    ///
    /// # Errors
    /// Unless 0 ≤ `inner` < `outer` ≤ 10¹⁵⁰.
    pub fn annulus(inner: f64, outer: f64) -> Result<Self, Error> {
        let circle = |radius| CircularArc::new(DVec2::ZERO, radius, ArcSide::Far);
        let ring = ScallopedSector::ring(circle(inner)?, circle(outer)?);
        if outer <= inner {
            let rule = format!("must be above inner ({inner}), not {outer}");
            return Err(Error::invalid(Setting::Argument("outer"), rule));
        }
        Ok(ring.into())
    }

    /// The sectors, in no particular order.
    pub fn sectors(&self) -> &[ScallopedSector] {
        &self.sectors
    }

    /// Whether nothing is left.
    pub fn is_empty(&self) -> bool {
        self.sectors.is_empty()
    }

    /// The sum of the sectors' areas.
    pub fn area(&self) -> f64 {
        self.sectors.iter().fold(0.0, |sum, s| sum + s.area())
    }

    /// Whether a point is in the region. On a sector's outline, rounding decides.
    pub fn contains(&self, point: DVec2) -> bool {
        self.sectors.iter().any(|sector| sector.contains(point))
    }

    /// Maps three uniform numbers in `[0, 1]` to a uniform point of the region, unless that is
    /// empty. The first picks a sector by area; the others go to [`ScallopedSector::sample`].
    pub fn sample(&self, [pick, outward, around]: [f64; 3]) -> Option<DVec2> {
        let areas: SmallVec<[f64; 16]> = self.sectors.iter().map(ScallopedSector::area).collect();
        let mut rest = pick * areas.iter().sum::<f64>();
        let chosen = self.sectors.iter().zip(areas).find_map(|(sector, area)| {
            rest -= area;
            (rest < 0.0).then_some(sector)
        });
        Some(chosen.or(self.sectors.last())?.sample([outward, around]))
    }

    /// Removes an open disk, and returns whether that changed the region. Neighbouring pieces with
    /// the same bounds are merged. A radius that is not positive, or a NaN, removes nothing.
    pub fn subtract_disk(&mut self, center: DVec2, radius: f64) -> bool {
        let distance = center.length();
        if radius >= distance + self.reach {
            let changed = !self.is_empty();
            self.sectors.clear();
            return changed;
        }
        radius > 0.0 && distance < radius + self.reach && self.subtract(&Cut::disk(center, radius))
    }

    /// Removes all that lies outside a box, whose sides may be infinite.
    ///
    /// # Errors
    /// Unless the box holds the origin, at least on its outline.
    pub fn clip_to_box(&mut self, min: DVec2, max: DVec2) -> Result<(), Error> {
        if !(min.cmple(DVec2::ZERO).all() && max.cmpge(DVec2::ZERO).all()) {
            let rule = format!("must hold the origin, not run from {min} to {max}");
            return Err(Error::invalid(Setting::Argument("box"), rule));
        }
        let sides =
            [(DVec2::X, max.x), (DVec2::Y, max.y), (DVec2::NEG_X, -min.x), (DVec2::NEG_Y, -min.y)];
        for (normal, offset) in sides {
            if offset < self.reach {
                // Rays graze so near a side at angles too small to give a distance.
                let grazed = offset < TOUCH * self.reach;
                let offset = if grazed { 0.0 } else { offset };
                self.subtract(&Cut::beyond(Line { normal, offset }));
            }
        }
        Ok(())
    }

    fn subtract(&mut self, cut: &Cut) -> bool {
        let mut pieces = Remains::new();
        let before = self.sectors.len();
        self.sectors.retain(|s| !s.subtract(cut, &mut pieces));
        let changed = self.sectors.len() < before;
        for &(mut piece) in &pieces {
            self.sectors.retain(|other| !piece.absorb(other));
            self.sectors.push(piece);
        }
        changed
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arc::heading::unit_vector;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
    use std::f64::consts::{PI, TAU};

    type Disk = (DVec2, f64);

    /// An annulus in a box, less some disks, described without sectors.
    #[derive(Debug)]
    struct Case {
        inner: f64,
        min: DVec2,
        max: DVec2,
        disks: Vec<Disk>,
    }

    const OUTER: f64 = 2.0;

    impl Case {
        fn unboxed(inner: f64, disks: Vec<Disk>) -> Self {
            let (min, max) = (DVec2::NEG_INFINITY, DVec2::INFINITY);
            Self { inner, min, max, disks }
        }

        fn region(&self) -> ScallopedRegion {
            let mut region = ScallopedRegion::annulus(self.inner, OUTER).unwrap();
            region.clip_to_box(self.min, self.max).unwrap();
            for &(center, radius) in &self.disks {
                region.subtract_disk(center, radius);
            }
            region
        }

        /// How far inside a point is; negative outside.
        fn depth(&self, point: DVec2) -> f64 {
            let in_ring = (point.length() - self.inner).min(OUTER - point.length());
            let in_box = (point - self.min).min(self.max - point).min_element();
            let clearances = self.disks.iter().map(|&(c, r)| c.distance(point) - r);
            clearances.fold(in_ring.min(in_box), f64::min)
        }

        /// Each probe inside is in exactly one sector, and no sector reaches outside.
        fn check(&self, random: &mut Xoshiro256PlusPlus) {
            let region = self.region();
            for _ in 0..200 {
                let point = (draw(random) * 2.0 - 1.0) * OUTER;
                let holders = region.sectors().iter().filter(|s| s.contains(point));
                assert_eq!(holders.count(), usize::from(self.depth(point) > 0.0), "{self:?}");
            }
            for sector in region.sectors() {
                for uniform in [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.5, 0.5]] {
                    let depth = self.depth(sector.sample(uniform));
                    assert!(depth > -1e-11, "{depth} in {sector:?} of {self:?}");
                }
            }
        }
    }

    fn draw(random: &mut Xoshiro256PlusPlus) -> DVec2 {
        DVec2::new(random.random(), random.random())
    }

    fn random_scene(random: &mut Xoshiro256PlusPlus) -> Case {
        let disk = |_| (draw(random) * 6.0 - 3.0, 0.1 + 1.5 * draw(random).x);
        Case {
            disks: (0..6).map(disk).collect(),
            inner: draw(random).x,
            min: draw(random) * -4.0,
            max: draw(random) * 4.0,
        }
    }

    /// The area that a disk shares with the disk of radius `own` around the origin.
    fn lens(own: f64, (center, radius): Disk) -> f64 {
        let d = center.length();
        let segment = |a: f64, b: f64| {
            let half = libm::acos(((d * d + a * a - b * b) / (2.0 * d * a)).clamp(-1.0, 1.0));
            a * a * (half - 0.5 * libm::sin(2.0 * half))
        };
        segment(own, radius) + segment(radius, own)
    }

    #[test]
    fn the_pieces_and_the_bite_sum_to_the_whole() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..3000 {
            let disk = (draw(&mut random) * 6.0 - 3.0, 3.0 * draw(&mut random).x);
            let left = Case::unboxed(1.0, vec![disk]).region().area();
            let bite = lens(OUTER, disk) - lens(1.0, disk);
            assert!((left + bite - 3.0 * PI).abs() < 1e-11, "{disk:?}");
        }
    }

    #[test]
    fn the_quadrants_of_a_region_sum_to_the_whole() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
        for _ in 0..500 {
            let whole = random_scene(&mut random).region();
            let quadrant = |signs: [f64; 2]| {
                let (corner, mut part) = (DVec2::from(signs) * OUTER, whole.clone());
                part.clip_to_box(corner.min(DVec2::ZERO), corner.max(DVec2::ZERO)).unwrap();
                part.area()
            };
            let parts = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0]].map(quadrant);
            assert!((parts.iter().sum::<f64>() - whole.area()).abs() < 1e-12);
        }
    }

    #[test]
    fn a_box_inside_a_disk_keeps_its_area() {
        let mut region = ScallopedRegion::annulus(0.0, OUTER).unwrap();
        region.clip_to_box(DVec2::new(-1.0, -1e-5), DVec2::new(0.5, 0.25)).unwrap();
        assert!((region.area() - 1.5 * 0.25001).abs() < 1e-12);
    }

    #[test]
    fn random_cuts_leave_exactly_what_is_free() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
        for _ in 0..1000 {
            random_scene(&mut random).check(&mut random);
        }
    }

    /// Halves on a lattice make disks that touch, coincide, pass through the apex and meet in
    /// fours. Turning the lattice replaces exact ties by ties within rounding.
    #[test]
    fn tangent_and_coincident_disks_leave_exactly_what_is_free() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(4);
        for round in 0..4000 {
            let turn = [DVec2::X, unit_vector(TAU * draw(&mut random).x)][round % 2];
            let mut halves = |low: i32, high: i32| 0.5 * f64::from(random.random_range(low..=high));
            let mut disk =
                |_| (turn.rotate(DVec2::new(halves(-4, 4), halves(-4, 4))), halves(1, 3));
            let scene = Case {
                disks: (0..5).map(&mut disk).collect(),
                inner: halves(0, 2),
                min: DVec2::new(halves(-8, 0), halves(-8, 0)),
                max: DVec2::new(halves(1, 8), halves(1, 8)),
            };
            scene.check(&mut random);
        }
    }

    #[test]
    fn a_disk_that_touches_both_circles_takes_only_itself() {
        for step in 0..720 {
            let center = 1.5 * unit_vector(f64::from(step) * TAU / 720.0);
            let left = Case::unboxed(1.0, vec![(center, 0.5)]).region().area();
            assert!((left - 2.75 * PI).abs() < 1e-13);
        }
    }

    #[test]
    fn a_gap_too_small_for_its_area_to_show_is_kept() {
        let middle = DVec2::new(0.9, 1.1);
        for (gap, is_left) in [(1e-10, true), (-1e-10, false)] {
            let disk = |k| (middle + (9.0 + gap) * unit_vector(f64::from(k) * TAU / 3.0), 9.0);
            let region = Case::unboxed(1.0, (0..3).map(disk).collect()).region();
            let found = region.sample([0.5; 3]).map(|p| p.distance(middle) < 1e-9);
            assert_eq!(found, is_left.then_some(true));
        }
    }

    #[test]
    fn merging_leaves_at_most_six_pieces_of_a_sector() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
        let circle = |radius| CircularArc::new(DVec2::ZERO, radius, ArcSide::Far).unwrap();
        let sector = ScallopedSector::new(-1.5, 1.5, circle(1.0), circle(OUTER)).unwrap();
        let pieces = |_| {
            let mut region = ScallopedRegion::from(sector);
            region.subtract_disk(draw(&mut random) * 2.0, draw(&mut random).x);
            region.sectors().len()
        };
        assert_eq!((0..3000).map(pieces).max(), Some(6));
    }

    #[test]
    fn samples_are_uniform() {
        const DRAWS: usize = 40_000;
        let disks = vec![(DVec2::new(1.2, 0.9), 0.8), (DVec2::new(-2.0, 0.3), 1.1)];
        let scene = Case { max: DVec2::new(1.7, 1.4), ..Case::unboxed(0.6, disks) };
        let region = scene.region();
        let bin = |p: DVec2| (p.x + OUTER) as usize * 4 + (p.y + OUTER) as usize;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(6);
        let mut counts = [[0.0_f64; 2]; 16];
        for _ in 0..DRAWS {
            counts[bin(region.sample(random.random()).unwrap())][0] += 1.0;
        }
        let darts = std::iter::repeat_with(|| (draw(&mut random) * 2.0 - 1.0) * OUTER);
        for dart in darts.filter(|&dart| scene.depth(dart) > 0.0).take(DRAWS) {
            counts[bin(dart)][1] += 1.0;
        }
        let term = |&[a, b]: &[f64; 2]| (a - b) * (a - b) / (a + b).max(1.0);
        // The 99.9% point of chi-squared with 15 degrees of freedom.
        assert!(counts.iter().map(term).sum::<f64>() < 37.7);
    }

    #[test]
    fn bad_input_is_refused_or_removes_nothing() {
        for (inner, outer) in [(1.0, 1.0), (-1.0, 1.0), (0.0, f64::NAN), (0.0, f64::INFINITY)] {
            assert!(ScallopedRegion::annulus(inner, outer).is_err());
        }
        let mut region = ScallopedRegion::annulus(1.0, OUTER).unwrap();
        assert!(region.clip_to_box(DVec2::ONE, DVec2::INFINITY).is_err());
        assert!(region.clip_to_box(DVec2::NAN, DVec2::ONE).is_err());
        for (x, radius) in [(f64::NAN, 1.0), (1.0, f64::NAN), (1.0, -1.0), (0.0, 1.0), (3.0, 1.0)] {
            assert!(!region.subtract_disk(DVec2::new(x, 0.0), radius));
        }
        assert!(region.subtract_disk(DVec2::X, f64::INFINITY));
        assert_eq!(region.sample([0.5; 3]), None);
    }
}
