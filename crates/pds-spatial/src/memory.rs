//! Allocating the cells of a plane grid, which may be too many.

use pds_geom::Error;

/// `count` copies of `item`, unless they do not fit in memory.
pub(crate) fn filled<T: Clone>(item: T, count: usize) -> Option<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).ok()?;
    items.resize(count, item);
    Some(items)
}

/// The product of two counts of cells, or the greatest `usize` if that is less.
pub(crate) fn cell_count([columns, rows]: [i64; 2]) -> usize {
    usize::try_from(columns.saturating_mul(rows)).unwrap_or(usize::MAX)
}

pub(crate) fn too_many([columns, rows]: [i64; 2]) -> Error {
    let rule = format!("needs a grid of {columns} by {rows} cells, too many for memory");
    Error::invalid("size", rule)
}
