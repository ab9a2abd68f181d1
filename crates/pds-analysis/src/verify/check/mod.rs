//! The one way in for a [`Spec`]: it picks the verifier for the kind of place, and works out what can
//! be proved from what is known of the distances.

mod subset;
#[cfg(test)]
mod tests;

use super::options::{Options, POINTS};
use super::packing;
use super::subset::SLACK;
use super::zones::Intrusions;
use crate::{Answer, Error, Promise, SurfaceVerifier, Verdict, Verifier, check_counts};
use pds_geom::dimension::{IS_WEB_PACKAGE, check_rows, in_space, rows};
use pds_geom::{Distance, DistanceKind, Message, Setting, Spec, Surface, SurfaceSpacing, message};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// Where the distance between the points is not known, it is taken to be at most this many times the
/// largest of their own.
const ASSUMED_GROWTH: f64 = 2.0;
/// Where no distance is asked for, a point's own is this share of the usual gap between points.
const NEGLIGIBLE: f64 = 1e-8;
/// The promises that no room is left. They need the distance at every place, not only at the points.
const FULLNESS: [Promise; 2] = [Promise::Maximal, Promise::Boundary];

/// How to hold points to a [`Spec`], and what they say of themselves.
///
/// ```
/// use pds_analysis::{Answer, Check};
/// use pds_geom::{Distance, Place, Spec};
///
/// let spec = Spec::new(Place::from_box(&[0.0; 2], &[3.0, 1.0])?, Distance::uniform(1.5));
/// let mut check = Check::default();
/// assert!(check.run::<2>(&spec, &[0.5, 0.5, 2.5, 0.5])?.passed());
/// assert_eq!(check.run::<2>(&spec, &[0.5, 0.5])?.answer(), Answer::No);
/// check.allow_holes = true;
/// assert!(check.run::<2>(&spec, &[0.5, 0.5])?.passed());
/// # Ok::<(), pds_analysis::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Check {
    /// The distance that each point claims. It holds if the spec has no distance, or one number that
    /// is less. In a packing it is the diameter, and in a subset the distance that it had in the cloud.
    pub own_distances: Option<Vec<f64>>,
    /// The value at each point of a function that the spec's distance only approximates. Pairs and
    /// obstacles are judged by these and the spec's `existing_distances`, and holes by the spec's distance.
    pub true_distances: Option<Vec<f64>>,
    /// Whether each point claims to be on the boundary. If it is empty, their places tell.
    pub marks: Vec<bool>,
    /// The feature that each point claims.
    pub features: Option<Vec<usize>>,
    /// The triangle of a mesh that each point claims.
    pub faces: Option<Vec<u32>>,
    /// Whether the points are disks or balls, which must not overlap or cross a wall.
    pub packed: bool,
    /// The cloud that the points were thinned from, row by row.
    pub subset_of: Option<Vec<f64>>,
    /// Whether to skip the search for holes. A spec with counts skips it too.
    pub allow_holes: bool,
    /// The share by which a hole may exceed the distance, in place of what rounding needs.
    pub tolerance: Option<f64>,
    /// Whether the points were stored as `f32`. Those that were widened since are recognised.
    pub single_precision: bool,
    /// Once any thread sets this, the work ends promptly with [`Error::Stopped`].
    pub stop: Arc<AtomicBool>,
}

impl Check {
    /// Judges `points`, which are given row by row. A fault in them is not an error, but part of the verdict.
    ///
    /// `D` is the dimension of the spec's place. It has no effect on a surface, or in a subset that has
    /// no shapes or obstacles.
    ///
    /// # Errors
    /// If the settings do not combine, a value is not valid, or the work is stopped.
    pub fn run<const D: usize>(&self, spec: &Spec, points: &[f64]) -> Result<Verdict, Error> {
        let options = Options {
            tolerance: self.tolerance,
            single_precision: self.single_precision || were_single(points),
            allow_holes: self.allow_holes || spec.counts.is_some(),
            stop: self.stop.clone(),
        };
        let job = Job {
            spec,
            check: self,
            points,
            options,
            in_region: |job, pass| job.region::<D>(pass),
            in_cloud: |job, rows| job.cloud::<D>(rows),
        };
        job.run()
    }
}

/// One run of a check.
struct Job<'a> {
    spec: &'a Spec,
    check: &'a Check,
    points: &'a [f64],
    options: Options,
    /// The only steps that are compiled for each dimension.
    in_region: fn(&Job<'_>, &Pass<'_>) -> Result<Verdict, Error>,
    in_cloud: InCloud,
}

type InCloud = fn(&Job<'_>, &subset::Rows<'_>) -> Result<(Intrusions, usize), Error>;

/// One look at the points, under one reading of their distances.
struct Pass<'a> {
    /// The distance at each place.
    distance: &'a Distance,
    /// The points' and the existing points' own distances, where they do not follow from their places.
    own: Option<&'a [f64]>,
    existing: Option<&'a [f64]>,
    options: Options,
}

