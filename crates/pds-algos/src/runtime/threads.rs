//! Spreading work over threads, where the feature `rayon` provides any.

/// How many threads to use if the caller allows `most`. Asking starts them, which a small job
/// should not pay for.
pub(crate) fn available(most: Option<usize>) -> usize {
    match most.unwrap_or(usize::MAX) {
        #[cfg(feature = "rayon")]
        most @ 2.. => rayon::current_num_threads().min(most),
        _ => 1,
    }
}

/// Runs `compute` on every task, on up to `threads` threads that each have a workspace `W`, and
/// `deliver` on each result in order, on the caller's thread.
pub(crate) fn in_order<I, W, R, E>(
    tasks: I,
    threads: usize,
    compute: impl Fn(&mut W, I::Item) -> R + Sync,
    deliver: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E>
where
    I: Iterator<Item: Send> + Send,
    W: Default + Send,
    R: Send,
{
    match threads {
        #[cfg(feature = "rayon")]
        2.. => super::pool::in_order(tasks, threads, compute, deliver),
        _ => {
            let mut workspace = W::default();
            tasks.map(|task| compute(&mut workspace, task)).try_for_each(deliver)
        }
    }
}
