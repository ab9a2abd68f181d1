//! Rayon's parallel loops, or plain ones without the feature `rayon`. The results are the same.
//!
//! [`map`] and [`join`] have many callers, so they pass rayon trait objects and it is compiled less often.

#[cfg(feature = "rayon")]
use rayon::prelude::*;

/// The results of `work` for 0 to `count`, in order. An idle thread can take any one of them.
pub(crate) fn map<T: Send>(count: usize, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    let (work, indices): (&(dyn Fn(usize) -> T + Sync), _) = (&work, 0..count);
    #[cfg(feature = "rayon")]
    let indices = indices.into_par_iter().with_max_len(1);
    indices.map(work).collect()
}

/// Runs `work(number, chunk)` on each chunk of `size` items.
pub(crate) fn for_each_chunk<T: Send>(
    items: &mut [T],
    size: usize,
    work: impl Fn(usize, &mut [T]) + Send + Sync,
) {
    #[cfg(feature = "rayon")]
    let chunks = items.par_chunks_mut(size);
    #[cfg(not(feature = "rayon"))]
    let chunks = items.chunks_mut(size);
    chunks.enumerate().for_each(|(number, chunk)| work(number, chunk));
}

/// Runs both.
pub(crate) fn join<'a>(first: impl FnOnce() + Send + 'a, second: impl FnOnce() + Send + 'a) {
    let [first, second]: [Box<dyn FnOnce() + Send + 'a>; 2] = [Box::new(first), Box::new(second)];
    #[cfg(feature = "rayon")]
    rayon::join(first, second);
    #[cfg(not(feature = "rayon"))]
    [first, second].into_iter().for_each(|work| work());
}
