//! The readers' limits, and growth that fails with a message where memory runs out.
//!
//! `docs/reference/limits.md` lists these figures.

use crate::error::{Error, Result};

/// Bytes in a file, which is held in memory whole: twice a CSV of [`MAX_POINTS`] in the plane.
pub(crate) const MAX_BYTES: u64 = 8 << 30;
/// Points in a file.
pub(crate) const MAX_POINTS: usize = 100_000_000;
/// Coordinates of a point. More is nearly always an array that is the wrong way round.
pub(crate) const MAX_DIMENSION: usize = 32;
/// Columns of a table, used or not: as many as a spreadsheet has.
pub(crate) const MAX_COLUMNS: usize = 16_384;
/// Vertices of all the polygons of a file.
pub(crate) const MAX_VERTICES: usize = 10_000_000;
/// Triangles of a mesh.
pub(crate) const MAX_TRIANGLES: usize = 100_000_000;
/// Collections in one another, in GeoJSON and WKT.
pub(crate) const MAX_DEPTH: usize = 127;
/// Pixels of an image, or cells of an array: above the 200 million of the largest phone cameras.
pub(crate) const MAX_PIXELS: u64 = 250_000_000;

/// The error for a count that is past its limit.
pub(crate) fn exceeded(limit: impl std::fmt::Display, what: &str) -> Error {
    fault!("has more than the limit of {limit} {what}")
}

/// Refuses a count in a header that is past its limit.
pub(crate) fn check_announced(count: u64, limit: usize, what: &str) -> Result<()> {
    match count > limit as u64 {
        true => Err(exceeded(limit, &format!("{what}: its header announces {count}"))),
        false => Ok(()),
    }
}

/// The error for an allocation that failed.
pub(crate) fn out_of_memory(bytes: usize) -> Error {
    fault!(
        "there is not enough memory to read it: a block of {} MB was refused",
        bytes.div_ceil(1_000_000)
    )
}

/// Makes room for `more` items, with spare for later ones if there is memory for that.
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    list.try_reserve(more).or_else(|_| list.try_reserve_exact(more.max(list.len() / 8))).map_err(
        |_| {
            let items = list.len().saturating_add(more);
            out_of_memory(items.saturating_mul(size_of::<T>()))
        },
    )
}

/// Appends to a list whose length the file decides.
pub(crate) fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

/// Checks that `bytes` are to be had, before a call that would abort without them.
pub(crate) fn check_memory(bytes: usize) -> Result<()> {
    if pds_geom::memory::has_room_for(bytes as f64) { Ok(()) } else { Err(out_of_memory(bytes)) }
}
