//! One run, from a checked cloud to the kept rows.

use super::cloud::Cloud;
use super::count;
use super::status::bits;
use super::sweep::kept_slots;
use super::tasks::Tasks;
use super::tree::Tree;
use crate::runtime::progress::Halt;
use pds_geom::Error;
use pds_spatial::point_tree::{MAX_POINTS, Points, index_in};

/// The rows that a run keeps.
pub(super) struct Kept {
    /// In ascending order.
    pub(super) rows: Vec<usize>,
    /// The factor on the distances.
    pub(super) scale: f64,
    /// Whether some that fit were dropped for a count or a limit.
    pub(super) is_cut_short: bool,
}

pub(super) fn run(
    cloud: &Cloud<'_>,
    count: Option<usize>,
    limit: Option<usize>,
    tasks: &mut Tasks<'_>,
) -> Result<Kept, Halt> {
    if cloud.len() == 0 {
        return Ok(Kept { rows: Vec::new(), scale: 1.0, is_cut_short: false });
    }
    check_room(cloud)?;
    let points = Points::new(&cloud.points, cloud.dimension).expect("the cloud has been checked");
    let tree = Tree::new(cloud, points, tasks)?;
    let (scale, mut slots) = match count {
        Some(count) => count::search(&tree, count, tasks)?,
        None => (1.0, kept_slots(&tree, 1.0, 1.0, tasks)?),
    };
    let most = count.into_iter().chain(limit).min().unwrap_or(usize::MAX);
    let is_cut_short = slots.len() > most;
    if is_cut_short {
        slots.select_nth_unstable_by(most, |&a, &b| tree.order(a as usize, b as usize));
        slots.truncate(most);
    }

    let mut marks = vec![0u32; cloud.len().div_ceil(32)];
    for row in slots.iter().map(|&slot| index_in(tree.index.tags()[slot as usize])) {
        marks[row / 32] |= 1 << (row % 32);
    }
    drop(tree);
    let mut rows = Vec::with_capacity(slots.len());
    for (word, &marks) in marks.iter().enumerate() {
        rows.extend(bits(marks).map(|bit| 32 * word + bit));
    }
    Ok(Kept { rows, scale, is_cut_short })
}

/// Refuses a cloud whose tree could not be numbered or allocated.
fn check_room(cloud: &Cloud<'_>) -> Result<(), Error> {
    let (points, remedy) = (cloud.len() as f64, "thin a part at a time");
    if cloud.len() > MAX_POINTS {
        return Err(Error::too_large(points, "can be thinned at once", remedy));
    }
    let bytes = points * 8.0 * (cloud.dimension + 2) as f64;
    crate::runtime::memory::check_advising(points, bytes, remedy)
}
