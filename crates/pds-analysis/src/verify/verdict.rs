//! What every check finds: an answer for each promise, with the evidence.

use crate::Hole;
use pds_geom::{Message, Setting, message};
use std::fmt;

/// Something that a set of points is held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Promise {
    /// Every point is in the region or on the surface, or every ball is within the walls.
    Inside,
    /// Every point is one of the cloud's.
    Subset,
    /// No pair is closer than its distance.
    Separated,
    /// No room is left for another point. For a subset, every point of the cloud is near a kept one.
    Maximal,
    /// Every point keeps its distance from every obstacle.
    Clear,
    /// The corners and the outline were filled first.
    Boundary,
    /// Every feature has its count.
    Counts,
}

/// Whether a promise holds. A worse answer is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    /// It was proved.
    Yes,
    /// It was neither proved nor refuted.
    Undecided,
    /// A fault was found.
    No,
}

impl Answer {
    /// Whether the promise holds, if that was decided.
    pub fn decided(self) -> Option<bool> {
        (self != Self::Undecided).then_some(self == Self::Yes)
    }
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

/// The pair whose distance is the least share of what is required between them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorstPair {
    /// Their places in the set.
    pub indices: [usize; 2],
    /// Whether the second index is one of the existing points instead.
    pub with_existing: bool,
    /// The distance between them.
    pub distance: f64,
    /// The least distance allowed between them.
    pub required: f64,
}

impl WorstPair {
    /// The pair at `indices` in a list of `count` points that is followed by the existing ones.
    pub(super) fn new(indices: [usize; 2], count: usize, distance: f64, required: f64) -> Self {
        let [first, second] = indices;
        let indices = [first, second.checked_sub(count).unwrap_or(second)];
        Self { indices, with_existing: second >= count, distance, required }
    }

    pub(super) fn is_separated(self) -> bool {
        self.distance >= self.required
    }
}

/// One line of a verdict.
#[derive(Clone, Debug, PartialEq)]
struct Finding {
    promise: Promise,
    /// `None` if the caller waived the promise.
    answer: Option<Answer>,
    evidence: String,
}

/// Whether points keep their promises, with the evidence.
///
/// It displays as a line for each promise. The text counts points from 1, and the fields from 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The number of points, without the existing ones.
    pub count: usize,
    /// How many of them are not inside, or not in the cloud.
    pub outside: usize,
    /// The index of the first of those.
    pub first_outside: Option<usize>,
    /// `None` if there is no pair.
    pub worst_pair: Option<WorstPair>,
    /// The largest hole, if holes were looked for and the obstacles leave any place. With a varying
    /// distance it is the largest in proportion, and its radius reaches the point that comes nearest
    /// to covering its centre.
    pub hole: Option<Hole<Vec<f64>>>,
    /// The distance required between the hole's centre and that point.
    pub hole_limit: f64,
    /// The share by which a hole may exceed its limit.
    pub tolerance: f64,
    /// For a packing, the share of the region that it fills.
    pub fraction: Option<f64>,
    /// Sentences on what was assumed, or on what to give for a decision.
    pub notes: Vec<Message>,
    /// How many boxes or patches the search for holes looked at.
    pub(super) work: usize,
    findings: Vec<Finding>,
    /// The coordinates of the first point outside and of the worst pair, once they are looked up.
    outside_at: Option<Vec<f64>>,
    pair_at: Option<[Vec<f64>; 2]>,
}

impl Verdict {
    /// The answer for one promise, or `None` if it was not asked for.
    pub fn answer_for(&self, promise: Promise) -> Option<Answer> {
        self.finding(promise)?.answer
    }

    /// The worst of the answers.
    pub fn answer(&self) -> Answer {
        self.findings.iter().filter_map(|finding| finding.answer).max().unwrap_or(Answer::Yes)
    }

    /// Whether every promise that was asked for was proved. An undecided one is not a pass.
    pub fn passed(&self) -> bool {
        self.answer() == Answer::Yes
    }

    /// Whether every point is inside, or in the cloud.
    pub fn is_inside(&self) -> bool {
        self.outside == 0
    }

    /// Whether every pair was proved to keep its distance. There is no tolerance.
    pub fn is_separated(&self) -> bool {
        self.answer_for(Promise::Separated) == Some(Answer::Yes)
    }

