//! Growing the large buffers of a patch, with an error and not an abort when memory runs out.

use crate::runtime::progress::Halt;
use pds_geom::{Error, Remedy, Setting};

/// Makes room for `more` items. Their indices stay below `u32::MAX`.
#[inline(always)]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), Halt> {
    #[cold]
    fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<(), Halt> {
        // A cap on memory also counts room that is never used, so a large buffer does not double.
        let more = more.max(items.len().min(1 << 16)).max(items.len() / 8);
        if items.try_reserve_exact(more).is_ok() && items.capacity() < u32::MAX as usize {
            pds_spatial::ask_for_large_pages(items);
            return Ok(());
        }
        let what = "the squares that may still have room do not fit in memory";
        Err(Error::unsupported(what)
            .advise(Remedy::RAISE_DISTANCE)
            .advise(Remedy::Lower(Setting::Threads))
            .into())
    }
    if items.capacity() - items.len() >= more { Ok(()) } else { grow(items, more) }
}

pub(crate) fn resize<T: Clone>(items: &mut Vec<T>, len: usize, value: T) -> Result<(), Halt> {
    reserve(items, len.saturating_sub(items.len()))?;
    items.resize(len, value);
    Ok(())
}

#[inline(always)]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Halt> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}
