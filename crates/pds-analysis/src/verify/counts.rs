//! Whether each feature has its count of points.

use crate::Error;
use pds_geom::{Features, Setting};
use std::fmt;

/// The most miscounts that a verdict spells out.
const NAMED: usize = 5;

/// A feature with too few or too many points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Miscount {
    /// Its index.
    pub feature: usize,
    /// The count that it should have.
    pub wanted: usize,
    /// The count that it has.
    pub found: usize,
}

/// What [`check_counts`] finds. It displays as one line, which counts points from 1 and features from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CountVerdict {
    /// How many features there are.
    pub features: usize,
    /// Those whose count is wrong, in order.
    pub miscounts: Vec<Miscount>,
    /// The first point that is not in the feature it is labelled with, or without labels in any.
    pub first_stray: Option<usize>,
}

impl CountVerdict {
    /// Whether every point is in its feature, and every feature has its count.
    pub fn passed(&self) -> bool {
        self.miscounts.is_empty() && self.first_stray.is_none()
    }
}

/// Checks that each of `features` has its count of `points`. `labels` gives each point's feature.
///
/// Without labels, a point where features overlap may count for any of them. A feature then passes if
/// its count lies between the points that it alone holds and all that it holds, and the total is right.
///
/// ```
/// use pds_analysis::{Features, Polygon, check_counts};
///
/// let plot = Polygon::new(vec![[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]], vec![])?;
/// let verdict = check_counts(&Features::polygons(vec![Some(plot)])?, &[2], &[[1.0, 1.0]], None)?;
/// assert_eq!(verdict.to_string(), "counts:    NO, feature 0 has 1 of 2");
/// # Ok::<(), pds_analysis::Error>(())
/// ```
///
/// # Errors
/// If there is not one count for each feature, or one label for each point.
pub fn check_counts(
    features: &Features,
    counts: &[usize],
    points: &[[f64; 2]],
    labels: Option<&[usize]>,
) -> Result<CountVerdict, Error> {
    let lengths = [
        (Setting::Counts, counts.len(), "features", features.len()),
        (
            Setting::Argument("labels"),
            labels.map_or(points.len(), <[_]>::len),
            "points",
            points.len(),
        ),
    ];
    if let Some((name, given, things, due)) =
        lengths.into_iter().find(|(_, given, _, due)| given != due)
    {
        return Err(Error::invalid(
            name,
            format!("must number one for each of {due} {things}, not {given}"),
        ));
    }
    // For each feature, the points that must count for it and those that may.
    let (mut tallies, mut first_stray) = (vec![[0, 0]; counts.len()], None);
    for (index, &point) in points.iter().enumerate() {
        let mut holding = features.holding(point);
        holding.retain(|&feature| labels.is_none_or(|labels| labels[index] == feature));
        for &feature in &holding {
            tallies[feature][0] += usize::from(holding.len() == 1);
            tallies[feature][1] += 1;
        }
        first_stray = first_stray.or(holding.is_empty().then_some(index));
    }
    let miscounts = |found: &dyn Fn(usize) -> usize| {
        let all = (0..counts.len()).map(|feature| Miscount {
            feature,
            wanted: counts[feature],
            found: found(feature),
        });
        Vec::from_iter(all.filter(|count| count.found != count.wanted))
    };
    let mut wrong =
        miscounts(&|feature| counts[feature].clamp(tallies[feature][0], tallies[feature][1]));
    if wrong.is_empty() && counts.iter().sum::<usize>() != points.len() {
        // The fault is in an overlap. Giving each point to its first feature shows one way to see it.
        let mut firsts = vec![0; counts.len()];
        features.locate(points).into_iter().flatten().for_each(|feature| firsts[feature] += 1);
        wrong = miscounts(&|feature| firsts[feature]);
    }
    Ok(CountVerdict { features: counts.len(), miscounts: wrong, first_stray })
}

impl fmt::Display for CountVerdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.passed() {
            return write!(f, "counts:    yes, in all {} features", self.features);
        }
        f.write_str("counts:    NO")?;
        if let Some(point) = self.first_stray {
            write!(f, ", point {} is not in its feature", point + 1)?;
        }
        for Miscount { feature, wanted, found } in self.miscounts.iter().take(NAMED) {
            write!(f, ", feature {feature} has {found} of {wanted}")?;
        }
        match self.miscounts.len().saturating_sub(NAMED) {
            0 => Ok(()),
            more => write!(f, ", and {more} more are wrong"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pds_geom::Polygon;

    #[test]
    fn overlaps_count_for_either_feature_unless_points_are_labelled() {
        let strip = |x: f64| {
            Polygon::new(vec![[x, 0.0], [x + 2.0, 0.0], [x + 2.0, 1.0], [x, 1.0]], vec![]).ok()
        };
        let features = Features::polygons(vec![strip(0.0), strip(1.0), None]).unwrap();
        let points = [[0.5, 0.5], [1.5, 0.5], [2.5, 0.5]];
        let line = |counts: [usize; 3], labels: Option<&[usize]>| {
            check_counts(&features, &counts, &points, labels).unwrap().to_string().split_off(11)
        };
        assert_eq!(line([1, 2, 0], None), "yes, in all 3 features");
        assert_eq!(line([2, 1, 0], Some(&[0, 0, 1])), "yes, in all 3 features");
        assert_eq!(line([2, 2, 0], None), "NO, feature 1 has 1 of 2");
        assert_eq!(line([2, 1, 4], None), "NO, feature 2 has 0 of 4");
        assert_eq!(
            line([1, 2, 0], Some(&[0, 0, 1])),
            "NO, feature 0 has 2 of 1, feature 1 has 1 of 2"
        );
        assert!(line([2, 1, 0], Some(&[0, 0, 9])).starts_with("NO, point 3 is not in its feature"));
        assert!(check_counts(&features, &[1], &points, None).is_err());
    }
}
