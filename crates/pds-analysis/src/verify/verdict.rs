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

/// A point that is too close to an obstacle.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Intrusion {
    /// The point's index.
    pub point: usize,
    /// The obstacle's index.
    pub obstacle: usize,
    /// The distance between them. Inside a polygon it is negative.
    pub distance: f64,
    /// The least distance allowed between them.
    pub required: f64,
}

/// Whether the corners and the outline were filled first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundaryVerdict {
    /// How many points are marked as on the boundary, or without marks lie on it.
    pub count: usize,
    /// The first fault found.
    pub fault: Option<BoundaryFault>,
}

/// What is wrong with the points on a boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum BoundaryFault {
    /// A marked point is not on the outline.
    #[non_exhaustive]
    OffOutline {
        /// Its index.
        point: usize,
    },
    /// A corner has no point, though no other corner's point, existing point or obstacle is in its way.
    #[non_exhaustive]
    MissingCorner {
        /// The corner.
        at: [f64; 2],
    },
    /// The boundary's points leave room for another on the outline.
    #[non_exhaustive]
    Gap {
        /// A place where it would fit.
        at: [f64; 2],
    },
}

impl BoundaryVerdict {
    /// Whether no fault was found.
    pub fn passed(&self) -> bool {
        self.fault.is_none()
    }
}

impl fmt::Display for BoundaryVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault {
            None => write!(f, "yes, {} points", self.count),
            Some(BoundaryFault::OffOutline { point }) => {
                write!(f, "NO, point {} is marked, but is not on the outline", point + 1)
            }
            Some(BoundaryFault::MissingCorner { at }) => {
                write!(f, "NO, the corner {at:?} has no point")
            }
            Some(BoundaryFault::Gap { at }) => write!(f, "NO, the outline has room at {at:?}"),
        }
    }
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
/// It displays as three lines, one for each, and one more each for obstacles and a boundary. They
/// count points from 1.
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
    /// The largest hole, or `None` if holes were allowed or obstacles fill the domain.
    /// With a varying distance it is the largest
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
    /// How many obstacles there are.
    pub obstacles: usize,
    /// The worst that was found of the points too close to one.
    pub intrusion: Option<Intrusion>,
    /// `None` unless the boundary was checked.
    pub boundary: Option<BoundaryVerdict>,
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

    /// Whether every point keeps its required distance from every obstacle. There is no tolerance.
    pub fn is_clear(&self) -> bool {
        self.intrusion.is_none()
    }

    /// Whether room for another point was ruled out.
    pub fn is_maximal(&self) -> bool {
        self.coverage == Coverage::Maximal
    }

    /// Whether no fault was found. Holes that were allowed, or left undecided, are not faults.
    pub fn passed(&self) -> bool {
        self.is_inside()
            && self.is_separated()
            && self.coverage != Coverage::Hole
            && self.is_clear()
            && self.boundary.is_none_or(|boundary| boundary.passed())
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

    fn write_clear(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Intrusion { point, obstacle, distance, required }) = self.intrusion else {
            return write!(f, "yes, of {} obstacles", self.obstacles);
        };
        let (point, obstacle) = (point + 1, obstacle + 1);
        if distance < 0.0 {
            return write!(f, "NO, point {point} is inside obstacle {obstacle}");
        }
        write!(
            f,
            "NO, point {point} is {distance:?} from obstacle {obstacle} with {required:?} required"
        )
    }

    fn write_maximal(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Hole { center, radius, bound }) = self.hole else {
            return f.write_str(if self.is_maximal() {
                "yes, the obstacles leave no room"
            } else {
                "not checked"
            });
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
        self.write_maximal(f)?;
        if self.obstacles > 0 {
            f.write_str("\nclear:     ")?;
            self.write_clear(f)?;
        }
        self.boundary.map_or(Ok(()), |boundary| write!(f, "\nboundary:  {boundary}"))
    }
}
