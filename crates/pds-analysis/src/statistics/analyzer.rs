//! All the measures at once, leaving out with a note those that do not apply.

use crate::compiled::compiled;
use crate::spectrum::oscillation::oscillation;
use crate::statistics::bond_order::bond_order;
use crate::statistics::coverage::covered_by;
use crate::statistics::nearest::densest_distance;
use crate::statistics::sets::{check_length, gather, inside, mean_spacing, unit_ball};
use crate::{
    Analysis, Error, Measures, NearestStatistics, PairCorrelation, Spectrum, l2_star_discrepancy,
    largest_hole, nearest_distances, parallel,
};
use pds_geom::{Domain, Setting, Spacing};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// g(r) reaches as far as this many neighbours lie, but at most [`PAIR_REACH`] mean spacings.
const PAIR_NEIGHBORS: f64 = 120.0;
const PAIR_REACH: f64 = 4.0;
const PAIR_BINS: usize = 120;
/// Bins of the histogram that would fit between zero and the greatest distance.
const HISTOGRAM_BINS: f64 = 60.0;

/// Takes every measure of this crate that applies to some sets of points.
///
/// Under a varying distance the relative radius, discrepancy, Nyquist frequency and oscillation
/// are left out, since they assume an even density.
///
/// It must be able to reserve memory for the largest set: 1,000 bytes a point up to 440,000 points,
/// 400 MB and 100 bytes a point up to 1.1 million, and 450 bytes a point beyond.
#[derive(Clone, Debug)]
#[must_use]
pub struct Analyzer<'a, const D: usize> {
    domain: &'a Domain<D>,
    spacing: Option<Spacing<D>>,
    existing: &'a [[f64; D]],
    sets: Vec<Set<'a, D>>,
    stop: Arc<AtomicBool>,
}

#[derive(Clone, Copy, Debug)]
struct Set<'a, const D: usize> {
    points: &'a [[f64; D]],
    distances: Option<&'a [f64]>,
}

/// Each point's distance to its nearest neighbour, and that over its own distance if these vary.
#[derive(Default)]
struct Nearest {
    distances: Vec<f64>,
    over_own: Vec<f64>,
}

impl<'a, const D: usize> Analyzer<'a, D> {
    /// An analyzer for sets in `domain`, with none yet.
    pub fn new(domain: &'a Domain<D>) -> Self {
        Self { domain, spacing: None, existing: &[], sets: Vec::new(), stop: Arc::default() }
    }

    /// Adds a set.
    pub fn set(mut self, points: &'a [[f64; D]]) -> Self {
        self.sets.push(Set { points, distances: None });
        self
    }

    /// Adds a set in which each point has its own distance.
    pub fn set_with_distances(mut self, points: &'a [[f64; D]], distances: &'a [f64]) -> Self {
        self.sets.push(Set { points, distances: Some(distances) });
        self
    }

    /// The distance that the sets were made with, for the covered fraction. Without it, and without
    /// the points' own distances, each set's closest pair stands in.
    pub fn spacing(mut self, spacing: Spacing<D>) -> Self {
        self.spacing = Some(spacing);
        self
    }

    /// Points that every set kept clear of. They count as neighbours, fill holes and cover the
    /// domain, and have no part in the other measures.
    pub fn existing(mut self, points: &'a [[f64; D]]) -> Self {
        self.existing = points;
        self
    }

