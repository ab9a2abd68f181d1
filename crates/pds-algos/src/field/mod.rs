//! The default sampler: dart throwing as a pure function of the seed.
//!
//! The [`definition`] says which darts there are, when each arrives, and when two conflict. A dart
//! is kept if no earlier kept dart conflicts with it. `docs/spec/field-v1.md` states the same for other
//! implementers. The [`engine`] computes that set quickly, and the tests compare the two.
//!
//! | word | meaning |
//! |---|---|
//! | dart | A candidate point, with a time of arrival. It is *blocked* if a kept point is too close. |
//! | epoch | A slice of time, in which every square of one size gets its darts. Later epochs have smaller squares. |
//! | open | Of a square: it may still have room for a point. |
//! | position | A place on the lattice, in whole numbers. A cell is 2³² positions wide. |
//! | own distance | The distance at a point, if it varies. Two points' *reach* is how far apart they must be. |
//! | cell | A square whose diagonal is the least distance, and which so holds at most one point. |
//! | root | A square of the first epoch. Under one distance it is a cell. |
//! | block | Any box of roots. |
//! | tile | A block whose points are computed, and delivered, together. |
//! | patch | A tile with its *halo*: all that this computation sees. Beyond it, all is *in doubt*. |
//! | doubt | A dart is in doubt if a point that the patch cannot see might block it. A tile is *settled* once all its darts are decided. |
//! | seam | The place where a periodic axis wraps around. |
//! | scene | The request as seen from the lattice, which is the same for every tile. |
//! | rough | In 16 bits or `f32`. A rough test errs on the safe side, and never affects the output. |

mod definition;
pub(crate) mod engine;
#[cfg(test)]
mod tests;

pub(crate) use definition::input::Input;

use crate::finish::{Maximality, Set};
use crate::runtime::progress::Halt;
use definition::scene::{Scene, WITNESS_LEVEL};
use engine::capacity;
use engine::setup::Field;
use engine::tuning::Tuning;
use pds_geom::{Error, Setting};

/// The dimensions for which the field is compiled.
pub(crate) const MOST_DIMENSIONS: usize = 5;

/// Takes each tile's points, and the share of the run that is done.
pub(crate) type Sink<'a, const D: usize> = dyn FnMut(&Set<D>, f64) -> Result<(), Halt> + 'a;

/// Refuses what the field cannot do. A full set has about `full` points, and the caller holds on to
/// `held` bytes during the run.
pub(crate) fn check<const D: usize>(
    input: &Input<'_, D>,
    full: f64,
    held: f64,
) -> Result<(), Error> {
    if const { D <= MOST_DIMENSIONS } {
        let held = held + input.existing.len() as f64 * capacity::EXISTING_BYTES;
        capacity::check(&Scene::bare(input), Tuning::new(input), (input.expected, full), held)
    } else {
        Ok(())
    }
}

/// Refuses only a distance too small for the lattice, which is the same on every machine.
pub(crate) fn check_span<const D: usize>(input: &Input<'_, D>) -> Result<(), Error> {
    if const { D <= MOST_DIMENSIONS } {
        capacity::check_span(&Scene::bare(input), Tuning::new(input), input.expected)
    } else {
        Ok(())
    }
}

/// Whether witnesses, and not random darts, may have placed a set of `count` points: its shape has
/// so little room for each that a random dart need not have hit it before the squares ask for one.
pub(crate) fn is_led_by_witnesses<const D: usize>(
    domain: &pds_geom::Domain<D>,
    distance: f64,
    count: u64,
) -> bool {
    /// The room for a point in the last squares that ask for none. All of so many are missed less
    /// than once in a million times.
    const SQUARES: f64 = 16.0;
    let side = distance / (D as f64).sqrt() / f64::from(1 << (WITNESS_LEVEL - 1));
    domain.shape().is_some()
        && (0..D).fold(domain.rough_volume(), |squares, _| squares / side) < SQUARES * count as f64
}

/// Sends the points to `sink` in Z-order.
pub(crate) fn run<const D: usize>(
    input: &Input<'_, D>,
    sink: &mut Sink<'_, D>,
) -> Result<Maximality, Halt> {
    if const { D <= MOST_DIMENSIONS } {
        Ok(Field::new(input)?.run(sink)?.0)
    } else {
        Err(Error::invalid(
            Setting::Argument("dimension"),
            format!("must be at most {MOST_DIMENSIONS}"),
        )
        .into())
    }
}
