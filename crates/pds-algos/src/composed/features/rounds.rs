//! Running the features level by level, and again for those that fall short.

use super::apart::Apart;
use super::fill::Fill;
use super::input::Input;
use super::levels::{self, PendingFeature};
use super::pool::{self, Pool};
use crate::finish::Set;
use crate::numbers::hash;
use crate::runtime::progress::{Halt, Progress};
use pds_geom::Features;

/// The points so far.
pub(super) struct Placed {
    /// Those of each feature.
    pub(super) points: Vec<Vec<[f64; 2]>>,
    /// No two are closer than this. Unless the request sets it, it is that of the lowest level that
    /// a feature started on or got points from.
    pub(super) distance: f64,
}

/// Gives each feature its count, or all that it has room for.
pub(super) fn place(
    input: &Input,
    mut waiting: Vec<PendingFeature>,
    progress: &mut Progress<'_>,
) -> Result<Placed, Halt> {
    let expected: f64 = waiting.iter().map(|pending| pending.expected).sum();
    let lowest =
        levels::distance(input, waiting.iter().map(|pending| pending.level).min().unwrap_or(0));
    let distance = input.min_distance.unwrap_or(lowest);
    let placed = Placed { points: vec![Vec::new(); input.counts.len()], distance };
    let apart = Apart::new(input, lowest, expected as usize)?;
    let mut rounds = Rounds { input, placed, apart, pool: None, runs: 0, is_first: true };
    let mut done = 0.0;
    while !waiting.is_empty() {
        // The most crowded features go first, since they have no room to give away.
        waiting.sort_unstable_by_key(|pending| (pending.level, pending.feature));
        for group in std::mem::take(&mut waiting).chunk_by(|a, b| a.level == b.level) {
            let share = group.iter().map(|pending| pending.expected).sum::<f64>() / expected;
            let again =
                rounds.run(group, &mut |part| progress(f64::min(done + part * share, 1.0)))?;
            waiting.extend(again.into_iter().map(PendingFeature::lower));
            done += share;
        }
        rounds.is_first = false;
    }
    Ok(rounds.placed)
}

struct Rounds<'a> {
    input: &'a Input,
    placed: Placed,
    /// The existing and placed points.
    apart: Apart,
    pool: Option<Pool>,
    runs: u64,
    /// No feature is on its second try.
    is_first: bool,
}

/// What the features on one level share.
#[derive(Clone, Copy)]
struct Level {
    distance: f64,
    /// How far their points keep from all others.
    clearance: f64,
    /// Whether the distance is the request's own, so that none can go lower.
    is_final: bool,
    seed: u64,
}