impl Job<'_> {
    fn run(&self) -> Result<Verdict, Error> {
        let Self { spec, check, points, .. } = *self;
        let settings = [
            (true, Setting::Verify),
            (check.packed, Setting::Packed),
            (check.tolerance.is_some(), Setting::Tolerance),
        ];
        spec.check_with(&Vec::from_iter(settings.iter().filter(|row| row.0).map(|row| row.1)))?;
        check_rows(POINTS, points, spec.place.dimension())?;
        let mut verdict = match &check.subset_of {
            Some(cloud) => self.subset(cloud)?,
            None if check.packed && spec.place.dimension() == 2 => self.packing::<2>()?,
            None if check.packed => self.packing::<3>()?,
            None => self.spaced()?,
        };
        if let Some(counts) = spec.counts.as_ref().filter(|_| !IS_WEB_PACKAGE) {
            let (features, points) = (spec.place.features(Setting::Counts)?, rows(POINTS, points)?);
            let counted = check_counts(&features, counts, points, check.features.as_deref())?;
            verdict.adopt(Promise::Counts, &counted);
        }
        verdict.locate([points, &spec.existing], spec.place.dimension());
        Ok(verdict)
    }

    /// Judges points in a region or on a surface.
    fn spaced(&self) -> Result<Verdict, Error> {
        let (distance, with_holes) = (&self.spec.distance, !self.options.allow_holes);
        let (exact, claimed) =
            (self.check.true_distances.as_deref(), self.check.own_distances.as_deref());
        match (exact, claimed, distance.kind()) {
            (Some(own), _, DistanceKind::Unknown) | (None, Some(own), DistanceKind::Unknown) => {
                self.by_own_distances(own, None)
            }
            (None, None, DistanceKind::Unknown) if self.spec.counts.is_some() => {
                self.without_distance()
            }
            (None, None, DistanceKind::Unknown) => Err(no_distance()),
            (Some(own), ..) => {
                let mut verdict = self.pass(distance, Some(own), false)?;
                if with_holes {
                    let full = self.pass(distance, None, true)?;
                    FULLNESS.into_iter().for_each(|promise| verdict.adopt(promise, &full));
                }
                Ok(verdict)
            }
            (_, Some(own), DistanceKind::Uniform(least))
                if own.iter().any(|&own| own > least * (1.0 + SLACK)) =>
            {
                self.by_own_distances(
                    &Vec::from_iter(own.iter().map(|own| own.max(least))),
                    Some(least),
                )
            }
            _ => self.pass(distance, None, with_holes),
        }
    }

    /// Judges points when the distance between them is not known, but for perhaps its `least` value.
    ///
    /// They are full if not even a point with the least distance fits, and not full if a point with
    /// more than the largest does. Between those, there is no telling.
    fn by_own_distances(&self, own: &[f64], least: Option<f64>) -> Result<Verdict, Error> {
        let valid = own.iter().copied().filter(|own| own.is_finite() && *own > 0.0);
        let [smallest, largest] =
            [f64::min, f64::max].map(|end| valid.clone().reduce(end).unwrap_or(1.0));
        let can_prove = least.is_some() && !self.options.allow_holes;
        let mut verdict =
            self.pass(&self.uniform(least.unwrap_or(smallest)), Some(own), can_prove)?;
        let is_open = |promise: &Promise| match verdict.answer_for(*promise) {
            Some(answer) => !(can_prove && answer == Answer::Yes),
            None => *promise == Promise::Maximal,
        };
        let open = Vec::from_iter(FULLNESS.into_iter().filter(is_open));
        if self.options.allow_holes || open.is_empty() {
            return Ok(verdict);
        }
        let widest = self.pass(&self.uniform(ASSUMED_GROWTH * largest), Some(own), true)?;
        for promise in open {
            verdict.adopt(promise, &widest);
            if widest.answer_for(promise) != Some(Answer::No) {
                verdict.record(
                    promise,
                    Answer::Undecided,
                    "the distance between the points is not known",
                );
            }
        }
        verdict.notes.push(message!(
            "each point's own distance r is used; to rule out holes, give the distances that made the points, \
             and to skip them give ",
            Setting::AllowHoles
        ));
        Ok(verdict)
    }

    /// Judges where points are, when only their counts are asked for.
    fn without_distance(&self) -> Result<Verdict, Error> {
        let (place, count) = (&self.spec.place, self.points.len() / self.spec.place.dimension());
        let share = place.measure() / count.max(1) as f64;
        let gap = if place.surface().is_some_and(Surface::is_curve) { share } else { share.sqrt() };
        let mut verdict =
            self.pass(&self.uniform(gap), Some(&vec![gap * NEGLIGIBLE; count]), false)?;
        verdict.worst_pair = None;
        verdict.waive(Promise::Separated);
        Ok(verdict)
    }

    fn uniform(&self, distance: f64) -> Distance {
        Distance::uniform(distance).with_rule(self.spec.distance.rule())
    }

    fn pass(
        &self,
        distance: &Distance,
        own: Option<&[f64]>,
        with_holes: bool,
    ) -> Result<Verdict, Error> {
        let existing = own.and(self.spec.existing_distances.as_deref());
        let options = Options { allow_holes: !with_holes, ..self.options.clone() };
        let pass = Pass { distance, own, existing, options };
        match self.spec.place.surface() {
            Some(surface) => self.surface(surface, &pass),
            None => (self.in_region)(self, &pass),
        }
    }

    fn region<const D: usize>(&self, pass: &Pass<'_>) -> Result<Verdict, Error> {
        let (domain, points) = (self.spec.place.domain::<D>()?, rows(POINTS, self.points)?);
        let spacing = pass.distance.spacing(domain)?;
        let mut verifier = Verifier::new(domain, spacing.clone())
            .existing(rows(Setting::Existing, &self.spec.existing)?)
            .obstacles(self.spec.obstacles()?);
        (verifier.distances, verifier.existing_distances) =
            (pass.own.map(Vec::from), pass.existing.map(Vec::from));
        verifier.boundary = self.spec.boundary.then(|| self.check.marks.clone());
        (verifier.spec, verifier.options) = (Some(self.spec.clone()), pass.options.clone());
        let mut verdict = verifier.verify(points)?;
        if let (Some(claimed), None, true) =
            (&self.check.own_distances, pass.own, pass.distance.varies())
        {
            verdict.notes.extend(disagreement(claimed, &|index| {
                points.get(index).map(|&at| spacing.at(at))
            }));
        }
        Ok(verdict)
    }

    fn surface(&self, surface: &Surface, pass: &Pass<'_>) -> Result<Verdict, Error> {
        let dimension = self.spec.place.dimension();
        let spacing = SurfaceSpacing::of(self.spec)?;
        let verifier = match pass.distance.kind() {
            _ if let Some(spacing) = &spacing => SurfaceVerifier::new(surface, spacing.range()[0])?,
            DistanceKind::Uniform(distance) => SurfaceVerifier::new(surface, distance)?,
            DistanceKind::Each(each) => SurfaceVerifier::with_distances(surface, each)?,
            _ => return Err(no_distance()),
        };
        let mut verifier = (verifier.rule(pass.distance.rule()))
            .existing(&in_space(Setting::Existing, &self.spec.existing, dimension)?)
            .two_sided(self.spec.two_sided);
        if let Some(faces) = &self.check.faces {
            verifier = verifier.faces(faces);
        }
        (verifier.distances, verifier.existing_distances) =
            (pass.own.map(Vec::from), pass.existing.map(Vec::from));
        (verifier.spacing, verifier.spec) = (spacing, Some(self.spec.clone()));
        verifier.options = pass.options.clone();
        verifier.verify(&in_space(POINTS, self.points, dimension)?)
    }

    fn packing<const D: usize>(&self) -> Result<Verdict, Error> {
        let bare = |setting| Error::invalid(setting, "needs each point's diameter, as a column r");
        let diameters = self.check.own_distances.as_deref().ok_or_else(|| bare(Setting::Packed))?;
        let existing = match self.spec.existing_distances.as_deref() {
            None if !self.spec.existing.is_empty() => return Err(bare(Setting::Existing)),
            given => (rows(Setting::Existing, &self.spec.existing)?, given.unwrap_or_default()),
        };
        let balls = (rows(POINTS, self.points)?, diameters);
        packing::judge::<D>(
            self.spec.place.domain()?,
            balls,
            existing,
            Some(self.spec),
            &self.options,
        )
    }
}

