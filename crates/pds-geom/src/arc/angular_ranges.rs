//! Sets of angles: what is left of a circle after disks have covered parts of it.

use crate::arc::heading::{Heading, heading_range};
use glam::DVec2;
use smallvec::{SmallVec, smallvec};

/// How many disks are subtracted together. A point of a separated set has up to 18 within twice
/// the distance, and the work grows with the square of this.
const BATCH: usize = 18;

/// A set of angles, held as disjoint ranges. Equally, a set of arcs of the unit circle.
///
/// This is the *available boundary* of Dunbar and Humphreys (2006, section 3). It starts as the
/// whole circle and only shrinks. Angles are in radians, anticlockwise from the x axis. The ends of
/// a range are exact to a few units of rounding, and a range that shrinks to one angle is dropped.
/// A cut whose arguments hold a NaN removes nothing.
///
/// ```
/// use std::f64::consts::PI;
/// use pds_geom::{AngularRanges, DVec2};
///
/// // A neighbour on the circle covers 60° to either side of itself.
/// let mut free = AngularRanges::full();
/// free.subtract_disk(DVec2::X, 1.0);
/// assert!((free.measure() - 4.0 * PI / 3.0).abs() < 1e-12);
/// assert!((free.sample(0.5).unwrap() - PI).abs() < 1e-12);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct AngularRanges {
    /// In rising order, within the first turn.
    ranges: SmallVec<[[Heading; 2]; 6]>,
}

impl AngularRanges {
    /// Every angle.
    #[inline]
    pub fn full() -> Self {
        Self { ranges: smallvec![[Heading::ZERO, Heading::TURN]] }
    }