impl Rounds<'_> {
    /// Fills features that are on one level, and returns those that must try again.
    fn run(
        &mut self,
        group: &[PendingFeature],
        progress: &mut Progress<'_>,
    ) -> Result<Vec<PendingFeature>, Halt> {
        let (input, distance) = (self.input, levels::distance(self.input, group[0].level));
        let level = Level {
            distance,
            clearance: distance.min(self.placed.distance),
            is_final: input.min_distance == Some(distance),
            seed: hash::word(input.settings.seed, self.runs),
        };
        self.runs += 1;
        let is_plain = !input.on_ground && !input.is_confined();
        let is_small = |pending: &PendingFeature| {
            let polygon = input.features.polygon(pending.feature);
            is_plain
                && !pending.is_lowest()
                && polygon.is_some_and(|polygon| pool::suits(polygon, distance))
        };
        let (small, large): (Vec<_>, Vec<_>) = group.iter().copied().partition(is_small);
        if self.pool.is_none() && small.len() < pool::FEWEST_TAKERS {
            return self.fill_together(group, level, progress);
        }
        progress(0.0)?;
        let mut again =
            if large.is_empty() { large } else { self.fill_together(&large, level, progress)? };
        for pending in small {
            if !self.fill_from_pool(pending.feature, level)? {
                again.push(pending);
            }
        }
        Ok(again)
    }

    /// Gives a small polygon all its points or none, and says which.
    fn fill_from_pool(&mut self, feature: usize, level: Level) -> Result<bool, Halt> {
        let (input, wanted) = (self.input, self.input.counts[feature]);
        let Some(polygon) = input.features.polygon(feature) else { return Ok(false) };
        let pool = match &mut self.pool {
            Some(pool) => pool,
            none => none.insert(Pool::new(input.settings.seed)?),
        };
        let inside =
            pool.points_in(input, polygon, level.distance, hash::word(level.seed, feature as u64))?;
        let points = Vec::from_iter(
            inside.filter(|&point| self.apart.is_clear(point, level.clearance)).take(wanted),
        );
        let is_enough = points.len() == wanted;
        if is_enough {
            self.keep(feature, &points, level);
        }
        Ok(is_enough)
    }

    /// Fills features with one run of a sampler, and returns those that must try again.
    fn fill_together(
        &mut self,
        group: &[PendingFeature],
        level: Level,
        progress: &mut Progress<'_>,
    ) -> Result<Vec<PendingFeature>, Halt> {
        let (input, Level { distance, clearance, is_final, seed }) = (self.input, level);
        let features =
            input.features.select(&Vec::from_iter(group.iter().map(|pending| pending.feature)));
        // On the final level the sampler itself sees all earlier points, so a shortfall is certain.
        let earlier = input.existing.iter().chain(self.placed.points.iter().flatten());
        let existing = if is_final { earlier.copied().collect() } else { Vec::new() };
        let mut set = Fill { input, features: &features, distance, clearance, existing, seed }
            .run(progress)?;
        if !is_final {
            let is_clear = Vec::from_iter(
                set.points.iter().map(|&point| self.apart.is_clear(point, clearance)),
            );
            set.retain(|index, _, _| is_clear[index]);
        }

        let (mut again, mut freed_room) = (Vec::new(), false);
        for (&pending, mut own) in group.iter().zip(self.share_out(&set, &features, seed)) {
            let wanted = input.counts[pending.feature] - self.placed.points[pending.feature].len();
            if own.points.len() < wanted {
                again.push(pending);
            }
            if own.points.len() >= wanted || pending.is_lowest() {
                freed_room |= own.points.len() > wanted;
                own.keep_earliest(wanted);
                self.keep(pending.feature, &own.points, level);
            }
        }
        // A neighbour's dropped points may have stood in the way.
        again.retain(|pending| !pending.is_lowest() || (is_final && freed_room));
        Ok(again)
    }

    fn keep(&mut self, feature: usize, points: &[[f64; 2]], level: Level) {
        if !points.is_empty() {
            self.placed.distance = level.clearance;
            self.placed.points[feature].extend_from_slice(points);
            self.apart.add(points);
        }
    }

    /// The points of each feature. Where features overlap, the first has them on the first try. After
    /// that chance decides, or a feature under others would go down a level once for each of them.
    fn share_out(&self, set: &Set<2>, features: &Features, seed: u64) -> Vec<Set<2>> {
        let by_chance = |point: &[f64; 2]| {
            let holding = features.holding(*point);
            hash::id(seed, point)
                .checked_rem(holding.len() as u64)
                .map(|choice| holding[choice as usize])
        };
        let owners = match self.is_first {
            true => features.locate(&set.points),
            false => set.points.iter().map(by_chance).collect(),
        };
        let mut counts = vec![0; features.len()];
        owners.iter().flatten().for_each(|&owner| counts[owner] += 1);
        let with_room =
            |count| Set { points: Vec::with_capacity(count), arrivals: Vec::with_capacity(count) };
        let mut shares: Vec<Set<2>> = counts.into_iter().map(with_room).collect();
        for (index, owner) in owners.into_iter().enumerate() {
            if let Some(owner) = owner {
                shares[owner].points.push(set.points[index]);
                shares[owner].arrivals.push(set.arrivals[index]);
            }
        }
        shares
    }
}
