//! Holding a point set to the three promises: inside, separated and maximal.

use crate::compiled::compiled;
use crate::neighbors::{Neighbors, check_points};
use crate::verify::boundary::{Nodes, no_outline};
use crate::verify::holes::widest_hole;
use crate::verify::obstacles::worst_intrusion;
use crate::verify::pairs::tightest_pair;
use crate::{BoundaryVerdict, Coverage, Error, Verdict, WorstPair};
use pds_geom::{Domain, DomainKind, Obstacles, Rule, Setting, Spacing};
use std::any::Any;
use std::array::from_fn;
use std::borrow::Cow;

/// The default tolerance near zero, and the part of it that samplers spend on their own geometry.
const TOLERANCE: f64 = 1e-8;
const GEOMETRY_TOLERANCE: f64 = 4e-9;
/// Every window of the endless field is spaced for the rounding at its far end.
const WINDOW_TOLERANCE: f64 = 1e-5;
/// The range of the endless field in single precision, in least distances.
const SINGLE_WINDOW_RANGE: f64 = 8192.0;
/// A point's own distance may differ from the spacing's largest by this factor. Beyond it the
/// squares of their ratios could overflow.
const MAX_RATIO: f64 = 1e9;
/// Where the distance between the points is unknown, it is assumed to be at most this many times
/// the largest of their own.
const ASSUMED_GROWTH: f64 = 2.0;
/// No sampler takes obstacles in more dimensions, and each one more adds to the time to compile.
const OBSTACLE_DIMENSIONS: usize = 5;

/// Checks anyone's points against a domain and a spacing.
///
/// - **Inside:** the domain [contains](Domain::contains) every point.
/// - **Separated:** no pair is closer than the spacing's [`Rule`] requires between their own
///   distances, with no tolerance.
/// - **Maximal:** no place x in the domain has `|x − p| > (1 + tolerance) · rule(spacing.at(x), r)`
///   for every point p with own distance r. In a window, places that an unseen point could cover
///   are left out.
///
/// A distance is the square root of the sum of squared differences. Another formula, such as
/// `hypot`, can differ in the last bit, which the samplers' margin covers. A point is not paired
/// with its own periodic copy. Any unit works, but a distance under 1e-270 of the largest
/// coordinate reads as zero. Above about 8 dimensions the search for pairs nears comparing all.
///
/// The search for holes has these limits:
///
/// - A spacing's closure is probed at the corners and centres of boxes no wider than its
///   resolution. The line between two pixels has the larger of their distances.
/// - A polygon's vertex counts as a place even on a sliver too thin to hold any other `f64` point,
///   which no sampler can fill.
/// - A custom shape's bound is only as sound as its `overlap`.
/// - The effort for each point is limited. If a very large hole is the same size along a whole
///   ridge or surface, the bound may stay above the radius even in few dimensions.
///
/// ```
/// use pds_analysis::{Coverage, Verifier};
/// use pds_geom::{Domain, Spacing};
///
/// let verifier = Verifier::new(&Domain::sized([300.0])?, Spacing::uniform(100.0)?);
/// assert!(verifier.verify(&[[80.0], [250.0]])?.is_maximal());
///
/// let verdict = verifier.verify(&[[0.0], [99.0]])?;
/// assert!(!verdict.is_separated() && verdict.coverage == Coverage::Hole);
/// assert_eq!(verdict.hole.unwrap().center, [300.0]);
/// # Ok::<(), pds_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Verifier<const D: usize> {
    domain: Domain<D>,
    spacing: Spacing<D>,
    /// Whether `spacing` is only an assumed upper limit.
    is_assumed: bool,
    existing: Vec<[f64; D]>,
    obstacles: Obstacles<D>,
    boundary: Option<Vec<bool>>,
    distances: Option<Vec<f64>>,
    tolerance: Option<f64>,
    single_precision: bool,
    allow_holes: bool,
}

