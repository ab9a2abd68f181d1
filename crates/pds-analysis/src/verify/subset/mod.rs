//! Holding a thinned cloud to its promises: a subset, separated, and covering the rest.

mod space;
#[cfg(test)]
mod tests;

use super::options::{EXISTING_DISTANCES, Options, POINTS, check_distances, option_methods};
use crate::{Answer, Error, Promise, Verdict};
use pds_geom::{Rule, Setting, Spacing, message};
use space::{Rows, Space};

const MAX_DIMENSION: usize = 12;
/// The limit of coordinates and distances, whose squares must not overflow.
const LARGEST: f64 = 1e150;
/// Two copies of a distance may differ by this share, if one was stored as `f32`.
pub(super) const SLACK: f64 = 1e-6;

/// Checks anyone's thinning of a cloud. Points are given one after another in a flat list.
///
/// - **Subset:** every kept point has exactly the coordinates of one in the cloud.
/// - **Separated:** no two kept points, nor a kept and an existing one, are closer than the [`Rule`]
///   requires between their own distances, with no tolerance.
/// - **Covering**, which is [`Promise::Maximal`]: no point of the cloud is farther than that from every kept
///   and existing point. The default tolerance is 0.
///
/// ```
/// use pds_analysis::SubsetVerifier;
///
/// let cloud = [0.0, 0.5, 1.0, 1.5, 2.0];
/// let verifier = SubsetVerifier::new(&cloud, 1, 0.75)?;
/// assert!(verifier.verify(&[0.5, 1.5])?.passed());
/// assert!(!verifier.verify_indices(&[0, 2])?.is_maximal());
/// assert!(!verifier.verify(&[0.5, 1.6])?.is_inside());
/// # Ok::<(), pds_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SubsetVerifier<'a> {
    cloud: &'a [f64],
    dimension: usize,
    /// Every point's distance, or the least of `distances`.
    least: f64,
    distances: Option<&'a [f64]>,
    rule: Rule,
    periods: Vec<Option<f64>>,
    existing: &'a [f64],
    pub(super) existing_distances: Option<&'a [f64]>,
    pub(super) kept_distances: Option<&'a [f64]>,
    /// Whether each point of the cloud is barred from being kept, and so needs no cover. Empty if none is.
    pub(super) is_barred: &'a [bool],
    pub(super) options: Options,
}

/// The least and greatest distance of the cloud's points that a kept one may be. A point that is
/// not in the cloud has none.
type Match = Option<[f64; 2]>;

