//! The searches behind a subset's verdict. Points are padded with zeros to a fixed dimension.

use crate::neighbors::{Neighbors, Query, Site};
use crate::verify::pairs::tightest_pair;
use crate::{Error, WorstPair, parallel};
use pds_geom::Rule;
use std::array::from_fn;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// The points of one task.
const CHUNK: usize = 8192;

/// Points, one after another, each with its own distance.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub(super) coordinates: &'a [f64],
    pub(super) own: &'a (dyn Fn(usize) -> f64 + Sync),
}

/// Points that others must keep clear of under a rule.
pub(super) struct Group<const D: usize> {
    tree: Neighbors<D>,
    rule: Rule,
}

/// A space of up to `D` dimensions.
pub(super) struct Space<const D: usize> {
    dimension: usize,
    periods: [f64; D],
    /// Whether the points span more than a period, and so have to be brought into one.
    wraps: [bool; D],
    corners: [[f64; D]; 2],
    stop: Arc<AtomicBool>,
}

impl<const D: usize> Space<D> {
    /// The space around some lists of points. It has an axis for each period.
    pub(super) fn around(
        lists: [&[f64]; 3],
        periods: &[Option<f64>],
        stop: &Arc<AtomicBool>,
    ) -> Self {
        let dimension = periods.len();
        let periods = from_fn(|a| periods.get(a).copied().flatten().unwrap_or(f64::INFINITY));
        let mut space = Self {
            dimension,
            periods,
            wraps: [false; D],
            corners: [[0.0; D]; 2],
            stop: stop.clone(),
        };
        for a in 0..dimension {
            let along = || lists.iter().flat_map(|list| list.iter().skip(a).step_by(dimension));
            let low = along().copied().reduce(f64::min).unwrap_or(0.0);
            let high = along().copied().reduce(f64::max).unwrap_or(0.0);
            space.wraps[a] = high - low > periods[a];
            [space.corners[0][a], space.corners[1][a]] =
                if space.wraps[a] { [0.0, periods[a]] } else { [low, high] };
        }
        space
    }

    fn len(&self, rows: Rows<'_>) -> usize {
        rows.coordinates.len() / self.dimension
    }

    fn place(&self, rows: Rows<'_>, row: usize) -> [f64; D] {
        let point = &rows.coordinates[row * self.dimension..][..self.dimension];
        from_fn(|a| match point.get(a) {
            Some(x) if self.wraps[a] => x.rem_euclid(self.periods[a]),
            x => x.copied().unwrap_or(0.0),
        })
    }

    pub(super) fn group(&self, rows: Rows<'_>, rule: Rule) -> Result<Group<D>, Error> {
        let points = (0..self.len(rows)).map(|row| (self.place(rows, row), (rows.own)(row)));
        Ok(Group {
            tree: Neighbors::with_periods(points, self.corners, self.periods, &self.stop)?,
            rule,
        })
    }

    /// The worst pair among the `kept` points, or between one of them and an existing point.
    pub(super) fn worst_pair(
        &self,
        kept: Rows<'_>,
        rule: Rule,
        existing: &Group<D>,
    ) -> Result<Option<WorstPair>, Error> {
        let among = tightest_pair(&self.group(kept, rule)?.tree, rule, usize::MAX);
        let with_existing = (0..self.len(kept)).filter_map(|row| {
            let found = existing.closest(self.place(kept, row), (kept.own)(row), f64::INFINITY)?;
            Some(WorstPair { indices: [row, found.indices[1]], ..found })
        });
        let share = |pair: &WorstPair| pair.distance / pair.required;
        Ok(among.into_iter().chain(with_existing).min_by(|a, b| share(a).total_cmp(&share(b))))
    }

    /// How many points are farther than `slack` times their required distance from all of both
    /// groups, and the first of them. Those that are barred do not count.
    pub(super) fn uncovered(
        &self,
        cloud: Rows<'_>,
        is_barred: &[bool],
        groups: [&Group<D>; 2],
        slack: f64,
    ) -> (usize, Option<usize>) {
        let is_uncovered = |&row: &usize| {
            let (place, own) = (self.place(cloud, row), (cloud.own)(row));
            is_barred.get(row) != Some(&true)
                && groups.iter().all(|group| group.closest(place, own, slack).is_none())
        };
        let count = self.len(cloud);
        let chunks = parallel::map(count.div_ceil(CHUNK), |chunk| {
            let mut rows = (chunk * CHUNK..count.min((chunk + 1) * CHUNK)).filter(is_uncovered);
            rows.next().map(|first| (1 + rows.count(), first))
        });
        let faults = || chunks.iter().flatten();
        (faults().map(|fault| fault.0).sum(), faults().next().map(|fault| fault.1))
    }
}

impl<const D: usize> Group<D> {
    /// Any point within `share` times its required distance of `place`. If the share is infinite,
    /// it is the closest in proportion.
    fn closest(&self, place: [f64; D], own: f64, share: f64) -> Option<WorstPair> {
        let (unit, rule) = (self.tree.scale.recip(), self.rule);
        let mut query = Closest { own, rule, unit, share, any: share.is_finite(), found: None };
        self.tree.search(place.map(|x| x * self.tree.scale), &mut query);
        query.found
    }
}

struct Closest {
    own: f64,
    rule: Rule,
    unit: f64,
    share: f64,
    any: bool,
    found: Option<WorstPair>,
}

impl<const D: usize> Query<D> for Closest {
    fn wants(&self, squared: f64, own: f64) -> bool {
        let (distance, required) = (squared.sqrt() * self.unit, self.rule.between(self.own, own));
        match self.any {
            true => self.found.is_none() && required > 0.0 && distance <= self.share * required,
            false => distance / required < self.share,
        }
    }

    fn take(&mut self, _: usize, site: &Site<D>, squared: f64) {
        let distance = squared.sqrt() * self.unit;
        let required = self.rule.between(self.own, site.own);
        self.share = distance / required;
        let indices = [0, site.index];
        self.found = Some(WorstPair { indices, with_existing: true, distance, required });
    }
}
