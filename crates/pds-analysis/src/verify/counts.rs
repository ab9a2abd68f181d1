//! Whether each feature has its count of points.

use super::options::check_count;
use crate::{Error, Promise, Verdict};
use pds_geom::{Features, Setting};
use std::collections::{BTreeMap, VecDeque};

/// The most wrong counts that a verdict spells out.
const NAMED: usize = 5;

/// Checks that each of `features` has its count of `points`. `labels` gives each point's feature.
///
/// Without labels, a point where features overlap may count for any one of them. The counts hold if
/// there is a way to share those points out.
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
) -> Result<Verdict, Error> {
    check_count(Setting::Counts, counts.len(), features.len(), "features")?;
    let labelled = labels.map_or(points.len(), <[_]>::len);
    check_count(Setting::Argument("labels"), labelled, points.len(), "points")?;

    let mut tally =
        Tally { wanted: counts, found: vec![0; counts.len()], movable: BTreeMap::new() };
    let (mut shared, mut first_stray) = (Vec::new(), None);
    for (index, &point) in points.iter().enumerate() {
        let mut holders = features.holding(point);
        holders.retain(|&feature| labels.is_none_or(|labels| labels[index] == feature));
        match holders[..] {
            [] => first_stray = first_stray.or(Some(index)),
            [feature] => tally.found[feature] += 1,
            _ => shared.push(holders),
        }
    }
    shared.iter().for_each(|holders| tally.add(holders));

    let stray = first_stray.map(|point| format!("point {} is not in its feature", point + 1));
    let mut faults = Vec::from_iter(stray);
    let mut wrong = (0..counts.len()).filter(|&feature| tally.found[feature] != counts[feature]);
    faults.extend(wrong.by_ref().take(NAMED).map(|feature| {
        format!("feature {feature} has {} of {}", tally.found[feature], counts[feature])
    }));
    faults.extend(wrong.next().map(|_| format!("and {} more are wrong", 1 + wrong.count())));
    let holds = faults.is_empty();
    let evidence =
        if holds { format!("in all {} features", counts.len()) } else { faults.join(", ") };
    let mut verdict = Verdict::on(points.len(), 0.0);
    verdict.record(Promise::Counts, holds.into(), evidence);
    Ok(verdict)
}

/// A matching of points to features, which grows by augmenting paths.
struct Tally<'a> {
    wanted: &'a [usize],
    found: Vec<usize>,
    /// For each feature, how many of its points could count for another, by the features that hold them.
    movable: BTreeMap<usize, BTreeMap<&'a [usize], usize>>,
}

impl<'a> Tally<'a> {
    /// Counts a point for one of its `holders`, moving others on if that makes room for it.
    fn add(&mut self, holders: &'a [usize]) {
        // Each feature that is reached records the kind of point that would enter it, and where from.
        let mut reached = BTreeMap::from_iter(holders.iter().map(|&to| (to, (holders, None))));
        let (mut queue, mut end) = (VecDeque::from_iter(holders.iter().copied()), holders[0]);
        while let Some(from) = queue.pop_front() {
            if self.found[from] < self.wanted[from] {
                end = from;
                break;
            }
            let kinds = self.movable.get(&from).into_iter().flatten().filter(|kind| *kind.1 > 0);
            for (kind, to) in kinds.flat_map(|(&kind, _)| kind.iter().map(move |&to| (kind, to))) {
                reached.entry(to).or_insert_with(|| {
                    queue.push_back(to);
                    (kind, Some(from))
                });
            }
        }
        self.found[end] += 1;
        loop {
            let (kind, from) = reached[&end];
            *self.movable.entry(end).or_default().entry(kind).or_default() += 1;
            let Some(from) = from else { return };
            *self.movable.entry(from).or_default().entry(kind).or_default() -= 1;
            end = from;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pds_geom::Polygon;

    /// Strips 2 wide that start at these places.
    fn strips(starts: &[f64]) -> Vec<Option<Polygon>> {
        let strip = |&x: &f64| {
            Polygon::new(vec![[x, 0.0], [x + 2.0, 0.0], [x + 2.0, 1.0], [x, 1.0]], vec![]).ok()
        };
        starts.iter().map(strip).collect()
    }

    #[test]
    fn overlaps_count_for_either_feature_unless_points_are_labelled() {
        let features = Features::polygons([strips(&[0.0, 1.0]), vec![None]].concat()).unwrap();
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

    #[test]
    fn shared_points_must_go_round() {
        let passes = |starts: &[f64], places: &[f64]| {
            let features = Features::polygons(strips(starts)).unwrap();
            let points = Vec::from_iter(places.iter().map(|&x| [x, 0.5]));
            check_counts(&features, &vec![1; starts.len()], &points, None).unwrap().passed()
        };
        // The total is right and each feature holds enough, but one pair of features has three points.
        assert!(!passes(&[0.0, 1.0, 10.0, 11.0], &[1.2, 1.4, 1.6, 11.5]));
        assert!(passes(&[0.0, 1.0, 10.0, 11.0], &[1.2, 1.4, 11.2, 11.5]));
        // The last point fits only once the first has moved on to the third feature.
        assert!(passes(&[0.0, 1.5, 3.0], &[3.2, 1.7, 1.8]));
    }
}