impl<'a> SubsetVerifier<'a> {
    /// A verifier for subsets of `cloud`, which has `dimension` coordinates for each point in turn.
    ///
    /// # Errors
    /// If the dimension is not from 1 to 12 or does not divide the number of coordinates, one is NaN
    /// or beyond ±1e150, or the distance is not between 1e-150 and 1e150.
    pub fn new(cloud: &'a [f64], dimension: usize, min_distance: f64) -> Result<Self, Error> {
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            let rule = format!("must be from 1 to {MAX_DIMENSION}, not {dimension}");
            return Err(Error::invalid(Setting::Argument("dimension"), rule));
        }
        check_rows(Setting::Argument("cloud"), cloud, dimension)?;
        Ok(Self {
            cloud,
            dimension,
            least: Spacing::<1>::uniform(min_distance)?.min(),
            distances: None,
            rule: Rule::default(),
            periods: vec![None; dimension],
            existing: &[],
            existing_distances: None,
            kept_distances: None,
            is_barred: &[],
            options: Options::default(),
        })
    }

    /// The same, with a distance for each point of the cloud.
    ///
    /// # Errors
    /// As [`SubsetVerifier::new`], and if there is not one valid distance for each point.
    pub fn with_distances(
        cloud: &'a [f64],
        dimension: usize,
        distances: &'a [f64],
    ) -> Result<Self, Error> {
        let verifier = Self::new(cloud, dimension, 1.0)?;
        check_distances(
            Setting::Distances,
            distances,
            (cloud.len() / dimension, "points"),
            1e-150..=LARGEST,
        )?;
        let least = distances.iter().copied().fold(LARGEST, f64::min);
        Ok(Self { least, distances: Some(distances), ..verifier })
    }

    /// Sets the rule between unequal distances. The default is [`Rule::Mean`].
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Gives each axis a period or none.
    pub fn periodic(self, periods: &[Option<f64>]) -> Self {
        Self { periods: periods.to_vec(), ..self }
    }

    /// Points that the kept ones must be clear of, and that cover the cloud as they do. Each point of
    /// the cloud keeps its own distance from them, unless they
    /// [have theirs](SubsetVerifier::existing_distances).
    pub fn existing(self, points: &'a [f64]) -> Self {
        Self { existing: points, ..self }
    }

    /// Gives each existing point a distance of its own, which may be 0. The rule then applies.
    pub fn existing_distances(self, distances: &'a [f64]) -> Self {
        Self { existing_distances: Some(distances), ..self }
    }

    /// The distance that each kept point had in the cloud. It tells which one was kept, where the
    /// cloud repeats a place with several distances.
    pub fn kept_distances(self, distances: &'a [f64]) -> Self {
        Self { kept_distances: Some(distances), ..self }
    }

    option_methods!();

    /// Checks the points with the coordinates `kept`. A fault in them is not an error, but part of
    /// the verdict.
    ///
    /// Where the cloud repeats a place with several distances, coordinates cannot tell which was
    /// kept. An answer that depends on it is [undecided](Answer::Undecided), unless the
    /// [kept points' distances](Self::kept_distances) are given.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, or a setting is not valid or has the wrong length.
    pub fn verify(&self, kept: &[f64]) -> Result<Verdict, Error> {
        self.check_kept(kept)?;
        self.judge(kept, &self.find(kept))
    }

    fn check_kept(&self, kept: &[f64]) -> Result<(), Error> {
        check_rows(POINTS, kept, self.dimension)?;
        if let Some(distances) = self.kept_distances {
            let count = (kept.len() / self.dimension, "kept points");
            check_distances(Setting::Distances, distances, count, 0.0..=LARGEST)?;
        }
        Ok(())
    }

    /// Checks the cloud's points at `indices`.
    ///
    /// # Errors
    /// As [`SubsetVerifier::verify`], and if an index is beyond the cloud.
    pub fn verify_indices(&self, indices: &[usize]) -> Result<Verdict, Error> {
        let count = self.cloud.len() / self.dimension;
        if let Some(index) = indices.iter().find(|&&index| index >= count) {
            let rule = format!("must be below the cloud's {count} points, not {index}");
            return Err(Error::invalid(Setting::Argument("indices"), rule));
        }
        let point = |&row: &usize| &self.cloud[row * self.dimension..][..self.dimension];
        let kept: Vec<f64> = indices.iter().flat_map(point).copied().collect();
        let matches: Vec<Match> = indices.iter().map(|&row| Some([self.own(row); 2])).collect();
        self.judge(&kept, &matches)
    }

    /// The distance of each point of the cloud, and the greatest that each of the `kept` ones may have.
    pub(super) fn own_distances(&self, kept: &[f64]) -> Result<[Vec<f64>; 2], Error> {
        self.check_kept(kept)?;
        let of_kept =
            self.find(kept).into_iter().map(|found| found.map_or(self.least, |range| range[1]));
        Ok([
            (0..self.cloud.len() / self.dimension).map(|row| self.own(row)).collect(),
            of_kept.collect(),
        ])
    }

    fn own(&self, row: usize) -> f64 {
        self.distances.map_or(self.least, |distances| distances[row])
    }

    /// Looks for each kept point in the cloud.
    fn find(&self, kept: &[f64]) -> Vec<Match> {
        let mut sorted: Vec<(&[f64], usize)> = kept.chunks(self.dimension).zip(0..).collect();
        sorted.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let mut matches: Vec<Match> = vec![None; sorted.len()];
        let rows = self.cloud.chunks(self.dimension).enumerate();
        for (row, point) in rows.take_while(|_| !self.options.is_stopped()) {
            let (first, own) = (sorted.partition_point(|&(other, _)| other < point), self.own(row));
            let fits = |claims: &[f64], index: usize| (claims[index] / own - 1.0).abs() <= SLACK;
            // A place that is kept twice is a fault already, so its further copies need no look.
            for &(_, index) in sorted[first..].iter().take_while(|same| same.0 == point).take(2) {
                if self.kept_distances.is_none_or(|claims| fits(claims, index)) {
                    let [least, greatest] = matches[index].unwrap_or([own; 2]);
                    matches[index] = Some([least.min(own), greatest.max(own)]);
                }
            }
        }
        for same in sorted.windows(3).filter(|three| three[0].0 == three[2].0) {
            matches[same[2].1] = matches[same[1].1];
        }
        matches
    }

    fn judge(&self, kept: &[f64], matches: &[Match]) -> Result<Verdict, Error> {
        self.check_settings()?;
        let mut verdict = Verdict::on(matches.len(), self.options.tolerance_or(0.0)?);
        let foreign = (0..matches.len()).filter(|&row| matches[row].is_none());
        let all = format!("{} points", self.cloud.len() / self.dimension);
        verdict.record_outside(Promise::Subset, foreign, [&all, "points are not in the cloud"]);

        let judge = |verdict: &mut Verdict, ends: [usize; 2]| {
            let own = ends
                .map(|end| move |row: usize| matches[row].map_or(self.least, |range| range[end]));
            let kept = [0, 1].map(|which| Rows { coordinates: kept, own: &own[which] });
            match self.dimension {
                ..=3 => self.judge_in::<3>(kept, verdict),
                _ => self.judge_in::<MAX_DIMENSION>(kept, verdict),
            }
        };
        // A point's least distance is the best case for separation, and its greatest for covering.
        judge(&mut verdict, [0, 1])?;
        if matches.iter().flatten().any(|[least, greatest]| least < greatest) {
            let mut worst_case = verdict.clone();
            judge(&mut worst_case, [1, 0])?;
            for promise in [Promise::Separated, Promise::Maximal] {
                if verdict.answer_for(promise) != worst_case.answer_for(promise) {
                    let evidence =
                        "it depends on which of the cloud's points at one place was kept";
                    verdict.record(promise, Answer::Undecided, evidence);
                    verdict.notes = vec![message!(
                        "the cloud repeats a place with several distances; to decide, let the kept points carry their own ",
                        Setting::Distances
                    )];
                }
            }
        }
        self.options.unless_stopped(verdict)
    }

    /// Records separation by the first of the kept points' distances, and covering by the second.
    fn judge_in<const D: usize>(
        &self,
        [apart, covering]: [Rows<'_>; 2],
        verdict: &mut Verdict,
    ) -> Result<(), Error> {
        let lists = [self.cloud, self.existing, apart.coordinates];
        let space = Space::<D>::around(lists, &self.periods, &self.options.stop);
        let own = |row: usize| self.existing_distances.map_or(0.0, |distances| distances[row]);
        let rule = self.existing_distances.map_or(Rule::Larger, |_| self.rule);
        let existing = space.group(Rows { coordinates: self.existing, own: &own }, rule)?;
        verdict.record_pair(space.worst_pair(apart, self.rule, &existing)?);
        if self.options.allow_holes {
            verdict.waive(Promise::Maximal);
            return Ok(());
        }
        let cloud = Rows { coordinates: self.cloud, own: &|row| self.own(row) };
        let groups = [&space.group(covering, self.rule)?, &existing];
        let (count, first) =
            space.uncovered(cloud, self.is_barred, groups, 1.0 + verdict.tolerance);
        let evidence = match first.map(|index| index + 1) {
            None => "every dropped point is near a kept one".into(),
            Some(first) => {
                format!(
                    "{count} of the cloud's points are near no kept one; the first is point {first}"
                )
            }
        };
        verdict.record(Promise::Maximal, first.is_none().into(), evidence);
        Ok(())
    }

    fn check_settings(&self) -> Result<(), Error> {
        let is_valid = |period: &Option<f64>| period.is_none_or(|period| period > 0.0);
        if self.periods.len() != self.dimension || !self.periods.iter().all(is_valid) {
            let (axes, periods) = (self.dimension, &self.periods);
            let rule =
                format!("must have a positive period or none on {axes} axes, not {periods:?}");
            return Err(Error::invalid(Setting::Periodic, rule));
        }
        check_rows(Setting::Existing, self.existing, self.dimension)?;
        let count = (self.existing.len() / self.dimension, "points");
        let check =
            |distances| check_distances(EXISTING_DISTANCES, distances, count, 0.0..=LARGEST);
        self.existing_distances.map_or(Ok(()), check)
    }
}

fn check_rows(name: Setting, rows: &[f64], dimension: usize) -> Result<(), Error> {
    let is_valid = |point: &[f64]| point.iter().all(|x| x.abs() <= LARGEST);
    let rule = if !rows.len().is_multiple_of(dimension) {
        format!("must have {dimension} coordinates a point, but there are {} in all", rows.len())
    } else if let Some((point, n)) =
        rows.chunks(dimension).zip(1usize..).find(|row| !is_valid(row.0))
    {
        format!(
            "must be finite and within ±{LARGEST:e}, but point {n} (counting from 1) is {point:?}"
        )
    } else {
        return Ok(());
    };
    Err(Error::invalid(name, rule))
}