    /// Once any thread sets `flag`, no further measure is begun, and the result is [`Error::Stopped`].
    pub fn stop_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: flag, ..self }
    }

    fn go_on(&self) -> Result<(), Error> {
        if self.stop.load(Ordering::Relaxed) { Err(Error::Stopped) } else { Ok(()) }
    }

    /// Takes the measures.
    ///
    /// # Errors
    /// If there is no set, a coordinate is not finite, a set's distances are not one positive
    /// number for each point, or memory would run out.
    pub fn analyze(&self) -> Result<Analysis, Error> {
        type Run<const D: usize> = fn(&Analyzer<'_, D>) -> Result<Analysis, Error>;
        compiled!(|analyzer| analyzer.run() => Run<D>)(self)
    }

    fn run(&self) -> Result<Analysis, Error> {
        let points = Vec::from_iter(self.sets.iter().map(|set| set.points));
        let largest = points.iter().map(|set| set.len()).max().unwrap_or(0);
        check_memory(largest + self.existing.len())?;
        let within = gather(&points, self.domain, 0)?;
        inside(self.existing, self.domain, 0)?;
        let mut notes = Notes::default();
        let count = within.iter().map(|set| set.len()).sum::<usize>();
        let outside = points.iter().map(|set| set.len()).sum::<usize>() - count;
        if outside > 0 {
            notes.add(format!(
                "Points outside the domain ({outside}) count only for distances, holes and cover."
            ));
        }

        let (mut sets, mut nearest) = (Vec::new(), Nearest::default());
        for (set, within) in self.sets.iter().zip(&within) {
            sets.push(self.measure(set, within, &mut nearest, &mut notes)?);
            self.go_on()?;
        }
        let varies = !nearest.over_own.is_empty();
        if varies {
            notes.add(
                "The distance varies, so the curves mix dense and sparse regions, and there is no \
                 relative radius, discrepancy, Nyquist frequency or oscillation.",
            );
        }
        if D != 2 {
            notes.add("Bond order, Nyquist frequency and oscillation are only for two dimensions.");
        }

        let spacing = mean_spacing(self.domain, count as f64 / sets.len() as f64);
        let reach = PAIR_REACH.min((PAIR_NEIGHBORS / unit_ball(D)).powf(1.0 / D as f64)) * spacing;
        let spectrum = notes.keep("spectrum", Spectrum::of_sets(&within, self.domain));
        self.go_on()?;
        let pairs = gather(&within, self.domain, 2)
            .and_then(|sets| PairCorrelation::of_sets(&sets, self.domain, reach, PAIR_BINS));
        let pair_correlation = notes.keep("pair correlation", pairs);
        self.go_on()?;
        let even_plane = as_plane(self.domain).filter(|_| !varies);
        let oscillation = even_plane.and_then(|domain| {
            let sets = Vec::from_iter(within.iter().map(|set| as_pairs(set)));
            notes.keep("oscillation", oscillation(&sets, domain))
        });
        let statistics =
            |values: &[f64]| (!values.is_empty()).then(|| NearestStatistics::of_distances(values));
        Ok(Analysis {
            mean: mean(&sets),
            sets,
            nearest: statistics(&nearest.distances),
            nearest_over_own: statistics(&nearest.over_own),
            nearest_histogram: histogram(
                if varies { &nearest.over_own } else { &nearest.distances },
                &mut notes,
            ),
            effective_nyquist: even_plane.and(spectrum.as_ref()).map(Spectrum::effective_nyquist),
            spectrum,
            pair_correlation,
            oscillation,
            notes: notes.0,
        })
    }

    /// The figures of `set`, of which the points `within` are in the domain.
    fn measure(
        &self,
        set: &Set<'_, D>,
        within: &[[f64; D]],
        nearest: &mut Nearest,
        notes: &mut Notes,
    ) -> Result<Measures, Error> {
        let (domain, count) = (self.domain, set.points.len());
        let all = [set.points, self.existing].concat();
        let mut distances = Vec::new();
        if all.len() > 1 {
            distances = nearest_distances(&all, domain)?;
            distances.truncate(count);
        }
        self.go_on()?;
        let closest_pair = distances.iter().copied().reduce(f64::min);
        if closest_pair.is_none() {
            notes.add("No closest pair: it takes two points.");
        }
        let diameters = self.diameters(set, &all, closest_pair, notes)?;
        let own = diameters.as_ref().map_or(&[][..], |all| &all[..count]);
        let varies = own.iter().any(|distance| *distance != own[0]);
        if varies {
            nearest.over_own.extend(distances.iter().zip(own).map(|(d, own)| d / own));
        }
        nearest.distances.extend(distances);

        // Bond order and discrepancy use one thread each, so they run beside the rest.
        let is_box = domain.shape().is_none();
        let (mut order, mut discrepancy, mut hole, mut covered) = (None, None, None, None);
        parallel::join(
            || {
                order = as_plane(domain).map(|plane| bond_order(as_pairs(within), plane));
                discrepancy = (is_box && !varies && self.go_on().is_ok())
                    .then(|| l2_star_discrepancy(within, &domain.bounds()));
            },
            || {
                covered = diameters.map(|diameters| covered_by(&all, domain, &diameters));
                hole = self.go_on().is_ok().then(|| largest_hole(&all, domain));
            },
        );
        if !is_box {
            notes.add("No discrepancy: it is defined only in a box.");
        }
        let hole = hole.and_then(|result| notes.keep("largest hole", result));
        let relative_radius = closest_pair.filter(|_| !varies && within.len() > 1).and_then(|d| {
            Some(d / notes.keep("relative radius", densest_distance(domain, within.len()))?)
        });
        Ok(Measures {
            count: count as f64,
            closest_pair,
            largest_hole: hole.as_ref().map(|hole| hole.radius),
            largest_hole_bound: hole.as_ref().map(|hole| hole.bound),
            covered_fraction: covered.and_then(|result| notes.keep("covered fraction", result)),
            relative_radius,
            bond_order: order.and_then(|result| notes.keep("bond order", result)),
            l2_star_discrepancy: discrepancy.and_then(|result| notes.keep("discrepancy", result)),
        })
    }

    /// The diameter of the ball around each of `all`: the set's points and then the existing ones.
    fn diameters(
        &self,
        set: &Set<'_, D>,
        all: &[[f64; D]],
        closest_pair: Option<f64>,
        notes: &mut Notes,
    ) -> Result<Option<Vec<f64>>, Error> {
        let own = set.distances.unwrap_or_default();
        if set.distances.is_some() && own.len() != set.points.len() {
            return Err(Error::invalid(Setting::Distances, "must be as many as the points"));
        }
        let rest = &all[own.len()..];
        let mut diameters = own.to_vec();
        if let Some(spacing) = &self.spacing {
            diameters.extend(rest.iter().map(|&point| spacing.at(point)));
        } else if let Some(least) = own.iter().copied().reduce(f64::min) {
            diameters.resize(all.len(), least);
        } else if let Some(closest) = closest_pair.filter(|&distance| distance > 0.0) {
            notes.add("The covered fraction takes the closest pair as the distance.");
            diameters.resize(all.len(), closest);
        } else {
            notes.add(
                "No covered fraction: no distance is given, and no closest pair can stand in.",
            );
            return Ok(None);
        }
        diameters.iter().try_for_each(|&diameter| check_length(Setting::Distances, diameter))?;
        Ok(Some(diameters))
    }
}

