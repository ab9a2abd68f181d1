//! Finding the distance at which a sampler's full set has a given count.
//!
//! The scales that are tried decide the points, so they are frozen: see `docs/spec/field-v1.md`.

use crate::runtime::progress::Halt;
use pds_geom::{Error, Setting};

/// The most trials that assume the count to be inversely proportional to the volume of a point's
/// ball.
const GUIDED_TRIALS: usize = 60;

/// The most further trials, if none of those had enough points. They suffice for all the digits of
/// an `f64`.
const BISECTING_TRIALS: usize = 128;

/// Scales closer than this factor are not told apart. A count that jumps over the accepted range
/// would be bisected for ever.
const NARROW: f64 = 1.0001;

/// A count that is wanted of a sampler whose support has some dimension: 2 for a surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Count {
    wanted: usize,
    dimension: f64,
}

impl Count {
    pub(crate) fn new(wanted: usize, dimension: usize) -> Self {
        Self { wanted, dimension: dimension as f64 }
    }

    /// How many more points a full set may have. It keeps the distance within 0.5%.
    fn spare(self) -> f64 {
        0.005 * self.dimension * self.wanted as f64
    }

    /// The count to aim for. A set's count varies by about √(0.06 N), so aiming two such deviations
    /// high usually needs one trial.
    pub(crate) fn aim(self) -> f64 {
        let wanted = self.wanted as f64;
        wanted + (0.5 * wanted.sqrt()).min(self.spare() / 2.0)
    }

    /// The factor on the distance, from `low` to `high`, at which the `expected` count meets the aim.
    pub(crate) fn first_scale(
        self,
        [mut low, mut high]: [f64; 2],
        expected: &dyn Fn(f64) -> f64,
    ) -> f64 {
        for _ in 0..50 {
            let middle = low.sqrt() * high.sqrt();
            *if expected(middle) >= self.aim().floor() { &mut low } else { &mut high } = middle;
        }
        low
    }

    /// The smallest of the tried sets that has enough points.
    ///
    /// `trial` makes a full set at a factor on the distance and returns its count with it. It may give
    /// up with `None` once it has more points than its second argument, or if the distance is too
    /// small for it.
    pub(crate) fn search<T>(
        self,
        first_scale: f64,
        mut trial: impl FnMut(f64, usize) -> Result<Option<(usize, T)>, Halt>,
    ) -> Result<T, Halt> {
        let mut best = None;
        let mut search = Search { count: self, crowded: 0.0, sparse: f64::INFINITY, least: None };
        search.run(first_scale, &mut |scale, give_up, useful| {
            let Some((found, made)) = trial(scale, give_up)? else {
                return Ok(None);
            };
            if useful(found) {
                best = Some(made);
            }
            Ok(Some(found))
        })?;
        best.ok_or_else(|| self.not_reached().into())
    }

    fn not_reached(self) -> Error {
        let rule = "was not reached at any distance; the domain may be empty";
        Error::invalid(Setting::Count, format!("of {} {rule}", self.wanted))
    }
}

/// Makes and counts a set as [`Count::search`] describes, and keeps it if its count passes a test.
type Trial<'a> = dyn FnMut(f64, usize, &dyn Fn(usize) -> bool) -> Result<Option<usize>, Halt> + 'a;

/// What the trials so far have shown.
struct Search {
    count: Count,
    /// The last scale that gave enough points, or 0.
    crowded: f64,
    /// The last scale that gave too few, or infinity.
    sparse: f64,
    /// The count of the set that is kept.
    least: Option<usize>,
}

impl Search {
    fn run(&mut self, first_scale: f64, trial: &mut Trial<'_>) -> Result<(), Halt> {
        self.follow_counts(first_scale, trial)?;
        if self.least.is_none() { self.bisect(trial) } else { Ok(()) }
    }

    /// Corrects the scale by how far each count is off, which converges quickly in a domain much
    /// wider than the distance.
    fn follow_counts(&mut self, mut scale: f64, trial: &mut Trial<'_>) -> Result<(), Halt> {
        for _ in 0..GUIDED_TRIALS {
            let found = self.attempt(scale, self.give_up(), trial)?;
            if self.is_done() {
                break;
            }
            scale *= self.stretch((found as f64).max(0.25) / self.count.aim());
            if scale <= self.crowded || scale >= self.sparse {
                scale = self.middle();
            }
        }
        Ok(())
    }

    /// Takes steps that do not depend on the counts. Small islands hold one point each over a wide
    /// range of distances, through which corrections only creep.
    fn bisect(&mut self, trial: &mut Trial<'_>) -> Result<(), Halt> {
        for _ in 0..BISECTING_TRIALS {
            if self.is_narrow() {
                // The count jumps from too few to far too many, so that set must serve.
                return self.attempt(self.crowded, usize::MAX, trial).map(drop);
            }
            let scale = if self.crowded == 0.0 {
                self.sparse * self.stretch(0.25)
            } else if self.sparse == f64::INFINITY {
                self.crowded * self.stretch(4.0)
            } else {
                self.middle()
            };
            self.attempt(scale, self.give_up(), trial)?;
            if self.is_done() {
                break;
            }
        }
        Ok(())
    }

    /// Makes one trial and returns its count. One that gave up counts as far too many.
    fn attempt(&mut self, scale: f64, most: usize, trial: &mut Trial<'_>) -> Result<usize, Halt> {
        let (wanted, least) = (self.count.wanted, self.least);
        let useful = |found: usize| found >= wanted && least.is_none_or(|least| found < least);
        let counted = trial(scale, most, &useful)?;
        self.least = counted.filter(|&found| useful(found)).or(least);
        let found = counted.unwrap_or(most.saturating_mul(2));
        *if found < wanted { &mut self.sparse } else { &mut self.crowded } = scale;
        Ok(found)
    }

    /// The count beyond which a set is not worth finishing.
    fn give_up(&self) -> usize {
        self.count.wanted.saturating_mul(2).saturating_add(100)
    }

    /// The factor on the distance that divides the count by `ratio`, in a domain much wider than
    /// the distance.
    fn stretch(&self, ratio: f64) -> f64 {
        libm::pow(ratio, 1.0 / self.count.dimension)
    }

    fn middle(&self) -> f64 {
        self.crowded.sqrt() * self.sparse.sqrt()
    }

    fn is_narrow(&self) -> bool {
        self.sparse < self.crowded * NARROW
    }

    fn is_done(&self) -> bool {
        let most = self.count.wanted.saturating_add(self.count.spare() as usize);
        self.least.is_some_and(|least| least <= most || self.is_narrow())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The count that a search in the plane settles on, if a full set has `count_at` each scale.
    fn settled(wanted: usize, count_at: impl Fn(f64) -> usize) -> Option<usize> {
        let trial = |scale, most| Ok(Some(count_at(scale)).filter(|&n| n <= most).map(|n| (n, n)));
        Count::new(wanted, 2).search(1.0, trial).ok()
    }

    #[test]
    fn a_long_plateau_is_crossed_to_the_count() {
        let islands = |scale: f64| ((1e-12 / scale).powi(2) as usize).max(1000);
        assert!((1001..=1011).contains(&settled(1001, islands).unwrap()));
    }

    #[test]
    fn a_jump_to_far_too_many_still_gives_a_set() {
        assert_eq!(settled(26, |scale| if scale < 1e-3 { 5000 } else { 25 }), Some(5000));
    }

    #[test]
    fn a_count_that_no_scale_gives_is_an_error() {
        assert_eq!(settled(26, |_| 25), None);
    }
}
