//! The lines of a text format that is made of words and numbers.

use crate::error::{Error, Result, quoted};

/// The unread part of a text.
#[derive(Debug, Clone)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    /// The last line taken, from 1.
    pub(super) number: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, number: 0 }
    }

    /// The bytes that are left.
    pub(super) fn remaining(&self) -> usize {
        self.rest.len()
    }

    /// Takes the next line as it was typed, with its end.
    pub(super) fn take_whole(&mut self) -> Option<&'a str> {
        let end = match self.rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')) {
            Some(end) => end + 1 + usize::from(self.rest[end..].starts_with("\r\n")),
            None if self.rest.is_empty() => return None,
            None => self.rest.len(),
        };
        let line;
        (line, self.rest) = self.rest.split_at(end);
        self.number += 1;
        Some(line)
    }

    /// Puts the words of the next line that has any into `words`. A comment starts at `#`.
    pub(super) fn take_words(&mut self, words: &mut Vec<&'a str>) -> bool {
        words.clear();
        while words.is_empty()
            && let Some(line) = self.take_whole()
        {
            words.extend(words_of(line));
        }
        !words.is_empty()
    }
}

/// The words of a line, up to any comment.
pub(super) fn words_of(line: &str) -> impl Iterator<Item = &str> {
    line.split_once('#').map_or(line, |(before, _)| before).split_ascii_whitespace()
}

/// The first `N` words as numbers, which need not be finite.
pub(super) fn numbers<const N: usize>(words: &[&str]) -> Result<[f64; N]> {
    let Some(words) = words.first_chunk::<N>() else {
        return Err(Error::new(format!("has {} of the {N} numbers that it needs", words.len())));
    };
    let mut values = [0.0; N];
    for (value, word) in values.iter_mut().zip(words) {
        let fault = |_| Error::new(format!("{} is not a number", quoted(word)));
        *value = word.parse().map_err(fault)?;
    }
    Ok(values)
}