/// Sentences, each kept once however many sets give rise to it.
#[derive(Default)]
struct Notes(Vec<String>);

impl Notes {
    fn add(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }

    /// The value of a measure, or else `None` and a note of why there is none.
    fn keep<T>(&mut self, measure: &str, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.add(format!("No {measure}: the {error}."))).ok()
    }
}

fn as_plane<const D: usize>(domain: &Domain<D>) -> Option<&Domain<2>> {
    (domain as &dyn std::any::Any).downcast_ref()
}

/// The same points, where [`as_plane`] has shown that `D` is 2.
fn as_pairs<const D: usize>(points: &[[f64; D]]) -> &[[f64; 2]] {
    points.as_flattened().as_chunks().0
}

/// A figure has a mean only if every set has the figure.
fn mean(sets: &[Measures]) -> Measures {
    let of = |figure: fn(&Measures) -> Option<f64>| {
        Some(sets.iter().map(figure).sum::<Option<f64>>()? / sets.len() as f64)
    };
    Measures {
        count: of(|set| Some(set.count)).unwrap_or(0.0),
        closest_pair: of(|set| set.closest_pair),
        largest_hole: of(|set| set.largest_hole),
        largest_hole_bound: of(|set| set.largest_hole_bound),
        covered_fraction: of(|set| set.covered_fraction),
        relative_radius: of(|set| set.relative_radius),
        bond_order: of(|set| set.bond_order),
        l2_star_discrepancy: of(|set| set.l2_star_discrepancy),
    }
}

/// Equal bins from the least value on, so that none seems to hold a pair closer than the closest.
fn histogram(values: &[f64], notes: &mut Notes) -> Vec<[f64; 2]> {
    let shown = without_outliers(values);
    let NearestStatistics { min, max, .. } = NearestStatistics::of_distances(&shown);
    if shown.len() < values.len() {
        let far = values.len() - shown.len();
        notes.add(format!("The nearest-neighbour histogram leaves out far points ({far})."));
    }
    let width = max / HISTOGRAM_BINS;
    if !width.is_normal() {
        return Vec::new();
    }
    let bin = |value: f64| ((value - min) / width) as usize;
    let middles = (0..bin(max) + 2).map(|bin| min + (bin as f64 + 0.5) * width);
    let mut bins = Vec::from_iter(middles.map(|middle| [middle, 0.0]));
    for value in shown {
        bins[bin(value)][1] += 1.0 / values.len() as f64;
    }
    bins
}