    /// Whether no angle is left.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// The ranges as `[start, end]`, in rising order from 0 to 2π. One that crosses the x axis
    /// comes as two.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = [f64; 2]> {
        self.ranges.iter().map(|range| range.map(Heading::angle))
    }

    /// The total length of the ranges.
    pub fn measure(&self) -> f64 {
        self.iter().fold(0.0, |sum, [start, end]| sum + end - start)
    }

    /// Whether an angle, of any turn, is in the set.
    pub fn contains(&self, angle: f64) -> bool {
        let heading = Heading::of_angle(angle);
        let holds = |&[start, end]: &[Heading; 2]| start <= heading && heading <= end;
        self.ranges.iter().any(holds)
    }

    /// Maps a uniform number in `[0, 1]` to a uniform angle of the set, unless that is empty.
    #[inline]
    pub fn sample(&self, uniform: f64) -> Option<f64> {
        let mut ranges: SmallVec<[[f64; 2]; 6]> = SmallVec::new();
        let mut measure = 0.0;
        for [start, end] in self.iter() {
            ranges.push([start, end]);
            measure += end - start;
        }
        let mut rest = (uniform * measure).max(0.0);
        for &[start, end] in &ranges {
            if rest < end - start {
                return Some(start + rest);
            }
            rest -= end - start;
        }
        ranges.last().map(|&[_, end]| end)
    }

    /// A unit vector at a uniform angle of the set, unless that is empty. `uniform` gives random
    /// numbers in `[0, 1)`.
    ///
    /// This needs no trigonometry, so it is quicker than [`Self::sample`]. It draws a point of the
    /// diamond `|x| + |y| = 1`, and keeps it with a chance that makes the angle uniform.
    #[inline]
    pub fn sample_direction(&self, mut uniform: impl FnMut() -> f64) -> Option<DVec2> {
        // Each try succeeds at least half the time, so only numbers that are not random use them up.
        const TRIES: usize = 64;
        let mut heading = self.ranges.first()?[0];
        let total: f64 = self.ranges.iter().map(|[start, end]| end.0 - start.0).sum();
        for _ in 0..TRIES {
            let mut rest = uniform() * total;
            for &[start, end] in &self.ranges {
                if rest >= 0.0 {
                    heading = Heading(end.0.min(start.0 + rest));
                }
                rest -= end.0 - start.0;
            }
            if 2.0 * uniform() < heading.angle_rate() {
                break;
            }
        }
        Some(heading.direction())
    }

    /// Removes the angles from `start` up to `end`, which may lie in any turn. Nothing goes if
    /// `end` is not above `start`.
    pub fn subtract(&mut self, start: f64, end: f64) {
        if end - start >= std::f64::consts::TAU {
            self.ranges.clear();
        } else if start < end {
            let [from, to] = heading_range(start, end);
            self.remove(from, to);
            self.remove(Heading::ZERO, Heading(to.0 - Heading::TURN.0));
        }
    }

    /// Removes the angles at which the unit circle is inside an open disk.
    #[inline]
    pub fn subtract_disk(&mut self, center: DVec2, radius: f64) {
        self.remove_cap(Cap::in_disk(center, radius));
    }

    /// Subtracts several disks of one radius, a few times faster than one by one.
    pub fn subtract_disks(&mut self, centers: &[DVec2], radius: f64) {
        for batch in centers.chunks(BATCH) {
            let (mut arcs, mut count) = ([[Heading::ZERO; 2]; BATCH], 0);
            for &center in batch {
                match Cap::in_disk(center, radius) {
                    Cap::Arc(arc) => (arcs[count], count) = (arc, count + 1),
                    other => self.remove_cap(other),
                }
            }
            if count > 0 {
                self.remove_union(&arcs[..count]);
            }
        }
    }

    /// Removes the angles at which the unit circle is outside a box, whose sides may be infinite.
    #[inline]
    pub fn clip_to_box(&mut self, min: DVec2, max: DVec2) {
        if min.max_element() > -1.0 || max.min_element() < 1.0 {
            self.remove_cap(Cap::beyond(DVec2::X, max.x));
            self.remove_cap(Cap::beyond(DVec2::Y, max.y));
            self.remove_cap(Cap::beyond(DVec2::NEG_X, -min.x));
            self.remove_cap(Cap::beyond(DVec2::NEG_Y, -min.y));
        }
    }

    #[inline]
    fn remove_cap(&mut self, cap: Cap) {
        match cap {
            Cap::Nothing => {}
            Cap::Arc([from, to]) if from < to => self.remove(from, to),
            Cap::Arc([from, to]) => self.keep(to, from),
            Cap::Everything => self.ranges.clear(),
        }
    }

    /// Removes one or more arcs, by finding the gaps that they leave and removing what lies between
    /// one gap and the next. Testing every end against every arc is quicker than sorting or cutting
    /// them in turn, because it has no branch to mispredict.
    #[inline]
    fn remove_union(&mut self, arcs: &[[Heading; 2]]) {
        let mut buffer = [Heading::ZERO; BATCH];
        let starts = gap_starts(arcs, &mut buffer);
        let Some(mut start) = starts.last().copied() else {
            return self.ranges.clear();
        };
        for (index, &next) in starts.iter().enumerate() {
            // Arcs that end together start one gap.
            if index == 0 || next != start {
                self.remove_cap(Cap::Arc([gap_end(arcs, start), next]));
            }
            start = next;
        }
    }

    /// Removes all but the headings from `from` to `to`, within the first turn.
    #[inline]
    fn keep(&mut self, from: Heading, to: Heading) {
        self.ranges.retain(|[start, end]| {
            (start.0, end.0) = (start.0.max(from.0), end.0.min(to.0));
            start < end
        });
    }

    /// Removes the headings from `from` to `to`, within the first turn. That splits the one range
    /// that surrounds them, or else trims those that they overlap.
    #[inline]
    fn remove(&mut self, from: Heading, to: Heading) {
        if from >= to {
            return;
        }
        let surrounds = |&[start, end]: &[Heading; 2]| start < from && to < end;
        if let Some(index) = self.ranges.iter().position(surrounds) {
            let end = std::mem::replace(&mut self.ranges[index][1], from);
            self.ranges.insert(index + 1, [to, end]);
        } else {
            self.ranges.retain(|[start, end]| {
                if *start < from {
                    end.0 = end.0.min(from.0);
                } else {
                    start.0 = start.0.max(to.0);
                }
                start < end
            });
        }
    }
}