impl<const D: usize> Verifier<D> {
    /// A verifier for points that were sampled with `spacing`.
    pub fn new(domain: &Domain<D>, spacing: Spacing<D>) -> Self {
        Self {
            domain: domain.clone(),
            spacing,
            is_assumed: false,
            existing: Vec::new(),
            obstacles: Obstacles::default(),
            boundary: None,
            distances: None,
            tolerance: None,
            single_precision: false,
            allow_holes: false,
        }
    }

    /// A verifier for points that carry their own distances, when the spacing itself is lost.
    ///
    /// Separation is checked in full, but the distance between the points is unknown. So a hole is
    /// reported only where a point with twice the largest distance would fit, and the coverage is
    /// otherwise [`Coverage::Undecided`]. Existing points are kept clear of as if they had the least
    /// distance.
    ///
    /// # Errors
    /// If a distance is not positive and finite.
    pub fn from_distances(
        domain: &Domain<D>,
        distances: &[f64],
        rule: Rule,
    ) -> Result<Self, Error> {
        check_distances(distances, [f64::MIN_POSITIVE, f64::MAX], "positive and finite")?;
        let largest = distances.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let spacing = Spacing::uniform(ASSUMED_GROWTH * largest)?.with_rule(rule);
        Ok(Self { is_assumed: true, ..Self::new(domain, spacing).distances(distances) })
    }

    /// Points that the set must keep clear of, and that cover the domain as its own do. They may be
    /// outside the domain, and close to each other.
    ///
    /// Such a point's own distance is the spacing at the nearest place in the domain's bounds, or at
    /// the point itself if the domain is a window.
    #[must_use]
    pub fn existing(self, points: &[[f64; D]]) -> Self {
        Self { existing: points.to_vec(), ..self }
    }

    /// Things that every point must be clear of, with no tolerance. A place that is not clear of them
    /// is no hole. They work in up to 5 dimensions.
    #[must_use]
    pub fn obstacles(self, obstacles: Obstacles<D>) -> Self {
        Self { obstacles, ..self }
    }

    /// Also checks the boundary of a box, ball or polygon in the plane. `marks` says which points claim
    /// to be on it; if it is empty, those that lie on it do.
    ///
    /// Marked points must be on the outline but for rounding. Unless holes are allowed, they must also
    /// take every corner that the other corners leave room for, and leave no room on the outline.
    #[must_use]
    pub fn boundary(self, marks: &[bool]) -> Self {
        Self { boundary: Some(marks.to_vec()), ..self }
    }

    /// Each point's own distance, to use in place of the spacing at its position.
    #[must_use]
    pub fn distances(self, distances: &[f64]) -> Self {
        Self { distances: Some(distances.to_vec()), ..self }
    }

    /// The share by which a hole may exceed the distance.
    ///
    /// The default is 1e-8 for a domain within 10⁶ distances of zero, and grows with the rounding of
    /// coordinates beyond. For a window it is at least 1e-5.
    #[must_use]
    pub fn tolerance(self, share: f64) -> Self {
        Self { tolerance: Some(share), ..self }
    }

    /// Widens the default tolerance to cover points that were rounded to `f32`.
    #[must_use]
    pub fn single_precision(self, single_precision: bool) -> Self {
        Self { single_precision, ..self }
    }

    /// Skips the search for holes, for sets that do not promise to be maximal.
    #[must_use]
    pub fn allow_holes(self, allow_holes: bool) -> Self {
        Self { allow_holes, ..self }
    }

    /// Checks `points`. A fault in them is not an error, but part of the verdict.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, the tolerance is negative or not finite, there is
    /// not one valid distance for each point, or the spacing's function gives NaN at a point.
    pub fn verify(&self, points: &[[f64; D]]) -> Result<Verdict<D>, Error> {
        type Judge<const D: usize> = fn(&Verifier<D>, &[[f64; D]]) -> Result<Verdict<D>, Error>;
        compiled!(Verifier::judge => Judge<D>)(self, points)
    }

