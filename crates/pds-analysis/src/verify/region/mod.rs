//! Holding points in a region to the three promises: inside, separated and maximal.

use super::boundary::{Nodes, no_outline};
use super::holes::{self, Distances};
use super::options::{EXISTING_DISTANCES, Options, POINTS, check_distances, option_methods};
use super::pairs::tightest_pair;
use super::plane::flat;
use super::zones::{Intrusions, Keep, Owner, Zones, frame};
use crate::compiled::compiled;
use crate::neighbors::{Neighbors, check_points};
use crate::{Error, Promise, Verdict};
use pds_geom::dimension::IS_WEB_PACKAGE;
use pds_geom::{Domain, DomainKind, Obstacles, Setting, Spacing, Spec};
use std::any::Any;
use std::array::from_fn;
use std::borrow::Cow;

/// The default tolerance near zero, and the part of it that samplers spend on their own geometry.
const TOLERANCE: f64 = 1e-8;
const GEOMETRY_TOLERANCE: f64 = 4e-9;
/// Among shapes that are combined, and in solids, the samplers look for room only so finely.
const COMPOSED_TOLERANCE: f64 = 1.0 / 4096.0;
/// The most dimensions in which shapes combine.
pub(super) const MOST_COMPOSED: usize = 5;
/// Every window of the endless field is spaced for the rounding at its far end.
const WINDOW_TOLERANCE: f64 = 1e-5;
/// The range of the endless field in single precision, in least distances.
const SINGLE_WINDOW_RANGE: f64 = 8192.0;
/// A point's own distance may differ from the spacing's largest by this factor. Beyond it the
/// squares of their ratios could overflow.
const MAX_RATIO: f64 = 1e9;

/// Checks anyone's points against a domain and a spacing.
///
/// - **Inside:** the domain [contains](Domain::contains) every point.
/// - **Separated:** no pair is closer than the spacing's [`Rule`](crate::Rule) requires between their own
///   distances, with no tolerance.
/// - **Maximal:** no place x in the domain has `|x − p| > (1 + tolerance) · rule(spacing.at(x), r)`
///   for every point p with own distance r. In a window, places that an unseen point could cover
///   are left out, and if that leaves none the answer is undecided.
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
///   ridge or surface, the bound may stay above the radius. From 6 dimensions on, the answer
///   itself is often [undecided](crate::Answer::Undecided).
///
/// ```
/// use pds_analysis::{Answer, Promise, Verifier};
/// use pds_geom::{Domain, Spacing};
///
/// let verifier = Verifier::new(&Domain::sized([300.0])?, Spacing::uniform(100.0)?);
/// assert!(verifier.verify(&[[80.0], [250.0]])?.is_maximal());
///
/// let verdict = verifier.verify(&[[0.0], [99.0]])?;
/// assert!(!verdict.is_separated() && verdict.answer_for(Promise::Maximal) == Some(Answer::No));
/// assert_eq!(verdict.hole.unwrap().center, [300.0]);
/// # Ok::<(), pds_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Verifier<const D: usize> {
    domain: Domain<D>,
    spacing: Spacing<D>,
    pub(super) distances: Option<Vec<f64>>,
    existing: Vec<[f64; D]>,
    pub(super) existing_distances: Option<Vec<f64>>,
    obstacles: Obstacles<D>,
    pub(super) boundary: Option<Vec<bool>>,
    /// Where the shapes to stay within, the margin and the weights come from, if there are any.
    pub(super) spec: Option<Spec>,
    pub(super) options: Options,
}

impl<const D: usize> Verifier<D> {
    /// A verifier for points that were sampled with `spacing`.
    ///
    /// The default tolerance is 1e-8 for a domain within 10⁶ distances of zero, and grows with the
    /// rounding of coordinates beyond. For a window it is at least 1e-5, and for a solid or a prism 2⁻¹².
    pub fn new(domain: &Domain<D>, spacing: Spacing<D>) -> Self {
        Self {
            domain: domain.clone(),
            spacing,
            distances: None,
            existing: Vec::new(),
            existing_distances: None,
            obstacles: Obstacles::default(),
            boundary: None,
            spec: None,
            options: Options::default(),
        }
    }