/// Where the gaps between `arcs` start, in rising order: at each arc's end that no other covers.
#[inline]
fn gap_starts<'a>(arcs: &[[Heading; 2]], buffer: &'a mut [Heading; BATCH]) -> &'a [Heading] {
    let mut count = 0;
    for &[_, end] in arcs {
        buffer[count] = end;
        count += usize::from(!arcs.iter().fold(false, |any, &arc| any | covers(arc, end)));
    }
    buffer[..count].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    &buffer[..count]
}

/// Where the gap from `start` ends: where the next arc begins, in this turn or else in the following.
#[inline]
fn gap_end(arcs: &[[Heading; 2]], start: Heading) -> Heading {
    let (mut first, mut following) = (f64::INFINITY, f64::INFINITY);
    for &[from, _] in arcs {
        first = first.min(from.0);
        following = following.min(if from > start { from.0 } else { f64::INFINITY });
    }
    Heading(if following.is_finite() { following } else { first })
}

/// Whether the half-open arc holds `heading`: it is past just one of the ends, or the reverse of
/// that if the arc crosses the x axis.
#[inline]
fn covers([from, to]: [Heading; 2], heading: Heading) -> bool {
    (heading >= from) ^ (heading >= to) ^ (from > to)
}

/// The part of the unit circle on one side of a line.
enum Cap {
    Nothing,
    /// Anticlockwise from one heading to another, which is the lesser if the arc crosses the x axis.
    Arc([Heading; 2]),
    Everything,
}

impl Cap {
    /// The unit vectors whose dot product with `axis` is above `level`.
    #[inline]
    fn beyond(axis: DVec2, level: f64) -> Self {
        // When this is positive it is at least an ulp of |axis|², which puts the two ends 10⁻⁸
        // apart or more: rounding cannot swap them.
        let half_chord_squared = axis.length_squared() - level * level;
        if half_chord_squared > 0.0 {
            let (middle, half_chord) = (axis * level, axis.perp() * half_chord_squared.sqrt());
            Self::Arc([middle - half_chord, middle + half_chord].map(Heading::of))
        } else if level < 0.0 {
            Self::Everything
        } else {
            Self::Nothing
        }
    }

