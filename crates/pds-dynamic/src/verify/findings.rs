//! Every kind of verdict in one form, without a dimension.

use super::check::Check;
use pds_analysis::{Coverage, PackingVerdict, SubsetVerdict, Verdict, WorstPair};
use pds_geom::Message;
use std::fmt::{self, Display, Write};

/// What a check found. It displays as a line for each promise, and then the points at fault.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// Whether no fault was found.
    pub passed: bool,
    /// The number of points.
    pub count: usize,
    /// How many are not in the place, or not among the points that were thinned.
    pub outside: usize,
    /// The index and coordinates of the first of those.
    pub first_outside: Option<(usize, Vec<f64>)>,
    /// Whether every pair keeps its distance, if there was one to keep.
    pub separated: Option<bool>,
    /// The pair whose distance is the least share of what is required.
    pub worst_pair: Option<Pair>,
    /// Whether there is no room for another point, if that was decided.
    pub maximal: Option<bool>,
    /// The largest hole, if holes were looked for.
    pub largest_hole: Option<Gap>,
    /// The share by which a hole may exceed its limit.
    pub tolerance: Option<f64>,
    /// Further promises by name, and whether each holds: `clear`, `boundary`, `counts`, `subset`.
    pub promises: Vec<(&'static str, bool)>,
    /// Sentences on what was assumed.
    pub notes: Vec<Message>,
    lines: String,
}

/// Two points and their distance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// Which they are, and how far apart.
    pub measure: WorstPair,
    /// Their coordinates.
    pub points: [Vec<f64>; 2],
}

/// An empty ball.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gap {
    /// Its centre.
    pub center: Vec<f64>,
    /// The distance from there to the nearest point.
    pub radius: f64,
    /// No hole is larger than this.
    pub bound: f64,
    /// The largest radius that leaves no room for a point.
    pub allowed: f64,
}

impl Findings {
    pub(super) fn of_nothing(count: usize) -> Self {
        Self { passed: true, count, ..Self::default() }
    }

    pub(super) fn of<const D: usize>(verdict: &Verdict<D>, check: &Check, points: &[f64]) -> Self {
        let dimension = check.place.dimension();
        let decided = matches!(verdict.coverage, Coverage::Maximal | Coverage::Hole);
        let mut findings = Self {
            passed: verdict.passed(),
            outside: verdict.outside,
            separated: Some(verdict.is_separated()),
            maximal: decided.then_some(verdict.is_maximal()),
            largest_hole: verdict.hole.map(|hole| Gap {
                center: hole.center[..dimension].to_vec(),
                radius: hole.radius,
                bound: hole.bound,
                allowed: verdict.hole_limit,
            }),
            tolerance: Some(verdict.tolerance),
            lines: format!("{verdict}\n"),
            ..Self::of_nothing(verdict.count)
        };
        findings.locate(
            verdict.first_outside,
            verdict.worst_pair,
            [points, &check.existing],
            dimension,
        );
        if !check.obstacles.is_empty() {
            findings.add("clear", verdict.is_clear(), None);
        }
        if let Some(boundary) = &verdict.boundary {
            findings.add("boundary", boundary.passed(), None);
        }
        findings
    }

    pub(super) fn of_packing(verdict: &PackingVerdict, centers: &[f64], dimension: usize) -> Self {
        let mut findings = Self {
            passed: verdict.passed(),
            outside: verdict.outside,
            separated: Some(verdict.is_separated()),
            lines: format!("{verdict}\n"),
            ..Self::of_nothing(verdict.count)
        };
        findings.locate(verdict.first_outside, verdict.worst_pair, [centers, &[]], dimension);
        findings
    }

    pub(crate) fn of_subset(verdict: &SubsetVerdict, sets: [&[f64]; 2], dimension: usize) -> Self {
        let mut findings = Self {
            passed: verdict.passed(),
            outside: verdict.foreign,
            separated: Some(verdict.is_separated()),
            maximal: verdict.uncovered.map(|uncovered| uncovered == 0),
            lines: format!("{verdict}\n"),
            ..Self::of_nothing(verdict.count)
        };
        findings.locate(verdict.first_foreign, verdict.worst_pair, sets, dimension);
        findings.add("subset", verdict.is_subset(), None);
        findings
    }

    /// Looks up the points that a verdict names, among the checked and the existing ones.
    fn locate(
        &mut self,
        outside: Option<usize>,
        pair: Option<WorstPair>,
        sets: [&[f64]; 2],
        dimension: usize,
    ) {
        let at = |set: bool, index: usize| {
            sets[usize::from(set)][index * dimension..][..dimension].to_vec()
        };
        self.first_outside = outside.map(|index| (index, at(false, index)));
        self.worst_pair = pair.map(|measure| Pair {
            points: [at(false, measure.indices[0]), at(measure.with_existing, measure.indices[1])],
            measure,
        });
    }

    /// Records a further promise, with its line unless the verdict's lines have it.
    pub(super) fn add(&mut self, name: &'static str, holds: bool, line: Option<&dyn Display>) {
        self.passed &= holds;
        self.promises.push((name, holds));
        if let Some(line) = line {
            let _ = writeln!(self.lines, "{line}");
        }
    }

    /// The findings as an object. Points are numbered from 1, and what does not apply is `null`.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> serde_json::Value {
        use serde_json::json;
        let first_outside = self.first_outside.as_ref();
        let mut all = json!({
            "passed": self.passed,
            "count": self.count,
            "inside": self.outside == 0,
            "separated": self.separated,
            "maximal": self.maximal,
            "outside": self.outside,
            "first_outside": first_outside.map(|(index, point)| json!({ "number": index + 1, "point": point })),
            "worst_pair": self.worst_pair.as_ref().map(|Pair { measure, points }| json!({
                "numbers": measure.indices.map(|index| index + 1),
                "points": points,
                "with_existing": measure.with_existing,
                "distance": measure.distance,
                "required": measure.required,
            })),
            "largest_hole": self.largest_hole.as_ref().map(|Gap { center, radius, bound, allowed }| {
                json!({ "center": center, "radius": radius, "bound": bound, "allowed": allowed })
            }),
            "tolerance": self.tolerance,
        });
        for &(name, holds) in &self.promises {
            all[name] = holds.into();
        }
        all
    }
}

impl Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.lines)?;
        if let Some((_, point)) = &self.first_outside {
            writeln!(f, "The first point outside is at {point:?}.")?;
        }
        match &self.worst_pair {
            Some(Pair { points: [first, second], .. }) if self.separated == Some(false) => {
                writeln!(f, "The worst pair is at {first:?} and {second:?}.")
            }
            _ => Ok(()),
        }
    }
}