/// The values up to twice the 99th percentile. One far beyond would squash the rest into one bin.
fn without_outliers(values: &[f64]) -> Vec<f64> {
    let mut kept = values.to_vec();
    if let Some(last) = values.len().checked_sub(1) {
        let high = *kept.select_nth_unstable_by(last - last.div_ceil(100), f64::total_cmp).1;
        kept.retain(|&value| value <= 2.0 * high || high == 0.0);
    }
    kept
}

/// Refuses a set of `count` points at once if its analysis would later abort for want of memory.
fn check_memory(count: usize) -> Result<(), Error> {
    // A small set needs most for its spectrum, which is capped, and a large one for its triangulation.
    let bytes = count
        .saturating_mul(1000)
        .min(count.saturating_mul(100).saturating_add(400_000_000))
        .max(count.saturating_mul(450));
    let mut trial = Vec::<u8>::new();
    let reserved = trial.try_reserve_exact(bytes);
    std::hint::black_box(&trial);
    reserved.map_err(|_| {
        let megabytes = bytes / 1_000_000;
        Error::invalid(
            Setting::Argument("points"),
            format!("are too many to analyse in memory: {count} need about {megabytes} MB; allow more memory, or take a part of the domain"),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_sets::*;
    use std::f64::consts::PI;

    fn assert_near(value: Option<f64>, expected: f64) {
        assert!((value.unwrap() - expected).abs() < 1e-9, "{value:?} is not {expected}");
    }

    #[test]
    fn figures_are_averaged_over_sets() {
        let (domain, coarse, fine) = (torus(), square_lattice(10), square_lattice(20));
        let analysis = Analyzer::new(&domain).set(&coarse).set(&fine).analyze().unwrap();
        assert_eq!(analysis.mean.count, 250.0);
        assert_near(analysis.mean.closest_pair, 0.075);
        assert_near(analysis.mean.largest_hole, 0.075 / 2f64.sqrt());
        assert_near(analysis.mean.covered_fraction, PI / 4.0);
        assert_near(analysis.mean.relative_radius, 0.75f64.powf(0.25));
        assert_near(analysis.nearest.map(|nearest| nearest.mean), 0.06);
        assert_near(Some(analysis.nearest_histogram.iter().map(|bin| bin[1]).sum()), 1.0);
        assert_eq!(analysis.notes.len(), 1, "{:?}", analysis.notes);
    }

    #[test]
    fn existing_points_fill_holes_and_may_crowd_each_other() {
        let domain = Domain::sized([10.0]).unwrap();
        let analyzer = Analyzer::new(&domain).set(&[[4.0], [7.0]]);
        let analysis = analyzer.existing(&[[0.0], [0.1], [9.0]]).analyze().unwrap();
        assert_near(analysis.mean.closest_pair, 2.0);
        assert_near(analysis.mean.largest_hole, 1.95);
    }

    #[test]
    fn own_distances_size_the_balls() {
        let (domain, points) = (torus(), [[0.25, 0.5], [0.65, 0.5]]);
        let analyze = |own| Analyzer::new(&domain).set_with_distances(&points, own).analyze();
        let analysis = analyze(&[0.2, 0.4]).unwrap();
        assert_near(analysis.mean.covered_fraction, PI * 0.05);
        assert_near(analysis.nearest_over_own.map(|ratio| ratio.max), 2.0);
        assert_eq!(analysis.mean.relative_radius, None);
        assert!(analyze(&[0.2]).is_err() && analyze(&[0.2, -1.0]).is_err());
    }

    #[test]
    fn degenerate_sets_get_notes() {
        let domain = unit_box();
        for points in [vec![], vec![[0.5; 2]], vec![[0.5; 2]; 500], vec![[7.0; 2], [8.0; 2]]] {
            let analysis = Analyzer::new(&domain).set(&points).analyze().unwrap();
            assert_eq!(analysis.mean.count, points.len() as f64);
            assert!(analysis.notes.iter().any(|note| note.starts_with("No bond order")));
        }
        assert!(Analyzer::new(&domain).analyze().is_err());
    }
}