    /// The unit vectors u with |u - center|² < radius².
    #[inline]
    fn in_disk(center: DVec2, radius: f64) -> Self {
        if radius > 0.0 {
            Self::beyond(center, 0.5 * (center.length_squared() + (1.0 - radius * radius)))
        } else {
            Self::Nothing
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arc::heading::unit_vector;
    use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
    use std::f64::consts::{PI, TAU};

    #[test]
    fn a_range_may_wrap_and_lie_in_any_turn() {
        for turn in [-3.0, 0.0, 1.0] {
            let mut set = AngularRanges::full();
            set.subtract(turn * TAU - 1.0, turn * TAU + 0.5);
            set.subtract(2.0, 3.0);
            let ends: Vec<f64> = set.iter().flatten().collect();
            assert_eq!(ends.len(), 4);
            for (end, expected) in ends.iter().zip([0.5, 2.0, 3.0, TAU - 1.0]) {
                assert!((end - expected).abs() < 1e-14);
            }
        }
    }

    #[test]
    fn what_is_left_agrees_with_testing_each_angle() {
        const PROBES: u32 = 2000;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..200 {
            let mut draw = || DVec2::new(random.random(), random.random());
            let (min, max) = (draw() * -3.0 + 0.2, draw() * 3.0);
            let disks: Vec<_> = (0..5).map(|_| (draw() * 4.0 - 2.0, draw().x)).collect();
            let mut set = AngularRanges::full();
            set.clip_to_box(min, max);
            for &(center, radius) in &disks {
                set.subtract_disk(center, radius);
            }
            let mut free_probes = 0.0;
            for probe in 0..PROBES {
                let angle = (f64::from(probe) + 0.5) * TAU / f64::from(PROBES);
                let point = unit_vector(angle);
                let free = point.clamp(min, max.max(min)) == point
                    && disks.iter().all(|&(c, radius)| c.distance(point) >= radius);
                assert_eq!(set.contains(angle), free);
                free_probes += f64::from(free);
            }
            let probes = set.measure() / TAU * f64::from(PROBES);
            assert!((probes - free_probes).abs() < 9.0);
        }
    }

    #[test]
    fn disks_together_remove_what_they_remove_in_turn() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
        for round in 0..5000 {
            // Centres on a coarse lattice give arcs with equal ends.
            let steps = [4, 1 << 20][round % 2];
            let mut draw =
                || 2.0 * f64::from(random.random_range(-steps..=steps)) / f64::from(steps);
            let centers: Vec<_> = (0..round % 25).map(|_| DVec2::new(draw(), draw())).collect();
            let radius = [0.5, 1.0, 1.5][round % 3];
            let (mut together, mut in_turn) = (AngularRanges::full(), AngularRanges::full());
            together.subtract_disks(&centers, radius);
            for &center in &centers {
                in_turn.subtract_disk(center, radius);
            }
            assert_eq!(together, in_turn, "{centers:?} {radius}");
        }
    }

    #[test]
    fn sampling_walks_the_ranges_at_constant_speed() {
        let mut set = AngularRanges::full();
        set.subtract(1.0, 2.0);
        set.subtract(5.0, TAU);
        for (uniform, angle) in [(0.0, 0.0), (0.125, 0.5), (0.5, 3.0), (1.0, 5.0)] {
            assert!((set.sample(uniform).unwrap() - angle).abs() < 1e-14);
        }
        set.subtract(-1.0, 6.0);
        assert_eq!(set.sample(0.5), None);
    }

    #[test]
    fn directions_are_uniform_in_angle() {
        const BINS: usize = 40;
        const DRAWS: f64 = 200_000.0;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(3);
        let mut set = AngularRanges::full();
        set.subtract(1.0, 2.0);
        set.subtract(5.0, TAU);
        let mut counts = [0.0; BINS];
        for _ in 0..DRAWS as usize {
            let direction = set.sample_direction(|| random.random()).unwrap();
            let angle = direction.to_angle().rem_euclid(TAU);
            assert!(set.contains(angle) && (direction.length() - 1.0).abs() < 1e-15);
            let along = if angle < 1.5 { angle } else { angle - 1.0 };
            counts[(along / 4.0 * BINS as f64) as usize] += 1.0;
        }
        let each = DRAWS / BINS as f64;
        let chi_squared: f64 = counts.iter().map(|count| (count - each).powi(2) / each).sum();
        // Four standard deviations above the mean.
        assert!(chi_squared < 39.0 + 4.0 * 78f64.sqrt(), "{chi_squared}");
        for stuck in [0.0, 1.0, f64::NAN] {
            assert!(set.sample_direction(|| stuck).unwrap().is_normalized());
        }
        set.subtract(-1.0, 6.0);
        assert_eq!(set.sample_direction(|| 0.5), None);
    }

    #[test]
    fn degenerate_disks_remove_all_or_nothing() {
        let cases = [
            (DVec2::new(2.0, 0.0), 1.0, TAU),
            (DVec2::new(0.5, 0.0), 0.5, TAU),
            (DVec2::ZERO, 1.0, TAU),
            (DVec2::X, 0.0, TAU),
            (DVec2::X, -1.0, TAU),
            (DVec2::NAN, 1.0, TAU),
            (DVec2::X, f64::NAN, TAU),
            (DVec2::ZERO, 1.5, 0.0),
            (DVec2::X, 2.0, 0.0),
            (DVec2::X, f64::INFINITY, 0.0),
        ];
        for (center, radius, left) in cases {
            let mut set = AngularRanges::full();
            set.subtract_disk(center, radius);
            assert!((set.measure() - left).abs() < 1e-15, "{center} {radius}");
        }
        for step in 0..1000 {
            let mut set = AngularRanges::full();
            set.subtract_disk(2.0 * unit_vector(f64::from(step) * PI / 500.0), 1.0);
            assert!(TAU - set.measure() < 1e-7);
        }
    }
}