    /// Whether room for another point was ruled out.
    pub fn is_maximal(&self) -> bool {
        self.answer_for(Promise::Maximal) == Some(Answer::Yes)
    }

    /// The verdict as an object. Points are numbered from 1, and what does not apply or was not
    /// decided is `null`.
    #[cfg(feature = "json")]
    pub fn to_json(&self) -> serde_json::Value {
        use serde_json::json;
        let mut all = json!({
            "passed": self.passed(),
            "undecided": self.answer() == Answer::Undecided,
            "count": self.count,
            "inside": self.is_inside(),
            "separated": null,
            "maximal": null,
            "outside": self.outside,
            "first_outside": self.first_outside.map(|index| {
                json!({ "number": index + 1, "point": self.outside_at })
            }),
            "worst_pair": self.worst_pair.map(|pair| json!({
                "numbers": pair.indices.map(|index| index + 1),
                "points": self.pair_at,
                "with_existing": pair.with_existing,
                "distance": pair.distance,
                "required": pair.required,
            })),
            "largest_hole": self.hole.as_ref().map(|Hole { center, radius, bound }| {
                json!({ "center": center, "radius": radius, "bound": bound, "allowed": self.hole_limit })
            }),
            "tolerance": self.tolerance,
        });
        for finding in &self.findings {
            all[finding.promise.name()] = finding.answer.and_then(Answer::decided).into();
        }
        all
    }

    fn finding(&self, promise: Promise) -> Option<&Finding> {
        self.findings.iter().find(|finding| finding.promise == promise)
    }
}

/// How the verifiers fill a verdict in.
impl Verdict {
    pub(super) fn on(count: usize, tolerance: f64) -> Self {
        Self { count, tolerance, ..Self::default() }
    }

    /// Sets the answer for a promise, in place of any earlier one.
    pub(super) fn record(&mut self, promise: Promise, answer: Answer, evidence: impl Into<String>) {
        self.put(Finding { promise, answer: Some(answer), evidence: evidence.into() });
    }

    /// Records that the caller did not ask for a promise.
    pub(super) fn waive(&mut self, promise: Promise) {
        self.put(Finding { promise, answer: None, evidence: String::new() });
    }

    /// Takes another verdict's finding on a promise, if it has one.
    pub(super) fn adopt(&mut self, promise: Promise, other: &Self) {
        other.finding(promise).into_iter().for_each(|finding| self.put(finding.clone()));
        if promise == Promise::Maximal {
            (self.hole, self.hole_limit) = (other.hole.clone(), other.hole_limit);
            self.tolerance = other.tolerance;
        }
    }

    fn put(&mut self, finding: Finding) {
        match self.findings.iter_mut().find(|earlier| earlier.promise == finding.promise) {
            Some(earlier) => *earlier = finding,
            None => self.findings.push(finding),
        }
    }

    /// Records the indices of the points that are `amiss`. If there are none, `fine` is the evidence.
    pub(super) fn record_outside(
        &mut self,
        promise: Promise,
        mut outside: impl Iterator<Item = usize>,
        [fine, amiss]: [&str; 2],
    ) {
        self.first_outside = outside.next();
        let Some(first) = self.first_outside else {
            return self.record(promise, Answer::Yes, format!("{} of {fine}", self.count));
        };
        self.outside = 1 + outside.count();
        let (outside, count, first) = (self.outside, self.count, first + 1);
        let evidence = format!("{outside} of {count} {amiss}; the first is point {first}");
        self.record(promise, Answer::No, evidence);
    }

    /// Records the indices of the points that are not in their region or on their surface.
    pub(super) fn record_inside(&mut self, outside: impl Iterator<Item = usize>) {
        let fine = format!("{} points", self.count);
        self.record_outside(Promise::Inside, outside, [&fine, "points outside"]);
    }

    pub(super) fn record_pair(&mut self, pair: Option<WorstPair>) {
        self.worst_pair = pair;
        let Some(pair @ WorstPair { indices, distance, required, .. }) = pair else {
            return self.record(Promise::Separated, Answer::Yes, "there is no pair");
        };
        let [first, second] = indices.map(|index| index + 1);
        let kind = if pair.with_existing { "existing point" } else { "point" };
        let evidence = format!(
            "the worst pair is point {first} and {kind} {second}, {distance:?} apart with {required:?} required"
        );
        self.record(Promise::Separated, pair.is_separated().into(), evidence);
    }

