//! One run, from a checked cloud to the kept rows.

use super::cloud::Cloud;
use super::count;
use super::crew::Crew;
use super::lanes::bits;
use super::stage::number_in;
use super::sweep::kept_slots;
use super::tree::Tree;
use crate::runtime::progress::Halt;
use pds_geom::Error;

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
    crew: &mut Crew<'_>,
) -> Result<Kept, Halt> {
    if cloud.len() == 0 {
        return Ok(Kept { rows: Vec::new(), scale: 1.0, is_cut_short: false });
    }
    check_room(cloud)?;
    let tree = Tree::new(cloud, crew)?;
    let (scale, mut slots) = match count {
        Some(count) => count::search(&tree, count, crew)?,
        None => (1.0, kept_slots(&tree, 1.0, 1.0, crew)?),
    };
    let most = count.into_iter().chain(limit).min().unwrap_or(usize::MAX);
    let is_cut_short = slots.len() > most;
    if is_cut_short {
        slots.select_nth_unstable_by(most, |&a, &b| tree.order(a as usize, b as usize));
        slots.truncate(most);
    }

    let mut marks = vec![0u32; cloud.len().div_ceil(32)];
    for row in slots.iter().map(|&slot| number_in(tree.tags[slot as usize])) {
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
    if cloud.len() > (u32::MAX / 2) as usize {
        return Err(Error::too_large(points, "can be thinned at once", remedy));
    }
    let bytes = points * 8.0 * (cloud.dimension + 2) as f64;
    crate::runtime::memory::check_advising(points, bytes, remedy)
}
