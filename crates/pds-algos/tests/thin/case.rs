//! Requests as plain data, and clouds that are made to be awkward.

use pds_algos::{Rule, Thinned, Thinner};
use pds_analysis::SubsetVerifier;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

pub(crate) const RULES: [Rule; 3] = [Rule::Smaller, Rule::Mean, Rule::Larger];

/// Uniform numbers from 0 to 1.
pub(crate) fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || (random.random::<u64>() >> 11) as f64 / (1u64 << 53) as f64
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Pattern {
    Scattered,
    /// Whole numbers, so that many pairs tie with the distance and many points repeat.
    Lattice,
    Line,
    /// Clumps within clumps, and points that are very far away.
    Clumps,
    /// Coordinates of all sizes.
    Powers,
}

pub(crate) const PATTERNS: [Pattern; 5] =
    [Pattern::Scattered, Pattern::Lattice, Pattern::Line, Pattern::Clumps, Pattern::Powers];

#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    pub(crate) points: Vec<f64>,
    pub(crate) dimension: usize,
    /// Used if `distances` is empty.
    pub(crate) distance: f64,
    pub(crate) distances: Vec<f64>,
    pub(crate) rule: Rule,
    pub(crate) priority: Vec<f64>,
    pub(crate) periods: Vec<Option<f64>>,
    pub(crate) existing: Vec<f64>,
    pub(crate) existing_distances: Vec<f64>,
    pub(crate) seed: u64,
}

impl Case {
    /// `count` points, most of them in a cube from 0 to `side`, to be thinned to the distance 1.
    pub(crate) fn new(pattern: Pattern, count: usize, dimension: usize, side: f64) -> Self {
        let (mut next, mut points) = (uniform(count as u64), Vec::new());
        for row in 0..count {
            let along = next();
            points.extend((0..dimension).map(|_| match pattern {
                Pattern::Scattered => side * next(),
                Pattern::Lattice => (side * next()).floor(),
                Pattern::Line => side * along,
                Pattern::Clumps if row < 4 => [1e140, -1e90, 1e40, 1e12][row],
                Pattern::Clumps => (side * along).floor() + next() * [2.0, 1e-3, 1e-9][row % 3],
                Pattern::Powers => libm::ldexp(next() - 0.5, (400.0 * next()) as i32 - 385),
            }));
        }
        Self { points, dimension, distance: 1.0, periods: vec![None; dimension], ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len() / self.dimension
    }

    pub(crate) fn point(&self, row: usize) -> &[f64] {
        &self.points[row * self.dimension..][..self.dimension]
    }

    pub(crate) fn thinner(&self) -> Thinner<'_> {
        let mut thinner = match self.distances[..] {
            [] => Thinner::new(&self.points, self.dimension, self.distance),
            _ => Thinner::with_distances(&self.points, self.dimension, &self.distances),
        }
        .unwrap();
        if !self.priority.is_empty() {
            thinner = thinner.priority(&self.priority);
        }
        if !self.existing_distances.is_empty() {
            thinner = thinner.existing_distances(&self.existing_distances);
        }
        thinner.rule(self.rule).periodic(&self.periods).existing(&self.existing).seed(self.seed)
    }

    pub(crate) fn kept(&self) -> Vec<usize> {
        self.thinner().thin().unwrap().indices
    }

    /// The same with every distance multiplied.
    pub(crate) fn scaled(&self, scale: f64) -> Self {
        let times = |distances: &[f64]| distances.iter().map(|own| own * scale).collect();
        Self {
            distance: self.distance * scale,
            distances: times(&self.distances),
            existing_distances: times(&self.existing_distances),
            ..self.clone()
        }
    }

    /// Holds a result to what its report promises, judged by `pds-analysis`.
    #[track_caller]
    pub(crate) fn verify(&self, thinned: &Thinned) {
        let case = self.scaled(thinned.scale);
        let mut verifier = match case.distances[..] {
            [] => SubsetVerifier::new(&case.points, case.dimension, case.distance),
            _ => SubsetVerifier::with_distances(&case.points, case.dimension, &case.distances),
        }
        .unwrap();
        if !case.existing_distances.is_empty() {
            verifier = verifier.existing_distances(&case.existing_distances);
        }
        let holes = thinned.report.maximality == pds_algos::Maximality::NotPromised;
        let verifier = verifier.rule(case.rule).periodic(&case.periods).existing(&case.existing);
        let verdict = verifier.allow_holes(holes).verify_indices(&thinned.indices).unwrap();
        assert!(verdict.passed(), "{verdict}");
        assert!(thinned.indices.is_sorted() && thinned.report.count == verdict.count as u64);
    }

    /// A case in which the seed chooses the cloud and every setting.
    pub(crate) fn varied(seed: u64, count: usize) -> Self {
        let mut next = uniform(seed);
        let dimension = [1, 2, 2, 3, 3, 5, 12][seed as usize % 7];
        let side = libm::pow(count as f64 / 12.0, 1.0 / dimension as f64).ceil();
        let mut case = Self::new(PATTERNS[seed as usize % 5], count, dimension, side);
        (case.seed, case.rule) = (seed, RULES[seed as usize % 3]);
        if next() < 0.5 {
            let spread = if next() < 0.5 { 2.0 } else { 12.0 };
            case.distances =
                (0..count).map(|_| libm::exp2(2.0 - (spread * next()).round())).collect();
        }
        if next() < 0.5 {
            let levels = [f64::NAN, -0.0, 0.0, -2.0, 1e-300, f64::INFINITY, f64::NEG_INFINITY];
            let slope = next() < 0.5;
            let priority = |row| if slope { case.point(row)[0] } else { levels[row % 7] };
            case.priority = (0..count).map(priority).collect();
        }
        if next() < 0.5 {
            let mut period = || [None, Some(side), Some(1.25)][(2.2 * next()) as usize];
            case.periods = (0..dimension).map(|_| period()).collect();
        }
        if next() < 0.5 {
            case.existing = (0..5 * dimension).map(|_| side * next()).collect();
            if next() < 0.5 {
                case.existing_distances = vec![0.0, 0.5, 1.0, 2.0, 3.0];
            }
        }
        case
    }
}