    fn judge(&self, points: &[[f64; D]]) -> Result<Verdict<D>, Error> {
        check_points(Setting::Argument("points"), points)?;
        check_points(Setting::Existing, &self.existing)?;
        let own = self.own_distances(points)?;
        let least = own.iter().copied().fold(self.spacing.min(), f64::min);
        let tolerance = self.tolerance.unwrap_or_else(|| self.default_tolerance(least));
        if !(tolerance >= 0.0 && tolerance.is_finite()) {
            return Err(Error::invalid(
                Setting::Tolerance,
                format!("must be finite and not negative, not {tolerance:?}"),
            ));
        }

        let mut existing_own = if self.is_assumed {
            vec![least; self.existing.len()]
        } else {
            self.spacing_at(&self.existing)?
        };
        let plant = |existing_own: &[f64]| {
            let all = points.iter().zip(own.iter()).chain(self.existing.iter().zip(existing_own));
            Neighbors::with_distances(all.map(|(&point, &own)| (point, own)), &self.domain)
        };
        let mut tree = plant(&existing_own)?;
        let (count, rule) = (points.len(), self.spacing.rule());
        let worst_pair = tightest_pair(&tree, rule, count).map(|pair| {
            let [first, second] = pair.indices;
            let with_existing = second >= count;
            let (second, other) = if with_existing {
                (second - count, existing_own[second - count])
            } else {
                (second, own[second])
            };
            WorstPair {
                indices: [first, second],
                with_existing,
                distance: pair.distance,
                required: rule.between(own[first], other),
            }
        });

        let mut outside = (0..count).filter(|&index| !self.domain.contains(points[index]));
        let first_outside = outside.next();
        let mut verdict = Verdict {
            count,
            outside: first_outside.map_or(0, |_| 1 + outside.count()),
            first_outside,
            worst_pair,
            hole: None,
            hole_limit: self.spacing.max(),
            tolerance,
            resolution: self.spacing.resolution(),
            coverage: Coverage::NotChecked,
            obstacles: self.obstacles.len(),
            intrusion: None,
            boundary: None,
        };
        let remainder = if const { D <= OBSTACLE_DIMENSIONS } {
            verdict.intrusion =
                worst_intrusion(&self.obstacles, (points, &own), &tree, &self.domain, rule);
            self.obstacles.cut_from(&self.domain, &self.spacing, tolerance * self.spacing.min())?
        } else if self.obstacles.is_empty() {
            self.domain.clone()
        } else {
            let rule = format!("work in at most {OBSTACLE_DIMENSIONS} dimensions, not {D}");
            return Err(Error::invalid(Setting::Obstacles, rule));
        };
        if let Some(marks) = &self.boundary {
            if const { D != 2 } {
                return Err(no_outline());
            }
            let all = points.iter().zip(own.iter()).chain(self.existing.iter().zip(&existing_own));
            let all = all.map(|(point, &own)| (from_fn(|a| point[a % D]), own)).collect();
            verdict.boundary = Some(self.judge_boundary(all, marks, &remainder, tolerance)?);
        }
        if !self.allow_holes {
            if self.is_assumed && !self.existing.is_empty() {
                existing_own.fill(self.spacing.max());
                tree = plant(&existing_own)?;
            }
            self.judge_holes(&tree, &remainder, &mut verdict)?;
        }
        Ok(verdict)
    }

    fn judge_boundary(
        &self,
        points: Vec<([f64; 2], f64)>,
        marks: &[bool],
        remainder: &Domain<D>,
        tolerance: f64,
    ) -> Result<BoundaryVerdict, Error> {
        // Each cast succeeds just when `D` is 2.
        let plane: &Verifier<2> = (self as &dyn Any).downcast_ref().ok_or_else(no_outline)?;
        let nodes = Nodes {
            domain: &plane.domain,
            remainder: (remainder as &dyn Any).downcast_ref().ok_or_else(no_outline)?,
            spacing: &plane.spacing,
            count: points.len() - self.existing.len(),
            points,
            marks,
            epsilon: if self.single_precision { f32::EPSILON.into() } else { f64::EPSILON },
            tolerance: (!self.allow_holes).then_some(tolerance),
        };
        nodes.judge()
    }

