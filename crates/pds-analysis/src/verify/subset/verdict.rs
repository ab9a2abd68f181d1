//! What a [`SubsetVerifier`](crate::SubsetVerifier) finds.

use crate::WorstPair;
use crate::verify::verdict::write_separated;
use std::fmt;

/// Whether some points are a separated subset of a cloud that covers the rest, with the evidence.
///
/// It displays as three lines, one for each. They count points from 1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SubsetVerdict {
    /// The number of kept points.
    pub count: usize,
    /// The number of points in the cloud.
    pub input: usize,
    /// How many of the kept points are not in the cloud.
    pub foreign: usize,
    /// The first of those, as an index into the kept points.
    pub first_foreign: Option<usize>,
    /// `None` if there is no pair. It indexes the kept points.
    pub worst_pair: Option<WorstPair>,
    /// How many of the cloud's points are too far from every kept and existing one, or `None` if
    /// holes were allowed.
    pub uncovered: Option<usize>,
    /// The first of those, as an index into the cloud.
    pub first_uncovered: Option<usize>,
}

impl SubsetVerdict {
    /// Whether every kept point is one of the cloud's, to the bit.
    pub fn is_subset(&self) -> bool {
        self.foreign == 0
    }

    /// Whether every pair is at least its required distance apart. There is no tolerance.
    pub fn is_separated(&self) -> bool {
        self.worst_pair.is_none_or(WorstPair::is_separated)
    }

    /// Whether every point of the cloud was found to be near a kept or an existing one.
    pub fn is_covering(&self) -> bool {
        self.uncovered == Some(0)
    }

    /// Whether no fault was found. Holes that were allowed are not faults.
    pub fn passed(&self) -> bool {
        self.is_subset() && self.is_separated() && self.first_uncovered.is_none()
    }
}

impl fmt::Display for SubsetVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { count, input, foreign, .. } = self;
        f.write_str("subset:    ")?;
        match self.first_foreign.map(|index| index + 1) {
            None => write!(f, "yes, {count} of {input} points"),
            Some(first) => write!(
                f,
                "NO, {foreign} of {count} points are not in the cloud; the first is point {first}"
            ),
        }?;
        f.write_str("\nseparated: ")?;
        write_separated(self.worst_pair, f)?;
        f.write_str("\ncovering:  ")?;
        match (self.uncovered, self.first_uncovered.map(|index| index + 1)) {
            (None, _) => f.write_str("not checked"),
            (_, None) => f.write_str("yes, every dropped point is near a kept one"),
            (Some(uncovered), Some(first)) => write!(
                f,
                "NO, {uncovered} of the cloud's points are near no kept one; the first is point {first}"
            ),
        }
    }
}
