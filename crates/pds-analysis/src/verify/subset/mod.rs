//! Holding a thinned cloud to its promises: a subset, separated, and covering the rest.

mod space;
#[cfg(test)]
mod tests;
mod verdict;

pub use verdict::SubsetVerdict;

use crate::Error;
use pds_geom::{Rule, Setting, Spacing};
use space::{Rows, Space};

const MAX_DIMENSION: usize = 12;
/// The limit of coordinates and distances, whose squares must not overflow.
const LARGEST: f64 = 1e150;

/// Checks anyone's thinning of a cloud. Points are given one after another in a flat list.
///
/// - **Subset:** every kept point has exactly the coordinates of one in the cloud.
/// - **Separated:** no two kept points, nor a kept and an existing one, are closer than the [`Rule`]
///   requires between their own distances, with no tolerance.
/// - **Covering:** no point of the cloud is farther than that from every kept and existing point.
///
/// ```
/// use pds_analysis::SubsetVerifier;
///
/// let cloud = [0.0, 0.5, 1.0, 1.5, 2.0];
/// let verifier = SubsetVerifier::new(&cloud, 1, 0.75)?;
/// assert!(verifier.verify(&[0.5, 1.5])?.passed());
/// assert_eq!(verifier.verify_indices(&[0, 2])?.first_uncovered, Some(4));
/// assert!(!verifier.verify(&[0.5, 1.6])?.is_subset());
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
    existing_distances: Option<&'a [f64]>,
    tolerance: f64,
    allow_holes: bool,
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
            tolerance: 0.0,
            allow_holes: false,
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
        check_distances(Setting::Distances, distances, cloud.len() / dimension, 1e-150)?;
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

    /// The share by which a dropped point may be too far away. The default is 0.
    pub fn tolerance(self, share: f64) -> Self {
        Self { tolerance: share, ..self }
    }

    /// Skips the check of covering, for subsets that do not promise it.
    pub fn allow_holes(self, allow_holes: bool) -> Self {
        Self { allow_holes, ..self }
    }

    /// Checks the points with the coordinates `kept`. A fault in them is not an error, but part of
    /// the verdict.
    ///
    /// Where the cloud repeats a place with several distances, coordinates cannot tell which was
    /// kept. The least then counts for separation, and the greatest for covering.
    ///
    /// # Errors
    /// If a coordinate is NaN or beyond ±1e150, or a setting is not valid or has the wrong length.
    pub fn verify(&self, kept: &[f64]) -> Result<SubsetVerdict, Error> {
        check_rows(Setting::Argument("points"), kept, self.dimension)?;
        self.judge(kept, &self.find(kept))
    }

    /// Checks the cloud's points at `indices`.
    ///
    /// # Errors
    /// As [`SubsetVerifier::verify`], and if an index is beyond the cloud.
    pub fn verify_indices(&self, indices: &[usize]) -> Result<SubsetVerdict, Error> {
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

    fn own(&self, row: usize) -> f64 {
        self.distances.map_or(self.least, |distances| distances[row])
    }

    /// Looks for each kept point in the cloud.
    fn find(&self, kept: &[f64]) -> Vec<Match> {
        let mut sorted: Vec<(&[f64], usize)> = kept.chunks(self.dimension).zip(0..).collect();
        sorted.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let mut matches: Vec<Match> = vec![None; sorted.len()];
        for (row, point) in self.cloud.chunks(self.dimension).enumerate() {
            let first = sorted.partition_point(|&(other, _)| other < point);
            if let Some(&(_, index)) = sorted.get(first).filter(|&&(other, _)| other == point) {
                let own = self.own(row);
                let [least, greatest] = matches[index].unwrap_or([own; 2]);
                matches[index] = Some([least.min(own), greatest.max(own)]);
            }
        }
        for pair in sorted.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            matches[pair[1].1] = matches[pair[0].1];
        }
        matches
    }

    fn judge(&self, kept: &[f64], matches: &[Match]) -> Result<SubsetVerdict, Error> {
        self.check_settings()?;
        match self.dimension {
            ..=3 => self.judge_in::<3>(kept, matches),
            _ => self.judge_in::<MAX_DIMENSION>(kept, matches),
        }
    }

    fn judge_in<const D: usize>(
        &self,
        kept: &[f64],
        matches: &[Match],
    ) -> Result<SubsetVerdict, Error> {
        let space = Space::<D>::around([self.cloud, self.existing, kept], &self.periods);
        let own = |row: usize| self.existing_distances.map_or(0.0, |distances| distances[row]);
        let rule = self.existing_distances.map_or(Rule::Larger, |_| self.rule);
        let existing = space.group(Rows { coordinates: self.existing, own: &own }, rule)?;
        let [least, greatest] =
            [0, 1].map(|end| move |row: usize| matches[row].map_or(self.least, |range| range[end]));

        let mut verdict = SubsetVerdict {
            count: matches.len(),
            input: self.cloud.len() / self.dimension,
            foreign: matches.iter().filter(|found| found.is_none()).count(),
            first_foreign: matches.iter().position(Option::is_none),
            worst_pair: space.worst_pair(
                Rows { coordinates: kept, own: &least },
                self.rule,
                &existing,
            )?,
            uncovered: None,
            first_uncovered: None,
        };
        if !self.allow_holes {
            let kept = space.group(Rows { coordinates: kept, own: &greatest }, self.rule)?;
            let cloud = Rows { coordinates: self.cloud, own: &|row| self.own(row) };
            let (count, first) = space.uncovered(cloud, [&kept, &existing], 1.0 + self.tolerance);
            (verdict.uncovered, verdict.first_uncovered) = (Some(count), first);
        }
        Ok(verdict)
    }

    fn check_settings(&self) -> Result<(), Error> {
        let is_valid = |period: &Option<f64>| period.is_none_or(|period| period > 0.0);
        if self.periods.len() != self.dimension || !self.periods.iter().all(is_valid) {
            let (axes, periods) = (self.dimension, &self.periods);
            let rule =
                format!("must have a positive period or none on {axes} axes, not {periods:?}");
            return Err(Error::invalid(Setting::Periodic, rule));
        }
        if !(self.tolerance >= 0.0 && self.tolerance.is_finite()) {
            let rule = format!("must be finite and not negative, not {:?}", self.tolerance);
            return Err(Error::invalid(Setting::Tolerance, rule));
        }
        check_rows(Setting::Existing, self.existing, self.dimension)?;
        let count = self.existing.len() / self.dimension;
        let check = |distances| {
            check_distances(Setting::Argument("existing_distances"), distances, count, 0.0)
        };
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

/// Refuses other than `count` distances from `least` up.
pub(crate) fn check_distances(
    name: Setting,
    distances: &[f64],
    count: usize,
    least: f64,
) -> Result<(), Error> {
    let is_valid = |distance: &f64| (least..=LARGEST).contains(distance);
    let rule = if distances.len() != count {
        format!("must number one for each of {count} points, not {}", distances.len())
    } else if let Some((own, n)) = distances.iter().zip(1usize..).find(|row| !is_valid(row.0)) {
        format!(
            "must be from {least:?} to {LARGEST:?}, but that of point {n} (counting from 1) is {own:?}"
        )
    } else {
        return Ok(());
    };
    Err(Error::invalid(name, rule))
}