/// Whether a spec combines its place with further shapes: by its own, a margin, weights or a window.
pub(super) fn is_composed(spec: &Spec) -> bool {
    let given = spec.given();
    [Setting::Within, Setting::Margin, Setting::Weights]
        .iter()
        .any(|setting| given.contains(setting))
        || (spec.place.is_window() && given[0] != Setting::Window)
}

fn no_distance() -> Error {
    Error::unsupported(message!(
        "give ",
        Setting::MinDistance,
        ", the least distance that the points should keep"
    ))
}

/// Whether numbers were rounded to `f32`, even if they were then written as `f64`.
///
/// Round numbers such as a lattice's fit in an `f32` too, but leave its last bits unused. A large whole
/// number uses more of them, so it counts only if it uses the very last.
fn were_single(numbers: &[f64]) -> bool {
    let last_bits = |x: f64| (x as f32).to_bits() & if x.fract() == 0.0 { 1 } else { 0xff };
    numbers.iter().all(|&x| f64::from(x as f32) == x) && numbers.iter().any(|&x| last_bits(x) != 0)
}

/// The density decides, but `claimed` distances that disagree suggest that it is not the sampler's.
fn disagreement(claimed: &[f64], by_density: &dyn Fn(usize) -> Option<f64>) -> Option<Message> {
    let mut each = claimed
        .iter()
        .enumerate()
        .map_while(|(index, &own)| Some((index + 1, own, by_density(index)?)));
    let (number, own, due) = each.find(|(_, own, due)| (own / due - 1.0).abs() > SLACK)?;
    let difference = format!("point {number} has r = {own:?} in the file, but {due:?} by ");
    Some(message!(difference, Setting::Density, ", which is what is checked"))
}
