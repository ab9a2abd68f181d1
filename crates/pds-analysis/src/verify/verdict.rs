//! What a [`Verifier`](crate::Verifier) finds.

use crate::Hole;
use std::fmt;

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
    pub(crate) fn is_separated(self) -> bool {
        self.distance >= self.required
    }
}

/// The answer to "separated?", with its evidence.
pub(crate) fn write_separated(pair: Option<WorstPair>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Some(pair @ WorstPair { indices: [first, second], distance, required, .. }) = pair else {
        return f.write_str("yes, there is no pair");
    };
    let answer = if pair.is_separated() { "yes" } else { "NO" };
    let kind = if pair.with_existing { "existing point" } else { "point" };
    write!(
        f,
        "{answer}, the worst pair is point {} and {kind} {}, {distance:?} apart with {required:?} required",
        first + 1,
        second + 1
    )
}

/// Whether the points leave room for another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// They do not, to the verdict's tolerance and resolution.
    Maximal,
    /// They do, at the centre of the verdict's hole.
    Hole,
    /// No room was found, but none was ruled out: the search ran out of effort, or the distance
    /// between the points is not known.
    Undecided,
    /// Holes were allowed.
    NotChecked,
}

/// Whether a set is inside its domain, separated and maximal, with the evidence.
///
/// It displays as three lines, one for each. They count points from 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict<const D: usize> {
    /// The number of points, without the existing ones.
    pub count: usize,
    /// How many of them the domain does not contain.
    pub outside: usize,
    /// The index of the first of those.
    pub first_outside: Option<usize>,
    /// `None` if there is no pair.
    pub worst_pair: Option<WorstPair>,
    /// The largest hole, or `None` if holes were allowed. With a varying distance it is the largest
    /// in proportion, and its radius reaches the point that comes nearest to covering its centre.
    pub hole: Option<Hole<D>>,
    /// The distance required between the hole's centre and that point.
    pub hole_limit: f64,
    /// The share by which a hole may exceed its limit.
    pub tolerance: f64,
    /// For a distance given by a function, the step at which it was probed.
    pub resolution: Option<f64>,
    /// What the search for holes showed.
    pub coverage: Coverage,
}

impl<const D: usize> Verdict<D> {
    /// Whether the domain contains every point.
    pub fn is_inside(&self) -> bool {
        self.outside == 0
    }

    /// Whether every pair is at least its required distance apart. There is no tolerance.
    pub fn is_separated(&self) -> bool {
        self.worst_pair.is_none_or(WorstPair::is_separated)
    }

    /// Whether room for another point was ruled out.
    pub fn is_maximal(&self) -> bool {
        self.coverage == Coverage::Maximal
    }

    /// Whether no fault was found. Holes that were allowed, or left undecided, are not faults.
    pub fn passed(&self) -> bool {
        self.is_inside() && self.is_separated() && self.coverage != Coverage::Hole
    }

    fn write_inside(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.first_outside {
            None => write!(f, "yes, {} of {0} points", self.count),
            Some(first) => write!(
                f,
                "NO, {} of {} points outside; the first is point {}",
                self.outside,
                self.count,
                first + 1
            ),
        }
    }

    fn write_maximal(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Hole { center, radius, bound }) = self.hole else {
            return f.write_str("not checked");
        };
        if radius.is_infinite() {
            return f.write_str("NO, there are no points");
        }
        let answer = match self.coverage {
            Coverage::Maximal => "yes",
            Coverage::Hole => "NO",
            _ => "undecided",
        };
        write!(f, "{answer}, the largest hole is {radius:?} at {center:?}")?;
        if bound.is_infinite() {
            f.write_str(" (the distance there is assumed)")?;
        } else if bound > radius {
            write!(f, " (at most {bound:?})")?;
        }
        write!(f, " with {:?} allowed, to a tolerance of {:.1e}", self.hole_limit, self.tolerance)?;
        self.resolution.map_or(Ok(()), |step| write!(f, " and a resolution of {step:?}"))
    }
}

impl<const D: usize> fmt::Display for Verdict<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("inside:    ")?;
        self.write_inside(f)?;
        f.write_str("\nseparated: ")?;
        write_separated(self.worst_pair, f)?;
        f.write_str("\nmaximal:   ")?;
        self.write_maximal(f)
    }
}
