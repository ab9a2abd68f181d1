//! Running the features rung by rung, and again for those that fall short.

use super::apart::Apart;
use super::fill::Fill;
use super::ladder::{self, Climber};
use super::request::Request;
use crate::Features;
use crate::error::Halt;
use crate::finish::{Progress, Set};
use crate::numbers::hash;

/// The points so far.
pub(super) struct Placed {
    /// Those of each feature.
    pub(super) points: Vec<Vec<[f64; 2]>>,
    /// No two are closer than this. Unless the request sets it, it is that of the lowest rung that gave any.
    pub(super) distance: f64,
}

/// Gives each feature its count, or all that it has room for.
pub(super) fn place(
    request: &Request,
    mut waiting: Vec<Climber>,
    progress: &mut Progress<'_>,
) -> Result<Placed, Halt> {
    let expected: f64 = waiting.iter().map(|climber| climber.expected).sum();
    let distance = request.min_distance.unwrap_or(f64::INFINITY);
    let placed = Placed { points: vec![Vec::new(); request.counts.len()], distance };
    let unfiled = request.existing.clone();
    let mut rounds =
        Rounds { request, placed, apart: None, unfiled, expected, runs: 0, is_first: true };
    let mut done = 0.0;
    while !waiting.is_empty() {
        // The most crowded features go first, since they have no room to give away.
        waiting.sort_unstable_by_key(|climber| (climber.rung, climber.feature));
        for group in std::mem::take(&mut waiting).chunk_by(|a, b| a.rung == b.rung) {
            let share = group.iter().map(|climber| climber.expected).sum::<f64>() / expected;
            waiting.extend(
                rounds.run(group, &mut |part| progress(f64::min(done + part * share, 1.0)))?,
            );
            done += share;
        }
        rounds.is_first = false;
    }
    Ok(rounds.placed)
}

struct Rounds<'a> {
    request: &'a Request,
    placed: Placed,
    /// The existing and placed points. They are filed only once a run has to keep away from them.
    apart: Option<Apart>,
    unfiled: Vec<[f64; 2]>,
    expected: f64,
    runs: u64,
    /// No feature is on its second try.
    is_first: bool,
}

impl Rounds<'_> {
    /// Fills features that are on one rung, and returns those that must try again.
    fn run(
        &mut self,
        group: &[Climber],
        progress: &mut Progress<'_>,
    ) -> Result<Vec<Climber>, Halt> {
        let request = self.request;
        let features =
            request.features.select(&Vec::from_iter(group.iter().map(|climber| climber.feature)));
        let distance = ladder::distance(request, group[0].rung);
        let (clearance, seed) =
            (distance.min(self.placed.distance), hash::word(request.seed, self.runs));
        self.runs += 1;

        // At the request's own distance the sampler sees all earlier points, so a shortfall is certain.
        let is_final = request.min_distance == Some(distance);
        let earlier = request.existing.iter().chain(self.placed.points.iter().flatten());
        let existing = if is_final { earlier.copied().collect() } else { Vec::new() };
        let mut set = Fill { request, features: &features, distance, clearance, existing, seed }
            .run(progress)?;
        if !is_final {
            self.keep_apart(&mut set, distance, clearance)?;
        }

        let (mut again, mut freed_room) = (Vec::new(), false);
        for (&climber, mut own) in group.iter().zip(self.share_out(&set, &features, seed)) {
            let points = &mut self.placed.points[climber.feature];
            let wanted = request.counts[climber.feature] - points.len();
            if own.points.len() < wanted {
                again.push(climber);
            }
            if own.points.len() >= wanted || climber.is_lowest() {
                freed_room |= own.points.len() > wanted;
                own.keep_earliest(wanted);
                if !own.points.is_empty() {
                    self.placed.distance = clearance;
                }
                self.unfiled.extend_from_slice(&own.points);
                points.append(&mut own.points);
            }
        }
        // A neighbour's dropped points may have stood in the way.
        again.retain(|climber| !climber.is_lowest() || (is_final && freed_room));
        Ok(again.into_iter().map(Climber::lower).collect())
    }

    /// Drops the points of a run at `distance` that are within `clearance` of an earlier one.
    fn keep_apart(&mut self, set: &mut Set<2>, distance: f64, clearance: f64) -> Result<(), Halt> {
        if self.apart.is_none() && !self.unfiled.is_empty() {
            self.apart = Some(Apart::new(self.request, distance, self.expected as usize)?);
        }
        if let Some(apart) = &mut self.apart {
            self.unfiled.drain(..).for_each(|point| apart.insert(point));
            set.retain(|_, point, _| apart.is_clear(point, clearance));
        }
        Ok(())
    }

    /// The points of each feature. Where features overlap, the first has them on the first try. After
    /// that chance decides, or a feature under others would go down the ladder once for each of them.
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
