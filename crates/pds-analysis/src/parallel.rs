//! Work on several threads, or on one without the `rayon` feature. The results are the same.
//!
//! Rayon is handed trait objects, so that it is not compiled again for every caller and dimension.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The results of `work` for 0 to `count`, in order.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    map_erased(count, &work)
}

fn map_erased<T: Send>(count: usize, work: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let slots = Vec::from_iter((0..count).map(|_| Mutex::new(None)));
    for_each(0..count, &|index| {
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(work(index));
    });
    let mut results = Vec::with_capacity(count);
    for slot in slots {
        results.extend(slot.into_inner().unwrap_or_else(PoisonError::into_inner));
    }
    results
}

/// Runs `work(number, chunk)` on each chunk of `size` items.
pub(crate) fn for_each_chunk<T: Send>(
    items: &mut [T],
    size: usize,
    work: impl Fn(usize, &mut [T]) + Send + Sync,
) {
    let chunks = Vec::from_iter(items.chunks_mut(size).map(Mutex::new));
    for_each(0..chunks.len(), &|number| {
        work(number, &mut chunks[number].lock().unwrap_or_else(PoisonError::into_inner));
    });
}

/// Halves `indices` until an idle thread can take any one of them.
fn for_each(indices: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if indices.len() <= 1 {
        return indices.for_each(work);
    }
    let middle = indices.start.midpoint(indices.end);
    join(|| for_each(indices.start..middle, work), || for_each(middle..indices.end, work));
}

/// Runs both.
pub(crate) fn join(first: impl FnOnce() + Send, second: impl FnOnce() + Send) {
    let (mut first, mut second) = (Some(first), Some(second));
    join_erased(&mut || first.take().map_or((), |work| work()), &mut || {
        second.take().map_or((), |work| work())
    });
}

fn join_erased(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    #[cfg(feature = "rayon")]
    rayon::join(first, second);
    #[cfg(not(feature = "rayon"))]
    {
        first();
        second();
    }
}