    /// Each point's own distance, to use in place of the spacing at its position.
    pub fn distances(self, distances: &[f64]) -> Self {
        Self { distances: Some(distances.to_vec()), ..self }
    }

    /// Points that the set must keep clear of, and that cover the domain as its own do. They may be
    /// outside the domain, and close to each other.
    ///
    /// Such a point's own distance is the spacing at the nearest place in the domain's bounds, or at
    /// the point itself if the domain is a window.
    pub fn existing(self, points: &[[f64; D]]) -> Self {
        Self { existing: points.to_vec(), ..self }
    }

    /// Each existing point's own distance, to use in place of the spacing.
    pub fn existing_distances(self, distances: &[f64]) -> Self {
        Self { existing_distances: Some(distances.to_vec()), ..self }
    }

    /// Things that every point must be clear of, with no tolerance. A place is no hole unless it is
    /// clear of them with the tolerance to spare.
    pub fn obstacles(self, obstacles: Obstacles<D>) -> Self {
        Self { obstacles, ..self }
    }

    /// Also checks the boundary of a box, ball or polygon in the plane. `marks` says which points claim
    /// to be on it; if it is empty, those that lie on it do.
    ///
    /// Marked points must be on the outline but for rounding. Unless holes are allowed, they must also
    /// take every corner that the other corners leave room for, and leave no room on the outline.
    pub fn boundary(self, marks: &[bool]) -> Self {
        Self { boundary: Some(marks.to_vec()), ..self }
    }

    option_methods!();

    /// Checks `points`. A fault in them is not an error, but part of the verdict.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, the tolerance is negative or not finite, there is
    /// not one valid distance for each point, or the spacing's function gives NaN at a point.
    pub fn verify(&self, points: &[[f64; D]]) -> Result<Verdict, Error> {
        type Judge<const D: usize> = fn(&Verifier<D>, &[[f64; D]]) -> Result<Verdict, Error>;
        compiled!(Verifier::judge => Judge<D>)(self, points)
    }

    fn judge(&self, points: &[[f64; D]]) -> Result<Verdict, Error> {
        check_points(POINTS, points)?;
        check_points(Setting::Existing, &self.existing)?;
        let own = self.own_distances(points, &self.distances, Setting::Distances)?;
        let existing_own =
            self.own_distances(&self.existing, &self.existing_distances, EXISTING_DISTANCES)?;
        let all =
            points.iter().zip(own.iter()).chain(self.existing.iter().zip(existing_own.iter()));
        let all = all.map(|(&point, &own)| (point, own));
        let tree = Neighbors::with_distances(all.clone(), &self.domain, &self.options.stop)?;

        let (count, rule) = (points.len(), self.spacing.rule());
        let (default, epsilon) = self.rounding();
        let mut verdict = Verdict::on(count, self.options.tolerance_or(default)?);
        let zones = self.zones(self.spacing.max().max(tree.largest_own()), verdict.tolerance)?;
        let (frame, mut intrusions) = (frame(&self.domain), Intrusions::among(count));
        intrusions.add(&zones, points, &own, &self.options);
        let indices = (0..count).take_while(|_| !self.options.is_stopped());
        verdict.record_inside(
            indices.filter(|&at| intrusions.is_outside[at] || !frame.contains(points[at])),
        );
        verdict.record_pair(tightest_pair(&tree, rule, count));
        if self.options.allow_holes {
            verdict.waive(Promise::Maximal);
        } else {
            let is_alike =
                self.spacing.is_uniform() && all.clone().all(|(_, own)| own == self.spacing.max());
            let distances = match is_alike {
                true => Distances::Alike(self.spacing.max()),
                false => Distances::Varying(&self.spacing),
            };
            holes::judge(&tree, &frame, &zones, distances, &mut verdict);
        }
        intrusions.record(self.obstacles.len(), &mut verdict);
        if let Some(marks) = self.boundary.as_ref().filter(|_| !IS_WEB_PACKAGE) {
            // Each cast succeeds just when `D` is 2.
            let plane: &Verifier<2> = (self as &dyn Any).downcast_ref().ok_or_else(no_outline)?;
            let nodes = Nodes {
                domain: &plane.domain,
                zones: (&zones as &dyn Any).downcast_ref().ok_or_else(no_outline)?,
                spacing: &plane.spacing,
                points: all.map(|(point, own)| (flat(point).into(), own)).collect(),
                marks,
                epsilon,
                options: &self.options,
            };
            nodes.judge(&mut verdict)?;
        }
        self.options.unless_stopped(verdict)
    }

