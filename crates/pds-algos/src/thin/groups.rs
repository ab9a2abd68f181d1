//! Thinning each group of a cloud alone, on all threads.

use super::cloud::{Cloud, Distances};
use super::run::{Kept, run};
use super::tasks::Tasks;
use crate::finish::Order;
use crate::request::settings::Settings;
use crate::runtime::progress::Halt;
use pds_geom::{Setting, message};
use pds_spatial::point_tree::Workers;
use std::sync::OnceLock;

/// As [`run`], for each set of rows that have one number in `groups`. Unless they are in the cloud's
/// order, the kept rows come group by group, from the lowest number.
pub(super) fn run_each(
    cloud: &Cloud<'_>,
    groups: &[usize],
    settings: &Settings,
    tasks: &mut Tasks<'_>,
) -> Result<Kept, Halt> {
    let mut rows = Vec::from_iter(0..cloud.len());
    rows.sort_by_key(|&row| groups[row]);
    let members = Vec::from_iter(rows.chunk_by(|&a, &b| groups[a] == groups[b]));
    for rows in &members {
        let which = || {
            let group = format!(" in the group of point {} (counting from 1); with ", rows[0] + 1);
            message!(group, Setting::Partial, " a group keeps what it has")
        };
        super::run::check_count(rows.len(), settings, &which)?;
    }
    let results = Vec::from_iter(members.iter().map(|_| OnceLock::new()));
    let threads = tasks.threads().div_ceil(members.len().max(1));
    tasks.run_long(1.0, members.len(), &|group, keep_going| {
        let mut progress = |_| if keep_going() { Ok(()) } else { Err(Halt::Stopped) };
        let tasks = &mut Tasks::new(threads, &mut progress);
        results[group].get_or_init(|| run_on(cloud, members[group], settings, tasks));
    })?;

    let mut all = Kept { scale: f64::INFINITY, ..Kept::default() };
    for (rows, result) in members.iter().zip(results) {
        let kept = result.into_inner().ok_or(Halt::Stopped)??;
        all.rows.extend(kept.rows.iter().map(|&member| rows[member]));
        all.undecided.extend(kept.undecided.iter().map(|&member| rows[member]));
        all.gaps.extend(kept.gaps);
        all.scale = all.scale.min(kept.scale);
        all.is_cut_short |= kept.is_cut_short;
    }
    if settings.order == Order::Tile {
        all.rows.sort_unstable();
    }
    Ok(all)
}

/// Runs on a copy of some `rows` of a cloud.
fn run_on(
    cloud: &Cloud<'_>,
    rows: &[usize],
    settings: &Settings,
    tasks: &mut Tasks<'_>,
) -> Result<Kept, Halt> {
    let distances = match cloud.distances {
        Distances::Each(each) => Distances::Each(&pick(each, 1, rows)),
        one => one,
    };
    let priority = cloud.priority.map(|priority| pick(priority, 1, rows));
    let part = Cloud {
        points: pick(&cloud.points, cloud.dimension, rows).into(),
        periods: cloud.periods.clone(),
        distances,
        priority: priority.as_deref(),
        existing: cloud.existing[..].into(),
        is_at_edge: &pick(cloud.is_at_edge, 1, rows),
        ..*cloud
    };
    run(&part, settings, tasks)
}

/// Some `rows` of a table that has `width` values in each. A table that is empty stays so.
pub(crate) fn pick<T: Copy>(table: &[T], width: usize, rows: &[usize]) -> Vec<T> {
    let rows = if table.is_empty() { &[] } else { rows };
    let mut picked = Vec::with_capacity(rows.len() * width);
    for run in rows.chunk_by(|&a, &b| a + 1 == b) {
        picked.extend_from_slice(&table[run[0] * width..][..run.len() * width]);
    }
    picked
}