    /// Searches `remainder`, which is the domain less the obstacles.
    fn judge_holes(
        &self,
        tree: &Neighbors<D>,
        remainder: &Domain<D>,
        verdict: &mut Verdict<D>,
    ) -> Result<(), Error> {
        let is_alike = |own: &Vec<f64>| own.iter().all(|&own| own == self.spacing.max());
        let varies = !self.spacing.is_uniform() || !self.distances.as_ref().is_none_or(is_alike);
        let (mut hole, required) =
            match widest_hole(tree, remainder, varies.then_some(&self.spacing)) {
                // The only error is that no place of the domain was found.
                Err(_) if !self.obstacles.is_empty() => {
                    verdict.coverage = Coverage::Maximal;
                    return Ok(());
                }
                found => found?,
            };
        if varies {
            verdict.hole_limit = required;
        }
        if self.is_assumed {
            hole.bound = f64::INFINITY;
        }
        let allowed = verdict.hole_limit * (1.0 + verdict.tolerance);
        verdict.coverage = if hole.radius > allowed {
            Coverage::Hole
        } else if hole.bound <= allowed {
            Coverage::Maximal
        } else {
            Coverage::Undecided
        };
        verdict.hole = Some(hole);
        Ok(())
    }

    fn own_distances(&self, points: &[[f64; D]]) -> Result<Cow<'_, [f64]>, Error> {
        let Some(distances) = &self.distances else {
            return self.spacing_at(points).map(Cow::Owned);
        };
        if distances.len() != points.len() {
            let rule = format!(
                "must number one for each of {} points, not {}",
                points.len(),
                distances.len()
            );
            return Err(Error::invalid(Setting::Distances, rule));
        }
        let largest = self.spacing.max();
        check_distances(
            distances,
            [largest / MAX_RATIO, largest * MAX_RATIO],
            &format!("within a factor of {MAX_RATIO:e} of {largest:?}"),
        )?;
        Ok(Cow::Borrowed(distances))
    }

    fn spacing_at(&self, points: &[[f64; D]]) -> Result<Vec<f64>, Error> {
        let (min, max) = (self.domain.bounds().min(), self.domain.bounds().max());
        let at = |&point: &[f64; D]| {
            let place =
                if self.is_window() { point } else { from_fn(|a| point[a].clamp(min[a], max[a])) };
            let distance = self.spacing.at(place);
            if distance.is_nan() {
                return Err(Error::invalid(
                    Setting::Argument("spacing"),
                    format!("must be a number, but is NaN at {place:?}"),
                ));
            }
            Ok(distance.clamp(self.spacing.min(), self.spacing.max()))
        };
        points.iter().map(at).collect()
    }

    fn is_window(&self) -> bool {
        matches!(self.domain.kind(), DomainKind::Window)
    }

    /// A sampler that keeps rounded points separated must space them a few roundings wider, and
    /// rounding then moves each point again.
    fn default_tolerance(&self, least: f64) -> f64 {
        let bounds = self.domain.bounds();
        let farthest =
            bounds.min().into_iter().chain(bounds.max()).fold(0.0, |far: f64, x| far.max(x.abs()));
        let range = (farthest / least).min(f64::EPSILON.recip());
        let diagonal = (D as f64).sqrt();
        let floor = if self.is_window() { WINDOW_TOLERANCE } else { TOLERANCE };
        let double = floor.max(GEOMETRY_TOLERANCE + 16.0 * f64::EPSILON * range * diagonal);
        if !self.single_precision {
            return double;
        }
        let range = if self.is_window() { range.max(SINGLE_WINDOW_RANGE) } else { range };
        double + f64::from(f32::EPSILON) * (3.0 * range * diagonal + 6.0)
    }
}

fn check_distances(distances: &[f64], [least, most]: [f64; 2], rule: &str) -> Result<(), Error> {
    match distances.iter().position(|distance| !(least..=most).contains(distance)) {
        Some(index) => Err(Error::invalid(
            Setting::Distances,
            format!(
                "must be {rule}, but that of point {} (counting from 1) is {:?}",
                index + 1,
                distances[index]
            ),
        )),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests;