    /// All that keeps points out of parts of the domain's [frame], for own distances up to `largest`.
    fn zones(&self, largest: f64, tolerance: f64) -> Result<Zones<D>, Error> {
        let (domain, spacing) = (&self.domain, &self.spacing);
        let mut zones =
            Zones::in_domain(domain, spacing.rule(), largest, tolerance * spacing.min());
        let margin =
            Keep { by_rule: None, length: self.spec.as_ref().map_or(0.0, |spec| spec.margin) };
        zones.add_obstacles(&self.obstacles, false)?;
        // Composed shapes are refused in more dimensions, so their code is not compiled there.
        if const { D > MOST_COMPOSED } {
            return Ok(zones);
        }
        zones.add_region(domain, margin)?;
        if let Some(spec) = &self.spec {
            zones.add_within(spec, margin)?;
            zones.add_unweighted(spec, spacing)?;
        }
        if self.is_window() && !domain.is_window() && !self.options.allow_holes {
            let unseen = Some(holes::largest_near(spacing, domain));
            zones.add_outline(domain, Keep { by_rule: unseen, ..margin }, Owner::Unseen)?;
        }
        Ok(zones)
    }

    /// The distances that were `given` for some points, or else the spacing at each.
    fn own_distances<'a>(
        &self,
        points: &[[f64; D]],
        given: &'a Option<Vec<f64>>,
        setting: Setting,
    ) -> Result<Cow<'a, [f64]>, Error> {
        if let Some(distances) = given {
            let range = self.spacing.max() / MAX_RATIO..=self.spacing.max() * MAX_RATIO;
            check_distances(setting, distances, (points.len(), "points"), range)?;
            return Ok(Cow::Borrowed(distances));
        }
        let (min, max) = (self.domain.bounds().min(), self.domain.bounds().max());
        let at = |&point: &[f64; D]| {
            let place =
                if self.is_window() { point } else { from_fn(|a| point[a].clamp(min[a], max[a])) };
            let distance = self.spacing.at(place);
            if distance.is_nan() {
                let rule = format!("must be a number, but is NaN at {place:?}");
                return Err(Error::invalid(Setting::Argument("spacing"), rule));
            }
            Ok(distance.clamp(self.spacing.min(), self.spacing.max()))
        };
        points.iter().map(at).collect()
    }

    fn is_window(&self) -> bool {
        self.domain.is_window() || self.spec.as_ref().is_some_and(|spec| spec.place.is_window())
    }

    /// The default tolerance, and the rounding of a coordinate as a share of it.
    ///
    /// A sampler that keeps rounded points separated must space them a few roundings wider, and
    /// rounding then moves each point again.
    fn rounding(&self) -> (f64, f64) {
        let bounds = self.domain.bounds();
        let farthest =
            bounds.min().into_iter().chain(bounds.max()).fold(0.0, |far: f64, x| far.max(x.abs()));
        let (range, diagonal) = (farthest / self.spacing.min(), (D as f64).sqrt());
        let is_composed = matches!(self.domain.kind(), DomainKind::Solid(_) | DomainKind::Prism(_))
            || self.spec.as_ref().is_some_and(super::check::is_composed);
        let floor = match (is_composed, self.is_window()) {
            (true, _) => COMPOSED_TOLERANCE,
            (_, true) => WINDOW_TOLERANCE,
            _ => TOLERANCE,
        };
        let double = floor.max(GEOMETRY_TOLERANCE + 16.0 * f64::EPSILON * range * diagonal);
        let is_beyond_the_field = self.is_window() && range > SINGLE_WINDOW_RANGE;
        if is_beyond_the_field || !self.options.allows_single(range * diagonal) {
            return (double, f64::EPSILON);
        }
        let (range, single) =
            (if self.is_window() { SINGLE_WINDOW_RANGE } else { range }, f64::from(f32::EPSILON));
        (double + single * (3.0 * range * diagonal + 6.0), single)
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod ties;
