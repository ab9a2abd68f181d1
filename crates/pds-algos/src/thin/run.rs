//! One run, from a checked cloud to the kept rows.

use super::cloud::{Cloud, DISTANCES};
use super::status::bits;
use super::sweep::{kept_slots, undecided_rows};
use super::tasks::Tasks;
use super::tree::Tree;
use super::{count, farthest, sketch};
use crate::finish::Order;
use crate::request::settings::Settings;
use crate::runtime::progress::Halt;
use pds_geom::{Error, Message, Setting, message};
use pds_spatial::point_tree::{MAX_POINTS, Points, index_in};

/// The rows that a run keeps.
#[derive(Default)]
pub(super) struct Kept {
    /// In the order that was asked for.
    pub(super) rows: Vec<usize>,
    /// In farthest-point order, the gap of each.
    pub(super) gaps: Vec<f64>,
    /// The factor on the distances.
    pub(super) scale: f64,
    /// Whether some that fit were dropped for a count or a limit.
    pub(super) is_cut_short: bool,
    /// The rows, kept or not, whose fate depends on what lies beyond the cloud's edge.
    pub(super) undecided: Vec<usize>,
}

pub(super) fn run(
    cloud: &Cloud<'_>,
    settings: &Settings,
    tasks: &mut Tasks<'_>,
) -> Result<Kept, Halt> {
    if cloud.len() == 0 {
        return Ok(Kept { scale: 1.0, ..Kept::default() });
    }
    check_count(cloud.len(), settings, &|| "".into())?;
    check_room(cloud)?;
    let points = Points::new(&cloud.points, cloud.dimension).expect("the cloud has been checked");
    let count = settings.count.map(|count| count.min(cloud.len()));
    let most = count.into_iter().chain(settings.limit).min().unwrap_or(usize::MAX);
    if settings.order == Order::Farthest {
        return by_gap(cloud, points, most, settings, tasks);
    }
    let tree = Tree::new(cloud, points, tasks)?;
    let (scale, mut slots) = match count {
        Some(count) => count::search(&tree, count, settings.partial, tasks)?,
        None => (1.0, kept_slots(&tree, 1.0, 1.0, tasks)?),
    };
    let mut kept = Kept { scale, is_cut_short: slots.len() > most, ..Kept::default() };
    if cloud.is_at_edge.contains(&true) {
        kept.undecided = undecided_rows(&tree, &slots, tasks)?;
    }
    let by_arrival = |&a: &u32, &b: &u32| tree.order(a as usize, b as usize);
    if kept.is_cut_short {
        slots.select_nth_unstable_by(most, by_arrival);
        slots.truncate(most);
    }
    let row = |&slot: &u32| index_in(tree.index.tags()[slot as usize]);
    if settings.order == Order::Arrival {
        slots.sort_unstable_by(by_arrival);
        return Ok(Kept { rows: slots.iter().map(row).collect(), ..kept });
    }

    let mut marks = vec![0u32; cloud.len().div_ceil(32)];
    for row in slots.iter().map(row) {
        marks[row / 32] |= 1 << (row % 32);
    }
    drop(tree);
    let mut rows = Vec::with_capacity(slots.len());
    for (word, &marks) in marks.iter().enumerate() {
        rows.extend(bits(marks).map(|bit| 32 * word + bit));
    }
    Ok(Kept { rows, ..kept })
}

/// The first `most` rows in farthest-point order. Without a count, they keep the cloud's distances.
fn by_gap(
    cloud: &Cloud<'_>,
    points: Points<'_>,
    most: usize,
    settings: &Settings,
    tasks: &mut Tasks<'_>,
) -> Result<Kept, Halt> {
    let unit = if cloud.varies() { 1.0 } else { cloud.distance(0) };
    let least = if settings.count.is_some() { 0.0 } else { unit };
    // One more shows whether there was room for it.
    let wanted = most.saturating_add(1).min(cloud.len());
    let (mut rows, mut gaps) =
        farthest::order(cloud, points, wanted, least, settings.vectors().level(), tasks)?;
    let is_cut_short = rows.len() > most;
    rows.truncate(most);
    gaps.truncate(most);
    let mut scale = 1.0;
    if let (Some(_), Some(last)) = (settings.count, gaps.last()) {
        // Dividing by a distance and multiplying again may round up.
        let margin = if cloud.varies() || unit != 1.0 { 1.0 - 4.0 * f64::EPSILON } else { 1.0 };
        scale = (last / unit * margin).min(DISTANCES.end() / cloud.distance_range()[1]);
    }
    Ok(Kept { rows, gaps, scale, is_cut_short, undecided: Vec::new() })
}

/// Refuses a count that is more than so many `points`, which lie in some `place`.
pub(super) fn check_count(
    points: usize,
    settings: &Settings,
    place: &dyn Fn() -> Message,
) -> Result<(), Error> {
    let Some(count) = settings.count.filter(|&count| count > points && !settings.partial) else {
        return Ok(());
    };
    let rule = message!(format!("of {count} is more than the {points} points"), place());
    Err(Error::invalid(Setting::Count, rule))
}

/// Refuses a cloud whose tree could not be numbered or allocated.
fn check_room(cloud: &Cloud<'_>) -> Result<(), Error> {
    let (points, remedy) = (cloud.len() as f64, "thin a part at a time");
    if cloud.len() > MAX_POINTS {
        return Err(Error::too_large(points, "can be thinned at once", remedy));
    }
    let each = if sketch::pays(cloud.dimension) { 10 } else { 8 };
    let bytes = points * (each * cloud.dimension + 16) as f64;
    crate::runtime::memory::check_advising(points, bytes, remedy)
}
