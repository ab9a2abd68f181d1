//! Uniform darts in any domain.

use super::job::Job;
use crate::runtime::progress::Halt;
use pds_geom::{DomainKind, Error, Overlap, Remedy, Setting, uniform_shell};
use std::array::from_fn;

/// A shape's cover is refined until it has this many boxes, or a quarter of them are inside.
const MOST_BOXES: usize = 1 << 13;

/// Halvings of each axis after which a cover's corners would run out of digits.
const MOST_HALVINGS: usize = 48;

/// The run is given up after this many darts in a row have fallen outside the shape.
const MOST_STRAYS: usize = 100_000;

/// Where darts are aimed: a region that holds the domain and little else.
pub(crate) enum Dartboard<const D: usize> {
    Box,
    /// A ball fills almost none of its box in high dimensions, so it has its own warp.
    Ball,
    /// Equal boxes that together hold a shape.
    Cover {
        corners: Vec<[f64; D]>,
        size: [f64; D],
    },
}

impl<const D: usize> Dartboard<D> {
    pub(crate) fn new(job: &Job<'_, D>) -> Self {
        match job.kind() {
            DomainKind::Box => Self::Box,
            DomainKind::Ball(_) => Self::Ball,
            _ => Self::cover(job),
        }
    }

    fn cover(job: &Job<'_, D>) -> Self {
        let (mut corners, mut size) = (vec![[0.0; D]], job.size);
        for _ in 0..MOST_HALVINGS * D {
            let longest = (0..D).fold(0, |best, a| if size[a] > size[best] { a } else { best });
            size[longest] /= 2.0;
            let halves = corners.iter().flat_map(|&low| {
                let mut high = low;
                high[longest] += size[longest];
                [low, high]
            });
            let mut inside = 0;
            let touches = |corner: &[f64; D]| {
                let overlap = job.overlap(*corner, from_fn(|a| corner[a] + size[a]));
                inside += usize::from(overlap == Overlap::Inside);
                overlap != Overlap::Outside
            };
            corners = halves.filter(touches).collect();
            if corners.len() >= MOST_BOXES || corners.len() <= 4 * inside {
                break;
            }
        }
        Self::Cover { corners, size }
    }

    /// A uniform point of the domain.
    #[inline]
    pub(crate) fn throw(&self, job: &mut Job<'_, D>) -> Result<[f64; D], Halt> {
        for _ in 0..MOST_STRAYS {
            job.tick()?;
            let dart = match self {
                Self::Box => return Ok(job.size.map(|side| side * job.random.uniform())),
                Self::Ball => {
                    let radius = job.size[0] / 2.0;
                    uniform_shell::<D>(0.0, 1.0, || job.random.uniform())
                        .map(|x| radius * (1.0 + x))
                }
                Self::Cover { corners, size } => match corners.get(job.random.below(corners.len()))
                {
                    Some(corner) => from_fn(|a| corner[a] + size[a] * job.random.uniform()),
                    None => break,
                },
            };
            if job.contains(dart) {
                return Ok(dart);
            }
        }
        let what = "the domain is too thin for random darts to hit";
        Err(Error::unsupported(what).advise(Remedy::Choose(Setting::Algorithm, "field")).into())
    }
}
