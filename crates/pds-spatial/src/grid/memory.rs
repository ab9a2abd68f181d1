//! Allocating the cells of a plane grid, which may be too many.

use pds_geom::{Error, Setting};

/// `count` copies of `item`, unless they do not fit in memory.
pub(crate) fn filled<T: Clone>(item: T, count: usize) -> Option<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(count).ok()?;
    ask_for_large_pages(&mut items);
    items.resize(count, item);
    Some(items)
}

/// Asks Linux to back the room of `items` with huge pages of 2 MB where whole ones fit. A grid is
/// read at random, and with small pages most reads of a large one are TLB misses.
///
/// The advice covers every page that the room touches. Advice on a part would split its mapping, and
/// the allocator could then grow it only by copying.
///
/// This is shared with `pds-algos`, and is no part of the stable API.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
pub fn ask_for_large_pages<T>(items: &mut Vec<T>) {
    const LARGE_PAGE: usize = 2 << 20;
    let (start, length) = (items.as_mut_ptr().cast::<u8>(), items.capacity() * size_of::<T>());
    if length >= LARGE_PAGE + start.addr().wrapping_neg() % LARGE_PAGE {
        // SAFETY: neither call reads or writes through the pointer, and this advice changes no contents.
        unsafe {
            let before = start.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(start.wrapping_sub(before).cast(), before + length, libc::MADV_HUGEPAGE);
        }
    }
}

/// Does nothing on this system.
#[cfg(not(target_os = "linux"))]
pub fn ask_for_large_pages<T>(_: &mut Vec<T>) {}

/// The product of two counts of cells, or the greatest `usize` if that is less.
pub(crate) fn cell_count([columns, rows]: [i64; 2]) -> usize {
    usize::try_from(columns.saturating_mul(rows)).unwrap_or(usize::MAX)
}

pub(crate) fn too_many([columns, rows]: [i64; 2]) -> Error {
    let rule = format!("needs a grid of {columns} by {rows} cells, too many for memory");
    Error::invalid(Setting::Size, rule)
}
