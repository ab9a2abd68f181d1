//! The lines of a text format that is made of words and numbers.

use crate::error::{Result, quoted};

/// Each line with its end, and its number from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.split_inclusive(if text.contains('\n') { '\n' } else { '\r' }))
}

/// The lines that hold more than a comment.
pub(super) fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !matches!(line.trim_ascii_start().as_bytes(), [] | [b'#', ..]))
}

/// The words of a line, up to any comment.
pub(super) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_once('#').map_or(line, |(before, _)| before).split_ascii_whitespace()
}

/// The first `N` words as numbers, which need not be finite.
pub(super) fn numbers<const N: usize>(words: &[&str]) -> Result<[f64; N]> {
    ensure!(words.len() >= N, "has {} of the {N} numbers that it needs", words.len());
    let mut values = [0.0; N];
    for (value, word) in values.iter_mut().zip(words) {
        let fault = |_| fault!("{} is not a number", quoted(word));
        *value = word.parse().map_err(fault)?;
    }
    Ok(values)
}
