//! Dart throwing as it is defined, with every dart tested against every point. It shares no code
//! with the samplers.

use pds_geom::{Domain, Spacing};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use std::array::from_fn;

/// Throws darts at a box that starts at zero.
pub struct Thrower<'a> {
    domain: &'a Domain<2>,
    spacing: &'a Spacing<2>,
    random: Xoshiro256PlusPlus,
    size: [f64; 2],
    /// The period, or infinity.
    period: [f64; 2],
    /// The darts that were kept, in order.
    pub points: Vec<[f64; 2]>,
    own: Vec<f64>,
}

impl<'a> Thrower<'a> {
    /// A thrower that has no points yet.
    pub fn new(domain: &'a Domain<2>, spacing: &'a Spacing<2>, seed: u64) -> Self {
        assert_eq!(domain.bounds().min(), [0.0; 2]);
        let size = domain.bounds().size();
        Self {
            domain,
            spacing,
            // Not the stream that a sampler draws from the same seed.
            random: Xoshiro256PlusPlus::seed_from_u64(!seed),
            size,
            period: from_fn(|a| if domain.periodic_axes()[a] { size[a] } else { f64::INFINITY }),
            points: Vec::new(),
            own: Vec::new(),
        }
    }

    /// Throws one dart at the whole box, and says whether it was kept.
    pub fn throw(&mut self) -> bool {
        self.throw_at([0.0; 2], self.size)
    }

    /// The first `count` points. There must be room for them.
    pub fn first(mut self, count: usize) -> Vec<[f64; 2]> {
        while self.points.len() < count {
            self.throw();
        }
        self.points
    }

    /// What throwing for ever would leave.
    ///
    /// That needs one short cut: no dart is thrown at a part of the box where one point blocks them
    /// all. A varying distance must be constant on each of 16 x 16 equal parts.
    pub fn saturate(mut self) -> Vec<[f64; 2]> {
        let (mut parts, mut size) = (vec![[0.0; 2]], self.size);
        for halvings in 1..=40 {
            size = size.map(|side| side / 2.0);
            let quarters = |[x, y]: [f64; 2]| {
                [[x, y], [x + size[0], y], [x, y + size[1]], [x + size[0], y + size[1]]]
            };
            let is_open = |low: &[f64; 2]| {
                halvings < 4 || !self.blocks(from_fn(|a| low[a] + size[a] / 2.0), size)
            };
            parts = parts.into_iter().flat_map(quarters).filter(is_open).collect();
            for _ in 0..parts.len() {
                let part = self.random.random_range(0..parts.len());
                self.throw_at(parts[part], size);
            }
        }
        self.points
    }

    fn throw_at(&mut self, low: [f64; 2], size: [f64; 2]) -> bool {
        let dart = from_fn(|a| low[a] + size[a] * self.random.random::<f64>());
        let fits = !self.blocks(dart, [0.0; 2]) && self.domain.contains(dart);
        if fits {
            self.points.push(dart);
            self.own.push(self.spacing.at(dart));
        }
        fits
    }

    /// Whether one point blocks the whole rectangle of this size around `center`.
    fn blocks(&self, center: [f64; 2], size: [f64; 2]) -> bool {
        let (here, rule) = (self.spacing.at(center), self.spacing.rule());
        self.points.iter().zip(&self.own).any(|(point, &own)| {
            let far = |a: usize| {
                let direct = (point[a] - center[a]).abs();
                direct.min(self.period[a] - direct) + size[a] / 2.0
            };
            far(0).powi(2) + far(1).powi(2) < rule.between(here, own).powi(2)
        })
    }
}
