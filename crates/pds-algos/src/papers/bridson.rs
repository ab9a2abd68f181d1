//! Bridson's sampler (2007), in his form and in that of Lin and Wu.

use super::accepted::Accepted;
use super::dartboard::Dartboard;
use super::job::Job;
use crate::numbers::random::Random;
use crate::runtime::progress::Halt;
use crate::runtime::vector_level::with_wide_vectors;
use pds_geom::uniform_shell;
use std::array::from_fn;

/// The k that Bridson suggests.
const ATTEMPTS: u32 = 30;

/// The search for a part of the domain that the set has not spread to ends after this many misses
/// in a row, plus one for every [`POINTS_PER_PROBE`] expected points, so that it also finds small
/// parts of large jobs.
const LEAST_PROBES: usize = 200;
const POINTS_PER_PROBE: usize = 16;

pub(crate) fn run<const D: usize>(job: &mut Job<'_, D>) -> Result<(), Halt> {
    if const { D == 2 } {
        with_wide_vectors(
            #[inline(always)]
            || grow(job),
        )
    } else {
        grow(job)
    }
}

#[inline(always)]
fn grow<const D: usize>(job: &mut Job<'_, D>) -> Result<(), Halt> {
    let attempts = job.options.attempts.unwrap_or(ATTEMPTS);
    let one_round = job.options.one_round.unwrap_or(false);
    let (board, mut shell) = (Dartboard::new(job), Shell::new(job));
    let mut accepted = Accepted::new(job)?;
    let (mut active, mut candidates) = (Vec::new(), 0u64);

    while let Some(start) = unreached_place(job, &board, &accepted)? {
        active.push(accepted.add(job, start)?);
        while !active.is_empty() {
            let parent = active.swap_remove(job.random.below(active.len()));
            // Each candidate is drawn one iteration early, so that drawing it overlaps with the
            // test before.
            let mut next = shell.around(parent, &mut job.random);
            for _ in 0..attempts {
                job.tick()?;
                candidates += 1;
                let candidate = std::mem::replace(&mut next, shell.around(parent, &mut job.random));
                if accepted.fits(candidate) && job.contains(candidate) {
                    active.push(accepted.add(job, candidate)?);
                    // Bridson keeps a point active until a whole round fails.
                    if !one_round {
                        active.push(parent);
                        break;
                    }
                }
            }
        }
    }
    job.record_per_point("candidates_per_point", candidates as f64);
    Ok(())
}

/// A random place beyond the shell of every point, if darts find one.
///
/// The first is Bridson's starting point. Later ones start again on islands, and where the front
/// has died: in a narrow passage, or anywhere if it makes few attempts.
fn unreached_place<const D: usize>(
    job: &mut Job<'_, D>,
    board: &Dartboard<D>,
    accepted: &Accepted<D>,
) -> Result<Option<[f64; D]>, Halt> {
    for _ in 0..LEAST_PROBES + job.expected / POINTS_PER_PROBE {
        let dart = board.throw(job)?;
        if accepted.all_beyond(dart, 2.0) {
            return Ok(Some(dart));
        }
    }
    Ok(None)
}

/// Where candidates come from: uniformly by volume, between 1 and 2 from their parent.
///
/// Hardly any of a shell lies in a thin box. So a candidate is uniform across each thin axis,
/// and its shell has only the other dimensions.
struct Shell<const D: usize> {
    /// The box's side on each thin axis.
    thin: [Option<f64>; D],
    dimensions: usize,
    annulus: Annulus,
}

impl<const D: usize> Shell<D> {
    fn new(job: &Job<'_, D>) -> Self {
        // Each narrow axis cuts off a share of the shell, so more dimensions need more room.
        let least_side = (D as f64 / 2.0).min(2.0);
        let thin = job.size.map(|side| (side < least_side).then_some(side));
        let dimensions = thin.iter().filter(|side| side.is_none()).count();
        Self { thin, dimensions, annulus: Annulus { offsets: [0; Annulus::STOCK], left: 0 } }
    }

    #[inline(always)]
    fn around(&mut self, parent: [f64; D], random: &mut Random<'_>) -> [f64; D] {
        if self.dimensions < D {
            return self.around_in_slab(parent, random);
        }
        if D == 2 {
            let offset = self.annulus.next(random);
            return from_fn(|a| parent[a] + offset[a]);
        }
        let offset: [f64; D] = uniform_shell(1.0, 2.0, || random.uniform());
        from_fn(|a| parent[a] + offset[a])
    }

    fn around_in_slab(&self, parent: [f64; D], random: &mut Random<'_>) -> [f64; D] {
        // A uniform direction, projected on some of the axes, is a uniform direction among those.
        let direction: [f64; D] = uniform_shell(1.0, 1.0, || random.uniform());
        let thick = (0..D).filter(|&a| self.thin[a].is_none());
        let length = thick.map(|a| direction[a] * direction[a]).sum::<f64>().sqrt();
        let volume = 1.0 + random.uniform() * ((1u64 << self.dimensions) - 1) as f64;
        let stretch =
            libm::pow(volume, 1.0 / self.dimensions as f64) / length.max(f64::MIN_POSITIVE);
        from_fn(|a| match self.thin[a] {
            Some(side) => side * random.uniform(),
            None => parent[a] + direction[a] * stretch,
        })
    }
}

/// The shell of the plane, by rejection from its square, which costs less than a sine and cosine.
/// Offsets are made many at a time, so that rejecting one takes no branch.
struct Annulus {
    /// Each has two signed coordinates of 32 bits, in steps of 2⁻³⁰.
    offsets: [u64; Self::STOCK],
    left: usize,
}

impl Annulus {
    const STOCK: usize = 128;

    #[inline]
    fn next(&mut self, random: &mut Random<'_>) -> [f64; 2] {
        while self.left == 0 {
            self.restock(random);
        }
        self.left -= 1;
        Self::coordinates(self.offsets[self.left]).map(|x| f64::from(x) / f64::from(1 << 30))
    }

    #[inline]
    fn coordinates(bits: u64) -> [i32; 2] {
        [bits as i32, (bits >> 32) as i32]
    }

    fn restock(&mut self, random: &mut Random<'_>) {
        let mut kept = 0;
        for bits in random.many_bits::<{ Self::STOCK }>() {
            let [x, y] = Self::coordinates(bits).map(|x| i64::from(x).pow(2) as u64);
            self.offsets[kept % Self::STOCK] = bits;
            kept += usize::from((1 << 60..4 << 60).contains(&(x + y)));
        }
        self.left = kept;
    }
}
