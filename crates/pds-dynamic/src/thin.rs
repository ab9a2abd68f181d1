//! Keeping a well-spaced subset of given points, and checking one.

use crate::dimension::check_rows;
use crate::distance::Source;
use crate::{Distance, Error, Findings, Progress, Result, refuse};
use pds_algos::{Thinned, Thinner};
use pds_analysis::SubsetVerifier;
use pds_geom::{Setting, globe};
use std::borrow::Cow;

/// How to thin points. Set its fields, and then [run](Thinning::run) it or [check](Thinning::verify) a result.
///
/// The settings are those of [`pds_algos::Thinner`], and thinning on the ground.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Thinning<'a> {
    /// The given points, row by row.
    pub points: &'a [f64],
    /// How many coordinates each has.
    pub dimension: usize,
    /// One distance, one for each point, or none for a count to find.
    pub distance: Distance,
    /// Whether the first two coordinates are longitude and latitude on WGS 84, and distances are
    /// metres on the ground. A height is ignored.
    pub on_ground: bool,
    /// Exactly this many points.
    pub count: Option<usize>,
    /// At most this many points.
    pub limit: Option<usize>,
    /// Chooses the order in which the points arrive.
    pub seed: u64,
    /// A value for each point. Higher ones go first.
    pub priority: Option<&'a [f64]>,
    /// The period of each axis that wraps. It is empty if none does.
    pub periods: Vec<Option<f64>>,
    /// Points to keep clear of.
    pub existing: &'a [f64],
    /// The most threads to use.
    pub threads: Option<usize>,
}

impl<'a> Thinning<'a> {
    /// Thinning with every other setting at its default.
    pub fn new(points: &'a [f64], dimension: usize, distance: Distance) -> Self {
        Self { points, dimension, distance, ..Self::default() }
    }

    /// Chooses the points to keep.
    pub fn run(&self, progress: &mut Progress<'_>) -> Result<Thinned> {
        if self.count.is_some() && self.distance.is_known() && !self.distance.varies() {
            return Err(Error::unsupported(
                "a count finds the distance, so it cannot be given one",
            ));
        }
        let Straight { points, existing, dimension, distance } = self.straightened()?;
        let mut thinner = match (&distance, self.count) {
            (Source::Uniform(distance), _) => Thinner::new(&points, dimension, *distance)?,
            (Source::Each(each), _) => Thinner::with_distances(&points, dimension, each)?,
            (_, Some(count)) => Thinner::with_count(&points, dimension, count)?,
            _ => {
                return Err(Error::unsupported(
                    "give the least distance between points, or a count",
                ));
            }
        };
        thinner = thinner.seed(self.seed).rule(self.distance.rule).existing(&existing);
        if !self.periods.is_empty() {
            thinner = thinner.periodic(&self.periods);
        }
        if let Some(priority) = self.priority {
            thinner = thinner.priority(priority);
        }
        if let Some(count) = self.count {
            thinner = thinner.count(count);
        }
        if let Some(limit) = self.limit {
            thinner = thinner.limit(limit);
        }
        if let Some(threads) = self.threads {
            thinner = thinner.threads(threads);
        }
        let mut thinned = thinner.thin_with_progress(progress)?;
        if let (true, Source::Uniform(metres)) = (self.on_ground, &self.distance.source) {
            [thinned.report.min_distance, thinned.report.max_distance] = [*metres; 2];
        }
        Ok(thinned)
    }

    /// Checks that `kept`, a list of coordinates, is a separated subset of the points, and unless
    /// holes are allowed that it leaves none of them uncovered.
    pub fn verify(
        &self,
        kept: &[f64],
        allow_holes: bool,
        tolerance: Option<f64>,
    ) -> Result<Findings> {
        let Straight { points, existing, dimension, distance } = self.straightened()?;
        let mut verifier = match &distance {
            Source::Uniform(distance) => SubsetVerifier::new(&points, dimension, *distance)?,
            Source::Each(each) => SubsetVerifier::with_distances(&points, dimension, each)?,
            _ => return Err(Error::invalid(Setting::MinDistance, "must be given")),
        };
        verifier = verifier.rule(self.distance.rule).existing(&existing).allow_holes(allow_holes);
        if !self.periods.is_empty() {
            verifier = verifier.periodic(&self.periods);
        }
        if let Some(tolerance) = tolerance {
            verifier = verifier.tolerance(tolerance);
        }
        let verdict = verifier.verify(&self.straight(Setting::Argument("points"), kept)?)?;
        Ok(Findings::of_subset(&verdict, [kept, self.existing], self.dimension))
    }

    fn straightened(&self) -> Result<Straight<'a>> {
        let each = "give a distance for each point";
        refuse("thinning", &[(self.distance.is_grid(), "a density", each)])?;
        let wraps = self.on_ground && self.periods.iter().any(Option::is_some);
        refuse(
            "a distance on the ground",
            &[(wraps, "a periodic domain", "longitude wraps by itself")],
        )?;
        Ok(Straight {
            points: self.straight(Setting::Argument("points"), self.points)?,
            existing: self.straight(Setting::Existing, self.existing)?,
            dimension: if self.on_ground { 3 } else { self.dimension },
            distance: match (self.on_ground, &self.distance.source) {
                (true, Source::Uniform(metres)) => Source::Uniform(globe::chord(*metres)),
                (true, Source::Each(each)) => Source::Each(
                    Vec::from_iter(each.iter().map(|&metres| globe::chord(metres))).into(),
                ),
                (_, source) => source.clone(),
            },
        })
    }

    /// Coordinates between which a distance is a straight line: on the ground, Earth-centred ones.
    fn straight<'b>(&self, setting: Setting, flat: &'b [f64]) -> Result<Cow<'b, [f64]>> {
        if !self.on_ground {
            return Ok(Cow::Borrowed(flat));
        }
        if !(2..=3).contains(&self.dimension) {
            let rule =
                format!("must be longitude and latitude, not {} coordinates", self.dimension);
            return Err(Error::invalid(setting, rule));
        }
        check_rows(setting, flat, self.dimension)?;
        let mut centered = Vec::with_capacity(flat.len() / self.dimension * 3);
        for row in flat.chunks_exact(self.dimension) {
            globe::check(setting, [row[0], row[1]])?;
            centered.extend(globe::earth_centered([row[0], row[1]]));
        }
        Ok(Cow::Owned(centered))
    }
}

/// A thinning as the libraries take it.
struct Straight<'a> {
    points: Cow<'a, [f64]>,
    existing: Cow<'a, [f64]>,
    dimension: usize,
    distance: Source,
}