    /// Records the largest hole, where the distance `limit` is required. A function that gives the
    /// distance was probed at `resolution`.
    pub(super) fn record_hole(
        &mut self,
        hole: Hole<Vec<f64>>,
        limit: f64,
        resolution: Option<f64>,
    ) {
        let Hole { center, radius, bound } = &hole;
        let allowed = limit * (1.0 + self.tolerance);
        let answer = match (*radius > allowed, *bound <= allowed) {
            (true, _) => Answer::No,
            (_, true) => Answer::Yes,
            _ => Answer::Undecided,
        };
        if answer == Answer::Undecided {
            let advice = "no hole was found, but the search could not rule one out; to check all else, give ";
            self.notes.push(message!(advice, Setting::AllowHoles));
        }
        let at_most = if bound > radius { format!(" (at most {bound:?})") } else { String::new() };
        let probed = resolution.map(|step| format!(" and a resolution of {step:?}"));
        let evidence = match radius.is_infinite() {
            true => format!("no point covers {center:?}"),
            false => format!(
                "the largest hole is {radius:?} at {center:?}{at_most} with {limit:?} allowed, to a tolerance of {:.1e}{}",
                self.tolerance,
                probed.unwrap_or_default()
            ),
        };
        self.record(Promise::Maximal, answer, evidence);
        (self.hole, self.hole_limit) = (Some(hole), limit);
    }

    /// Records that the search for holes found no place for a point, and whether it proved that there
    /// is none. In a window it leaves out the places that unseen points could cover.
    pub(super) fn record_no_place(&mut self, is_proved: bool, is_window: bool) {
        let (answer, evidence) = match (is_proved, is_window) {
            (true, false) => (Answer::Yes, "no place is free for a point"),
            (true, true) => {
                let advice = "to rule out holes, verify a wider window; to skip them, give ";
                self.notes.push(message!(advice, Setting::AllowHoles));
                (
                    Answer::Undecided,
                    "the window is so narrow that points outside it could cover all of it",
                )
            }
            (false, _) => {
                (Answer::Undecided, "no place for a point was found, but none was ruled out")
            }
        };
        self.record(Promise::Maximal, answer, evidence);
    }

    /// Looks up the points that the verdict names, in the flat lists of the set and the existing points.
    pub(super) fn locate(&mut self, sets: [&[f64]; 2], dimension: usize) {
        let at = |is_existing: bool, index: usize| {
            sets[usize::from(is_existing)][index * dimension..][..dimension].to_vec()
        };
        self.outside_at = self.first_outside.map(|index| at(false, index));
        self.pair_at = self
            .worst_pair
            .map(|pair| [at(false, pair.indices[0]), at(pair.with_existing, pair.indices[1])]);
    }
}

impl Promise {
    /// Its name in the text of a verdict, and its key in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Inside => "inside",
            Self::Subset => "subset",
            Self::Separated => "separated",
            Self::Maximal => "maximal",
            Self::Clear => "clear",
            Self::Boundary => "boundary",
            Self::Counts => "counts",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_subset = self.finding(Promise::Subset).is_some();
        let line = |Finding { promise, answer, evidence }: &Finding| {
            let is_covering = is_subset && *promise == Promise::Maximal;
            let label = format!("{}:", if is_covering { "covering" } else { promise.name() });
            match answer {
                Some(Answer::Yes) => format!("{label:<11}yes, {evidence}"),
                Some(Answer::Undecided) => format!("{label:<11}undecided, {evidence}"),
                Some(Answer::No) => format!("{label:<11}NO, {evidence}"),
                None => format!("{label:<11}not checked"),
            }
        };
        let mut lines: Vec<String> = self.findings.iter().map(line).collect();
        lines.extend(self.fraction.map(|fraction| format!("fraction:  {fraction:.6}")));
        if let Some(point) = &self.outside_at {
            lines.push(format!("The first point outside is at {point:?}."));
        }
        if let Some([first, second]) = self.pair_at.as_ref().filter(|_| !self.is_separated()) {
            lines.push(format!("The worst pair is at {first:?} and {second:?}."));
        }
        f.write_str(&lines.join("\n"))
    }
}
